//! A number with a bound on its error, which arithmetic carries along.

use num_bigint::BigInt;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::values::{Value, approximate};
use crate::algebra::{Field, Rational};

/// Inexact numbers keep this many bits, so that even a very close approximation is told from the truth.
const BITS: i64 = 500;
const SPARE_BITS: i64 = 100;
/// `e^x` is worked out up to this size of x.
const LARGEST_EXPONENT: i64 = 100_000;

/// The true value is within `radius` of `middle`.
#[derive(Clone, Debug, PartialEq)]
pub struct Ball {
    pub middle: Rational,
    pub radius: Rational,
}

fn two_to(power: i64) -> Rational {
    let size = BigInt::one() << power.unsigned_abs();
    if power < 0 { Rational::new_raw(BigInt::one(), size) } else { size.into() }
}

fn magnitude(value: &Rational) -> i64 {
    value.numer().bits() as i64 - value.denom().bits() as i64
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
            approximate(&self.middle, &self.radius)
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

    pub fn exp(&self) -> Option<Ball> {
        if self.middle.abs() > Rational::whole(LARGEST_EXPONENT) || self.radius > Rational::one() {
            return None;
        }
        // The series is summed for a small part of the exponent, and then squared.
        let halvings = (magnitude(&self.middle) + 8).max(0);
        let small = Field::times(&self.middle, &two_to(-halvings));
        let next =
            |(term, count): &(BigInt, u32)| Some((term * small.numer() / (small.denom() * count), count + 1));
        let terms = std::iter::successors(Some((BigInt::one() << BITS, 1)), next).map(|(term, _)| term);
        let sum =
            Field::times(&terms.take_while(|term| !term.is_zero()).sum::<BigInt>().into(), &two_to(-BITS));
        let power =
            (0..halvings).fold(Ball::new(sum, two_to(SPARE_BITS - BITS)), |power, _| power.times(&power));
        Some(power.times(&Ball::new(Rational::one(), Field::times(&self.radius, &Rational::whole(2)))))
    }

    /// The natural logarithm of a positive number, by Newton's method.
    pub fn log(&self) -> Option<Ball> {
        let share =
            self.radius.over(&self.middle.minus(&self.radius)).filter(|_| self.middle > self.radius)?;
        let (exact, size) = (Ball::from_rational(&self.middle), magnitude(&self.middle));
        let start =
            Field::times(&self.middle, &two_to(-size)).to_f64()?.ln() + size as f64 * std::f64::consts::LN_2;
        let mut log = Rational::from_float(start)?;
        for _ in 0..4 {
            let step =
                exact.times(&Ball::from_rational(&log.negative()).exp()?).middle.minus(&Rational::one());
            log = Ball::new(log.plus(&step), two_to(-BITS)).middle;
        }
        Some(Ball::new(log, share.plus(&two_to(2 * SPARE_BITS - BITS))))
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
