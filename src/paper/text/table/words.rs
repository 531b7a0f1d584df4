//! The words of headings and captions: which are harmless, and which name a parameter, a measure or a law.

use std::sync::LazyLock;

use itertools::Itertools;
use regex_lite::Regex;

use super::facts::Laws;
use crate::model::{Law, Model, ParamId};
use crate::paper::notation::measure_in_words;
use crate::paper::scan::pattern;
use crate::syntax::Expr;

/// Words that carry no meaning of their own.
const FILLERS: &str = "the a an of for at in on to by as is are and with when vs versus against per system unit its \
    exact analytic analytical numerical computed calculated obtained present proposed our model rs inr usd \
    rightarrow downarrow";
/// Words that do not change what the numbers under them are.
const HARMLESS: &str = "steady state long run rate failure repair value expected mean time period function measure \
    parameter case repairman server number no fraction net total variation cost revenue up probability inspection \
    replacement maintenance preventive distribution law symbol mission point wise pointwise fixed constant base \
    incurred reliability other";
/// The same for a caption, which also says how the table is laid out.
const OF_CAPTIONS: &str = "table effect impact influence behaviour behavior result different various several varying \
    varied vary varie some selected given other kept keeping taking where while respect corresponding under \
    performance characteristic indice index metric effectiveness decision matrix matrice computation analysis \
    particular example illustration increasing decreasing considered";

static QUALIFIER: LazyLock<Regex> = LazyLock::new(|| pattern(r"\b(?:vs|versus|against|for|with|when)\b"));
static CONJUNCTION: LazyLock<Regex> = LazyLock::new(|| pattern(r"\band\b|[,&]"));
static RELIABILITY: LazyLock<Regex> =
    LazyLock::new(|| pattern(r"\breliability\b\s*(measure|charact|ind[ie]|analy|metric|param|model)?"));

fn is_among(list: &str, word: &str) -> bool {
    list.split_whitespace().any(|own| own == word || own.strip_suffix('s') == Some(word))
}

/// The words of a text that carry meaning, in lower case and without a final s.
pub fn meaningful(text: &str) -> Vec<String> {
    let singular =
        |word: &str| word.strip_suffix('s').filter(|rest| rest.len() > 2).unwrap_or(word).to_owned();
    let lower = text.to_lowercase();
    let words = lower.split(|c: char| c.is_whitespace() || "-–—,.:;()".contains(c)).map(singular);
    words.filter(|word| !word.is_empty() && !is_among(FILLERS, word)).collect()
}

pub fn is_common(word: &str, is_caption: bool) -> bool {
    is_among(HARMLESS, word) || is_caption && is_among(OF_CAPTIONS, word)
}

fn is_described(description: Option<&String>, words: &[String]) -> bool {
    !words.is_empty()
        && description.is_some_and(|own| meaningful(own).iter().sorted().eq(words.iter().sorted()))
}

/// The parameter that the model describes in just these words, or the rate of the clock that it so describes.
pub fn param_described(model: &Model, case: Option<usize>, words: &[String]) -> Option<ParamId> {
    let own = model.params.iter().positions(|param| is_described(param.description.as_ref(), words));
    let of_clock = || {
        let words = words.split_last().filter(|(last, _)| *last == "rate")?.1;
        let clocks = model.clocks.iter().positions(|clock| is_described(clock.description.as_ref(), words));
        match model.law(&model.case_setting(case, Default::default()), clocks.exactly_one().ok()?) {
            Law::Exp { rate: Expr::Name(rate) } => model.param(&rate.text),
            _ => None,
        }
    };
    own.exactly_one().ok().or_else(of_clock)
}

pub fn measure_described(model: &Model, words: &[String]) -> Option<Expr> {
    let named = model.descriptions.iter().filter(|(_, own)| is_described(Some(own), words));
    named.exactly_one().ok().map(|(name, _)| Expr::name(name))
}

/// The measures that a text in lower case is about. What follows "versus" or "for" says what they depend on.
pub fn measures_spoken(model: &Model, text: &str) -> Vec<Expr> {
    let measure = |words: &str| {
        let is_price =
            ["cost", "revenue"].iter().any(|word| words.contains(word)) && !words.contains("profit");
        let is_reliability = RELIABILITY.captures(words).is_some_and(|found| found.get(1).is_none());
        let reliability = || measure_in_words(model, "reliability").filter(|_| is_reliability);
        measure_in_words(model, words).filter(|_| !is_price).or_else(reliability)
    };
    let mut parts =
        QUALIFIER.split(text).map(|part| CONJUNCTION.split(part).filter_map(measure).unique().collect_vec());
    parts.find(|measures| !measures.is_empty()).unwrap_or_default()
}

/// The measure of a symbol that only tables use without an argument or an equation.
pub fn measure_lettered(model: &Model, symbol: &str) -> Option<Expr> {
    let words = match symbol {
        "R" => "reliability",
        "Pup" | "Av" => "availability",
        "Pdown" => "unavailability",
        _ => return None,
    };
    measure_in_words(model, words).filter(|_| !model.declares(symbol))
}

/// For the name of a family of laws, the laws of the model that are of it, if there is one such choice.
pub fn laws_named(model: &Model, word: &str) -> Option<Laws> {
    let family = match word {
        "exponential" => "exp",
        "deterministic" => "det",
        "hyperexponential" => "hyperexp",
        other => Law::ALL.iter().map(Law::name).find(|name| *name == other && name.len() > 3)?,
    };
    let is_of_family = |law: &Law<Expr>| law.name().split('_').next() == Some(family);
    let cases = model.cases.iter().positions(|case| {
        case.values.is_empty() && !case.laws.is_empty() && case.laws.iter().all(|(_, law)| is_of_family(law))
    });
    let declared = model.clocks.iter().all(|clock| is_of_family(&clock.law));
    let declared = declared && (family == "exp" || !model.clocks.is_empty());
    Some(cases.map(Laws::Case).chain(declared.then_some(Laws::Declared)).exactly_one().unwrap_or(Laws::Any))
}
