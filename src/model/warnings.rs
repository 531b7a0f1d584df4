//! What is allowed in a model, but is probably a slip.

use std::collections::HashSet;

use super::Model;
use crate::error::{Diagnostic, Span};

pub(super) fn find(model: &Model) -> Vec<Diagnostic> {
    let mut warnings = Vec::new();
    if model.states.is_empty() {
        return warnings;
    }
    let mut warn = |span: Span, message: String, hint: &str| {
        warnings.push(Diagnostic { message, span, hint: Some(hint.to_owned()) });
    };
    let sizes = model.params.iter().enumerate().filter(|(id, _)| model.is_size(*id));
    let mut used: HashSet<_> = sizes.map(|(_, size)| size.name.text.as_str()).collect();
    let definitions = model.measures.iter().chain(&model.abbreviations).map(|definition| &definition.body);
    let claimed = model.claims.iter().flat_map(|claim| claim.formulas());
    for formula in model.inputs().chain(model.unlisted_formulas()).chain(definitions).chain(claimed) {
        formula.for_each_name(&mut |name| {
            used.insert(name.text.as_str());
        });
    }
    for name in model.params.iter().map(|param| &param.name).filter(|name| !used.contains(name.text.as_str()))
    {
        warn(
            name.span,
            format!("the parameter `{name}` is never used"),
            "look for a missing arc, or remove it",
        );
    }
    let running: HashSet<_> = model.arcs.iter().filter_map(|arc| arc.clock).collect();
    for (_, clock) in model.clocks.iter().enumerate().filter(|(id, _)| !running.contains(id)) {
        warn(
            clock.name.span,
            format!("the clock {} never runs", clock.name),
            "it runs in the states that have an arc `on` it",
        );
    }
    let start = &model.states[model.start].name;
    for (state, _) in model.states.iter().zip(reachable(model)).filter(|(_, reached)| !reached) {
        let message = format!("the state {} cannot be reached from {start}", state.name);
        warn(state.name.span, message, "look for a missing arc into it");
    }
    warnings
}

fn reachable(model: &Model) -> Vec<bool> {
    let (rows, mut reached, mut pending) = (model.rows(), vec![false; model.states.len()], vec![model.start]);
    while let Some(state) = pending.pop() {
        if !std::mem::replace(&mut reached[state], true) {
            pending.extend(rows[state].iter().map(|arc| arc.to));
        }
    }
    reached
}
