//! What a recogniser does to an equation of several lines, and how to undo it.

use itertools::Itertools;

use super::split::{first_printed, is_operator, last_printed};
use super::stream::Found;
use crate::paper::scan::unclosed;

const MOST_VERSIONS: usize = 24;

/// An equation's LaTeX, and what was changed to get it.
pub struct Version {
    pub latex: String,
    pub changes: Vec<String>,
}

type Lines = (Vec<String>, Vec<String>);

fn changed((lines, changes): &Lines, at: usize, line: String, change: String) -> Lines {
    ([&lines[..at], &[line], &lines[at + 1..]].concat(), [&changes[..], &[change]].concat())
}

/// A recogniser closes at the end of a line the brackets that the authors left open there.
fn without_stray_closer(lines: &Lines) -> Vec<Lines> {
    let without = |(at, line): (usize, &String)| {
        let closer = last_printed(line).filter(|last| last.closes() && !last.text.starts_with("\\end"))?;
        let front = line[..closer.start].trim_end().trim_end_matches("\\right").trim_end_matches("\\Big");
        Some(changed(lines, at, front.to_owned(), format!("the last bracket of line {} left out", at + 1)))
    };
    lines.0.iter().enumerate().filter_map(without).collect()
}

/// It loses a plus sign at a break, and sees an equals sign at the start of a line that has none.
fn with_other_start(lines: &Lines) -> Vec<Lines> {
    let other = |(at, (before, line)): (usize, (&String, &String))| match first_printed(line) {
        Some("=") if at > 0 || before.contains('=') => Some(changed(
            lines,
            at + 1,
            line.replacen('=', " ", 1),
            format!("the = that begins line {} left out", at + 2),
        )),
        first if is_operator(first) || is_operator(last_printed(before).map(|last| last.text)) => None,
        _ => Some(changed(lines, at + 1, format!("+ {line}"), format!("a + put before line {}", at + 2))),
    };
    lines.0.iter().tuple_windows().enumerate().filter_map(other).collect()
}

/// The equation as printed, and as it may have been before a recogniser read it.
pub fn versions(found: &Found, is_extracted: bool) -> Vec<Version> {
    let printed = (found.lines.clone(), Vec::new());
    let mut all = vec![printed.clone()];
    if is_extracted && found.lines.len() > 1 {
        all.extend(without_stray_closer(&printed).into_iter().filter(|_| unclosed(&found.latex()) == -1));
        let balanced = all.iter().filter(|(lines, _)| unclosed(&lines.concat()) == 0);
        all.extend(balanced.flat_map(with_other_start).collect_vec());
    }
    if !found.is_display && first_printed(&found.lines[0]) == Some("-") {
        all.push(changed(
            &printed,
            0,
            found.lines[0].replacen('-', " ", 1),
            "the first - as a dash of the prose".to_owned(),
        ));
    }
    let version = |(lines, changes): Lines| Version { latex: lines.join(" \\\\ "), changes };
    all.into_iter().take(MOST_VERSIONS).map(version).collect()
}

/// Whether the equation shows signs of a recogniser's damage, so that a difference may not be the authors'.
pub fn is_damaged(found: &Found, is_extracted: bool) -> bool {
    let is_piece = matches!(first_printed(&found.lines[0]), Some("N" | "D"));
    let has_stray_equals = is_piece
        && found.lines[0].contains('=')
        && found.lines[1..].iter().any(|line| first_printed(line) == Some("="));
    found.is_interrupted
        || is_extracted && (found.is_typed || has_stray_equals || unclosed(&found.latex()) != 0)
}
