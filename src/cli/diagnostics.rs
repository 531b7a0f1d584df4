//! Shows errors and warnings on standard error, each with its line of the input.

use std::io::{IsTerminal, Write};
use std::sync::OnceLock;

use miette::{GraphicalReportHandler, GraphicalTheme, LabeledSpan, MietteDiagnostic, Severity};
use miette::{MietteError, MietteSpanContents, SourceCode, SourceSpan, SpanContents};

use crate::error::{Diagnostic, Error};
use crate::limits;

const WARNINGS_SHOWN: usize = 10;
/// Bytes of a long line that are shown on each side of a place.
const MARGIN: usize = 120;

/// A command reads one input, and every span refers to it.
static SOURCE: OnceLock<(String, String)> = OnceLock::new();

pub fn remember_source(name: String, text: String) -> &'static str {
    &SOURCE.get_or_init(|| (name, text)).1
}

pub fn report_error(error: &Error) {
    report(&error.diagnostics, Severity::Error, limits::ERRORS);
}

pub fn report_warnings(warnings: &[Diagnostic]) {
    report(warnings, Severity::Warning, WARNINGS_SHOWN);
}

/// A remark that is no part of the result.
pub fn note(text: &str) {
    // There is nowhere left to report a failure to write here.
    let _ = writeln!(std::io::stderr(), "{text}");
}

fn report(diagnostics: &[Diagnostic], severity: Severity, most: usize) {
    for diagnostic in diagnostics.iter().take(most) {
        note(&render(diagnostic, severity));
    }
    if diagnostics.len() > most {
        let kind = if severity == Severity::Error { "errors" } else { "warnings" };
        note(&format!("Only the first {most} {kind} are shown."));
    }
}

fn render(diagnostic: &Diagnostic, severity: Severity) -> String {
    let colour = std::io::stderr().is_terminal()
        && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
        && std::env::var_os("TERM").is_none_or(|terminal| terminal != "dumb");
    let mut theme = if colour { GraphicalTheme::unicode() } else { GraphicalTheme::none() };
    (theme.characters.error, theme.characters.warning) = ("error:".into(), "warning:".into());
    let mut shown = MietteDiagnostic::new(printable(&diagnostic.message)).with_severity(severity);
    shown.help = diagnostic.hint.as_deref().map(printable);
    let report = match Excerpt::around(diagnostic) {
        Some((excerpt, place)) => {
            miette::Report::new(shown.with_label(LabeledSpan::underline(place))).with_source_code(excerpt)
        }
        None => miette::Report::new(shown),
    };
    let handler = GraphicalReportHandler::new_themed(theme).with_wrap_lines(false).with_context_lines(0);
    let mut text = String::new();
    match handler.render_report(&mut text, report.as_ref()) {
        Ok(()) => text,
        Err(_) => diagnostic.message.clone(),
    }
}

/// Keeps a file's control characters from reaching the terminal. Each keeps its length in bytes.
fn printable(text: &str) -> String {
    let masked = |c: char| if c.is_ascii() { '?' } else { '¿' };
    text.chars().map(|c| if c.is_control() && c != '\n' && c != '\t' { masked(c) } else { c }).collect()
}

/// The line on which a place begins, cut down if it is very long.
#[derive(Debug)]
struct Excerpt {
    name: &'static str,
    text: String,
    line: usize,
    column: usize,
}

impl Excerpt {
    fn around(diagnostic: &Diagnostic) -> Option<(Excerpt, std::ops::Range<usize>)> {
        let ((name, source), span) = (SOURCE.get()?, diagnostic.span);
        let (before, rest) = source.split_at_checked(span.start).filter(|_| span.is_known())?;
        let head = before.rsplit('\n').next()?;
        let tail = rest.split('\n').next()?;
        let column = head.chars().count();
        let head = (head.len().saturating_sub(MARGIN)..=head.len()).find_map(|cut| head.get(cut..))?;
        let tail = (0..=tail.len().min(2 * MARGIN)).rev().find_map(|cut| tail.get(..cut))?;
        let length = span.end.saturating_sub(span.start).min(tail.len());
        let (text, line) = (
            printable(&format!("{head}{}", if tail.is_empty() { " " } else { tail })),
            before.matches('\n').count(),
        );
        Some((Excerpt { name, text, line, column }, head.len()..head.len() + length))
    }
}

impl SourceCode for Excerpt {
    fn read_span<'a>(
        &'a self,
        _: &SourceSpan,
        _: usize,
        _: usize,
    ) -> Result<Box<dyn SpanContents<'a> + 'a>, MietteError> {
        let (name, whole) = (self.name.to_owned(), (0..self.text.len()).into());
        Ok(Box::new(MietteSpanContents::new_named(
            name,
            self.text.as_bytes(),
            whole,
            self.line,
            self.column,
            1,
        )))
    }
}
