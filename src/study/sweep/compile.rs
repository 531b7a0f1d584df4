//! Turns a model into a program that gives its measures from the varied parameters.

use std::collections::HashMap;

use itertools::Itertools;

use super::Axis;
use super::elimination::Elimination;
use super::replay::Program;
use super::tape::{Step, Tape, Term};
use crate::algebra::replay::Slot;
use crate::algebra::{Field, RatFn, Rational, Var};
use crate::error::{Error, Result};
use crate::kernel::{Atom, Chain, NoClocks, Symbolic, needs_law};
use crate::limits::Limits;
use crate::model::{Condition, Instance, Law, Model, Scope, Setting};
use crate::solve::closed_form::Symbols;
use crate::solve::combine::Combiner;
use crate::solve::question::{Answers, Primitive, Question};
use crate::solve::values::{MOST_CLOCKED_NODES, MOST_TERMS};
use crate::syntax::{Expr, Name};

pub enum Output {
    /// The program's output with this number.
    Recorded(usize),
    Infinite,
    /// The program does not give this formula.
    Missing,
}

pub struct Compiled {
    pub program: Program,
    pub outputs: Vec<Output>,
}

/// The program holds where every arc is positive and races go as at the setting's values, and gives up at other points.
/// An error means that
/// there is no program; it may or may not be an error at each point too.
pub fn compile(model: &Model, setting: &Setting, axes: &[Axis], formulas: &[Expr]) -> Result<Compiled> {
    let mut slots = Vec::new();
    let (tape, outputs) = Tape::record(|| record(model, setting, axes, formulas, &mut slots));
    Ok(Compiled { outputs: outputs?, program: Program::new(tape, &slots) })
}

fn record(
    model: &Model,
    setting: &Setting,
    axes: &[Axis],
    formulas: &[Expr],
    slots: &mut Vec<Slot>,
) -> Result<Vec<Output>> {
    let mut params = setting.values.iter().map(|value| value.clone().map(Term::Known)).collect_vec();
    axes.iter().zip(0..).for_each(|(axis, number)| params[axis.param] = Some(Term::of(Step::Input(number))));
    let setting = &setting.keeping(axes.iter().map(|axis| axis.param));
    let scope = Scope::new(model, params.clone()).within(setting.limits);
    let instance = Instance::new(model, setting, &scope)?;
    instance.weights().for_each(Term::require_positive);

    let symbols = Symbols::new(model, setting)?;
    let translator = Translator { symbols: &symbols, params };
    if !symbols.instance.is_balanced(model, &symbols.scope) {
        return Err(unrecorded());
    }
    for margin in symbols.instance.margins(model).iter().filter(|margin| !margin.vars().is_empty()) {
        translator.term(margin).ok_or_else(unrecorded)?.require_positive();
    }

    for Condition { below, above, .. } in symbols.conditions() {
        translator.term(&above.minus(below)).ok_or_else(unrecorded)?.require_positive();
    }

    let mut answers = Answers::new();
    for question in Question::all(model, formulas) {
        let process = question.process(model, &instance, &setting.limits)?;
        let clocks = process.running_clocks();
        if let Some(&clock) = clocks.iter().find(|&&clock| process.laws[clock] == Law::General) {
            return Err(needs_law(model, clock));
        }
        let chain = match clocks.is_empty() {
            true => Chain::new(&process, model.time, &NoClocks, false)?,
            false => translator.chain(&question).ok_or_else(unrecorded)?,
        };
        answers.extend(question.answer(model, &chain, &Elimination)?);
    }
    let finite: HashMap<_, _> =
        answers.iter().filter_map(|(key, value)| Some((key.clone(), value.clone()?))).collect();
    let parameter = |name: &Name| scope.name(name);
    let mut combiner = Combiner::new(model, &parameter, finite.clone());
    let output = |formula: &Expr| {
        let used = Primitive::used_by(model, std::slice::from_ref(formula));
        Ok(match used.iter().all(|primitive| finite.contains_key(primitive)) {
            true => {
                slots.push(combiner.value(formula)?.slot());
                Output::Recorded(slots.len() - 1)
            }
            false if Primitive::of(model.body_of(formula)).is_some() => Output::Infinite,
            false => Output::Missing,
        })
    };
    formulas.iter().map(output).collect()
}

fn unrecorded() -> Error {
    Error::new("the model must be solved anew at each point")
}

/// Records closed forms in the varied parameters and in exponentials of them.
struct Translator<'a> {
    symbols: &'a Symbols<'a>,
    params: Vec<Option<Term>>,
}

impl Translator<'_> {
    fn term(&self, form: &RatFn) -> Option<Term> {
        let leaf = |var: Var| match self.symbols.atoms.get(var) {
            Atom::Param(param) => Some((var, self.params[param].clone()?)),
            Atom::Exp(exponent) => Some((var, exponential(&self.term(&exponent)?)?)),
            _ => None,
        };
        let leaves: HashMap<Var, Term> = form.vars().into_iter().map(leaf).collect::<Option<_>>()?;
        form.evaluate(&|var| leaves[&var].clone())
    }

    /// The chain of a process with fixed or uniform times, where its passages have closed forms.
    fn chain(&self, question: &Question) -> Option<Chain<Term>> {
        let Symbols { model, instance, atoms, limits, .. } = self.symbols;
        let process = question.process(model, instance, limits).ok()?;
        if process.nodes.iter().filter(|node| !node.clocks.is_empty()).count() > MOST_CLOCKED_NODES {
            return None;
        }
        let limits = Limits { terms: MOST_TERMS, passages: MOST_TERMS, ..*limits };
        let chain =
            Chain::new(&process, model.time, &Symbolic { model, atoms, limits }, question.needs_variance());
        let mut is_whole = true;
        let chain = chain.ok()?.map(|form, is_integrated| {
            let term = self.term(form);
            is_whole &= term.is_some();
            let term = term.unwrap_or(Term::whole(0));
            if is_integrated && !term.vanishes() {
                term.require_positive();
            }
            term
        });
        is_whole.then_some(chain)
    }
}

/// Taylor's series at a small share of the exponent, squared back. It is cut off below the rounding error.
fn exponential(exponent: &Term) -> Option<Term> {
    const HALVINGS: u32 = 13;
    const LARGEST: i64 = 640;
    Term::whole(LARGEST).minus(exponent).require_positive();
    Term::whole(LARGEST).plus(exponent).require_positive();
    let share =
        |count: i64| exponent.times(&Term::Known(Rational::new(1.into(), (count << HALVINGS).into())));
    let series =
        (1..=17).rev().fold(Term::whole(1), |tail, order| Term::whole(1).plus(&share(order).times(&tail)));
    series.power(1 << HALVINGS)
}
