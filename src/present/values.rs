//! Values in a table and in JSON.

use serde_json::json;

use super::structure::{convention, time_name};
use crate::model::{Model, Time};
use crate::render::decimal::rounded;
use crate::render::{Block, Document, Inline};
use crate::solve::Value;
use crate::syntax::Expr;

const DIGITS: u32 = 12;

pub fn value_json(value: &Value) -> serde_json::Value {
    match value {
        Value::Exact(exact) => json!({ "exact": exact.to_string(), "approx": value.to_f64() }),
        Value::Approximate { value, digits } => json!({ "exact": null, "approx": value, "digits": digits }),
        Value::Infinite => json!({ "exact": "inf", "approx": null }),
    }
}

pub fn json(model: &Model, names: &[String], values: &[Value]) -> serde_json::Value {
    let measures: serde_json::Map<_, _> = names.iter().cloned().zip(values.iter().map(value_json)).collect();
    json!({ "time": time_name(model.time), "measures": measures })
}

pub fn add_table(document: &mut Document, model: &Model, names: &[String], values: &[Value]) {
    let row = |(name, value): (&String, &Value)| {
        let exact = match value {
            Value::Exact(value) => Inline::Math(Expr::number(value.clone())),
            Value::Approximate { digits: 0, .. } => {
                Inline::text("approximate: terms cancel to within rounding")
            }
            Value::Approximate { digits, .. } => Inline::text(format!("approximate, to {digits} digits")),
            Value::Infinite => Inline::Math(Expr::name("inf")),
        };
        vec![vec![Inline::Math(Expr::name(name))], vec![Inline::text(rounded(value, DIGITS))], vec![exact]]
    };
    let header = ["measure", "decimal", "exact"].map(|title| vec![Inline::text(title)]).to_vec();
    document.blocks.push(Block::Table { header, rows: names.iter().zip(values).map(row).collect() });
    if model.time != Time::Continuous {
        document.say(convention(model.time), &[]);
    }
}
