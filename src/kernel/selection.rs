//! Which stays and edges of which passage a symbol such as `p[3,5|4]` stands for.

use itertools::Itertools;

use super::process::{Edge, Process};
use super::routes::edges_to;
use crate::algebra::Field;
use crate::error::{Error, Result};
use crate::model::{Model, StateId};
use crate::syntax::{Entry, Expr, Name, Via};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Quantity {
    Transform,
    /// The transform at its limit point.
    Total,
    /// Weighted by the time.
    Moment,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Route {
    /// The end of one path through non-regenerative entries.
    Path(Vec<StateId>),
    /// The whole passage, stopped at a tag if one is given.
    Any(Option<String>),
}

#[derive(Clone)]
pub struct Selection {
    pub from: StateId,
    pub quantity: Quantity,
    pub parts: Vec<Part>,
    /// Whether, in discrete time, it counts a stay's first step, as `n` does and a plain ψ may not.
    pub is_whole_passage: bool,
}

#[derive(Clone)]
pub struct Part {
    pub route: Route,
    pub stays: Vec<StateId>,
    /// Edges as (state, position).
    edges: Vec<(StateId, usize)>,
    pub subtract: bool,
}

impl Part {
    pub(super) fn stays(route: Route, stays: Vec<StateId>) -> Part {
        Part { route, stays, edges: Vec::new(), subtract: false }
    }

    pub(super) fn edges<F: Field>(
        process: &Process<F>,
        route: Route,
        from: StateId,
        keep: impl Fn(&Edge<F>) -> bool,
    ) -> Part {
        let states = match &route {
            Route::Path(path) => vec![path.last().copied().unwrap_or(from)],
            Route::Any(_) => process.region(from),
        };
        let chosen =
            |state: StateId| process.nodes[state].edges.iter().positions(&keep).map(move |at| (state, at));
        Part { edges: states.into_iter().flat_map(chosen).collect(), ..Part::stays(route, Vec::new()) }
    }

    pub fn edges_from(&self, state: StateId) -> impl Iterator<Item = usize> + '_ {
        self.edges.iter().filter(move |(from, _)| *from == state).map(|(_, position)| *position)
    }
}

pub(super) fn state(model: &Model, name: &Name) -> Result<StateId> {
    model.state(&name.text).ok_or_else(|| {
        Error::new(format!("there is no state `{}`", name.text))
            .at(name.span)
            .hint("an index 3 means the state S3")
    })
}

impl Selection {
    /// A route that the diagram does not have selects nothing, and so is 0.
    pub fn new<F: Field>(model: &Model, process: &Process<F>, entry: &Entry) -> Result<Selection> {
        let states: Vec<_> = entry.states.iter().map(|name| state(model, name)).try_collect()?;
        let letter = entry.letter.text.as_str();
        let quantity = match letter {
            "q" | "Q" | "Z" | "C" => Quantity::Transform,
            "m" => Quantity::Moment,
            _ => Quantity::Total,
        };
        let parts = match (letter, &states[..], &entry.via) {
            ("C" | "c", &[from], Via::Path(tag)) if tag.len() == 1 => {
                let is_counted = |edge: &Edge<F>| {
                    edge.arc.is_some_and(|arc| model.arcs[arc].counts.contains(&tag[0].text))
                };
                vec![Part::edges(process, Route::Any(None), from, is_counted)]
            }
            ("n", &[from], Via::Path(path)) if path.is_empty() => {
                vec![Part::stays(Route::Any(None), process.region(from))]
            }
            ("Z" | "psi", &[from], Via::Path(path)) => {
                let path = existing_path(model, process, from, path)?;
                path.map(|path| Part::stays(Route::Path(path.clone()), vec![*path.last().unwrap_or(&from)]))
                    .into_iter()
                    .collect()
            }
            ("q" | "Q" | "p" | "m", &[from, to], Via::Path(path)) => {
                existing_path(model, process, from, path)?
                    .map(|path| arrival(process, from, to, path))
                    .into_iter()
                    .collect()
            }
            ("Z" | "psi" | "q" | "Q" | "p" | "m", &[from, to], Via::Any { avoiding }) => {
                let avoiding = avoiding.as_ref().map(|name| name.text.clone());
                let process = process.clone().stopped_at(model, avoiding.as_deref());
                let part = |route| match letter {
                    "Z" | "psi" => Part::stays(route, vec![to]),
                    _ => Part::edges(&process, route, from, |edge| edge.to == to && !process.continues(edge)),
                };
                vec![part(Route::Any(avoiding)), Part { subtract: true, ..part(Route::Path(Vec::new())) }]
            }
            _ => {
                let symbol = Expr::Entry(Box::new(entry.clone()));
                return Err(Error::new(format!("`{symbol}` is not a symbol of the derivation"))
                    .at(symbol.span())
                    .hint("q, Q, p and m take two states, as in p[3,5|4]; Z, psi and n take one"));
            }
        };
        Ok(Selection { from: states[0], quantity, parts, is_whole_passage: letter == "n" })
    }
}

fn existing_path<F: Field>(
    model: &Model,
    process: &Process<F>,
    from: StateId,
    names: &[Name],
) -> Result<Option<Vec<StateId>>> {
    let path: Vec<_> = names.iter().map(|name| state(model, name)).try_collect()?;
    let is_step = |(from, to): (&StateId, &StateId)| {
        process.nodes[*from].edges.iter().any(|edge| edge.to == *to && !edge.carried.is_empty())
    };
    let exists = [&from].into_iter().chain(&path).tuple_windows().all(is_step);
    Ok(exists.then_some(path))
}

/// The step from the end of `path` to `to`. With neither a path nor a direct arc, the sum over all routes.
fn arrival<F: Field>(process: &Process<F>, from: StateId, to: StateId, path: Vec<StateId>) -> Part {
    let last = path.last().copied().unwrap_or(from);
    let positions = edges_to(&process.nodes[last].edges, to);
    if positions.is_empty() && path.is_empty() {
        return Part::edges(process, Route::Any(None), from, |edge| edge.to == to && edge.carried.is_empty());
    }
    Part {
        edges: positions.into_iter().map(|position| (last, position)).collect(),
        ..Part::stays(Route::Path(path), Vec::new())
    }
}
