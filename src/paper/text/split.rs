//! Parts one line of mathematics into the equations that stand side by side in it.

use std::ops::Range;
use std::sync::LazyLock;

use itertools::Itertools;
use regex_lite::{Captures, Regex};

use crate::paper::equation::is_relation;
use crate::paper::scan::{Plain, Unit, mended_braces, pattern, units};
use crate::paper::trailer::CONNECTIVES;

static CONNECTIVE: LazyLock<Regex> =
    LazyLock::new(|| pattern(&format!(r"^[\s,;.]*(?:(?:{CONNECTIVES})[\s,:]*)+$")));
static OPENING: LazyLock<Regex> =
    LazyLock::new(|| pattern(&format!(r"^(?:[\s,;:]|(?:{CONNECTIVES})(?:[\s,:]|$))*")));

static PAIR: LazyLock<Regex> = LazyLock::new(|| {
    pattern(r"(?s)^\s*(?:([\\\w]+)_\{\s*(\w)\s*,\s*(\w)\s*\}|([^=,]+),([^=,]+?))[\s&]*=(.*)$")
});

static TUPLES: LazyLock<Regex> = LazyLock::new(|| {
    let tuple = r"[\s&]*(?:\\left)?\(([^()]*?,[^()]*?)(?:\\right)?\)[\s&]*";
    pattern(&format!("^{tuple}={tuple}$"))
});
static WIDE_SPACE: LazyLock<Regex> = LazyLock::new(|| {
    pattern(
        r"\\\\|\\[hm]space\*?\s*\{\s*[\d.][^{}]*\}|\\hskip\s*[\d.]+\s*[a-z]{2}|(?:(?:~|\\[,;: ]|\\enspace)\s*){3,}|(?:(?:~|\\[; ])\s*){2}",
    )
});
static OTHER_EQUALS: LazyLock<Regex> = LazyLock::new(|| {
    pattern(
        r"\\(?:overset|stackrel|underset)\s*\{(?:[^{}]|\{[^{}]*\})*\}\s*(?:\{\s*=\s*\}|=)|\\(?:equiv|triangleq|doteq|coloneqq|eqqcolon)\b|[≡≜≔≕]|=:",
    )
});

const OPERATORS: [&str; 16] = [
    "+",
    "-",
    "−",
    "–",
    "=",
    "*",
    "/",
    "\\times",
    "\\cdot",
    "×",
    "·",
    "\\odot",
    "©",
    "\\circledS",
    "Ⓢ",
    "\\approx",
];

fn is_visible(unit: &Unit) -> bool {
    let is_space = [
        "&",
        "~",
        "\\,",
        "\\;",
        "\\:",
        "\\>",
        "\\!",
        "\\ ",
        "\\quad",
        "\\qquad",
        "\\\\",
        "{",
        "}",
        "\\left",
        "\\right",
        "\\displaystyle",
    ];
    let is_layout = (unit.text.starts_with("\\begin{") || unit.text.starts_with("\\end{"))
        && !unit.opens()
        && !unit.closes();
    !unit.text.trim().is_empty() && !is_space.contains(&unit.text) && !is_layout
}

/// The first thing that the LaTeX prints. The dot of `\left.` is not printed.
pub fn first_printed(latex: &str) -> Option<&str> {
    units(latex).into_iter().filter(is_visible).map(|unit| unit.text).find(|text| *text != ".")
}

/// The last thing that it prints, but for a dot. A sign in a script does not count.
pub fn last_printed(latex: &str) -> Option<Unit<'_>> {
    let all = units(latex);
    let at = all.iter().rposition(|unit| is_visible(unit) && unit.text != ".")?;
    let is_script = all[at].braces > 0 || at > 0 && ["^", "_"].contains(&all[at - 1].text);
    Some(if is_script && !all[at].closes() { Unit { text: "^", ..all[at] } } else { all[at] })
}

pub fn is_operator(text: Option<&str>) -> bool {
    text.is_some_and(|text| OPERATORS.contains(&text))
}

pub fn left_side(latex: &str) -> &str {
    let relation = units(latex).into_iter().find(|unit| unit.is_outermost() && is_relation(unit.text));
    &latex[..relation.map_or(latex.len(), |unit| unit.start)]
}

pub fn has_relation(latex: &str) -> bool {
    let all = units(latex);
    let is_wrapped = |unit: &Unit| {
        unit.brackets <= 0
            && unit.braces == 1
            && !all[..all.len().min(64)].iter().any(|before| {
                before.start < unit.start && ["_", "^"].contains(&before.text) && before.braces == 0
            })
    };
    all.iter().any(|unit| is_relation(unit.text) && (unit.is_outermost() || is_wrapped(unit)))
}

fn is_font(text: &str) -> bool {
    text.starts_with("\\text") || ["\\mbox", "\\mathrm", "\\hbox"].contains(&text)
}

/// The bytes of the separator that begins at `at`, and whether it is stronger than a comma.
fn separator(latex: &str, all: &[Unit], at: usize) -> Option<(Range<usize>, bool)> {
    let unit = all[at];
    match unit.text {
        _ if !unit.is_outermost() => None,
        "," => Some((unit.start..unit.end(), false)),
        ";" | "&" | "\\&" | "\\quad" | "\\qquad" | "\\\\" | "\\hfill" | "\u{2003}" | "\t"
        | "\\Rightarrow" | "\\implies" | "\\therefore" | "⇒" | "∴" => {
            Some((unit.start..unit.end(), true))
        }
        font if is_font(font) || font == "{" && !(at > 0 && is_font(all[at - 1].text)) => {
            let close = all[at + 1..].iter().take(80).find(|close| close.text == "}" && close.braces == 0)?;
            CONNECTIVE
                .is_match(&Plain::of(&latex[unit.start..close.end()]).text)
                .then_some((unit.start..close.end(), true))
        }
        _ => ["and", "where"]
            .iter()
            .find(|word| {
                latex[unit.start..].starts_with(**word) && latex[..unit.start].ends_with([' ', '~', ',', ';'])
            })
            .map(|word| (unit.start..unit.start + word.len(), true)),
    }
}

/// The inside of a remark such as `(\mu = 0)`.
fn unbracketed(latex: &str) -> &str {
    let inside = latex.trim().strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
    inside
        .filter(|inside| has_relation(inside) && units(inside).iter().all(|unit| unit.brackets >= 0))
        .unwrap_or(latex)
}

/// Without the bare braces around whole equations, as MathType puts them around the cells of an array.
fn unwrapped(latex: &str) -> String {
    let (all, mut text) = (units(latex), latex.to_owned());
    let (mut open, mut has_relation, mut before) = (None, false, "");
    for unit in all.iter().filter(|unit| unit.braces <= 1 && !unit.text.trim().is_empty()) {
        match (unit.text, unit.braces) {
            ("{", 0) => {
                let is_argument = ["_", "^", "}"].contains(&before)
                    || before.starts_with('\\')
                        && before.ends_with(char::is_alphabetic)
                        && !before.ends_with("quad");
                (open, has_relation) = (Some(unit.start).filter(|_| !is_argument), false);
            }
            ("}", 0) if let Some(start) = open.take().filter(|_| has_relation) => {
                [start, unit.start].into_iter().for_each(|at| text.replace_range(at..=at, " "));
            }
            (sign, _) => has_relation |= unit.brackets <= 0 && is_relation(sign),
        }
        before = unit.text;
    }
    text
}

/// The two equations in `s_{1,2} = a \pm b` or `u, v = a \pm b`.
pub fn by_signs(latex: &str) -> Option<Vec<String>> {
    let found = PAIR.captures(latex).filter(|_| latex.contains("\\pm") || latex.contains('±'))?;
    let left = |which: usize| match found.get(1) {
        Some(letter) => format!("{}_{{{}}}", letter.as_str(), &found[2 + which]),
        None => found[4 + which].to_owned(),
    };
    let right = |[upper, lower]: [&str; 2]| {
        found[6].replace("\\pm", upper).replace('±', upper).replace("\\mp", lower).replace('∓', lower)
    };
    Some(vec![format!("{} = {}", left(0), right(["+", "-"])), format!("{} = {}", left(1), right(["-", "+"]))])
}

/// The equations in `(a, b) = (1, 2)`.
pub fn by_tuples(latex: &str) -> Option<Vec<String>> {
    let found = TUPLES.captures(latex)?;
    let [names, values] = [1, 2].map(|side| found[side].split(',').collect_vec());
    let equations = names.iter().zip(&values).map(|(name, value)| format!("{name} = {value}"));
    (names.len() == values.len()).then(|| equations.collect())
}

/// Whether the line has something that may part two equations.
pub fn has_separator(latex: &str) -> bool {
    let plain = Plain::of(latex).text;
    let is_between =
        |unit: &Unit| unit.is_outermost() && [",", ";", "\\quad", "\\qquad"].contains(&unit.text);
    units(latex).iter().any(is_between) || ["and", "where", "with"].iter().any(|word| plain.contains(word))
}

/// With one spelling for a wide space, and one for the sign of equality.
fn plainly(latex: &str) -> String {
    let space = |found: &Captures| if &found[0] == "\\\\" { "\\\\" } else { "\\quad " };
    OTHER_EQUALS.replace_all(&WIDE_SPACE.replace_all(latex, space), "=").into_owned()
}

/// The equations of a line. The first may be the end of an earlier one.
pub fn equations_in(latex: &str) -> Vec<String> {
    let latex = &unwrapped(&unwrapped(unbracketed(&plainly(latex))));
    let all = units(latex);
    let relations = all.iter().positions(|unit| unit.is_outermost() && is_relation(unit.text)).collect_vec();
    let runs_on = is_operator(first_printed(latex))
        && relations.first().is_some_and(|first| all[..*first].iter().any(is_visible));
    let starts = runs_on.then_some(0).into_iter().chain(relations.iter().copied());
    let mut cuts = Vec::new();
    for (from, to) in starts.tuple_windows() {
        let is_between = |(range, _): &(Range<usize>, bool)| {
            let (before, after) = (&latex[all[from].end()..range.start], &latex[range.end..all[to].start]);
            let last = last_printed(before).map(|last| last.text);
            last.is_some()
                && !is_operator(last)
                && first_printed(after)
                    .is_some_and(|first| !is_operator(Some(first)) || first == "-" && last == Some(","))
        };
        let mut found = (from + 1..to)
            .rev()
            .filter_map(|at| separator(latex, &all, at))
            .take(16)
            .filter(is_between)
            .peekable();
        let last = found.peek().cloned();
        // In `x, y > 0` the comma is a part of the condition.
        cuts.extend(if all[to].text == "=" {
            last
        } else {
            found.find(|(_, is_strong)| *is_strong).or(last)
        });
    }
    let starts = [0].into_iter().chain(cuts.iter().map(|(range, _)| range.end));
    let ends = cuts.iter().map(|(range, _)| range.start).chain([latex.len()]);
    starts.zip(ends).map(|(start, end)| without_opening(&latex[start..end])).collect()
}

/// The equation without a first word such as "where".
fn without_opening(latex: &str) -> String {
    let plain = Plain::of(latex);
    let length = OPENING.find(&plain.text).map_or(0, |found| found.end());
    match plain.text[..length].contains(|c: char| c.is_alphabetic() || ",;:".contains(c)) {
        true => mended_braces(&latex[plain.origin(length..length).start..]),
        false => latex.to_owned(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_is_parted_only_between_equations() {
        for (line, parts) in [
            (r"a = 1, \quad b = f(x, y); c = 2", 3),
            (r"a &= 1 & b &= 2", 2),
            (r"a &=& b = c", 1),
            (r"a = b \quad + c = d", 1),
            (r"a = b \text{ and } c = d", 2),
            (r"p = 0.05, 0.07, b = 1", 2),
            (r"+ c, \qquad D = 1", 2),
            (r"\sum_{u=0}^{t} c^u = \lim_{s \to 0} f", 1),
        ] {
            assert_eq!(equations_in(line).len(), parts, "{line}");
        }
        assert_eq!(equations_in(r"a = b\text{ and }c = d"), ["a = b", "c = d"]);
        assert_eq!(equations_in(r"\text{where } N = 1"), ["N = 1"]);
    }
}
