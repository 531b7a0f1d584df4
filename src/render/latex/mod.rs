//! Writes a document as LaTeX: a whole file for pdflatex, or a fragment for `\input`.

mod table;

use itertools::Itertools;

use super::label::{Level, label_runs};
use super::latex_math::{self, escape_latex};
use super::layout::Layout;
use super::math;
use super::{Block, Document, Extent, Inline, Style};
use crate::syntax::Expr;

/// Text widths in ems: of our own page, and of a plain `article`, which a fragment must fit.
const PAGE: f64 = 41.0;
const NARROW_PAGE: f64 = 33.0;
const DISPLAY_INDENT: f64 = 1.5;
/// The widest part of running text or of a cell that cannot be broken.
const WIDEST_INLINE: f64 = 11.0;
/// Characters after which a word may be broken anywhere.
const LONGEST_WORD: usize = 20;

const PAGE_SETUP: &str = r"\documentclass[11pt,a4paper,fleqn]{article}
\usepackage[margin=2.5cm]{geometry}
\setlength{\parindent}{0pt}
\setlength{\parskip}{0.5\baselineskip}
\setlength{\jot}{5pt}
\usepackage{float}
\setlength{\emergencystretch}{6em}
";

/// Without Latin Modern, the T1 and TS1 encodings give bitmap fonts, which journals refuse.
const FONTS: &str = r"\IfFileExists{lmodern.sty}{\usepackage[T1]{fontenc}\usepackage{lmodern}}{%
  \DeclareTextSymbolDefault{\textbullet}{OMS}%
  \DeclareTextAccentDefault{\textcircled}{OMS}%
  \DeclareTextCommandDefault{\textcopyright}{\textcircled{c}}}
";

const PICTURE_SETUP: &str = r"\newsavebox{\drawing}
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
    let (room, placement) = if extent == Extent::Whole { (PAGE, "H") } else { (NARROW_PAGE, "!htbp") };
    let writer = Writer { style, room, placement };
    let mut body = String::new();
    let mut caption = None;
    for block in &document.blocks {
        if let Block::Caption(words) = block {
            caption = Some(&words[..]);
            continue;
        }
        // A blank line before a display would leave an empty line on the page.
        let gap = if body.is_empty() || matches!(block, Block::Equations(_)) { "" } else { "\n" };
        body.extend([gap, &writer.block(block, caption.take())]);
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
    let fonts = fonts(&[title.as_str(), &body].concat());
    format!(
        "{PAGE_SETUP}{fonts}{packages}\n\\setlength{{\\mathindent}}{{{DISPLAY_INDENT}em}}\n\n\\begin{{document}}\n\n{title}{body}\n\\end{{document}}\n"
    )
}

/// A `tikzpicture` as a file of its own, on a page of just its size.
pub fn latex_picture(tikz: &str) -> String {
    let (fonts, packages, tikz) = (fonts(tikz), picture_packages(tikz).join("\n"), tikz.trim());
    format!(
        "\\documentclass{{article}}\n{fonts}\\usepackage{{amsmath}}\n{packages}\n{PICTURE_SETUP}\\sbox{{\\drawing}}{{%\n{tikz}}}\n{PICTURE_PAGE}"
    )
}

fn picture_packages(pictures: &str) -> &'static [&'static str] {
    match pictures.contains("\\begin{axis}") {
        true => &["\\usepackage{graphicx,pgfplots}", "\\pgfplotsset{compat=1.16}"],
        false => &["\\usepackage{graphicx,tikz}"],
    }
}

/// Only the T1 encoding has every letter and mark that users' text may hold.
fn fonts(text: &str) -> String {
    let needs_t1 = text.contains(|c: char| c == '"' || (!c.is_ascii() && !"–—‘’“”".contains(c)));
    format!("{FONTS}{}", if needs_t1 { "\\usepackage[T1]{fontenc}\n" } else { "" })
}

fn packages(document: &Document, body: &str) -> Vec<&'static str> {
    let mut lines = vec!["\\usepackage{amsmath}", "\\allowdisplaybreaks"];
    if document.blocks.iter().any(|block| matches!(block, Block::Table { .. })) {
        lines.push("\\usepackage{array,booktabs,longtable}");
    }
    if document.blocks.iter().any(|block| matches!(block, Block::Figure { .. })) {
        lines.extend(picture_packages(body));
    }
    lines
}

struct Writer<'m> {
    style: Style<'m>,
    room: f64,
    /// Of tables and figures. On our own page they stay in their sections.
    placement: &'static str,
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
            Block::Equations(chains) => self.equations(chains),
            Block::Table { header, rows } => self.table(caption, header, rows),
            Block::List(items) if items.is_empty() => String::new(),
            Block::List(items) => {
                let items: String =
                    items.iter().map(|item| format!("\\item {}\n", self.paragraph(item))).collect();
                format!("\\begin{{itemize}}\n{items}\\end{{itemize}}\n")
            }
            Block::Figure { tikz, caption, .. } => format!(
                "\\begin{{figure}}[{}]\n\\centering\n\
                 \\resizebox{{!}}{{\\ifdim\\height>.8\\textheight.8\\textheight\\else\\height\\fi}}{{%\n\
                 \\resizebox{{\\ifdim\\width>.99\\linewidth.99\\linewidth\\else\\width\\fi}}{{!}}{{%\n{}}}}}\n\
                 \\caption{{{}}}\n\\end{{figure}}\n",
                self.placement,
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

    /// As in the papers, short values in the parameters stand side by side.
    fn lines(&self, chains: &[Vec<Expr>], rows: &[math::Row], lead: f64) -> Vec<String> {
        const GAP: f64 = 2.5;
        const MOST_UNBROKEN: usize = 6;
        let (mut lines, mut left): (Vec<String>, f64) = (Vec::new(), 0.0);
        let room = self.room - DISPLAY_INDENT;
        for (chain, row) in chains.iter().zip(rows) {
            let mut is_value = chains.len() > 2;
            chain[1..]
                .iter()
                .for_each(|side| side.for_each_symbol(&mut |symbol| is_value &= is_plain(symbol)));
            let width = if is_value { math::width(row) + GAP } else { f64::INFINITY };
            match lines.last_mut() {
                Some(line) if width <= left => {
                    line.extend([", \\qquad ", &latex_math::spell(row)]);
                    left -= width;
                }
                _ => {
                    let own = latex_math::aligned(row, room, lead);
                    // A short formula stays on one page.
                    lines.extend(if own.len() <= MOST_UNBROKEN { vec![own.join(" \\\\*\n")] } else { own });
                    left = room - lead - width + GAP;
                }
            }
        }
        lines
    }

    fn equations(&self, chains: &[Vec<Expr>]) -> String {
        // TeX holds a whole alignment in memory.
        const LINES_PER_DISPLAY: usize = 200;
        let left_sides = chains
            .iter()
            .filter(|chain| chain.len() > 1)
            .map(|chain| math::width(&Layout { style: self.style, widest: self.room / 2.0 }.row(&chain[0])));
        // The equals signs line up only if every left side is short.
        let lead = Some(left_sides.fold(0.0, f64::max))
            .filter(|&width| width <= self.room / 4.0 - 1.5)
            .unwrap_or(0.0);
        let layout = Layout { style: self.style, widest: self.room - DISPLAY_INDENT - lead - 5.0 };
        let rows = chains.iter().map(|chain| layout.chain(chain)).collect_vec();
        let lines = self.lines(chains, &rows, lead);
        let display =
            |lines: &[String]| format!("\\begin{{align*}}\n{}\n\\end{{align*}}\n", lines.join(" \\\\\n"));
        lines.chunks(LINES_PER_DISPLAY).map(display).collect()
    }
}

/// Whether a symbol is no part of the working.
fn is_plain(symbol: &Expr) -> bool {
    match symbol {
        Expr::Call(call) => !["conv", "num", "den"].contains(&call.name.text.as_str()),
        other => !matches!(other, Expr::Entry(_)),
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
