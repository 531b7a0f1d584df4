//! Integers that stay in one word until they overflow, and a fast gcd of large ones.

use std::borrow::Cow;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive, Zero};

use super::Rational;

/// `Big` never holds a value that fits `Small`, so equal values have equal forms.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Int {
    Small(i64),
    Big(BigInt),
}

use Int::{Big, Small};

impl From<BigInt> for Int {
    fn from(value: BigInt) -> Int {
        value.to_i64().map_or(Big(value), Small)
    }
}

impl From<i128> for Int {
    fn from(value: i128) -> Int {
        i64::try_from(value).map_or_else(|_| Big(value.into()), Small)
    }
}

impl Int {
    pub const ZERO: Int = Small(0);
    pub const ONE: Int = Small(1);

    pub fn big(&self) -> Cow<'_, BigInt> {
        match self {
            Small(value) => Cow::Owned((*value).into()),
            Big(value) => Cow::Borrowed(value),
        }
    }

    pub fn is_zero(&self) -> bool {
        matches!(self, Small(0))
    }

    pub fn is_negative(&self) -> bool {
        match self {
            Small(value) => *value < 0,
            Big(value) => value.is_negative(),
        }
    }

    pub fn bits(&self) -> u64 {
        match self {
            Small(value) => u64::from(64 - value.unsigned_abs().leading_zeros()),
            Big(value) => value.bits(),
        }
    }

    pub fn negative(&self) -> Int {
        match self {
            Small(value) => (-i128::from(*value)).into(),
            Big(value) => (-value).into(),
        }
    }

    pub fn plus(&self, other: &Int) -> Int {
        match (self, other) {
            (Small(a), Small(b)) => (i128::from(*a) + i128::from(*b)).into(),
            (Big(a), Small(b)) | (Small(b), Big(a)) => (a + b).into(),
            (Big(a), Big(b)) => (a + b).into(),
        }
    }

    pub fn times(&self, other: &Int) -> Int {
        match (self, other) {
            (Small(a), Small(b)) => (i128::from(*a) * i128::from(*b)).into(),
            (Big(a), Small(b)) | (Small(b), Big(a)) => (a * b).into(),
            (Big(a), Big(b)) => (a * b).into(),
        }
    }

    pub fn divide_exactly(&self, divisor: &Int) -> Option<Int> {
        match (self, divisor) {
            (_, Small(-1)) => Some(self.negative()),
            (Small(a), Small(b)) => (a.checked_rem(*b)? == 0).then(|| Small(a / b)),
            _ => {
                let (quotient, remainder) = self.big().div_rem(&divisor.big());
                remainder.is_zero().then(|| quotient.into())
            }
        }
    }

    pub fn gcd(&self, other: &Int) -> Int {
        match (self, other) {
            (Small(a), Small(b)) => i128::from(a.unsigned_abs().gcd(&b.unsigned_abs())).into(),
            _ => gcd(&self.big(), &other.big()).into(),
        }
    }
}

/// A running sum of products that allocates only once it leaves two words.
#[derive(Clone, Default)]
pub(super) struct Accumulator {
    small: i128,
    big: BigInt,
}

impl Accumulator {
    #[inline]
    pub fn add_product(&mut self, a: &Int, b: &Int) {
        match (a, b) {
            (Small(a), Small(b)) => {
                let product = i128::from(*a) * i128::from(*b);
                match self.small.checked_add(product) {
                    Some(sum) => self.small = sum,
                    None => self.big += std::mem::replace(&mut self.small, product),
                }
            }
            (Big(a), Small(b)) | (Small(b), Big(a)) => self.big += a * b,
            (Big(a), Big(b)) => self.big += a * b,
        }
    }

    pub fn finish(self) -> Int {
        if self.big.is_zero() { self.small.into() } else { (self.big + self.small).into() }
    }
}

/// The non-negative gcd, by Lehmer's method: runs of Euclid's steps are found from the leading words.
pub(super) fn gcd(a: &BigInt, b: &BigInt) -> BigInt {
    let (a, b) = (a.magnitude(), b.magnitude());
    let (large, small) = if a < b { (b, a) } else { (a, b) };
    if small.is_zero() {
        return large.clone().into();
    }
    if let (Some(a), Some(b)) = (large.to_u64(), small.to_u64()) {
        return a.gcd(&b).into();
    }
    let (mut a, mut b) = (small.to_u64_digits(), (large % small).to_u64_digits());
    while b.len() > 1 {
        b.resize(a.len(), 0);
        match leading_steps(&a, &b) {
            Some(steps) => apply_steps(steps, &mut a, &mut b),
            None => {
                let remainder = (from_words(&a) % from_words(&b)).to_u64_digits();
                a = std::mem::replace(&mut b, remainder);
            }
        }
        for words in [&mut a, &mut b] {
            while words.pop_if(|word| *word == 0).is_some() {}
        }
    }
    match b.first() {
        None => from_words(&a).into(),
        Some(word) => (from_words(&a) % word).iter_u64_digits().next().unwrap_or(0).gcd(word).into(),
    }
}

pub(super) fn from_words(words: &[u64]) -> BigUint {
    BigUint::new(words.iter().flat_map(|&word| [word as u32, (word >> 32) as u32]).collect())
}

/// The matrix of those steps of Euclid's algorithm that the top 62 bits decide, if there are any.
fn leading_steps(a: &[u64], b: &[u64]) -> Option<[i64; 4]> {
    let top = a.len() - 1;
    let shift = a[top].leading_zeros();
    let head = |n: &[u64]| ((u128::from(n[top]) << 64 | u128::from(n[top - 1])) << shift >> 66) as i64;
    let (mut x, mut y) = (head(a), head(b));
    let [mut p, mut q, mut r, mut s] = [1, 0, 0, 1];
    while y + r > 0 && y + s > 0 {
        let quotient = (x + p) / (y + r);
        if quotient != (x + q) / (y + s) {
            break;
        }
        [p, q, r, s] = [r, s, p - quotient * r, q - quotient * s];
        (x, y) = (y, x - quotient * y);
    }
    (q != 0).then_some([p, q, r, s])
}

fn apply_steps(steps: [i64; 4], a: &mut [u64], b: &mut [u64]) {
    let [p, q, r, s] = steps.map(i128::from);
    let (mut first, mut second) = (0, 0);
    for (a, b) in a.iter_mut().zip(b) {
        let (x, y) = (i128::from(*a), i128::from(*b));
        first = (first >> 64) + p * x + q * y;
        second = (second >> 64) + r * x + s * y;
        (*a, *b) = (first as u64, second as u64);
    }
}

/// The fraction in lowest terms, or `None` for a zero denominator.
pub(super) fn fraction(numerator: &BigInt, denominator: &BigInt) -> Option<Rational> {
    (!denominator.is_zero()).then(|| {
        let common = gcd(numerator, denominator) * denominator.signum();
        Rational::new_raw(numerator / &common, denominator / &common)
    })
}

/// `base` to the power `exponent`, by repeated squaring.
pub fn power<T: Clone>(base: &T, exponent: u64, one: T, times: impl Fn(&T, &T) -> T) -> T {
    let Some(top) = exponent.checked_ilog2() else { return one };
    (0..top).rev().fold(base.clone(), |result, bit| {
        let square = times(&result, &result);
        if exponent >> bit & 1 == 1 { times(&square, base) } else { square }
    })
}
