//! A piece on which the quantity is not rational in the parameter, by sampling.

use std::cmp::Ordering;

use itertools::Itertools;

use super::Piece;
use super::cuts::Cut;
use super::findings::{Candidate, Course, Feature, Reach, Sample, infinite_throughout};
use crate::algebra::{Field, Rational};
use crate::error::Result;
use crate::platform::parallel::*;
use crate::solve::values::{DIGITS, Estimate, Value, to_f64};

/// The number of equal steps in which a piece is sampled. A wide piece is also sampled in equal ratios.
pub const GRID: i64 = 64;
/// A peak is flat, so rounding hides half of the digits of its place.
const PEAK_DIGITS: u32 = 6;
/// A dip to this share of the neighbouring samples is what the search leaves of a double root.
const TOUCH: f64 = 1e-22;
/// The samples stay this share of the piece away from a cut at which the quantity may jump.
const CLEARANCE: i64 = 1_000_000_000;

impl Sample {
    fn x(&self) -> f64 {
        to_f64(&self.at)
    }

    fn y(&self) -> f64 {
        self.value.to_f64()
    }

    /// Equal if the two cannot be told apart.
    fn compare(&self, other: &Sample) -> Ordering {
        self.value.compare(&other.value).unwrap_or(Ordering::Equal)
    }

    /// The order of the centres, which is the best guess where the errors hide the true one.
    fn rank(&self, other: &Sample) -> Ordering {
        let key = |sample: &Sample| (sample.value.centre().is_none(), sample.value.centre().cloned());
        key(self).cmp(&key(other))
    }

    fn sign(&self) -> Ordering {
        self.value.sign().unwrap_or(Ordering::Equal)
    }
}

impl Piece<'_> {
    /// The point that lies `count` clearances inside from a cut, if that is a break.
    fn clear_of(&self, cut: &Cut, count: i64) -> Rational {
        let other = if cut.place == self.from.place { self.to } else { self.from };
        let share = Rational::new(if cut.is_break { count } else { 0 }.into(), CLEARANCE.into());
        cut.place.at.plus(&other.place.at.minus(&cut.place.at).times(&share))
    }

    fn sample_at(&self, at: Rational) -> Result<Sample> {
        Ok(Sample { value: self.curve.estimate(&at)?, at })
    }

    fn sample(&self, x: f64) -> Result<Sample> {
        let (low, high) = (self.clear_of(self.from, 1), self.clear_of(self.to, 1));
        self.sample_at(Rational::from_float(x).unwrap_or_default().clamp(low, high))
    }

    /// The samples that have a value. An error at a few isolated points, such as a pole or an end, is passed over.
    pub(super) fn grid(&self) -> Result<Vec<Sample>> {
        let (low, high) = (&self.from.place.at, &self.to.place.at);
        let inner = (1..GRID).map(|step| low + (high - low) * Rational::new(step.into(), GRID.into()));
        let mut points = inner.chain([self.from, self.to].map(|cut| self.clear_of(cut, 1))).collect_vec();
        let (least, most) = (to_f64(low).max(to_f64(high) * 1e-6), to_f64(high));
        if *low >= Rational::whole(0) && most > 20.0 * least {
            let ratios =
                (1..GRID / 2).map(|step| least * (most / least).powf(step as f64 / (GRID / 2) as f64));
            points.extend(ratios.filter_map(|point| Rational::from_float(f64::from(point as f32))));
        }
        points.sort();
        points.dedup();
        // A fault that is everywhere, such as a limit passed, should not be met once for each point.
        if let Err(error) = self.curve.estimate(&points[1])
            && self.curve.estimate(&points[2]).is_err()
        {
            return Err(error);
        }
        let samples: Vec<Result<Sample>> = points.into_par_iter().map(|at| self.sample_at(at)).collect();
        let failure = samples
            .iter()
            .tuple_windows()
            .find_map(|(left, right)| left.as_ref().err().and(right.as_ref().err()));
        let is_infinite = samples.iter().flatten().all(|sample| sample.value == Estimate::Infinite);
        match failure {
            Some(error) => Err(error.clone()),
            None if is_infinite && self.curve.forms.len() == 1 => Err(infinite_throughout()),
            None => Ok(samples.into_iter().flatten().collect()),
        }
    }

    /// The best point between the outer two, by golden sections down to this relative width.
    fn peak(&self, [left, start, right]: [&Sample; 3], better: Ordering, width: f64) -> Sample {
        let (mut left, mut best, mut right) = (left.x(), start.clone(), right.x());
        for _ in 0..90 {
            let far = if best.x() - left > right - best.x() { left } else { right };
            if (far - best.x()).abs() <= width * best.x().abs() {
                break;
            }
            let Ok(trial) = self.sample(best.x() + 0.381_966 * (far - best.x())) else { break };
            let dropped =
                if trial.rank(&best) == better { std::mem::replace(&mut best, trial) } else { trial };
            *(if dropped.x() < best.x() { &mut left } else { &mut right }) = dropped.x();
        }
        best
    }

    /// The most digits of `x` for which the points one unit below and above pass the test.
    fn digits_of(&self, x: f64, most: u32, test: impl Fn(&Sample, &Sample) -> bool) -> Option<Value> {
        let passes = |&digits: &u32| {
            let step = x.abs() * 0.1f64.powi(digits as i32);
            self.sample(x - step)
                .is_ok_and(|below| self.sample(x + step).is_ok_and(|above| test(&below, &above)))
        };
        (1..=most).rev().find(passes).map(|digits| Value::Approximate { value: x, digits })
    }

    /// Narrows a change of sign to a root, or to a pole or a jump.
    fn crossing(&self, first: &Sample, last: &Sample) -> (Value, Feature) {
        let (mut left, mut right) = (first.clone(), last.clone());
        for step in 0..150 {
            let secant =
                left.x() + (right.x() - left.x()) * (left.y() / (left.y() - right.y())).clamp(0.01, 0.99);
            let x = if step % 3 == 2 || !secant.is_finite() { (left.x() + right.x()) / 2.0 } else { secant };
            let Some(trial) = self.sample(x).ok().filter(|_| right.x() - left.x() > 1e-14 * x.abs()) else {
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
        let is_root =
            left.y().abs().max(right.y().abs()) <= share * (first.y() - last.y()).abs().min(f64::MAX);
        let place = self.digits_of(left.x(), DIGITS, |below, above| {
            below.sign() == first.sign() && above.sign() == last.sign()
        });
        let place = place.unwrap_or(Value::within(left.x(), last.x() - first.x()));
        (place, if is_root { Feature::Root(None) } else { Feature::Pole })
    }

    /// Where the quantity becomes exactly 0, if it is so at `zero`. Otherwise the last sample whose sign is known.
    fn edge_of_zeros(&self, signed: &Sample, zero: &Sample) -> Sample {
        let is_zero = |sample: &Sample| sample.value.sign() == Some(Ordering::Equal);
        let (mut signed, mut zero) = (signed.clone(), zero.clone());
        for _ in 0..if is_zero(&zero) { 40 } else { 0 } {
            let Ok(trial) = self.sample((signed.x() + zero.x()) / 2.0) else { break };
            let end = if trial.sign().is_eq() { &mut zero } else { &mut signed };
            *end = trial;
        }
        signed
    }

    /// The samples, and the bottom of each dip towards zero, which may hide two roots between neighbours.
    fn grid_with_dips(&self) -> Result<Vec<Sample>> {
        let mut samples = self.grid()?;
        for (left, dip, right) in samples.clone().iter().tuple_windows() {
            let towards = dip.sign().reverse();
            if towards.is_ne() && dip.compare(left) == towards && dip.compare(right) == towards {
                let mut lowest = self.peak([left, dip, right], towards, 1e-15);
                let floor = TOUCH * left.y().abs().min(right.y().abs());
                if lowest.sign() == dip.sign() && lowest.y().abs() < floor {
                    lowest.value = Estimate::from(&Value::within(0.0, floor));
                }
                samples.push(lowest);
            }
        }
        samples.sort_by(|a, b| a.at.cmp(&b.at));
        samples.dedup_by(|a, b| a.at == b.at);
        Ok(samples)
    }

    pub(super) fn searched_course(&self) -> Result<Course> {
        let samples = self.grid_with_dips()?;
        let mut runs = samples.chunk_by(|a, b| a.value.sign() == b.value.sign()).collect_vec();
        // A root at a cut is found with the cut, and so is a value that tends to 0 there.
        let is_at = |run: &[Sample], cut: &Cut| matches!(run, [only] if only.sign().is_eq() && (cut.is_break || only.value.sign().is_some()));
        runs.truncate(runs.len() - usize::from(is_at(runs[runs.len() - 1], self.to)));
        runs.drain(..usize::from(is_at(runs[0], self.from)));
        let sign = |run: &[Sample]| run[0].value.sign();
        let near = |sample: &Sample| Value::Approximate { value: sample.x(), digits: PEAK_DIGITS };
        let mut course = Course { features: Vec::new(), signs: vec![sign(runs[0])] };
        let mut rest = &runs[..];
        while let [before, run, later @ ..] = rest {
            let (last, is_signed) = (&before[before.len() - 1], |run: &[Sample]| run[0].sign().is_ne());
            let after =
                later.first().filter(|after| is_signed(before) && !is_signed(run) && is_signed(after));
            let (feature, skipped) = match (after, run) {
                (Some(_), [only]) if only.value.sign().is_some() => {
                    ((Value::Exact(only.at.clone()), Feature::Root(None)), 2)
                }
                (Some(after), _) if sign(run).is_none() && sign(after) != sign(before) => {
                    (self.crossing(last, &after[0]), 2)
                }
                (Some(_), [only]) => ((near(only), Feature::Root(None)), 2),
                _ if is_signed(before) && is_signed(run) => (self.crossing(last, &run[0]), 1),
                _ => {
                    let [signed, other] = if is_signed(before) { [last, &run[0]] } else { [&run[0], last] };
                    ((near(&self.edge_of_zeros(signed, other)), Feature::Fading), 1)
                }
            };
            rest = &rest[skipped..];
            course.features.push(feature);
            course.signs.push(sign(rest[0]));
        }
        Ok(course)
    }

    /// Whether most of what the search gained over `start` is lost again just beside `peak`, on both sides.
    fn is_pole(&self, start: &Sample, peak: &Sample) -> bool {
        let gain = (peak.y() - start.y()).abs();
        let falls = |shift: f64| {
            self.sample(peak.x() * (1.0 + shift)).is_ok_and(|side| (peak.y() - side.y()).abs() > gain / 2.0)
        };
        gain > 100.0 * start.y().abs() && falls(1e-6) && falls(-1e-6)
    }

    /// Each peak among the samples, refined, and what the quantity tends to at a break.
    pub(super) fn searched_candidates(&self, better: Ordering) -> Result<Vec<Candidate>> {
        let (samples, mut candidates) = (self.grid()?, Vec::new());
        for (index, top) in samples.iter().enumerate() {
            let (left, right) =
                (&samples[index.saturating_sub(1)], &samples[(index + 1).min(samples.len() - 1)]);
            let sides = [top.compare(left), top.compare(right)];
            if sides.contains(&better.reverse()) {
                continue;
            }
            let best = if sides.contains(&better) {
                self.peak([left, top, right], better, 2e-9)
            } else {
                top.clone()
            };
            let end = [(self.from, &samples[0]), (self.to, &samples[samples.len() - 1])].into_iter().find(
                |(cut, end)| end.at == top.at && end.at == self.clear_of(cut, 1) && best.compare(end).is_eq(),
            );
            let near = Value::Approximate { value: best.x(), digits: PEAK_DIGITS };
            candidates.extend(match end {
                Some((cut, end)) => cut.is_break.then(|| self.limit(cut, end)),
                None if self.is_pole(top, &best) => Some(Candidate::unbounded(near)),
                None => {
                    let is_peak = |below: &Sample, above: &Sample| {
                        best.compare(below) == better && best.compare(above) == better
                    };
                    let place = sides
                        .contains(&better)
                        .then(|| self.digits_of(best.x(), PEAK_DIGITS, is_peak))
                        .flatten();
                    let reach = if place.is_some() { Reach::Attained } else { Reach::Tied };
                    let shown = matches!(best.value, Estimate::Exact(_))
                        .then(|| Value::Approximate { value: best.y(), digits: PEAK_DIGITS });
                    Some(Candidate { at: place.unwrap_or(near), value: best.value, shown, reach })
                }
            });
        }
        Ok(candidates)
    }

    /// What the quantity tends to at a break, from the sample next to it and one a little further in.
    fn limit(&self, cut: &Cut, next: &Sample) -> Candidate {
        let further = self.sample_at(self.clear_of(cut, 1000)).unwrap_or_else(|_| next.clone());
        let value = match (next.value.centre(), next.value.minus(&further.value)) {
            (Some(centre), Some(change)) if next.y().abs() <= 10.0 * further.y().abs() => {
                let moved = change.centre().map(num_traits::Signed::abs).unwrap_or_default();
                Estimate::Near { centre: centre.clone(), error: moved.plus(&change.error()) }
            }
            (Some(_), _) => return Candidate::unbounded(cut.place.value()),
            _ => Estimate::Infinite,
        };
        Candidate { at: cut.place.value(), value, shown: None, reach: Reach::Approached }
    }
}
