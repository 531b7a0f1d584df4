//! Derivatives and elasticities, in tables and in JSON.

use serde_json::{Map, json};

use super::curve::equals;
use super::structure::time_name;
use super::values::value_json;
use crate::model::Model;
use crate::render::decimal::{decimal, rounded};
use crate::render::{Block, Document, Inline};
use crate::solve::Value;
use crate::study::sensitivity::{Effect, Sensitivity};
use crate::syntax::Expr;

/// A longer fraction is left to JSON.
const LONGEST_FRACTION: usize = 60;

/// The derivative of a measure in a parameter, if it has a closed form.
pub struct ClosedDerivative {
    pub measure: Expr,
    pub parameter: Expr,
    /// As it is best read, and as a numerator and a denominator.
    pub form: Option<[Expr; 3]>,
}

pub fn add_tables(document: &mut Document, model: &Model, measures: &[Expr], found: &[Sensitivity]) {
    let number = |value: &Option<Value>, digits| {
        vec![Inline::text(value.as_ref().map_or("none".to_owned(), |v| rounded(v, digits)))]
    };
    let row = |effect: &Effect| {
        let exact = match &effect.derivative {
            Some(Value::Exact(value)) if value.to_string().len() <= LONGEST_FRACTION => {
                Inline::Math(Expr::number(value.clone()))
            }
            Some(Value::Exact(_)) => Inline::text("a long fraction, which JSON gives"),
            Some(Value::Approximate { digits: 0, .. }) => Inline::text("no change within rounding"),
            Some(Value::Approximate { digits, .. }) => {
                Inline::text(format!("by differences, to {digits} digits"))
            }
            _ => Inline::text("a jump, a kink or a whole number"),
        };
        let name = Inline::Math(Expr::name(&model.params[effect.param].name.text));
        let at = Inline::text(decimal(&effect.at, 12));
        vec![vec![name], vec![at], number(&effect.derivative, 12), number(&effect.elasticity, 6), vec![exact]]
    };
    let header = ["parameter", "value", "derivative", "elasticity", "exact derivative"]
        .map(|title| vec![Inline::text(title)]);
    for (measure, Sensitivity { value, effects }) in measures.iter().zip(found) {
        document.say(&format!("{{}} {}", equals(value)), std::slice::from_ref(measure));
        if *value != Value::Infinite && !effects.is_empty() {
            document
                .blocks
                .push(Block::Table { header: header.to_vec(), rows: effects.iter().map(row).collect() });
        }
    }
    document.say(
        "An elasticity of 2 means that the measure grows by about 2% when the parameter grows by 1%. The strongest comes first. A measure that is 0 has none.",
        &[],
    );
}

pub fn json(model: &Model, measures: &[Expr], found: &[Sensitivity]) -> serde_json::Value {
    let effect = |effect: &Effect| {
        let [derivative, elasticity] =
            [&effect.derivative, &effect.elasticity].map(|value| value.as_ref().map(value_json));
        (
            model.params[effect.param].name.text.clone(),
            json!({ "derivative": derivative, "elasticity": elasticity }),
        )
    };
    let measure = |(name, found): (&Expr, &Sensitivity)| {
        let parameters: Map<_, _> = found.effects.iter().map(effect).collect();
        (name.to_string(), json!({ "value": value_json(&found.value), "parameters": parameters }))
    };
    json!({ "time": time_name(model.time), "measures": measures.iter().zip(found).map(measure).collect::<Map<_, _>>() })
}

pub fn add_closed_forms(document: &mut Document, derivatives: &[ClosedDerivative]) {
    for ClosedDerivative { measure, parameter, form } in derivatives {
        let names = [measure.clone(), parameter.clone()];
        match form {
            Some([readable, ..]) => {
                document.say("The derivative of {} in {} is", &names);
                document.show("", &[vec![readable.clone()]]);
            }
            None => document.say("The derivative of {} in {} has no closed form: the measure is infinite, or the parameter acts inside an integral.", &names),
        }
    }
}

pub fn closed_json(derivatives: &[ClosedDerivative]) -> serde_json::Value {
    let mut result = json!({ "measures": {} });
    for ClosedDerivative { measure, parameter, form } in derivatives {
        let form = form.as_ref().map(
            |[_, top, bottom]| json!({ "numerator": top.to_string(), "denominator": bottom.to_string() }),
        );
        result["measures"][measure.to_string()]["parameters"][parameter.to_string()] = json!(form);
    }
    result
}
