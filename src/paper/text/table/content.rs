//! What a cell holds, before its place in the table is considered.

use std::sync::LazyLock;

use itertools::Itertools;
use num_traits::Zero;
use regex_lite::Regex;

use super::facts::Facts;
use super::label::Reader;
use crate::algebra::{Field, Rational};
use crate::manuscript::{Cell, Piece};
use crate::model::Printed;
use crate::paper::equation::number_in;
use crate::paper::scan::pattern;
use crate::paper::text::cells::{quantity, text, with_decimal_comma};

static FRACTION: LazyLock<Regex> =
    LazyLock::new(|| pattern(r"^(?:(\d+)\s*/\s*(\d+)|\\[dt]?frac\{(\d+)\}\{(\d+)\})$"));

#[derive(Clone)]
pub enum Content {
    /// Nothing, or a ditto mark.
    Blank,
    /// A dash or the like, in place of a number.
    Missing,
    /// A number, with the minutes in its unit of time.
    Figure(Printed, Option<u32>),
    /// With whether it has digits, as a number has that cannot be read.
    Label(Box<Facts>, bool),
}

fn fraction(text: &str) -> Option<Printed> {
    let found = FRACTION.captures(text)?;
    let mut parts = found.iter().skip(1).flatten().filter_map(|part| number_in(part.as_str()));
    let (top, bottom) = (parts.next()?, parts.next().filter(|bottom| !bottom.value.is_zero())?);
    let text = format!("{}/{}", top.text, bottom.text);
    Some(Printed { value: top.value / bottom.value, unit: Rational::whole(10).pow(-9), text })
}

impl Content {
    fn of(reader: Reader, cell: &[Piece], has_commas: bool) -> Content {
        match text(cell).replace('$', "").trim() {
            "" | "\"" | "”" | "''" | "-do-" | "do" => Content::Blank,
            "-" | "--" | "---" | "–" | "—" | "−" | "…" | "NA" | "N/A" | "∞" | "\\infty" => {
                Content::Missing
            }
            _ if has_commas && let Some(number) = with_decimal_comma(cell) => Content::Figure(number, None),
            _ if let Some((number, minutes)) = quantity(cell) => Content::Figure(number, minutes),
            text if let Some(number) = fraction(text) => Content::Figure(number, None),
            text => {
                Content::Label(Box::new(reader.heading(cell)), text.contains(|c: char| c.is_ascii_digit()))
            }
        }
    }

    pub fn figure(&self) -> Option<&Printed> {
        if let Content::Figure(number, _) = self { Some(number) } else { None }
    }

    pub fn label(&self) -> Option<&Facts> {
        if let Content::Label(facts, _) = self { Some(facts) } else { None }
    }
}

pub fn has_figure(row: &[Content]) -> bool {
    row.iter().any(|cell| cell.figure().is_some())
}

/// Where a format cannot merge cells, a heading stands over one column of its group and the others are empty.
fn widen_headings(row: &mut [Content], below: &[Content]) {
    let is_grouped = |at: &usize| {
        *at > 0
            && (below[*at].figure().is_some() || below[*at].label().is_some_and(|facts| !facts.is_variable()))
    };
    let (empty, filled): (Vec<_>, Vec<_>) =
        (0..row.len()).filter(is_grouped).partition(|at| matches!(row[*at], Content::Blank));
    for at in empty {
        let Some(nearest) = filled.iter().rfind(|other| **other < at).or(filled.first()) else { return };
        // Numbers below an empty cell are results, unless a variable on its left awaits them.
        if below[at].figure().is_some()
            && (*nearest > at || !row[*nearest].label().is_some_and(Facts::is_variable))
        {
            continue;
        }
        row[at] = row[*nearest].clone();
        if let Content::Label(facts, _) = &mut row[at] {
            facts.doubt_if(
                filled.len() > 1 || !facts.values.is_empty(),
                "it is not clear which heading it stands under",
            );
        }
    }
}

/// The rows of a table, all of one length.
pub fn rows(reader: Reader, cells: &[Vec<Cell>]) -> Vec<Vec<Content>> {
    let all = || cells.iter().flatten();
    let has_commas = all().any(|cell| with_decimal_comma(cell).is_some() && quantity(cell).is_none())
        && !all().any(|cell| quantity(cell).is_some_and(|(number, _)| number.text.contains('.')));
    let width = cells.iter().map(Vec::len).max().unwrap_or(0);
    let row = |cells: &Vec<Cell>| {
        cells
            .iter()
            .map(|cell| Content::of(reader, cell, has_commas))
            .pad_using(width, |_| Content::Blank)
            .collect_vec()
    };
    let mut rows = cells.iter().map(row).collect_vec();
    for at in 1..rows.len() {
        let (above, below) = rows.split_at_mut(at);
        let (row, below) = (&mut above[at - 1], &below[0]);
        if has_figure(row) || below[0].figure().is_some() {
            break;
        }
        widen_headings(row, below);
    }
    rows
}
