//! The symbols of the kernel: `p_{01}`, `p_{35.4}`, `q_{35}^{(4)*}(s)`, `\psi_0`, `Q_{01}(t)`.

use itertools::Itertools;

use super::symbol::{Symbol, bracket, lone_argument, text};
use super::{Reader, Strangers, call};
use crate::error::Result;
use crate::model::Time;
use crate::syntax::{Entry, Expr, Name, Token, Via};

fn lettered(entry: &Entry, letter: &str) -> Expr {
    let letter = Name { text: letter.into(), span: entry.letter.span };
    Expr::Entry(Box::new(Entry { letter, ..entry.clone() }))
}

pub(super) fn is_of_kernel(letter: &Name) -> bool {
    letter.takes_two_states() || letter.is_stay()
}

impl Reader<'_> {
    pub(super) fn entry(&mut self, symbol: &Symbol, rest: &mut &[Token]) -> Result<Option<Expr>> {
        let symbol = &self.with_bare_path(symbol);
        let mut entries = self.indexed(symbol)?;
        let is_custom = |entry: &Entry| {
            let is_awaited = self.context.strangers == Strangers::Awaited
                && ["n", "c", "C"].contains(&&*entry.letter.text);
            let is_mean = entry.letter.text == "psi" && symbol.primes > 0 || entry.letter.text == "m";
            let is_stranger = self.context.strangers != Strangers::Refused
                && entry.letter.counts_arcs()
                && entry.via == Via::Path(Vec::new());
            is_stranger
                || entry.states.len() == 1 && entry.via == Via::Path(Vec::new()) && (is_awaited || is_mean)
        };
        if entries.first().is_none_or(|entry| is_custom(entry) || !is_of_kernel(&entry.letter)) {
            return Ok(None);
        }
        let options = entries.iter().map(|entry| format!("the index as {entry}")).collect_vec();
        let entry = entries.swap_remove(self.choices.choose("index", &options));
        let walk =
            self.walk(&entry).filter(|walk| entry.states.len() == 2 && walk.len() > 2 && self.is_walk(walk));
        self.paths.extend(walk.map(|walk| walk[..walk.len() - 1].to_vec()));
        match self.repeated(symbol, &entry) {
            None => self.kernel_symbol(entry, symbol, rest).map(Some),
            Some(Entry { via: any @ Via::Any { .. }, .. }) => {
                self.kernel_symbol(Entry { via: any, ..entry }, symbol, rest).map(Some)
            }
            // Each further round of the loop has the same factor, so the rounds sum as a geometric series.
            Some(twice) => {
                let twice = self.kernel_symbol(twice, symbol, &mut &**rest)?;
                let once = self.kernel_symbol(entry.clone(), symbol, rest)?;
                if !matches!(&once, Expr::Entry(once) if once.time.is_none() && ["p", "q"].contains(&&*once.letter.text))
                {
                    return Err(symbol.error(
                        "a loop can be repeated only in p and in the transform of q",
                        "`define` the symbol",
                    ));
                }
                Ok(Some(once.clone().raised_to(Expr::integer(2)).over(once.minus(twice))))
            }
        }
    }

    /// `p_{11}^{2}` may be the path through S2, and `P_{01}` is `p_{01}`.
    fn with_bare_path<'t>(&mut self, symbol: &Symbol<'t>) -> Symbol<'t> {
        let symbol = if symbol.base == "P" { Symbol { base: "p", ..symbol.clone() } } else { symbol.clone() };
        let Some(list) = text(&symbol.power).filter(|list| !list.is_empty() && symbol.list.is_none()) else {
            return symbol;
        };
        let as_path = Symbol { list: Some(list.clone()), power: Vec::new(), ..symbol.clone() };
        let is_walk = |entry: &Entry| {
            entry.states.len() == 2 && self.walk(entry).is_some_and(|walk| self.is_walk(&walk))
        };
        let options = [format!("the raised {list} as a power"), format!("the raised {list} as a path")];
        let exists = self.indexed(&as_path).is_ok_and(|entries| entries.iter().any(is_walk));
        if exists && self.choices.choose("path", &options) == 1 { as_path } else { symbol }
    }

    /// For `p_{11.(34)^n}`, the entry that goes round twice; or all routes, if the loop holds no regeneration.
    fn repeated(&self, symbol: &Symbol, once: &Entry) -> Option<Entry> {
        let printed = symbol.sub.iter().chain(&symbol.list).find(|index| index.contains(")^"))?;
        let (front, _) = printed.split_once(")^")?;
        let (before, round) = front.rsplit_once('(')?;
        let digits = |text: &str| text.replace([',', '.', '(', ')'], "").len();
        let before =
            if symbol.list.is_some() { before } else { before.split_once('.').map_or("", |(_, path)| path) };
        let Via::Path(path) = &once.via else { return None };
        let position = |length: usize| {
            (0..=path.len())
                .find(|at| path[..*at].iter().map(|name| name.text.len()).sum::<usize>() == length)
        };
        let (start, end) = (position(digits(before))?, position(digits(before) + digits(round))?);
        let twice = Entry { via: Via::Path([&path[..end], &path[start..]].concat()), ..once.clone() };
        let walk = self.walk(&twice)?;
        let is_carried = |(from, to): (&usize, &usize)| self.context.steps[*from].contains(&(*to, true));
        let in_one_passage = walk[start + 1..=end + 1].iter().tuple_windows().all(is_carried);
        Some(if in_one_passage { Entry { via: Via::Any { avoiding: None }, ..twice } } else { twice })
    }

    /// An entry with the marks and the argument that `symbol` has.
    pub(super) fn kernel_symbol(
        &mut self,
        entry: Entry,
        symbol: &Symbol,
        rest: &mut &[Token],
    ) -> Result<Expr> {
        let (argument, letter) = (lone_argument(rest), entry.letter.text.as_str());
        let is_marked = symbol.stars > 0 || symbol.accent.is_some();
        let is_at = |point: &str| argument.as_deref() == Some(point);
        if entry.letter.is_constant() {
            return if is_marked || symbol.primes > 0 {
                Err(symbol.unclear())
            } else {
                self.raise(lettered(&entry, letter), &symbol.power)
            };
        }
        if symbol.blurred > 0 {
            self.choices.assume("a ring or a dot as the star of a transform");
        }
        if symbol.stars > 2 || symbol.stars > 0 && symbol.accent.is_some() || symbol.accent == Some("ring") {
            return Err(symbol.unclear());
        }
        if symbol.stars == 2 && letter != "Q" {
            self.choices.assume("two stars as one");
            self.choices.is_doubtful |= self.context.is_extracted;
        }
        if is_marked || is_at(self.model.variable()) {
            return self.kernel_transform(entry, symbol, rest);
        }
        let meaning = match bracket(rest) {
            Some(_) if letter == "Q" && is_at("inf") => lettered(&entry, "p"),
            Some(_)
                if letter == "q"
                    && is_at(self.limit_point())
                    && self.choices.choose("point", &["q as a transform", "q as a function of time"])
                        == 0 =>
            {
                return self.kernel_transform(entry, symbol, rest);
            }
            Some((place, time)) if letter == "Q" || argument.is_some() || self.mentions_time(time) => {
                let letter = match symbol.primes {
                    0 => letter,
                    1 if letter == "Q" => "q",
                    _ => return Err(symbol.unclear()),
                };
                lettered(&Entry { time: Some(self.formula(time, place.span)?), ..entry.clone() }, letter)
            }
            _ if symbol.primes > 0 => return Err(symbol.unclear()),
            _ => return self.raise(lettered(&entry, letter), &symbol.power),
        };
        Ok(self.applied(meaning.clone(), &symbol.power, rest)?.unwrap_or(meaning))
    }

    fn kernel_transform(&mut self, entry: Entry, symbol: &Symbol, rest: &mut &[Token]) -> Result<Expr> {
        let (letter, variable) = (entry.letter.text.as_str(), Expr::name(self.model.variable()));
        let options = ["Q* as the Laplace-Stieltjes transform", "Q* as the Laplace transform"];
        let is_laplace =
            letter == "Q" && !symbol.is_stieltjes() && self.choices.choose("kernel", &options) == 1;
        let letter = if letter == "Q" { "q" } else { letter };
        let is_continuous = self.model.time == Time::Continuous;
        let at_limit = lone_argument(rest).as_deref() == Some(self.limit_point()) && !is_laplace;
        let total = match (letter, symbol.primes) {
            ("q", 0) => Some(lettered(&entry, "p")),
            ("q", 1) => {
                Some(if is_continuous { lettered(&entry, "m").negated() } else { lettered(&entry, "m") })
            }
            ("Z", 0) => {
                let first = u8::from(self.model.time.counts_from_zero());
                Some(Expr::sum([Expr::integer(first), lettered(&entry, "psi")]))
            }
            _ => None,
        };
        let meaning = match total.filter(|_| at_limit) {
            Some(total) => self.applied(total, &symbol.power, rest)?,
            None if is_laplace => {
                let step = if is_continuous { variable } else { Expr::integer(1).minus(variable) };
                self.transform_at(lettered(&entry, letter).over(step), symbol, rest)?
            }
            None => self.transform_at(lettered(&entry, letter), symbol, rest)?,
        };
        meaning.ok_or_else(|| symbol.unclear())
    }

    /// `N_{A}` and `D_{A}(s)`: a numerator or a denominator of a measure, or of its transform.
    pub(super) fn part(&mut self, symbol: &Symbol, rest: &mut &[Token]) -> Result<Option<Expr>> {
        let function = match (symbol.base, symbol.accent, symbol.stars, &symbol.list) {
            ("N", None, 0, None) => "num",
            ("D", None, 0, None) => "den",
            _ => return Ok(None),
        };
        let known = self.strangers.len();
        let of = self.optional(&symbol.token.sub).ok().flatten();
        self.strangers.truncate(known);
        let is_measure = |of: &Expr| match of {
            Expr::Name(name) => name.text == "R" || self.model.measure(&name.text).is_some(),
            other => matches!(other, Expr::Call(_)),
        };
        let (Some(of), span) = (of.filter(is_measure), symbol.token.span) else { return Ok(None) };
        match lone_argument(rest) {
            None if symbol.primes > 0 => Ok(None),
            None => self.raise(call(function, span, vec![of]), &symbol.power).map(Some),
            Some(_) => {
                self.transform_at(call(function, span, vec![call("transform", span, vec![of])]), symbol, rest)
            }
        }
    }
}
