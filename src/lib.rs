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
//!
//! Every job of the `regenpoint` command is a call: [`Model::check`], [`Model::values`], [`Model::derive`],
//! [`Model::verify`], [`Model::sweep`], [`Model::transient`], [`Model::solve`], [`Model::optimize`],
//! [`Model::sensitivity`], [`Model::simulate`], [`Model::diagram`], [`Model::plot`], [`Model::report`],
//! [`Model::export`] and [`import`]. A result is plain owned data, which serde turns into the command's JSON, and it
//! has a [`Document`] for people to read. An [`Error`] has a kind, and a message, a hint and a place for each
//! [`Problem`]. A [`Monitor`] follows and cancels long calls. No call touches a file or the terminal.
//!
//! The feature `cli` adds the command, and `png` adds PNG pictures. Both are on by default.

mod algebra;
mod api;
#[cfg(feature = "cli")]
mod cli;
mod derive;
mod error;
mod exchange;
mod kernel;
mod laws;
mod limits;
mod manuscript;
mod model;
mod numeric;
mod paper;
mod platform;
mod present;
mod progress;
mod render;
mod solve;
mod study;
mod syntax;
mod verify;

pub use api::*;

#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct Manual;

/// Runs the `regenpoint` command with the arguments of this process.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub fn run_command_line() -> std::process::ExitCode {
    run_command(std::env::args_os()).into()
}

/// Runs the `regenpoint` command with these arguments, of which the first is its own name. Gives its exit status.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub fn run_command(arguments: impl IntoIterator<Item = std::ffi::OsString>) -> u8 {
    cli::run(&mut arguments.into_iter())
}
