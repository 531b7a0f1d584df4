//! The renewal equations on one panel, by collocation.

use std::array::from_fn;
use std::sync::LazyLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::corners::corners;
use super::passage::{Course, Passage};
use super::pieces::{
    Attempt, Basis, NODES, NUDGE, ORDER, Panel, Pieces, legendre, legendre_rows, tail, unsettled,
};
use super::{Pair, Series};
use crate::algebra::{Rational, vectorised};
use crate::error::Result;
use crate::kernel::Process;
use crate::numeric::gauss_legendre;
use crate::numeric::matrix::{add_scaled, dot, solved};
use crate::platform::parallel::*;
use crate::progress::Progress;

/// Beyond this the work would take minutes.
const MOST_PANELS: usize = 30_000;
/// The relative rounding error of a value or a time, after the sums that it goes through.
const ROUNDING: f64 = 1e-14;

/// Nodes and weights.
static GAUSS: LazyLock<[Basis; 2]> = LazyLock::new(|| {
    let rule: Vec<_> = gauss_legendre(ORDER as u32).collect();
    [from_fn(|point| rule[point].0), from_fn(|point| rule[point].1)]
});

/// The unknown of reward `r` from the regenerative node in position `i` is function `i·rewards + r`.
pub struct Equations<'a> {
    course: &'a Course<'a>,
    /// The regenerative nodes, ascending.
    nodes: Vec<usize>,
    passages: Vec<Passage>,
    tolerance: f64,
    /// How many integrals have been taken.
    work: AtomicUsize,
}

/// The equation of one passage at one time, as its terms are gathered.
struct Balance<'a> {
    /// The panel to be found.
    start: f64,
    end: f64,
    /// The values just before it. The unknowns are the changes from these, so a settled X is found without rounding.
    base: &'a [f64],
    own: usize,
    /// The weight of each coefficient of each passage's unknown, then the known side for each reward.
    row: Vec<f64>,
    /// The chance of all the regenerations so far, as the same sums give it.
    mass: f64,
}

impl Balance<'_> {
    /// Adds regenerations in `target`, given their integrals against the polynomials of the panel that they fall in.
    fn add(&mut self, target: usize, panel: Option<&Panel>, moments: &Basis, rewards: usize) {
        let unknowns = self.row.len() - rewards;
        let (weights, known) = self.row.split_at_mut(unknowns);
        match panel {
            Some(panel) => {
                panel.add_changes(known, target * rewards, moments, &self.base[self.own * rewards..])
            }
            None => {
                add_scaled(&mut weights[target * ORDER..], -1.0, moments);
                let gaps = self.base[target * rewards..].iter().zip(&self.base[self.own * rewards..]);
                known
                    .iter_mut()
                    .zip(gaps)
                    .for_each(|(sum, (theirs, own))| *sum += moments[0] * (theirs - own));
            }
        }
        self.mass += moments[0];
    }
}

impl<'a> Equations<'a> {
    pub fn new(course: &'a Course<'a>, tolerance: f64) -> Result<Equations<'a>> {
        let nodes = course.process.regenerative();
        let mut passages: Vec<Passage> =
            nodes.par_iter().map(|&node| course.passage(node, tolerance / 10.0)).collect::<Result<_>>()?;
        for target in passages.iter_mut().flat_map(|passage| &mut passage.targets) {
            *target = nodes.partition_point(|node| node < target);
        }
        Ok(Equations { course, nodes, passages, tolerance, work: AtomicUsize::new(0) })
    }

    /// Also gives the number of integrals taken, which may be up to `most_work`.
    pub fn solve(
        &self,
        exact: &Process<Rational>,
        times: &[f64],
        most_work: usize,
    ) -> Result<(Series<f64>, usize)> {
        let Course { horizon, scale, .. } = *self.course;
        let corners = corners(exact, &self.passages, horizon, MOST_PANELS).ok_or_else(unsettled)?;
        let (mut pieces, progress) = (Pieces::new(scale), Progress::new("solving in time", 1000));
        let share = |time: f64| (1000.0 * (time / scale).ln_1p() / (horizon / scale).ln_1p()) as usize;
        while pieces.end() < horizon {
            let start = pieces.end();
            let corner =
                corners.get(corners.partition_point(|corner| *corner <= start * (1.0 + 100.0 * NUDGE)));
            // Rounding errors grow with the number of passages in one panel.
            let stop = corner.copied().unwrap_or(horizon).min(start + (1e5 * scale).max(horizon / 100.0));
            pieces.extend(stop, |known, start, end| self.attempt(known, start, end))?;
            progress.advance(share(pieces.end()) - share(start));
            if pieces.panels.len() > MOST_PANELS || self.work.load(Relaxed) > most_work {
                return Err(unsettled());
            }
        }
        let series = (0..self.course.rewards.len())
            .map(|reward| times.iter().map(|&t| self.read(&pieces, reward, t)).collect());
        Ok((series.collect(), self.work.load(Relaxed)))
    }

    /// At a jump, a chance or a count is the one just after it. A rate is the one just before, since after a
    /// fixed time it may be infinite.
    fn read(&self, pieces: &Pieces, index: usize, time: f64) -> Pair<f64> {
        let Course { process, rewards, .. } = self.course;
        let (panel, reward) = (pieces.at(time * (1.0 + NUDGE)), &rewards[index]);
        let from_start = |functions: Vec<f64>| {
            let of = |node: &usize| {
                functions[self.nodes.partition_point(|other| other < node) * rewards.len() + index]
            };
            process.start.iter().map(|(node, chance)| chance * of(node)).sum()
        };
        match reward.is_count() {
            _ if time == 0.0 => [self.course.at_start(reward), 0.0],
            true => {
                [from_start(pieces.at(time * (1.0 - NUDGE)).slopes(time)), from_start(panel.values(time))]
            }
            false => [from_start(panel.values(time)), from_start(panel.areas(time))],
        }
    }

    fn attempt(&self, known: &Pieces, start: f64, end: f64) -> Attempt {
        let (rewards, size) = (self.course.rewards, self.passages.len() * ORDER);
        let base = known
            .panels
            .last()
            .map_or(vec![0.0; self.passages.len() * rewards.len()], |last| last.values(start));
        let equation = |index: usize| {
            let row = vec![0.0; size + rewards.len()];
            self.equation(
                Balance { start, end, base: &base, own: index / ORDER, row, mass: 0.0 },
                known,
                index % ORDER,
            )
        };
        let solution = solved((0..size).into_par_iter().with_min_len(ORDER).map(equation).collect());
        let mut excess = 0.0;
        let function = |(index, base): (usize, &f64)| {
            let (own, reward) = (index / rewards.len(), index % rewards.len());
            let mut function: Basis = from_fn(|k| solution[own * ORDER + k][reward]);
            let (passages, change) = ((end - start) / self.course.scale, function[1].abs());
            let size = self.course.sizes[reward].max(base.abs() + function[0].abs()).min(1.0);
            let allowed = match rewards[reward].is_count() {
                // The rate is the slope of the count, so a short panel must be more accurate.
                true => self.tolerance / 10.0 * change.max(passages.clamp(1e-3, 1.0) * size),
                false => self.tolerance * size,
            };
            let rounding = ROUNDING * (base.abs() + change * (passages + end / (end - start)));
            let share = tail(&function) / (allowed + rounding);
            excess = if share.is_nan() { f64::MAX } else { share.max(excess) };
            function[0] += base;
            function
        };
        (base.iter().enumerate().map(function).collect(), excess)
    }

    /// With S the chance that the passage goes on: `S(t)·X_i(t) + Σ_j ∫ (X_i(t) − X_j(t − u)) dQ_ij(u) = Z_i(t)`.
    /// In this form no chance is lost, however inexact the sums are.
    fn equation(&self, mut balance: Balance, known: &Pieces, node: usize) -> Vec<f64> {
        let (rewards, passage) = (self.course.rewards, &self.passages[balance.own]);
        let (length, first_reward) = (balance.end - balance.start, passage.targets.len());
        let elapsed = length * NODES[node];
        let time = balance.start + elapsed;
        // Decides on which side of a jump each end of the panel lies.
        let side = time * NUDGE * if node == 0 { 1.0 } else { -1.0 };
        let integrals = vectorised(
            #[inline(always)]
            || convolve(&mut balance, passage, known, elapsed, rewards.len()),
        );
        self.work.fetch_add(integrals + self.passages.len().pow(2) / 50, Relaxed);
        let kernel = passage.pieces.at(time + side);
        let mut counts = kernel.areas(time.min(passage.pieces.end()));
        for (_, age, masses) in passage.atoms.iter().filter(|(_, age, _)| *age < time + side) {
            // Just after a corner X can be so steep that even a rounding of the time matters.
            let is_start = |start: f64| (time - age - start).abs() <= side;
            let panel = (elapsed - age + side < 0.0)
                .then(|| known.at(if is_start(0.0) { 0.0 } else { time - age + side }));
            let place = match panel {
                Some(panel) if is_start(panel.start) => 0.0,
                Some(panel) => panel.place(time - age),
                None => (elapsed - age) / length,
            };
            for (&target, mass) in passage.targets.iter().zip(masses) {
                balance.add(target, panel, &legendre(place).map(|value| value * mass), rewards.len());
            }
            add_scaled(&mut counts, 1.0, masses);
        }
        let chances =
            if time + side < passage.pieces.end() { kernel.values(time) } else { vec![0.0; counts.len()] };
        let Balance { mut row, own, mass, base, .. } = balance;
        let lasting = chances[first_reward + rewards.len()];
        add_scaled(&mut row[own * ORDER..], lasting + mass, &legendre(NODES[node]));
        for (index, (sum, reward)) in row[self.passages.len() * ORDER..].iter_mut().zip(rewards).enumerate() {
            let earned = if reward.is_count() { &counts } else { &chances };
            *sum += earned[first_reward + index] - lasting * base[own * rewards.len() + index];
        }
        row
    }
}

/// Adds the regenerations that have a density. Between two ends of panels, of X or of the passage, the integrand is
/// one polynomial, which Gauss's rule integrates exactly. Gives the number of such stretches.
#[inline(always)]
fn convolve(balance: &mut Balance, passage: &Passage, known: &Pieces, elapsed: f64, rewards: usize) -> usize {
    let (start, length) = (balance.start, balance.end - balance.start);
    let (mut kernels, mut age, mut stretches) = (passage.pieces.panels.iter().peekable(), 0.0, 0);
    let [nodes, weights] = &*GAUSS;
    let mut moments = vec![[0.0; ORDER]; passage.targets.len()];
    for panel in [None].into_iter().chain(known.panels.iter().rev().map(Some)) {
        let (oldest, length) =
            panel.map_or((elapsed, length), |panel| (start - panel.start + elapsed, panel.length()));
        moments.fill([0.0; ORDER]);
        while let Some(kernel) = kernels.peek().filter(|_| age < oldest) {
            let until = kernel.end.min(oldest);
            let ages = nodes.map(|node| age + (until - age) * node);
            let of_kernel = legendre_rows(ages.map(|at| kernel.place(at)));
            let of_solution = legendre_rows(ages.map(|at| (oldest - at) / length));
            for (target, moments) in moments.iter_mut().enumerate() {
                let mut masses = kernel.sampled(target, &of_kernel);
                masses.iter_mut().zip(weights).for_each(|(mass, weight)| *mass *= weight * (until - age));
                moments.iter_mut().zip(&of_solution).for_each(|(moment, row)| *moment += dot(&masses, row));
            }
            (age, stretches) = (until, stretches + 1);
            kernels.next_if(|kernel| kernel.end <= age);
        }
        passage
            .targets
            .iter()
            .zip(&moments)
            .for_each(|(&target, moments)| balance.add(target, panel, moments, rewards));
        if kernels.peek().is_none() {
            break;
        }
    }
    stretches
}
