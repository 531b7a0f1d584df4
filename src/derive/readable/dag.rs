//! Polynomial formulas that share their equal parts.

use std::collections::{BTreeMap, HashMap};

use itertools::Itertools;
use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use crate::algebra::{Poly, Var};
use crate::syntax::Expr;

/// A node comes after all that it holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Id(usize);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Node {
    Number(BigInt),
    Power(Var, u64),
    Sum(Vec<Id>),
    /// A number times factors that are not numbers.
    Product(BigInt, Vec<Id>),
}

#[derive(Default)]
pub struct Dag {
    nodes: Vec<Node>,
    /// The first variable of each node, by which sums and products are ordered.
    first: Vec<Option<Var>>,
    index: HashMap<Node, Id>,
}

/// A formula with the definitions of the named parts that it uses, each after those that it needs.
#[derive(Clone, Debug)]
pub struct Formula {
    pub expr: Expr,
    pub parts: Vec<(Expr, Expr)>,
}

/// Gives the same part the same name in every formula.
pub struct Parts {
    prefix: String,
    names: HashMap<Expr, Expr>,
}

impl Parts {
    pub fn new(prefix: String) -> Parts {
        Parts { prefix, names: HashMap::new() }
    }

    pub fn count(&self) -> usize {
        self.names.len()
    }

    pub fn name(&mut self, body: &Expr) -> Expr {
        let number = self.names.len() + 1;
        self.names
            .entry(body.clone())
            .or_insert_with(|| Expr::name(format!("{}{number}", self.prefix)))
            .clone()
    }
}

impl Formula {
    /// The formula without names, unless that takes more than `most` symbols.
    pub fn inlined(&self, most: usize) -> Option<Expr> {
        let mut bodies: HashMap<&Expr, Expr> = HashMap::new();
        for (name, body) in &self.parts {
            let body = Some(body.replace(&mut |part| bodies.get(part).cloned()))
                .filter(|b| b.symbol_count() <= most)?;
            bodies.insert(name, body);
        }
        Some(self.expr.replace(&mut |part| bodies.get(part).cloned()))
            .filter(|expr| expr.symbol_count() <= most)
    }
}

impl Node {
    fn children(&self) -> &[Id] {
        match self {
            Node::Sum(children) | Node::Product(_, children) => children,
            _ => &[],
        }
    }
}

impl Dag {
    fn add(&mut self, node: Node) -> Id {
        *self.index.entry(node).or_insert_with_key(|node| {
            let own = if let Node::Power(var, _) = node { Some(*var) } else { None };
            self.first.push(own.or(node.children().iter().filter_map(|child| self.first[child.0]).min()));
            self.nodes.push(node.clone());
            Id(self.nodes.len() - 1)
        })
    }

    pub fn number(&mut self, value: impl Into<BigInt>) -> Id {
        self.add(Node::Number(value.into()))
    }

    pub fn power(&mut self, var: Var, exponent: u64) -> Id {
        self.add(Node::Power(var, exponent))
    }

    pub fn is_zero(&self, id: Id) -> bool {
        matches!(&self.nodes[id.0], Node::Number(value) if value.is_zero())
    }

    fn is_negative(&self, id: Id) -> bool {
        matches!(&self.nodes[id.0], Node::Number(value) | Node::Product(value, _) if value.is_negative())
    }

    pub fn sum(&mut self, terms: impl IntoIterator<Item = Id>) -> Id {
        let mut terms = terms.into_iter().filter(|&term| !self.is_zero(term)).collect_vec();
        terms.sort_by_key(|&term| (self.is_negative(term), self.first[term.0], term));
        match terms[..] {
            [] => self.number(0),
            [only] => only,
            _ => self.add(Node::Sum(terms)),
        }
    }

    /// A sum whose terms that are sums are opened, so that all its terms are ordered together.
    pub fn flat_sum(&mut self, terms: impl IntoIterator<Item = Id>) -> Id {
        let open =
            |term: Id| if let Node::Sum(inner) = &self.nodes[term.0] { inner.clone() } else { vec![term] };
        let terms = terms.into_iter().flat_map(open).collect_vec();
        self.sum(terms)
    }

    pub fn product(&mut self, factors: impl IntoIterator<Item = Id>) -> Id {
        let (mut number, mut flat) = (BigInt::one(), Vec::new());
        for factor in factors {
            match &self.nodes[factor.0] {
                Node::Number(value) => number *= value,
                Node::Product(value, inner) => {
                    number *= value;
                    flat.extend(inner);
                }
                _ => flat.push(factor),
            }
        }
        flat.sort_by_key(|&factor| {
            (matches!(self.nodes[factor.0], Node::Sum(_)), self.first[factor.0], factor)
        });
        match flat[..] {
            [only] if number.is_one() => only,
            _ if flat.is_empty() || number.is_zero() => self.number(number),
            _ => self.add(Node::Product(number, flat)),
        }
    }

    pub fn minus(&mut self, left: Id, right: Id) -> Id {
        let sign = self.number(-1);
        let negated = self.product([sign, right]);
        self.sum([left, negated])
    }

    /// The nodes below `root`, each with the number of its uses, children first.
    fn uses(&self, root: Id) -> BTreeMap<Id, usize> {
        let (mut uses, mut pending) = (BTreeMap::new(), vec![root]);
        while let Some(id) = pending.pop() {
            let count = uses.entry(id).or_insert(0);
            *count += 1;
            if *count == 1 {
                pending.extend(self.nodes[id.0].children());
            }
        }
        uses
    }

    pub fn vars(&self, root: Id) -> Vec<Var> {
        let var = |id: Id| if let Node::Power(var, _) = self.nodes[id.0] { Some(var) } else { None };
        self.uses(root).into_keys().filter_map(var).collect()
    }

    /// The polynomial, unless some part of it has more than `most` terms.
    pub fn expand(&self, root: Id, most: usize) -> Option<Poly> {
        let mut values: HashMap<Id, Poly> = HashMap::new();
        let small = |poly: Poly| (poly.term_count() <= most).then_some(poly);
        for id in self.uses(root).into_keys() {
            let value = match &self.nodes[id.0] {
                Node::Number(value) => Poly::constant(value.clone()),
                Node::Power(var, exponent) => Poly::var(*var).pow(*exponent),
                Node::Sum(terms) => {
                    terms.iter().try_fold(Poly::zero(), |sum, term| small(&sum + &values[term]))?
                }
                Node::Product(number, factors) => factors
                    .iter()
                    .try_fold(Poly::constant(number.clone()), |product, f| small(&product * &values[f]))?,
            };
            values.insert(id, value);
        }
        values.remove(&root)
    }

    /// The nodes that are worth a name, and the symbol count of the formula that names them.
    fn naming(&self, root: Id) -> (Vec<Id>, usize) {
        let (mut named, mut total, mut sizes) = (Vec::new(), 0, HashMap::new());
        for (id, uses) in self.uses(root) {
            let node = &self.nodes[id.0];
            let size = usize::from(matches!(node, Node::Power(..)))
                + node.children().iter().map(|c| sizes[c]).sum::<usize>();
            let saves = uses * size > size + uses + 1;
            if saves {
                named.push(id);
                total += size + 1;
            }
            sizes.insert(id, if saves { 1 } else { size });
        }
        (named, total + sizes[&root])
    }

    pub fn length(&self, root: Id) -> usize {
        self.naming(root).1
    }

    /// The formula with names for repeated parts. `finish` rewrites it, and each part, for print.
    pub fn formula(
        &self,
        root: Id,
        leaf: &dyn Fn(Var) -> Expr,
        finish: &dyn Fn(&Expr) -> Expr,
        names: &mut Parts,
    ) -> Formula {
        let (mut known, mut parts) = (HashMap::new(), Vec::new());
        for id in self.naming(root).0 {
            let body = finish(&self.written(id, leaf, &known));
            let name = names.name(&body);
            known.insert(id, name.clone());
            parts.push((name, body));
        }
        Formula { expr: finish(&self.written(root, leaf, &known)), parts }
    }

    pub fn expr(&self, root: Id, leaf: &dyn Fn(Var) -> Expr) -> Expr {
        self.written(root, leaf, &HashMap::new())
    }

    fn written(&self, id: Id, leaf: &dyn Fn(Var) -> Expr, names: &HashMap<Id, Expr>) -> Expr {
        let child = |id: &Id| names.get(id).cloned().unwrap_or_else(|| self.written(*id, leaf, names));
        match &self.nodes[id.0] {
            Node::Number(value) => Expr::integer(value.clone()),
            Node::Power(var, exponent) => leaf(*var).raised_to(Expr::integer(*exponent)),
            Node::Sum(terms) => Expr::sum(terms.iter().map(child)),
            Node::Product(number, factors) => {
                Expr::product([Expr::integer(number.clone())].into_iter().chain(factors.iter().map(child)))
            }
        }
    }
}
