//! The sums that must hold for all values: `stay` lines, and the branches of a clock.

use std::collections::HashSet;

use super::builder::Builder;
use super::instance::{unbalanced_branches, wrong_stay};
use super::{Arc, Instance, Model, Rounding, Scope, Setting, Time};
use crate::algebra::{Field, RatFn, Rational};
use crate::error::{Error, Result};
use crate::limits::Limits;
use crate::syntax::Expr;

impl Builder {
    /// Formulas that cannot be worked out in symbols are left to [`super::Instance::new`].
    pub(super) fn check_consistency(&mut self, limits: &Limits) {
        let model = &self.model;
        let scope = Scope::<RatFn>::symbolic(model, &model.case_setting(None, *limits));
        let is_not_one = |sum: &Expr| {
            !sum.is_one() && scope.value(sum).is_ok_and(|value| !value.minus(&RatFn::whole(1)).vanishes())
        };
        self.errors.extend(model.wrong_sums(&is_not_one, &self.excused));
    }
}

impl Instance<RatFn> {
    /// The sign of a real function, and a sum that holds some, show only in numbers.
    pub fn check_real_terms(&self, model: &Model, setting: &Setting, scope: &Scope<RatFn>) -> Result<()> {
        let at =
            |setting: &Setting| Instance::new(model, setting, &Scope::at_values(model, setting)).map(drop);
        if setting.fixed.iter().all(|is_fixed| *is_fixed) {
            return at(setting);
        } else if self.is_balanced(model, scope) {
            return Ok(());
        }
        // Terms that differ as symbols may be related, so the sums are tried at values that are nothing special.
        let mut nearby = setting.clone();
        for (id, value) in nearby.values.iter_mut().enumerate().filter(|(id, _)| !setting.fixed[*id]) {
            let shrunk = Rational::new((970 + id % 29).into(), 1009.into());
            *value = Some(
                value
                    .as_ref()
                    .map_or(shrunk.times(&Rational::new(1.into(), 3.into())), |value| value.times(&shrunk)),
            );
        }
        let scope = Scope::at_values(model, &nearby);
        let misses_one = |sum: &Expr| {
            scope.value(sum).is_ok_and(|value| Rounding::tells_apart(&value, &Rational::whole(1)))
        };
        Error::all(model.wrong_sums(&misses_one, &HashSet::new()))
    }
}

impl Model {
    /// The errors of the sums for which `is_not_one` holds, except in the `excused` states.
    fn wrong_sums(&self, is_not_one: &dyn Fn(&Expr) -> bool, excused: &HashSet<String>) -> Vec<Error> {
        let (model, mut errors) = (self, Vec::new());
        for (id, row) in model.rows().iter().enumerate() {
            let state = &model.states[id];
            if excused.contains(&state.name.text) {
                continue;
            }
            let on = |clock| row.iter().filter(move |arc| arc.clock == clock);
            let total = |clock| Expr::sum(on(clock).map(|arc| arc.weight.clone()));
            for &clock in &state.clocks {
                let sum = total(Some(clock));
                if let Some(last) = on(Some(clock)).next_back().filter(|_| is_not_one(&sum)) {
                    errors.push(unbalanced_branches(model, id, clock, &sum.to_string()).at(last.span));
                }
            }
            if let Some(stay) = state.stay.as_ref().filter(|_| model.time != Time::Continuous)
                && is_not_one(&Expr::sum([total(None), stay.clone()]))
            {
                errors.push(wrong_stay(state, stay, &left_over(row).to_string()));
            }
        }
        errors
    }

    /// For each state, the arcs that leave it.
    pub fn rows(&self) -> Vec<Vec<&Arc>> {
        let mut rows = vec![Vec::new(); self.states.len()];
        self.arcs.iter().for_each(|arc| rows[arc.from].push(arc));
        rows
    }
}

/// What the arcs of one state leave of 1, as they are written.
fn left_over(row: &[&Arc]) -> Expr {
    Expr::sum(std::iter::once(Expr::integer(1)).chain(row.iter().map(|arc| arc.weight.clone().negated())))
}
