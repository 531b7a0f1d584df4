//! Searches on graphs that are given by a successor function.

use std::collections::{HashMap, HashSet};

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

/// The nodes that can be reached, in the order of a breadth-first search.
pub fn reachable<I: IntoIterator<Item = usize>>(
    from: impl IntoIterator<Item = usize>,
    successors: impl Fn(usize) -> I,
) -> Vec<usize> {
    let mut seen = HashSet::new();
    let mut found: Vec<usize> = from.into_iter().filter(|node| seen.insert(*node)).collect();
    let mut next = 0;
    while let Some(&node) = found.get(next) {
        found.extend(successors(node).into_iter().filter(|node| seen.insert(*node)));
        next += 1;
    }
    found
}

/// The strongly connected components among `nodes`, each sorted, and each before those it leads to.
pub fn components<I: IntoIterator<Item = usize>>(
    nodes: &[usize],
    successors: impl Fn(usize) -> I,
) -> Vec<Vec<usize>> {
    let mut graph = DiGraph::<usize, ()>::new();
    let index: HashMap<usize, NodeIndex> = nodes.iter().map(|&node| (node, graph.add_node(node))).collect();
    for &node in nodes {
        for next in successors(node).into_iter().filter_map(|next| index.get(&next)) {
            graph.add_edge(index[&node], *next, ());
        }
    }
    let members = |component: Vec<NodeIndex>| {
        let mut members: Vec<usize> = component.into_iter().map(|node| graph[node]).collect();
        members.sort_unstable();
        members
    };
    kosaraju_scc(&graph).into_iter().rev().map(members).collect()
}

/// The components that nothing leaves, in ascending order.
pub fn closed_classes<I: IntoIterator<Item = usize>>(
    nodes: &[usize],
    successors: impl Fn(usize) -> I,
) -> Vec<Vec<usize>> {
    let mut classes = components(nodes, &successors);
    classes
        .retain(|class| class.iter().flat_map(|&n| successors(n)).all(|n| class.binary_search(&n).is_ok()));
    classes.sort();
    classes
}
