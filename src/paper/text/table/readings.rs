//! The claims that one number of a table may make.

use itertools::Itertools;
use num_traits::{Signed, ToPrimitive};

use super::facts::{Facts, Laws, UNCLEAR_HEADING, Values, Variable, Way};
use super::grid::Outcome;
use crate::algebra::{Field, Rational};
use crate::model::{Claim, ClaimKind, Model, ParamId, Printed};
use crate::paper::claims::united;
use crate::paper::notation::measure_in_words;
use crate::paper::text::entry::UNCLEAR_CAPTION;
use crate::paper::text::situation::Situation;
use crate::syntax::{Expr, parse_expr};

/// The parameters that are tried for a heading that names none.
const MOST_GUESSES: usize = 12;
const MOST_READINGS: usize = 96;

pub struct Readings<'a> {
    pub model: &'a Model,
    pub situation: &'a Situation,
    /// The variables that the caption names.
    pub announced: Vec<Variable>,
    /// The variables that have several values in the table.
    pub varied: Vec<Variable>,
}

fn is_transform(formula: &Expr) -> bool {
    formula.has_part(&|part| match part {
        Expr::Entry(entry) => entry.time.is_none() && !entry.letter.is_constant(),
        _ => matches!(part.as_call(), Some(("transform", _))),
    })
}

fn renamed(values: &Values, from: Variable, to: Variable) -> Values {
    let others = values.iter().filter(|(variable, _)| *variable != to);
    others.map(|(variable, own)| (if *variable == from { to } else { *variable }, own.clone())).collect()
}

/// Gives a value without a name to the one parameter that is named without a value.
pub fn pair(facts: &mut Facts) {
    if let [variable @ Variable::Param(_)] = facts.open()[..]
        && !facts.is_cut_off
    {
        facts.values = renamed(&facts.values, Variable::Unnamed, variable);
    }
}

impl Readings<'_> {
    fn name(&self, variable: Variable) -> &str {
        if let Variable::Param(param) = variable { &self.model.params[param].name.text } else { "t" }
    }

    fn is_chance(&self, measure: &Expr) -> bool {
        let is_share = |part: &Expr| {
            matches!(self.model.body_of(part).as_call(), Some(("fraction" | "reach", _)))
                || matches!(part, Expr::Entry(entry) if entry.time.is_some())
        };
        is_share(measure)
            || matches!(measure, Expr::Sum(terms) if terms[0].is_one() && measure.has_part(&is_share))
    }

    /// The parameters for which `fits` holds and the table has no value, those of the caption first.
    fn guesses(&self, values: &Values, fits: &dyn Fn(ParamId) -> bool) -> Vec<ParamId> {
        let is_free = |param: &ParamId| values.iter().all(|(own, _)| *own != Variable::Param(*param));
        let params = (0..self.model.params.len())
            .filter(|param| is_free(param) && !self.model.is_size(*param) && fits(*param));
        params
            .sorted_by_key(|param| !self.announced.contains(&Variable::Param(*param)))
            .take(MOST_GUESSES)
            .collect()
    }

    fn settings(&self, facts: &Facts, measure: &Expr, case: Option<usize>) -> Vec<Way<Values>> {
        let mut all = vec![(facts.values.clone(), Vec::new())];
        let inherited =
            facts.base.iter().filter(|(variable, _)| !facts.gives(*variable)).cloned().collect_vec();
        if !inherited.is_empty() {
            all.insert(
                0,
                (
                    [inherited, facts.values.clone()].concat(),
                    vec!["the other values of the first heading".into()],
                ),
            );
        }
        if let Some([across, down]) = facts.corner {
            let other = |variable| {
                if variable == across {
                    down
                } else if variable == down {
                    across
                } else {
                    variable
                }
            };
            let values = facts.values.iter().map(|(variable, own)| (other(*variable), own.clone()));
            all.push((values.collect(), vec![format!("{} as the variable of the rows", self.name(across))]));
        }
        if !facts.gives(Variable::Unnamed) {
            return all;
        }
        let setting = self.model.case_setting(case, Default::default());
        let guessed = |(values, words): Way<Values>| {
            let params = self.guesses(&values, &|param| self.model.depends_on(&setting, measure, param));
            let time = (measure.has_free("t") && !facts.gives(Variable::Time)).then_some(Variable::Time);
            let way = |variable| {
                let own = format!("the values without a symbol as those of {}", self.name(variable));
                (renamed(&values, Variable::Unnamed, variable), [&words[..], &[own]].concat())
            };
            let mut ways =
                time.into_iter().chain(params.into_iter().map(Variable::Param)).map(way).collect_vec();
            // Beside other variables they may be results, or a count.
            if values.len() > 1 || ways.is_empty() {
                ways.insert(0, (values.clone(), words.clone()));
            }
            ways
        };
        all.into_iter().flat_map(guessed).collect()
    }

    /// A long-run measure as a function of t.
    fn in_time(&self, measure: &Expr) -> Expr {
        let start = self.model.state_index(self.model.start);
        measure.rewrite(&mut |part| match part {
            Expr::Name(name) if self.model.measure(&name.text).is_some() && name.text != "MTSF" => {
                parse_expr(&format!("{name}[{start}](t)")).ok()
            }
            _ => matches!(part.as_call(), Some(("fraction", _)))
                .then(|| Expr::call("value_at", vec![part.clone(), Expr::name("t")])),
        })
    }

    /// The formulas that the number may be the value of, before any factor.
    fn formulas(&self, facts: &Facts, measure: &Expr, values: &Values) -> Vec<Way<Expr>> {
        let mut all = vec![(measure.clone(), Vec::new())];
        if facts.gives(Variable::Time) && !measure.has_free("t") {
            all[0].0 = self.in_time(measure);
            if !self.is_chance(measure) && all[0].0 != *measure {
                all.insert(
                    0,
                    (Expr::call("accumulated", vec![all[0].0.clone()]), vec!["a total up to t".into()]),
                );
            }
        }
        if facts.may_be_long_run && all[0].0 != *measure {
            all.push((measure.clone(), vec!["the long-run value".into()]));
        }
        // A transform has no value to compare.
        all.extend(facts.rivals.iter().filter(|(of, _)| !is_transform(of)).cloned());
        let by = values
            .iter()
            .map(|(variable, _)| *variable)
            .chain(facts.open())
            .filter(|by| matches!(by, Variable::Param(_)));
        for name in by.filter(|_| facts.is_sensitivity).map(|by| self.name(by)).take(2) {
            let slope = Expr::call("diff", vec![all[0].0.clone(), Expr::name(name)]);
            let relative = Expr::product([Expr::name(name), slope.clone()]).over(all[0].0.clone());
            all.push((slope, vec![format!("the derivative by {name}")]));
            all.push((relative, vec![format!("the relative derivative by {name}")]));
        }
        let times = values.iter().find(|(variable, _)| *variable == Variable::Time);
        let Some((_, times)) = times else { return all };
        let at = |((of, words), time): (Way<Expr>, &Rational)| {
            (of.substituted("t", &Expr::number(time.clone())), words)
        };
        all.into_iter().cartesian_product(times).map(at).collect()
    }

    /// What the measure may have been multiplied by.
    fn factors(&self, facts: &Facts, measure: &Expr, number: &Printed) -> Vec<Way<Rational>> {
        let power = |scale: i32| (Rational::whole(10).pow(-scale), Vec::new());
        let mut all = facts
            .scales
            .iter()
            .filter(|_| !number.text.ends_with('%'))
            .map(|scale| power(*scale))
            .collect_vec();
        if all.is_empty() {
            all.push(power(0));
            if self.is_chance(measure) && number.value > Rational::whole(1) {
                all.push((Rational::whole(100), vec!["a percentage".into()]));
            }
        }
        if let Some(minutes) = facts.minutes.filter(|minutes| *minutes != 60 && !self.is_chance(measure)) {
            all.push((&all[0].0 * Rational::new(60.into(), minutes.into()), vec!["rates per hour".into()]));
        }
        all
    }

    /// The number as the value of a parameter at which the profit is 0.
    fn cut_offs(&self, facts: &Facts, values: &Values, printed: &Printed) -> Vec<Way<ClaimKind>> {
        let profit = measure_in_words(self.model, "profit")
            .filter(|_| facts.is_cut_off && printed.value.is_positive());
        let Some(of) = profit else { return Vec::new() };
        let is_named = |param| facts.named.contains(&Variable::Param(param));
        let is_likely = |param| {
            self.announced.contains(&Variable::Param(param))
                || self.model.body_of(&of).has_free(&self.model.params[param].name.text)
        };
        let params = self.guesses(values, if facts.open().is_empty() { &is_likely } else { &is_named });
        let (low, high) =
            (&printed.value / Rational::whole(2), &printed.value + &printed.unit * Rational::whole(2));
        let root = |param: ParamId| {
            let kind = ClaimKind::Root {
                of: of.clone(),
                param,
                low: low.clone(),
                high: high.clone(),
                printed: printed.clone(),
            };
            (kind, vec![format!("the {} at which {of} is 0", self.model.params[param].name)])
        };
        params.into_iter().map(root).collect()
    }

    fn doubt(&self, facts: &Facts, measure: &Expr) -> Option<&'static str> {
        let is_unclear = !facts.open().is_empty()
            || facts.gives(Variable::Unnamed)
            || facts.is_cut_off
            || facts.is_sensitivity
            || !self.is_chance(measure)
                && (facts.is_percent || facts.gives(Variable::Time) && !measure.has_free("t"));
        let mut facts = facts.clone();
        facts.doubt_if(is_unclear, UNCLEAR_HEADING);
        facts.doubt_if(facts.laws == Some(Laws::Any), "it is not clear which case of the model it is for");
        facts.doubt
    }

    fn label(&self, row: usize, facts: &Facts, measure: &Expr) -> String {
        let shown = facts
            .values
            .iter()
            .filter(|(variable, _)| *variable != Variable::Unnamed && self.varied.contains(variable));
        let value = |(variable, values): &(Variable, Vec<Rational>)| {
            format!(", {} = {}", self.name(*variable), values[0].to_f64().unwrap_or(f64::NAN))
        };
        format!("row {}, {measure}{}", row + 1, shown.map(value).join(""))
    }

    /// The situation of the text, under the laws that the table names.
    fn under(&self, laws: Option<Laws>) -> Situation {
        let mut own = self.situation.clone();
        match laws {
            Some(Laws::Declared) => own.case = None,
            Some(Laws::Case(case)) => {
                own.case = Some(case);
                // A column for a case has that case's values, whatever the text has given before.
                own.values
                    .retain(|(param, _)| self.model.cases[case].values.iter().all(|(set, _)| set != param));
            }
            Some(Laws::Any) => own.is_particular = true,
            None => {}
        }
        own
    }

    /// The outcome has one measure.
    pub fn claim(&self, Outcome { row, number, facts, .. }: &Outcome) -> Claim {
        let (model, measure, situation) = (self.model, &facts.measures[0], self.under(facts.laws));
        let (label, doubt) = (self.label(*row, facts, measure), self.doubt(facts, measure));
        let mut all = Vec::new();
        for (values, words) in self.settings(facts, measure, situation.case) {
            let mut own = situation.clone();
            for (variable, values) in &values {
                if let Variable::Param(param) = variable {
                    own.set(*param, values.clone());
                }
            }
            own.lacks_value |= !facts.implied.iter().all(|(name, value)| own.gives(model, name, value));
            let mut kinds = self.cut_offs(facts, &values, number);
            for (of, first) in self.formulas(facts, measure, &values) {
                for (factor, second) in self.factors(facts, measure, number) {
                    let of = if factor == Rational::whole(1) {
                        of.clone()
                    } else {
                        Expr::product([Expr::number(factor), of.clone()])
                    };
                    kinds.push((
                        ClaimKind::About { of, printed: number.clone() },
                        [&first[..], &second].concat(),
                    ));
                }
            }
            for (kind, more) in kinds {
                let claim =
                    Claim { doubt, reading: [&words[..], &more].concat(), ..Claim::new(label.clone(), kind) };
                all.extend(own.placed(model, vec![claim]));
            }
        }
        if all.len() > MOST_READINGS && doubt.is_some() {
            all.truncate(MOST_READINGS);
            let doubt = doubt.filter(|own| *own != UNCLEAR_CAPTION).or(Some(UNCLEAR_HEADING));
            all.iter_mut().for_each(|claim| claim.doubt = doubt);
        }
        united(all)
    }
}
