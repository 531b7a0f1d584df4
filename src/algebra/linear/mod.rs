//! Sparse linear systems, solved for one unknown by Cramer's rule.
//!
//! The determinants come from one of two methods. [`minors`] expands them directly, which suits narrow
//! systems and many variables. [`grid`] evaluates them modulo primes and interpolates, which suits the
//! rest. The cost of the second is known beforehand, and is the budget of the first.

mod bounds;
mod elimination;
mod grid;
mod lanes;
mod lattice;
mod lift;
mod minors;
mod numeric;
mod program;
mod system;
#[cfg(test)]
mod tests;

use bounds::Bounds;
use grid::Grid;
pub use lanes::vectorised;
use system::System;

use super::{Poly, RatFn, Rational, integer};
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

/// Products of terms that direct expansion may spend, and words that an answer may fill, for each term
/// that the limit allows.
const PRODUCTS_PER_TERM: f64 = 20.0;
const WORDS_PER_TERM: f64 = 16.0;
/// Products of terms that take a millisecond or so.
const TRIFLE: f64 = 20_000.0;

pub fn solve_rational(equations: &Equations<Rational>) -> Result<Vec<Rational>> {
    let (system, scale) = System::cleared(equations, |value| (value.numer(), value.denom()));
    let determinants = numeric::determinants(&system)?;
    let denominator = &determinants[0] * scale;
    determinants[1..]
        .iter()
        .map(|value| integer::fraction(value, &denominator).ok_or_else(singular))
        .collect()
}

pub fn solve_functions(equations: &Equations<RatFn>, limits: &Limits) -> Result<Solution> {
    let (system, scale) = System::cleared(equations, |value| (value.numerator(), value.denominator()));
    let mut numerators = determinants(&system, limits)?;
    let denominator = &numerators.remove(0) * &scale;
    if denominator.is_zero() { Err(singular()) } else { Ok(Solution { numerators, denominator }) }
}

/// The wanted unknown for each right side, up to one common non-zero factor.
pub fn solve_proportions(equations: &Equations<RatFn>, limits: &Limits) -> Result<Vec<Poly>> {
    Ok(solve_functions(equations, limits)?.numerators)
}

/// A quick upper estimate of the terms of one numerator and the denominator together.
pub fn estimate_terms(equations: &Equations<RatFn>) -> f64 {
    let (system, scale) = System::cleared(equations, |value| (value.numerator(), value.denominator()));
    let (denominator, numerator) = match minors::determinants(&system, 10.0 * TRIFLE, usize::MAX) {
        Some(found) => {
            let largest = found[1..].iter().map(Poly::term_count).max().unwrap_or(0);
            (found[0].term_count() as f64, largest as f64)
        }
        None => [Bounds::of(&system).terms(); 2].into(),
    };
    numerator + denominator * scale.term_count() as f64
}

/// The determinant of A, and then of A with each right side in the wanted column, all up to one sign.
fn determinants(system: &System<Poly>, limits: &Limits) -> Result<Vec<Poly>> {
    let bounds = Bounds::of(system);
    let allowed = limits.terms as f64;
    let fits =
        bounds.points() <= allowed && bounds.points() * bounds.primes as f64 <= allowed * WORDS_PER_TERM;
    let grid = if fits && bounds.suit_a_grid() { Grid::new(system, &bounds) } else { None };
    let most = (allowed * PRODUCTS_PER_TERM).max(TRIFLE);
    let budget = grid.as_ref().map_or(most, |grid| (grid.cost() / 2.0).clamp(TRIFLE, most));
    match (minors::determinants(system, budget, limits.terms), grid) {
        (Some(found), _) => Ok(found),
        (None, Some(grid)) => grid.determinants().ok_or_else(singular),
        (None, None) => Err(too_large(&bounds, limits)),
    }
}

/// How many primes may meet a zero pivot before it is taken to be zero indeed. A pivot's coefficients
/// are too small for `needed` primes to divide them all; the margin is for other pivots and for points.
fn tolerated_failures(needed: usize) -> usize {
    2 * needed + 8
}

fn singular() -> Error {
    Error::new("the equations have no unique solution")
}

fn too_large(bounds: &Bounds, limits: &Limits) -> Error {
    let terms = bounds.terms().min(f64::MAX);
    let terms = if terms < 1e9 { format!("{terms:.0}") } else { format!("{terms:.0e}") };
    Error::limit(format!(
        "the closed form is too large for the limit of {} terms: it may have {terms} terms of {} digits",
        limits.terms,
        15 * bounds.primes
    ))
    .hint(
        "use `--in symbols`, or `eval` for numbers, or `--keep a,b` to keep only some parameters symbolic, \
         or raise `--max-terms`",
    )
}
