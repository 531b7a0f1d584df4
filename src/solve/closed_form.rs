//! Measures as rational functions of the parameters, and of whatever is not rational in them.

use std::sync::Arc;

use itertools::Itertools;

use super::combine::combine;
use super::question::{Answers, Question};
use crate::algebra::{Field, RatFn};
use crate::error::Result;
use crate::kernel::{Atoms, Chain, Solver, Symbolic};
use crate::limits::Limits;
use crate::model::{Condition, Instance, Model, Scope};
use crate::syntax::Expr;

/// A model whose parameters are symbols, numbers, or some of each.
pub struct Symbols<'a> {
    pub model: &'a Model,
    pub scope: Scope<'a, RatFn>,
    pub instance: Instance<RatFn>,
    pub atoms: Arc<Atoms>,
    pub limits: Limits,
}

impl<'a> Symbols<'a> {
    /// The parameters that the setting fixes are numbers; the others are symbols.
    pub fn new(model: &'a Model, setting: &crate::model::Setting) -> Result<Symbols<'a>> {
        let atoms = Arc::new(Atoms::new(model));
        let scope = Scope::symbolic(model, setting).with(atoms.clone());
        let instance = Instance::new(model, setting, &scope)?;
        atoms.assume(&instance.order.facts);
        if atoms.vars().any(|var| !atoms.is_plain(var)) {
            instance.check_real_terms(model, setting, &scope)?;
        }
        Ok(Symbols { model, scope, instance, atoms, limits: setting.limits })
    }

    /// What the closed forms assume of the order of fixed and uniform times, where that depends on the symbols.
    pub fn conditions(&self) -> Vec<&Condition<RatFn>> {
        let is_open = |Condition { below, above, .. }: &&Condition<RatFn>| {
            above.minus(below).as_rational().is_none()
                && above.over(below).is_some_and(|ratio| ratio.as_rational().is_none())
        };
        self.instance.order.conditions.iter().filter(is_open).unique().collect()
    }

    /// Each formula in lowest terms, or None where it is infinite.
    pub fn closed_forms(&self, formulas: &[Expr]) -> Result<Vec<Option<RatFn>>> {
        let mut answers = Answers::new();
        for question in Question::all(self.model, formulas) {
            answers.extend(self.answer(&question, &self.limits)?);
        }
        formulas.iter().map(|formula| self.combine(&answers, formula)).collect()
    }

    pub fn answer(&self, question: &Question, solver: &dyn Solver<RatFn>) -> Result<Answers<RatFn>> {
        let process = question.process(self.model, &self.instance, &self.limits)?;
        let integrator = Symbolic { model: self.model, atoms: &self.atoms, limits: self.limits };
        question.answer(
            self.model,
            &Chain::new(&process, self.model.time, &integrator, question.needs_variance())?,
            solver,
        )
    }

    pub fn combine(&self, answers: &Answers<RatFn>, formula: &Expr) -> Result<Option<RatFn>> {
        combine(self.model, &|name| self.scope.name(name), &*self.atoms, answers, formula)
    }
}
