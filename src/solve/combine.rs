//! A measure's formula, worked out from the primitives that it calls.

use std::collections::{HashMap, HashSet};

use itertools::Itertools;

use super::infinite::{Infinities, is_infinity, is_positive, leading, limit};
use super::question::{Answers, Primitive};
use crate::algebra::{Field, RatFn, Var};
use crate::error::{Error, Result};
use crate::model::{Model, Reals, evaluate_with};
use crate::syntax::{Expr, Name};

pub struct Combiner<'a, F> {
    model: &'a Model,
    parameter: &'a dyn Fn(&Name) -> Result<F>,
    primitives: HashMap<Primitive, F>,
    measures: HashMap<String, F>,
    reals: Option<&'a dyn Reals<F>>,
}

impl<'a, F: Field> Combiner<'a, F> {
    /// `primitives` must hold all that the formulas use.
    pub fn new(
        model: &'a Model,
        parameter: &'a dyn Fn(&Name) -> Result<F>,
        primitives: HashMap<Primitive, F>,
    ) -> Self {
        Combiner { model, parameter, primitives, measures: HashMap::new(), reals: None }
    }

    /// Without this, a measure with a real function has no value.
    pub fn with(self, reals: &'a dyn Reals<F>) -> Self {
        Combiner { reals: Some(reals), ..self }
    }

    pub fn value(&mut self, formula: &Expr) -> Result<F> {
        evaluate_with(formula, self.reals, &mut |symbol| match symbol {
            Expr::Name(name) => self.name(name),
            _ => Primitive::of(symbol)
                .and_then(|primitive| self.primitives.get(&primitive).cloned())
                .ok_or_else(|| {
                    Error::new(format!("`{symbol}` cannot be used here"))
                        .at(symbol.span())
                        .hint("use parameters and measures")
                }),
        })
    }

    fn name(&mut self, name: &Name) -> Result<F> {
        let Some(measure) = self.model.measure(&name.text) else { return (self.parameter)(name) };
        if let Some(known) = self.measures.get(&name.text) {
            return Ok(known.clone());
        }
        let value = self.value(&measure.body)?;
        self.measures.insert(name.text.clone(), value.clone());
        Ok(value)
    }
}

impl Combiner<'_, RatFn> {
    /// Whether some part subtracts one infinite time from another, or cancels one as `MTSF/MTSF` and `0*MTSF` do.
    fn is_indefinite(&mut self, formula: &Expr, seen: &mut HashSet<String>) -> Result<bool> {
        let parts = match formula {
            Expr::Name(name) if seen.insert(name.text.clone()) => {
                self.model.measure(&name.text).map(|measure| &measure.body).into_iter().collect()
            }
            Expr::Call(_) => formula.as_real_call().map(|(_, argument)| argument).into_iter().collect(),
            _ => formula.operands(),
        };
        let mut values = Vec::new();
        for part in parts {
            if self.is_indefinite(part, seen)? {
                return Ok(true);
            }
            values.push(self.value(part)?);
        }
        // A real function has been taken to its limit, and a power cancels nothing.
        if matches!(formula, Expr::Call(_) | Expr::Power(..)) {
            return Ok(false);
        }
        let whole = self.value(formula)?.vars();
        let is_lost = |var: &Var| is_infinity(*var) && !whole.contains(var);
        let growth = |value: &RatFn| {
            let (top, bottom) = (value.numerator(), value.denominator());
            let var = value
                .vars()
                .into_iter()
                .find(|&var| is_infinity(var) && top.degree(var) > bottom.degree(var))?;
            Some(&leading(top, var) * &leading(bottom, var))
        };
        let mut growing = values.iter().filter_map(growth).tuple_windows();
        Ok(values.iter().flat_map(RatFn::vars).any(|var| is_lost(&var))
            || matches!(formula, Expr::Sum(_))
                && growing.any(|(left, right)| !is_positive(&(&left * &right))))
    }
}

/// The formula's value, or None if it is infinite. An infinite primitive counts as a limit: `1/MTSF` is then 0.
pub fn combine(
    model: &Model,
    parameter: &dyn Fn(&Name) -> Result<RatFn>,
    reals: &dyn Reals<RatFn>,
    answers: &Answers<RatFn>,
    formula: &Expr,
) -> Result<Option<RatFn>> {
    let infinities = Infinities::new(reals);
    let finite = |primitive: Primitive| {
        let value = answers[&primitive].clone().unwrap_or_else(|| infinities.variable(None));
        (primitive, value)
    };
    let used = Primitive::used_by(model, std::slice::from_ref(formula));
    let has_infinity = used.iter().any(|primitive| answers[primitive].is_none());
    let primitives = used.into_iter().map(finite).collect();
    let mut combiner =
        Combiner::new(model, parameter, primitives).with(if has_infinity { &infinities } else { reals });
    let value = combiner.value(formula)?;
    if !has_infinity {
        return Ok(Some(value));
    }
    let is_indefinite = combiner.is_indefinite(formula, &mut HashSet::new())?;
    let limit = limit(&value).filter(|_| !is_indefinite);
    limit.ok_or_else(|| {
        let place = if let Expr::Name(name) = formula {
            model.measure(&name.text).map(|m| m.name.span)
        } else {
            None
        };
        Error::new(format!("`{formula}` has no value: it subtracts or compares times that are infinite"))
            .at(place.unwrap_or(formula.span()))
            .hint(
                "the target is not certain to be reached (see `reach`); choose other measures with --measure",
            )
    })
}
