//! Functions that a paper defines for any argument, such as `U(x) = …`, written out where they are used.

use std::sync::LazyLock;

use regex_lite::Regex;

use crate::model::Model;
use crate::paper::notation::abbreviation_name;
use crate::paper::scan::{Unit, pattern, units};

/// An equation is left as it is once it is this long.
const LONGEST: usize = 20_000;

static DEFINITION: LazyLock<Regex> = LazyLock::new(|| {
    pattern(
        r"(?s)^[\s&]*((?:\\[A-Za-z]+|[A-Za-z])(?:_\{?\w\}?)?)\s*(?:\\left)?\(\s*([a-z])\s*(?:\\right)?\)[\s&]*:?=([^=]*(?:_\{[^{}]*\}[^=]*)*)$",
    )
});

pub struct Function {
    /// Its letter and subscript, without braces.
    name: String,
    /// The pieces of its formula between the places of the variable.
    pieces: Vec<String>,
}

fn is_silent(unit: &Unit) -> bool {
    ["{", "}", "\\left"].contains(&unit.text) || unit.text.trim().is_empty()
}

impl Function {
    /// The function that the equation defines, if neither its name nor its variable has a meaning.
    pub fn defined_by(model: &Model, latex: &str) -> Option<Function> {
        let found = DEFINITION.captures(latex)?;
        let (name, variable) = (abbreviation_name(&found[1], Default::default()).ok()?.text, &found[2]);
        let is_taken = |name: &str| model.declares(name) || model.clock(&name.to_uppercase()).is_some();
        let is_of_field = name == "R"
            || name.len() > 1 && name.starts_with(['q', 'Q', 'Z', 'M', 'W', 'R', 'P', 'A', 'B', 'V']);
        if is_taken(&name) || is_of_field || model.declares(variable) || "tshn".contains(variable) {
            return None;
        }
        let mut pieces = vec![String::new()];
        for unit in units(&found[3]) {
            match unit.text == variable {
                true => pieces.push(String::new()),
                false => *pieces.last_mut()? += unit.text,
            }
        }
        (pieces.len() > 1).then(|| Function { name: found[1].replace(['{', '}'], ""), pieces })
    }

    /// The position of the bracket that follows the name, if the units begin with it.
    fn opening(&self, all: &[Unit]) -> Option<usize> {
        let mut rest = self.name.as_str().strip_prefix(all[0].text)?;
        for (at, unit) in all.iter().enumerate().skip(1).filter(|(_, unit)| !is_silent(unit)) {
            if rest.is_empty() {
                return (unit.text == "(").then_some(at);
            }
            rest = rest.strip_prefix(unit.text)?;
        }
        None
    }

    pub fn written_out(&self, latex: &str) -> String {
        let (all, mut text, mut at) = (units(latex), String::new(), 0);
        while at < all.len() {
            let call = self.opening(&all[at..]).filter(|_| text.len() < LONGEST).and_then(|open| {
                let open = at + open;
                let close = all[open..]
                    .iter()
                    .position(|unit| unit.closes() && unit.brackets == all[open].brackets)?;
                Some((open, open + close))
            });
            match call {
                Some((open, close)) => {
                    let argument =
                        latex[all[open].end()..all[close].start].trim_end().trim_end_matches("\\right");
                    text += &format!("({})", self.pieces.join(&format!("{{({argument})}}")));
                    at = close;
                }
                None => text += all[at].text,
            }
            at += 1;
        }
        text
    }
}
