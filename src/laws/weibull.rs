//! The Weibull law, with the survival function exp(−(t/scale)^shape).

use std::sync::Arc;

use rand_chacha::ChaCha8Rng;

use super::distribution::{Distribution, Lifetime};
use super::family::{ErlangBranch, Family, Functions, Range, exponential, whole};
use crate::algebra::{Field, RatFn};
use crate::numeric::Age;

pub struct Weibull;

impl Family<2> for Weibull {
    const NAME: &str = "weibull";
    const ARGUMENTS: [(&str, Range); 2] = [("shape", Range::Positive), ("scale", Range::Positive)];
    const HAS_CLOSED_TRANSFORM: bool = false;

    fn phases<F: Field>([shape, scale]: [&F; 2]) -> Option<Vec<ErlangBranch<F>>> {
        let one = Some(F::whole(1)).filter(|one| one == shape)?;
        Some(ErlangBranch::only(1, one.over(scale)?))
    }

    fn moment([shape, scale]: [&RatFn; 2], order: usize, functions: &dyn Functions) -> Option<RatFn> {
        Some(scale.power(order as i64)?.times(&functions.gamma(&whole(order).over(shape)?.plus(&whole(1)))))
    }

    fn power_hazard([shape, scale]: [&RatFn; 2], functions: &dyn Functions) -> Option<(RatFn, RatFn)> {
        Some((shape.clone(), functions.power(scale, shape).power(-1)?))
    }

    fn distribution([shape, scale]: [f64; 2]) -> Option<Distribution> {
        Some(Arc::new(PowerHazard { shape, scale: Age::at(scale), excess: 0.0 }))
    }

    fn draw([shape, scale]: [f64; 2], random: &mut ChaCha8Rng) -> f64 {
        scale * exponential(random).powf(1.0 / shape)
    }

    fn sympy([shape, scale]: [&str; 2]) -> String {
        format!("sp.exp(-(_t/{scale})**{shape})")
    }
}

pub(super) struct PowerHazard {
    shape: f64,
    scale: Age,
    /// In log time, how far the scale is beyond the oldest age.
    excess: f64,
}

impl PowerHazard {
    pub fn new(shape: f64, log_scale: f64) -> PowerHazard {
        let (scale, excess) = Age::from_log(log_scale);
        PowerHazard { shape, scale, excess }
    }

    fn hazard(&self, age: Age) -> f64 {
        (self.shape * (age.log_over(self.scale) - self.excess)).exp().min(f64::MAX)
    }
}

impl Lifetime for PowerHazard {
    fn survival_at(&self, age: Age) -> f64 {
        (-self.hazard(age)).exp()
    }

    fn density_in_log(&self, age: Age) -> f64 {
        let hazard = self.hazard(age);
        hazard * (-hazard).exp() * self.shape
    }

    fn bulk(&self) -> (Age, f64) {
        (self.scale, 1.0 / self.shape)
    }

    fn power_hazard(&self) -> Option<(f64, f64)> {
        Some((self.shape, self.hazard(Age::at(1.0))))
    }

    fn order_at_zero(&self) -> f64 {
        self.shape.min(1.0)
    }
}
