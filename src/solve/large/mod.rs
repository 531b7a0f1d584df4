//! Measures of large models in sparse floating point, and the choice between that and exact arithmetic.

mod answer;
mod choice;
mod counting;
mod embedded;
mod flat;
mod near;
mod passage;
mod races;

use itertools::Itertools;
use num_traits::{Signed, Zero};

use choice::is_quick;
pub use choice::{is_small, require_room};
pub use embedded::reached;
pub use flat::Flat;

use super::combine::combine;
use super::question::{Answers, Primitive, Question};
use super::value::{Estimate, to_f64};
use crate::algebra::{Field, RatFn, Rational};
use crate::error::{Error, Result};
use crate::limits::{self, Arithmetic, Limits};
use crate::model::{Model, Rounding, Scope, Setting, Space};
use crate::numeric::sparse::Refusal;
use crate::platform::parallel::*;
use crate::syntax::{Expr, Name};
use answer::{Answer, answer};

/// The chances that a passage may drop, at each try.
const CUTOFFS: [f64; 4] = [1e-26, 1e-50, 1e-120, 1e-280];
/// A value that is not this many times its error is tried again with a lower cutoff.
const ENOUGH: i64 = 1_000_000_000;
/// Up to this many arcs there is memory to answer two questions at once.
const SHARED_UP_TO: usize = 6_000_000;
/// Up to this many, each function that a formula calls is moved by its error in turn.
const MOVED_SINGLY: usize = 24;

pub enum Failure {
    /// No method can do better.
    Final(Error),
    /// The exact method may serve.
    Unfit(Error),
    /// The answer rests on a chance that was dropped, or that floating point cannot hold.
    Range,
}

impl From<Error> for Failure {
    fn from(error: Error) -> Failure {
        Failure::Final(error)
    }
}

impl Failure {
    fn unfit(why: &str) -> Failure {
        let error = Error::new(format!("sparse floating point cannot solve this model: {why}"));
        Failure::Unfit(error.hint("choose phase-type laws (exp, erlang, hyperexp, lindley), or use `simulate`; --exact serves small models"))
    }

    fn refused(refusal: Refusal, limits: &Limits) -> Failure {
        match refusal {
            Refusal::Range => Failure::Range,
            Refusal::Fill(fill) => Failure::Unfit(limits::too_much_fill(fill, limits)),
            Refusal::Unsettled => Failure::Unfit(limits::too_much_work("the iteration", limits)),
        }
    }
}

/// Gives the model to `exactly`, listed, if that is asked for or takes only a moment; and otherwise solves it here.
pub fn estimate(
    model: &Model,
    setting: &Setting,
    formulas: &[Expr],
    exactly: &dyn Fn(&Model) -> Result<Vec<Estimate>>,
) -> Result<Vec<Estimate>> {
    let targets = Question::all(model, formulas).into_iter().map(|question| question.target);
    let target = targets.exactly_one().ok().flatten();
    let (model, arithmetic) = (&*model.sized_until(setting, target.as_deref())?, setting.limits.arithmetic);
    let exactly = || exactly(&*model.listed(setting, None)?);
    if arithmetic == Arithmetic::Exact {
        return require_room(model, setting).and_then(|()| exactly());
    } else if arithmetic == Arithmetic::Automatic && is_small(model, setting) {
        return exactly();
    }
    let space = model.space(&setting.limits)?;
    let flat = Flat::new(model, &space, setting)?;
    let is_within =
        |patience: f64| arithmetic == Arithmetic::Automatic && is_quick(&flat, setting, formulas, patience);
    if is_within(1.0) {
        return exactly();
    }
    match values(&flat, setting, formulas) {
        Ok(found) if found.iter().any(|value| value.sign().is_none()) && is_within(choice::LAST_RESORT) => {
            exactly().or(Ok(found))
        }
        Ok(found) => Ok(found),
        Err(Failure::Unfit(_)) if is_within(choice::LAST_RESORT) => exactly(),
        Err(Failure::Final(error) | Failure::Unfit(error)) => Err(error),
        Err(Failure::Range) => Ok(vec![Estimate::beyond_range(); formulas.len()]),
    }
}

/// Whether [`estimate`] would use floating point. The model must be [`Model::sized`].
pub fn is_large(model: &Model, setting: &Setting, formulas: &[Expr]) -> bool {
    // At values that are not valid, the number of states must tell.
    const MANY: usize = 2000;
    let is_slow = |space: &Space| {
        Flat::new(model, space, setting)
            .map_or(space.states() > MANY, |flat| !is_quick(&flat, setting, formulas, 1.0))
    };
    match setting.limits.arithmetic {
        Arithmetic::Automatic => {
            !is_small(model, setting) && model.space(&setting.limits).ok().is_none_or(|space| is_slow(&space))
        }
        chosen => chosen == Arithmetic::Float,
    }
}

fn values(flat: &Flat, setting: &Setting, formulas: &[Expr]) -> std::result::Result<Vec<Estimate>, Failure> {
    let (model, limits) = (flat.model, &setting.limits);
    let (scope, questions) = (Scope::at_values(model, setting), Question::all(model, formulas));
    let parameter = |name: &Name| Ok(RatFn::from_rational(&scope.name(name)?));
    // For each question: its answers, if it has any, and whether a lower cutoff could mend them.
    let mut solved: Vec<(Option<Vec<Answer>>, bool)> = vec![(None, true); questions.len()];
    let mut wanting = vec![true; questions.len()];
    let mut found = Vec::new();
    for cutoff in CUTOFFS {
        let solve = |(question, (solved, wanting)): (&Question, (&mut (_, bool), &bool))| {
            match (*wanting && solved.1).then(|| answer(flat, question, cutoff, limits)) {
                Some(Ok((answers, has_lost))) => *solved = (Some(answers), has_lost),
                Some(Err(Failure::Range)) => solved.1 = flat.has_clocks(),
                Some(Err(Failure::Unfit(_))) if solved.0.is_some() => solved.1 = false,
                Some(Err(failure)) => return Err(failure),
                None => {}
            }
            Ok(())
        };
        let all = questions.iter().zip(solved.iter_mut().zip(&wanting)).collect_vec();
        match flat.arcs() <= SHARED_UP_TO && !flat.has_clocks() {
            true => all.into_par_iter().map(solve).collect::<Vec<_>>().into_iter().try_collect()?,
            false => all.into_iter().try_for_each(solve)?,
        }
        let known = questions
            .iter()
            .zip(&solved)
            .flat_map(|(question, (answers, _))| question.primitives.iter().zip(answers.iter().flatten()));
        let known: Known = known.collect();
        found = formulas
            .iter()
            .map(|formula| value(model, &parameter, &setting.rounding, &known, formula))
            .try_collect()?;
        let is_short = |value: &Estimate| {
            value.centre().is_some_and(|centre| value.error().times(&Rational::whole(ENOUGH)) > centre.abs())
        };
        let short = formulas
            .iter()
            .zip(&found)
            .filter(|(_, value)| is_short(value))
            .map(|(formula, _)| formula.clone())
            .collect_vec();
        let short = Primitive::used_by(model, &short);
        wanting = questions
            .iter()
            .zip(&solved)
            .map(|(question, solved)| solved.1 && question.primitives.iter().any(|own| short.contains(own)))
            .collect();
        if !wanting.contains(&true) {
            break;
        }
    }
    Ok(found)
}

type Known<'a> = std::collections::HashMap<&'a Primitive, &'a Answer>;

/// The value, and how far it moves when what it calls is moved by its error.
fn value(
    model: &Model,
    parameter: &dyn Fn(&Name) -> Result<RatFn>,
    rounding: &Rounding,
    known: &Known,
    formula: &Expr,
) -> Result<Estimate> {
    let used = Primitive::used_by(model, std::slice::from_ref(formula));
    let Some(answers) =
        used.iter().map(|primitive| known.get(primitive).copied()).collect::<Option<Vec<_>>>()
    else {
        return Ok(Estimate::beyond_range());
    };
    let Some(errors) = answers
        .iter()
        .map(|answer| Rational::from_float(answer.as_ref().map_or(0.0, |near| near.error)))
        .collect::<Option<Vec<_>>>()
    else {
        return Ok(Estimate::beyond_range());
    };
    let moved = |by: &dyn Fn(usize) -> i64| {
        let value = |index: usize| {
            answers[index].as_ref().map(|near| {
                RatFn::from_rational(&near.value.plus(&errors[index].times(&Rational::whole(by(index)))))
            })
        };
        let answers: Answers<RatFn> = used.iter().cloned().zip((0..used.len()).map(value)).collect();
        Ok::<_, Error>(
            combine(model, parameter, rounding, &answers, formula)?.and_then(|value| value.as_rational()),
        )
    };
    // A chance that has underflowed is no reason to call a formula undefined.
    let has_underflowed = answers
        .iter()
        .copied()
        .flatten()
        .any(|near| near.error > 0.0 && to_f64(&near.value).abs() <= near.error && near.error < 1e-200);
    let central = match moved(&|_| 0) {
        Err(_) if has_underflowed => return Ok(Estimate::beyond_range()),
        Ok(None) => return Ok(Estimate::Infinite),
        central => central?.unwrap_or_default(),
    };
    if errors.iter().all(Zero::is_zero) && !rounding.is_used() {
        return Ok(Estimate::Exact(central));
    }
    // Of very many, those that are moved together are chosen by the bits of their places, so that no two always cancel.
    let mut spread =
        if rounding.is_used() { central.abs() / Rational::whole(1 << 60) } else { Rational::zero() };
    let runs = if used.len() <= MOVED_SINGLY { used.len() } else { used.len().ilog2() as usize + 2 };
    for run in 0..runs {
        let by = |index: usize| {
            if used.len() <= MOVED_SINGLY {
                i64::from(index == run)
            } else {
                1 - 2 * (index as i64 >> run & 1)
            }
        };
        spread = spread.plus(&moved(&by)?.unwrap_or_default().minus(&central).abs());
    }
    let is_held = to_f64(&central).is_normal() || central.abs() <= spread;
    Ok(if is_held { Estimate::Near { centre: central, error: spread } } else { Estimate::beyond_range() })
}
