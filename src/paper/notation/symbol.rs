//! Takes a letter apart from its accent and scripts, and spells it as a name.

use crate::error::Error;
use crate::syntax::{Kind, Mark, Name, Token};

/// A symbol taken apart, as in `\tilde G_1'` or `q_{35}^{(4)*2}`.
#[derive(Clone)]
pub(super) struct Symbol<'t> {
    pub base: &'t str,
    pub accent: Option<&'static str>,
    /// The subscript as text, if it is only letters, digits, commas, stops and bracketed lists.
    pub sub: Option<String>,
    pub stars: usize,
    /// How many of the stars are printed as a ring or a dot, as recognisers give them.
    pub blurred: usize,
    pub primes: usize,
    /// The inside of a bracketed list in the superscript.
    pub list: Option<String>,
    /// What is left of the superscript.
    pub power: Vec<Token>,
    pub token: &'t Token,
}

const SIGNS: [Mark; 5] = [Mark::Star, Mark::Prime, Mark::Ring, Mark::Bullet, Mark::Tilde];

/// A superscript whose stars and primes stand in one row, where they were raised again: `r^{*}`, `*^{\prime}`.
fn flattened(script: &[Token]) -> Vec<Token> {
    let parts = |token: &Token| match flattened(&token.sup) {
        signs if token.sub.is_empty() && signs.iter().all(|sign| sign.is_any(&SIGNS)) => {
            [Token { sup: Vec::new(), ..token.clone() }].into_iter().chain(signs).collect()
        }
        _ => vec![token.clone()],
    };
    script.iter().flat_map(parts).collect()
}

impl<'t> Symbol<'t> {
    pub fn of(token: &'t Token) -> Option<Symbol<'t>> {
        let (accent, base) = match &token.kind {
            Kind::Letter(base) | Kind::Word(base) | Kind::Function(base) => (None, base),
            Kind::Accented(accent, base) => (Some(*accent), base),
            _ => return None,
        };
        let is_sign = |token: &Token| token.is_any(&SIGNS) && !token.has_scripts();
        let script = if base == "e" { token.sup.clone() } else { flattened(&token.sup) };
        let (mut power, mut signs, mut list) = (&script[..], Vec::new(), None);
        loop {
            match power {
                [sign, rest @ ..] | [rest @ .., sign] if is_sign(sign) => {
                    signs.push(sign);
                    power = rest;
                }
                [first @ Token { kind: Kind::Bracketed(inside), .. }, rest @ ..]
                    if list.is_none() && !first.has_scripts() && index_text(inside).is_some() =>
                {
                    (list, power) = (index_text(inside), rest);
                }
                _ => break,
            }
        }
        let count = |marks: &[Mark]| signs.iter().filter(|sign| sign.is_any(marks)).count();
        Some(Symbol {
            base,
            accent: accent.or((count(&[Mark::Tilde]) > 0).then_some("tilde")),
            sub: index_text(&token.sub),
            stars: count(&[Mark::Star, Mark::Ring, Mark::Bullet]),
            blurred: count(&[Mark::Ring, Mark::Bullet]),
            primes: count(&[Mark::Prime]),
            list,
            power: power.to_vec(),
            token,
        })
    }

    /// The names that would be printed with this base and subscript, the usual one first.
    pub fn stems(&self) -> Vec<String> {
        let Some(sub) = &self.sub else { return Vec::new() };
        let (joined, parted) = (format!("{}{sub}", self.base), format!("{}_{sub}", self.base));
        match sub.chars().next() {
            None => vec![joined],
            Some('0'..='9') => vec![joined, parted],
            Some(_) => vec![parted, joined],
        }
    }

    /// A superscript that only tells symbols apart, as the `f` of `A_0^f` does.
    pub fn label(&self) -> Option<String> {
        Some(self.list.clone().unwrap_or_default() + &text(&self.power)?).filter(|label| !label.is_empty())
    }

    pub fn decorated(&self, stem: &str, label: Option<&str>) -> String {
        let parts = label.into_iter().chain(self.accent).chain(std::iter::repeat_n("star", self.stars));
        let name = parts.fold(stem.to_owned(), |name, part| format!("{name}_{part}"));
        name.replace([',', '.', '(', ')', '^', '…', '•', '!'], "_") + &"'".repeat(self.primes)
    }

    pub fn is_transform(&self) -> bool {
        self.stars > 0 || self.accent == Some("tilde")
    }

    /// Whether the marks are those of a Laplace-Stieltjes transform.
    pub fn is_stieltjes(&self) -> bool {
        self.stars == 2 || self.accent == Some("tilde")
    }

    pub fn name(&self, text: impl Into<String>) -> Name {
        Name { text: text.into(), span: self.token.span }
    }

    pub fn error(&self, message: impl Into<String>, hint: impl Into<String>) -> Error {
        Error::new(message).at(self.token.span).hint(hint)
    }

    pub fn unclear(&self) -> Error {
        self.error("it is unclear what this symbol stands for", "`define` it as it is printed")
    }
}

/// Tokens without scripts or operators, as text.
pub(super) fn text(tokens: &[Token]) -> Option<String> {
    let part = |token: &Token| match &token.kind {
        _ if token.has_scripts() => None,
        Kind::Letter(text) | Kind::Word(text) | Kind::Function(text) | Kind::Number(text) => {
            Some(text.clone())
        }
        Kind::Mark(Mark::Comma) => Some(",".into()),
        Kind::Mark(Mark::Stop | Mark::Times | Mark::Semicolon) => Some(".".into()),
        Kind::Mark(Mark::Ellipsis) => Some("…".into()),
        Kind::Mark(Mark::Bullet) => Some("•".into()),
        Kind::Mark(Mark::Without) => Some("!".into()),
        Kind::Mark(Mark::Infinity) => Some("inf".into()),
        _ => None,
    };
    tokens.iter().map(part).collect()
}

/// The same, where a list may stand in brackets: `11.(34)^n` gives `11.(34)^`.
fn index_text(tokens: &[Token]) -> Option<String> {
    let part = |token: &Token| match &token.kind {
        Kind::Bracketed(inside) if !token.has_scripts() => Some(format!("({})", text(inside)?)),
        Kind::Bracketed(inside) if token.sub.is_empty() && text(&token.sup)? == "n" => {
            Some(format!("({})^", text(inside)?))
        }
        _ => text(std::slice::from_ref(token)),
    };
    tokens.iter().map(part).collect()
}

pub(super) fn plain_letter(token: &Token) -> Option<&str> {
    match &token.kind {
        Kind::Letter(letter) | Kind::Word(letter) if !token.has_scripts() => Some(letter),
        _ => None,
    }
}

/// The bracket that comes next, and its inside.
pub(super) fn bracket(rest: &[Token]) -> Option<(&Token, &[Token])> {
    match rest.first()? {
        token @ Token { kind: Kind::Bracketed(inside), .. } => Some((token, inside)),
        _ => None,
    }
}

/// The one letter or number in the bracket that comes next. As a factor it would need no bracket.
pub(super) fn lone_argument(rest: &[Token]) -> Option<String> {
    bracket(rest).filter(|(_, inside)| inside.len() == 1).and_then(|(_, inside)| text(inside))
}
