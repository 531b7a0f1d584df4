//! A time spread evenly between two ends.

use std::sync::Arc;

use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use super::det::Det;
use super::distribution::{Distribution, Lifetime};
use super::family::{Family, Functions, Range, Support, whole};
use crate::algebra::{Field, RatFn};
use crate::numeric::Age;

pub struct Uniform;

impl Family<2> for Uniform {
    const NAME: &str = "uniform";
    const ARGUMENTS: [(&str, Range); 2] = [("low", Range::NotNegative), ("high", Range::AboveLow)];

    fn support<T>([low, high]: [&T; 2]) -> Support<'_, T> {
        Support::Even(low, high)
    }

    fn moment([low, high]: [&RatFn; 2], order: usize, _: &dyn Functions) -> Option<RatFn> {
        let rise = high.power(order as i64 + 1)?.minus(&low.power(order as i64 + 1)?);
        rise.over(&high.minus(low).times(&whole(order + 1)))
    }

    fn transform(
        [low, high]: [&RatFn; 2],
        order: usize,
        at: &RatFn,
        functions: &dyn Functions,
    ) -> Option<RatFn> {
        // The integral of t^order · e^(-at·t) from a time to infinity, by parts.
        let beyond = |time: &RatFn| {
            let level = |lower: RatFn, power: usize| {
                time.power(power as i64)?.plus(&lower.times(&whole(power))).over(at)
            };
            let polynomial = (1..=order).try_fold(at.power(-1)?, level)?;
            Some(polynomial.times(&functions.exp(&at.times(time).negative())))
        };
        beyond(high)?.minus(&beyond(low)?).over(&low.minus(high))
    }

    fn distribution([low, high]: [f64; 2]) -> Option<Distribution> {
        // Ends that differ can round to one float.
        if low == high { Det::distribution([low]) } else { Some(Arc::new(Between { low, high })) }
    }

    fn draw([low, high]: [f64; 2], random: &mut ChaCha8Rng) -> f64 {
        low + (high - low) * random.random::<f64>()
    }

    fn sympy([low, high]: [&str; 2]) -> String {
        format!("sp.Piecewise((1, _t < {low}), (({high} - _t)/({high} - {low}), _t < {high}), (0, True))")
    }
}

struct Between {
    low: f64,
    high: f64,
}

impl Lifetime for Between {
    fn survival_at(&self, age: Age) -> f64 {
        (Age::at(self.high).since(age) / (self.high - self.low)).clamp(0.0, 1.0)
    }

    fn density_in_log(&self, age: Age) -> f64 {
        let is_inside = (Age::at(self.low)..=Age::at(self.high)).contains(&age);
        if is_inside { age.time() / (self.high - self.low) } else { 0.0 }
    }

    fn density(&self, time: f64) -> f64 {
        f64::from((self.low..=self.high).contains(&time)) / (self.high - self.low)
    }

    fn bulk(&self) -> (Age, f64) {
        (Age::at(self.high), 1.0 - self.low / self.high)
    }

    fn ends(&self) -> Option<[f64; 2]> {
        Some([self.low, self.high])
    }
}
