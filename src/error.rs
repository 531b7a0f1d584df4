//! What goes wrong: a message, its place in the model file, and what to do about it.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};

/// A range of bytes in the model's text. The empty default means "no place".
///
/// All spans compare equal, so that two formulas are the same wherever they were written.
#[derive(Clone, Copy, Debug, Default)]
pub struct Span {
    pub start: usize,
    pub end: usize,
}

impl Span {
    pub fn is_known(self) -> bool {
        self.end > 0
    }

    /// The smallest span that covers both.
    pub fn join(self, other: Span) -> Span {
        match (self.is_known(), other.is_known()) {
            (true, true) => Span { start: self.start.min(other.start), end: self.end.max(other.end) },
            (true, false) => self,
            _ => other,
        }
    }
}

impl PartialEq for Span {
    fn eq(&self, _: &Span) -> bool {
        true
    }
}

impl Eq for Span {}

impl PartialOrd for Span {
    fn partial_cmp(&self, other: &Span) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Span {
    fn cmp(&self, _: &Span) -> Ordering {
        Ordering::Equal
    }
}

impl Hash for Span {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}

/// One error or warning.
#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub message: String,
    pub span: Span,
    pub hint: Option<String>,
}

/// Everything that was wrong with one request: bad input, or a limit passed.
#[derive(Clone, Debug)]
pub struct Error {
    pub(crate) diagnostics: Vec<Diagnostic>,
}

pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub(crate) fn new(message: impl Into<String>) -> Error {
        Error { diagnostics: vec![Diagnostic { message: message.into(), span: Span::default(), hint: None }] }
    }

    /// Gives a place to the diagnostics that have none yet.
    pub(crate) fn at(mut self, span: Span) -> Error {
        self.diagnostics.iter_mut().filter(|d| !d.span.is_known()).for_each(|d| d.span = span);
        self
    }

    /// Gives a hint to the diagnostics that have none yet.
    pub(crate) fn hint(mut self, hint: impl Into<String>) -> Error {
        let hint = hint.into();
        self.diagnostics.iter_mut().filter(|d| d.hint.is_none()).for_each(|d| d.hint = Some(hint.clone()));
        self
    }

    /// Fails with all of `errors` at once, if there are any.
    pub(crate) fn all(errors: Vec<Error>) -> Result<()> {
        let diagnostics: Vec<_> = errors.into_iter().flat_map(|error| error.diagnostics).collect();
        if diagnostics.is_empty() { Ok(()) } else { Err(Error { diagnostics }) }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, diagnostic) in self.diagnostics.iter().enumerate() {
            write!(f, "{}{}", if index > 0 { "\n" } else { "" }, diagnostic.message)?;
            if let Some(hint) = &diagnostic.hint {
                write!(f, " ({hint})")?;
            }
        }
        Ok(())
    }
}

impl std::error::Error for Error {}
