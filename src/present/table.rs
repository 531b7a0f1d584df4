//! Sweeps and transients as CSV, as JSON and as a table in a document.

use itertools::Itertools;
use serde_json::json;

use super::values::value_json;
use crate::error::{Error, Result};
use crate::render::decimal::{push_rounded, rounded};
use crate::render::{Block, Inline};
use crate::solve::Value;
use crate::study::sweep::{DIGITS, Row};
use crate::syntax::Expr;

/// Digits in a table that is to be read.
const READ_DIGITS: u32 = 6;

#[derive(Clone, Copy, PartialEq, Eq)]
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

fn cells(row: &Row) -> impl Iterator<Item = Result<Value>> {
    row.point.iter().cloned().map(Ok).chain(row.values.iter().cloned())
}

pub struct Table<'a> {
    /// The coordinates of a row, and then its values.
    pub columns: &'a [Expr],
    pub rows: &'a [Row],
    pub numbers: Numbers,
}

impl Table<'_> {
    pub fn json(&self) -> serde_json::Value {
        let cell = |cell: Result<Value>| match cell {
            Ok(value) => value_json(&value),
            Err(error) => json!({ "exact": null, "approx": null, "error": error.diagnostics[0].message }),
        };
        let rows = self.rows.iter().map(|row| cells(row).map(cell).collect_vec()).collect_vec();
        json!({ "columns": self.columns.iter().map(Expr::to_string).collect_vec(), "rows": rows })
    }

    pub fn block(&self) -> Block {
        let cell = |cell: Result<Value>| match cell {
            Ok(Value::Exact(value)) if self.numbers == Numbers::Fractions => {
                vec![Inline::Math(Expr::number(value))]
            }
            Ok(value) => vec![Inline::text(rounded(&value, READ_DIGITS))],
            Err(error) => vec![Inline::text(reason(&error))],
        };
        Block::Table {
            header: self.columns.iter().map(|column| vec![Inline::Math(column.clone())]).collect(),
            rows: self.rows.iter().map(|row| cells(row).map(cell).collect()).collect(),
        }
    }
}
