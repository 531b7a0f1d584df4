//! A positive time, held more finely and over a wider range than one float can.
//!
//! Half of a gamma law of shape 0.001 lies below the smallest float, and all of a narrow law can lie between two floats.

use std::cmp::Ordering;

use super::NEGLIGIBLE;

/// The time `near · e^rest`. `near` is the nearest float, but not below [`NEGLIGIBLE`].
#[derive(Clone, Copy, Debug)]
pub struct Age {
    near: f64,
    rest: f64,
}

/// Over a longer step in log time, the rounding of the step itself exceeds that of a float.
const FINE_STEP: f64 = 0.05;

/// `ln(top/bottom)`, accurate relative to its size.
fn log_ratio(top: f64, bottom: f64) -> f64 {
    match top / bottom {
        ratio if (0.5..2.0).contains(&ratio) => ((top - bottom) / bottom).ln_1p(),
        ratio if ratio.is_normal() => ratio.ln(),
        _ => top.ln() - bottom.ln(),
    }
}

impl Age {
    pub const OLDEST: Age = Age { near: 1e300, rest: 0.0 };

    pub fn at(time: f64) -> Age {
        match time < NEGLIGIBLE {
            true => Age { near: NEGLIGIBLE, rest: log_ratio(time.max(0.0), NEGLIGIBLE) },
            false => Age { near: time.min(Age::OLDEST.near), rest: 0.0 },
        }
    }

    /// The time `e^log`, or else the oldest age and how far the time is beyond it, in log time.
    pub fn from_log(log: f64) -> (Age, f64) {
        let age = Age::at(1.0).scaled(log);
        (age, if age == Age::OLDEST { log - age.near.ln() } else { 0.0 })
    }

    /// The nearest float, which may be 0.
    pub fn time(self) -> f64 {
        if self.near == NEGLIGIBLE { self.near * self.rest.exp() } else { self.near }
    }

    /// This time multiplied by `e^step`.
    pub fn scaled(self, step: f64) -> Age {
        let total = self.rest + step;
        let near = match total.abs() < 700.0 {
            true => self.near * total.exp(),
            false => self.near * (total / 2.0).exp() * (total / 2.0).exp(),
        };
        if near > NEGLIGIBLE && total.abs() > FINE_STEP {
            return Age::at(near);
        }
        let near = near.max(NEGLIGIBLE);
        Age { near, rest: total - log_ratio(near, self.near) }
    }

    pub fn after(self, wait: f64) -> Age {
        let time = self.time();
        if wait < time { self.scaled((wait / time).ln_1p()) } else { Age::at(time + wait) }
    }

    /// `ln(self/other)`.
    pub fn log_over(self, other: Age) -> f64 {
        log_ratio(self.near, other.near) + (self.rest - other.rest)
    }

    /// `self - other`.
    pub fn since(self, other: Age) -> f64 {
        let step = self.log_over(other);
        if step.abs() < FINE_STEP { other.time() * step.exp_m1() } else { self.time() - other.time() }
    }

    /// How far below the range of floats the time is, in log time.
    pub fn depth(self) -> f64 {
        (-self.rest).max(0.0)
    }
}

impl Ord for Age {
    fn cmp(&self, other: &Age) -> Ordering {
        // Adding 0 gives a zero its positive sign.
        self.near.total_cmp(&other.near).then((self.rest + 0.0).total_cmp(&(other.rest + 0.0)))
    }
}

impl PartialOrd for Age {
    fn partial_cmp(&self, other: &Age) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Age {
    fn eq(&self, other: &Age) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Age {}
