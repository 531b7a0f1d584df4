//! The symbols of the renewal equations: the routes that lead from each regeneration to the next.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::process::{Edge, Process};
use crate::algebra::Field;
use crate::model::{Model, StateId};
use crate::syntax::{Entry, Name, Via};

pub const KERNEL_LETTERS: [&str; 9] = ["q", "Q", "p", "m", "n", "Z", "psi", "c", "C"];

/// With more routes than this from one state, they are summed into one symbol for each target.
const MOST_ROUTES: usize = 40;

/// The regenerative states that a process visits before it stops, each with its routes.
pub type Renewal = BTreeMap<StateId, Routes>;

#[derive(Clone, Debug, Default)]
pub struct Routes {
    /// The `q` of each way to the next regeneration.
    pub exits: Vec<(StateId, Entry)>,
    /// The `q` of each way into a non-regenerative entry, where it has a symbol.
    pub steps: Vec<(StateId, Entry)>,
    /// The `Z` of each stay on the way.
    pub stays: Vec<(StateId, Entry)>,
    /// The edges that each `q` sums, as (state, position), where it is a single route.
    edges: BTreeMap<Entry, Vec<(StateId, usize)>>,
    /// Whether the symbols with `edges` cover every edge of the passage.
    is_complete: bool,
    /// True if a stopped state is entered both ways, so that one way has no symbol and the exits do not sum to 1.
    pub misses_an_exit: bool,
}

pub fn entry(model: &Model, letter: &str, states: &[StateId], via: &[StateId]) -> Entry {
    let names =
        |states: &[StateId]| states.iter().map(|&state| Name::from(model.state_index(state))).collect();
    Entry { letter: letter.into(), states: names(states), via: Via::Path(names(via)), time: None }
}

/// The symbol for all routes from `from` to `to` through non-regenerative entries.
pub fn any_route<F: Field>(
    model: &Model,
    process: &Process<F>,
    letter: &str,
    from: usize,
    to: usize,
) -> Entry {
    let mut edges = process.region(from).into_iter().flat_map(|node| &process.nodes[node].edges);
    let is_cut_short = edges.any(|edge| !edge.carried.is_empty() && process.nodes[edge.to].stopped);
    let avoiding = process.target.as_deref().filter(|_| is_cut_short).map(Name::from);
    let states = [process.nodes[from].state, process.nodes[to].state];
    Entry { via: Via::Any { avoiding }, ..entry(model, letter, &states, &[]) }
}

/// The edges that `q[…,to]` stands for: the regenerative ones, or else the first step into `to`.
pub fn edges_to<F>(edges: &[Edge<F>], to: StateId) -> Vec<usize> {
    let positions =
        |fresh: bool| edges.iter().positions(|e| e.to == to && e.carried.is_empty() == fresh).collect_vec();
    Some(positions(true)).filter(|fresh| !fresh.is_empty()).unwrap_or_else(|| positions(false))
}

/// The renewal structure of a process that has one node for each state.
pub fn renewal<F: Field>(model: &Model, process: &Process<F>) -> Renewal {
    let states = process.regenerative().into_iter().filter(|&state| !process.nodes[state].stopped);
    states.map(|state| (state, Routes::new(model, process, state))).collect()
}

impl Routes {
    pub fn new<F: Field>(model: &Model, process: &Process<F>, from: StateId) -> Routes {
        let mut routes = Routes { is_complete: true, ..Routes::default() };
        let mut paths = vec![Vec::new()];
        let mut next = 0;
        while let Some(path) = paths.get(next).cloned() {
            if paths.len() > MOST_ROUTES {
                return Routes::summed(model, process, from);
            }
            for to in routes.add(model, process, from, &path) {
                paths.push([&path[..], &[to]].concat());
            }
            next += 1;
        }
        routes
    }

    /// Adds the symbols at the end of `path`, and gives the states in which the passage goes on.
    fn add<F: Field>(
        &mut self,
        model: &Model,
        process: &Process<F>,
        from: StateId,
        path: &[StateId],
    ) -> Vec<StateId> {
        let state = path.last().copied().unwrap_or(from);
        self.stays.push((state, entry(model, "Z", &[from], path)));
        let edges = &process.nodes[state].edges;
        for to in edges.iter().map(|edge| edge.to).sorted().dedup() {
            let (symbol, chosen) = (entry(model, "q", &[from, to], path), edges_to(edges, to));
            let is_whole = chosen.len() == edges.iter().filter(|edge| edge.to == to).count();
            self.is_complete &= is_whole;
            self.misses_an_exit |= !is_whole && process.nodes[to].stopped;
            let list = if process.continues(&edges[chosen[0]]) { &mut self.steps } else { &mut self.exits };
            list.push((to, symbol.clone()));
            self.edges.insert(symbol, chosen.into_iter().map(|position| (state, position)).collect());
        }
        edges.iter().filter(|edge| process.continues(edge)).map(|edge| edge.to).sorted().dedup().collect()
    }

    fn summed<F: Field>(model: &Model, process: &Process<F>, from: StateId) -> Routes {
        let mut routes = Routes::default();
        routes.add(model, process, from, &[]);
        let edges = |node: usize| &process.nodes[node].edges;
        let onward = process.region(from).into_iter().flat_map(edges).filter(|edge| process.continues(edge));
        let later = onward.map(|edge| edge.to).sorted().dedup().collect_vec();
        let ends = later.iter().flat_map(|&node| edges(node)).filter(|edge| !process.continues(edge));
        let symbol = |letter, to| (to, any_route(model, process, letter, from, to));
        routes.exits.extend(ends.map(|edge| edge.to).sorted().dedup().map(|to| symbol("q", to)));
        routes.stays.extend(later.iter().map(|&state| symbol("Z", state)));
        routes
    }

    /// Transforms whose sum counts the arcs tagged `tag` in one passage from `from`.
    pub fn counts<F: Field>(
        &self,
        model: &Model,
        process: &Process<F>,
        from: StateId,
        tag: &str,
    ) -> Vec<Entry> {
        let is_counted =
            |edge: &Edge<F>| edge.arc.is_some_and(|arc| model.arcs[arc].counts.iter().any(|c| c == tag));
        let counted = |edges: &[(StateId, usize)]| {
            edges
                .iter()
                .map(|&(state, position)| is_counted(&process.nodes[state].edges[position]))
                .all_equal_value()
        };
        if self.is_complete && self.edges.values().all(|edges| counted(edges).is_ok()) {
            let symbols = self.edges.iter().filter(|(_, edges)| matches!(counted(edges), Ok(true)));
            return symbols.map(|(symbol, _)| symbol.clone()).collect();
        }
        let mut edges = process.region(from).into_iter().flat_map(|node| &process.nodes[node].edges);
        let symbol = Entry { via: Via::Path(vec![tag.into()]), ..entry(model, "C", &[from], &[]) };
        edges.any(is_counted).then_some(symbol).into_iter().collect()
    }
}
