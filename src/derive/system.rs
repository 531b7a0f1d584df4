//! One system of renewal equations, solved as N/D in the symbols and taken to its limit.

use std::collections::{BTreeMap, HashMap};

use itertools::Itertools;

use super::cramer::{Cramer, Rewards, without};
use super::writer::{Writer, at_limit, with_letter};
use crate::algebra::RatFn;
use crate::derive::readable::Id;
use crate::error::Result;
use crate::kernel::graph::{closed_classes, components, reachable};
use crate::kernel::{Kernel, Process, Renewal, renewal};
use crate::model::{Model, StateId};
use crate::solve::question::{Kind, Primitive};
use crate::syntax::Entry;

/// The equations of the process stopped at a target, or of the long run.
pub struct System<'a> {
    model: &'a Model,
    process: Process<RatFn>,
    pub renewal: Renewal,
    pub states: Vec<StateId>,
    transforms: Cramer,
    limits: Cramer,
    /// Mean times that are written as an earlier one of the same value.
    pub aliases: HashMap<Entry, Entry>,
}

/// The limit of a measure's transform.
pub enum Limit {
    Constant(bool),
    Infinite,
    Ratio {
        top: Id,
        bottom: Id,
    },
    /// For each closed class, the chance of ending in it and the measure within it.
    Mixture(Vec<(Vec<StateId>, Limit, Limit)>),
}

impl<'a> System<'a> {
    /// With `by_rows`, the limits use that rows sum to 1.
    pub fn new(
        kernel: &Kernel<'a>,
        target: Option<&str>,
        writer: &mut Writer,
        by_rows: bool,
    ) -> Result<System<'a>> {
        let model = kernel.model;
        let process = kernel.process.clone().stopped_at(model, target);
        process.require_regeneration(model)?;
        let process = process.between_kept_states(model);
        let renewal = renewal(model, &process);
        for routes in renewal.values() {
            let row = routes.exits.iter().map(|(_, entry)| writer.var(&at_limit(entry))).collect_vec();
            if by_rows && !routes.misses_an_exit && !row.is_empty() && !writer.rows.contains(&row) {
                writer.rows.push(row);
            }
        }
        let mut matrix = |change: fn(&Entry) -> Entry| {
            let mut rows = BTreeMap::new();
            for (&state, routes) in &renewal {
                let targets = routes.exits.iter().map(|(to, entry)| (*to, change(entry))).into_group_map();
                rows.insert(
                    state,
                    targets.into_iter().sorted().map(|(to, entries)| (to, writer.sum(entries))).collect(),
                );
            }
            rows
        };
        let (transforms, limits) =
            (Cramer::new(matrix(Entry::clone), false), Cramer::new(matrix(at_limit), by_rows));
        let states = renewal.keys().copied().collect();
        Ok(System { model, process, renewal, states, transforms, limits, aliases: HashMap::new() })
    }

    /// The transforms whose sum is what a passage from `state` adds to the measure.
    pub fn reward(&self, primitive: &Primitive, state: StateId, tagged: &[bool]) -> Vec<Entry> {
        let routes = &self.renewal[&state];
        let stays = routes.stays.iter();
        match primitive.kind {
            Kind::Frequency => routes.counts(self.model, &self.process, state, &primitive.tag),
            Kind::Fraction => stays.filter(|(at, _)| tagged[*at]).map(|(_, entry)| entry.clone()).collect(),
            _ => stays.map(|(_, entry)| entry.clone()).collect(),
        }
    }

    /// The counts that no `q` stands for, and so have a symbol of their own.
    pub fn count_symbols(&self, primitives: &[Primitive]) -> Vec<Entry> {
        let frequencies = primitives.iter().filter(|primitive| primitive.kind == Kind::Frequency);
        let rewards = frequencies
            .cartesian_product(&self.states)
            .flat_map(|(primitive, &state)| self.reward(primitive, state, &[]));
        rewards.filter(|entry| entry.letter.text == "C").collect()
    }

    pub fn tagged(&self, primitive: &Primitive) -> Vec<bool> {
        if primitive.kind == Kind::Fraction { self.model.states_with(&primitive.tag) } else { Vec::new() }
    }

    fn rewards(
        &self,
        writer: &mut Writer,
        primitive: &Primitive,
        change: impl Fn(StateId, Vec<Entry>) -> Vec<Entry>,
    ) -> Rewards {
        let tagged = self.tagged(primitive);
        let entries = self.states.iter().map(|&state| (state, self.reward(primitive, state, &tagged)));
        entries
            .filter(|(_, entries)| !entries.is_empty())
            .map(|(state, entries)| (state, writer.sum(change(state, entries))))
            .collect()
    }

    /// The rewards at the limit point. In the long run, all the stays of a passage together are its n.
    fn limit_rewards(&self, writer: &mut Writer, primitive: &Primitive) -> Rewards {
        self.rewards(writer, primitive, |state, entries| {
            let stays = &self.renewal[&state].stays;
            let is_whole =
                self.process.target.is_none() && stays.len() > 1 && stays.iter().map(|(_, e)| e).eq(&entries);
            let entries = if is_whole {
                vec![with_letter(&entries[0], "n")]
            } else {
                entries.iter().map(at_limit).collect()
            };
            entries.into_iter().map(|entry| self.aliases.get(&entry).cloned().unwrap_or(entry)).collect()
        })
    }

    pub fn denominator(&mut self, writer: &mut Writer) -> Option<Id> {
        let determinant = self.transforms.determinant(writer, &self.states)?;
        Some(writer.shorten(determinant, false))
    }

    pub fn numerator(&mut self, writer: &mut Writer, primitive: &Primitive, from: StateId) -> Option<Id> {
        if !self.renewal.contains_key(&from) {
            return Some(writer.dag().number(0));
        }
        let rewards = self.rewards(writer, primitive, |_, entries| entries);
        let numerator = self.transforms.numerator(writer, from, &self.states, &rewards)?;
        Some(writer.shorten(numerator, false))
    }

    fn successors(&self, state: StateId) -> impl Iterator<Item = StateId> + '_ {
        self.limits.rows.get(&state).into_iter().flat_map(|row| row.keys().copied())
    }

    /// None if the formulas are too long, or the measure has none in these symbols.
    pub fn limit(&mut self, writer: &mut Writer, primitive: &Primitive) -> Option<Limit> {
        let start = self.model.start;
        if self.process.target.is_none() {
            return self.long_run(writer, primitive);
        }
        let is_stopped = |state: &StateId| self.process.nodes[*state].stopped;
        let sources = self
            .states
            .iter()
            .flat_map(|&from| self.successors(from).map(move |to| (to, from)))
            .into_group_map();
        let ends = (0..self.process.nodes.len()).filter(is_stopped);
        let hopeful = reachable(ends, |state| sources.get(&state).into_iter().flatten().copied());
        let live = hopeful.into_iter().filter(|state| !is_stopped(state)).sorted().collect_vec();
        let is_certain = live.len() == self.states.len();
        match primitive.kind {
            Kind::Reach if is_certain || live.is_empty() => Some(Limit::Constant(is_certain)),
            Kind::Reach if self.renewal.values().any(|routes| routes.misses_an_exit) => None,
            Kind::Reach => {
                let targets = (0..self.process.nodes.len()).filter(is_stopped).collect_vec();
                self.entering(writer, &live, &targets)
            }
            _ if !is_certain => Some(Limit::Infinite),
            _ if is_stopped(&start) => Some(Limit::Constant(false)),
            Kind::TimeTo => {
                let rewards = self.limit_rewards(writer, primitive);
                self.ratio(writer, &live, &rewards)
            }
            _ => None,
        }
    }

    fn ratio(&mut self, writer: &mut Writer, states: &[StateId], rewards: &Rewards) -> Option<Limit> {
        let top = self.limits.numerator(writer, self.model.start, states, rewards)?;
        let bottom = self.limits.determinant(writer, states)?;
        Some(Limit::Ratio { top: writer.shorten(top, true), bottom: writer.shorten(bottom, true) })
    }

    /// The chance of leaving `states` for `targets`.
    fn entering(&mut self, writer: &mut Writer, states: &[StateId], targets: &[StateId]) -> Option<Limit> {
        let steps = |&state: &StateId| {
            (
                state,
                self.limits.successors(state, targets).map(|to| self.limits.rows[&state][&to]).collect_vec(),
            )
        };
        let steps = states.iter().map(steps).filter(|(_, steps)| !steps.is_empty());
        let rewards = steps.map(|(state, steps)| (state, writer.dag().sum(steps))).collect();
        self.ratio(writer, states, &rewards)
    }

    fn long_run(&mut self, writer: &mut Writer, primitive: &Primitive) -> Option<Limit> {
        let classes = closed_classes(&self.states, |state| self.successors(state));
        let transient = self
            .states
            .iter()
            .copied()
            .filter(|s| classes.iter().all(|c| c.binary_search(s).is_err()))
            .collect_vec();
        if let [class] = &classes[..] {
            let factor = self.limits.determinant(writer, &transient)?;
            return self.in_class(writer, primitive, class, factor);
        }
        let one = writer.dag().number(1);
        let part = |class: Vec<StateId>| {
            let (chance, within) =
                (self.entering(writer, &transient, &class)?, self.in_class(writer, primitive, &class, one)?);
            Some((class, chance, within))
        };
        classes.into_iter().map(part).collect::<Option<_>>().map(Limit::Mixture)
    }

    /// N(0) and D'(0): each state's reward, and its mean time, weighted by its principal minor.
    fn in_class(
        &mut self,
        writer: &mut Writer,
        primitive: &Primitive,
        class: &[StateId],
        factor: Id,
    ) -> Option<Limit> {
        if self.renewal[&class[0]].exits.is_empty() {
            return Some(Limit::Constant(self.tagged(primitive).get(class[0]) == Some(&true)));
        }
        self.limits.has_room(class)?;
        let duration = Primitive { kind: Kind::TimeTo, tag: String::new() };
        let mut weighted = |primitive: &Primitive| {
            let rewards = self.limit_rewards(writer, primitive);
            let hubs = [self.hubs(class, vec![class[0]]), self.hubs(class, Vec::new())]
                .into_iter()
                .dedup()
                .collect_vec();
            let options: Vec<_> =
                hubs.iter().map(|hubs| self.by_hubs(writer, class, hubs, &rewards)).collect::<Option<_>>()?;
            let best = writer.shortest(options);
            Some(writer.dag().product([factor, best]))
        };
        Some(Limit::Ratio { top: weighted(primitive)?, bottom: weighted(&duration)? })
    }

    /// Adds to `hubs` until every cycle of the class passes through one.
    fn hubs(&self, class: &[StateId], mut hubs: Vec<StateId>) -> Vec<StateId> {
        loop {
            let rest = class.iter().copied().filter(|state| !hubs.contains(state)).collect_vec();
            let blocks = components(&rest, |state| self.successors(state));
            let has_cycle = |block: &&Vec<StateId>| self.limits.successors(block[0], block).next().is_some();
            let busiest = |block: &Vec<StateId>| {
                let entering = block.iter().flat_map(|&state| self.limits.successors(state, block)).counts();
                let traffic =
                    |state: StateId| entering[&state] * self.limits.successors(state, block).count();
                block
                    .iter()
                    .copied()
                    .rev()
                    .max_by_key(|&state| (self.limits.rows[&state].contains_key(&state), traffic(state)))
            };
            let added = blocks.iter().filter(has_cycle).filter_map(busiest).collect_vec();
            if added.is_empty() {
                return hubs.into_iter().sorted().collect();
            }
            hubs.extend(added);
        }
    }

    /// Each hub's minor times the reward until the next hub.
    fn by_hubs(
        &mut self,
        writer: &mut Writer,
        class: &[StateId],
        hubs: &[StateId],
        rewards: &Rewards,
    ) -> Option<Id> {
        let between = class.iter().copied().filter(|state| !hubs.contains(state)).collect_vec();
        let mut terms = Vec::new();
        for &hub in hubs {
            let states = between.iter().copied().merge([hub]).collect_vec();
            let reward = self.limits.numerator(writer, hub, &states, rewards)?;
            let minor = self.limits.determinant(writer, &without(class, hub))?;
            let factors = [writer.shorten(minor, true), writer.shorten(reward, true)];
            terms.push(writer.dag().product(factors));
        }
        let sum = writer.dag().sum(terms);
        Some(writer.shorten(sum, true))
    }
}
