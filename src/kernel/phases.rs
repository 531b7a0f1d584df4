//! Phase-type laws, and the process in which their clocks have become exponential phases.

use std::collections::{BTreeMap, HashMap};

use super::process::{Edge, Node, Process};
use crate::algebra::Field;
use crate::error::{Error, Result};
use crate::laws::{ErlangBranch, Law};
use crate::limits::Limits;
use crate::model::{ClockId, Model};

/// For each phase-type clock that runs or is suspended: its branch, and the stages left.
type Phases = BTreeMap<ClockId, (usize, usize)>;

struct Expansion<'a, F> {
    model: &'a Model,
    process: &'a Process<F>,
    branches: Vec<Option<Vec<ErlangBranch<F>>>>,
    found: Vec<(usize, Phases)>,
    index: HashMap<(usize, Phases), usize>,
    limit: usize,
}

impl<F: Field> Process<F> {
    /// The same process with only the clocks that are not phase-type.
    pub fn expanded(self, model: &Model, limits: &Limits) -> Result<Process<F>> {
        let branches: Vec<_> = self.laws.iter().map(Law::phases).collect();
        if branches.iter().all(Option::is_none) {
            return Ok(self);
        }
        let (found, index) = Default::default();
        let mut expansion = Expansion { model, process: &self, branches, found, index, limit: limits.states };
        let mut start = Vec::new();
        for (node, weight) in &self.start {
            start.extend(expansion.enter(*node, Phases::new(), weight.clone())?);
        }
        let mut nodes = Vec::new();
        while let Some((node, phases)) = expansion.found.get(nodes.len()).cloned() {
            nodes.push(expansion.node(node, &phases)?);
        }
        Ok(Process { nodes, start, ..self })
    }
}

impl<F: Field> Expansion<'_, F> {
    fn general(&self, clocks: &[ClockId]) -> Vec<ClockId> {
        clocks.iter().copied().filter(|&clock| self.branches[clock].is_none()).collect()
    }

    /// The ways to enter `node`: each clock without a phase draws its branch.
    fn enter(&mut self, node: usize, kept: Phases, weight: F) -> Result<Vec<(usize, F)>> {
        let mut ways = vec![(kept, weight)];
        for &clock in &self.process.nodes[node].clocks {
            let Some(branches) = self.branches[clock].as_ref().filter(|_| !ways[0].0.contains_key(&clock))
            else {
                continue;
            };
            let draw = |((phases, weight), (index, branch)): (&(Phases, F), (usize, &ErlangBranch<F>))| {
                let mut phases = phases.clone();
                phases.insert(clock, (index, branch.stages));
                (phases, weight.times(&branch.weight))
            };
            ways = itertools::iproduct!(&ways, branches.iter().enumerate()).map(draw).collect();
            self.check_size(ways.len())?;
        }
        let mut entered = Vec::new();
        for (phases, weight) in ways {
            let id = *self.index.entry((node, phases)).or_insert_with_key(|key| {
                self.found.push(key.clone());
                self.found.len() - 1
            });
            entered.push((id, weight));
        }
        self.check_size(self.found.len())?;
        Ok(entered)
    }

    fn check_size(&self, states: usize) -> Result<()> {
        if states <= self.limit {
            return Ok(());
        }
        Err(Error::limit(format!("the clocks expand into more than the limit of {} states", self.limit))
            .hint("use fewer stages, or `simulate`, or raise --max-states"))
    }

    fn node(&mut self, origin: usize, phases: &Phases) -> Result<Node<F>> {
        let node = &self.process.nodes[origin];
        let clocks = self.general(&node.clocks);
        let mut edges = Vec::new();
        let mut ending = HashMap::new();
        for &clock in &node.clocks {
            let (Some(branches), Some(&(branch, left))) = (&self.branches[clock], phases.get(&clock)) else {
                continue;
            };
            let rate = branches[branch].rate.clone();
            if left == 1 {
                ending.insert(clock, rate);
                continue;
            }
            let mut later = phases.clone();
            later.insert(clock, (branch, left - 1));
            for (to, weight) in self.enter(origin, later, rate)? {
                edges.push(Edge {
                    to,
                    clock: None,
                    weight,
                    carried: clocks.clone(),
                    arc: None,
                    then: Vec::new(),
                });
            }
        }
        for edge in &node.edges {
            let (clock, weight) = match edge.clock.filter(|&clock| self.branches[clock].is_some()) {
                None => (edge.clock, edge.weight.clone()),
                Some(clock) if ending.contains_key(&clock) => (None, edge.weight.times(&ending[&clock])),
                Some(_) => continue,
            };
            for (to, weight) in self.enter(edge.to, self.kept(edge, phases), weight)? {
                edges.push(Edge {
                    to,
                    clock,
                    weight,
                    carried: self.general(&edge.carried),
                    arc: edge.arc,
                    then: Vec::new(),
                });
            }
        }
        Ok(Node { state: node.state, clocks, edges, stopped: node.stopped })
    }

    /// The phases that outlast `edge`.
    fn kept(&self, edge: &Edge<F>, phases: &Phases) -> Phases {
        let mut kept = phases.clone();
        kept.retain(|&clock, _| {
            !self.process.nodes[edge.to].stopped && self.process.outlasts(self.model, edge, clock)
        });
        kept
    }
}
