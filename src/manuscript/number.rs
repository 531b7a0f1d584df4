//! An equation's number where it is typed as text.

use super::typed::{Atom, Level};

/// The label in `(3)`, `… (7-9)` or `(A.2b)`.
pub fn equation_number(text: &str) -> Option<String> {
    let text = text.trim_matches(|c: char| c.is_whitespace() || ".,;…-".contains(c));
    let label: String = text.strip_prefix('(')?.strip_suffix(')')?.split_whitespace().collect();
    let is_label = label.contains(|c: char| c.is_ascii_digit())
        && !label.starts_with(['0', '-'])
        && !label.starts_with(char::is_lowercase)
        && label.chars().all(|c| c.is_ascii_alphanumeric() || ".-–'′".contains(c));
    is_label.then_some(label)
}

/// A number takes at most this many characters, with the dots that lead to it.
const NUMBER: usize = 200;

fn spelling(atoms: &[Atom]) -> String {
    let spell =
        |atom: &Atom| atom.character().filter(|(_, level)| *level == Level::Base).map_or('$', |c| c.0);
    atoms.iter().map(spell).collect()
}

/// The number that stands alone on the first line, and how many atoms it takes.
pub fn leading_number(atoms: &[Atom]) -> Option<(String, usize)> {
    let text = spelling(&atoms[..atoms.len().min(NUMBER)]);
    let line = text.split('\n').next()?;
    Some((equation_number(line)?, line.chars().count()))
}

/// The number at the end, set off as an argument such as the one in `D(1)` is not.
pub fn trailing_number(atoms: &[Atom]) -> Option<(String, usize)> {
    let text = spelling(&atoms[atoms.len().saturating_sub(NUMBER)..]);
    let (before, label) = text.split_at(text.rfind('(')?);
    let formula = before.trim_end_matches(|c: char| c.is_whitespace() || ".,…-".contains(c));
    let gap = &before[formula.len()..];
    let is_apart = gap.contains(['\t', '…']) || gap.len() > 1 || (gap == " " && formula.ends_with('$'));
    Some((equation_number(label).filter(|_| is_apart)?, text[formula.len()..].chars().count()))
}
