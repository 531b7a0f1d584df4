//! `check`: a model as it was understood.

use serde::Serialize;

use super::document::Document;
use super::model::Model;
use crate::derive::Structure;
use crate::error::Result;
use crate::model::{self, Instance, Scope, Setting};
use crate::present::structure::{self, Stay, clock_names, state_names, time_name};
use crate::solve::Symbols;
use crate::syntax::Expr;

/// The result of [`Model::check`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Check {
    pub time: String,
    pub start: String,
    pub states: Vec<State>,
    /// The states that have an entry at which every clock starts afresh.
    pub regenerative: Vec<String>,
    /// The arcs on which a clock keeps its age.
    pub non_regenerative_arcs: Vec<String>,
    /// The sets of states that are never left.
    pub closed_classes: Vec<Vec<String>>,
    pub warnings: Vec<String>,
    #[serde(skip)]
    pub document: Document,
}

/// A state as it was understood.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct State {
    pub name: String,
    pub label: Option<String>,
    pub up: bool,
    pub tags: Vec<String>,
    /// The clocks that run here.
    pub clocks: Vec<String>,
    /// In discrete time, the probability of staying for one more step.
    pub stay: Option<String>,
}

impl Model {
    /// Checks the arcs and laws at the values that are known, and finds the regenerative states.
    ///
    /// ```
    /// # let model = regenpoint::Example::find("priority-repair")?.model()?;
    /// let check = model.check()?;
    /// assert!(check.states[0].up && check.regenerative.contains(&check.start));
    /// # Ok::<(), regenpoint::Error>(())
    /// ```
    pub fn check(&self) -> Result<Check> {
        self.job(|model, setting| {
            let symbols = Symbols::new(model, &setting)?;
            let (stays, structure) = (stays(&symbols, &setting)?, Structure::new(&symbols));
            let owned = |names: Vec<&str>| names.into_iter().map(str::to_owned).collect();
            let state = |(id, state): (usize, &model::State)| State {
                name: state.name.text.clone(),
                label: state.label.clone(),
                up: state.up,
                tags: state.tags.clone(),
                clocks: owned(clock_names(model, state)),
                stay: stays.get(id).map(|(formula, _)| formula.to_string()),
            };
            Ok(Check {
                time: time_name(model.time),
                start: model.states[model.start].name.text.clone(),
                states: model.states.iter().enumerate().map(state).collect(),
                regenerative: owned(state_names(model, &structure.regenerative)),
                non_regenerative_arcs: structure
                    .carrying
                    .iter()
                    .map(|&arc| model.arc_name(&model.arcs[arc]))
                    .collect(),
                closed_classes: structure
                    .closed_classes
                    .iter()
                    .map(|class| owned(state_names(model, class)))
                    .collect(),
                warnings: model.warnings.iter().map(|warning| warning.message.clone()).collect(),
                document: self.document(structure::document(model, &stays, &structure)),
            })
        })
    }
}

/// Checks the arcs and laws at the values that are known. Only discrete time has stays.
fn stays(symbols: &Symbols, setting: &Setting) -> Result<Vec<Stay>> {
    let model = symbols.model;
    if setting.values.iter().all(Option::is_some) {
        Instance::new(model, setting, &Scope::at_values(model, setting))?;
    } else {
        let known =
            Setting { fixed: setting.values.iter().map(Option::is_some).collect(), ..setting.clone() };
        Symbols::new(model, &known)?;
    }
    let scope = Scope::at_values(model, setting);
    let stay = |(state, derived): (&model::State, Expr)| {
        let formula = state.stay.clone().unwrap_or(derived);
        let value = scope.value(&formula).ok().map(|value| match scope.has_rounded() {
            true => format!("about {}", crate::solve::values::to_f64(&value) as f32),
            false => value.to_string(),
        });
        (formula, value)
    };
    Ok(model.states.iter().zip(Structure::stays(symbols)).map(stay).collect())
}
