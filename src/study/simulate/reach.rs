//! What the arcs alone say about where a history can go.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;

use crate::algebra::Rational;
use crate::model::{Instance, StateId};

pub struct Arrows {
    forward: Vec<Vec<StateId>>,
    backward: Vec<Vec<StateId>>,
}

impl Arrows {
    pub fn new(instance: &Instance<Rational>) -> Arrows {
        let forward: Vec<Vec<_>> =
            instance.arcs.iter().map(|row| row.iter().map(|arc| arc.to).collect()).collect();
        let mut backward = vec![Vec::new(); forward.len()];
        for (from, targets) in forward.iter().enumerate() {
            targets.iter().for_each(|&to| backward[to].push(from));
        }
        Arrows { forward, backward }
    }

    /// The states that can be entered from `start` without going on from one at which `stops` holds.
    pub fn reachable(&self, start: StateId, stops: impl Fn(StateId) -> bool) -> Vec<bool> {
        flood(&self.forward, vec![start], stops)
    }

    /// The states from which one of `targets` can be reached.
    pub fn leading_to(&self, targets: &[bool]) -> Vec<bool> {
        flood(&self.backward, (0..targets.len()).filter(|&state| targets[state]).collect(), |_| false)
    }

    /// The sets of states that are never left once they are entered.
    pub fn closed_classes(&self) -> Vec<Vec<StateId>> {
        let mut graph = DiGraph::<(), ()>::new();
        let nodes: Vec<_> = self.forward.iter().map(|_| graph.add_node(())).collect();
        for (from, targets) in self.forward.iter().enumerate() {
            graph.extend_with_edges(targets.iter().map(|&to| (nodes[from], nodes[to])));
        }
        let classes = kosaraju_scc(&graph).into_iter().map(|class| {
            let mut states: Vec<_> = class.into_iter().map(|node| node.index()).collect();
            states.sort_unstable();
            states
        });
        let is_closed = |class: &Vec<StateId>| {
            class.iter().flat_map(|&state| &self.forward[state]).all(|to| class.binary_search(to).is_ok())
        };
        classes.filter(is_closed).collect()
    }
}

fn flood(arrows: &[Vec<StateId>], mut pending: Vec<StateId>, stops: impl Fn(StateId) -> bool) -> Vec<bool> {
    let mut reached = vec![false; arrows.len()];
    while let Some(state) = pending.pop() {
        if !std::mem::replace(&mut reached[state], true) && !stops(state) {
            pending.extend(&arrows[state]);
        }
    }
    reached
}
