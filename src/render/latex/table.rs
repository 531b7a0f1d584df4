//! Fits a table to the page.

use itertools::Itertools;

use super::{Writer, segments};
use crate::render::document::is_figures;
use crate::render::label::label_runs;
use crate::render::math::{self, text_width};
use crate::render::{Inline, latex_math};

/// In ems.
const COLUMN_GAP: f64 = 1.2;
/// A table of more lines than this may be broken between pages.
const MOST_UNBROKEN: f64 = 28.0;

impl Writer<'_> {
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
    pub(super) fn table(
        &self,
        caption: Option<&[Inline]>,
        header: &[Vec<Inline>],
        rows: &[Vec<Vec<Inline>>],
    ) -> String {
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
        let lines = |row: &[Vec<Inline>]| {
            1.0 + row.iter().map(|cell| self.extent(cell).1 / self.room * 2.0).sum::<f64>().floor()
        };
        let is_long = all().map(lines).sum::<f64>() > MOST_UNBROKEN;
        let part = |(number, columns): (usize, &Vec<usize>)| {
            let cell = |row: &[Vec<Inline>], column: usize| row.get(column).map(|cell| self.inlines(cell));
            let line = |row: &[Vec<Inline>]| {
                columns.iter().map(|&c| cell(row, c).unwrap_or_default()).join(" & ") + " \\\\\n"
            };
            let head = if header.is_empty() { String::new() } else { line(header) + "\\midrule\n" };
            let body: String = rows.iter().map(|row| line(row)).collect();
            let kinds =
                columns.iter().map(|&column| (extents[column], is_figures(rows, column))).collect_vec();
            let types = format!("{{@{{}}{}@{{}}}}", self.column_types(&kinds, is_long));
            let caption = caption.map(|words| {
                format!(
                    "\\caption{{{}{}}}",
                    self.inlines(words),
                    if number > 0 { " (Further columns.)" } else { "" }
                )
            });
            let tabular = || {
                format!("\\begin{{tabular}}{types}\n\\toprule\n{head}{body}\\bottomrule\n\\end{{tabular}}")
            };
            match (caption, is_long) {
                (Some(caption), false) => format!(
                    "\\begin{{table}}[{}]\n\\centering\n{caption}\n\\medskip\n{}\n\\end{{table}}\n",
                    self.placement,
                    tabular()
                ),
                (None, false) => format!("\\begin{{center}}\n{}\n\\end{{center}}\n", tabular()),
                (caption, true) => {
                    let first = caption
                        .map(|caption| format!("{caption} \\\\\n\\toprule\n{head}\\endfirsthead\n"))
                        .unwrap_or_default();
                    format!(
                        "\\begin{{longtable}}{types}\n{first}\\toprule\n{head}\\endhead\n{body}\\bottomrule\n\\end{{longtable}}\n"
                    )
                }
            }
        };
        parts.iter().enumerate().map(part).collect()
    }

    /// Narrow columns keep their natural width, and the others share what is left.
    /// A long table gets fixed widths throughout, or it would line up only on a second run of LaTeX.
    fn column_types(&self, columns: &[((f64, f64), bool)], is_long: bool) -> String {
        let room = self.room - COLUMN_GAP * (columns.len() - 1) as f64;
        let width = |&(least, whole): &(f64, f64), cap: f64| whole.min(cap).max(least);
        let fits = |cap: &f64| columns.iter().map(|(extent, _)| width(extent, *cap)).sum::<f64>() <= room;
        let cap = (0..=self.room as u32).rev().map(f64::from).find(fits).unwrap_or(0.0);
        let column = |(extent, is_figures): &((f64, f64), bool)| match width(extent, cap) {
            width if width >= extent.1 && !is_long => if *is_figures { "r" } else { "l" }.to_owned(),
            width => format!(
                ">{{\\ragged{}\\arraybackslash}}p{{{width:.2}em}}",
                if *is_figures { "left" } else { "right" }
            ),
        };
        columns.iter().map(column).collect()
    }
}
