//! Proves two formulas equal by exact algebra, at the lowest level that is enough.

use std::collections::HashMap;

use super::abbreviations::has_part;
use super::fingerprint::Fingerprint;
use super::library::applied;
use super::view::{Level, View};
use super::world::World;
use crate::algebra::{Field, Poly, RatFn};
use crate::error::Result;
use crate::kernel::Atom;
use crate::model::Model;
use crate::syntax::Expr;

pub struct Prover<'w, 'a> {
    pub world: &'w World<'a>,
    pub fingerprints: View<'w, 'a, Fingerprint>,
    views: [(Level, View<'w, 'a, RatFn>); 2],
}

/// Whether the formula is written in q, p, Z, ψ, N or D.
pub fn is_in_symbols(model: &Model, formula: &Expr) -> bool {
    has_part(model, formula, &|symbol| match symbol {
        Expr::Entry(entry) => entry.time.is_none(),
        _ => matches!(applied(symbol), Some(("num" | "den" | "transform", _))),
    })
}

impl<'w, 'a> Prover<'w, 'a> {
    pub fn new(world: &'w World<'a>) -> Self {
        let views = [Level::Symbols, Level::Rows].map(|level| (level, View::new(world, level)));
        Prover { world, fingerprints: View::new(world, Level::Parameters), views }
    }

    /// The level at which the two are equal; None if they are not proved equal.
    pub fn equal(&self, left: &Expr, right: &Expr) -> Result<Option<Level>> {
        let model = self.world.symbols.model;
        if let Some(other) = [(left, right), (right, left)]
            .into_iter()
            .find_map(|(side, other)| is_infinity(model, side).then_some(other))
        {
            let is_infinite = self.world.is_infinite(other)?;
            return Ok(is_infinite.then_some(Level::Parameters));
        }
        let difference = left.clone().minus(right.clone());
        if !self.fingerprints.value(&difference)?.vanishes() {
            // A fingerprint does not know that a root squared is its base.
            let atoms = &self.world.symbols.atoms;
            let is_zero = atoms.has_roots() && atoms.reduced(self.world.value(&difference)?).vanishes();
            return Ok(is_zero.then_some(Level::Parameters));
        }
        let mut in_symbols = None;
        for (level, view) in self.views.iter().filter(|_| is_in_symbols(model, &difference)) {
            match view.value(&difference) {
                Ok(value) if value.vanishes() => return Ok(Some(*level)),
                value => in_symbols = in_symbols.or(value.ok()),
            }
        }
        // One small factor of the difference often vanishes, which is far cheaper to show than the whole.
        let factors = in_symbols.map(|value| value.numerator().factors().1).unwrap_or_default();
        let is_zero = factors.iter().any(|(factor, _)| self.vanishes_in_parameters(factor) == Some(true));
        Ok((is_zero || self.world.value(&difference)?.vanishes()).then_some(Level::Parameters))
    }

    /// The terms of a formula in lowest terms: in the symbols if it is written in them, else in the parameters.
    pub fn length(&self, formula: &Expr, in_symbols: bool) -> Option<usize> {
        let value = if in_symbols { self.views[1].1.value(formula) } else { self.world.value(formula) };
        value.ok().map(|value| value.term_count())
    }

    fn vanishes_in_parameters(&self, poly: &Poly) -> Option<bool> {
        let value = |var| match self.world.symbols.atoms.get(var) {
            Atom::Named(symbol) => Some((var, self.world.elementary(&symbol).ok()?)),
            _ => Some((var, RatFn::var(var))),
        };
        let values: HashMap<_, _> = poly.vars().into_iter().map(value).collect::<Option<_>>()?;
        let prints: HashMap<_, _> =
            values.iter().map(|(var, value)| Some((var, Fingerprint::of(value)?))).collect::<Option<_>>()?;
        Some(
            poly.evaluate(&|var| prints[&var]).vanishes()
                && poly.evaluate(&|var| values[&var].clone()).vanishes(),
        )
    }
}

pub fn is_infinity(model: &Model, formula: &Expr) -> bool {
    *formula == Expr::name("inf") && !model.declares("inf")
}
