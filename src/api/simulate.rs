//! `simulate`: estimates from random histories, beside the solved values.

use indexmap::IndexMap;
use serde::Serialize;

use super::document::Document;
use super::model::Model;
use super::options::options;
use super::ranges::as_argument;
use crate::error::{Error, Result};
use crate::model::{self, Setting};
use crate::present::simulation::{Comparison, covers};
use crate::solve::{Value, evaluate};
use crate::study::simulate::{self as study, Effort, simulate};
use crate::syntax::Expr;

options! {
    /// How [`Model::simulate`] runs.
    SimulateOptions {
        /// The same seed gives the same estimates.
        seed: u64 = 1,
        /// Roughly how many arcs are taken. A hundred times as many give one more digit.
        events: u64 = 10_000_000,
        /// Also solve the model, for comparison.
        solve: bool = true,
        /// Run a model that says `restart always` as if it did not: clocks keep their ages.
        without_restart: bool = false,
    }
}

impl SimulateOptions {
    /// The numbers of events that are allowed. With fewer, the intervals would not hold their level.
    pub const EVENTS: std::ops::RangeInclusive<u64> = 100_000..=1_000_000_000_000;
}

/// The result of [`Model::simulate`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Simulation {
    pub seed: u64,
    pub events: u64,
    /// The level of the intervals.
    pub confidence: f64,
    pub measures: IndexMap<String, Estimate>,
    pub remark: Option<String>,
    #[serde(skip)]
    pub document: Document,
}

/// A measure as simulated, with its confidence interval.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Estimate {
    pub estimate: Option<f64>,
    pub low: Option<f64>,
    pub high: Option<f64>,
    pub solved: Option<f64>,
    /// Whether the solved value lies in the interval.
    pub inside: Option<bool>,
    /// Why there is no estimate.
    pub note: Option<String>,
    /// The solved value under `restart always`, if the simulation ran without it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub with_restart: Option<f64>,
}

impl Model {
    /// Estimates each measure by running the diagram. It shares no mathematics with the solver, so it checks it.
    ///
    /// ```
    /// # let model = regenpoint::Example::find("series-standby-geometric")?.model()?;
    /// let simulation = model.simulate(&regenpoint::SimulateOptions::default().events(200_000))?;
    /// assert!((simulation.measures["A"].estimate.unwrap() - 0.63).abs() < 0.01);
    /// # Ok::<(), regenpoint::Error>(())
    /// ```
    pub fn simulate(&self, options: &SimulateOptions) -> Result<Simulation> {
        let SimulateOptions { seed, events, solve, without_restart } = *options;
        if !SimulateOptions::EVENTS.contains(&events) {
            let (fewest, most) = SimulateOptions::EVENTS.into_inner();
            let error = Error::new(format!("a simulation cannot have {events} events"));
            return Err(as_argument(error.hint(format!("give from {fewest} to {most}"))));
        }
        self.job(|model, setting| {
            let (names, formulas) = (self.chosen_names(&[])?, self.chosen_formulas()?);
            let effort = Effort { seed, events };
            let ageing = without_restart.then(|| keeping_ages(model)).transpose()?;
            let with_restart = (without_restart && solve).then(|| solved(model, &setting, &formulas));
            let model = ageing.as_ref().unwrap_or(model);
            let simulation = simulate(model, &setting, &formulas, effort)?;
            let exact = if solve { solved(model, &setting, &formulas) } else { vec![None; names.len()] };
            let comparison =
                Comparison { model, names: &names, effort, simulation, exact, without_restart, with_restart };
            let measures = comparison
                .rows()
                .enumerate()
                .map(|(row, (name, found, solved))| {
                    (name.clone(), estimate(found, solved, comparison.restarting(row)))
                })
                .collect();
            let document = self.document(comparison.document());
            Ok(Simulation {
                seed,
                events,
                confidence: 0.95,
                measures,
                remark: comparison.simulation.remark,
                document,
            })
        })
    }
}

fn keeping_ages(model: &model::Model) -> Result<model::Model> {
    if !model.restarts_always {
        return Err(as_argument(
            Error::new("this model does not say `restart always`").hint("leave out --without-restart"),
        ));
    }
    let mut ageing = model.clone();
    ageing.restarts_always = false;
    Ok(ageing)
}

fn estimate(found: &study::Estimate, solved: Option<f64>, with_restart: Option<f64>) -> Estimate {
    let ([estimate, low, high], note) = match *found {
        study::Estimate::Interval { estimate, low, high } => ([estimate, low, high].map(Some), None),
        study::Estimate::Infinite => ([None; 3], Some("infinite".to_owned())),
        study::Estimate::Missing(ref reason) => ([None; 3], Some(reason.clone())),
    };
    Estimate { estimate, low, high, solved, inside: covers(found, solved), note, with_restart }
}

/// A model can be beyond the kernel in some measures only, as when clocks overlap only after a failure.
fn solved(model: &model::Model, setting: &Setting, formulas: &[Expr]) -> Vec<Option<Value>> {
    match evaluate(model, setting, formulas) {
        Ok(values) => values.into_iter().map(Some).collect(),
        Err(_) if formulas.len() == 1 => vec![None],
        Err(_) => formulas.chunks(1).flat_map(|formula| solved(model, setting, formula)).collect(),
    }
}
