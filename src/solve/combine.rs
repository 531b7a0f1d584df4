//! A measure's formula, worked out from the primitives that it calls.

use std::collections::{HashMap, HashSet};

use itertools::Itertools;
use num_traits::Signed;

use super::question::{Answers, Primitive};
use crate::algebra::{Field, Poly, RatFn, Var};
use crate::error::{Error, Result};
use crate::model::{Model, evaluate};
use crate::syntax::{Expr, Name};

/// Infinite primitives become variables from this one down, far from those of any model.
const FIRST_INFINITY: u32 = u32::MAX;

pub struct Combiner<'a, F> {
    model: &'a Model,
    parameter: &'a dyn Fn(&Name) -> Result<F>,
    primitives: HashMap<Primitive, F>,
    measures: HashMap<String, F>,
}

impl<'a, F: Field> Combiner<'a, F> {
    /// `primitives` must hold all that the formulas use.
    pub fn new(
        model: &'a Model,
        parameter: &'a dyn Fn(&Name) -> Result<F>,
        primitives: HashMap<Primitive, F>,
    ) -> Self {
        Combiner { model, parameter, primitives, measures: HashMap::new() }
    }

    pub fn value(&mut self, formula: &Expr) -> Result<F> {
        evaluate(formula, &mut |symbol| match symbol {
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
    fn is_indefinite(
        &mut self,
        formula: &Expr,
        infinities: &[Var],
        seen: &mut HashSet<String>,
    ) -> Result<bool> {
        let parts = match formula {
            Expr::Name(name) if seen.insert(name.text.clone()) => {
                self.model.measure(&name.text).map(|measure| &measure.body).into_iter().collect()
            }
            Expr::Call(_) => Vec::new(),
            _ => formula.operands(),
        };
        let mut values = Vec::new();
        for part in parts {
            if self.is_indefinite(part, infinities, seen)? {
                return Ok(true);
            }
            values.push(self.value(part)?);
        }
        let whole = self.value(formula)?.vars();
        let is_lost = |var: &Var| infinities.contains(var) && !whole.contains(var);
        let growth = |value: &RatFn| {
            let (top, bottom) = (value.numerator(), value.denominator());
            let var = *infinities.iter().find(|var| top.degree(**var) > bottom.degree(**var))?;
            Some(&leading(top, var) * &leading(bottom, var))
        };
        let mut growing = values.iter().filter_map(growth).tuple_windows();
        Ok(values.iter().flat_map(RatFn::vars).any(|var| is_lost(&var))
            || matches!(formula, Expr::Sum(_))
                && growing.any(|(left, right)| !is_positive(&(&left * &right))))
    }
}

fn is_positive(poly: &Poly) -> bool {
    poly.terms().all(|(coefficient, _)| coefficient.is_positive())
}

fn leading(poly: &Poly, var: Var) -> Poly {
    poly.coefficients_in(var).into_iter().max().map_or_else(Poly::zero, |(_, lead)| lead)
}

/// The formula's value, or None if it is infinite. An infinite primitive counts as a limit: `1/MTSF` is then 0.
pub fn combine(
    model: &Model,
    parameter: &dyn Fn(&Name) -> Result<RatFn>,
    answers: &Answers<RatFn>,
    formula: &Expr,
) -> Result<Option<RatFn>> {
    let mut infinities = Vec::new();
    let finite = |primitive: Primitive| {
        let value = answers[&primitive].clone().unwrap_or_else(|| {
            infinities.push(Var(FIRST_INFINITY - infinities.len() as u32));
            RatFn::var(infinities[infinities.len() - 1])
        });
        (primitive, value)
    };
    let primitives =
        Primitive::used_by(model, std::slice::from_ref(formula)).into_iter().map(finite).collect();
    let mut combiner = Combiner::new(model, parameter, primitives);
    let value = combiner.value(formula)?;
    let is_indefinite =
        !infinities.is_empty() && combiner.is_indefinite(formula, &infinities, &mut HashSet::new())?;
    infinities.retain(|var| value.vars().contains(var));
    let (top, bottom) = (value.numerator(), value.denominator());
    let limit = match infinities[..] {
        _ if is_indefinite => None,
        [] => return Ok(Some(value)),
        [var] => {
            let leading = |poly: &Poly| leading(poly, var);
            match top.degree(var).cmp(&bottom.degree(var)) {
                std::cmp::Ordering::Less => Some(Some(RatFn::whole(0))),
                std::cmp::Ordering::Equal => Some(RatFn::new(leading(top), leading(bottom))),
                std::cmp::Ordering::Greater => {
                    is_positive(&(&leading(top) * &leading(bottom))).then_some(None)
                }
            }
        }
        _ => {
            (is_positive(top) && is_positive(bottom) && infinities.iter().all(|&var| bottom.degree(var) == 0))
                .then_some(None)
        }
    };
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
