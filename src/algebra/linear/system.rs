//! A linear system with its denominators cleared and its needless unknowns dropped.

use itertools::Itertools;
use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use super::Equations;
use crate::algebra::integer::{Int, gcd};
use crate::algebra::modular::Prime;
use crate::algebra::substitute::Ring;
use crate::algebra::{Field, Poly};

/// Integers, or polynomials over them.
pub(super) trait Entry: Ring {
    /// What `other` has that `self` lacks: their lcm over `self`.
    fn lacks(&self, other: &Self) -> Self;
    fn quotient(&self, factor: &Self) -> Self;
    fn terms(&self) -> usize;
    /// The binary logarithm of the sum of the sizes of the coefficients.
    fn log_norm(&self) -> f64;
}

impl Entry for Poly {
    fn lacks(&self, other: &Poly) -> Poly {
        other.without(&self.gcd(other))
    }

    fn quotient(&self, factor: &Poly) -> Poly {
        self.without(factor)
    }

    fn terms(&self) -> usize {
        self.term_count()
    }

    fn log_norm(&self) -> f64 {
        log_sum(self.coefficients.iter().map(|coefficient| coefficient.big().log_norm()))
    }
}

impl Entry for BigInt {
    fn lacks(&self, other: &BigInt) -> BigInt {
        other / gcd(self, other)
    }

    fn quotient(&self, factor: &BigInt) -> BigInt {
        self / factor
    }

    fn terms(&self) -> usize {
        usize::from(!self.is_zero())
    }

    fn log_norm(&self) -> f64 {
        let shift = self.bits().saturating_sub(60);
        ((self.abs() >> shift).iter_u64_digits().next().unwrap_or(0) as f64).log2() + shift as f64
    }
}

/// The binary logarithm of a sum, given those of its parts; at least 0.
fn log_sum(logs: impl Iterator<Item = f64>) -> f64 {
    let sum = logs.reduce(|a, b| a.max(b) + (1.0 + (-(a - b).abs()).exp2()).log2());
    sum.unwrap_or(0.0).max(0.0)
}

/// The rows of [A | b] without their zeros. The wanted unknown is the last, so that the columns from
/// `last()` on are the *outputs*: each gives one determinant with the columns before `last()`.
pub(super) struct System<T> {
    pub rows: Vec<Vec<(usize, T)>>,
    pub outputs: usize,
}

impl<T: Entry> System<T> {
    /// Also returns the factor by which the right sides, and so the solution, were multiplied.
    pub fn cleared<F: Field>(equations: &Equations<F>, parts: impl Fn(&F) -> (&T, &T)) -> (System<T>, T) {
        let kept = needed_unknowns(equations);
        let mut place = vec![0; equations.rows.len()];
        kept.iter().enumerate().for_each(|(new, &old)| place[old] = new);
        let one = T::integer(&Int::ONE);
        let lcm = |a: T, b: &T| if *b == one || a == *b { a } else { a.product(&a.lacks(b)) };
        let matrix_row = |i: usize| equations.rows[i].iter().map(|(j, value)| (place[*j], value));
        let side_row = |i: usize| (kept.len()..).zip(equations.sides.iter().map(move |side| &side[i]));

        // The sides share one factor while it stays small; a row's factor takes what is left.
        let factors =
            kept.iter().map(|&i| matrix_row(i).map(|e| parts(e.1).1).fold(one.clone(), lcm)).collect_vec();
        let left = kept
            .iter()
            .zip(&factors)
            .flat_map(|(&i, factor)| side_row(i).map(|e| factor.lacks(parts(e.1).1)));
        let left = left.collect_vec();
        let small = 4 * left.iter().map(T::terms).max().unwrap_or(1);
        let shared =
            left.iter().try_fold(one.clone(), |a, b| Some(lcm(a, b)).filter(|all| all.terms() <= small));
        let shared = shared.unwrap_or_else(|| one.clone());

        let rows = kept.iter().zip(factors).map(|(&i, factor)| {
            let for_sides = side_row(i).map(|e| parts(e.1).1).fold(factor.product(&shared), lcm);
            let for_matrix = for_sides.quotient(&shared);
            let entries = matrix_row(i).map(|e| (e, &for_matrix)).chain(side_row(i).map(|e| (e, &for_sides)));
            let cleared =
                entries.filter(|((_, value), _)| !value.vanishes()).map(|((column, value), factor)| {
                    let (numerator, denominator) = parts(value);
                    (column, numerator.product(&factor.quotient(denominator)))
                });
            cleared.sorted_by_key(|entry| entry.0).collect()
        });
        (System { rows: rows.collect(), outputs: 1 + equations.sides.len() }, shared)
    }

    pub fn last(&self) -> usize {
        self.rows.len() - 1
    }

    pub fn entries(&self) -> impl Iterator<Item = &(usize, T)> {
        self.rows.iter().flatten()
    }

    /// How many primes determine every coefficient of every determinant, and of every minor of A.
    ///
    /// A coefficient is at most the polynomial's largest value on the unit torus. Hadamard's inequality
    /// bounds that for a minor of A, and a determinant is expanded along its right side.
    pub fn primes_needed(&self) -> usize {
        let in_matrix = |entry: &&(usize, T)| entry.0 <= self.last();
        let row_bits =
            |row: &Vec<(usize, T)>| log_sum(row.iter().filter(in_matrix).map(|e| 2.0 * e.1.log_norm())) / 2.0;
        let side_bits = log_sum(self.entries().filter(|entry| !in_matrix(entry)).map(|e| e.1.log_norm()));
        // One bit is for the sign, and one for rounding.
        ((self.rows.iter().map(row_bits).sum::<f64>() + side_bits + 2.0) / Prime::BITS).ceil() as usize
    }
}

/// The unknowns on which the wanted one depends, in their order, and then the wanted one.
fn needed_unknowns<F: Field>(equations: &Equations<F>) -> Vec<usize> {
    let mut needed = vec![false; equations.rows.len()];
    let mut pending = vec![equations.wanted];
    while let Some(unknown) = pending.pop() {
        if !std::mem::replace(&mut needed[unknown], true) {
            pending.extend(
                equations.rows[unknown].iter().filter(|entry| !entry.1.vanishes()).map(|entry| entry.0),
            );
        }
    }
    (0..needed.len()).filter(|&i| needed[i] && i != equations.wanted).chain([equations.wanted]).collect()
}
