//! A model in the making, with the errors so far. The steps of `build` add their methods to it.

use std::collections::{HashMap, HashSet};

use super::lookup::{Index, Meaning};
use super::{Definition, Model, Time};
use crate::error::{Error, Result, Span};
use crate::limits;
use crate::syntax::{Expr, Name, Statement};

pub(super) struct Builder {
    pub model: Model,
    pub errors: Vec<Error>,
    /// Words of broken lines. Their absence from the model is not reported as a further error.
    pub excused: HashSet<String>,
    /// The statements that may come only once, and have come.
    pub given: HashSet<&'static str>,
}

pub(super) type Line = (Statement, Span);

impl Builder {
    pub fn new(errors: Vec<Error>, excused: HashSet<String>) -> Builder {
        let built_in = |name: &str, function, mark| Definition {
            name: name.into(),
            body: Expr::call(function, vec![Expr::name(mark)]),
        };
        let values = [("MTSF".to_owned(), Meaning::Measure(0)), ("A".to_owned(), Meaning::Measure(1))].into();
        let model = Model {
            title: None,
            source: None,
            time: Time::Continuous,
            params: Vec::new(),
            lets: Vec::new(),
            states: Vec::new(),
            start: 0,
            arcs: Vec::new(),
            clocks: Vec::new(),
            conventions: Default::default(),
            regenerative: None,
            descriptions: HashMap::new(),
            restarts_always: false,
            precedence: Default::default(),
            measures: vec![built_in("MTSF", "time_to", "down"), built_in("A", "fraction", "up")],
            cases: Vec::new(),
            abbreviations: Vec::new(),
            claims: Vec::new(),
            exhibits: Vec::new(),
            warnings: Vec::new(),
            index: Index { values, ..Index::default() },
            rules: None,
            long: None,
        };
        Builder { model, errors, excused, given: HashSet::new() }
    }

    pub fn fail(&mut self, span: Span, message: impl Into<String>, hint: impl Into<String>) {
        self.errors.push(Error::new(message).at(span).hint(hint));
    }

    pub fn keep<T>(&mut self, outcome: Result<T>) -> Option<T> {
        outcome.map_err(|error| self.errors.push(error)).ok()
    }

    /// Like [`Self::keep`], but silent about an unknown name that a broken line may have declared.
    pub fn excusing<T>(&mut self, outcome: Result<T>) -> Option<T> {
        self.keep(outcome.map_err(|mut error| {
            let is_excused = |message: &str| {
                let name = message
                    .split('`')
                    .nth(1)
                    .filter(|_| message.starts_with("unknown") || message.starts_with("no arc"));
                name.is_some_and(|name| self.excused.contains(name))
            };
            error.diagnostics.retain(|diagnostic| !is_excused(&diagnostic.message));
            error
        }))
    }

    /// Reports an unknown name. Suggestions cost a search, so they stop when no more errors are shown.
    pub fn missing(&mut self, name: &Name, error: impl FnOnce(&Model) -> Error) {
        if !self.excused.contains(&name.text) && self.errors.len() <= limits::ERRORS {
            self.errors.push(error(&self.model).at(name.span));
        }
    }

    /// Whether the file says which time it is in. If not, the checks that depend on it are skipped.
    pub fn has_time(&self) -> bool {
        self.given.contains("time")
    }

    pub fn once(&mut self, keyword: &'static str, span: Span) {
        if !self.given.insert(keyword) {
            self.fail(span, format!("a second `{keyword}` line"), "keep only one");
        }
    }
}

pub(super) fn enter<T>(index: &mut HashMap<String, T>, kind: &str, name: &Name, value: T) -> Result<()> {
    if index.contains_key(&name.text) {
        let error = Error::new(format!("the {kind} `{name}` is declared twice"));
        return Err(error.at(name.span).hint("rename or remove one of the two"));
    }
    index.insert(name.text.clone(), value);
    Ok(())
}
