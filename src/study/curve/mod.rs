//! A quantity as a function of one parameter: its roots, its best value and its trend.
//!
//! The range is cut wherever the diagram can change shape. Each piece between two cuts has a closed form of its own,
//! and the cuts are evaluated apart. Where every form is rational in the parameter, the answers are proved.
//! On any other piece they are searched for.

mod cuts;
mod exact;
mod findings;
mod optimum;
mod roots;
mod search;
mod trend;

use itertools::Itertools;

use crate::algebra::{RatFn, Rational, Var, midpoint};
use crate::error::Result;
use crate::model::{Model, ParamId, Setting};
use crate::solve::closed_form::Symbols;
use crate::solve::large::is_large;
use crate::solve::values::{Estimate, estimate};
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
        Ok(Curve::between(vec![Cuts::checked(model, setting, &range)?], setting, quantity, range.param))
    }

    /// For a quantity that rests on several models, given the cuts of each in one range.
    pub fn between(
        all: Vec<Cuts>,
        setting: &Setting,
        quantity: &'a dyn Quantity,
        param: ParamId,
    ) -> Curve<'a> {
        let is_complete = all.iter().all(|cuts| cuts.is_complete);
        let mut cuts = all.into_iter().flat_map(|cuts| cuts.list).collect_vec();
        cuts.sort_by(|a, b| (&a.place, b.is_of_race, b.is_break).cmp(&(&b.place, a.is_of_race, a.is_break)));
        cuts.dedup_by(|a, b| a.place == b.place);
        let (setting, var) = (setting.keeping([param]), Var(param as u32));
        let is_usable = |form: &Form| match form {
            Form::Finite(form) => is_complete && form.vars().iter().all(|other| *other == var),
            Form::Infinite => is_complete,
        };
        let mut forms: Vec<Option<Form>> = Vec::new();
        for (from, to) in cuts.iter().tuple_windows() {
            let mut inside = setting.clone();
            inside.values[param] = Some(midpoint(&from.place.at, &to.place.at));
            let same = forms.last().filter(|_| !from.is_of_race).cloned();
            forms.push(same.unwrap_or_else(|| quantity.closed_form(&inside).filter(is_usable)));
        }
        Curve { quantity, setting, param, cuts, forms }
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
