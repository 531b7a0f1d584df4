//! The repair time of a bivariate exponential pair, averaged over the failure time.

use rand_chacha::ChaCha8Rng;

use super::family::{ErlangBranch, Family, Range, exponential};
use crate::algebra::Field;

pub struct Bve;

impl Family<3> for Bve {
    const NAME: &str = "bve";
    const ARGUMENTS: [(&str, Range); 3] =
        [("alpha", Range::Positive), ("beta", Range::Positive), ("r", Range::BelowOne)];

    fn phases<F: Field>([_, beta, r]: [&F; 3]) -> Option<Vec<ErlangBranch<F>>> {
        Some(ErlangBranch::only(1, beta.times(&F::whole(1).minus(r))))
    }

    fn draw([_, beta, r]: [f64; 3], random: &mut ChaCha8Rng) -> f64 {
        exponential(random) / (beta * (1.0 - r))
    }

    fn sympy([_, beta, r]: [&str; 3]) -> String {
        format!("sp.exp(-{beta}*(1 - {r})*_t)")
    }
}
