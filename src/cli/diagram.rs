//! `diagram`: the state transition diagram.

use super::Status;
use super::diagnostics;
use super::shared::Shared;
use crate::Result;

/// Draw the state transition diagram
#[derive(clap::Args)]
#[command(
    after_help = "To place a state, add a line such as `pin S0 at (0, 1)` to the model.\n\nExample:\n  regenpoint diagram model.rgp -o diagram.svg"
)]
pub struct Args {
    #[command(flatten)]
    shared: Shared,
    /// [default: svg, or what the extension of -o implies]
    #[arg(long)]
    format: Option<Format>,
    /// Give only the tikzpicture, for \input into another document; -o NAME.tikz does so too
    #[arg(long)]
    fragment: bool,
}

#[derive(clap::ValueEnum, Clone, Copy)]
enum Format {
    Svg,
    /// For LaTeX
    #[value(aliases = ["tex", "latex"])]
    Tikz,
    /// For Graphviz
    #[value(alias = "gv")]
    Dot,
}

pub fn run(args: &Args) -> Result<Status> {
    let format = args.shared.format_among(args.format, Format::Svg)?;
    let model = args.shared.load()?;
    if let Format::Dot = format {
        return args.shared.write(model.dot()?);
    }
    let picture = model.diagram()?;
    diagnostics::notes(&picture.notes);
    args.shared.write(match format {
        Format::Tikz if args.fragment || args.shared.extension().as_deref() == Some("tikz") => picture.tikz,
        Format::Tikz => picture.latex(),
        _ => picture.svg,
    })
}
