//! Equations, N and D, limits and values. Knows nothing of output formats.

mod closed_form;
mod combine;
pub mod derive;
mod question;
mod readable;
mod values;

pub use closed_form::Symbols;
pub use readable::{Presenter, expanded};
pub use values::{Value, evaluate};
