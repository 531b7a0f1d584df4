//! `check`: shows a model as it was understood.

use itertools::Itertools;
use serde_json::{Value, json};

use super::Status;
use super::input::{Loaded, Shared};
use super::output::{Format, Typesetting};
use crate::algebra::Rational;
use crate::error::Result;
use crate::model::{Instance, Model, Scope, Setting, State, Time, left_over};
use crate::render::{Block, Document, Inline};
use crate::syntax::Expr;

/// Check a model, and show its states as they were understood
#[derive(clap::Args)]
#[command(after_help = "Example:\n  regenpoint check model.rgp")]
pub struct Args {
    #[command(flatten)]
    shared: Shared,
    /// [default: text, or what the extension of -o implies]
    #[arg(long)]
    format: Option<Format>,
}

pub fn run(args: &Args) -> Result<Status> {
    let Loaded { model, setting, .. } = args.shared.load()?;
    let stays = stays(&model, &setting)?;
    match args.shared.format(args.format) {
        Format::Json => args.shared.write_json(&as_json(&model, &stays))?,
        format => {
            args.shared.write(Typesetting::default().render(&as_document(&model, &stays), &model, format))?
        }
    }
    Ok(Status::Success)
}

/// A state's probability of staying, and its value if the parameters have values.
type Stay = (Expr, Option<Rational>);

/// Checks the arcs and laws at the values that are known. Only discrete time has stays.
fn stays(model: &Model, setting: &Setting) -> Result<Vec<Stay>> {
    if setting.values.iter().all(Option::is_some) {
        Instance::new(model, setting, &Scope::at_values(model, setting))?;
    } else {
        let known =
            Setting { fixed: setting.values.iter().map(Option::is_some).collect(), ..setting.clone() };
        Instance::new(model, &known, &Scope::symbolic(model, &known))?;
    }
    if model.time == Time::Continuous {
        return Ok(Vec::new());
    }
    let scope = Scope::at_values(model, setting);
    let stay = |(state, row): (&State, Vec<_>)| {
        let formula = state.stay.clone().unwrap_or_else(|| left_over(&row));
        let value = scope.value(&formula).ok();
        (formula, value)
    };
    Ok(model.states.iter().zip(model.rows()).map(stay).collect())
}

fn clock_names<'m>(model: &'m Model, state: &State) -> Vec<&'m str> {
    state.clocks.iter().map(|&clock| model.clocks[clock].name.text.as_str()).collect()
}

fn time_name(time: Time) -> String {
    match time {
        Time::Continuous => "continuous".to_owned(),
        Time::Discrete { first_step } => format!("discrete from {first_step}"),
    }
}

fn as_document(model: &Model, stays: &[Stay]) -> Document {
    let cell = |text: &str| vec![Inline::text(text)];
    let mut header = ["state", "", "label", "tags"].map(cell).to_vec();
    header.extend(if stays.is_empty() { vec![cell("clocks")] } else { vec![cell("value"), cell("stay")] });
    let row = |(id, state): (usize, &State)| {
        let mut row = vec![cell(&state.name.text), cell(if state.up { "up" } else { "down" })];
        row.extend([state.label.iter().cloned().map(Inline::Label).collect(), cell(&state.tags.join(" "))]);
        match stays.get(id) {
            Some((formula, value)) => {
                row.extend([cell(&value.iter().join("")), vec![Inline::Math(formula.clone())]])
            }
            None => row.push(cell(&clock_names(model, state).join(", "))),
        }
        row
    };
    let summary = format!(
        "Time: {}. States: {}. Arcs: {}. Start: {}.",
        time_name(model.time),
        model.states.len(),
        model.arcs.len(),
        model.states[model.start].name
    );
    let table = Block::Table { header, rows: model.states.iter().enumerate().map(row).collect() };
    Document { title: model.title.clone(), blocks: vec![Block::Paragraph(cell(&summary)), table] }
}

fn as_json(model: &Model, stays: &[Stay]) -> Value {
    let state = |(id, state): (usize, &State)| {
        json!({
            "name": state.name.text,
            "label": state.label,
            "up": state.up,
            "tags": state.tags,
            "clocks": clock_names(model, state),
            "stay": stays.get(id).map(|(formula, _)| formula.to_string()),
        })
    };
    json!({
        "time": time_name(model.time),
        "start": model.states[model.start].name.text,
        "states": model.states.iter().enumerate().map(state).collect_vec(),
        "warnings": model.warnings.iter().map(|warning| &warning.message).collect_vec(),
    })
}
