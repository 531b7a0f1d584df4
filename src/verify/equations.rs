//! The true renewal equations of a measure. A printed one is judged against them, since their solution can be very long.

use std::collections::{BTreeMap, HashMap};

use crate::algebra::{Field, RatFn, Var};
use crate::error::{Error, Result};
use crate::model::StateId;
use crate::syntax::Expr;

/// The states that a paper may pass through in one equation.
const MOST_PASSED: usize = 12;
/// What is left of a true equation gets shorter, so one that grows by this factor is given up.
const MOST_GROWTH: usize = 8;

/// The transform from one state is its reward, plus each weight times the transform from that state.
pub struct Row<T> {
    pub reward: T,
    pub weights: BTreeMap<StateId, T>,
}

/// A state with no row is one at which the process stops.
pub type Rows<T> = BTreeMap<StateId, Row<T>>;

impl Row<Expr> {
    pub fn valued<F>(&self, value: &dyn Fn(&Expr) -> Result<F>) -> Result<Row<F>> {
        let weights = self.weights.iter().map(|(&to, weight)| Ok((to, value(weight)?)));
        Ok(Row { reward: value(&self.reward)?, weights: weights.collect::<Result<_>>()? })
    }
}

impl<F: Field> Row<F> {
    /// The same equation with `own` on the left side only.
    fn without_loop(mut self, own: StateId) -> Option<Row<F>> {
        let Some(back) = self.weights.remove(&own) else { return Some(self) };
        let repeats = F::whole(1).over(&F::whole(1).minus(&back))?;
        self.weights.values_mut().chain([&mut self.reward]).for_each(|part| *part = part.times(&repeats));
        Some(self)
    }

    fn pass_through(&mut self, state: StateId, onward: &Row<F>) {
        let Some(weight) = self.weights.remove(&state) else { return };
        self.reward = self.reward.plus(&weight.times(&onward.reward));
        for (&to, next) in &onward.weights {
            let sum = self.weights.entry(to).or_insert_with(|| F::whole(0));
            *sum = sum.plus(&weight.times(next));
        }
    }
}

/// The transform from each state, by elimination.
pub fn solved<F: Field>(mut rows: Rows<F>) -> Result<HashMap<StateId, F>> {
    let mut eliminated = Vec::new();
    while let Some((state, row)) = rows.pop_last() {
        let row =
            row.without_loop(state).ok_or_else(|| Error::new("division by zero").hint("D vanishes here"))?;
        rows.values_mut().for_each(|other| other.pass_through(state, &row));
        eliminated.push((state, row));
    }
    let mut values: HashMap<StateId, F> = HashMap::new();
    for (state, row) in eliminated.into_iter().rev() {
        let terms = row.weights.iter().filter_map(|(to, weight)| Some(weight.times(values.get(to)?)));
        values.insert(state, F::total(terms.chain([row.reward])));
    }
    Ok(values)
}

/// Some if `difference` vanishes by the equation of `first`, and by those of the unknowns that this brings in.
/// `right_side` gives the equation of an unknown, and None for any other variable.
pub fn follows(difference: &RatFn, first: Var, right_side: &dyn Fn(Var) -> Option<RatFn>) -> Option<()> {
    let put = |into: &RatFn, (var, value): &(Var, RatFn)| {
        into.evaluate(&|other| if other == *var { value.clone() } else { RatFn::var(other) })
    };
    let (printed, mut rest) = (difference.vars(), difference.clone());
    let (mut next, mut known) = ((first, right_side(first)?), Vec::new());
    while known.len() <= MOST_PASSED && rest.term_count() <= MOST_GROWTH * difference.term_count() {
        let (var, side) = (next.0, known.iter().try_fold(next.1, |side, step| put(&side, step))?);
        let free = put(&side, &(var, RatFn::whole(0)))?;
        let step = (var, free.over(&RatFn::whole(1).minus(&side.derivative(var)))?);
        rest = put(&rest, &step)?;
        if rest.vanishes() {
            return Some(());
        }
        known.push(step);
        let passed = rest.vars().into_iter().filter(|var| !printed.contains(var));
        next = passed.filter_map(|var| Some((var, right_side(var)?))).next()?;
    }
    None
}
