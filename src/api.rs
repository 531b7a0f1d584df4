//! The library's public face: a model, the values of its measures, and their closed forms.

use std::fmt;
use std::str::FromStr;

use crate::algebra::Rational;
use crate::derive::Presenter;
use crate::error::{Error, Result};
use crate::limits::Limits;
use crate::model::{self, Setting};
use crate::render::{Notation, Style, latex_formula};
use crate::solve::{Symbols, Value, evaluate};
use crate::syntax::{Expr, canonical};

/// A checked model, with the case and the values chosen so far. Read one with [`str::parse`].
#[derive(Clone, Debug)]
pub struct Model {
    model: model::Model,
    case: Option<String>,
    values: Vec<(String, Rational)>,
}

/// A measure as a fraction in lowest terms. It assumes that every arc is positive.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ClosedForm {
    /// An expression of the model language, multiplied out; `inf` if the measure is infinite.
    pub numerator: String,
    pub denominator: String,
    /// The whole fraction in LaTeX, factored where that is shorter.
    pub latex: String,
}

impl fmt::Display for ClosedForm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "({})/({})", self.numerator, self.denominator)
    }
}

impl FromStr for Model {
    type Err = Error;

    fn from_str(text: &str) -> Result<Model> {
        Ok(Model { model: model::Model::parse(text, &Limits::default())?, case: None, values: Vec::new() })
    }
}

impl Model {
    /// Uses the laws and values of a named case.
    pub fn with_case(mut self, case: &str) -> Result<Model> {
        self.case = Some(case.to_owned());
        self.setting().map(|_| self)
    }

    /// Fixes a parameter, in values and in closed forms.
    pub fn with_value(mut self, parameter: &str, value: Rational) -> Result<Model> {
        let parameter = canonical(parameter);
        self.values.retain(|(name, _)| *name != parameter);
        self.values.push((parameter, value));
        self.setting().map(|_| self)
    }

    /// `MTSF`, `A`, and the model's own measures.
    pub fn measures(&self) -> impl Iterator<Item = &str> {
        self.model.measures.iter().map(|measure| measure.name.text.as_str())
    }

    /// The value of a measure.
    pub fn eval(&self, measure: &str) -> Result<Value> {
        Ok(evaluate(&self.model, &self.setting()?, &[self.measure(measure)?])?.remove(0))
    }

    /// A measure in the parameters that have not been fixed.
    pub fn closed_form(&self, measure: &str) -> Result<ClosedForm> {
        let symbols = Symbols::new(&self.model, &self.setting()?)?;
        let presenter = Presenter::new(&symbols, false);
        let (top, bottom, whole) = match symbols.closed_forms(&[self.measure(measure)?])?.remove(0) {
            Some(form) => (
                presenter.expanded(form.numerator()),
                presenter.expanded(form.denominator()),
                presenter.closed_form(&form),
            ),
            None => (Expr::name("inf"), Expr::integer(1), Expr::name("inf")),
        };
        let latex = latex_formula(&whole, Style::new(&self.model, Notation::default()));
        Ok(ClosedForm { numerator: top.to_string(), denominator: bottom.to_string(), latex })
    }

    fn setting(&self) -> Result<Setting> {
        self.model.setting(self.case.as_deref(), &self.values, Limits::default())
    }

    fn measure(&self, name: &str) -> Result<Expr> {
        let name = canonical(name);
        self.model
            .measure(&name)
            .map(|_| Expr::name(&name))
            .ok_or_else(|| model::unknown("measure", &name, self.model.measures.iter().map(|m| &m.name.text)))
    }
}
