//! A display as rows of plain formulas, without what only lays them out.

use std::mem::take;

use super::tokens::{Cursor, Kind, Token, is_row_end, link, source};

/// What a formula says of its number.
#[derive(Default)]
pub struct Marks {
    pub is_unnumbered: bool,
    pub labels: Vec<String>,
}

pub struct Line {
    pub latex: String,
    pub tag: Option<Vec<Token>>,
    pub first: Token,
}

/// Removes the commands that print nothing. The result is linked.
pub fn clean(tokens: &[Token], marks: &mut Marks) -> Vec<Token> {
    let (mut kept, mut rest) = (Vec::with_capacity(tokens.len()), Cursor(tokens));
    // For the braces of each `\ensuremath`, how many tokens are left after them.
    let mut dropped = Vec::new();
    while let Some(token) = rest.next() {
        match token.command() {
            Some("label") => marks.labels.push(source(rest.argument())),
            Some("nonumber" | "notag") => marks.is_unnumbered = true,
            // MathType ends every row with it.
            Some("hfill")
                if next_solid(&mut rest.clone())
                    .is_some_and(|next| !is_row_end(next) && !matches!(next.kind, Kind::End(_))) =>
            {
                kept.push(token.with(Kind::Command("quad".into())))
            }
            Some("hfill" | "hfil" | "hline" | "displaystyle" | "qedhere" | "small" | "footnotesize") => {}
            Some("vspace" | "noalign" | "intertext" | "shortintertext" | "footnote") => {
                rest.eat('*');
                rest.argument();
            }
            Some("underbrace" | "overbrace") => {
                let inside = rest.argument();
                if rest.eat('_') || rest.eat('^') {
                    rest.argument();
                }
                kept.extend(
                    [token.with(Kind::Character('{'))]
                        .iter()
                        .chain(inside)
                        .chain([&token.with(Kind::Character('}'))])
                        .cloned(),
                );
            }
            Some("ensuremath") => {
                if let Some(open) = rest.0.first().filter(|open| open.is('{') && open.reach > 0) {
                    rest.next();
                    dropped.extend(rest.0.len().checked_sub(open.reach as usize));
                }
            }
            _ if dropped.pop_if(|left| *left == rest.0.len()).is_some() => {}
            _ if token.kind == Kind::BlankLine => kept.push(token.with(Kind::Space)),
            _ => kept.push(token.clone()),
        }
    }
    link(&mut kept);
    kept
}

/// How many arguments an environment that can lay rows out takes.
fn wrapper(token: &Token) -> Option<usize> {
    let Kind::Begin(name) = &token.kind else { return None };
    match name.trim_end_matches('*') {
        "array" | "alignedat" | "alignat" | "IEEEeqnarray" | "IEEEeqnarraybox" | "tabular" => Some(1),
        "aligned" | "split" | "gathered" | "lgathered" | "multlined" | "matrix" => Some(0),
        "equation" | "align" | "flalign" | "gather" | "multline" | "eqnarray" | "subequations" => Some(0),
        _ => None,
    }
}

/// Skips `[t]` and the columns of a wrapper.
pub fn skip_arguments(opener: &Token, rest: &mut Cursor) {
    let mut ahead = *rest;
    if ahead.optional().is_some_and(|position| ["t", "b", "c"].contains(&source(position).as_str())) {
        *rest = ahead;
    }
    // pandoc writes `alignat` as `aligned`, and keeps the count of its columns.
    let mut ahead = *rest;
    let has_count = rest.0.iter().find(|token| token.kind != Kind::Space).is_some_and(|open| open.is('{'))
        && source(ahead.argument()).parse::<u8>().is_ok()
        && ahead.0.first().is_some_and(|next| next.kind == Kind::Space);
    if wrapper(opener) == Some(1) || has_count {
        rest.argument();
    }
}

/// The next token that is no space or brace.
fn next_solid<'t>(rest: &mut Cursor<'t>) -> Option<&'t Token> {
    const FARTHEST: usize = 8;
    let mut near = std::iter::from_fn(|| rest.next()).take(FARTHEST);
    near.find(|token| token.kind != Kind::Space && !token.is('{') && !token.is('}'))
}

/// After `\left`: whether a wrapper follows with a brace on one side only, which gathers its rows.
fn is_gathering(mut rest: Cursor) -> bool {
    let mut sides = || {
        let open = next_solid(&mut rest)?;
        let begin = next_solid(&mut rest).filter(|begin| wrapper(begin).is_some())?;
        rest.inside(begin)?;
        next_solid(&mut rest).filter(|right| right.command() == Some("right"))?;
        Some(open.is('.') || next_solid(&mut rest)?.is('.'))
    };
    sides() == Some(true)
}

#[derive(Default)]
struct Lines {
    done: Vec<Line>,
    columns: Vec<String>,
    column: Vec<Token>,
    tag: Option<Vec<Token>>,
    first: Option<Token>,
}

impl Lines {
    fn extend(&mut self, tokens: &[Token]) {
        let solid = tokens.iter().find(|token| token.kind != Kind::Space);
        self.first = self.first.take().or(solid.cloned());
        self.column.extend_from_slice(tokens);
    }

    fn end_column(&mut self) {
        self.columns.push(source(&take(&mut self.column)));
    }

    fn end_line(&mut self) {
        self.end_column();
        let (latex, tag) = (joined(&take(&mut self.columns)), self.tag.take());
        match (self.first.take(), self.done.last_mut()) {
            (Some(first), _) if !latex.is_empty() => self.done.push(Line { latex, tag, first }),
            (_, Some(last)) if tag.is_some() => last.tag = tag,
            _ => {}
        }
    }

    fn follows_bracket(&self) -> bool {
        let mut before = self.column.iter().rev().take(8).filter(|token| token.kind != Kind::Space);
        before.next().is_some_and(|last| {
            "([|".chars().any(|c| last.is(c))
                || matches!(last.command(), Some("{" | "|" | "lbrack" | "lbrace"))
        })
    }
}

/// `tokens` come from `clean`.
pub fn lines(tokens: &[Token]) -> Vec<Line> {
    let (mut lines, mut rest) = (Lines::default(), Cursor(tokens));
    // For the braces around each wrapper, how many tokens are left after them.
    let (mut dropped, mut gatherings) = (Vec::new(), 0);
    loop {
        let all = rest.0;
        let Some(token) = rest.next() else { break };

        let wraps = |mut ahead: Cursor| next_solid(&mut ahead).and_then(wrapper).is_some();
        match token.command() {
            _ if is_row_end(token) => {
                rest.skip_row_spacing();
                lines.end_line();
            }
            Some("tag") => {
                rest.eat('*');
                lines.tag = Some(rest.argument().to_vec());
            }
            _ if token.is('#') || matches!(token.command(), Some("eqno" | "leqno")) => {
                let ends = |token: &Token| is_row_end(token) || matches!(token.kind, Kind::End(_));
                let length = rest.0.iter().position(ends).unwrap_or(rest.0.len());
                lines.tag = rest.0.split_off(..length).map(<[Token]>::to_vec);
            }
            Some("left") if lines.first.is_none() && is_gathering(rest) => {
                next_solid(&mut rest);
                gatherings += 1;
            }
            _ if token.is('&') => lines.end_column(),
            _ if matches!(token.kind, Kind::End(_)) => {
                let mut ahead = rest;
                if gatherings > 0 && next_solid(&mut ahead).and_then(Token::command) == Some("right") {
                    next_solid(&mut ahead);
                    (rest, gatherings) = (ahead, gatherings - 1);
                }
            }
            _ if dropped.pop_if(|left| *left == rest.0.len()).is_some() => {}
            _ if wrapper(token).is_some() && !lines.follows_bracket() => {
                skip_arguments(token, &mut rest);
            }
            _ if token.is('{') && token.reach > 0 && lines.first.is_none() && wraps(rest) => {
                dropped.extend(rest.0.len().checked_sub(token.reach as usize));
            }
            _ => {
                rest.inside(token);
                lines.extend(&all[..all.len() - rest.0.len()]);
            }
        }
    }
    lines.end_line();
    lines.done
}

fn joined(columns: &[String]) -> String {
    fn tidy(column: &str) -> &str {
        let column = column.trim();
        let column = column.strip_prefix("{}").filter(|rest| !rest.starts_with(['^', '_'])).unwrap_or(column);
        let column = column.strip_suffix("{}").unwrap_or(column).trim();
        // The space of a last `\ ` was trimmed.
        column.strip_suffix('\\').unwrap_or(column)
    }
    let columns: Vec<&str> = columns.iter().map(|column| tidy(column)).collect();
    let used = columns.iter().rposition(|column| !column.is_empty()).map_or(0, |last| last + 1);
    columns[..used].join(" & ").trim().to_owned()
}
