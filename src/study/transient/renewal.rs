//! A process with clocks: the renewal equations `X_i(t) = Z_i(t) + Σ_j ∫ X_j(t − u) dQ_ij(u)`, solved in time.
//!
//! X is a chance, or an expected count. It is found panel after panel by collocation. Panels end wherever fixed
//! times can make a jump or a kink, and grow without bound once X has settled.

use std::collections::HashMap;

use itertools::{Itertools, izip};

use super::blunted::{blunted, is_steep};
use super::equations::Equations;
use super::passage::Course;
use super::pieces::unsettled;
use super::{Estimate, Pair, Reward, Series};
use crate::algebra::Rational;
use crate::error::{Error, Result};
use crate::kernel::{Process, needs_law};
use crate::laws::Distribution;
use crate::model::Model;
use crate::solve::values::to_f64;

/// The equations are solved to each of these in turn, until two solutions agree.
const TOLERANCES: [f64; 3] = [1e-7, 1e-9, 1e-11];
const AGREEMENT: f64 = 2e-7;
const PROMISED: f64 = 1e-6;
/// A reward that stays below this has too few digits.
const RARE: f64 = 1e-4;
const EXTRA_WORK: usize = 20;
/// More would take minutes.
const MOST_INTEGRALS: usize = 100_000_000;
/// Beyond this the dense equations would take many minutes.
const MOST_NODES: usize = 200;

pub fn solve(
    model: &Model,
    process: &Process<Rational>,
    rewards: &[Reward],
    times: &[Rational],
) -> Result<Series<Estimate>> {
    let mut course = course(model, process, rewards, times)?;
    let times = times.iter().map(to_f64).collect_vec();
    let first = settled(&course, process, &times, MOST_INTEGRALS)?;
    if first.sizes == course.sizes {
        return Ok(first.series);
    }
    // A rare reward is followed again on its own scale, unless that takes far longer.
    course.sizes = first.sizes;
    let most_work = (first.work * EXTRA_WORK).clamp(MOST_INTEGRALS / 1000, MOST_INTEGRALS);
    Ok(settled(&course, process, &times, most_work).map_or(first.series, |finer| finer.series))
}

struct Settled {
    series: Series<Estimate>,
    /// For each reward, its greatest value if that is tiny and no mere rounding, and otherwise 1.
    sizes: Vec<f64>,
    /// The integrals that the last solution took.
    work: usize,
}

fn settled(course: &Course, process: &Process<Rational>, times: &[f64], most_work: usize) -> Result<Settled> {
    let solution = |tolerance| Equations::new(course, tolerance)?.solve(process, times, most_work);
    let (mut coarse, _) = solution(TOLERANCES[0])?;
    for (tolerance, allowed) in [(TOLERANCES[1], AGREEMENT), (TOLERANCES[2], PROMISED)] {
        let (fine, work) = solution(tolerance)?;
        let (series, gap) = compared(course, &fine, &coarse, times, tolerance);
        if gap <= allowed {
            let size = |(fine, coarse, reward): (&Vec<Pair<f64>>, &Vec<Pair<f64>>, &Reward)| {
                let which = usize::from(reward.is_count());
                let pairs = fine.iter().zip(coarse).map(|(fine, coarse)| (fine[which], coarse[which]));
                let greatest = pairs.max_by(|a, b| a.0.total_cmp(&b.0));
                greatest
                    .filter(|(fine, coarse)| (fine - coarse).abs() < fine / 10.0 && *fine < RARE)
                    .map_or(1.0, |pair| pair.0)
            };
            return Ok(Settled {
                series,
                sizes: izip!(&fine, &coarse, course.rewards).map(size).collect(),
                work,
            });
        }
        coarse = fine;
    }
    Err(unsettled())
}

fn course<'a>(
    model: &Model,
    exact: &Process<Rational>,
    rewards: &'a [Reward],
    times: &[Rational],
) -> Result<Course<'a>> {
    let process = exact.map(to_f64);
    if process.reachable().len() > MOST_NODES {
        return Err(Error::new(format!(
            "with laws that are not phase-type, values in time are limited to {MOST_NODES} states"
        ))
        .hint("choose phase-type laws"));
    }
    let law = |clock: usize| {
        Ok((clock, process.laws[clock].distribution().ok_or_else(|| needs_law(model, clock))?))
    };
    let mut laws: HashMap<_, _> = process.running_clocks().into_iter().map(law).collect::<Result<_>>()?;
    let steep =
        |node: usize| process.nodes[node].clocks.iter().filter(|clock| is_steep(&laws[clock])).count();
    let may_blunt = process.reachable().into_iter().all(|node| steep(node) < 2);
    let typical = |law: &Distribution| match may_blunt && is_steep(law) {
        true => Some(law.bulk().0.time() * law.order_at_zero()),
        false => law.landmarks().into_iter().find(|time| law.survival(*time * 1.001) < 0.5),
    };
    let stays = process.nodes.iter().map(|node| 1.0 / node.exit_rate());
    let scale = laws.values().filter_map(typical).chain(stays).fold(1e100, f64::min);
    let head = 1e-16 * times.iter().map(to_f64).filter(|time| *time > 0.0).fold(scale, f64::min);
    laws.values_mut()
        .filter(|law| may_blunt && is_steep(law))
        .for_each(|law| *law = blunted(law.clone(), head));
    // The last time lies inside a panel, so that a jump at that very time is taken.
    let horizon = times.iter().map(to_f64).fold(scale * 1e-3, f64::max) * 1.001;
    let ranks = (0..model.clocks.len()).map(|clock| model.rank(clock)).collect();
    Ok(Course { process, laws, rewards, ranks, horizon, scale, sizes: vec![1.0; rewards.len()] })
}

/// The finer solution with its distance from the coarser as the error, and the largest such distance on the
/// scale of the values.
fn compared(
    course: &Course,
    fine: &Series<f64>,
    coarse: &Series<f64>,
    times: &[f64],
    tolerance: f64,
) -> (Series<Estimate>, f64) {
    let mut largest = 0f64;
    let series = izip!(fine, coarse, course.rewards, &course.sizes).map(|(fine, coarse, reward, &size)| {
        let pairs = izip!(fine, coarse, times).map(|(fine, coarse, &time)| {
            let scales = match reward.is_count() {
                _ if time == 0.0 => return fine.map(|value| Estimate { value, error: 0.0 }),
                true => [(None, 1.0 / course.scale), (None, 1.0)],
                false => [(Some(1.0), 1.0), (Some(time), time)],
            };
            [0, 1].map(|which| {
                let (value, rough, (bound, unit)) = (fine[which], coarse[which], scales[which]);
                let usual = bound.map_or(0.0, |bound| bound * size).max(value.abs());
                let gap = (value - rough).abs();
                largest = largest.max(if gap.is_nan() { 1.0 } else { gap / usual.max(unit * size) });
                let error = gap + usual * tolerance / 10.0 + unit * size * 1e-15;
                let is_zero = match is_clockwork(course) {
                    true => value.abs() <= error && (which == 0 || reward.is_count()),
                    false => value == 0.0 && rough == 0.0,
                };
                match is_zero && !can_underflow(course, time) {
                    true => Estimate::default(),
                    false => Estimate { value: value.clamp(0.0, bound.unwrap_or(f64::MAX)), error },
                }
            })
        });
        pairs.collect()
    });
    (series.collect(), largest)
}

/// Whether nothing is left to chance, so that a chance is 0 or 1 and a count is whole.
fn is_clockwork(course: &Course) -> bool {
    let mut edges = course.process.nodes.iter().flat_map(|node| &node.edges);
    edges.all(|edge| {
        edge.weight == 1.0 && edge.clock.and_then(|clock| course.laws.get(&clock)?.fixed_time()).is_some()
    })
}

/// Whether a value that comes out as 0 at this time may only be too small for floating point.
fn can_underflow(course: &Course, time: f64) -> bool {
    course.process.nodes.iter().any(|node| node.exit_rate() * time > 200.0)
        || course.laws.values().any(|law| !law.is_bounded() && law.density(time) * time < 1e-100)
}
