//! Results that stand partly outside the mathematics, as in "Profit = Rs. 994.30" or "$A_0$: 0.998".

use std::sync::LazyLock;

use regex_lite::Regex;

use super::split::{first_printed, has_relation};
use crate::manuscript::{Piece, Place};
use crate::paper::scan::pattern;

const NUMBER: &str = r"\s*(?:Rs\.?|INR|USD|₹|\\?\$|€|£)?\s*([-−]?\d+(?:,\d{3})*(?:\.\d+)?(?:[eE][-−+]?\d+)?(?:\s*%)?)(?:[\s;)]|[.,](?:\s|$)|$)";
/// With any other word before it, the name may be that of another measure.
const NAME: &str = r"(?:^|[.,;:\n(]|\b(?:[Tt]he|and|is|get|gives))\s*(?i:(?:steady.state |system |expected |net )*(MTSF|MTTF|mean time to (?:system )?failure|(?:un)?availability|profit))\s*(?:\([A-Z]+[\d₀]?\))?\s*";

static NAMED_NUMBER: LazyLock<Regex> = LazyLock::new(|| pattern(&format!(r"{NAME}[=:]{NUMBER}")));
static NAME_AT_END: LazyLock<Regex> = LazyLock::new(|| pattern(&format!(r"{NAME}$")));
static NUMBER_AT_START: LazyLock<Regex> = LazyLock::new(|| pattern(&format!(r"^\s*[=:]{NUMBER}")));
static AFTER_COLON: LazyLock<Regex> = LazyLock::new(|| pattern(r"^([^:=]+):(\s*-?\d[^:=]*)$"));

fn equation(left: &str, number: &str, place: &Place) -> Piece {
    Piece::Math {
        latex: format!("{left} = {}", number.replace('%', "\\%")),
        place: place.clone(),
        typed: false,
    }
}

fn in_words(name: &str) -> String {
    format!("\\text{{{name}}}")
}

/// Adds a text to the pieces, with each result in it as mathematics.
fn add_text(all: &mut Vec<Piece>, mut text: &str, place: &Place) {
    if let Some(Piece::Math { latex, place, .. }) = all.last()
        && let Some(found) = NUMBER_AT_START.captures(text).filter(|_| !has_relation(latex))
        && let Some(number) = found.get(1)
    {
        let whole = equation(latex, number.as_str(), place);
        all.pop();
        all.push(whole);
        text = &text[number.end()..];
    }
    while let Some(found) = NAMED_NUMBER.captures(text)
        && let Some((name, number)) = found.get(1).zip(found.get(2))
    {
        all.push(Piece::Text(text[..name.start()].to_owned()));
        all.push(equation(&in_words(name.as_str()), number.as_str(), place));
        text = &text[number.end()..];
    }
    all.push(Piece::Text(text.to_owned()));
}

/// The pieces of a paragraph, with each result as one piece of mathematics.
pub fn with_results(pieces: &[Piece], place: &Place) -> Vec<Piece> {
    let (mut all, mut text) = (Vec::new(), String::new());
    for (position, piece) in pieces.iter().enumerate() {
        let is_before_number = || matches!(pieces.get(position + 1), Some(Piece::Text(next)) if NUMBER_AT_START.is_match(&format!("={next}")));
        match piece {
            Piece::Text(more) => text += more,
            Piece::Math { latex, .. } if latex.trim() == "=" && is_before_number() => text += "=",
            Piece::Math { latex, place: own, typed } => {
                let name = NAME_AT_END.captures(&text).filter(|_| first_printed(latex) == Some("="));
                let left = name.map_or(String::new(), |name| in_words(&name[1]));
                if !text.is_empty() {
                    add_text(&mut all, &std::mem::take(&mut text), place);
                }
                let latex = left + &AFTER_COLON.replace(latex, "$1=$2");
                all.push(Piece::Math { latex, place: own.clone(), typed: *typed });
            }
        }
    }
    if !text.is_empty() {
        add_text(&mut all, &text, place);
    }
    all
}
