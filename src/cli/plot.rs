//! `plot`: measures against a parameter or against time.

use std::io::IsTerminal;

use super::Status;
use super::diagnostics;
use super::printing::Typesetting;
use super::shared::Shared;
use crate::{Error, PlotOptions, Result};

/// Draw a measure against a parameter or against time
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  \
    regenpoint plot model.rgp --measure P --vary a=0.01..0.1 --vary p=0.05,0.07 -o profit.svg\n  \
    regenpoint plot model.rgp --measure R --measure A --at 0..100 -o time.png\n\n\
    Without --measure, it draws MTSF against a parameter, and R against time.")]
pub struct Args {
    #[command(flatten)]
    shared: Shared,
    /// A parameter and its values (repeatable). The first range is the horizontal axis; the others give the curves
    #[arg(long, value_name = "NAME=VALUES", required_unless_present = "at")]
    vary: Vec<String>,
    /// Draw against time, over this range
    #[arg(long, value_name = "TIMES", allow_hyphen_values = true)]
    at: Option<String>,
    /// Against time, draw each measure's total over (0, t)
    #[arg(long)]
    total: bool,
    /// Give the vertical axis a logarithmic scale
    #[arg(long)]
    log: bool,
    /// [default: svg, or what the extension of -o implies]
    #[arg(long)]
    format: Option<Format>,
    #[command(flatten)]
    typesetting: Typesetting,
}

#[derive(clap::ValueEnum, Clone, Copy, PartialEq, Eq)]
enum Format {
    Svg,
    Png,
    /// pgfplots
    #[value(alias = "tex", alias = "pgfplots")]
    Latex,
}

impl Args {
    fn format(&self) -> Result<Format> {
        match (self.format, self.shared.extension().as_deref()) {
            (Some(Format::Png), _) if self.shared.output.is_none() && std::io::stdout().is_terminal() => {
                Err(Error::new("a PNG cannot be shown on a terminal")
                    .hint("write it to a file with -o plot.png"))
            }
            (Some(format), _) => Ok(format),
            (_, None | Some("svg")) => Ok(Format::Svg),
            (_, Some("png")) => Ok(Format::Png),
            (_, Some("tex" | "tikz" | "pgf")) => Ok(Format::Latex),
            (_, Some(other)) => Err(Error::new(format!("a plot cannot be written as .{other}"))
                .hint("use .svg, .png or .tex; pdflatex turns the last into a PDF")),
        }
    }
}

pub fn run(args: &Args) -> Result<Status> {
    let format = args.format()?;
    let options =
        PlotOptions::default().vary(args.vary.clone()).at(args.at.clone()).total(args.total).log(args.log);
    let picture = args.shared.load()?.plot(&options)?;
    match format {
        Format::Svg => args.shared.write(&picture.svg),
        Format::Png => args.shared.write(picture.png()?),
        Format::Latex if args.typesetting.fragment => args.shared.write(&picture.tikz),
        Format::Latex => args.shared.write(picture.latex()),
    }
    .inspect(|_| diagnostics::notes(&picture.notes))
}
