//! `eval`: each measure at the given values.

use indexmap::IndexMap;
use serde::Serialize;

use super::document::Document;
use super::model::Model;
use crate::error::Result;
use crate::present::structure::time_name;
use crate::present::values;
use crate::render;
use crate::solve::{Value, evaluate};

/// The result of [`Model::values`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Evaluation {
    /// `continuous`, `discrete from 0` or `discrete from 1`.
    pub time: String,
    pub measures: IndexMap<String, Value>,
    #[serde(skip)]
    pub document: Document,
}

impl Value {
    /// In decimals, with at most this many significant digits, and no more than are known.
    ///
    /// ```
    /// assert_eq!(regenpoint::Value::Exact(regenpoint::number("2/3")?).decimal(4), "0.6667");
    /// # Ok::<(), regenpoint::Error>(())
    /// ```
    pub fn decimal(&self, digits: u32) -> String {
        render::decimal::rounded(self, digits.max(1))
    }
}

impl Model {
    /// The value of a measure.
    ///
    /// ```
    /// # let model = regenpoint::Example::find("series-standby-geometric")?.model()?;
    /// assert_eq!(format!("{:.6}", model.eval("A")?.to_f64()), "0.630048");
    /// # Ok::<(), regenpoint::Error>(())
    /// ```
    pub fn eval(&self, measure: &str) -> Result<Value> {
        self.unlisted_job(
            |model, setting| Ok(evaluate(model, &setting, &[self.measure(measure)?])?.remove(0)),
        )
    }

    /// The values of all the measures, from one solution of the model.
    ///
    /// ```
    /// # let model = regenpoint::Example::find("series-standby-geometric")?.model()?;
    /// let values = model.values()?;
    /// assert_eq!(values.measures["A"], model.eval("A")?);
    /// println!("{}", values.document);
    /// # Ok::<(), regenpoint::Error>(())
    /// ```
    pub fn values(&self) -> Result<Evaluation> {
        self.unlisted_job(|model, setting| {
            let names = self.chosen_names(&[])?;
            let found = evaluate(model, &setting, &self.chosen_formulas()?)?;
            let mut document = render::Document::default();
            values::add_table(&mut document, model, &names, &found);
            let measures = names.into_iter().zip(found).collect();
            Ok(Evaluation { time: time_name(model.time), measures, document: self.document(document) })
        })
    }
}
