//! The gamma law, with the mean shape/rate.

use std::sync::Arc;

use num_traits::ToPrimitive;
use rand_chacha::ChaCha8Rng;
use rand_distr::Distribution as _;

use super::distribution::{Distribution, Lifetime};
use super::family::{ErlangBranch, Family, Functions, Range, whole};
use crate::algebra::{Field, RatFn};
use crate::numeric::Age;
use crate::numeric::special::StandardGamma;

/// A larger whole shape would pass the limit on states, so such a law is integrated like any other.
const MOST_STAGES: usize = 99_999;

pub struct Gamma;

impl Family<2> for Gamma {
    const NAME: &str = "gamma";
    const ARGUMENTS: [(&str, Range); 2] = [("shape", Range::Positive), ("rate", Range::Positive)];

    fn phases<F: Field>([shape, rate]: [&F; 2]) -> Option<Vec<ErlangBranch<F>>> {
        let stages = shape.as_rational().filter(|shape| shape.is_integer())?.to_integer().to_usize()?;
        (stages <= MOST_STAGES).then(|| ErlangBranch::only(stages, rate.clone()))
    }

    fn transform(
        [shape, rate]: [&RatFn; 2],
        order: usize,
        at: &RatFn,
        functions: &dyn Functions,
    ) -> Option<RatFn> {
        let shifted = rate.plus(at);
        let transform = functions.power(&rate.over(&shifted)?, shape);
        let rising = (0..order).fold(transform, |product, step| product.times(&shape.plus(&whole(step))));
        rising.over(&shifted.power(order as i64)?)
    }

    fn distribution([shape, rate]: [f64; 2]) -> Option<Distribution> {
        let standard = StandardGamma { shape };
        Some(Arc::new(Scaled { standard, centre: Age::at(standard.centre() / rate) }))
    }

    fn draw([shape, rate]: [f64; 2], random: &mut ChaCha8Rng) -> f64 {
        rand_distr::Gamma::new(shape, 1.0 / rate).map_or(f64::NAN, |law| law.sample(random))
    }

    fn sympy([shape, rate]: [&str; 2]) -> String {
        format!("sp.uppergamma({shape}, {rate}*_t)/sp.gamma({shape})")
    }
}

struct Scaled {
    standard: StandardGamma,
    centre: Age,
}

impl Lifetime for Scaled {
    fn survival_at(&self, age: Age) -> f64 {
        self.standard.survival(age.log_over(self.centre))
    }

    fn density_in_log(&self, age: Age) -> f64 {
        self.standard.kernel(age.log_over(self.centre))
    }

    fn bulk(&self) -> (Age, f64) {
        (self.centre, self.standard.centre().powf(-0.5))
    }

    fn order_at_zero(&self) -> f64 {
        self.standard.shape.min(1.0)
    }
}
