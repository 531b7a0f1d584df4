//! Symbols that pass through regenerative states, which a `regenerative` statement leaves out of the equations.
//!
//! Such a route is a chain of passages, so its value solves a small linear system in theirs.

use itertools::Itertools;

use super::process::{Edge, Process};
use super::selection::{Part, Quantity, Route, Selection, state};
use crate::algebra::{Field, RatFn};
use crate::error::{Error, Result};
use crate::limits::Limits;
use crate::model::{Model, StateId};
use crate::syntax::{Entry, Via};

/// Not a clock: it marks the entries that the equations pass through although every clock is new.
const PASSED: usize = usize::MAX;
/// The share of the limit on passages that one symbol may use. A derivation lists many, and each is solved anew.
const ROUTES_IN_LIMIT: usize = 5000;

impl<F: Field> Process<F> {
    /// The process whose passages end only in the states that are kept. It gives routes, and no values.
    pub fn between_kept_states(mut self, model: &Model) -> Process<F> {
        let edges = self.nodes.iter_mut().flat_map(|node| &mut node.edges);
        edges.filter(|edge| model.is_passed(edge.to)).for_each(|edge| edge.carried.push(PASSED));
        self
    }
}

/// The regenerations on the way, the symbol's own first.
pub struct Chained {
    /// What each adds to the symbol before the next.
    ends: Vec<Selection>,
    /// The passages from one to another.
    links: Vec<(usize, usize, Selection)>,
}

impl Chained {
    /// None if the symbol lies within one passage.
    pub fn new(model: &Model, process: &Process<RatFn>, entry: &Entry) -> Result<Option<Chained>> {
        if model.regenerative.is_none() {
            return Ok(None);
        }
        let own = Selection::new(model, process, entry)?;
        let chained = match &entry.via {
            Via::Path(path) if !own.is_whole_passage && !entry.letter.counts_arcs() => {
                let path: Vec<_> = path.iter().map(|name| state(model, name)).try_collect()?;
                let to = entry.states.get(1).map(|name| state(model, name)).transpose()?;
                if !path.iter().chain(&to).any(|&state| model.is_passed(state)) {
                    return Ok(None);
                }
                Chained::along(model, process, &own, &path, to)
            }
            _ => Chained::by_any_route(model, process, entry, own)?,
        };
        Ok(Some(chained))
    }

    fn along(
        model: &Model,
        process: &Process<RatFn>,
        own: &Selection,
        path: &[StateId],
        to: Option<StateId>,
    ) -> Chained {
        let states = [own.from].into_iter().chain(path.iter().copied()).collect_vec();
        let is_fresh = |edge: &Edge<RatFn>| edge.carried.is_empty();
        let has_edge = |from: StateId, to: StateId, fresh: bool| {
            process.nodes[from].edges.iter().any(|edge| edge.to == to && is_fresh(edge) == fresh)
        };
        // One passage over `states[first..=last]`, which ends as `part` says.
        let passage = |first: usize, last: usize, part: &dyn Fn(Route) -> Part| {
            let exists = states[first..=last].windows(2).all(|step| has_edge(step[0], step[1], false));
            let parts = exists.then(|| part(Route::Path(states[first + 1..=last].to_vec())));
            Selection {
                from: states[first],
                parts: parts.into_iter().collect(),
                is_whole_passage: !path.is_empty(),
                ..*own
            }
        };
        let is_cut = |&at: &usize| {
            at == 0 || (model.is_passed(states[at]) && has_edge(states[at - 1], states[at], true))
        };
        let (cuts, last) = ((0..states.len()).filter(is_cut).collect_vec(), states.len() - 1);
        let end = |&first: &usize| {
            passage(first, last, &|route| match to {
                Some(to) => {
                    let takes_all = model.is_passed(to) || !has_edge(states[last], to, true);
                    Part::edges(process, route, states[first], |edge| {
                        edge.to == to && (takes_all || is_fresh(edge))
                    })
                }
                None => Part::stays(route, vec![states[last]]),
            })
        };
        let link = |[a, b]: [usize; 2]| {
            let enters = |edge: &Edge<RatFn>| edge.to == states[cuts[b]] && is_fresh(edge);
            (
                a,
                b,
                passage(cuts[a], cuts[b] - 1, &|route| Part::edges(process, route, states[cuts[a]], enters)),
            )
        };
        Chained {
            ends: cuts.iter().map(end).collect(),
            links: (0..cuts.len()).array_combinations().map(link).collect(),
        }
    }

    fn by_any_route(
        model: &Model,
        process: &Process<RatFn>,
        entry: &Entry,
        own: Selection,
    ) -> Result<Chained> {
        let avoiding =
            if let Via::Any { avoiding: Some(tag) } = &entry.via { Some(tag.text.clone()) } else { None };
        let stopped = process.clone().stopped_at(model, avoiding.as_deref());
        let (mut states, mut chained) = (vec![own.from], Chained { ends: Vec::new(), links: Vec::new() });
        while let Some(&from) = states.get(chained.ends.len()) {
            let mut renamed = entry.clone();
            renamed.states[0] = model.states[from].name.clone();
            let mut end = Selection::new(model, process, &renamed)?;
            // Only the first step is left out of "any route".
            end.parts.retain(|part| !part.subtract || chained.ends.is_empty());
            end.is_whole_passage = true;
            let edges = stopped.region(from).into_iter().flat_map(|node| &stopped.nodes[node].edges);
            let next = edges.filter(|edge| edge.carried.is_empty()).map(|edge| edge.to).sorted().dedup();
            for to in next.filter(|&to| model.is_passed(to) && !stopped.nodes[to].stopped) {
                let known = states.iter().skip(1).position(|&state| state == to).map(|at| at + 1);
                states.extend(known.is_none().then_some(to));
                let enters = |edge: &Edge<RatFn>| edge.to == to && edge.carried.is_empty();
                let parts = vec![Part::edges(&stopped, Route::Any(avoiding.clone()), from, enters)];
                chained.links.push((
                    chained.ends.len(),
                    known.unwrap_or(states.len() - 1),
                    Selection { from, parts, ..own },
                ));
            }
            chained.ends.push(end);
        }
        Ok(chained)
    }

    pub fn selections(&self) -> impl Iterator<Item = &Selection> {
        self.ends.iter().chain(self.links.iter().map(|(.., link)| link))
    }

    /// The one passage, if no regeneration lies on the way.
    pub fn alone(mut self) -> Option<Selection> {
        self.ends.pop().filter(|_| self.links.is_empty())
    }

    /// `step` is the variable h in discrete time, and `selected` gives the value of one passage.
    pub fn value(
        &self,
        step: Option<RatFn>,
        limits: &Limits,
        selected: &dyn Fn(&Selection) -> Result<RatFn>,
    ) -> Result<RatFn> {
        let (quantity, is_discrete) = (self.ends[0].quantity, step.is_some());
        let value = |selection: &Selection, quantity| selected(&Selection { quantity, ..selection.clone() });
        let ends = |quantity| self.ends.iter().map(|end| value(end, quantity)).collect::<Result<Vec<_>>>();
        let plain = if quantity == Quantity::Moment { Quantity::Total } else { quantity };
        // In discrete time a step's own epoch is not in its transform, or in its mean time.
        let step = step.filter(|_| plain == Quantity::Transform).unwrap_or(RatFn::whole(1));
        let weights = self.links.iter().map(|(a, b, link)| Ok((*a, *b, value(link, plain)?.times(&step))));
        let weights = weights.collect::<Result<Vec<_>>>()?;
        let totals = solve(&weights, ends(plain)?, limits)?;
        if quantity != Quantity::Moment {
            return Ok(totals[0].clone());
        }
        let mut moments = ends(Quantity::Moment)?;
        for ((a, b, link), (.., weight)) in self.links.iter().zip(&weights) {
            let time = value(link, Quantity::Moment)?.plus(&weight.times(&RatFn::whole(is_discrete.into())));
            moments[*a] = moments[*a].plus(&time.times(&totals[*b]));
        }
        Ok(solve(&weights, moments, limits)?.swap_remove(0))
    }
}

/// `x = sides + weights·x`, by eliminating one regeneration after another.
fn solve(weights: &[(usize, usize, RatFn)], sides: Vec<RatFn>, limits: &Limits) -> Result<Vec<RatFn>> {
    let size = sides.len();
    let mut rows =
        sides.into_iter().map(|side| [vec![RatFn::whole(0); size], vec![side]].concat()).collect_vec();
    weights.iter().for_each(|(a, b, weight)| rows[*a][*b] = weight.clone());
    for pivot in (0..size).rev() {
        crate::progress::poll();
        let leaving = RatFn::whole(1).minus(&std::mem::replace(&mut rows[pivot][pivot], RatFn::whole(0)));
        let own: Vec<RatFn> =
            rows[pivot].iter().map(|x| x.over(&leaving)).collect::<Option<_>>().ok_or_else(|| {
                Error::new("with these values the system never returns to a state that is kept")
                    .hint("add a state of that loop to the `regenerative` line")
            })?;
        let most = limits.passages / ROUTES_IN_LIMIT;
        if own.iter().any(|weight| weight.term_count() > most) {
            return Err(Error::limit(format!(
                "a route through the states that are not kept takes more than {most} terms"
            ))
            .hint("keep more states in the `regenerative` line, or raise --max-passages"));
        }
        for row in &mut rows {
            let weight = std::mem::replace(&mut row[pivot], RatFn::whole(0));
            row.iter_mut()
                .zip(&own)
                .filter(|_| !weight.vanishes())
                .for_each(|(x, more)| *x = x.plus(&more.times(&weight)));
        }
        rows[pivot] = own;
    }
    Ok(rows.into_iter().filter_map(|mut row| row.pop()).collect())
}
