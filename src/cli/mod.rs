//! Arguments, files and exit status. It uses the public API and nothing else.

mod check;
mod compare;
mod completions;
mod derive;
mod diagnostics;
mod diagram;
mod eval;
mod examples;
mod exchange;
mod input;
mod output;
mod plot;
mod printing;
mod progress;
mod report;
mod sensitivity;
mod shared;
mod simulate;
mod solve;
mod sweep;
mod verify;

use std::ffi::OsString;
use std::io::IsTerminal;

use clap::{CommandFactory, Parser, Subcommand};

use crate::{Monitor, Result};

/// Exact regenerative point analysis of repairable systems.
#[derive(Parser)]
#[command(name = "regenpoint", version, arg_required_else_help = true)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Check(check::Args),
    Expand(exchange::ExpandArgs),
    Derive(derive::Args),
    Eval(eval::Args),
    Verify(verify::Args),
    Sweep(sweep::SweepArgs),
    Plot(plot::Args),
    Transient(sweep::TransientArgs),
    Solve(solve::SolveArgs),
    Optimize(solve::OptimizeArgs),
    Sensitivity(sensitivity::Args),
    Compare(compare::Args),
    Simulate(simulate::Args),
    Diagram(diagram::Args),
    Report(report::Args),
    Export(exchange::ExportArgs),
    Import(exchange::ImportArgs),
    Examples(examples::Args),
    Completions(completions::Args),
}

/// The exit status after an error.
const FAILED: u8 = 2;

/// How a command ended, if not with an error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Status {
    Success = 0,
    /// A claim does not hold as printed.
    Refuted = 1,
}

impl Command {
    fn run(&self) -> Result<Status> {
        match self {
            Command::Check(args) => check::run(args),
            Command::Expand(args) => exchange::expand(args),
            Command::Derive(args) => derive::run(args),
            Command::Eval(args) => eval::run(args),
            Command::Verify(args) => verify::run(args),
            Command::Sweep(args) => sweep::sweep(args),
            Command::Plot(args) => plot::run(args),
            Command::Transient(args) => sweep::transient(args),
            Command::Solve(args) => solve::solve(args),
            Command::Optimize(args) => solve::optimize(args),
            Command::Sensitivity(args) => sensitivity::run(args),
            Command::Compare(args) => compare::run(args),
            Command::Simulate(args) => simulate::run(args),
            Command::Diagram(args) => diagram::run(args),
            Command::Report(args) => report::run(args),
            Command::Export(args) => exchange::export(args),
            Command::Import(args) => exchange::import(args),
            Command::Examples(args) => examples::run(args),
            Command::Completions(args) => completions::run(args),
        }
    }
}

/// Word turns the `--` of an option into a long dash.
fn with_plain_dashes(argument: OsString) -> OsString {
    let Some(text) = argument.to_str().filter(|text| text.starts_with(['–', '—', '−'])) else {
        return argument;
    };
    let (option, cli) = (text.trim_start_matches(['–', '—', '−', '-']), Cli::command());
    let mut names = cli
        .get_subcommands()
        .flat_map(|command| command.get_arguments())
        .filter_map(|known| known.get_long());
    match option {
        "o" => "-o".into(),
        _ if names.any(|name| option.split('=').next() == Some(name)) => format!("--{option}").into(),
        _ => argument,
    }
}

/// Runs the command with these arguments, of which the first is its own name, and gives its exit status.
pub fn run(arguments: &mut dyn Iterator<Item = OsString>) -> u8 {
    let command = match Cli::try_parse_from(arguments.map(with_plain_dashes)) {
        Ok(cli) => cli.command,
        Err(refusal) => {
            // There is nowhere left to report a failure to write here.
            let _ = refusal.print();
            return if refusal.use_stderr() { FAILED } else { 0 };
        }
    };
    let monitor = if std::io::stderr().is_terminal() { progress::monitor() } else { Monitor::default() };
    let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| monitor.run(|| command.run())));
    match outcome.map(|outcome| outcome.inspect_err(diagnostics::report_error)) {
        Ok(Ok(status)) => status as u8,
        _ => FAILED,
    }
}
