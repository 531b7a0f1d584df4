//! Lindley's law, with the density θ²(1 + t)e^(−θt)/(1 + θ).

use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use super::family::{ErlangBranch, Family, Range, exponential};
use crate::algebra::Field;

pub struct Lindley;

impl Family<1> for Lindley {
    const NAME: &str = "lindley";
    const ARGUMENTS: [(&str, Range); 1] = [("theta", Range::Positive)];

    fn phases<F: Field>([theta]: [&F; 1]) -> Option<Vec<ErlangBranch<F>>> {
        let one = F::whole(1);
        let long = one.over(&theta.plus(&one))?;
        Some(vec![
            ErlangBranch { weight: one.minus(&long), stages: 1, rate: theta.clone() },
            ErlangBranch { weight: long, stages: 2, rate: theta.clone() },
        ])
    }

    fn draw([theta]: [f64; 1], random: &mut ChaCha8Rng) -> f64 {
        let second = if random.random_bool(1.0 / (1.0 + theta)) { exponential(random) } else { 0.0 };
        (exponential(random) + second) / theta
    }

    fn sympy([theta]: [&str; 1]) -> String {
        format!("(1 + {theta}*_t/(1 + {theta}))*sp.exp(-{theta}*_t)")
    }
}
