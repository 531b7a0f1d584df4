//! The quantities that are not rational in the parameters. Each is a variable of the algebra.

use std::cell::RefCell;
use std::cmp::Ordering;
use std::collections::HashMap;

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};

use super::function::Iterated;
use crate::algebra::{Field, Poly, RatFn, Rational, Var};
use crate::laws::Functions;
use crate::model::{ClockId, Condition, Model, ParamId};
use crate::syntax::Expr;

/// Powers and factorials beyond this stay as symbols.
const LARGEST_EXPANDED: i64 = 64;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Atom {
    Param(ParamId),
    /// `s` or `h`.
    TransformVariable,
    /// A derivative of a clock's Laplace-Stieltjes transform.
    Transform {
        clock: ClockId,
        order: usize,
        at: RatFn,
    },
    Moment {
        clock: ClockId,
        order: usize,
    },
    Survival {
        clock: ClockId,
        at: RatFn,
    },
    Density {
        clock: ClockId,
        at: RatFn,
    },
    /// An integral up to a time, or to infinity.
    Integral(Iterated, Option<RatFn>),
    Exp(RatFn),
    Power {
        base: RatFn,
        exponent: RatFn,
    },
    Gamma(RatFn),
    /// A symbol that stands for itself.
    Named(Expr),
}

/// The table of all variables. Parameter `i` is `Var(i)`.
#[derive(Debug)]
pub struct Atoms {
    list: RefCell<Vec<Atom>>,
    index: RefCell<HashMap<Atom, Var>>,
    /// The order of times that are symbols.
    facts: Vec<Condition<RatFn>>,
}

impl Atoms {
    pub fn new(model: &Model) -> Atoms {
        let atoms = Atoms { list: RefCell::default(), index: RefCell::default(), facts: Vec::new() };
        for atom in (0..model.params.len()).map(Atom::Param).chain([Atom::TransformVariable]) {
            atoms.var(atom);
        }
        atoms
    }

    pub fn assuming(self, facts: &[Condition<RatFn>]) -> Atoms {
        Atoms { facts: facts.to_vec(), ..self }
    }

    /// The order of two times, if they differ by a number or it has been assumed.
    pub fn compare(&self, left: &RatFn, right: &RatFn) -> Option<Ordering> {
        let assumed = |fact: &Condition<RatFn>| match [&fact.below, &fact.above] {
            ends if ends == [left, right] => Some(Ordering::Less),
            ends => (ends == [right, left]).then_some(Ordering::Greater),
        };
        let by_gap = left.minus(right).as_rational().map(|gap| gap.cmp(&Rational::default()));
        by_gap.or_else(|| self.facts.iter().find_map(assumed))
    }

    pub fn var(&self, atom: Atom) -> Var {
        *self.index.borrow_mut().entry(atom).or_insert_with_key(|atom| {
            let mut list = self.list.borrow_mut();
            list.push(atom.clone());
            Var(list.len() as u32 - 1)
        })
    }

    pub fn symbol(&self, atom: Atom) -> RatFn {
        RatFn::var(self.var(atom))
    }

    pub fn get(&self, var: Var) -> Atom {
        self.list.borrow()[var.0 as usize].clone()
    }

    /// Whether `var` is a parameter or the transform variable.
    pub fn is_plain(&self, var: Var) -> bool {
        matches!(self.list.borrow()[var.0 as usize], Atom::Param(_) | Atom::TransformVariable)
    }

    /// `e^exponent`, split by the exponent's terms so that `e^(2x)` and `(e^x)^2` are one polynomial.
    pub fn exp(&self, exponent: &RatFn) -> RatFn {
        let factor = |(unit, count): (RatFn, i64)| {
            self.symbol(Atom::Exp(unit.negative())).power(-count).expect("a symbol is not zero")
        };
        multiples(exponent)
            .into_iter()
            .map(factor)
            .fold(RatFn::whole(1), |product, next| product.times(&next))
    }

    /// A power of a positive base.
    pub fn power(&self, base: &RatFn, exponent: &RatFn) -> RatFn {
        let exact = || {
            let exponent = exponent.as_rational()?;
            let whole = exponent.numer().to_i64().filter(|whole| whole.abs() <= LARGEST_EXPANDED)?;
            if exponent.is_integer() {
                return base.power(whole);
            }
            let (base, degree) =
                (base.as_rational().filter(Signed::is_positive)?, exponent.denom().to_u32()?);
            let root =
                |value: &BigInt| Some(value.nth_root(degree)).filter(|root| root.pow(degree) == *value);
            RatFn::from_rational(&Rational::new(root(base.numer())?, root(base.denom())?)).power(whole)
        };
        if *base == RatFn::whole(1) {
            return base.clone();
        }
        exact().unwrap_or_else(|| self.symbol(Atom::Power { base: base.clone(), exponent: exponent.clone() }))
    }

    pub fn gamma(&self, argument: &RatFn) -> RatFn {
        let whole = argument.as_rational().filter(Rational::is_integer).and_then(|value| value.to_i64());
        match whole.filter(|whole| (1..=LARGEST_EXPANDED).contains(whole)) {
            Some(whole) => Poly::constant((1..whole).map(BigInt::from).product()).into(),
            None => self.symbol(Atom::Gamma(argument.clone())),
        }
    }
}

impl Functions for Atoms {
    fn exp(&self, exponent: &RatFn) -> RatFn {
        self.exp(exponent)
    }

    fn whole_exp(&self, exponent: &RatFn) -> RatFn {
        self.symbol(Atom::Exp(exponent.clone()))
    }

    fn power(&self, base: &RatFn, exponent: &RatFn) -> RatFn {
        self.power(base, exponent)
    }

    fn gamma(&self, argument: &RatFn) -> RatFn {
        self.gamma(argument)
    }
}

/// The terms of an exponent, each as a small whole multiple of a unit with a positive sign.
pub fn multiples(exponent: &RatFn) -> Vec<(RatFn, i64)> {
    let split = |term| {
        let term = RatFn::new(Poly::from_terms([term]), exponent.denominator().clone())?;
        let (lead, _) = term.numerator().terms().next()?;
        let small = lead.to_i64().filter(|lead| lead.abs() <= LARGEST_EXPANDED && !term.vars().is_empty());
        let count = small.unwrap_or(if lead.is_negative() { -1 } else { 1 });
        Some((term.over(&RatFn::whole(count))?, count))
    };
    exponent.numerator().terms().filter_map(split).collect()
}
