//! Gauss-Seidel sweeps, and the coarser chains that move mass between groups which sweeps hardly link.
//!
//! Each node joins the neighbour from which most of its visits come. The chain of those groups is treated in
//! the same way, down to a single group. Nothing is subtracted.

use super::rates::{NONE, Rates, starts};

/// No mass falls below this, so that every ratio exists and no product is subnormal.
pub const FLOOR: f64 = 1e-285;

/// Up the nodes and down again. `into` has the chances of the jumps into each node.
pub fn sweep(into: &Rates, visits: &mut [f64]) {
    for node in (1..into.nodes()).chain((0..into.nodes() - 1).rev()) {
        visits[node] = into.gather(node, visits).max(FLOOR);
    }
}

pub struct Coarse {
    group: Vec<u32>,
    /// For each edge of the finer chain, the edge here that it is part of.
    part_of: Vec<u32>,
    into: Rates,
    coarser: Option<Box<Coarse>>,
}

impl Coarse {
    /// None for a chain that one sweep solves.
    pub fn new(into: &Rates, visits: &[f64]) -> Option<Coarse> {
        let (group, count) = groups(into, visits);
        if count < 2 || count == into.nodes() {
            return None;
        }
        let mut first = starts(count, group.iter().copied());
        let mut members = vec![0; into.nodes()];
        for (node, &own) in group.iter().enumerate() {
            members[first[own as usize + 1]] = node;
            first[own as usize + 1] += 1;
        }
        let (mut coarse, mut part_of, mut edge_from) =
            (Rates::with_capacity(0), vec![NONE; into.edges()], vec![NONE; count]);
        for own in 0..count {
            let begin = coarse.edges() as u32;
            for edge in members[first[own]..first[own + 1]]
                .iter()
                .flat_map(|&node| into.first[node]..into.first[node + 1])
            {
                let from = group[into.to[edge] as usize];
                if from as usize != own {
                    if edge_from[from as usize] == NONE || edge_from[from as usize] < begin {
                        edge_from[from as usize] = coarse.edges() as u32;
                        coarse.push(from, 1.0);
                    }
                    part_of[edge] = edge_from[from as usize];
                }
            }
            coarse.end_row();
        }
        let mut level = Coarse { group, part_of, into: coarse, coarser: None };
        let exits = level.gather(into, visits);
        level.coarser = Coarse::new(&level.into, &exits).map(Box::new);
        Some(level)
    }

    /// Sets the chances from the finer chain's flows, and gives the flow out of each group.
    fn gather(&mut self, finer: &Rates, visits: &[f64]) -> Vec<f64> {
        self.into.rate.fill(0.0);
        for ((&from, chance), &part) in finer.to.iter().zip(&finer.rate).zip(&self.part_of) {
            if let Some(flow) = self.into.rate.get_mut(part as usize) {
                *flow += visits[from as usize] * chance;
            }
        }
        let mut exits = vec![f64::MIN_POSITIVE; self.into.nodes()];
        self.into.to.iter().zip(&self.into.rate).for_each(|(&from, flow)| exits[from as usize] += flow);
        self.into.to.iter().zip(&mut self.into.rate).for_each(|(&from, flow)| *flow /= exits[from as usize]);
        exits
    }

    /// Improves `visits`, which are those of the finer chain.
    pub fn cycle(&mut self, finer: &Rates, visits: &mut [f64]) {
        let exits = self.gather(finer, visits);
        let mut better = exits.clone();
        // Where a level is far smaller than the last, a second visit costs little.
        for _ in 0..if 3 * self.into.edges() < finer.edges() { 2 } else { 1 } {
            match &mut self.coarser {
                Some(coarser) => coarser.cycle(&self.into, &mut better),
                None => sweep(&self.into, &mut better),
            }
        }
        // A group at the floor has no true flows to compare.
        let factor =
            |group: usize| if exits[group] > 1e6 * FLOOR { better[group] / exits[group] } else { 1.0 };
        visits.iter_mut().zip(&self.group).for_each(|(visits, &group)| *visits *= factor(group as usize));
        sweep(finer, visits);
    }
}

/// The group of each node, and their number.
fn groups(into: &Rates, visits: &[f64]) -> (Vec<u32>, usize) {
    let (mut group, mut count) = (vec![NONE; into.nodes()], 0);
    for node in 0..into.nodes() {
        if group[node] != NONE {
            continue;
        }
        let flows = into.row(node).map(|(from, chance)| (from as usize, chance * visits[from as usize]));
        let by_flow = |a: &(usize, f64), b: &(usize, f64)| a.1.total_cmp(&b.1);
        let strongest = flows.clone().max_by(by_flow).unwrap_or((node, 0.0));
        let free =
            flows.filter(|(from, flow)| group[*from] == NONE && *flow >= strongest.1 / 2.0).max_by(by_flow);
        let partner = free.unwrap_or(strongest).0;
        if group[partner] == NONE {
            group[partner] = count;
            count += 1;
        }
        group[node] = group[partner];
    }
    (group, count as usize)
}
