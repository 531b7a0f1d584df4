//! A process without clocks, by powers of the matrix of one step.
//!
//! Continuous time is uniformised, so nothing is ever subtracted. Repeated squaring reaches any time however
//! stiff the rates are; a large model is stepped instead, if that is cheaper.

use itertools::Itertools;
use num_bigint::BigUint;

use super::{Estimate, Pair, Reward, Series};
use crate::algebra::{Field, Rational};
use crate::error::{Error, Result};
use crate::kernel::{Node, Process};
use crate::model::Time;
use crate::numeric::matrix::dot;
use crate::numeric::{NEGLIGIBLE, Uniformised};
use crate::platform::parallel::*;
use crate::progress::Progress;
use crate::solve::values::to_f64;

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
    chain: Uniformised,
    /// For each reward, what each node earns in unit time.
    rates: Vec<Vec<f64>>,
    /// Steps in unit time; None in discrete time.
    pace: Option<f64>,
    /// For each reward, the time up to which a value of 0 is no underflow.
    sure_until: Vec<f64>,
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
    let rates: Vec<Vec<f64>> = rewards.iter().map(rates).collect();
    let chain = Uniformised {
        steps: step_matrix(process, &exact_pace).iter().map(floats).collect(),
        earnings: rates
            .iter()
            .map(|rates| rates.iter().map(|rate| rate / pace.unwrap_or(1.0)).collect())
            .collect(),
    };
    // In continuous time whatever can happen has a chance at once. In steps it takes many to underflow.
    let chances = chain.steps.iter().flatten().map(|(_, chance)| *chance).filter(|chance| *chance > 0.0);
    let safe = if pace.is_some() { 0.0 } else { 400.0 / chances.fold(1.0, f64::min).ln().abs() };
    let reachable = process.reachable();
    let sure_until = rates
        .iter()
        .map(|rates| if reachable.iter().any(|&node| rates[node] > 0.0) { safe } else { f64::MAX });
    let markov = Markov { chain, sure_until: sure_until.collect(), rates, pace };
    let mut start = vec![0.0; markov.size() + rewards.len()];
    process.start.iter().for_each(|(node, chance)| start[*node] += to_f64(chance));

    let (size, count) = (markov.size() as f64, at.len() as f64);
    let steps = at.iter().map(to_f64).fold(0.0, f64::max) * pace.unwrap_or(1.0);
    let (levels, arcs) =
        (steps.max(2.0).log2().ceil() + 1.0, markov.chain.steps.iter().map(Vec::len).sum::<usize>() as f64);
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
        self.chain.size()
    }

    /// The state after so many steps; in continuous time, after a Poisson number with that mean.
    fn after(&self, state: State, steps: f64) -> State {
        match self.pace {
            Some(_) => self.chain.after_mean(state, steps),
            None => self.chain.after_steps(state, steps as u32),
        }
    }

    fn squared(
        &self,
        start: &State,
        at: &[Rational],
        levels: usize,
        pace: &Rational,
    ) -> Vec<Vec<Pair<Estimate>>> {
        let progress = Progress::new("squaring", levels);
        let mut powers =
            vec![(0..self.size()).map(|node| self.after(self.chain.start_in(node), 1.0)).collect_vec()];
        for level in 0..levels {
            let last = &powers[level];
            powers.push(last.par_iter().with_min_len(32).map(|row| self.chain.leap(row, last)).collect());
            progress.advance(1);
        }
        let at_time = |time: &Rational| {
            let steps = time.times(pace);
            let whole: BigUint = steps.to_integer().into_parts().1;
            let state = self.after(start.clone(), to_f64(&steps.fract()));
            let used = powers.iter().zip(0..).filter(|(_, bit)| whole.bit(*bit));
            let state = used.fold(state, |state, (power, _)| self.chain.leap(&state, power));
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
        let time = to_f64(time);
        let pair = |(rates, total, sure_until): (&Vec<f64>, &f64, &f64)| {
            let largest = rates.iter().copied().fold(1e-100, f64::max);
            [(dot(rates, state), largest), (*total, largest * time)].map(|(value, scale)| {
                let decay = if value > 0.0 { (scale / value).ln().max(1.0) } else { 0.0 };
                let lost =
                    if time <= *sure_until { 0.0 } else { (scale * 1e10 * NEGLIGIBLE).max(NEGLIGIBLE) };
                Estimate { value, error: value * decay * roundings * f64::EPSILON + lost }
            })
        };
        itertools::izip!(&self.rates, &state[self.size()..], &self.sure_until).map(pair).collect()
    }
}
