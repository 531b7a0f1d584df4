//! The case, values and limits under which a model is solved.

use std::collections::HashSet;

use itertools::Itertools;

use super::lookup::Meaning;
use super::{ClockId, Law, Model, ParamId, Rounding};
use crate::algebra::Rational;
use crate::error::{Error, Result};
use crate::limits::Limits;
use crate::syntax::{Expr, canonical, did_you_mean};

#[derive(Clone, Debug)]
pub struct Setting {
    pub case: Option<usize>,
    /// For each parameter: the value that was set, else the case's, else the default.
    pub values: Vec<Option<Rational>>,
    /// Whether a value was set or comes from the case. Such a parameter is a number in closed forms too.
    pub fixed: Vec<bool>,
    pub limits: Limits,
    /// How real functions are turned into numbers.
    pub rounding: Rounding,
}

impl Setting {
    pub fn fix(&mut self, param: ParamId, value: Rational) {
        (self.values[param], self.fixed[param]) = (Some(value), true);
    }

    /// The setting in whose closed forms every parameter with a value is a number, except those kept.
    pub fn keeping(&self, kept: impl IntoIterator<Item = ParamId>) -> Setting {
        let mut fixed = self.values.iter().map(Option::is_some).collect_vec();
        kept.into_iter().for_each(|param| fixed[param] = false);
        Setting { fixed, ..self.clone() }
    }
}

impl Model {
    pub fn setting(
        &self,
        case: Option<&str>,
        sets: &[(String, Rational)],
        limits: Limits,
    ) -> Result<Setting> {
        let mut errors = Vec::new();
        let case = case.and_then(|name| self.find_case(name).map_err(|error| errors.push(error)).ok());
        let mut setting = self.case_setting(case, limits);
        for (name, value) in sets {
            match self.find_param(name) {
                Ok(param) => setting.fix(param, value.clone()),
                Err(error) => errors.push(error),
            }
        }
        Error::all(errors).map(|()| setting)
    }

    /// The defaults, and over them the values of `case`.
    pub fn case_setting(&self, case: Option<usize>, limits: Limits) -> Setting {
        let values = self.params.iter().map(|param| param.default.clone()).collect();
        let mut setting = Setting {
            case,
            values,
            fixed: (0..self.params.len()).map(|id| self.is_size(id)).collect(),
            limits,
            rounding: Rounding::default(),
        };
        for (param, value) in case.iter().flat_map(|&case| &self.cases[case].values) {
            setting.fix(*param, value.clone());
        }
        setting
    }

    pub fn law(&self, setting: &Setting, clock: ClockId) -> &Law<Expr> {
        let mut chosen = setting.case.iter().flat_map(|&case| &self.cases[case].laws);
        chosen.find(|(id, _)| *id == clock).map_or(&self.clocks[clock].law, |(_, law)| law)
    }

    /// Whether a parameter occurs in a formula, or in the arcs and laws if the formula calls a measure function.
    pub fn depends_on(&self, setting: &Setting, formula: &Expr, param: ParamId) -> bool {
        let (mut pending, mut seen, mut has_diagram) = (vec![formula], HashSet::new(), false);
        while let Some(formula) = pending.pop() {
            formula.for_each_leaf(&mut |symbol| match symbol {
                Expr::Name(name) if seen.insert(&name.text) => {
                    pending.extend(
                        self.shorthand(&name.text).or(self.measure(&name.text)).map(|named| &named.body),
                    );
                }
                Expr::Call(_) if !std::mem::replace(&mut has_diagram, true) => {
                    pending.extend(self.arcs.iter().map(|arc| &arc.weight).chain(self.unlisted_formulas()));
                    pending.extend(
                        (0..self.clocks.len()).flat_map(|clock| self.law(setting, clock).arguments()),
                    );
                }
                _ => {}
            });
        }
        seen.contains(&self.params[param].name.text)
    }

    /// A parameter by any spelling of its name, or an error that suggests one.
    pub fn find_param(&self, name: &str) -> Result<ParamId> {
        match self.meaning(&canonical(name)) {
            Some(Meaning::Param(id)) => Ok(id),
            Some(Meaning::Let(_)) => Err(Error::new(format!("`{name}` is a shorthand, not a parameter"))
                .hint("give values to the parameters in its `let`")),
            _ => Err(unknown("parameter", name, self.params.iter().map(|param| &param.name.text))),
        }
    }

    pub fn find_case(&self, name: &str) -> Result<usize> {
        let names = self.cases.iter().map(|case| &case.name.text);
        self.case(&canonical(name)).ok_or_else(|| unknown("case", name, names))
    }
}

/// The error for a name that is none of `known`.
pub fn unknown<'a>(kind: &str, name: &str, known: impl Iterator<Item = &'a String> + Clone) -> Error {
    const LISTED: usize = 12;
    let otherwise = match known.clone().take(LISTED + 1).count() {
        0 => format!("the model has no {kind}"),
        1..=LISTED => format!("the model has {}", known.clone().format(", ")),
        _ => format!("the model has {} and more", known.clone().take(LISTED).format(", ")),
    };
    Error::new(format!("unknown {kind} `{name}`")).hint(did_you_mean(&canonical(name), known, otherwise))
}
