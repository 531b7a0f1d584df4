//! `solve` and `optimize`: the roots, or the best value, of a quantity as one parameter varies.

use super::Status;
use super::printing::Printing;
use super::shared::{Choice, Shared};
use crate::{Goal, Result};

/// Find every value of a parameter at which an equation holds
#[derive(clap::Args)]
#[command(after_help = "Example:\n  regenpoint solve model.rgp \"P = 0\" --for a=0.01..0.2")]
pub struct SolveArgs {
    #[command(flatten)]
    common: Common,
    /// An equation in measures and parameters, such as "P = 0" or "A = 0.99"
    #[arg(allow_hyphen_values = true)]
    equation: String,
}

/// Find the value of a parameter at which a measure is greatest or least
#[derive(clap::Args)]
#[command(after_help = "Example:\n  regenpoint optimize model.rgp --max P --for T=1..900")]
pub struct OptimizeArgs {
    #[command(flatten)]
    common: Common,
    /// The measure or formula to make greatest
    #[arg(
        long,
        value_name = "FORMULA",
        required_unless_present = "min",
        conflicts_with = "min",
        allow_hyphen_values = true
    )]
    max: Option<String>,
    /// The measure or formula to make least
    #[arg(long, value_name = "FORMULA", allow_hyphen_values = true)]
    min: Option<String>,
}

#[derive(clap::Args)]
struct Common {
    #[command(flatten)]
    shared: Shared,
    #[command(flatten)]
    choice: Choice,
    /// The parameter and its range
    #[arg(long = "for", value_name = "NAME=LOW..HIGH")]
    range: String,
    #[command(flatten)]
    printing: Printing,
}

pub fn solve(SolveArgs { common, equation }: &SolveArgs) -> Result<Status> {
    let roots = common.choice.load(&common.shared)?.solve(equation, &common.range)?;
    common.printing.write(&common.shared, &roots, &roots.document)
}

pub fn optimize(OptimizeArgs { common, max, min }: &OptimizeArgs) -> Result<Status> {
    let goal = if max.is_some() { Goal::Greatest } else { Goal::Least };
    let quantity = max.as_deref().or(min.as_deref()).unwrap_or_default();
    let optimum = common.choice.load(&common.shared)?.optimize(goal, quantity, &common.range)?;
    common.printing.write(&common.shared, &optimum, &optimum.document)
}
