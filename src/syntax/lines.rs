//! Cuts a file into statements. A line goes on while a bracket or a `$` is open.

use crate::error::{Error, Span};
use crate::limits;

pub const KEYWORDS: [&str; 18] = [
    "title",
    "source",
    "time",
    "param",
    "let",
    "state",
    "start",
    "stay",
    "clock",
    "measure",
    "case",
    "claim",
    "define",
    "pin",
    "table",
    "figure",
    "notation",
    "regenerative",
];
const QUOTES: [char; 4] = ['"', '“', '”', '„'];
const LINE_ENDS: [char; 2] = ['\n', '\r'];

pub fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{200B}' | '\u{FEFF}')
}

pub fn is_word(c: char) -> bool {
    (c.is_alphabetic() && c != 'ˆ')
        || c.is_ascii_digit()
        || matches!(c, '_' | '₀'..='₉' | '\u{300}'..='\u{36F}')
}

/// The word that `text` starts with, and what follows it.
pub fn first_word(text: &str) -> (&str, &str) {
    text.split_at(text.find(|c| !is_word(c)).unwrap_or(text.len()))
}

pub fn starts_with_arrow(text: &str) -> bool {
    let text = text.trim_start_matches(is_blank);
    let head = text.trim_start_matches(['-', '−', '‐', '‑', '‒', '–', '—']);
    (head.len() < text.len() && head.starts_with('>')) || text.starts_with(['→', '⟶', '➔', '\u{F0E0}'])
}

/// Whether a line is surely a new statement, so that a bracket left open does not swallow the file.
fn starts_statement(line: &str) -> bool {
    let (word, rest) = first_word(line.trim_start_matches([' ', '\t', '\n']));
    let operand = rest.trim_start_matches([' ', '\t']);
    let declares = operand.len() < rest.len() && operand.starts_with(|c| is_word(c) || QUOTES.contains(&c));
    starts_with_arrow(rest) || (declares && KEYWORDS.iter().any(|keyword| keyword.eq_ignore_ascii_case(word)))
}

/// Each statement's place, and its fault if its brackets or quotes do not balance.
pub fn split(text: &str) -> Vec<(Span, Option<Error>)> {
    let (mut statements, mut at) = (Vec::new(), 0);
    while let Some(blanks) = text[at..].find(|c| !is_blank(c)) {
        at += blanks;
        if text[at..].starts_with('#') {
            at = line_end(text, at);
        } else {
            let (end, fault) = scan(text, at);
            statements.push((Span { start: at, end }, fault));
            at = end;
        }
    }
    statements
}

/// Word writes an equation's number as `#(8)`.
pub(super) fn is_numbering(after_hash: &str) -> bool {
    let rest = after_hash.strip_prefix("\\left").unwrap_or(after_hash);
    rest.strip_prefix('(').is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))
}

fn line_end(text: &str, from: usize) -> usize {
    text[from..].find(LINE_ENDS).map_or(text.len(), |length| from + length)
}

/// The end of the statement that begins at `start`, without a last comment.
fn scan(text: &str, start: usize) -> (usize, Option<Error>) {
    let mark = |at: usize| Span { start: at, end: at + text[at..].chars().next().map_or(0, char::len_utf8) };
    let (mut open, mut at, mut end) = (Vec::<(char, usize)>::new(), start, start);
    while let Some(c) = text[at..].chars().next() {
        let fault = |error: Error| (line_end(text, at), Some(error.at(mark(at))));
        let in_latex = matches!(open.last(), Some(('$', _)));
        let mut next = at + c.len_utf8();
        match c {
            '\n' | '\r' if open.is_empty() => break,
            '\n' | '\r' if !text[next..].starts_with(LINE_ENDS) && starts_statement(&text[next..]) => break,
            '#' if in_latex && is_numbering(&text[next..]) => {}
            '#' => next = line_end(text, at),
            '$' => {
                next = text.len() - text[at..].trim_start_matches('$').len();
                if in_latex { open.truncate(open.len() - 1) } else { open.push((c, at)) }
            }
            _ if in_latex => {}
            '"' | '“' | '”' | '„' => match string_end(text, c, next) {
                Some(after) => next = after,
                None => {
                    return fault(
                        Error::new("this quote is never closed")
                            .hint("end the text with `\"` on the same line"),
                    );
                }
            },
            '(' | '[' | '{' if open.len() == limits::NESTING => return fault(too_deep()),
            '(' | '[' | '{' => open.push((c, at)),
            ')' | ']' | '}' => match open.pop() {
                Some((opener, _)) if closer(opener) == c => {}
                Some((opener, _)) => {
                    let error = Error::new(format!("`{c}` does not match the `{opener}` before it"));
                    return fault(error.hint(format!("close it with `{}`", closer(opener))));
                }
                None => {
                    return fault(
                        Error::new(format!("this `{c}` closes nothing"))
                            .hint("remove it, or add its partner"),
                    );
                }
            },
            _ => {}
        }
        if c != '#' && !is_blank(c) {
            end = next;
        }
        at = next;
    }
    let unclosed = open.pop().map(|(opener, at)| {
        let error = Error::new(format!("this `{opener}` is never closed")).at(mark(at));
        error.hint(format!("add the missing `{}`", closer(opener)))
    });
    (end, unclosed)
}

/// A straight quote prefers a straight partner, so that curly quotes can stand inside a title.
fn string_end(text: &str, quote: char, from: usize) -> Option<usize> {
    let closed_by = |ends: &[char]| {
        let (length, c) =
            text[from..].char_indices().find(|(_, c)| ends.contains(c) || LINE_ENDS.contains(c))?;
        ends.contains(&c).then(|| from + length + c.len_utf8())
    };
    (quote == '"').then(|| closed_by(&['"'])).flatten().or_else(|| closed_by(&QUOTES))
}

fn closer(opener: char) -> char {
    match opener {
        '(' => ')',
        '[' => ']',
        '{' => '}',
        other => other,
    }
}

pub fn too_deep() -> Error {
    Error::limit(format!("this formula passes the limit of {} levels of nesting", limits::NESTING))
        .hint("name its inner parts with `let`")
}
