//! Reads the facts from a caption, a heading or the label of a row.

use std::ops::Range;
use std::sync::LazyLock;

use itertools::Itertools;
use num_traits::Zero;
use regex_lite::Regex;

use super::facts::{Facts, Laws, UNCLEAR_HEADING, Variable};
use super::words;
use crate::algebra::Rational;
use crate::manuscript::Piece;
use crate::paper::equation::{Equation, number_in, printed_number};
use crate::paper::notation::{Written, measure_in_words};
use crate::paper::scan::{Plain, mended_braces, pattern};
use crate::paper::text::cells::{minutes_in, text};
use crate::paper::text::entry::UNCLEAR_CAPTION;
use crate::paper::text::glossary::Glossary;
use crate::paper::text::split::equations_in;
use crate::syntax::{Expr, canonical};

const MOST_RIVALS: usize = 4;
const VALUE: &str = r"\s*=\s*(-?\d*\.?\d+(?:[eE]-?\d+)?)";

static WORD: LazyLock<Regex> =
    LazyLock::new(|| pattern(&format!(r"([^\s=,;:()\[\]/\\.|→↓&$₹€£]+)(?:{VALUE})?")));
static LATE_VALUE: LazyLock<Regex> = LazyLock::new(|| pattern(&format!(r"^\s*\)?{VALUE}")));
static SCALE: LazyLock<Regex> = LazyLock::new(|| {
    pattern(concat!(
        r"([(\[]\s*)?(?:(?:(?:in )?units of|(per)|\\?times|\\?cdot|[×x*])?\s*10\s*\^\s*([-+]?\d\d?)",
        r"|(\\?%|\b[Pp]er ?cent(?:age)?)|\b(?:in thousands|(per) 1,?000\b))(?:\s*[)\]])?",
    ))
});
static INEXACT: LazyLock<Regex> = LazyLock::new(|| pattern(r"(?i)simulat|estimat|approx|observ|monte|fuzzy"));
static SERIAL: LazyLock<Regex> =
    LazyLock::new(|| pattern(r"(?i)^(?:(?:s|sr|sl|serial)\.?\s*(?:no|n|number)|no|#)\.?$"));
static NUMBERED_CASE: LazyLock<Regex> =
    LazyLock::new(|| pattern(r"\b(?i:case)[\s-]*\(?(\d+|[IVX]+|[ivx]+|[A-D])\b\)?"));
static CUT_OFF: LazyLock<Regex> = LazyLock::new(|| pattern(r"(?i)\b(?:cut|break)[\s-]*(?:off|even)s?\b"));
/// Phrases that say nothing about the numbers, though their parts could be taken for symbols or values.
static IDLE: LazyLock<Regex> = LazyLock::new(|| {
    pattern(concat!(
        r"(?i)\b(?:table|tab|fig|figure|eq|equation|section)s?\.?[\s-]*\(?(?:\d+(?:\.\d+)*|[IVX]+\b)\)?",
        r"|\bto \w+ (?:significant|decimal) \w+|\bw\.?\s?r\.?\s?t\b|\bv/s\b",
    ))
});

#[derive(Clone, Copy)]
pub struct Reader<'a> {
    pub glossary: &'a Glossary,
    /// The case that the text is in.
    pub case: Option<usize>,
}

/// Takes in a factor such as (×10²) or (%), and says where it stands.
fn scale_in(facts: &mut Facts, text: &str) -> Option<Range<usize>> {
    let found = SCALE.captures(text)?;
    let whole = found.get(0)?.range();
    // After an equals sign it belongs to a value.
    if text[..whole.start].rsplit([',', ';', '(']).next()?.contains('=') && found.get(1).is_none() {
        return None;
    }
    let power = found.get(3).map_or(Some(3), |power| power.as_str().parse::<i32>().ok())?;
    facts.is_percent = found.get(4).is_some();
    // Authors use ×10² both for what the number must be multiplied by, and for what it has been.
    facts.scales = match () {
        () if facts.is_percent => vec![-2, 0],
        () if found.get(2).or(found.get(5)).is_some() => vec![-power, 0],
        () if found.get(1).is_some() => vec![power, -power],
        () => vec![-power, power],
    };
    Some(whole)
}

/// With raised digits as a power.
fn lowered(text: &str) -> String {
    let raised = |c: char| "⁻⁰¹²³⁴⁵⁶⁷⁸⁹".contains(c);
    let runs = text.chars().collect_vec();
    let run = |run: &[char]| {
        let text = String::from_iter(run);
        if raised(run[0]) { format!("^{}", canonical(&text)) } else { text }
    };
    runs.chunk_by(|a, b| raised(*a) == raised(*b)).map(run).join("").replace('\u{A0}', " ").replace('−', "-")
}

impl Reader<'_> {
    pub fn heading(&self, cell: &[Piece]) -> Facts {
        if SERIAL.is_match(&text(cell)) {
            return Facts { is_serial: true, ..Facts::default() };
        }
        self.facts(cell, false)
    }

    pub fn caption(&self, pieces: &[Piece]) -> Facts {
        let mut facts = self.facts(pieces, true);
        // The factor may be that of the variable.
        facts.doubt_if(!facts.scales.is_empty() && !facts.open().is_empty(), UNCLEAR_HEADING);
        facts.doubt = facts.doubt.map(|_| match INEXACT.is_match(&text(pieces)) {
            true => "the numbers of this table may not be meant as exact",
            false => UNCLEAR_CAPTION,
        });
        facts
    }

    fn facts(&self, pieces: &[Piece], is_caption: bool) -> Facts {
        let (mut facts, mut prose) = (Facts::default(), String::new());
        // A variable whose value may follow outside the mathematics.
        let mut awaited = None;
        for piece in pieces {
            match piece {
                Piece::Math { latex, .. } => {
                    let plain = Plain::of(latex);
                    let latex = scale_in(&mut facts, &plain.text).map_or(latex.clone(), |found| {
                        let found = plain.origin(found);
                        mended_braces(&format!("{} {}", &latex[..found.start], &latex[found.end..]))
                    });
                    let own = self.mathematics(&latex);
                    awaited = own.as_ref().filter(|own| !own.is_reciprocal).and_then(|own| own.open().pop());
                    match own {
                        Some(own) => {
                            let earlier =
                                (std::mem::take(&mut facts.measures), std::mem::take(&mut facts.values));
                            facts.add(&own);
                            facts.measures.splice(..0, earlier.0);
                            facts.values.splice(..0, earlier.1);
                        }
                        None => {
                            prose += &format!(
                                " {} ",
                                Plain::of(&latex).text.replace("\\backslash", " ").replace('\\', " ")
                            )
                        }
                    }
                }
                Piece::Text(text) => {
                    let mut text = lowered(text);
                    if let Some((variable, found)) = awaited.take().zip(LATE_VALUE.captures(&text)) {
                        facts.values.extend(number_in(&found[1]).map(|value| (variable, vec![value.value])));
                        text = text[found[0].len()..].to_owned();
                    }
                    prose += &text;
                }
            }
        }
        self.prose(&mut facts, &prose, is_caption);
        facts.measures = facts.measures.into_iter().unique().collect();
        facts.named = facts.named.into_iter().unique().collect();
        // Of several values for one variable, any may be meant.
        for (variable, values) in std::mem::take(&mut facts.values) {
            match facts.values.iter_mut().find(|(own, _)| *own == variable) {
                Some((_, own)) => own.extend(values),
                None => facts.values.push((variable, values)),
            }
        }
        facts.may_be_long_run |= facts.says("steady long");
        facts
    }

    fn variable(&self, name: &str) -> Option<Variable> {
        let model = &self.glossary.model;
        model.param(name).map(Variable::Param).or(model.is_time(name).then_some(Variable::Time))
    }

    /// Mathematics such as `\lambda`, `\mu = 0.5`, `1/\mu` or `A_0`, if it is understood.
    fn mathematics(&self, latex: &str) -> Option<Facts> {
        let (model, mut facts, plain) = (&self.glossary.model, Facts::default(), Plain::of(latex).text);
        let is_word = |word: &&str| word.len() > 1 && word.chars().all(|c| c.is_ascii_alphabetic());
        if plain.split_whitespace().filter(is_word).count() > 1
            || words::measure_lettered(model, plain.trim()).is_some()
        {
            return None;
        }
        let formulas = |side: &Written| {
            let readings = self.glossary.context.readings(model, std::slice::from_ref(side)).ok()?;
            let is_known = readings[0].strangers.is_empty();
            let known =
                readings.into_iter().filter(|reading| reading.strangers.is_empty()).take(MOST_RIVALS + 1);
            is_known.then(|| known.map(|mut reading| (reading.sides.remove(0), reading.words)).collect_vec())
        };
        let variable =
            |formula: &Expr| if let Expr::Name(name) = formula { self.variable(&name.text) } else { None };
        let is_result = |part: &Expr| match part {
            Expr::Name(name) => {
                model.measure(&name.text).is_some() || model.abbreviation(&name.text).is_some()
            }
            _ => matches!(part, Expr::Entry(_)) || matches!(part.as_call(), Some(("fraction", _))),
        };
        for equation in equations_in(latex).iter().map(|part| Equation::parse(part, 1)) {
            let count = equation.sides.len();
            let value = equation.tokens().last().and_then(printed_number).filter(|_| count > 1);
            let value = value.map(|number| number.value);
            for (_, side) in &equation.sides[..count - usize::from(value.is_some())] {
                let mut rivals = side.as_ref().ok().and_then(formulas)?;
                let (formula, _) = rivals.remove(0);
                let (is_reciprocal, variable) = match &formula {
                    Expr::Quotient(top, bottom) if top.is_one() => (true, variable(bottom)),
                    other => (false, variable(other)),
                };
                match (variable, value.clone().filter(|value| !is_reciprocal || !value.is_zero())) {
                    (Some(variable), Some(value)) => {
                        facts.values.push((variable, vec![if is_reciprocal { value.recip() } else { value }]))
                    }
                    (Some(variable), None) if count == 1 => {
                        facts.named.push(variable);
                        facts.is_reciprocal = is_reciprocal;
                    }
                    (None, Some(value))
                        if let Expr::Name(name) = &formula
                            && model.shorthand(&name.text).is_some() =>
                    {
                        facts.implied.push((name.clone(), value))
                    }
                    (None, None) if formula.has_part(&is_result) => {
                        facts.measures.push(formula);
                        (facts.rivals, facts.may_be_long_run) = (rivals, plain.contains('_'));
                    }
                    _ => return None,
                }
            }
        }
        Some(facts)
    }

    /// Takes in the phrases of several words, and returns the rest.
    fn phrases(&self, facts: &mut Facts, prose: &str) -> String {
        let mut prose = IDLE.replace_all(prose, " vs ").into_owned();
        if let Some(found) = scale_in(facts, &prose) {
            prose.replace_range(found, " ");
        }
        facts.is_cut_off = CUT_OFF.is_match(&prose);
        facts.is_sensitivity = prose.to_lowercase().contains("sensitiv");
        if prose.trim() == "as declared" {
            facts.laws = Some(Laws::Declared);
            prose.clear();
        }
        if let Some(found) = NUMBERED_CASE.captures(&prose) {
            let names = [found[1].to_owned(), format!("case{}", &found[1])];
            let case = names.iter().find_map(|name| self.glossary.model.case(name));
            facts.laws = Some(case.map_or(Laws::Any, Laws::Case));
            prose = prose.replace(&found[0], " ");
        }
        CUT_OFF.replace_all(&prose, " ").into_owned()
    }

    fn prose(&self, facts: &mut Facts, prose: &str, is_caption: bool) {
        let (model, prose) = (&self.glossary.model, self.phrases(facts, prose));
        let (lower, count) = (prose.to_lowercase(), prose.split_whitespace().count());
        for found in WORD.captures_iter(&prose) {
            let value = found.get(2).and_then(|value| number_in(value.as_str())).map(|value| value.value);
            let word = canonical(&found[1]);
            let is_article = count > 4 && value.is_none() && ["a", "A"].contains(&word.as_str());
            let is_alone = count == 1 && facts.named.is_empty() && facts.values.is_empty();
            let may_be_case =
                is_alone || lower.contains("case") || !words::is_common(&word.to_lowercase(), true);
            match model.case(&word).or(model.case(&word.to_lowercase())) {
                _ if is_article || self.symbol(facts, &word, &value) => {}
                Some(case) if may_be_case => facts.laws = Some(Laws::Case(case)),
                _ => self.word(facts, &word, value),
            }
        }
        let spoken = words::measures_spoken(model, &lower);
        if spoken.len() > facts.measures.iter().unique().count() {
            facts.measures = spoken;
        }
        if facts.named.is_empty() && !is_caption {
            if let Some(variable) = self.described(&facts.words) {
                facts.measures.clear();
                facts.named.push(variable);
            } else if let Some(measure) = words::measure_described(model, &facts.words) {
                facts.measures = vec![measure];
            }
        }
        facts.doubt_if(!self.are_known(facts, is_caption), UNCLEAR_HEADING);
    }

    /// Takes in a word if it is a name of the model, and says whether it is.
    fn symbol(&self, facts: &mut Facts, word: &str, value: &Option<Rational>) -> bool {
        let model = &self.glossary.model;
        let name = if model.declares(word) { word.to_owned() } else { word.replace('_', "") };
        match (self.variable(&name), value.clone()) {
            (Some(variable), Some(value)) => facts.values.push((variable, vec![value])),
            (Some(variable), None) => facts.named.push(variable),
            (None, Some(value)) if model.shorthand(&name).is_some() => {
                facts.implied.push((name.as_str().into(), value))
            }
            (None, None) if model.measure(&name).is_some() => facts.measures.push(Expr::name(name)),
            (None, None) if let Some(measure) = words::measure_lettered(model, &name) => {
                facts.measures.push(measure)
            }
            _ => return false,
        }
        true
    }

    fn word(&self, facts: &mut Facts, word: &str, value: Option<Rational>) {
        if let Some(minutes) = minutes_in(word) {
            facts.minutes = Some(minutes);
        } else if let Some(laws) = words::laws_named(&self.glossary.model, &word.to_lowercase()) {
            facts.laws = facts.laws.filter(|known| *known != Laws::Any).or(Some(laws));
        } else {
            facts.words.extend(words::meaningful(word));
        }
        let Some(value) = value else { return };
        // As in "repair rate = 2".
        let mut starts = facts.words.len().saturating_sub(8)..facts.words.len();
        let found = starts.find_map(|start| Some((start, self.described(&facts.words[start..])?)));
        facts.words.truncate(found.map_or(usize::MAX, |(start, _)| start));
        facts.doubt_if(found.is_none(), UNCLEAR_HEADING);
        facts.values.push((found.map_or(Variable::Unnamed, |(_, variable)| variable), vec![value]));
    }

    fn described(&self, words: &[String]) -> Option<Variable> {
        let is_time = ["time", "mission time"].contains(&words.join(" ").as_str());
        let param = words::param_described(&self.glossary.model, self.case, words);
        param.map(Variable::Param).or(is_time.then_some(Variable::Time))
    }

    /// Whether each word is harmless, or is one that the model uses for what is named.
    fn are_known(&self, facts: &Facts, is_caption: bool) -> bool {
        let model = &self.glossary.model;
        let is_named =
            |id| is_caption || facts.named.contains(&Variable::Param(id)) || facts.gives(Variable::Param(id));
        let params = model.params.iter().enumerate().filter(|(id, _)| is_named(*id));
        let measures =
            facts.measures.iter().filter_map(|measure| model.descriptions.get(&measure.to_string()));
        let title = model.title.iter().filter(|_| is_caption);
        let own = params.filter_map(|(_, param)| param.description.as_ref()).chain(measures).chain(title);
        let own = own.flat_map(|text| words::meaningful(text)).collect_vec();
        let is_measure = |word: &str| {
            word.chars().all(char::is_alphabetic)
                && (measure_in_words(model, word).is_some()
                    || is_caption && ["busy", "visit"].contains(&word))
        };
        facts
            .words
            .iter()
            .all(|word| words::is_common(word, is_caption) || own.contains(word) || is_measure(word))
    }
}
