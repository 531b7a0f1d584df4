//! Sets the LaTeX in a Markdown file aside, so that its `|`, `_` and `*` are not taken for Markdown's.

use std::ops::Range;

use rustc_hash::FxHashSet;

use crate::manuscript::{dollars, tex};

/// Stands in the text for the next `Formula`. It is a code point that Unicode keeps for such use.
pub const MARK: char = '\u{FDD0}';

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Inline,
    Display,
    /// An environment, a definition or a title, with its own commands.
    Fragment,
    /// A `$` without a partner.
    Stray,
    /// Code, or a comment.
    Hidden,
}

pub struct Formula<'t> {
    pub kind: Kind,
    pub latex: &'t str,
    /// The line ends that it took with it.
    pub lines: usize,
}

/// The places of code blocks and comments, and of the mathematics in ` ```math ` blocks.
fn fenced(text: &str) -> Vec<(Range<usize>, Kind, Range<usize>)> {
    let (mut found, mut at, mut open) = (Vec::new(), 0, None);
    for line in text.split_inclusive('\n') {
        let (bare, end) = (line.trim(), at + line.trim_end().len());
        match open {
            None if bare.starts_with("```") && !bare[3..].contains("```") => {
                let is_math = ["math", "latex", "tex"].contains(&bare.trim_matches(['`', ' ']));
                open = Some((at, end, if is_math { Kind::Display } else { Kind::Hidden }, "```"));
            }
            None if bare.starts_with("<!--") && !bare.contains("-->") => {
                open = Some((at, end, Kind::Hidden, "-->"))
            }
            None if bare.starts_with("<!--") && bare.ends_with("-->") => {
                found.push((at..end, Kind::Hidden, at..end))
            }
            Some((start, inside, kind, closer)) if bare.ends_with(closer) => {
                found.push((start..end, kind, inside..at));
                open = None;
            }
            _ => {}
        }
        at += line.len();
    }
    found
}

fn between_dollars(text: &str, part: Range<usize>) -> Vec<(Range<usize>, Kind, Range<usize>)> {
    let is_escaped = |at: usize| text[..at].bytes().rev().take_while(|byte| *byte == b'\\').count() % 2 == 1;
    let signs = text[part.clone()].match_indices('$').map(|(at, _)| part.start + at);
    let signs: Vec<usize> = signs.filter(|at| !is_escaped(*at)).collect();
    let starts = [part.start].into_iter().chain(signs.iter().map(|at| at + 1));
    let texts: Vec<&str> =
        starts.zip(signs.iter().chain([&part.end])).map(|(start, end)| &text[start..*end]).collect();
    let spans = dollars::pair(&texts, false).into_iter().map(|pair| {
        let (whole, width) = (signs[pair.first]..signs[pair.last] + 1, 1 + usize::from(pair.is_display));
        let kind = if pair.is_display { Kind::Display } else { Kind::Inline };
        (whole.clone(), kind, whole.start + width..whole.end - width)
    });
    spans.collect()
}

/// The length and the inside of the LaTeX that `rest` begins with. `absent` holds closers that never come.
fn delimited(rest: &str, absent: &mut FxHashSet<String>) -> Option<(usize, Kind, Range<usize>)> {
    let name = &rest[1..rest[1..].find(|c: char| !c.is_ascii_alphabetic()).map_or(rest.len(), |end| end + 1)];
    if tex::is_definition(name) || ["section", "subsection", "subsubsection", "title"].contains(&name) {
        let end = rest.find('\n').unwrap_or(rest.len());
        return Some((end, Kind::Fragment, 0..end));
    }
    let (opener, closer, kind) = match rest.get(..2)? {
        "\\[" => ("\\[", "\\]".to_owned(), Kind::Display),
        "\\(" => ("\\(", "\\)".to_owned(), Kind::Inline),
        _ => {
            let inside = rest.strip_prefix("\\begin{")?;
            let name = &inside[..inside.bytes().take(20).position(|byte| byte == b'}')?];
            tex::is_known_environment(name).then_some(())?;
            (&rest[..name.len() + 8], format!("\\end{{{name}}}"), Kind::Fragment)
        }
    };
    if absent.contains(&closer) {
        return None;
    }
    // One that is opened again first was never closed, though tables do stand in tables.
    let (mut depth, mut end) = (0_usize, None);
    for (at, _) in rest.match_indices('\\').skip(1) {
        if rest[at..].starts_with(&closer) && depth == 0 {
            end = Some(at);
            break;
        } else if rest[at..].starts_with(&closer) {
            depth -= 1;
        } else if rest[at..].starts_with(opener) && !rest[..at].ends_with('\\') {
            depth += 1;
            (opener.contains("tabular") && depth < 3).then_some(())?;
        }
    }
    let Some(end) = end else {
        absent.insert(closer);
        return None;
    };
    let length = end + closer.len();
    // Markdown also writes a citation as `\[1, 2\]`.
    let is_math = kind != Kind::Display || rest[2..end].contains(['=', '_', '^', '\\', '+']);
    is_math.then_some((length, kind, if kind == Kind::Fragment { 0..length } else { 2..end }))
}

/// The text with a `MARK` for each formula, and the formulas in order.
pub fn set_aside(text: &str) -> (String, Vec<Formula<'_>>) {
    let (mut spans, mut done) = (Vec::new(), 0);
    for block in fenced(text) {
        spans.extend(between_dollars(text, done..block.0.start));
        done = block.0.end;
        spans.push(block);
    }
    spans.extend(between_dollars(text, done..text.len()));
    let (mut skeleton, mut formulas, mut absent) = (String::new(), Vec::new(), FxHashSet::default());
    let (mut spans, mut at) = (spans.into_iter().peekable(), 0);
    while let Some(c) = text[at..].chars().next() {
        while spans.next_if(|span| span.0.start < at).is_some() {}
        let rest = &text[at..];
        let found = match spans.next_if(|span| span.0.start == at) {
            Some((whole, kind, inside)) => {
                Some((whole.len(), kind, inside.start - at..inside.end.max(inside.start) - at))
            }
            None if c == '\\' => delimited(rest, &mut absent),
            None if c == '$' && !rest[1..].starts_with(|c: char| c.is_ascii_digit()) => {
                Some((1, Kind::Stray, 0..0))
            }
            None => None,
        };
        let escaped = usize::from(rest.starts_with("\\$") || rest.starts_with("\\\\"));
        let length = found.as_ref().map_or(c.len_utf8() + escaped, |found| found.0);
        match found {
            Some((_, kind, inside)) => {
                formulas.push(Formula {
                    kind,
                    latex: &rest[inside],
                    lines: rest[..length].matches('\n').count(),
                });
                skeleton.push(MARK);
            }
            None if c == MARK => {}
            None => skeleton.push_str(&rest[..length]),
        }
        at += length;
    }
    (skeleton, formulas)
}
