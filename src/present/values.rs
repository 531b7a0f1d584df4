//! Values in a table, and as programs get them.

use serde::ser::{Serialize, SerializeMap, Serializer};

use super::structure::convention;
use crate::model::{Model, Time};
use crate::render::decimal::rounded;
use crate::render::{Block, Document, Inline};
use crate::solve::Value;
use crate::syntax::Expr;

const DIGITS: u32 = 12;

/// As `exact`, a fraction in a string or null, and `approx`, a number. An approximate value also has its `digits`.
impl Serialize for Value {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let exact = match self {
            Value::Exact(exact) => Some(exact.to_string()),
            Value::Approximate { .. } => None,
            Value::Infinite => Some("inf".to_owned()),
        };
        let mut fields = serializer.serialize_map(None)?;
        fields.serialize_entry("exact", &exact)?;
        fields.serialize_entry("approx", &Some(self.to_f64()).filter(|value| value.is_finite()))?;
        if let Value::Approximate { value, digits } = self {
            fields.serialize_entry("digits", digits)?;
            if *digits == 0 {
                fields.serialize_entry("size_below", value)?;
            }
        }
        fields.end()
    }
}

/// The decimal, and the exact value or how far the decimal can be trusted.
pub fn cells(value: &Value) -> [Vec<Inline>; 2] {
    let exact = match value {
        Value::Exact(value) => Inline::Math(Expr::number(value.clone())),
        Value::Approximate { digits: 0, .. } => Inline::text("terms cancel to within rounding"),
        Value::Approximate { digits, .. } => Inline::text(format!("approximate, to {digits} digits")),
        Value::Infinite => Inline::Math(Expr::name("inf")),
    };
    [vec![Inline::text(rounded(value, DIGITS))], vec![exact]]
}

pub fn add_table(document: &mut Document, model: &Model, names: &[String], values: &[Value]) {
    let row = |(name, value): (&String, &Value)| {
        [vec![Inline::Math(Expr::name(name))]].into_iter().chain(cells(value)).collect()
    };
    let header = ["measure", "decimal", "exact"].map(|title| vec![Inline::text(title)]).to_vec();
    document.blocks.push(Block::Table { header, rows: names.iter().zip(values).map(row).collect() });
    if model.time != Time::Continuous {
        document.say(convention(model.time), &[]);
    }
}
