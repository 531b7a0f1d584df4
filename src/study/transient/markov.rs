//! A process without clocks, by powers of the matrix of one step.
//!
//! Continuous time is uniformised, so nothing is ever subtracted. Repeated squaring reaches any time however
//! stiff the rates are; a large model is stepped instead, if that is cheaper.

use itertools::Itertools;
use num_bigint::BigUint;

use super::matrix::{add_scaled, dot, times};
use super::{Estimate, Pair, Reward, Series};
use crate::algebra::{Field, Rational};
use crate::error::{Error, Result};
use crate::kernel::{Node, Process};
use crate::model::Time;
use crate::platform::parallel::*;
use crate::progress::Progress;
use crate::solve::values::to_f64;

/// The Poisson series stops at this chance.
const TRUNCATION: f64 = 1e-40;
/// Smaller chances are dropped: their products would be subnormal, and slow.
const NEGLIGIBLE: f64 = 1e-280;
/// Expected jumps that one series covers when stepping.
const STRIDE: f64 = 256.0;
/// In products: work that is done at once, and work that would take many minutes.
const TRIFLE: f64 = 1e8;
const MOST_WORK: f64 = 2e11;
/// Rounding errors add up with each step, and would pass 1e-9.
const MOST_STEPS: f64 = 4e6;
/// Numbers in all the squares together.
const MOST_ENTRIES: f64 = 2e8;

/// The chances of one step, in which each rate is divided by `pace`.
pub fn step_matrix(process: &Process<Rational>, pace: &Rational) -> Vec<Vec<(usize, Rational)>> {
    let unit = pace.recip();
    let row = |(index, node): (usize, &Node<Rational>)| {
        let moves = node.edges.iter().map(|edge| (edge.to, edge.weight.times(&unit)));
        moves.chain([(index, Rational::whole(1).minus(&node.exit_rate().times(&unit)))]).collect()
    };
    process.nodes.iter().enumerate().map(row).collect()
}

/// The chance of each node, followed by what has been earned of each reward.
type State = Vec<f64>;

struct Markov {
    steps: Vec<Vec<(usize, f64)>>,
    /// For each reward, what each node earns in unit time.
    rates: Vec<Vec<f64>>,
    /// Steps in unit time; None in discrete time.
    pace: Option<f64>,
}

pub fn solve(
    process: &Process<Rational>,
    time: Time,
    rewards: &[Reward],
    at: &[Rational],
) -> Result<Series<Estimate>> {
    let fastest = process.nodes.iter().map(|node| to_f64(&node.exit_rate())).fold(1e-100, f64::max);
    // A power of two divides times exactly.
    let pace = (time == Time::Continuous).then(|| (fastest.log2() + 1e-9).ceil().exp2());
    let exact_pace = pace.and_then(Rational::from_float).unwrap_or(Rational::whole(1));
    let floats =
        |row: &Vec<(usize, Rational)>| row.iter().map(|(to, chance)| (*to, to_f64(chance))).collect();
    let rates = |reward: &Reward| process.nodes.iter().map(|node| to_f64(&reward.rate_in(node))).collect();
    let markov = Markov {
        steps: step_matrix(process, &exact_pace).iter().map(floats).collect(),
        rates: rewards.iter().map(rates).collect(),
        pace,
    };
    let mut start = vec![0.0; markov.size() + rewards.len()];
    process.start.iter().for_each(|(node, chance)| start[*node] += to_f64(chance));

    let (size, count) = (markov.size() as f64, at.len() as f64);
    let steps = at.iter().map(to_f64).fold(0.0, f64::max) * pace.unwrap_or(1.0);
    let (levels, arcs) =
        (steps.max(2.0).log2().ceil() + 1.0, markov.steps.iter().map(Vec::len).sum::<usize>() as f64);
    let by_squaring =
        (levels * size * size <= MOST_ENTRIES).then(|| levels * size * size * (size + count) / 4.0);
    let by_stepping =
        (steps <= MOST_STEPS).then(|| arcs * 4.0 * (steps + pace.map_or(0.0, |_| 30.0 * count)));
    let [by_squaring, by_stepping] = [by_squaring, by_stepping].map(|work| work.unwrap_or(f64::MAX));
    if by_squaring.min(by_stepping) > MOST_WORK {
        return Err(Error::new(format!(
            "{size} states over {steps:.0e} steps of the fastest rate are too much work"
        ))
        .hint("ask for earlier times; `eval` gives the long run"));
    }
    let rows = match by_squaring <= by_stepping.max(TRIFLE) {
        true => markov.squared(&start, at, levels as usize, &exact_pace),
        false => markov.stepped(start, at),
    };
    Ok((0..rewards.len()).map(|reward| rows.iter().map(|row| row[reward]).collect()).collect())
}

impl Markov {
    fn size(&self) -> usize {
        self.steps.len()
    }

    /// Chances must sum to 1; restoring that stops rounding errors from doubling at each squaring.
    fn normalised(&self, mut state: State) -> State {
        let chances = &mut state[..self.size()];
        let total: f64 = chances.iter().sum();
        chances
            .iter_mut()
            .for_each(|chance| *chance = if *chance < NEGLIGIBLE { 0.0 } else { *chance / total });
        state
    }

    fn step(&self, state: &[f64]) -> State {
        let mut next = vec![0.0; self.size()];
        for (row, chance) in self.steps.iter().zip(state).filter(|(_, chance)| **chance > NEGLIGIBLE) {
            row.iter().for_each(|(to, step)| next[*to] += chance * step);
        }
        let earned = self.rates.iter().zip(&state[self.size()..]);
        next.extend(earned.map(|(rates, total)| total + dot(rates, state) / self.pace.unwrap_or(1.0)));
        next
    }

    /// The state after so many steps; in continuous time, after a Poisson number with that mean.
    fn after(&self, state: State, steps: f64) -> State {
        if self.pace.is_none() {
            return self.normalised((0..steps as u32).fold(state, |state, _| self.step(&state)));
        }
        let (mut sum, mut state, mut weight) = (vec![0.0; state.len()], state, (-steps).exp());
        for count in (1..).map(f64::from) {
            add_scaled(&mut sum, weight, &state);
            weight *= steps / count;
            if count > steps && weight < TRUNCATION * steps.min(1.0) || weight == 0.0 {
                break;
            }
            state = self.step(&state);
        }
        self.normalised(sum)
    }

    /// The state after the steps that `power` stands for: its rows are the states reached from each node.
    fn leap(&self, state: &[f64], power: &[State]) -> State {
        let mut next = times(state, power);
        add_scaled(&mut next[self.size()..], 1.0, &state[self.size()..]);
        self.normalised(next)
    }

    fn squared(
        &self,
        start: &State,
        at: &[Rational],
        levels: usize,
        pace: &Rational,
    ) -> Vec<Vec<Pair<Estimate>>> {
        let progress = Progress::new("squaring", levels);
        let from = |node: usize| (0..start.len()).map(|other| f64::from(other == node)).collect();
        let mut powers = vec![(0..self.size()).map(|node| self.after(from(node), 1.0)).collect_vec()];
        for level in 0..levels {
            let last = &powers[level];
            powers.push(last.par_iter().with_min_len(32).map(|row| self.leap(row, last)).collect());
            progress.advance(1);
        }
        let at_time = |time: &Rational| {
            let steps = time.times(pace);
            let whole: BigUint = steps.to_integer().into_parts().1;
            let state = self.after(start.clone(), to_f64(&steps.fract()));
            let used = powers.iter().zip(0..).filter(|(_, bit)| whole.bit(*bit));
            let state = used.fold(state, |state, (power, _)| self.leap(&state, power));
            self.read(&state, time, (whole.bits() + 4) as f64 * (self.size() as f64).sqrt() * 2.0)
        };
        at.par_iter().with_min_len(64).map(at_time).collect()
    }

    fn stepped(&self, mut state: State, at: &[Rational]) -> Vec<Vec<Pair<Estimate>>> {
        let goals = at.iter().map(|time| to_f64(time) * self.pace.unwrap_or(1.0)).collect_vec();
        let progress = Progress::new("stepping", goals.iter().copied().fold(0.0, f64::max) as usize);
        let (mut rows, mut done, mut roundings) = (vec![Vec::new(); at.len()], 0.0, 0.0);
        for index in (0..at.len()).sorted_by(|&a, &b| goals[a].total_cmp(&goals[b])) {
            while done < goals[index] {
                let next = goals[index].min(done + STRIDE);
                state = self.after(state, next - done);
                progress.advance((next - done) as usize);
                (roundings, done) = (roundings + (next - done) / 2.0 + 1.0, next);
            }
            rows[index] = self.read(&state, &at[index], roundings + 8.0);
        }
        rows
    }

    /// A chance that has decayed to `e^-x` has `x` times the relative error of its rate.
    fn read(&self, state: &[f64], time: &Rational, roundings: f64) -> Vec<Pair<Estimate>> {
        let pair = |(rates, total): (&Vec<f64>, &f64)| {
            let largest = rates.iter().copied().fold(1e-100, f64::max);
            [(dot(rates, state), largest), (*total, largest * to_f64(time))].map(|(value, scale)| {
                let decay = if value > 0.0 { (scale / value).ln().max(1.0) } else { 0.0 };
                Estimate { value, error: value * decay * roundings * f64::EPSILON + scale * TRUNCATION }
            })
        };
        self.rates.iter().zip(&state[self.size()..]).map(pair).collect()
    }
}
