//! Writes a document as a Word file, with Word's own equations, tables, captions and numbers.

mod omml;
mod package;
mod table;

use super::columns::WIDEST_INLINE;
use super::display::{self, Line, Numbers};
use super::label::{Level, label_runs};
use super::layout::Layout;
use super::{Block, Display, Document, Inline, Style, escape_xml};
use crate::error::Result;
use crate::syntax::Expr;
use package::{PICTURE_TYPE, TEXT_WIDTH};

/// A display's line beside its number, in ems.
const ROOM: f64 = 41.0;
/// In twentieths of a point.
const NUMBER_WIDTH: usize = 760;
const INDENT: usize = 600;
const SMALL_GAP: &str = "<w:p><w:pPr><w:spacing w:before=\"0\" w:after=\"0\" w:line=\"80\" w:lineRule=\"exact\"/></w:pPr></w:p>\n";
const KEEP: &str = "<w:keepNext/>";

pub fn word(document: &Document, style: Style) -> Result<Vec<u8>> {
    let mut writer = Writer { style, numbers: Numbers::default(), tables: 0, pictures: Vec::new() };
    let mut body: String =
        document.title.iter().map(|title| paragraph("Title", "", &run(title, ""))).collect();
    for (position, block) in document.blocks.iter().enumerate() {
        body += &writer.block(block, document.blocks.get(position + 1))?;
    }
    Ok(package::package(&body, writer.pictures))
}

struct Writer<'m> {
    style: Style<'m>,
    numbers: Numbers,
    tables: usize,
    pictures: Vec<Vec<u8>>,
}

fn paragraph(style: &str, properties: &str, content: &str) -> String {
    format!("<w:p><w:pPr><w:pStyle w:val=\"{style}\"/>{properties}</w:pPr>{content}</w:p>\n")
}

fn run(text: &str, properties: &str) -> String {
    format!("<w:r><w:rPr>{properties}</w:rPr><w:t xml:space=\"preserve\">{}</w:t></w:r>", escape_xml(text))
}

/// A number that Word brings up to date when the text around it changes.
fn field(instruction: &str, shown: &str) -> String {
    let mark = |kind: &str| format!("<w:r><w:fldChar w:fldCharType=\"{kind}\"/></w:r>");
    let instruction = format!("<w:r><w:instrText xml:space=\"preserve\"> {instruction} </w:instrText></w:r>");
    [mark("begin"), instruction, mark("separate"), run(shown, ""), mark("end")].concat()
}

fn counted(kind: &str, number: usize) -> String {
    field(&format!("SEQ {kind} \\* ARABIC"), &number.to_string())
}

impl Writer<'_> {
    fn block(&mut self, block: &Block, next: Option<&Block>) -> Result<String> {
        let is_table = |block: &Block| matches!(block, Block::Table { .. } | Block::Numbered(..));
        // Word joins two tables that touch, and wants a paragraph last.
        let gap = if next.is_none_or(is_table) { SMALL_GAP } else { "" };
        Ok(match block {
            Block::Heading(level, words) => {
                paragraph(&format!("Heading{}", level.clamp(&1, &3)), "", &self.inlines(words))
            }
            Block::Paragraph(words) => {
                let introduces = matches!(next, Some(Block::Numbered(..) | Block::Equations(_)));
                paragraph("Normal", if introduces { KEEP } else { "" }, &self.inlines(words))
            }
            Block::Judged(all) => self.block(&super::Judged::table(all), next)?,
            Block::List(items) => {
                items.iter().map(|item| paragraph("ListBullet", "", &self.inlines(item))).collect()
            }
            Block::Equations(chains) => {
                display::lines(chains, self.style, ROOM).iter().map(|lines| equation(lines)).collect()
            }
            Block::Numbered(display, chains) => self.numbered(*display, chains) + gap,
            Block::Caption(words) => {
                self.tables += 1;
                self.caption("Table", self.tables, words, KEEP)
            }
            Block::Table { header, rows } => self.table(header, rows) + SMALL_GAP,
            Block::Figure { svg, caption, .. } => {
                self.picture(svg)? + &self.caption("Figure", self.pictures.len(), caption, "")
            }
        })
    }

    fn caption(&self, kind: &str, number: usize, words: &[Inline], properties: &str) -> String {
        let content =
            [run(&format!("{kind} "), ""), counted(kind, number), run(". ", ""), self.inlines(words)];
        paragraph("Caption", properties, &content.concat())
    }

    fn inlines(&self, inlines: &[Inline]) -> String {
        let inline = |inline: &Inline| match inline {
            Inline::Text(text) => run(text, ""),
            Inline::Strong(text) => run(text, "<w:b/>"),
            Inline::Code(text) => run(text, "<w:rStyle w:val=\"Code\"/>"),
            Inline::Math(expr) => {
                omml::equation(&Layout { style: self.style, widest: WIDEST_INLINE }.row(expr))
            }
            Inline::Reference(display) => {
                let cited = |number| field(&format!("REF _Ref9000{number} \\h"), &format!("({number})"));
                self.numbers.cite(*display, cited, &run("–", ""))
            }
            Inline::Label(label) => {
                let part = |(level, text): (Level, String)| match level {
                    Level::Base => run(&text, ""),
                    Level::Sub => run(&text, "<w:vertAlign w:val=\"subscript\"/>"),
                    Level::Sup => run(&text, "<w:vertAlign w:val=\"superscript\"/>"),
                };
                label_runs(label).into_iter().map(part).collect()
            }
        };
        inlines.iter().map(inline).collect()
    }

    /// A table without rules, which keeps fractions at full size and the numbers at the margin.
    fn numbered(&self, display: Display, chains: &[Vec<Expr>]) -> String {
        let all = display::lines(chains, self.style, ROOM);
        let widths = [TEXT_WIDTH - NUMBER_WIDTH, NUMBER_WIDTH];
        let row = |(number, lines): (usize, &Vec<Line>)| {
            let label = format!(
                "<w:bookmarkStart w:id=\"{number}\" w:name=\"_Ref9000{number}\"/>{}{}{}<w:bookmarkEnd w:id=\"{number}\"/>",
                run("(", ""),
                counted("Equation", number),
                run(")", "")
            );
            let label = paragraph("Equation", "<w:jc w:val=\"right\"/>", &label);
            let cells = [
                table::cell(widths[0], "center", &equation(lines)),
                table::cell(widths[1], "center", &label),
            ];
            table::row(if lines.len() < 12 { "<w:cantSplit/>" } else { "" }, &cells.concat())
        };
        table::frame(
            "TableNormal",
            &widths,
            &self.numbers.give_to_lines(display, &all).zip(&all).map(row).collect::<String>(),
        )
    }

    fn picture(&mut self, svg: &str) -> Result<String> {
        /// Word's units in a pixel of our pictures, whose writing is then about as large as the text.
        const UNITS: f64 = 6400.0;
        let size =
            |name: &str| svg.split_once(name).and_then(|(_, rest)| rest.split('"').next()?.parse().ok());
        let (width, height): (f64, f64) =
            (size(" width=\"").unwrap_or(600.0), size(" height=\"").unwrap_or(400.0));
        let most = TEXT_WIDTH as f64 * 635.0;
        let scale = UNITS.min(most / width).min(0.9 * most / height);
        let extent = format!("cx=\"{:.0}\" cy=\"{:.0}\"", scale * width, scale * height);
        #[cfg(feature = "png")]
        self.pictures.push(super::png::png(svg)?);
        #[cfg(not(feature = "png"))]
        self.pictures.push(svg.as_bytes().to_vec());
        let number = self.pictures.len();
        let drawing = format!(
            "<w:r><w:drawing><wp:inline><wp:extent {extent}/><wp:docPr id=\"{number}\" name=\"Figure {number}\"/>\
             <a:graphic><a:graphicData uri=\"http://schemas.openxmlformats.org/drawingml/2006/picture\"><pic:pic>\
             <pic:nvPicPr><pic:cNvPr id=\"{number}\" name=\"picture{number}.{PICTURE_TYPE}\"/><pic:cNvPicPr/></pic:nvPicPr>\
             <pic:blipFill><a:blip r:embed=\"picture{number}\"/><a:stretch><a:fillRect/></a:stretch></pic:blipFill>\
             <pic:spPr><a:xfrm><a:off x=\"0\" y=\"0\"/><a:ext {extent}/></a:xfrm>\
             <a:prstGeom prst=\"rect\"><a:avLst/></a:prstGeom></pic:spPr>\
             </pic:pic></a:graphicData></a:graphic></wp:inline></w:drawing></w:r>"
        );
        Ok(paragraph("Figure", "", &drawing))
    }
}

/// Each line is a paragraph, because only Word itself can break an equation.
fn equation(lines: &[Line]) -> String {
    let line = |(position, line): (usize, &Line)| {
        let indent = INDENT * (usize::from(position > 0) + usize::from(line.is_indented));
        let math = omml::equation(&[&line.left[..], &line.row].concat());
        let math =
            format!("<m:oMathPara><m:oMathParaPr><m:jc m:val=\"left\"/></m:oMathParaPr>{math}</m:oMathPara>");
        paragraph("Equation", &format!("<w:ind w:left=\"{indent}\"/>"), &math)
    };
    lines.iter().enumerate().map(line).collect()
}
