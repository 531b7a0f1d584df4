//! A table in LaTeX.

use itertools::Itertools;

use super::Writer;
use crate::render::Inline;
use crate::render::columns::Columns;
use crate::render::document::is_figures;

/// A table of more lines than this is broken between pages or columns.
const MOST_UNBROKEN: f64 = 28.0;

impl Writer<'_> {
    pub(super) fn table(
        &self,
        caption: Option<&[Inline]>,
        header: &[Vec<Inline>],
        rows: &[Vec<Vec<Inline>>],
    ) -> String {
        // A column's tables are set smaller, so more ems fit.
        let (size, room) = if self.page.is_narrow {
            ("\\footnotesize\\tabcolsep=4pt\n", self.room * 1.18)
        } else {
            ("", self.room)
        };
        let columns = Columns::new(self.style, room, header, rows);
        let lines = columns.heights.iter().sum::<f64>();
        // `longtable` works only in one column; in two, a long table becomes several.
        let is_long = lines > MOST_UNBROKEN && !self.page.is_narrow;
        let pieces = if self.page.is_narrow { (lines / MOST_UNBROKEN / 1.5).ceil() as usize } else { 1 };
        let length = rows.len().div_ceil(pieces).max(1);
        let mut tables = String::new();
        for (number, part) in columns.parts.iter().enumerate() {
            let cell = |row: &[Vec<Inline>], column: usize| row.get(column).map(|cell| self.inlines(cell));
            let line = |row: &[Vec<Inline>]| {
                part.iter().map(|&c| cell(row, c).unwrap_or_default()).join(" & ") + " \\\\\n"
            };
            let head = if header.is_empty() { String::new() } else { line(header) + "\\midrule\n" };
            let types = format!("{{@{{}}{}@{{}}}}", column_types(&columns, part, rows, is_long));
            for start in (0..rows.len().max(1)).step_by(length) {
                let body: String = rows.iter().skip(start).take(length).map(|row| line(row)).collect();
                let more = match (number, start) {
                    (0, 0) => "",
                    (_, 0) => " (Further columns.)",
                    _ => " (Further rows.)",
                };
                let caption = caption.map(|words| format!("\\caption{{{}{more}}}", self.inlines(words)));
                let tabular = format!(
                    "{size}\\begin{{tabular}}{types}\n\\toprule\n{head}{body}\\bottomrule\n\\end{{tabular}}"
                );
                tables += &match (caption, is_long) {
                    (Some(caption), false) => format!(
                        "\\begin{{table}}[{}]\n\\centering\n{caption}\n\\medskip\n{tabular}\n\\end{{table}}\n",
                        self.placement
                    ),
                    (None, false) => format!("\\begin{{center}}\n{tabular}\n\\end{{center}}\n"),
                    (caption, true) => {
                        let first = caption
                            .map(|caption| format!("{caption} \\\\\n\\toprule\n{head}\\endfirsthead\n"));
                        format!(
                            "\\begin{{longtable}}{types}\n{}\\toprule\n{head}\\endhead\n{body}\\bottomrule\n\\end{{longtable}}\n",
                            first.unwrap_or_default()
                        )
                    }
                };
            }
        }
        tables
    }
}

/// A long table gets fixed widths throughout, or it would line up only on a second run of LaTeX.
fn column_types(columns: &Columns, part: &[usize], rows: &[Vec<Vec<Inline>>], is_long: bool) -> String {
    let column = |(&column, width): (&usize, f64)| match (
        is_figures(rows, column),
        width >= columns.extents[column].1 && !is_long,
    ) {
        (true, true) => "r".to_owned(),
        (false, true) => "l".to_owned(),
        (is_figures, false) => {
            format!(
                ">{{\\ragged{}\\arraybackslash}}p{{{width:.2}em}}",
                if is_figures { "left" } else { "right" }
            )
        }
    };
    part.iter().zip(columns.widths(part)).map(column).collect()
}
