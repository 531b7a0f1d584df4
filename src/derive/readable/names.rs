//! Names that the model leaves free.

use itertools::Itertools;

use crate::model::Model;
use crate::syntax::Expr;

/// Those of `candidates` that no name of the model is, or starts with before its digits.
pub fn unused_names<'a>(model: &'a Model, candidates: &'a [&str]) -> impl Iterator<Item = String> + 'a {
    let names = model.names().chain(model.clocks.iter().map(|clock| &clock.name));
    let stems = names.map(|name| name.text.trim_end_matches(|c: char| c.is_ascii_digit())).collect_vec();
    let repeated = (1..).flat_map(|times| candidates.iter().map(move |candidate| candidate.repeat(times)));
    repeated.filter(move |candidate| !stems.contains(&candidate.as_str()))
}

pub const TIME_VARIABLES: [&str; 6] = ["t", "u", "v", "w", "x", "y"];

/// `t`, unless the model has that name.
pub fn time_variable(model: &Model) -> Expr {
    Expr::name(unused_names(model, &TIME_VARIABLES).next().unwrap_or_default())
}
