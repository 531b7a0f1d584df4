//! The one way to a [`Model`]: statements go in, and every error is collected on the way.
//!
//! [`declare`] takes the statements that introduce names, and [`connect`] those that refer to them.

mod connect;
mod declare;
mod writing;

use super::builder::{Builder, Line, enter};
use super::{Diagram, Model, NewNotation, warnings};
use crate::error::{Error, Result};
use crate::limits::{self, Limits};
use crate::syntax::{self, File, Statement};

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
