//! Writes a determinant out, and an equation between matrices as one equation for each entry.

use std::sync::LazyLock;

use itertools::Itertools;
use regex_lite::{Captures, Regex};

use super::split::first_printed;
use crate::paper::scan::{Plain, pattern, units};

/// A determinant that is longer than this when it is written out is left as it is.
const LONGEST: usize = 40_000;
const MOST_ROWS: usize = 30;

static MATRIX: LazyLock<Regex> = LazyLock::new(|| {
    pattern(
        r"(?s)(\\det\s*)?(?:\\left\s*(\[|\(|\||\\l?vert|\\lbrack)[\s{]*)?\\begin\{(array|[bpv]?matrix)\}(.*?)\\end\{(?:array|[bpv]?matrix)\}(?:[\s}]*\\right\s*(?:\]|\)|\||\\r?vert|\\rbrack))?",
    )
});
static INVERSE: LazyLock<Regex> = LazyLock::new(|| pattern(r"^[\s}]*\^\s*\{\s*[-−]\s*1\s*\}"));

/// Each entry as the terms of a sum.
type Matrix = Vec<Vec<Vec<String>>>;

pub fn parted<'t>(latex: &'t str, mark: &str) -> Vec<&'t str> {
    let cuts = units(latex).into_iter().filter(|unit| unit.text == mark && unit.braces == 0).collect_vec();
    let starts = [0].into_iter().chain(cuts.iter().map(|cut| cut.end()));
    starts
        .zip(cuts.iter().map(|cut| cut.start).chain([latex.len()]))
        .map(|(start, end)| &latex[start..end])
        .collect()
}

fn entries(found: &Captures) -> Option<Matrix> {
    let mut body = &found[4];
    if &found[3] == "array" {
        body = &body[units(body).iter().find(|unit| unit.text == "}" && unit.braces == 0)?.end()..];
    }
    let entry = |cell: &str| match Plain::of(cell).text.trim() {
        "" => None,
        "0" => Some(Vec::new()),
        _ => Some(vec![cell.trim().to_owned()]),
    };
    let rows = parted(body, "\\\\").into_iter().filter(|row| first_printed(row).is_some());
    let matrix: Matrix =
        rows.map(|row| parted(row, "&").into_iter().map(entry).collect()).collect::<Option<_>>()?;
    (matrix.len() <= MOST_ROWS && matrix.iter().map(Vec::len).all_equal_value().ok()? <= MOST_ROWS)
        .then_some(matrix)
}

fn times(left: &str, right: &str) -> String {
    match (left, right) {
        ("1", other) | (other, "1") => other.to_owned(),
        _ => format!("({left}) \\cdot ({right})"),
    }
}

fn total(terms: &[String]) -> String {
    if terms.is_empty() { "0".to_owned() } else { terms.iter().map(|term| format!("({term})")).join(" + ") }
}

/// The terms of the determinant of the last rows in these columns. Each step uses up some of `room`.
fn minor(matrix: &Matrix, columns: &[usize], room: &mut usize) -> Option<Vec<String>> {
    let Some(row) = matrix.get(matrix.len() - columns.len()) else { return Some(vec!["1".to_owned()]) };
    let mut terms = Vec::new();
    for (position, &column) in columns.iter().enumerate() {
        let Some(entry) = row[column].first() else { continue };
        *room = room.checked_sub(entry.len() + 16)?;
        let rest =
            minor(matrix, &columns.iter().copied().filter(|other| *other != column).collect_vec(), room)?;
        let term = || times(entry, &rest.iter().exactly_one().map_or_else(|_| total(&rest), String::clone));
        terms.extend(
            (!rest.is_empty()).then(|| if position % 2 == 0 { term() } else { format!("-({})", term()) }),
        );
    }
    Some(terms)
}

fn determinant(found: &Captures) -> Option<String> {
    let has_bars =
        &found[3] == "vmatrix" || found.get(2).is_some_and(|left| left.as_str().ends_with(['|', 't']));
    let matrix = entries(found)
        .filter(|matrix| (has_bars || found.get(1).is_some()) && matrix.len() == matrix[0].len())?;
    Some(format!("({})", total(&minor(&matrix, &(0..matrix.len()).collect_vec(), &mut { LONGEST })?)))
}

fn product(left: &Matrix, right: &Matrix) -> Option<Matrix> {
    let entry = |row: &Vec<Vec<String>>, column: usize| {
        let pairs =
            row.iter().zip(right).flat_map(|(own, other)| own.iter().cartesian_product(&other[column]));
        pairs.map(|(own, other)| times(own, other)).collect()
    };
    (left[0].len() == right.len()).then(|| {
        left.iter().map(|row| (0..right[0].len()).map(|column| entry(row, column)).collect()).collect()
    })
}

/// A side that is a sum of products of two matrices at most, and the matrix whose inverse multiplies it.
fn side(latex: &str) -> Option<(Matrix, Option<Matrix>)> {
    let (mut terms, mut inverted, mut end) = (vec![Vec::new()], None, 0);
    let between = |text: &str| {
        Plain::of(text)
            .text
            .replace([' ', '\t', '.', ',', '×'], "")
            .replace("\\cdot", "")
            .replace("\\times", "")
    };
    for found in MATRIX.captures_iter(latex) {
        let (whole, matrix) = (found.get(0)?, entries(&found)?);
        match between(&latex[end..whole.start()]).as_str() {
            "" => {}
            "+" if inverted.is_none() => terms.push(Vec::new()),
            _ => return None,
        }
        let inverse = INVERSE.find(&latex[whole.end()..]).filter(|_| end == 0);
        end = whole.end() + inverse.map_or(0, |mark| mark.end());
        if inverse.is_some() { inverted = Some(matrix) } else { terms.last_mut()?.push(matrix) }
    }
    let term = |factors: Vec<Matrix>| match &factors[..] {
        [only] => Some(only.clone()),
        [left, right] => product(left, right),
        _ => None,
    };
    let mut terms = terms
        .into_iter()
        .map(term)
        .collect::<Option<Vec<_>>>()
        .filter(|_| between(&latex[end..]).is_empty())?;
    let mut sum = terms.remove(0);
    for term in terms {
        (shape(&term) == shape(&sum)).then_some(())?;
        sum.iter_mut().flatten().zip(term.into_iter().flatten()).for_each(|(own, more)| own.extend(more));
    }
    Some((sum, inverted))
}

fn shape(matrix: &Matrix) -> [usize; 2] {
    [matrix.len(), matrix[0].len()]
}

fn by_entries(latex: &str) -> Option<Vec<String>> {
    let (left, right) = parted(latex, "=").into_iter().collect_tuple()?;
    let ((left, None), (right, inverted)) = (side(left)?, side(right)?) else { return None };
    let left = inverted.map_or(Some(left.clone()), |matrix| product(&matrix, &left))?;
    let equations = left.iter().flatten().zip(right.iter().flatten());
    (shape(&left) == shape(&right))
        .then(|| equations.map(|(left, right)| format!("{} = {}", total(left), total(right))).collect())
}

/// The equations without matrices that this one stands for. None if it has no matrix that can be written out.
pub fn written_out(latex: &str) -> Option<Vec<String>> {
    // Recognisers also give a long bracket as a matrix, of one column.
    MATRIX
        .captures_iter(latex)
        .filter_map(|found| entries(&found))
        .find(|matrix| !shape(matrix).contains(&1))?;
    let expanded = MATRIX
        .replace_all(latex, |found: &Captures| determinant(found).unwrap_or_else(|| found[0].to_owned()));
    if expanded == latex { by_entries(latex) } else { Some(vec![expanded.into_owned()]) }
}
