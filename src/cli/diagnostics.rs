//! Shows errors and warnings on standard error, each with its line of the input.

use std::io::{IsTerminal, Write};

use unicode_width::UnicodeWidthStr;

use crate::{Error, Limits, Place, Problem};

const WARNINGS_SHOWN: usize = 10;
const RED: u8 = 31;
const YELLOW: u8 = 33;
const CYAN: u8 = 36;
/// The corner above an excerpt, the bar beside it, the bar beside its mark, the mark, and the corner below.
const PLAIN_FRAME: [&str; 5] = [",-", "|", ":", "^", "`----"];
const DRAWN_FRAME: [&str; 5] = ["╭─", "│", "·", "─", "╰────"];

pub fn report_error(error: &Error) {
    report(error.problems(), "error", RED, Limits::PROBLEMS);
}

pub fn report_warnings(warnings: impl ExactSizeIterator<Item = Problem>) {
    report(warnings, "warning", YELLOW, WARNINGS_SHOWN);
}

/// A remark that is no part of the result.
pub fn note(text: &str) {
    // There is nowhere left to report a failure to write here.
    let _ = writeln!(std::io::stderr(), "{text}");
}

pub fn notes(texts: &[String]) {
    texts.iter().for_each(|text| note(text));
}

fn report(problems: impl ExactSizeIterator<Item = Problem>, severity: &str, colour: u8, most: usize) {
    let count = problems.len();
    let is_coloured = std::io::stderr().is_terminal()
        && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
        && std::env::var_os("TERM").is_none_or(|terminal| terminal != "dumb");
    let paint = |text: &str, colour: u8| {
        if is_coloured { format!("\x1b[{colour}m{text}\x1b[0m") } else { text.to_owned() }
    };
    let frame = if is_coloured { DRAWN_FRAME } else { PLAIN_FRAME };
    for Problem { message, hint, place, .. } in problems.take(most) {
        let message = printable(&message).replace('\n', &format!("\n  {} ", frame[1]));
        let mut text = format!("  {} {message}\n", paint(&format!("{severity}:"), colour));
        text.extend(place.map(|place| excerpt(&place, frame, |mark| paint(mark, colour))));
        text.extend(hint.map(|hint| {
            format!("  {} {}\n", paint("help:", CYAN), printable(&hint).replace('\n', "\n        "))
        }));
        note(&text);
    }
    if count > most {
        note(&format!("Only the first {most} {severity}s are shown."));
    }
}

fn excerpt(
    place: &Place,
    [top, bar, dots, mark, bottom]: [&str; 5],
    paint: impl Fn(&str) -> String,
) -> String {
    let Place { file, line, column, excerpt, marked, .. } = place;
    let shown = |end: usize| without_tabs(&printable(&excerpt[..end]));
    let (start, end) = (shown(marked.start).width(), shown(marked.end).width());
    let margin = " ".repeat(line.to_string().len() + 2);
    format!(
        "{margin}{top}[{}:{line}:{column}]\n {line} {bar} {}\n{margin}{dots} {}{}\n{margin}{bottom}\n",
        printable(file),
        shown(excerpt.len()),
        " ".repeat(start),
        paint(&mark.repeat(end.saturating_sub(start).max(1)))
    )
}

fn without_tabs(line: &str) -> String {
    let tabbed =
        |before: String, piece: String| format!("{before}{}{piece}", " ".repeat(4 - before.width() % 4));
    line.split('\t').map(str::to_owned).reduce(tabbed).unwrap_or_default()
}

/// Keeps a file's control characters from reaching the terminal.
fn printable(text: &str) -> String {
    let masked = |c: char| if c.is_ascii() { '?' } else { '¿' };
    text.chars().map(|c| if c.is_control() && c != '\n' && c != '\t' { masked(c) } else { c }).collect()
}
