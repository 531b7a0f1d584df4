//! Values as decimals, in a table and in JSON.

use num_bigint::BigInt;
use num_traits::{Signed, Zero};
use serde_json::json;

use super::structure::{convention, time_name};
use super::{Block, Document, Inline};
use crate::algebra::{Field, Rational};
use crate::analysis::Value;
use crate::model::{Model, Time};
use crate::syntax::Expr;

const DIGITS: u32 = 12;

/// The value rounded to `digits` significant digits, however large or small it is.
pub fn decimal(value: &Rational, digits: u32) -> String {
    if value.is_zero() {
        return "0".to_owned();
    }
    let scaled = |exponent: i64| {
        let shift = i64::from(digits) - 1 - exponent;
        let power = BigInt::from(10).pow(shift.unsigned_abs() as u32);
        let (top, bottom) = (value.numer().abs(), value.denom().clone());
        let (top, bottom) = if shift < 0 { (top, bottom * power) } else { (top * power, bottom) };
        ((top * 2u8 + &bottom) / (bottom * 2u8)).to_string()
    };
    let estimate = ((value.numer().bits() as f64 - value.denom().bits() as f64 - 1.0)
        * std::f64::consts::LOG10_2)
        .floor();
    let mut candidates = (estimate as i64 - 1..).map(|exponent| (exponent, scaled(exponent)));
    let (exponent, mantissa) =
        candidates.find(|(_, mantissa)| mantissa.len() <= digits as usize).unwrap_or_default();
    let pointed = |text: &str, whole: usize| {
        format!("{}.{}", &text[..whole], &text[whole..])
            .trim_end_matches('0')
            .trim_end_matches('.')
            .to_owned()
    };
    let size = match exponent {
        -5..0 => pointed(&format!("{}{mantissa}", "0".repeat(-exponent as usize)), 1),
        0.. if exponent < i64::from(digits) => pointed(&mantissa, exponent as usize + 1),
        _ => format!("{}e{exponent}", pointed(&mantissa, 1)),
    };
    format!("{}{size}", if value.is_negative() { "-" } else { "" })
}

/// The value to at most `digits` digits, and to no more than can be trusted.
pub fn rounded(value: &Value, digits: u32) -> String {
    match value {
        Value::Exact(value) => decimal(value, digits),
        Value::Approximate { digits: 0, .. } => "0".to_owned(),
        Value::Approximate { value, digits: known } => {
            decimal(&Rational::from_float(*value).unwrap_or(Rational::whole(0)), digits.min(*known))
        }
        Value::Infinite => "inf".to_owned(),
    }
}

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
