//! The value of each symbol of a derivation: q, p, m, Z, ψ, n and the counts.

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

use itertools::Itertools;

use super::atoms::{Atom, Atoms};
use super::calculus::Calculus;
use super::function::Function;
use super::group::Flux;
use super::looped::{flows_by_phases, has_phases};
use super::passage::{Flows, NodeFlow, Presence, Symbolic, staying, taking, times_decide_flows};
use super::passed::Chained;
use super::process::{Edge, Node, Process};
use super::selection::{Part, Quantity, Route, Selection};
use crate::algebra::{Field, RatFn};
use crate::error::{Error, Result};
use crate::limits::Limits;
use crate::model::{Instance, Model, StateId, Time};
use crate::syntax::Entry;

/// The kernel of a model in the parameters.
pub struct Kernel<'a> {
    pub model: &'a Model,
    pub atoms: &'a Atoms,
    /// One node for each state.
    pub process: Process<RatFn>,
    pub limits: Limits,
    passages: RefCell<HashMap<(StateId, Route), Rc<Passage>>>,
}

struct Passage {
    process: Process<RatFn>,
    start: usize,
    presence: Option<Presence>,
    flows: RefCell<HashMap<Quantity, Result<Rc<Flows<RatFn>>>>>,
}

impl<'a> Kernel<'a> {
    pub fn new(model: &'a Model, instance: &Instance<RatFn>, atoms: &'a Atoms, limits: Limits) -> Kernel<'a> {
        Kernel { model, atoms, process: Process::new(model, instance), limits, passages: RefCell::default() }
    }

    pub fn calculus(&self) -> Calculus<'_> {
        Calculus { atoms: self.atoms, laws: &self.process.laws }
    }

    pub fn variable(&self) -> RatFn {
        self.atoms.symbol(Atom::TransformVariable)
    }

    fn symbolic(&self) -> Symbolic<'a> {
        Symbolic { model: self.model, atoms: self.atoms, limits: self.limits }
    }

    /// The value of a symbol that is not a function of time.
    pub fn value(&self, entry: &Entry) -> Result<RatFn> {
        match Chained::new(self.model, &self.process, entry)? {
            Some(chained) => {
                let step = (self.model.time != Time::Continuous).then(|| self.variable());
                chained.value(step, &self.limits, &|selection| self.selected(selection, entry))
            }
            None => self.selected(&Selection::new(self.model, &self.process, entry)?, entry),
        }
    }

    /// The selection of a symbol that lies within one passage.
    fn within_passage(&self, entry: &Entry) -> Result<Selection> {
        match Chained::new(self.model, &self.process, entry)? {
            Some(chained) => chained.alone().ok_or_else(|| {
                Error::new(
                    "this function of time passes through a regenerative state, and has no closed form here",
                )
                .at(entry.letter.span)
                .hint("use its transform")
            }),
            None => Selection::new(self.model, &self.process, entry),
        }
    }

    pub(super) fn selected(&self, selection: &Selection, entry: &Entry) -> Result<RatFn> {
        if let Time::Discrete { first_step } = self.model.time {
            return self.discrete_value(selection, first_step).ok_or_else(|| never_left(entry));
        }
        let mut parts = Vec::new();
        for part in &selection.parts {
            let passage = self.passage(selection.from, &part.route)?;
            let flows =
                self.flows(&passage, selection.quantity).map_err(|error| error.at(entry.letter.span))?;
            for NodeFlow { node, time, edges } in &flows.nodes {
                let state = passage.process.nodes[*node].state;
                let signed = |value: &RatFn| if part.subtract { value.negative() } else { value.clone() };
                parts.extend(part.stays.contains(&state).then(|| signed(time)));
                parts.extend(part.edges_from(state).map(|position| signed(&edges[position])));
            }
        }
        Ok(RatFn::total(parts))
    }

    /// False where a loop's rates do not split, and the entry cannot be written in the times spent there either.
    pub fn has_value(&self, entry: &Entry) -> Result<bool> {
        let own = Selection::new(self.model, &self.process, entry)?;
        let chained = Chained::new(self.model, &self.process, entry)?;
        let selections = chained.iter().flat_map(Chained::selections).chain([&own]);
        let parts =
            selections.flat_map(|selection| selection.parts.iter().map(move |part| (selection, part)));
        for (selection, part) in parts.filter(|_| self.model.time == Time::Continuous) {
            let Passage { process, start, presence, .. } = &*self.passage(selection.from, &part.route)?;
            let follows = selection.quantity != Quantity::Moment && times_decide_flows(process, *start);
            if presence.is_none() && !follows && !has_phases(process, *start) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The total weight of the chosen edges of a state in discrete time, and its chance of leaving.
    pub fn step_chances(&self, entry: &Entry) -> Result<(Option<RatFn>, RatFn)> {
        Ok(self.chances(&self.within_passage(entry)?))
    }

    fn chances(&self, selection: &Selection) -> (Option<RatFn>, RatFn) {
        let node = &self.process.nodes[selection.from];
        let sign = |part: &Part| if part.subtract { -1 } else { 1 };
        let stays: i64 =
            selection.parts.iter().filter(|part| part.stays.contains(&selection.from)).map(sign).sum();
        let weights = selection.parts.iter().flat_map(|part| {
            part.edges_from(selection.from)
                .map(move |at| node.edges[at].weight.times(&RatFn::whole(sign(part))))
        });
        ((stays == 0).then(|| RatFn::total(weights)), node.exit_rate())
    }

    fn discrete_value(&self, selection: &Selection, first_step: u8) -> Option<RatFn> {
        let (one, (weight, exit)) = (RatFn::whole(1), self.chances(selection));
        let stay = one.minus(&exit);
        let top = weight.clone().unwrap_or(one.clone());
        match selection.quantity {
            _ if top.vanishes() => Some(top),
            Quantity::Transform => top.over(&one.minus(&stay.times(&self.variable()))),
            Quantity::Moment => top.times(&stay).over(&exit.times(&exit)),
            Quantity::Total if weight.is_none() && first_step == 0 && !selection.is_whole_passage => {
                stay.over(&exit)
            }
            Quantity::Total => top.over(&exit),
        }
    }

    /// `Z[i](t)` or the density `q[i,j](t)`, in continuous time.
    pub fn in_time(&self, entry: &Entry) -> Result<Function> {
        let selection = self.within_passage(entry)?;
        let mut sum = Function::default();
        for part @ Part { route, subtract, .. } in &selection.parts {
            let passage = self.passage(selection.from, route)?;
            // What happens at once has no density.
            let has_density = |presence: &&Presence| {
                !part.stays.is_empty() || presence.values().all(|flux| flux.at_once.vanishes())
            };
            let presence = passage.presence.as_ref().filter(has_density).ok_or_else(|| {
                Error::new("this function of time has no closed form")
                    .at(entry.letter.span)
                    .hint("use its transform")
            })?;
            let sign = RatFn::whole(if *subtract { -1 } else { 1 });
            for (&node, Flux { later: presence, .. }) in presence {
                let node = &passage.process.nodes[node];
                if part.stays.contains(&node.state) {
                    sum.add_scaled(&staying(self.calculus(), node, presence), &sign);
                }
                for position in part.edges_from(node.state) {
                    sum.add_scaled(&taking(self.calculus(), node, &node.edges[position], presence), &sign);
                }
            }
        }
        Ok(sum)
    }

    fn passage(&self, from: StateId, route: &Route) -> Result<Rc<Passage>> {
        if let Some(passage) = self.passages.borrow().get(&(from, route.clone())) {
            return Ok(passage.clone());
        }
        let (process, start) = match route {
            Route::Path(path) => (self.along(from, path), 0),
            Route::Any(avoiding) => (self.process.clone().stopped_at(self.model, avoiding.as_deref()), from),
        };
        let process = Process { start: vec![(start, RatFn::whole(1))], ..process };
        process.require_regeneration(self.model)?;
        let mut presence = self.symbolic().presence(&process, start)?;
        if let (Route::Path(path), Some(presence)) = (route, &mut presence) {
            presence.retain(|&node, _| node == path.len());
        }
        let passage = Rc::new(Passage { process, start, presence, flows: RefCell::default() });
        self.passages.borrow_mut().insert((from, route.clone()), passage.clone());
        Ok(passage)
    }

    /// The process that follows `path` and stops at any turn off it.
    fn along(&self, from: StateId, path: &[StateId]) -> Process<RatFn> {
        let states = [from].into_iter().chain(path.iter().copied());
        let nodes = states.enumerate().map(|(position, state)| {
            let node = &self.process.nodes[state];
            let turn = |edge: &Edge<RatFn>| {
                let follows = !edge.carried.is_empty() && path.get(position) == Some(&edge.to);
                Edge { to: if follows { position + 1 } else { path.len() + 1 }, ..edge.clone() }
            };
            Node { edges: node.edges.iter().map(turn).collect(), clocks: node.clocks.clone(), ..*node }
        });
        let nodes = nodes.chain([Node::end(from)]).collect_vec();
        Process {
            nodes,
            start: Vec::new(),
            opening: Vec::new(),
            laws: self.process.laws.clone(),
            target: None,
        }
    }

    fn flows(&self, passage: &Passage, quantity: Quantity) -> Result<Rc<Flows<RatFn>>> {
        if let Some(flows) = passage.flows.borrow().get(&quantity) {
            return flows.clone();
        }
        let Passage { process, start, presence, .. } = passage;
        let by_phases = match presence {
            None => flows_by_phases(&self.symbolic(), process, *start, quantity)?,
            Some(_) => None,
        };
        let rate = if quantity == Quantity::Transform { self.variable() } else { RatFn::whole(0) };
        let order = usize::from(quantity == Quantity::Moment);
        let worked_out = || self.symbolic().flows(process, *start, presence.as_ref(), order, &rate);
        let flows = by_phases.map_or_else(worked_out, Ok).map(Rc::new);
        passage.flows.borrow_mut().insert(quantity, flows.clone());
        flows
    }
}

fn never_left(entry: &Entry) -> Error {
    super::passage::endless().at(entry.letter.span)
}
