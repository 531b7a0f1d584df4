//! What happens at one instant: the order of fixed times that end together, and states with no stay.

use itertools::Itertools;

use super::builder::Builder;
use super::{ClockId, Instance, Law, Model, StateId};
use crate::algebra::Field;
use crate::error::{Error, Result, Span};
use crate::syntax::Name;

impl Builder {
    /// Takes in `order F before G before H`, with all that follows from it.
    pub(super) fn connect_order(&mut self, names: &[Name], span: Span) {
        let clocks = names.iter().filter_map(|name| self.find_clock(name)).collect_vec();
        for (first, second) in clocks.into_iter().tuple_windows() {
            let model = &mut self.model;
            if first == second || model.precedes(second, first) {
                let name = &model.clocks[first].name;
                let message = format!("this order puts {name} before itself");
                return self.fail(span, message, "keep one order of the clocks");
            }
            let all = 0..model.clocks.len();
            let earlier =
                all.clone().filter(|&clock| clock == first || model.precedes(clock, first)).collect_vec();
            let later = all.filter(|&clock| clock == second || model.precedes(second, clock)).collect_vec();
            model.precedence.extend(earlier.into_iter().cartesian_product(later));
        }
    }
}

impl Model {
    /// Whether the file says that `first` goes before `second` when both end together.
    pub fn precedes(&self, first: ClockId, second: ClockId) -> bool {
        self.precedence.contains(&(first, second))
    }

    /// A number that is smaller for a clock that precedes another.
    pub fn rank(&self, clock: ClockId) -> usize {
        self.precedence.iter().filter(|(_, later)| *later == clock).count()
    }

    /// The error for two fixed times that end together, in no stated order.
    pub fn tie(&self, state: StateId, first: ClockId, second: ClockId) -> Error {
        let [first, second] = [first, second].map(|clock| &self.clocks[clock].name);
        Error::new(format!("the fixed times {first} and {second} end together in {}", self.states[state].name))
            .at(second.span)
            .hint(format!(
                "say which goes first with a line `order {first} before {second}` or `order {second} before {first}`"
            ))
    }

    /// The clock that makes the choice, if `state` has no stay under these laws.
    pub fn chooser<F: Field>(&self, laws: &[Law<F>], state: StateId) -> Option<ClockId> {
        let instant = self.states[state].clocks.iter().copied().filter(|&clock| laws[clock].is_instant());
        instant.min_by_key(|&clock| self.rank(clock))
    }
}

impl<F: Field> Instance<F> {
    /// Leaves each state with no stay only its chooser's arcs. Fails unless every run of choices ends.
    pub(super) fn settle_choices(&mut self, model: &Model) -> Result<()> {
        if !self.laws.iter().any(Law::is_instant) {
            return Ok(());
        }
        let choosers = (0..self.arcs.len()).map(|state| model.chooser(&self.laws, state)).collect_vec();
        for (row, chooser) in self.arcs.iter_mut().zip(&choosers).filter(|(_, chooser)| chooser.is_some()) {
            row.retain(|arc| arc.clock == *chooser);
        }
        let moves =
            self.arcs.iter().enumerate().flat_map(|(from, row)| row.iter().map(move |arc| (from, arc.to)));
        let flood = |pairs: Vec<(StateId, StateId)>, mut pending: Vec<StateId>| {
            let (next, mut reached) = (pairs.into_iter().into_group_map(), vec![false; choosers.len()]);
            while let Some(state) = pending.pop() {
                if !std::mem::replace(&mut reached[state], true) {
                    pending.extend(next.get(&state).into_iter().flatten());
                }
            }
            reached
        };
        let reached = flood(moves.clone().collect(), vec![model.start]);
        let ends = flood(
            moves.map(|(from, to)| (to, from)).collect(),
            choosers.iter().positions(Option::is_none).collect(),
        );
        for (state, chooser) in choosers.iter().enumerate().filter(|(state, _)| reached[*state]) {
            let Some(chooser) = *chooser else { continue };
            let is_tied = |&other: &ClockId| {
                other != chooser && self.laws[other].is_instant() && !model.precedes(chooser, other)
            };
            if let Some(other) = model.states[state].clocks.iter().copied().find(is_tied) {
                return Err(model.tie(state, chooser, other));
            }
        }
        let trapped = (0..choosers.len()).filter(|&state| reached[state] && !ends[state]).collect_vec();
        let Some(&first) = trapped.first() else { return Ok(()) };
        let names = trapped.iter().take(12).map(|&state| &model.states[state].name).join(", ");
        Err(Error::new(format!(
            "a loop of states with no stay is never left, so time would stand still: {names}"
        ))
        .at(model.states[first].name.span)
        .hint("give one of them a branch that leaves the loop, or a time above 0"))
    }
}
