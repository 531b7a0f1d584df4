//! `derive`: the working, and the closed forms.

use std::fmt;

use serde::Serialize;

use super::document::Document;
use super::model::{Model, keep_only};
use super::options::options;
use crate::derive::{ClosedForms, Presenter, Working};
use crate::error::Result;
use crate::present::conditions::inequalities;
use crate::present::derivation::{self, data::Derivation, data::Level};
use crate::render::{Style, latex_formula};
use crate::solve::Symbols;
use crate::syntax::Expr;

options! {
    /// What [`Model::derive`] gives.
    DeriveOptions {
        /// The working alone, or each closed form alone, however long. Without a level: the working and the short forms.
        level: Option<Level> = None,
        /// In the parameters, leave out the closed forms that would fill pages.
        short: bool = false,
        /// If there are any, only these parameters stay symbols, and the others take their values.
        keep: Vec<String> = Vec::new(),
    }
}

/// A measure as a fraction in lowest terms. It assumes that every arc is positive.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct ClosedForm {
    /// An expression of the model language, multiplied out; `inf` if the measure is infinite.
    pub numerator: String,
    pub denominator: String,
    /// The whole fraction in LaTeX, factored where that is shorter.
    pub latex: String,
    /// The order of fixed and uniform times in which it holds, such as `T <= 100`. The parameters' values choose it.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub conditions: Vec<String>,
}

impl fmt::Display for ClosedForm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "({})/({})", self.numerator, self.denominator)
    }
}

impl Model {
    /// A measure in the parameters that have not been fixed.
    ///
    /// ```
    /// # let model = regenpoint::Example::find("priority-repair")?.model()?;
    /// assert!(model.closed_form("MTSF")?.numerator.contains("G1(lambda2)"));
    /// # Ok::<(), regenpoint::Error>(())
    /// ```
    pub fn closed_form(&self, measure: &str) -> Result<ClosedForm> {
        self.job(|model, setting| {
            let symbols = Symbols::new(model, &setting)?;
            let presenter = Presenter::new(&symbols, false);
            let (top, bottom, whole) = match symbols.closed_forms(&[self.measure(measure)?])?.remove(0) {
                Some(form) => (
                    presenter.expanded(form.numerator()),
                    presenter.expanded(form.denominator()),
                    presenter.closed_form(&form),
                ),
                None => (Expr::name("inf"), Expr::integer(1), Expr::name("inf")),
            };
            let latex = latex_formula(&whole, Style::new(model));
            Ok(ClosedForm {
                numerator: top.to_string(),
                denominator: bottom.to_string(),
                latex,
                conditions: inequalities(presenter.conditions()),
            })
        })
    }

    /// The working and the closed forms, multiplied out for programs.
    ///
    /// ```
    /// # let model = regenpoint::Example::find("priority-repair")?.model()?;
    /// let working = model.derive(&Default::default())?.working.unwrap();
    /// assert_eq!(working.kernel["p[1,0]"], "G1(lambda2)");
    /// # Ok::<(), regenpoint::Error>(())
    /// ```
    pub fn derive(&self, options: &DeriveOptions) -> Result<Derivation> {
        self.derived(options, false, &|derivation| derivation.data())
    }

    /// The same as the sections of a paper. It is a call of its own because making formulas short is work of its own.
    ///
    /// ```
    /// # let model = regenpoint::Example::find("priority-repair")?.model()?;
    /// assert!(model.derive_document(&Default::default())?.text().contains("p[1,0] = G1(lambda2)"));
    /// # Ok::<(), regenpoint::Error>(())
    /// ```
    pub fn derive_document(&self, options: &DeriveOptions) -> Result<Document> {
        self.derived(options, true, &|derivation| {
            Model::document_of(derivation.symbols.model, derivation.document())
        })
    }

    fn derived<T>(
        &self,
        options: &DeriveOptions,
        names_integrals: bool,
        finish: &dyn Fn(&derivation::Derivation) -> T,
    ) -> Result<T> {
        self.job(|model, mut setting| {
            if !options.keep.is_empty() {
                keep_only(model, &mut setting, &options.keep)?;
            }
            let measures = self.chosen_formulas()?;
            let symbols = Symbols::new(model, &setting)?;
            let presenter = Presenter::new(&symbols, names_integrals);
            let working = (options.level != Some(Level::Parameters))
                .then(|| Working::new(&symbols, &presenter, &measures))
                .transpose()?;
            let closed = match options.level {
                Some(Level::Symbols) => None,
                Some(Level::Parameters) if !options.short => Some(ClosedForms::all(&symbols, &measures)?),
                _ => Some(ClosedForms::short(&symbols, &measures)?),
            };
            Ok(finish(&derivation::Derivation {
                symbols: &symbols,
                presenter: &presenter,
                measures: &measures,
                working,
                closed,
            }))
        })
    }
}
