//! A formula whose every part knows its fingerprint, so that an edit costs only the path to the root.

use std::cell::OnceCell;
use std::rc::Rc;

use num_traits::ToPrimitive;

use crate::algebra::Field;
use crate::model::constant;
use crate::syntax::Expr;
use crate::verify::fingerprint::Fingerprint;
use crate::verify::view::{View, is_general_power};

pub type Tree = Rc<Node>;

#[derive(Clone, Debug, PartialEq)]
pub enum Operator {
    Leaf(Rc<Expr>),
    Neg,
    Sum,
    Product,
    Quotient,
    Power(i64),
}

#[derive(Clone, Debug)]
pub struct Node {
    pub operator: Operator,
    pub children: Vec<Tree>,
    pub value: Fingerprint,
    /// Symbol occurrences.
    pub size: usize,
    inverse: OnceCell<Option<Fingerprint>>,
    is_marked: bool,
}

impl Node {
    /// None if the formula has no value.
    pub fn read(formula: &Expr, view: &View<Fingerprint>) -> Option<Tree> {
        let (operator, operands) = match formula {
            Expr::Neg(_) => (Operator::Neg, formula.operands()),
            Expr::Sum(_) => (Operator::Sum, formula.operands()),
            Expr::Product(_) => (Operator::Product, formula.operands()),
            Expr::Quotient(..) => (Operator::Quotient, formula.operands()),
            Expr::Power(base, exponent) if !is_general_power(formula) => {
                (Operator::Power(constant(exponent).ok()?.to_i64()?), vec![&**base])
            }
            _ => return Some(Node::leaf(formula.clone(), view.value(formula).ok()?)),
        };
        Node::new(
            operator,
            operands.into_iter().map(|operand| Node::read(operand, view)).collect::<Option<_>>()?,
        )
    }

    fn leaf(formula: Expr, value: Fingerprint) -> Tree {
        let size = formula.symbol_count().min(1);
        Rc::new(Node {
            operator: Operator::Leaf(Rc::new(formula)),
            children: Vec::new(),
            value,
            size,
            inverse: OnceCell::new(),
            is_marked: false,
        })
    }

    pub fn integer(value: u8) -> Tree {
        Node::leaf(Expr::integer(value), Fingerprint::whole(value.into()))
    }

    pub fn new(operator: Operator, mut children: Vec<Tree>) -> Option<Tree> {
        let values = children.iter().map(|child| child.value);
        let value = match operator {
            Operator::Sum | Operator::Product | Operator::Power(1) if children.len() == 1 => {
                return children.pop();
            }
            Operator::Leaf(_) => return None,
            Operator::Neg => children[0].value.negative(),
            Operator::Sum => Fingerprint::total(values),
            Operator::Product => values.fold(Fingerprint::whole(1), |product, value| product.times(&value)),
            Operator::Quotient => children[0].value.times(&children[1].inverse()?),
            Operator::Power(exponent) => children[0].value.power(exponent)?,
        };
        let size = children.iter().map(|child| child.size).sum();
        Some(Rc::new(Node { operator, children, value, size, inverse: OnceCell::new(), is_marked: false }))
    }

    pub fn inverse(&self) -> Option<Fingerprint> {
        *self.inverse.get_or_init(|| match self.operator {
            Operator::Neg => Some(self.children[0].inverse()?.negative()),
            Operator::Product => self
                .children
                .iter()
                .try_fold(Fingerprint::whole(1), |product, child| Some(product.times(&child.inverse()?))),
            _ => self.value.power(-1),
        })
    }

    pub fn symbol(&self) -> Option<&Expr> {
        if let Operator::Leaf(symbol) = &self.operator { Some(symbol) } else { None }
    }

    pub fn marked(&self) -> Tree {
        Rc::new(Node { is_marked: true, ..self.clone() })
    }

    pub fn negated(self: &Tree) -> Option<Tree> {
        if self.operator == Operator::Neg {
            Some(self.children[0].clone())
        } else {
            Node::new(Operator::Neg, vec![self.clone()])
        }
    }

    pub fn with_child(&self, position: usize, child: Tree) -> Option<Tree> {
        let mut children = self.children.clone();
        children[position] = child;
        let changed = Node::new(self.operator.clone(), children)?;
        Some(if self.is_marked { changed.marked() } else { changed })
    }

    /// The sum or product without one child.
    pub fn without(&self, position: usize) -> Option<Tree> {
        let mut children = self.children.clone();
        children.remove(position);
        Node::new(self.operator.clone(), children)
    }

    /// The node and all below it.
    pub fn parts(self: &Tree) -> Vec<Tree> {
        [self.clone()].into_iter().chain(self.children.iter().flat_map(Node::parts)).collect()
    }

    pub fn formula(&self) -> Expr {
        self.written(false)
    }

    /// With `marks`, the parts that were changed are wrapped in `mark(…)`.
    pub fn written(&self, marks: bool) -> Expr {
        if marks && self.is_marked {
            return Expr::call("mark", vec![self.formula()]);
        }
        let child = |position: usize| self.children[position].written(marks);
        match &self.operator {
            Operator::Leaf(formula) => (**formula).clone(),
            Operator::Neg => child(0).negated(),
            Operator::Sum => Expr::sum((0..self.children.len()).map(child)),
            Operator::Product => Expr::product((0..self.children.len()).map(child)),
            Operator::Quotient => child(0).over(child(1)),
            Operator::Power(exponent) => child(0).raised_to(Expr::integer(*exponent)),
        }
    }
}
