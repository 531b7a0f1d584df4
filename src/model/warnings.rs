//! What is allowed in a model, but is probably a slip.

use std::collections::{BTreeSet, HashSet};

use itertools::Itertools;

use super::{Arc, ClockId, Model, StateId};
use crate::error::{Diagnostic, Span};
use crate::syntax::Expr;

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
    for clock in model.clocks.iter().filter(|clock| clock.resume && model.restarts_always) {
        let message =
            format!("`resume` does nothing for {}, since the model says `restart always`", clock.name);
        warn(clock.name.span, message, "keep one of the two");
    }
    for (state, clock) in interrupted_by_choices(model) {
        let (state, clock) = (&model.states[state].name, &model.clocks[clock].name);
        let message = format!(
            "{clock} runs before and after {state}, which has no stay, but not in it, so it starts afresh"
        );
        let hint = format!(
            "to keep its age, add `{state} -> {state} on {clock}`; to say that it is lost, put `restart` on the arcs out of {state}"
        );
        warn(state.span, message, &hint);
    }
    let start = &model.states[model.start].name;
    for (state, _) in model.states.iter().zip(reachable(model)).filter(|(_, reached)| !reached) {
        let message = format!("the state {} cannot be reached from {start}", state.name);
        warn(state.name.span, message, "look for a missing arc into it");
    }
    warnings
}

/// Each state with a `det(0)` clock, and each clock that a passage through it silently restarts.
fn interrupted_by_choices(model: &Model) -> Vec<(StateId, ClockId)> {
    let chosen = model.cases.iter().flat_map(|case| &case.laws).map(|(clock, law)| (*clock, law));
    let laws = model.clocks.iter().map(|clock| &clock.law).enumerate().chain(chosen);
    let instant: HashSet<_> =
        laws.filter(|(_, law)| law.fixed_time().is_some_and(Expr::is_zero)).map(|(clock, _)| clock).collect();
    let is_choice =
        |arc: &&Arc| arc.clock.is_some_and(|clock| instant.contains(&clock)) && !model.restarts(arc);
    let choices = model.arcs.iter().filter(is_choice).into_group_map_by(|arc| arc.from);
    let mut found = BTreeSet::new();
    for arc in model.arcs.iter().filter(|arc| choices.contains_key(&arc.to) && !model.restarts(arc)) {
        for &clock in model.states[arc.from]
            .clocks
            .iter()
            .filter(|&&clock| arc.clock != Some(clock) && !instant.contains(&clock))
        {
            let runs_in = |state: StateId| model.states[state].clocks.contains(&clock);
            let (mut pending, mut seen) = (vec![arc.to], HashSet::new());
            while let Some(state) = pending.pop() {
                pending.extend(
                    choices
                        .get(&state)
                        .filter(|_| seen.insert(state))
                        .into_iter()
                        .flatten()
                        .map(|arc| arc.to),
                );
                if runs_in(state) && !runs_in(arc.to) && !model.clocks[clock].resume {
                    found.insert((arc.to, clock));
                }
            }
        }
    }
    found.into_iter().collect()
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
