//! The states in a subscript: the two ends of `p_{35}`, and the path of `p_{35.4}` or `p_{35}^{(4)}`.

use itertools::Itertools;

use super::Reader;
use super::symbol::{Symbol, text};
use crate::error::Result;
use crate::model::StateId;
use crate::syntax::{Entry, Kind, Mark, Name, SOJOURN_LETTERS, Token, Via};

const LONGEST_INDEX: usize = 200;

/// The rows of tokens that stand inside a token.
fn inner(kind: &mut Kind) -> Vec<&mut Vec<Token>> {
    match kind {
        Kind::Bracketed(inside) | Kind::Braced(inside) | Kind::Root(inside) => vec![inside],
        Kind::Fraction(top, bottom) | Kind::Binomial(top, bottom) => vec![top, bottom],
        _ => Vec::new(),
    }
}

pub fn has_letter(tokens: &[Token], letter: &str) -> bool {
    let is_it = |token: &Token| matches!(&token.kind, Kind::Letter(own) | Kind::Word(own) if own == letter);
    tokens.iter().any(|token| is_it(token) || token.rows().into_iter().any(|row| has_letter(row, letter)))
}

/// The tokens with `value` in place of the running index `letter`.
pub fn with_index(tokens: &[Token], letter: &str, value: &str) -> Vec<Token> {
    replaced(tokens, letter, value, false)
}

/// Does the sums in an index such as `3 - i` or `i, i + 1`, once i has a value.
fn work_out(index: &mut Vec<Token>) {
    let whole = |token: &Token| match &token.kind {
        Kind::Number(digits) if !token.has_scripts() => digits.parse::<u32>().ok(),
        _ => None,
    };
    let result = |three: &[Token]| match (whole(&three[0])?, &three[1].kind, whole(&three[2])?) {
        (left, Kind::Mark(Mark::Plus), right) => left.checked_add(right),
        (left, Kind::Mark(Mark::Minus), right) => left.checked_sub(right),
        _ => None,
    };
    while let Some((at, value)) =
        index.windows(3).enumerate().find_map(|(at, three)| Some((at, result(three)?)))
    {
        index[at].kind = Kind::Number(value.to_string());
        index.drain(at + 1..at + 3);
    }
}

fn replaced(tokens: &[Token], letter: &str, value: &str, is_subscript: bool) -> Vec<Token> {
    let mut row: Vec<Token> = Vec::new();
    for (position, mut token) in tokens.iter().cloned().enumerate() {
        let is_running = has_letter(&token.sub, letter);
        token.sub = replaced(&token.sub, letter, value, true);
        if is_running {
            work_out(&mut token.sub);
        }
        token.sup = replaced(&token.sup, letter, value, false);
        inner(&mut token.kind)
            .into_iter()
            .for_each(|inside| *inside = replaced(inside, letter, value, false));
        if !matches!(&token.kind, Kind::Letter(own) | Kind::Word(own) if own == letter) {
            row.push(token);
            continue;
        }
        let is_number = value.starts_with(|c: char| c.is_ascii_digit());
        let kind = if is_number { Kind::Number(value.into()) } else { Kind::Word(value.into()) };
        // Neighbours are parted, by a comma in an index and by a dot in a product.
        let parting =
            Token::new(Kind::Mark(if is_subscript { Mark::Comma } else { Mark::Times }), token.span);
        let is_operand = |token: &Token| !matches!(token.kind, Kind::Mark(_));
        row.extend(row.last().is_some_and(is_operand).then(|| parting.clone()));
        row.push(Token { kind, ..token });
        row.extend(tokens.get(position + 1).is_some_and(is_operand).then_some(parting));
    }
    row
}

impl Reader<'_> {
    fn letter(&self, symbol: &Symbol) -> Option<Name> {
        let is_sojourn = SOJOURN_LETTERS.contains(&symbol.base)
            && !(symbol.stars > 0 && self.model.measure(symbol.base).is_some());
        let letter = symbol.name(if is_sojourn { "psi" } else { symbol.base });
        self.model.is_entry_letter(&letter).then_some(letter)
    }

    pub(super) fn is_entry(&self, symbol: &Symbol) -> bool {
        self.indexed(symbol).is_ok_and(|entries| !entries.is_empty())
    }

    /// Whether the diagram has an arc between each two neighbours.
    pub(super) fn is_walk(&self, states: &[StateId]) -> bool {
        states
            .iter()
            .tuple_windows()
            .all(|(from, to)| self.context.steps[*from].iter().any(|(next, _)| next == to))
    }

    /// The states of an entry in the order in which they are passed.
    pub(super) fn walk(&self, entry: &Entry) -> Option<Vec<StateId>> {
        let Via::Path(path) = &entry.via else { return None };
        entry.states[..1]
            .iter()
            .chain(path)
            .chain(&entry.states[1..])
            .map(|name| self.model.state(&name.text))
            .collect()
    }

    /// The entries that a symbol may be; none if its subscript names no states. Those that the diagram has put the others out.
    pub(super) fn indexed(&self, symbol: &Symbol) -> Result<Vec<Entry>> {
        let (Some(letter), Some(sub)) = (self.letter(symbol), &symbol.sub) else { return Ok(Vec::new()) };
        let (ends, dotted) = match sub.find(['.', '(']) {
            Some(at) => (sub[..at].trim_end_matches(','), Some(sub[at..].trim_start_matches('.'))),
            None => (sub.as_str(), None),
        };
        let all_ends = self.ends(symbol, &letter, ends);
        let names = |states: &[String]| states.iter().map(|state| symbol.name(state)).collect_vec();
        let vias = match (dotted, symbol.list.as_deref()) {
            _ if all_ends.is_empty() => Vec::new(),
            (None, None) => vec![Via::Path(Vec::new())],
            (None, Some("•")) => vec![Via::Any { avoiding: None }],
            (None, Some(list)) if list.starts_with("•!") => {
                vec![Via::Any { avoiding: Some(symbol.name(list.trim_start_matches("•!"))) }]
            }
            (Some(path), None) | (None, Some(path)) if letter.counts_arcs() => {
                vec![Via::Path(vec![symbol.name(path)])]
            }
            (Some(path), None) | (None, Some(path)) => {
                self.paths(path).iter().map(|path| Via::Path(names(path))).collect()
            }
            _ => return Err(symbol.error("this symbol has two paths", "write p_{35}^{(4)} or p_{35.4}")),
        };
        let entry = |(states, via): (&Vec<String>, Via)| Entry {
            letter: letter.clone(),
            states: names(states),
            via,
            time: None,
        };
        let mut entries = all_ends.iter().cartesian_product(vias).map(entry).collect_vec();
        let exists = |entry: &Entry| self.walk(entry).is_some_and(|walk| self.is_walk(&walk));
        if entries.iter().any(exists) {
            entries.retain(exists);
        }
        Ok(entries)
    }

    fn ends(&self, symbol: &Symbol, letter: &Name, index: &str) -> Vec<Vec<String>> {
        let is_state = |name: &str| self.model.state(name).is_some();
        if index.contains(',') {
            let states = index.split(',').map(str::to_owned).collect_vec();
            let is_generic = self.context.strangers != super::Strangers::Refused
                && !states.iter().all(|state| is_state(state));
            return if is_generic { Vec::new() } else { vec![states] };
        }
        let is_name = is_state(index) && !index.starts_with(|c: char| c.is_ascii_digit());
        let is_pair = letter.is_stay() && symbol.list.as_ref().is_some_and(|list| list.starts_with('•'));
        let single = Vec::from_iter(
            (is_state(index) && !letter.needs_two_states() && !is_pair).then(|| vec![index.to_owned()]),
        );
        if !(letter.takes_two_states() || is_pair) || (is_name && !single.is_empty()) {
            return single;
        }
        let splits = (1..index.len().min(LONGEST_INDEX)).filter_map(|at| index.split_at_checked(at));
        let pairs = splits
            .filter(|(from, to)| is_state(from) && is_state(to))
            .map(|(from, to)| vec![from.into(), to.into()]);
        Some(pairs.collect_vec()).filter(|pairs| !pairs.is_empty()).unwrap_or(single)
    }

    /// The paths that `5,6`, `56` or `5,…,12` may be. A loop such as `(34)^n` is passed once.
    fn paths(&self, list: &str) -> Vec<Vec<String>> {
        let items = list.split([',', '.', '(', ')', '^']).filter(|item| !item.is_empty()).collect_vec();
        let number = |at: Option<usize>| {
            items.get(at?).filter(|item| self.model.state(item).is_some())?.parse::<usize>().ok()
        };
        let expand = |(at, item): (usize, &&str)| match (number(at.checked_sub(1)), number(Some(at + 1))) {
            (Some(from), Some(to)) if *item == "…" && from < to && to - from <= self.model.states.len() => {
                vec![(from + 1..to).map(|state| state.to_string()).collect()]
            }
            _ if list.contains(',') && self.model.state(item).is_some() => vec![vec![item.to_string()]],
            _ => {
                Some(self.cuts(item)).filter(|cuts| !cuts.is_empty()).unwrap_or(vec![vec![item.to_string()]])
            }
        };
        let options = items.iter().enumerate().map(expand).multi_cartesian_product().take(16);
        options.map(|parts| parts.concat()).collect()
    }

    /// The ways to cut a run of digits into the numbers of states, the longest numbers first.
    fn cuts(&self, digits: &str) -> Vec<Vec<String>> {
        const MOST_DIGITS: usize = 12;
        if digits.len() > MOST_DIGITS {
            return Vec::from_iter(
                digits
                    .bytes()
                    .all(|c| c.is_ascii_digit())
                    .then(|| digits.chars().map(String::from).collect()),
            );
        }
        let fronts = (1..=digits.len()).rev().filter_map(|at| digits.split_at_checked(at));
        let fronts = fronts.filter(|(front, _)| self.model.state(front).is_some());
        let with_front = |(front, rest): (&str, &str)| {
            let tails = if rest.is_empty() { vec![Vec::new()] } else { self.cuts(rest) };
            tails.into_iter().map(|tail| [vec![front.to_owned()], tail].concat()).collect_vec()
        };
        fronts.flat_map(with_front).take(16).collect()
    }

    /// The states that `\sum_j p_{1j}` runs over: those that follow the state before `letter` in an index.
    pub(super) fn following(&mut self, body: &[Token], letter: &str) -> Option<Vec<String>> {
        let origin =
            |token: &Token| self.model.state(text(&token.sub)?.strip_suffix(letter)?.trim_end_matches(','));
        let from = body.iter().find_map(origin)?;
        let direct = self.context.steps[from].iter().map(|(to, _)| *to).sorted().dedup().collect_vec();
        let regenerative = self.next_regenerations(from);
        let options =
            ["the sum as over the next regenerative states", "the sum as over the states that arcs lead to"];
        let states = if direct != regenerative && self.choices.choose("following", &options) == 0 {
            regenerative
        } else {
            direct
        };
        (!states.is_empty()).then(|| states.into_iter().map(|state| self.model.state_index(state)).collect())
    }
}
