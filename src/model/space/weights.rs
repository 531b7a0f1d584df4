//! The weights of a [`Space`] in floating point, checked as an [`Instance`](crate::model::Instance) checks its own.

use super::Space;
use crate::algebra::{Field, Rational};
use crate::error::{Error, Result};
use crate::model::instance::{WeightedArc, check_row, checked_weight};
use crate::model::{Model, Scope, StateId, Time};

/// A sum that is off by more than this is looked at exactly.
const ROUNDING: f64 = 1e-13;

impl Space {
    /// The value of each formula.
    pub fn weights(&self, model: &Model, scope: &Scope<Rational>) -> Result<Vec<f64>> {
        let value = self.formulas.values(scope);
        let weights: Vec<_> =
            (0..self.formulas.count() as u32).map(|formula| value(formula).unwrap_or(f64::NAN)).collect();
        let is_discrete = model.time != Time::Continuous;
        let is_plain = !is_discrete
            && model.clocks.is_empty()
            && weights.iter().all(|weight| (0.0..f64::MAX).contains(weight));
        for state in (0..self.states()).filter(|_| !is_plain) {
            let links = self.links_from(state);
            let total = |clock| {
                links
                    .iter()
                    .filter(|link| self.move_of(**link).clock == clock)
                    .map(|link| weights[link.formula as usize])
                    .sum::<f64>()
            };
            let is_sound = links.iter().all(|link| (0.0..f64::MAX).contains(&weights[link.formula as usize]))
                && self.class(state).clocks.iter().all(|&clock| (total(Some(clock)) - 1.0).abs() < ROUNDING)
                && (!is_discrete || total(None) < 1.0 + ROUNDING);
            if !is_sound {
                self.check_exactly(model, scope, state)?;
            }
        }
        match (0..weights.len()).find(|&formula| !weights[formula].is_finite()) {
            Some(formula) => Err(value(formula as u32).err().unwrap_or_else(|| {
                Error::new("this value is beyond the range of floating point")
                    .at(self.formulas.formula(formula as u32).span())
                    .hint("choose another unit of time")
            })),
            None => Ok(weights),
        }
    }

    fn check_exactly(&self, model: &Model, scope: &Scope<Rational>, state: StateId) -> Result<()> {
        let (mut row, mut place) = (Vec::new(), Default::default());
        for &link in self.links_from(state) {
            let arc = self.arc(state, link);
            let weight = scope.value(&arc.weight).map_err(|error| model.in_state(error, &arc))?;
            let weight = checked_weight(model, &arc, weight)?;
            row.extend((!weight.vanishes()).then_some(WeightedArc {
                id: 0,
                to: arc.to,
                clock: arc.clock,
                weight,
            }));
            place = arc.span;
        }
        check_row(model, scope, state, &self.class(state).clocks, &row)
            .map(drop)
            .map_err(|error| error.at(place))
    }
}
