//! `sensitivity`: the derivative and the elasticity of each measure in each parameter.

use super::Status;
use super::printing::Printing;
use super::shared::Shared;
use crate::Result;

/// Rank the parameters by their effect on each measure
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  regenpoint sensitivity model.rgp --measure A\n  regenpoint sensitivity model.rgp --measure MTSF --for a --closed-form"
)]
pub struct Args {
    #[command(flatten)]
    shared: Shared,
    /// Only these parameters (repeatable, or with commas)
    #[arg(long = "for", value_name = "NAMES", value_delimiter = ',')]
    params: Vec<String>,
    /// Give each derivative as a formula in the parameters
    #[arg(long)]
    closed_form: bool,
    #[command(flatten)]
    printing: Printing,
}

pub fn run(args: &Args) -> Result<Status> {
    let (shared, model) = (&args.shared, args.shared.load()?);
    let params: Vec<&str> = args.params.iter().map(String::as_str).collect();
    if !args.closed_form {
        let found = model.sensitivity(&params)?;
        args.printing.write(shared, &found, &found.document)
    } else if args.printing.is_json(shared) {
        shared.write_json(&model.derivatives(&params)?)
    } else {
        args.printing.write_document(shared, &model.derivatives_document(&params)?)
    }
}
