//! `eval`: each measure at the given values.

use super::Status;
use super::printing::Printing;
use super::shared::{Choice, Shared};
use crate::Result;

/// Give each measure's value, exact and in decimals
#[derive(clap::Args)]
#[command(after_help = "Example:\n  regenpoint eval model.rgp --set a=1/20 --measure MTSF")]
pub struct Args {
    #[command(flatten)]
    shared: Shared,
    #[command(flatten)]
    choice: Choice,
    #[command(flatten)]
    printing: Printing,
}

pub fn run(args: &Args) -> Result<Status> {
    let values = args.choice.load(&args.shared)?.values()?;
    args.printing.write(&args.shared, &values, &values.document)
}
