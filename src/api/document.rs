//! A result as people read it, and the formats in which it can be written.

use std::fmt;
use std::sync::Arc;

use super::model::Model;
use super::options::options;
use crate::model;
use crate::render::{self, Extent, Notation, Style};

options! {
    /// How a [`Document`] is set.
    Typesetting {
        /// Leave out the preamble or the page around it, so that the result can go into another document.
        fragment: bool = false,
        /// μ in place of ψ for a mean sojourn time.
        mu: bool = false,
        /// p₃₅.₄ in place of p₃₅⁽⁴⁾ for a step through S4.
        dot: bool = false,
    }
}

/// Headings, sentences, equations, tables and figures. It displays as plain text.
///
/// ```
/// use regenpoint::{Example, Typesetting};
///
/// let values = Example::find("warm-standby")?.model()?.values()?.document;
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
    pub(super) fn document(&self, content: render::Document) -> Document {
        Document { model: self.model.clone(), content }
    }
}

impl Document {
    pub fn text(&self) -> String {
        render::text(&self.content)
    }

    /// A file for pdflatex.
    pub fn latex(&self, typesetting: &Typesetting) -> String {
        render::latex(&self.content, self.style(typesetting), extent(typesetting))
    }

    /// One web page that needs no network. In a fragment each equation is one MathML element, which Word pastes.
    pub fn html(&self, typesetting: &Typesetting) -> String {
        render::html(&self.content, self.style(typesetting), extent(typesetting))
    }

    fn style(&self, typesetting: &Typesetting) -> Style<'_> {
        Style::new(&self.model, Notation { mu: typesetting.mu, dotted: typesetting.dot })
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
