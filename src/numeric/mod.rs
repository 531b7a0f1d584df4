//! Floating point that keeps its digits: quadrature, special functions and matrix exponentials. Knows nothing of models.

mod age;
pub mod matrix;
pub mod precise;
mod propagator;
mod quadrature;
pub mod sparse;
pub mod special;
mod uniformised;

pub use age::Age;
pub use propagator::Propagator;
pub use quadrature::{gauss_legendre, integrate, unsettled};
pub use uniformised::Uniformised;

/// Values below this have lost their digits to underflow.
pub const NEGLIGIBLE: f64 = 1e-290;
