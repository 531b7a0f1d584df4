//! A large model at given values, its phase-type clocks expanded into exponential phases.

use std::borrow::Cow;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::algebra::{Field, Rational};
use crate::error::Result;
use crate::laws::ErlangBranch;
use crate::limits;
use crate::model::{ClockId, Instance, Law, Link, Model, Scope, Setting, Space, StateId};
use crate::numeric::sparse::NONE;

/// What many edges have in common.
#[derive(Clone, Copy)]
pub struct Kind {
    /// A rate; or on a clock, the chance of this branch.
    pub weight: f64,
    /// Its move in the space, or [`NONE`] for a step between phases.
    pub action: u32,
    /// Whether the one clock that runs ends here.
    pub is_ending: bool,
    pub restart: bool,
}

pub struct Flat<'a> {
    pub model: &'a Model,
    pub space: &'a Space,
    /// The value of each formula of the space.
    pub weights: Vec<f64>,
    first: Cow<'a, [u32]>,
    /// Each `formula` is a place in `kinds`.
    links: Cow<'a, [Link]>,
    kinds: Vec<Kind>,
    /// The state of each node. Empty if they are the same.
    origin: Vec<u32>,
    pub start: Vec<(u32, f64)>,
    pub laws: Vec<Law<f64>>,
    /// For each class of states, the clocks that are not expanded.
    general: Vec<Vec<ClockId>>,
}

impl<'a> Flat<'a> {
    pub fn new(model: &'a Model, space: &'a Space, setting: &Setting) -> Result<Flat<'a>> {
        let scope = Scope::at_values(model, setting);
        let (weights, laws) = (space.weights(model, &scope)?, Instance::laws(model, setting, &scope)?);
        let in_floats = |branch: &ErlangBranch<Rational>| ErlangBranch {
            weight: f64::from_rational(&branch.weight),
            stages: branch.stages,
            rate: f64::from_rational(&branch.rate),
        };
        let branches =
            laws.iter().map(|law| law.phases().iter().flatten().map(in_floats).collect_vec()).collect_vec();
        let kind = |(formula, weight): (usize, &f64)| {
            let action = space.formulas.template(formula as u32);
            let (is_ending, restart) = space
                .moves
                .get(action)
                .map_or((false, false), |own| (own.clock.is_some(), own.restart || model.restarts_always));
            Kind { weight: *weight, action: action as u32, is_ending, restart }
        };
        let is_general = |clock: &ClockId| branches[*clock].is_empty();
        let flat = Flat {
            model,
            space,
            kinds: weights.iter().enumerate().map(kind).collect(),
            weights,
            first: Cow::Borrowed(&space.first),
            links: Cow::Borrowed(&space.links),
            origin: Vec::new(),
            start: vec![(space.start as u32, 1.0)],
            laws: laws.iter().map(|law| law.map(f64::from_rational)).collect(),
            general: space
                .classes
                .iter()
                .map(|class| class.clocks.iter().copied().filter(is_general).collect())
                .collect(),
        };
        if branches.iter().all(Vec::is_empty) {
            Ok(flat)
        } else {
            Expansion::run(flat, &branches, &setting.limits)
        }
    }

    /// Another process on the same states, in which every edge has a rate.
    pub(super) fn without_clocks(
        &self,
        first: Vec<u32>,
        links: Vec<Link>,
        kinds: Vec<Kind>,
        origin: Vec<u32>,
        start: Vec<(u32, f64)>,
    ) -> Flat<'a> {
        let (weights, general) = (self.weights.clone(), vec![Vec::new(); self.general.len()]);
        Flat {
            first: first.into(),
            links: links.into(),
            kinds,
            origin,
            start,
            weights,
            general,
            laws: Vec::new(),
            ..*self
        }
    }

    pub fn nodes(&self) -> usize {
        self.first.len() - 1
    }

    pub fn arcs(&self) -> usize {
        self.links.len()
    }

    #[inline]
    pub fn state(&self, node: usize) -> StateId {
        self.origin.get(node).map_or(node, |state| *state as usize)
    }

    /// The clocks that run in a node and are not phase-type.
    #[inline]
    pub fn clocks(&self, node: usize) -> &[ClockId] {
        &self.general[self.space.class_of[self.state(node)] as usize]
    }

    pub fn has_clocks(&self) -> bool {
        self.general.iter().any(|clocks| !clocks.is_empty())
    }

    #[inline]
    fn links(&self, node: usize) -> &[Link] {
        &self.links[self.first[node] as usize..self.first[node + 1] as usize]
    }

    #[inline]
    pub fn edges(&self, node: usize) -> impl Iterator<Item = (u32, Kind)> + Clone + '_ {
        self.links(node)
            .iter()
            .map(|link| (link.to, self.kinds[link.formula as usize]))
            .filter(|(_, kind)| kind.weight > 0.0)
    }

    /// The end of a node's edge, or [`NONE`] if its weight is 0.
    pub fn target(&self, node: usize, edge: usize) -> Option<u32> {
        self.links(node)
            .get(edge)
            .map(|link| if self.kinds[link.formula as usize].weight > 0.0 { link.to } else { NONE })
    }

    /// For each node, whether its state has the mark.
    pub fn nodes_with(&self, mark: &str) -> Vec<bool> {
        let states = self.space.states_with(self.model, mark);
        if self.origin.is_empty() {
            states
        } else {
            self.origin.iter().map(|state| states[*state as usize]).collect()
        }
    }

    /// For each node, whether the process ends there.
    pub fn stopped(&self, target: Option<&str>) -> Vec<bool> {
        target.map_or_else(|| vec![false; self.nodes()], |target| self.nodes_with(target))
    }

    /// What each node earns in unit time for `fraction(mark)`, where the mark may stand for an `average`.
    pub fn earnings(&self, mark: &str) -> Vec<f64> {
        match self.space.averages.iter().find(|(tag, _)| tag == mark) {
            Some((_, formulas)) => {
                (0..self.nodes()).map(|node| self.weights[formulas[self.state(node)] as usize]).collect()
            }
            None => self.nodes_with(mark).into_iter().map(f64::from).collect(),
        }
    }

    /// For each node, the total weight of its counted edges: those on its clock, or the others.
    pub fn counted(&self, count: &str, on_clock: bool) -> Vec<f64> {
        let counts =
            self.space.moves.iter().map(|own| own.counts.iter().any(|name| name == count)).collect_vec();
        let is_counted =
            |kind: &Kind| kind.is_ending == on_clock && counts.get(kind.action as usize) == Some(&true);
        (0..self.nodes())
            .map(|node| {
                self.edges(node).filter(|(_, kind)| is_counted(kind)).map(|(_, kind)| kind.weight).sum()
            })
            .collect()
    }
}

/// For each phase-type clock that runs or is suspended, in ascending order: its branch, and the stages left.
type Phases = Vec<(ClockId, usize, usize)>;

struct Expansion<'a> {
    flat: &'a Flat<'a>,
    branches: &'a [Vec<ErlangBranch<f64>>],
    phases: indexmap::IndexSet<Phases, rustc_hash::FxBuildHasher>,
    /// Each node's state, and its place in `phases`.
    found: Vec<(u32, u32)>,
    index: FxHashMap<(u32, u32), u32>,
    limit: usize,
}

impl<'a> Expansion<'a> {
    fn run<'f>(
        flat: Flat<'f>,
        branches: &[Vec<ErlangBranch<f64>>],
        limits: &limits::Limits,
    ) -> Result<Flat<'f>> {
        let (phases, found, index) = Default::default();
        let mut expansion =
            Expansion { flat: &flat, branches, phases, found, index, limit: limits.most_states() };
        let mut start = Vec::new();
        expansion
            .enter(flat.space.start, &mut Vec::new(), 0, 1.0, &mut |to, weight| start.push((to, weight)))?;
        let (mut first, mut links, mut kinds, mut known) =
            (vec![0], Vec::new(), Vec::new(), FxHashMap::default());
        while let Some(&(state, phases)) = expansion.found.get(first.len() - 1) {
            expansion.node(state as usize, phases as usize, &mut |to, kind: Kind| {
                let formula = *known.entry((kind.weight.to_bits(), kind.action)).or_insert_with(|| {
                    kinds.push(kind);
                    kinds.len() as u32 - 1
                });
                links.push(Link { to, formula });
            })?;
            first.push(links.len() as u32);
            if links.len() > limits.arcs.min(NONE as usize / 2) {
                return Err(limits::too_many_arcs("the clocks expand into", limits.arcs));
            } else if first.len() % 4096 == 0 {
                crate::progress::poll();
            }
        }
        let origin = expansion.found.into_iter().map(|(state, _)| state).collect();
        Ok(Flat { first: first.into(), links: links.into(), kinds, origin, start, ..flat })
    }

    /// The ways to enter a state: each of its clocks from the one at `from` on that has no phase draws its branch.
    fn enter(
        &mut self,
        state: StateId,
        phases: &mut Phases,
        from: usize,
        weight: f64,
        add: &mut dyn FnMut(u32, f64),
    ) -> Result<()> {
        let clocks = &self.flat.space.class(state).clocks;
        for (at, &clock) in
            clocks.iter().enumerate().skip(from).filter(|(_, clock)| !self.branches[**clock].is_empty())
        {
            let Err(place) = phases.binary_search_by_key(&clock, |(clock, ..)| *clock) else { continue };
            for (index, branch) in self.branches[clock].iter().enumerate() {
                phases.insert(place, (clock, index, branch.stages));
                self.enter(state, phases, at + 1, weight * branch.weight, add)?;
                phases.remove(place);
            }
            return Ok(());
        }
        let known =
            self.phases.get_index_of(phases).unwrap_or_else(|| self.phases.insert_full(phases.clone()).0);
        let node = *self.index.entry((state as u32, known as u32)).or_insert_with_key(|key| {
            self.found.push(*key);
            self.found.len() as u32 - 1
        });
        add(node, weight);
        if self.found.len() > self.limit { Err(limits::too_many_phases(self.limit)) } else { Ok(()) }
    }

    fn node(&mut self, state: StateId, phases: usize, add: &mut dyn FnMut(u32, Kind)) -> Result<()> {
        let (Flat { space, model, .. }, own) = (self.flat, self.phases[phases].clone());
        let runs = |state: StateId, clock: ClockId| space.class(state).clocks.contains(&clock);
        let mut next = own.clone();
        for (at, &(clock, branch, left)) in
            own.iter().enumerate().filter(|(_, (clock, _, left))| *left > 1 && runs(state, *clock))
        {
            next[at].2 = left - 1;
            let step = |weight| Kind { weight, action: NONE, is_ending: false, restart: false };
            self.enter(state, &mut next, 0, self.branches[clock][branch].rate, &mut |to, weight| {
                add(to, step(weight))
            })?;
            next[at].2 = left;
        }
        for (to, mut kind) in self.flat.edges(state) {
            let (to, ended) = (to as StateId, space.moves[kind.action as usize].clock);
            match own.iter().find(|(clock, ..)| Some(*clock) == ended) {
                Some(&(clock, branch, 1)) => {
                    (kind.weight, kind.is_ending) = (kind.weight * self.branches[clock][branch].rate, false)
                }
                Some(_) => continue,
                None => {}
            }
            let outlasts = |clock: ClockId| match runs(to, clock) {
                _ if Some(clock) == ended => false,
                true => !kind.restart && (runs(state, clock) || model.clocks[clock].resume),
                false => model.clocks[clock].resume,
            };
            next.clear();
            next.extend(own.iter().filter(|(clock, ..)| outlasts(*clock)));
            self.enter(to, &mut next, 0, kind.weight, &mut |to, weight| add(to, Kind { weight, ..kind }))?;
        }
        Ok(())
    }
}
