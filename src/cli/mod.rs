//! Arguments, files and exit status. Knows no mathematics.

mod check;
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
mod ranges;
mod report;
mod sensitivity;
mod simulate;
mod solve;
mod sweep;
mod verify;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use crate::error::Result;

/// Enough for the deepest recursion that the limits allow. Untouched pages cost nothing.
const STACK_SIZE: usize = 256 << 20;
const SMALL_STACK_SIZE: usize = 16 << 20;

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
    Derive(derive::Args),
    Eval(eval::Args),
    Verify(verify::Args),
    Sweep(sweep::SweepArgs),
    Plot(plot::Args),
    Transient(sweep::TransientArgs),
    Solve(solve::SolveArgs),
    Optimize(solve::OptimizeArgs),
    Sensitivity(sensitivity::Args),
    Simulate(simulate::Args),
    Diagram(diagram::Args),
    Report(report::Args),
    Export(exchange::ExportArgs),
    Import(exchange::ImportArgs),
    Examples(examples::Args),
    Completions(completions::Args),
}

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
            Command::Derive(args) => derive::run(args),
            Command::Eval(args) => eval::run(args),
            Command::Verify(args) => verify::run(args),
            Command::Sweep(args) => sweep::sweep(args),
            Command::Plot(args) => plot::run(args),
            Command::Transient(args) => sweep::transient(args),
            Command::Solve(args) => solve::solve(args),
            Command::Optimize(args) => solve::optimize(args),
            Command::Sensitivity(args) => sensitivity::run(args),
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

pub fn run() -> ExitCode {
    let command = Cli::parse_from(std::env::args_os().map(with_plain_dashes)).command;
    crate::progress::show_on_terminal();
    let work = || match command.run() {
        Ok(status) => ExitCode::from(status as u8),
        Err(error) => {
            diagnostics::report_error(&error);
            ExitCode::from(2)
        }
    };
    // Under a cap on memory the large stack may be refused, and a smaller one still serves.
    std::thread::scope(|scope| {
        let spawn = |size| std::thread::Builder::new().stack_size(size).spawn_scoped(scope, work).ok();
        match spawn(STACK_SIZE).or_else(|| spawn(SMALL_STACK_SIZE)) {
            Some(thread) => thread.join().unwrap_or(ExitCode::from(2)),
            None => work(),
        }
    })
}
