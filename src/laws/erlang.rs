//! The sum of k exponential times: a gamma law whose shape must be whole.

use num_traits::ToPrimitive;
use rand_chacha::ChaCha8Rng;

use super::Distribution;
use super::family::{ErlangBranch, Family, Functions, Range};
use super::gamma::Gamma;
use crate::algebra::{Field, RatFn};

pub struct Erlang;

impl Family<2> for Erlang {
    const NAME: &str = "erlang";
    const ARGUMENTS: [(&str, Range); 2] = [("k", Range::Count), ("rate", Range::Positive)];

    fn phases<F: Field>([stages, rate]: [&F; 2]) -> Option<Vec<ErlangBranch<F>>> {
        let stages = stages.as_rational().filter(|stages| stages.is_integer())?;
        Some(ErlangBranch::only(stages.to_integer().to_usize()?, rate.clone()))
    }

    fn transform(
        arguments: [&RatFn; 2],
        order: usize,
        at: &RatFn,
        functions: &dyn Functions,
    ) -> Option<RatFn> {
        Gamma::transform(arguments, order, at, functions)
    }

    fn distribution(arguments: [f64; 2]) -> Option<Distribution> {
        Gamma::distribution(arguments)
    }

    fn draw(arguments: [f64; 2], random: &mut ChaCha8Rng) -> f64 {
        Gamma::draw(arguments, random)
    }

    fn sympy(arguments: [&str; 2]) -> String {
        Gamma::sympy(arguments)
    }
}
