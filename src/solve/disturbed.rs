//! A chain with integrated numbers, and copies of it that are disturbed by as much as those numbers may be wrong.

use itertools::Itertools;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::question::Question;
use super::value::to_f64;
use crate::algebra::{Field, Rational};
use crate::error::{Error, Result};
use crate::kernel::{Chain, Numeric, Process};
use crate::model::Model;
use crate::numeric::NEGLIGIBLE;

/// The chain as it was integrated, and the disturbed copies.
pub const RUNS: usize = 4;
/// How far each integral is disturbed to see which digits survive: several times its rounding error.
const DISTURBANCE: f64 = 4e-15;
/// A chance below this lies so far out in a tail that it magnifies the rounding of the law's arguments.
const REMOTE: f64 = 1e-12;

/// Whether floating point holds every rate and time, with room for their products.
pub fn is_in_range(process: &Process<Rational>) -> bool {
    let in_range = |value: &Rational| value.vanishes() || (1e-100..1e100).contains(&to_f64(value).abs());
    let weights = process.nodes.iter().flat_map(|node| &node.edges).map(|edge| &edge.weight);
    let arguments = process.running_clocks().into_iter().flat_map(|clock| process.laws[clock].arguments());
    weights.chain(arguments).all(in_range)
}

/// The first chain is the undisturbed one.
pub fn chains(
    model: &Model,
    process: &Process<Rational>,
    question: &Question,
) -> Result<Vec<Chain<Rational>>> {
    if !is_in_range(process) {
        return Err(Error::new(
            "with a law that is not phase-type, rates and times must lie between 1e-100 and 1e100",
        )
        .hint("choose another unit of time"));
    }
    let integrated = |process: &Process<f64>| {
        Chain::new(process, model.time, &Numeric { model }, question.needs_variance())
    };
    let process = process.map(to_f64);
    let chain = integrated(&process)?;
    let shifted =
        is_delicate(&process, &chain).then(|| integrated(&with_other_rounding(&process))).transpose()?;
    let mut random = ChaCha8Rng::seed_from_u64(0);
    let run = |run: usize| {
        shifted.as_ref().filter(|_| run == RUNS - 1).unwrap_or(&chain).map(|&value, is_integrated| {
            let share = match is_integrated {
                _ if run == 0 => 0.0,
                // Nothing is known of a number that has underflowed, but that it is positive.
                true if value < 1e10 * NEGLIGIBLE => random.random_range(-0.9..0.0),
                true => DISTURBANCE * random.random_range(-1.0..1.0),
                false => 2.0 * f64::EPSILON * random.random_range(-1.0..1.0),
            };
            Rational::from_float(value + value * share).unwrap_or_default()
        })
    };
    Ok((0..RUNS).map(run).collect())
}

/// Whether the rounding of the laws' arguments may matter, as it does where two ends of a race nearly meet.
fn is_delicate(process: &Process<f64>, chain: &Chain<f64>) -> bool {
    let mut chances = chain.rows.iter().filter(|row| row.is_integrated).flat_map(|row| &row.next);
    process.reachable().iter().any(|&node| process.nodes[node].clocks.len() > 1)
        || chances.any(|(_, chance)| *chance < REMOTE)
}

/// The process with each argument of a law moved by a few roundings: equal ones alike, and neighbours oppositely.
fn with_other_rounding(process: &Process<f64>) -> Process<f64> {
    let arguments = process.laws.iter().flat_map(|law| law.arguments()).copied();
    let arguments = arguments.sorted_by(f64::total_cmp).dedup().collect_vec();
    let moved = |value: &f64| {
        let rank = arguments.partition_point(|other| other < value);
        value * (1.0 + f64::EPSILON * [2.0, -3.0, 4.0, -2.0, 3.0, -4.0][rank % 6])
    };
    Process { laws: process.laws.iter().map(|law| law.map(moved)).collect(), ..process.clone() }
}
