//! The parser that pest makes from `grammar/model.pest` and `grammar/rules.pest`.

#[derive(pest_derive::Parser)]
#[grammar = "grammar/model.pest"]
#[grammar = "grammar/rules.pest"]
pub struct Grammar;
