//! `report`: the mathematical part of a paper.

use super::Status;
use super::printing::{self, Typesetting};
use super::shared::Shared;
use crate::{ReportOptions, Result};

/// Write the mathematical part of a paper: diagram, working, tables, figures and verdicts
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  regenpoint report model.rgp -o paper.tex\n  regenpoint report model.rgp --brief --notation phi,mu,dot -o paper.docx\n  regenpoint report model.rgp --fragment --columns 2 -o sections.tex"
)]
pub struct Args {
    #[command(flatten)]
    shared: Shared,
    /// Keep only what a journal prints
    #[arg(long)]
    brief: bool,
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
    /// For pdfLaTeX, XeLaTeX or LuaLaTeX
    #[value(alias = "tex")]
    Latex,
    /// A Word file, with equations that can be edited
    #[value(alias = "word")]
    Docx,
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
        Format::Docx => printing::Format::Docx,
        Format::Html => printing::Format::Html,
        Format::Text => printing::Format::Text,
    };
    let options = ReportOptions::default()
        .brief(args.brief)
        .verdicts(!args.no_verdicts)
        .verdicts_first(format == printing::Format::Html);
    args.typesetting.write(&args.shared, &args.typesetting.load(&args.shared)?.report(&options)?, format)
}
