//! `det(I - Q)` and Cramer's numerators as nested formulas, by expanding along paths.

use std::collections::{BTreeMap, HashMap};

use itertools::Itertools;

use super::writer::Writer;
use crate::derive::readable::Id;
use crate::kernel::graph::{components, reachable};
use crate::model::StateId;

/// Beyond these, the formulas would be of no use to a reader.
const MOST_STATES: usize = 250;
const MOST_MINORS: usize = 4000;

/// What each state brings, where it is not 0.
pub type Rewards = BTreeMap<StateId, Id>;

/// A matrix Q of formulas. Sets of states are sorted. Each result is None if it is too long.
pub struct Cramer {
    pub rows: BTreeMap<StateId, Rewards>,
    /// Whether minors are shortened by the rule that rows sum to 1.
    is_stochastic: bool,
    determinants: HashMap<Vec<StateId>, Id>,
    numerators: HashMap<(StateId, Vec<StateId>, Rewards), Id>,
}

pub fn without(states: &[StateId], state: StateId) -> Vec<StateId> {
    states.iter().copied().filter(|&other| other != state).collect()
}

impl Cramer {
    pub fn new(rows: BTreeMap<StateId, Rewards>, is_stochastic: bool) -> Cramer {
        Cramer { rows, is_stochastic, determinants: HashMap::new(), numerators: HashMap::new() }
    }

    pub fn successors<'a>(
        &'a self,
        state: StateId,
        among: &'a [StateId],
    ) -> impl Iterator<Item = StateId> + 'a {
        self.rows[&state].keys().copied().filter(|to| among.binary_search(to).is_ok())
    }

    pub fn has_room(&self, states: &[StateId]) -> Option<()> {
        (states.len() <= MOST_STATES && self.determinants.len() + self.numerators.len() < MOST_MINORS)
            .then_some(())
    }

    pub fn determinant(&mut self, writer: &mut Writer, states: &[StateId]) -> Option<Id> {
        let blocks = components(states, |state| self.successors(state, states));
        let factors: Vec<Id> = blocks.iter().map(|block| self.block(writer, block)).collect::<Option<_>>()?;
        Some(writer.dag().product(factors))
    }

    /// The determinant of strongly connected states: without the first, minus the cycles through it.
    fn block(&mut self, writer: &mut Writer, states: &[StateId]) -> Option<Id> {
        if let Some(known) = self.determinants.get(states) {
            return Some(*known);
        }
        self.has_room(states)?;
        let (pivot, rest) = (states[0], &states[1..]);
        let returns =
            rest.iter().filter_map(|&state| Some((state, *self.rows[&state].get(&pivot)?))).collect();
        let mut own = writer.dag().number(1);
        if let Some(&stays) = self.rows[&pivot].get(&pivot) {
            own = writer.dag().minus(own, stays);
        }
        let minor = self.determinant(writer, rest)?;
        let (kept, cycles) =
            (writer.dag().product([own, minor]), self.onward(writer, pivot, rest, &returns)?);
        let mut determinant = writer.dag().minus(kept, cycles);
        if self.is_stochastic {
            determinant = writer.shorten(determinant, true);
        }
        self.determinants.insert(states.to_vec(), determinant);
        Some(determinant)
    }

    /// The steps from `from` into `states`, each times its numerator there.
    fn onward(
        &mut self,
        writer: &mut Writer,
        from: StateId,
        states: &[StateId],
        rewards: &Rewards,
    ) -> Option<Id> {
        let mut terms = Vec::new();
        for to in self.successors(from, states).collect_vec() {
            let numerator = self.numerator(writer, to, states, rewards)?;
            terms.push(writer.dag().product([self.rows[&from][&to], numerator]));
        }
        Some(writer.dag().sum(terms))
    }

    /// The determinant of `states` times the solution at `from` of `x = rewards + Q·x`.
    pub fn numerator(
        &mut self,
        writer: &mut Writer,
        from: StateId,
        states: &[StateId],
        rewards: &Rewards,
    ) -> Option<Id> {
        self.has_room(states)?;
        let ahead = reachable([from], |state| self.successors(state, states));
        let sources = ahead
            .iter()
            .flat_map(|&state| self.successors(state, states).map(move |to| (to, state)))
            .into_group_map();
        let rewarded = ahead.iter().copied().filter(|state| rewards.contains_key(state));
        let useful = reachable(rewarded, |state| sources.get(&state).into_iter().flatten().copied());
        if useful.is_empty() {
            return Some(writer.dag().number(0));
        }
        let (useful, idle): (Vec<_>, Vec<_>) =
            states.iter().copied().partition(|state| useful.contains(state));
        let rewards: Rewards =
            rewards.iter().filter(|(state, _)| useful.contains(state)).map(|(s, id)| (*s, *id)).collect();
        let key = (from, useful, rewards);
        if !self.numerators.contains_key(&key) {
            let rest = without(&key.1, from);
            let mut terms = vec![self.onward(writer, from, &rest, &key.2)?];
            if let Some(&own) = key.2.get(&from) {
                let minor = self.determinant(writer, &rest)?;
                terms.push(writer.dag().product([own, minor]));
            }
            self.numerators.insert(key.clone(), writer.dag().flat_sum(terms));
        }
        let idle = self.determinant(writer, &idle)?;
        Some(writer.dag().product([self.numerators[&key], idle]))
    }
}
