//! The stationary distribution by iteration, with a bound on its error that does not rest on how the iteration went.
//!
//! Let `y` be the result and `r` its residual, and let `P` be the chain without one node that is often visited.
//! The error of `y` is `r(I - P)⁻¹`. That inverse has no negative entry, so any `w` with `w(I - P) ≥ |r|` bounds
//! the error in every node. Such a `w` is found by a second, rougher iteration.

use super::aggregation::{Coarse, FLOOR, sweep};
use super::rates::Rates;
use super::{Masses, Refusal};
use crate::progress::Progress;

/// Steps between two extrapolations.
const ROUND: usize = 5;
/// Masses below this need not settle relative to their size.
const SLIGHT: f64 = 1e-270;
/// A relative change that is rounding alone.
const SETTLED: f64 = 2e-15;
/// A round of plain sweeps that leaves more of the change than this is slow.
const SLOW: f64 = 0.2;
/// Rounds that may pass without halving the change.
const PATIENCE: usize = 12;

struct Iteration<'a> {
    /// The chances of the jumps into each node.
    into: Rates,
    visits: Vec<f64>,
    coarse: Option<Coarse>,
    /// In edges visited.
    work_left: f64,
    more: Option<&'a dyn Fn() -> f64>,
}

/// `into` has the chances of the jumps into each node. `work` is counted in edges visited, and once it is spent, `more` is asked.
pub fn stationary(into: Rates, work: f64, more: &dyn Fn() -> f64) -> Result<Masses, Refusal> {
    let progress = Progress::new("iterating", 100);
    let mut iteration =
        Iteration { visits: first_guess(&into), into, coarse: None, work_left: work, more: Some(more) };
    let mut shown = 0;
    iteration.run(&mut |_, change| {
        let done = (70.0 * change.ln() / SETTLED.ln()).clamp(0.0, 70.0) as usize;
        progress.advance(done.saturating_sub(shown));
        shown = shown.max(done);
        change <= SETTLED
    });
    let (value, is_layered) = (iteration.visits.clone(), iteration.coarse.take().is_some());
    let error = iteration.bound(is_layered, &progress).ok_or(Refusal::Unsettled)?;
    Ok(Masses { value, error })
}

/// Rare nodes must start at about the right order of magnitude. Each node gets what the earlier ones send it, and
/// either keeps that for one visit, or until it goes back to one of them, which is exact in a reversible chain.
fn first_guess(into: &Rates) -> Vec<f64> {
    let nodes = into.nodes();
    let mut back = vec![0.0; nodes];
    for node in 0..nodes {
        into.row(node)
            .filter(|(from, _)| *from as usize > node)
            .for_each(|(from, chance)| back[from as usize] += chance);
    }
    let guess = |returns: bool| {
        let mut visits = vec![0.0; nodes];
        visits[0] = 1.0;
        for node in 1..nodes {
            let leaving = if returns && back[node] > 0.0 { back[node] } else { 1.0 };
            visits[node] = (into.gather(node, &visits) / leaving).clamp(FLOOR, 1.0 / FLOOR);
        }
        let misfit = |node: usize| {
            let (inflow, own) = (into.gather(node, &visits), visits[node]);
            (inflow - own).abs() / (inflow + own + SLIGHT)
        };
        ((0..nodes).map(misfit).sum::<f64>(), visits)
    };
    let (once, returning) = (guess(false), guess(true));
    // A guess that has met the ceiling fits only because it is flat.
    if returning.0 < once.0 && !returning.1.contains(&(1.0 / FLOOR)) { returning.1 } else { once.1 }
}

impl Iteration<'_> {
    /// The largest relative change.
    fn step(&mut self) -> f64 {
        let before = self.visits.clone();
        match &mut self.coarse {
            Some(coarse) => coarse.cycle(&self.into, &mut self.visits),
            None => sweep(&self.into, &mut self.visits),
        }
        self.work_left -= (self.into.edges() + 4 * self.into.nodes()) as f64
            * if self.coarse.is_some() { 8.0 } else { 2.0 };
        let largest = self.visits.iter().copied().fold(0.0, f64::max);
        self.visits.iter_mut().for_each(|visits| *visits = (*visits / largest).max(FLOOR));
        self.visits
            .iter()
            .zip(before)
            .map(|(now, before)| (now - before).abs() / (now.min(before) + SLIGHT))
            .fold(0.0, f64::max)
    }

    /// Iterates until `is_done`, which sees the last change, or until there is no hope of it.
    fn run(&mut self, is_done: &mut dyn FnMut(&Self, f64) -> bool) -> bool {
        let (mut best, mut last, mut idle) = (f64::MAX, f64::MAX, 0);
        for round in 0.. {
            let (mut history, mut change) = (vec![self.visits.clone()], 0.0);
            for _ in 0..ROUND {
                change = self.step();
                if is_done(self, change) {
                    return true;
                }
                history.push(self.visits.clone());
            }
            (best, idle) = if change < best / 2.0 { (change, 0) } else { (best, idle + 1) };
            if self.work_left < 0.0 {
                self.work_left += self.more.take().map_or(0.0, |more| more());
            }
            let is_rounding = change < 50.0 * SETTLED;
            if self.work_left < 0.0
                || idle
                    > if is_rounding {
                        0
                    } else if best < 1e-3 {
                        PATIENCE
                    } else {
                        10 * PATIENCE
                    }
            {
                break;
            }
            // The groups follow the flows, so they are formed anew while those still move.
            let is_slow = round >= 2 && change > SLOW * last && !is_rounding;
            if is_slow && (self.coarse.is_none() || (round % 4 == 0 && change > 1e-3) || idle == PATIENCE / 2)
            {
                self.coarse = None;
                self.coarse = Coarse::new(&self.into, &self.visits);
                self.work_left -= 20.0 * self.into.edges() as f64;
            } else if change < 0.5 && !is_rounding {
                extrapolate(&history, &mut self.visits);
            }
            last = change;
        }
        false
    }

    /// What the sum for a node may have lost to rounding, the rounding of the chances included.
    fn rounding(&self, node: usize) -> f64 {
        (4.0 + (self.into.targets(node).len() as f64).sqrt()) * f64::EPSILON
    }

    /// A bound on the error of each entry of `visits`, given that of the largest.
    fn bound(mut self, is_layered: bool, progress: &Progress) -> Option<Vec<f64>> {
        let nodes = self.into.nodes();
        let anchor = (0..nodes).max_by(|&a, &b| self.visits[a].total_cmp(&self.visits[b]))?;
        let residual = |node: usize| (self.into.gather(node, &self.visits) - self.visits[node]).abs();
        let mut source: Vec<_> = (0..nodes).map(residual).collect();
        source[anchor] = 0.0;
        let worst = source
            .iter()
            .zip(&self.visits)
            .map(|(residual, visits)| residual / (visits + SLIGHT))
            .fold(0.0, f64::max);
        if worst > 1e-7 || !self.visits.iter().all(|visits| visits.is_finite()) {
            return None;
        }
        // An even source is the easiest to stay below.
        for node in (0..nodes).filter(|node| *node != anchor) {
            source[node] = (worst + self.rounding(node)) * (self.visits[node] + SLIGHT);
        }
        let total: f64 = source.iter().sum();
        self.into = with_source(&self.into, anchor, source.iter().map(|part| part / total));
        self.coarse = is_layered.then(|| Coarse::new(&self.into, &self.visits)).flatten();
        self.work_left = self.work_left.max(200.0 * self.into.edges() as f64);
        // The share of the source that `w(I - P)` is sure to cover.
        let covered = |this: &Self| {
            let unit = total / this.visits[anchor];
            let excess = |node: usize| {
                this.into.gather(node, &this.visits) - this.visits[node] * (1.0 - this.rounding(node))
            };
            1.0 - (0..nodes)
                .filter(|node| *node != anchor)
                .map(|node| excess(node) * unit / source[node])
                .fold(0.0, f64::max)
        };
        let mut share = 0.0;
        let is_bounded = self.run(&mut |this, change| {
            progress.advance(1);
            share = if change < 0.5 { covered(this) } else { 0.0 };
            share >= 0.5
        });
        let unit = total / self.visits[anchor] / share;
        self.visits[anchor] = 0.0;
        let error = self.visits.iter().map(|visits| visits * unit).collect::<Vec<_>>();
        (is_bounded && error.iter().all(|error| error.is_finite())).then_some(error)
    }
}

/// The chain in which `anchor` jumps to each node with its share of `source`.
fn with_source(into: &Rates, anchor: usize, source: impl Iterator<Item = f64>) -> Rates {
    let mut changed = Rates::with_capacity(into.edges() + into.nodes());
    for (node, share) in source.enumerate() {
        into.row(node)
            .filter(|(from, _)| *from as usize != anchor)
            .for_each(|(from, chance)| changed.push(from, chance));
        changed.push(anchor as u32, share);
        changed.end_row();
    }
    changed
}

/// The mean of the last steps, with weights of either sign, whose own step is least in relative terms.
fn extrapolate(history: &[Vec<f64>], visits: &mut [f64]) {
    // Least squares for the last step as a combination of its differences from the earlier ones.
    let mut normal = [[0.0; ROUND]; ROUND];
    for (node, now) in visits.iter().enumerate().filter(|(_, now)| **now > SLIGHT) {
        let steps: [f64; ROUND] =
            std::array::from_fn(|step| (history[step + 1][node] - history[step][node]) / now);
        let columns: [f64; ROUND] =
            std::array::from_fn(|step| steps[ROUND - 1] - if step + 1 < ROUND { steps[step] } else { 0.0 });
        for (row, left) in normal.iter_mut().zip(columns) {
            row.iter_mut().zip(columns).for_each(|(sum, right)| *sum += left * right);
        }
    }
    (0..ROUND - 1).for_each(|step| normal[step][step] *= 1.0 + 1e-13);
    for step in 0..ROUND - 1 {
        let pivot = normal[step].map(|entry| entry / normal[step][step]);
        normal = normal.map(|row| std::array::from_fn(|column| row[column] - row[step] * pivot[column]));
        normal[step] = pivot;
    }
    let weights = normal.map(|row| row[ROUND - 1]);
    if weights[..ROUND - 1].iter().all(|weight| weight.is_finite()) {
        for (node, now) in visits.iter_mut().enumerate() {
            let shift: f64 =
                (0..ROUND - 1).map(|step| weights[step] * (history[step + 1][node] - *now)).sum();
            *now = (*now + shift).clamp(*now / 4.0, *now * 4.0);
        }
    }
}
