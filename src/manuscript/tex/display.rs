//! LaTeX's formulas, in the line and on display, with their numbers.

use super::Reader;
use super::rows::{Marks, clean, lines};
use super::tokens::{Cursor, Kind, Token, is_row_end, source};
use crate::manuscript::Row;
use crate::manuscript::flow::{Flow, Opaque};
use crate::manuscript::typed::UNREADABLE;

#[derive(PartialEq, Eq)]
pub enum Numbering {
    Never,
    Once,
    EachRow,
}

/// How a display environment is numbered, if `name` is one.
pub fn numbering(name: &str) -> Option<Numbering> {
    let numbering = match name.trim_end_matches('*') {
        "displaymath" => Numbering::Never,
        "equation" | "multline" | "dmath" => Numbering::Once,
        "align" | "alignat" | "flalign" | "xalignat" | "gather" | "eqnarray" | "IEEEeqnarray" => {
            Numbering::EachRow
        }
        _ => return None,
    };
    Some(if name.ends_with('*') { Numbering::Never } else { numbering })
}

impl Reader<'_> {
    /// What `opener` encloses. Without its closer, that ends at the next paragraph or display.
    pub(super) fn enclosed<'t>(&self, opener: &Token, rest: &mut Cursor<'t>, flow: &mut Flow) -> &'t [Token] {
        if let Some(inside) = rest.inside(opener) {
            return inside;
        }
        let message = format!("this `{}` is never closed", source(std::slice::from_ref(opener)));
        flow.note(message, "close it; it was read to the end of its paragraph", &self.expander.place(opener));
        let ends = |token: &Token| match &token.kind {
            Kind::Begin(name) | Kind::End(name) => numbering(name).is_some(),
            kind => *kind == Kind::BlankLine || matches!(token.command(), Some("[" | "(" | "section")),
        };
        let length = rest.0.iter().position(ends).unwrap_or(rest.0.len());
        rest.0.split_off(..length).unwrap_or_default()
    }

    pub(super) fn inline(&mut self, tokens: &[Token], flow: &mut Flow) {
        let mut rows = self.rows(tokens, false, flow);
        match &mut rows[..] {
            [Row { latex, place, number: None, .. }] => flow.math(std::mem::take(latex), place),
            [] => {}
            _ => flow.display(rows),
        }
    }

    pub(super) fn display(&mut self, environment: &str, tokens: &[Token], flow: &mut Flow) {
        let numbering = numbering(environment);
        let parts = match numbering {
            Some(Numbering::Once) => vec![tokens],
            _ if environment == "displaymath" => vec![tokens],
            _ => Cursor(tokens).split(is_row_end),
        };
        let mut rows = Vec::new();
        let is_numbered = numbering != Some(Numbering::Never);
        for mut part in parts {
            // Text between rows ends the row before it.
            while let Some(at) =
                part.iter().position(|token| token.command().is_some_and(|name| name.ends_with("intertext")))
            {
                if part[..at].iter().any(|token| token.kind != Kind::Space) {
                    rows.extend(self.rows(&part[..at], is_numbered, flow));
                }
                flow.display(std::mem::take(&mut rows));
                let mut rest = Cursor(&part[at + 1..]);
                self.walk(rest.argument(), flow);
                part = rest.0;
            }
            rows.extend(self.rows(part, is_numbered, flow));
        }
        flow.display(rows);
    }

    /// The rows of one formula, which takes the next number if `is_numbered`.
    pub(super) fn rows(&mut self, tokens: &[Token], is_numbered: bool, flow: &mut Flow) -> Vec<Row> {
        for picture in tokens.iter().filter(|token| token.command() == Some("includegraphics")) {
            flow.count(Opaque::Picture, &self.expander.place(picture));
        }
        // `\stepcounter{equation}\tag{\theequation}` numbers one row of an unnumbered display.
        let (mut kept, mut rest) = (Vec::new(), Cursor(tokens));
        while let Some(token) = rest.next() {
            if !token.command().is_some_and(|name| name.ends_with("counter") && self.count(name, &mut rest)) {
                kept.push(token.clone());
            }
        }
        let [is_forced, is_lettered] = ["IEEEyesnumber", "IEEEyessubnumber"].map(|name| {
            let count = kept.len();
            kept.retain(|token| token.command() != Some(name));
            kept.len() < count
        });
        let is_numbered = is_numbered || is_forced || is_lettered;
        super::tokens::link(&mut kept);
        let mut marks = Marks::default();
        let row = |line: super::rows::Line| Row {
            latex: line.latex.replace("\\includegraphics", UNREADABLE.encode_utf8(&mut [0; 4])),
            number: line.tag.map(|tag| self.counters.print(&tag, 0)).filter(|number| !number.is_empty()),
            place: self.expander.place(&line.first),
            typed: false,
        };
        let mut rows: Vec<Row> = lines(&clean(&kept, &mut marks)).into_iter().map(row).collect();
        if is_numbered && !marks.is_unnumbered && rows.iter().all(|row| row.number.is_none()) {
            let number = if is_lettered {
                self.counters.next_subnumber(is_forced)
            } else {
                self.counters.next_equation()
            };
            rows.last_mut().into_iter().for_each(|row| row.number = Some(number.clone()));
        }
        if let Some(number) = rows.iter().rev().find_map(|row| row.number.as_ref()) {
            self.labels.extend(marks.labels.into_iter().map(|label| (label, number.clone())));
        }
        rows
    }
}
