//! A value with its true digits, and the finer estimate from which it is rounded.

use std::cmp::Ordering;

use num_traits::{Signed, ToPrimitive, Zero};

use crate::algebra::{Field, Rational};
use crate::error::{Error, Result};

/// The digits of a value that is not rational.
pub const DIGITS: u32 = 12;

/// The value of a measure.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    Exact(Rational),
    /// Not known to be rational. `digits` significant digits are right: 12, unless terms cancel.
    /// With no digits the value is unknown, even in its sign, and `value` is only a bound on its size.
    Approximate {
        value: f64,
        digits: u32,
    },
    Infinite,
}

impl Value {
    /// The nearest floating-point number, or NaN if the value is unknown.
    pub fn to_f64(&self) -> f64 {
        match self {
            Value::Exact(value) => to_f64(value),
            Value::Approximate { digits: 0, .. } => f64::NAN,
            Value::Approximate { value, .. } => *value,
            Value::Infinite => f64::INFINITY,
        }
    }

    /// A number that may be wrong by `error`, with the digits that this leaves.
    pub(crate) fn within(value: f64, error: f64) -> Value {
        match if error == 0.0 { DIGITS } else { DIGITS.min((value.abs() / error).log10() as u32) } {
            0 => Value::Approximate { value: value.abs() + error, digits: 0 },
            digits => Value::Approximate { value, digits },
        }
    }

    /// The value, unless no digit of it is known.
    pub(crate) fn known(self) -> Result<Value> {
        match self {
            Value::Approximate { digits: 0, .. } => {
                Err(Error::new("a value is unknown, since its error is as large as itself")
                    .hint("phase-type laws give more digits; `eval` gives the long run"))
            }
            known => Ok(known),
        }
    }
}

pub fn to_f64(value: &Rational) -> f64 {
    value.to_f64().unwrap_or(f64::NAN)
}

/// A value before it is rounded to floating point.
///
/// An availability of 1 − 2e-12 has the error of its complement, about 1e-26. Two such values can be told apart
/// and subtracted here, although one `f64` would hold both.
#[derive(Clone, Debug, PartialEq)]
pub enum Estimate {
    Exact(Rational),
    Near { centre: Rational, error: Rational },
    Infinite,
}

impl From<&Value> for Estimate {
    fn from(value: &Value) -> Estimate {
        let exact = |number: f64| Rational::from_float(number.min(f64::MAX)).unwrap_or_default();
        match *value {
            Value::Exact(ref value) => Estimate::Exact(value.clone()),
            Value::Approximate { value, digits } => Estimate::Near {
                centre: exact(if digits == 0 { 0.0 } else { value }),
                error: exact(value.abs() * 0.1f64.powi(digits as i32)),
            },
            Value::Infinite => Estimate::Infinite,
        }
    }
}

impl Estimate {
    /// Stands for a value that rests on a chance too small for floating point.
    pub fn beyond_range() -> Estimate {
        Estimate::Near {
            centre: Rational::zero(),
            error: Rational::from_integer(num_bigint::BigInt::from(1) << 2000),
        }
    }

    /// None if no `f64` holds it.
    pub fn value(&self) -> Option<Value> {
        match self {
            Estimate::Exact(value) => Some(Value::Exact(value.clone())),
            Estimate::Near { centre, error } => {
                let (value, bound) = (to_f64(centre), to_f64(error));
                match self.sign() {
                    None if !error.is_zero() => Some(Value::within(value, bound.max(f64::MIN_POSITIVE))),
                    _ => (value.is_normal() || centre.is_zero()).then(|| Value::within(value, bound)),
                }
            }
            Estimate::Infinite => Some(Value::Infinite),
        }
    }

    /// None if it is infinite.
    pub fn centre(&self) -> Option<&Rational> {
        if let Estimate::Exact(centre) | Estimate::Near { centre, .. } = self { Some(centre) } else { None }
    }

    pub fn error(&self) -> Rational {
        if let Estimate::Near { error, .. } = self { error.clone() } else { Rational::zero() }
    }

    /// The centre, whether or not a digit of it is known.
    pub fn to_f64(&self) -> f64 {
        self.centre().map_or(f64::INFINITY, to_f64)
    }

    /// None if either is infinite.
    pub fn minus(&self, other: &Estimate) -> Option<Estimate> {
        let centre = self.centre()?.minus(other.centre()?);
        Some(match (self, other) {
            (Estimate::Exact(_), Estimate::Exact(_)) => Estimate::Exact(centre),
            _ => Estimate::Near { centre, error: self.error().plus(&other.error()) },
        })
    }

    /// None if the error hides it. Only an exact value is 0.
    pub fn sign(&self) -> Option<Ordering> {
        match self {
            Estimate::Near { centre, error } if centre.abs() <= *error => None,
            _ => Some(self.centre().map_or(Ordering::Greater, |centre| centre.numer().cmp(&0.into()))),
        }
    }

    /// None if the errors hide the order.
    pub fn compare(&self, other: &Estimate) -> Option<Ordering> {
        let is_infinite = |side: &Estimate| *side == Estimate::Infinite;
        self.minus(other).map_or(Some(is_infinite(self).cmp(&is_infinite(other))), |gap| gap.sign())
    }
}
