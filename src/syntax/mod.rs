//! Text to trees with spans. Knows nothing of meaning.

mod expr;

pub use expr::{Call, Entry, Expr, Name, Via};
