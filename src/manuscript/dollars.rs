//! Which `$` signs belong together. One that lacks its partner must not turn the rest inside out, so the
//! pairing is the one that leaves least prose inside formulas, and least mathematics outside.

use super::typed::is_prose;

/// The first and the last `$` of a formula, by their numbers.
#[derive(Clone, Copy)]
pub struct Pair {
    pub first: usize,
    pub last: usize,
    pub is_display: bool,
}

/// A formula may hold this many further `$`, as in `\text{for $i > 0$}`.
const INNER: usize = 16;

/// What stands between two `$`.
struct Gap {
    as_math: usize,
    as_text: usize,
    braces: isize,
    is_empty: bool,
    is_padded: bool,
    has_blank_line: bool,
    /// Whether it opens or closes a display in another way.
    has_display: bool,
}

fn gap(text: &str) -> Gap {
    let (mut braces, mut prose) = (0, 0);
    for word in text.split_whitespace() {
        let bare = word.trim_end_matches([',', '.', ':']);
        prose += usize::from(braces <= 0 && bare.chars().all(char::is_alphabetic) && is_prose(bare));
        let word = word.replace("\\\\", "").replace("\\{", "").replace("\\}", "");
        braces += word.matches('{').count() as isize - word.matches('}').count() as isize;
    }
    let inner_lines = text.split('\n').skip(1).collect::<Vec<_>>();
    Gap {
        as_math: prose,
        as_text: (text.matches(['_', '^', '=']).count() + text.matches("\\frac").count()).min(3),
        braces,
        is_empty: text.is_empty(),
        is_padded: text.starts_with(char::is_whitespace) != text.ends_with(char::is_whitespace),
        has_blank_line: inner_lines.iter().rev().skip(1).any(|line| line.trim().is_empty()),
        has_display: ["equation", "align}", "align*", "eqnarray"].iter().any(|name| text.contains(name))
            && (text.contains("\\begin{") || text.contains("\\end{")),
    }
}

/// `texts` are what stands before, between and after the signs. In LaTeX every sign is meant as a delimiter.
pub fn pair(texts: &[&str], is_latex: bool) -> Vec<Pair> {
    let gaps: Vec<Gap> = texts.iter().map(|text| gap(text)).collect();
    let signs = gaps.len().saturating_sub(1);
    // From each sign on, outside a formula: the least cost, and the formula that the sign then opens.
    let mut best: Vec<(usize, Option<Pair>)> = vec![(0, None); signs + 1];
    for first in (0..signs).rev() {
        let after = |last: usize| gaps[last + 1].as_text + best[last + 1].0;
        let is_price = texts[first + 1].starts_with(|c: char| c.is_ascii_digit());
        let stray = if is_latex { 100 } else { 4 - 3 * usize::from(is_price) };
        let mut choice = (stray + after(first), None);
        let is_display = gaps[first + 1].is_empty;
        let width = usize::from(is_display);
        let (mut cost, mut braces) = (0, 0);
        for closer in (first + width + 1..signs).take(INNER) {
            let gap = &gaps[closer];
            if (gap.has_blank_line && (is_latex || !is_display)) || (gap.has_display && is_latex) {
                break;
            }
            cost += if braces > 0 { 0 } else { gap.as_math } + 3 * usize::from(gap.has_blank_line);
            braces += gap.braces;
            let last = closer + width;
            if last < signs && (!is_display || gaps[last].is_empty) {
                let before_digit = texts[last + 1].starts_with(|c: char| c.is_ascii_digit());
                let doubts = usize::from(!is_display && gap.is_padded) * (1 + 2 * usize::from(before_digit));
                let total = cost + doubts + 2 * usize::from(braces != 0) + after(last);
                if total < choice.0 || (total == choice.0 && choice.1.is_none()) {
                    choice = (total, Some(Pair { first, last, is_display }));
                }
            }
            if braces <= 0 {
                break;
            }
        }
        best[first] = choice;
    }
    let (mut pairs, mut next) = (Vec::new(), 0);
    while next < signs {
        pairs.extend(best[next].1);
        next = best[next].1.map_or(next, |pair| pair.last) + 1;
    }
    pairs
}

pub const STRAY: (&str, &str) =
    ("this `$` has no partner, so the formula beside it was not read", "add the missing `$`, or write `\\$`");
