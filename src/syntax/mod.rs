//! Text to trees with spans. Knows nothing of meaning.

pub mod build;
mod complaint;
mod conventions;
pub mod drn;
mod encoding;
mod expr;
mod formula;
mod grammar;
mod latex;
mod lines;
mod long;
mod numeral;
mod parser;
mod parts;
mod plain;
mod rewrite;
mod rule;
mod spelling;
mod statement;

pub use complaint::check_list;
pub use conventions::Conventions;
pub use encoding::decode;
pub use expr::{Call, Entry, Expr, MEASURE_FUNCTIONS, Name, SOJOURN_LETTERS, Via};
pub use latex::{Gap, Kind, Mark, Token, latex_tokens};
pub use lines::too_deep;
pub use long::Long;
pub use parser::{parse_expr, parse_statements};
pub use plain::Precedence;
pub use rule::{MoveLine, Relation, RuleLine, Test, VarLine, VarValues};
pub use spelling::{GREEK, canonical, decimal, did_you_mean, suggest};
pub use statement::*;
