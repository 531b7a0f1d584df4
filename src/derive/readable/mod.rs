//! Short ways to write a polynomial: nested, factored, with names for repeated parts.

mod dag;
mod names;
mod nest;
mod present;
mod tidy;

pub use dag::{Dag, Formula, Id, Parts};
pub use names::{time_variable, unused_names};
pub use nest::Nester;
pub use present::Presenter;
