//! Special functions, each accurate relative to its size.

use std::f64::consts::PI;

use libm::{erfc, lgamma, tgamma};

use super::gauss_legendre;

const EULER: f64 = 0.577_215_664_901_532_9;

/// The polynomial with these coefficients, the constant first.
fn polynomial(coefficients: &[f64], x: f64) -> f64 {
    coefficients.iter().rev().fold(0.0, |sum, coefficient| sum * x + coefficient)
}

/// `e^x - 1 - x`.
fn exp_excess(x: f64) -> f64 {
    if x.abs() > 0.5 {
        return x.exp_m1() - x;
    }
    x * x / 2.0 * (3..20).rev().fold(1.0, |tail, k| 1.0 + tail * x / f64::from(k))
}

/// The tail of the continued fraction `√π·e^(x²)·erfc(x) = 1/(x + tail)`, for x of 2 or more.
fn erfc_tail(x: f64) -> f64 {
    (1..120).rev().fold(0.0, |tail, k| f64::from(k) / 2.0 / (x + tail))
}

/// `e^(x²)·erfc(x)`.
pub fn scaled_erfc(x: f64) -> f64 {
    if x < 2.0 { (x * x).exp() * erfc(x) } else { 1.0 / (PI.sqrt() * (x + erfc_tail(x))) }
}

/// How far [`scaled_erfc`] falls from `x` to `x + gap`, for a gap so short that subtraction would lose digits.
pub fn scaled_erfc_drop(x: f64, gap: f64) -> f64 {
    let slope = |x: f64| {
        let factor = if x < 2.0 { 1.0 / (PI.sqrt() * scaled_erfc(x)) - x } else { erfc_tail(x) };
        2.0 * factor * scaled_erfc(x)
    };
    gap * gauss_legendre(5).map(|(node, weight)| weight * slope(x + node * gap)).sum::<f64>()
}

/// `ln Γ(1 + a)`, also where `1 + a` is rounded.
fn log_factorial(a: f64) -> f64 {
    let held = (1.0 + a) - 1.0;
    if held == 0.0 { -EULER * a } else { lgamma(1.0 + held) * (a / held) }
}

/// The gamma law of rate 1. Its functions take `ln(x/centre)`, which holds every x at which the law has mass.
#[derive(Clone, Copy, Debug)]
pub struct StandardGamma {
    pub shape: f64,
}

impl StandardGamma {
    pub fn centre(self) -> f64 {
        self.shape.max(1.0)
    }

    /// `x^shape · e^(-x) / Γ(shape)`. Stirling's form avoids cancellation at large shapes.
    pub fn kernel(self, log: f64) -> f64 {
        let shape = self.shape;
        if shape < 1.0 {
            return (shape * log - log.exp()).exp() / tgamma(shape);
        }
        let height = if shape < 20.0 {
            shape.powf(shape) * (-shape).exp() / tgamma(shape)
        } else {
            let series = [1.0 / 12.0, -1.0 / 360.0, 1.0 / 1260.0, -1.0 / 1680.0, 1.0 / 1188.0];
            (shape / (2.0 * PI)).sqrt() * (-polynomial(&series, shape.powi(-2)) / shape).exp()
        };
        height * (-shape * exp_excess(log)).exp()
    }

    /// The regularised upper incomplete gamma function, by a series or Legendre's continued fraction.
    pub fn survival(self, log: f64) -> f64 {
        let (shape, x) = (self.shape, self.centre() * log.exp());
        if shape > 1e5 {
            return self.nearly_normal(log);
        } else if shape < 1.0 && x < 1.0 {
            let lead = shape * log - log_factorial(shape);
            let level = |tail: f64, k: f64| x / k * (1.0 / (shape + k) - tail);
            return -lead.exp_m1() + lead.exp() * shape * (1..22).rev().map(f64::from).fold(0.0, level);
        }
        let (kernel, terms) = (self.kernel(log), (120.0 + 12.0 * shape.sqrt()) as u32);
        if kernel == 0.0 {
            return f64::from(x < shape);
        } else if shape >= 1.0 && x < shape + 1.0 {
            let series = (1..terms).rev().fold(1.0, |tail, k| 1.0 + tail * x / (shape + f64::from(k)));
            return (1.0 - kernel * series / shape).max(0.0);
        }
        let level = |tail: f64, k: f64| k * (k - shape) / (x + 2.0 * k + 1.0 - shape - tail);
        kernel / (x + 1.0 - shape - (1..terms).rev().map(f64::from).fold(0.0, level))
    }

    /// Temme's uniform expansion.
    fn nearly_normal(self, log: f64) -> f64 {
        const FIRST: [f64; 9] = [
            -1.0 / 3.0,
            1.0 / 12.0,
            -2.0 / 135.0,
            1.0 / 864.0,
            1.0 / 2835.0,
            -139.0 / 777_600.0,
            1.0 / 25_515.0,
            -571.0 / 261_273_600.0,
            -281.0 / 151_559_100.0,
        ];
        const SECOND: [f64; 5] = [-1.0 / 540.0, -1.0 / 288.0, 1.0 / 378.0, -77.0 / 77_760.0, 1.0 / 4860.0];
        const THIRD: [f64; 2] = [25.0 / 6048.0, -139.0 / 51_840.0];
        let exponent = self.shape * exp_excess(log);
        if exponent > 745.0 {
            return f64::from(log < 0.0);
        }
        let eta = (2.0 * exp_excess(log)).sqrt().copysign(log);
        let terms = [&FIRST[..], &SECOND, &THIRD].map(|coefficients| polynomial(coefficients, eta));
        let correction = polynomial(&terms, 1.0 / self.shape) / (2.0 * PI * self.shape).sqrt();
        (erfc(exponent.sqrt().copysign(log)) / 2.0 + (-exponent).exp() * correction).max(0.0)
    }
}
