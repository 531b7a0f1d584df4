//! Numbers of about 32 digits, as the sum of two `f64`, each with a bound on its error.

use crate::algebra::{Field, Rational};

/// A generous bound on the relative rounding error of one operation.
pub const ROUNDING: f64 = 2e-31;
/// Below this the lower half of a number underflows.
const SMALLEST: f64 = 1e-270;

#[derive(Clone, Copy, Debug, Default)]
pub struct Wide {
    pub high: f64,
    pub low: f64,
    pub error: f64,
}

impl Wide {
    pub fn near(value: &Rational) -> Wide {
        let high = f64::from_rational(value);
        let rest = Rational::from_float(high).map(|high| value.minus(&high));
        let wide = Wide::joined(high, rest.map_or(f64::NAN, |rest| f64::from_rational(&rest)), 0.0);
        if value.vanishes() { Wide::default() } else { wide }
    }

    /// None unless an `f64` holds both integers.
    pub fn ratio(top: i64, bottom: i64) -> Option<Wide> {
        let exact = |value: i64| (value.unsigned_abs() <= 1 << 53).then_some(value as f64);
        let (top, bottom) = (exact(top)?, exact(bottom)?);
        let high = top / bottom;
        Some(Wide { high, low: (-high).mul_add(bottom, top) / bottom, error: high.abs() * ROUNDING })
    }

    /// The result of an operation whose operands' errors amount to `error`.
    #[inline(always)]
    fn joined(large: f64, small: f64, error: f64) -> Wide {
        let high = large + small;
        Wide { high, low: small - (high - large), error: error + high.abs().max(SMALLEST) * ROUNDING }
    }

    /// Whether no digits are lost to underflow, and no overflow has occurred.
    #[inline(always)]
    pub fn is_in_range(self) -> bool {
        (self.high.abs() >= SMALLEST) & (self.high.abs() <= 1.0 / SMALLEST)
    }

    #[inline(always)]
    pub fn negative(self) -> Wide {
        Wide { high: -self.high, low: -self.low, ..self }
    }

    #[inline(always)]
    pub fn plus(self, other: Wide) -> Wide {
        let sum = self.high + other.high;
        let share = sum - self.high;
        let lost = (self.high - (sum - share)) + (other.high - share);
        let rounding = self.high.abs().max(other.high.abs()) * ROUNDING;
        Wide::joined(sum, lost + self.low + other.low, self.error + other.error + rounding)
    }

    #[inline(always)]
    pub fn times(self, other: Wide) -> Wide {
        let product = self.high * other.high;
        let lost = self.high.mul_add(other.high, -product) + (self.high * other.low + self.low * other.high);
        let error = self.error * (other.high.abs() + other.error) + other.error * self.high.abs();
        Wide::joined(product, lost, error)
    }

    /// The error is infinite, or not a number, if the divisor may be zero.
    #[inline(always)]
    pub fn over(self, other: Wide) -> Wide {
        let quotient = self.high / other.high;
        let rest = (-quotient).mul_add(other.high, self.high) + (self.low - quotient * other.low);
        let error = (self.error + quotient.abs() * other.error) / (other.high.abs() - other.error).max(0.0);
        Wide::joined(quotient, rest / other.high, error)
    }
}
