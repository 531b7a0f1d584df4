//! A process without clocks that has the same means as one with them, for chains whose passages reach too far to be listed.
//!
//! The events while a clock runs are uniformised and counted. Given their count, the clock ends at a rate that makes both
//! its chance of ending and the mean time right. Higher moments, and values in time, are not those of the clock.

use rustc_hash::FxHashMap;

use super::flat::{Flat, Kind};
use super::passage::{Passages, exit};
use crate::limits::Limits;
use crate::model::Link;
use crate::numeric::sparse::NONE;

pub struct Counting<'a> {
    pub flat: Flat<'a>,
    /// The largest chance that one passage outlasts the counts, after which its clock is taken as exponential.
    pub lost: f64,
    /// The most passages in a unit of time, on average.
    pub passage_rate: f64,
}

impl<'a> Counting<'a> {
    /// None if it would pass a limit.
    pub fn new(
        flat: &Flat<'a>,
        stopped: &[bool],
        passages: &Passages,
        limits: &Limits,
    ) -> Option<Counting<'a>> {
        let (mut endings, mut lost, mut passage_rate) = (vec![(0.0, Vec::new()); flat.laws.len()], 0.0, 0.0);
        for (clock, pace, jumps) in passages.jumps() {
            let last = (0..jumps.at.len())
                .find(|&count| jumps.beyond(count + 1) < passages.cutoff)
                .unwrap_or(jumps.at.len() - 1);
            let shares = jumps.at[..last].iter().chain([&jumps.from[last]]);
            endings[clock] = (pace, shares.map(|[ends, lasts, ..]| ends / lasts).collect());
            (lost, passage_rate) =
                (jumps.beyond(last + 1).max(lost), (1.0 / jumps.from[0][1]).max(passage_rate));
        }
        if lost > 1e-14 || endings.iter().flat_map(|(_, rates)| rates).any(|rate| !rate.is_finite()) {
            return None;
        }
        let (mut found, mut index) = (Vec::new(), FxHashMap::default());
        let mut number = |key: (u32, u32), found: &mut Vec<_>| {
            *index.entry(key).or_insert_with(|| {
                found.push(key);
                found.len() as u32 - 1
            })
        };
        let start =
            flat.start.iter().map(|(node, chance)| (number((*node, 0), &mut found), *chance)).collect();
        let (mut first, mut links, mut kinds, mut known) =
            (vec![0], Vec::new(), Vec::new(), FxHashMap::default());
        while let Some(&(node, count)) = found.get(first.len() - 1) {
            let mut add = |to: (u32, u32), weight: f64, action: u32| {
                let formula = *known.entry((weight.to_bits(), action)).or_insert_with(|| {
                    kinds.push(Kind { weight, action, is_ending: false, restart: false });
                    kinds.len() as u32 - 1
                });
                links.push(Link { to: number(to, &mut found), formula });
            };
            let edges = flat.edges(node as usize).filter(|_| !stopped[node as usize]);
            match passages.clock(node as usize) {
                None => edges.for_each(|(to, kind)| add((to, 0), kind.weight, kind.action)),
                Some(clock) => {
                    let (pace, rates) = &endings[clock];
                    let next = (count + 1).min(rates.len() as u32 - 1);
                    for (to, kind) in edges {
                        let weight = kind.weight * if kind.is_ending { rates[count as usize] } else { 1.0 };
                        add(
                            (to, if passages.continues(clock, to, kind) { next } else { 0 }),
                            weight,
                            kind.action,
                        );
                    }
                    add((node, next), pace - exit(flat, node as usize), NONE);
                }
            }
            first.push(links.len() as u32);
            if found.len() > limits.most_states() || links.len() > limits.arcs.min(NONE as usize / 2) {
                return None;
            } else if first.len() % 4096 == 0 {
                crate::progress::poll();
            }
        }
        let origin = found.into_iter().map(|(node, _)| flat.state(node as usize) as u32).collect();
        Some(Counting { flat: flat.without_clocks(first, links, kinds, origin, start), lost, passage_rate })
    }
}
