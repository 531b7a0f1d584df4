//! What the words around an equation say of it: that it is a condition, or that it is for other values.

use std::sync::LazyLock;

use regex_lite::Regex;

use crate::algebra::Rational;
use crate::model::{Law, Model, ParamId};
use crate::paper::equation::number_in;
use crate::paper::notation::abbreviation_name;
use crate::paper::scan::pattern;
use crate::syntax::{Expr, Name};

/// No sentence is longer, in bytes, on either side of an equation.
const LONGEST: usize = 600;
const MOST_GUESSES: usize = 24;

static END: LazyLock<Regex> = LazyLock::new(|| pattern(r"(?:[^\s.]{4}|[$\d)])\.(?:\s|$)|^\.(?:\s|$)|\n\n"));
static CONDITION: LazyLock<Regex> = LazyLock::new(|| {
    pattern(
        r"(?i)\b(?:(?:if|iff|when|whenever|unless|until|provided|such that|for which|at which|long as|conditions?)(?: the)?|(?:needs?|requir\w+|targets?|achiev\w+|ensur\w+|maintain\w*|desire\w*|wants?|keeps?|guarantee\w*|demands?)(?: \w+){0,4})[\s,:]*$",
    )
});
static ROOTS: LazyLock<Regex> = LazyLock::new(|| {
    pattern(
        r"(?i)\b(?:roots?|zeros|poles|solutions?|solv\w+|set(?:ting)?|equat(?:e|ing)|put(?:ting)?|cut.?off|break.?even)(?:[\s,]+\w+){0,5}[\s,:]*$",
    )
});
static OTHER_SYSTEM: LazyLock<Regex> = LazyLock::new(|| {
    pattern(
        r"(?i)\b(?:without|no|absence of) (?:\w+ ){0,2}(?:standby|spares?|repairs?|redundan|maintenance|inspection)|\binstant\w* (?:repair|replace|switch)|\b(?:earlier|previous|their|existing) (?:model|paper|work)|\bsimulat",
    )
});
static APPROXIMATION: LazyLock<Regex> =
    LazyLock::new(|| pattern(r"(?i)\bapproximat|\broughly|\bneglect|limiting case|\\(?:gg|ll)[^a-z]|[≫≪]"));
static LIMIT: LazyLock<Regex> = LazyLock::new(|| pattern(r"[$(,]([^$(,]+?)(?:\\to[^a-z]|\\rightarrow|→)"));
static SUPPOSITION: LazyLock<Regex> = LazyLock::new(|| pattern(r"(?i)\b(?:if|when|whenever|unless)\s+[a-z]"));
static NAMED_LAW: LazyLock<Regex> =
    LazyLock::new(|| pattern(r"(?i)distribut|exponential|erlang|lindley|weibull|rayleigh|gamma|geometric"));
static CHANGE: LazyLock<Regex> = LazyLock::new(|| {
    pattern(
        r"(?i)\b(?:doubl|halv|tripl|twice|increas|decreas|reduc|without|rais|lowe|fall|rise|rose|drop|chang|instead|improv|compared)",
    )
});
/// A number or a formula between dollar signs, a reference with its number, a word, or a number alone.
static PART: LazyLock<Regex> = LazyLock::new(|| {
    pattern(
        r"\$\s*(\d*\.?\d+)\s*\$|\$([^$]*)\$|(?i:tables?|fig\w*|eq\w*|cases?|sections?|states?|units?|models?|type|mode)[\s.~-]*\(?[\d.]+\)?|[(\[][\d,.–-]+[)\]]|[A-Za-z]\w*|(\d*\.?\d+)",
    )
});
static LAW: LazyLock<Regex> = LazyLock::new(|| {
    pattern(
        r"(?i)\b(exponential|Lindley)\w*(?: distribut\w+| law)?,? (?:with|of|having) (?:an? |the )?(?:constant |repair )?(?:rate|parameter)\s*$",
    )
});

fn param(model: &Model, latex: &str) -> Option<ParamId> {
    model.param(&abbreviation_name(latex, Default::default()).ok()?.text)
}

/// The prose around an equation. Other mathematics stands between dollar signs, an equation as its left side.
#[derive(Clone, Default)]
pub struct Sentence {
    /// From the start of the sentence before this one.
    before: String,
    /// Where this sentence starts in that.
    start: usize,
    after: String,
}

impl Sentence {
    /// The sentence around `prose[start..end]`.
    pub fn around(prose: &str, start: usize, end: usize) -> Sentence {
        let before = &prose[prose.floor_char_boundary(start.saturating_sub(LONGEST))..start];
        let after = &prose[end..prose.floor_char_boundary(end + LONGEST)];
        let before = before.trim_end().rsplit("\n\n").next().unwrap_or_default();
        let ends: Vec<_> = END.find_iter(before).map(|found| found.end()).collect();
        let first = ends.len().checked_sub(2).map_or(0, |at| ends[at]);
        Sentence {
            before: before[first..].to_owned(),
            start: ends.last().map_or(0, |last| last - first),
            after: after[..END.find(after).map_or(after.len(), |found| found.end())].to_owned(),
        }
    }

    /// Whether words such as "solve" or "the roots of" lead up to the equation.
    pub fn asks_for_roots(&self) -> bool {
        ROOTS.is_match(&self.before)
    }

    /// Whether words such as "if" or "needs" do.
    pub fn sets_condition(&self) -> bool {
        CONDITION.is_match(&self.before)
    }

    fn own(&self) -> String {
        [&self.before[self.start..], &self.after].join(" ")
    }

    /// Whether the sentence is about another system, as in "without the standby" or "by simulation".
    pub fn is_about_other_system(&self) -> bool {
        OTHER_SYSTEM.is_match(&self.own())
    }

    /// Whether it neglects something, or lets a parameter tend to a limit.
    pub fn approximates(&self, model: &Model) -> bool {
        let own = self.own();
        APPROXIMATION.is_match(&own)
            || LIMIT.captures_iter(&own).any(|found| param(model, &found[1]).is_some())
    }

    /// Whether it supposes something in words, other than a law.
    pub fn supposes(&self) -> bool {
        let own = self.own();
        SUPPOSITION.is_match(&own) && !NAMED_LAW.is_match(&own)
    }

    /// Whether something is said to change, as in "when the repair rate is doubled".
    pub fn tells_of_change(&self) -> bool {
        CHANGE.is_match(&self.before) || CHANGE.is_match(&self.after)
    }

    /// The numbers that stand outside any equation, each with the parameter before it, or else with every parameter.
    pub fn loose_values(&self, model: &Model) -> Vec<(ParamId, Rational)> {
        let (mut values, mut named) = (Vec::new(), None);
        for found in PART.captures_iter(&self.before).chain(PART.captures_iter(&self.after)) {
            named = found.get(2).and_then(|latex| param(model, latex.as_str())).or(named);
            if let Some(number) = found.get(1).or(found.get(3)).and_then(|text| number_in(text.as_str())) {
                let params = (0..model.params.len()).filter(|param| named.is_none_or(|own| own == *param));
                values.extend(params.map(|param| (param, number.value.clone())));
            }
        }
        values.truncate(MOST_GUESSES);
        values
    }
}

/// The law that words such as "exponential with rate" give the symbol that follows them, and that symbol.
pub fn law_in_words(prose: &str, symbol: &str) -> Option<(Law<Expr>, Name)> {
    let is_exponential = LAW.captures(prose)?[1].eq_ignore_ascii_case("exponential");
    let name = abbreviation_name(symbol, Default::default()).ok()?;
    let rate = Expr::Name(name.clone());
    Some((if is_exponential { Law::Exp { rate } } else { Law::Lindley { theta: rate } }, name))
}
