//! Each call of the library's `Model`. Data crosses as JSON, in the shape that the command prints.

use std::collections::HashMap;

use pyo3::prelude::*;
use regenpoint::{
    Arithmetic, CompareOptions, DeriveOptions, Error, ExportFormat, Goal, Level, Limits, PlotOptions,
    ReportOptions, Result, SimulateOptions, TransientOptions,
};
use serde::Serialize;

use crate::call::{interruptible, json};
use crate::results::{Columns, Document, Picture, columns};

/// A result as JSON, and as people read it.
type Answer = (String, Document);

fn answer<T: Serialize>(result: T, document: impl FnOnce(T) -> regenpoint::Document) -> Result<Answer> {
    Ok((json(&result), Document(document(result))))
}

fn borrowed(names: &[String]) -> Vec<&str> {
    names.iter().map(String::as_str).collect()
}

#[pyclass(frozen, module = "regenpoint._engine")]
pub struct Model(regenpoint::Model);

impl Model {
    fn call<T: Send + 'static>(
        &self,
        py: Python,
        work: impl FnOnce(regenpoint::Model) -> Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let model = self.0.clone();
        interruptible(py, move || work(model))
    }
}

#[pymethods]
impl Model {
    #[new]
    fn new(
        py: Python,
        name: String,
        text: String,
        raised: HashMap<String, Option<usize>>,
    ) -> PyResult<Model> {
        let mut limits = Limits::default();
        let Limits { terms, states, passages, points, .. } = &mut limits;
        for (name, limit) in
            [("terms", terms), ("states", states), ("passages", passages), ("points", points)]
        {
            *limit = raised.get(name).copied().flatten().unwrap_or(*limit);
        }
        interruptible(py, move || regenpoint::Model::read(&name, text.as_bytes(), limits)).map(Model)
    }

    fn with_settings(&self, py: Python, case: Option<String>, assignments: Vec<String>) -> PyResult<Model> {
        self.call(py, move |model| model.with_settings(case.as_deref(), &assignments)).map(Model)
    }

    fn with_measures(&self, py: Python, measures: Vec<String>) -> PyResult<Model> {
        self.call(py, move |model| model.with_measures(&measures)).map(Model)
    }

    fn with_notation(&self, py: Python, choices: Vec<String>) -> PyResult<Model> {
        self.call(py, move |model| model.with_notation(&choices)).map(Model)
    }

    fn with_arithmetic(&self, exact: bool) -> Model {
        Model(self.0.clone().with_arithmetic(if exact { Arithmetic::Exact } else { Arithmetic::Float }))
    }

    fn expand(&self, py: Python) -> PyResult<(String, Vec<String>)> {
        self.call(py, |model| model.expand().map(|listed| (listed.text, listed.notes)))
    }

    fn outline(&self) -> String {
        let parameters = self
            .0
            .parameters()
            .into_iter()
            .map(|parameter| (parameter.name, parameter.value.map(regenpoint::Value::Exact)));
        json(&serde_json::json!({
            "title": self.0.title(),
            "measures": self.0.measures().collect::<Vec<_>>(),
            "cases": self.0.cases().collect::<Vec<_>>(),
            "parameters": parameters.collect::<Vec<_>>(),
            "warnings": self.0.warnings().take(Limits::PROBLEMS).collect::<Vec<_>>(),
        }))
    }

    fn check(&self, py: Python) -> PyResult<Answer> {
        self.call(py, |model| answer(model.check()?, |result| result.document))
    }

    fn eval(&self, py: Python, measure: String) -> PyResult<String> {
        self.call(py, move |model| Ok(json(&model.eval(&measure)?)))
    }

    fn values(&self, py: Python) -> PyResult<Answer> {
        self.call(py, |model| answer(model.values()?, |result| result.document))
    }

    fn closed_form(&self, py: Python, measure: String) -> PyResult<(String, String, String, Vec<String>)> {
        self.call(py, move |model| {
            model
                .closed_form(&measure)
                .map(|form| (form.numerator, form.denominator, form.latex, form.conditions))
        })
    }

    fn derive(&self, py: Python, level: Option<String>, keep: Vec<String>) -> PyResult<Answer> {
        self.call(py, move |model| {
            let level =
                level.map(|level| match level.as_str() {
                    "symbols" => Ok(Level::Symbols),
                    "parameters" => Ok(Level::Parameters),
                    _ => Err(Error::new(format!("unknown level `{level}`"))
                        .hint("give \"symbols\" or \"parameters\"")),
                });
            let options = DeriveOptions::default().level(level.transpose()?).keep(keep);
            Ok((json(&model.derive(&options)?), Document(model.derive_document(&options)?)))
        })
    }

    fn verify(&self, py: Python) -> PyResult<Answer> {
        self.call(py, |model| answer(model.verify()?, |result| result.document))
    }

    /// `include` is a Python function from a file's name to its bytes or None.
    fn verify_paper(&self, py: Python, name: String, bytes: Vec<u8>, include: Py<PyAny>) -> PyResult<Answer> {
        let included =
            move |name: &str| Python::attach(|py| include.call1(py, (name,)).ok()?.extract(py).ok());
        self.call(py, move |model| {
            answer(model.verify_paper(&name, &bytes, included)?, |result| result.document)
        })
    }

    fn formulas_in_time(&self, py: Python, names: Vec<String>, keep: Vec<String>) -> PyResult<Answer> {
        let options = DeriveOptions::default().keep(keep);
        self.call(py, move |model| {
            answer(model.formulas_in_time(&borrowed(&names), &options)?, |result| result.document)
        })
    }

    fn compare(
        &self,
        py: Python,
        other: &Model,
        range: Option<String>,
        keep: Vec<String>,
    ) -> PyResult<Answer> {
        let (other, options) = (other.0.clone(), CompareOptions::default().range(range).keep(keep));
        self.call(py, move |model| answer(model.compare(&other, &options)?, |result| result.document))
    }

    fn sweep(&self, py: Python, vary: Vec<String>) -> PyResult<Columns> {
        self.call(py, move |model| Ok(columns(&model.sweep(&vary)?)))
    }

    fn transient(&self, py: Python, times: String) -> PyResult<Columns> {
        self.call(py, move |model| Ok(columns(&model.transient(&times, &TransientOptions::default())?)))
    }

    fn solve(&self, py: Python, equation: String, range: String) -> PyResult<Answer> {
        self.call(py, move |model| answer(model.solve(&equation, &range)?, |result| result.document))
    }

    fn optimize(&self, py: Python, greatest: bool, quantity: String, range: String) -> PyResult<Answer> {
        let goal = if greatest { Goal::Greatest } else { Goal::Least };
        self.call(py, move |model| answer(model.optimize(goal, &quantity, &range)?, |result| result.document))
    }

    fn sensitivity(&self, py: Python, parameters: Vec<String>) -> PyResult<Answer> {
        self.call(py, move |model| {
            answer(model.sensitivity(&borrowed(&parameters))?, |result| result.document)
        })
    }

    fn simulate(&self, py: Python, seed: u64, events: u64, solve: bool) -> PyResult<Answer> {
        let options = SimulateOptions::default().seed(seed).events(events).solve(solve);
        self.call(py, move |model| answer(model.simulate(&options)?, |result| result.document))
    }

    fn diagram(&self, py: Python) -> PyResult<Picture> {
        self.call(py, |model| model.diagram()).map(Picture)
    }

    fn plot(
        &self,
        py: Python,
        vary: Vec<String>,
        at: Option<String>,
        total: bool,
        log: bool,
    ) -> PyResult<Picture> {
        let options = PlotOptions::default().vary(vary).at(at).total(total).log(log);
        self.call(py, move |model| model.plot(&options)).map(Picture)
    }

    fn report(&self, py: Python, verdicts: bool, brief: bool) -> PyResult<Document> {
        self.call(py, move |model| model.report(&ReportOptions::default().verdicts(verdicts).brief(brief)))
            .map(Document)
    }

    fn export(&self, py: Python, to: String, at_values: bool) -> PyResult<(String, Vec<String>)> {
        self.call(py, move |model| {
            let format = match to.as_str() {
                "prism" => ExportFormat::Prism,
                "drn" => ExportFormat::Drn,
                "sympy" => ExportFormat::Sympy,
                _ => {
                    return Err(Error::new(format!("unknown format `{to}`"))
                        .hint("give \"prism\", \"drn\" or \"sympy\""));
                }
            };
            let exported = if at_values { model.export_values(format)? } else { model.export(format)? };
            Ok((exported.text, exported.notes))
        })
    }
}
