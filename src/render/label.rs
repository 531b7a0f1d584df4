//! Reads the sub- and superscripts and Greek letters of a state's label. The rest of it stays text.

use itertools::Itertools;

use crate::syntax::GREEK;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Level {
    Base,
    Sub,
    Sup,
}

/// Characters after which a word may be broken anywhere.
const LONGEST_WORD: usize = 20;

/// A word in parts that are short enough for a line.
pub fn segments(word: &str) -> Vec<&str> {
    let starts = word.char_indices().map(|(at, _)| at).step_by(LONGEST_WORD / 2);
    match word.chars().count() {
        0..=LONGEST_WORD => vec![word],
        _ => starts.chain([word.len()]).tuple_windows().map(|(start, end)| &word[start..end]).collect(),
    }
}

/// The runs of text in a label such as `(P_{dr}, N_o)`, each at its level.
pub fn label_runs(label: &str) -> Vec<(Level, String)> {
    let mut runs: Vec<(Level, String)> = Vec::new();
    let mut rest = label;
    while !rest.is_empty() {
        let (level, script) = match rest.strip_prefix(['_', '^']) {
            Some(script) if !script.is_empty() => {
                (if rest.starts_with('_') { Level::Sub } else { Level::Sup }, script)
            }
            _ => (Level::Base, rest),
        };
        let group = script.strip_prefix('{').and_then(|group| group.split_once('}'));
        let mut text = String::new();
        rest = match group.filter(|_| level != Level::Base) {
            Some((mut inside, after)) => {
                while !inside.is_empty() {
                    inside = take_letter(inside, &mut text);
                }
                after
            }
            None => take_letter(script, &mut text),
        };
        match runs.last_mut() {
            Some((last, run)) if *last == level => run.push_str(&text),
            _ => runs.push((level, text)),
        }
    }
    runs
}

/// Moves one character, or the one that a command stands for, from `text` to `out`.
fn take_letter<'t>(text: &'t str, out: &mut String) -> &'t str {
    let command = text.strip_prefix('\\').unwrap_or_default();
    let (name, after) =
        command.split_at(command.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(command.len()));
    if let Some((_, letter)) = GREEK.iter().find(|(greek, _)| *greek == name) {
        out.push(*letter);
        return after;
    }
    let mut letters =
        if command.starts_with(['_', '^', '&', '%', '#', '$']) { command.chars() } else { text.chars() };
    out.extend(letters.next());
    letters.as_str()
}
