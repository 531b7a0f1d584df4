//! What a paper's notation means. Knows nothing of proofs.

mod claims;
mod equation;
mod notation;
mod scan;
mod text;
mod trailer;

pub use claims::latex;
pub use text::{Aside, OTHER_UNIT, Obstacle, Paper, Source, UNCLEAR_CAPTION, is_lost_entry, understand};
