//! Writes a document as one HTML file that needs no network, with formulas in MathML.

use itertools::Itertools;

use super::display::Numbers;
use super::document::is_figures;
use super::label::{Level, label_runs};
use super::layout::Layout;
use super::{Block, Document, Extent, Inline, Style, escape_xml, latex_math, math, mathml};
use crate::syntax::Expr;

/// In ems: what still fits on a phone.
const WIDEST: f64 = 17.0;

const STYLE: &str = include_str!("page.css");
const SCRIPT: &str = include_str!("page.js");

/// A fragment has no style sheet, and each of its equations is one `<math>` element.
pub fn html(document: &Document, style: Style, extent: Extent) -> String {
    let writer = Writer { style, extent, numbers: Numbers::default() };
    let body: String = document.blocks.iter().map(|block| writer.block(block)).collect();
    if extent == Extent::Fragment {
        return body;
    }
    let title = document.title.as_deref().map(escape_xml);
    let heading = title.as_ref().map(|title| format!("<h1>{title}</h1>\n")).unwrap_or_default();
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <link rel=\"icon\" href=\"data:,\">\n<title>{}</title>\n<style>\n{STYLE}</style>\n</head>\n\
         <body>\n<main>\n{heading}{body}</main>\n<script>\n{SCRIPT}</script>\n</body>\n</html>\n",
        title.as_deref().unwrap_or("regenpoint")
    )
}

struct Writer<'m> {
    style: Style<'m>,
    extent: Extent,
    numbers: Numbers,
}

impl Writer<'_> {
    fn block(&self, block: &Block) -> String {
        match block {
            Block::Heading(level, words) => {
                self.element(&format!("h{}", (*level).clamp(1, 5) + 1), words) + "\n"
            }
            Block::Paragraph(words) => self.element("p", words) + "\n",
            Block::Equations(chains) => chains.iter().map(|chain| self.equation(chain, None)).collect(),
            Block::Numbered(display, chains) => {
                let numbers = self.numbers.give(*display, chains.len());
                chains.iter().zip(numbers).map(|(chain, number)| self.equation(chain, Some(number))).collect()
            }
            Block::Caption(words) => self.element("p class=\"caption\"", words) + "\n",
            Block::Table { header, rows } => {
                let classes = (0..header.len())
                    .map(|column| if is_figures(rows, column) { " class=\"figures\"" } else { "" })
                    .collect_vec();
                let row = |tag, cells: &[Vec<Inline>]| {
                    let cell = |(column, cell): (usize, &Vec<_>)| {
                        self.element(&format!("{tag}{}", classes.get(column).unwrap_or(&"")), cell)
                    };
                    format!("<tr>{}</tr>\n", cells.iter().enumerate().map(cell).format(""))
                };
                let head = if header.is_empty() {
                    String::new()
                } else {
                    format!("<thead>{}</thead>", row("th", header))
                };
                let body: String = rows.iter().map(|cells| row("td", cells)).collect();
                format!("<div class=\"table\"><table>\n{head}<tbody>\n{body}</tbody></table></div>\n")
            }
            Block::Judged(all) => all.iter().map(super::printed::marked).collect(),
            Block::List(items) => {
                format!("<ul>\n{}\n</ul>\n", items.iter().map(|item| self.element("li", item)).format("\n"))
            }
            Block::Figure { svg, caption, .. } => {
                let svg = &svg[svg.find("<svg").unwrap_or(0)..];
                format!("<figure>\n{svg}\n{}</figure>\n", self.element("figcaption", caption))
            }
        }
    }

    /// `opening` is a tag and its attributes.
    fn element(&self, opening: &str, inlines: &[Inline]) -> String {
        let tag = opening.split(' ').next().unwrap_or(opening);
        format!("<{opening}>{}</{tag}>", inlines.iter().map(|inline| self.inline(inline)).format(""))
    }

    fn inline(&self, inline: &Inline) -> String {
        match inline {
            Inline::Text(text) => escape_xml(text),
            Inline::Strong(text) => format!("<strong>{}</strong>", escape_xml(text)),
            Inline::Code(text) => format!("<code>{}</code>", escape_xml(text)),
            Inline::Math(expr) => self.flowing(std::slice::from_ref(expr), "<math>"),
            Inline::Reference(display) => self.numbers.cite(*display, |number| format!("({number})"), "–"),
            Inline::Label(label) => {
                let run = |(level, text): (Level, String)| match level {
                    Level::Base => escape_xml(&text),
                    Level::Sub => format!("<sub>{}</sub>", escape_xml(&text)),
                    Level::Sup => format!("<sup>{}</sup>", escape_xml(&text)),
                };
                label_runs(label).into_iter().map(run).collect()
            }
        }
    }

    fn equation(&self, chain: &[Expr], number: Option<usize>) -> String {
        let number: String =
            number.iter().map(|number| format!("<span class=\"number\">({number})</span>")).collect();
        if self.extent == Extent::Fragment {
            return mathml::mathml(chain, self.style) + &number + "\n";
        }
        let latex = latex_math::spell(&Layout { style: self.style, widest: f64::INFINITY }.chain(chain));
        let formula = self.flowing(chain, "<math displaystyle=\"true\">");
        format!(
            "<div class=\"equation\" data-latex=\"{}\"><div>{formula}</div>{number}</div>\n",
            escape_xml(&latex)
        )
    }

    /// Browsers do not break MathML, so a formula is a run of short elements that wrap like words.
    fn flowing(&self, chain: &[Expr], open: &str) -> String {
        let row = Layout { style: self.style, widest: WIDEST }.chain(chain);
        let pieces = math::pieces(&row);
        let sizes = pieces.iter().map(|piece| (math::width(piece.items), piece.cost)).collect_vec();
        let element = |run: std::ops::Range<usize>| {
            format!("{open}{}</math>", pieces[run].iter().map(|piece| mathml::spell(piece.items)).format(""))
        };
        super::breaking::lines(&sizes, WIDEST * 0.7, 0.0).into_iter().map(element).join("<wbr>")
    }
}
