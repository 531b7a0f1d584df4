//! The conventions, regenerative entries and closed classes of a model, in words.

use itertools::Itertools;

use crate::derive::Structure;
use crate::model::{Model, StateId, Time};
use crate::render::Document;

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
}
