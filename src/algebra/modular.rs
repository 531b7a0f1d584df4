//! Arithmetic modulo primes just below 2^50, and the way back to the integers.

use std::sync::Mutex;

use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use super::Poly;
use super::integer::{Int, power};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Prime {
    pub modulus: u64,
    /// 2^112 / modulus, for Barrett's reduction.
    reciprocal: u64,
}

impl Prime {
    /// Every prime in use exceeds 2 to this power.
    pub const BITS: f64 = 49.99;

    const fn new(modulus: u64) -> Prime {
        Prime { modulus, reciprocal: ((1 << 112) / modulus as u128) as u64 }
    }

    /// The primes below 2^50, descending.
    pub fn all() -> impl Iterator<Item = Prime> {
        (0..).map(Prime::nth)
    }

    pub fn nth(index: usize) -> Prime {
        const FIRST: Prime = Prime::new((1 << 50) - 27);
        static FOUND: Mutex<Vec<Prime>> = Mutex::new(Vec::new());
        if index == 0 {
            return FIRST;
        }
        let mut found = FOUND.lock().expect("the search does not panic");
        let mut candidate = found.last().unwrap_or(&FIRST).modulus;
        while found.len() < index {
            candidate -= 2;
            if [3, 5, 7, 11, 13, 17, 19, 23].iter().all(|&small| !candidate.is_multiple_of(small)) {
                found.extend(Some(Prime::new(candidate)).filter(|prime| prime.passes_miller_rabin()));
            }
        }
        found[index - 1]
    }

    /// These bases make the test a proof below 3.8e18.
    fn passes_miller_rabin(self) -> bool {
        let last = self.modulus - 1;
        let twos = last.trailing_zeros() as usize;
        [2, 3, 5, 7, 11, 13, 17, 19, 23].into_iter().all(|base| {
            let first = self.pow(base, last >> twos);
            first == 1
                || std::iter::successors(Some(first), |&x| Some(self.mul(x, x))).take(twos).any(|x| x == last)
        })
    }

    /// Reduces a value below 2^110.
    #[inline]
    pub fn reduce(self, value: u128) -> u64 {
        let quotient = ((u128::from((value >> 48) as u64) * u128::from(self.reciprocal)) >> 64) as u64;
        self.fold((value as u64).wrapping_sub(quotient.wrapping_mul(self.modulus)))
    }

    /// Reduces a value below twice the modulus.
    #[inline]
    pub fn fold(self, value: u64) -> u64 {
        value.min(value.wrapping_sub(self.modulus))
    }

    #[inline]
    pub fn add(self, a: u64, b: u64) -> u64 {
        self.fold(a + b)
    }

    #[inline]
    pub fn sub(self, a: u64, b: u64) -> u64 {
        self.fold(a + self.modulus - b)
    }

    #[inline]
    pub fn mul(self, a: u64, b: u64) -> u64 {
        self.reduce(u128::from(a) * u128::from(b))
    }

    #[inline]
    pub fn mul_add(self, a: u64, b: u64, addend: u64) -> u64 {
        self.reduce(u128::from(a) * u128::from(b) + u128::from(addend))
    }

    pub fn dot(self, a: &[u64], b: &[u64]) -> u64 {
        a.chunks(512).zip(b.chunks(512)).fold(0, |sum, (a, b)| {
            self.reduce(a.iter().zip(b).fold(sum.into(), |sum, (&a, &b)| sum + u128::from(a) * u128::from(b)))
        })
    }

    pub fn pow(self, base: u64, exponent: u64) -> u64 {
        power(&base, exponent, 1, |&a, &b| self.mul(a, b))
    }

    /// `None` for zero.
    pub fn inverse(self, value: u64) -> Option<u64> {
        let (mut a, mut b, mut x, mut y) = (self.modulus, value, 0, 1);
        while b != 0 {
            (a, b, x, y) = (b, a % b, y, x - (a / b) as i64 * y);
        }
        (a == 1).then(|| self.fold((x + self.modulus as i64) as u64))
    }

    pub fn residue(self, value: &Int) -> u64 {
        match value {
            Int::Small(value) => self.signed(self.reduce(value.unsigned_abs().into()), *value < 0),
            Int::Big(value) => self.big_residue(value),
        }
    }

    pub fn big_residue(self, value: &BigInt) -> u64 {
        let step = |high: u64, low: u64| self.reduce(u128::from(high) << 32 | u128::from(low));
        let size =
            value.iter_u64_digits().rev().fold(0, |r, word| step(step(r, word >> 32), word & 0xffff_ffff));
        self.signed(size, value.is_negative())
    }

    fn signed(self, size: u64, negative: bool) -> u64 {
        if negative { self.sub(0, size) } else { size }
    }

    /// The value of each monomial of `poly`; `point` follows the order of its variables.
    pub fn monomials_at(self, poly: &Poly, point: &[u64]) -> Vec<u64> {
        let mut values = vec![1; poly.term_count()];
        for (position, &base) in point.iter().enumerate().filter(|&(_, &base)| base != 1) {
            let (field, degree) = (poly.layout.field(position), poly.layout.degrees[position].1);
            let table = self.powers(base, degree.min(4 * values.len() as u64) as usize + 1);
            for (value, monomial) in values.iter_mut().zip(poly.monomials()) {
                let exponent = field.get(monomial);
                if exponent > 0 {
                    let factor = table.get(exponent as usize).copied();
                    *value = self.mul(*value, factor.unwrap_or_else(|| self.pow(base, exponent)));
                }
            }
        }
        values
    }

    /// The value of each term of `poly`.
    pub fn terms_at(self, poly: &Poly, point: &[u64]) -> Vec<u64> {
        let monomials = self.monomials_at(poly, point).into_iter();
        monomials.zip(&poly.coefficients).map(|(value, c)| self.mul(value, self.residue(c))).collect()
    }

    /// The first `count` powers of `base`, from 1.
    pub fn powers(self, base: u64, count: usize) -> Vec<u64> {
        std::iter::successors(Some(1), |&last| Some(self.mul(last, base))).take(count).collect()
    }
}

/// Integers known modulo a growing product of primes, each kept nearest to zero.
pub(super) struct Remainders {
    pub values: Vec<BigInt>,
    pub modulus: BigInt,
}

impl Remainders {
    pub fn new(count: usize) -> Remainders {
        Remainders { values: vec![BigInt::zero(); count], modulus: 1.into() }
    }

    pub fn include(&mut self, prime: Prime, residues: impl IntoIterator<Item = u64>) {
        let inverse = prime.inverse(prime.big_residue(&self.modulus)).expect("each prime is used once");
        for (value, residue) in self.values.iter_mut().zip(residues) {
            let digit = prime.mul(prime.sub(residue, prime.big_residue(value)), inverse);
            let digit = digit as i64 - if digit > prime.modulus / 2 { prime.modulus as i64 } else { 0 };
            if digit != 0 {
                *value += &self.modulus * digit;
            }
        }
        self.modulus *= prime.modulus;
    }
}

/// A fixed stream of well-mixed residues (SplitMix64). Results never depend on it, only running time.
#[derive(Default)]
pub(super) struct Points(u64);

impl Points {
    /// A non-zero residue.
    pub fn next(&mut self, prime: Prime) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        prime.reduce((mixed ^ mixed >> 31).into()).max(1)
    }

    pub fn take(&mut self, prime: Prime, count: usize) -> Vec<u64> {
        (0..count).map(|_| self.next(prime)).collect()
    }
}
