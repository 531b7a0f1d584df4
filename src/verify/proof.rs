//! Proves two formulas equal by exact algebra, at the lowest level that is enough.

use std::collections::HashMap;

use itertools::Itertools;

use super::abbreviations::has_part;
use super::equations::follows;
use super::fingerprint::Fingerprint;
use super::library::applied;
use super::view::{Level, View};
use super::world::World;
use crate::algebra::{Field, Poly, RatFn};
use crate::error::Result;
use crate::kernel::{Atom, KERNEL_LETTERS};
use crate::model::{EMBEDDED, Model};
use crate::solve::Primitive;
use crate::syntax::Expr;

pub struct Prover<'w, 'a> {
    pub world: &'w World<'a>,
    pub fingerprints: View<'w, 'a, Fingerprint>,
    views: [(Level, View<'w, 'a, RatFn>); 2],
    unsolved: [(Level, View<'w, 'a, RatFn>); 3],
}

/// Whether the formula is written in q, p, Z, ψ, N or D.
pub fn is_in_symbols(model: &Model, formula: &Expr) -> bool {
    has_part(model, formula, &|symbol| match symbol {
        Expr::Entry(entry) => entry.time.is_none(),
        _ => matches!(applied(symbol), Some(("num" | "den" | "transform" | EMBEDDED, _))),
    })
}

impl<'w, 'a> Prover<'w, 'a> {
    pub fn new(world: &'w World<'a>) -> Self {
        let views = [Level::Symbols, Level::Rows].map(|level| (level, View::new(world, level)));
        let unsolved = [Level::Symbols, Level::Rows, Level::Parameters]
            .map(|level| (level, View::unsolved(world, level)));
        Prover { world, fingerprints: View::new(world, Level::Parameters), views, unsolved }
    }

    /// The level at which `left = right` is one of the renewal equations, perhaps with some states passed through.
    pub fn as_renewal_equation(&self, left: &Expr, right: &Expr) -> Option<Level> {
        let (model, difference) = (self.world.symbols.model, left.clone().minus(right.clone()));
        let is_unknown = |part: &Expr| matches!(part, Expr::Entry(entry) if !KERNEL_LETTERS.contains(&entry.letter.text.as_str()));
        let is_solved =
            |part: &Expr| matches!(applied(part), Some(("num" | "den", _))) || Primitive::of(part).is_some();
        if !has_part(model, &difference, &is_unknown) || has_part(model, &difference, &is_solved) {
            return None;
        }
        self.fingerprints.value(&difference).ok().filter(Field::vanishes)?;
        let is_proved = |view: &View<RatFn>| {
            let right_side = |var| view.right_side(var);
            let unknowns =
                |side: &RatFn| side.vars().into_iter().filter(|var| view.is_unknown(*var)).collect_vec();
            let (whole, sides) =
                (view.value(&difference).ok()?, [view.value(left).ok()?, view.value(right).ok()?]);
            let subject = sides.iter().map(unknowns).find(|unknowns| unknowns.len() == 1);
            let mut firsts = subject.unwrap_or_else(|| unknowns(&whole)).into_iter();
            Some(whole.vanishes() || firsts.any(|first| follows(&whole, first, &right_side).is_some()))
        };
        self.unsolved.iter().find(|(_, view)| is_proved(view) == Some(true)).map(|(level, _)| *level)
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
        if let Some(level) = self.as_renewal_equation(left, right) {
            return Ok(Some(level));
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
