//! An order of elimination with little fill, by nested dissection.
//!
//! The nodes at one distance from a far corner cut a region in two. Each side is eliminated before the cut,
//! and is cut in its turn. A thin chain is simply eliminated from one end to the other.

use std::ops::Range;

use super::rates::{NONE, Rates, starts};

/// A region this small is one dense block.
const LEAF: usize = 16;
/// A chain with no more nodes than this at any distance is not cut.
const THIN: usize = 64;
/// The least number of nodes that a thin chain eliminates together.
const BLOCK: usize = 6;

/// Nodes that are eliminated together, and the later ones that they are linked to by then. All are places in the order.
pub struct Front {
    pub pivots: Range<u32>,
    pub border: Vec<u32>,
}

/// Its children are independent of each other. They come first, and then its fronts in turn.
#[derive(Default)]
pub struct Part {
    pub children: Vec<Part>,
    pub fronts: Vec<Front>,
    pub work: f64,
}

pub struct Plan {
    /// The place of each node in the order.
    pub place: Vec<u32>,
    pub root: Part,
}

/// The numbers that an elimination would have to hold: at least this many.
pub struct Fill(pub f64);

struct Dissector {
    first: Vec<usize>,
    neighbours: Vec<u32>,
    place: Vec<u32>,
    order: Vec<u32>,
    /// The last search that met each node. Nodes that are taken out have the highest.
    met: Vec<u32>,
    search: u32,
    kept: f64,
    largest: f64,
    most_fill: f64,
}

/// The nodes of one connected region by distance, and where each distance begins.
struct Levels {
    nodes: Vec<u32>,
    first: Vec<usize>,
}

impl Levels {
    fn count(&self) -> usize {
        self.first.len() - 1
    }

    fn level(&self, distance: usize) -> &[u32] {
        &self.nodes[self.first[distance]..self.first[distance + 1]]
    }
}

impl Plan {
    /// The nodes of `last` end the order, as they are given.
    pub fn new(rates: &Rates, last: &[u32], most_fill: usize) -> Result<Plan, Fill> {
        let mut dissector = Dissector::new(rates, most_fill as f64);
        let nodes = rates.nodes();
        // A node that is linked to very many would join all distances into one.
        let crowded = (10 * dissector.neighbours.len() / nodes).max(4 * nodes.isqrt());
        let is_hub = |node: &u32| dissector.around(*node).len() > crowded && !last.contains(node);
        let hubs: Vec<u32> = (0..nodes as u32).filter(is_hub).collect();
        hubs.iter().chain(last).for_each(|&node| dissector.met[node as usize] = NONE);
        let mut root = Part {
            children: dissector.regions(&(0..nodes as u32).collect::<Vec<_>>(), true)?,
            ..Part::default()
        };
        root.fronts.extend(
            [&hubs[..], last]
                .into_iter()
                .filter(|nodes| !nodes.is_empty())
                .map(|nodes| dissector.front(nodes)),
        );
        (dissector.kept, dissector.largest) = (0.0, 0.0);
        dissector.find_borders(&mut root)?;
        Ok(Plan { place: dissector.place, root })
    }
}

impl Dissector {
    fn new(rates: &Rates, most_fill: f64) -> Dissector {
        let nodes = rates.nodes();
        let both_ways = || {
            (0..nodes).flat_map(|from| {
                rates.targets(from).iter().flat_map(move |&to| [(from as u32, to), (to, from as u32)])
            })
        };
        let mut first = starts(nodes, both_ways().map(|(from, _)| from));
        let mut neighbours = vec![0; 2 * rates.edges()];
        both_ways().for_each(|(from, to)| {
            neighbours[first[from as usize + 1]] = to;
            first[from as usize + 1] += 1;
        });
        // Most edges have a partner that leads back.
        let (mut last_seen_from, mut begin, mut length) = (vec![NONE; nodes], 0, 0);
        for node in 0..nodes {
            for at in std::mem::replace(&mut begin, first[node + 1])..first[node + 1] {
                if std::mem::replace(&mut last_seen_from[neighbours[at] as usize], node as u32) != node as u32
                {
                    neighbours[length] = neighbours[at];
                    length += 1;
                }
            }
            first[node + 1] = length;
        }
        neighbours.truncate(length);
        let (place, order, met) = (last_seen_from, Vec::with_capacity(nodes), vec![0; nodes]);
        Dissector { first, neighbours, place, order, met, search: 0, kept: 0.0, largest: 0.0, most_fill }
    }

    fn around(&self, node: u32) -> &[u32] {
        &self.neighbours[self.first[node as usize]..self.first[node as usize + 1]]
    }

    fn levels(&mut self, root: u32) -> Levels {
        self.search += 1;
        self.met[root as usize] = self.search;
        let mut levels = Levels { nodes: vec![root], first: vec![0] };
        while let Some(&begin) = levels.first.last().filter(|begin| **begin < levels.nodes.len()) {
            let end = levels.nodes.len();
            for at in begin..end {
                let node = levels.nodes[at] as usize;
                for &other in &self.neighbours[self.first[node]..self.first[node + 1]] {
                    if self.met[other as usize] < self.search {
                        self.met[other as usize] = self.search;
                        levels.nodes.push(other);
                    }
                }
            }
            levels.first.push(end);
        }
        levels
    }

    fn front(&mut self, nodes: &[u32]) -> Front {
        let begin = self.order.len() as u32;
        for (&node, place) in nodes.iter().zip(begin..) {
            (self.place[node as usize], self.met[node as usize]) = (place, NONE);
        }
        self.order.extend(nodes);
        Front { pivots: begin..self.order.len() as u32, border: Vec::new() }
    }

    /// One part for each connected region among the nodes that are not yet taken out.
    fn regions(&mut self, nodes: &[u32], is_whole: bool) -> Result<Vec<Part>, Fill> {
        let mut parts = Vec::new();
        for &node in nodes {
            if self.met[node as usize] != NONE {
                let levels = self.levels(node);
                parts.push(self.region(levels, is_whole)?);
            }
        }
        Ok(parts)
    }

    fn region(&mut self, mut levels: Levels, is_whole: bool) -> Result<Part, Fill> {
        let size = levels.nodes.len();
        if size <= LEAF {
            return Ok(Part { fronts: vec![self.front(&levels.nodes)], ..Part::default() });
        }
        for _ in 0..if size > 1000 { 2 } else { 1 } {
            let farthest = levels.level(levels.count() - 1).iter().copied();
            levels =
                self.levels(farthest.min_by_key(|&node| self.around(node).len()).unwrap_or(levels.nodes[0]));
        }
        if is_whole && (0..levels.count()).all(|distance| levels.level(distance).len() <= THIN) {
            let (mut fronts, mut begin) = (Vec::new(), 0);
            for &end in levels.first.iter() {
                if end - begin >= BLOCK || end == size {
                    fronts.push(self.front(&levels.nodes[std::mem::replace(&mut begin, end)..end]));
                }
            }
            return Ok(Part { fronts, ..Part::default() });
        }
        let cut = self.cut(&levels);
        cut.iter().for_each(|&node| self.met[node as usize] = NONE);
        self.count(cut.len(), 0)?;
        if size > 10_000 {
            crate::progress::poll();
        }
        let children = self.regions(&levels.nodes, false)?;
        Ok(Part { children, fronts: vec![self.front(&cut)], work: 0.0 })
    }

    /// The level that is smallest for what it parts, without its nodes that lead no further.
    fn cut(&mut self, levels: &Levels) -> Vec<u32> {
        let size = levels.nodes.len();
        let sides = |distance: usize| [levels.first[distance], size - levels.first[distance + 1]];
        let cost = |&distance: &usize| {
            levels.level(distance).len() as f64
                / sides(distance).map(|side| side as f64).iter().product::<f64>()
        };
        let balanced =
            (0..levels.count()).filter(|&distance| sides(distance).iter().all(|side| 5 * side >= size));
        let middle = levels.first.partition_point(|begin| *begin <= size / 2) - 1;
        let distance = balanced.min_by(|a, b| cost(a).total_cmp(&cost(b))).unwrap_or(middle);
        if distance + 1 == levels.count() {
            return levels.level(distance).to_vec();
        }
        self.search += 1;
        levels.level(distance + 1).iter().for_each(|&node| self.met[node as usize] = self.search);
        let leads_on =
            |node: &u32| self.around(*node).iter().any(|&other| self.met[other as usize] == self.search);
        levels.level(distance).iter().copied().filter(leads_on).collect()
    }

    /// Counts what a front keeps, and the room that it and its two halves take while it is worked on.
    fn count(&mut self, pivots: usize, border: usize) -> Result<(), Fill> {
        let (pivots, border) = (pivots as f64, border as f64);
        self.kept += pivots * (border + pivots / 2.0);
        self.largest = self.largest.max((pivots + border).powi(2));
        Some(self.kept + 3.0 * self.largest)
            .filter(|fill| *fill > self.most_fill)
            .map_or(Ok(()), |fill| Err(Fill(fill)))
    }

    fn find_borders(&mut self, part: &mut Part) -> Result<(), Fill> {
        let mut linked = Vec::new();
        for child in &mut part.children {
            self.find_borders(child)?;
            linked.extend(child.fronts.last().map_or(&[][..], |front| &front.border));
            part.work += child.work;
        }
        for front in &mut part.fronts {
            for place in front.pivots.clone() {
                let others =
                    self.around(self.order[place as usize]).iter().map(|&other| self.place[other as usize]);
                linked.extend(others.filter(|other| *other >= front.pivots.end));
            }
            linked.retain(|other| *other >= front.pivots.end);
            linked.sort_unstable();
            linked.dedup();
            front.border.clone_from(&linked);
            self.count(front.pivots.len(), linked.len())?;
            part.work += front.work();
        }
        Ok(())
    }
}

impl Front {
    pub fn size(&self) -> usize {
        self.pivots.len() + self.border.len()
    }

    /// In products.
    pub fn work(&self) -> f64 {
        ((self.size() as f64).powi(3) - (self.border.len() as f64).powi(3)) / 3.0
    }

    /// The row of the front that stands for a place in the order.
    #[inline]
    pub fn row(&self, place: u32) -> usize {
        match place < self.pivots.end {
            true => (place - self.pivots.start) as usize,
            false => self.pivots.len() + self.border.partition_point(|other| *other < place),
        }
    }
}
