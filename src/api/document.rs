//! A result as people read it, and the formats in which it can be written.

use std::fmt;
use std::sync::Arc;

use super::model::Model;
use super::options::options;
use super::ranges::as_argument;
use crate::error::Result;
use crate::model;
use crate::render::{self, Extent, Page, Style};
use crate::syntax::canonical;

options! {
    /// How a [`Document`] is set.
    Typesetting {
        /// Leave out the preamble or the page around it, so that the result can go into another document.
        fragment: bool = false,
        /// The columns of a LaTeX page, 1 or 2. With 2, formulas, tables and figures fit a journal's column.
        columns: u8 = 1,
    }
}

/// Headings, sentences, equations, tables and figures. It displays as plain text.
///
/// ```
/// use regenpoint::{Example, Typesetting};
///
/// let values = Example::find("warm-standby")?.model()?.with_case("erlang")?.values()?.document;
/// assert!(values.text().contains("MTSF"));
/// assert!(values.latex(&Typesetting::default()).starts_with(r"\documentclass"));
/// assert!(values.html(&Typesetting::default().fragment(true)).contains("<math>"));
/// # Ok::<(), regenpoint::Error>(())
/// ```
#[derive(Clone)]
pub struct Document {
    /// Its names decide how symbols are printed.
    model: Arc<model::Model>,
    content: render::Document,
}

impl Model {
    /// Chooses the notation of later documents, such as `phi`, `mu` and `dot`, over the file's own `notation` line.
    ///
    /// ```
    /// # let model = regenpoint::Example::find("priority-repair")?.model()?;
    /// let working = model.with_notation(&["phi", "mu"])?.derive_document(&Default::default())?;
    /// assert!(working.latex(&Default::default()).contains(r"\phi_{0}(t)"));
    /// # Ok::<(), regenpoint::Error>(())
    /// ```
    pub fn with_notation(mut self, choices: &[impl AsRef<str>]) -> Result<Model> {
        for word in choices.iter().flat_map(|list| list.as_ref().split(',')) {
            Arc::make_mut(&mut self.model)
                .conventions
                .choose(&canonical(word.trim()))
                .map_err(as_argument)?;
        }
        Ok(self)
    }

    /// For a job that may have listed other states than the model was read with.
    pub(super) fn document_of(listed: &model::Model, content: render::Document) -> Document {
        Document { model: Arc::new(listed.clone()), content }
    }

    pub(super) fn document(&self, content: render::Document) -> Document {
        Document { model: self.model.clone(), content }
    }
}

impl Document {
    /// Adds another under a heading; or puts it in place of what this one says.
    pub(super) fn append(&mut self, replaces: bool, heading: &str, other: Document) {
        self.content.blocks.retain(|_| !replaces);
        self.content.heading(1, heading);
        self.content.blocks.extend(other.content.blocks);
    }

    pub fn text(&self) -> String {
        render::text(&self.content)
    }

    /// A file for pdfLaTeX, XeLaTeX or LuaLaTeX.
    pub fn latex(&self, typesetting: &Typesetting) -> String {
        render::latex(
            &self.content,
            Style::new(&self.model),
            Page { extent: extent(typesetting), is_narrow: typesetting.columns > 1 },
        )
    }

    /// One web page that needs no network. In a fragment each equation is one MathML element, which Word pastes.
    pub fn html(&self, typesetting: &Typesetting) -> String {
        render::html(&self.content, Style::new(&self.model), extent(typesetting))
    }

    /// The bytes of a Word file, with Word's own equations. Without the feature `png`, its figures are SVG.
    ///
    /// ```
    /// # let model = regenpoint::Example::find("warm-standby")?.model()?;
    /// assert!(model.report(&Default::default())?.docx()?.starts_with(b"PK"));
    /// # Ok::<(), regenpoint::Error>(())
    /// ```
    pub fn docx(&self) -> Result<Vec<u8>> {
        render::word(&self.content, Style::new(&self.model))
    }
}

fn extent(typesetting: &Typesetting) -> Extent {
    if typesetting.fragment { Extent::Fragment } else { Extent::Whole }
}

impl fmt::Display for Document {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text())
    }
}

impl fmt::Debug for Document {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Document").field("title", &self.content.title).finish_non_exhaustive()
    }
}
