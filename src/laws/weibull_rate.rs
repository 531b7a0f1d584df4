//! The Weibull law as many papers write it, with the density a·η·t^(η−1)·exp(−a·t^η).

use std::sync::Arc;

use rand_chacha::ChaCha8Rng;

use super::Distribution;
use super::family::{ErlangBranch, Family, Functions, Range, exponential};
use super::weibull::PowerHazard;
use crate::algebra::{Field, RatFn};

pub struct WeibullRate;

impl Family<2> for WeibullRate {
    const NAME: &str = "weibull_rate";
    const ARGUMENTS: [(&str, Range); 2] = [("eta", Range::Positive), ("a", Range::Positive)];
    const HAS_CLOSED_TRANSFORM: bool = false;

    fn phases<F: Field>([eta, a]: [&F; 2]) -> Option<Vec<ErlangBranch<F>>> {
        (*eta == F::whole(1)).then(|| ErlangBranch::only(1, a.clone()))
    }

    fn power_hazard([eta, a]: [&RatFn; 2], _: &dyn Functions) -> Option<(RatFn, RatFn)> {
        Some((eta.clone(), a.clone()))
    }

    fn distribution([eta, a]: [f64; 2]) -> Option<Distribution> {
        Some(Arc::new(PowerHazard::new(eta, -a.ln() / eta)))
    }

    fn draw([eta, a]: [f64; 2], random: &mut ChaCha8Rng) -> f64 {
        (exponential(random) / a).powf(1.0 / eta)
    }

    fn sympy([eta, a]: [&str; 2]) -> String {
        format!("sp.exp(-{a}*_t**{eta})")
    }
}
