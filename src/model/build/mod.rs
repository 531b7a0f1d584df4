//! The one way to a [`Model`]: statements go in, and every error is collected on the way.
//!
//! [`declare`] takes the statements that introduce names, and [`connect`] those that refer to them.

mod connect;
mod declare;
mod writing;

use std::collections::{HashMap, HashSet};

use super::formulas::Marks;
use super::lookup::{Index, Meaning};
use super::rules::Rules;
use super::{Definition, Listing, Model, NewNotation, Time, warnings};
use crate::error::{Error, Result, Span};
use crate::limits::{self, Limits};
use crate::syntax::{self, Expr, File, Name, Statement};

impl Model {
    /// Reads and checks the text of a model file, whose LaTeX `notation` interprets.
    pub fn read(text: &str, limits: &Limits, notation: NewNotation) -> Result<Model> {
        if let Some(model) = Model::from_long(text, limits)? {
            return Ok(model);
        } else if text.len() > limits::FILE_SIZE {
            return Err(limits::file_too_large());
        }
        let file = syntax::parse_statements(text);
        if file.statements.is_empty() && file.errors.is_empty() {
            return Err(Error::new("the model is empty")
                .hint("`regenpoint examples` lists the models that you can start from"));
        }
        if file.statements.iter().any(|(statement, _)| matches!(statement, Statement::Rule(_))) {
            return Model::from_rules(text, file, limits, notation);
        }
        Model::build(file, Diagram::Stated, limits, Some(notation))
    }

    /// Checks statements, wherever they come from, and puts them together. Claims are read only in a notation.
    pub fn build(
        file: File,
        diagram: Diagram,
        limits: &Limits,
        claims: Option<NewNotation>,
    ) -> Result<Model> {
        let mut builder = Builder::new(file.errors, file.broken_words);
        // Names may be used before their lines, so all are declared first.
        let uses: Vec<_> = file.statements.into_iter().filter_map(|line| builder.declare(line)).collect();
        if builder.model.states.len() > limits.most_states() {
            return Err(limits::states_pass(builder.model.states.len(), limits.most_states()));
        }
        builder.check_essentials(matches!(diagram, Diagram::Stated));
        builder.take(diagram);
        let about_papers: Vec<_> = uses.into_iter().filter_map(|line| builder.connect(line)).collect();
        let about_papers = builder.take_regenerative(about_papers);
        let computable = builder.check_formulas();
        if computable {
            builder.check_consistency(limits);
        }
        if let Some(notation) = claims {
            builder.read_claims(about_papers, &mut *notation());
        }
        builder.errors.sort_by_key(|error| error.diagnostics.first().map(|first| first.span.start));
        builder.model.keep_first_of_each_rule(&mut builder.errors);
        Error::all(builder.errors)?;
        builder.model.warnings.extend(warnings::find(&builder.model));
        Ok(builder.model)
    }
}

/// Where the states and arcs come from.
pub enum Diagram<'a> {
    /// From the `state` lines and the arcs among the statements.
    Stated,
    /// From rules or an import, and too many to list.
    Outlined(Outline),
    Listed(&'a Listing<'a>, Outline),
}

/// What is known of states and arcs without listing them.
#[derive(Default)]
pub struct Outline {
    /// Measures may use these even if nothing has them.
    pub marks: Marks,
    /// The clocks and the formulas that the arcs use.
    pub clocks: Vec<Name>,
    pub formulas: Vec<Expr>,
    pub rules: Option<std::sync::Arc<Rules>>,
    pub long: Option<std::sync::Arc<super::space::Unlisted>>,
}

pub(super) struct Builder {
    pub model: Model,
    pub errors: Vec<Error>,
    /// Words of broken lines. Their absence from the model is not reported as a further error.
    pub excused: HashSet<String>,
    /// The statements that may come only once, and have come.
    given: HashSet<&'static str>,
}

type Line = (Statement, Span);

impl Builder {
    fn new(errors: Vec<Error>, excused: HashSet<String>) -> Builder {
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

    fn once(&mut self, keyword: &'static str, span: Span) {
        if !self.given.insert(keyword) {
            self.fail(span, format!("a second `{keyword}` line"), "keep only one");
        }
    }
}

fn enter<T>(index: &mut HashMap<String, T>, kind: &str, name: &Name, value: T) -> Result<()> {
    if index.contains_key(&name.text) {
        let error = Error::new(format!("the {kind} `{name}` is declared twice"));
        return Err(error.at(name.span).hint("rename or remove one of the two"));
    }
    index.insert(name.text.clone(), value);
    Ok(())
}
