//! Output is built once as a document, which the text, LaTeX and HTML writers then render.

use crate::syntax::Expr;

#[derive(Clone, Debug, Default)]
pub struct Document {
    pub title: Option<String>,
    pub blocks: Vec<Block>,
}

#[derive(Clone, Debug)]
pub enum Block {
    /// Level 1 is a section, level 2 a subsection.
    Heading(u8, Vec<Inline>),
    Paragraph(Vec<Inline>),
    /// Displayed formulas. Each is a chain `a = b = c`.
    Equations(Vec<Vec<Expr>>),
    Table {
        header: Vec<Vec<Inline>>,
        rows: Vec<Vec<Vec<Inline>>>,
    },
    List(Vec<Vec<Inline>>),
    /// One picture: an `<svg>` element, and a `tikzpicture` environment. Text shows only the caption.
    Figure {
        svg: String,
        tikz: String,
        caption: Vec<Inline>,
    },
}

#[derive(Clone, Debug)]
pub enum Inline {
    /// Plain words, which every writer escapes.
    Text(String),
    Strong(String),
    /// An option or a piece of the model language.
    Code(String),
    /// A formula. In it, and in [`Block::Equations`], `mark(x)` points out the part `x`.
    Math(Expr),
    /// A state's label, which may hold LaTeX sub- and superscripts.
    Label(String),
}

impl Inline {
    pub fn text(words: impl Into<String>) -> Inline {
        Inline::Text(words.into())
    }
}

/// Whether a writer gives a file that stands alone, or a part to be put into another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extent {
    Whole,
    Fragment,
}
