//! One passage between regenerations, as functions of the time since it began.
//!
//! The *presence* in a node is the chance of being there if the node's clocks never ended. It obeys linear
//! differential equations, and the laws turn it into the chance of staying and the density of each arc.

use std::array::from_fn;
use std::collections::HashMap;

use itertools::Itertools;

use super::Reward;
use super::pieces::{Attempt, Basis, NODES, NUDGE, ORDER, Pieces, fitted, legendre_slopes, tail, unsettled};
use crate::error::Result;
use crate::kernel::graph::components;
use crate::kernel::{Edge, Process};
use crate::laws::Distribution;
use crate::model::ClockId;
use crate::numeric::matrix::{dot, solved};

const MOST_PANELS: usize = 5000;
/// A passage is over when its chance of going on is below this, also weighted by its age.
const OVER: f64 = 1e-17;

/// What all passages of a process share.
pub struct Course<'a> {
    pub process: Process<f64>,
    pub laws: HashMap<ClockId, Distribution>,
    pub rewards: &'a [Reward],
    /// Of fixed times that end together, the one of lower rank goes first.
    pub ranks: Vec<usize>,
    /// The last time that is asked for.
    pub horizon: f64,
    /// The shortest time on which a rate or a law acts.
    pub scale: f64,
    /// For each reward, the size against which its errors are measured: 1, or less for a rare one.
    pub sizes: Vec<f64>,
}

/// Its functions are the density of regenerating in each target; for each reward, the chance of earning it or
/// the density of its counts; and last the chance that the passage goes on. They are 0 after the last panel.
pub struct Passage {
    pub targets: Vec<usize>,
    pub pieces: Pieces,
    /// The fixed times, each with its point mass in the functions that are densities.
    pub atoms: Vec<(ClockId, f64, Vec<f64>)>,
}

struct Builder<'a> {
    course: &'a Course<'a>,
    /// The nodes in groups that lead to each other, each before those that it leads to.
    groups: Vec<Vec<usize>>,
    targets: Vec<usize>,
    presence: HashMap<usize, f64>,
    tolerance: f64,
}

impl Course<'_> {
    fn least_size(&self) -> f64 {
        self.sizes.iter().copied().fold(1.0, f64::min)
    }

    fn survival(&self, clocks: impl IntoIterator<Item = ClockId>, time: f64) -> f64 {
        clocks.into_iter().map(|clock| self.laws[&clock].survival(time)).product()
    }

    /// What an edge adds to the presence in its target for each unit of presence in `node`, given the density
    /// of its clock.
    fn inflow(&self, node: usize, edge: &Edge<f64>, time: f64, density: f64) -> f64 {
        edge.weight * density * self.survival(self.process.nodes[node].dropped(edge), time)
    }

    fn density(&self, edge: &Edge<f64>, time: f64) -> f64 {
        edge.clock.map_or(1.0, |clock| self.laws[&clock].density(time))
    }

    /// A chance at time 0, or a rate of counts just after it.
    pub fn at_start(&self, reward: &Reward) -> f64 {
        let rate = |edge: &Edge<f64>| match edge.clock.map(|clock| &self.laws[&clock]) {
            Some(law) if law.order_at_zero() < 1.0 => f64::INFINITY,
            Some(law) if law.is_bounded() => edge.weight * law.density(0.0),
            Some(_) => 0.0,
            None => edge.weight,
        };
        let earned = |(node, chance): &(usize, f64)| {
            let node = &self.process.nodes[*node];
            let counted: f64 = node
                .edges
                .iter()
                .filter(|edge| reward.count(edge) > 0.0)
                .map(|edge| rate(edge) * reward.count(edge))
                .sum();
            chance * (counted + f64::from(reward.holds_in(node)))
        };
        self.process.start.iter().map(earned).sum()
    }

    pub fn passage(&self, start: usize, tolerance: f64) -> Result<Passage> {
        let (process, region) = (&self.process, self.process.region(start));
        let edges = |node: usize| process.nodes[node].edges.iter();
        let exits = region.iter().flat_map(|&node| edges(node)).filter(|edge| !process.continues(edge));
        let mut builder = Builder {
            course: self,
            groups: components(&region, |node| {
                edges(node).filter(|edge| process.continues(edge)).map(|edge| edge.to)
            }),
            targets: exits.map(|edge| edge.to).sorted().dedup().collect(),
            presence: region.iter().map(|&node| (node, f64::from(node == start))).collect(),
            tolerance,
        };
        let (clocks, mut pieces, mut atoms) =
            (&process.nodes[start].clocks, Pieces::new(self.scale), Vec::new());
        let corners = clocks.iter().flat_map(|&clock| self.laws[&clock].corners()).collect_vec();
        while pieces.end() < self.horizon {
            let stop =
                corners.iter().copied().filter(|corner| *corner > pieces.end()).fold(self.horizon, f64::min);
            let mut reached = HashMap::new();
            pieces.extend(stop, |known, start, end| {
                let attempt;
                (attempt, reached) = builder.attempt(known, start, end);
                attempt
            })?;
            builder.presence = reached;
            let end = pieces.end();
            for &clock in clocks
                .iter()
                .filter(|clock| self.laws[clock].fixed_time() == Some(end))
                .sorted_by_key(|clock| self.ranks[**clock])
            {
                atoms.push((clock, end, builder.end_fixed_time(clock, end)));
            }
            let lasting = |(&node, presence): (&usize, &f64)| {
                presence.abs() * self.survival(process.nodes[node].clocks.clone(), end * (1.0 + NUDGE))
            };
            if builder
                .presence
                .iter()
                .all(|node| lasting(node) * (end / self.scale).max(1.0) < OVER * self.least_size())
            {
                break;
            } else if pieces.panels.len() > MOST_PANELS {
                return Err(unsettled());
            }
        }
        Ok(Passage { targets: builder.targets, pieces, atoms })
    }
}

impl Builder<'_> {
    fn width(&self) -> usize {
        self.targets.len() + self.course.rewards.len() + 1
    }

    /// The functions to which taking an edge adds, and how much.
    fn fed_by(&self, edge: &Edge<f64>) -> impl Iterator<Item = (usize, f64)> {
        let exit = self.targets.binary_search(&edge.to).ok().filter(|_| !self.course.process.continues(edge));
        let counts = (self.targets.len()..).zip(self.course.rewards.iter().map(|reward| reward.count(edge)));
        counts.filter(|(_, count)| *count > 0.0).chain(exit.map(|exit| (exit, 1.0)))
    }

    /// The point masses of a fixed time. What goes on under other clocks is added to the presence.
    fn end_fixed_time(&mut self, clock: ClockId, time: f64) -> Vec<f64> {
        let (course, mut masses) = (self.course, vec![0.0; self.width()]);
        for node in self.groups.concat() {
            for edge in course.process.nodes[node].edges.iter().filter(|edge| edge.clock == Some(clock)) {
                let inflow = self.presence[&node] * course.inflow(node, edge, time, 1.0);
                self.fed_by(edge).for_each(|(function, count)| {
                    masses[function] += count * inflow * course.survival(edge.carried.clone(), time)
                });
                if course.process.continues(edge) {
                    self.presence.entry(edge.to).and_modify(|presence| *presence += inflow);
                }
            }
        }
        masses
    }

    /// The presences of one group at the nodes of a panel, by collocation, given what flows in from earlier groups.
    fn collocate(&self, group: &[usize], inflows: &HashMap<usize, Basis>, length: f64) -> Vec<Basis> {
        const STAGES: usize = ORDER - 1;
        let (process, size) = (&self.course.process, group.len() * STAGES);
        let unit = |node: usize| fitted(&from_fn(|other| f64::from(other == node)));
        let slopes: [Basis; ORDER] =
            from_fn(|stage| from_fn(|node| dot(&legendre_slopes(NODES[stage]), &unit(node))));
        let mut rows = vec![vec![0.0; size + 1]; size];
        for ((member, &node), stage) in group.iter().enumerate().cartesian_product(0..STAGES) {
            let (own, origin) = (member * STAGES + stage, &process.nodes[node]);
            rows[own][member * STAGES..][..STAGES]
                .iter_mut()
                .zip(&slopes[stage + 1][1..])
                .for_each(|(a, b)| *a += b);
            rows[own][own] += length * origin.exit_rate();
            rows[own][size] = length * inflows.get(&node).map_or(0.0, |inflow| inflow[stage + 1])
                - slopes[stage + 1][0] * self.presence[&node];
            // Inside a group no clock ends or is dropped, so the rates are constant.
            for edge in origin.edges.iter().filter(|edge| process.continues(edge)) {
                if let Ok(other) = group.binary_search(&edge.to) {
                    rows[other * STAGES + stage][own] -= length * edge.weight;
                }
            }
        }
        let solution = solved(rows);
        let values = |(member, node): (usize, &usize)| {
            from_fn(|k| if k == 0 { self.presence[node] } else { solution[member * STAGES + k - 1][0] })
        };
        group.iter().enumerate().map(values).collect()
    }

    /// Also gives the presences at the end.
    fn attempt(&self, known: &Pieces, start: f64, end: f64) -> (Attempt, HashMap<usize, f64>) {
        let (course, length) = (self.course, end - start);
        // A density may be infinite at 0, and may jump at either end.
        let is_singular = start == 0.0 && course.laws.values().any(|law| law.order_at_zero() < 1.0);
        let first = (start * (1.0 + NUDGE)).max(length * if is_singular { 1e-3 } else { NUDGE });
        let times = NODES.map(|place| (start + length * place).max(first).min(end * (1.0 - NUDGE)));
        let mut values = vec![[0.0; ORDER]; self.width()];
        let (mut inflows, mut reached) = (HashMap::<usize, Basis>::new(), HashMap::new());
        let add = |sum: &mut Basis, part: &Basis| (0..ORDER).for_each(|k| sum[k] += part[k]);
        for group in &self.groups {
            for (&index, presence) in group.iter().zip(self.collocate(group, &inflows, length)) {
                let node = &course.process.nodes[index];
                let staying: Basis =
                    from_fn(|k| presence[k] * course.survival(node.clocks.clone(), times[k]));
                let earned = course
                    .rewards
                    .iter()
                    .positions(|reward| reward.holds_in(node))
                    .chain([course.rewards.len()]);
                earned.for_each(|reward| add(&mut values[self.targets.len() + reward], &staying));
                for edge in &node.edges {
                    let inflow: Basis = from_fn(|k| {
                        presence[k] * course.inflow(index, edge, times[k], course.density(edge, times[k]))
                    });
                    let taking: Basis =
                        from_fn(|k| inflow[k] * course.survival(edge.carried.clone(), times[k]));
                    self.fed_by(edge).for_each(|(function, count)| {
                        add(&mut values[function], &taking.map(|value| value * count))
                    });
                    if course.process.continues(edge) {
                        add(inflows.entry(edge.to).or_default(), &inflow);
                    }
                }
                reached.insert(index, presence[ORDER - 1]);
            }
        }
        let functions = values.iter().map(fitted).collect_vec();
        let excess = self.excess(known, &functions, length);
        ((functions, excess), reached)
    }

    /// A chance must be right at each time. A density must have the right mass; a small mass must have the right
    /// digits too, since it adds up over many passages.
    fn excess(&self, known: &Pieces, functions: &[Basis], length: f64) -> f64 {
        let masses = known.panels.last().map_or(vec![0.0; self.width()], |last| last.areas(last.end));
        let least_mass =
            (self.course.scale / self.course.horizon).clamp(1e-5, 1.0) * self.course.least_size();
        let share = |(index, function): (usize, &Basis)| {
            let is_density = index
                .checked_sub(self.targets.len())
                .is_none_or(|reward| self.course.rewards.get(reward).is_some_and(Reward::is_count));
            match is_density {
                true => tail(function) * length / (masses[index] + function[0].abs() * length + least_mass),
                false => {
                    let size = self
                        .course
                        .sizes
                        .get(index - self.targets.len())
                        .map_or(1.0, |size| size.max(function[0].abs()));
                    tail(function) * (length / self.course.scale).clamp(1.0, 1e3) / size
                }
            }
        };
        functions.iter().enumerate().map(share).sum::<f64>() / self.tolerance
    }
}
