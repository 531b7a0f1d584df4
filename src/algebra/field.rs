//! The arithmetic that exact numbers, rational functions and floating point have in common.

use std::fmt::Debug;

use num_bigint::BigInt;
use num_traits::{One, ToPrimitive, Zero};

use super::integer::{fraction, gcd};
use super::substitute::{Ring, substitute};
use super::{Poly, Rational, Var};

pub trait Field: Clone + Debug + PartialEq + Send + Sync {
    fn from_rational(value: &Rational) -> Self;
    fn whole(value: i64) -> Self;
    fn vanishes(&self) -> bool;
    fn plus(&self, other: &Self) -> Self;
    fn times(&self, other: &Self) -> Self;
    fn negative(&self) -> Self;
    /// `None` for a zero divisor.
    fn over(&self, other: &Self) -> Option<Self>;
    /// `None` for a negative power of zero.
    fn power(&self, exponent: i64) -> Option<Self>;
    /// The value, if it is a constant.
    fn as_rational(&self) -> Option<Rational>;
    /// Terms or words: what limits on work count.
    fn size(&self) -> usize;
    /// The bits of the longest coefficient, in a field whose elements have terms.
    fn coefficient_bits(&self) -> u64 {
        0
    }
    /// One polynomial over another at the given values; `None` where the second vanishes.
    fn quotient_at(numerator: &Poly, denominator: &Poly, value: &impl Fn(Var) -> Self) -> Option<Self> {
        let at = |poly: &Poly| {
            let term = |(coefficient, powers): (BigInt, Vec<(Var, u64)>)| {
                let factor =
                    |product: Self, (var, exponent)| Some(product.times(&value(var).power(exponent as i64)?));
                powers.into_iter().try_fold(Self::from_rational(&coefficient.into()), factor)
            };
            poly.terms().map(term).collect::<Option<Vec<_>>>().map(Self::total)
        };
        at(numerator)?.over(&at(denominator)?)
    }

    fn minus(&self, other: &Self) -> Self {
        self.plus(&other.negative())
    }

    fn total(parts: impl IntoIterator<Item = Self>) -> Self {
        parts.into_iter().reduce(|sum, part| sum.plus(&part)).unwrap_or_else(|| Self::whole(0))
    }
}

/// These avoid the operators of `Rational`, whose gcd takes one bit at a time.
impl Poly {
    pub fn evaluate<F: Field>(&self, value: &impl Fn(Var) -> F) -> F {
        F::quotient_at(self, &Poly::one(), value).expect("a polynomial has no pole")
    }
}

impl Field for Rational {
    fn from_rational(value: &Rational) -> Rational {
        value.clone()
    }

    fn whole(value: i64) -> Rational {
        Rational::from_integer(value.into())
    }

    fn vanishes(&self) -> bool {
        self.is_zero()
    }

    fn plus(&self, other: &Rational) -> Rational {
        let common = gcd(self.denom(), other.denom());
        if common.is_one() {
            let sum = self.numer() * other.denom() + other.numer() * self.denom();
            return Rational::new_raw(sum, self.denom() * other.denom());
        }
        let left = self.denom() / &common;
        let sum = self.numer() * (other.denom() / &common) + other.numer() * &left;
        let shared = gcd(&sum, &common);
        Rational::new_raw(sum / &shared, left * (other.denom() / &shared))
    }

    fn times(&self, other: &Rational) -> Rational {
        let (first, second) = (gcd(self.numer(), other.denom()), gcd(other.numer(), self.denom()));
        let numerator = (self.numer() / &first) * (other.numer() / &second);
        Rational::new_raw(numerator, (self.denom() / &second) * (other.denom() / &first))
    }

    fn negative(&self) -> Rational {
        -self
    }

    fn over(&self, other: &Rational) -> Option<Rational> {
        (!other.is_zero()).then(|| self.times(&other.recip()))
    }

    fn power(&self, exponent: i64) -> Option<Rational> {
        let size = exponent.unsigned_abs();
        let raised = Rational::new_raw(self.numer().raised(size), self.denom().raised(size));
        if exponent < 0 { (!raised.is_zero()).then(|| raised.recip()) } else { Some(raised) }
    }

    fn as_rational(&self) -> Option<Rational> {
        Some(self.clone())
    }

    fn size(&self) -> usize {
        (self.numer().bits() + self.denom().bits()).div_ceil(64) as usize
    }

    fn quotient_at(
        numerator: &Poly,
        denominator: &Poly,
        value: &impl Fn(Var) -> Rational,
    ) -> Option<Rational> {
        let (numerator, denominator) = substitute(numerator, denominator, |var| value(var).into_raw());
        fraction(&numerator, &denominator)
    }
}

impl Field for f64 {
    fn from_rational(value: &Rational) -> f64 {
        value.to_f64().unwrap_or(f64::NAN)
    }

    fn whole(value: i64) -> f64 {
        value as f64
    }

    fn vanishes(&self) -> bool {
        *self == 0.0
    }

    fn plus(&self, other: &f64) -> f64 {
        self + other
    }

    fn times(&self, other: &f64) -> f64 {
        self * other
    }

    fn negative(&self) -> f64 {
        -self
    }

    fn over(&self, other: &f64) -> Option<f64> {
        (*other != 0.0).then(|| self / other)
    }

    fn power(&self, exponent: i64) -> Option<f64> {
        (exponent >= 0 || *self != 0.0).then(|| self.powf(exponent as f64))
    }

    fn as_rational(&self) -> Option<Rational> {
        Rational::from_float(*self)
    }

    fn size(&self) -> usize {
        1
    }
}
