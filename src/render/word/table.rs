//! Word's tables.

use itertools::Itertools;

use super::package::TEXT_WIDTH;
use super::{KEEP, Writer, paragraph};
use crate::render::Inline;
use crate::render::columns::Columns;
use crate::render::document::is_figures;

/// An em of a table's text, in twentieths of a point.
const EM: f64 = 200.0;
/// A table of up to this many rows is kept on one page.
const MOST_UNBROKEN: usize = 25;

pub fn frame(style: &str, widths: &[usize], rows: &str) -> String {
    let grid: String = widths.iter().map(|width| format!("<w:gridCol w:w=\"{width}\"/>")).collect();
    format!(
        "<w:tbl><w:tblPr><w:tblStyle w:val=\"{style}\"/><w:tblW w:w=\"{}\" w:type=\"dxa\"/><w:jc w:val=\"center\"/>\
         <w:tblLayout w:type=\"fixed\"/><w:tblLook w:val=\"0620\" w:firstRow=\"1\"/></w:tblPr>\
         <w:tblGrid>{grid}</w:tblGrid>\n{rows}</w:tbl>\n",
        widths.iter().sum::<usize>()
    )
}

pub fn row(properties: &str, cells: &str) -> String {
    format!("<w:tr><w:trPr>{properties}</w:trPr>{cells}</w:tr>\n")
}

pub fn cell(width: usize, alignment: &str, content: &str) -> String {
    format!(
        "<w:tc><w:tcPr><w:tcW w:w=\"{width}\" w:type=\"dxa\"/><w:vAlign w:val=\"{alignment}\"/></w:tcPr>{content}</w:tc>"
    )
}

impl Writer<'_> {
    pub(super) fn table(&self, header: &[Vec<Inline>], rows: &[Vec<Vec<Inline>>]) -> String {
        let columns = Columns::new(self.style, TEXT_WIDTH as f64 / EM - 1.5, header, rows);
        let part = |part: &Vec<usize>| {
            let widths = columns.widths(part).iter().map(|width| ((width + 1.2) * EM) as usize).collect_vec();
            let sides = part
                .iter()
                .map(|&column| if is_figures(rows, column) { "right" } else { "left" })
                .collect_vec();
            let line = |cells: &[Vec<Inline>], properties: &str, keeps: bool| {
                let one = |(at, &column): (usize, &usize)| {
                    let properties =
                        format!("{}<w:jc w:val=\"{}\"/>", if keeps { KEEP } else { "" }, sides[at]);
                    let content = cells.get(column).map(|cell| self.inlines(cell)).unwrap_or_default();
                    // Word would centre an equation that is alone in its paragraph.
                    let end =
                        if content.ends_with("</m:oMath>") { super::run(" ", "") } else { String::new() };
                    cell(widths[at], "center", &paragraph("TableText", &properties, &(content + &end)))
                };
                row(properties, &part.iter().enumerate().map(one).collect::<String>())
            };
            let head = (!header.is_empty()).then(|| line(header, "<w:cantSplit/><w:tblHeader/>", true));
            let keeps = |at: usize| at + 1 < rows.len() && rows.len() <= MOST_UNBROKEN;
            let body = rows.iter().enumerate().map(|(at, cells)| line(cells, "<w:cantSplit/>", keeps(at)));
            frame("RuledTable", &widths, &head.into_iter().chain(body).collect::<String>())
        };
        columns.parts.iter().map(part).join(super::SMALL_GAP)
    }
}
