//! A measure's formula as one fraction in p and ψ.

use std::collections::HashMap;

use super::solution::{Outcome, Solved};
use crate::algebra::RatFn;
use crate::derive::readable::Presenter;
use crate::kernel::Atom;
use crate::model::evaluate;
use crate::solve::closed_form::Symbols;
use crate::solve::question::{Answers, Primitive};
use crate::syntax::Expr;

const MOST_SYMBOLS: usize = 20_000;

/// The numerator and the denominator, with no named parts; `inf` over 1 if the measure is infinite.
pub fn in_symbols(
    symbols: &Symbols,
    presenter: &Presenter,
    systems: &[Solved],
    measure: &Expr,
) -> Option<(Expr, Expr)> {
    let solutions: HashMap<_, _> =
        systems.iter().flat_map(|system| &system.solutions).map(|s| (&s.primitive, s)).collect();
    let mut answers = Answers::new();
    for primitive in Primitive::used_by(symbols.model, std::slice::from_ref(measure)) {
        let solution = solutions.get(&primitive)?;
        let value = solution.value.as_ref()?.inlined(MOST_SYMBOLS)?;
        let value = if solution.outcome == Outcome::Infinite { None } else { Some(opaque(symbols, &value)?) };
        answers.insert(primitive, value);
    }
    Some(match symbols.combine(&answers, measure).ok()? {
        Some(value) => (
            presenter.present(&value.numerator().clone().into()),
            presenter.present(&value.denominator().clone().into()),
        ),
        None => (Expr::name("inf"), Expr::integer(1)),
    })
}

/// The formula with each numerator and denominator as one symbol, so that they keep their nesting.
fn opaque(symbols: &Symbols, formula: &Expr) -> Option<RatFn> {
    let mut pieces = Vec::new();
    let mut piece = |part: &Expr| {
        if part.symbol_count() == 0 {
            return part.clone();
        }
        pieces.push(symbols.atoms.symbol(Atom::Named(part.clone())));
        Expr::name((pieces.len() - 1).to_string())
    };
    let outline = formula.replace(&mut |part| match part {
        Expr::Quotient(top, bottom) => Some(piece(top).over(piece(bottom))),
        Expr::Entry(_) => Some(piece(part)),
        _ => None,
    });
    let position = |leaf: &Expr| if let Expr::Name(name) = leaf { name.text.parse().unwrap_or(0) } else { 0 };
    evaluate(&outline, &mut |leaf| Ok(pieces[position(leaf)].clone())).ok()
}
