//! TeX's tokens, and the links between those that open and close.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::manuscript::characters::append;
use crate::manuscript::dollars;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Kind {
    Command(Rc<str>),
    Character(char),
    Space,
    BlankLine,
    Begin(Rc<str>),
    End(Rc<str>),
}

#[derive(Clone, Debug)]
pub struct Token {
    pub kind: Kind,
    pub line: u32,
    /// How far ahead its partner is, once `link` has run; 0 if it has none.
    pub reach: u32,
    pub file: u16,
    /// How many macros it came out of.
    pub depth: u8,
}

impl Token {
    pub fn is(&self, c: char) -> bool {
        self.kind == Kind::Character(c)
    }

    pub fn command(&self) -> Option<&str> {
        match &self.kind {
            Kind::Command(name) => Some(name),
            _ => None,
        }
    }

    pub fn with(&self, kind: Kind) -> Token {
        Token { kind, ..*self }
    }
}

const VERBATIM: [&str; 6] = ["verbatim", "verbatim*", "Verbatim", "comment", "lstlisting", "minted"];

/// In a formula from another format, `%` starts no comment and a blank line ends nothing.
pub fn lex(text: &str, file: u16, mut line: u32, is_file: bool) -> Vec<Token> {
    let (mut tokens, mut rest) = (Vec::<Token>::new(), text);
    let mut at_is_letter = false;
    while let Some(c) = rest.chars().next() {
        let mut length = c.len_utf8();
        let through = |from: usize, end: &str| rest[from..].find(end).map(|at| from + at + end.len());
        let kind = match c {
            '%' if is_file || is_remark(tokens.last(), rest) => {
                length = through(0, "\n").unwrap_or(rest.len());
                length += rest[length..].len() - rest[length..].trim_start_matches([' ', '\t']).len();
                rest[length..].starts_with('\n').then_some(Kind::BlankLine)
            }
            '\\' => {
                let is_letter = |c: char| c.is_ascii_alphabetic() || (c == '@' && at_is_letter);
                let letters = rest[1..].find(|c| !is_letter(c)).unwrap_or(rest.len() - 1);
                length +=
                    if letters > 0 { letters } else { rest[1..].chars().next().map_or(0, char::len_utf8) };
                let (name, after) = (&rest[1..length], &rest[length..]);
                at_is_letter = name == "makeatletter" || (at_is_letter && name != "makeatother");
                match (name, environment(after)) {
                    ("begin", Some((name, _))) if VERBATIM.contains(&name) => {
                        length = through(0, &format!("\\end{{{name}}}")).unwrap_or(rest.len());
                        Some(Kind::BlankLine)
                    }
                    ("begin" | "end", Some((environment, taken))) => {
                        length += taken;
                        Some(if name == "end" { Kind::End } else { Kind::Begin }(environment.into()))
                    }
                    ("verb" | "url", _) => {
                        let mut letters = after.char_indices().skip(usize::from(after.starts_with('*')));
                        let closer = letters.next().map(|(_, c)| if c == '{' { '}' } else { c });
                        let end = letters.find(|(_, c)| Some(*c) == closer || *c == '\n');
                        length += end.map_or(after.len(), |(at, c)| at + c.len_utf8());
                        None
                    }
                    ("endinput", _) => break,
                    ("par", _) if is_file => Some(Kind::BlankLine),
                    ("\n" | "\t", _) => Some(Kind::Command(" ".into())),
                    _ => Some(Kind::Command(name.into())),
                }
            }
            _ if c.is_whitespace() => {
                length = rest.len() - rest.trim_start().len();
                let is_blank = is_file && rest[..length].matches('\n').count() > 1;
                Some(if is_blank { Kind::BlankLine } else { Kind::Space })
            }
            _ => Some(Kind::Character(c)),
        };
        tokens.extend(kind.map(|kind| Token { kind, line, reach: 0, file, depth: 0 }));
        line += rest[..length].matches('\n').count() as u32;
        rest = &rest[length..];
    }
    tokens
}

/// The name in ` {align*}`, and the length of all that.
fn environment(text: &str) -> Option<(&str, usize)> {
    let inside = text.trim_start_matches(' ').strip_prefix('{')?;
    let end = inside.find(|c: char| !c.is_ascii_alphanumeric() && c != '*')?;
    inside[end..].starts_with('}').then(|| (&inside[..end], text.len() - inside.len() + end + 1))
}

pub fn source(tokens: &[Token]) -> String {
    let mut text = String::new();
    for token in tokens {
        match &token.kind {
            Kind::Command(name) => text.extend(["\\", name]),
            Kind::Character(c) => append(&mut text, c.encode_utf8(&mut [0; 4])),
            Kind::Space if text.ends_with(' ') => {}
            Kind::Space => text.push(' '),
            Kind::BlankLine => text.push_str("\n\n"),
            Kind::Begin(name) => text.extend(["\\begin{", name, "}"]),
            Kind::End(name) => text.extend(["\\end{", name, "}"]),
        }
    }
    text
}

/// Sets `reach`. Only environments reach past a blank line, so that a slip stays in its paragraph.
pub fn link(tokens: &mut [Token]) {
    let mut environments: FxHashMap<Rc<str>, Vec<usize>> = FxHashMap::default();
    let (mut braces, mut display, mut inline, mut signs) = (Vec::new(), None, None, Vec::new());
    let mut lefts = Vec::new();
    for at in 0..tokens.len() {
        tokens[at].reach = 0;
        let mut opener = None;
        match &tokens[at].kind {
            Kind::Character('{') => braces.push(at),
            Kind::Character('}') => opener = braces.pop(),
            Kind::Character('$') => signs.push(at),
            Kind::Begin(name) => environments.entry(name.clone()).or_default().push(at),
            Kind::End(name) => opener = environments.get_mut(name).and_then(Vec::pop),
            Kind::BlankLine => (braces, lefts, display, inline) = (Vec::new(), Vec::new(), None, None),
            Kind::Command(name) => match &**name {
                "left" => lefts.push(at),
                "right" => opener = lefts.pop(),
                "[" => display = Some(at),
                "(" => inline = Some(at),
                "]" => opener = display.take(),
                ")" => opener = inline.take(),
                _ => {}
            },
            _ => {}
        }
        opener.into_iter().for_each(|opener| tokens[opener].reach = (at - opener) as u32);
    }
    if !signs.is_empty() {
        let texts: Vec<String> = tokens.split(|token| token.is('$')).map(source).collect();
        for pair in dollars::pair(&texts.iter().map(String::as_str).collect::<Vec<_>>(), true) {
            tokens[signs[pair.first]].reach = (signs[pair.last] - signs[pair.first]) as u32;
        }
    }
}

/// Linked tokens that are read from the front.
#[derive(Clone, Copy)]
pub struct Cursor<'t>(pub &'t [Token]);

impl<'t> Cursor<'t> {
    pub fn next(&mut self) -> Option<&'t Token> {
        self.0.split_off_first()
    }

    pub fn skip_spaces(&mut self) {
        while self.0.first().is_some_and(|token| token.kind == Kind::Space) {
            self.next();
        }
    }

    pub fn eat(&mut self, c: char) -> bool {
        let mut ahead = *self;
        ahead.skip_spaces();
        let found = ahead.next().is_some_and(|token| token.is(c));
        *self = if found { ahead } else { *self };
        found
    }

    /// What stands between `opener`, which was just read, and its partner.
    pub fn inside(&mut self, opener: &Token) -> Option<&'t [Token]> {
        let (_, inside) = self.0.split_off(..opener.reach as usize)?.split_last()?;
        Some(inside)
    }

    /// A group without its braces, or else one token.
    pub fn argument(&mut self) -> &'t [Token] {
        self.skip_spaces();
        let all = self.0;
        match self.next() {
            Some(token) if token.is('{') => self.inside(token).unwrap_or_default(),
            Some(_) => &all[..1],
            None => all,
        }
    }

    pub fn optional(&mut self) -> Option<&'t [Token]> {
        const LONGEST: usize = 400;
        let mut ahead = *self;
        let end = ahead.eat('[').then(|| ahead.0.iter().take(LONGEST).position(|token| token.is(']')))??;
        self.0 = &ahead.0[end + 1..];
        Some(&ahead.0[..end])
    }

    /// Skips the `*` and `[2pt]` of a `\\`, but not a bracket of the formula on the next row.
    pub fn skip_row_spacing(&mut self) {
        let mut ahead = *self;
        if self.0.first().is_some_and(|token| token.is('*')) {
            self.next();
            ahead = *self;
        }
        let length = ahead.optional().map(source).unwrap_or_default();
        let unit = length.trim().trim_start_matches(|c: char| c.is_ascii_digit() || "-+. ".contains(c));
        if ["pt", "mm", "cm", "ex", "em", "in", "\\jot", "\\baselineskip", "\\medskipamount"].contains(&unit)
        {
            *self = ahead;
        }
    }

    /// The parts between the separators that stand outside every group and environment.
    pub fn split(mut self, is_separator: fn(&Token) -> bool) -> Vec<&'t [Token]> {
        let (mut parts, mut start) = (Vec::new(), self.0);
        while let Some(token) = self.next() {
            if is_separator(token) {
                parts.push(&start[..start.len() - self.0.len() - 1]);
                if is_row_end(token) {
                    self.skip_row_spacing();
                }
                start = self.0;
            } else {
                self.inside(token);
            }
        }
        parts.push(start);
        parts
    }
}

/// Outside a LaTeX file, `%` is a percent sign unless it stands apart and more follows on its line.
fn is_remark(before: Option<&Token>, rest: &str) -> bool {
    before.is_some_and(|last| last.kind == Kind::Space || is_row_end(last))
        && rest[1..].split_once('\n').is_some_and(|(line, _)| !line.trim().is_empty())
}

pub fn is_row_end(token: &Token) -> bool {
    matches!(token.command(), Some("\\" | "cr" | "tabularnewline"))
}
