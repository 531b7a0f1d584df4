//! A model with its formulas worked out: as numbers, or as rational functions of the parameters.

use std::collections::HashSet;

use num_traits::{One, Signed};

use super::evaluate::short;
use super::{Arc, ArcId, ClockId, Law, Model, Order, Rounding, Scope, Setting, State, StateId, Time};
use crate::algebra::{Field, Rational};
use crate::error::{Error, Result, Span};
use crate::syntax::Expr;

/// The arcs and laws of a model under one setting. Arcs that vanish are left out.
#[derive(Clone, Debug)]
pub struct Instance<F> {
    /// For each state, the arcs that leave it.
    pub arcs: Vec<Vec<WeightedArc<F>>>,
    /// For each clock, its law under the chosen case.
    pub laws: Vec<Law<F>>,
    pub order: Order<F>,
}

#[derive(Clone, Debug)]
pub struct WeightedArc<F> {
    pub id: ArcId,
    pub to: StateId,
    pub clock: Option<ClockId>,
    /// A rate, a probability in one step, or the probability of this branch when the clock ends.
    pub weight: F,
}

impl<F: Field> Instance<F> {
    /// Works out every arc and law, and checks each value that is a number.
    pub fn new(model: &Model, setting: &Setting, scope: &Scope<F>) -> Result<Instance<F>> {
        model.require_listed(setting)?;
        let mut errors = Vec::new();
        let mut arcs = vec![Vec::new(); model.states.len()];
        let mut sound = vec![true; model.states.len()];
        for (id, arc) in model.arcs.iter().enumerate() {
            match scope
                .value(&arc.weight)
                .map_err(|error| model.in_state(error, arc))
                .and_then(|weight| checked_weight(model, arc, weight))
            {
                Ok(weight) if weight.vanishes() => {}
                Ok(weight) => arcs[arc.from].push(WeightedArc { id, to: arc.to, clock: arc.clock, weight }),
                Err(error) => {
                    sound[arc.from] = false;
                    errors.push(error);
                }
            }
        }
        for (state, row) in arcs.iter().enumerate().filter(|(state, _)| sound[*state]) {
            errors.extend(check_state(model, scope, state, row).err());
        }
        model.keep_first_of_each_rule(&mut errors);
        let laws = Instance::each_law(model, setting, scope, &mut errors);
        // A parameter without a value fails in every arc that needs it.
        let mut seen = HashSet::new();
        errors
            .retain(|error| error.diagnostics.iter().any(|d| seen.insert((d.message.clone(), d.span.start))));
        Error::all(errors)?;
        let mut instance = Instance { arcs, order: Order::new(model, setting, &laws), laws };
        instance.settle_choices(model).map(|()| instance)
    }

    /// The laws alone, for which the states need not be listed.
    pub fn laws(model: &Model, setting: &Setting, scope: &Scope<F>) -> Result<Vec<Law<F>>> {
        let mut errors = Vec::new();
        let laws = Instance::each_law(model, setting, scope, &mut errors);
        Error::all(errors).map(|()| laws)
    }

    fn each_law(model: &Model, setting: &Setting, scope: &Scope<F>, errors: &mut Vec<Error>) -> Vec<Law<F>> {
        let mut laws = Vec::new();
        for (id, clock) in model.clocks.iter().enumerate() {
            let law = model.law(setting, id);
            let place =
                law.arguments().iter().fold(Span::default(), |span, argument| span.join(argument.span()));
            let valid =
                |law: Law<F>| law.check(&clock.name.text).map(|()| law).map_err(|error| error.at(place));
            match law.try_map(|argument| scope.value(argument)).and_then(valid) {
                Ok(law) => laws.push(law),
                Err(error) => errors.push(error),
            }
        }
        laws
    }

    pub fn weights(&self) -> impl Iterator<Item = &F> {
        self.arcs.iter().flatten().map(|arc| &arc.weight)
    }

    fn leftover(row: &[WeightedArc<F>], clock: Option<ClockId>) -> F {
        F::whole(1)
            .minus(&F::total(row.iter().filter(|arc| arc.clock == clock).map(|arc| arc.weight.clone())))
    }

    /// The model is valid wherever these and the weights are all positive.
    pub fn margins(&self, model: &Model) -> Vec<F> {
        let rows = self.arcs.iter().filter(|_| model.time != Time::Continuous);
        rows.map(|row| Instance::leftover(row, None)).chain(self.laws.iter().flat_map(Law::margins)).collect()
    }

    /// Whether branches sum to 1 and each `stay` matches, whatever the values of the symbols are.
    pub fn is_balanced(&self, model: &Model, scope: &Scope<F>) -> bool {
        model.states.iter().zip(&self.arcs).all(|(state, row)| {
            let is_whole = |&clock: &ClockId| {
                // In a state with no stay, only the chooser has arcs.
                Instance::leftover(row, Some(clock)).vanishes()
                    || row.iter().all(|arc| arc.clock != Some(clock))
            };
            state.clocks.iter().all(is_whole)
                && state.stay.iter().all(|stay| scope.value(stay).ok() == Some(Instance::leftover(row, None)))
        })
    }
}

pub(super) fn checked_weight<F: Field>(model: &Model, arc: &Arc, weight: F) -> Result<F> {
    let Some(value) = weight.as_rational() else { return Ok(weight) };
    let is_rate = model.time == Time::Continuous && arc.clock.is_none();
    if !value.is_negative() && (is_rate || value <= Rational::one()) {
        return Ok(weight);
    }
    let (name, value) = (model.arc_in_words(arc), short(&value));
    let error = if is_rate {
        Error::new(format!("the arc {name} has the negative rate {value}"))
            .hint("check its formula and the values of its parameters")
    } else {
        Error::new(format!("the arc {name} has the probability {value}, outside [0, 1]"))
            .hint("check its formula and the values of its parameters; nothing is rescaled")
    };
    Err(error.at(arc.span))
}

/// Also repeats the checks on `stay` and on branches, which parsing skips if an exponent is a parameter.
fn check_state<F: Field>(model: &Model, scope: &Scope<F>, id: StateId, row: &[WeightedArc<F>]) -> Result<()> {
    let state = &model.states[id];
    let place = row.last().map_or(state.name.span, |arc| model.arcs[arc.id].span);
    match (check_row(model, scope, id, &state.clocks, row).map_err(|error| error.at(place))?, &state.stay) {
        (Some(left), Some(stay))
            if scope.value(stay)?.as_rational().is_some_and(|stated| differ(scope, &stated, &left)) =>
        {
            Err(wrong_stay(state, stay, &short(&left)))
        }
        _ => Ok(()),
    }
}

/// Checks the sums of a state's arcs. In discrete time it gives what they leave of 1, if that is a number.
pub(super) fn check_row<F: Field>(
    model: &Model,
    scope: &Scope<F>,
    id: StateId,
    clocks: &[ClockId],
    row: &[WeightedArc<F>],
) -> Result<Option<Rational>> {
    let total = |clock: Option<ClockId>| {
        let weights = row.iter().filter(|arc| arc.clock == clock).map(|arc| arc.weight.as_rational());
        weights.collect::<Option<Vec<_>>>().map(Rational::total)
    };
    for &clock in clocks {
        if let Some(sum) = total(Some(clock)).filter(|sum| differ(scope, sum, &Rational::one())) {
            return Err(unbalanced_branches(model, id, clock, &short(&sum)));
        }
    }
    let Some(sum) = (model.time != Time::Continuous).then(|| total(None)).flatten() else { return Ok(None) };
    if sum > Rational::one() && differ(scope, &sum, &Rational::one()) {
        let message = format!(
            "the arcs out of {} add up to {}, which is above 1",
            model.state_in_words(id),
            short(&sum)
        );
        return Err(Error::new(message).hint("in discrete time they are the probabilities of one step"));
    }
    Ok(Some(Rational::one() - sum))
}

/// In floating point, sums that agree up to rounding are the same.
fn differ<F: Field>(scope: &Scope<F>, left: &Rational, right: &Rational) -> bool {
    if scope.has_rounded() {
        return Rounding::tells_apart(left, right);
    }
    let third = Rational::new(1.into(), 3.into());
    let is_exact = || F::from_rational(&third).as_rational().as_ref() == Some(&third);
    left != right && (is_exact() || f64::from_rational(&left.minus(right)).abs() > 1e-12)
}

pub(super) fn unbalanced_branches(model: &Model, state: StateId, clock: ClockId, sum: &str) -> Error {
    let (state, clock) = (model.state_in_words(state), &model.clocks[clock].name);
    Error::new(format!("the branches out of {state} on {clock} add up to {sum}, not 1"))
        .hint("they must do so for all values: write `with p` and `with 1 - p`, or `let q = 1 - p`")
}

pub(super) fn wrong_stay(state: &State, stay: &Expr, left: &str) -> Error {
    Error::new(format!("`stay {}` does not match the arcs, which leave {left}", state.name))
        .at(stay.span())
        .hint(
            "look for a missing or mistyped arc; an arc from a state to itself is a transition, not staying",
        )
}
