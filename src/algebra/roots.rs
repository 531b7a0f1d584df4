//! The real roots of a polynomial in one variable, isolated exactly by Descartes' rule of signs.

use std::sync::Arc;

use itertools::Itertools;
use num_bigint::{BigInt, Sign};
use num_traits::{One, Signed, Zero};

use super::split::{cleared_value, rational_roots};
use super::{Field, Poly, Rational};

/// A rational root, or an interval that holds one irrational root and no other.
#[derive(Clone, Debug)]
pub struct RealRoot {
    pub multiplicity: u64,
    low: Rational,
    high: Rational,
    /// A polynomial with no rational root that changes sign between the bounds; empty if they are equal.
    witness: Arc<[BigInt]>,
    sign_at_low: Sign,
}

impl RealRoot {
    /// The root, if it is rational.
    pub fn exact(&self) -> Option<&Rational> {
        self.witness.is_empty().then_some(&self.low)
    }

    pub fn bounds(&self) -> (Rational, Rational) {
        (self.low.clone(), self.high.clone())
    }

    /// Narrows the bounds until their distance is at most 2^-bits of the root's size.
    pub fn refine(&mut self, bits: u32) {
        let scale = Rational::from_integer(BigInt::one() << bits);
        while self.high.minus(&self.low).times(&scale) > self.low.abs().min(self.high.abs()) {
            self.halve();
        }
    }

    fn halve(&mut self) {
        let middle = midpoint(&self.low, &self.high);
        if cleared_value(&self.witness, &middle).sign() == self.sign_at_low {
            self.low = middle;
        } else {
            self.high = middle;
        }
    }
}

pub fn midpoint(low: &Rational, high: &Rational) -> Rational {
    low.plus(high).times(&Rational::new_raw(1.into(), 2.into()))
}

/// Every root from `low` to `high` inclusive, ascending, with disjoint bounds. `poly` has at most one
/// variable; a constant, even zero, has no roots to list.
pub fn real_roots(poly: &Poly, low: &Rational, high: &Rational) -> Vec<RealRoot> {
    debug_assert!(poly.vars().len() <= 1);
    let mut roots = Vec::new();
    for (mut factor, multiplicity) in poly.factors().1 {
        let var = Poly::var(factor.vars()[0]);
        for root in rational_roots(&factor.listed()) {
            let (numerator, denominator) = root.clone().into_raw();
            factor = factor.without(&(&(&var * &Poly::constant(denominator)) - &Poly::constant(numerator)));
            if (low..=high).contains(&&root) {
                let (low, high, witness) = (root.clone(), root, Arc::default());
                roots.push(RealRoot { multiplicity, low, high, witness, sign_at_low: Sign::NoSign });
            }
        }
        let witness: Arc<[BigInt]> = factor.listed().into();
        roots.extend(isolate(&witness, low, high).into_iter().map(|(low, high)| {
            let sign_at_low = cleared_value(&witness, &low).sign();
            RealRoot { multiplicity, low, high, witness: witness.clone(), sign_at_low }
        }));
    }
    loop {
        roots.sort_by(|a, b| a.low.cmp(&b.low));
        let touching = (1..roots.len()).filter(|&i| roots[i - 1].high >= roots[i].low).collect_vec();
        if touching.is_empty() {
            return roots;
        }
        touching.into_iter().for_each(|i| roots[i - 1..=i].iter_mut().for_each(RealRoot::halve));
    }
}

/// An interval round each root of a square-free polynomial with no rational root.
fn isolate(coefficients: &[BigInt], low: &Rational, high: &Rational) -> Vec<(Rational, Rational)> {
    let mut found = Vec::new();
    let mut pending = Vec::from_iter(
        (low < high).then(|| (on_unit_interval(coefficients, low, high), low.clone(), high.clone())),
    );
    while let Some((poly, low, high)) = pending.pop() {
        let test = shifted_by_one(poly.iter().rev().cloned().collect());
        match test.iter().filter(|c| !c.is_zero()).map(BigInt::sign).dedup().count() {
            0 | 1 => {}
            2 => found.push((low, high)),
            _ => {
                let left = poly.iter().zip((0..poly.len()).rev()).map(|(c, shift)| c << shift).collect_vec();
                let middle = midpoint(&low, &high);
                pending.extend([(shifted_by_one(left.clone()), middle.clone(), high), (left, low, middle)]);
            }
        }
    }
    found
}

/// A multiple of f(low + (high − low) x).
fn on_unit_interval(coefficients: &[BigInt], low: &Rational, high: &Rational) -> Vec<BigInt> {
    let width = high.minus(low);
    let denominator = num_integer::lcm(low.denom().clone(), width.denom().clone());
    let [offset, slope] = [low, &width].map(|value| value.numer() * (&denominator / value.denom()));
    let (mut result, mut scale) = (Vec::new(), BigInt::one());
    for coefficient in coefficients.iter().rev() {
        let mut carry = coefficient * &scale;
        for value in &mut result {
            (*value, carry) = (&*value * &offset + carry, &*value * &slope);
        }
        result.push(carry);
        scale *= &denominator;
    }
    result
}

/// f(x + 1).
fn shifted_by_one(mut poly: Vec<BigInt>) -> Vec<BigInt> {
    for start in 1..poly.len() {
        for index in (start..poly.len()).rev() {
            let (lower, upper) = poly.split_at_mut(index);
            lower[index - 1] += &upper[0];
        }
    }
    poly
}
