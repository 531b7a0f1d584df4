//! How the names and symbols of one model are printed.

use itertools::Itertools;

use super::math::{Accent, Glyph, Math, Row, bracketed};
use crate::model::Model;
use crate::syntax::{Entry, GREEK, Name, SOJOURN_LETTERS, Via};

/// The choices in which the field's papers differ.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Notation {
    /// μ in place of ψ for a mean sojourn time.
    pub mu: bool,
    /// p₃₅.₄ in place of p₃₅⁽⁴⁾.
    pub dotted: bool,
}

/// A model's names in one notation. No two symbols are printed alike.
#[derive(Clone, Copy)]
pub struct Style<'m> {
    pub(super) model: &'m Model,
    dotted: bool,
    sojourn: &'static str,
}

impl<'m> Style<'m> {
    pub fn new(model: &'m Model, notation: Notation) -> Style<'m> {
        let is_index = |rest: &str| model.state(rest.trim_start_matches('_')).is_some();
        let is_free =
            |letter: &&str| !model.names().any(|name| name.text.strip_prefix(*letter).is_some_and(is_index));
        let mut letters = notation.mu.then_some("mu").into_iter().chain(SOJOURN_LETTERS);
        Style { model, dotted: notation.dotted, sojourn: letters.find(is_free).unwrap_or("psi") }
    }

    /// `alpha1` is α₁. An abbreviation's name may also end in `_bar`, `_star`, primes and an argument.
    pub(super) fn name(&self, name: &str) -> Row {
        if name == "inf" && !self.model.declares(name) {
            return vec![Math::Glyph(Glyph::Infinity)];
        }
        let (name, argument) =
            name.strip_suffix(')').and_then(|name| name.split_once('(')).unwrap_or((name, ""));
        let mut row = vec![self.symbol(name)];
        if !argument.is_empty() {
            row.extend(bracketed(vec![self.symbol(argument)], Some(0)));
        }
        row
    }

    pub(super) fn symbol(&self, name: &str) -> Math {
        let unprimed = name.trim_end_matches('\'');
        let unstarred = unprimed.strip_suffix("_star").unwrap_or(unprimed);
        let mut sup = vec![Math::Glyph(Glyph::Star); usize::from(unstarred != unprimed)];
        sup.extend(vec![Math::Glyph(Glyph::Prime); name.len() - unprimed.len()]);
        let accents = [("_bar", Accent::Bar), ("_tilde", Accent::Tilde), ("_hat", Accent::Hat)];
        match accents.iter().find_map(|(ending, accent)| Some((unstarred.strip_suffix(ending)?, *accent))) {
            Some((stem, accent)) => self.accented(stem, accent),
            None => self.subscripted(unstarred),
        }
        .scripted(Row::new(), sup)
    }

    pub(super) fn accented(&self, name: &str, accent: Accent) -> Math {
        match self.subscripted(name) {
            Math::Scripts { base, sub, sup } => Math::Accent(accent, base).scripted(sub, sup),
            base => Math::Accent(accent, Box::new(base)),
        }
    }

    fn subscripted(&self, name: &str) -> Math {
        let (stem, sub) = match name.split_once('_') {
            Some((stem, sub)) if self.model.declares(&format!("{stem}{sub}")) => ("", ""),
            Some(parts) => parts,
            None => name.split_at(name.trim_end_matches(|c: char| c.is_ascii_digit()).len()),
        };
        if stem.is_empty() || sub.is_empty() || sub.contains('_') {
            return word(name);
        }
        word(stem).scripted(vec![word(sub)], Row::new())
    }

    /// The letter and scripts of `q[3,5|4]`, without a time.
    pub(super) fn entry(&self, entry: &Entry) -> Math {
        let letter = if entry.letter.text == "psi" { self.sojourn } else { &entry.letter.text };
        let starred = entry.time.is_none() && !entry.letter.is_constant() && entry.letter.text != "Q";
        let digits = entry.states.iter().map(|state| self.index(state)).collect_vec();
        let is_name =
            |sub: &str| ["", "_"].iter().any(|joint| self.model.declares(&format!("{letter}{joint}{sub}")));
        let is_digit = |index: &String| index.len() == 1 && index.starts_with(|c: char| c.is_ascii_digit());
        let mut sub = match &digits[..] {
            // Alone, `10` would read as two states, and `1` as part of a parameter's name.
            [only] if entry.letter.takes_two_states() && (!is_digit(only) || is_name(only)) => {
                let state = self.model.state(only).map_or(only, |state| &self.model.states[state].name.text);
                vec![word(state)]
            }
            _ if digits.iter().all(is_digit) && !is_name(&digits.concat()) => {
                vec![Math::Digits(digits.concat())]
            }
            _ => list(&digits),
        };
        let mut sup = match &entry.via {
            Via::Path(path) if path.is_empty() => Row::new(),
            Via::Path(path) => {
                let path = list(&path.iter().map(|state| self.index(state)).collect_vec());
                if self.dotted {
                    sub.push(Math::Glyph(Glyph::Dot));
                    sub.extend(path);
                    Row::new()
                } else {
                    bracketed(path, Some(0))
                }
            }
            Via::Any { avoiding } => {
                let avoided = avoiding
                    .iter()
                    .flat_map(|tag| [Math::Glyph(Glyph::Without), Math::Word(tag.text.clone())]);
                bracketed(std::iter::once(Math::Glyph(Glyph::Bullet)).chain(avoided).collect(), Some(0))
            }
        };
        sup.extend(starred.then_some(Math::Glyph(Glyph::Star)));
        word(letter).scripted(sub, sup)
    }

    fn index(&self, state: &Name) -> String {
        self.model.state(&state.text).map_or_else(|| state.text.clone(), |id| self.model.state_index(id))
    }
}

/// One letter in italics, a Greek letter, digits, or else upright text.
pub(super) fn word(text: &str) -> Math {
    match (GREEK.iter().find(|(name, _)| *name == text), text.as_bytes()) {
        (Some((_, letter)), _) => Math::Letter(*letter),
        (_, [letter]) if letter.is_ascii_alphabetic() => Math::Letter(char::from(*letter)),
        (_, bytes) if bytes.iter().all(u8::is_ascii_digit) => Math::Digits(text.to_owned()),
        _ => Math::Word(text.to_owned()),
    }
}

/// States between commas. A long run of consecutive numbers shows only its ends.
fn list(states: &[String]) -> Row {
    const SHORTEST_RUN: usize = 6;
    let follows = |a: &String, b: &String| {
        a.parse::<u32>().is_ok_and(|n| n.to_string() == *a && (u64::from(n) + 1).to_string() == *b)
    };
    let items = states.chunk_by(follows).flat_map(|run| match run {
        [first, .., last] if run.len() >= SHORTEST_RUN => {
            vec![word(first), Math::Glyph(Glyph::Ellipsis), word(last)]
        }
        _ => run.iter().map(|state| word(state)).collect(),
    });
    Itertools::intersperse(items, Math::Glyph(Glyph::Comma)).collect()
}
