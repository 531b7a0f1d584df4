//! What goes wrong: a message, its place in the model file, and what to do about it.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Range;
use std::sync::Arc;

use serde::Serialize;

/// Bytes of a long line that an excerpt keeps before a place, and half of what it keeps after.
const MARGIN: usize = 120;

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

/// A text that spans refer to, and the name of its file.
#[derive(Debug)]
pub struct Source {
    pub name: String,
    pub text: String,
}

impl Source {
    fn place(&self, span: Span) -> Option<Place> {
        let (before, rest) = self.text.split_at_checked(span.start).filter(|_| span.is_known())?;
        let (head, tail) = (before.rsplit('\n').next()?, rest.split('\n').next()?);
        let column = head.chars().count() + 1;
        let head = (head.len().saturating_sub(MARGIN)..=head.len()).find_map(|cut| head.get(cut..))?;
        let tail = (0..=tail.len().min(2 * MARGIN)).rev().find_map(|cut| tail.get(..cut))?;
        let bytes = span.end.saturating_sub(span.start);
        let marked = (0..=bytes.min(tail.len())).rfind(|&end| tail.is_char_boundary(end))?;
        Some(Place {
            file: self.name.clone(),
            line: before.matches('\n').count() + 1,
            column,
            length: rest.char_indices().take_while(|(at, _)| *at < bytes).count(),
            excerpt: format!("{head}{tail}"),
            marked: head.len()..head.len() + marked,
        })
    }
}

/// Where a problem is.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Place {
    pub file: String,
    /// Counted from 1.
    pub line: usize,
    /// In characters, counted from 1.
    pub column: usize,
    /// In characters.
    pub length: usize,
    /// The line, cut down if it is very long.
    pub excerpt: String,
    /// The bytes of the excerpt that are at fault.
    pub marked: Range<usize>,
}

/// One error or warning: what is wrong, what to do about it, and where it is.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Problem {
    pub message: String,
    pub hint: Option<String>,
    pub place: Option<Place>,
}

impl Problem {
    pub(crate) fn new(diagnostic: &Diagnostic, source: Option<&Source>) -> Problem {
        let place = source.and_then(|source| source.place(diagnostic.span));
        Problem { message: diagnostic.message.clone(), hint: diagnostic.hint.clone(), place }
    }
}

/// What sort of thing went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum ErrorKind {
    /// The text of a model or of another file is faulty.
    Input,
    /// An argument of the call is faulty, such as the name of a measure or a range.
    Argument,
    /// There is no answer: the model is not valid at these values, or the method does not apply to it.
    Unsolvable,
    /// The work passes a limit. The hint says whether [`Limits`](crate::Limits) can raise it.
    Limit,
    /// [`Monitor::cancel`](crate::Monitor::cancel) stopped the call.
    Cancelled,
    /// Made by the caller, with [`Error::new`].
    Other,
}

/// Everything that was wrong with one call.
///
/// ```
/// use regenpoint::{ErrorKind, Model};
///
/// let error = "time continuous\nstate S0 up\nS0 -> S9 : 1".parse::<Model>().unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::Input);
/// let problem = error.problems().next().unwrap();
/// assert!(problem.message.contains("S9") && problem.hint.is_some());
/// assert_eq!(problem.place.map(|place| (place.line, place.column)), Some((3, 7)));
/// ```
#[derive(Clone, Debug)]
pub struct Error {
    pub(crate) diagnostics: Vec<Diagnostic>,
    kind: ErrorKind,
    source: Option<Arc<Source>>,
}

pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    /// An error with one problem, which has no place.
    pub fn new(message: impl Into<String>) -> Error {
        let diagnostic = Diagnostic { message: message.into(), span: Span::default(), hint: None };
        Error { diagnostics: vec![diagnostic], kind: ErrorKind::Other, source: None }
    }

    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The message of the first problem.
    pub fn message(&self) -> &str {
        &self.diagnostics[0].message
    }

    /// Each problem with its message, hint and place. There is at least one.
    pub fn problems(&self) -> impl ExactSizeIterator<Item = Problem> {
        self.diagnostics.iter().map(|diagnostic| Problem::new(diagnostic, self.source.as_deref()))
    }

    /// The error for work that passes a limit.
    pub(crate) fn limit(message: impl Into<String>) -> Error {
        Error::new(message).of_kind(ErrorKind::Limit)
    }

    /// Gives a kind to an error that has none yet.
    pub(crate) fn of_kind(self, kind: ErrorKind) -> Error {
        if self.kind == ErrorKind::Other { Error { kind, ..self } } else { self }
    }

    /// Says which text the spans refer to, unless that is known already.
    pub(crate) fn within(mut self, source: &Arc<Source>) -> Error {
        self.source.get_or_insert_with(|| source.clone());
        self
    }

    /// Gives a place to the diagnostics that have none yet.
    pub(crate) fn at(mut self, span: Span) -> Error {
        self.diagnostics.iter_mut().filter(|d| !d.span.is_known()).for_each(|d| d.span = span);
        self
    }

    /// Gives a hint to the problems that have none yet.
    pub fn hint(mut self, hint: impl Into<String>) -> Error {
        let hint = hint.into();
        self.diagnostics.iter_mut().filter(|d| d.hint.is_none()).for_each(|d| d.hint = Some(hint.clone()));
        self
    }

    /// Fails with all of `errors` at once, if there are any.
    pub(crate) fn all(errors: Vec<Error>) -> Result<()> {
        let joined = errors.into_iter().reduce(|mut all, error| {
            all.diagnostics.extend(error.diagnostics);
            all
        });
        joined.map_or(Ok(()), Err)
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
