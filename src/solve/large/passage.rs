//! What happens while one clock of any law runs: the other events are uniformised, and counted by [`Jumps`].
//!
//! Chances below a cutoff are dropped, which keeps a passage short. What is dropped is added up, and counts as error.

use super::Failure;
use super::flat::{Flat, Kind};
use crate::kernel::needs_law;
use crate::model::ClockId;
use crate::numeric::sparse::{Jumps, Span};

/// In a node: how often its clock ends there, and the time spent there; then both weighted by the time since the passage began.
pub type Flow = [f64; 4];

pub struct Passages<'a> {
    flat: &'a Flat<'a>,
    stopped: &'a [bool],
    /// For each clock that runs: the rate of the uniformised events, and their counts.
    clocks: Vec<Option<(f64, Jumps)>>,
    pub cutoff: f64,
}

/// Numbers for a few of many nodes.
pub struct Scatter<T> {
    values: Vec<T>,
    is_used: Vec<bool>,
    used: Vec<u32>,
}

impl<T: Default + Clone> Scatter<T> {
    pub fn new(nodes: usize) -> Scatter<T> {
        Scatter { values: vec![T::default(); nodes], is_used: vec![false; nodes], used: Vec::new() }
    }

    #[inline]
    pub fn at(&mut self, node: u32) -> &mut T {
        if !std::mem::replace(&mut self.is_used[node as usize], true) {
            self.used.push(node);
        }
        &mut self.values[node as usize]
    }

    pub fn drain(&mut self) -> impl Iterator<Item = (u32, T)> + '_ {
        self.used.drain(..).map(|node| {
            self.is_used[node as usize] = false;
            (node, std::mem::take(&mut self.values[node as usize]))
        })
    }
}

/// Room to follow passages in.
pub struct Trace {
    pub now: Scatter<f64>,
    next: Scatter<f64>,
    pub flows: Scatter<Flow>,
    /// In edges visited.
    pub work: f64,
}

impl Trace {
    pub fn new(nodes: usize) -> Trace {
        Trace { now: Scatter::new(nodes), next: Scatter::new(nodes), flows: Scatter::new(nodes), work: 0.0 }
    }
}

/// What a passage has dropped.
#[derive(Clone, Copy, Default)]
pub struct Lost {
    pub slight: f64,
    /// At the last count that is known.
    pub late: f64,
}

impl<'a> Passages<'a> {
    /// `reached` are the nodes that matter. `counts` bounds the events of one passage.
    pub fn new(
        flat: &'a Flat,
        stopped: &'a [bool],
        reached: &[u32],
        cutoff: f64,
        counts: usize,
        is_timed: bool,
    ) -> Result<Passages<'a>, Failure> {
        let mut paces = vec![None::<f64>; flat.laws.len()];
        for node in reached.iter().map(|node| *node as usize).filter(|node| !stopped[*node]) {
            let clock = match flat.clocks(node) {
                [] => continue,
                [clock] => *clock,
                _ => return Err(Failure::unfit("two clocks that are not phase-type run at once")),
            };
            let drops = |(to, kind): (u32, Kind)| {
                !kind.is_ending && !stopped[to as usize] && flat.clocks(to as usize) != [clock]
            };
            if flat.model.clocks[clock].resume && flat.edges(node).any(drops) {
                return Err(Failure::unfit(
                    "a clock that is not phase-type is interrupted and keeps the work done",
                ));
            }
            paces[clock] = Some(paces[clock].unwrap_or(1e-100).max(exit(flat, node)));
        }
        let jumps = |(clock, pace): (ClockId, Option<f64>)| {
            let Some(pace) = pace else { return Ok(None) };
            let law = flat.laws[clock]
                .distribution()
                .ok_or_else(|| Failure::Final(needs_law(flat.model, clock)))?;
            let span = Span {
                survival: &|age| law.survival_at(age),
                density_in_log: &|age| law.density_in_log(age),
                features: law.features(),
                fixed: law.fixed_time(),
                order_at_zero: law.order_at_zero(),
            };
            Ok(Some((pace, Jumps::new(&span, pace, cutoff, counts, is_timed).map_err(Failure::Unfit)?)))
        };
        Ok(Passages {
            flat,
            stopped,
            clocks: paces.into_iter().enumerate().map(jumps).collect::<Result<_, Failure>>()?,
            cutoff,
        })
    }

    /// The clock that runs in a node.
    pub fn clock(&self, node: usize) -> Option<ClockId> {
        self.flat.clocks(node).first().copied().filter(|_| !self.stopped[node])
    }

    /// Each clock that runs, with the rate of the uniformised events and their counts.
    pub fn jumps(&self) -> impl Iterator<Item = (ClockId, f64, &Jumps)> {
        self.clocks
            .iter()
            .enumerate()
            .filter_map(|(clock, own)| own.as_ref().map(|(pace, jumps)| (clock, *pace, jumps)))
    }

    /// Whether a clock keeps its age across an edge out of a node in which it runs.
    #[inline]
    pub fn continues(&self, clock: ClockId, to: u32, kind: Kind) -> bool {
        !kind.is_ending && !kind.restart && self.clock(to as usize) == Some(clock)
    }

    /// Follows the passages that begin as `trace.now` says, and adds what they bring to `trace.flows`.
    pub fn follow(&self, clock: ClockId, cutoff: f64, trace: &mut Trace) -> Lost {
        let (mut lost, Some((pace, jumps))) = (Lost::default(), &self.clocks[clock]) else {
            return Lost::default();
        };
        for count in 0..=jumps.at.len() {
            let beyond = jumps.beyond(count);
            if trace.now.used.is_empty() {
                break;
            }
            trace.work += 4.0 * trace.now.used.len() as f64;
            for (node, chance) in trace.now.drain() {
                let leaving = exit(self.flat, node as usize);
                let share = match jumps.at.get(count) {
                    _ if leaving == 0.0 => &jumps.from[count],
                    Some(share) if chance * beyond >= cutoff => share,
                    share => {
                        *if share.is_some() { &mut lost.slight } else { &mut lost.late } += chance * beyond;
                        continue;
                    }
                };
                trace.flows.at(node).iter_mut().zip(share).for_each(|(flow, share)| *flow += chance * share);
                for (to, kind) in
                    self.flat.edges(node as usize).filter(|(to, kind)| self.continues(clock, *to, *kind))
                {
                    *trace.next.at(to) += chance * (kind.weight / pace);
                }
                if 0.0 < leaving && leaving < *pace {
                    *trace.next.at(node) += chance * ((pace - leaving) / pace);
                }
            }
            std::mem::swap(&mut trace.now, &mut trace.next);
        }
        lost
    }

    /// The flow along each edge that ends a passage, from what happens in one node. `order` is 1 for the weighted flows.
    pub fn exits(
        &self,
        clock: ClockId,
        node: u32,
        flow: Flow,
        order: usize,
    ) -> impl Iterator<Item = (u32, f64)> + '_ {
        let ending =
            self.flat.edges(node as usize).filter(move |(to, kind)| !self.continues(clock, *to, *kind));
        ending.map(move |(to, kind)| (to, kind.weight * flow[2 * order + usize::from(!kind.is_ending)]))
    }
}

#[inline]
pub fn exit(flat: &Flat, node: usize) -> f64 {
    flat.edges(node).filter(|(_, kind)| !kind.is_ending).map(|(_, kind)| kind.weight).sum()
}
