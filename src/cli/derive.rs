//! `derive`: the working, and the closed forms.

use itertools::Itertools;

use super::Status;
use super::input::{Loaded, Shared, keep_only};
use super::output::Printing;
use crate::derive::Presenter;
use crate::derive::{ClosedForms, Working};
use crate::error::Result;
use crate::present::derivation::Derivation;
use crate::solve::Symbols;
use crate::syntax::Expr;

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
    let Loaded { model, mut setting, .. } = args.shared.load()?;
    if !args.keep.is_empty() {
        keep_only(&model, &mut setting, &args.keep)?;
    }
    let measures = args.shared.measures(&model, &[])?.iter().map(Expr::name).collect_vec();
    let symbols = Symbols::new(&model, &setting)?;
    let presenter = Presenter::new(&symbols, !args.printing.is_json(&args.shared));
    let working = (args.level != Some(Level::Parameters))
        .then(|| Working::new(&symbols, &presenter, &measures))
        .transpose()?;
    let closed = match args.level {
        Some(Level::Symbols) => None,
        Some(Level::Parameters) => Some(ClosedForms::all(&symbols, &measures)?),
        None => Some(ClosedForms::short(&symbols, &measures)?),
    };
    let derivation =
        Derivation { symbols: &symbols, presenter: &presenter, measures: &measures, working, closed };
    args.printing.write(&args.shared, &model, || derivation.json(), || derivation.document())?;
    Ok(Status::Success)
}
