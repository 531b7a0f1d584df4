//! An exponential time with the first rate with probability p, and otherwise with the second.

use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use super::family::{ErlangBranch, Family, Range, exponential};
use crate::algebra::Field;

pub struct HyperExp;

impl Family<3> for HyperExp {
    const NAME: &str = "hyperexp";
    const ARGUMENTS: [(&str, Range); 3] =
        [("p", Range::Probability), ("rate1", Range::Positive), ("rate2", Range::Positive)];

    fn phases<F: Field>([p, rate1, rate2]: [&F; 3]) -> Option<Vec<ErlangBranch<F>>> {
        Some(vec![
            ErlangBranch { weight: p.clone(), stages: 1, rate: rate1.clone() },
            ErlangBranch { weight: F::whole(1).minus(p), stages: 1, rate: rate2.clone() },
        ])
    }

    fn draw([p, rate1, rate2]: [f64; 3], random: &mut ChaCha8Rng) -> f64 {
        exponential(random) / if random.random_bool(p) { rate1 } else { rate2 }
    }

    fn sympy([p, rate1, rate2]: [&str; 3]) -> String {
        format!("{p}*sp.exp(-{rate1}*_t) + (1 - {p})*sp.exp(-{rate2}*_t)")
    }
}
