//! Rayleigh's law, with the survival function exp(−t²/(2σ²)): a Weibull law of shape 2.

use std::f64::consts::SQRT_2;

use rand_chacha::ChaCha8Rng;

use super::Distribution;
use super::family::{Family, Functions, Range, exponential, whole};
use super::weibull::Weibull;
use crate::algebra::{Field, RatFn};

pub struct Rayleigh;

impl Family<1> for Rayleigh {
    const NAME: &str = "rayleigh";
    const ARGUMENTS: [(&str, Range); 1] = [("sigma", Range::Positive)];
    const HAS_CLOSED_TRANSFORM: bool = false;

    fn power_hazard([sigma]: [&RatFn; 1], _: &dyn Functions) -> Option<(RatFn, RatFn)> {
        Some((whole(2), sigma.power(-2)?.over(&whole(2))?))
    }

    fn distribution([sigma]: [f64; 1]) -> Option<Distribution> {
        Weibull::distribution([2.0, sigma * SQRT_2])
    }

    fn draw([sigma]: [f64; 1], random: &mut ChaCha8Rng) -> f64 {
        sigma * (2.0 * exponential(random)).sqrt()
    }

    fn sympy([sigma]: [&str; 1]) -> String {
        format!("sp.exp(-(_t/{sigma})**2/2)")
    }
}
