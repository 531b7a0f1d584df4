//! `simulate`: estimates from random histories, beside the solved values.

use itertools::Itertools;

use super::Status;
use super::input::{Loaded, Shared};
use super::output::Printing;
use crate::error::Result;
use crate::model::{Model, Setting};
use crate::present::simulation::Comparison;
use crate::solve::{Value, evaluate};
use crate::study::simulate::{Effort, simulate};
use crate::syntax::Expr;

/// Estimate each measure by running the diagram, as an independent check
#[derive(clap::Args)]
#[command(after_help = "Example:\n  regenpoint simulate model.rgp --case erlang --seed 1")]
pub struct Args {
    #[command(flatten)]
    shared: Shared,
    /// The same seed gives the same estimates
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Roughly how many arcs are taken; a hundred times as many give one more digit
    #[arg(long, value_name = "N", default_value_t = 10_000_000, value_parser = clap::value_parser!(u64).range(100_000..=1_000_000_000_000))]
    events: u64,
    /// Do not also solve the model
    #[arg(long)]
    no_solve: bool,
    #[command(flatten)]
    printing: Printing,
}

pub fn run(args: &Args) -> Result<Status> {
    let Loaded { model, setting, .. } = args.shared.load()?;
    let names = args.shared.measures(&model, &[])?;
    let (formulas, effort) =
        (names.iter().map(Expr::name).collect_vec(), Effort { seed: args.seed, events: args.events });
    let simulation = simulate(&model, &setting, &formulas, effort)?;
    let exact = if args.no_solve { vec![None; names.len()] } else { solved(&model, &setting, &formulas) };
    let comparison = Comparison { model: &model, names: &names, effort, simulation, exact };
    args.printing.write(&args.shared, &model, || comparison.json(), || comparison.document())?;
    Ok(Status::Success)
}

/// A model can be beyond the kernel in some measures only, as when clocks overlap only after a failure.
fn solved(model: &Model, setting: &Setting, formulas: &[Expr]) -> Vec<Option<Value>> {
    match evaluate(model, setting, formulas) {
        Ok(values) => values.into_iter().map(Some).collect(),
        Err(_) if formulas.len() == 1 => vec![None],
        Err(_) => formulas.chunks(1).flat_map(|formula| solved(model, setting, formula)).collect(),
    }
}
