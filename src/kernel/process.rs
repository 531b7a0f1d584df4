//! The diagram as a graph whose edges know which clocks keep their age.

use itertools::Itertools;

use crate::algebra::Field;
use crate::error::{Error, Result};
use crate::model::{ArcId, ClockId, Instance, Law, Model, StateId, WeightedArc};

#[derive(Clone, Debug)]
pub struct Process<F> {
    pub nodes: Vec<Node<F>>,
    /// The distribution of the first node.
    pub start: Vec<(usize, F)>,
    /// The mean number of times that counted arcs are taken at time 0, through states with no stay.
    pub opening: Vec<(ArcId, F)>,
    pub laws: Vec<Law<F>>,
    /// The tag of the states at which the process is stopped.
    pub target: Option<String>,
}

#[derive(Clone, Debug)]
pub struct Node<F> {
    pub state: StateId,
    pub clocks: Vec<ClockId>,
    pub edges: Vec<Edge<F>>,
    pub stopped: bool,
}

#[derive(Clone, Debug)]
pub struct Edge<F> {
    pub to: usize,
    pub clock: Option<ClockId>,
    pub weight: F,
    /// The clocks that keep their age. The entry is regenerative if there are none.
    pub carried: Vec<ClockId>,
    /// None for a move between the phases of a clock.
    pub arc: Option<ArcId>,
    /// The mean number of times that counted arcs follow at once, through states with no stay.
    pub then: Vec<(ArcId, F)>,
}

impl<F: Field> Edge<F> {
    /// How often each arc is taken when this edge is taken `times` times.
    pub fn arcs<'a>(&'a self, times: &'a F) -> impl Iterator<Item = (ArcId, F)> + 'a {
        let later = self.then.iter().map(move |(arc, count)| (*arc, count.times(times)));
        self.arc.map(|arc| (arc, times.clone())).into_iter().chain(later)
    }
}

/// Why a diagram has no passages that begin with every clock new.
pub enum Obstacle {
    StartsMidLife { arc: ArcId, fresh: ClockId, aged: ClockId },
    Suspends { arc: ArcId, clock: ClockId },
}

impl<F: Field> Node<F> {
    /// A node at which the process stops.
    pub fn end(state: StateId) -> Node<F> {
        Node { state, clocks: Vec::new(), edges: Vec::new(), stopped: true }
    }

    /// The total rate of the edges that need no clock.
    pub fn exit_rate(&self) -> F {
        F::total(self.edges.iter().filter(|edge| edge.clock.is_none()).map(|edge| edge.weight.clone()))
    }

    /// The clocks that `edge` abandons before they end.
    pub fn dropped<'a>(&'a self, edge: &'a Edge<F>) -> impl Iterator<Item = ClockId> + 'a {
        self.clocks
            .iter()
            .copied()
            .filter(|clock| Some(*clock) != edge.clock && !edge.carried.contains(clock))
    }
}

impl<F: Field> Process<F> {
    /// One node for each state, in the states' order, without the arcs of a clock that another always outruns.
    pub fn new(model: &Model, instance: &Instance<F>) -> Process<F> {
        let mut process = Process::as_drawn(model, instance);
        let is_bounded = |clock: ClockId| instance.laws[clock].support().ends().is_some();
        for Node { clocks, edges, .. } in process.nodes.iter_mut().filter(|node| node.clocks.len() > 1) {
            let is_outrun = |clock: ClockId| {
                is_bounded(clock) && clocks.iter().any(|&rival| instance.order.outruns(rival, clock))
            };
            edges.retain(|edge| !edge.clock.is_some_and(is_outrun));
        }
        process
    }

    /// With every arc. Where clocks do not start together, a longer time may end first.
    pub fn as_drawn(model: &Model, instance: &Instance<F>) -> Process<F> {
        let node = |(state, arcs): (StateId, &Vec<WeightedArc<F>>)| {
            let (mut clocks, chooser) =
                (model.states[state].clocks.clone(), model.chooser(&instance.laws, state));
            clocks.retain(|&clock| chooser == Some(clock) || !instance.laws[clock].is_instant());
            let edges = arcs.iter().map(|arc| {
                let keeps_age = |clock: &ClockId| model.keeps_age(&model.arcs[arc.id], *clock);
                let carried = clocks.iter().copied().filter(keeps_age).collect();
                Edge {
                    to: arc.to,
                    clock: arc.clock,
                    weight: arc.weight.clone(),
                    carried,
                    arc: Some(arc.id),
                    then: Vec::new(),
                }
            });
            Node { state, edges: edges.collect(), clocks, stopped: false }
        };
        Process {
            nodes: instance.arcs.iter().enumerate().map(node).collect(),
            start: vec![(model.start, F::whole(1))],
            opening: Vec::new(),
            laws: instance.laws.clone(),
            target: None,
        }
    }

    /// The same process with its numbers in another field.
    pub fn map<G>(&self, change: impl Fn(&F) -> G) -> Process<G> {
        let list = |list: &[(usize, F)]| list.iter().map(|(key, weight)| (*key, change(weight))).collect();
        let edge = |e: &Edge<F>| Edge {
            to: e.to,
            clock: e.clock,
            weight: change(&e.weight),
            carried: e.carried.clone(),
            arc: e.arc,
            then: list(&e.then),
        };
        let node = |n: &Node<F>| Node {
            state: n.state,
            clocks: n.clocks.clone(),
            edges: n.edges.iter().map(edge).collect(),
            stopped: n.stopped,
        };
        Process {
            nodes: self.nodes.iter().map(node).collect(),
            start: list(&self.start),
            opening: list(&self.opening),
            laws: self.laws.iter().map(|law| law.map(&change)).collect(),
            target: self.target.clone(),
        }
    }

    /// The process that ends on first entering a state with the tag `target`.
    pub fn stopped_at(mut self, model: &Model, target: Option<&str>) -> Process<F> {
        let Some(target) = target else { return self };
        let is_target = model.states_with(target);
        for node in self.nodes.iter_mut().filter(|node| is_target[node.state]) {
            *node = Node::end(node.state);
        }
        self.target = Some(target.to_string());
        self
    }

    /// Whether a passage goes on across `edge`.
    pub fn continues(&self, edge: &Edge<F>) -> bool {
        !edge.carried.is_empty() && !self.nodes[edge.to].stopped
    }

    /// Whether a clock that has an age keeps it across `edge`, running or suspended.
    pub fn outlasts(&self, model: &Model, edge: &Edge<F>, clock: ClockId) -> bool {
        let restarts = edge.arc.is_some_and(|arc| model.restarts(&model.arcs[arc]))
            && self.nodes[edge.to].clocks.contains(&clock);
        edge.carried.contains(&clock)
            || (model.clocks[clock].resume && edge.clock != Some(clock) && !restarts)
    }

    fn search(&self, from: impl Iterator<Item = usize>, follows: impl Fn(&Edge<F>) -> bool) -> Vec<usize> {
        super::graph::reachable(from, |node| {
            self.nodes[node].edges.iter().filter(|edge| follows(edge)).map(|edge| edge.to).collect_vec()
        })
    }

    pub fn reachable(&self) -> Vec<usize> {
        self.search(self.start.iter().map(|(node, _)| *node), |_| true)
    }

    /// The nodes that a passage from `start` can visit, `start` first.
    pub fn region(&self, start: usize) -> Vec<usize> {
        self.search([start].into_iter(), |edge| self.continues(edge))
    }

    /// The nodes at which a passage can begin or the process stops, in ascending order.
    pub fn regenerative(&self) -> Vec<usize> {
        let edges = self.reachable().into_iter().flat_map(|node| &self.nodes[node].edges);
        let entered = edges.filter(|edge| !self.continues(edge)).map(|edge| edge.to);
        entered.chain(self.start.iter().map(|(node, _)| *node)).sorted_unstable().dedup().collect()
    }

    /// The clocks that can run, in ascending order.
    pub fn running_clocks(&self) -> Vec<ClockId> {
        self.reachable().iter().flat_map(|&node| self.nodes[node].clocks.clone()).sorted().dedup().collect()
    }

    pub fn obstacle(&self, model: &Model) -> Option<Obstacle> {
        let at_edge = |node: &Node<F>, edge: &Edge<F>| {
            let (arc, target) = (edge.arc?, &self.nodes[edge.to]);
            let suspended = |clock: &ClockId| {
                model.clocks[*clock].resume && !target.stopped && !target.clocks.contains(clock)
            };
            if let Some(clock) = node.dropped(edge).find(suspended) {
                return Some(Obstacle::Suspends { arc, clock });
            }
            let fresh = *target
                .clocks
                .iter()
                .find(|&&clock| !edge.carried.contains(&clock) && !self.laws[clock].is_instant())?;
            Some(Obstacle::StartsMidLife { arc, fresh, aged: *edge.carried.first()? })
        };
        let nodes = self.reachable().into_iter().map(|node| &self.nodes[node]);
        nodes
            .flat_map(|node| node.edges.iter().map(move |edge| (node, edge)))
            .find_map(|(n, e)| at_edge(n, e))
    }

    /// Fails unless every passage begins with all its clocks new and no two of them tie, in no stated order.
    pub fn require_regeneration(&self, model: &Model) -> Result<()> {
        if let Some(obstacle) = self.obstacle(model) {
            return Err(obstacle.into_error(model));
        }
        for node in self.reachable().into_iter().map(|node| &self.nodes[node]) {
            for [&first, &second] in node.clocks.iter().array_combinations() {
                let is_ordered = model.precedes(first, second) || model.precedes(second, first);
                if self.laws[first].fixed_time().is_some()
                    && self.laws[first] == self.laws[second]
                    && !is_ordered
                {
                    return Err(model.tie(node.state, first, second));
                }
            }
        }
        Ok(())
    }
}

impl Obstacle {
    fn arc(&self) -> ArcId {
        let (Obstacle::StartsMidLife { arc, .. } | Obstacle::Suspends { arc, .. }) = self;
        *arc
    }

    pub fn describe(&self, model: &Model) -> String {
        let arc = model.arc_name(&model.arcs[self.arc()]);
        let name = |clock: &ClockId| &model.clocks[*clock].name.text;
        match self {
            Obstacle::StartsMidLife { fresh, aged, .. } => {
                format!("at the arc {arc}, {} starts while {} is in mid-life", name(fresh), name(aged))
            }
            Obstacle::Suspends { clock, .. } => {
                format!("at the arc {arc}, {} is interrupted and keeps the work done", name(clock))
            }
        }
    }

    fn into_error(self, model: &Model) -> Error {
        let assumption = match self {
            Obstacle::StartsMidLife { .. } => {
                "add `restart` to the arc if every clock starts afresh there, or a line `restart always` if that holds everywhere"
            }
            Obstacle::Suspends { .. } => "drop `resume` if the work is repeated",
        };
        Error::new(format!("{}, so there is no regeneration and no closed form", self.describe(model)))
            .at(model.arcs[self.arc()].span)
            .hint(format!(
                "{assumption}; or choose phase-type laws (exp, erlang, hyperexp, lindley); or use `simulate`"
            ))
    }
}
