//! Tells the general statements of the method, which are no claims about this diagram, from the rest.

use std::sync::LazyLock;

use regex_lite::Regex;

use crate::model::Model;
use crate::paper::equation::Equation;
use crate::paper::scan::{Plain, pattern};
use crate::syntax::{Kind, Mark, Token};

/// A small step of time, the chance of an event, or words in place of a formula.
static WORDS: LazyLock<Regex> = LazyLock::new(|| {
    pattern(
        r"(?:\\Delta|\\delta|[Δδ]) ?t|(?:^|[^A-Za-z_\\])(?:P|Pr|Prob|\\Pr|P_r)\s*[(\[{][^)\]}]*(?:[<>≤≥]|\\phi|\\gt|\\lt|[A-Za-z]{3,} [A-Za-z]{2,})|(?:^|[\s=(\[])[A-Za-z]{3,} [a-z]{2,} [a-z]{2,}",
    )
});
/// A state and its description, or a set of states.
static STATES: LazyLock<Regex> =
    LazyLock::new(|| pattern(r"^\s*(?:S_?\s*\w+\s*=|\w+\s*=\s*[{(]\s*S_?\s*\d)"));

/// A symbol of the kernel, an N or a D, with a number as its index.
static INDEXED: LazyLock<Regex> = LazyLock::new(|| pattern(r"(?:[pqQZND]|psi)\s*(?:_\s*\d|[₀-₉])"));

pub fn has_indexed_symbol(latex: &str) -> bool {
    INDEXED.is_match(&Plain::of(latex).text)
}

pub fn is_in_words(latex: &str) -> bool {
    WORDS.is_match(&Plain::of(latex).text)
}

pub fn describes_states(latex: &str) -> bool {
    STATES.is_match(&Plain::of(latex).text)
}

fn letter(token: &Token) -> Option<&str> {
    if let Kind::Letter(letter) | Kind::Word(letter) | Kind::Accented(_, letter) = &token.kind {
        Some(letter)
    } else {
        None
    }
}

/// Visits every token, however deep.
fn each<'t>(tokens: &'t [Token], visit: &mut dyn FnMut(&'t Token)) {
    for token in tokens {
        visit(token);
        token.rows().into_iter().for_each(|row| each(row, visit));
    }
}

/// Whether a subscript holds a running index that no sum binds, as `p_{ij}` does.
pub fn has_free_index(model: &Model, equation: &Equation) -> bool {
    let (mut bound, mut free) = (Vec::new(), Vec::new());
    let is_index = |word: &&str| word.chars().all(|c| "ijk".contains(c));
    for tokens in equation.tokens() {
        each(tokens, &mut |token| match letter(token) {
            None if token.is_any(&[Mark::Sum, Mark::Product]) => {
                bound.extend(token.sub.first().and_then(letter))
            }
            Some(base) if token.sub.iter().filter_map(letter).all(|word| is_index(&word)) => {
                let indices = token.sub.iter().filter_map(letter);
                let is_declared = |index: &&str| {
                    model.declares(&format!("{base}_{index}"))
                        || model.declares(&format!("{base}{index}"))
                        || model.state(index).is_some()
                };
                free.extend(indices.filter(|index| !is_declared(index)));
            }
            _ => {}
        });
    }
    free.iter().any(|index| !bound.contains(index))
}

/// For `B_0^j`, the letter j and the labels of the measures that it may stand for; for `G_i`, the numbers of the clocks.
pub fn implied_range(model: &Model, equation: &Equation) -> Option<(String, Vec<String>)> {
    let first = equation.tokens().next()?.first()?;
    let base = letter(first)?;
    let index = |script: &[Token]| {
        script.iter().filter_map(letter).find(|index| ["i", "j", "k"].contains(index)).map(str::to_owned)
    };
    let ends = |names: &mut dyn Iterator<Item = &String>, front: &str| -> Vec<String> {
        names
            .filter_map(|name| Some(name.strip_prefix(front)?.trim_start_matches('_').to_owned()))
            .filter(|end| !end.is_empty())
            .collect()
    };
    let (letter, values) = match (index(&first.sup), index(&first.sub)) {
        (Some(letter), None) => {
            (letter, ends(&mut model.measures.iter().map(|measure| &measure.name.text), base))
        }
        (None, Some(letter)) if first.sub.len() == 1 => {
            (letter, ends(&mut model.clocks.iter().map(|clock| &clock.name.text), &base.to_uppercase()))
        }
        _ => return None,
    };
    (!values.is_empty() && !values.contains(&letter)).then_some((letter, values))
}
