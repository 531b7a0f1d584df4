//! Equations, N and D, limits and values. Knows nothing of output formats.

mod closed_form;
mod combine;
pub mod curve;
pub mod derive;
pub mod exhibit;
mod markov;
pub mod plot;
mod question;
mod readable;
pub mod sensitivity;
pub mod simulate;
mod structure;
pub mod sweep;
pub mod transient;
mod values;

pub use closed_form::Symbols;
pub use markov::Markov;
pub use question::{Kind, Primitive};
pub use readable::{Formula, Presenter, time_variable};
pub use structure::Structure;
pub use values::{Value, approximate, evaluate};
