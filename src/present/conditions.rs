//! The values for which closed forms hold, where fixed and uniform times race.

use itertools::Itertools;

use crate::model::Condition;
use crate::render::Document;
use crate::syntax::Expr;

/// As `T <= 100`.
pub fn inequality(Condition { below, above, is_strict }: &Condition<Expr>) -> String {
    format!("{below} {} {above}", if *is_strict { "<" } else { "<=" })
}

pub fn inequalities(conditions: Vec<Condition<Expr>>) -> Vec<String> {
    conditions.iter().map(inequality).collect()
}

pub fn add_conditions(document: &mut Document, conditions: Vec<Condition<Expr>>) {
    let words =
        |condition: &Condition<Expr>| if condition.is_strict { "{} is below {}" } else { "{} is at most {}" };
    let sentence = format!(
        "The formulas hold where {}. In another order of these times other arcs can be taken, and the formulas differ; the parameters' values choose the order.",
        conditions.iter().map(words).join(" and ")
    );
    if !conditions.is_empty() {
        document.say(
            &sentence,
            &conditions.into_iter().flat_map(|times| [times.below, times.above]).collect_vec(),
        );
    }
}
