//! Text to trees with spans. Knows nothing of meaning.

mod complaint;
mod encoding;
mod expr;
mod formula;
mod lines;
mod parser;
mod plain;
mod spelling;
mod statement;

pub use encoding::decode;
pub use expr::{Call, Entry, Expr, MEASURE_FUNCTIONS, Name, SOJOURN_LETTERS, Via};
pub use parser::{parse_expr, parse_statements};
pub use plain::Precedence;
pub use spelling::{GREEK, canonical, did_you_mean, suggest};
pub use statement::*;
