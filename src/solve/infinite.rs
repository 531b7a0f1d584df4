//! Limits of formulas in which a variable stands for an infinite time.

use std::cmp::Ordering;
use std::sync::{Mutex, PoisonError};

use num_traits::Signed;

use crate::algebra::{Field, Poly, RatFn, Var};
use crate::model::{Real, Reals};

/// Infinite values are the variables from this one up, far from those of any model.
const FIRST_INFINITY: u32 = u32::MAX / 2;

pub fn is_infinity(var: Var) -> bool {
    var.0 >= FIRST_INFINITY
}

pub fn is_positive(poly: &Poly) -> bool {
    poly.terms().all(|(coefficient, _)| coefficient.is_positive())
}

pub fn leading(poly: &Poly, var: Var) -> Poly {
    poly.coefficients_in(var).into_iter().max().map_or_else(Poly::zero, |(_, lead)| lead)
}

/// The limit, in which None is infinite; or None if there is no limit.
pub fn limit(value: &RatFn) -> Option<Option<RatFn>> {
    let (top, bottom) = (value.numerator(), value.denominator());
    let infinities: Vec<Var> = value.vars().into_iter().filter(|var| is_infinity(*var)).collect();
    match infinities[..] {
        [] => Some(Some(value.clone())),
        [var] => match top.degree(var).cmp(&bottom.degree(var)) {
            Ordering::Less => Some(Some(RatFn::whole(0))),
            Ordering::Equal => Some(RatFn::new(leading(top, var), leading(bottom, var))),
            Ordering::Greater => is_positive(&(&leading(top, var) * &leading(bottom, var))).then_some(None),
        },
        _ => {
            (is_positive(top) && is_positive(bottom) && infinities.iter().all(|&var| bottom.degree(var) == 0))
                .then_some(None)
        }
    }
}

/// Hands out the variables for infinite values, and takes real functions to their limits.
#[derive(Debug)]
pub struct Infinities<'a> {
    finite: &'a dyn Reals<RatFn>,
    /// What each variable stands for, if it is a function's value.
    known: Mutex<Vec<Option<Real<RatFn>>>>,
}

impl<'a> Infinities<'a> {
    pub fn new(finite: &'a dyn Reals<RatFn>) -> Infinities<'a> {
        Infinities { finite, known: Mutex::default() }
    }

    pub fn variable(&self, real: Option<Real<RatFn>>) -> RatFn {
        let mut known = self.known.lock().unwrap_or_else(PoisonError::into_inner);
        let index = known.iter().position(|other| other.is_some() && *other == real).unwrap_or_else(|| {
            known.push(real);
            known.len() - 1
        });
        RatFn::var(Var(FIRST_INFINITY + index as u32))
    }
}

impl Reals<RatFn> for Infinities<'_> {
    fn apply(&self, real: &Real<RatFn>) -> Option<RatFn> {
        if let Some(finite) = real.try_map(|argument| limit(argument)?) {
            return finite.fault().is_none().then(|| self.finite.apply(&finite))?;
        }
        let grows = |argument: &RatFn| limit(argument) == Some(None);
        let is_infinite = match real {
            Real::Exp(x) if grows(&x.negative()) => return Some(RatFn::whole(0)),
            Real::Exp(x) | Real::Log(x) | Real::Gamma(x) => grows(x),
            Real::Power(base, exponent) => grows(base) && exponent.as_rational()?.is_positive(),
        };
        is_infinite.then(|| self.variable(Some(real.clone())))
    }
}
