//! Takes apart what stands behind one brace: a system of equations, or the cases of one.

use std::sync::LazyLock;

use regex_lite::Regex;

use super::matrix::parted;
use super::split::{first_printed, has_relation, last_printed};
use crate::paper::scan::pattern;
use crate::paper::trailer::Trailer;

static BRACE: LazyLock<Regex> = LazyLock::new(|| {
    pattern(
        r"(?s)\\begin\{d?cases\}(.*?)\\end\{d?cases\}|\\left\s*\\\{[\s{]*\\begin\{(?:array\}\s*\{[^{}]*|aligned|matrix|gathered)\}(.*?)\\end\{\w+\}[\s}]*\\right\s*\.",
    )
});

pub struct Case {
    pub latex: String,
    /// Whether it is only for some times or some values of the parameters.
    pub is_restricted: bool,
}

/// The rows behind the brace as lines of their own, if the line has one.
pub fn cases(latex: &str) -> Option<Vec<Case>> {
    let found = BRACE.captures(latex)?;
    let (whole, rows) = (found.get(0)?, parted(found.get(1).or(found.get(2))?.as_str(), "\\\\"));
    let (front, back) = (&latex[..whole.start()], &latex[whole.end()..]);
    let is_system = first_printed(front).is_none();
    if !is_system && last_printed(front)?.text != "=" || first_printed(&Trailer::cut(back).0).is_some() {
        return None;
    }
    let case = |row: &str| match row.split_once('&').or(row.split_once("\\quad")) {
        _ if is_system => Case { latex: row.to_owned(), is_restricted: false },
        Some((value, condition)) => {
            let condition = format!("\\quad {}", condition.replace('&', " "));
            let is_restricted = Trailer::cut(&condition).1.ranges.is_empty();
            Case {
                latex: format!("{front}{value}{}", if is_restricted { "" } else { &condition }),
                is_restricted,
            }
        }
        None => Case { latex: format!("{front}{row}"), is_restricted: true },
    };
    let mut all: Vec<_> = rows.into_iter().filter(|row| first_printed(row).is_some()).map(case).collect();
    all.last_mut()?.latex += back;
    has_relation(&all[0].latex).then_some(all)
}
