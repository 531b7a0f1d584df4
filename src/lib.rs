//! Exact regenerative point analysis of repairable systems.

mod algebra;
mod cli;
mod error;
mod limits;
mod model;
mod progress;
mod render;
mod syntax;

pub use error::Error;

/// Runs the `regenpoint` command.
#[doc(hidden)]
pub fn run_command_line() -> std::process::ExitCode {
    cli::run()
}
