//! `verify`: a verdict for each claim.

use super::Status;
use super::printing::Printing;
use super::shared::Shared;
use crate::Result;

/// Check each claim of a file against its diagram, and mend those that are wrong
#[derive(clap::Args)]
#[command(
    after_help = "Exit status 1 means that some claim is false as printed.\n\nExample:\n  regenpoint verify paper.rgp"
)]
pub struct Args {
    #[command(flatten)]
    shared: Shared,
    #[command(flatten)]
    printing: Printing,
}

pub fn run(args: &Args) -> Result<Status> {
    let verification = args.printing.typesetting.load(&args.shared)?.verify()?;
    args.printing.write(&args.shared, &verification, &verification.document)?;
    Ok(if verification.is_refuted() { Status::Refuted } else { Status::Success })
}
