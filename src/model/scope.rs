//! The values of parameters and shorthands in one field.

use std::collections::BTreeSet;
use std::sync::{Arc, OnceLock};

use super::evaluate::Budget;
use super::lookup::Meaning;
use super::{Model, Reals, Setting};
use crate::algebra::{Field, RatFn, Rational, Var};
use crate::error::{Error, Result};
use crate::limits::Limits;
use crate::syntax::{Expr, Name};

#[derive(Clone, Debug)]
pub struct Scope<'m, F> {
    model: &'m Model,
    params: Vec<Option<F>>,
    lets: Vec<OnceLock<Result<F>>>,
    limits: Limits,
    /// Without these, a formula with a real function has no value.
    reals: Option<Arc<dyn Reals<F>>>,
}

impl<'m> Scope<'m, Rational> {
    pub fn at_values(model: &'m Model, setting: &Setting) -> Self {
        Scope::new(model, setting.values.clone())
            .within(setting.limits)
            .with(Arc::new(setting.rounding.clone()))
    }
}

impl<'m> Scope<'m, RatFn> {
    /// Parameter `i` is `Var(i)`, unless the setting fixes it.
    pub fn symbolic(model: &'m Model, setting: &Setting) -> Self {
        let param = |(id, value): (usize, &Option<Rational>)| match value {
            Some(value) if setting.fixed[id] || model.is_size(id) => Some(RatFn::from_rational(value)),
            _ => Some(RatFn::var(Var(id as u32))),
        };
        Scope::new(model, setting.values.iter().enumerate().map(param).collect()).within(setting.limits)
    }
}

impl<'m, F: Field> Scope<'m, F> {
    pub fn new(model: &'m Model, params: Vec<Option<F>>) -> Self {
        Scope {
            model,
            params,
            lets: vec![OnceLock::new(); model.lets.len()],
            limits: Limits::default(),
            reals: None,
        }
    }

    pub fn within(self, limits: Limits) -> Self {
        Scope { limits, ..self }
    }

    pub fn with(self, reals: Arc<dyn Reals<F>>) -> Self {
        Scope { reals: Some(reals), ..self }
    }

    /// Whether the values so far are only close to the truth.
    pub fn has_rounded(&self) -> bool {
        self.reals.as_ref().is_some_and(|reals| reals.has_rounded())
    }

    /// The value of a parameter or a shorthand.
    pub fn name(&self, name: &Name) -> Result<F> {
        match self.model.meaning(&name.text) {
            Some(Meaning::Param(id)) => self.params[id].clone().ok_or_else(|| {
                Error::new(format!("the parameter `{name}` has no value"))
                    .at(self.model.params[id].name.span)
                    .hint(format!("give one with --set {name}=0.1, or as a default in the file"))
            }),
            Some(Meaning::Let(id)) => self.shorthand(id).clone(),
            _ => Err(Error::new(format!("`{name}` is not a parameter or a shorthand")).at(name.span)),
        }
    }

    /// The value of a formula in parameters and shorthands.
    pub fn value(&self, expr: &Expr) -> Result<F> {
        Budget::for_input(&self.limits).with(self.reals.as_deref()).evaluate(expr, &mut |symbol| match symbol
        {
            Expr::Name(name) => self.name(name),
            _ => Err(Error::new(format!("`{symbol}` is not a parameter or a shorthand"))),
        })
    }

    /// [`evaluate`](super::evaluate()) under this scope's limits.
    pub fn evaluate<G: Field>(&self, expr: &Expr, leaf: &mut dyn FnMut(&Expr) -> Result<G>) -> Result<G> {
        Budget::for_results(&self.limits).evaluate(expr, leaf)
    }

    /// Works from the bottom up, so that a long chain of shorthands needs no deep recursion.
    fn shorthand(&self, id: usize) -> &Result<F> {
        let computed = |id: usize| self.lets[id].get_or_init(|| self.value(&self.model.lets[id].body));
        let (mut needed, mut pending) = (BTreeSet::new(), Vec::new());
        pending.extend(self.lets[id].get().is_none().then_some(id));
        while let Some(next) = pending.pop() {
            self.model.lets[next].body.for_each_leaf(&mut |symbol| {
                if let Expr::Name(name) = symbol
                    && let Some(Meaning::Let(used)) = self.model.meaning(&name.text)
                    && self.lets[used].get().is_none()
                    && needed.insert(used)
                {
                    pending.push(used);
                }
            });
        }
        for used in needed {
            computed(used);
        }
        computed(id)
    }
}
