//! The little dense linear algebra that values in time need. A matrix is a list of rows.

use crate::algebra::vectorised;

#[inline(always)]
pub fn add_scaled(sum: &mut [f64], factor: f64, row: &[f64]) {
    sum.iter_mut().zip(row).for_each(|(sum, entry)| *sum += factor * entry);
}

pub fn dot(left: &[f64], right: &[f64]) -> f64 {
    left.iter().zip(right).map(|(a, b)| a * b).sum()
}

/// A row times a matrix.
pub fn times(row: &[f64], matrix: &[Vec<f64>]) -> Vec<f64> {
    let mut product = vec![0.0; matrix[0].len()];
    vectorised(
        #[inline(always)]
        || {
            for (factor, other) in row.iter().zip(matrix).filter(|(factor, _)| **factor != 0.0) {
                add_scaled(&mut product, *factor, other);
            }
        },
    );
    product
}

/// Solves `A X = B`, given the rows of `[A | B]`, by elimination with row exchanges.
pub fn solved(mut rows: Vec<Vec<f64>>) -> Vec<Vec<f64>> {
    let size = rows.len();
    vectorised(
        #[inline(always)]
        || {
            for k in 0..size {
                let best = (k..size).max_by(|&a, &b| rows[a][k].abs().total_cmp(&rows[b][k].abs()));
                rows.swap(k, best.unwrap_or(k));
                let (done, rest) = rows.split_at_mut(k + 1);
                for row in rest.iter_mut().filter(|row| row[k] != 0.0) {
                    let factor = -row[k] / done[k][k];
                    add_scaled(&mut row[k..], factor, &done[k][k..]);
                }
            }
        },
    );
    let mut solution = vec![Vec::new(); size];
    for (k, row) in rows.iter().enumerate().rev() {
        let mut rest = row[size..].to_vec();
        (k + 1..size).for_each(|j| add_scaled(&mut rest, -row[j], &solution[j]));
        solution[k] = rest.iter().map(|value| value / row[k]).collect();
    }
    solution
}
