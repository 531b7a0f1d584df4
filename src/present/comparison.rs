//! Two designs side by side, in words.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use super::curve::equals;
use super::values::cells;
use crate::error::Result;
use crate::render::decimal::rounded;
use crate::render::{Block, Document, Inline};
use crate::solve::Value;
use crate::study::compare::{Ranges, Written};
use crate::study::curve::GRID;
use crate::syntax::Expr;

/// Names the designs, and says how their symbols are joined.
pub fn add_introduction(document: &mut Document, names: &[String; 2], renamed: &BTreeMap<String, String>) {
    let design = |number: usize| vec![Inline::text(format!("Design {} is {}.", number + 1, names[number]))];
    document.blocks.push(Block::List(vec![design(0), design(1)]));
    for (old, new) in renamed {
        document.say(
            "The designs differ in {}, so that of design 2 is written {}.",
            &[Expr::name(old), Expr::name(new)],
        );
    }
}

/// `values` are those of the first design, of the second, and of the difference.
pub fn add_values(document: &mut Document, measure: &Expr, values: &Result<[Option<Value>; 3]>) {
    let values = match values {
        Ok(values) => values,
        Err(error) => {
            let reason = Inline::text(format!("There are no values: {}.", error.message()));
            return document.blocks.push(Block::Paragraph(vec![reason]));
        }
    };
    let row = |(title, value): (&str, &Option<Value>)| {
        Some([vec![Inline::text(title)]].into_iter().chain(cells(value.as_ref()?)).collect())
    };
    document.blocks.push(Block::Table {
        header: vec![Vec::new(), vec![Inline::Math(measure.clone())], vec![Inline::text("exact")]],
        rows: ["design 1", "design 2", "difference"].into_iter().zip(values).filter_map(row).collect(),
    });
}

pub fn add_forms(document: &mut Document, measure: &Expr, forms: &Result<[Written; 3]>) {
    let forms = match forms {
        Ok(forms) => forms,
        Err(error) => {
            let reason = Inline::text(format!("There is no closed form: {}.", error.message()));
            return document.blocks.push(Block::Paragraph(vec![reason]));
        }
    };
    let [first, second] = [1, 2].map(|number| Expr::name(format!("{measure}_{number}")));
    for (name, form) in [first.clone(), second.clone(), first.minus(second)].into_iter().zip(forms) {
        match &form.readable {
            Some(readable) => document.show("", &[vec![name, readable.clone()]]),
            None => document.say(
                &format!(
                    "{{}} has {} terms. JSON gives it, and `--keep` leaves fewer parameters in it.",
                    form.terms
                ),
                &[name],
            ),
        }
    }
}

pub fn add_ranges(document: &mut Document, [measure, parameter]: [&Expr; 2], ranges: &Ranges) {
    let names = [parameter.clone(), measure.clone()];
    let stretch = |(from, to, sign): &(Value, Value, Option<Ordering>)| {
        let outcome = match sign {
            Some(Ordering::Greater) => "design 1 has the greater {}",
            Some(Ordering::Less) => "design 2 has the greater {}",
            Some(Ordering::Equal) => "both have the same {}",
            None => "rounding hides any difference in {}",
        };
        Inline::sentence(
            &format!("For {{}} between {} and {}, {outcome}.", rounded(from, 12), rounded(to, 12)),
            &names,
        )
    };
    document.blocks.push(Block::List(ranges.roots.stretches.iter().map(stretch).collect()));
    for (root, _) in &ranges.roots.roots {
        document.say(&format!("At {{}} {} both have the same {{}}.", equals(root)), &names);
    }
    for (place, difference) in &ranges.roots.jumps {
        let outcome = match difference.as_ref().map(Value::to_f64) {
            Some(difference) if difference > 0.0 => "design 1 has the greater {}",
            Some(difference) if difference < 0.0 => "design 2 has the greater {}",
            _ => "the two values of {} cannot be compared",
        };
        document.say(&format!("At {{}} {} a diagram changes shape, and {outcome}.", equals(place)), &names);
    }
    let method = match ranges.is_proved {
        true => "The difference is rational in {}, so these ranges are exact.".to_owned(),
        false => format!(
            "No rational form in {{}} was found, so this is a numerical search from {} or more points. It can miss what lies between two of them.",
            GRID + 1
        ),
    };
    document.say(&method, &names);
}
