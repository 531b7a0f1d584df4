//! Writes a result to standard output, or to a file that appears whole or not at all.

use std::fs;
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use super::input::Shared;
use crate::error::{Error, Result};
use crate::model::Model;
use crate::render::{self, Document, Extent, Notation, Style};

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

impl Typesetting {
    pub fn style<'m>(&self, model: &'m Model) -> Style<'m> {
        let chosen = |convention| self.notation.contains(&convention);
        Style::new(model, Notation { mu: chosen(Convention::Mu), dotted: chosen(Convention::Dot) })
    }

    /// JSON is not made from a document, so it is for the caller to write; here it gives text.
    pub fn render(&self, document: &Document, model: &Model, format: Format) -> String {
        let extent = if self.fragment { Extent::Fragment } else { Extent::Whole };
        match format {
            Format::Text | Format::Json => render::text(document),
            Format::Latex => render::latex(document, self.style(model), extent),
            Format::Html => render::html(document, self.style(model), extent),
            Format::Mathml => render::html(document, self.style(model), Extent::Fragment),
        }
    }
}

/// The options of a command whose result is either JSON or a document.
#[derive(clap::Args)]
pub struct Printing {
    /// [default: text, or what the extension of -o implies]
    #[arg(long)]
    format: Option<Format>,
    #[command(flatten)]
    typesetting: Typesetting,
}

impl Printing {
    pub fn is_json(&self, shared: &Shared) -> bool {
        shared.format(self.format) == Format::Json
    }

    /// Builds and writes whichever of the two the format needs.
    pub fn write(
        &self,
        shared: &Shared,
        model: &Model,
        json: impl FnOnce() -> serde_json::Value,
        document: impl FnOnce() -> Document,
    ) -> Result<()> {
        match shared.format(self.format) {
            Format::Json => shared.write_json(&json()),
            format => shared.write(self.typesetting.render(&document(), model, format)),
        }
    }
}

impl Shared {
    /// The format that was asked for, else the one that `-o` implies, else text.
    pub fn format(&self, chosen: Option<Format>) -> Format {
        chosen.unwrap_or_else(|| match self.extension().as_deref() {
            Some("tex") => Format::Latex,
            Some("html" | "htm") => Format::Html,
            Some("json") => Format::Json,
            _ => Format::Text,
        })
    }

    /// The format that was asked for, else the one that the extension of `-o` names, else `usual`.
    pub fn format_among<F: clap::ValueEnum>(&self, chosen: Option<F>, usual: F) -> Result<F> {
        let (None, Some(extension)) = (&chosen, self.extension()) else { return Ok(chosen.unwrap_or(usual)) };
        F::from_str(&extension, true).map_err(|_| {
            let names = F::value_variants()
                .iter()
                .filter_map(|format| Some(format.to_possible_value()?.get_name().to_owned()));
            Error::new(format!("this command does not write .{extension} files"))
                .hint(format!("its formats are {}", names.collect::<Vec<_>>().join(", ")))
        })
    }

    /// The extension of the `-o` file, in lower case.
    pub fn extension(&self) -> Option<String> {
        Some(self.output.as_ref()?.extension()?.to_string_lossy().to_lowercase())
    }

    pub fn write(&self, result: impl AsRef<[u8]>) -> Result<()> {
        write(self.output.as_deref(), result.as_ref())
    }

    pub fn write_json(&self, value: &serde_json::Value) -> Result<()> {
        self.write(format!("{value:#}\n"))
    }
}

/// Refuses to write over the input, before any work is done.
pub fn check_target(target: Option<&Path>, input: &Path) -> Result<()> {
    let input = if input == Path::new("-") { Path::new("/dev/stdin") } else { input };
    match target.and_then(|target| target.canonicalize().ok()) {
        Some(target) if target.is_file() && input.canonicalize().is_ok_and(|input| input == target) => {
            Err(Error::new("the output would overwrite the input file").hint("give -o another name"))
        }
        _ => Ok(()),
    }
}

pub fn write(target: Option<&Path>, bytes: &[u8]) -> Result<()> {
    write_parts(target, &[bytes])
}

/// Writes a result that is too long to be copied into one piece.
pub fn write_parts(target: Option<&Path>, parts: &[impl AsRef<[u8]>]) -> Result<()> {
    let fill = |sink: &mut dyn Write| {
        parts.iter().try_for_each(|part| sink.write_all(part.as_ref())).and_then(|()| sink.flush())
    };
    let path = target.unwrap_or(Path::new("-"));
    let written = match Sink::of(path) {
        Sink::Stdout => fill(&mut io::stdout().lock()),
        Sink::Stderr => fill(&mut io::stderr().lock()),
        Sink::Stream => fs::OpenOptions::new().append(true).open(path).and_then(|mut open| fill(&mut open)),
        Sink::File => replace(path, &fill),
    };
    match written {
        // A reader such as `head` has all that it wants.
        Err(cause) if cause.kind() == ErrorKind::BrokenPipe => Ok(()),
        Err(cause) if path == Path::new("-") => Err(Error::new(format!("cannot write the result: {cause}"))),
        Err(cause) => Err(Error::new(format!("cannot write {}: {cause}", path.display()))
            .hint("check that its folder exists, and that no other program has the file open")),
        Ok(()) => Ok(()),
    }
}

/// Whether writing to `path` would replace a file that is there.
pub fn would_replace(path: &Path) -> bool {
    path.is_file() && Sink::of(path) == Sink::File
}

/// What the path after `-o` stands for. Only a file is replaced; the others are written on from where they are.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Sink {
    Stdout,
    Stderr,
    /// A pipe, a device, or a descriptor that the caller has opened.
    Stream,
    File,
}

impl Sink {
    fn of(path: &Path) -> Sink {
        const MOST_LINKS: usize = 40;
        // Links are followed one at a time, because the last one leads on to whatever the shell has opened.
        let follow = |link: &PathBuf| Some(link.parent()?.join(link.read_link().ok()?));
        let descriptor = std::iter::successors(Some(path.to_owned()), follow).take(MOST_LINKS).find(|link| {
            let folder = link.parent().and_then(|folder| folder.canonicalize().ok());
            folder.is_some() && folder == Path::new("/dev/fd").canonicalize().ok()
        });
        match descriptor {
            _ if path == Path::new("-") => Sink::Stdout,
            Some(link) if link.ends_with("1") => Sink::Stdout,
            Some(link) if link.ends_with("2") => Sink::Stderr,
            Some(_) => Sink::Stream,
            None if fs::metadata(path).is_ok_and(|existing| !existing.is_file()) => Sink::Stream,
            None => Sink::File,
        }
    }
}

fn replace(path: &Path, fill: &dyn Fn(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let existing = fs::metadata(path).ok();
    let path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let draft = path.with_file_name(format!(".regenpoint-{}.part", std::process::id()));
    let mut file = fs::File::create_new(&draft)?;
    let written =
        fill(&mut file).and_then(|()| existing.map_or(Ok(()), |old| file.set_permissions(old.permissions())));
    drop(file);
    written.and_then(|()| fs::rename(&draft, &path)).inspect_err(|_| drop(fs::remove_file(&draft)))
}
