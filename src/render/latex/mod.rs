//! Writes a document as LaTeX: a whole file, or a fragment for `\input`.

mod preamble;
mod table;

use std::cell::RefCell;
use std::collections::BTreeSet;

use itertools::Itertools;

use super::columns::WIDEST_INLINE;
use super::diagram::Diagram;
use super::display::{self, Line, Numbers};
use super::latex_math::{self, latex_label, words};
use super::layout::Layout;
use super::{Block, Display, Document, Extent, Inline, Style};
use crate::syntax::Expr;
pub use preamble::latex_picture;

/// Text widths in ems: of our own page, of a plain `article`, and of the narrowest column of the usual journals.
const PAGE: f64 = 46.5;
const ARTICLE: f64 = 33.0;
const COLUMN: f64 = 22.0;

/// In a column, a plot takes the whole width and has its legend below.
const NARROW_PLOT: &str = r"\pgfplotsset{every axis post/.append style={width=.95\linewidth, height=.75\linewidth, font=\footnotesize,
  legend columns=2, legend style={at={(0.42,-0.24)}, anchor=north, font=\scriptsize, column sep=3pt}}}
";

#[derive(Clone, Copy, Debug)]
pub struct Page {
    pub extent: Extent,
    /// Whether it has two columns.
    pub is_narrow: bool,
}

pub fn latex(document: &Document, style: Style, page: Page) -> String {
    let is_whole = page.extent == Extent::Whole;
    let room = if page.is_narrow {
        COLUMN
    } else if is_whole {
        PAGE
    } else {
        ARTICLE
    };
    let placement = if is_whole { "H" } else { "!htbp" };
    let writer =
        Writer { style, page, room, placement, numbers: Numbers::default(), cited: RefCell::default() };
    let mut body = String::new();
    let mut caption = None;
    for block in &document.blocks {
        if let Block::Caption(words) = block {
            caption = Some(&words[..]);
            continue;
        }
        // A blank line before a display would leave an empty line on the page.
        let gap = if body.is_empty() || matches!(block, Block::Equations(_) | Block::Numbered(..)) {
            ""
        } else {
            "\n"
        };
        body.extend([gap, &writer.block(block, caption.take())]);
    }
    if !is_whole {
        return preamble::fragment(&body);
    }
    let title = document
        .title
        .iter()
        .map(|title| format!("\\begin{{center}}\n\\Large\\bfseries {}\n\\end{{center}}\n\n", words(title)));
    preamble::whole(page, &title.chain([body]).join(""), &writer.cited.take().into_iter().collect_vec())
}

struct Writer<'m> {
    style: Style<'m>,
    page: Page,
    room: f64,
    /// Of tables and figures. On our own page they stay in their sections.
    placement: &'static str,
    numbers: Numbers,
    cited: RefCell<BTreeSet<usize>>,
}

impl Writer<'_> {
    fn block(&self, block: &Block, caption: Option<&[Inline]>) -> String {
        match block {
            Block::Heading(level, heading) => {
                let command =
                    ["section", "subsection", "subsubsection*"][usize::from(*level).clamp(1, 3) - 1];
                format!("\\{command}{{{}}}\n", self.inlines(heading))
            }
            Block::Paragraph(paragraph) | Block::Caption(paragraph) => self.paragraph(paragraph) + "\n",
            Block::Equations(chains) => self.equations(None, chains),
            Block::Numbered(display, chains) => self.equations(Some(*display), chains),
            Block::Table { header, rows } => self.table(caption, header, rows),
            Block::Judged(all) => self.block(&super::Judged::table(all), caption),
            Block::List(items) if items.is_empty() => String::new(),
            Block::List(items) => {
                let items: String =
                    items.iter().map(|item| format!("\\item {}\n", self.paragraph(item))).collect();
                format!("\\begin{{itemize}}\n{items}\\end{{itemize}}\n")
            }
            Block::Figure { tikz, caption, .. } => self.figure(tikz, caption),
        }
    }

    fn figure(&self, tikz: &str, caption: &[Inline]) -> String {
        let is_plot = tikz.contains("\\begin{axis}");
        // Pictures are drawn for an 11-point text.
        let scale = if self.room == PAGE { " 0.85" } else { "" };
        let narrow = (self.page.is_narrow && !is_plot)
            .then(|| Diagram::new(self.style.model, self.style).narrow_tikz());
        format!(
            "\\begin{{figure}}[{}]\n\\centering\n{}\
             \\resizebox{{!}}{{\\ifdim{scale}\\height>.8\\textheight.8\\textheight\\else{scale}\\height\\fi}}{{%\n\
             \\resizebox{{\\ifdim\\width>.99\\linewidth.99\\linewidth\\else\\width\\fi}}{{!}}{{%\n{}}}}}\n\
             \\caption{{{}}}\n\\end{{figure}}\n",
            self.placement,
            if self.page.is_narrow && is_plot { NARROW_PLOT } else { "" },
            narrow.as_deref().unwrap_or(tikz).trim(),
            self.inlines(caption)
        )
    }

    /// Long formulas and words leave too few breaks for a straight right margin.
    fn paragraph(&self, inlines: &[Inline]) -> String {
        let text = self.inlines(inlines);
        if text.contains("\\allowbreak") { format!("{{\\raggedright {text}\\par}}") } else { text }
    }

    fn inlines(&self, inlines: &[Inline]) -> String {
        let cited = |number: usize| {
            self.cited.borrow_mut().insert(number);
            format!("\\eqref{{{}}}", preamble::label(number))
        };
        let inline = |inline: &Inline| match inline {
            Inline::Text(text) => words(text),
            Inline::Strong(text) => format!("\\textbf{{{}}}", words(text)),
            Inline::Code(text) => format!("\\texttt{{{}}}", words(text)),
            Inline::Math(expr) => {
                latex_math::inline(&Layout { style: self.style, widest: WIDEST_INLINE }.row(expr))
            }
            Inline::Label(label) => latex_label(label),
            Inline::Reference(display) => self.numbers.cite(*display, cited, "--"),
        };
        inlines.iter().map(inline).collect()
    }

    fn equations(&self, display: Option<Display>, chains: &[Vec<Expr>]) -> String {
        // TeX holds a whole alignment in memory.
        const LINES_PER_DISPLAY: usize = 200;
        const MOST_UNBROKEN: usize = 6;
        // An indent, and the number. In a column TeX puts that on a line of its own if it has to.
        let margin = if self.page.is_narrow {
            1.5
        } else if display.is_some() {
            4.0
        } else {
            1.5
        };
        let all = display::lines(chains, self.style, self.room - margin);
        let mut numbers = display.map(|display| self.numbers.give_to_lines(display, &all));
        let mut lines = Vec::new();
        for own in &all {
            let label = numbers
                .as_mut()
                .and_then(Iterator::next)
                .map(|number| format!(" \\label{{{}}}", preamble::label(number)));
            let spell = |(at, line): (usize, &Line)| {
                let mark =
                    label.as_deref().map_or("", |label| if at + 1 == own.len() { label } else { " \\notag" });
                let (left, row) = (latex_math::spell(&line.left), latex_math::spell(&line.row));
                let indent = if line.is_indented { "\\qquad" } else { "" };
                format!("{}{indent} {}{mark}", format!("{left} &").trim_start(), row.trim_start())
            };
            let spelt = own.iter().enumerate().map(spell).collect_vec();
            // A short formula stays on one page.
            lines.extend(if own.len() <= MOST_UNBROKEN { vec![spelt.join(" \\\\*\n")] } else { spelt });
        }
        let name = if display.is_some() { "align" } else { "align*" };
        let environment =
            |lines: &[String]| format!("\\begin{{{name}}}\n{}\n\\end{{{name}}}\n", lines.join(" \\\\\n"));
        lines.chunks(LINES_PER_DISPLAY).map(environment).collect()
    }
}
