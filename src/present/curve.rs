//! Roots and optima, in words.

use std::cmp::Ordering;

use itertools::Itertools;

use crate::render::Document;
use crate::render::decimal::{exactly, rounded};
use crate::solve::Value;
use crate::study::curve::{GRID, Optimum, Roots};
use crate::syntax::Expr;

/// What was asked: a quantity, the parameter that it varies with, and whether the answer is proved.
pub struct Asked {
    pub quantity: Expr,
    pub parameter: Expr,
    pub is_proved: bool,
    /// Whether parts of the range have different closed forms.
    pub is_piecewise: bool,
}

/// `= 1/20 = 0.05` or `≈ 0.0693`.
pub fn equals(value: &Value) -> String {
    let decimal = rounded(value, 12);
    match value {
        Value::Exact(exact) if exact.is_integer() => format!("= {exact}"),
        Value::Exact(exact) if exactly(exact) == decimal => format!("= {exact} = {decimal}"),
        Value::Exact(exact) => format!("= {exact} ≈ {decimal}"),
        Value::Infinite => "= inf".to_owned(),
        Value::Approximate { digits: 0, .. } => format!("is {decimal}"),
        _ => format!("≈ {decimal}"),
    }
}

fn sign_name(sign: Option<Ordering>) -> &'static str {
    sign.map_or("too near 0 for its sign to be known", |sign| {
        ["negative", "zero", "positive"][(sign as i8 + 1) as usize]
    })
}

impl Asked {
    fn add_method(&self, document: &mut Document, proved: &str) {
        let words = match self.is_proved {
            true if self.is_piecewise => {
                format!("The range falls into parts, in each of which {{}} is rational in {{}}, so {proved}.")
            }
            true => format!("{{}} is rational in {{}}, so {proved}."),
            false => format!(
                "For {{}} no rational form in {{}} was found, so this is a numerical search from {} or more points. It can miss a feature that lies between two of them.",
                GRID + 1
            ),
        };
        document.say(&words, &[self.quantity.clone(), self.parameter.clone()]);
    }

    pub fn roots(&self, found: &Roots) -> Document {
        let (mut document, parameter) = (Document::default(), std::slice::from_ref(&self.parameter));
        for (root, multiplicity) in &found.roots {
            let times = multiplicity
                .filter(|times| *times > 1)
                .map(|times| format!(", a root of multiplicity {times}"));
            document.say(&format!("{{}} {}{}", equals(root), times.unwrap_or_default()), parameter);
        }
        let level = found.stretches.iter().filter(|(.., sign)| *sign == Some(Ordering::Equal)).collect_vec();
        let every = if self.is_proved { "Every value" } else { "Every value that was tried" };
        if level.len() == found.stretches.len() && found.jumps.is_empty() {
            document.say(&format!("{every} in the range is a root."), &[]);
        } else if !level.is_empty() {
            let between = |(from, to, _): &&(Value, Value, _)| {
                format!("between {} and {}", rounded(from, 12), rounded(to, 12))
            };
            document.say(&format!("{every} {} is a root.", level.iter().map(between).join(", and ")), &[]);
        } else if found.roots.is_empty() {
            document.say(
                if self.is_proved {
                    "There is no root in the range."
                } else {
                    "No root was found in the range."
                },
                &[],
            );
        }
        for pole in &found.poles {
            let what = if self.is_proved { "a pole" } else { "a pole or a jump" };
            document.say(&format!("At {{}} {} there is {what}, which is no root.", equals(pole)), parameter);
        }
        for (place, value) in &found.jumps {
            let there = value.as_ref().map_or("has no value".to_owned(), equals);
            document.say(
                &format!(
                    "At {{}} {} the diagram changes shape, and there is no root: {{}} {there}.",
                    equals(place)
                ),
                &[self.parameter.clone(), self.quantity.clone()],
            );
        }
        let stretch = |(from, to, sign): &(Value, Value, Option<Ordering>)| {
            format!("{} from {} to {}", sign_name(*sign), rounded(from, 6), rounded(to, 6))
        };
        document.say(
            &format!("{{}} is {}.", found.stretches.iter().map(stretch).join(", and ")),
            std::slice::from_ref(&self.quantity),
        );
        self.add_method(&mut document, "the roots are isolated exactly and none is missed");
        document
    }

    pub fn optimum(&self, best: &Optimum, greatest: bool) -> Document {
        let mut document = Document::default();
        let (which, at, value) =
            (if greatest { "greatest" } else { "least" }, equals(&best.at), equals(&best.value));
        let words = match best {
            Optimum { is_constant: true, .. } => format!("{{}} does not depend on {{}}: {{}} {value}."),
            Optimum { is_attained: true, .. } => format!("{{}} is {which} at {{}} {at}, where {{}} {value}."),
            _ => format!("{{}} has no {which} value. Near {{}} {at} it approaches {{}} {value}."),
        };
        document.say(&words, &[self.quantity.clone(), self.parameter.clone(), self.quantity.clone()]);
        if best.is_tied {
            document.say(
                "Other values of {} are as good, to within rounding.",
                std::slice::from_ref(&self.parameter),
            );
        }
        self.add_method(&mut document, "the ends and every stationary point have been compared");
        document
    }
}
