//! Typesets a manuscript's own LaTeX as MathML. What cannot be parsed is shown as it was typed.

use itertools::Itertools;

use super::Judged;
use super::xml::escape_xml;
use crate::syntax::{GREEK, Gap, Kind, Token, latex_tokens};

/// One equation, marked with its verdict.
pub fn marked(Judged { label, latex, verdict, basis }: &Judged) -> String {
    let formula = typeset(latex)
        .map_or_else(|| format!("<code>{}</code>", escape_xml(latex)), |runs| runs.join("<wbr>"));
    let (label, basis) = (escape_xml(label), escape_xml(basis));
    format!(
        "<div class=\"judged {verdict}\"><p><strong>{label}</strong> <em>{verdict}</em> {basis}</p><div>{formula}</div></div>\n"
    )
}

/// Runs of MathML that a line may break between. None if the LaTeX cannot be parsed.
fn typeset(latex: &str) -> Option<Vec<String>> {
    let (tokens, writer) = (latex_tokens(latex, 0).ok()?, Writer { latex });
    let is_break = |_: &Token, next: &Token| next.gap != Gap::Line && !matches!(next.kind, Kind::Mark(_));
    let run = |run: &[Token]| match run {
        // A long bracket is opened up, so that a line can break inside it.
        [front @ .., last @ Token { kind: Kind::Bracketed(inside), .. }]
            if last.span.end - last.span.start > 160 && !last.has_scripts() =>
        {
            let (open, close) = writer.brackets(last);
            let parts = inside.chunk_by(is_break).map(|part| writer.row(part));
            [writer.row(front) + &format!("<mo stretchy=\"false\">{open}</mo>")]
                .into_iter()
                .chain(parts)
                .chain([format!("<mo stretchy=\"false\">{close}</mo>")])
                .collect()
        }
        _ => vec![writer.row(run)],
    };
    Some(
        tokens
            .chunk_by(is_break)
            .flat_map(run)
            .map(|run| format!("<math displaystyle=\"true\"><mrow><mspace/>{run}<mspace/></mrow></math>"))
            .collect(),
    )
}

struct Writer<'t> {
    latex: &'t str,
}

impl Writer<'_> {
    fn row(&self, tokens: &[Token]) -> String {
        tokens.iter().map(|token| self.scripted(token)).join("")
    }

    fn group(&self, tokens: &[Token]) -> String {
        format!("<mrow>{}</mrow>", self.row(tokens))
    }

    fn scripted(&self, token: &Token) -> String {
        let (base, sub, sup) = (self.nucleus(token), self.group(&token.sub), self.group(&token.sup));
        match (token.sub.is_empty(), token.sup.is_empty()) {
            (true, true) => base,
            (false, true) => format!("<msub>{base}{sub}</msub>"),
            (true, false) => format!("<msup>{base}{sup}</msup>"),
            (false, false) => format!("<msubsup>{base}{sub}{sup}</msubsup>"),
        }
    }

    fn brackets(&self, token: &Token) -> (char, char) {
        let printed = self.latex.get(token.span.start..).unwrap_or_default();
        match printed.chars().find(|c| "([{".contains(*c)) {
            _ if printed.starts_with("\\begin{b") || printed.starts_with("\\lbrack") => ('[', ']'),
            Some('[') => ('[', ']'),
            Some('{') if !printed.starts_with("\\begin") => ('{', '}'),
            _ => ('(', ')'),
        }
    }

    fn name(&self, name: &str) -> String {
        let greek = GREEK.iter().find(|(spelt, _)| *spelt == name).map(|(_, letter)| letter.to_string());
        format!("<mi>{}</mi>", greek.unwrap_or_else(|| escape_xml(name)))
    }

    fn nucleus(&self, token: &Token) -> String {
        match &token.kind {
            Kind::Letter(name) | Kind::Word(name) | Kind::Function(name) => self.name(name),
            Kind::Number(digits) => format!("<mn>{digits}</mn>"),
            Kind::Mark(mark) => format!("<mo>{}</mo>", escape_xml(mark.glyph())),
            Kind::Bracketed(inside) => {
                let (open, close) = self.brackets(token);
                format!("<mrow><mo>{open}</mo>{}<mo>{close}</mo></mrow>", self.row(inside))
            }
            Kind::Braced(inside) => self.group(inside),
            Kind::Fraction(top, bottom) => {
                format!("<mfrac>{}{}</mfrac>", self.group(top), self.group(bottom))
            }
            Kind::Binomial(top, bottom) => {
                format!(
                    "<mrow><mo>(</mo><mfrac linethickness=\"0\">{}{}</mfrac><mo>)</mo></mrow>",
                    self.group(top),
                    self.group(bottom)
                )
            }
            Kind::Root(inside) => format!("<msqrt>{}</msqrt>", self.row(inside)),
            Kind::Accented(accent, name) => {
                let glyph = match *accent {
                    "tilde" => '~',
                    "bar" => '¯',
                    "ring" => '˚',
                    _ => '^',
                };
                format!("<mover accent=\"true\">{}<mo>{glyph}</mo></mover>", self.name(name))
            }
        }
    }
}
