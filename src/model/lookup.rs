//! From names to the parts of a model, in constant time.

use std::collections::HashMap;

use itertools::Itertools;

use super::{Arc, ClockId, Definition, Model, ParamId, StateId, Time};
use crate::syntax::{Expr, Name};

/// What a name in a formula stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meaning {
    Param(ParamId),
    Let(usize),
    Measure(usize),
}

#[derive(Clone, Debug, Default)]
pub struct Index {
    pub values: HashMap<String, Meaning>,
    pub states: HashMap<String, StateId>,
    pub clocks: HashMap<String, ClockId>,
    pub cases: HashMap<String, usize>,
    pub abbreviations: HashMap<String, usize>,
    /// Those that rules declare.
    pub marks: super::Marks,
}

impl Model {
    /// What a formula stands for if it is a measure's name, and otherwise the formula itself.
    pub fn body_of<'a>(&'a self, mut formula: &'a Expr) -> &'a Expr {
        while let Expr::Name(name) = formula
            && let Some(measure) = self.measure(&name.text)
        {
            formula = &measure.body;
        }
        formula
    }

    pub(super) fn meaning(&self, name: &str) -> Option<Meaning> {
        self.index.values.get(name).copied()
    }

    pub fn param(&self, name: &str) -> Option<ParamId> {
        if let Meaning::Param(id) = self.meaning(name)? { Some(id) } else { None }
    }

    /// The `let` of that name.
    pub fn shorthand(&self, name: &str) -> Option<&Definition> {
        if let Meaning::Let(id) = self.meaning(name)? { self.lets.get(id) } else { None }
    }

    pub fn measure(&self, name: &str) -> Option<&Definition> {
        if let Meaning::Measure(id) = self.meaning(name)? { self.measures.get(id) } else { None }
    }

    pub fn abbreviation(&self, name: &str) -> Option<&Definition> {
        self.abbreviations.get(*self.index.abbreviations.get(name)?)
    }

    /// Whether `name` is a parameter, a shorthand, a measure or an abbreviation.
    pub fn declares(&self, name: &str) -> bool {
        self.index.values.contains_key(name) || self.index.abbreviations.contains_key(name)
    }

    /// The names of all parameters, shorthands, measures and abbreviations.
    pub fn names(&self) -> impl Iterator<Item = &Name> {
        let definitions = self.lets.iter().chain(&self.measures).chain(&self.abbreviations);
        self.params.iter().map(|param| &param.name).chain(definitions.map(|definition| &definition.name))
    }

    /// Whether `name` stands for time in a claim: `t`, or a later letter if the model uses `t` itself.
    pub fn is_time(&self, name: &str) -> bool {
        let names = || self.names().chain(self.clocks.iter().map(|clock| &clock.name));
        let uses_t = || names().any(|name| name.text.trim_end_matches(|c: char| c.is_ascii_digit()) == "t");
        !self.declares(name) && (name == "t" || (["u", "v", "w", "x", "y"].contains(&name) && uses_t()))
    }

    /// `g1` for the clock `G1`, unless that name means something else.
    pub fn density_name(&self, clock: &str) -> Option<String> {
        let initial =
            clock.get(..1).filter(|initial| initial.bytes().all(|byte| byte.is_ascii_uppercase()))?;
        let name = initial.to_ascii_lowercase() + &clock[1..];
        let is_taken = self.is_reserved(&name)
            || self.declares(&name)
            || self.clock(&name).is_some()
            || Name::from(&name[..1]).takes_two_states();
        (!is_taken).then_some(name)
    }

    /// A state by its name, or `S3` by `3`.
    pub fn state(&self, name: &str) -> Option<StateId> {
        if is_number(name) { self.index.states.get(&format!("S{name}")) } else { self.index.states.get(name) }
            .copied()
    }

    /// How a state is written in an index: `3` for `S3`, else its name.
    pub fn state_index(&self, state: StateId) -> String {
        let name = &self.states[state].name.text;
        name.strip_prefix('S').filter(|digits| is_number(digits)).unwrap_or(name).to_owned()
    }

    pub fn clock(&self, name: &str) -> Option<ClockId> {
        self.index.clocks.get(name).copied()
    }

    pub fn case(&self, name: &str) -> Option<usize> {
        self.index.cases.get(name).copied()
    }

    /// For each state, whether `mark` is `up` or `down` and fits it, is one of its tags, or is its name.
    pub fn states_with(&self, mark: &str) -> Vec<bool> {
        let has = |state: &super::State| match mark {
            "up" => state.up,
            "down" => !state.up,
            _ => state.name.text == mark || state.tags.iter().any(|tag| tag == mark),
        };
        self.states.iter().map(has).collect()
    }

    /// Whether all clocks of the target start afresh after `arc`.
    pub fn restarts(&self, arc: &Arc) -> bool {
        arc.restart || self.restarts_always
    }

    /// Whether a clock that runs before `arc` goes on after it.
    pub fn keeps_age(&self, arc: &Arc, clock: ClockId) -> bool {
        !self.restarts(arc) && arc.clock != Some(clock) && self.states[arc.to].clocks.contains(&clock)
    }

    /// For each arc, whether some clock can keep its age across it, running or suspended.
    pub fn carrying_arcs(&self) -> Vec<bool> {
        let is_running =
            |arc: &Arc| self.states[arc.from].clocks.iter().any(|&clock| self.keeps_age(arc, clock));
        let mut carrying: Vec<_> = self.arcs.iter().map(is_running).collect();
        let leaving = self.arcs.iter().enumerate().into_group_map_by(|(_, arc)| arc.from);
        for clock in self.clocks.iter().positions(|clock| clock.resume) {
            let runs: Vec<_> = self.states.iter().map(|state| state.clocks.contains(&clock)).collect();
            let (mut pending, mut holds_work) =
                (runs.iter().positions(|runs| *runs).collect_vec(), runs.clone());
            while let Some(state) = pending.pop() {
                for &(id, arc) in leaving.get(&state).into_iter().flatten() {
                    if arc.clock != Some(clock) && !(self.restarts(arc) && runs[arc.to]) {
                        carrying[id] = true;
                        pending.extend((!std::mem::replace(&mut holds_work[arc.to], true)).then_some(arc.to));
                    }
                }
            }
        }
        carrying
    }

    /// Whether the letter is time, the variable of the transforms or Euler's number.
    pub fn is_reserved(&self, name: &str) -> bool {
        self.is_time(name) || [self.variable(), "e"].contains(&name)
    }

    /// Whether a `regenerative` statement leaves the state out of the equations.
    pub fn is_passed(&self, state: StateId) -> bool {
        self.regenerative.as_ref().is_some_and(|kept| !kept.contains(&state))
    }

    /// The variable of the transforms.
    pub fn variable(&self) -> &'static str {
        if self.time == Time::Continuous { "s" } else { "h" }
    }

    /// `S0 -> S1`, or `S3 -> S0 on G1`.
    pub fn arc_name(&self, arc: &Arc) -> String {
        let clock = arc.clock.map(|clock| format!(" on {}", self.clocks[clock].name)).unwrap_or_default();
        format!("{} -> {}{clock}", self.states[arc.from].name, self.states[arc.to].name)
    }
}

fn is_number(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}
