//! Equations, N and D, limits and values. Knows nothing of output formats.

mod closed_form;
mod combine;
pub mod derive;
mod question;
mod readable;
mod structure;
mod values;

pub use closed_form::Symbols;
pub use question::Kind;
pub use readable::{Presenter, time_variable};
pub use structure::Structure;
pub use values::{Value, evaluate};
