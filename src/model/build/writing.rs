//! The statements that say how a derivation is written: `notation` and `regenerative`.

use itertools::Itertools;

use super::{Builder, Line};
use crate::error::Span;
use crate::model::{StateId, unknown};
use crate::syntax::{Name, Statement};

impl Builder {
    pub(super) fn choose_notation(&mut self, words: Vec<Name>) {
        for word in words {
            let chosen = self.model.conventions.choose(&word.text).map_err(|error| error.at(word.span));
            self.keep(chosen);
        }
    }

    /// Gives back the other lines. It needs every arc.
    pub(super) fn take_regenerative(&mut self, lines: Vec<Line>) -> Vec<Line> {
        let mut others = Vec::new();
        for line in lines {
            match line {
                (Statement::Regenerative(names), span) => self.choose_regenerative(names, span),
                other => others.push(other),
            }
        }
        others
    }

    fn choose_regenerative(&mut self, names: Vec<Name>, span: Span) {
        self.once("regenerative", span);
        // Rules may not have been expanded into states yet.
        if self.model.states.is_empty() {
            return;
        }
        let mut kept = Vec::new();
        for name in &names {
            match self.model.state(&name.text) {
                Some(state) if kept.contains(&state) => {
                    self.fail(name.span, format!("{name} is listed twice"), "remove one")
                }
                Some(state) => kept.push(state),
                None => self.missing(name, |model| {
                    unknown("state", &name.text, model.states.iter().map(|state| &state.name.text))
                }),
            }
        }
        if self.errors.is_empty() {
            self.check_regenerative(&kept, &names, span);
            self.model.regenerative = Some(kept);
        }
    }

    fn check_regenerative(&mut self, kept: &[StateId], names: &[Name], span: Span) {
        let model = &self.model;
        let arcs = model
            .arcs
            .iter()
            .zip(model.carrying_arcs())
            .map(|(arc, carries)| (arc.from, arc.to, carries))
            .collect_vec();
        let spread = |from: Vec<StateId>, steps: Vec<(StateId, StateId)>| {
            let (steps, mut pending, mut seen) =
                (steps.into_iter().into_group_map(), from, vec![false; model.states.len()]);
            while let Some(state) = pending.pop() {
                if !std::mem::replace(&mut seen[state], true) {
                    pending.extend(steps.get(&state).into_iter().flatten());
                }
            }
            seen
        };
        let reached = spread(vec![model.start], arcs.iter().map(|(from, to, _)| (*from, *to)).collect());
        let fresh =
            || arcs.iter().filter(|(from, to, carries)| reached[*from] && !carries && kept.contains(to));
        let name = |state: StateId| &model.states[state].name.text;
        let mut faults = Vec::new();
        for (&state, listed) in kept.iter().zip(names) {
            if state != model.start && !fresh().any(|(_, to, _)| *to == state) {
                let reason = if reached[state] {
                    "a clock keeps its age on every arc into it"
                } else {
                    "it is never entered"
                };
                faults.push((
                    listed.span,
                    format!("{listed} is not regenerative: {reason}"),
                    "remove it from the list".to_owned(),
                ));
            }
        }
        let ends = fresh().map(|(from, ..)| *from).chain(kept.iter().copied()).collect();
        let returns = spread(ends, arcs.iter().map(|(from, to, _)| (*to, *from)).collect());
        let lost = (0..model.states.len()).filter(|&state| reached[state] && !returns[state]).collect_vec();
        if !kept.contains(&model.start) {
            let start = name(model.start);
            faults.push((
                span,
                format!("the equations must begin at the start state, {start}"),
                format!("add {start} to the list"),
            ));
        } else if !lost.is_empty() {
            let message = format!(
                "from {} the system never comes to a state of this list",
                lost.iter().take(8).map(|&state| name(state)).join(", ")
            );
            faults.push((span, message, "add a regenerative state from among those".to_owned()));
        }
        faults.into_iter().for_each(|(span, message, hint)| self.fail(span, message, hint));
    }
}
