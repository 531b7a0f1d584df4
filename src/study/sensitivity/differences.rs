//! Derivatives by extrapolated differences, for measures that are not rational.

use itertools::Itertools;
use num_traits::Signed;

use crate::algebra::{Field, Rational};
use crate::solve::values::{Estimate, Value, to_f64};

/// Each step is half the one before.
const STEPS: i64 = 8;
const HIGHEST_ORDER: usize = 4;
/// Where no digit is known, a change below this share of the measure is no change at all.
const FLAT: f64 = 1e-7;

/// The steps by which to move a parameter from its value, in either direction. `room` may shorten the first.
pub fn steps(value: &Rational, room: impl FnOnce(&Rational) -> Rational) -> Vec<Rational> {
    let size = if value.vanishes() { Rational::new(1.into(), 1024.into()) } else { value.abs() };
    let longest = room(&(size / Rational::whole(64)));
    (0..STEPS).map(|halvings| &longest / Rational::whole(1 << halvings)).collect()
}

#[derive(Clone, Copy)]
struct Slope {
    value: f64,
    error: f64,
}

fn chord(low: &Option<Estimate>, high: &Option<Estimate>, width: f64) -> Option<Slope> {
    let rise = high.as_ref()?.minus(low.as_ref()?)?;
    let (value, error) = (rise.to_f64(), to_f64(&rise.error()));
    value
        .is_finite()
        .then_some(Slope { value: value / width, error: (error + value.abs() * f64::EPSILON) / width })
}

/// Richardson's extrapolation, where each halving divides the leading error by `gain`. Gives the surest entry.
fn extrapolated(chords: impl DoubleEndedIterator<Item = Option<Slope>>, gain: f64) -> Option<Slope> {
    let mut column = chords.rev().map_while(|chord| chord).collect_vec();
    let mut judged = Vec::new();
    for order in 1..=HIGHEST_ORDER {
        let weight = 1.0 / (gain.powi(order as i32) - 1.0);
        let better = |(fine, coarse): (&Slope, &Slope)| Slope {
            value: fine.value + weight * (fine.value - coarse.value),
            error: fine.error + weight * (fine.error + coarse.error),
        };
        column = column.iter().tuple_windows().map(better).collect();
        let pairs = column.iter().tuple_windows();
        judged.extend(
            pairs.map(|(fine, coarse)| Slope {
                error: fine.error + (fine.value - coarse.value).abs(),
                ..*fine
            }),
        );
    }
    judged.into_iter().min_by(|a, b| a.error.total_cmp(&b.error))
}

/// `sides` holds the values below and above for each step, where there are any. None at a kink or a jump.
pub fn derivative(centre: &Estimate, steps: &[Rational], sides: &[[Option<Estimate>; 2]]) -> Option<Value> {
    let (middle, widths) = (Some(centre.clone()), steps.iter().map(to_f64).collect_vec());
    let pairs = || sides.iter().zip(&widths);
    let left = extrapolated(pairs().map(|([below, _], width)| chord(below, &middle, *width)), 2.0);
    let right = extrapolated(pairs().map(|([_, above], width)| chord(&middle, above, *width)), 2.0);
    let central = extrapolated(pairs().map(|([below, above], width)| chord(below, above, 2.0 * width)), 4.0);
    if left
        .zip(right)
        .is_some_and(|(left, right)| (left.value - right.value).abs() > 100.0 * (left.error + right.error))
    {
        return None;
    }
    let value = |slope: &Slope| Value::within(slope.value, slope.error.max(f64::MIN_POSITIVE));
    let noise = to_f64(&centre.error());
    let is_flat = |slope: &Slope| {
        slope.error * widths[0] <= FLAT * centre.to_f64().abs().min(1e15 * noise) + 1e4 * noise
    };
    // Central differences alone would miss a jump that is the same on both sides.
    let settles =
        [left, right, central].iter().flatten().all(|slope| value(slope).known().is_ok() || is_flat(slope));
    central.or(left).or(right).filter(|_| settles).as_ref().map(value)
}
