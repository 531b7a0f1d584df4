//! How many events of a Poisson stream fall into a time of any law.

use itertools::Itertools;

use crate::error::Result;
use crate::numeric::{Age, NEGLIGIBLE, integrate};

/// Visits each count whose chance is not far below `cutoff`.
pub fn poisson(mean: f64, cutoff: f64, mut visit: impl FnMut(usize, f64)) {
    let mode = mean as usize;
    // Outwards from the mode and scaled by their sum, the terms need no factorial and cannot underflow.
    let walk = |cutoff: f64, visit: &mut dyn FnMut(usize, f64)| {
        let above = std::iter::successors(Some((mode, 1.0)), |&(count, term)| {
            Some((count + 1, term * mean / (count + 1) as f64))
        });
        let below = std::iter::successors(Some((mode, 1.0)), |&(count, term)| {
            Some((count.checked_sub(1)?, term * count as f64 / mean))
        });
        let counts = |&(_, term): &(usize, f64)| term >= cutoff;
        above
            .take_while(counts)
            .chain(below.skip(1).take_while(counts))
            .for_each(|(count, term)| visit(count, term));
    };
    let mut total = 0.0;
    walk(1e-20, &mut |_, term| total += term);
    walk(cutoff, &mut |count, term| visit(count, term / total));
}

/// A random time, as far as the counts depend on it.
pub struct Span<'a> {
    pub survival: &'a dyn Fn(Age) -> f64,
    pub density_in_log: &'a dyn Fn(Age) -> f64,
    /// Ascending ages that bracket the law.
    pub features: Vec<Age>,
    pub fixed: Option<f64>,
    pub order_at_zero: f64,
}

/// For each count k of the stream: the chance that the time ends after exactly k events, and the mean time that it
/// lasts with k events behind it. Then the same, each weighted by the time gone.
pub struct Jumps {
    pub at: Vec<[f64; 4]>,
    /// The sums from each count on, without end. There is one more of these.
    pub from: Vec<[f64; 4]>,
}

impl Jumps {
    /// Counts are told apart until their chance is below `cutoff`, or up to `most`.
    pub fn new(span: &Span, pace: f64, cutoff: f64, most: usize, is_timed: bool) -> Result<Jumps> {
        let (first, last) = (span.features[0], span.features[span.features.len() - 1]);
        let is_over = |age: &Age| {
            (span.survival)(*age)
                * (age.time() / span.features[span.features.len() / 2].time()).max(1.0).powi(2)
                < cutoff / 1e3
        };
        let end = span.features.iter().copied().find(is_over).unwrap_or(last);
        let (expected, depth) = (pace * end.time(), -cutoff.ln());
        let counts = (expected + (2.0 * depth * expected).sqrt() + depth).min(most as f64) as usize;
        let kinds = if is_timed { 4 } else { 2 };
        let weighted = |time: f64, ends: f64, lasts: f64| {
            let mut values = vec![0.0; (counts + 1) * kinds];
            let weights = [ends, lasts, ends * time, lasts * time];
            let mut add = |count: usize, chance: f64| {
                values[count.min(counts) * kinds..]
                    .iter_mut()
                    .zip(&weights[..kinds])
                    .for_each(|(sum, weight)| *sum += chance * weight);
            };
            match pace * time {
                mean if mean - 40.0 * mean.sqrt() > counts as f64 => add(counts, 1.0),
                mean => poisson(mean, NEGLIGIBLE * 1e-10, add),
            }
            values
        };
        let mut sums = weighted(span.fixed.unwrap_or(0.0), f64::from(span.fixed.is_some()), 0.0);
        if span.fixed != Some(0.0) {
            let earliest = first.min(Age::at(1.0 / pace)).scaled(-42.0 / span.order_at_zero);
            // No panel is much wider than the peak of one count.
            let peaks = (1..)
                .map(|step| 4.0 * f64::from(step).powi(2))
                .take_while(|mean| *mean < 2.0 * counts as f64 + 100.0);
            let inner = peaks
                .map(|mean| Age::at(mean / pace))
                .chain(span.features.iter().copied())
                .filter(|age| *age < last);
            let breaks = inner.chain([earliest, last]).sorted().dedup().collect_vec();
            sums = integrate(&breaks, sums, &mut |age, _| {
                Ok(weighted(age.time(), (span.density_in_log)(age), (span.survival)(age) * age.time()))
            })?;
        }
        let mut at = sums
            .chunks(kinds)
            .map(|sums| std::array::from_fn(|kind| sums.get(kind).copied().unwrap_or(0.0)))
            .collect_vec();
        let mut from: Vec<[f64; 4]> = at.clone();
        (0..counts).rev().for_each(|count| {
            from[count] = std::array::from_fn(|kind| at[count][kind] + from[count + 1][kind])
        });
        at.pop();
        Ok(Jumps { at, from })
    }

    /// The largest share of any of the sums that lies at or beyond a count.
    pub fn beyond(&self, count: usize) -> f64 {
        self.from[count].iter().zip(&self.from[0]).map(|(part, whole)| part / whole).fold(0.0, f64::max)
    }
}
