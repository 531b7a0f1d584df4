//! Writes a document as LaTeX: a whole file for pdflatex, or a fragment for `\input`.

use itertools::Itertools;

use super::label::{Level, label_runs};
use super::latex_math::{self, escape_latex};
use super::layout::Layout;
use super::math::{self, text_width};
use super::{Block, Document, Extent, Inline, Style};
use crate::syntax::Expr;

/// Text widths in ems: of our own page, and of a plain `article`, which a fragment must fit.
const PAGE: f64 = 41.0;
const NARROW_PAGE: f64 = 33.0;
/// The widest part of running text or of a cell that cannot be broken.
const WIDEST_INLINE: f64 = 11.0;
/// Characters after which a word may be broken anywhere.
const LONGEST_WORD: usize = 20;
const COLUMN_GAP: f64 = 1.2;

const PAGE_SETUP: &str = r"\documentclass[11pt,a4paper]{article}
\usepackage[T1]{fontenc}
\IfFileExists{lmodern.sty}{\usepackage{lmodern}}{}
\usepackage[margin=2.5cm]{geometry}
\setlength{\parindent}{0pt}
\setlength{\parskip}{0.5\baselineskip}
\setlength{\emergencystretch}{6em}
";

const PICTURE_SETUP: &str = r"\documentclass{article}
\usepackage[T1]{fontenc}
\IfFileExists{lmodern.sty}{\usepackage{lmodern}}{}
\usepackage{amsmath,tikz}
\newsavebox{\drawing}
\begin{document}
";
const PICTURE_PAGE: &str = r"\pdfpagewidth=\dimexpr\wd\drawing+8pt\relax
\pdfpageheight=\dimexpr\ht\drawing+\dp\drawing+8pt\relax
\hoffset=\dimexpr4pt-1in\relax
\voffset=\hoffset
\shipout\hbox{\usebox{\drawing}}
\end{document}
";

pub fn latex(document: &Document, style: Style, extent: Extent) -> String {
    let writer = Writer { style, room: if extent == Extent::Whole { PAGE } else { NARROW_PAGE } };
    let mut body = String::new();
    for block in &document.blocks {
        // A blank line before a display would leave an empty line on the page.
        let gap = if body.is_empty() || matches!(block, Block::Equations(_)) { "" } else { "\n" };
        body.extend([gap, &writer.block(block)]);
    }
    let packages = packages(document, &body);
    if extent == Extent::Fragment {
        let needs: String = packages.iter().map(|line| format!("%   {line}\n")).collect();
        return format!("% The preamble needs:\n{needs}\n{body}");
    }
    let title = document
        .title
        .as_deref()
        .map(|title| format!("\\begin{{center}}\n\\Large\\bfseries {}\n\\end{{center}}\n\n", words(title)));
    let (packages, title) = (packages.join("\n"), title.unwrap_or_default());
    format!("{PAGE_SETUP}{packages}\n\n\\begin{{document}}\n\n{title}{body}\n\\end{{document}}\n")
}

/// A `tikzpicture` as a file of its own, on a page of just its size.
pub fn latex_picture(tikz: &str) -> String {
    format!("{PICTURE_SETUP}\\sbox{{\\drawing}}{{%\n{}}}\n{PICTURE_PAGE}", tikz.trim())
}

fn packages(document: &Document, body: &str) -> Vec<&'static str> {
    let mut lines = vec!["\\usepackage{amsmath}", "\\allowdisplaybreaks"];
    if document.blocks.iter().any(|block| matches!(block, Block::Table { .. })) {
        lines.push("\\usepackage{array,booktabs,longtable}");
    }
    if document.blocks.iter().any(|block| matches!(block, Block::Figure { .. })) {
        lines.push("\\usepackage{graphicx,tikz}");
    }
    if body.contains("\\begin{axis}") {
        lines.extend(["\\usepackage{pgfplots}", "\\pgfplotsset{compat=1.16}"]);
    }
    lines
}

struct Writer<'m> {
    style: Style<'m>,
    room: f64,
}

impl Writer<'_> {
    fn block(&self, block: &Block) -> String {
        match block {
            Block::Heading(level, heading) => {
                let command =
                    ["section", "subsection", "subsubsection*"][usize::from(*level).clamp(1, 3) - 1];
                format!("\\{command}{{{}}}\n", self.inlines(heading))
            }
            Block::Paragraph(paragraph) => self.paragraph(paragraph) + "\n",
            Block::Equations(chains) => self.equations(chains),
            Block::Table { header, rows } => self.table(header, rows),
            Block::List(items) if items.is_empty() => String::new(),
            Block::List(items) => {
                let items: String =
                    items.iter().map(|item| format!("\\item {}\n", self.paragraph(item))).collect();
                format!("\\begin{{itemize}}\n{items}\\end{{itemize}}\n")
            }
            Block::Figure { tikz, caption, .. } => format!(
                "\\begin{{figure}}[!htbp]\n\\centering\n\
                 \\resizebox{{\\ifdim\\width>\\linewidth\\linewidth\\else\\width\\fi}}{{!}}{{%\n{}}}\n\
                 \\caption{{{}}}\n\\end{{figure}}\n",
                tikz.trim(),
                self.inlines(caption)
            ),
        }
    }

    /// Long formulas and words leave too few breaks for a straight right margin.
    fn paragraph(&self, inlines: &[Inline]) -> String {
        let text = self.inlines(inlines);
        if text.contains("\\allowbreak") { format!("{{\\raggedright {text}\\par}}") } else { text }
    }

    fn inline_row(&self, expr: &Expr) -> math::Row {
        Layout { style: self.style, widest: WIDEST_INLINE }.row(expr)
    }

    fn inlines(&self, inlines: &[Inline]) -> String {
        let inline = |inline: &Inline| match inline {
            Inline::Text(text) => words(text),
            Inline::Strong(text) => format!("\\textbf{{{}}}", words(text)),
            Inline::Code(text) => format!("\\texttt{{{}}}", words(text)),
            Inline::Math(expr) => latex_math::inline(&self.inline_row(expr)),
            Inline::Label(label) => latex_label(label),
        };
        inlines.iter().map(inline).collect()
    }

    fn equations(&self, chains: &[Vec<Expr>]) -> String {
        // TeX holds a whole alignment in memory.
        const LINES_PER_DISPLAY: usize = 200;
        let layout = Layout { style: self.style, widest: self.room * 0.75 - 4.0 };
        let rows = chains.iter().map(|chain| layout.chain(chain)).collect_vec();
        let left_sides = rows.iter().filter_map(|row| Some(math::width(&row[..latex_math::left_side(row)?])));
        let lead = left_sides.filter(|&width| width <= self.room / 4.0 - 1.5).fold(0.0, f64::max);
        let lines = rows.iter().flat_map(|row| latex_math::aligned(row, self.room, lead)).collect_vec();
        let display =
            |lines: &[String]| format!("\\begin{{align*}}\n{}\n\\end{{align*}}\n", lines.join(" \\\\\n"));
        lines.chunks(LINES_PER_DISPLAY).map(display).collect()
    }

    /// The width of a cell's widest unbreakable part, and of all of it on one line.
    fn extent(&self, cell: &[Inline]) -> (f64, f64) {
        let (mut least, mut whole, mut run) = (0.0f64, 0.0, 0.0);
        for inline in cell {
            let parts = match inline {
                Inline::Math(expr) => {
                    let row = self.inline_row(expr);
                    match math::width(&row) {
                        short if short <= latex_math::SHORT => vec![short],
                        _ => math::pieces(&row).iter().map(|piece| math::width(piece.items)).collect(),
                    }
                }
                Inline::Label(label) => {
                    vec![text_width(&label_runs(label).into_iter().map(|run| run.1).join(""))]
                }
                Inline::Text(text) | Inline::Strong(text) | Inline::Code(text) => {
                    let scale = if matches!(inline, Inline::Text(_)) { 1.0 } else { 1.2 };
                    text.split_inclusive(' ')
                        .flat_map(segments)
                        .map(|word| scale * text_width(word))
                        .collect()
                }
            };
            for (index, part) in parts.into_iter().enumerate() {
                run = if index == 0 { run + part } else { part };
                (least, whole) = (least.max(run), whole + part);
            }
        }
        (least.min(self.room / 2.0 - COLUMN_GAP), whole)
    }

    /// Columns that do not fit go on in another table, under the first column again.
    fn table(&self, header: &[Vec<Inline>], rows: &[Vec<Vec<Inline>>]) -> String {
        let all = || std::iter::once(header).chain(rows.iter().map(Vec::as_slice));
        let extent = |column: usize| {
            let extents = all().filter_map(|row| row.get(column)).map(|cell| self.extent(cell));
            extents.fold((0.0f64, 0.0f64), |(a, b), (least, whole)| (a.max(least), b.max(whole)))
        };
        let extents = (0..all().map(<[_]>::len).max().unwrap_or(0)).map(extent).collect_vec();
        let mut parts: Vec<Vec<usize>> = Vec::new();
        for column in 0..extents.len() {
            let needs = |part: &[usize]| part.iter().map(|&other| extents[other].0 + COLUMN_GAP).sum::<f64>();
            match parts.last_mut() {
                Some(part) if needs(part) + extents[column].0 <= self.room => part.push(column),
                _ => parts.push([0, column].into_iter().dedup().collect()),
            }
        }
        let part = |columns: &Vec<usize>| {
            let cell = |row: &[Vec<Inline>], column: usize| row.get(column).map(|cell| self.inlines(cell));
            let line = |row: &[Vec<Inline>]| {
                columns.iter().map(|&c| cell(row, c).unwrap_or_default()).join(" & ") + " \\\\\n"
            };
            let head = if header.is_empty() { String::new() } else { line(header) + "\\midrule\n" };
            let body: String = rows.iter().map(|row| line(row)).collect();
            let types = self.column_types(&columns.iter().map(|&column| extents[column]).collect_vec());
            format!(
                "\\begin{{longtable}}{{@{{}}{types}@{{}}}}\n\\toprule\n{head}\\endhead\n{body}\\bottomrule\n\\end{{longtable}}\n"
            )
        };
        parts.iter().map(part).collect()
    }

    /// Narrow columns keep their natural width, and the others share what is left.
    fn column_types(&self, extents: &[(f64, f64)]) -> String {
        let room = self.room - COLUMN_GAP * (extents.len() - 1) as f64;
        let width = |&(least, whole): &(f64, f64), cap: f64| whole.min(cap).max(least);
        let fits = |cap: &f64| extents.iter().map(|extent| width(extent, *cap)).sum::<f64>() <= room;
        let cap = (0..=self.room as u32).rev().map(f64::from).find(fits).unwrap_or(0.0);
        let column = |extent: &(f64, f64)| match width(extent, cap) {
            width if width >= extent.1 => "l".to_owned(),
            width => {
                format!(">{{\\raggedright\\arraybackslash}}p{{{:.3}\\linewidth}}", width / self.room - 0.001)
            }
        };
        extents.iter().map(column).collect()
    }
}

/// A word in parts that are short enough for a line.
fn segments(word: &str) -> Vec<&str> {
    let starts = word.char_indices().map(|(at, _)| at).step_by(LONGEST_WORD / 2);
    match word.chars().count() {
        0..=LONGEST_WORD => vec![word],
        _ => starts.chain([word.len()]).tuple_windows().map(|(start, end)| &word[start..end]).collect(),
    }
}

fn words(text: &str) -> String {
    text.split(' ').map(|word| segments(word).into_iter().map(escape_latex).join("\\allowbreak{}")).join(" ")
}

/// A state's label, for text mode.
pub fn latex_label(label: &str) -> String {
    let run = |(level, text): (Level, String)| match level {
        Level::Base => words(&text),
        Level::Sub => format!("\\textsubscript{{{}}}", escape_latex(&text)),
        Level::Sup => format!("\\textsuperscript{{{}}}", escape_latex(&text)),
    };
    label_runs(label).into_iter().map(run).collect()
}
