//! The eigenvalues of a small matrix of rates, where they are rational in the parameters.

use std::iter::repeat_n;

use itertools::Itertools;

use super::atoms::{Atom, Atoms};
use crate::algebra::{Field, RatFn, Var};

/// Sparse rows; entries in one place add up.
type Matrix = [Vec<(usize, RatFn)>];

/// Larger loops are treated as if they did not split.
const LARGEST_LOOP: usize = 32;

/// Minus the eigenvalues, each as often as it occurs, if the characteristic polynomial splits.
pub fn decay_rates(generator: &Matrix, atoms: &Atoms) -> Option<Vec<RatFn>> {
    if let [only] = generator {
        return Some(vec![RatFn::total(only.iter().map(|(_, entry)| entry.negative()))]);
    }
    if generator.len() > LARGEST_LOOP {
        return None;
    }
    let unknown = atoms.var(Atom::TransformVariable);
    // A polynomial that splits does so at every point, and a point is far cheaper to try.
    let point = |var: Var| RatFn::whole(i64::from(var.0).pow(2) * 37 + 101);
    let at_point =
        |row: &Vec<(usize, RatFn)>| row.iter().map(|(j, x)| Some((*j, x.evaluate(&point)?))).collect();
    if let Some(sample) = generator.iter().map(at_point).collect::<Option<Vec<Vec<_>>>>() {
        characteristic(&sample, unknown).numerator().rational_roots_in(unknown)?;
    }
    let roots = characteristic(generator, unknown).numerator().rational_roots_in(unknown)?;
    Some(roots.into_iter().flat_map(|(root, times)| repeat_n(root.negative(), times as usize)).collect())
}

/// `det(unknown - matrix)` by the Faddeev-LeVerrier recurrence.
fn characteristic(matrix: &Matrix, unknown: Var) -> RatFn {
    let size = matrix.len();
    let mut adjugate = vec![vec![RatFn::whole(0); size]; size];
    let mut coefficient = RatFn::whole(1);
    let mut polynomial = coefficient.clone();
    for step in 1..=size {
        (0..size).for_each(|i| adjugate[i][i] = adjugate[i][i].plus(&coefficient));
        let times_adjugate = |row: &Vec<(usize, RatFn)>| {
            (0..size)
                .map(|j| RatFn::total(row.iter().map(|(k, entry)| entry.times(&adjugate[*k][j]))))
                .collect_vec()
        };
        adjugate = matrix.iter().map(times_adjugate).collect();
        let trace = RatFn::total((0..size).map(|i| adjugate[i][i].clone()));
        coefficient = trace.over(&RatFn::whole(-(step as i64))).expect("steps count from 1");
        polynomial = polynomial.times(&RatFn::var(unknown)).plus(&coefficient);
    }
    polynomial
}
