//! Output is built once as a document, which the text, LaTeX, HTML and Word writers then render.

use crate::syntax::Expr;

#[derive(Clone, Debug, Default)]
pub struct Document {
    pub title: Option<String>,
    pub blocks: Vec<Block>,
}

/// Names a display of numbered equations, so that later text can cite it.
#[derive(Clone, Copy, Debug)]
pub struct Display {
    pub(super) block: usize,
    pub(super) only: Option<usize>,
}

impl Display {
    /// One of its equations, counted from 0.
    pub fn only(self, equation: usize) -> Display {
        Display { only: Some(equation), ..self }
    }
}

#[derive(Clone, Debug)]
pub enum Block {
    /// Level 1 is a section, level 2 a subsection.
    Heading(u8, Vec<Inline>),
    Paragraph(Vec<Inline>),
    /// Displayed formulas. Each is a chain `a = b = c`.
    Equations(Vec<Vec<Expr>>),
    /// The same, with numbers.
    Numbered(Display, Vec<Vec<Expr>>),
    /// The numbered caption of the table that follows.
    Caption(Vec<Inline>),
    Table {
        header: Vec<Vec<Inline>>,
        rows: Vec<Vec<Vec<Inline>>>,
    },
    List(Vec<Vec<Inline>>),
    /// A manuscript's equations with their verdicts. A web page typesets them, and the other writers give a table.
    Judged(Vec<Judged>),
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
    /// The numbers of an earlier display.
    Reference(Display),
}

#[derive(Clone, Debug)]
pub struct Judged {
    pub label: String,
    pub latex: String,
    pub verdict: &'static str,
    pub basis: String,
}

impl Judged {
    pub(super) fn table(all: &[Judged]) -> Block {
        let cells = |words: [&str; 3]| words.map(|words| vec![Inline::text(words)]).to_vec();
        let rows = all.iter().map(|own| cells([&own.label, own.verdict, &own.basis])).collect();
        Block::Table { header: cells(["equation", "verdict", "basis"]), rows }
    }
}

impl Inline {
    pub fn text(words: impl Into<String>) -> Inline {
        Inline::Text(words.into())
    }

    /// Words in which each `{}` is the next of `formulas`, and backticks set code apart.
    pub fn sentence(template: &str, formulas: &[Expr]) -> Vec<Inline> {
        let (mut inlines, mut formulas) = (Vec::new(), formulas.iter().cloned().map(Inline::Math));
        for (position, words) in template.split("{}").enumerate() {
            inlines.extend((position > 0).then(|| formulas.next()).flatten());
            let pieces = words.split('`').enumerate().filter(|(_, piece)| !piece.is_empty());
            inlines.extend(pieces.map(|(index, piece)| {
                if index % 2 == 1 { Inline::Code(piece.into()) } else { Inline::text(piece) }
            }));
        }
        inlines
    }
}

impl Document {
    pub fn heading(&mut self, level: u8, words: &str) {
        self.blocks.push(Block::Heading(level, vec![Inline::text(words)]));
    }

    /// Adds a paragraph; see [`Inline::sentence`].
    pub fn say(&mut self, template: &str, formulas: &[Expr]) {
        self.blocks.push(Block::Paragraph(Inline::sentence(template, formulas)));
    }

    /// Adds a paragraph in which each `{#}` cites the next of `displays`, or says "above" for one that is not there.
    pub fn cite(&mut self, template: &str, formulas: &[Expr], displays: &[Option<Display>]) {
        let (mut inlines, mut formulas) = (Vec::new(), formulas);
        for (position, words) in template.split("{#}").enumerate() {
            let cited = position.checked_sub(1).map(|at| displays.get(at).copied().flatten());
            inlines.extend(cited.map(|display| display.map_or(Inline::text("the above"), Inline::Reference)));
            inlines.extend(Inline::sentence(words, formulas));
            formulas = formulas.get(words.matches("{}").count()..).unwrap_or_default();
        }
        self.blocks.push(Block::Paragraph(inlines));
    }

    /// As [`Document::show`], with numbers.
    pub fn number(&mut self, introduction: &str, equations: &[Vec<Expr>]) -> Option<Display> {
        if !equations.is_empty() && !introduction.is_empty() {
            self.say(introduction, &[]);
        }
        let display = (!equations.is_empty()).then_some(Display { block: self.blocks.len(), only: None })?;
        self.blocks.push(Block::Numbered(display, equations.to_vec()));
        Some(display)
    }

    /// Adds the equations after their introduction, if there are any.
    pub fn show(&mut self, introduction: &str, equations: &[Vec<Expr>]) {
        if !equations.is_empty() && !introduction.is_empty() {
            self.say(introduction, &[]);
        }
        self.blocks.extend((!equations.is_empty()).then(|| Block::Equations(equations.to_vec())));
    }
}

/// Whether a column holds only numbers with the same decimal places, which line up when set flush right.
pub fn is_figures(rows: &[Vec<Vec<Inline>>], column: usize) -> bool {
    let places = |row: &Vec<Vec<Inline>>| match &row.get(column)?[..] {
        [Inline::Text(text)] if text.trim_start_matches('−').parse::<f64>().is_ok() => {
            Some(text.split_once('.').map_or(0, |(_, places)| places.len()))
        }
        _ => None,
    };
    rows.first().and_then(places).is_some_and(|first| rows.iter().all(|row| places(row) == Some(first)))
}

/// Whether a writer gives a file that stands alone, or a part to be put into another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extent {
    Whole,
    Fragment,
}
