//! What stands within a line of Markdown: formulas, emphasis, scripts, tags and pictures.

use super::Reader;
use super::formulas::{Kind, MARK};
use crate::manuscript::flow::Opaque;
use crate::manuscript::typed::{Level, UNREADABLE};
use crate::manuscript::{characters, dollars};

const TAGS: &str = "a b i u p em strong span div center font small br sub sup img table thead tbody tfoot tr td th \
    caption col colgroup html body";
/// A tag, a script or a link is looked for this many bytes ahead.
const NEAR: usize = 400;

fn find_near(text: &str, end: u8) -> Option<usize> {
    text.bytes().take(NEAR).position(|byte| byte == end)
}

fn entity(name: &str) -> Option<char> {
    let code = name
        .strip_prefix("#x")
        .map(|hex| u32::from_str_radix(hex, 16))
        .or(name.strip_prefix('#').map(str::parse));
    let named =
        [("amp", '&'), ("lt", '<'), ("gt", '>'), ("nbsp", ' '), ("quot", '"'), ("minus", '-'), ("copy", '©')];
    match code {
        Some(code) => char::from_u32(code.ok()?),
        None => named.iter().find(|(own, _)| *own == name).map(|(_, c)| *c).or(characters::of_command(name)),
    }
}

impl Reader<'_> {
    pub(super) fn inline(&mut self, text: &str) {
        let (mut at, mut emphasis) = (0, false);
        while let Some(c) = text[at..].chars().next() {
            let (rest, before) = (&text[at..], text[..at].chars().next_back());
            let taken = match c {
                MARK => Some(self.formula()),
                '<' => self.tag(rest),
                '!' => self.picture(rest),
                '\\' => self.escape(rest),
                '&' => find_near(rest, b';').and_then(|end| Some(self.put(entity(&rest[1..end])?, end + 1))),
                '_' | '^' | '~' if before.is_some_and(|c| !c.is_whitespace() && c != '_') => {
                    self.script(rest)
                }
                _ => None,
            };
            let taken = taken.or_else(|| {
                matches!(c, '*' | '_').then_some(())?;
                // A star that touches a symbol, as in `q*(s)`, is a transform's, unless it ends an emphasis.
                let run = rest.chars().take(3).take_while(|next| *next == c).count();
                let after = rest[run..].chars().next();
                let opens = before.is_none_or(|c| c.is_whitespace() || c == '(' || c == '>')
                    && after.is_some_and(|c| c.is_alphanumeric() || c == MARK);
                let closes = emphasis && before.is_some_and(|c| !c.is_whitespace());
                (opens || closes).then(|| {
                    emphasis = !closes;
                    run
                })
            });
            at += taken.unwrap_or_else(|| self.put(c, c.len_utf8()));
        }
    }

    fn put(&mut self, c: char, length: usize) -> usize {
        self.flow.character(if c == '\n' { ' ' } else { c }, self.level, &self.place);
        self.place.line += usize::from(c == '\n' && length == 1);
        length
    }

    fn formula(&mut self) -> usize {
        let line = self.place.line;
        if let Some(formula) = self.formulas.next() {
            match formula.kind {
                Kind::Inline => self.tex.inline_formula(formula.latex, line, self.flow),
                Kind::Fragment => self.tex.fragment(formula.latex, line, self.flow),
                Kind::Display => {
                    let rows = self.tex.display_formula(formula.latex, line, self.flow);
                    self.flow.display(rows);
                }
                Kind::Stray => {
                    self.flow.note(dollars::STRAY.0, dollars::STRAY.1, &self.place);
                    self.put(UNREADABLE, 0);
                }
                // What the recogniser Docling leaves of an equation that it did not read.
                Kind::Hidden if formula.latex.contains("formula-not-decoded") => {
                    self.flow.opaque(Opaque::Picture, &self.place);
                }
                Kind::Hidden => {}
            }
            self.place.line += formula.lines;
        }
        MARK.len_utf8()
    }

    fn tag(&mut self, rest: &str) -> Option<usize> {
        let tag = rest[1..find_near(rest, b'>')?].to_ascii_lowercase();
        let name = tag.trim_start_matches('/').split([' ', '/', '\n']).next()?;
        // In `a<b and c>d` there is no tag.
        let is_tag = TAGS.split_whitespace().any(|known| known == name)
            && (tag.len() < name.len() + 3 || tag.contains('='));
        if !is_tag || tag.contains(MARK) {
            return None;
        }
        match name {
            "sub" | "sup" if tag.starts_with('/') => self.level = Level::Base,
            "sub" => self.level = Level::Sub,
            "sup" => self.level = Level::Super,
            "br" => self.flow.character('\n', Level::Base, &self.place),
            "img" => self.image(&tag),
            _ => {}
        }
        self.place.line += tag.matches('\n').count();
        Some(tag.len() + 2)
    }

    fn picture(&mut self, rest: &str) -> Option<usize> {
        let close = rest.strip_prefix("![").and_then(|_| find_near(rest, b']'))?;
        // A picture's data can be long, and holds no space.
        let target = rest[close + 1..].strip_prefix('(')?;
        let end = close + 2 + target.find([')', '!', '\n'])?;
        (!rest[..end].contains([MARK, '\n'])).then(|| {
            self.image(&rest[..end].to_ascii_lowercase());
            end + usize::from(rest[end..].starts_with(')'))
        })
    }

    fn image(&mut self, description: &str) {
        let description = description.split("base64").next().unwrap_or("");
        if ["equation", "formula", "eqn", ".wmf"].iter().any(|word| description.contains(word)) {
            self.flow.opaque(Opaque::Picture, &self.place);
        }
    }

    fn escape(&mut self, rest: &str) -> Option<usize> {
        let letters = rest[1..].find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(rest.len() - 1);
        let (name, next) = (&rest[1..=letters], rest[1..].chars().next());
        Some(match (characters::of_command(name), next) {
            (Some(c), _) => self.put(c, 1 + letters),
            // Some recognisers spell out a line end.
            (_, Some('n')) if !rest[2..].starts_with(|c: char| c.is_ascii_lowercase()) => {
                self.flow.character('\n', Level::Base, &self.place);
                2
            }
            (_, Some(c)) if c.is_ascii_punctuation() => self.put(c, 2),
            (_, Some(' ') | None) => 1,
            _ => self.put(UNREADABLE, 1 + letters),
        })
    }

    /// `p_{01}`, `S_0` and `x^2` outside `$`, and pandoc's `p~01~` and `x^2^`.
    fn script(&mut self, rest: &str) -> Option<usize> {
        let (sign, after) = (rest.as_bytes()[0], &rest[1..]);
        let word = after.find(|c: char| !c.is_alphanumeric()).unwrap_or(after.len());
        let closed =
            find_near(after, sign).filter(|end| sign != b'_' && !after[..*end].contains([' ', '_', '{']));
        let (inside, length) = match (after.strip_prefix('{'), closed) {
            (Some(group), _) if sign != b'~' => find_near(group, b'}').map(|end| (&group[..end], end + 3))?,
            (_, Some(end)) => (&after[..end], end + 2),
            _ if sign == b'~' => return None,
            _ if after.starts_with('*') => ("*", 2),
            _ if (1..=2).contains(&word) => (&after[..word], word + 1),
            _ => return None,
        };
        if self.level != Level::Base || inside.contains(['{', '_', '^', MARK]) {
            return None;
        }
        self.level = if sign == b'^' { Level::Super } else { Level::Sub };
        self.inline(inside);
        self.level = Level::Base;
        Some(length)
    }
}
