//! Derivatives and elasticities, in tables and as formulas.

use super::curve::equals;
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
    pub form: Option<Expr>,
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

pub fn add_closed_forms(document: &mut Document, derivatives: &[ClosedDerivative]) {
    for ClosedDerivative { measure, parameter, form } in derivatives {
        let names = [measure.clone(), parameter.clone()];
        match form {
            Some(readable) => {
                document.say("The derivative of {} in {} is", &names);
                document.show("", &[vec![readable.clone()]]);
            }
            None => document.say("The derivative of {} in {} has no closed form: the measure is infinite, or the parameter acts inside an integral.", &names),
        }
    }
}
