//! Claims about numbers: a tabled value, a break-even point, a trend.

use std::cmp::Ordering;

use num_traits::Signed;

use super::finding::{Basis, Decision, Witness};
use super::numeric::moving_params;
use super::view::{Overrides, Spot, View};
use super::witness::relevant_values;
use super::world::World;
use crate::algebra::{Field, RatFn, Rational};
use crate::error::{Error, Result};
use crate::kernel::needs_law;
use crate::model::{ClaimKind, Law, Model, ParamId, Printed, Scope, Setting};
use crate::solve::values::out_of_range;
use crate::solve::{Ball, Estimate, Point, Primitive, Symbols, Value, estimate};
use crate::study::curve::{Curve, Form, Quantity, Range, Trend};
use crate::study::sizes::Scan;
use crate::syntax::Expr;

/// A claim's formula, from the true formulas or from those in `overrides`.
pub struct Claimed<'a> {
    pub model: &'a Model,
    pub formula: &'a Expr,
    pub overrides: &'a Overrides,
}

impl Quantity for Claimed<'_> {
    fn closed_form(&self, setting: &Setting) -> Option<Form> {
        View::printed(&World::new(&Symbols::new(self.model, setting).ok()?), self.overrides)
            .value(self.formula)
            .ok()
            .map(Form::Finite)
    }

    fn estimate(&self, setting: &Setting) -> Result<Estimate> {
        let model = self.model;
        if self.is_measure() {
            return Ok(estimate(model, setting, std::slice::from_ref(self.formula))?.remove(0));
        }
        // A table may have a column for each size.
        let resized = model.require_listed(setting).err().map(|_| model.listed(setting, None)).transpose()?;
        let model = resized.as_deref().unwrap_or(model);
        let free = moving_params(model, &[self.formula]);
        let symbols = Symbols::new(model, &setting.keeping(free.clone()))?;
        let world = World::new(&symbols);
        let point = Point { params: setting.values.clone(), ..Point::default() };
        let spot = Spot { point, setting: free.is_empty().then(|| setting.clone()) };
        let value = View::<Ball>::printed(&world, self.overrides).at(spot).value(self.formula);
        match value.ok().and_then(|value| value.value()) {
            Some(value) => Ok(Estimate::from(&value)),
            None => Err(self.no_number(
                &symbols,
                setting,
                &View::printed(&world, self.overrides).value(self.formula)?,
            )),
        }
    }
}

impl Claimed<'_> {
    /// Whether `eval` could work the formula out.
    fn is_measure(&self) -> bool {
        let model = self.model;
        let mut is_measure = self.overrides.is_empty();
        self.formula.for_each_symbol(&mut |symbol| {
            let is_name = matches!(symbol, Expr::Name(name) if model.declares(&name.text) && model.abbreviation(&name.text).is_none());
            is_measure &= is_name || Primitive::of(symbol).is_some();
        });
        is_measure
    }

    pub fn value(&self, setting: &Setting) -> Result<Value> {
        self.estimate(setting)?.value().ok_or_else(|| out_of_range(self.formula))
    }

    fn no_number(&self, symbols: &Symbols, setting: &Setting, value: &RatFn) -> Error {
        let scope = Scope::at_values(self.model, setting);
        let unset = value
            .vars()
            .into_iter()
            .find_map(|var| scope.name(&self.model.params.get(var.0 as usize)?.name).err());
        let general = symbols
            .instance
            .laws
            .iter()
            .position(|law| *law == Law::General)
            .map(|clock| needs_law(self.model, clock));
        unset.or(general).unwrap_or_else(|| {
            Error::new(format!("`{}` is not a number", self.formula))
                .at(self.formula.span())
                .hint("claim a formula for it with `=`")
        })
    }

    fn curve<'c>(
        &'c self,
        setting: &'c Setting,
        param: ParamId,
        low: &Rational,
        high: &Rational,
    ) -> Result<Curve<'c>> {
        Curve::new(self.model, setting, self, Range { param, low: low.clone(), high: high.clone() })
    }

    /// The value, or the roots, that a printed number is about.
    pub fn numbers(&self, kind: &ClaimKind, setting: &Setting) -> Result<(Vec<Value>, bool)> {
        let ClaimKind::Root { param, low, high, printed, .. } = kind else {
            return Ok((vec![self.value(setting)?], true));
        };
        let curve = self.curve(setting, *param, low, high)?;
        let found = curve.roots()?;
        let printed = Value::Exact(printed.value.clone());
        let is_level = |(from, to, sign): &&(Value, Value, Option<Ordering>)| {
            sign.is_none_or(Ordering::is_eq) && (from.to_f64()..to.to_f64()).contains(&printed.to_f64())
        };
        // Where the quantity is 0 on a whole stretch, the printed value is a root; where its sign is hidden, it may be.
        let within = found.stretches.iter().find(is_level).map(|(_, to, sign)| match sign {
            Some(_) => printed.clone(),
            None => Value::within(printed.to_f64(), to.to_f64().abs() + printed.to_f64().abs()),
        });
        Ok((found.roots.into_iter().map(|(root, _)| root).chain(within).collect(), curve.is_rational()))
    }

    pub fn decide(&self, kind: &ClaimKind, setting: &Setting) -> Result<Decision> {
        let at = |param: usize, value: &Rational| {
            let mut setting = setting.clone();
            setting.values[param] = Some(value.clone());
            setting
        };
        let witness = |setting: &Setting, left, right| Witness {
            values: relevant_values(self.model, setting, &[self.formula]),
            laws: Vec::new(),
            left,
            right,
            gap: None,
        };
        let printed = match kind {
            ClaimKind::Root { param, .. } if self.model.is_size(*param) => {
                return Ok(Decision::withheld(
                    "a size is whole, so it has no break-even point; `solve` finds where the sign changes",
                ));
            }
            ClaimKind::About { printed, .. } | ClaimKind::Root { printed, .. } => printed,
            ClaimKind::Trend { increases, param, low, high, .. } => {
                let (trend, is_proved) = if self.model.is_size(*param) {
                    if !self.is_measure() {
                        return Ok(Decision::withheld(
                            "only a formula in the measures has a value at every size",
                        ));
                    }
                    let range = Range { param: *param, low: low.clone(), high: high.clone() };
                    (Scan::new(self.model, setting, self.formula, &range)?.trend(*increases), true)
                } else {
                    let curve = self.curve(setting, *param, low, high)?;
                    (curve.trend(*increases)?, curve.is_rational())
                };
                let basis = Basis::Trend { is_proved };
                let [first, second] = match trend {
                    Trend::Holds => return Ok(Decision::holds(basis)),
                    Trend::Hidden => return Ok(Decision::undecided(basis)),
                    Trend::Against(points) => points,
                };
                let [before, after] = [&first, &second].map(|point| at(*param, point));
                let witness = witness(&before, self.value(&before)?, self.value(&after)?);
                return Ok(Decision::differs(
                    Basis::Against { param: *param, points: [first, second] },
                    witness,
                ));
            }
            _ => return Ok(Decision::withheld("it is no claim about a number")),
        };
        let (values, is_complete) = self.numbers(kind, setting)?;
        let matches: Vec<_> = values.iter().map(|value| shows(printed, value)).collect();
        let figures = values.iter().filter_map(|value| figures_shown(printed, value)).max();
        let first = values.first().cloned();
        let basis = Basis::Numbers { values, is_complete };
        Ok(match (kind, first) {
            _ if matches.contains(&Some(true)) => Decision::holds(basis),
            _ if let Some(figures @ 2..) = figures => {
                Decision::holds(Basis::Rounded(Box::new(basis), figures))
            }
            _ if figures.is_some() => Decision::undecided(Basis::Rounded(Box::new(basis), 1)),
            _ if matches.contains(&None) => Decision::undecided(basis),
            (ClaimKind::Root { param, low, high, .. }, _) => {
                let setting = at(*param, &printed.value.clone().clamp(low.clone(), high.clone()));
                Decision::differs(
                    basis,
                    witness(&setting, self.value(&setting)?, Value::Exact(Rational::whole(0))),
                )
            }
            (_, value) => Decision::differs(
                basis,
                witness(setting, value.unwrap_or(Value::Infinite), Value::Exact(printed.value.clone())),
            ),
        })
    }
}

/// Whether the printed digits are the value rounded or cut off; None if the value is not known well enough.
pub fn shows(printed: &Printed, value: &Value) -> Option<bool> {
    let value = Estimate::from(value);
    let Some(centre) = value.centre() else { return Some(false) };
    let (low, high) = (centre - value.error(), centre + value.error());
    let fits = |value: &Rational| {
        let gap = (value - &printed.value).abs();
        let is_cut_off = gap < printed.unit
            && value.abs() >= printed.value.abs()
            && !(value * &printed.value).is_negative();
        is_cut_off || gap * Rational::whole(2) <= printed.unit
    };
    let nearest = printed.value.clone().clamp(low.clone(), high.clone());
    if fits(&low) && fits(&high) { Some(true) } else { (!fits(&nearest)).then_some(false) }
}

/// The most significant figures to which `value` rounds as a whole number whose last zeros may only hold places.
fn figures_shown(printed: &Printed, value: &Value) -> Option<usize> {
    let digits = printed.text.trim_start_matches('-').replace(',', "");
    let zeros = digits
        .bytes()
        .all(|c| c.is_ascii_digit())
        .then(|| digits.len() - digits.trim_end_matches('0').len())?;
    let (ball, ten) = (Ball::of_value(value)?, Rational::whole(10));
    let fits = |dropped: &usize| {
        // Just below a power of ten, a figure is worth a tenth as much.
        let is_shorter = ball.middle.abs() < ten.pow(digits.len() as i32 - 1);
        let unit = ten.pow(*dropped as i32 - i32::from(is_shorter));
        ((&ball.middle - &printed.value).abs() + &ball.radius) * Rational::whole(2) <= unit
    };
    (1..=zeros.min(digits.len() - 1)).find(fits).map(|dropped| digits.len() - dropped)
}
