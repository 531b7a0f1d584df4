//! Sparse linear systems, solved for one unknown.

use std::collections::BTreeMap;

use super::{Field, Poly, RatFn, Rational};
use crate::error::{Error, Result};
use crate::limits::Limits;

/// A square system A x = b with several right sides, of which only one unknown is asked for.
/// No principal minor of A may vanish, as holds for a non-singular M-matrix.
#[derive(Clone, Debug)]
pub struct Equations<T> {
    /// The entries of each row, by column; no column twice.
    pub rows: Vec<Vec<(usize, T)>>,
    /// `sides[k][i]` is entry i of right side k.
    pub sides: Vec<Vec<T>>,
    pub wanted: usize,
}

/// The wanted unknown for each right side, over one denominator; not always in lowest terms.
#[derive(Clone, Debug)]
pub struct Solution {
    pub numerators: Vec<Poly>,
    pub denominator: Poly,
}

fn eliminate<F: Field>(equations: &Equations<F>) -> Result<Vec<F>> {
    let n = equations.rows.len();
    let singular = || Error::new("the equations have no unique solution");
    let mut rows: BTreeMap<usize, BTreeMap<usize, F>> = BTreeMap::new();
    for (i, row) in equations.rows.iter().enumerate() {
        let sides = equations.sides.iter().enumerate().map(|(k, side)| (n + k, side[i].clone()));
        rows.insert(i, row.iter().cloned().chain(sides).collect());
    }
    for k in (0..n).rev().filter(|&k| k != equations.wanted) {
        let mut row = rows.remove(&k).ok_or_else(singular)?;
        let pivot = row.remove(&k).ok_or_else(singular)?;
        for other in rows.values_mut() {
            let Some(entry) = other.remove(&k) else { continue };
            let factor = entry.over(&pivot).ok_or_else(singular)?;
            for (&j, value) in &row {
                let cell = other.entry(j).or_insert_with(|| F::whole(0));
                *cell = cell.minus(&factor.times(value));
            }
        }
    }
    let row = &rows[&equations.wanted];
    let pivot = row.get(&equations.wanted).ok_or_else(singular)?;
    row.range(n..).map(|(_, side)| side.over(pivot).ok_or_else(singular)).collect()
}

pub fn solve_rational(equations: &Equations<Rational>) -> Result<Vec<Rational>> {
    eliminate(equations)
}

pub fn solve_functions(equations: &Equations<RatFn>, _: &Limits) -> Result<Solution> {
    let values = eliminate(equations)?;
    let denominator = values.iter().fold(Poly::one(), |lcm, value| lcm.lcm(value.denominator()));
    let numerators = values.iter().map(|v| v.numerator() * &denominator.without(v.denominator())).collect();
    Ok(Solution { numerators, denominator })
}

/// The wanted unknown for each right side, up to one common non-zero factor.
pub fn solve_proportions(equations: &Equations<RatFn>, limits: &Limits) -> Result<Vec<Poly>> {
    Ok(solve_functions(equations, limits)?.numerators)
}

/// An upper estimate of the terms of the answer, found without solving.
pub fn estimate_terms(equations: &Equations<RatFn>) -> f64 {
    equations
        .rows
        .iter()
        .map(|row| row.iter().map(|entry| entry.1.term_count()).max().unwrap_or(1) as f64)
        .product()
}
