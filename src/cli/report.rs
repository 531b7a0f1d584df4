//! `report`: the mathematical part of a paper.

use itertools::Itertools;

use super::Status;
use super::input::{Loaded, Shared};
use super::output::{self, Typesetting};
use crate::derive::Presenter;
use crate::derive::{ClosedForms, Working};
use crate::error::Result;
use crate::present::derivation::Derivation;
use crate::present::report::Report;
use crate::present::verdicts::Verdicts;
use crate::solve::Symbols;
use crate::syntax::Expr;
use crate::verify::Verifier;

/// Write the mathematical part of a paper: diagram, working, tables, figures and verdicts
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  regenpoint report model.rgp -o paper.tex\n  regenpoint report model.rgp --notation mu,dot -o paper.html"
)]
pub struct Args {
    #[command(flatten)]
    shared: Shared,
    /// Leave out the verdicts on the file's claims
    #[arg(long)]
    no_verdicts: bool,
    /// [default: latex, or what the extension of -o implies]
    #[arg(long)]
    format: Option<Format>,
    #[command(flatten)]
    typesetting: Typesetting,
}

#[derive(clap::ValueEnum, Clone, Copy)]
enum Format {
    /// For pdflatex
    #[value(alias = "tex")]
    Latex,
    /// One web page that needs no network
    #[value(alias = "htm")]
    Html,
    /// Without the pictures
    #[value(alias = "txt")]
    Text,
}

pub fn run(args: &Args) -> Result<Status> {
    let format = match args.shared.format_among(args.format, Format::Latex)? {
        Format::Latex => output::Format::Latex,
        Format::Html => output::Format::Html,
        Format::Text => output::Format::Text,
    };
    let Loaded { model, setting, sets } = args.shared.load()?;
    let measures = args.shared.measures(&model, &[])?.iter().map(Expr::name).collect_vec();
    let symbols = Symbols::new(&model, &setting)?;
    let presenter = Presenter::new(&symbols, true);
    let working = Some(Working::new(&symbols, &presenter, &measures)?);
    let verifier = Verifier { model: &model, case: setting.case, values: &sets, limits: setting.limits };
    let findings = (!args.no_verdicts && !model.claims.is_empty()).then(|| verifier.run()).transpose()?;
    let report = Report {
        derivation: Derivation {
            symbols: &symbols,
            presenter: &presenter,
            measures: &measures,
            working,
            closed: None,
        },
        closed: ClosedForms::short(&symbols, &measures)?,
        setting: &setting,
        sets: &sets,
        verdicts: findings.as_ref().map(|report| Verdicts { model: &model, report }),
        style: args.typesetting.style(&model),
    };
    let document = report.document(format == output::Format::Html)?;
    args.shared.write(args.typesetting.render(&document, &model, format)).map(|()| Status::Success)
}
