//! `check`: shows a model as it was understood.

use super::Status;
use super::printing::{Format, Printing};
use super::shared::Shared;
use crate::Result;

/// Check a model, and show its states as they were understood
#[derive(clap::Args)]
#[command(after_help = "Example:\n  regenpoint check model.rgp")]
pub struct Args {
    #[command(flatten)]
    shared: Shared,
    /// [default: text, or what the extension of -o implies]
    #[arg(long)]
    format: Option<Format>,
}

pub fn run(args: &Args) -> Result<Status> {
    let check = args.shared.load()?.check()?;
    Printing { format: args.format, ..Printing::default() }.write(&args.shared, &check, &check.document)
}
