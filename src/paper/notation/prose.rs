//! Measures that are named in words, as `Profit` is, or twice over, as in `MTSF (T_0)`.

use itertools::Itertools;

use super::Reader;
use super::symbol::{Symbol, bracket, lone_argument, text};
use crate::error::{Result, Span};
use crate::model::Model;
use crate::syntax::{Expr, Token};

/// The measure that words such as "busy period" stand for.
pub fn measure_in_words(model: &Model, words: &str) -> Option<Expr> {
    let words = words.to_lowercase().replace([' ', '.', '-'], "");
    let only = |function: &str| {
        let is_other = |tag: &Expr| !["up", "down"].iter().any(|own| *tag == Expr::name(*own));
        let is_kind =
            |body: &Expr| matches!(body.as_call(), Some((own, [tag])) if own == function && is_other(tag));
        let measure = model.measures.iter().filter(|measure| is_kind(&measure.body)).exactly_one().ok()?;
        Some(Expr::Name(measure.name.clone()))
    };
    let has = |part: &str| words.contains(part);
    match () {
        () if has("unavail") => Some(Expr::integer(1).minus(Expr::name("A"))),
        () if has("availab") => Some(Expr::name("A")),
        () if has("mttf") || has("mtsf") || has("meantimeto") && has("fail") => Some(Expr::name("MTSF")),
        () if has("profit") => ["P", "Profit", "profit", "P0", "PF"]
            .into_iter()
            .find(|name| model.declares(name) && model.param(name).is_none())
            .map(Expr::name),
        () if has("busy") => only("fraction"),
        () if has("visit") => only("frequency"),
        () if words == "reliability" => {
            crate::syntax::parse_expr(&format!("R[{}](t)", model.state_index(model.start))).ok()
        }
        () => None,
    }
}

impl Reader<'_> {
    /// One whole side of an equation.
    pub(super) fn side(&mut self, tokens: &[Token], around: Span) -> Result<Expr> {
        let spoken = |tokens: &[Token]| measure_in_words(self.model, &text(tokens)?);
        match tokens {
            _ if text(tokens).is_some_and(|name| self.context.stems.contains(&name)) => {}
            _ if let Some(measure) = spoken(tokens) => return Ok(measure),
            [words @ .., last] if spoken(words).is_some() && self.is_symbol_in_brackets(last) => {
                return self.formula(std::slice::from_ref(last), around);
            }
            _ => {}
        }
        self.formula(tokens, around)
    }

    /// Whether it holds one symbol that is neither an argument nor a factor.
    fn is_symbol_in_brackets(&self, token: &Token) -> bool {
        let row = std::slice::from_ref(token);
        let is_value =
            |name: String| self.model.param(&name).is_some() || self.model.shorthand(&name).is_some();
        let is_variable =
            lone_argument(row).is_some_and(|name| self.is_time(&name) || name == self.model.variable());
        let symbol = bracket(row)
            .filter(|(_, inside)| inside.len() == 1)
            .and_then(|(_, inside)| Symbol::of(&inside[0]));
        !is_variable && symbol.is_some_and(|symbol| !symbol.stems().into_iter().any(is_value))
    }
}
