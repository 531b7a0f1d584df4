//! Reads a DTMC or a CTMC in DRN, Storm's explicit format, which has one item a line.

use std::collections::HashMap;

use rustc_hash::FxHashMap;

use super::lines::is_word;
use super::parser::parse_expr_at;
use super::{Expr, Name, canonical};
use crate::error::{Error, Result, Span};
use crate::limits::{self, Limits};
use crate::progress::Progress;

/// DRN has no place for a parameter's value, so the export writes one in a comment that starts so.
pub const DEFAULT_REMARK: &str = "// default:";

#[derive(Debug, Default)]
pub struct Drn {
    pub is_continuous: bool,
    /// Each with its default, if a comment gives one.
    pub params: Vec<(Name, Option<Expr>)>,
    pub rewards: Vec<String>,
    /// Each value that the file writes, once. A state holds places in this list.
    pub values: Vec<Expr>,
    pub states: Vec<State>,
    pub start: usize,
}

#[derive(Debug, Default)]
pub struct State {
    pub exit_rate: Option<u32>,
    /// Each list is empty, or has one value for each reward model.
    pub rewards: Vec<u32>,
    pub action_rewards: Vec<u32>,
    pub labels: Vec<String>,
    pub edges: Vec<(u32, u32)>,
    pub span: Span,
}

impl State {
    pub fn has(&self, label: &str) -> bool {
        self.labels.iter().any(|own| own == label)
    }
}

struct Reader<'t> {
    text: &'t str,
    drn: Drn,
    /// Each with the length of its text.
    placeholders: HashMap<&'t str, (Expr, usize)>,
    /// The place of each text among the values, and the length that it stands for.
    known: FxHashMap<&'t str, (u32, usize)>,
    /// The length that the placeholders add to the file when they are written out.
    expanded: usize,
}

pub fn parse(text: &str, limits: &Limits) -> Result<Drn> {
    let mut reader = Reader {
        text,
        drn: Drn::default(),
        placeholders: HashMap::new(),
        known: FxHashMap::default(),
        expanded: 0,
    };
    let mut lines = text.lines();
    let count = reader.header(&mut lines)?;
    if count > limits.most_states().min(u32::MAX as usize) {
        return Err(limits::states_pass(count, limits.most_states()));
    }
    let (mut has_action, mut edges, progress) = (false, 0, Progress::new("reading", count));
    for line in lines.map(str::trim).filter(|line| !line.is_empty() && !line.starts_with("//")) {
        reader.body_line(line, count, &mut has_action).map_err(|error| error.at(reader.span(line)))?;
        edges += usize::from(line.starts_with(|c: char| c.is_ascii_digit()));
        if edges > limits.arcs {
            return Err(limits::too_many_arcs("the file has", limits.arcs));
        } else if line.starts_with('s') {
            progress.advance(1);
        }
    }
    let mut drn = reader.drn;
    if drn.states.len() != count {
        return Err(Error::new(format!(
            "the file has {} states, and its header says {count}",
            drn.states.len()
        ))
        .hint("check that the file is complete"));
    }
    let mut starts = drn.states.iter().enumerate().filter(|(_, state)| state.has("init"));
    drn.start = match (starts.next(), starts.next()) {
        (Some((start, _)), None) => start,
        (_, Some((_, second))) => {
            return Err(Error::new("a second state has the label `init`")
                .at(second.span)
                .hint("a model has one start: keep one"));
        }
        _ => {
            return Err(
                Error::new("no state has the label `init`").hint("add it to the line of the first state")
            );
        }
    };
    Ok(drn)
}

fn first_word(text: &str) -> (&str, &str) {
    let (word, rest) = text.split_at(text.find(char::is_whitespace).unwrap_or(text.len()));
    (word, rest.trim_start())
}

/// A label goes into messages, so its control characters are spelt out.
fn printable(label: &str) -> String {
    let is_hidden =
        |c: char| c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    label.chars().map(|c| if is_hidden(c) { c.escape_unicode().to_string() } else { c.to_string() }).collect()
}

fn whole_number(text: &str) -> Result<usize> {
    text.trim().parse().map_err(|_| Error::new("expected a whole number").hint("states are numbered from 0"))
}

/// Whether a sign stands before a power with nothing to subtract from, as in `-p^2`.
fn has_signed_power(text: &str) -> bool {
    let (mut signed, mut last) = (vec![false], '(');
    for c in text.chars().filter(|c| !c.is_whitespace()) {
        let depth = signed.len() - 1;
        match c {
            '^' if signed[depth] => return true,
            '(' => signed.push(false),
            ')' => signed.truncate(depth.max(1)),
            '+' | '-' | '*' | '/' => signed[depth] = c == '-' && "(+-*/".contains(last),
            _ => {}
        }
        last = c;
    }
    false
}

impl<'t> Reader<'t> {
    /// `part` is a slice of the text.
    fn span(&self, part: &str) -> Span {
        let start = part.as_ptr().addr() - self.text.as_ptr().addr();
        Span { start, end: start + part.len() }
    }

    /// Reads up to `@model`, and gives the number of states.
    fn header(&mut self, lines: &mut impl Iterator<Item = &'t str>) -> Result<usize> {
        let not_drn = |what: &str| {
            Error::new(format!("expected {what} of a DRN file"))
                .hint("Storm writes such a file with --exportbuild model.drn")
        };
        let (mut is_typed, mut count, mut defaults) = (false, None, HashMap::new());
        while let Some(line) = lines.next().map(str::trim) {
            let (keyword, value) = line
                .split_once(':')
                .map_or((line, &line[line.len()..]), |(keyword, value)| (keyword.trim(), value.trim()));
            let place = self.span(line);
            match keyword {
                "@type" if ["DTMC", "CTMC"].contains(&value) => {
                    (is_typed, self.drn.is_continuous) = (true, value == "CTMC")
                }
                "@type" => {
                    return Err(Error::new(format!("a model of type `{value}` cannot be imported"))
                        .at(place)
                        .hint("only a DTMC or a CTMC has no choices to resolve"));
                }
                "@value_type" if value.contains("interval") => {
                    return Err(Error::new("a model with intervals cannot be imported")
                        .at(place)
                        .hint("give each edge one value"));
                }
                "@parameters" => self.drn.params = self.params(lines.next().unwrap_or_default())?,
                // Storm ends each name with a space, and the name may be empty.
                "@reward_models" => match lines.next().unwrap_or_default() {
                    " " => self.drn.rewards = vec![String::new()],
                    names => self.drn.rewards = names.split_whitespace().map(printable).collect(),
                },
                "@nr_states" => {
                    count = Some(
                        whole_number(lines.next().unwrap_or_default()).map_err(|error| error.at(place))?,
                    )
                }
                "@nr_choices" => drop(lines.next()),
                "@model" if is_typed => {
                    self.drn
                        .params
                        .iter_mut()
                        .for_each(|(name, default)| *default = defaults.remove(name.text.as_str()));
                    return count.ok_or_else(|| not_drn("the `@nr_states` line").at(place));
                }
                "@model" => return Err(not_drn("the `@type` line").at(place)),
                "" | "@value_type" | "@placeholders" => {}
                _ if line.starts_with('$') => {
                    let formula = self.formula(value).map_err(|error| error.at(place))?;
                    self.placeholders.insert(keyword, (formula, value.len()));
                }
                _ if line.starts_with("//") => {
                    let given = line.strip_prefix(DEFAULT_REMARK).and_then(|given| given.split_once('='));
                    let number = |text: &str| super::parse_expr(text).ok().filter(is_fraction);
                    defaults.extend(given.and_then(|(name, value)| Some((name.trim(), number(value)?))));
                }
                _ => return Err(not_drn("a header line, such as `@type: DTMC`,").at(place)),
            }
        }
        Err(not_drn("the `@model` line"))
    }

    fn params(&self, line: &str) -> Result<Vec<(Name, Option<Expr>)>> {
        let mut seen = std::collections::HashSet::new();
        let param = |word: &str| match canonical(word) {
            text if word.chars().all(is_word) && seen.insert(text.clone()) => {
                Ok((Name { text, span: self.span(word) }, None))
            }
            _ => Err(Error::new(format!("`{word}` is not the name of a new parameter"))
                .at(self.span(word))
                .hint("the line after `@parameters` lists them, or is empty")),
        };
        line.split_whitespace().map(param).collect()
    }

    fn formula(&self, text: &str) -> Result<Expr> {
        if has_signed_power(text) {
            return Err(Error::new("Storm reads `-p^2` as `(-p)^2`, and other tools as `-(p^2)`")
                .hint("write the brackets that you mean"));
        }
        parse_expr_at(text, self.span(text).start)
    }

    fn value(&mut self, text: &'t str) -> Result<u32> {
        let text = text.trim();
        let (value, length) = match self.known.get(text) {
            Some(known) => *known,
            None => {
                let (formula, length) = match text.starts_with('$') {
                    true => self.placeholders.get(text).cloned().ok_or_else(|| {
                        Error::new(format!("unknown placeholder `{text}`"))
                            .hint("list it under `@placeholders`")
                    })?,
                    false => (self.formula(text)?, 0),
                };
                self.drn.values.push(formula);
                *self.known.entry(text).or_insert((self.drn.values.len() as u32 - 1, length))
            }
        };
        self.expanded += length;
        if self.expanded > limits::LONG_FILE_SIZE { Err(limits::chain_too_large()) } else { Ok(value) }
    }

    /// The `1, 0]` that `inside` starts with, and what follows it.
    fn rewards(&mut self, inside: &'t str) -> Result<(Vec<u32>, &'t str)> {
        let (list, rest) = inside.split_once(']').ok_or_else(|| never_closed('[', ']'))?;
        let values = list.split(',').map(|value| self.value(value)).collect::<Result<Vec<_>>>()?;
        if self.drn.rewards.is_empty() && self.drn.states.len() <= 1 && values.len() == 1 {
            self.drn.rewards.push(String::new());
        }
        if values.len() != self.drn.rewards.len() {
            let message = format!(
                "rewards on this line: {}; reward models in the header: {}",
                values.len(),
                self.drn.rewards.len()
            );
            return Err(Error::new(message).hint("give one value for each name after `@reward_models`"));
        }
        Ok((values, rest))
    }

    fn body_line(&mut self, line: &'t str, count: usize, has_action: &mut bool) -> Result<()> {
        let (keyword, rest) = first_word(line);
        let unexpected = || {
            Error::new("expected a state, an action or an edge")
                .hint("for example: `state 0 init`, `action 0`, `1 : 0.5`")
        };
        if keyword == "state" {
            *has_action = false;
            return self.state(rest, count, self.span(line));
        }
        let last = self.drn.states.len().checked_sub(1).ok_or_else(unexpected)?;
        if keyword == "action" {
            if std::mem::replace(has_action, true) {
                return Err(Error::new(format!("state {last} has a second action"))
                    .hint("a Markov chain has one action in each state"));
            }
            let mut action = State::default();
            self.marks(rest, &mut action)?;
            self.drn.states[last].action_rewards = action.rewards;
            return Ok(());
        }
        let (target, value) = line.split_once(':').ok_or_else(unexpected)?;
        let edge = (whole_number(target)?, self.value(value)?);
        if edge.0 >= count {
            return Err(Error::new(format!("there is no state {}", edge.0))
                .hint(format!("the header says that there are {count}, numbered from 0")));
        }
        self.drn.states[last].edges.push((edge.0 as u32, edge.1));
        Ok(())
    }

    /// `3 !RATE [REWARDS] LABELS`, in any order after the number.
    fn state(&mut self, text: &'t str, count: usize, span: Span) -> Result<()> {
        let (id, rest) = first_word(text);
        if self.drn.states.len() > count {
            return Err(Error::new(format!("the file has more states than the {count} of its header"))
                .hint("check the line after `@nr_states`"));
        } else if whole_number(id)? != self.drn.states.len() {
            return Err(Error::new(format!("expected state {}", self.drn.states.len()))
                .hint("states are numbered from 0, in order"));
        }
        let mut state = State { span, ..State::default() };
        self.marks(rest, &mut state)?;
        self.drn.states.push(state);
        Ok(())
    }

    /// Reads the exit rate, the rewards and the labels of a line.
    fn marks(&mut self, mut rest: &'t str, state: &mut State) -> Result<()> {
        let twice = |what: &str| Error::new(format!("this line has two {what}")).hint("keep one");
        while let Some(first) = rest.chars().next() {
            let inside = &rest[first.len_utf8()..];
            let after = match first {
                '!' if state.exit_rate.is_some() => return Err(twice("exit rates")),
                '!' => {
                    let (rate, after) = inside.split_at(rate_length(inside));
                    state.exit_rate = Some(self.value(rate)?);
                    after
                }
                '[' if !state.rewards.is_empty() => return Err(twice("lists of rewards")),
                '[' => {
                    let (rewards, after) = self.rewards(inside)?;
                    state.rewards = rewards;
                    after
                }
                '"' => {
                    let (label, after) = inside.split_once('"').ok_or_else(|| never_closed('"', '"'))?;
                    state.labels.push(printable(label));
                    after
                }
                _ => {
                    let end =
                        rest.find(|c: char| c.is_whitespace() || "[\"".contains(c)).unwrap_or(rest.len());
                    state.labels.push(printable(&rest[..end]));
                    &rest[end..]
                }
            };
            rest = after.trim_start();
        }
        Ok(())
    }
}

fn never_closed(opening: char, closing: char) -> Error {
    Error::new(format!("this `{opening}` is never closed")).hint(format!("add the missing `{closing}`"))
}

/// The length of the rate that `text` starts with. Without placeholders, Storm puts spaces around its operators.
fn rate_length(text: &str) -> usize {
    let goes_on = |at: usize| {
        let (before, after) = text.split_at(at);
        before.ends_with(['*', '/', '+', '-']) || after.trim_start().starts_with(['*', '/', '+', '-'])
    };
    let mut ends = text.match_indices(|c: char| c.is_whitespace() || c == '[').map(|(at, _)| at);
    ends.find(|at| !goes_on(*at)).unwrap_or(text.len())
}

/// Whether a formula is a number as the export writes one.
fn is_fraction(formula: &Expr) -> bool {
    match formula {
        Expr::Neg(size) => is_fraction(size),
        Expr::Quotient(top, bottom) => {
            is_fraction(top) && matches!(**bottom, Expr::Number(..)) && !bottom.is_zero()
        }
        other => matches!(other, Expr::Number(..)),
    }
}
