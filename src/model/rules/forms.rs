//! From one form of a model with rules to another: other sizes, its compact states, or its listed ones.

use std::borrow::Cow;
use std::collections::HashSet;
use std::sync::Arc as Shared;

use itertools::Itertools;

use super::Rules;
use super::explore::{Room, Stop};
use super::read::{Sizes, whole_size};
use crate::error::{Error, Result};
use crate::limits::{self, Limits};
use crate::model::{Arc, Diagram, Model, NewNotation, ParamId, Setting, Space, StateId};
use crate::syntax::{self, Expr, File, MEASURE_FUNCTIONS, Name};

/// A model up to this size is listed as soon as it is read, which checks its claims too.
const LISTED_AT_ONCE: Room = Room { states: 200, arcs: 2000 };

impl Model {
    /// The model of a file with rules, at the file's own sizes.
    pub(in crate::model) fn from_rules(
        text: &str,
        file: File,
        limits: &Limits,
        notation: NewNotation,
    ) -> Result<Model> {
        let (rules, file) = Rules::new(text.into(), file, &[], None);
        let rules = Shared::new(rules);
        let outline = Model::outline(&rules, file, limits)?;
        match rules
            .explore(&outline, Room { states: LISTED_AT_ONCE.states.min(limits.states), ..LISTED_AT_ONCE })
        {
            Ok(space) => Model::list(&rules, &space, limits, Some(notation)),
            Err(Stop::Limit(_)) => Ok(outline),
            Err(Stop::Wrong(error)) => Err(error),
        }
    }

    pub(super) fn outline(rules: &Shared<Rules>, file: File, limits: &Limits) -> Result<Model> {
        // Without its variables, the rest of the file would only give errors that follow from that.
        if rules.program.variables.declared.is_empty() {
            Error::all(file.errors.clone())?;
        }
        Model::build(file, Diagram::Outlined(rules.outline()), limits, None)
    }

    pub(super) fn outline_again(
        rules: &Rules,
        sizes: &Sizes,
        stop: Option<usize>,
        limits: &Limits,
    ) -> Result<Model> {
        let (rules, file) =
            Rules::new(rules.text.clone(), syntax::parse_statements(&rules.text), sizes, stop);
        Model::outline(&rules.into(), file, limits)
    }

    fn list(
        rules: &Shared<Rules>,
        space: &Space,
        limits: &Limits,
        claims: Option<NewNotation>,
    ) -> Result<Model> {
        let (mut file, listing) = rules.listing(space);
        rules.keep_own_claims(&mut file);
        let outline = crate::model::Outline { marks: rules.marks(), ..rules.outline() };
        let mut model = Model::build(file, Diagram::Listed(&listing, outline), limits, claims)?;
        let mut used: HashSet<_> = model.arcs.iter().map(|arc| arc.span.start).collect();
        for rule in rules.program.rules.iter().filter(|rule| used.insert(rule.span.start)) {
            let warning = Error::new("this rule gives no arc in any state that can be reached").at(rule.span);
            model.warnings.extend(warning.hint("check its condition").diagnostics);
        }
        Ok(model)
    }

    /// Whether a parameter was declared with `size`.
    pub fn is_size(&self, param: ParamId) -> bool {
        self.rules
            .iter()
            .flat_map(|rules| &rules.sizes)
            .any(|(name, _)| *name == self.params[param].name.text)
    }

    /// Fails for a size, where a parameter is to be varied smoothly or kept as a symbol.
    pub fn require_real(&self, param: ParamId) -> Result<ParamId> {
        let name = &self.params[param].name;
        match self.is_size(param) {
            true => Err(Error::new(format!(
                "`{name}` is a size, and takes whole values alone, each with its own diagram"
            ))
            .hint(format!(
                "choose one with --set {name}=3, or compare them with `sweep --vary {name}=2..8`"
            ))),
            false => Ok(param),
        }
    }

    /// The formulas of rules, each as it is in some state.
    pub(in crate::model) fn unlisted_formulas(&self) -> impl Iterator<Item = &Expr> {
        self.rules.iter().flat_map(|rules| &rules.formulas)
    }

    /// The values that a setting gives the sizes.
    pub fn sizes(&self, setting: &Setting) -> Result<Sizes> {
        let size = |(name, own): &(String, i64)| {
            let value = self.param(name).and_then(|param| setting.values[param].as_ref());
            Ok((name.clone(), value.map_or(Ok(*own), |value| whole_size(name, value))?))
        };
        self.rules.iter().flat_map(|rules| &rules.sizes).map(size).collect()
    }

    /// Fails unless `states` and `arcs` are those of the model under this setting.
    pub fn require_listed(&self, setting: &Setting) -> Result<()> {
        match &self.rules {
            _ if self.states.is_empty() => {
                Err(Error::new("the states of this model are not listed").hint("choose smaller sizes"))
            }
            Some(rules) if self.sizes(setting)? != rules.sizes => {
                Err(Error::new("this needs the states of one size, and a size is changed here")
                    .hint("choose the size for the whole run, with --set"))
            }
            _ => Ok(()),
        }
    }

    /// The model at the setting's sizes, without listing any states that it does not list already.
    pub fn sized(&self, setting: &Setting) -> Result<Cow<'_, Model>> {
        let sizes = self.sizes(setting)?;
        match &self.rules {
            Some(rules) if sizes != rules.sizes => Ok(Cow::Owned(Model {
                conventions: self.conventions,
                ..Model::outline_again(rules, &sizes, None, &setting.limits)?
            })),
            _ => Ok(Cow::Borrowed(self)),
        }
    }

    /// [`Self::sized`], for work that ends at the first state with the mark `target`: those beyond need not be found.
    pub fn sized_until(&self, setting: &Setting, target: Option<&str>) -> Result<Cow<'_, Model>> {
        let sized = self.sized(setting)?;
        let stop =
            |rules: &Rules| rules.program.marks.iter().position(|(mark, _)| Some(mark.as_str()) == target);
        match sized
            .rules
            .as_ref()
            .filter(|rules| rules.space.get().is_none() && sized.named_states().is_empty())
        {
            Some(rules) if stop(rules) != rules.stop => {
                Model::outline_again(rules, &rules.sizes, stop(rules), &setting.limits).map(Cow::Owned)
            }
            _ => Ok(sized),
        }
    }

    /// A state by its very name. Where the states are not listed, it may turn out that there are too few.
    pub fn state_named(&self, name: &str) -> Option<StateId> {
        match (&self.long, &self.rules) {
            (Some(long), _) => Space::state_named(name).filter(|state| *state < long.space.states()),
            (_, Some(_)) if self.states.is_empty() => Space::state_named(name),
            _ => self.index.states.get(name).copied(),
        }
    }

    /// The single states that measures speak of.
    fn named_states(&self) -> Vec<(&Name, StateId)> {
        let mut named = Vec::new();
        for measure in &self.measures {
            measure.body.for_each_symbol(&mut |symbol| {
                if let Expr::Call(call) = symbol
                    && let [Expr::Name(mark)] = &call.args[..]
                    && MEASURE_FUNCTIONS.contains(&call.name.text.as_str())
                {
                    named.extend(self.state_named(&mark.text).map(|state| (mark, state)));
                }
            });
        }
        named
    }

    /// The states and arcs in compact form. The model must be [`Self::sized`].
    pub fn space(&self, limits: &Limits) -> Result<Shared<Space>> {
        let Some(rules) = self.rules.as_ref().filter(|_| self.states.is_empty()) else {
            return Ok(self.long.as_ref().map_or_else(|| Space::of(self).into(), |long| long.space.clone()));
        };
        let space = rules.explore_or_fail(self, Room { states: limits.most_states(), arcs: limits.arcs })?;
        match self.named_states().into_iter().find(|(_, state)| *state >= space.states()) {
            Some((name, _)) => Err(Error::new(format!("unknown tag or state `{name}`"))
                .at(name.span)
                .hint(format!("the rules give the states S0 to S{}", space.states() - 1))),
            None => Ok(space),
        }
    }

    /// The model with its states and arcs under the setting's sizes. The setting fits it too.
    pub fn listed(&self, setting: &Setting, claims: Option<NewNotation>) -> Result<Cow<'_, Model>> {
        let (sized, limits) = (self.sized(setting)?, &setting.limits);
        let room = Room { states: limits.states, arcs: limits.arcs / limits::LISTED_ARC_COST };
        let Some(rules) = sized.rules.as_ref().filter(|_| sized.states.is_empty()) else {
            let count = self.long.as_ref().map_or(sized.states.len(), |long| long.space.states());
            return match self.long.as_ref().map(|long| &long.text) {
                _ if count > room.states => Err(for_listing(limits::states_pass(count, room.states))),
                None => Ok(sized),
                Some(None) => Err(for_listing(limits::file_too_large())),
                Some(Some(text)) => {
                    Model::build(syntax::parse_statements(text), Diagram::Stated, limits, claims)
                        .map(Cow::Owned)
                }
            };
        };
        let space = rules.explore(&sized, room).map_err(|stop| match stop {
            Stop::Wrong(error) => error,
            Stop::Limit(error) => for_listing(error),
        })?;
        // The notation may have been chosen after the file was read.
        Ok(Cow::Owned(Model { conventions: self.conventions, ..Model::list(rules, &space, limits, claims)? }))
    }

    /// A state as an error names it: with the values of the variables, if it comes from rules.
    pub fn state_in_words(&self, state: StateId) -> String {
        match self
            .rules
            .as_ref()
            .and_then(|rules| Some((rules.stop, rules.program.label(rules.space.get()?, state))))
        {
            Some((None, label)) => format!("S{state} ({label})"),
            // The search left states out, so its numbers are not the states' names.
            Some((Some(_), label)) => format!("({label})"),
            None => {
                self.states.get(state).map_or_else(|| format!("S{state}"), |state| state.name.text.clone())
            }
        }
    }

    /// [`Self::arc_name`], with the values of the variables.
    pub fn arc_in_words(&self, arc: &Arc) -> String {
        let clock = arc.clock.map(|clock| format!(" on {}", self.clocks[clock].name)).unwrap_or_default();
        format!("{} -> {}{clock}", self.state_in_words(arc.from), self.state_in_words(arc.to))
    }

    /// Says in which state an error in the formula of a rule was met.
    pub(in crate::model) fn in_state(&self, mut error: Error, arc: &Arc) -> Error {
        if self.rules.is_some() {
            error = error.at(arc.span);
            let own = error
                .diagnostics
                .iter_mut()
                .filter(|found| (arc.span.start..arc.span.end).contains(&found.span.start));
            own.for_each(|found| {
                found.message = format!("in {}: {}", self.state_in_words(arc.from), found.message)
            });
        }
        error
    }

    /// A fault in one rule shows in many states, and the first says it all.
    pub(in crate::model) fn keep_first_of_each_rule(&self, errors: &mut Vec<Error>) {
        if self.rules.is_some() {
            let place =
                |error: &Error| error.diagnostics.first().map(|first| (first.span.start, first.hint.clone()));
            *errors = std::mem::take(errors).into_iter().unique_by(place).collect();
        }
    }
}

fn for_listing(mut error: Error) -> Error {
    for hint in error.diagnostics.iter_mut().filter_map(|found| found.hint.as_mut()) {
        hint.push_str("; `eval`, `sweep` and `transient` take far more, unless they are told to be exact");
    }
    error
}
