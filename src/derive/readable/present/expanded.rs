//! Writes a polynomial term by term.

use std::collections::HashMap;

use num_traits::{One, Signed};
use rustc_hash::FxHashMap;

use super::Presenter;
use crate::algebra::{Poly, Var};
use crate::syntax::{Expr, Precedence};

impl Presenter<'_> {
    pub(super) fn leaves(&self, poly: &Poly) -> HashMap<Var, Expr> {
        poly.vars().into_iter().map(|var| (var, self.atom(var))).collect()
    }

    pub fn expanded(&self, poly: &Poly) -> Expr {
        let leaves = self.leaves(poly);
        Expr::sum(poly.terms().map(|(coefficient, powers)| {
            let powers = powers
                .into_iter()
                .map(|(var, exponent)| leaves[&var].clone().raised_to(Expr::integer(exponent)));
            Expr::product([Expr::integer(coefficient)].into_iter().chain(powers))
        }))
    }

    /// The text of [`Presenter::expanded`]. A tree of a million terms would take a gigabyte.
    pub fn expanded_text(&self, poly: &Poly) -> String {
        let leaves = self.leaves(poly);
        if poly.is_zero() || leaves.values().any(|leaf| leaf.precedence() < Precedence::Atom) {
            return self.expanded(poly).to_string();
        }
        let (mut text, mut factors) = (String::new(), FxHashMap::default());
        for (coefficient, powers) in poly.terms() {
            text += [["", "-"], [" + ", " - "]][usize::from(!text.is_empty())]
                [usize::from(coefficient.is_negative())];
            let start = text.len();
            if powers.is_empty() || !coefficient.magnitude().is_one() {
                text += &coefficient.magnitude().to_string();
            }
            for power @ (var, exponent) in powers {
                text += if text.len() > start { "*" } else { "" };
                text += factors
                    .entry(power)
                    .or_insert_with(|| leaves[&var].clone().raised_to(Expr::integer(exponent)).to_string())
                    .as_str();
            }
        }
        text
    }
}
