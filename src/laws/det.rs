//! A fixed time. With the time 0, a choice that is made at once.

use std::sync::Arc;

use rand_chacha::ChaCha8Rng;

use super::distribution::{Distribution, Lifetime};
use super::family::{Family, Range, Support};
use crate::numeric::Age;

pub struct Det;

impl Family<1> for Det {
    const NAME: &str = "det";
    const ARGUMENTS: [(&str, Range); 1] = [("time", Range::NotNegative)];

    fn support<T>([time]: [&T; 1]) -> Support<'_, T> {
        Support::Point(time)
    }

    fn distribution([time]: [f64; 1]) -> Option<Distribution> {
        Some(Arc::new(Fixed(time)))
    }

    fn draw([time]: [f64; 1], _: &mut ChaCha8Rng) -> f64 {
        time
    }

    fn sympy([time]: [&str; 1]) -> String {
        format!("sp.Heaviside({time} - _t)")
    }
}

struct Fixed(f64);

impl Lifetime for Fixed {
    fn survival_at(&self, age: Age) -> f64 {
        f64::from(age <= Age::at(self.0))
    }

    fn density_in_log(&self, _: Age) -> f64 {
        0.0
    }

    fn density(&self, _: f64) -> f64 {
        0.0
    }

    fn bulk(&self) -> (Age, f64) {
        (Age::at(self.0), 0.0)
    }

    fn ends(&self) -> Option<[f64; 2]> {
        Some([self.0; 2])
    }
}
