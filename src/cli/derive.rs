//! `derive`: the working, and the closed forms.

use super::Status;
use super::printing::Printing;
use super::shared::Shared;
use crate::{DeriveOptions, Result};

/// Show the working as a paper does, and the closed forms
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  regenpoint derive model.rgp\n  regenpoint derive model.rgp --in parameters --measure MTSF --format latex\n  regenpoint derive model.rgp --in time --measure R"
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
    /// R(t), A(t), the chance of each state and expected counts, as formulas in t
    Time,
}

pub fn run(args: &Args) -> Result<Status> {
    let (shared, options) = (&args.shared, DeriveOptions::default().keep(args.keep.clone()));
    let level = match args.level {
        None => None,
        Some(Level::Symbols) => Some(crate::Level::Symbols),
        Some(Level::Parameters) => Some(crate::Level::Parameters),
        Some(Level::Time) => {
            // Here --measure may also name a state.
            let model = shared.read(&shared.file)?.with_settings(shared.case.as_deref(), &shared.set)?;
            let names: Vec<_> = shared.measure.iter().map(String::as_str).collect();
            let formulas = model.formulas_in_time(&names, &options)?;
            return args.printing.write(shared, &formulas, &formulas.document);
        }
    };
    let (model, options) = (args.printing.typesetting.load(shared)?, options.level(level));
    match args.printing.is_json(shared) {
        true => shared.write_json(&model.derive(&options)?),
        false => args.printing.write_document(shared, &model.derive_document(&options)?),
    }
}
