//! The exponential law.

use rand_chacha::ChaCha8Rng;

use super::family::{ErlangBranch, Family, Range, exponential};
use crate::algebra::Field;

pub struct Exp;

impl Family<1> for Exp {
    const NAME: &str = "exp";
    const ARGUMENTS: [(&str, Range); 1] = [("rate", Range::Positive)];

    fn phases<F: Field>([rate]: [&F; 1]) -> Option<Vec<ErlangBranch<F>>> {
        Some(ErlangBranch::only(1, rate.clone()))
    }

    fn draw([rate]: [f64; 1], random: &mut ChaCha8Rng) -> f64 {
        exponential(random) / rate
    }

    fn sympy([rate]: [&str; 1]) -> String {
        format!("sp.exp(-{rate}*_t)")
    }
}
