//! Sweeps and transients as CSV and as a table in a document.

use itertools::Itertools;

use crate::error::{Error, Result};
use crate::render::decimal::{push_rounded, rounded};
use crate::render::{Block, Inline};
use crate::solve::Value;
use crate::study::sweep::{DIGITS, Row};
use crate::syntax::Expr;

/// Digits in a table that is to be read.
const READ_DIGITS: u32 = 6;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Numbers {
    Decimals,
    /// Exact values are written as fractions.
    Fractions,
}

fn reason(error: &Error) -> String {
    format!("invalid: {}", error.diagnostics[0].message)
}

/// Names start with a letter and messages with a word, so no spreadsheet takes a cell for a formula.
fn quoted(text: &str) -> String {
    if text.contains([',', '"', '\n']) {
        format!("\"{}\"", text.replace('"', "\"\""))
    } else {
        text.to_owned()
    }
}

pub fn csv_header(columns: &[Expr]) -> String {
    columns.iter().map(|column| quoted(&column.to_string())).join(",") + "\n"
}

/// A cell without a value gives the reason, unless the cell before it has just done so.
pub fn push_csv_row(out: &mut String, row: &Row, numbers: Numbers) {
    let number = |out: &mut String, value: &Value| match value {
        Value::Exact(value) if numbers == Numbers::Fractions => out.push_str(&value.to_string()),
        _ => push_rounded(out, value, DIGITS),
    };
    for value in &row.point {
        number(out, value);
        out.push(',');
    }
    let mut said = None;
    for value in &row.values {
        match value {
            Ok(value) => number(out, value),
            Err(error) if said == Some(reason(error)) => out.push_str("invalid"),
            Err(error) => out.push_str(&quoted(said.insert(reason(error)))),
        }
        out.push(',');
    }
    out.pop();
    out.push('\n');
}

pub fn cells(row: &Row) -> impl Iterator<Item = Result<Value>> {
    row.point.iter().cloned().map(Ok).chain(row.values.iter().cloned())
}

pub fn block(columns: &[Expr], rows: &[Vec<Result<Value>>], numbers: Numbers) -> Block {
    let cell = |cell: &Result<Value>| match cell {
        Ok(Value::Exact(value)) if numbers == Numbers::Fractions => {
            vec![Inline::Math(Expr::number(value.clone()))]
        }
        Ok(value) => vec![Inline::text(rounded(value, READ_DIGITS))],
        Err(error) => vec![Inline::text(reason(error))],
    };
    Block::Table {
        header: columns.iter().map(|column| vec![Inline::Math(column.clone())]).collect(),
        rows: rows.iter().map(|row| row.iter().map(cell).collect()).collect(),
    }
}
