//! Looks through the abbreviations that a paper defines.

use std::collections::HashSet;

use crate::model::Model;
use crate::syntax::Expr;

pub const MOST_INLINED_SYMBOLS: usize = 2000;
const DEEPEST: usize = 64;

fn body<'m>(model: &'m Model, part: &Expr) -> Option<&'m Expr> {
    if let Expr::Name(name) = part { Some(&model.abbreviation(&name.text)?.body) } else { None }
}

/// The formula with each abbreviation replaced by its meaning, unless that is very long.
pub fn unabbreviated(model: &Model, formula: &Expr) -> Option<Expr> {
    opened(model, formula, &|_| true)
}

/// The same for the abbreviations that are wanted.
pub fn opened(model: &Model, formula: &Expr, is_wanted: &dyn Fn(&Expr) -> bool) -> Option<Expr> {
    let (mut formula, mut room) = (formula.clone(), MOST_INLINED_SYMBOLS);
    for _ in 0..DEEPEST {
        let (mut added, mut is_changed) = (0, false);
        formula = formula.rewrite(&mut |part| {
            let body = body(model, part).filter(|_| added <= room && is_wanted(part))?;
            (added, is_changed) = (added + body.symbol_count(), true);
            Some(body.clone())
        });
        room = room.checked_sub(added)?;
        if !is_changed {
            return Some(formula);
        }
    }
    None
}

/// The formula, and the bodies of all the abbreviations behind it.
pub fn behind<'a>(model: &'a Model, formula: &'a Expr) -> Vec<&'a Expr> {
    let (mut all, mut seen, mut next) = (vec![formula], HashSet::new(), 0);
    while let Some(formula) = all.get(next) {
        formula.for_each_name(&mut |name| {
            all.extend(model.abbreviation(&name.text).filter(|_| seen.insert(name)).map(|short| &short.body));
        });
        next += 1;
    }
    all
}

/// Whether a part of the formula, or of an abbreviation behind it, is wanted.
pub fn has_part(model: &Model, formula: &Expr, is_wanted: &dyn Fn(&Expr) -> bool) -> bool {
    behind(model, formula).into_iter().any(|formula| formula.has_part(is_wanted))
}

/// Whether `variable` is free in the formula, or in an abbreviation that is used where it is free.
pub fn has_free(model: &Model, formula: &Expr, variable: &str) -> bool {
    let is_behind = |part: &Expr| {
        body(model, part)
            .is_some_and(|body| behind(model, body).into_iter().any(|body| body.has_free(variable)))
    };
    formula.rewrite(&mut |part| is_behind(part).then(|| Expr::name(variable))).has_free(variable)
}
