//! Looks through the abbreviations that a paper defines.

use std::collections::HashSet;

use crate::derive::Formula;
use crate::model::Model;
use crate::syntax::Expr;

pub const MOST_INLINED_SYMBOLS: usize = 2000;

/// The formula with each abbreviation replaced by its meaning, unless that is very long.
pub fn unabbreviated(model: &Model, formula: &Expr) -> Option<Expr> {
    let parts = model.abbreviations.iter().map(|short| (Expr::Name(short.name.clone()), short.body.clone()));
    Formula { expr: formula.clone(), parts: parts.collect() }.inlined(MOST_INLINED_SYMBOLS)
}

/// Whether a symbol of the formula, or of an abbreviation behind it, is wanted.
pub fn has_symbol(model: &Model, formula: &Expr, is_wanted: &dyn Fn(&Expr) -> bool) -> bool {
    let (mut pending, mut seen, mut found) = (vec![formula], HashSet::new(), false);
    while let Some(formula) = pending.pop() {
        formula.for_each_symbol(&mut |symbol| found |= is_wanted(symbol));
        formula.for_each_name(&mut |name| {
            pending.extend(
                model.abbreviation(&name.text).filter(|_| seen.insert(name)).map(|short| &short.body),
            );
        });
    }
    found
}

/// Whether the formula uses a wanted name, also in an argument or through an abbreviation.
pub fn has_name(model: &Model, formula: &Expr, is_wanted: &dyn Fn(&str) -> bool) -> bool {
    has_symbol(model, formula, &|symbol| {
        let mut found = false;
        symbol.for_each_name(&mut |name| found |= is_wanted(&name.text));
        found
    })
}
