//! Exact regenerative point analysis of repairable systems.
//!
//! A [`Model`] is read from the text of an `.rgp` file. Each of its measures has a [`Value`] and a [`ClosedForm`].
//!
//! ```
//! use regenpoint::{Model, Rational, Value};
//!
//! let model: Model = "
//!     time continuous
//!     param lambda = 0.1, mu = 2
//!     state Working up
//!     state Failed down
//!     Working -> Failed : lambda
//!     Failed -> Working : mu
//! ".parse()?;
//!
//! assert_eq!(model.closed_form("A")?.to_string(), "(mu)/(lambda + mu)");
//! assert_eq!(model.eval("A")?, Value::Exact(Rational::new(20.into(), 21.into())));
//!
//! let slower = model.with_value("mu", Rational::new(2.into(), 5.into()))?;
//! assert_eq!(slower.eval("A")?.to_f64(), 0.8);
//! # Ok::<(), regenpoint::Error>(())
//! ```

mod algebra;
mod api;
mod cli;
mod derive;
mod error;
mod exchange;
mod kernel;
mod limits;
mod model;
mod present;
mod progress;
mod render;
mod solve;
mod study;
mod syntax;
mod verify;

pub use algebra::Rational;
pub use api::{ClosedForm, Model};
pub use error::Error;
pub use solve::Value;

/// Runs the `regenpoint` command.
#[doc(hidden)]
pub fn run_command_line() -> std::process::ExitCode {
    cli::run()
}
