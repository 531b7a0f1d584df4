//! A large process seen only at its regenerations. A node without a clock keeps its rates; a passage has chances.

use std::sync::Mutex;

use super::Failure;
use super::flat::Flat;
use super::passage::{Flow, Lost, Passages, Scatter, Trace};
use crate::limits::{self, Limits};
use crate::numeric::sparse::{Masses, NONE, Rates, WORK_FOR_FILL};
use crate::platform::parallel::*;
use crate::progress::Progress;

/// The events of one passage that are told apart, at each try.
const COUNTS: [usize; 3] = [512, 4096, 32768];
/// The relative error of the integrals and of the steps of a passage.
const PASSAGE_ERROR: f64 = 2e-14;
const BATCH: usize = 64;

/// Its rows are numbered as the nodes are. That of a node which is not regenerative is empty.
pub struct Embedded<'a> {
    pub flat: &'a Flat<'a>,
    pub stopped: &'a [bool],
    passages: Option<Passages<'a>>,
    /// For each node, its place among the `rows` of passages.
    row_of: Vec<u32>,
    rows: Vec<Row>,
    /// The largest chance that one passage has dropped.
    pub lost: f64,
    /// Passages in a unit of time that have no rows, because their events are counted in the nodes.
    pub passage_rate: f64,
}

struct Row {
    to: Box<[u32]>,
    chances: Box<[f64]>,
    duration: f64,
}

/// The nodes that can be reached without passing a stopped one, breadth first.
pub fn reached(flat: &Flat, stopped: &[bool]) -> Vec<u32> {
    let mut seen = vec![false; flat.nodes()];
    let mut found: Vec<_> = flat
        .start
        .iter()
        .map(|(node, _)| *node)
        .filter(|node| !std::mem::replace(&mut seen[*node as usize], true))
        .collect();
    let mut next = 0;
    while let Some(&node) = found.get(next) {
        let edges = flat.edges(node as usize).filter(|_| !stopped[node as usize]);
        found.extend(edges.map(|(to, _)| to).filter(|to| !std::mem::replace(&mut seen[*to as usize], true)));
        next += 1;
    }
    found
}

impl<'a> Embedded<'a> {
    pub fn new(
        flat: &'a Flat,
        stopped: &'a [bool],
        cutoff: f64,
        is_timed: bool,
        limits: &Limits,
    ) -> Result<Embedded<'a>, Failure> {
        let mut embedded = Embedded {
            flat,
            stopped,
            passages: None,
            row_of: Vec::new(),
            rows: Vec::new(),
            lost: 0.0,
            passage_rate: 0.0,
        };
        if !flat.has_clocks() {
            return Ok(embedded);
        }
        let reached = reached(flat, stopped);
        for counts in COUNTS {
            let passages = Passages::new(flat, stopped, &reached, cutoff, counts, is_timed)?;
            embedded.row_of = vec![NONE; flat.nodes()];
            let mut starts = Vec::new();
            let is_new = |from: u32, to, kind| {
                !passages.clock(from as usize).is_some_and(|clock| passages.continues(clock, to, kind))
            };
            let live = reached.iter().filter(|node| !stopped[**node as usize]);
            let entered = live.flat_map(|&from| {
                flat.edges(from as usize).filter(move |(to, kind)| is_new(from, *to, *kind)).map(|(to, _)| to)
            });
            for node in flat.start.iter().map(|(node, _)| *node).chain(entered) {
                if passages.clock(node as usize).is_some() && embedded.row_of[node as usize] == NONE {
                    embedded.row_of[node as usize] = starts.len() as u32;
                    starts.push(node);
                }
            }
            // A long tail that is cut off at the last try shows in the error.
            let allowed = if counts == COUNTS[COUNTS.len() - 1] { 1e-14 } else { 1e3 * cutoff };
            if let Some((rows, lost)) = rows(flat, &passages, &starts, allowed, limits)? {
                return Ok(Embedded { passages: Some(passages), rows, lost, ..embedded });
            }
        }
        Err(Failure::unfit("too many other events can happen while a clock that is not phase-type runs"))
    }

    fn row(&self, node: usize) -> Option<&Row> {
        self.rows.get(*self.row_of.get(node)? as usize)
    }

    /// The end of a node's edge, or [`NONE`] for one that does not count.
    pub fn target(&self, node: u32, edge: usize) -> Option<u32> {
        match self.row(node as usize) {
            _ if self.stopped[node as usize] => None,
            Some(row) => row.to.get(edge).copied(),
            None => self.flat.target(node as usize, edge),
        }
    }

    #[inline]
    pub fn for_each_edge(&self, node: usize, mut visit: impl FnMut(u32, f64)) {
        match self.row(node) {
            Some(row) => row.to.iter().zip(&row.chances).for_each(|(to, chance)| visit(*to, *chance)),
            None => self.flat.edges(node).for_each(|(to, kind)| visit(to, kind.weight)),
        }
    }

    /// The chain among `nodes`, in which `place` gives the number of each node that they lead to.
    pub fn among(&self, nodes: &[u32], place: &[u32]) -> Rates {
        let mut rates =
            Rates::with_capacity(if 2 * nodes.len() > self.flat.nodes() { self.flat.arcs() + 1 } else { 0 });
        for &node in nodes {
            self.for_each_edge(node as usize, |to, weight| rates.push(place[to as usize], weight));
            rates.end_row();
        }
        rates
    }

    /// The time that one unit of a node's mass stands for.
    pub fn duration(&self, node: usize) -> f64 {
        self.row(node).map_or(1.0, |row| row.duration)
    }

    pub fn has_passages(&self) -> bool {
        !self.rows.is_empty()
    }

    /// The relative error that the passages add to every mass. Each of them may add to that of the next.
    pub fn rounding(&self) -> f64 {
        let passages = if self.passage_rate > 0.0 { self.flat.space.states() } else { self.rows.len() };
        if passages > 0 { PASSAGE_ERROR * (10.0 + (passages as f64).sqrt()) } else { 0.0 }
    }

    /// What happens in each node, given the mass of each regenerative one.
    pub fn spread(&self, masses: &[f64]) -> Vec<Flow> {
        let mut flows: Vec<Flow> = masses
            .iter()
            .enumerate()
            .map(|(node, mass)| [0.0, if self.row(node).is_some() { 0.0 } else { *mass }, 0.0, 0.0])
            .collect();
        let Some(passages) = &self.passages else { return flows };
        let mut trace = Trace::new(masses.len());
        for (clock, ..) in passages.jumps() {
            let starts = (0..masses.len())
                .filter(|&node| self.row(node).is_some() && passages.clock(node) == Some(clock));
            starts.for_each(|node| *trace.now.at(node as u32) = masses[node]);
            passages.follow(clock, f64::MIN_POSITIVE, &mut trace);
            trace.flows.drain().for_each(|(node, flow)| flows[node as usize] = flow);
        }
        flows
    }

    /// The time in each node, and how often its clock ends there.
    pub fn times_and_ends(&self, masses: Masses) -> [Masses; 2] {
        if !self.has_passages() {
            return [masses, Masses { value: Vec::new(), error: Vec::new() }];
        }
        let [value, error] = [masses.value, masses.error].map(|masses| self.spread(&masses));
        let part = |flows: &[Flow], part: usize| flows.iter().map(|flow| flow[part]).collect();
        [1, 0].map(|which| Masses { value: part(&value, which), error: part(&error, which) })
    }

    /// For the second moment: where the time gone enters the chain again, and what the passages add by themselves.
    pub fn aged(&self, masses: &[f64]) -> (Vec<f64>, f64) {
        let (mut source, mut own) = (vec![0.0; masses.len()], 0.0);
        for (node, flow) in self.spread(masses).into_iter().enumerate() {
            match self.passages.as_ref().and_then(|passages| Some((passages, passages.clock(node)?))) {
                Some((passages, clock)) => passages
                    .exits(clock, node as u32, flow, 1)
                    .for_each(|(to, aged)| source[to as usize] += aged),
                None => source[node] += flow[1],
            }
            own += flow[3];
        }
        (source, own)
    }
}

/// The row of each start, and the most that one has dropped. None if one drops more than `allowed` for want of counts.
fn rows(
    flat: &Flat,
    passages: &Passages,
    starts: &[u32],
    allowed: f64,
    limits: &Limits,
) -> Result<Option<(Vec<Row>, f64)>, Failure> {
    let spare = Mutex::new(Vec::new());
    let follow = |starts: &[u32]| {
        let room = spare.lock().ok().and_then(|mut spare| spare.pop());
        let (mut trace, mut next) =
            room.unwrap_or_else(|| (Trace::new(flat.nodes()), Scatter::<f64>::new(flat.nodes())));
        let row = |&start: &u32| {
            let clock = passages.clock(start as usize).unwrap_or_default();
            (*trace.now.at(start), trace.work) = (1.0, 0.0);
            let (lost, mut duration) = (passages.follow(clock, passages.cutoff, &mut trace), 0.0);
            for (node, flow) in trace.flows.drain() {
                duration += flow[1];
                passages.exits(clock, node, flow, 0).for_each(|(to, chance)| *next.at(to) += chance);
            }
            let (to, chances): (Vec<_>, Vec<_>) = next.drain().filter(|(_, chance)| *chance > 0.0).unzip();
            (Row { to: to.into(), chances: chances.into(), duration }, lost, trace.work)
        };
        let rows: Vec<(Row, Lost, f64)> = starts.iter().map(row).collect();
        spare.lock().into_iter().for_each(|mut spare| {
            spare.push((
                std::mem::replace(&mut trace, Trace::new(0)),
                std::mem::replace(&mut next, Scatter::new(0)),
            ))
        });
        rows
    };
    // A sample from all over the chain tells early whether the rest is affordable.
    let sample: Vec<_> = starts.iter().copied().step_by((starts.len() / 8).max(1)).collect();
    let (sampled, scale) = (follow(&sample), starts.len() as f64 / sample.len().max(1) as f64);
    let check = |edges: f64, work: f64| match () {
        _ if edges > limits.arcs as f64 => {
            Err(Failure::Unfit(limits::too_many_arcs("the passages of the clocks give", limits.arcs)))
        }
        _ if work > WORK_FOR_FILL * limits.fill as f64 => {
            Err(Failure::Unfit(limits::too_much_work("following the clocks", limits)))
        }
        _ => Ok(()),
    };
    if sampled.iter().any(|(_, lost, _)| lost.late > allowed) {
        return Ok(None);
    }
    check(
        sampled.iter().map(|(row, ..)| scale * row.to.len() as f64).sum::<f64>() / 1.5,
        sampled.iter().map(|(.., work)| scale * work).sum::<f64>() / 1.5,
    )?;
    let (mut rows, mut most_lost, mut edges, mut all_work) = (Vec::new(), 0.0, 0.0, 0.0);
    let progress = Progress::new("following the clocks", starts.len());
    for batch in starts.chunks(8 * BATCH) {
        for (row, lost, work) in batch.par_chunks(BATCH).flat_map_iter(follow).collect::<Vec<_>>() {
            if lost.late > allowed {
                return Ok(None);
            }
            (most_lost, edges, all_work) =
                (f64::max(most_lost, lost.slight + lost.late), edges + row.to.len() as f64, all_work + work);
            rows.push(row);
        }
        check(edges, all_work)?;
        progress.advance(batch.len());
    }
    Ok(Some((rows, most_lost)))
}
