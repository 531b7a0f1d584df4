//! Second routes to the values that the product gives.

mod dense;
mod diagram;

pub use diagram::{Diagram, MEASURES, Shape};
