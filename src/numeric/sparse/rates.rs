//! A chain as the weighted edges out of each node, and what its graph alone can tell.

/// An edge from a node to itself changes nothing, and is left out. Parallel edges add up.
#[derive(Clone, Debug)]
pub struct Rates {
    pub(super) first: Vec<usize>,
    pub(super) to: Vec<u32>,
    pub(super) rate: Vec<f64>,
}

/// Stands for no node.
pub const NONE: u32 = u32::MAX;

impl Rates {
    pub fn with_capacity(edges: usize) -> Rates {
        Rates { first: vec![0], to: Vec::with_capacity(edges), rate: Vec::with_capacity(edges) }
    }

    /// Adds an edge to the row that is open.
    #[inline]
    pub fn push(&mut self, to: u32, rate: f64) {
        if to as usize != self.nodes() && rate > 0.0 {
            self.to.push(to);
            self.rate.push(rate);
        }
    }

    pub fn end_row(&mut self) {
        self.first.push(self.to.len());
    }

    #[inline]
    pub fn nodes(&self) -> usize {
        self.first.len() - 1
    }

    pub fn edges(&self) -> usize {
        self.to.len()
    }

    #[inline]
    pub fn targets(&self, node: usize) -> &[u32] {
        &self.to[self.first[node]..self.first[node + 1]]
    }

    #[inline]
    pub fn row(&self, node: usize) -> impl Iterator<Item = (u32, f64)> + Clone + '_ {
        let rates = &self.rate[self.first[node]..self.first[node + 1]];
        self.targets(node).iter().copied().zip(rates.iter().copied())
    }

    pub fn exit(&self, node: usize) -> f64 {
        self.rate[self.first[node]..self.first[node + 1]].iter().sum()
    }

    /// The sum over a row of each weight times the entry of `values` that it leads to.
    #[inline]
    pub(super) fn gather(&self, node: usize, values: &[f64]) -> f64 {
        self.row(node).map(|(other, weight)| weight * values[other as usize]).sum()
    }

    /// Divides each row by its entry of `divisors`.
    pub(super) fn divide(&mut self, divisors: impl Fn(usize) -> f64) {
        for (node, ends) in self.first.windows(2).enumerate() {
            let divisor = divisors(node);
            self.rate[ends[0]..ends[1]].iter_mut().for_each(|rate| *rate /= divisor);
        }
    }

    /// The edges into each node.
    pub(super) fn reversed(&self) -> Rates {
        let mut first = starts(self.nodes(), self.to.iter().copied());
        let (mut to, mut rate) = (vec![0; self.edges()], vec![0.0; self.edges()]);
        for from in 0..self.nodes() {
            for (target, weight) in self.row(from) {
                let place = &mut first[target as usize + 1];
                (to[*place], rate[*place]) = (from as u32, weight);
                *place += 1;
            }
        }
        Rates { first, to, rate }
    }

    /// The most nodes at one distance from node 0, which is about the size of the largest dense block of an elimination.
    pub fn width(&self) -> usize {
        let (mut seen, mut level, mut widest) = (vec![false; self.nodes()], vec![0], 1);
        let mut next = Vec::new();
        seen[0] = true;
        while !level.is_empty() {
            for node in level.drain(..) {
                next.extend(
                    self.targets(node as usize)
                        .iter()
                        .filter(|&&to| !std::mem::replace(&mut seen[to as usize], true)),
                );
            }
            widest = widest.max(next.len());
            std::mem::swap(&mut level, &mut next);
        }
        widest
    }
}

/// For a counting sort by `keys`: entry `key + 1` is where that key begins, and so where it ends once it is filled.
pub(super) fn starts(count: usize, keys: impl Iterator<Item = u32>) -> Vec<usize> {
    let mut first = vec![0; count + 2];
    keys.for_each(|key| first[key as usize + 2] += 1);
    (2..first.len()).for_each(|key| first[key] += first[key - 1]);
    first.pop();
    first
}

/// The sets of nodes that nothing leaves and that hang together, among those that `from` leads to. Each is sorted.
///
/// This is Tarjan's search without recursion. `next(node, k)` is the end of a node's k-th edge, or [`NONE`] for an edge to ignore.
pub fn closed_classes(
    nodes: usize,
    from: impl IntoIterator<Item = u32>,
    next: impl Fn(u32, usize) -> Option<u32>,
) -> Vec<Vec<u32>> {
    const DONE: u32 = u32::MAX;
    struct Visit {
        node: u32,
        edge: u32,
        lowest: u32,
        leaks: bool,
    }
    // A node's rank is its place on the stack plus 1, or 0 before it is met.
    let (mut rank, mut stack, mut path, mut classes) =
        (vec![0; nodes], Vec::new(), Vec::<Visit>::new(), Vec::new());
    for root in from {
        let mut entering = (rank[root as usize] == 0).then_some(root);
        loop {
            if let Some(node) = entering.take() {
                stack.push(node);
                rank[node as usize] = stack.len() as u32;
                path.push(Visit { node, edge: 0, lowest: stack.len() as u32, leaks: false });
            }
            let Some(visit) = path.last_mut() else { break };
            while let Some(to) = entering.is_none().then(|| next(visit.node, visit.edge as usize)).flatten() {
                visit.edge += 1;
                match rank.get(to as usize) {
                    None => {}
                    Some(0) => entering = Some(to),
                    Some(&DONE) => visit.leaks = true,
                    Some(&other) => visit.lowest = visit.lowest.min(other),
                }
            }
            let Some(Visit { node, lowest, leaks, .. }) = entering.is_none().then(|| path.pop()).flatten()
            else {
                continue;
            };
            let is_root = lowest == rank[node as usize];
            if is_root {
                let mut members = stack.split_off(lowest as usize - 1);
                members.iter().for_each(|&member| rank[member as usize] = DONE);
                members.sort_unstable();
                classes.extend((!leaks).then_some(members));
            }
            if let Some(parent) = path.last_mut() {
                parent.lowest = parent.lowest.min(lowest);
                parent.leaks |= leaks || is_root;
            }
        }
    }
    classes
}
