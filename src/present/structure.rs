//! The conventions, regenerative entries and closed classes of a model, in words.

use itertools::Itertools;

use crate::derive::Structure;
use crate::model::{Model, State, StateId, Time};
use crate::render::{Block, Document, Inline};
use crate::syntax::Expr;

pub fn time_name(time: Time) -> String {
    match time {
        Time::Continuous => "continuous".to_owned(),
        Time::Discrete { first_step } => format!("discrete from {first_step}"),
    }
}

/// How time is counted.
pub fn convention(time: Time) -> &'static str {
    match time {
        Time::Continuous => "Time is continuous.",
        Time::Discrete { first_step: 0 } => {
            "Time is discrete and the first step is epoch 0, so MTSF = R*(1) − 1."
        }
        Time::Discrete { .. } => "Time is discrete and the first step counts, so MTSF = R*(1).",
    }
}

pub fn state_names<'m>(model: &'m Model, states: &[StateId]) -> Vec<&'m str> {
    states.iter().map(|&state| model.states[state].name.text.as_str()).collect()
}

pub fn state_sets(model: &Model, sets: &[Vec<StateId>]) -> String {
    sets.iter().map(|set| format!("{{{}}}", state_names(model, set).join(", "))).join(", ")
}

pub fn add_entries(document: &mut Document, model: &Model, structure: &Structure) {
    let regenerative = state_names(model, &structure.regenerative).join(", ");
    let carrying = structure
        .carrying
        .iter()
        .map(|&arc| format!("`{}`", model.arc_name(&model.arcs[arc])))
        .unique()
        .join(", ");
    let mut words = match carrying.is_empty() {
        true => "Every entry into a state is regenerative.".to_owned(),
        false => format!(
            "Regenerative entries: {regenerative}. A clock keeps its age, so that the entry is not regenerative, on {carrying}."
        ),
    };
    if let Some(obstacle) = &structure.obstacle {
        words = format!("There may be no regeneration: {obstacle}.");
    }
    document.say(&words, &[]);
    add_kept(document, model);
}

pub fn add_kept(document: &mut Document, model: &Model) {
    if let Some(kept) = &model.regenerative {
        let names = kept.iter().map(|&state| Expr::Name(model.states[state].name.clone())).collect_vec();
        let list = vec!["{}"; names.len()].join(", ");
        document.say(
            &format!("Only the regenerations in {list} are used, and the other states are passed through."),
            &names,
        );
    }
}

/// A state's probability of staying, and its value if the parameters have values.
pub type Stay = (Expr, Option<String>);

pub fn clock_names<'m>(model: &'m Model, state: &State) -> Vec<&'m str> {
    state.clocks.iter().map(|&clock| model.clocks[clock].name.text.as_str()).collect()
}

/// The states in a table, and then the entries and the closed classes.
pub fn document(model: &Model, stays: &[Stay], structure: &Structure) -> Document {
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
