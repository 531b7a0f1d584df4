//! `completions`: a script that lets a shell complete commands and options.

use clap::CommandFactory;

use super::{Cli, Status, output};
use crate::Result;

/// Print a script that completes commands and options in your shell
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  source <(regenpoint completions bash)\n  regenpoint completions powershell | Out-String | Invoke-Expression"
)]
pub struct Args {
    shell: clap_complete::Shell,
}

pub fn run(args: &Args) -> Result<Status> {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "regenpoint", &mut script);
    output::write(None, &script).map(|()| Status::Success)
}
