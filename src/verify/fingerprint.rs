//! The value of a formula modulo one prime at one fixed, random-looking point.
//!
//! Fingerprints only steer the search. No verdict rests on one: `holds` needs a proof and `differs` a witness.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::ToPrimitive;

use crate::algebra::{Field, Poly, RatFn, Rational, Var, power};

const PRIME: u64 = (1 << 61) - 1;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Fingerprint(u64);

impl Fingerprint {
    /// None at a pole.
    pub fn of(value: &RatFn) -> Option<Fingerprint> {
        value.evaluate(&|var: Var| {
            let mixed =
                (0..3).fold(u64::from(var.0) + 1, |x, _| (x ^ x >> 29).wrapping_mul(0x9e37_79b9_7f4a_7c15));
            Fingerprint(mixed % PRIME)
        })
    }

    fn of_integer(value: &BigInt) -> Fingerprint {
        Fingerprint(value.mod_floor(&PRIME.into()).to_u64().unwrap_or_default())
    }

    fn raised(self, exponent: u64) -> Fingerprint {
        power(&self, exponent, Fingerprint(1), Fingerprint::times)
    }
}

impl Field for Fingerprint {
    fn from_rational(value: &Rational) -> Fingerprint {
        let top = Fingerprint::of_integer(value.numer());
        if value.is_integer() {
            top
        } else {
            top.times(&Fingerprint::of_integer(value.denom()).raised(PRIME - 2))
        }
    }

    fn whole(value: i64) -> Fingerprint {
        Fingerprint(value.rem_euclid(PRIME as i64) as u64)
    }

    fn vanishes(&self) -> bool {
        self.0 == 0
    }

    fn plus(&self, other: &Fingerprint) -> Fingerprint {
        let sum = self.0 + other.0;
        Fingerprint(if sum >= PRIME { sum - PRIME } else { sum })
    }

    fn times(&self, other: &Fingerprint) -> Fingerprint {
        let product = u128::from(self.0) * u128::from(other.0);
        Fingerprint(product as u64 & PRIME).plus(&Fingerprint((product >> 61) as u64))
    }

    fn negative(&self) -> Fingerprint {
        Fingerprint(if self.0 == 0 { 0 } else { PRIME - self.0 })
    }

    fn over(&self, other: &Fingerprint) -> Option<Fingerprint> {
        Some(self.times(&other.power(-1)?))
    }

    fn power(&self, exponent: i64) -> Option<Fingerprint> {
        let size = self.raised(exponent.unsigned_abs());
        if exponent >= 0 { Some(size) } else { (!self.vanishes()).then(|| size.raised(PRIME - 2)) }
    }

    fn as_rational(&self) -> Option<Rational> {
        None
    }

    fn size(&self) -> usize {
        1
    }

    fn quotient_at(top: &Poly, bottom: &Poly, value: &impl Fn(Var) -> Fingerprint) -> Option<Fingerprint> {
        let term = |(coefficient, powers): (BigInt, Vec<(Var, u64)>)| {
            powers.into_iter().fold(Fingerprint::of_integer(&coefficient), |product, (var, times)| {
                product.times(&value(var).raised(times))
            })
        };
        Fingerprint::total(top.terms().map(term)).over(&Fingerprint::total(bottom.terms().map(term)))
    }
}
