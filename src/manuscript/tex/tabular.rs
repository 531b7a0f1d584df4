//! LaTeX's tables.

use super::Reader;
use super::tokens::{Cursor, Kind, Token, is_row_end, source};
use crate::manuscript::flow::Flow;
use crate::manuscript::table::Source;

/// How many arguments a table's environment takes.
pub fn arguments(environment: &str) -> Option<usize> {
    match environment {
        "tabular" | "longtable" | "supertabular" | "tblr" => Some(1),
        "tabular*" | "tabularx" | "tabulary" | "xltabular" => Some(2),
        _ => None,
    }
}

/// The first caption in a float, or in a long table.
pub fn caption(tokens: &[Token]) -> Option<&[Token]> {
    let at = tokens.iter().position(|token| matches!(token.command(), Some("caption" | "tbl")))?;
    let mut rest = Cursor(&tokens[at + 1..]);
    rest.eat('*');
    rest.optional();
    Some(rest.argument())
}

impl Reader<'_> {
    pub(super) fn tabular(&mut self, opener: &Token, arguments: usize, inside: &[Token], flow: &mut Flow) {
        let mut rest = Cursor(inside);
        for _ in 0..arguments {
            rest.optional();
            rest.argument();
        }
        // A long table repeats its head for later pages.
        let find = |name: &str| rest.0.iter().position(|token| token.command() == Some(name));
        let parts = match (find("endfirsthead"), find("endhead")) {
            (Some(first), Some(later)) if first < later => [&rest.0[..first], &rest.0[later..]],
            _ => [rest.0, &[]],
        };
        let own = caption(parts[0]).map(|caption| self.part(caption, flow));
        let caption = own.or(self.caption.as_mut().map(std::mem::take)).unwrap_or_default();
        let outer = self.caption.replace(Vec::new());
        let rows = parts.into_iter().flat_map(|part| Cursor(part).split(is_row_end));
        let mut cells = Vec::new();
        for row in rows {
            let row = Cursor(row).split(|token| token.is('&'));
            cells.push(row.into_iter().map(|cell| self.cell(cell, flow)).collect::<Vec<_>>());
        }
        cells.retain(|row| row.iter().any(|cell| !cell.content.is_empty()));
        self.caption = outer;
        flow.table(&caption, cells, &self.expander.place(opener));
    }

    fn cell(&mut self, tokens: &[Token], flow: &mut Flow) -> Source {
        let span = |command: &str| {
            let own = tokens.iter().take_while(|token| !matches!(token.kind, Kind::Begin(_)));
            let at = own.into_iter().position(|token| token.command() == Some(command))?;
            let mut rest = Cursor(&tokens[at + 1..]);
            rest.optional();
            source(rest.argument()).trim().parse::<usize>().ok()?.checked_sub(1)
        };
        let (wider, taller) = (span("multicolumn").unwrap_or(0), span("multirow").unwrap_or(0));
        Source { content: self.part(tokens, flow), wider, taller, ..Source::default() }
    }
}
