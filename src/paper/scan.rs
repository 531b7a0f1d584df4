//! Looks at LaTeX as text, where a formula may be too damaged to parse.

use std::ops::Range;

use regex_lite::Regex;

pub fn pattern(text: &str) -> Regex {
    Regex::new(text).expect("the pattern is valid")
}

/// A command or a character, with the braces and the brackets that are open around it.
#[derive(Clone, Copy)]
pub struct Unit<'t> {
    pub text: &'t str,
    pub start: usize,
    pub braces: usize,
    pub brackets: i32,
}

const OPENERS: [&str; 8] =
    ["(", "[", "\\{", "\\lbrace", "\\lbrack", "\\begin{bmatrix}", "\\begin{pmatrix}", "\\begin{cases}"];
const CLOSERS: [&str; 8] =
    [")", "]", "\\}", "\\rbrace", "\\rbrack", "\\end{bmatrix}", "\\end{pmatrix}", "\\end{cases}"];

impl Unit<'_> {
    pub fn end(&self) -> usize {
        self.start + self.text.len()
    }

    pub fn is_outermost(&self) -> bool {
        self.braces == 0 && self.brackets <= 0
    }

    pub fn closes(&self) -> bool {
        CLOSERS.contains(&self.text)
    }

    pub fn opens(&self) -> bool {
        OPENERS.contains(&self.text)
    }
}

/// `\begin{…}` and `\end{…}` are one unit each.
pub fn units(latex: &str) -> Vec<Unit<'_>> {
    let (mut all, mut start, mut braces, mut brackets) = (Vec::new(), 0, 0usize, 0);
    while let Some(first) = latex[start..].chars().next() {
        let rest = &latex[start..];
        let command = rest.strip_prefix('\\').unwrap_or_default();
        let name = command.bytes().take_while(u8::is_ascii_alphabetic).count();
        let length = match first {
            '\\' if rest.starts_with("\\begin{") || rest.starts_with("\\end{") => {
                rest.bytes().take(32).position(|c| c == b'}').map_or(1 + name, |at| at + 1)
            }
            '\\' if name > 0 => 1 + name,
            '\\' => 1 + rest[1..].chars().next().map_or(0, char::len_utf8),
            '<' | '>' | ':' if rest[1..].starts_with('=') => 2,
            '-' if rest[1..].starts_with('>') => 2,
            _ => first.len_utf8(),
        };
        let text = &rest[..length];
        braces = braces.saturating_sub(usize::from(text == "}"));
        brackets -= i32::from(CLOSERS.contains(&text));
        all.push(Unit { text, start, braces, brackets });
        braces += usize::from(text == "{");
        brackets += i32::from(OPENERS.contains(&text));
        start += length;
    }
    all
}

/// How many more brackets are opened than closed.
pub fn unclosed(latex: &str) -> i32 {
    units(latex).last().map_or(0, |last| last.brackets + i32::from(last.opens()))
}

/// LaTeX as it would be typed without commands for fonts, sizes and spaces. A wide space is a tab.
pub struct Plain {
    pub text: String,
    /// For each byte, where it comes from. The fonts and braces that open just before it are included.
    origins: Vec<usize>,
}

impl Plain {
    pub fn of(latex: &str) -> Plain {
        let (mut text, mut origins, mut opened) = (String::new(), Vec::new(), None);
        let mut hidden_below = None;
        for unit in units(latex) {
            if let Some(depth) = hidden_below {
                hidden_below = (unit.text != "}" || unit.braces > depth).then_some(depth);
                continue;
            }
            let name = unit.text.strip_prefix('\\').filter(|name| !name.is_empty()).unwrap_or("?");
            let is_font = ["text", "math", "mbox", "hbox", "operatorname", "boldsymbol"]
                .iter()
                .any(|font| name.starts_with(font));
            let written = match (unit.text, name) {
                _ if is_font && !name.starts_with("textc") => None,
                ("{", _) | (_, "left" | "right" | "rm" | "bf" | "it" | "bm" | "displaystyle") => None,
                _ if name.to_ascii_lowercase().starts_with("big") && name.len() < 6 => None,
                ("}", _) | (_, "nonumber" | "notag" | "!") => Some(""),
                _ if unit.text.starts_with("\\begin{") || unit.text.starts_with("\\end{") => {
                    Some(if unit.opens() {
                        "["
                    } else if unit.closes() {
                        "]"
                    } else {
                        ""
                    })
                }
                (_, "hspace" | "label") => {
                    hidden_below = Some(unit.braces);
                    Some("\t")
                }
                (_, "quad" | "qquad" | "hfill" | "\\") | ("\t" | "\u{2003}", _) => Some("\t"),
                (_, "," | ";" | ":" | ">" | " ") | ("~" | "&", _) => Some(" "),
                (_, "dots" | "ldots" | "cdots" | "dotsc") | ("⋯", _) => Some("…"),
                (_, "le" | "leq" | "leqslant") | ("<=", _) => Some("≤"),
                (_, "ge" | "geq" | "geqslant") | (">=", _) => Some("≥"),
                (_, "in") => Some("∈"),
                (_, "{" | "}" | "#") => Some(name),
                ("–" | "−" | "—", _) => Some("-"),
                (text, _) if text.chars().all(char::is_whitespace) => Some(" "),
                (text, _) => Some(text),
            };
            let Some(written) = written else {
                opened = opened.or(Some(unit.start));
                continue;
            };
            text.push_str(written);
            origins.resize(text.len(), opened.take().unwrap_or(unit.start));
        }
        origins.push(latex.len());
        Plain { text, origins }
    }

    pub fn origin(&self, range: Range<usize>) -> Range<usize> {
        self.origins[range.start]..self.origins[range.end]
    }
}

/// A part of a formula, with the braces that cutting it out has parted.
pub fn mended_braces(latex: &str) -> String {
    let (mut text, mut open) = (String::new(), 0);
    for unit in units(latex) {
        match unit.text {
            "}" if open == 0 => text.push(' '),
            other => {
                open += i32::from(other == "{") - i32::from(other == "}");
                text.push_str(other);
            }
        }
    }
    text + &"}".repeat(open.max(0) as usize)
}
