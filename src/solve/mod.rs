//! Measures as values and as closed forms. Knows nothing of the working.

pub mod closed_form;
pub mod combine;
mod disturbed;
pub mod large;
mod markov;
pub mod question;
mod value;
pub mod values;

pub use closed_form::Symbols;
pub use markov::Markov;
pub use question::{Kind, Primitive};
pub use values::{Estimate, Value, approximate, estimate, evaluate};
