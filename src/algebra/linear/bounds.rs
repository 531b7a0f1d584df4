//! Proved bounds on the monomials and coefficients of a system's determinants.

use std::collections::BTreeSet;
use std::ops::Range;

use itertools::Itertools;

use super::system::System;
use crate::algebra::poly::Powers;
use crate::algebra::{Poly, Var};

/// Interpolation takes time in proportion to the degree for every term, and trying every subset of the
/// variables for homogeneity doubles with each.
const LARGEST_GRID_DEGREE: u64 = 50_000;
const MOST_VARIABLES_FOR_SUBSETS: usize = 8;

/// A variable whose exponent lies from `low` to `low + span`.
#[derive(Clone, Copy)]
pub(super) struct Axis {
    pub var: Var,
    pub low: u64,
    pub span: u64,
    /// Whether it is one of the variables in which the determinants are homogeneous.
    pub balanced: bool,
}

pub(super) struct Bounds {
    /// Ascending, without the implied variable.
    pub axes: Vec<Axis>,
    /// The most that the exponents exceed their lows in total: of the other axes, and of the balanced ones.
    pub totals: [u64; 2],
    /// A variable whose exponent follows from the balanced ones, with each output's degree in them all.
    pub implied: Option<(Var, Vec<i128>)>,
    pub primes: usize,
    /// The ways to pick a monomial from each row.
    choices: f64,
}

/// The monomials of each entry, with its row and column.
struct Shape {
    entries: Vec<(usize, usize, Vec<Powers>)>,
    last: usize,
}

impl Shape {
    /// The least and greatest degree in `vars` that a determinant with one of `outputs` can have.
    fn degrees(&self, vars: &[Var], outputs: Range<usize>) -> (i128, i128) {
        let used = self.entries.iter().filter(|e| e.1 < self.last || outputs.contains(&(e.1 - self.last)));
        let (lows, highs): (Vec<_>, Vec<_>) = used
            .map(|(row, column, monomials)| {
                let (low, high) =
                    monomials.iter().map(|m| degree(m, vars)).minmax().into_option().unwrap_or_default();
                let place = [*row, self.last.min(*column)];
                ((place, -low), (place, high))
            })
            .unzip();
        (-self.heaviest(&lows), self.heaviest(&highs))
    }

    /// Bounds the weight of one entry from each row and column, by numbers for the rows and columns
    /// whose sums cover every entry. The output column is left out of the first round of a row.
    fn heaviest(&self, weights: &[([usize; 2], i128)]) -> i128 {
        let cover = |first: usize, skip_output: bool| {
            let mut covers = [vec![None; self.last + 1], vec![None; self.last + 1]];
            for &(place, weight) in weights.iter().filter(|(place, _)| !skip_output || place[1] < self.last) {
                covers[0][place[first]] = covers[0][place[first]].max(Some(weight));
            }
            for &(place, weight) in weights {
                let rest = weight - covers[0][place[first]].unwrap_or(0);
                covers[1][place[1 - first]] = covers[1][place[1 - first]].max(Some(rest));
            }
            covers.iter().flatten().flatten().sum::<i128>()
        };
        cover(0, false).min(cover(0, true)).min(cover(1, false))
    }

    /// Each output's degree in `vars`, if every determinant is homogeneous in them.
    fn homogeneous(&self, vars: &[Var], outputs: usize) -> Option<Vec<i128>> {
        self.entries.iter().all(|entry| entry.2.iter().map(|m| degree(m, vars)).all_equal()).then_some(())?;
        let only = |(low, high)| (low >= high).then_some(high);
        (0..outputs).map(|output| only(self.degrees(vars, output..output + 1))).collect()
    }
}

fn degree(monomial: &Powers, vars: &[Var]) -> i128 {
    monomial
        .iter()
        .filter(|power| vars.binary_search(&power.0).is_ok())
        .map(|power| i128::from(power.1))
        .sum()
}

impl Bounds {
    pub fn of(system: &System<Poly>) -> Bounds {
        let entries = system
            .rows
            .iter()
            .enumerate()
            .flat_map(|(i, row)| row.iter().map(move |(j, entry)| (i, *j, entry.powers().collect_vec())));
        let shape = Shape { entries: entries.collect(), last: system.last() };
        let vars = system.entries().flat_map(|entry| entry.1.vars()).sorted().dedup().collect_vec();
        let clamp = |degree: i128| degree.clamp(0, i64::MAX.into()) as u64;
        let degrees = |vars: &[Var]| shape.degrees(vars, 0..system.outputs);

        let smallest = if vars.len() <= MOST_VARIABLES_FOR_SUBSETS { 1 } else { vars.len() };
        let mut subsets =
            (smallest..=vars.len()).rev().flat_map(|size| vars.iter().copied().combinations(size));
        let (balanced, output_degrees) = subsets
            .find_map(|set| shape.homogeneous(&set, system.outputs).map(|d| (set, d)))
            .unwrap_or_default();
        let axis = |&var: &Var| {
            let (low, high) = degrees(&[var]);
            Axis { var, low: clamp(low), span: clamp(high - low.max(0)), balanced: balanced.contains(&var) }
        };
        let mut axes = vars.iter().map(axis).collect_vec();
        let widest = axes.iter().positions(|axis| axis.balanced).max_by_key(|&index| axes[index].span);
        let implied = widest.map(|index| (axes.remove(index).var, output_degrees));
        let totals = [false, true].map(|balanced| {
            let group = axes.iter().filter(|axis| axis.balanced == balanced);
            let lows: i128 = group.clone().map(|axis| i128::from(axis.low)).sum();
            clamp(degrees(&group.map(|axis| axis.var).collect_vec()).1 - lows)
        });
        let choices = (shape.entries.chunk_by(|a, b| a.0 == b.0))
            .map(|row| row.iter().flat_map(|entry| &entry.2).collect::<BTreeSet<_>>().len() as f64)
            .product();
        Bounds { axes, totals, implied, primes: system.primes_needed(), choices }
    }

    /// The most terms that one determinant can have.
    pub fn terms(&self) -> f64 {
        self.points().min(self.choices)
    }

    pub fn suit_a_grid(&self) -> bool {
        self.axes.iter().all(|axis| axis.span <= LARGEST_GRID_DEGREE) && self.points() < u32::MAX.into()
    }

    /// The number of monomials within the bounds; only an upper estimate for huge degrees.
    pub fn points(&self) -> f64 {
        let count = |balanced: bool| {
            let spans = self.axes.iter().filter(|axis| axis.balanced == balanced).map(|axis| axis.span);
            let total = self.totals[usize::from(balanced)] as usize;
            if total as u64 > 20 * LARGEST_GRID_DEGREE {
                return spans.map(|span| span as f64 + 1.0).product();
            }
            // `within[t]` counts the monomials of total degree at most t.
            let within = spans.fold(vec![1.0; total + 1], |within, span| {
                let dropped = |t: usize| t.checked_sub(span as usize + 1).map_or(0.0, |old| within[old]);
                let windows = (0..=total).scan(0.0, |sum, t| {
                    *sum += within[t] - dropped(t);
                    Some(f64::min(*sum, f64::MAX))
                });
                windows.collect()
            });
            within[total]
        };
        count(false) * count(true)
    }
}
