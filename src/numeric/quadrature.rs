//! Adaptive integration of many non-negative functions at once, each to nearly full relative precision.

use std::f64::consts::PI;
use std::sync::LazyLock;

use super::{Age, NEGLIGIBLE};
use crate::error::{Error, Result};

/// A panel is accepted when the coarse rule is this close to the fine one, which is then far closer.
const AGREEMENT: f64 = 1e-11;
const MOST_PANELS: usize = 4000;
/// In log time. A wider panel could hide a power of t between its end and its outermost node.
const WIDEST: f64 = 100.0;

/// Nodes on (0, 1) in descending order, with their weights in the fine rule and in the coarse rule.
static NODES: LazyLock<Vec<(f64, f64, f64)>> = LazyLock::new(|| {
    let fine = gauss_legendre(16).map(|(node, weight)| (node, weight, 0.0));
    let mut nodes: Vec<_> =
        fine.chain(gauss_legendre(10).map(|(node, weight)| (node, 0.0, weight))).collect();
    nodes.sort_by(|a, b| b.0.total_cmp(&a.0));
    nodes
});

/// Nodes on (0, 1), with their weights.
pub fn gauss_legendre(count: u32) -> impl Iterator<Item = (f64, f64)> {
    let n = f64::from(count);
    let legendre = move |x: f64| {
        let step = |(previous, last): (f64, f64), k: f64| {
            (last, ((2.0 * k - 1.0) * x * last - (k - 1.0) * previous) / k)
        };
        let (previous, last) = (2..=count).map(f64::from).fold((1.0, x), step);
        (last, n * (x * last - previous) / (x * x - 1.0))
    };
    (0..count).map(move |index| {
        let guess = (PI * (f64::from(index) + 0.75) / (n + 0.5)).cos();
        let root = (0..8).fold(guess, |x, _| x - legendre(x).0 / legendre(x).1);
        ((1.0 + root) / 2.0, 1.0 / ((1.0 - root * root) * legendre(root).1.powi(2)))
    })
}

/// The integrand gets the age, and the time since the first break point. It gives values per unit of log time,
/// in which powers of t are smooth.
pub type Integrand<'a> = dyn FnMut(Age, f64) -> Result<Vec<f64>> + 'a;

struct Panel {
    low: Age,
    high: Age,
    /// How often the span between two break points was halved to give this one.
    halvings: u32,
    fine: Vec<f64>,
    coarse: Vec<f64>,
}

/// Adds the integral over the ascending `breaks` to `known`. Later ages are asked for first.
pub fn integrate(breaks: &[Age], known: Vec<f64>, integrand: &mut Integrand) -> Result<Vec<f64>> {
    let mut pending = Vec::new();
    for pair in breaks.windows(2).rev() {
        let (low, mut high) = (pair[0], pair[1]);
        while let Some(step) = Some(WIDEST.max(high.depth())).filter(|step| high.log_over(low) > 1.1 * step) {
            pending.push((high.scaled(-step), high, 0));
            high = high.scaled(-step);
        }
        pending.push((low, high, 0));
    }
    let mut panels: Vec<Panel> = Vec::new();
    loop {
        for (low, high, halvings) in pending.drain(..) {
            panels.push(Panel { halvings, ..Panel::new(low, high, breaks[0], known.len(), integrand)? });
        }
        let mut totals = known.clone();
        for panel in &panels {
            totals.iter_mut().zip(&panel.fine).for_each(|(total, part)| *total += part);
        }
        for Panel { low, high, halvings, .. } in panels.extract_if(.., |panel| !panel.is_settled(&totals)) {
            let middle = low.scaled(high.log_over(low) / 2.0);
            pending.extend([(middle, high, halvings + 1), (low, middle, halvings + 1)]);
        }
        if panels.len() + pending.len() > MOST_PANELS || totals.iter().any(|total| !total.is_finite()) {
            return Err(unsettled());
        }
        if pending.is_empty() {
            return Ok(totals);
        }
    }
}

pub fn unsettled() -> Error {
    Error::new("the integrals of this model cannot be evaluated to 12 digits")
        .hint("a law is extremely narrow, wide or skewed; try other values, or `simulate`")
}

impl Panel {
    fn new(low: Age, high: Age, origin: Age, size: usize, integrand: &mut Integrand) -> Result<Panel> {
        let width = high.log_over(low);
        let mut panel = Panel { low, high, halvings: 0, fine: vec![0.0; size], coarse: vec![0.0; size] };
        for &(node, fine, coarse) in NODES.iter() {
            let (step, age) = (node * width, low.scaled(node * width));
            let offset = if step < 1.0 { low.time() * step.exp_m1() } else { age.since(low) };
            let (sums, weight) =
                if fine > 0.0 { (&mut panel.fine, fine) } else { (&mut panel.coarse, coarse) };
            for (sum, value) in sums.iter_mut().zip(integrand(age, low.since(origin) + offset)?) {
                *sum += value * (weight * width);
            }
        }
        Ok(panel)
    }

    fn is_settled(&self, totals: &[f64]) -> bool {
        let close = |((fine, coarse), total): ((&f64, &f64), &f64)| {
            (fine - coarse).abs() <= AGREEMENT * total + NEGLIGIBLE
        };
        self.halvings > 50 || self.fine.iter().zip(&self.coarse).zip(totals).all(close)
    }
}
