//! Measures at given values: exact where they are rational, and otherwise to 12 digits.

use num_traits::{Signed, Zero};

use super::combine::combine;
pub use super::disturbed::is_in_range;
use super::disturbed::{RUNS, chains};
use super::enclosure::{Point, enclose_under};
use super::question::{Answers, Kind, Primitive, Question};
pub use super::value::{DIGITS, Estimate, Value, to_f64};
use crate::algebra::{Field, RatFn, Rational};
use crate::error::{Error, Result};
use crate::kernel::{Atom, Atoms, Calculus, Chain, NoClocks, Process, Symbolic};
use crate::limits::Limits;
use crate::model::{Instance, Model, Scope, Setting};
use crate::syntax::{Expr, Name};

/// A value can be rational although its transforms are not. That is looked for in models up to this size.
pub const MOST_CLOCKED_NODES: usize = 30;
pub const MOST_TERMS: usize = 3000;

/// The value of each formula in parameters and measures.
pub fn evaluate(model: &Model, setting: &Setting, formulas: &[Expr]) -> Result<Vec<Value>> {
    let rounded =
        |(estimate, formula): (Estimate, &Expr)| estimate.value().ok_or_else(|| out_of_range(formula));
    estimate(model, setting, formulas)?.into_iter().zip(formulas).map(rounded).collect()
}

/// The same before rounding, for values that are to be compared or subtracted.
pub fn estimate(model: &Model, setting: &Setting, formulas: &[Expr]) -> Result<Vec<Estimate>> {
    super::large::estimate(model, setting, formulas, &|listed| {
        super::rounded::refined(setting, |setting| exactly(listed, setting, formulas))
    })
}

/// In exact arithmetic, but for the integrals of laws that are not phase-type.
fn exactly(model: &Model, setting: &Setting, formulas: &[Expr]) -> Result<Vec<Estimate>> {
    let scope = Scope::at_values(model, setting);
    let instance = Instance::new(model, setting, &scope)?;
    let atoms = Atoms::new(model);
    let mut exact = Answers::new();
    let mut runs = vec![Answers::new(); RUNS];
    let mut is_integrated = Vec::new();
    for question in Question::all(model, formulas) {
        let process = question.process(model, &instance, &setting.limits)?;
        let answer = |chain: &Chain<Rational>| {
            let answers = question.answer(model, chain, &setting.limits)?.into_iter();
            Ok(answers
                .map(|(primitive, value)| (primitive, value.as_ref().map(RatFn::from_rational)))
                .collect::<Answers<_>>())
        };
        if process.running_clocks().is_empty() {
            let answers = answer(&Chain::new(&process, model.time, &NoClocks, false)?)?;
            runs.iter_mut().chain([&mut exact]).for_each(|run| run.extend(answers.clone()));
            continue;
        }
        for (run, chain) in runs.iter_mut().zip(chains(model, &process, &question)?) {
            run.extend(answer(&chain)?);
        }
        exact.extend(in_atoms(model, &atoms, &process, &question, setting.limits).unwrap_or_default());
        is_integrated.extend(question.primitives);
    }
    let parameter = |name: &Name| Ok(RatFn::from_rational(&scope.name(name)?));
    let value = |formula: &Expr| {
        let in_run = |run: &Answers<RatFn>| {
            combine(model, &parameter, &setting.rounding, run, formula).map(|value| value?.as_rational())
        };
        let Some(centre) = in_run(&runs[0])? else { return Ok(Estimate::Infinite) };
        let used = Primitive::used_by(model, std::slice::from_ref(formula));
        if !used.iter().any(|primitive| is_integrated.contains(primitive)) {
            return Ok(Estimate::Exact(centre));
        }
        let mut error = Rational::zero();
        for run in &runs[1..] {
            error = error.max(in_run(run)?.unwrap_or_default().minus(&centre).abs());
        }
        let is_known = used.iter().all(|primitive| exact.contains_key(primitive));
        let form =
            is_known.then(|| combine(model, &parameter, &setting.rounding, &exact, formula).ok()?).flatten();
        let has_cancelled = error.times(&Rational::whole(1 << 42)) > centre.abs();
        let closed = form.and_then(|form| match form.as_rational() {
            Some(exact) => Some(Estimate::Exact(exact)),
            None => has_cancelled.then(|| from_closed_form(&atoms, &instance, &form))?,
        });
        // The two routes share no arithmetic, so each checks the other.
        let tolerance = (centre.abs() / Rational::whole(1 << 30)).max(error.times(&Rational::whole(1000)));
        let is_better = |closed: &Estimate| {
            closed.error() <= error
                && closed.centre().is_some_and(|own| own.minus(&centre).abs() <= tolerance)
        };
        match closed.filter(is_better) {
            Some(closed) => Ok(closed),
            // A term that has underflowed does no harm beside far larger ones.
            None if has_cancelled && used.iter().any(|primitive| has_underflowed(primitive, &runs)) => {
                Err(out_of_range(formula))
            }
            None if centre.is_zero() && error.is_zero() => Ok(Estimate::Exact(centre)),
            None => Ok(Estimate::Near { centre, error }),
        }
    };
    formulas.iter().map(value).collect()
}

/// In a closed form, terms cancel before anything is rounded. The integrals of a race would still be rounded.
fn from_closed_form(atoms: &Atoms, instance: &Instance<Rational>, form: &RatFn) -> Option<Estimate> {
    let is_of_race = |var| matches!(atoms.get(var), Atom::Integral(..) | Atom::Survival { .. });
    let laws: Vec<_> = instance.laws.iter().map(|law| law.map(RatFn::from_rational)).collect();
    let calculus =
        Some(Calculus { atoms, laws: &laws }).filter(|_| !form.vars().into_iter().any(is_of_race))?;
    let ball = enclose_under(calculus, form, &Point::default())?;
    Some(Estimate::Near { centre: ball.middle, error: ball.radius })
}

/// The answers with the transforms as symbols, where that is cheap.
fn in_atoms(
    model: &Model,
    atoms: &Atoms,
    process: &Process<Rational>,
    question: &Question,
    limits: Limits,
) -> Option<Answers<RatFn>> {
    let passing = process.nodes.iter().filter(|node| !node.clocks.is_empty() && !node.exit_rate().is_zero());
    if passing.count() > MOST_CLOCKED_NODES {
        return None;
    }
    let limits = Limits { terms: MOST_TERMS, passages: MOST_TERMS, ..limits };
    let integrator = Symbolic { model, atoms, limits };
    let chain =
        Chain::new(&process.map(RatFn::from_rational), model.time, &integrator, question.needs_variance());
    question.answer(model, &chain.ok()?, &limits).ok()
}

/// Whether the disturbed runs disagree wildly, as only the stand-in for an underflow makes them.
fn has_underflowed(primitive: &Primitive, runs: &[Answers<RatFn>]) -> bool {
    let values = runs[..RUNS - 1].iter().filter_map(|run| run[primitive].as_ref()?.as_rational());
    let values = values.collect::<Vec<_>>();
    primitive.kind != Kind::VarianceTo
        && values.iter().any(|value| (value - &values[0]).abs() * Rational::whole(1 << 30) > values[0].abs())
}

pub fn out_of_range(formula: &Expr) -> Error {
    Error::new(format!(
        "`{formula}` is beyond the range of floating point: it rests on a chance below 1e-280"
    ))
    .hint("choose other measures with --measure, or a phase-type law, which is exact")
}
