//! `solve` and `optimize`: the roots, or the best value, of a quantity as one parameter varies.

use super::Status;
use super::input::{Loaded, Shared, in_option, interval};
use super::output::Printing;
use crate::error::{Error, Result};
use crate::model::Model;
use crate::present::curve::Asked;
use crate::study::curve::{Curve, Measured, Range};
use crate::syntax::Expr;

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
    /// The parameter and its range
    #[arg(long = "for", value_name = "NAME=LOW..HIGH")]
    range: String,
    #[command(flatten)]
    printing: Printing,
}

impl Common {
    fn range(&self, model: &Model) -> Result<Range> {
        let read = || {
            let misspelt =
                || Error::new("expected a parameter and its range").hint("for example: --for a=0.01..0.2");
            let (name, range) = self.range.split_once('=').ok_or_else(misspelt)?;
            let (low, high) = interval(range)?;
            Ok(Range { param: model.find_param(name.trim())?, low, high })
        };
        read().map_err(|error| in_option(error, &format!("--for {}", self.range)))
    }

    /// Answers a question about the curve of a formula, as JSON or as a document.
    fn answer(
        &self,
        formula: impl Fn(&Model) -> Result<Expr>,
        answer: impl Fn(&Curve, &Asked) -> Result<(serde_json::Value, crate::render::Document)>,
    ) -> Result<Status> {
        let Loaded { model, setting, .. } = self.shared.load()?;
        let (formula, range) = (formula(&model)?, self.range(&model)?);
        let (quantity, parameter) = (
            Measured { model: &model, formula: &formula },
            Expr::Name(model.params[range.param].name.clone()),
        );
        let curve = Curve::new(&model, &setting, &quantity, range)?;
        let (json, document) =
            answer(&curve, &Asked { quantity: formula.clone(), parameter, is_proved: curve.is_rational() })?;
        self.printing.write(&self.shared, &model, || json, || document)?;
        Ok(Status::Success)
    }
}

fn formula(model: &Model, text: &str) -> Result<Expr> {
    model.read_measure(text).map_err(|error| in_option(error, text.trim()))
}

pub fn solve(args: &SolveArgs) -> Result<Status> {
    let (left, right) = args.equation.split_once('=').unwrap_or((&args.equation, "0"));
    let right = right.strip_prefix('=').unwrap_or(right);
    if args.equation.contains(['<', '>', '≤', '≥']) {
        return Err(Error::new(format!("`{}` is not an equation", args.equation))
            .hint("write `=`; the answer also says on which side of each root the difference is positive"));
    }
    let difference = |model: &Model| Ok(formula(model, left)?.minus(formula(model, right)?));
    args.common.answer(difference, |curve, asked| {
        curve.roots().map(|found| (asked.roots_json(&found), asked.roots(&found)))
    })
}

pub fn optimize(args: &OptimizeArgs) -> Result<Status> {
    let (text, greatest) =
        (args.max.as_deref().or(args.min.as_deref()).unwrap_or_default(), args.max.is_some());
    args.common.answer(
        |model| formula(model, text),
        |curve, asked| {
            curve.optimum(greatest).map(|best| (asked.optimum_json(&best), asked.optimum(&best, greatest)))
        },
    )
}
