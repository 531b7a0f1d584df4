//! Large chains in floating point. Every mass keeps its digits however small it is, and comes with its error.

mod aggregation;
mod dense;
mod direct;
mod dissection;
mod iterate;
mod jumps;
mod rates;
mod steps;
#[cfg(test)]
mod tests;

use std::cell::LazyCell;

use dissection::Plan;
pub use jumps::{Jumps, Span};
pub use rates::{NONE, Rates, closed_classes};
pub use steps::{Horizon, in_time};

/// An elimination with up to this many products for each edge costs less than an iteration is likely to.
const CHEAP: f64 = 200.0;
/// An iteration that bounds every error by this share needs no second opinion.
const GOOD: f64 = 1e-9;
/// The edges that an iteration may visit, for each number that the limit on fill allows.
pub const WORK_FOR_FILL: f64 = 200.0;

/// A number for each node, and how far each may be from the truth.
#[derive(Clone, Debug)]
pub struct Masses {
    pub value: Vec<f64>,
    pub error: Vec<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Refusal {
    /// Iteration does not settle, and elimination would hold at least this many numbers.
    Fill(f64),
    Unsettled,
    /// Parts of the chain are linked only by chances that floating point cannot hold.
    Range,
}

/// The stationary distribution, up to a factor, of a chain in which every node leads to every other.
/// `hub` is a node that stands for an outside, and may be linked to nodes that are far apart.
pub fn stationary(mut rates: Rates, hub: Option<u32>, most_fill: usize) -> Result<Masses, Refusal> {
    if rates.nodes() == 1 {
        return Ok(Masses { value: vec![1.0], error: vec![0.0] });
    }
    let exits: Vec<_> = (0..rates.nodes()).map(|node| rates.exit(node)).collect();
    rates.divide(|node| exits[node]);
    let mut masses = visits(&rates, hub, most_fill)?;
    let slowest = exits.iter().copied().fold(f64::MAX, f64::min).max(1e-30);
    for part in [&mut masses.value, &mut masses.error] {
        part.iter_mut().zip(&exits).for_each(|(mass, exit)| *mass *= (slowest / exit).max(0.0));
    }
    masses.error.iter_mut().for_each(|error| *error += f64::MIN_POSITIVE);
    Ok(masses)
}

fn visits(chances: &Rates, hub: Option<u32>, most_fill: usize) -> Result<Masses, Refusal> {
    let last: Vec<_> = hub.into_iter().filter(|hub| *hub != 0).chain([0]).collect();
    let (width, most_work) = (chances.width() as f64, WORK_FOR_FILL * most_fill as f64);
    let has_room = LazyCell::new(|| Plan::new(chances, &last, most_fill).is_ok());
    // Where elimination is possible, iteration gets a part of its time. A dense product is far quicker than a step along an edge.
    let is_tried = width.powi(3) > CHEAP * chances.edges() as f64;
    let trial = most_work.min(width.powi(3) / 3.0);
    let more = || if *has_room { 0.0 } else { most_work - trial };
    let first = is_tried.then(|| iterate::stationary(chances.reversed(), trial, &more).ok()).flatten();
    let is_good = |masses: &Masses| {
        masses.value.iter().zip(&masses.error).all(|(value, error)| *error <= GOOD * value + 1e-250)
    };
    match first {
        Some(masses) if is_good(&masses) => Ok(masses),
        _ => direct::stationary(chances, last.clone(), most_fill).or_else(|refusal| {
            let last_try = || {
                (!is_tried || *has_room)
                    .then(|| iterate::stationary(chances.reversed(), most_work, &|| 0.0).ok())?
            };
            first.or_else(last_try).ok_or(refusal)
        }),
    }
}
