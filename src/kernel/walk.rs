//! The one linear problem behind every measure: the reward that a random walk collects before it leaks out.

use std::collections::BTreeMap;

use crate::algebra::{Equations, Field, RatFn, Rational, solve_functions, solve_proportions, solve_rational};
use crate::error::{Error, Result};
use crate::limits::Limits;

/// `(leak[i] + Σ next[i][j])·x[i] = Σ next[i][j]·x[j] + Σ feeds[i][j]·x[j] + side[i]`, of which `x[0]` is wanted.
#[derive(Clone, Debug)]
pub struct Walk<F> {
    /// Weights to other rows, each row at most once.
    pub next: Vec<Vec<(usize, F)>>,
    pub leak: Vec<F>,
    /// Rewards that are unknowns of a later block of rows, which never leads back.
    pub feeds: Vec<Vec<(usize, F)>>,
    pub sides: Vec<Vec<F>>,
}

impl<F> Default for Walk<F> {
    fn default() -> Walk<F> {
        Walk { next: Vec::new(), leak: Vec::new(), feeds: Vec::new(), sides: Vec::new() }
    }
}

/// Adds up the weights that share a key, and drops those that vanish.
pub fn merged<F: Field>(weights: impl IntoIterator<Item = (usize, F)>) -> Vec<(usize, F)> {
    let mut parts: BTreeMap<usize, Vec<F>> = BTreeMap::new();
    weights.into_iter().for_each(|(key, weight)| parts.entry(key).or_default().push(weight));
    parts.into_iter().map(|(key, parts)| (key, F::total(parts))).filter(|(_, sum)| !sum.vanishes()).collect()
}

impl<F: Field> Walk<F> {
    /// Adds a row. A step to the row itself changes nothing, and is left out.
    pub fn push(&mut self, next: impl IntoIterator<Item = (usize, F)>, leak: F) {
        let row = self.next.len();
        self.next.push(merged(next.into_iter().filter(|(to, _)| *to != row)));
        self.leak.push(leak);
        self.feeds.push(Vec::new());
    }

    pub fn equations(&self) -> Equations<F> {
        let row = |(index, next): (usize, &Vec<(usize, F)>)| {
            let diagonal =
                F::total(next.iter().map(|(_, weight)| weight.clone()).chain([self.leak[index].clone()]));
            let others = next.iter().chain(&self.feeds[index]).map(|(to, weight)| (*to, weight.negative()));
            [(index, diagonal)].into_iter().chain(others).collect()
        };
        Equations {
            rows: self.next.iter().enumerate().map(row).collect(),
            sides: self.sides.clone(),
            wanted: 0,
        }
    }
}

pub trait Solver<F: Field> {
    /// `x[0]` for each side.
    fn values(&self, walk: &Walk<F>) -> Result<Vec<F>>;

    /// `x[0]` for each side after the first, over that for the first.
    fn ratios(&self, walk: &Walk<F>) -> Result<Vec<F>> {
        let values = self.values(walk)?;
        values[1..].iter().map(|value| value.over(&values[0]).ok_or_else(timeless)).collect()
    }
}

fn timeless() -> Error {
    Error::new("the process takes no time to return to a state").hint("give each clock a positive time")
}

impl Solver<Rational> for Limits {
    fn values(&self, walk: &Walk<Rational>) -> Result<Vec<Rational>> {
        solve_rational(&walk.equations())
    }
}

impl Solver<RatFn> for Limits {
    fn values(&self, walk: &Walk<RatFn>) -> Result<Vec<RatFn>> {
        let solution = solve_functions(&walk.equations(), self)?;
        solution
            .numerators
            .into_iter()
            .map(|top| RatFn::new(top, solution.denominator.clone()).ok_or_else(timeless))
            .collect()
    }

    fn ratios(&self, walk: &Walk<RatFn>) -> Result<Vec<RatFn>> {
        let mut parts = solve_proportions(&walk.equations(), self)?;
        let whole = parts.remove(0);
        parts.into_iter().map(|part| RatFn::new(part, whole.clone()).ok_or_else(timeless)).collect()
    }
}
