//! `compare`: two models, or two cases of one.

use std::path::{Path, PathBuf};

use super::printing::Printing;
use super::shared::Shared;
use super::{Status, diagnostics, output};
use crate::{CompareOptions, Comparison, Error, Model, Result};

/// Compare two designs: two files, or two cases of one file
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  \
    regenpoint compare a.rgp b.rgp --measure P\n  \
    regenpoint compare a.rgp b.rgp --measure P --for a=0.01..0.2 --plot both.svg\n  \
    regenpoint compare model.rgp --case erlang --case fixed --measure A")]
// The shared option takes one case, and gives way to the one below.
#[command(mut_arg("case", |arg| arg.long("only-case").hide(true)))]
pub struct Args {
    #[command(flatten)]
    shared: Shared,
    /// The second model file
    other: Option<PathBuf>,
    /// Twice, or with a comma: the case of each design. Once: the case of each file that has it, or with one file, the case to compare with the model as declared
    #[arg(long = "case", value_name = "NAME", value_delimiter = ',')]
    cases: Vec<String>,
    /// Find the parts of this range in which each design has the greater measure
    #[arg(long = "for", value_name = "NAME=LOW..HIGH")]
    range: Option<String>,
    /// Also draw both curves, as .svg, .png or .tex. `-o` with .svg or .png does the same
    #[arg(long, value_name = "FILE", requires = "range")]
    plot: Option<PathBuf>,
    /// Keep only these parameters as symbols; the others take their values (repeatable, or with commas)
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    keep: Vec<String>,
    #[command(flatten)]
    printing: Printing,
}

/// Changes each design that takes the change. Fails only if neither does.
fn for_either([first, second]: [Model; 2], change: impl Fn(Model) -> Result<Model>) -> Result<[Model; 2]> {
    match (change(first.clone()), change(second.clone())) {
        (Err(error), Err(_)) => Err(error),
        (left, right) => Ok([left.unwrap_or(first), right.unwrap_or(second)]),
    }
}

impl Args {
    fn designs(&self) -> Result<[Model; 2]> {
        let first = self.shared.read(&self.shared.file)?;
        let second = self.other.as_ref().map_or_else(|| Ok(first.clone()), |path| self.shared.read(path))?;
        let cases: Vec<_> = self.cases.iter().chain(&self.shared.case).collect();
        let designs = match (&cases[..], self.other.is_some()) {
            ([], true) => [first, second],
            ([case], true) => for_either([first, second], |model| model.with_case(case))?,
            ([case], false) => [first, second.with_case(case)?],
            ([left, right], _) => [first.with_case(left)?, second.with_case(right)?],
            _ => {
                return Err(Error::new("a comparison needs two designs")
                    .hint("name two files, or one file and two cases, as in --case erlang --case fixed"));
            }
        };
        let with_value =
            |designs, set: &String| for_either(designs, |model| model.with_settings(None, &[set]));
        let [first, second] = self.shared.set.iter().try_fold(designs, with_value)?;
        Ok([first.with_measures(&self.shared.measure)?, second])
    }

    fn draw(&self, comparison: &Comparison, path: &Path) -> Result<()> {
        let plots: Vec<_> =
            comparison.measures.values().filter_map(|measure| measure.over_range.as_ref()).collect();
        let [leads] = plots[..] else {
            return Err(Error::new("a plot shows one measure over a range")
                .hint("give one --measure, and --for a=0.01..0.2"));
        };
        let bytes =
            match path.extension().map(|extension| extension.to_string_lossy().to_lowercase()).as_deref() {
                None | Some("svg") => leads.plot.svg.clone().into_bytes(),
                Some("png") => leads.plot.png()?,
                Some("tex") if self.printing.typesetting.fragment => leads.plot.tikz.clone().into_bytes(),
                Some("tex") => leads.plot.latex().into_bytes(),
                Some(other) => {
                    return Err(Error::new(format!("a plot cannot be written as .{other}"))
                        .hint("use .svg, .png or .tex"));
                }
            };
        [&self.shared.file]
            .into_iter()
            .chain(&self.other)
            .try_for_each(|input| output::check_target(Some(path), input))?;
        output::write(Some(path), &bytes).inspect(|()| diagnostics::notes(&leads.plot.notes))
    }
}

pub fn run(args: &Args) -> Result<Status> {
    let [first, second] = args.designs()?;
    let comparison = first
        .compare(&second, &CompareOptions::default().range(args.range.clone()).keep(args.keep.clone()))?;
    args.plot.iter().try_for_each(|path| args.draw(&comparison, path))?;
    match (&args.shared.output, args.shared.extension().as_deref()) {
        (Some(path), Some("svg" | "png")) => {
            args.draw(&comparison, path)?;
            output::write(None, comparison.document.text().as_bytes()).map(|()| Status::Success)
        }
        _ => args.printing.write(&args.shared, &comparison, &comparison.document),
    }
}
