//! Turns a flat row of marks into a tree: brackets are matched, and what a line break repeats is dropped.

use super::token::{Gap, Kind, Mark, Token};
use crate::error::{Error, Result, Span};
use crate::limits;
use crate::syntax::lines::too_deep;

/// A token, or a bracket that waits for its partner. Word opens a bracket in one group and closes it in the next.
pub struct Piece<'t> {
    pub token: Token,
    pub bracket: Option<Bracket<'t>>,
}

#[derive(Clone, Copy)]
pub struct Bracket<'t> {
    pub text: &'t str,
    pub opens: bool,
}

impl Bracket<'_> {
    fn shape(self) -> u8 {
        let ends = |endings: &[&str]| endings.iter().any(|ending| self.text.ends_with(ending));
        u8::from(ends(&["(", ")", "paren", "pmatrix}"]))
            + 2 * u8::from(ends(&["[", "]", "brack", "bmatrix}"]))
    }
}

impl From<Token> for Piece<'_> {
    fn from(token: Token) -> Self {
        Piece { token, bracket: None }
    }
}

pub fn is_balanced(pieces: &[Piece]) -> bool {
    let mut brackets = pieces.iter().filter_map(|piece| piece.bracket);
    brackets.try_fold(0usize, |open, next| if next.opens { Some(open + 1) } else { open.checked_sub(1) })
        == Some(0)
}

/// `in_grid` says that the formula has an array or a matrix, whose rows need not be one formula.
pub fn nested(pieces: Vec<Piece>, depth: usize, in_grid: bool) -> Result<Vec<Token>> {
    let (mut row, mut outer) = (Vec::new(), Vec::<(Vec<Token>, Token, Bracket)>::new());
    for Piece { token, bracket } in pieces {
        match bracket {
            None => push(&mut row, token),
            Some(_) if depth + outer.len() >= limits::NESTING => return Err(too_deep().at(token.span)),
            Some(bracket) if bracket.opens && token.has_scripts() => {
                return Err(misplaced_script().at(token.span));
            }
            Some(bracket) if bracket.opens => outer.push((std::mem::take(&mut row), token, bracket)),
            Some(closer) => {
                let (before, start, _) = matching(outer.pop(), closer, token.span)?;
                let inside = finished(std::mem::replace(&mut row, before));
                let span = start.span.join(token.span);
                if in_grid && inside.windows(2).any(|pair| is_new_entry(&pair[0], &pair[1])) {
                    let error = Error::new("a matrix cannot be read").at(span);
                    return Err(error.hint("write its equations out, or declare the claim `unreadable`"));
                }
                row.push(Token { kind: Kind::Bracketed(inside), gap: start.gap, span, ..token });
            }
        }
    }
    match outer.pop() {
        Some((_, start, opener)) => Err(Error::new(format!("this `{}` is never closed", opener.text))
            .at(start.span)
            .hint("add the missing bracket, or declare the claim `unreadable`")),
        None => Ok(finished(row)),
    }
}

type Opened<'t> = (Vec<Token>, Token, Bracket<'t>);

fn matching<'t>(open: Option<Opened<'t>>, closer: Bracket, place: Span) -> Result<Opened<'t>> {
    let message = match open {
        Some(open) if open.2.shape() == closer.shape() => return Ok(open),
        Some((.., opener)) => format!("`{}` does not match the `{}` before it", closer.text, opener.text),
        None => format!("this `{}` closes nothing", closer.text),
    };
    Err(Error::new(message).at(place).hint("balance the brackets, or declare the claim `unreadable`"))
}

fn is_new_entry(before: &Token, token: &Token) -> bool {
    let is_operator = |token: &Token| token.is_any(&[Mark::Plus, Mark::Minus, Mark::Times]);
    token.gap == Gap::Line && !is_operator(before) && !is_operator(token)
}

fn push(row: &mut Vec<Token>, token: Token) {
    const REPEATED: [Mark; 5] = [Mark::Plus, Mark::Minus, Mark::Times, Mark::Equals, Mark::Convolution];
    let is_plain_number = |token: &Token| matches!(token.kind, Kind::Number(_)) && !token.has_scripts();
    // Spaces print nothing, so `0 . 2 5` is one number. So is `10\,000`.
    let joins = |digits: &str| token.gap <= Gap::Blank || (token.gap == Gap::Thin && digits.len() == 3);
    let front = match (&row[..], &token.kind) {
        ([.., last], Kind::Mark(mark))
            if token.gap == Gap::Line && REPEATED.contains(mark) && last.is(*mark) =>
        {
            return;
        }
        ([.., last], Kind::Number(digits)) if is_plain_number(last) && joins(digits) => 1,
        ([.., whole, stop], Kind::Number(digits))
            if is_plain_number(whole) && stop.is(Mark::Stop) && stop.gap <= Gap::Blank && joins(digits) =>
        {
            2
        }
        _ => return row.push(token),
    };
    let parts = row.split_off(row.len() - front);
    let text =
        |token: &Token| if let Kind::Number(digits) = &token.kind { digits.clone() } else { ".".into() };
    let kind = Kind::Number(parts.iter().chain([&token]).map(text).collect());
    row.push(Token { kind, gap: parts[0].gap, span: parts[0].span.join(token.span), ..token });
}

/// `a \over b` takes all of its group.
fn finished(mut row: Vec<Token>) -> Vec<Token> {
    let Some(at) = row.iter().position(|token| token.is(Mark::Over)) else { return row };
    let span = row.iter().fold(Span::default(), |span, token| span.join(token.span));
    let bottom = row.split_off(at).split_off(1);
    vec![Token::new(Kind::Fraction(row, bottom), span)]
}

pub fn misplaced_script() -> Error {
    Error::new("it is unclear what this script belongs to")
        .hint("a symbol takes one subscript and one superscript; put printed brackets around a longer base")
}
