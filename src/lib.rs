//! Exact regenerative point analysis of repairable systems.

mod algebra;
mod error;
mod limits;
mod model;
mod render;
mod syntax;

pub use error::Error;
