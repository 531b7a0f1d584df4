//! How the names and symbols of one model are printed.

use itertools::Itertools;

use super::math::{Accent, Glyph, Math, Row, bracketed};
use crate::model::Model;
use crate::syntax::{Entry, Expr, GREEK, Name, SOJOURN_LETTERS, Via};

/// A model's names in its notation. No two symbols are printed alike.
#[derive(Clone, Copy)]
pub struct Style<'m> {
    pub(super) model: &'m Model,
    sojourn: &'static str,
    /// The letter of the mean time to the next regeneration, and whether it has a prime.
    passage: (&'static str, bool),
}

/// Whether `letter` with a state's index prints like none of the model's own names.
pub fn is_free(model: &Model, letter: &str) -> bool {
    let is_index = |rest: &str| {
        rest.trim_start_matches('_').split("_star").next().and_then(|index| model.state(index)).is_some()
    };
    let mut names = model.names().chain(model.clocks.iter().map(|clock| &clock.name));
    model.measure(letter).is_none() && !names.any(|name| name.text.strip_prefix(letter).is_some_and(is_index))
}

impl<'m> Style<'m> {
    pub fn new(model: &'m Model) -> Style<'m> {
        let conventions = model.conventions;
        let mut letters = conventions.among(&["mu"]).into_iter().chain(SOJOURN_LETTERS);
        let sojourn = letters.find(|letter| is_free(model, letter)).unwrap_or("psi");
        let passage = match conventions.among(&["K", "k"]).filter(|letter| is_free(model, letter)) {
            Some(letter) => (letter, false),
            None if conventions.has("prime") || (conventions.has("mu") && !conventions.has("n")) => {
                (sojourn, true)
            }
            None => ("n", false),
        };
        Style { model, sojourn, passage }
    }

    /// MTSF and A under the names that the author gives them.
    fn measure(&self, name: &str) -> Option<Row> {
        let model = self.model;
        let indexed =
            |letter: &str| word(letter).scripted(vec![word(&model.state_index(model.start))], Row::new());
        match (name, model.conventions.among(&["MTTF", "T0", "ET"])) {
            ("A", _)
                if model.conventions.has("A0")
                    && !model.declares(&format!("A{}", model.state_index(model.start))) =>
            {
                Some(vec![indexed("A")])
            }
            ("MTSF", Some("MTTF")) if !model.declares("MTTF") => Some(vec![word("MTTF")]),
            ("MTSF", Some("T0")) if is_free(model, "T") => Some(vec![indexed("T")]),
            ("MTSF", Some("ET"))
                if !model.declares("E") && !model.declares("T") && model.clock("T").is_none() =>
            {
                Some([vec![word("E")], bracketed(vec![word("T")], Some(0))].concat())
            }
            _ => None,
        }
    }

    /// The Laplace-Stieltjes transform of an entry.
    pub(super) fn stieltjes(&self, entry: &Entry) -> Math {
        let in_time = self.entry(&Entry { time: Some(Expr::name("t")), ..entry.clone() });
        match (self.model.conventions.has("tilde"), in_time) {
            (true, Math::Scripts { base, sub, sup }) => Math::Accent(Accent::Tilde, base).scripted(sub, sup),
            (_, symbol) => symbol.scripted(Row::new(), vec![Math::Glyph(Glyph::Star); 2]),
        }
    }

    /// The transform of a clock's law.
    pub(super) fn clock_transform(&self, clock: &str) -> Math {
        let star = || Math::Glyph(Glyph::Star);
        match (self.model.conventions.has("star"), self.model.density_name(clock)) {
            (false, _) => self.accented(clock, Accent::Tilde),
            (true, Some(density)) => self.symbol(&density).scripted(Row::new(), vec![star()]),
            (true, None) => self.symbol(clock).scripted(Row::new(), vec![star(), star()]),
        }
    }

    /// `alpha1` is α₁. An abbreviation's name may also end in `_bar`, `_star`, primes and an argument.
    pub(super) fn name(&self, name: &str) -> Row {
        if name == "inf" && !self.model.declares(name) {
            return vec![Math::Glyph(Glyph::Infinity)];
        }
        if let Some(row) = self.measure(name) {
            return row;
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
        let (letter, is_primed) = match entry.letter.text.as_str() {
            "psi" => (self.sojourn, false),
            "n" if entry.states.len() == 1 => self.passage,
            other => (other, false),
        };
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
            // The `ij` of a general statement.
            _ if digits == ["i", "j"] && self.model.state("i").is_none() => vec![word("i"), word("j")],
            _ if digits.iter().all(is_digit) && !is_name(&digits.concat()) => {
                vec![Math::Digits(digits.concat())]
            }
            _ => list(&digits),
        };
        let mut sup = match &entry.via {
            Via::Path(path) if path.is_empty() => Row::new(),
            Via::Path(path) => {
                let indices = path.iter().map(|state| self.index(state)).collect_vec();
                let path = list(&indices);
                if self.model.conventions.has("dot") {
                    let runs_on =
                        indices.iter().all(is_digit) && self.model.state(&indices.concat()).is_none();
                    sub.push(Math::Glyph(Glyph::Dot));
                    sub.extend(if runs_on { vec![Math::Digits(indices.concat())] } else { path });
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
        sup.extend(is_primed.then_some(Math::Glyph(Glyph::Prime)));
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
