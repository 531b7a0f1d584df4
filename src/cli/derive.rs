//! `derive`: the working, and the closed forms.

use super::Status;
use super::printing::Printing;
use super::shared::Shared;
use crate::{DeriveOptions, Result};

/// Show the working as a paper does, and the closed forms
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  regenpoint derive model.rgp\n  regenpoint derive model.rgp --in parameters --measure MTSF --format latex"
)]
pub struct Args {
    #[command(flatten)]
    shared: Shared,
    /// [default: the working, and the closed forms that are short]
    #[arg(long = "in", value_name = "LEVEL")]
    level: Option<Level>,
    /// Keep only these parameters as symbols; the others take their values (repeatable, or with commas)
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    keep: Vec<String>,
    #[command(flatten)]
    printing: Printing,
}

#[derive(clap::ValueEnum, Clone, Copy, PartialEq, Eq)]
enum Level {
    /// The working, up to the limits in p and ψ
    Symbols,
    /// Each measure's closed form alone, however long
    Parameters,
}

pub fn run(args: &Args) -> Result<Status> {
    let (shared, model) = (&args.shared, args.printing.typesetting.load(&args.shared)?);
    let level = args.level.map(|level| match level {
        Level::Symbols => crate::Level::Symbols,
        Level::Parameters => crate::Level::Parameters,
    });
    let options = DeriveOptions::default().level(level).keep(args.keep.clone());
    match args.printing.is_json(shared) {
        true => shared.write_json(&model.derive(&options)?),
        false => args.printing.write_document(shared, &model.derive_document(&options)?),
    }
}
