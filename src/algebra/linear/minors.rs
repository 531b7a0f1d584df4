//! Determinants of a polynomial system by expansion in minors, a row at a time.
//!
//! Nothing is divided, and a large minor is only ever multiplied by a small entry. A column whose last
//! entry has been passed must be in use, so a narrow system has few minors at each row.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use super::system::System;
use crate::algebra::Poly;
use crate::platform::parallel::*;
use crate::progress::Progress;

/// The cost of planning one product and allocating for it, in products of terms.
const OVERHEAD: f64 = 10.0;
/// Threads are not worth waking for fewer products of terms.
const PARALLEL_WORK: f64 = 20_000.0;
/// The greedy order takes quadratic time.
const MOST_ROWS_FOR_GREEDY: usize = 400;

/// A minor of the rows so far times an entry of the next row.
struct Product<'a> {
    minor: usize,
    entry: &'a Poly,
    negative: bool,
}

/// For each row, the products that make up each minor; and the output that each last minor is.
struct Plan<'a> {
    layers: Vec<Vec<Vec<Product<'a>>>>,
    outputs: Vec<usize>,
}

/// `None` if it would take more than `budget` products of terms, or a minor passes `most_terms`.
pub(super) fn determinants(system: &System<Poly>, mut budget: f64, most_terms: usize) -> Option<Vec<Poly>> {
    let natural = (0..system.rows.len()).collect_vec();
    // The wanted unknown is numbered last, but may belong at either end.
    let rotated = natural.iter().copied().cycle().skip(system.last()).take(natural.len()).collect_vec();
    let orders = [natural, rotated].into_iter().chain(greedy_order(system));
    let orders = orders.flat_map(|order| [order.iter().copied().rev().collect(), order]).unique();
    let mut allowance = (budget / OVERHEAD / 8.0).min(2e5 + 20.0 * system.entries().count() as f64) as usize;
    let plans = orders.filter_map(|order| {
        let (plan, size) = Plan::new(system, &order, allowance)?;
        allowance = allowance.min(8 * size);
        Some((plan.likely_cost(), plan))
    });
    let plan = plans.min_by(|a, b| a.0.total_cmp(&b.0))?.1;

    let progress = Progress::new("expanding", plan.layers.len());
    let mut minors = vec![Poly::one()];
    for (done, layer) in plan.layers.iter().enumerate() {
        let cost =
            |product: &Product| (minors[product.minor].term_count() * product.entry.term_count()) as f64;
        let work = layer.iter().flatten().map(cost).sum::<f64>() * word_cost(&minors);
        // Minors seldom shrink, so give up as soon as the rows to come look too dear.
        if work * (1.0 + (plan.layers.len() - done - 1) as f64 / 3.0) > budget {
            return None;
        }
        budget -= work;
        let expand = |products: &Vec<Product>| {
            Poly::sum(products.iter().map(|Product { minor, entry, negative }| {
                if *negative { &minors[*minor] * &-*entry } else { &minors[*minor] * entry }
            }))
        };
        minors = if work < PARALLEL_WORK {
            layer.iter().map(expand).collect()
        } else {
            layer.par_iter().map(expand).collect()
        };
        if minors.iter().any(|minor| minor.term_count() > most_terms) {
            return None;
        }
        progress.advance(1);
    }
    let mut determinants = vec![Poly::zero(); system.outputs];
    plan.outputs.iter().zip(minors).for_each(|(&output, minor)| determinants[output] = minor);
    Some(determinants)
}

/// How much dearer a product of terms is for the length of the coefficients and monomials.
fn word_cost(minors: &[Poly]) -> f64 {
    let cost = |minor: &Poly| {
        let bits = minor.coefficients.get(minor.term_count() / 2).map_or(0, |middle| middle.bits());
        1.0 + (minor.layout.words / 3) as f64 + if bits < 64 { 0.0 } else { 2.0 + bits as f64 / 1000.0 }
    };
    minors.iter().map(cost).fold(1.0, f64::max)
}

/// Takes next the row that opens the fewest columns, less those that it closes.
fn greedy_order(system: &System<Poly>) -> Option<Vec<usize>> {
    let count = Some(system.rows.len()).filter(|&count| count <= MOST_ROWS_FOR_GREEDY)?;
    let columns = |row: usize| system.rows[row].iter().map(|entry| entry.0).filter(|&j| j < count);
    let (mut open, mut left) = (vec![false; count], vec![0; count]);
    (0..count).flat_map(columns).for_each(|j| left[j] += 1);
    let mut waiting: BTreeSet<usize> = (0..count).collect();
    let next = || {
        let growth =
            |&row: &usize| columns(row).map(|j| i32::from(!open[j]) - i32::from(left[j] == 1)).sum::<i32>();
        let row = waiting.iter().copied().min_by_key(growth)?;
        waiting.remove(&row);
        columns(row).for_each(|j| (open[j], left[j]) = (true, left[j] - 1));
        Some(row)
    };
    Some(std::iter::from_fn(next).collect())
}

impl<'a> Plan<'a> {
    /// Also returns the products tried; `None` if they pass `allowance`.
    fn new(system: &'a System<Poly>, order: &[usize], allowance: usize) -> Option<(Plan<'a>, usize)> {
        let last = system.last();
        // Columns are ranked by the row after which they close, so closed ones never affect a sign.
        let mut closing = vec![0; last];
        for (step, &row) in order.iter().enumerate() {
            system.rows[row].iter().filter(|entry| entry.0 < last).for_each(|entry| closing[entry.0] = step);
        }
        let mut rank = (0..last + system.outputs).collect_vec();
        (0..last).sorted_by_key(|&j| closing[j]).enumerate().for_each(|(place, j)| rank[j] = place);
        closing.sort_unstable();

        // A minor is known by the ranks of the columns it uses that are still open.
        let (mut keys, mut closed, mut size) = (vec![Vec::new()], 0, 0);
        let mut layers = Vec::new();
        for (step, &row) in order.iter().enumerate() {
            size += keys.len() * system.rows[row].len();
            if size > allowance {
                return None;
            }
            let closes = closing[closed..].iter().take_while(|&&at| at == step).count();
            let mut layer = BTreeMap::<Vec<usize>, Vec<Product>>::new();
            for ((minor, key), (column, entry)) in
                keys.iter().enumerate().cartesian_product(&system.rows[row])
            {
                let Err(place) = key.binary_search(&rank[*column]) else { continue };
                let second_output = *column >= last && key.last().is_some_and(|&used| used >= last);
                let mut used = key[..place].iter().chain([&rank[*column]]).chain(&key[place..]).copied();
                if !second_output && used.by_ref().take(closes).eq(closed..closed + closes) {
                    let negative = (key.len() - place) % 2 == 1;
                    layer.entry(used.collect()).or_default().push(Product { minor, entry, negative });
                }
            }
            closed += closes;
            keys = layer.keys().cloned().collect();
            layers.push(layer.into_values().collect_vec());
        }
        let mut plan = Plan { layers, outputs: keys.iter().map(|key| key[0] - last).collect() };
        plan.drop_dead_ends();
        Some((plan, size))
    }

    fn drop_dead_ends(&mut self) {
        for step in (1..self.layers.len()).rev() {
            let mut needed = vec![false; self.layers[step - 1].len()];
            self.layers[step].iter().flatten().for_each(|product| needed[product.minor] = true);
            self.layers[step - 1]
                .iter_mut()
                .zip(needed)
                .filter(|pair| !pair.1)
                .for_each(|pair| pair.0.clear());
        }
    }

    /// Guesses that minors grow with the number of rows and of the variables met so far.
    fn likely_cost(&self) -> f64 {
        let (mut met, mut size, mut cost) = (BTreeSet::new(), 1.0, 0.0);
        for (step, layer) in self.layers.iter().enumerate() {
            for product in layer.iter().flatten() {
                cost += size * product.entry.term_count() as f64;
                met.extend(product.entry.layout.degrees.iter().map(|degree| degree.0));
            }
            size =
                (1..=met.len().min(40)).map(|k| 1.0 + (step + 1) as f64 / k as f64).product::<f64>().sqrt();
        }
        cost
    }
}
