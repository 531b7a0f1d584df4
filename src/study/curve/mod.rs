//! A quantity as a function of one parameter: its roots, its best value and its trend.
//!
//! Where the quantity is rational in the parameter, every answer is proved. Otherwise it is searched for.

mod exact;
mod search;

use std::cmp::Ordering;

use itertools::Itertools;

use crate::algebra::{RatFn, Rational, Var, real_roots};
use crate::error::{Error, Result};
use crate::model::{Instance, Model, ParamId, Scope, Setting};
use crate::solve::closed_form::Symbols;
use crate::solve::values::{Value, evaluate, to_f64};
use crate::syntax::Expr;

pub use search::GRID;

/// Something that depends on the parameters.
pub trait Quantity: Sync {
    /// In the parameters that the setting leaves free; None if there is no such finite form.
    fn closed_form(&self, setting: &Setting) -> Option<RatFn>;
    fn value(&self, setting: &Setting) -> Result<Value>;
}

/// A formula in parameters and measures.
pub struct Measured<'a> {
    pub model: &'a Model,
    pub formula: &'a Expr,
}

impl Quantity for Measured<'_> {
    fn closed_form(&self, setting: &Setting) -> Option<RatFn> {
        Symbols::new(self.model, setting)
            .ok()?
            .closed_forms(std::slice::from_ref(self.formula))
            .ok()?
            .remove(0)
    }

    fn value(&self, setting: &Setting) -> Result<Value> {
        Ok(evaluate(self.model, setting, std::slice::from_ref(self.formula))?.remove(0))
    }
}

#[derive(Clone, Debug)]
pub struct Range {
    pub param: ParamId,
    pub low: Rational,
    pub high: Rational,
}

pub struct Curve<'a> {
    quantity: &'a dyn Quantity,
    setting: Setting,
    range: Range,
    form: Option<RatFn>,
    /// The ends, and the points where an arc vanishes: there the closed form may not apply.
    special: Vec<Rational>,
}

#[derive(Debug)]
pub struct Roots {
    /// Each with its multiplicity, where that is known.
    pub roots: Vec<(Value, Option<u64>)>,
    pub poles: Vec<Value>,
    /// The sign between each two neighbours among the ends, roots and poles.
    pub stretches: Vec<(Value, Value, Ordering)>,
}

#[derive(Debug)]
pub struct Optimum {
    pub at: Value,
    pub value: Value,
    /// False if the value is only approached.
    pub is_attained: bool,
    pub is_constant: bool,
}

impl<'a> Curve<'a> {
    /// Fails if the model is not valid inside the range.
    pub fn new(
        model: &Model,
        setting: &Setting,
        quantity: &'a dyn Quantity,
        range: Range,
    ) -> Result<Curve<'a>> {
        let setting = setting.keeping([range.param]);
        let mut curve = Curve {
            quantity,
            special: vec![range.low.clone(), range.high.clone()],
            setting,
            range,
            form: None,
        };
        let mut marks = curve.special.clone();
        for bound in curve.bounds(model) {
            for poly in [bound.numerator(), bound.denominator()] {
                for root in real_roots(poly, &curve.range.low, &curve.range.high) {
                    curve.special.extend(root.exact().cloned());
                    marks.push(exact::near(root));
                }
            }
        }
        curve.special = curve.special.into_iter().sorted().dedup().collect();
        for (left, right) in marks.iter().sorted().dedup().tuple_windows() {
            let inside = curve.at_value(&exact::middle(left, right));
            Instance::new(model, &inside, &Scope::at_values(model, &inside)).map_err(|mut error| {
                error.diagnostics.truncate(1);
                let (name, left, right) =
                    (&model.params[curve.range.param].name, to_f64(left) as f32, to_f64(right) as f32);
                error.diagnostics[0]
                    .message
                    .insert_str(0, &format!("the model is not valid for {name} from {left} to {right}: "));
                error
            })?;
        }
        curve.form = quantity.closed_form(&curve.setting).filter(|form| curve.is_univariate(form));
        Ok(curve)
    }

    fn var(&self) -> Var {
        Var(self.range.param as u32)
    }

    fn is_univariate(&self, form: &RatFn) -> bool {
        form.vars().iter().all(|&var| var == self.var())
    }

    /// What must not be negative for the model to be valid.
    fn bounds(&self, model: &Model) -> Vec<RatFn> {
        let Ok(Symbols { instance, .. }) = Symbols::new(model, &self.setting) else { return Vec::new() };
        (instance.weights().cloned().chain(instance.margins(model)))
            .filter(|bound| !bound.vars().is_empty() && self.is_univariate(bound))
            .unique()
            .collect()
    }

    fn at_value(&self, value: &Rational) -> Setting {
        let mut setting = self.setting.clone();
        setting.fix(self.range.param, value.clone());
        setting
    }

    pub fn value(&self, at: &Rational) -> Result<Value> {
        self.quantity.value(&self.at_value(at))
    }

    /// Whether the answers are proved, and not searched for.
    pub fn is_rational(&self) -> bool {
        self.form.is_some()
    }

    pub fn roots(&self) -> Result<Roots> {
        self.form.as_ref().map_or_else(|| search::roots(self), |form| Ok(exact::roots(self, form)))
    }

    /// The greatest value, or the least.
    pub fn optimum(&self, greatest: bool) -> Result<Optimum> {
        let better = if greatest { Ordering::Greater } else { Ordering::Less };
        self.form
            .as_ref()
            .map_or_else(|| search::optimum(self, better), |form| exact::optimum(self, form, better))
    }

    /// Two points, the lower first, between which the quantity does not move as claimed. None if there are none.
    pub fn against_trend(&self, increases: bool) -> Result<Option<[Rational; 2]>> {
        let claimed = if increases { Ordering::Greater } else { Ordering::Less };
        self.form.as_ref().map_or_else(
            || search::against_trend(self, claimed),
            |form| Ok(exact::against_trend(self, form, claimed)),
        )
    }
}

/// The outcome where the quantity has no bound in the better direction.
fn unbounded(at: Value, better: Ordering, is_attained: bool) -> Result<Optimum> {
    if better == Ordering::Greater {
        return Ok(Optimum { at, value: Value::Infinite, is_attained, is_constant: false });
    }
    Err(Error::new(format!(
        "there is no least value: the quantity falls without bound near {}",
        at.to_f64() as f32
    ))
    .hint("choose a range that leaves this pole out"))
}
