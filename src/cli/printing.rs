//! The options that choose how a result is printed.

use serde::Serialize;

use super::Status;
use super::shared::Shared;
use crate::{Document, Result};

/// The formats of a command whose result is a document.
#[derive(clap::ValueEnum, Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Text,
    #[value(alias = "tex")]
    Latex,
    /// A web page
    Html,
    /// HTML in which each equation is one MathML element, for pasting into Word
    Mathml,
    Json,
}

/// The options of a command that can print LaTeX or HTML.
#[derive(clap::Args, Clone, Debug, Default)]
pub struct Typesetting {
    /// Leave out the preamble, for \input into another document
    #[arg(long)]
    pub fragment: bool,
    /// How symbols are printed (repeatable, or with commas)
    #[arg(long, value_delimiter = ',')]
    notation: Vec<Convention>,
}

#[derive(clap::ValueEnum, Clone, Copy, Debug, PartialEq, Eq)]
enum Convention {
    /// ψ for a mean sojourn time (the default)
    Psi,
    /// μ for a mean sojourn time
    Mu,
    /// p_{35}^{(4)} for a passage through S4 (the default)
    Superscript,
    /// p_{35.4} for a passage through S4
    Dot,
}

impl Format {
    /// What the extension of `-o` implies, else text.
    pub fn implied(shared: &Shared) -> Format {
        match shared.extension().as_deref() {
            Some("tex") => Format::Latex,
            Some("html" | "htm") => Format::Html,
            Some("json") => Format::Json,
            _ => Format::Text,
        }
    }
}

impl Typesetting {
    /// JSON is not made from a document, so it is for the caller to write; here it gives text.
    pub fn write(&self, shared: &Shared, document: &Document, format: Format) -> Result<Status> {
        let chosen = |convention| self.notation.contains(&convention);
        let typesetting = crate::Typesetting::default()
            .fragment(self.fragment)
            .mu(chosen(Convention::Mu))
            .dot(chosen(Convention::Dot));
        match format {
            Format::Text | Format::Json => shared.write(document.text()),
            Format::Latex => shared.write(document.latex(&typesetting)),
            Format::Html => shared.write(document.html(&typesetting)),
            Format::Mathml => shared.write(document.html(&typesetting.fragment(true))),
        }
    }
}

/// The options of a command whose result is either JSON or a document.
#[derive(clap::Args, Default)]
pub struct Printing {
    /// [default: text, or what the extension of -o implies]
    #[arg(long)]
    pub format: Option<Format>,
    #[command(flatten)]
    pub typesetting: Typesetting,
}

impl Printing {
    fn format(&self, shared: &Shared) -> Format {
        self.format.unwrap_or_else(|| Format::implied(shared))
    }

    pub fn is_json(&self, shared: &Shared) -> bool {
        self.format(shared) == Format::Json
    }

    /// Writes whichever of the two the format needs.
    pub fn write(&self, shared: &Shared, result: &impl Serialize, document: &Document) -> Result<Status> {
        if self.is_json(shared) { shared.write_json(result) } else { self.write_document(shared, document) }
    }

    pub fn write_document(&self, shared: &Shared, document: &Document) -> Result<Status> {
        self.typesetting.write(shared, document, self.format(shared))
    }
}
