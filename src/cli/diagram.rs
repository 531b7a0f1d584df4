//! `diagram`: the state transition diagram.

use super::input::{Loaded, Shared};
use super::{Status, diagnostics};
use crate::error::Result;
use crate::render::diagram::Diagram;
use crate::render::{Notation, Style, latex_picture};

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
    let Loaded { model, .. } = args.shared.load()?;
    let diagram = Diagram::new(&model, Style::new(&model, Notation::default()));
    if let Format::Dot = format {
        return args.shared.write(diagram.dot()).map(|()| Status::Success);
    }
    let picture = diagram.picture()?;
    if picture.is_crowded {
        diagnostics::note("Some labels overlap. Lines such as `pin S0 at (0, 1)` move the states.");
    }
    args.shared.write(match format {
        Format::Tikz if args.fragment || args.shared.extension().as_deref() == Some("tikz") => picture.tikz,
        Format::Tikz => latex_picture(&picture.tikz),
        _ => picture.svg,
    })?;
    Ok(Status::Success)
}
