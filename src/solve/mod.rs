//! Measures as values and as closed forms. Knows nothing of the working.

mod ball;
pub mod closed_form;
pub mod combine;
mod disturbed;
mod enclosure;
mod infinite;
pub mod large;
mod markov;
pub mod question;
mod rounded;
mod value;
pub mod values;

pub use ball::Ball;
pub use closed_form::Symbols;
pub use enclosure::{Point, enclose};
pub use markov::Markov;
pub use question::{Kind, Primitive};
pub use values::{Estimate, Value, estimate, evaluate};
