//! `check`: shows a model as it was understood.

use itertools::Itertools;
use serde_json::{Value, json};

use super::Status;
use super::input::{Loaded, Shared};
use super::output::{Format, Typesetting};
use crate::algebra::Rational;
use crate::derive::Structure;
use crate::error::Result;
use crate::model::{Instance, Model, Scope, Setting, State};
use crate::present::structure::{add_entries, state_names, state_sets, time_name};
use crate::render::{Block, Document, Inline};
use crate::solve::Symbols;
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
    let symbols = Symbols::new(&model, &setting)?;
    let (stays, structure) = (stays(&symbols, &setting)?, Structure::new(&symbols));
    match args.shared.format(args.format) {
        Format::Json => args.shared.write_json(&as_json(&model, &stays, &structure))?,
        format => args.shared.write(Typesetting::default().render(
            &as_document(&model, &stays, &structure),
            &model,
            format,
        ))?,
    }
    Ok(Status::Success)
}

/// A state's probability of staying, and its value if the parameters have values.
type Stay = (Expr, Option<Rational>);

/// Checks the arcs and laws at the values that are known. Only discrete time has stays.
fn stays(symbols: &Symbols, setting: &Setting) -> Result<Vec<Stay>> {
    let model = symbols.model;
    if setting.values.iter().all(Option::is_some) {
        Instance::new(model, setting, &Scope::at_values(model, setting))?;
    } else {
        let known =
            Setting { fixed: setting.values.iter().map(Option::is_some).collect(), ..setting.clone() };
        Instance::new(model, &known, &Scope::symbolic(model, &known))?;
    }
    let scope = Scope::at_values(model, setting);
    let stay = |(state, derived): (&State, Expr)| {
        let formula = state.stay.clone().unwrap_or(derived);
        let value = scope.value(&formula).ok();
        (formula, value)
    };
    Ok(model.states.iter().zip(Structure::stays(symbols)).map(stay).collect())
}

fn clock_names<'m>(model: &'m Model, state: &State) -> Vec<&'m str> {
    state.clocks.iter().map(|&clock| model.clocks[clock].name.text.as_str()).collect()
}

fn as_document(model: &Model, stays: &[Stay], structure: &Structure) -> Document {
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
    let mut document =
        Document { title: model.title.clone(), blocks: vec![Block::Paragraph(cell(&summary)), table] };
    add_entries(&mut document, model, structure);
    document.say(&format!("Closed classes: {}.", state_sets(model, &structure.closed_classes)), &[]);
    document
}

fn as_json(model: &Model, stays: &[Stay], structure: &Structure) -> Value {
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
        "regenerative": state_names(model, &structure.regenerative),
        "non_regenerative_arcs": structure.carrying.iter().map(|&arc| model.arc_name(&model.arcs[arc])).collect_vec(),
        "closed_classes": structure.closed_classes.iter().map(|class| state_names(model, class)).collect_vec(),
        "warnings": model.warnings.iter().map(|warning| &warning.message).collect_vec(),
    })
}
