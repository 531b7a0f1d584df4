//! An equation as its sides and the relations between them, before any symbol has a meaning.

use itertools::Itertools;
use num_traits::Pow;

use super::notation::{Written, has_letter, remark, with_index};
use super::scan::{mended_braces, units};
use crate::algebra::Rational;
use crate::error::{Result, Span};
use crate::syntax::{Kind, Mark, Printed, Token, decimal, latex_tokens};

pub const RELATIONS: [Mark; 4] = [Mark::Equals, Mark::About, Mark::Less, Mark::Greater];
const MOST_INSTANCES: usize = 200;

#[derive(Clone)]
pub struct Equation {
    /// Each with the relation before it. A side that cannot be parsed does not spoil the others.
    pub sides: Vec<(Mark, Result<Written>)>,
}

pub fn is_relation(text: &str) -> bool {
    Mark::spelt(text).is_some_and(|mark| RELATIONS.contains(&mark))
}

impl Equation {
    /// `latex` begins at byte `offset` of its file.
    pub fn parse(latex: &str, offset: usize) -> Equation {
        let whole = Span { start: offset.saturating_sub(1), end: offset + latex.len() + 1 };
        if let Ok(tokens) = latex_tokens(latex, offset) {
            return Equation { sides: split(tokens, Mark::Equals, whole) };
        }
        let relations = units(latex)
            .into_iter()
            .filter(|unit| unit.is_outermost() && is_relation(unit.text))
            .collect_vec();
        let starts = [(0, Mark::Equals)]
            .into_iter()
            .chain(relations.iter().filter_map(|unit| Some((unit.end(), Mark::spelt(unit.text)?))));
        let ends = relations.iter().map(|unit| unit.start).chain([latex.len()]);
        let side = |((start, relation), end): ((usize, Mark), usize)| {
            let text =
                if relations.is_empty() { latex.to_owned() } else { mended_braces(&latex[start..end]) };
            match latex_tokens(&latex[start..end], offset + start)
                .or_else(|error| latex_tokens(&text, offset + start).map_err(|_| error))
            {
                Ok(tokens) => split(tokens, relation, whole),
                Err(error) => vec![(relation, Err(error))],
            }
        };
        Equation { sides: starts.zip(ends).flat_map(side).collect() }
    }

    pub fn tokens(&self) -> impl Iterator<Item = &[Token]> {
        self.sides.iter().filter_map(|(_, side)| match side {
            Ok(Written::Printed(tokens, _)) => Some(&tokens[..]),
            _ => None,
        })
    }

    pub fn has_letter(&self, letter: &str) -> bool {
        self.tokens().any(|tokens| has_letter(tokens, letter))
    }

    pub fn with_index(&self, letter: &str, value: &str) -> Equation {
        let changed = |side: &Result<Written>| match side {
            Ok(Written::Printed(tokens, span)) => {
                Ok(Written::Printed(with_index(tokens, letter, value), *span))
            }
            other => other.clone(),
        };
        Equation { sides: self.sides.iter().map(|(relation, side)| (*relation, changed(side))).collect() }
    }

    /// One equation for each value of the running indices, with those values in words.
    pub fn instances(self, ranges: &[(String, Vec<String>)]) -> Vec<(Vec<String>, Equation)> {
        let mut all = vec![(Vec::new(), self)];
        for (letter, values) in ranges.iter().rev() {
            if all[0].1.has_letter(letter) && all.len() * values.len() <= MOST_INSTANCES {
                let instance = |((words, equation), value): (&(Vec<String>, Equation), &String)| {
                    (
                        [&words[..], &[format!("{letter} = {value}")]].concat(),
                        equation.with_index(letter, value),
                    )
                };
                all = all.iter().cartesian_product(values).map(instance).collect();
            }
        }
        all
    }
}

fn split(mut tokens: Vec<Token>, mut relation: Mark, whole: Span) -> Vec<(Mark, Result<Written>)> {
    // A rounded number in a remark, or a remark beside a bound, would not be an equal side.
    let is_chain = relation == Mark::Equals && !tokens.iter().any(|token| token.is_any(&RELATIONS[1..]));
    let is_exact = |inside: &[Token]| printed_number(inside).is_none_or(|number| number.unit.is_integer());
    tokens.retain(|token| remark(token).is_none_or(|inside| is_chain && is_exact(inside)));
    let mut sides = Vec::new();
    for side in tokens.split_inclusive(|token| token.is_any(&RELATIONS)) {
        let mut side = side.to_vec();
        let next = side.pop_if(|last| last.is_any(&RELATIONS));
        side.pop_if(|last| last.is_any(&[Mark::Comma, Mark::Stop]));
        // A side with a remark counts twice: without it, and as the remark has it.
        let plain = side.iter().filter(|token| remark(token).is_none()).cloned().collect_vec();
        sides.extend((plain.len() < side.len()).then_some((relation, Ok(Written::Printed(plain, whole)))));
        sides.push((relation, Ok(Written::Printed(side, whole))));
        if let Some(Token { kind: Kind::Mark(mark), .. }) = next {
            relation = mark;
        }
    }
    if tokens.last().is_none_or(|last| last.is_any(&RELATIONS)) {
        sides.push((relation, Ok(Written::Printed(Vec::new(), whole))));
    }
    sides
}

/// The number that the tokens print, with its digits: `0.630`, `-1.2 \times 10^{-3}`, `4.5E-2`, `1,204.5` or `98.2\%`.
pub fn printed_number(tokens: &[Token]) -> Option<Printed> {
    let spelt = |token: &Token| match &token.kind {
        Kind::Number(ten) if ten == "10" && !token.sup.is_empty() => {
            Some(format!("e{}", printed_number(&token.sup)?.text))
        }
        _ if token.has_scripts() => None,
        Kind::Number(digits) => Some(digits.clone()),
        Kind::Letter(e) | Kind::Word(e) if e.eq_ignore_ascii_case("e") => Some("e".into()),
        Kind::Mark(Mark::Times | Mark::Plus) => Some(String::new()),
        Kind::Mark(Mark::Minus) => Some("-".into()),
        Kind::Mark(Mark::Comma) => Some(",".into()),
        Kind::Mark(Mark::Percent) => Some("%".into()),
        _ => None,
    };
    let is_number = |token: &Token| matches!(token.kind, Kind::Number(_)) && token.sup.is_empty();
    if tokens.windows(3).any(|three| {
        is_number(&three[0]) && three[1].is_any(&[Mark::Times, Mark::Plus]) && is_number(&three[2])
    }) {
        return None;
    }
    number_in(&tokens.iter().map(spelt).collect::<Option<String>>()?)
}

/// The same for plain text.
pub fn number_in(text: &str) -> Option<Printed> {
    let text = text.trim().replace(['−', '–'], "-");
    let (unsigned, is_percent) =
        (text.trim_start_matches('-').trim_end_matches(['%', ' ']), text.ends_with('%'));
    let unsigned = if unsigned.starts_with('e') { format!("1{unsigned}") } else { unsigned.to_owned() };
    let whole = unsigned.split(['.', 'e', 'E']).next()?;
    let is_grouped = whole.split(',').skip(1).all(|group| group.len() == 3) && !whole.starts_with("0,");
    let mantissa = unsigned.split(['e', 'E']).next()?;
    let is_numeral = mantissa.chars().all(|c| c.is_ascii_digit() || ".,".contains(c))
        && !unsigned[whole.len()..].contains(',');
    let (size, last) = decimal(&unsigned.replace(',', "")).ok().filter(|_| is_grouped && is_numeral)?;
    let power = |exponent: i64| Pow::pow(Rational::from_integer(10.into()), exponent);
    let shift = if is_percent { -2 } else { 0 };
    let value = size * power(shift);
    Some(Printed {
        value: if text.starts_with('-') { -value } else { value },
        unit: power(last + shift),
        text,
    })
}
