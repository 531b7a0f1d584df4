//! A formula as it is printed, before it is spelt in LaTeX or MathML.
//!
//! Brackets are separate items of a flat row, so that a line can break inside them.

pub type Row = Vec<Math>;

#[derive(Clone, Debug)]
pub enum Math {
    /// An italic Latin letter, or a Greek one.
    Letter(char),
    /// Upright letters.
    Word(String),
    /// The upright name of a function.
    Function(String),
    Digits(String),
    Glyph(Glyph),
    /// What stands between two operands. A line can break here.
    Joint(Joint),
    Open(Bracket),
    Close(Bracket),
    Scripts {
        base: Box<Math>,
        sub: Row,
        sup: Row,
    },
    Accent(Accent, Box<Math>),
    Fraction(Row, Row),
    Root(Row),
    /// A difference that a report points out.
    Marked(Row),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Glyph {
    Negative,
    Star,
    Prime,
    Comma,
    Dot,
    Ellipsis,
    Bullet,
    Without,
    Infinity,
    Integral,
    Differential,
    Tends,
    /// Ends a line inside a number.
    GoesOn,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Joint {
    Equals,
    Plus,
    Minus,
    Convolution,
    /// The same, as ⊙.
    CircledDot,
    Stieltjes,
    /// A product that goes on in a new line.
    Times,
    /// Between two equations on one line.
    Apart,
    Slash,
    /// A product with a dot, a thin space, or nothing between its factors.
    Dot,
    Thin,
    Tight,
    /// Before a marked term, which holds its own sign.
    Space,
    /// Inside a number that is longer than a line.
    Digits,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Accent {
    Tilde,
    Bar,
    Hat,
}

#[derive(Clone, Copy, Debug)]
pub struct Bracket {
    /// 0 is round, 1 square, 2 curly.
    pub shape: usize,
    /// Levels of brackets inside.
    pub level: usize,
    /// Whether a fraction or an integral is inside.
    pub tall: bool,
}

impl Math {
    pub fn scripted(self, sub: Row, sup: Row) -> Math {
        match self {
            base if sub.is_empty() && sup.is_empty() => base,
            Math::Scripts { base, sub: mut below, sup: mut above } => {
                below.extend(sub);
                above.extend(sup);
                Math::Scripts { base, sub: below, sup: above }
            }
            base => Math::Scripts { base: Box::new(base), sub, sup },
        }
    }

    /// In ems of Computer Modern, erring on the wide side.
    pub fn width(&self) -> f64 {
        match self {
            Math::Letter('m' | 'w' | 'M' | 'W') => 1.05,
            Math::Letter(letter) => {
                if letter.is_uppercase() {
                    0.85
                } else {
                    0.58
                }
            }
            Math::Word(word) => text_width(word),
            Math::Function(word) => text_width(word) + 0.2,
            Math::Digits(digits) => 0.5 * digits.len() as f64,
            Math::Glyph(Glyph::Comma | Glyph::Dot | Glyph::Prime) => 0.45,
            Math::Glyph(Glyph::Star | Glyph::Bullet | Glyph::Without) => 0.55,
            Math::Glyph(_) => 1.2,
            Math::Joint(Joint::Tight | Joint::Digits) => 0.0,
            Math::Joint(Joint::Thin | Joint::Space) => 0.17,
            Math::Joint(Joint::Dot | Joint::Slash) => 0.75,
            Math::Joint(Joint::Plus | Joint::Minus) => 1.23,
            Math::Joint(_) => 1.5,
            Math::Open(bracket) | Math::Close(bracket) => match bracket {
                Bracket { tall: true, .. } => 0.76,
                Bracket { level: 0, .. } => 0.39,
                _ => 0.58,
            },
            Math::Scripts { base, sub, sup } => base.width() + 0.8 * width(sub).max(width(sup)) + 0.06,
            Math::Accent(_, base) => base.width(),
            Math::Fraction(top, bottom) => width(top).max(width(bottom)) + 0.25,
            Math::Root(row) | Math::Marked(row) => width(row) + 1.0,
        }
    }

    pub fn is_limit(&self) -> bool {
        matches!(self, Math::Function(name) if name == "lim")
    }

    fn is_tall(&self) -> bool {
        match self {
            Math::Fraction(..) | Math::Glyph(Glyph::Integral) => true,
            Math::Scripts { base, .. } => base.is_tall(),
            Math::Root(row) | Math::Marked(row) => row.iter().any(Math::is_tall),
            _ => false,
        }
    }
}

pub fn width(row: &[Math]) -> f64 {
    row.iter().map(Math::width).sum()
}

/// The width of upright text, in ems.
pub fn text_width(text: &str) -> f64 {
    let width = |c: char| match c {
        'M' | 'W' => 1.03,
        'm' | 'w' | '%' | '&' | '@' | '+' | '=' | '<' | '>' | '_' | '#' => 0.84,
        ' ' | '\u{A0}' | ',' | '.' | 'i' | 'l' | 'j' | 'f' => 0.34,
        _ if c.is_uppercase() || !c.is_ascii() => 0.79,
        _ => 0.53,
    };
    text.chars().map(width).sum()
}

/// Puts brackets around a row. Without a given shape, nested brackets go round, square, curly.
pub fn bracketed(mut row: Row, shape: Option<usize>) -> Row {
    let inside = |item: &Math| if let Math::Open(bracket) = item { bracket.level + 1 } else { 0 };
    let level = row.iter().map(inside).max().unwrap_or(0);
    let bracket = Bracket { shape: shape.unwrap_or(level % 3), level, tall: row.iter().any(Math::is_tall) };
    row.insert(0, Math::Open(bracket));
    row.push(Math::Close(bracket));
    row
}

/// A run of items that stays on one line. Each but the first of a row begins with its joint.
pub struct Piece<'a> {
    pub items: &'a [Math],
    /// How bad it is to begin a line with this piece.
    pub cost: usize,
}

pub fn pieces(row: &[Math]) -> Vec<Piece<'_>> {
    let (mut depth, mut has_just_opened) = (0usize, false);
    let runs = row.chunk_by(|_, next| !matches!(next, Math::Joint(_)));
    runs.map(|items| {
        let cost = match items[0] {
            Math::Joint(Joint::Equals) => 0,
            Math::Joint(Joint::Plus | Joint::Minus | Joint::Slash | Joint::Space) => 1 + 2 * depth,
            _ => 4 + 2 * depth,
        };
        // A line should not end in "(1".
        let cost = cost
            + 4 * usize::from(std::mem::replace(
                &mut has_just_opened,
                matches!(items, [.., Math::Open(_), _]),
            ));
        for item in items {
            match if let Math::Scripts { base, .. } = item { base } else { item } {
                Math::Open(_) => depth += 1,
                Math::Close(_) => depth = depth.saturating_sub(1),
                _ => {}
            }
        }
        Piece { items, cost }
    })
    .collect()
}
