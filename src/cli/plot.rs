//! `plot`: measures against a parameter or against time.

use std::io::IsTerminal;

use itertools::Itertools;

use super::input::{Loaded, Shared};
use super::output::Typesetting;
use super::{Status, diagnostics, ranges};
use crate::error::{Error, Result};
use crate::model::{Model, Setting};
use crate::render::latex_picture;
use crate::render::plot::{self, Scale};
use crate::study::plot::Plot;
use crate::study::transient::Reading;
use crate::syntax::Expr;

/// The points of a range that does not say how many it has.
const POINTS: usize = 101;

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

    fn measures(&self, model: &Model, also: &[&str], default: &str) -> Result<Vec<String>> {
        if self.shared.measure.is_empty() {
            Ok(vec![default.to_owned()])
        } else {
            self.shared.measures(model, also)
        }
    }

    fn plot(&self, model: &Model, setting: &Setting) -> Result<Plot> {
        let (mut vary, mut at) = (self.vary.clone(), self.at.clone());
        let time = vary.iter().position(|option| option.starts_with("t="));
        if let Some(position) = time.filter(|_| at.is_none() && !model.declares("t")) {
            at = Some(vary.remove(position).split_off("t=".len()));
        }
        let mut axes = ranges::axes(model, &vary, &setting.limits, POINTS)?;
        if let Some(at) = at {
            let times = ranges::times(model, &at, &setting.limits, POINTS, 10 * POINTS)?;
            let names = self.measures(model, &["R"], if self.total { "A" } else { "R" })?;
            let readings =
                names.into_iter().map(|measure| Reading { measure, is_total: self.total }).collect_vec();
            return Plot::against_time(model, setting, &readings, &times, &axes);
        }
        if self.total {
            return Err(Error::new("--total needs a plot against time").hint("add --at 0..100"));
        }
        axes[..=vary.iter().position(|option| ranges::is_range(option)).unwrap_or(0)].rotate_right(1);
        let formulas = self.measures(model, &[], "MTSF")?.iter().map(Expr::name).collect_vec();
        Plot::against_parameter(model, setting, &formulas, &axes)
    }
}

pub fn run(args: &Args) -> Result<Status> {
    let format = args.format()?;
    let Loaded { model, setting, .. } = args.shared.load()?;
    let plot = args.plot(&model, &setting)?;
    if args.log && !plot::is_positive(&plot) {
        return Err(
            Error::new("a logarithmic axis cannot show values that are not positive").hint("leave out --log")
        );
    }
    let scale = if args.log { Scale::Logarithmic } else { Scale::Linear };
    let picture = || plot::pgfplots(&plot, args.typesetting.style(&model), scale);
    args.shared.write(match format {
        Format::Svg => plot::svg(&plot, scale).into_bytes(),
        Format::Png => plot::png(&plot::svg(&plot, scale))?,
        Format::Latex if args.typesetting.fragment => picture().into_bytes(),
        Format::Latex => latex_picture(&picture()).into_bytes(),
    })?;
    plot.omissions
        .iter()
        .for_each(|reason| diagnostics::note(&format!("Some points are left out: {reason}.")));
    Ok(Status::Success)
}
