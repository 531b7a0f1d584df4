//! A number with a bound on its error, which arithmetic carries along.

use num_traits::{One, Signed, ToPrimitive, Zero};

use super::value::{Estimate, Value};
use crate::algebra::{Field, Rational};
use crate::numeric::precise::{self, magnitude, two_to};

/// Inexact numbers keep this many bits, so that even a very close approximation is told from the truth.
const BITS: i64 = 500;

/// The true value is within `radius` of `middle`.
#[derive(Clone, Debug, PartialEq)]
pub struct Ball {
    pub middle: Rational,
    pub radius: Rational,
}

/// The value cut to `bits` significant bits, and the worth of the last.
fn cut(value: &Rational, bits: i64) -> (Rational, Rational) {
    let shift = bits - magnitude(value);
    let units = match shift {
        0.. => (value.numer() << shift) / value.denom(),
        _ => value.numer() / (value.denom() << -shift),
    };
    let unit = two_to(-shift);
    (Field::times(&Rational::from(units), &unit), unit)
}

impl Ball {
    pub fn new(middle: Rational, radius: Rational) -> Ball {
        if radius.is_zero() {
            return Ball { middle, radius };
        }
        let (middle, lost) = if middle.is_zero() { (middle, Rational::zero()) } else { cut(&middle, BITS) };
        let (radius, unit) = cut(&radius.plus(&lost), 30);
        Ball { middle, radius: radius.plus(&unit) }
    }

    /// `share` bounds the relative error.
    pub fn near(value: f64, share: f64) -> Option<Ball> {
        let middle = Rational::from_float(value)?;
        let radius = Field::times(&middle.abs(), &Rational::from_float(share)?);
        Some(Ball::new(middle, radius))
    }

    /// None for a value that is infinite or has no digit right.
    pub fn of_value(value: &Value) -> Option<Ball> {
        match value {
            Value::Exact(value) => Some(Ball::from_rational(value)),
            Value::Approximate { value, digits: digits @ 1.. } => {
                Ball::near(*value, 0.1f64.powi(*digits as i32 - 1))
            }
            _ => None,
        }
    }

    /// None if no f64 holds it.
    pub fn value(&self) -> Option<Value> {
        if self.radius.is_zero() {
            Some(Value::Exact(self.middle.clone()))
        } else {
            Estimate::Near { centre: self.middle.clone(), error: self.radius.clone() }.value()
        }
    }

    /// Whether the number is not 0, with room to spare: the bounds of integrals are estimates.
    pub fn is_clearly_nonzero(&self) -> bool {
        self.middle.abs() > Field::times(&self.radius, &Rational::whole(100))
    }

    /// The relative error, as a float.
    pub fn share(&self) -> Option<f64> {
        if self.radius.is_zero() { Some(0.0) } else { self.radius.over(&self.middle.abs())?.to_f64() }
    }

    /// A value of [`precise`].
    fn rounded(value: Rational) -> Ball {
        let radius = Field::times(&value.abs(), &two_to(-BITS));
        Ball::new(value, radius)
    }

    pub fn exp(&self) -> Option<Ball> {
        let power = precise::exp(&self.middle, BITS as u64).filter(|_| self.radius <= Rational::one())?;
        Some(
            Ball::rounded(power)
                .times(&Ball::new(Rational::one(), Field::times(&self.radius, &Rational::whole(2)))),
        )
    }

    /// The natural logarithm of a positive number.
    pub fn log(&self) -> Option<Ball> {
        let share =
            self.radius.over(&self.middle.minus(&self.radius)).filter(|_| self.middle > self.radius)?;
        Some(
            Ball::rounded(precise::log(&self.middle, BITS as u64)?).plus(&Ball::new(Rational::zero(), share)),
        )
    }

    /// None unless the argument is known closely, and is clear of the poles.
    pub fn gamma(&self) -> Option<Ball> {
        let clearance = if self.middle >= Rational::one() {
            Rational::one()
        } else if self.middle.is_positive() {
            self.middle.clone()
        } else {
            self.middle.minus(&self.middle.round()).abs()
        };
        // Up to 10,000, the slope of log Γ is below 12 over the distance to the nearest pole.
        let share = Field::times(&self.radius, &Rational::whole(32))
            .over(&clearance)
            .filter(|share| *share < two_to(-4))?;
        Some(
            Ball::rounded(precise::gamma(&self.middle, BITS as u64)?)
                .times(&Ball::new(Rational::one(), share)),
        )
    }

    /// Any power of a positive number, or a whole power of any.
    pub fn raised(&self, exponent: &Ball) -> Option<Ball> {
        match exponent.as_rational().filter(Rational::is_integer).and_then(|whole| whole.to_i16()) {
            Some(whole) if whole.unsigned_abs() <= 700 => self.power(whole.into()),
            _ if self.vanishes() && exponent.middle > exponent.radius => Some(self.clone()),
            _ => self.log()?.times(exponent).exp(),
        }
    }
}

impl Field for Ball {
    fn from_rational(value: &Rational) -> Ball {
        Ball { middle: value.clone(), radius: Rational::zero() }
    }

    fn whole(value: i64) -> Ball {
        Ball::from_rational(&Rational::whole(value))
    }

    fn vanishes(&self) -> bool {
        self.middle.is_zero() && self.radius.is_zero()
    }

    fn plus(&self, other: &Ball) -> Ball {
        Ball::new(self.middle.plus(&other.middle), self.radius.plus(&other.radius))
    }

    fn times(&self, other: &Ball) -> Ball {
        let reach = other.middle.abs().plus(&other.radius);
        let radius =
            Field::times(&self.middle.abs(), &other.radius).plus(&Field::times(&self.radius, &reach));
        Ball::new(Field::times(&self.middle, &other.middle), radius)
    }

    fn negative(&self) -> Ball {
        Ball { middle: self.middle.negative(), radius: self.radius.clone() }
    }

    fn over(&self, other: &Ball) -> Option<Ball> {
        let (size, least) = (other.middle.abs(), other.middle.abs().minus(&other.radius));
        let radius = other.radius.over(&Field::times(&size, &least)).filter(|_| least.is_positive())?;
        Some(self.times(&Ball::new(other.middle.recip(), radius)))
    }

    fn power(&self, exponent: i64) -> Option<Ball> {
        let size = exponent.unsigned_abs();
        let bits = (0..u64::BITS - size.leading_zeros()).rev();
        let power = bits.fold(Ball::whole(1), |power, bit| {
            if size >> bit & 1 == 1 { power.times(&power).times(self) } else { power.times(&power) }
        });
        if exponent < 0 { Ball::whole(1).over(&power) } else { Some(power) }
    }

    fn as_rational(&self) -> Option<Rational> {
        self.radius.is_zero().then(|| self.middle.clone())
    }

    fn size(&self) -> usize {
        1
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax::decimal;

    fn ball(text: &str) -> Ball {
        Ball::from_rational(&decimal(text).unwrap().0)
    }

    #[test]
    fn functions_agree_with_published_digits() {
        // OEIS A001113, A002162 and A002193.
        for (found, digits) in [
            (ball("1").exp(), "2.718281828459045235360287471352662497757247093699959574966967627"),
            (ball("2").log(), "0.693147180559945309417232121458176568075500134360255254120680009"),
            (
                ball("2").raised(&ball("0.5")),
                "1.414213562373095048801688724209698078569671875376948073176679737",
            ),
        ] {
            let gap = found.unwrap().minus(&ball(digits));
            assert!(gap.is_clearly_nonzero() && gap.middle.abs() < ball("1e-62").middle, "{digits}");
        }
        let round_trip = ball("800").negative().exp().unwrap().log().unwrap().plus(&ball("800"));
        assert!(round_trip.middle.abs() <= round_trip.radius && round_trip.radius < ball("1e-60").middle);
    }
}
