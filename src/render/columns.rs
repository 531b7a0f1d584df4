//! Fits a table's columns to the page. Lengths are ems.

use itertools::Itertools;

use super::label::{label_runs, segments};
use super::layout::Layout;
use super::math::{self, text_width};
use super::{Inline, Style, latex_math};

const GAP: f64 = 1.2;
/// The widest part of running text or of a cell that cannot be broken.
pub const WIDEST_INLINE: f64 = 11.0;

pub struct Columns {
    room: f64,
    /// For each column, the width of its widest unbreakable part, and of its longest cell on one line.
    pub extents: Vec<(f64, f64)>,
    /// Columns that do not fit go on in another table, under the first column again.
    pub parts: Vec<Vec<usize>>,
    /// About how many lines each row takes, the head first.
    pub heights: Vec<f64>,
}

fn extent(style: Style, cell: &[Inline]) -> (f64, f64) {
    let (mut least, mut whole, mut run) = (0.0f64, 0.0, 0.0);
    let words = |text: &str, scale: f64| {
        text.split_inclusive(' ').flat_map(segments).map(|word| scale * text_width(word)).collect_vec()
    };
    for inline in cell {
        let parts = match inline {
            Inline::Math(expr) => {
                let row = Layout { style, widest: WIDEST_INLINE }.row(expr);
                match math::width(&row) {
                    short if short <= latex_math::SHORT => vec![short],
                    _ => math::pieces(&row).iter().map(|piece| math::width(piece.items)).collect(),
                }
            }
            Inline::Label(label) => words(&label_runs(label).into_iter().map(|run| run.1).join(""), 1.0),
            Inline::Text(text) => words(text, 1.0),
            Inline::Strong(text) | Inline::Code(text) => words(text, 1.2),
            Inline::Reference(_) => vec![5.0],
        };
        for (index, part) in parts.into_iter().enumerate() {
            run = if index == 0 { run + part } else { part };
            (least, whole) = (least.max(run), whole + part);
        }
    }
    (least, whole)
}

impl Columns {
    pub fn new(style: Style, room: f64, header: &[Vec<Inline>], rows: &[Vec<Vec<Inline>>]) -> Columns {
        let all = std::iter::once(header).chain(rows.iter().map(Vec::as_slice));
        let cells = all.map(|row| row.iter().map(|cell| extent(style, cell)).collect_vec()).collect_vec();
        let widest = |column: usize| {
            let extents = cells.iter().filter_map(|row| row.get(column));
            let (least, whole) =
                extents.fold((0.0f64, 0.0f64), |(a, b), (least, whole)| (a.max(*least), b.max(*whole)));
            (least.min(room / 2.0 - GAP), whole)
        };
        let extents = (0..cells.iter().map(Vec::len).max().unwrap_or(0)).map(widest).collect_vec();
        let mut parts: Vec<Vec<usize>> = Vec::new();
        for column in 0..extents.len() {
            let needs = |part: &[usize]| part.iter().map(|&other| extents[other].0 + GAP).sum::<f64>();
            match parts.last_mut() {
                Some(part) if needs(part) + extents[column].0 <= room => part.push(column),
                _ => parts.push((0..keys(header).min(column)).chain([column]).collect()),
            }
        }
        let height =
            |row: &Vec<(f64, f64)>| 1.0 + row.iter().map(|cell| cell.1 / room * 2.0).sum::<f64>().floor();
        Columns { room, extents, parts, heights: cells.iter().map(height).collect() }
    }

    /// Narrow columns keep their natural width, and the others share what is left.
    pub fn widths(&self, part: &[usize]) -> Vec<f64> {
        let room = self.room - GAP * (part.len() - 1) as f64;
        let capped = |cap: f64| {
            part.iter().map(move |&column| self.extents[column].1.min(cap).max(self.extents[column].0))
        };
        let fits = |cap: &f64| capped(*cap).sum::<f64>() <= room;
        capped((0..=self.room as u32).rev().map(f64::from).find(fits).unwrap_or(0.0)).collect()
    }
}

/// How many first columns name a row: in a grid, the parameters before the heads such as `p = 0.5`.
fn keys(header: &[Vec<Inline>]) -> usize {
    let is_name = |cell: &&Vec<Inline>| matches!(cell[..], [Inline::Math(_)]);
    Some(header.iter().take_while(is_name).count())
        .filter(|count| *count < header.len())
        .unwrap_or(1)
        .clamp(1, 3)
}
