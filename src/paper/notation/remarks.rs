//! What a side says in passing: the remark in `p_{10} + p_{12} (= p_{11.2})`, and the `0/0` before l'Hôpital's rule.

use super::symbol::bracket;
use super::{Reader, is_sign};
use crate::error::{Error, Result};
use crate::syntax::{Expr, Kind, Mark, Token};

/// What follows the sign in `(= …)`.
pub fn remark(token: &Token) -> Option<&[Token]> {
    let (sign, inside) = bracket(std::slice::from_ref(token))?.1.split_first()?;
    sign.is(Mark::Equals).then_some(inside)
}

/// Refuses `0/0` and `∞/∞`, which name a form and have no value.
pub fn determinate(side: Expr) -> Result<Expr> {
    match &side {
        Expr::Quotient(top, bottom) if top == bottom && (top.is_zero() || **top == Expr::name("inf")) => {
            Err(Error::new(format!("`{side}` has no value")).at(side.span()).hint("leave this side out"))
        }
        _ => Ok(side),
    }
}

impl Reader<'_> {
    /// The side with each remark in place of what it is about.
    pub(super) fn as_remarked(&mut self, side: &[Token]) -> Vec<Token> {
        const OPTIONS: [&str; 3] = [
            "`(= …)` as about the term before it",
            "`(= …)` as about the factor before it",
            "`(= …)` as about all that is before it",
        ];
        let mut row: Vec<Token> = Vec::new();
        for token in side {
            let Some(inside) = remark(token) else {
                row.push(token.clone());
                continue;
            };
            let term = row.iter().rposition(is_sign).map_or(0, |sign| sign + 1);
            // A bracket after a symbol is its argument.
            let factor = row.iter().rposition(|token| !matches!(token.kind, Kind::Bracketed(_)));
            row.truncate([term, factor.unwrap_or(0).max(term), 0][self.choices.choose("remark", &OPTIONS)]);
            row.push(Token { kind: Kind::Bracketed(inside.to_vec()), ..token.clone() });
        }
        row
    }
}
