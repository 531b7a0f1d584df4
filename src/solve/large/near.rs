//! Sums of masses, and their ratios as exact fractions, each with its error.

use super::Failure;
use crate::algebra::{Field, Rational};
use crate::numeric::sparse::Masses;

#[derive(Clone, Debug)]
pub struct Near {
    pub value: Rational,
    pub error: f64,
}

/// A sum of terms that are not negative, and its error.
#[derive(Clone, Copy, Default)]
pub struct Sum {
    pub value: f64,
    pub error: f64,
}

impl Sum {
    pub fn of(masses: &Masses, weight: impl Fn(usize) -> f64) -> Sum {
        // Kahan's summation, so that a million terms lose nothing.
        let (mut sum, mut carry) = (Sum::default(), 0.0);
        for (node, (value, error)) in masses.value.iter().zip(&masses.error).enumerate() {
            let weight = weight(node);
            let term = value * weight - carry;
            (carry, sum) = (
                (sum.value + term) - sum.value - term,
                Sum { value: sum.value + term, error: sum.error + error * weight },
            );
        }
        sum.widened(8.0 * f64::EPSILON, 0.0)
    }

    pub fn widened(self, share: f64, more: f64) -> Sum {
        Sum { error: self.error + share * self.value + more, ..self }
    }

    pub fn plus(self, other: Sum) -> Sum {
        Sum { value: self.value + other.value, error: self.error + other.error }
    }

    pub fn exact(self) -> Rational {
        Rational::from_float(self.value).unwrap_or_default()
    }

    pub fn over(self, whole: Sum) -> Result<Near, Failure> {
        let value = self
            .exact()
            .over(&whole.exact())
            .filter(|_| whole.error < whole.value / 2.0)
            .ok_or(Failure::Range)?;
        Ok(Near {
            value,
            error: (self.error + self.value / whole.value * whole.error) / (whole.value - whole.error),
        })
    }

    /// Its share of itself and the rest. Near 1 the distance from 1 keeps its digits.
    pub fn beside(self, rest: Sum) -> Result<Near, Failure> {
        let (small, whole) = (if self.value < rest.value { self } else { rest }, self.plus(rest));
        let share = small.over(whole)?;
        Ok(if self.value < rest.value {
            share
        } else {
            Near { value: Rational::whole(1).minus(&share.value), ..share }
        })
    }
}

impl Near {
    pub fn whole(value: i64) -> Near {
        Near { value: Rational::whole(value), error: 0.0 }
    }

    pub fn minus(&self, other: &Near) -> Near {
        Near { value: self.value.minus(&other.value), error: self.error + other.error }
    }
}
