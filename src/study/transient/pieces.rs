//! Functions of time as polynomials on panels whose lengths follow the function.

use std::array::from_fn;
use std::sync::LazyLock;

use itertools::Itertools;

use crate::error::{Error, Result};
use crate::numeric::matrix::{add_scaled, dot, solved};

/// Coefficients of one polynomial.
pub const ORDER: usize = 12;
/// Times that differ by less than this share are one time, rounded in two ways.
pub const NUDGE: f64 = 1e-14;
/// No panel is shorter than this share of the time at which it starts.
const SHORTEST: f64 = 1e-12;

pub type Basis = [f64; ORDER];

/// The Legendre polynomials, moved to (0, 1).
#[inline(always)]
pub fn legendre(place: f64) -> Basis {
    let (x, mut values) = (2.0 * place - 1.0, [1.0; ORDER]);
    values[1] = x;
    for k in 2..ORDER {
        let share = 1.0 / k as f64;
        values[k] = (2.0 - share) * x * values[k - 1] - (1.0 - share) * values[k - 2];
    }
    values
}

/// Row `k` holds polynomial `k` at each of the places, so that the loops vectorise.
#[inline(always)]
pub fn legendre_rows(places: Basis) -> [Basis; ORDER] {
    let mut rows = [[1.0; ORDER]; ORDER];
    for (x, place) in rows[1].iter_mut().zip(places) {
        *x = 2.0 * place - 1.0;
    }
    for k in 2..ORDER {
        let (share, [x, last, before]) = (1.0 / k as f64, [rows[1], rows[k - 1], rows[k - 2]]);
        for (point, value) in rows[k].iter_mut().enumerate() {
            *value = (2.0 - share) * x[point] * last[point] - (1.0 - share) * before[point];
        }
    }
    rows
}

pub fn legendre_slopes(place: f64) -> Basis {
    let (values, mut slopes) = (legendre(place), [0.0; ORDER]);
    for k in 1..ORDER {
        slopes[k] = (4 * k - 2) as f64 * values[k - 1] + if k > 1 { slopes[k - 2] } else { 0.0 };
    }
    slopes
}

/// The integrals from 0.
fn legendre_areas(place: f64) -> Basis {
    let slopes = legendre_slopes(place);
    from_fn(|k| if k == 0 { place } else { place * (place - 1.0) * slopes[k] / (k * (k + 1)) as f64 })
}

/// 0, and the Radau points. Collocation there is stable however long a panel is, and sees both of its ends.
pub static NODES: LazyLock<Basis> = LazyLock::new(|| {
    let radau = |place: f64| legendre(place)[ORDER - 1] > legendre(place)[ORDER - 2];
    let cells = (0..1000).map(|cell| f64::from(cell) / 1000.0).tuple_windows();
    let halve = |(low, high): (f64, f64), _| {
        let middle = low.midpoint(high);
        if radau(middle) == radau(low) { (middle, high) } else { (low, middle) }
    };
    let inner =
        cells.filter(|&(low, high)| radau(low) != radau(high)).map(|cell| (0..60).fold(cell, halve).0);
    [0.0]
        .into_iter()
        .chain(inner)
        .chain([1.0])
        .collect_array()
        .expect("the Radau polynomial has simple roots")
});

/// Row `k` gives coefficient `k` from the values at the nodes.
static FITTING: LazyLock<Vec<Vec<f64>>> = LazyLock::new(|| {
    let row = |node: usize| {
        legendre(NODES[node]).into_iter().chain((0..ORDER).map(|k| f64::from(k == node))).collect()
    };
    solved((0..ORDER).map(row).collect())
});

/// The polynomial through values at the nodes.
pub fn fitted(values: &Basis) -> Basis {
    let mut coefficients: Basis = from_fn(|k| dot(&FITTING[k], &values.map(|value| value - values[0])));
    coefficients[0] += values[0];
    coefficients
}

/// How far a polynomial may be from the function that it was fitted to.
pub fn tail(coefficients: &Basis) -> f64 {
    coefficients[ORDER - 1].abs() + coefficients[ORDER - 2].abs()
}

/// Several functions between two times.
pub struct Panel {
    pub start: f64,
    pub end: f64,
    /// Row `k` holds coefficient `k` of each function.
    coefficients: Vec<f64>,
    /// The integral of each function up to the start.
    before: Vec<f64>,
}

impl Panel {
    pub fn length(&self) -> f64 {
        self.end - self.start
    }

    pub fn place(&self, time: f64) -> f64 {
        (time - self.start) / self.length()
    }

    /// Adds the functions from number `first` on, with their coefficients weighted by `basis`.
    #[inline(always)]
    fn add_to(&self, sums: &mut [f64], first: usize, basis: &Basis) {
        for (row, weight) in self.coefficients.chunks_exact(self.before.len()).zip(basis) {
            add_scaled(sums, *weight, &row[first..]);
        }
    }

    /// The same for the functions less `base`. Subtracting first keeps the digits of a small change.
    pub fn add_changes(&self, sums: &mut [f64], first: usize, basis: &Basis, base: &[f64]) {
        for (sum, mean, base) in itertools::izip!(&mut *sums, &self.coefficients[first..], base) {
            *sum += basis[0] * (mean - base);
        }
        self.add_to(sums, first, &from_fn(|k| if k == 0 { 0.0 } else { basis[k] }));
    }

    /// One function at the places of [`legendre_rows`].
    #[inline(always)]
    pub fn sampled(&self, function: usize, rows: &[Basis; ORDER]) -> Basis {
        let mut values = [0.0; ORDER];
        for (k, row) in rows.iter().enumerate() {
            add_scaled(&mut values, self.coefficients[k * self.before.len() + function], row);
        }
        values
    }

    fn weighted(&self, mut sums: Vec<f64>, basis: Basis, factor: f64) -> Vec<f64> {
        self.add_to(&mut sums, 0, &basis.map(|weight| weight * factor));
        sums
    }

    pub fn values(&self, time: f64) -> Vec<f64> {
        self.weighted(vec![0.0; self.before.len()], legendre(self.place(time)), 1.0)
    }

    pub fn slopes(&self, time: f64) -> Vec<f64> {
        self.weighted(vec![0.0; self.before.len()], legendre_slopes(self.place(time)), 1.0 / self.length())
    }

    /// The integrals from time 0.
    pub fn areas(&self, time: f64) -> Vec<f64> {
        self.weighted(self.before.clone(), legendre_areas(self.place(time)), self.length())
    }
}

/// Panels that follow each other from time 0.
pub struct Pieces {
    pub panels: Vec<Panel>,
    /// The length to try next.
    length: f64,
}

/// The functions on a panel, and their error as a multiple of what is allowed.
pub type Attempt = (Vec<Basis>, f64);

impl Pieces {
    pub fn new(first_length: f64) -> Pieces {
        Pieces { panels: Vec::new(), length: first_length }
    }

    pub fn end(&self) -> f64 {
        self.panels.last().map_or(0.0, |panel| panel.end)
    }

    /// The panel that holds a time, or the nearest.
    pub fn at(&self, time: f64) -> &Panel {
        &self.panels[self.panels.partition_point(|panel| panel.end <= time).min(self.panels.len() - 1)]
    }

    /// Adds one panel that ends at `stop` or before. `attempt` gets the ends of a panel.
    pub fn extend(&mut self, stop: f64, mut attempt: impl FnMut(&Pieces, f64, f64) -> Attempt) -> Result<()> {
        let (start, before) = (self.end(), self.panels.last().map(|last| last.areas(last.end)));
        let shortest = (start * SHORTEST).max(1e-280);
        loop {
            let end = if start + 1.1 * self.length >= stop { stop } else { start + self.length };
            let (functions, excess) = attempt(self, start, end);
            let factor = 0.8 * excess.powf(-1.0 / ORDER as f64);
            if excess <= 1.0 || end - start <= 2.0 * shortest {
                if !functions.as_flattened().iter().all(|value| value.is_finite())
                    || excess > 1.0 && start == 0.0
                {
                    return Err(unsettled());
                }
                // An error that is mere rounding says nothing of how long a panel could be.
                let grown = (end - start) * if excess < 1e-3 { 4.0 } else { factor.max(0.8) };
                self.length = if end == stop { self.length.max(grown) } else { grown.max(shortest) };
                let coefficients =
                    (0..ORDER).flat_map(|k| functions.iter().map(move |function| function[k])).collect();
                self.panels.push(Panel {
                    start,
                    end,
                    coefficients,
                    before: before.unwrap_or(vec![0.0; functions.len()]),
                });
                return Ok(());
            }
            self.length = ((end - start) * if factor > 0.1 { factor.min(0.5) } else { 0.1 }).max(shortest);
        }
    }
}

pub fn unsettled() -> Error {
    Error::new("the values of this model at these times cannot be found to 1e-6")
        .hint("ask for earlier times, or choose phase-type laws; `eval` gives the long run")
}
