//! A quick way through a long file that lists states `S0`, `S1`, … and their arcs, as `import` and `expand` write them.
//!
//! Lines that differ only in the numbers of their states are parsed once.

use rustc_hash::FxHashMap;

use super::parser::statement;
use super::{ArcLine, File, Name, Statement, lines};
use crate::error::Span;

#[derive(Default)]
pub struct Long {
    pub others: File,
    /// For each state, the place of its tags in `tags`.
    pub states: Vec<u32>,
    pub tags: Vec<Vec<Name>>,
    /// From, to, and the place of the rest of the line in `kinds`.
    pub arcs: Vec<[u32; 3]>,
    pub kinds: Vec<(ArcLine, Span)>,
}

/// `S12` at the start of a text, and what follows its space.
fn state(text: &str) -> Option<(u32, &str)> {
    let (digits, rest) = text.strip_prefix('S')?.split_once(' ')?;
    let is_plain =
        digits.starts_with(|c: char| c.is_ascii_digit()) && (digits.len() == 1 || !digits.starts_with('0'));
    Some((digits.parse().ok().filter(|_| is_plain)?, rest))
}

/// The statements of a part of the text. None if it has any error.
fn statements(text: &str, start: usize, end: usize) -> Option<Vec<(Statement, Span)>> {
    let read = |(span, fault): (Span, Option<_>)| {
        let span = Span { start: start + span.start, end: start + span.end };
        Some((statement(text, span).ok().filter(|_| fault.is_none())?, span))
    };
    lines::split(&text[start..end]).into_iter().map(read).collect()
}

impl Long {
    /// None if the file has another shape, or any error: the ordinary reading then says what it is.
    pub fn read(text: &str) -> Option<Long> {
        let (mut long, mut tags, mut kinds) = (Long::default(), FxHashMap::default(), FxHashMap::default());
        let (mut start, mut unread) = (0, 0);
        for (number, line) in text.split_inclusive('\n').enumerate() {
            let end = start + line.len();
            let parsed = || statements(text, start, end)?.pop();
            if let Some((id, rest)) = line.strip_prefix("state ").and_then(state) {
                let rest = rest
                    .strip_prefix('"')
                    .and_then(|label| label.split_once('"'))
                    .map_or(rest, |(_, rest)| rest);
                if id as usize != long.states.len() {
                    return None;
                } else if !tags.contains_key(rest) {
                    let (Statement::State { tags: own, .. }, _) = parsed().filter(|_| !rest.contains('"'))?
                    else {
                        return None;
                    };
                    tags.insert(rest, long.tags.len() as u32);
                    long.tags.push(own);
                }
                long.states.push(tags[rest]);
            } else if let Some((from, (to, rest))) =
                state(line).and_then(|(from, rest)| Some((from, state(rest.strip_prefix("-> ")?)?)))
            {
                let kind = match kinds.get(rest) {
                    Some(kind) => *kind,
                    None => {
                        let (Statement::Arc(arc), span) = parsed()? else { return None };
                        long.kinds.push((arc, span));
                        *kinds.entry(rest).or_insert(long.kinds.len() as u32 - 1)
                    }
                };
                long.arcs.push([from, to, kind]);
            } else {
                start = end;
                continue;
            }
            if unread < start {
                long.others.statements.extend(statements(text, unread, start)?);
            }
            (start, unread) = (end, end);
            if number % 65536 == 0 {
                crate::progress::poll();
            }
        }
        long.others.statements.extend(statements(text, unread, text.len())?);
        let is_within = long.arcs.iter().all(|[from, to, _]| (*from.max(to) as usize) < long.states.len());
        let is_apart = |(statement, _): &(Statement, Span)| {
            !matches!(
                statement,
                Statement::State { .. } | Statement::Arc(_) | Statement::Stay(..) | Statement::Rule(_)
            )
        };
        (is_within && !long.states.is_empty() && long.others.statements.iter().all(is_apart)).then_some(long)
    }
}
