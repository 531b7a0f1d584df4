//! What the cell of a table says: a number, or which parameters, values and measure its row or column is for.

use std::sync::LazyLock;

use itertools::Itertools;
use regex_lite::Regex;

use super::glossary::Glossary;
use super::split::equations_in;
use crate::algebra::Rational;
use crate::manuscript::Piece;
use crate::model::ParamId;
use crate::paper::equation::{Equation, number_in, printed_number};
use crate::paper::notation::{Written, measure_in_words};
use crate::paper::scan::{Plain, pattern};
use crate::syntax::{Expr, Name, Printed, canonical, latex_tokens};

static WORD: LazyLock<Regex> =
    LazyLock::new(|| pattern(r"([^\s=,;:()\[\]/\\.|→↓]+)(?:\s*=\s*(-?\d*\.?\d+(?:[eE]-?\d+)?))?"));
/// Words of a heading that do not change what its numbers are.
const PLAIN_WORDS: &str = "the of for at in and with when vs system steady state steady-state long-run rate rates failure repair \
    value values expected mean time to period per unit exact function hours hour days measure measures parameter parameters case \
    repairman server number s no sr sl fraction net total";
/// Words that say that numbers were not computed from this diagram's formulas.
const OTHER_SOURCES: [&str; 9] =
    ["simul", "approx", "estimat", "error", "compar", "without", "monte", "observ", "sensitiv"];

pub fn text(cell: &[Piece]) -> String {
    let piece = |piece: &Piece| match piece {
        Piece::Text(text) => text.clone(),
        Piece::Math { latex, .. } => format!("${latex}$"),
    };
    cell.iter().map(piece).collect::<String>().trim().to_owned()
}

pub fn number(cell: &[Piece]) -> Option<Printed> {
    let whole = text(cell).replace('$', "");
    if !whole.starts_with(|c: char| c.is_ascii_digit() || "-−–.\\{".contains(c)) || whole.len() > 80 {
        return None;
    }
    number_in(&whole).or_else(|| printed_number(&latex_tokens(&whole, 1).ok()?))
}

/// A parameter, or time.
pub type Variable = Option<ParamId>;

#[derive(Clone, Default)]
pub struct Facts {
    pub values: Vec<(Variable, Rational)>,
    /// The variables that are named without a value.
    pub named: Vec<Variable>,
    /// Shorthands with the values that they are said to have.
    pub implied: Vec<(Name, Rational)>,
    pub measures: Vec<Expr>,
    pub case: Option<usize>,
    /// Whether it has words or symbols that are not understood, which may change what the numbers are.
    pub has_other_words: bool,
    pub is_from_elsewhere: bool,
}

impl Facts {
    pub fn of(glossary: &Glossary, cell: &[Piece]) -> Facts {
        let (mut facts, model) = (Facts::default(), &glossary.model);
        let mut prose = String::new();
        for piece in cell {
            match piece {
                Piece::Math { latex, .. } if facts.read(glossary, latex) => {}
                Piece::Math { latex, .. } => {
                    prose += &format!(
                        " {} ",
                        Plain::of(latex).text.replace("\\backslash", " ").replace(['\\', '_'], "")
                    )
                }
                Piece::Text(text) => prose += text,
            }
        }
        let (lower, is_short) = (prose.to_lowercase(), prose.split_whitespace().count() <= 4);
        let spoken = measure_in_words(model, &lower).filter(|_| facts.measures.is_empty());
        for found in WORD.captures_iter(&prose) {
            let (word, value) =
                (canonical(&found[1]), found.get(2).and_then(|value| number_in(value.as_str())));
            let is_article = !is_short && value.is_none() && ["a", "A"].contains(&word.as_str());
            let variable = model
                .param(&word)
                .map(Some)
                .or((word == "t" || is_short && word.eq_ignore_ascii_case("time") && spoken.is_none())
                    .then_some(None));
            match (variable.filter(|_| !is_article), value) {
                (Some(variable), Some(value)) => facts.values.push((variable, value.value)),
                (Some(variable), None) => facts.named.push(variable),
                _ if model.measure(&word).is_some() && !is_article => facts.measures.push(Expr::name(word)),
                _ if let Some(case) = model.case(&word).or(model.case(&word.to_lowercase())) => {
                    facts.case = Some(case)
                }
                (None, Some(value)) if model.shorthand(&word).is_some() => {
                    facts.implied.push((word.as_str().into(), value.value))
                }
                (None, Some(_)) => facts.is_from_elsewhere = true,
                _ => {
                    let word = word.to_lowercase();
                    facts.has_other_words |= !PLAIN_WORDS.split(' ').any(|plain| plain == word)
                        && measure_in_words(model, &word).is_none();
                }
            }
        }
        facts.measures.extend(spoken.filter(|_| facts.measures.is_empty()));
        facts.measures = facts.measures.into_iter().unique().collect();
        facts.named = facts.named.into_iter().unique().collect();
        facts.is_from_elsewhere |= OTHER_SOURCES.iter().any(|word| lower.contains(word));
        facts
    }

    /// Takes in mathematics such as `\lambda`, `\mu = 0.5` or `A_0`, and says whether it was understood.
    fn read(&mut self, glossary: &Glossary, latex: &str) -> bool {
        let (model, mut own) = (&glossary.model, Facts::default());
        let formula = |side: &Written| {
            let reading = glossary.context.readings(model, std::slice::from_ref(side)).ok()?.remove(0);
            reading.strangers.is_empty().then(|| reading.sides[0].clone())
        };
        let variable = |formula: &Expr| match formula {
            Expr::Name(name) => {
                model.param(&name.text).map(Some).or(model.is_time(&name.text).then_some(None))
            }
            _ => None,
        };
        let is_result = |part: &Expr| match part {
            Expr::Name(name) => {
                model.measure(&name.text).is_some() || model.abbreviation(&name.text).is_some()
            }
            _ => matches!(part, Expr::Entry(_)),
        };
        for equation in equations_in(latex).iter().map(|part| Equation::parse(part, 1)) {
            let value =
                equation.tokens().last().and_then(printed_number).filter(|_| equation.sides.len() > 1);
            for (_, side) in &equation.sides[..equation.sides.len() - usize::from(value.is_some())] {
                let Some(formula) = side.as_ref().ok().and_then(formula) else { return false };
                match (variable(&formula), &value) {
                    (Some(variable), Some(value)) => own.values.push((variable, value.value.clone())),
                    (Some(variable), None) if equation.sides.len() == 1 => own.named.push(variable),
                    (None, Some(value))
                        if let Expr::Name(name) = &formula
                            && model.shorthand(&name.text).is_some() =>
                    {
                        own.implied.push((name.clone(), value.value.clone()))
                    }
                    (None, None) if formula.has_part(&is_result) => own.measures.push(formula),
                    _ => return false,
                }
            }
        }
        self.add(&own);
        true
    }

    /// What `other` says overrules what this does.
    pub fn add(&mut self, other: &Facts) {
        self.values.retain(|(own, _)| other.values.iter().all(|(variable, _)| variable != own));
        self.values.extend(other.values.iter().cloned());
        self.implied.retain(|(own, _)| other.implied.iter().all(|(name, _)| name != own));
        self.implied.extend(other.implied.iter().cloned());
        self.named.extend(other.named.iter().filter(|variable| !self.named.contains(variable)).collect_vec());
        if !other.measures.is_empty() {
            self.measures.clone_from(&other.measures);
        }
        self.case = other.case.or(self.case);
        self.has_other_words |= other.has_other_words;
        self.is_from_elsewhere |= other.is_from_elsewhere;
    }

    /// The variables that are named and have no value.
    pub fn open(&self) -> Vec<Variable> {
        self.named
            .iter()
            .copied()
            .filter(|named| self.values.iter().all(|(variable, _)| variable != named))
            .collect()
    }
}
