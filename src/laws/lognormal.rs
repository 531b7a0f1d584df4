//! A time whose logarithm is normal, with the mean μ and the standard deviation σ.

use std::f64::consts::{PI, SQRT_2};
use std::sync::Arc;

use libm::erfc;
use rand_chacha::ChaCha8Rng;
use rand_distr::Distribution as _;

use super::distribution::{Distribution, Lifetime};
use super::family::{Family, Functions, Range, whole};
use crate::algebra::{Field, RatFn};
use crate::numeric::Age;

pub struct LogNormal;

impl Family<2> for LogNormal {
    const NAME: &str = "lognormal";
    const ARGUMENTS: [(&str, Range); 2] = [("mu", Range::Any), ("sigma", Range::Positive)];
    const HAS_CLOSED_TRANSFORM: bool = false;

    fn moment([mu, sigma]: [&RatFn; 2], order: usize, functions: &dyn Functions) -> Option<RatFn> {
        let spread = sigma.times(&whole(order)).power(2)?.over(&whole(2))?;
        Some(functions.whole_exp(&mu.times(&whole(order)).plus(&spread)))
    }

    fn distribution([mu, sigma]: [f64; 2]) -> Option<Distribution> {
        let (median, excess) = Age::from_log(mu);
        Some(Arc::new(Bell { median, excess, sigma }))
    }

    fn draw([mu, sigma]: [f64; 2], random: &mut ChaCha8Rng) -> f64 {
        rand_distr::LogNormal::new(mu, sigma).map_or(f64::NAN, |law| law.sample(random))
    }

    fn sympy([mu, sigma]: [&str; 2]) -> String {
        format!("sp.erfc((sp.log(_t) - {mu})/({sigma}*sp.sqrt(2)))/2")
    }
}

struct Bell {
    median: Age,
    excess: f64,
    sigma: f64,
}

impl Bell {
    fn score(&self, age: Age) -> f64 {
        (age.log_over(self.median) - self.excess) / self.sigma
    }
}

impl Lifetime for Bell {
    fn survival_at(&self, age: Age) -> f64 {
        erfc(self.score(age) / SQRT_2) / 2.0
    }

    fn density_in_log(&self, age: Age) -> f64 {
        (-self.score(age).powi(2) / 2.0).exp() / (self.sigma * (2.0 * PI).sqrt())
    }

    fn bulk(&self) -> (Age, f64) {
        (self.median, self.sigma)
    }
}
