//! The options that choose how a result is printed.

use std::io::IsTerminal;

use serde::Serialize;

use super::Status;
use super::shared::Shared;
use crate::{Document, Error, Model, Result};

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
    /// A Word file
    #[value(alias = "word")]
    Docx,
    Json,
}

/// The options of a command that can print LaTeX or HTML.
#[derive(clap::Args, Clone, Debug, Default)]
pub struct Typesetting {
    /// Leave out the preamble, for \input into another document
    #[arg(long)]
    pub fragment: bool,
    /// Set LaTeX in the columns of a journal
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(1..=2))]
    columns: Option<u8>,
    /// The author's notation, such as phi,mu,dot
    ///
    /// One word for each matter, the usual one first:
    ///   psi, mu               mean sojourn times; with mu, the mean time to a regeneration is μ′
    ///   n, prime, K, k        the mean time to a regeneration
    ///   superscript, dot      paths, as p_{35}^{(4)} or p_{35.4}
    ///   R, phi, pi            the reliability, or the law of the time to failure
    ///   Z, M                  first terms of renewal equations, as stays or as M and W
    ///   rate, count           V(t) as a rate, or as an expected count
    ///   q, dQ                 the kernel's densities
    ///   copyright, odot       the sign of a convolution
    ///   mixed, tilde, star    Laplace-Stieltjes transforms
    ///   MTSF, MTTF, T0, ET    the mean time to system failure
    ///   A, A0                 the availability
    #[arg(long, value_delimiter = ',', verbatim_doc_comment)]
    notation: Vec<String>,
}

impl Format {
    /// What the extension of `-o` implies, else text.
    pub fn implied(shared: &Shared) -> Format {
        match shared.extension().as_deref() {
            Some("tex") => Format::Latex,
            Some("html" | "htm") => Format::Html,
            Some("docx") => Format::Docx,
            Some("json") => Format::Json,
            _ => Format::Text,
        }
    }
}

impl Typesetting {
    /// The model, in the notation that was asked for.
    pub fn load(&self, shared: &Shared) -> Result<Model> {
        shared.load()?.with_notation(&self.notation)
    }

    /// JSON is not made from a document, so it is for the caller to write; here it gives text.
    pub fn write(&self, shared: &Shared, document: &Document, format: Format) -> Result<Status> {
        if self.columns == Some(2) && format != Format::Latex {
            return Err(
                Error::new("--columns is for LaTeX").hint("add --format latex, or write to a .tex file")
            );
        }
        let typesetting =
            crate::Typesetting::default().fragment(self.fragment).columns(self.columns.unwrap_or(1));
        match format {
            Format::Text | Format::Json => shared.write(document.text()),
            Format::Latex => shared.write(document.latex(&typesetting)),
            Format::Docx if shared.output.is_none() && std::io::stdout().is_terminal() => {
                Err(Error::new("a Word file cannot be shown in a terminal").hint("add -o report.docx"))
            }
            Format::Docx => shared.write(document.docx()?),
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
