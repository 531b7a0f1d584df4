//! The quantities that are not rational in the parameters. Each is a variable of the algebra.

use std::cmp::Ordering;
use std::collections::HashMap;
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use num_traits::{Signed, ToPrimitive};

use super::function::Iterated;
use crate::algebra::{Field, Poly, RatFn, Rational, Var};
use crate::laws::Functions;
use crate::model::{ClockId, Condition, Model, ParamId, Real, Reals, Time};
use crate::syntax::Expr;

/// Multiples beyond this stay inside an exponent.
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
    Log(RatFn),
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
    /// The model's scope shares it, and adds the real functions of its formulas.
    table: Mutex<Table>,
    /// The order of times that are symbols.
    facts: OnceLock<Vec<Condition<RatFn>>>,
    /// Of fixed times that end together, the one of lower rank goes first.
    ranks: Vec<usize>,
    time: Time,
}

#[derive(Debug, Default)]
struct Table {
    list: Vec<Atom>,
    index: HashMap<Atom, Var>,
}

impl Atoms {
    pub fn new(model: &Model) -> Atoms {
        let ranks = (0..model.clocks.len()).map(|clock| model.rank(clock)).collect();
        let atoms = Atoms { table: Mutex::default(), facts: OnceLock::new(), ranks, time: model.time };
        for atom in (0..model.params.len()).map(Atom::Param).chain([Atom::TransformVariable]) {
            atoms.var(atom);
        }
        atoms
    }

    fn table(&self) -> MutexGuard<'_, Table> {
        self.table.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn assume(&self, facts: &[Condition<RatFn>]) {
        self.facts.get_or_init(|| facts.to_vec());
    }

    pub fn rank(&self, clock: ClockId) -> usize {
        self.ranks[clock]
    }

    pub fn is_discrete(&self) -> bool {
        self.time != Time::Continuous
    }

    /// The variables so far.
    pub fn vars(&self) -> impl Iterator<Item = Var> + use<> {
        (0..self.table().list.len() as u32).map(Var)
    }

    /// The order of two times, if they differ by a number or it has been assumed.
    pub fn compare(&self, left: &RatFn, right: &RatFn) -> Option<Ordering> {
        let assumed = |fact: &Condition<RatFn>| match [&fact.below, &fact.above] {
            ends if ends == [left, right] => Some(Ordering::Less),
            ends => (ends == [right, left]).then_some(Ordering::Greater),
        };
        let by_gap = left.minus(right).as_rational().map(|gap| gap.cmp(&Rational::default()));
        by_gap.or_else(|| self.facts.get()?.iter().find_map(assumed))
    }

    pub fn var(&self, atom: Atom) -> Var {
        let Table { list, index } = &mut *self.table();
        *index.entry(atom).or_insert_with_key(|atom| {
            list.push(atom.clone());
            Var(list.len() as u32 - 1)
        })
    }

    pub fn symbol(&self, atom: Atom) -> RatFn {
        RatFn::var(self.var(atom))
    }

    pub fn get(&self, var: Var) -> Atom {
        self.table().list[var.0 as usize].clone()
    }

    /// Whether `var` is a parameter or the transform variable.
    pub fn is_plain(&self, var: Var) -> bool {
        matches!(self.table().list[var.0 as usize], Atom::Param(_) | Atom::TransformVariable)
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
        // A time in steps may be 0, and 0^0 is 1.
        if base.vanishes() && exponent.vars().into_iter().any(|var| matches!(self.get(var), Atom::Named(_))) {
            return self.symbol(Atom::Power { base: base.clone(), exponent: exponent.clone() });
        }
        self.real(Real::Power(base.clone(), exponent.clone()))
    }

    pub fn gamma(&self, argument: &RatFn) -> RatFn {
        self.real(Real::Gamma(argument.clone()))
    }

    /// The exact value, or else one symbol.
    pub fn real(&self, real: Real<RatFn>) -> RatFn {
        real.exact().unwrap_or_else(|| {
            self.symbol(match real {
                Real::Exp(exponent) => Atom::Exp(exponent),
                Real::Log(argument) => Atom::Log(argument),
                Real::Gamma(argument) => Atom::Gamma(argument),
                Real::Power(base, exponent) => Atom::Power { base, exponent },
            })
        })
    }
}

impl Reals<RatFn> for Atoms {
    fn apply(&self, real: &Real<RatFn>) -> Option<RatFn> {
        Some(self.real(real.clone()))
    }

    fn simplified(&self, value: RatFn) -> RatFn {
        if value.vars().into_iter().all(|var| self.is_plain(var)) { value } else { self.reduced(value) }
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
