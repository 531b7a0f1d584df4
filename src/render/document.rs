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
}

#[derive(Clone, Debug)]
pub enum Inline {
    /// Plain words, which every writer escapes.
    Text(String),
    Strong(String),
    /// An option or a piece of the model language.
    Code(String),
    Math(Expr),
}
