//! What happens between two regenerations, in closed form.

use std::collections::{BTreeMap, HashMap};

use itertools::Itertools;

use super::atoms::{Atom, Atoms};
use super::calculus::Calculus;
use super::function::Function;
use super::graph::components;
use super::group::{self, Flux, Member};
use super::process::{Edge, Node, Process};
use super::walk::merged;
use crate::algebra::{Field, RatFn};
use crate::error::{Error, Result};
use crate::limits::Limits;
use crate::model::Model;
use crate::syntax::Expr;

/// A closed form multiplies many mean times, so one of them may take only this share of the limit on terms.
const TIMES_IN_LIMIT: usize = 20;
const SHORT_TIME: usize = 200;

/// Expectations over one passage, each weighted by a function of the time since it began.
#[derive(Clone, Debug)]
pub struct Flows<F> {
    /// For each node visited: the time spent there, and how often each of its edges is taken.
    pub nodes: Vec<NodeFlow<F>>,
}

#[derive(Clone, Debug)]
pub struct NodeFlow<F> {
    pub node: usize,
    pub time: F,
    pub edges: Vec<F>,
}

/// A way to work out passages.
pub trait Integrator<F> {
    /// For each start, the flows weighted by `t^0`, …, `t^highest_order`.
    fn passages(
        &self,
        process: &Process<F>,
        starts: &[usize],
        highest_order: usize,
    ) -> Result<Vec<Vec<Flows<F>>>>;
}

/// Serves a process in which no clock runs.
pub struct NoClocks;

impl<F> Integrator<F> for NoClocks {
    fn passages(&self, _: &Process<F>, starts: &[usize], _: usize) -> Result<Vec<Vec<Flows<F>>>> {
        debug_assert!(starts.is_empty());
        Ok(Vec::new())
    }
}

pub fn endless() -> Error {
    Error::new("this mean time is infinite: the state is never left").hint("give the state an arc")
}

/// Works out passages exactly, with what is not rational kept as atoms.
pub struct Symbolic<'a> {
    pub model: &'a Model,
    pub atoms: &'a Atoms,
    pub limits: Limits,
}

/// For each node of a passage, the chance of being there at time t if its clocks never ended.
/// For a node with no stay, what passes through it.
pub type Presence = BTreeMap<usize, Flux>;

impl Integrator<RatFn> for Symbolic<'_> {
    fn passages(
        &self,
        process: &Process<RatFn>,
        starts: &[usize],
        highest: usize,
    ) -> Result<Vec<Vec<Flows<RatFn>>>> {
        let passage = |&start: &usize| {
            let presence = self.presence(process, start)?;
            (0..=highest)
                .map(|order| self.flows(process, start, presence.as_ref(), order, &RatFn::whole(0)))
                .collect()
        };
        starts.iter().map(passage).collect()
    }
}

/// `presence` times the survival of every clock: the chance of being in the node.
pub fn staying(calculus: Calculus, node: &Node<RatFn>, presence: &Function) -> Function {
    if node.clocks.iter().any(|&clock| calculus.laws[clock].is_instant()) {
        return Function::default();
    }
    node.clocks.iter().fold(presence.clone(), |product, &clock| product.times(&calculus.survival(clock)))
}

/// What `edge` adds to the presence in its target, per unit of time.
fn inflow(calculus: Calculus, node: &Node<RatFn>, edge: &Edge<RatFn>, presence: &Function) -> Function {
    let cause =
        edge.clock.filter(|&clock| !calculus.laws[clock].is_instant()).map(|clock| calculus.density(clock));
    let factors = node.dropped(edge).map(|clock| calculus.survival(clock)).chain(cause);
    factors
        .fold(presence.times(&Function::constant(edge.weight.clone())), |product, next| product.times(&next))
}

/// The density of taking `edge` at time t.
pub fn taking(calculus: Calculus, node: &Node<RatFn>, edge: &Edge<RatFn>, presence: &Function) -> Function {
    let survivals = edge.carried.iter().map(|&clock| calculus.survival(clock));
    survivals.fold(inflow(calculus, node, edge, presence), |product, next| product.times(&next))
}

/// Whether the flows of a passage follow from the time spent in each state.
pub fn times_decide_flows(process: &Process<RatFn>, start: usize) -> bool {
    process.nodes[start].clocks.len() == 1
        && !process.passes_a_choice(start)
        && process.region(start).iter().map(|&node| process.nodes[node].state).all_unique()
}

impl Symbolic<'_> {
    /// None if the rates of a loop have a characteristic polynomial that does not split.
    pub fn presence(&self, process: &Process<RatFn>, start: usize) -> Result<Option<Presence>> {
        let calculus = Calculus { atoms: self.atoms, laws: &process.laws };
        let onward = |node: usize| process.nodes[node].edges.iter().filter(|edge| process.continues(edge));
        let mut inflows = HashMap::from([(start, Flux { at_once: RatFn::whole(1), ..Flux::default() })]);
        let mut presence = Presence::new();
        let mut work = 0;
        for members in components(&process.region(start), |node| onward(node).map(|edge| edge.to)) {
            let member = |&node: &usize| {
                let inside =
                    onward(node).filter_map(|e| Some((members.binary_search(&e.to).ok()?, e.weight.clone())));
                Member {
                    exit_rate: process.chooser(node).is_none().then(|| process.nodes[node].exit_rate()),
                    moves: merged(inside).into_iter().collect(),
                    inflow: inflows.remove(&node).unwrap_or_default(),
                }
            };
            let Some(solution) = group::solve(members.iter().map(member).collect(), self.atoms) else {
                return Ok(None);
            };
            for (&node, flux) in members.iter().zip(solution) {
                work += flux.later.size();
                self.check_work(work, process, start)?;
                for edge in onward(node).filter(|edge| members.binary_search(&edge.to).is_err()) {
                    let (added, next) = (
                        inflow(calculus, &process.nodes[node], edge, &flux.later),
                        inflows.entry(edge.to).or_default(),
                    );
                    next.later.add_scaled(&added, &RatFn::whole(1));
                    next.at_once = next.at_once.plus(&flux.at_once.times(&edge.weight));
                }
                presence.insert(node, flux);
            }
        }
        Ok(Some(presence))
    }

    fn check_work(&self, work: usize, process: &Process<RatFn>, start: usize) -> Result<()> {
        if work <= self.limits.passages {
            return Ok(());
        }
        let name = &self.model.states[process.nodes[start].state].name;
        Err(Error::limit(format!(
            "the passages from {} take more than the limit of {} terms",
            name.text, self.limits.passages
        ))
        .at(name.span)
        .hint("use `eval`, or fix some parameters with --set or --keep, or raise --max-passages"))
    }

    /// The flows weighted by `t^order · e^(-rate·t)`.
    pub fn flows(
        &self,
        process: &Process<RatFn>,
        start: usize,
        presence: Option<&Presence>,
        order: usize,
        rate: &RatFn,
    ) -> Result<Flows<RatFn>> {
        let Some(presence) = presence else { return self.unsolved_flows(process, start, order, rate) };
        let calculus = Calculus { atoms: self.atoms, laws: &process.laws };
        let total = |function: Function| calculus.total(&function, order, rate).ok_or_else(endless);
        let flow = |(&index, Flux { later: presence, at_once }): (&usize, &Flux)| {
            let node = &process.nodes[index];
            let time = total(staying(calculus, node, presence))?;
            self.check_length(&time)?;
            let edges = node.edges.iter().map(|edge| match edge.clock {
                None => Ok(time.times(&edge.weight)),
                Some(_) => {
                    let at_once = at_once.times(&edge.weight).times(&RatFn::whole((order == 0).into()));
                    Ok(total(taking(calculus, node, edge, presence))?.plus(&at_once))
                }
            });
            Ok(NodeFlow { node: index, edges: edges.collect::<Result<_>>()?, time })
        };
        // The short ones come first, so that a limit is met before the longest sum is begun.
        let by_size = presence.iter().sorted_by_key(|(_, flux)| flux.later.size());
        let mut nodes: Vec<_> = by_size.map(flow).try_collect()?;
        nodes.sort_by_key(|flow| flow.node);
        Ok(Flows { nodes })
    }

    fn check_length(&self, time: &RatFn) -> Result<()> {
        match time.term_count() <= (self.limits.terms / TIMES_IN_LIMIT).max(SHORT_TIME) {
            true => Ok(()),
            false => Err(Error::limit(format!(
                "the closed form is too large for the limit of {} terms: one mean time of the kernel has {}",
                self.limits.terms,
                time.term_count()
            ))
            .hint("use `eval`, or fix some parameters with --set or --keep, or raise --max-terms")),
        }
    }

    /// The times stay as symbols. With one clock, each flow follows from them: what enters a node leaves it.
    fn unsolved_flows(
        &self,
        process: &Process<RatFn>,
        start: usize,
        order: usize,
        rate: &RatFn,
    ) -> Result<Flows<RatFn>> {
        let region = process.region(start);
        let origin = &process.nodes[start];
        if order > 0 || !times_decide_flows(process, start) {
            let name = &self.model.states[origin.state].name;
            return Err(Error::new(format!(
                "no closed form: the rates that loop in the passage from {} have a characteristic polynomial that does not split",
                name.text
            ))
            .at(name.span)
            .hint("choose phase-type laws with --case, or use `eval`"));
        }
        let calculus = Calculus { atoms: self.atoms, laws: &process.laws };
        let first_stay = Function::default().decayed(&origin.exit_rate(), &RatFn::whole(1));
        let first_stay =
            calculus.total(&staying(calculus, origin, &first_stay), 0, rate).expect("a clock ends");
        let onward = |&node: &usize| {
            process.nodes[node].edges.iter().filter(|e| process.continues(e)).map(move |e| (node, e))
        };
        let entering = region.iter().flat_map(onward).into_group_map_by(|(_, edge)| edge.to);
        let time = |node: usize| {
            let letter = if rate.vanishes() { "psi" } else { "Z" };
            let later = super::routes::any_route(self.model, process, letter, start, node);
            let later = entering
                .contains_key(&node)
                .then(|| self.atoms.symbol(Atom::Named(Expr::Entry(later.into()))));
            RatFn::total(later.into_iter().chain((node == start).then(|| first_stay.clone())))
        };
        let flow = |&index: &usize| {
            let node = &process.nodes[index];
            let entered = entering
                .get(&index)
                .into_iter()
                .flatten()
                .map(|(from, edge)| time(*from).times(&edge.weight));
            let entered = RatFn::total(entered).plus(&RatFn::whole((index == start).into()));
            let time = time(index);
            let ended = entered.minus(&time.times(&node.exit_rate().plus(rate)));
            let edges =
                node.edges.iter().map(|e| e.weight.times(if e.clock.is_some() { &ended } else { &time }));
            NodeFlow { node: index, edges: edges.collect(), time }
        };
        Ok(Flows { nodes: region.iter().map(flow).collect() })
    }
}
