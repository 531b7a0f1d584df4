//! The text of a table's cell, and the number that it may be.

use std::sync::LazyLock;

use regex_lite::Regex;

use crate::manuscript::Piece;
use crate::paper::equation::{number_in, printed_number};
use crate::paper::scan::{Plain, mended_braces, pattern};
use crate::syntax::{Printed, latex_tokens};

/// A number between a currency, and a unit or the mark of a footnote.
static DRESSED: LazyLock<Regex> = LazyLock::new(|| {
    pattern(concat!(
        r"^\s*(?:Rs\.?|INR|USD|₹|€|£|\\)?\s*([-+.\d].*?)\s*(?:Rs\.?|INR|USD)?\s*",
        r"(?:\(?(?:failures|repairs)?\s*(?:/|per)?\s*([A-Za-z]+|unit time)\.?(?:\^-1|⁻¹)?\)?)?\s*\^?[*†]*\s*$",
    ))
});

pub fn text(cell: &[Piece]) -> String {
    let piece = |piece: &Piece| match piece {
        Piece::Text(text) => text.clone(),
        Piece::Math { latex, .. } => format!("${latex}$"),
    };
    cell.iter().map(piece).collect::<String>().trim().to_owned()
}

/// The minutes in the unit of time that a word names.
pub fn minutes_in(word: &str) -> Option<u32> {
    Some(match word.to_lowercase().trim_end_matches('s') {
        "min" | "minute" => 1,
        "h" | "hr" | "hour" => 60,
        "day" => 24 * 60,
        "week" => 7 * 24 * 60,
        "month" => 30 * 24 * 60,
        "yr" | "year" => 365 * 24 * 60,
        _ => return None,
    })
}

fn bare_number(latex: &str) -> Option<Printed> {
    if !latex.starts_with(|c: char| c.is_ascii_digit() || "+-−–.\\{".contains(c)) {
        return None;
    }
    number_in(latex).or_else(|| printed_number(&latex_tokens(latex, 1).ok()?))
}

/// The number in a cell, with the minutes in its unit of time if it has one.
pub fn quantity(cell: &[Piece]) -> Option<(Printed, Option<u32>)> {
    let whole = Some(text(cell).replace('$', "")).filter(|whole| whole.len() <= 80)?;
    if let Some(number) = bare_number(&whole) {
        return Some((number, None));
    }
    let plain = Plain::of(&whole);
    let found = DRESSED.captures(&plain.text)?;
    let minutes = match found.get(2).map(|unit| unit.as_str()) {
        None | Some("unit time" | "visit") => None,
        Some(unit) => Some(minutes_in(unit)?),
    };
    Some((bare_number(mended_braces(&whole[plain.origin(found.get(1)?.range())]).trim())?, minutes))
}

/// The number in a cell, if its comma is a decimal point.
pub fn with_decimal_comma(cell: &[Piece]) -> Option<Printed> {
    let whole = text(cell).replace(['$', '{', '}'], "");
    number_in(&whole.replace(',', ".")).filter(|_| whole.contains(','))
}

pub fn number(cell: &[Piece]) -> Option<Printed> {
    // With one digit after the comma, it may be a list of states.
    let with_comma = || {
        with_decimal_comma(cell)
            .filter(|number| number.text.rfind('.').is_some_and(|at| at + 2 < number.text.len()))
    };
    quantity(cell).map(|(number, _)| number).or_else(with_comma)
}
