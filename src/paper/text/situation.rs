//! What the text has laid down for the formulas that follow: a particular case, values, and equal parameters.

use std::sync::LazyLock;

use itertools::Itertools;
use regex_lite::Regex;

use crate::algebra::Rational;
use crate::model::{Case, Claim, ClaimKind, ClockId, Law, Model, ParamId, Scope};
use crate::paper::scan::pattern;
use crate::syntax::{Expr, Name};

/// The readings of a number for which the text lists several values.
const MOST_COMBINATIONS: usize = 24;
const MOST_STAGES: u8 = 6;

static ANNOUNCEMENT: LazyLock<Regex> = LazyLock::new(|| {
    pattern(
        r"(?i)\bcase\b|distributed|follows? (?:an?|the)\b|exponential|erlang|lindley|weibull|rayleigh|gamma",
    )
});

/// Whether two formulas are equal in a case of a model.
pub type Oracle<'a> = &'a dyn Fn(&Model, Option<usize>, &Expr, &Expr) -> bool;

#[derive(Clone, Default)]
pub struct Situation {
    pub case: Option<usize>,
    /// The laws that the text has stated for this case, each with the function that stated it, until words announce other laws.
    laws: Vec<(ClockId, Law<Expr>, Option<String>)>,
    /// Whether the text is in a particular case, named or not.
    pub is_particular: bool,
    /// Whether it has stated a law that is not understood.
    pub lacks_law: bool,
    /// Whether it has given a value that cannot be set.
    pub lacks_value: bool,
    pub is_notation: bool,
    /// Whether the first heading is yet to come, as it is in an abstract.
    pub is_preface: bool,
    /// Whether the section is about the field at large, as an introduction is.
    pub is_background: bool,
    /// The values of each parameter that has some.
    pub values: Vec<(ParamId, Vec<Rational>)>,
    /// The parameters that have been given a value in this section.
    recent: Vec<ParamId>,
    /// Parameters that are said to equal a formula in others.
    pub ties: Vec<(Name, Expr)>,
}

/// The clock, the function and its argument, if the formula is a function of a law in t or in s.
pub fn law_function(model: &Model, formula: &Expr) -> Option<(ClockId, String, Expr)> {
    let Expr::Call(call) = formula else { return None };
    let (clock, function, at) = match (call.name.text.as_str(), &call.args[..]) {
        (function @ ("pdf" | "cdf" | "survival"), [Expr::Name(clock), at]) => (clock, function, at),
        (_, [at]) if call.primes == 0 => (&call.name, "transform", at),
        _ => return None,
    };
    let is_variable =
        matches!(at, Expr::Name(name) if model.is_time(&name.text) || name.text == model.variable());
    is_variable.then_some((model.clock(&clock.text)?, function.to_owned(), at.clone()))
}

/// The laws that a formula for a density, a distribution function or a transform may be that of.
fn candidates(formula: &Expr, variable: &Expr) -> Vec<Law<Expr>> {
    let (mut rates, mut shapes) = (Vec::new(), vec![Expr::integer(2)]);
    let name = variable.to_string();
    formula.rewrite(&mut |part| {
        match (part, part.as_call()) {
            (_, Some(("exp", [exponent]))) => {
                rates.push(exponent.substituted(&name, &Expr::integer(1)).negated())
            }
            (Expr::Sum(terms), _) if terms.contains(variable) => {
                rates.push(Expr::sum(terms.iter().filter(|term| *term != variable).cloned()))
            }
            (Expr::Power(base, shape), _) if base.has_free(&name) && !shape.has_free(&name) => {
                shapes.push((**shape).clone())
            }
            _ => {}
        }
        None
    });
    let mut laws = Vec::new();
    for rate in rates.into_iter().filter(|rate| !rate.has_free(&name)).unique().take(3) {
        laws.push(Law::Exp { rate: rate.clone() });
        laws.extend(
            (2..=MOST_STAGES).map(|stages| Law::Erlang { stages: Expr::integer(stages), rate: rate.clone() }),
        );
        laws.push(Law::Lindley { theta: rate.clone() });
        laws.push(Law::Det { time: rate.clone() });
        for shape in shapes.iter().unique().take(3) {
            if shape.symbol_count() > 0 {
                laws.push(Law::Gamma {
                    shape: Expr::sum([shape.clone(), Expr::integer(1)]),
                    rate: rate.clone(),
                });
            }
            let scale = rate.clone().raised_to(Expr::integer(1).over(shape.clone()).negated());
            laws.push(Law::Weibull { shape: shape.clone(), scale });
        }
    }
    laws
}

fn new_case(model: &mut Model, laws: Vec<(ClockId, Law<Expr>)>) -> usize {
    let mut names =
        ["particular".to_owned()].into_iter().chain((2..).map(|count| format!("particular{count}")));
    let name = names.find(|name| model.case(name).is_none()).unwrap_or_default();
    model.add_case(Case { name: name.into(), laws, values: Vec::new() })
}

/// What a statement of a law turns out to be.
pub enum Stated {
    /// It is about the law that is in force, and is checked.
    Claim,
    /// It has chosen a case.
    Case,
}

impl Situation {
    pub fn heading(&mut self, model: &Model, text: &str) {
        let lower = text.to_lowercase();
        self.is_notation =
            ["notation", "nomenclature", "symbols", "abbreviation"].iter().any(|word| lower.contains(word));
        self.is_background =
            ["abstract", "introduction", "literature", "background", "preliminar", "related"]
                .iter()
                .any(|word| lower.contains(word));
        self.is_preface = false;
        self.recent.clear();
        self.prose(text);
        let words = text.split(|c: char| !c.is_alphanumeric() && c != '_');
        if lower.contains("case")
            && let Some(case) =
                words.filter_map(|word| model.case(word).or(model.case(&word.to_lowercase()))).next_back()
        {
            *self = Situation {
                case: Some(case),
                is_particular: true,
                values: std::mem::take(&mut self.values),
                ..Situation::default()
            };
        }
    }

    pub fn prose(&mut self, text: &str) {
        let lower = text.to_lowercase();
        let opening = lower.trim_start_matches(|c: char| !c.is_alphabetic());
        if ["particular case", "special case"].iter().any(|words| opening.starts_with(words)) {
            *self = Situation {
                is_particular: true,
                values: std::mem::take(&mut self.values),
                ..Situation::default()
            };
        }
        if ANNOUNCEMENT.is_match(text) {
            self.laws.iter_mut().for_each(|(.., function)| *function = None);
        }
        self.is_particular |=
            ["particular case", "special case"].iter().any(|words| lower.contains(words)) && text.len() < 300;
    }

    pub fn set(&mut self, param: ParamId, values: Vec<Rational>) {
        self.values.retain(|(other, _)| *other != param);
        self.values.push((param, values));
        self.recent.push(param);
    }

    /// Whether the values in force give a shorthand this value.
    pub fn gives(&self, model: &Model, shorthand: &Name, value: &Rational) -> bool {
        let mut setting = model.case_setting(self.case, Default::default());
        self.values.iter().for_each(|(param, values)| setting.fix(*param, values[0].clone()));
        Scope::at_values(model, &setting).name(shorthand).is_ok_and(|own| own == *value)
    }

    /// Forgets the law of one clock, and gives those of the others.
    fn laws_without(&mut self, clock: ClockId) -> Vec<(ClockId, Law<Expr>)> {
        self.laws.retain(|(own, ..)| *own != clock);
        self.laws.iter().map(|(clock, law, _)| (*clock, law.clone())).collect()
    }

    /// Begins the case in which the clock has this law.
    pub fn name_law(&mut self, model: &mut Model, clock: ClockId, law: Law<Expr>) {
        let laws = [self.laws_without(clock), vec![(clock, law.clone())]].concat();
        let known = model.cases.iter().position(|case| case.laws == laws && case.values.is_empty());
        self.case = Some(known.unwrap_or_else(|| new_case(model, laws)));
        self.laws.push((clock, law, None));
        (self.is_particular, self.lacks_law) = (true, false);
    }

    /// Takes in `function = formula`, where `function` is of the law of a clock.
    pub fn state_law(&mut self, model: &mut Model, same: Oracle, function: &Expr, formula: &Expr) -> Stated {
        let Some((clock, kind, variable)) = law_function(model, function) else { return Stated::Claim };
        let is_general = |model: &Model, case: Option<usize>| {
            *model.law(&model.case_setting(case, Default::default()), clock) == Law::General
        };
        let is_restated = self.laws.iter().any(|(own, _, earlier)| {
            *own == clock && earlier.as_ref().is_some_and(|earlier| *earlier != kind)
        });
        let is_settled =
            !is_general(model, self.case) && (is_restated || self.case.is_none() && !self.is_particular);
        if !is_general(model, self.case) && same(model, self.case, function, formula) || is_settled {
            return Stated::Claim;
        }
        let earlier = self.laws_without(clock);
        let fits = |case: &usize| {
            let own = &model.cases[*case];
            earlier.iter().all(|law| own.laws.contains(law))
                && own.values.is_empty()
                && !is_general(model, Some(*case))
                && same(model, Some(*case), function, formula)
        };
        let found = (0..model.cases.len()).find(fits).or_else(|| {
            let case = new_case(model, Vec::new());
            let is_found = candidates(formula, &variable).into_iter().any(|law| {
                model.cases[case].laws = [&earlier[..], &[(clock, law)]].concat();
                same(model, Some(case), function, formula)
            });
            if !is_found {
                model.remove_last_case();
            }
            is_found.then_some(case)
        });
        self.is_particular = true;
        if let Some(case) = found {
            self.laws.push((
                clock,
                model.law(&model.case_setting(found, Default::default()), clock).clone(),
                Some(kind),
            ));
            self.case = Some(case);
            return Stated::Case;
        }
        // What is no law at all is a slip in the likeliest one.
        let (zero, name) = (Expr::integer(0), variable.to_string());
        let total = match kind.as_str() {
            "pdf" => Expr::call("integral", vec![formula.clone(), variable, zero, Expr::name("inf")]),
            "cdf" => Expr::integer(1).minus(formula.substituted(&name, &zero)),
            _ => formula.substituted(&name, &zero),
        };
        let is_elementary = !formula.has_part(&|part| {
            matches!(part, Expr::Power(_, shape) if !matches!(**shape, Expr::Number(..)))
                || matches!(part.as_call(), Some((name, _)) if name != "exp")
        });
        let likeliest = self
            .case
            .filter(|case| !is_general(model, Some(*case)))
            .or((0..model.cases.len()).find(|case| !is_general(model, Some(*case))));
        self.lacks_law =
            likeliest.is_none() || !is_elementary || same(model, None, &total, &Expr::integer(1));
        self.case = likeliest.filter(|_| !self.lacks_law);
        Stated::Claim
    }

    fn combinations(&self) -> Vec<Vec<(ParamId, Rational)>> {
        let each = self
            .values
            .iter()
            .sorted()
            .map(|(param, values)| values.iter().map(|value| (*param, value.clone())));
        each.multi_cartesian_product().take(MOST_COMBINATIONS + 1).collect()
    }

    /// The readings of a claim under what the text has laid down.
    pub fn placed(&self, model: &Model, readings: Vec<Claim>) -> Vec<Claim> {
        let (combinations, is_number) =
            (self.combinations(), matches!(readings[0].kind, ClaimKind::About { .. }));
        let has_general = |case| {
            (0..model.clocks.len())
                .any(|clock| *model.law(&model.case_setting(case, Default::default()), clock) == Law::General)
        };
        let is_open = self.is_particular || is_number && has_general(self.case);
        let others = (0..model.cases.len()).map(Some).filter(|case| is_open && *case != self.case);
        let cases = [self.case]
            .into_iter()
            .chain(others)
            .sorted_by_key(|case| is_number && has_general(*case))
            .take(8)
            .collect_vec();
        let lacks_case =
            self.is_particular && self.case.is_none() && model.cases.is_empty() && has_general(None);
        let lacks_value = is_number && (self.lacks_value || combinations.len() > MOST_COMBINATIONS);
        let doubt = (self.lacks_law || lacks_case)
            .then_some("it belongs to a particular case, which the model needs as a `case` line");
        let doubt = doubt.or(lacks_value.then_some("the text gives values that cannot be set"));
        let with = |claim: &Claim, words: String| Claim {
            reading: [&claim.reading[..], &[words]].concat(),
            ..claim.clone()
        };
        let mut all = Vec::new();
        for (case, claim) in cases.into_iter().cartesian_product(&readings) {
            let claim = Claim { case, doubt: claim.doubt.or(doubt), ..claim.clone() };
            let claim = case.filter(|_| case != self.case).map_or(claim.clone(), |case| {
                with(&claim, format!("the laws of case {}", model.cases[case].name))
            });
            let at_values = combinations
                .iter()
                .take(MOST_COMBINATIONS)
                .map(|values| Claim { values: values.clone(), ..claim.clone() });
            match &claim.kind {
                ClaimKind::Equal(sides) => {
                    let has_decimal = |side: &Expr| {
                        side.has_part(&|part| matches!(part, Expr::Number(value, _) if !value.is_integer()))
                    };
                    // After "when η = 1" a formula has that value in place of η.
                    let is_put_in = |(param, _): &(ParamId, Rational)| {
                        self.recent.contains(param)
                            && !sides.iter().any(|side| side.has_free(&model.params[*param].name.text))
                    };
                    let with_decimals = sides.iter().any(has_decimal);
                    let own = |claim: Claim| Claim {
                        values: claim
                            .values
                            .iter()
                            .filter(|value| with_decimals || is_put_in(value))
                            .cloned()
                            .collect(),
                        ..claim
                    };
                    let at_values = at_values.map(own).filter(|claim| !claim.values.is_empty());
                    let at_values = at_values.unique_by(|claim| claim.values.clone()).take(4);
                    let tie = |side: &Expr| {
                        self.ties.iter().fold(side.clone(), |side, (name, value)| {
                            Expr::call("limit", vec![side, Expr::Name(name.clone()), value.clone()])
                        })
                    };
                    let tied = (!self.ties.is_empty()).then(|| Claim {
                        kind: ClaimKind::Equal(sides.iter().map(tie).collect()),
                        ..with(&claim, "the equal parameters that the text states".into())
                    });
                    all.extend(
                        [claim.clone()].into_iter().chain(tied).chain(
                            at_values.map(|claim| with(&claim, "the values that the text gives".into())),
                        ),
                    );
                }
                _ => all.extend(at_values),
            }
        }
        all
    }
}
