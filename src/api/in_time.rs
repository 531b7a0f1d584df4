//! `derive --in time`: measures as formulas in t.

use indexmap::IndexMap;
use itertools::Itertools;
use num_traits::Signed;
use serde::Serialize;

use super::derive::DeriveOptions;
use super::document::Document;
use super::model::{Model, keep_only};
use super::ranges::as_argument;
use crate::algebra::RatFn;
use crate::derive::Presenter;
use crate::derive::readable::time_variable;
use crate::error::{Error, Result};
use crate::model::{self, Setting};
use crate::present::in_time::{self, InTime};
use crate::present::structure::time_name;
use crate::render;
use crate::solve::Symbols;
use crate::study::inversion::{Function, Inverted};
use crate::study::transient::Reading;
use crate::syntax::canonical;

/// The result of [`Model::formulas_in_time`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct TimeFormulas {
    pub time: String,
    /// The name of the time in the formulas: `t`, unless the model uses that name.
    pub variable: String,
    /// Under the names that [`Model::transient`] gives them, such as `R` and `total(V)`, or under a state's name.
    pub measures: IndexMap<String, TimeFormula>,
    #[serde(skip)]
    pub document: Document,
}

/// One function of time. It has at least one of the two formulas.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct TimeFormula {
    /// In the parameters, if the transform's denominator splits into factors of degree one or two.
    pub exact: Option<String>,
    /// At the parameters' values, with each number to 12 digits or more.
    pub at_values: Option<String>,
    /// The formulas hold from this time on. It is 0 but where steps end for certain.
    pub from: usize,
}

impl Model {
    /// Functions of time as sums of exponentials, or in discrete time of powers. Every law must be phase-type.
    ///
    /// Each of `names` is `R`, a measure, or a state, which stands for the chance of being in it. A measure that counts
    /// arcs comes with its total over (0, t). Without names, all are given. Of the options, `keep` applies.
    ///
    /// ```
    /// let model: regenpoint::Model = "time continuous\nparam a = 2\nstate U up\nstate D down\nU -> D : a".parse()?;
    /// let found = model.formulas_in_time(&["R"], &Default::default())?;
    /// assert_eq!(found.measures["R"].exact.as_deref(), Some("exp(-a*t)"));
    /// # Ok::<(), regenpoint::Error>(())
    /// ```
    pub fn formulas_in_time(&self, names: &[&str], options: &DeriveOptions) -> Result<TimeFormulas> {
        self.job(|model, mut setting| {
            if !options.keep.is_empty() {
                keep_only(model, &mut setting, &options.keep)?;
            }
            let (symbols, time) = (Symbols::new(model, &setting)?, time_variable(model));
            let (presenter, mut document) = (Presenter::new(&symbols, false), render::Document::default());
            in_time::add_introduction(&mut document, model);
            let (mut measures, mut refusals) = (IndexMap::new(), Vec::new());
            for function in functions(model, &setting, names)? {
                let (key, left) = in_time::names(model, &function, &time);
                let inverted = match Inverted::new(&symbols, &setting, &function) {
                    Err(error) if names.is_empty() => {
                        document.say(&format!("{{}} is left out: {}.", error.message()), &[left]);
                        refusals.push(error);
                        continue;
                    }
                    inverted => inverted?,
                };
                let is_complex =
                    |square: &RatFn| inverted.at_values(square).is_some_and(|square| square.is_negative());
                let exact = inverted
                    .exact
                    .as_ref()
                    .map(|exact| InTime::exact(model, &presenter, &time, exact, &is_complex));
                let numerical =
                    inverted.numerical.as_ref().and_then(|found| InTime::numerical(model, &time, found));
                let from =
                    exact.iter().chain(&numerical).map(|found| found.early.len()).max().ok_or_else(|| {
                        Error::new(format!("the roots behind {key} cannot be found to 12 digits"))
                            .hint("`transient` gives its values")
                    })?;
                in_time::add_function(&mut document, &left, [&exact, &numerical], inverted.is_degenerate());
                let [exact, at_values] = [exact, numerical].map(|found| Some(found?.whole().to_string()));
                measures.insert(key, TimeFormula { exact, at_values, from });
            }
            if let Some(refusal) = refusals.into_iter().next().filter(|_| measures.is_empty()) {
                return Err(refusal);
            }
            let document = self.document(document);
            Ok(TimeFormulas { time: time_name(model.time), variable: time.to_string(), measures, document })
        })
    }
}

/// With more states, their chances are given only when asked for.
const MOST_LISTED_STATES: usize = 12;

fn functions(model: &model::Model, setting: &Setting, names: &[&str]) -> Result<Vec<Function>> {
    let is_wanted = |reading: &Reading| !reading.is_total || reading.has_counts(model);
    let readings = |all: Vec<Reading>| all.into_iter().filter(is_wanted).map(Function::Of).collect_vec();
    if names.is_empty() {
        let states = (0..model.states.len()).filter(|_| model.states.len() <= MOST_LISTED_STATES);
        return Ok(readings(Reading::all(model, setting))
            .into_iter()
            .chain(states.map(Function::Chance))
            .collect());
    }
    let named = |name: String| match model.state(&name) {
        _ if name == "R" || model.measure(&name).is_some() => {
            Ok(readings(Reading::named(model, setting, &[name])))
        }
        Some(state) => Ok(vec![Function::Chance(state)]),
        None => {
            let known = model
                .measures
                .iter()
                .map(|measure| &measure.name.text)
                .chain(model.states.iter().map(|state| &state.name.text));
            Err(as_argument(model::unknown("measure", &name, known)))
        }
    };
    names
        .iter()
        .flat_map(|list| list.split(','))
        .map(|name| canonical(name.trim()))
        .unique()
        .map(named)
        .flatten_ok()
        .collect()
}
