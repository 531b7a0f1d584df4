//! Survival functions and densities in floating point, accurate relative to their size.

use std::sync::Arc;

use crate::numeric::{Age, NEGLIGIBLE};

/// A law that is not phase-type.
pub type Distribution = Arc<dyn Lifetime>;

pub trait Lifetime: Send + Sync {
    /// The chance of lasting until `age`. A fixed time lasts until its end.
    fn survival_at(&self, age: Age) -> f64;

    /// The density of the logarithm, `t·f(t)`. A fixed time has none: all its mass is at its end.
    fn density_in_log(&self, age: Age) -> f64;

    /// A typical time, and the width in log time over which the density changes there.
    fn bulk(&self) -> (Age, f64);

    /// The least and the greatest time of a bounded law.
    fn ends(&self) -> Option<[f64; 2]> {
        None
    }

    /// Near 0 the distribution function grows no faster than this power of t, which is at most 1.
    fn order_at_zero(&self) -> f64 {
        1.0
    }

    /// The k and the c of a survival function `e^(-c·t^k)`.
    fn power_hazard(&self) -> Option<(f64, f64)> {
        None
    }

    fn survival(&self, time: f64) -> f64 {
        self.survival_at(Age::at(time))
    }

    fn density(&self, time: f64) -> f64 {
        self.density_in_log(Age::at(time)) / time
    }

    fn is_bounded(&self) -> bool {
        self.ends().is_some()
    }

    fn fixed_time(&self) -> Option<f64> {
        self.ends().filter(|[low, high]| low == high).map(|[time, _]| time)
    }

    /// Ascending ages that bracket every feature of the law. Nothing lasts beyond the last, unless that is the oldest age.
    fn features(&self) -> Vec<Age> {
        if let Some([low, high]) = self.ends() {
            return (0.0 < low && low < high).then_some(low).into_iter().chain([high]).map(Age::at).collect();
        }
        let (centre, width) = self.bulk();
        let step = |doublings: i32| width * f64::from(doublings).exp2();
        let mut marks: Vec<Age> = (0..7).rev().map(|doublings| centre.scaled(-step(doublings))).collect();
        marks.push(centre);
        let is_over = |age: Age| self.survival_at(age) < NEGLIGIBLE;
        for doublings in 0..60 {
            let (mut low, mut high) = (marks[marks.len() - 1], centre.scaled(step(doublings)));
            if !is_over(high) && high < Age::OLDEST {
                marks.push(high);
                continue;
            }
            // The last mark is where the survival function is about to underflow, so that what is cut off shows there.
            for _ in 0..12 {
                let middle = low.scaled(high.log_over(low) / 2.0);
                if is_over(middle) { high = middle } else { low = middle }
            }
            marks.push(high);
            break;
        }
        marks
    }

    /// Where the density jumps, or has its point mass.
    fn corners(&self) -> Vec<f64> {
        if self.is_bounded() { self.landmarks() } else { Vec::new() }
    }

    /// The features that a float can hold.
    fn landmarks(&self) -> Vec<f64> {
        self.features().into_iter().map(Age::time).filter(|time| *time > NEGLIGIBLE).collect()
    }
}
