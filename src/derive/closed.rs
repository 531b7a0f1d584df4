//! Closed forms in the parameters, built only if they are short or have been asked for.

use std::cell::Cell;
use std::collections::HashMap;

use crate::algebra::{RatFn, estimate_terms};
use crate::error::{Error, Result};
use crate::kernel::{Atom, Solver, Walk};
use crate::limits::Limits;
use crate::solve::closed_form::Symbols;
use crate::solve::question::{Answers, Primitive, Question};
use crate::syntax::Expr;

/// An estimate above this is not even tried unasked. Estimates are upper bounds, and often loose.
const MOST_ESTIMATED_TERMS: f64 = 2500.0;
/// More terms than this would fill pages.
const MOST_SHOWN_TERMS: usize = 100;

#[derive(Clone, Debug)]
pub enum ClosedForm {
    Finite(RatFn),
    Infinite,
    /// Left out for its size in terms, which is exact or an estimate from above.
    Long {
        terms: f64,
        is_estimate: bool,
    },
    /// There is none, for this reason.
    Unavailable(String),
}

pub struct ClosedForms {
    pub forms: Vec<ClosedForm>,
    /// Whether some form holds kernel symbols, because a loop's characteristic polynomial does not split.
    pub has_kernel_symbols: bool,
}

/// Refuses a long answer, and keeps its estimated size.
struct Cautious {
    limits: Limits,
    refused: Cell<Option<f64>>,
}

impl Cautious {
    fn admit(&self, walk: &Walk<RatFn>) -> Result<&Limits> {
        let terms = estimate_terms(&walk.equations());
        if terms <= MOST_ESTIMATED_TERMS {
            return Ok(&self.limits);
        }
        self.refused.set(Some(terms));
        Err(Error::new("the closed form is long"))
    }
}

impl Solver<RatFn> for Cautious {
    fn values(&self, walk: &Walk<RatFn>) -> Result<Vec<RatFn>> {
        self.admit(walk)?.values(walk)
    }

    fn ratios(&self, walk: &Walk<RatFn>) -> Result<Vec<RatFn>> {
        self.admit(walk)?.ratios(walk)
    }
}

impl ClosedForms {
    /// Every closed form, however long.
    pub fn all(symbols: &Symbols, measures: &[Expr]) -> Result<ClosedForms> {
        let forms = symbols
            .closed_forms(measures)?
            .into_iter()
            .map(|form| form.map_or(ClosedForm::Infinite, ClosedForm::Finite));
        Ok(ClosedForms::new(symbols, forms.collect()))
    }

    /// The closed forms that are short, and the sizes of the others.
    pub fn short(symbols: &Symbols, measures: &[Expr]) -> Result<ClosedForms> {
        let (mut answers, mut missing) = (Answers::new(), HashMap::new());
        for question in Question::all(symbols.model, measures) {
            let solver = Cautious { limits: symbols.limits, refused: Cell::new(None) };
            let reason = match (symbols.answer(&question, &solver), solver.refused.get()) {
                (Ok(found), _) => {
                    answers.extend(found);
                    continue;
                }
                (_, Some(terms)) => ClosedForm::Long { terms, is_estimate: true },
                (Err(error), _) => ClosedForm::Unavailable(error.to_string()),
            };
            missing.extend(question.primitives.into_iter().map(|primitive| (primitive, reason.clone())));
        }
        let form = |measure: &Expr| {
            let used = Primitive::used_by(symbols.model, std::slice::from_ref(measure));
            if let Some(reason) = used.iter().find_map(|primitive| missing.get(primitive)) {
                return Ok(reason.clone());
            }
            Ok(match symbols.combine(&answers, measure)? {
                Some(value) if value.term_count() > MOST_SHOWN_TERMS => {
                    ClosedForm::Long { terms: value.term_count() as f64, is_estimate: false }
                }
                value => value.map_or(ClosedForm::Infinite, ClosedForm::Finite),
            })
        };
        Ok(ClosedForms::new(symbols, measures.iter().map(form).collect::<Result<_>>()?))
    }

    fn new(symbols: &Symbols, forms: Vec<ClosedForm>) -> ClosedForms {
        let mut vars = forms
            .iter()
            .flat_map(|form| if let ClosedForm::Finite(value) = form { value.vars() } else { Vec::new() });
        let has_kernel_symbols = vars.any(|var| matches!(symbols.atoms.get(var), Atom::Named(_)));
        ClosedForms { forms, has_kernel_symbols }
    }
}
