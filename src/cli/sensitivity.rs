//! `sensitivity`: the derivative and the elasticity of each measure in each parameter.

use itertools::Itertools;

use super::Status;
use super::input::{Loaded, Shared};
use super::output::Printing;
use crate::derive::Presenter;
use crate::error::Result;
use crate::model::{Model, ParamId, Setting};
use crate::present::sensitivity::{self, ClosedDerivative};
use crate::render::Document;
use crate::solve::Symbols;
use crate::study::sensitivity::{closed_derivative, sensitivities};
use crate::syntax::Expr;

/// Rank the parameters by their effect on each measure
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  regenpoint sensitivity model.rgp --measure A\n  regenpoint sensitivity model.rgp --measure MTSF --for a --closed-form"
)]
pub struct Args {
    #[command(flatten)]
    shared: Shared,
    /// Only these parameters (repeatable, or with commas)
    #[arg(long = "for", value_name = "NAMES", value_delimiter = ',')]
    params: Vec<String>,
    /// Give each derivative as a formula in the parameters
    #[arg(long)]
    closed_form: bool,
    #[command(flatten)]
    printing: Printing,
}

pub fn run(args: &Args) -> Result<Status> {
    let Loaded { model, mut setting, .. } = args.shared.load()?;
    let measures = args.shared.measures(&model, &[])?.iter().map(Expr::name).collect_vec();
    let mut params: Vec<_> = args.params.iter().map(|name| model.find_param(name.trim())).try_collect()?;
    if params.is_empty() {
        params.extend((0..model.params.len()).filter(|&param| !(args.closed_form && setting.fixed[param])));
    }
    let params = params.into_iter().unique().collect_vec();
    let mut document = Document::default();
    let json = if args.closed_form {
        params.iter().for_each(|&param| setting.fixed[param] = false);
        closed_forms(
            &mut document,
            &model,
            &setting,
            &measures,
            &params,
            args.printing.is_json(&args.shared),
        )?
    } else {
        let found = sensitivities(&model, &setting, &measures, &params)?;
        sensitivity::add_tables(&mut document, &model, &measures, &found);
        sensitivity::json(&model, &measures, &found)
    };
    args.printing.write(&args.shared, &model, || json, || document)?;
    Ok(Status::Success)
}

fn closed_forms(
    document: &mut Document,
    model: &Model,
    setting: &Setting,
    measures: &[Expr],
    params: &[ParamId],
    is_json: bool,
) -> Result<serde_json::Value> {
    let symbols = Symbols::new(model, setting)?;
    let presenter = Presenter::new(&symbols, !is_json);
    let forms = symbols.closed_forms(measures)?;
    let derivatives =
        measures.iter().zip(&forms).cartesian_product(params).map(|((measure, form), &param)| {
            let slope = form.as_ref().and_then(|form| closed_derivative(&symbols, form, param));
            let form = slope.map(|slope| {
                [
                    presenter.closed_form(&slope),
                    presenter.expanded(slope.numerator()),
                    presenter.expanded(slope.denominator()),
                ]
            });
            ClosedDerivative {
                measure: measure.clone(),
                parameter: Expr::name(&model.params[param].name.text),
                form,
            }
        });
    let derivatives = derivatives.collect_vec();
    sensitivity::add_closed_forms(document, &derivatives);
    document.show(
        "Here",
        &presenter.new_definitions().into_iter().map(|(name, body)| vec![name, body]).collect_vec(),
    );
    Ok(sensitivity::closed_json(&derivatives))
}
