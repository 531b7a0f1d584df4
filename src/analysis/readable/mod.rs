//! Short ways to write a polynomial: nested, factored, with names for repeated parts.

mod dag;
mod nest;
mod present;
mod tidy;

pub use dag::{Dag, Formula, Id, Parts};
pub use nest::Nester;
pub use present::{Presenter, time_variable, unused_names};
