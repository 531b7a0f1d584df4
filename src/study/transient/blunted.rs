//! A law whose mass is piled up so close to 0 that no panel can follow it.

use std::sync::Arc;

use crate::laws::{Distribution, Lifetime};
use crate::numeric::Age;

/// Below this power of t at 0, panels would have to be shorter than a float can be.
const STEEPEST: f64 = 0.1;

pub fn is_steep(law: &Distribution) -> bool {
    law.order_at_zero() < STEEPEST
}

/// The same law with the mass before `head` spread evenly. No event moves by more than `head`,
/// but the order of two such clocks would be lost, so they must not run together.
pub fn blunted(law: Distribution, head: f64) -> Distribution {
    Arc::new(Blunted { mass: 1.0 - law.survival(head), law, head })
}

struct Blunted {
    law: Distribution,
    head: f64,
    mass: f64,
}

impl Lifetime for Blunted {
    fn survival_at(&self, age: Age) -> f64 {
        if age.time() < self.head { 1.0 - self.density_in_log(age) } else { self.law.survival_at(age) }
    }

    fn density_in_log(&self, age: Age) -> f64 {
        if age.time() < self.head { self.mass * age.time() / self.head } else { self.law.density_in_log(age) }
    }

    fn bulk(&self) -> (Age, f64) {
        self.law.bulk()
    }

    fn order_at_zero(&self) -> f64 {
        self.law.order_at_zero()
    }

    fn corners(&self) -> Vec<f64> {
        vec![self.head]
    }
}
