//! A derivation for programs. Formulas are expressions of the model language.

use indexmap::IndexMap;
use itertools::Itertools;
use serde::Serialize;

use super::{ABRIDGED, UNSPLIT};
use crate::derive::{self, ClosedForm, Equation, Tables};
use crate::present::conditions::inequalities;
use crate::present::structure::{convention, time_name};
use crate::syntax::Expr;

/// The result of [`Model::derive`](crate::Model::derive). Formulas are expressions of the model language.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Derivation {
    pub time: String,
    pub measures: IndexMap<String, Derived>,
    #[serde(flatten)]
    pub working: Option<Working>,
    /// The assumptions, and why something is left out.
    pub notes: Vec<String>,
    /// The order of fixed and uniform times in which the formulas hold, such as `T <= 100`.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub conditions: Vec<String>,
}

/// One measure as a fraction, if it has one.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Derived {
    pub numerator: Option<String>,
    pub denominator: Option<String>,
    /// What the fraction is written in.
    #[serde(rename = "in")]
    pub level: Option<Level>,
    /// The size of a closed form that is too long to be given unasked.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub terms_in_parameters: Option<f64>,
}

/// What a formula is written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Level {
    /// The transition probabilities p and the mean sojourn times ψ.
    Symbols,
    Parameters,
}

/// The steps that a paper prints.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Working {
    /// Each q, p, Z, ψ and m.
    pub kernel: IndexMap<String, String>,
    pub relations: Vec<String>,
    /// The renewal equations and their transforms.
    pub equations: Vec<String>,
    /// Each N and D, and the limits.
    pub formulas: IndexMap<String, String>,
}

impl super::Derivation<'_, '_> {
    pub fn data(&self) -> Derivation {
        let measure = |(index, name): (usize, &Expr)| {
            let in_symbols = self
                .working
                .as_ref()
                .and_then(|working| working.fraction(self.symbols, self.presenter, name));
            let form = self.closed.as_ref().map(|closed| &closed.forms[index]);
            let (sides, level) = match (form, in_symbols) {
                (Some(ClosedForm::Finite(value)), _) => {
                    let [top, bottom] = [value.numerator(), value.denominator()]
                        .map(|side| self.presenter.expanded_text(side));
                    Some(((top, bottom), Level::Parameters))
                }
                (Some(ClosedForm::Infinite), _) => {
                    Some((("inf".to_owned(), "1".to_owned()), Level::Parameters))
                }
                (_, Some((top, bottom))) => Some(((top.to_string(), bottom.to_string()), Level::Symbols)),
                _ => None,
            }
            .unzip();
            let (numerator, denominator) = sides.unzip();
            let terms_in_parameters =
                if let Some(ClosedForm::Long { terms, .. }) = form { Some(terms.round()) } else { None };
            (name.to_string(), Derived { numerator, denominator, level, terms_in_parameters })
        };
        let measures = self.measures.iter().enumerate().map(measure).collect();
        let mut notes = vec![convention(self.model().time).to_owned(), self.assumption().to_owned()];
        notes.extend(self.closed.iter().flat_map(|closed| self.notes(closed)));
        if let Some(working) = &self.working {
            notes.extend(working.systems.iter().filter_map(|system| {
                Some(format!("Solved by expansion into phases: {}.", system.obstacle.as_ref()?))
            }));
            notes.extend((!working.tables.unsolved.is_empty()).then(|| UNSPLIT.to_owned()));
            notes.extend(working.tables.is_abridged.then(|| ABRIDGED.to_owned()));
        }
        Derivation {
            time: time_name(self.model().time),
            measures,
            working: self.working.as_ref().map(steps),
            conditions: inequalities(self.presenter.conditions()),
            notes: notes.into_iter().unique().collect(),
        }
    }
}

fn steps(working: &derive::Working) -> Working {
    let Tables {
        distributions,
        transforms,
        probabilities,
        relations,
        survivals,
        stays,
        sojourns,
        passages,
        means,
        ..
    } = &working.tables;
    let solutions = || working.systems.iter().flat_map(|system| &system.solutions);
    let sides = |equation: &Equation| (equation[0].to_string(), equation[equation.len() - 1].to_string());
    let chain = |equation: &Equation| equation.iter().join(" = ");
    let kernel = [distributions, transforms, probabilities, survivals, stays, sojourns, passages, means];
    let relations = relations.iter().chain(solutions().flat_map(|solution| &solution.equalities));
    let equations = solutions().flat_map(|solution| solution.equations.iter().chain(&solution.transformed));
    let formulas = solutions()
        .flat_map(|solution| solution.definition.iter().chain(&solution.transform).chain(&solution.limit));
    Working {
        kernel: kernel.into_iter().flatten().map(sides).collect(),
        relations: relations.map(chain).unique().collect(),
        equations: equations.map(chain).collect(),
        formulas: formulas.map(sides).collect(),
    }
}
