//! Reads the field's indexed symbols: `p_{01}`, `p_{35.4}`, `q_{35}^{(4)*}(s)`, `\psi_0`, `Q_{01}(t)`.

use itertools::Itertools;

use super::symbol::{Symbol, bracket, lone_argument};
use super::{Reader, call};
use crate::error::Result;
use crate::model::Time;
use crate::syntax::{Entry, Expr, Kind, Name, SOJOURN_LETTERS, Token, Via};

impl Reader<'_> {
    fn letter(&self, symbol: &Symbol) -> Option<Name> {
        let letter = symbol.name(if SOJOURN_LETTERS.contains(&symbol.base) { "psi" } else { symbol.base });
        let letter = if self.model.measure(symbol.base).is_some() && symbol.stars > 0 {
            symbol.name(symbol.base)
        } else {
            letter
        };
        self.model.is_entry_letter(&letter).then_some(letter)
    }

    pub(super) fn is_entry(&self, symbol: &Symbol) -> bool {
        matches!(self.indexed(symbol), Ok(Some(_)))
    }

    /// The letter, states and path of a symbol. `None` if its subscript names no states.
    pub(super) fn indexed(&self, symbol: &Symbol) -> Result<Option<Entry>> {
        let (Some(letter), Some(sub)) = (self.letter(symbol), &symbol.sub) else { return Ok(None) };
        let (ends, dotted) =
            sub.split_once('.').map_or((sub.as_str(), None), |(ends, path)| (ends, Some(path)));
        let Some(states) = self.ends(symbol, &letter, ends)? else { return Ok(None) };
        let via = match (dotted, symbol.list.as_deref()) {
            (None, None) => Via::Path(Vec::new()),
            (None, Some("•")) => Via::Any { avoiding: None },
            (None, Some(list)) if list.starts_with("•!") => {
                Via::Any { avoiding: Some(symbol.name(list.trim_start_matches("•!"))) }
            }
            (Some(path), None) | (None, Some(path)) if letter.counts_arcs() => {
                Via::Path(vec![symbol.name(path)])
            }
            (Some(path), None) | (None, Some(path)) => {
                Via::Path(self.path(path).into_iter().map(|s| symbol.name(s)).collect())
            }
            _ => return Err(symbol.error("this symbol has two paths", "write p_{35}^{(4)} or p_{35.4}")),
        };
        Ok(Some(Entry {
            letter,
            states: states.into_iter().map(|state| symbol.name(state)).collect(),
            via,
            time: None,
        }))
    }

    fn ends<'a>(&self, symbol: &Symbol, letter: &Name, index: &'a str) -> Result<Option<Vec<&'a str>>> {
        const LONGEST: usize = 200;
        let is_state = |name: &str| self.model.state(name).is_some();
        if index.contains(',') {
            return Ok(Some(index.split(',').collect()));
        }
        let is_name = is_state(index) && !index.starts_with(|c: char| c.is_ascii_digit());
        let is_pair = letter.is_stay() && symbol.list.as_ref().is_some_and(|list| list.starts_with('•'));
        let single = (is_state(index) && !letter.needs_two_states() && !is_pair).then(|| vec![index]);
        if !(letter.takes_two_states() || is_pair) || (is_name && single.is_some()) {
            return Ok(single);
        }
        let splits = (1..index.len().min(LONGEST)).filter_map(|at| index.split_at_checked(at));
        match splits.filter(|(from, to)| is_state(from) && is_state(to)).collect_vec()[..] {
            [] => Ok(single),
            [(from, to)] => Ok(Some(vec![from, to])),
            [(a, b), (c, d), ..] => Err(symbol.error(
                format!("the index {index} could be {a},{b} or {c},{d}"),
                "put a comma between the states",
            )),
        }
    }

    /// `5,6`, or `56` if that is no state, or `5,…,12`.
    fn path(&self, list: &str) -> Vec<String> {
        let items = list.split([',', '.']).collect_vec();
        let number = |at: Option<usize>| {
            items.get(at?).filter(|item| self.model.state(item).is_some())?.parse::<usize>().ok()
        };
        let expand = |(at, item): (usize, &&str)| match (number(at.checked_sub(1)), number(Some(at + 1))) {
            (Some(from), Some(to)) if *item == "…" && from < to && to - from <= self.model.states.len() => {
                (from + 1..to).map(|state| state.to_string()).collect()
            }
            _ if items.len() == 1 && self.model.state(item).is_none() && item.parse::<u64>().is_ok() => {
                item.chars().map(String::from).collect()
            }
            _ => vec![item.to_string()],
        };
        items.iter().enumerate().flat_map(expand).collect()
    }

    pub(super) fn entry(&mut self, symbol: &Symbol, rest: &mut &[Token]) -> Result<Option<Expr>> {
        let Some(mut entry) = self.indexed(symbol)? else { return Ok(None) };
        let unclear =
            || symbol.error("it is unclear what this symbol stands for", "`define` it as it is printed");
        let is_transform = match (entry.letter.text.as_str(), symbol.accent, symbol.stars) {
            ("Q", Some("tilde"), 0) | ("Q", None, 2) => {
                entry.letter.text = "q".into();
                true
            }
            (_, None, 0) => false,
            ("Q", ..) => return Err(unclear()),
            (_, None, 1) if !entry.letter.is_constant() => true,
            _ => return Err(unclear()),
        };
        let (argument, variable) = (lone_argument(rest), self.model.variable());
        let limit = if self.model.time == Time::Continuous { "0" } else { "1" };
        let as_letter =
            |letter: &str| Expr::Entry(Box::new(Entry { letter: symbol.name(letter), ..entry.clone() }));
        let letter = entry.letter.text.as_str();
        let is_start =
            entry.states.len() == 1 && self.model.state(&entry.states[0].text) == Some(self.model.start);
        let measure = (is_start && (letter == "R" || self.model.measure(letter).is_some()))
            .then(|| Expr::Name(entry.letter.clone()));
        let meaning = match (argument.as_deref(), symbol.primes) {
            (Some(at), 1) if is_transform && at == limit && letter == "q" => match self.model.time {
                Time::Continuous => as_letter("m").negated(),
                Time::Discrete { .. } => as_letter("m"),
            },
            (_, 1..) => return Err(unclear()),
            _ if entry.letter.is_constant() => return self.raise(as_letter(letter), symbol.power).map(Some),
            (Some(at), _) if at == variable && letter != "Q" => {
                measure.map_or_else(|| as_letter(letter), |of| call("transform", symbol.token.span, vec![of]))
            }
            (Some(at), _) if is_transform && at == limit && letter == "q" => as_letter("p"),
            (Some(at), _) if is_transform && at == limit && letter == "Z" => match self.model.time {
                Time::Discrete { first_step: 0 } => Expr::sum([Expr::integer(1), as_letter("psi")]),
                _ => as_letter("psi"),
            },
            (Some("inf"), _) if letter == "Q" => as_letter("p"),
            (Some(at), _) if is_transform || (letter == "q" && !self.is_time(at) && at == limit) => {
                let hint =
                    format!("a transform is read at {variable} or at {limit}; write a product with \\cdot");
                return Err(symbol.error(format!("cannot read this symbol at {at}"), hint));
            }
            _ => match bracket(rest) {
                Some((place, time))
                    if !is_transform && (letter == "Q" || argument.is_some() || self.mentions_time(time)) =>
                {
                    Expr::Entry(Box::new(Entry { time: Some(self.formula(time, place.span)?), ..entry }))
                }
                // Without a star or a time, A_0 is the long-run value.
                _ => {
                    let long_run = measure.filter(|_| !is_transform && letter != "R");
                    return self.raise(long_run.unwrap_or_else(|| as_letter(letter)), symbol.power).map(Some);
                }
            },
        };
        self.applied(meaning, symbol.power, rest)
    }

    /// Tells `Z_0(t - 1)` from the product `Z_0(1 - q_{11})`.
    fn mentions_time(&self, tokens: &[Token]) -> bool {
        let is_time = |token: &Token| matches!(&token.kind, Kind::Letter(name) if !token.has_scripts() && self.is_time(name));
        tokens.iter().any(is_time)
    }
}
