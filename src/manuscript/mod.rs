//! A paper's file as headings, paragraphs, displays and tables, with all mathematics as LaTeX.
//! Knows nothing of models or meaning.

mod characters;
mod dollars;
mod flow;
mod markdown;
mod number;
mod table;
#[cfg(test)]
mod tests;
mod tex;
mod typed;
mod word;

use std::sync::Arc;

use crate::error::{Error, Result};
use crate::limits;
use flow::Flow;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Latex,
    Word,
    /// Markdown or plain text, which may come from a recogniser.
    Text,
}

#[derive(Clone, Debug)]
pub struct Manuscript {
    pub format: Format,
    /// In reading order.
    pub blocks: Vec<Block>,
    pub notes: Vec<Note>,
}

#[derive(Clone, Debug)]
#[cfg_attr(not(test), expect(dead_code, reason = "only tests read the places of prose"))]
pub enum Block {
    /// A section has level 1, and a subsection level 2.
    Heading {
        text: String,
        level: usize,
        place: Place,
    },
    Paragraph {
        pieces: Vec<Piece>,
        place: Place,
    },
    Display {
        rows: Vec<Row>,
    },
    /// A merged cell is repeated in every place that it covers.
    Table {
        caption: Vec<Piece>,
        rows: Vec<Vec<Cell>>,
        place: Place,
    },
}

pub type Cell = Vec<Piece>;

#[derive(Clone, Debug)]
pub enum Piece {
    Text(String),
    /// `typed` says that some of it was ordinary text, as in `p₀₁ = 1`, so that its ends are inferred.
    Math {
        latex: String,
        place: Place,
        typed: bool,
    },
}

/// One line of a display, with the `&` between its columns.
#[derive(Clone, Debug)]
pub struct Row {
    pub latex: String,
    /// As printed, without its brackets. A number that several rows share stands on the last.
    pub number: Option<String>,
    pub place: Place,
    pub typed: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Place {
    pub file: Arc<str>,
    /// From 1. In a Word file, the number of the paragraph.
    pub line: usize,
}

/// Something that could not be read, which the user must be told.
#[derive(Clone, Debug)]
pub struct Note {
    pub message: String,
    pub hint: String,
    pub place: Place,
}

/// Gives the file at a relative path, which never leaves the paper's folder.
pub type Include<'a> = &'a dyn Fn(&str) -> Option<Vec<u8>>;

const RECOGNISE: &str = "a mathematics recogniser (such as Mathpix, Marker or Nougat)";

/// Reads LaTeX, Word, Markdown or plain text, as its content and then its name suggest.
pub fn read(name: &str, bytes: &[u8], include: Include) -> Result<Manuscript> {
    refuse_other_formats(bytes)?;
    let (mut flow, file) = (Flow::default(), Arc::from(name));
    if bytes.starts_with(b"PK\x03\x04") {
        word::read(&file, bytes, &mut flow)?;
        return Ok(flow.finish(Format::Word));
    }
    let text = decode(bytes)?;
    let extension = name.rsplit_once('.').map_or(String::new(), |(_, end)| end.to_lowercase());
    let is_latex = match extension.as_str() {
        "tex" | "ltx" | "latex" => true,
        "md" | "mmd" | "markdown" => false,
        _ => text.contains("\\documentclass") || text.contains("\\begin{document}"),
    };
    if is_latex {
        tex::Reader::new(&file, include).document(&text, &mut flow);
    } else {
        markdown::read(&file, &text, &mut flow);
    }
    Ok(flow.finish(if is_latex { Format::Latex } else { Format::Text }))
}

fn decode(bytes: &[u8]) -> Result<String> {
    if bytes.len() > limits::MANUSCRIPT_TEXT {
        let size = limits::MANUSCRIPT_TEXT >> 20;
        return Err(Error::limit(format!("the manuscript's text passes the limit of {size} MiB"))
            .hint("verify it a chapter at a time"));
    }
    crate::syntax::decode(bytes).map_err(|error| match error.to_string().contains("not plain text") {
        true => Error::new("this is not a manuscript in a format that can be read")
            .hint("give a .tex, .docx, .md or .txt file"),
        false => error,
    })
}

fn refuse_other_formats(bytes: &[u8]) -> Result<()> {
    let count = |pattern: &[u8]| bytes.windows(pattern.len()).filter(|window| *window == pattern).count();
    let old_word = |kind: &str, objects: usize| {
        let found = match objects {
            0 => String::new(),
            _ => format!("; it holds {objects} MathType or Equation Editor object{}", plural(objects)),
        };
        Error::new(format!("this is {kind}, which cannot be read{found}"))
            .hint(format!("open it in Word and save it as .docx. If it has such objects, {}", flow::CONVERT))
    };
    let wide = |text: &str| text.bytes().flat_map(|byte| [byte, 0]).collect::<Vec<_>>();
    if bytes.len() > limits::FILE_SIZE {
        Err(Error::limit(format!("the file passes the limit of {} MiB", limits::FILE_SIZE >> 20))
            .hint("save a copy without its pictures"))
    } else if bytes.starts_with(b"%PDF") {
        Err(Error::new("this is a PDF, which holds its equations only as marks on a page, so none was found")
            .hint(format!("ask for the .tex or .docx file, or turn the PDF into Markdown with {RECOGNISE}")))
    } else if bytes.starts_with(b"\xD0\xCF\x11\xE0") && count(&wide("EncryptedPackage")) > 0 {
        Err(Error::new("this Word file has a password").hint("save a copy without the password"))
    } else if bytes.starts_with(b"\xD0\xCF\x11\xE0") {
        Err(old_word("an old Word file (.doc)", count(&wide("Equation Native"))))
    } else if bytes.starts_with(b"{\\rtf") {
        Err(old_word("a rich text file", count(b"\\objclass Equation")))
    } else {
        Ok(())
    }
}

fn plural(count: usize) -> &'static str {
    if count == 1 { "" } else { "s" }
}
