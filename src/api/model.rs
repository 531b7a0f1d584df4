//! A model with the choices that every job shares: the case, the values, the measures and the limits.

use std::str::FromStr;
use std::sync::Arc;

use super::ranges::{as_argument, assignment};
use crate::algebra::Rational;
use crate::error::{Error, ErrorKind, Problem, Result, Source};
use crate::limits::{self, Arithmetic, Limits};
use crate::model::{self, Setting};
use crate::syntax::{self, Expr, canonical};

/// A checked model, with the case, the values and the measures chosen so far. A clone is cheap.
///
/// Read one with [`str::parse`] or [`Model::read`].
#[derive(Clone, Debug)]
pub struct Model {
    pub(super) model: Arc<model::Model>,
    pub(super) source: Arc<Source>,
    pub(super) case: Option<String>,
    pub(super) values: Vec<(String, Rational)>,
    /// Empty for all of the model's.
    pub(super) chosen: Vec<String>,
    limits: Limits,
}

/// A parameter of a model.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Parameter {
    pub name: String,
    /// The value that was set, else that of the case, else that of the file.
    pub value: Option<Rational>,
    pub description: Option<String>,
    /// Whether it was declared with `size`, and so takes whole values alone.
    pub is_size: bool,
}

impl FromStr for Model {
    type Err = Error;

    fn from_str(text: &str) -> Result<Model> {
        Model::new(Arc::new(Source { name: "<model>".to_owned(), text: text.to_owned() }), Limits::default())
    }
}

/// The text of a file, whether an editor saved it as UTF-8, UTF-16 or Windows-1252.
///
/// ```
/// assert_eq!(regenpoint::decode(b"param \xB5 = 2\r\n")?, "param µ = 2\n");
/// # Ok::<(), regenpoint::Error>(())
/// ```
pub fn decode(bytes: &[u8]) -> Result<String> {
    // Only a list of states may be longer, and it is plain text.
    if bytes.len() > limits::LONG_FILE_SIZE || (bytes.len() > limits::FILE_SIZE && bytes.contains(&0)) {
        return Err(limits::file_too_large());
    }
    syntax::decode(bytes).map_err(|error| error.of_kind(ErrorKind::Input))
}

pub(super) fn decoded(name: &str, bytes: &[u8]) -> Result<Arc<Source>> {
    Ok(Arc::new(Source { name: name.to_owned(), text: decode(bytes)? }))
}

impl Model {
    /// Reads the bytes of an `.rgp` file, in UTF-8, UTF-16 or Windows-1252. Errors call the file `name`.
    ///
    /// ```
    /// use regenpoint::{Limits, Model};
    ///
    /// let bytes = std::fs::read("examples/warm-standby.rgp")?;
    /// let model = Model::read("warm-standby.rgp", &bytes, Limits::default())?;
    /// assert_eq!(model.measures().next(), Some("MTSF"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn read(name: &str, bytes: &[u8], limits: Limits) -> Result<Model> {
        Model::new(decoded(name, bytes)?, limits)
    }

    fn new(source: Arc<Source>, limits: Limits) -> Result<Model> {
        let model = model::Model::parse(&source.text, &limits)
            .map_err(|error| error.of_kind(ErrorKind::Input).within(&source))?;
        Ok(Model {
            model: Arc::new(model),
            source,
            case: None,
            values: Vec::new(),
            chosen: Vec::new(),
            limits,
        })
    }

    /// Uses the laws and values of a named case.
    pub fn with_case(mut self, case: &str) -> Result<Model> {
        self.case = Some(case.to_owned());
        self.setting().map(|_| self)
    }

    /// Fixes a parameter, in values and in closed forms.
    pub fn with_value(mut self, parameter: &str, value: Rational) -> Result<Model> {
        self.assign(parameter, value);
        self.setting().map(|_| self)
    }

    /// Chooses a case and fixes parameters at once, so that one error names every unknown name.
    ///
    /// ```
    /// # let model = regenpoint::Example::find("series-standby-geometric")?.model()?;
    /// let safer = model.clone().with_settings(None, &["a=0.01", "p=1/10"])?;
    /// assert!(safer.eval("A")?.to_f64() > model.eval("A")?.to_f64());
    /// # Ok::<(), regenpoint::Error>(())
    /// ```
    pub fn with_settings(mut self, case: Option<&str>, assignments: &[impl AsRef<str>]) -> Result<Model> {
        self.case = case.map(str::to_owned).or(self.case);
        for text in assignments {
            let (parameter, value) = assignment(text.as_ref()).map_err(as_argument)?;
            self.assign(&parameter, value);
        }
        self.setting().map(|_| self)
    }

    /// Limits every later result to these measures, in this order. With none, results have all the measures.
    /// `R`, the reliability, is for [`Model::transient`] and [`Model::plot`].
    pub fn with_measures(mut self, measures: &[impl AsRef<str>]) -> Result<Model> {
        let names = measures.iter().flat_map(|list| list.as_ref().split(','));
        self.chosen = names.map(|name| canonical(name.trim())).collect();
        self.chosen_names(&["R"]).map(|_| self)
    }

    /// Chooses between exact arithmetic and floating point, in place of letting the size of the model decide.
    ///
    /// ```
    /// use regenpoint::{Arithmetic, Example, Value};
    ///
    /// let model = Example::find("two-sites")?.model()?.with_arithmetic(Arithmetic::Float);
    /// assert!(matches!(model.eval("U")?, Value::Approximate { digits: 12, .. }));
    /// # Ok::<(), regenpoint::Error>(())
    /// ```
    pub fn with_arithmetic(mut self, arithmetic: Arithmetic) -> Model {
        self.limits.arithmetic = arithmetic;
        self
    }

    pub fn title(&self) -> Option<&str> {
        self.model.title.as_deref()
    }

    /// `MTSF`, `A`, and the model's own measures.
    pub fn measures(&self) -> impl Iterator<Item = &str> {
        self.model.measures.iter().map(|measure| measure.name.text.as_str())
    }

    pub fn cases(&self) -> impl Iterator<Item = &str> {
        self.model.cases.iter().map(|case| case.name.text.as_str())
    }

    pub fn parameters(&self) -> Vec<Parameter> {
        let values = self.setting().map(|setting| setting.values).unwrap_or_default();
        let parameter = |(id, (param, value)): (usize, (&model::Param, _))| Parameter {
            is_size: self.model.is_size(id),
            name: param.name.text.clone(),
            value,
            description: param.description.clone(),
        };
        self.model.params.iter().zip(values).enumerate().map(parameter).collect()
    }

    /// What is allowed but looks like a slip, such as a state that cannot be reached.
    pub fn warnings(&self) -> impl ExactSizeIterator<Item = Problem> {
        self.model.warnings.iter().map(|warning| Problem::new(warning, Some(&self.source)))
    }

    /// Runs one job under the choices so far, and gives its errors their places.
    pub(super) fn job<T>(&self, work: impl FnOnce(&model::Model, Setting) -> Result<T>) -> Result<T> {
        self.unlisted_job(|model, setting| work(&*model.listed(&setting, None)?, setting))
    }

    /// The same for a job that needs the claims, tables and figures, which may speak of states that other sizes lack.
    pub(super) fn job_with_claims<T>(
        &self,
        work: impl FnOnce(&model::Model, Setting) -> Result<T>,
    ) -> Result<T> {
        self.unlisted_job(|model, setting| {
            work(&*model.listed(&setting, Some(crate::paper::latex))?, setting)
        })
    }

    /// The same for a job that finds the states itself, if it needs them listed at all.
    pub(super) fn unlisted_job<T>(
        &self,
        work: impl FnOnce(&model::Model, Setting) -> Result<T>,
    ) -> Result<T> {
        let outcome = self.setting().and_then(|setting| work(&self.model, setting));
        outcome.map_err(|error| error.of_kind(ErrorKind::Unsolvable).within(&self.source))
    }

    fn assign(&mut self, parameter: &str, value: Rational) {
        let name = canonical(parameter);
        self.values.retain(|(other, _)| *other != name);
        self.values.push((name, value));
    }

    fn setting(&self) -> Result<Setting> {
        self.model.setting(self.case.as_deref(), &self.values, self.limits).map_err(as_argument)
    }

    /// The measures that were chosen, or else all of the model's. `also` may be chosen too.
    pub(super) fn chosen_names(&self, also: &[&str]) -> Result<Vec<String>> {
        if self.chosen.is_empty() {
            return Ok(self.measures().map(str::to_owned).collect());
        }
        let mut names = Vec::new();
        for name in &self.chosen {
            self.check_measure(name, also)?;
            if !names.contains(name) {
                names.push(name.clone());
            }
        }
        Ok(names)
    }

    pub(super) fn chosen_formulas(&self) -> Result<Vec<Expr>> {
        Ok(self.chosen_names(&[])?.iter().map(Expr::name).collect())
    }

    pub(super) fn measure(&self, name: &str) -> Result<Expr> {
        let name = canonical(name);
        self.check_measure(&name, &[]).map(|()| Expr::name(&name))
    }

    fn check_measure(&self, name: &str, also: &[&str]) -> Result<()> {
        let known: Vec<String> = self.measures().chain(also.iter().copied()).map(str::to_owned).collect();
        Err(as_argument(match name {
            _ if known.iter().any(|known| known == name) => return Ok(()),
            "R" => Error::new("`R` is a function of time").hint("`regenpoint transient` gives its values"),
            _ => model::unknown("measure", name, known.iter()),
        }))
    }
}

/// Makes every parameter a number, but for those named.
pub(super) fn keep_only(model: &model::Model, setting: &mut Setting, names: &[String]) -> Result<()> {
    let kept = names.iter().map(|name| {
        model.find_param(name.trim()).and_then(|param| model.require_real(param)).map_err(as_argument)
    });
    let kept = kept.collect::<Result<Vec<_>>>()?;
    for (id, param) in model.params.iter().enumerate() {
        setting.fixed[id] = !kept.contains(&id);
        if setting.fixed[id] && setting.values[id].is_none() {
            let hint = if kept.is_empty() {
                "give it one with --set"
            } else {
                "give it one with --set, or add it to --keep"
            };
            return Err(Error::new(format!("the parameter `{}` has no value", param.name))
                .at(param.name.span)
                .hint(hint));
        }
    }
    Ok(())
}
