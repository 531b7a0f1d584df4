//! The integrals over one set of nodes that passages connect.
//!
//! The nodes fall into layers by the clocks that run in them. A passage only moves to layers with fewer
//! clocks, so each layer is one integral over the outcomes of the layers below it.

use std::collections::HashMap;
use std::rc::Rc;

use itertools::Itertools;

use super::layer::{Layer, Outcomes, is_spent};
use crate::error::{Error, Result};
use crate::kernel::passage::{Flows, NodeFlow};
use crate::kernel::process::Process;
use crate::laws::Distribution;
use crate::model::ClockId;
use crate::numeric::{Age, NEGLIGIBLE, integrate, unsettled};

/// Beyond these the dense integrals would take minutes.
const MOST_NODES: usize = 400;
const MOST_NESTED_LAYERS: usize = 3;

pub struct Region<'a> {
    process: &'a Process<f64>,
    laws: &'a HashMap<ClockId, Distribution>,
    layers: Vec<Layer>,
    places: HashMap<usize, Place>,
    /// Each node has a slot for its time, then one for each edge.
    slots: usize,
    orders: usize,
}

#[derive(Clone, Copy)]
struct Place {
    layer: usize,
    row: usize,
    slot: usize,
}

impl<'a> Region<'a> {
    pub fn new(
        process: &'a Process<f64>,
        laws: &'a HashMap<ClockId, Distribution>,
        nodes: Vec<usize>,
        highest_order: usize,
    ) -> Result<Region<'a>> {
        let depth = nodes.iter().map(|&node| process.nodes[node].clocks.len()).unique().count();
        if nodes.len() > MOST_NODES || depth > MOST_NESTED_LAYERS {
            return Err(Error::new(format!(
                "a passage is past the limits for numerical integration: {MOST_NODES} states, and {MOST_NESTED_LAYERS} clocks that outlive one another"
            ))
            .hint("choose phase-type laws, or use `simulate`"));
        }
        let fastest = nodes.iter().map(|&node| process.nodes[node].exit_rate()).fold(0.0, f64::max);
        let groups = nodes.into_iter().into_group_map_by(|&node| process.nodes[node].clocks.clone());
        let layers = groups
            .into_values()
            .sorted()
            .map(|nodes| Layer::new(process, laws, nodes, fastest))
            .collect::<Result<Vec<_>>>()?;
        let (mut places, mut slots) = (HashMap::new(), 0);
        for (layer, members) in layers.iter().enumerate() {
            for (row, &node) in members.nodes.iter().enumerate() {
                places.insert(node, Place { layer, row, slot: slots });
                slots += 1 + process.nodes[node].edges.len();
            }
        }
        Ok(Region { process, laws, layers, places, slots, orders: highest_order + 1 })
    }

    fn width(&self) -> usize {
        self.slots * self.orders
    }

    /// The flows of a passage from `start`, for each order.
    pub fn flows(&self, start: usize) -> Result<Vec<Flows<f64>>> {
        let place = self.places[&start];
        let layer = &self.layers[place.layer];
        let outcomes = self.outcomes(layer, layer.first)?;
        if !layer.clocks.iter().any(|clock| self.laws[clock].is_bounded()) {
            let tail = self.carried(layer, layer.last.time(), &self.events(layer, layer.last, false)?);
            let mut own = tail.iter().zip(outcomes.iter()).skip(place.row * self.width()).take(self.width());
            if !own.all(|(tail, total)| is_spent(*tail, *total)) {
                return Err(unsettled());
            }
        }
        // The process has no arc that cannot be taken, so a flow of 0 is an underflow.
        let visited = self.process.region(start);
        let flows = outcomes[place.row * self.width()..][..self.width()].chunks(self.slots).map(|row| {
            let flow = |&node: &usize| {
                let values = &row[self.places[&node].slot..][..=self.process.nodes[node].edges.len()];
                NodeFlow {
                    node,
                    time: values[0].max(NEGLIGIBLE),
                    edges: values[1..].iter().map(|v| v.max(NEGLIGIBLE)).collect(),
                }
            };
            Flows { nodes: visited.iter().map(flow).collect() }
        });
        let flows = flows.collect_vec();
        let taken = flows[0]
            .nodes
            .iter()
            .flat_map(|flow| self.process.nodes[flow.node].edges.iter().zip(&flow.edges));
        let ended: f64 = taken.filter(|(edge, _)| !self.process.continues(edge)).map(|(_, flow)| flow).sum();
        if (ended - 1.0).abs() < 2e-13 { Ok(flows) } else { Err(unsettled()) }
    }

    fn outcomes(&self, layer: &Layer, age: Age) -> Result<Outcomes> {
        let next = layer.known.borrow().range(age..).next().map(|(at, later)| (*at, later.clone()));
        let (until, later) = match next {
            Some((until, later)) if until == age => return Ok(later),
            Some((until, later)) => (until, later),
            None => (layer.last.max(age), Rc::new(self.events(layer, layer.last, true)?)),
        };
        let known = self.carried(layer, until.since(age), &later);
        let mut integrand =
            |time, elapsed| Ok(self.carried(layer, elapsed, &self.events(layer, time, false)?));
        let outcomes = Rc::new(integrate(&layer.breaks(age, until), known, &mut integrand)?);
        layer.known.borrow_mut().insert(age, outcomes.clone());
        Ok(outcomes)
    }

    /// Rows that hold `elapsed` later, as seen from each node now.
    fn carried(&self, layer: &Layer, elapsed: f64, later: &[f64]) -> Vec<f64> {
        let mut rows = vec![0.0; later.len()];
        let entries = later.iter().enumerate().filter(|(_, value)| **value != 0.0).collect_vec();
        if entries.is_empty() {
            return rows;
        }
        for (row, chances) in rows.chunks_mut(self.width()).zip(layer.propagator.at(elapsed)) {
            for (index, value) in entries.iter().filter(|(index, _)| chances[index / self.width()] > 0.0) {
                row[index % self.width()] += chances[index / self.width()] * *value;
            }
        }
        rows
    }

    /// For each node, the flows per unit of log time at `age`; or, `at_end`, those of a fixed time that ends then.
    fn events(&self, layer: &Layer, age: Age, at_end: bool) -> Result<Vec<f64>> {
        let survivals: HashMap<_, _> =
            layer.clocks.iter().map(|clock| (*clock, self.laws[clock].survival_at(age))).collect();
        let cause = |clock: Option<ClockId>| match clock.map(|clock| &self.laws[&clock]) {
            None if at_end => 0.0,
            None => age.time(),
            Some(law) if at_end => f64::from(law.fixed_time().map(Age::at) == Some(age)),
            Some(law) => law.density_in_log(age),
        };
        let mut rows = vec![0.0; layer.nodes.len() * self.width()];
        for (row, &index) in rows.chunks_mut(self.width()).zip(&layer.nodes) {
            let (node, slot) = (&self.process.nodes[index], self.places[&index].slot);
            let record = |row: &mut [f64], slot: usize, value: f64| {
                (0..self.orders).for_each(|order| {
                    row[order * self.slots + slot] += value * age.time().powi(order as i32)
                });
            };
            record(
                row,
                slot,
                cause(None) * layer.clocks.iter().map(|clock| survivals[clock]).product::<f64>(),
            );
            for (offset, edge) in node.edges.iter().enumerate() {
                let inflow = cause(edge.clock)
                    * node.dropped(edge).map(|c| survivals[&c]).product::<f64>()
                    * edge.weight;
                let taken = inflow * edge.carried.iter().map(|clock| survivals[clock]).product::<f64>();
                record(row, slot + 1 + offset, taken);
                if taken > 0.0 && self.process.continues(edge) && edge.carried.len() < layer.clocks.len() {
                    let below = self.places[&edge.to];
                    let outcomes = self.outcomes(&self.layers[below.layer], age)?;
                    let following = &outcomes[below.row * self.width()..];
                    row.iter_mut().zip(following).for_each(|(sum, value)| *sum += inflow * value);
                }
            }
        }
        Ok(rows)
    }
}
