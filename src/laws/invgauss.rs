//! The inverse Gaussian law.

use std::f64::consts::PI;
use std::sync::Arc;

use libm::erfc;
use rand_chacha::ChaCha8Rng;
use rand_distr::Distribution as _;

use super::distribution::{Distribution, Lifetime};
use super::family::{Family, Functions, Range};
use crate::algebra::{Field, RatFn};
use crate::numeric::Age;
use crate::numeric::special::{scaled_erfc, scaled_erfc_drop};

pub struct InvGauss;

impl Family<2> for InvGauss {
    const NAME: &str = "invgauss";
    const ARGUMENTS: [(&str, Range); 2] = [("mean", Range::Positive), ("shape", Range::Positive)];
    const HAS_CLOSED_TRANSFORM: bool = false;

    fn moment([mean, shape]: [&RatFn; 2], order: usize, _: &dyn Functions) -> Option<RatFn> {
        match order {
            1 => Some(mean.clone()),
            2 => Some(mean.power(2)?.plus(&mean.power(3)?.over(shape)?)),
            _ => None,
        }
    }

    fn distribution([mean, shape]: [f64; 2]) -> Option<Distribution> {
        Some(Arc::new(FirstPassage { mean, shape }))
    }

    fn draw([mean, shape]: [f64; 2], random: &mut ChaCha8Rng) -> f64 {
        rand_distr::InverseGaussian::new(mean, shape).map_or(f64::NAN, |law| law.sample(random))
    }

    fn sympy([mean, shape]: [&str; 2]) -> String {
        let tail = |sign: char| format!("sp.erfc(sp.sqrt({shape}/(2*_t))*(_t/{mean} {sign} 1))/2");
        format!("{} - sp.exp(2*{shape}/{mean})*{}", tail('-'), tail('+'))
    }
}

struct FirstPassage {
    mean: f64,
    shape: f64,
}

impl FirstPassage {
    /// `u·(t/mean - 1)` and `2u`, where `u² = shape/(2t)`.
    fn scores(&self, age: Age) -> (f64, f64) {
        let unit = (self.shape / 2.0).sqrt() / age.time().max(f64::MIN_POSITIVE).sqrt();
        (unit * age.since(Age::at(self.mean)) / self.mean, 2.0 * unit)
    }
}

impl Lifetime for FirstPassage {
    fn survival_at(&self, age: Age) -> f64 {
        let (below, gap) = self.scores(age);
        let bell = (-below * below).exp();
        if bell > 0.0 && gap < 0.05 * below.max(1.0) {
            return bell * scaled_erfc_drop(below, gap) / 2.0;
        }
        ((erfc(below) - bell * scaled_erfc(below + gap)) / 2.0).max(0.0)
    }

    fn density_in_log(&self, age: Age) -> f64 {
        let (below, gap) = self.scores(age);
        (-below * below).exp() * gap / (2.0 * PI.sqrt())
    }

    fn bulk(&self) -> (Age, f64) {
        (Age::at(self.mean.min(self.shape)), (self.mean / self.shape).sqrt().min(1.0))
    }
}
