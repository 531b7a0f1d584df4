//! Measures as functions of time.
//!
//! Without clocks, or with phase-type laws, they come from powers of one matrix ([`markov`]). With other laws
//! the renewal equations are solved in time ([`renewal`]). In discrete time they can be exact ([`exact`]).
//! A process with many states is stepped sparsely ([`large`]).

mod blunted;
mod corners;
mod equations;
mod exact;
mod large;
mod markov;
mod passage;
mod pieces;
mod reading;
mod renewal;
mod terms;

use std::collections::HashMap;

use itertools::Itertools;
use num_traits::Signed;

use reading::{Form, Reward};
pub use reading::{Gauge, Reading};

use crate::algebra::{Field, Poly, RatFn, Rational, Var};
use crate::error::{Error, Result};
use crate::kernel::Process;
use crate::limits::Arithmetic;
use crate::model::{Floating, Instance, Model, Reals, Rounding, Scope, Setting, Time};
use crate::solve::large::{Flat, is_small};
use crate::solve::question::Question;
use crate::solve::values::{Value, to_f64};
use crate::syntax::Name;

/// Beyond this many states, sparse steps are tried first.
const DENSE_UP_TO: usize = 400;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Precision {
    Decimal,
    /// For discrete time only.
    Exact,
}

/// A gauge at a time t, and its total over (0, t).
type Pair<T> = [T; 2];

#[derive(Clone, Copy, Debug, Default)]
struct Estimate {
    value: f64,
    error: f64,
}

/// For each gauge, its pair at each time.
type Series<T> = Vec<Vec<Pair<T>>>;

enum Solved {
    Decimal(HashMap<Gauge, Vec<Pair<Estimate>>>),
    Exact(HashMap<Gauge, Vec<Pair<Rational>>>),
}

pub struct Transient<'a> {
    times: &'a [Rational],
    forms: Vec<Form>,
    /// For each form, another way to the same value, where one may keep more digits.
    complements: Vec<Option<Form>>,
    solved: Solved,
}

impl<'a> Transient<'a> {
    pub fn new(
        model: &Model,
        setting: &Setting,
        readings: &[Reading],
        times: &'a [Rational],
        precision: Precision,
    ) -> Result<Transient<'a>> {
        check_times(model, times, precision)?;
        let (model, arithmetic) = (&*model.sized(setting)?, setting.limits.arithmetic);
        let listed =
            || Transient::by(&*model.listed(setting, None)?, None, setting, readings, times, precision);
        if precision == Precision::Exact
            || arithmetic == Arithmetic::Exact
            || (arithmetic == Arithmetic::Automatic && is_small(model, setting))
        {
            return listed();
        }
        let space = model.space(&setting.limits)?;
        let flat = Flat::new(model, &space, setting)?;
        let is_within = |nodes: usize| arithmetic == Arithmetic::Automatic && flat.nodes() <= nodes;
        if flat.has_clocks() || is_within(DENSE_UP_TO) {
            return listed();
        }
        // Squaring reaches any time, but at the cube of the size.
        Transient::by(model, Some(&flat), setting, readings, times, precision)
            .or_else(|error| if is_within(10 * DENSE_UP_TO) { listed() } else { Err(error) })
    }

    /// By sparse steps if `flat` is given.
    fn by(
        model: &Model,
        flat: Option<&Flat>,
        setting: &Setting,
        readings: &[Reading],
        times: &'a [Rational],
        precision: Precision,
    ) -> Result<Transient<'a>> {
        let setting = &Setting { rounding: Rounding::default(), ..setting.clone() };
        let scope = Scope::at_values(model, setting);
        let instance = flat.is_none().then(|| Instance::new(model, setting, &scope)).transpose()?;
        let parameter = |name: &Name| Ok(RatFn::from_rational(&scope.name(name)?));
        let forms: Vec<Form> = readings
            .iter()
            .map(|reading| reading.form(model, &parameter, &setting.rounding))
            .try_collect()?;
        if precision == Precision::Exact
            && (setting.rounding.is_used() || forms.iter().any(|form| !form.terms.is_empty()))
        {
            return Err(Error::new(
                "with exp, log, gamma or a power that is not whole, the values are not rational",
            )
            .hint("leave out --exact"));
        }
        let complements = forms
            .iter()
            .map(|form| form.through_complement().filter(|_| precision == Precision::Decimal))
            .collect_vec();
        let gauges =
            forms.iter().chain(complements.iter().flatten()).flat_map(|form| &form.gauges).unique().cloned();
        let mut solved = match precision {
            Precision::Decimal => Solved::Decimal(HashMap::new()),
            Precision::Exact => Solved::Exact(HashMap::new()),
        };
        for (target, gauges) in
            gauges.into_group_map_by(Gauge::target).into_iter().sorted_by_key(|(key, _)| key.clone())
        {
            if let (Some(flat), Solved::Decimal(all)) = (flat, &mut solved) {
                let series = large::solve(flat, target.as_deref(), &gauges, times, &setting.limits)?;
                all.extend(gauges.into_iter().zip(series));
                continue;
            }
            let Some(instance) = &instance else { continue };
            let process =
                Question { target, primitives: Vec::new() }.process(model, instance, &setting.limits)?;
            let rewards = gauges.iter().map(|gauge| gauge.reward(model)).collect_vec();
            match &mut solved {
                Solved::Exact(all) => {
                    all.extend(gauges.into_iter().zip(exact::solve(&process, &rewards, times)?))
                }
                Solved::Decimal(all) => {
                    all.extend(gauges.into_iter().zip(decimals(model, &process, &rewards, times)?))
                }
            }
        }
        Ok(Transient { times, forms, complements, solved })
    }

    /// The largest estimated error of a probability.
    pub fn error(&self) -> f64 {
        let Solved::Decimal(all) = &self.solved else { return 0.0 };
        let chances = all.iter().filter(|(gauge, _)| !gauge.is_frequency()).flat_map(|(_, series)| series);
        chances.map(|[now, _]| now.error).fold(0.0, f64::max)
    }

    /// One reading at one time.
    pub fn value(&self, reading: usize, time: usize) -> Result<Value> {
        let form = &self.forms[reading];
        let which = usize::from(form.is_total);
        let value = match &self.solved {
            Solved::Exact(all) => {
                let gauges = form.gauges.iter().map(|gauge| all[gauge][time][which].clone()).collect_vec();
                value_of(form, &gauges, &self.times[time]).map(Value::Exact)
            }
            Solved::Decimal(all) => {
                let by = |form: &Form| {
                    let gauges = form.gauges.iter().map(|gauge| all[gauge][time][which]).collect_vec();
                    estimated(form, &gauges, to_f64(&self.times[time]))
                };
                let found = [form].into_iter().chain(&self.complements[reading]).filter_map(by);
                found.min_by(|a, b| a.error.total_cmp(&b.error)).map(|Estimate { value, error }| {
                    if value.is_infinite() { Value::Infinite } else { Value::within(value, error) }
                })
            }
        };
        value.ok_or_else(|| {
            Error::new("the measure is not finite here or divides by what is 0 within the error")
        })
    }
}

fn check_times(model: &Model, times: &[Rational], precision: Precision) -> Result<()> {
    if precision == Precision::Exact && model.time == Time::Continuous {
        return Err(Error::new("in continuous time the values are not rational").hint("leave out --exact"));
    }
    for time in times {
        if time.is_negative() {
            return Err(
                Error::new(format!("the time {time} is negative")).hint("the system starts at time 0")
            );
        } else if model.time != Time::Continuous && !time.is_integer() {
            return Err(Error::new(format!("the time {time} is not a whole number of steps"))
                .hint("`0..10` gives every step, and `0..100:11` every tenth"));
        } else if !time.vanishes() && !(1e-100..=1e100).contains(&to_f64(time)) {
            return Err(out_of_range());
        }
    }
    Ok(())
}

fn out_of_range() -> Error {
    Error::new("for values in time, rates and times must lie between 1e-100 and 1e100")
        .hint("choose another unit of time")
}

fn decimals(
    model: &Model,
    process: &Process<Rational>,
    rewards: &[Reward],
    times: &[Rational],
) -> Result<Series<Estimate>> {
    if !crate::solve::values::is_in_range(process) {
        return Err(out_of_range());
    }
    let mut series = match process.running_clocks().is_empty() {
        true => markov::solve(process, model.time, rewards, times)?,
        false => renewal::solve(model, process, rewards, times)?,
    };
    for (pairs, reward) in series.iter_mut().zip(rewards) {
        let opening = to_f64(&reward.count_among(process.opening.iter().cloned()));
        pairs.iter_mut().for_each(|[_, total]| total.value += opening);
    }
    Ok(series)
}

/// A total is linear in the gauges' totals, and its constant part is earned for the whole time.
fn value_of<F: Field>(form: &Form, gauges: &[F], time: &F) -> Option<F> {
    let at = |var: Var| gauges[(var.0 - form.first) as usize].clone();
    if !form.is_total {
        return form.formula.evaluate(&at);
    }
    let term = |(coefficient, powers): (_, Vec<(Var, u64)>)| {
        F::from_rational(&Rational::from_integer(coefficient))
            .times(&powers.first().map_or(time.clone(), |(var, _)| at(*var)))
    };
    F::total(form.formula.numerator().terms().map(term))
        .over(&Poly::evaluate(form.formula.denominator(), &at))
}

/// The value, and how far it moves when each gauge moves by its error.
fn estimated(form: &Form, gauges: &[Estimate], time: f64) -> Option<Estimate> {
    let with_terms = |mut values: Vec<f64>| {
        for term in &form.terms {
            let at = |argument: &RatFn| argument.evaluate(&|var| values[(var.0 - form.first) as usize]);
            values.push(Floating.apply(&term.try_map(at)?)?);
        }
        Some(values)
    };
    let central = with_terms(gauges.iter().map(|gauge| gauge.value).collect())?;
    let value = value_of(form, &central, &time).filter(|value| *value > f64::MIN)?;
    if value.is_infinite() {
        return central.contains(&f64::INFINITY).then_some(Estimate { value, error: 0.0 });
    }
    let divisor =
        |gauges: &[f64]| form.formula.denominator().evaluate(&|var| gauges[(var.0 - form.first) as usize]);
    let shift = |(index, gauge): (usize, &Estimate)| {
        let mut moved = central[..gauges.len()].to_vec();
        // A smaller move would be lost in rounding.
        moved[index] += gauge.error.max(gauge.value * f64::EPSILON);
        let moved = with_terms(moved)?;
        // Over a divisor that may be 0, the value may be anything.
        let is_bounded = form.formula.denominator().is_constant()
            || (divisor(&moved) / divisor(&central) - 1.0).abs() < 0.1;
        Some((value_of(form, &moved, &time).filter(|_| is_bounded)? - value).abs())
    };
    let error = gauges.iter().enumerate().map(shift).sum::<Option<f64>>()?;
    Some(Estimate { value, error })
}
