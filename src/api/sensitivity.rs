//! `sensitivity`: the derivative and the elasticity of each measure in each parameter.

use indexmap::IndexMap;
use itertools::Itertools;
use serde::Serialize;

use super::document::Document;
use super::model::Model;
use super::ranges::as_argument;
use crate::algebra::RatFn;
use crate::derive::Presenter;
use crate::error::Result;
use crate::model::{self, ParamId};
use crate::present::conditions::{add_conditions, inequalities};
use crate::present::sensitivity::{self, ClosedDerivative};
use crate::present::structure::time_name;
use crate::render;
use crate::solve::{Symbols, Value};
use crate::study::sensitivity::{self as study, closed_derivative, sensitivities};
use crate::syntax::Expr;

/// The result of [`Model::sensitivity`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Sensitivities {
    pub time: String,
    pub measures: IndexMap<String, Sensitivity>,
    #[serde(skip)]
    pub document: Document,
}

/// A measure, and what each parameter does to it.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Sensitivity {
    pub value: Value,
    /// The greatest elasticity in size comes first.
    pub parameters: IndexMap<String, Effect>,
}

/// What one parameter does to one measure.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Effect {
    /// None at a jump, at a kink, and for a whole number.
    pub derivative: Option<Value>,
    /// The derivative times the parameter, over the measure.
    pub elasticity: Option<Value>,
}

/// The result of [`Model::derivatives`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Derivatives {
    pub measures: IndexMap<String, Slopes>,
    /// The order of fixed and uniform times in which the formulas hold, such as `T <= 100`.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub conditions: Vec<String>,
}

/// The derivatives of one measure.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Slopes {
    /// None where there is no closed form.
    pub parameters: IndexMap<String, Option<Fraction>>,
}

/// Two expressions of the model language, multiplied out.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Fraction {
    pub numerator: String,
    pub denominator: String,
}

/// A measure, a parameter, and the derivative of the one in the other.
type Slope = (Expr, Expr, Option<RatFn>);

impl Model {
    /// Ranks these parameters, or else all of them, by their effect on each measure.
    ///
    /// ```
    /// # let model = regenpoint::Example::find("series-standby-geometric")?.model()?;
    /// let effect = &model.sensitivity(&["a"])?.measures["A"].parameters["a"];
    /// assert!(effect.elasticity.as_ref().unwrap().to_f64() < 0.0);
    /// # Ok::<(), regenpoint::Error>(())
    /// ```
    pub fn sensitivity(&self, parameters: &[&str]) -> Result<Sensitivities> {
        self.job(|model, setting| {
            let measures = self.chosen_formulas()?;
            crate::solve::large::require_room(model, &setting)?;
            let found = sensitivities(model, &setting, &measures, &named(model, parameters, |_| true)?)?;
            let mut document = render::Document::default();
            sensitivity::add_tables(&mut document, model, &measures, &found);
            let effect = |study::Effect { param, derivative, elasticity, .. }| {
                (model.params[param].name.text.clone(), Effect { derivative, elasticity })
            };
            let measure = |(name, found): (&Expr, study::Sensitivity)| {
                let parameters = found.effects.into_iter().map(effect).collect();
                (name.to_string(), Sensitivity { value: found.value, parameters })
            };
            let measures = measures.iter().zip(found).map(measure).collect();
            Ok(Sensitivities { time: time_name(model.time), measures, document: self.document(document) })
        })
    }

    /// The derivative of each measure as a formula, in these parameters or else in all that are not fixed.
    ///
    /// ```
    /// # let model = regenpoint::Example::find("series-standby-geometric")?.model()?.with_measures(&["MTSF"])?;
    /// assert!(model.derivatives(&["a"])?.measures["MTSF"].parameters["a"].is_some());
    /// # Ok::<(), regenpoint::Error>(())
    /// ```
    pub fn derivatives(&self, parameters: &[&str]) -> Result<Derivatives> {
        self.slopes(parameters, false, &|presenter, slopes| {
            let mut measures = IndexMap::<String, Slopes>::new();
            for (measure, parameter, slope) in slopes {
                let fraction = slope.map(|slope| Fraction {
                    numerator: presenter.expanded_text(slope.numerator()),
                    denominator: presenter.expanded_text(slope.denominator()),
                });
                measures
                    .entry(measure.to_string())
                    .or_default()
                    .parameters
                    .insert(parameter.to_string(), fraction);
            }
            Derivatives { measures, conditions: inequalities(presenter.conditions()) }
        })
    }

    /// The same, with each formula made short for reading.
    ///
    /// ```
    /// # let model = regenpoint::Example::find("series-standby-geometric")?.model()?.with_measures(&["MTSF"])?;
    /// assert!(model.derivatives_document(&["a"])?.text().contains("The derivative of MTSF in a is"));
    /// # Ok::<(), regenpoint::Error>(())
    /// ```
    pub fn derivatives_document(&self, parameters: &[&str]) -> Result<Document> {
        self.slopes(parameters, true, &|presenter, slopes| {
            let readable = |(measure, parameter, slope): Slope| ClosedDerivative {
                measure,
                parameter,
                form: slope.map(|slope| presenter.closed_form(&slope)),
            };
            let mut document = render::Document::default();
            add_conditions(&mut document, presenter.conditions());
            sensitivity::add_closed_forms(&mut document, &slopes.into_iter().map(readable).collect_vec());
            document.show("Here", &presenter.new_definitions());
            self.document(document)
        })
    }

    fn slopes<T>(
        &self,
        parameters: &[&str],
        names_integrals: bool,
        finish: &dyn Fn(&Presenter, Vec<Slope>) -> T,
    ) -> Result<T> {
        self.job(|model, mut setting| {
            let measures = self.chosen_formulas()?;
            let params = named(model, parameters, |param| !setting.fixed[param])?;
            params.iter().for_each(|&param| setting.fixed[param] = false);
            let symbols = Symbols::new(model, &setting)?;
            let presenter = Presenter::new(&symbols, names_integrals);
            let forms = symbols.closed_forms(&measures)?;
            let slopes =
                measures.iter().zip(&forms).cartesian_product(params).map(|((measure, form), param)| {
                    let slope = form.as_ref().and_then(|form| closed_derivative(&symbols, form, param));
                    (measure.clone(), Expr::name(&model.params[param].name.text), slope)
                });
            Ok(finish(&presenter, slopes.collect()))
        })
    }
}

/// The parameters with these names, or without names the usual ones.
fn named(model: &model::Model, names: &[&str], is_usual: impl Fn(ParamId) -> bool) -> Result<Vec<ParamId>> {
    if names.is_empty() {
        return Ok((0..model.params.len())
            .filter(|&param| is_usual(param) && !model.is_size(param))
            .collect());
    }
    let params = names.iter().map(|name| {
        model.find_param(name.trim()).and_then(|param| model.require_real(param)).map_err(as_argument)
    });
    params.process_results(|params| params.unique().collect())
}
