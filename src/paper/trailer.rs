//! What follows an equation without being a part of it: its number, "say", and the range of an index.

use std::sync::LazyLock;

use regex_lite::Regex;

use super::scan::{Plain, mended_braces, pattern};

const MOST_VALUES: usize = 200;

#[derive(Clone, Debug, Default)]
pub struct Trailer {
    /// The paper's number, without its brackets.
    pub number: Option<String>,
    /// Whether the equation ends in "say", and so names something.
    pub is_naming: bool,
    /// Whether a number has a unit of time other than hours, which may not be that of the rates.
    pub has_other_unit: bool,
    /// Whether it is only for some times, or some values of the parameters.
    pub is_restricted: bool,
    /// Each running index, with its values.
    pub ranges: Vec<(String, Vec<String>)>,
}

/// Words that lead from one equation to the next.
pub const CONNECTIVES: &str = r"and|And|where|Where|with|[Ss]o\s+that|such\s+that|which\s+gives|giving|s\.t\.?|i\.e\.?|then|thus|Thus|hence|Hence|[Tt]herefore|[Ss]imilarly|[Aa]lso|respectively|we\s+get";
const NUMERAL: &str = r"(?:(?:[A-Z]\.?)?[1-9]\d*(?:\.\d+)*[a-z]?'?|[ivx]{2,5}|i)";
const UNIT: &str = r"\s*(?:(?:per|/)\s*)?(?:hrs?|hours?|min(?:ute)?s?|days?|weeks?|months?|years?|yrs?|units?(?: of)?(?: time)?|time units?)";
const BEFORE_CONDITION: &str = r"(?:^|[,;\t:]|\s\s|\s?\(|\s?(?:for all|for|where|\bif|when|\\forall))[\s,;(]*(?:for all|for|where|if|when|\\forall)?\s*";

static NUMBER: LazyLock<Regex> = LazyLock::new(|| {
    pattern(&format!(
        r"(?:(?:^|[\t,;#…]|\.\s|\.\.+|--+|\s\s\s|\\l?eqno|→|\\(?:long)?rightarrow)[\s.…-]*(?:[Ee]qn?\.?\s*)?\(\s*({NUMERAL}(?:\s*(?:-+|,|to)\s*{NUMERAL})*)\s*\)|\\(?:tag\*?|l?eqno)\s*\(?([^()=]{{1,20}})\)?)$"
    ))
});
static SAY: LazyLock<Regex> = LazyLock::new(|| pattern(r"[\s,]*(?:[(\[]\s*say\.?\s*[)\]]|(?:^|[\s,])say)$"));
static RANGE: LazyLock<Regex> = LazyLock::new(|| {
    pattern(&format!(
        r"{BEFORE_CONDITION}(?:([ijkl])\s*[=∈]\s*\{{?([\w\s,….-]+)\}}?|(\d+)\s*≤\s*([ijkl])\s*≤\s*(\d+))\)?$"
    ))
});
static DOMAIN: LazyLock<Regex> = LazyLock::new(|| {
    pattern(&format!(r"{BEFORE_CONDITION}(?:[stx]\s*[≥>]\s*[01]|t\s*=\s*[01]\s*,[\d\s,….]*)\)?$"))
});
/// A part of the axis of time.
static INTERVAL: LazyLock<Regex> = LazyLock::new(|| {
    pattern(&format!(r"{BEFORE_CONDITION}(?:[\w\\.]+\s*[<≤]\s*)?t\s*[<≤>≥]\s*([\w\\.]+)\)?$"))
});
/// The reason for a step, set apart from it: "by (2)", or "(integration by parts)".
static REASON: LazyLock<Regex> = LazyLock::new(|| {
    pattern(
        r"(?:\t|\s\s)[\s,(\[]*(?:(?:by|using|from|see|since|because|cf\.)\s|[A-Za-z]{4,} [a-z]{2,}\b)[^=<>≤≥+]*$",
    )
});
static CONNECTIVE: LazyLock<Regex> = LazyLock::new(|| pattern(&format!(r"(?:^|[\s,;])(?:{CONNECTIVES})$")));
/// A remark such as "and D is as above", or the unit of a number.
static REMARK: LazyLock<Regex> = LazyLock::new(|| {
    pattern(&format!(
        r"([\s,;(](?:and|where|with|which|as|since)\s[^=]*\b(?:is|are|already|defined|given|specified|mentioned|before|above|earlier)\b[^=]*|\sas)$|[\d}}]({UNIT}(?:\s*(?:=|≈|\\approx|\(|or)\s*[\d.,]+{UNIT}\)?)?)$",
    ))
});
static LIST: LazyLock<Regex> = LazyLock::new(|| pattern(r"\d+|to|and|…|\.\.+|-|[a-zA-Z]\w*"));

/// The values that `0, 1, 3`, `0 to 5`, `1, 2, …, 6` or `a and b` lists.
pub fn listed(text: &str) -> Option<Vec<String>> {
    let (mut values, mut is_running) = (Vec::<String>::new(), false);
    for word in LIST.find_iter(text).map(|found| found.as_str()).filter(|word| *word != "and") {
        if ["to", "…", "-"].contains(&word) || word.starts_with('.') {
            is_running = true;
            continue;
        }
        if std::mem::take(&mut is_running) {
            let (from, to) = (values.last()?.parse::<usize>().ok()?, word.parse::<usize>().ok()?);
            values.extend((from.saturating_add(1)..to).take(MOST_VALUES).map(|value| value.to_string()));
        }
        values.push(word.to_owned());
    }
    (!is_running && (1..=MOST_VALUES).contains(&values.len())).then_some(values)
}

impl Trailer {
    /// The equation without its trailer, and the trailer.
    pub fn cut(latex: &str) -> (String, Trailer) {
        let (plain, mut trailer) = (Plain::of(latex), Trailer::default());
        let mut end = plain.text.len();
        loop {
            let text = plain.text[..end].trim_end_matches([' ', '\t', ',', '.', ';', ':']);
            end = text.len();
            match trailer.take_last(text) {
                Some(start) => end = start,
                None => break,
            }
        }
        let body = &latex[..plain.origin(end..end).start];
        (if mended_braces(latex) == latex { mended_braces(body) } else { body.to_owned() }, trailer)
    }

    /// Notes what ends `text`, and says where that begins.
    fn take_last(&mut self, text: &str) -> Option<usize> {
        // No trailer is long, and the search must not grow with the formula.
        let from = (text.len().saturating_sub(160)..=text.len()).find(|at| text.is_char_boundary(*at))?;
        if let Some(found) = NUMBER.captures_at(text, from) {
            let number = found.get(1).or(found.get(2))?.as_str().replace(' ', "").replace("--", "-");
            self.number.get_or_insert(number);
            return Some(found.get(0)?.start());
        }
        if let Some(found) = SAY.find_at(text, from) {
            self.is_naming = true;
            return Some(found.start());
        }
        if let Some(found) = CONNECTIVE.find_at(text, from) {
            return Some(found.start());
        }
        if let Some(found) = REMARK.captures_at(text, from) {
            let unit = found.get(2).map_or("", |unit| unit.as_str());
            self.has_other_unit |=
                ["min", "day", "week", "month", "y"].iter().any(|word| unit.contains(word));
            return Some(found.get(1).or(found.get(2))?.start());
        }
        if let Some(found) = REASON.find_at(text, from).filter(|found| text[..found.start()].contains('=')) {
            return Some(found.start());
        }
        let is_whole = |found: &str| found.matches('(').count() == found.matches(')').count();
        if let Some(found) = DOMAIN.find_at(text, from).filter(|found| is_whole(found.as_str())) {
            return Some(found.start());
        }
        if let Some(found) = INTERVAL.captures_at(text, from).filter(|found| is_whole(&found[0])) {
            self.is_restricted |= !(&found[1] == "\\infty" && found[0].contains('0'));
            return Some(found.get(0)?.start());
        }
        let found = RANGE.captures_at(text, from).filter(|found| is_whole(&found[0]))?;
        let (letter, values) = match (found.get(1), found.get(4)) {
            (Some(letter), _) => (letter, listed(&found[2])?),
            (_, letter) => (letter?, listed(&format!("{} to {}", &found[3], &found[5]))?),
        };
        self.ranges.push((letter.as_str().to_owned(), values));
        Some(found.get(0)?.start())
    }

    pub fn is_empty(&self) -> bool {
        self.number.is_none() && !self.is_naming && self.ranges.is_empty()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_and_ranges_are_cut_off() {
        for (latex, body, number, values) in [
            (r"a = b \qquad (3)", "a = b", "3", ""),
            (r"a = b, \ldots (7-9).", "a = b", "7-9", ""),
            (r"a = b \tag{A.2}", "a = b", "A.2", ""),
            (r"a = b\#\left(8\right)", "a = b", "8", ""),
            (r"a = b \quad \text{(5.12--5.14)}", "a = b", "5.12-5.14", ""),
            (r"a = q(0)", "a = q(0)", "", ""),
            (r"a = b \quad (1 - 0.5)", r"a = b \quad (1 - 0.5)", "", ""),
            (r"Z_i = c \quad (i = 0, 1, 3)", "Z_i = c", "", "0 1 3"),
            (r"Z_i = c; i = 1 \text{ to } 3 \eqno(4)", "Z_i = c", "4", "1 2 3"),
            (r"Z_i = c, \text{ for } i = 0, 1, \dots, 3", "Z_i = c", "", "0 1 2 3"),
            (r"a = n_1 \text{ (say)}", "a = n_1", "", ""),
            (r"G(t) = e^{-t}, \quad t \geq 0", "G(t) = e^{-t}", "", ""),
        ] {
            let (found, trailer) = Trailer::cut(latex);
            let ranges: Vec<_> = trailer.ranges.iter().map(|(_, values)| values.join(" ")).collect();
            assert_eq!(
                (found.trim(), &*trailer.number.unwrap_or_default(), &*ranges.concat()),
                (body, number, values),
                "{latex}"
            );
        }
    }
}
