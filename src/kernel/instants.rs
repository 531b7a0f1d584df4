//! States with no stay: a clock with the law `det(0)` makes its choice at once.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use itertools::Itertools;

use super::process::{Edge, Process};
use super::walk::merged;
use crate::algebra::Field;
use crate::model::{ArcId, ClockId, Model};

/// A node, and the clocks that have an age there.
type Place = (usize, Vec<ClockId>);

/// What a run of choices leads to, and what it passes.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Outcome {
    Place(Place),
    Counted(ArcId),
}

/// The chance of each place, and the mean number of times that each counted arc is taken.
type Outcomes<F> = BTreeMap<Outcome, F>;

fn add<F: Field>(outcomes: &mut Outcomes<F>, outcome: Outcome, weight: F) {
    let sum = outcomes.remove(&outcome).map_or(weight.clone(), |old| old.plus(&weight));
    outcomes.insert(outcome, sum);
}

impl<F: Field> Process<F> {
    /// The clock that makes the choice in a node with no stay.
    pub fn chooser(&self, node: usize) -> Option<ClockId> {
        self.nodes[node].clocks.iter().copied().find(|&clock| self.laws[clock].is_instant())
    }

    pub fn passes_a_choice(&self, start: usize) -> bool {
        self.region(start).into_iter().any(|node| self.chooser(node).is_some())
    }

    /// The same process with each edge into a node with no stay led on to where the choices end.
    /// Such nodes are then never entered. The instance has made sure that every run of choices ends.
    pub fn without_instants(mut self, model: &Model) -> Process<F> {
        if !self.laws.iter().any(|law| law.is_instant()) {
            return self;
        }
        let mut known = HashMap::new();
        let mut onward = |place: Place| {
            let outcomes: &Outcomes<F> =
                known.entry(place).or_insert_with_key(|place| self.outcomes(model, place));
            let (mut ends, mut counts) = (Vec::new(), Vec::new());
            for (outcome, weight) in outcomes {
                match outcome {
                    Outcome::Place(place) => ends.push((place.clone(), weight.clone())),
                    Outcome::Counted(arc) => counts.push((*arc, weight.clone())),
                }
            }
            (ends, counts)
        };
        let mut edges = vec![Vec::new(); self.nodes.len()];
        for index in
            self.reachable_without_waiting().into_iter().filter(|&index| self.chooser(index).is_none())
        {
            let node = &self.nodes[index];
            for edge in &node.edges {
                if self.chooser(edge.to).is_none() {
                    edges[index].push(edge.clone());
                    continue;
                }
                let (ends, then) = onward((edge.to, self.aged_after(model, edge, &node.clocks)));
                edges[index].extend(ends.into_iter().map(|((to, aged), chance)| Edge {
                    to,
                    weight: edge.weight.times(&chance),
                    carried: aged.into_iter().filter(|clock| self.nodes[to].clocks.contains(clock)).collect(),
                    then: then.clone(),
                    ..edge.clone()
                }));
            }
        }
        let (mut start, mut opening) = (Vec::new(), Vec::new());
        for (node, weight) in &self.start {
            let (ends, counts) = onward((*node, Vec::new()));
            start.extend(ends.into_iter().map(|((to, _), chance)| (to, chance.times(weight))));
            opening.extend(counts.into_iter().map(|(arc, count)| (arc, count.times(weight))));
        }
        for (index, edges) in edges.into_iter().enumerate() {
            if edges.is_empty() {
                self.nodes[index].clocks.clear();
            }
            self.nodes[index].edges = edges;
        }
        Process { start: merged(start), opening, ..self }
    }

    /// In a node with no stay, only the chooser's edges are taken: a phase has no time to end.
    fn choices(&self, node: usize) -> impl Iterator<Item = &Edge<F>> {
        let chooser = self.chooser(node);
        self.nodes[node].edges.iter().filter(move |edge| chooser.is_none() || edge.clock == chooser)
    }

    fn reachable_without_waiting(&self) -> Vec<usize> {
        let start = self.start.iter().map(|(node, _)| *node);
        super::graph::reachable(start, |node| self.choices(node).map(|edge| edge.to).collect_vec())
    }

    /// Those of `aged` that keep their age across `edge`, running or suspended.
    fn aged_after(&self, model: &Model, edge: &Edge<F>, aged: &[ClockId]) -> Vec<ClockId> {
        aged.iter().copied().filter(|&clock| self.outlasts(model, edge, clock)).collect()
    }

    /// Eliminates the choices one by one, without subtraction.
    fn outcomes(&self, model: &Model, entry: &Place) -> Outcomes<F> {
        let mut first = Outcomes::from([(Outcome::Place(entry.clone()), F::whole(1))]);
        let (mut rows, mut pending) = (BTreeMap::new(), BTreeSet::from([entry.clone()]));
        while let Some(place) = pending.pop_first() {
            if self.chooser(place.0).is_none() || rows.contains_key(&place) {
                continue;
            }
            let mut row = Outcomes::new();
            for edge in self.choices(place.0) {
                let next = (edge.to, self.aged_after(model, edge, &place.1));
                pending.insert(next.clone());
                let counted =
                    edge.arc.filter(|&arc| !model.arcs[arc].counts.is_empty()).map(Outcome::Counted);
                for outcome in counted.into_iter().chain([Outcome::Place(next)]) {
                    add(&mut row, outcome, edge.weight.clone());
                }
            }
            rows.insert(place, row);
        }
        while let Some((place, mut row)) = rows.pop_last() {
            let own = Outcome::Place(place);
            row.remove(&own);
            let moves = row.iter().filter(|(outcome, _)| matches!(outcome, Outcome::Place(_)));
            let leaving = F::total(moves.map(|(_, chance)| chance.clone()));
            for other in rows.values_mut().chain([&mut first]) {
                let Some(share) = other.remove(&own).and_then(|chance| chance.over(&leaving)) else {
                    continue;
                };
                row.iter().for_each(|(outcome, weight)| add(other, outcome.clone(), weight.times(&share)));
            }
        }
        first
    }
}
