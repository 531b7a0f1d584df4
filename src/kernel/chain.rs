//! The process seen only at its regenerations.

use std::collections::HashMap;

use itertools::Itertools;

use super::passage::{Flows, Integrator};
use super::process::{Node, Process};
use super::walk::merged;
use crate::algebra::Field;
use crate::error::Result;
use crate::model::{ArcId, StateId, Time};

/// Row 0 is the start.
#[derive(Clone, Debug)]
pub struct Chain<F> {
    pub rows: Vec<Row<F>>,
}

/// What one passage brings, on any positive scale: a state without clocks keeps its rates, and a time of 1.
#[derive(Clone, Debug)]
pub struct Row<F> {
    pub next: Vec<(usize, F)>,
    pub time: Vec<(StateId, F)>,
    pub counts: Vec<(ArcId, F)>,
    /// With `square`, what half the second moment of a time collects: this weight of each row's mean time.
    pub timed: Vec<(usize, F)>,
    pub square: F,
    pub stopped: bool,
    /// Whether the row came from an integrator.
    pub is_integrated: bool,
}

impl<F: Field> Chain<F> {
    pub fn new(
        process: &Process<F>,
        time: Time,
        integrator: &dyn Integrator<F>,
        with_variance: bool,
    ) -> Result<Chain<F>> {
        let mut nodes = process.regenerative();
        let draws_start = process.start.len() > 1;
        if !draws_start {
            nodes.sort_by_key(|&node| node != process.start[0].0);
        }
        let index: HashMap<usize, usize> = nodes.iter().copied().zip(usize::from(draws_start)..).collect();
        let clocked =
            nodes.iter().copied().filter(|&node| !process.nodes[node].clocks.is_empty()).collect_vec();
        let mut passages = integrator.passages(process, &clocked, with_variance.into())?.into_iter();
        let draw = Row {
            next: process.start.iter().map(|(node, weight)| (index[node], weight.clone())).collect(),
            ..Row::empty()
        };
        let rows = nodes.iter().map(|node| match &process.nodes[*node] {
            plain if plain.clocks.is_empty() => Row::plain(plain, index[node], &index, time),
            _ => Row::integrated(process, &passages.next().expect("one passage for each start"), &index),
        });
        Ok(Chain { rows: draws_start.then_some(draw).into_iter().chain(rows).collect() })
    }

    pub fn successors(&self, row: usize) -> impl Iterator<Item = usize> + '_ {
        self.rows[row].next.iter().map(|(to, _)| *to)
    }

    /// The chain with each number changed. `change` also sees whether the number was integrated.
    pub fn map<G: Field>(&self, mut change: impl FnMut(&F, bool) -> G) -> Chain<G> {
        let row = |row: &Row<F>| {
            let square = change(&row.square, row.is_integrated);
            let mut list = |list: &[(usize, F)]| {
                list.iter().map(|(key, x)| (*key, change(x, row.is_integrated))).collect()
            };
            let (next, time, counts, timed) =
                (list(&row.next), list(&row.time), list(&row.counts), list(&row.timed));
            Row { next, time, counts, timed, square, stopped: row.stopped, is_integrated: row.is_integrated }
        };
        Chain { rows: self.rows.iter().map(row).collect() }
    }
}

impl<F: Field> Row<F> {
    fn empty() -> Row<F> {
        let (next, time, counts, timed) = Default::default();
        Row { next, time, counts, timed, square: F::whole(0), stopped: false, is_integrated: false }
    }

    fn plain(node: &Node<F>, own: usize, index: &HashMap<usize, usize>, time: Time) -> Row<F> {
        Row {
            next: merged(node.edges.iter().map(|edge| (index[&edge.to], edge.weight.clone()))),
            time: vec![(node.state, F::whole(1))],
            counts: node.edges.iter().flat_map(|edge| edge.arcs(&edge.weight)).collect(),
            timed: vec![(own, F::whole(1))],
            // In steps, T = 1 + T' gives (I - P)·E[T²]/2 = E[T] - 1/2.
            square: F::whole(if time == Time::Continuous { 0 } else { -1 })
                .over(&F::whole(2))
                .expect("2 is not 0"),
            stopped: node.stopped,
            is_integrated: false,
        }
    }

    fn integrated(process: &Process<F>, orders: &[Flows<F>], index: &HashMap<usize, usize>) -> Row<F> {
        let taken = |order: usize| {
            let nodes = orders.get(order).into_iter().flat_map(|flows| &flows.nodes);
            nodes.flat_map(|flow| process.nodes[flow.node].edges.iter().zip(flow.edges.iter().cloned()))
        };
        let exits = |order| {
            merged(
                taken(order)
                    .filter(|(edge, _)| !process.continues(edge))
                    .map(|(edge, flow)| (index[&edge.to], flow)),
            )
        };
        Row {
            next: exits(0),
            time: merged(
                orders[0].nodes.iter().map(|flow| (process.nodes[flow.node].state, flow.time.clone())),
            ),
            counts: taken(0).flat_map(|(edge, flow)| edge.arcs(&flow).collect_vec()).collect(),
            timed: exits(1),
            square: F::total(orders[1..].iter().flat_map(|flows| &flows.nodes).map(|flow| flow.time.clone())),
            stopped: false,
            is_integrated: true,
        }
    }
}
