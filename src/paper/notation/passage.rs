//! Symbols that sum over the stays of a passage: `M_i(t)`, `W_i(t)` and `\mu_i'`.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::symbol::{Symbol, bracket, lone_argument};
use super::{Reader, Strangers, call};
use crate::error::Result;
use crate::model::{StateId, Time};
use crate::syntax::{Entry, Expr, Token, Via};

/// With more routes than this, the stays are summed over all routes.
const MOST_ROUTES: usize = 40;

impl Reader<'_> {
    /// Where the arcs of a state lead, and whether a passage goes on there.
    fn onward(&self, from: StateId) -> impl Iterator<Item = (StateId, bool)> {
        self.context.steps[from].iter().map(|&(to, is_carried)| (to, is_carried || self.model.is_passed(to)))
    }

    /// The states that a passage from `from` can visit.
    fn region(&self, from: StateId) -> Vec<StateId> {
        let (mut region, mut next) = (vec![from], 0);
        while let Some(&state) = region.get(next) {
            let onward = self.onward(state).filter(|(to, is_carried)| *is_carried && !region.contains(to));
            region.extend(onward.map(|(to, _)| to).unique().collect_vec());
            next += 1;
        }
        region
    }

    pub(super) fn next_regenerations(&self, from: StateId) -> Vec<StateId> {
        let steps = self.region(from).into_iter().flat_map(|state| self.onward(state));
        steps.filter(|(_, is_carried)| !is_carried).map(|(to, _)| to).sorted().dedup().collect()
    }

    /// The routes from `from` while a clock keeps its age, or the route so far `goes_on`. None if there are too many.
    fn routes(
        &self,
        from: StateId,
        goes_on: &dyn Fn(&[StateId]) -> bool,
        stops_at_failure: bool,
    ) -> Option<Vec<Vec<StateId>>> {
        let (mut routes, mut next) = (vec![vec![from]], 0);
        while let Some(route) = routes.get(next).cloned() {
            for (to, is_carried) in self.onward(route[route.len() - 1]) {
                let longer = [&route[..], &[to]].concat();
                if (is_carried || goes_on(&longer))
                    && (self.model.states[to].up || !stops_at_failure)
                    && !routes.contains(&longer)
                {
                    routes.push(longer);
                }
            }
            next += 1;
            (routes.len() <= MOST_ROUTES).then_some(())?;
        }
        Some(routes)
    }

    /// The `Z` of each stay in a `wanted` state. A paper that prints paths through regenerative entries passes through them.
    fn stays(
        &mut self,
        symbol: &Symbol,
        from: StateId,
        wanted: &[bool],
        stops_at_failure: bool,
    ) -> Vec<Entry> {
        let names = |states: &[StateId]| {
            states.iter().map(|&state| symbol.name(self.model.state_index(state))).collect()
        };
        let stay = |states: &[StateId], via| Entry {
            letter: symbol.name("Z"),
            states: names(states),
            via,
            time: None,
        };
        let along = |routes: Vec<Vec<StateId>>| {
            let routes = routes.into_iter().filter(|route| wanted[route[route.len() - 1]]);
            routes.map(|route| stay(&[from], Via::Path(names(&route[1..])))).collect_vec()
        };
        let any = Via::Any { avoiding: stops_at_failure.then(|| symbol.name("down")) };
        let summed = self
            .region(from)
            .into_iter()
            .filter(|state| wanted[*state])
            .map(|state| stay(&[from, state], any.clone()));
        let summed = along(vec![vec![from]]).into_iter().chain(summed).collect();
        let own = self.routes(from, &|_| false, stops_at_failure).map_or(summed, along);
        let printed: BTreeSet<_> =
            self.context.paths.union(&self.paths).filter(|path| path[0] == from).cloned().collect();
        let is_printed = |route: &[StateId]| {
            printed.range(route.to_vec()..).next().is_some_and(|path| path.starts_with(route))
        };
        // Many papers call a state non-regenerative if any entry into it is.
        let is_ever_carried = |route: &[StateId]| {
            self.context.steps.iter().any(|steps| steps.contains(&(route[route.len() - 1], true)))
        };
        let ways = [
            (
                self.routes(from, &is_printed, stops_at_failure).map(along).filter(|longer| *longer != own),
                "a passage as going along the printed paths",
            ),
            (Some(own), "a passage as ending at the first regeneration"),
            (
                self.routes(from, &is_ever_carried, stops_at_failure).map(along),
                "a passage as ending in a state that always regenerates",
            ),
        ];
        // Each option keeps its position, so that one choice has one meaning for all states.
        let fallback = ways[1].0.clone().unwrap_or_default();
        let options = ways.each_ref().map(|(_, words)| *words);
        match ways.iter().filter_map(|(stays, _)| stays.as_ref()).all_equal() {
            true => fallback,
            false => ways[self.choices.choose("passage", &options)].0.clone().unwrap_or(fallback),
        }
    }

    /// A symbol that most papers use in one sense, and that the model has no name for.
    pub(super) fn custom(&mut self, symbol: &Symbol, rest: &mut &[Token]) -> Result<Option<Expr>> {
        let Some(from) = symbol.sub.as_deref().and_then(|index| self.model.state(index)) else {
            return Ok(None);
        };
        let is_mean =
            matches!((symbol.base, symbol.primes), ("mu" | "psi" | "Psi", 1) | ("K" | "k" | "m", 0));
        if is_mean && !symbol.is_transform() && self.context.strangers != Strangers::Awaited {
            self.choices.assume("a symbol that is not defined as the mean time to the next regeneration");
            self.choices.is_doubtful |= symbol.primes == 0 && self.context.strangers == Strangers::Listed;
            let stays = self.stays(symbol, from, &vec![true; self.model.states.len()], false);
            let mean = |stay: Entry| Expr::Entry(Box::new(Entry { letter: symbol.name("psi"), ..stay }));
            return self.raise(Expr::sum(stays.into_iter().map(mean)), &symbol.power).map(Some);
        }
        let is_function = symbol.is_transform()
            || lone_argument(rest).is_some()
            || bracket(rest).is_some_and(|(_, time)| self.mentions_time(time));
        let term = (symbol.base.to_owned(), from);
        self.first_terms.extend((self.origin == Some(from) && is_function).then(|| term.clone()));
        let is_confirmed =
            is_function && (self.first_terms.contains(&term) || self.context.first_terms.contains(&term));
        let (tag, stops_at_failure) = match symbol.base {
            _ if !is_confirmed && self.context.strangers == Strangers::Awaited => return Ok(None),
            "M" => ("up".to_owned(), matches!(self.measure.as_deref(), Some("R" | "phi"))),
            "W" => match self.busy_tag(symbol) {
                Some(tag) => (tag, false),
                None => return Ok(None),
            },
            _ => return Ok(None),
        };
        let own = self
            .measure
            .as_deref()
            .and_then(|name| self.primitive(name))
            .filter(|(function, _)| *function == "fraction");
        let is_up = |tag: &str| {
            self.model.states_with(tag).iter().zip(&self.model.states).all(|(has, state)| !has || state.up)
        };
        let partial =
            own.map(|(_, own)| own.to_owned()).filter(|own| tag == "up" && own != "up" && is_up(own));
        let options = ["M as up in the sense of the measure in hand", "M as up in any sense"];
        let tag = partial.filter(|_| self.choices.choose("up", &options) == 0).unwrap_or(tag);
        let stays = self.stays(symbol, from, &self.model.states_with(&tag), stops_at_failure);
        let unlabelled = Symbol {
            list: None,
            power: if is_function { Vec::new() } else { symbol.power.clone() },
            ..symbol.clone()
        };
        self.summed(stays, from, &unlabelled, is_function, rest).map(Some)
    }

    /// The tag of the states that a `W` is about.
    fn busy_tag(&mut self, symbol: &Symbol) -> Option<String> {
        let mut names = self.measures_of("fraction");
        names.sort_by_key(|name| Some(name) != self.measure.as_ref());
        if let Some(label) = symbol.label().filter(|label| names.iter().any(|name| name.ends_with(label))) {
            names.retain(|name| name.ends_with(&label));
        }
        let options = names.iter().map(|name| format!("W as the first term of {name}")).collect_vec();
        let position = self.choices.choose("busy", &options);
        Some(self.primitive(names.get(position)?)?.1.to_owned())
    }

    /// The sum of the stays, each with the marks and the argument of `symbol`.
    fn summed(
        &mut self,
        stays: Vec<Entry>,
        from: StateId,
        symbol: &Symbol,
        is_function: bool,
        rest: &mut &[Token],
    ) -> Result<Expr> {
        let own = Entry {
            letter: symbol.name("Z"),
            states: vec![symbol.name(self.model.state_index(from))],
            via: Via::Path(Vec::new()),
            time: None,
        };
        let mut terms = Vec::new();
        for stay in stays {
            terms.push(self.kernel_symbol(stay, symbol, &mut &**rest)?);
        }
        self.kernel_symbol(own, symbol, rest)?;
        let sum = Expr::sum(terms);
        if is_function
            || self.choices.choose("first term", &["M and W as their totals", "M and W as transforms"]) == 1
        {
            return Ok(sum);
        }
        let point = Expr::integer(u8::from(self.model.time != Time::Continuous));
        Ok(call("limit", symbol.token.span, vec![sum, Expr::name(self.model.variable()), point]))
    }
}
