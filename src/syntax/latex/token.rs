//! The marks that a LaTeX formula prints.

use crate::error::Span;

#[derive(Clone, Debug)]
pub struct Token {
    pub kind: Kind,
    pub sub: Vec<Token>,
    /// Primes are part of it.
    pub sup: Vec<Token>,
    pub gap: Gap,
    pub span: Span,
}

/// What parts a token from the one before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Gap {
    None,
    /// Spaces in the source, which print nothing.
    Blank,
    Thin,
    Wide,
    Line,
}

#[derive(Clone, Debug)]
pub enum Kind {
    /// A Latin letter, or the name of a Greek one.
    Letter(String),
    /// Letters and digits in one `\mathrm` or the like.
    Word(String),
    /// `\exp` or `\operatorname`.
    Function(String),
    Number(String),
    Mark(Mark),
    Bracketed(Vec<Token>),
    /// Bare braces, which print nothing, where it matters whether they group.
    Braced(Vec<Token>),
    Fraction(Vec<Token>, Vec<Token>),
    Binomial(Vec<Token>, Vec<Token>),
    Root(Vec<Token>),
    /// `tilde`, `bar`, `hat` or `ring`, over a letter or a word.
    Accented(&'static str, String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    Plus,
    Minus,
    Times,
    Slash,
    Convolution,
    Stieltjes,
    /// A circled sign that a recogniser gives for either convolution.
    Circled,
    Ring,
    Tilde,
    Macron,
    Star,
    Prime,
    Stop,
    Comma,
    Semicolon,
    Equals,
    About,
    Less,
    Greater,
    Ellipsis,
    Bullet,
    Without,
    Infinity,
    Integral,
    Sum,
    Product,
    Limit,
    To,
    Bar,
    Partial,
    Factorial,
    Percent,
    Over,
}

#[rustfmt::skip]
const MARKS: [(Mark, &[&str]); 33] = [
    (Mark::Plus, &["+"]),
    (Mark::Minus, &["-", "−", "–", "‐"]),
    (Mark::Times, &["\\cdot", "\\times", "\\cdotp", "×", "·", "⋅", "∙"]),
    (Mark::Slash, &["/", "\\div", "÷"]),
    (Mark::Convolution, &["\\copyright", "\\textcopyright", "\\odot", "\\circledast", "©", "Ⓒ", "ⓒ", "⊙", "⊛"]),
    (Mark::Stieltjes, &["\\circledS", "Ⓢ", "ⓢ"]),
    (Mark::Circled, &["\\oplus", "\\otimes", "\\oslash", "\\circledR", "\\circledcirc", "\\bigcirc", "⊕", "⊗", "⊘", "®", "@"]),
    (Mark::Ring, &["\\circ", "∘", "°"]),
    (Mark::Tilde, &["\\sim", "\\thicksim", "∼", "˜"]),
    (Mark::Macron, &["\\_", "¯"]),
    (Mark::Star, &["*", "∗", "⋆", "\\ast", "\\star"]),
    (Mark::Prime, &["\\prime", "′", "'"]),
    (Mark::Stop, &["."]),
    (Mark::Comma, &[","]),
    (Mark::Semicolon, &[";"]),
    (Mark::Equals, &["=", ":=", "\\coloneqq", "\\triangleq"]),
    (Mark::About, &["\\approx", "\\simeq", "\\cong", "\\doteq", "≈", "≃", "≅"]),
    (Mark::Less, &["<", "<=", "≤", "⩽", "\\le", "\\leq", "\\leqslant", "\\lt"]),
    (Mark::Greater, &[">", ">=", "≥", "⩾", "\\ge", "\\geq", "\\geqslant", "\\gt"]),
    (Mark::Ellipsis, &["\\dots", "\\ldots", "\\cdots", "\\dotsc", "\\dotsb", "...", "…", "⋯"]),
    (Mark::Bullet, &["\\bullet"]),
    (Mark::Without, &["\\setminus"]),
    (Mark::Infinity, &["\\infty", "∞"]),
    (Mark::Integral, &["\\int", "\\intop", "∫"]),
    (Mark::Sum, &["\\sum", "∑"]),
    (Mark::Product, &["\\prod", "∏"]),
    (Mark::Limit, &["\\lim"]),
    (Mark::To, &["\\to", "\\rightarrow", "\\longrightarrow", "\\downarrow", "\\uparrow", "->", "→", "⟶"]),
    (Mark::Bar, &["|", "\\vert", "\\rvert", "\\mid"]),
    (Mark::Partial, &["\\partial", "∂"]),
    (Mark::Factorial, &["!"]),
    (Mark::Percent, &["\\%"]),
    (Mark::Over, &["\\over"]),
];

impl Mark {
    /// The character that it prints.
    pub fn glyph(self) -> &'static str {
        let spellings = MARKS
            .iter()
            .filter(|(mark, _)| *mark == self)
            .flat_map(|(_, spellings)| spellings.iter().copied());
        match self {
            Mark::Limit => "lim",
            Mark::Times => "·",
            Mark::Less => "≤",
            Mark::Greater => "≥",
            Mark::Bullet => "•",
            Mark::Without => "∖",
            Mark::Percent => "%",
            _ => spellings
                .filter(|spelling| spelling.chars().count() == 1)
                .find(|spelling| !["-", "*"].contains(spelling))
                .unwrap_or("/"),
        }
    }

    pub fn spelt(text: &str) -> Option<Mark> {
        // Only a slash or a bar can have a size before it.
        let sized =
            |spelling: &&str| ["/", "|", "\\vert", "\\rvert"].contains(spelling) && text.ends_with(spelling);
        MARKS
            .iter()
            .find(|(_, spellings)| spellings.contains(&text) || spellings.iter().any(sized))
            .map(|(mark, _)| *mark)
    }
}

impl Token {
    pub fn new(kind: Kind, span: Span) -> Token {
        Token { kind, sub: Vec::new(), sup: Vec::new(), gap: Gap::Blank, span }
    }

    pub fn is(&self, mark: Mark) -> bool {
        matches!(self.kind, Kind::Mark(own) if own == mark)
    }

    pub fn is_any(&self, marks: &[Mark]) -> bool {
        matches!(self.kind, Kind::Mark(own) if marks.contains(&own))
    }

    /// The rows of tokens inside this one, its scripts included.
    pub fn rows(&self) -> Vec<&[Token]> {
        let inside: Vec<&[Token]> = match &self.kind {
            Kind::Bracketed(inside) | Kind::Braced(inside) | Kind::Root(inside) => vec![inside],
            Kind::Fraction(top, bottom) | Kind::Binomial(top, bottom) => vec![top, bottom],
            _ => Vec::new(),
        };
        [inside, vec![&self.sub, &self.sup]].concat()
    }

    pub fn has_scripts(&self) -> bool {
        !self.sub.is_empty() || !self.sup.is_empty()
    }
}
