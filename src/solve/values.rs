//! Measures at given values: exact where they are rational, and otherwise to 12 digits.

use num_traits::{Signed, ToPrimitive, Zero};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::combine::combine;
use super::question::{Answers, Kind, Primitive, Question};
use crate::algebra::{Field, RatFn, Rational};
use crate::error::{Error, Result};
use crate::kernel::{Atoms, Chain, NoClocks, Numeric, Process, Symbolic};
use crate::limits::Limits;
use crate::model::{Instance, Model, Scope, Setting};
use crate::numeric::NEGLIGIBLE;
use crate::syntax::{Expr, Name};

/// The digits of a value that is not rational.
pub const DIGITS: u32 = 12;
/// How far each integral is disturbed to see which digits survive: several times its rounding error.
const DISTURBANCE: f64 = 4e-15;
const DISTURBED_RUNS: usize = 3;
/// A value can be rational although its transforms are not. That is looked for in models up to this size.
pub const MOST_CLOCKED_NODES: usize = 30;
pub const MOST_TERMS: usize = 3000;

/// The value of a measure.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    Exact(Rational),
    /// Not known to be rational. `digits` significant digits are right: 12, unless the measure's own formula cancels.
    Approximate {
        value: f64,
        digits: u32,
    },
    Infinite,
}

impl Value {
    /// The nearest floating-point number.
    pub fn to_f64(&self) -> f64 {
        match self {
            Value::Exact(value) => to_f64(value),
            Value::Approximate { value, .. } => *value,
            Value::Infinite => f64::INFINITY,
        }
    }

    /// How far the value may be from the truth.
    pub(crate) fn noise(&self) -> f64 {
        match *self {
            Value::Approximate { value, digits: DIGITS } => value.abs() * 2e-14,
            Value::Approximate { value, digits } => value.abs() * 0.1f64.powi(digits as i32),
            _ => 0.0,
        }
    }
}

pub fn to_f64(value: &Rational) -> f64 {
    value.to_f64().unwrap_or(f64::NAN)
}

/// The value of each formula in parameters and measures.
pub fn evaluate(model: &Model, setting: &Setting, formulas: &[Expr]) -> Result<Vec<Value>> {
    let scope = Scope::at_values(model, setting);
    let instance = Instance::new(model, setting, &scope)?;
    let atoms = Atoms::new(model);
    let mut exact = Answers::new();
    let mut runs = vec![Answers::new(); 1 + DISTURBED_RUNS];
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
        let chain = integrated(model, &process, &question)?;
        let mut random = ChaCha8Rng::seed_from_u64(0);
        for (index, run) in runs.iter_mut().enumerate() {
            run.extend(answer(&chain.map(|&value, is_integrated| {
                let shift = if index > 0 && is_integrated { disturbance(value, &mut random) } else { 0.0 };
                Rational::from_float(value + shift).unwrap_or_default()
            }))?);
        }
        exact.extend(in_atoms(model, &atoms, &process, &question, setting.limits).unwrap_or_default());
        is_integrated.extend(question.primitives);
    }
    let parameter = |name: &Name| Ok(RatFn::from_rational(&scope.name(name)?));
    let value = |formula: &Expr| {
        let in_run =
            |run: &Answers<RatFn>| combine(model, &parameter, run, formula).map(|value| value?.as_rational());
        let Some(central) = in_run(&runs[0])? else { return Ok(Value::Infinite) };
        let used = Primitive::used_by(model, std::slice::from_ref(formula));
        if !used.iter().any(|primitive| is_integrated.contains(primitive)) {
            return Ok(Value::Exact(central));
        }
        let mut spread = Rational::zero();
        for run in &runs[1..] {
            spread = spread.max((in_run(run)?.unwrap_or_default() - &central).abs());
        }
        let is_known = used.iter().all(|primitive| exact.contains_key(primitive));
        let rational = is_known.then(|| in_run(&exact).ok()?).flatten();
        // A closed form takes every integral as positive; the numbers show whether that holds here.
        let tolerance = (central.abs() / Rational::whole(1 << 30)).max(&spread * Rational::whole(1000));
        match rational.filter(|rational| (rational - &central).abs() <= tolerance) {
            Some(rational) => Ok(Value::Exact(rational)),
            // A term that has underflowed does no harm beside far larger ones.
            None if &spread * Rational::whole(1 << 40) > central.abs()
                && used.iter().any(|primitive| has_underflowed(primitive, &runs)) =>
            {
                Err(out_of_range(formula))
            }
            None => approximate(&central, &spread).ok_or_else(|| out_of_range(formula)),
        }
    };
    formulas.iter().map(value).collect()
}

/// Whether floating point holds every rate and time, with room for their products.
pub fn is_in_range(process: &Process<Rational>) -> bool {
    let in_range = |value: &Rational| value.is_zero() || (1e-100..1e100).contains(&to_f64(value).abs());
    let weights = process.nodes.iter().flat_map(|node| &node.edges).map(|edge| &edge.weight);
    let arguments = process.running_clocks().into_iter().flat_map(|clock| process.laws[clock].arguments());
    weights.chain(arguments).all(in_range)
}

fn integrated(model: &Model, process: &Process<Rational>, question: &Question) -> Result<Chain<f64>> {
    if !is_in_range(process) {
        return Err(Error::new(
            "with a law that is not phase-type, rates and times must lie between 1e-100 and 1e100",
        )
        .hint("choose another unit of time"));
    }
    Chain::new(&process.map(to_f64), model.time, &Numeric { model }, question.needs_variance())
}

fn disturbance(value: f64, random: &mut ChaCha8Rng) -> f64 {
    let has_underflowed = value < 1e10 * NEGLIGIBLE;
    value
        * if has_underflowed {
            random.random_range(-0.9..0.0)
        } else {
            DISTURBANCE * random.random_range(-1.0..1.0)
        }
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
    let values = runs.iter().filter_map(|run| run[primitive].as_ref()?.as_rational()).collect::<Vec<_>>();
    primitive.kind != Kind::VarianceTo
        && values.iter().any(|value| (value - &values[0]).abs() * Rational::whole(1 << 30) > values[0].abs())
}

fn out_of_range(formula: &Expr) -> Error {
    Error::new(format!(
        "`{formula}` is beyond the range of floating point: it rests on a chance below 1e-280"
    ))
    .hint("choose other measures with --measure, or a phase-type law, which is exact")
}

/// The value with as many digits as the spread of the disturbed runs leaves. None if no f64 holds it.
pub fn approximate(central: &Rational, spread: &Rational) -> Option<Value> {
    let value = Some(to_f64(central)).filter(|value| value.is_normal() || central.is_zero())?;
    let digits = match spread.over(&central.abs()) {
        _ if spread.is_zero() => DIGITS,
        share => share.map_or(0, |share| DIGITS.min(-to_f64(&share).log10() as u32)),
    };
    Some(Value::Approximate { value, digits })
}
