//! The parser that pest makes from `grammar/model.pest`.

#[derive(pest_derive::Parser)]
#[grammar = "grammar/model.pest"]
pub struct Grammar;
