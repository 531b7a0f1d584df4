//! Roots, optima and trends by sampling, for a quantity that is not rational in the parameter.

use std::cmp::Ordering;

use itertools::Itertools;

use super::{Curve, Optimum, Roots, unbounded};
use crate::algebra::{Field, Rational};
use crate::error::{Error, Result};
use crate::platform::parallel::*;
use crate::solve::values::{DIGITS, Value, to_f64};

/// The number of equal steps in which a range is sampled. A wide range is also sampled in equal ratios.
pub const GRID: i64 = 64;
/// A peak is flat, so rounding hides half of the digits of its place.
const PEAK_DIGITS: u32 = 6;
/// A dip to this share of the neighbouring samples is what the search leaves of a double root.
const TOUCH: f64 = 1e-12;

#[derive(Clone)]
struct Sample {
    at: Rational,
    value: Value,
}

impl Sample {
    fn x(&self) -> f64 {
        to_f64(&self.at)
    }

    fn y(&self) -> f64 {
        self.value.to_f64()
    }

    /// Equal if the two cannot be told apart.
    fn compare(&self, other: &Sample) -> Ordering {
        let gap = self.y() - other.y();
        if gap.abs() > self.value.noise() + other.value.noise() {
            gap.total_cmp(&0.0)
        } else {
            Ordering::Equal
        }
    }

    fn sign(&self) -> Ordering {
        if self.y().abs() > self.value.noise() { self.y().total_cmp(&0.0) } else { Ordering::Equal }
    }
}

fn sample(curve: &Curve, x: f64) -> Result<Sample> {
    let at =
        Rational::from_float(x).unwrap_or_default().clamp(curve.range.low.clone(), curve.range.high.clone());
    Ok(Sample { value: curve.value(&at)?, at })
}

/// The samples that have a value. An error at a few isolated points, such as a pole or an end, is passed over.
fn grid(curve: &Curve) -> Result<Vec<Sample>> {
    let (low, high) = (&curve.range.low, &curve.range.high);
    let mut points =
        (0..=GRID).map(|step| low + (high - low) * Rational::new(step.into(), GRID.into())).collect_vec();
    let (least, most) = (to_f64(low).max(to_f64(high) * 1e-6), to_f64(high));
    if *low >= Rational::whole(0) && most > 20.0 * least {
        let ratios = (1..GRID / 2).map(|step| least * (most / least).powf(step as f64 / (GRID / 2) as f64));
        points.extend(ratios.filter_map(|point| Rational::from_float(f64::from(point as f32))));
    }
    points.sort();
    // A fault that is everywhere, such as a limit passed, should not be met once for each point.
    if let Err(error) = curve.value(&points[1])
        && curve.value(&points[2]).is_err()
    {
        return Err(error);
    }
    let samples: Vec<Result<Sample>> =
        points.into_par_iter().map(|at| Ok(Sample { value: curve.value(&at)?, at })).collect();
    let failure = samples
        .iter()
        .tuple_windows()
        .find_map(|(left, right)| left.as_ref().err().and(right.as_ref().err()));
    match failure {
        Some(error) => Err(error.clone()),
        None if samples.iter().flatten().all(|sample| sample.value == Value::Infinite) => {
            Err(Error::new("the quantity is infinite throughout the range").hint("`eval` shows each measure"))
        }
        None => Ok(samples.into_iter().flatten().collect()),
    }
}

/// The best point between two others, by golden sections.
fn peak(curve: &Curve, left: &Sample, start: &Sample, right: &Sample, better: Ordering) -> Result<Sample> {
    let (mut left, mut best, mut right) = (left.x(), start.clone(), right.x());
    for _ in 0..60 {
        let far = if best.x() - left > right - best.x() { left } else { right };
        if (far - best.x()).abs() <= 2e-9 * best.x().abs() {
            break;
        }
        let Ok(trial) = sample(curve, best.x() + 0.381_966 * (far - best.x())) else { break };
        let dropped = if trial.y().total_cmp(&best.y()) == better {
            std::mem::replace(&mut best, trial)
        } else {
            trial
        };
        *(if dropped.x() < best.x() { &mut left } else { &mut right }) = dropped.x();
    }
    Ok(best)
}

/// The most digits of `x` for which the points one unit below and above pass the test.
fn digits_of(curve: &Curve, x: f64, most: u32, test: impl Fn(&Sample, &Sample) -> bool) -> Value {
    let passes = |&digits: &u32| {
        let step = x.abs() * 0.1f64.powi(digits as i32);
        sample(curve, x - step)
            .is_ok_and(|below| sample(curve, x + step).is_ok_and(|above| test(&below, &above)))
    };
    Value::Approximate { value: x, digits: (1..=most).rev().find(passes).unwrap_or(0) }
}

/// Narrows a change of sign. Gives its place, and whether it is a root and not a pole or a jump.
fn crossing(curve: &Curve, first: &Sample, last: &Sample) -> (Value, bool) {
    let (mut left, mut right) = (first.clone(), last.clone());
    for step in 0..150 {
        let secant =
            left.x() + (right.x() - left.x()) * (left.y() / (left.y() - right.y())).clamp(0.01, 0.99);
        let x = if step % 3 == 2 || !secant.is_finite() { (left.x() + right.x()) / 2.0 } else { secant };
        let Some(trial) = sample(curve, x).ok().filter(|_| right.x() - left.x() > 1e-14 * x.abs()) else {
            break;
        };
        match trial.sign() {
            Ordering::Equal => (left, right) = (trial.clone(), trial),
            sign if sign == first.sign() => left = trial,
            _ => right = trial,
        }
    }
    // Rounding hides the sign beside a pole too, but there the value has grown.
    let share = if left.at == right.at { 1.0 } else { 1e-6 };
    let is_root = left.y().abs().max(right.y().abs()) <= share * (first.y() - last.y()).abs().min(f64::MAX);
    (
        digits_of(curve, left.x(), DIGITS, |below, above| {
            below.sign() == first.sign() && above.sign() == last.sign()
        }),
        is_root,
    )
}

pub fn roots(curve: &Curve) -> Result<Roots> {
    let mut samples = grid(curve)?;
    // A dip towards zero may hide two roots between neighbouring samples.
    for (left, dip, right) in samples.clone().iter().tuple_windows() {
        let towards = dip.sign().reverse();
        if towards != Ordering::Equal && dip.compare(left) == towards && dip.compare(right) != dip.sign() {
            let mut lowest = peak(curve, left, dip, right, towards)?;
            if lowest.sign() == dip.sign() && lowest.y().abs() <= TOUCH * left.y().abs().min(right.y().abs())
            {
                lowest.value = Value::Approximate { value: 0.0, digits: 0 };
            }
            samples.push(lowest);
        }
    }
    samples.sort_by(|a, b| a.at.cmp(&b.at));
    let mut found = Roots { roots: Vec::new(), poles: Vec::new(), stretches: Vec::new() };
    let (mut from, mut sign) = (Value::Exact(curve.range.low.clone()), Ordering::Equal);
    let is_zero_throughout = samples.iter().all(|sample| sample.sign() == Ordering::Equal);
    for (index, current) in samples.iter().enumerate().filter(|_| !is_zero_throughout) {
        let (at, is_root) = match current.sign() {
            Ordering::Equal if matches!(current.value, Value::Exact(_)) => {
                (Value::Exact(current.at.clone()), true)
            }
            Ordering::Equal => (Value::Approximate { value: current.x(), digits: PEAK_DIGITS }, true),
            now if now == sign.reverse() => crossing(curve, &samples[index - 1], current),
            now => {
                sign = now;
                continue;
            }
        };
        found.stretches.extend((sign != Ordering::Equal).then(|| (from, at.clone(), sign)));
        (from, sign) = (at.clone(), current.sign());
        if is_root { found.roots.push((at, None)) } else { found.poles.push(at) }
    }
    found.stretches.extend(
        (sign != Ordering::Equal || is_zero_throughout)
            .then(|| (from, Value::Exact(curve.range.high.clone()), sign)),
    );
    Ok(found)
}

/// Whether most of what the search gained over `start` is lost again just beside `peak`, on both sides.
fn is_pole(curve: &Curve, start: &Sample, peak: &Sample) -> bool {
    let gain = (peak.y() - start.y()).abs();
    let falls = |shift: f64| {
        sample(curve, peak.x() * (1.0 + shift)).is_ok_and(|side| (peak.y() - side.y()).abs() > gain / 2.0)
    };
    gain > 100.0 * start.y().abs() && falls(1e-6) && falls(-1e-6)
}

pub fn optimum(curve: &Curve, better: Ordering) -> Result<Optimum> {
    let samples = grid(curve)?;
    let is_constant = samples.iter().all(|sample| sample.compare(&samples[0]) == Ordering::Equal);
    let mut best = samples[0].clone();
    for (index, top) in samples.iter().enumerate().filter(|_| !is_constant) {
        let (left, right) = (&samples[index.saturating_sub(1)], &samples[(index + 1).min(samples.len() - 1)]);
        let sides = [top.compare(left), top.compare(right)];
        let is_peak = sides.contains(&better) && !sides.contains(&better.reverse());
        let refined = is_peak.then(|| peak(curve, left, top, right, better)).transpose()?;
        if let Some(pole) = refined.as_ref().filter(|refined| is_pole(curve, top, refined)) {
            return unbounded(Value::Approximate { value: pole.x(), digits: PEAK_DIGITS }, better, false);
        }
        for candidate in [top.clone()].into_iter().chain(refined) {
            let is_inner = ![&curve.range.low, &curve.range.high].contains(&&best.at);
            if candidate.compare(&best) == better || is_inner && candidate.y().total_cmp(&best.y()) == better
            {
                best = candidate;
            }
        }
    }
    // On a plateau that reaches an end, the end is as good as any point, and is known exactly.
    let ends = samples.iter().filter(|sample| [&curve.range.low, &curve.range.high].contains(&&sample.at));
    let end = ends.into_iter().find(|end| end.compare(&best) == Ordering::Equal || end.at == best.at);
    let (is_end, best) = (end.is_some(), end.cloned().unwrap_or(best));
    let (at, value) = match best.value {
        _ if is_end => (Value::Exact(best.at.clone()), best.value.clone()),
        _ => {
            let at = digits_of(curve, best.x(), PEAK_DIGITS, |below, above| {
                [below, above].iter().all(|side| best.compare(side) == better)
            });
            // On a plateau no digit of the place matters, and the point that was found is one of the best.
            let at = match at {
                Value::Approximate { value, digits: 0 } => Value::Approximate { value, digits: PEAK_DIGITS },
                at => at,
            };
            (
                at,
                if let Value::Exact(_) = best.value {
                    Value::Approximate { value: best.y(), digits: PEAK_DIGITS }
                } else {
                    best.value
                },
            )
        }
    };
    Ok(Optimum { at, value, is_attained: true, is_constant })
}

pub fn against_trend(curve: &Curve, claimed: Ordering) -> Result<Option<[Rational; 2]>> {
    let samples = grid(curve)?;
    let (first, last) = (&samples[0], &samples[samples.len() - 1]);
    let wrong = samples.iter().tuple_windows().find(|(left, right)| right.compare(left) == claimed.reverse());
    let flat = (last.compare(first) != claimed).then_some((first, last));
    Ok(wrong.or(flat).map(|(left, right)| [left.at.clone(), right.at.clone()]))
}
