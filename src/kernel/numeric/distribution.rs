//! Survival functions and densities in floating point, accurate relative to their size.

use std::f64::consts::{PI, SQRT_2};

use libm::{erfc, lgamma};

use crate::model::Law;

/// Values below this have lost their digits to underflow.
pub const NEGLIGIBLE: f64 = 1e-290;

/// A law that is not phase-type.
#[derive(Clone, Copy, Debug)]
pub enum Distribution {
    Fixed(f64),
    Uniform { low: f64, high: f64 },
    Gamma { shape: f64, rate: f64 },
    Weibull { shape: f64, scale: f64 },
    LogNormal { mu: f64, sigma: f64 },
    InvGauss { mean: f64, shape: f64 },
}

impl Distribution {
    pub fn new(law: &Law<f64>) -> Option<Distribution> {
        Some(match *law {
            Law::Det { time } => Distribution::Fixed(time),
            Law::Uniform { low, high } => Distribution::Uniform { low, high },
            Law::Gamma { shape, rate } | Law::Erlang { stages: shape, rate } => {
                Distribution::Gamma { shape, rate }
            }
            Law::Weibull { shape, scale } => Distribution::Weibull { shape, scale },
            Law::Rayleigh { sigma } => Distribution::Weibull { shape: 2.0, scale: sigma * SQRT_2 },
            Law::LogNormal { mu, sigma } => Distribution::LogNormal { mu, sigma },
            Law::InvGauss { mean, shape } => Distribution::InvGauss { mean, shape },
            _ => return None,
        })
    }

    pub fn is_bounded(&self) -> bool {
        matches!(self, Distribution::Fixed(_) | Distribution::Uniform { .. })
    }

    /// The chance of lasting until `t`. A fixed time lasts until its end.
    pub fn survival(&self, t: f64) -> f64 {
        match *self {
            Distribution::Fixed(time) => f64::from(t <= time),
            Distribution::Uniform { low, high } => ((high - t) / (high - low)).clamp(0.0, 1.0),
            Distribution::Gamma { shape, rate } => upper_gamma(shape, rate * t),
            Distribution::Weibull { shape, scale } => (-(t / scale).powf(shape)).exp(),
            Distribution::LogNormal { mu, sigma } => erfc((t.ln() - mu) / (sigma * SQRT_2)) / 2.0,
            Distribution::InvGauss { mean, shape } => {
                let unit = (shape / (2.0 * t)).sqrt() / mean;
                let (below, above) = (unit * (t - mean), unit * (t + mean));
                ((erfc(below) - (-below * below).exp() * scaled_erfc(above)) / 2.0).max(0.0)
            }
        }
    }

    /// A fixed time has no density: all its mass is at its end.
    pub fn density(&self, t: f64) -> f64 {
        match *self {
            Distribution::Fixed(_) => 0.0,
            Distribution::Uniform { low, high } => f64::from(low <= t && t <= high) / (high - low),
            Distribution::Gamma { shape, rate } => gamma_kernel(shape, rate * t) / t,
            Distribution::Weibull { shape, scale } => {
                let hazard = (t / scale).powf(shape).min(f64::MAX);
                hazard * (-hazard).exp() * shape / t
            }
            Distribution::LogNormal { mu, sigma } => {
                (-((t.ln() - mu) / sigma).powi(2) / 2.0).exp() / (t * sigma * (2.0 * PI).sqrt())
            }
            Distribution::InvGauss { mean, shape } => {
                (-shape * (t / mean - 1.0).powi(2) / (2.0 * t)).exp() / t * (shape / (2.0 * PI * t)).sqrt()
            }
        }
    }

    /// Ascending times that bracket every feature of the law. Nothing lasts beyond the last.
    pub fn landmarks(&self) -> Vec<f64> {
        let (centre, width) = match *self {
            Distribution::Fixed(time) => return vec![time],
            Distribution::Uniform { low, high } => {
                return [low, high].into_iter().filter(|t| *t > 0.0).collect();
            }
            Distribution::Gamma { shape, rate } => (shape.max(1.0) / rate, shape.max(1.0).powf(-0.5)),
            Distribution::Weibull { shape, scale } => (scale, 1.0 / shape),
            Distribution::LogNormal { mu, sigma } => (mu.exp(), sigma),
            Distribution::InvGauss { mean, shape } => (mean.min(shape), (mean / shape).sqrt().min(1.0)),
        };
        let steps = || (0..60).map(move |step| width * f64::from(step).exp2());
        let mut marks: Vec<f64> = steps().take(7).map(|step| centre * (-step).exp()).collect();
        marks.reverse();
        marks.push(centre);
        for step in steps() {
            let mark = (centre * step.exp()).min(1e150);
            marks.push(mark);
            if self.survival(mark) < NEGLIGIBLE || mark == 1e150 {
                break;
            }
        }
        marks.retain(|mark| *mark > NEGLIGIBLE);
        marks
    }

    /// Near 0 the distribution function grows no faster than this power of t.
    pub fn order_at_zero(&self) -> f64 {
        match *self {
            Distribution::Gamma { shape, .. } | Distribution::Weibull { shape, .. } => shape.min(1.0),
            _ => 1.0,
        }
    }
}

/// `e^(x²)·erfc(x)` for positive x.
fn scaled_erfc(x: f64) -> f64 {
    if x < 3.0 {
        return (x * x).exp() * erfc(x);
    }
    1.0 / (PI.sqrt() * (1..60).rev().fold(x, |tail, k| x + f64::from(k) / 2.0 / tail))
}

/// `x^shape · e^(-x) / Γ(shape)`. Stirling's form avoids cancellation at large shapes.
fn gamma_kernel(shape: f64, x: f64) -> f64 {
    if shape < 20.0 {
        return (shape * x.ln() - x - lgamma(shape)).exp();
    }
    let excess = (x - shape) / shape;
    let logarithm = if excess.abs() < 0.5 { excess.ln_1p() } else { (x / shape).ln() };
    let series = [1.0 / 1188.0, -1.0 / 1680.0, 1.0 / 1260.0, -1.0 / 360.0, 1.0 / 12.0];
    let stirling = series.iter().fold(0.0, |sum, term| sum / (shape * shape) + term) / shape;
    (shape / (2.0 * PI)).sqrt() * (shape * (logarithm - excess) - stirling).exp()
}

/// The regularised upper incomplete gamma function, by its series or Legendre's continued fraction.
fn upper_gamma(shape: f64, x: f64) -> f64 {
    let kernel = gamma_kernel(shape, x);
    let terms = (120.0 + 12.0 * shape.sqrt()).min(1e6) as u32;
    if x < shape + 1.0 {
        let series = (1..terms).rev().fold(1.0, |tail, k| 1.0 + tail * x / (shape + f64::from(k)));
        return (1.0 - kernel * series / shape).max(0.0);
    }
    let level = |tail: f64, k: f64| k * (k - shape) / (x + 2.0 * k + 1.0 - shape - tail);
    kernel / (x + 1.0 - shape - (1..terms).rev().map(f64::from).fold(0.0, level))
}
