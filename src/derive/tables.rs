//! The kernel as a paper lists it: transition probabilities, sojourn times and their transforms.

use std::collections::HashMap;

use itertools::Itertools;

use super::Equation;
use super::writer::{at_limit, in_print, symbol, with_letter};
use crate::algebra::{Field, RatFn};
use crate::derive::readable::{Presenter, time_variable};
use crate::error::{Error, Result};
use crate::kernel::{Atom, Kernel, Renewal, entry};
use crate::model::{Law, StateId, Time};
use crate::syntax::{Entry, Expr};

#[derive(Debug, Default)]
pub struct Tables {
    /// Q(t), for a model without clocks.
    pub distributions: Vec<Equation>,
    /// Z(t), likewise.
    pub survivals: Vec<Equation>,
    pub transforms: Vec<Equation>,
    pub probabilities: Vec<Equation>,
    /// The rows that sum to 1.
    pub relations: Vec<Equation>,
    pub stays: Vec<Equation>,
    pub sojourns: Vec<Equation>,
    /// The mean times to the next regeneration.
    pub passages: Vec<Equation>,
    pub means: Vec<Equation>,
    /// Symbols that have no closed form, because a loop's characteristic polynomial does not split.
    pub unsolved: Vec<Expr>,
    /// Whether q*, Z* and m are left out, because the passages are long.
    pub is_abridged: bool,
    /// The value of each ψ and n that is finite.
    pub mean_times: Vec<(Entry, RatFn)>,
}

struct Lister<'a, 'p> {
    kernel: &'a Kernel<'a>,
    presenter: &'a Presenter<'p>,
    tables: Tables,
}

impl Tables {
    /// Lists the routes of all `renewals`, and the `counts` that have a symbol of their own.
    pub fn new(
        kernel: &Kernel,
        presenter: &Presenter,
        renewals: &[&Renewal],
        counts: &[Entry],
    ) -> Result<Tables> {
        let mut lister = Lister { kernel, presenter, tables: Tables::default() };
        let states =
            renewals.iter().flat_map(|renewal| renewal.keys().copied()).sorted().dedup().collect_vec();
        lister.tables.is_abridged = is_long(kernel, &states)?;
        let passed = renewals.iter().flat_map(|renewal| renewal.values()).flat_map(|routes| &routes.stays);
        let passed = passed.map(|(state, _)| *state).filter(|_| kernel.model.regenerative.is_some());
        states.iter().copied().chain(passed).unique().for_each(|state| lister.learn(state));
        for &state in &states {
            let all = renewals.iter().filter_map(|renewal| renewal.get(&state)).collect_vec();
            let steps = all
                .iter()
                .flat_map(|routes| routes.exits.iter().chain(&routes.steps))
                .map(|(_, entry)| entry);
            steps
                .unique()
                .sorted_by_key(|entry| !entry.is_direct())
                .try_for_each(|step| lister.step(state, step))?;
            all.iter()
                .flat_map(|routes| &routes.stays)
                .map(|(_, entry)| entry)
                .unique()
                .try_for_each(|stay| lister.stay(state, stay))?;
            let row = all.iter().rev().find(|routes| routes.exits.len() > 1 && !routes.misses_an_exit);
            let sum =
                row.map(|routes| Expr::sum(routes.exits.iter().map(|(_, entry)| symbol(at_limit(entry)))));
            lister.tables.relations.extend(sum.map(|sum| vec![sum, Expr::integer(1)]));
        }
        let whole = renewals.last().into_iter().flat_map(|renewal| renewal.iter());
        for (&state, routes) in whole.filter(|(_, routes)| routes.stays.len() > 1) {
            lister.passage(state, &routes.stays)?;
        }
        for count in counts {
            if lister.stays_a_symbol(count)? {
                continue;
            }
            let (transform, total) = (lister.optional(count)?, lister.equation(&at_limit(count))?);
            lister.tables.transforms.extend(transform);
            lister.tables.probabilities.push(total);
        }
        Ok(lister.tables)
    }
}

/// A passage through k states has about k³ terms in its probabilities, and k times more in their transforms.
fn is_long(kernel: &Kernel, states: &[StateId]) -> Result<bool> {
    let sizes = states
        .iter()
        .map(|&state| kernel.process.region(state).len() as f64)
        .filter(|size| *size > 1.0)
        .collect_vec();
    let (limit, terms) =
        (kernel.limits.passages, |power: i32| sizes.iter().map(|size| size.powi(power)).sum::<f64>());
    if terms(3) > limit as f64 {
        return Err(Error::limit(format!(
            "listing the passages through non-regenerative states takes more than the limit of {limit} terms"
        ))
        .hint("use `eval` or `--in parameters`, or raise --max-passages"));
    }
    let passed = (0..kernel.model.states.len()).filter(|&state| kernel.model.is_passed(state)).count();
    // The transform of a route grows far faster with the regenerations that it passes.
    Ok(terms(4).max((passed as f64).powi(7)) > limit as f64)
}

impl Lister<'_, '_> {
    /// The equation of a transform or a mean, unless those are left out.
    fn optional(&self, entry: &Entry) -> Result<Option<Equation>> {
        (!self.tables.is_abridged && self.kernel.has_value(entry)?).then(|| self.equation(entry)).transpose()
    }

    /// Teaches the presenter how the user writes this state's arcs, their sum and its chance of staying.
    fn learn(&self, state: StateId) {
        let (model, node) = (self.kernel.model, &self.kernel.process.nodes[state]);
        let weights = node
            .edges
            .iter()
            .filter(|edge| edge.clock.is_none())
            .filter_map(|edge| Some(model.arcs[edge.arc?].weight.clone()));
        let weights = weights.collect_vec();
        weights
            .iter()
            .chain(&model.states[state].stay)
            .for_each(|weight| self.presenter.learn_written(weight));
        self.presenter.learn_written(&Expr::sum(weights));
        let (one, exit, variable) = (RatFn::whole(1), node.exit_rate(), Expr::name(model.variable()));
        if model.time == Time::Continuous {
            self.presenter.learn(
                &exit.plus(&self.kernel.variable()),
                Expr::sum([variable, self.presenter.present(&exit)]),
            );
        } else {
            let stay = self.presenter.present(&one.minus(&exit));
            self.presenter.learn(&exit, Expr::integer(1).minus(stay.clone()));
            let discounted = Expr::integer(1).minus(Expr::product([stay, variable]));
            self.presenter.learn(&one.minus(&one.minus(&exit).times(&self.kernel.variable())), discounted);
        }
    }

    fn equation(&self, entry: &Entry) -> Result<Equation> {
        Ok(vec![symbol(entry.clone()), self.presenter.present(&self.kernel.value(entry)?)])
    }

    fn is_unsolved(&self, value: &RatFn) -> bool {
        value.vars().into_iter().any(|var| matches!(self.kernel.atoms.get(var), Atom::Named(_)))
    }

    /// Lists the entry and its limit as unsolved if they have no value.
    fn stays_a_symbol(&mut self, entry: &Entry) -> Result<bool> {
        let has_value = self.kernel.has_value(entry)?;
        self.tables
            .unsolved
            .extend([entry.clone(), at_limit(entry)].map(symbol).into_iter().filter(|_| !has_value));
        Ok(!has_value)
    }

    fn step(&mut self, state: StateId, step: &Entry) -> Result<()> {
        if self.stays_a_symbol(step)? {
            return Ok(());
        }
        let (transform, probability) = (self.optional(step)?, self.equation(&at_limit(step))?);
        self.tables.means.extend(self.optional(&with_letter(step, "m"))?);
        let reached = self
            .still_there(state, 1)
            .map(|left| Expr::product([probability[1].clone(), Expr::integer(1).minus(left)]));
        self.tables.distributions.extend(self.in_time(with_letter(step, "Q"), reached));
        self.tables.transforms.extend(transform);
        self.tables.probabilities.push(probability);
        Ok(())
    }

    fn stay(&mut self, state: StateId, stay: &Entry) -> Result<()> {
        let mean = at_limit(stay);
        self.tables.survivals.extend(self.in_time(stay.clone(), self.still_there(state, 0)));
        if self.kernel.process.nodes[state].edges.is_empty() {
            self.tables.stays.push(self.equation(stay)?);
            self.tables.sojourns.push(vec![symbol(mean), Expr::name("inf")]);
            return Ok(());
        }
        if self.stays_a_symbol(stay)? {
            return Ok(());
        }
        let value = self.kernel.value(&mean)?;
        if self.is_unsolved(&value) {
            self.tables.unsolved.extend([symbol(stay.clone()), symbol(mean)]);
            return Ok(());
        }
        self.tables.stays.extend(self.optional(stay)?);
        self.tables.sojourns.push(self.equation(&mean)?);
        self.tables.mean_times.push((mean, value));
        Ok(())
    }

    fn in_time(&self, entry: Entry, value: Option<Expr>) -> Option<Equation> {
        let value = value.filter(|_| entry.is_direct())?;
        Some(vec![symbol(Entry { time: Some(time_variable(self.kernel.model)), ..entry }), value])
    }

    /// The chance of being in the state after t, or `extra` steps more, if the model has no clocks.
    fn still_there(&self, state: StateId, extra: u8) -> Option<Expr> {
        let exit =
            self.kernel.model.clocks.is_empty().then(|| self.kernel.process.nodes[state].exit_rate())?;
        Some(match self.kernel.model.time {
            _ if exit.vanishes() => Expr::integer(1),
            Time::Continuous => Expr::call(
                "exp",
                vec![
                    Expr::product([self.presenter.present(&exit), time_variable(self.kernel.model)])
                        .negated(),
                ],
            ),
            _ => self
                .presenter
                .present(&RatFn::whole(1).minus(&exit))
                .raised_to(Expr::sum([time_variable(self.kernel.model), Expr::integer(extra)])),
        })
    }

    /// n as the sum of its stays, and in the sojourn times of the states passed where that is shorter.
    fn passage(&mut self, state: StateId, stays: &[(StateId, Entry)]) -> Result<()> {
        let Kernel { model, atoms, process, .. } = self.kernel;
        let whole = entry(model, "n", &[state], &[]);
        let sum = in_print(&Expr::sum(stays.iter().map(|(_, stay)| symbol(at_limit(stay)))), model.time);
        if !self.kernel.has_value(&whole)? {
            self.tables.passages.push(vec![symbol(whole), sum]);
            return Ok(());
        }
        let value = self.kernel.value(&whole)?;
        let mut transforms = HashMap::new();
        for &(passed, _) in stays {
            let node = &process.nodes[passed];
            if let [clock] = node.clocks[..]
                && process.laws[clock] == Law::General
            {
                let (at, sojourn) = (node.exit_rate(), symbol(entry(model, "psi", &[passed], &[])));
                let in_sojourn = RatFn::whole(1).minus(&at.times(&atoms.symbol(Atom::Named(sojourn))));
                transforms.insert(atoms.var(Atom::Transform { clock, order: 0, at }), in_sojourn);
            }
        }
        let in_sojourns =
            value.evaluate(&|var| transforms.get(&var).cloned().unwrap_or_else(|| RatFn::var(var)));
        let written = [Some(&value), in_sojourns.as_ref()]
            .into_iter()
            .flatten()
            .map(|value| self.presenter.present(value));
        let closed = written.min_by_key(Expr::symbol_count).filter(|_| !self.is_unsolved(&value));
        self.tables.passages.push([symbol(whole.clone()), sum].into_iter().chain(closed).collect());
        self.tables.mean_times.push((whole, value));
        Ok(())
    }
}
