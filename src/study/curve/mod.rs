//! A quantity as a function of one parameter: its roots, its best value and its trend.
//!
//! The range is cut wherever the diagram can change shape. Each piece between two cuts has a closed form of its own,
//! and the cuts are evaluated apart. Where every form is rational in the parameter, the answers are proved.
//! On any other piece they are searched for.

mod cuts;
mod exact;
mod optimum;
mod roots;
mod search;
mod trend;

use itertools::Itertools;

use crate::algebra::{RatFn, Rational, Var, midpoint};
use crate::error::Result;
use crate::model::{Instance, Model, ParamId, Scope, Setting};
use crate::solve::closed_form::Symbols;
use crate::solve::large::is_large;
use crate::solve::values::{Estimate, estimate, to_f64};
use crate::syntax::Expr;

use cuts::Cut;
pub use cuts::Cuts;
pub use optimum::Optimum;
pub use roots::Roots;
pub use search::GRID;
pub use trend::Trend;

/// Something that depends on the parameters.
pub trait Quantity: Sync {
    /// In the parameters that the setting leaves free, and valid near their values. None if there is none.
    fn closed_form(&self, setting: &Setting) -> Option<Form>;
    fn estimate(&self, setting: &Setting) -> Result<Estimate>;
}

#[derive(Clone, Debug, PartialEq)]
pub enum Form {
    Finite(RatFn),
    Infinite,
}

/// A formula in parameters and measures.
pub struct Measured<'a> {
    pub model: &'a Model,
    pub formula: &'a Expr,
}

impl Quantity for Measured<'_> {
    fn closed_form(&self, setting: &Setting) -> Option<Form> {
        if is_large(self.model, setting, std::slice::from_ref(self.formula)) {
            return None;
        }
        let mut forms =
            Symbols::new(self.model, setting).ok()?.closed_forms(std::slice::from_ref(self.formula)).ok()?;
        Some(forms.remove(0).map_or(Form::Infinite, Form::Finite))
    }

    fn estimate(&self, setting: &Setting) -> Result<Estimate> {
        Ok(estimate(self.model, setting, std::slice::from_ref(self.formula))?.remove(0))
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
    param: ParamId,
    cuts: Vec<Cut>,
    /// The form after each cut but the last, where it is rational in the parameter alone.
    forms: Vec<Option<Form>>,
}

/// What lies between two neighbouring cuts.
#[derive(Clone, Copy)]
struct Piece<'c> {
    curve: &'c Curve<'c>,
    from: &'c Cut,
    to: &'c Cut,
    form: Option<&'c Form>,
}

impl<'a> Curve<'a> {
    /// Fails if the model is not valid inside the range.
    pub fn new(
        model: &Model,
        setting: &Setting,
        quantity: &'a dyn Quantity,
        range: Range,
    ) -> Result<Curve<'a>> {
        Curve::of_models(&[(model, setting, range.param)], quantity, range)
    }

    /// For a quantity that rests on several models, each with its setting and its name for the parameter.
    /// The quantity is given the settings of the first.
    pub fn of_models(
        models: &[(&Model, &Setting, ParamId)],
        quantity: &'a dyn Quantity,
        range: Range,
    ) -> Result<Curve<'a>> {
        let (mut cuts, mut is_complete) = (Vec::new(), true);
        for &(model, setting, param) in models {
            model.require_real(param)?;
            let found = checked_cuts(model, &setting.keeping([param]), &Range { param, ..range.clone() })?;
            cuts.extend(found.list);
            is_complete &= found.is_complete;
        }
        cuts.sort_by(|a, b| (&a.place, b.is_of_race, b.is_break).cmp(&(&b.place, a.is_of_race, a.is_break)));
        cuts.dedup_by(|a, b| a.place == b.place);
        let (setting, var) = (models[0].1.keeping([range.param]), Var(range.param as u32));
        let is_usable = |form: &Form| match form {
            Form::Finite(form) => is_complete && form.vars().iter().all(|other| *other == var),
            Form::Infinite => is_complete,
        };
        let mut forms: Vec<Option<Form>> = Vec::new();
        for (from, to) in cuts.iter().tuple_windows() {
            let mut inside = setting.clone();
            inside.values[range.param] = Some(midpoint(&from.place.at, &to.place.at));
            let same = forms.last().filter(|_| !from.is_of_race).cloned();
            forms.push(same.unwrap_or_else(|| quantity.closed_form(&inside).filter(is_usable)));
        }
        Ok(Curve { quantity, setting, param: range.param, cuts, forms })
    }

    pub fn estimate(&self, at: &Rational) -> Result<Estimate> {
        let mut setting = self.setting.clone();
        setting.fix(self.param, at.clone());
        self.quantity.estimate(&setting)
    }

    /// Whether the answers are proved, and not searched for. A cut that is not rational cannot be evaluated.
    pub fn is_rational(&self) -> bool {
        self.forms.iter().all(Option::is_some) && !self.cuts.iter().any(|cut| cut.place.is_irrational)
    }

    /// Whether the range has pieces with different closed forms.
    pub fn is_piecewise(&self) -> bool {
        !self.forms.iter().all_equal()
    }

    fn pieces(&self) -> Vec<Piece<'_>> {
        let pieces = self.cuts.iter().tuple_windows().zip(&self.forms);
        pieces.map(|((from, to), form)| Piece { curve: self, from, to, form: form.as_ref() }).collect()
    }

    /// The quantity at each cut, where it has a value.
    fn at_cuts(&self) -> Vec<Option<Estimate>> {
        let at = |cut: &Cut| (!cut.place.is_irrational).then(|| self.estimate(&cut.place.at).ok())?;
        self.cuts.iter().map(at).collect()
    }
}

fn checked_cuts(model: &Model, setting: &Setting, range: &Range) -> Result<Cuts> {
    let cuts = Cuts::new(model, setting, range);
    for (left, right) in cuts.list.iter().map(|cut| &cut.place.at).tuple_windows() {
        let mut inside = setting.clone();
        inside.fix(range.param, midpoint(left, right));
        Instance::new(model, &inside, &Scope::at_values(model, &inside)).map_err(|mut error| {
            error.diagnostics.truncate(1);
            let (name, left, right) =
                (&model.params[range.param].name, to_f64(left) as f32, to_f64(right) as f32);
            error.diagnostics[0]
                .message
                .insert_str(0, &format!("the model is not valid for {name} from {left} to {right}: "));
            error
        })?;
    }
    Ok(cuts)
}
