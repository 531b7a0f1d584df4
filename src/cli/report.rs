//! `report`: the mathematical part of a paper.

use super::Status;
use super::printing::{self, Typesetting};
use super::shared::Shared;
use crate::{ReportOptions, Result};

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
        Format::Latex => printing::Format::Latex,
        Format::Html => printing::Format::Html,
        Format::Text => printing::Format::Text,
    };
    let options =
        ReportOptions::default().verdicts(!args.no_verdicts).verdicts_first(format == printing::Format::Html);
    args.typesetting.write(&args.shared, &args.shared.load()?.report(&options)?, format)
}
