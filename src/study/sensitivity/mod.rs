//! How strongly each measure depends on each parameter.

mod closed;
mod differences;
mod dual;

use std::collections::HashMap;

use itertools::Itertools;
use num_traits::Signed;

pub use closed::derivative as closed_derivative;
use dual::{Differentiating, Dual};

use super::curve::{Cuts, Form, Measured, Quantity, Range};
use crate::algebra::{Field, Rational, Var};
use crate::error::Result;
use crate::kernel::{Chain, NoClocks};
use crate::limits::Limits;
use crate::model::{Instance, Model, ParamId, Scope, Setting};
use crate::platform::parallel::*;
use crate::solve::combine::Combiner;
use crate::solve::question::Question;
use crate::solve::values::{DIGITS, Estimate, MOST_TERMS, Value, estimate, out_of_range, to_f64};
use crate::syntax::{Expr, Name};

pub struct Sensitivity {
    pub value: Value,
    /// The greatest elasticity in size comes first.
    pub effects: Vec<Effect>,
}

pub struct Effect {
    pub param: ParamId,
    pub at: Rational,
    /// One-sided where the model is valid on one side only. None at a jump, at a kink, and for a whole number.
    pub derivative: Option<Value>,
    /// The derivative times the parameter, over the measure. None also where the measure is 0.
    pub elasticity: Option<Value>,
}

/// For each formula, the effect of each of `params` that has a value.
pub fn sensitivities(
    model: &Model,
    setting: &Setting,
    formulas: &[Expr],
    params: &[ParamId],
) -> Result<Vec<Sensitivity>> {
    let centres = estimate(model, setting, formulas)?;
    let rounded = |(centre, formula): (&Estimate, _)| centre.value().ok_or_else(|| out_of_range(formula));
    let values: Vec<Value> = centres.iter().zip(formulas).map(rounded).try_collect()?;
    let valued =
        params.iter().filter_map(|&param| Some((param, setting.values[param].as_ref()?))).collect_vec();
    let problem = Problem { model, setting, formulas, centres: &centres };
    let derivatives: Vec<_> = valued.par_iter().map(|&(param, at)| problem.derivatives(param, at)).collect();
    let sensitivity = |(index, value): (usize, &Value)| {
        let effects = valued.iter().zip(&derivatives).map(|(&(param, at), derivatives)| {
            let derivative = derivatives[index].clone();
            let elasticity = derivative.as_ref().and_then(|derivative| elasticity(derivative, at, value));
            Effect { param, at: at.clone(), derivative, elasticity }
        });
        Sensitivity {
            value: value.clone(),
            effects: effects.sorted_by(|a, b| b.rank().total_cmp(&a.rank())).collect(),
        }
    };
    Ok(values.iter().enumerate().map(sensitivity).collect())
}

impl Effect {
    /// In the order of the elasticities, also where the measure is 0. Rounding does not decide a tie.
    fn rank(&self) -> f64 {
        let change =
            self.derivative.as_ref().map(|derivative| (derivative.to_f64() * to_f64(&self.at)).abs());
        change.map_or(f64::NEG_INFINITY, |change| (change.max(0.0).ln().max(-1e9) * 1e7).round())
    }
}

fn elasticity(derivative: &Value, at: &Rational, value: &Value) -> Option<Value> {
    let digits = |value: &Value| if let Value::Approximate { digits, .. } = value { *digits } else { DIGITS };
    match (derivative, value) {
        (Value::Exact(derivative), Value::Exact(value)) => derivative.times(at).over(value).map(Value::Exact),
        _ if digits(value) == 0 || value.to_f64() == 0.0 => None,
        (Value::Exact(derivative), _) if derivative.vanishes() => Some(Value::Exact(derivative.clone())),
        (Value::Approximate { value: bound, digits: 0 }, _) => {
            Some(Value::Approximate { value: (bound * to_f64(at) / value.to_f64()).abs(), digits: 0 })
        }
        _ => Some(Value::Approximate {
            value: derivative.to_f64() * to_f64(at) / value.to_f64(),
            digits: digits(derivative).min(digits(value)),
        }),
    }
}

struct Problem<'a> {
    model: &'a Model,
    setting: &'a Setting,
    formulas: &'a [Expr],
    centres: &'a [Estimate],
}

impl Problem<'_> {
    fn derivatives(&self, param: ParamId, at: &Rational) -> Vec<Option<Value>> {
        let mut found = self.exact(param).unwrap_or_else(|| vec![None; self.formulas.len()]);
        for index in (0..found.len())
            .filter(|&index| !self.model.depends_on(self.setting, &self.formulas[index], param))
        {
            found[index] =
                (self.centres[index] != Estimate::Infinite).then(|| Value::Exact(Rational::default()));
        }
        for (index, slot) in found.iter_mut().enumerate().filter(|(_, slot)| slot.is_none()) {
            *slot = self.by_closed_form(index, param, at).map(Value::Exact);
        }
        let open = (0..found.len())
            .filter(|&i| found[i].is_none() && self.centres[i] != Estimate::Infinite)
            .collect_vec();
        if open.is_empty() {
            return found;
        }
        let (formulas, steps) = (
            open.iter().map(|&i| self.formulas[i].clone()).collect_vec(),
            differences::steps(at, |step| self.room(param, at, step)),
        );
        let moved = |value: Rational| {
            let mut setting = self.setting.clone();
            setting.fix(param, value);
            estimate(self.model, &setting, &formulas).ok()
        };
        let samples = steps.iter().map(|step| [at.minus(step), at.plus(step)].map(moved)).collect_vec();
        for (position, &index) in open.iter().enumerate() {
            let sides =
                samples.iter().map(|pair| pair.each_ref().map(|side| Some(side.as_ref()?[position].clone())));
            found[index] = differences::derivative(&self.centres[index], &steps, &sides.collect_vec());
        }
        found
    }

    /// Serves where the equations are singular at this value, and where only the means of other laws matter.
    fn by_closed_form(&self, index: usize, param: ParamId, at: &Rational) -> Option<Rational> {
        let Estimate::Exact(value) = &self.centres[index] else { return None };
        let limits = Limits { terms: MOST_TERMS, passages: MOST_TERMS, ..self.setting.limits };
        let setting = Setting { limits, ..self.setting.keeping([param]) };
        let measured = Measured { model: self.model, formula: &self.formulas[index] };
        // Where two ends of a race meet, each side has its own form, and the two must agree.
        let near = self.room(param, at, &Rational::whole(1));
        let is_valid =
            |side: &Setting| Instance::new(self.model, side, &Scope::at_values(self.model, side)).is_ok();
        let sides = [at.minus(&near), at.plus(&near)].map(|beside| {
            let mut side = setting.clone();
            side.values[param] = Some(beside);
            side
        });
        let is_tied =
            self.cuts(param, at, &near).list.iter().any(|cut| cut.is_of_race && cut.place.at == *at);
        let settings = if is_tied { sides.into_iter().filter(is_valid).collect() } else { vec![setting] };
        let (var, point) = (Var(param as u32), |_| at.clone());
        let slope = |setting: &Setting| {
            let Form::Finite(form) = measured.closed_form(setting)? else { return None };
            let applies = form.vars().iter().all(|other| *other == var) && form.evaluate(&point)? == *value;
            form.derivative(var).evaluate(&point).filter(|_| applies)
        };
        settings.iter().map(slope).all_equal_value().ok()?
    }

    fn cuts(&self, param: ParamId, at: &Rational, reach: &Rational) -> Cuts {
        let range = Range { param, low: at.minus(reach), high: at.plus(reach) };
        Cuts::new(self.model, &self.setting.keeping([param]), &range)
    }

    /// `step`, or less if that would come near another value at which the diagram changes shape.
    fn room(&self, param: ParamId, at: &Rational, step: &Rational) -> Rational {
        let cuts = self.cuts(param, at, &step.plus(step)).list;
        let gaps = cuts.iter().map(|cut| cut.place.at.minus(at).abs()).filter(|gap| !gap.vanishes());
        gaps.min().map_or(step.clone(), |gap| gap / Rational::whole(2))
    }

    /// The derivatives of the formulas that are rational and smooth in the parameter.
    fn exact(&self, param: ParamId) -> Option<Vec<Option<Value>>> {
        let Problem { model, setting, .. } = *self;
        let dual = |(id, value): (usize, &Option<Rational>)| {
            Some(Dual { value: value.clone()?, slope: Rational::whole((id == param).into()) })
        };
        let scope =
            Scope::new(model, setting.values.iter().enumerate().map(dual).collect()).within(setting.limits);
        let instance = Instance::new(model, setting, &scope).ok()?;
        // An arc that vanishes here, like the square of the parameter, may still change where the process ends.
        let generic =
            Instance::new(model, setting, &Scope::symbolic(model, &setting.keeping([param]))).ok()?;
        if generic.weights().count() != instance.weights().count() {
            return None;
        }
        let mut answers = HashMap::new();
        for question in Question::all(model, self.formulas) {
            let process = question.process(model, &instance, &setting.limits).ok();
            let rational = process.filter(|process| process.running_clocks().is_empty());
            let chain = rational.and_then(|process| Chain::new(&process, model.time, &NoClocks, false).ok());
            let found = chain.and_then(|chain| question.answer(model, &chain, &Differentiating).ok());
            answers.extend(
                found.into_iter().flatten().filter_map(|(primitive, value)| Some((primitive, value?))),
            );
        }
        let parameter = |name: &Name| scope.name(name);
        let mut combiner = Combiner::new(model, &parameter, answers);
        let slope = |(formula, value): (&Expr, &Estimate)| {
            let dual = combiner.value(formula).ok()?;
            (Estimate::Exact(dual.value) == *value).then_some(Value::Exact(dual.slope))
        };
        Some(self.formulas.iter().zip(self.centres).map(slope).collect())
    }
}
