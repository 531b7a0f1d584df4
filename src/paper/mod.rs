//! What a paper's notation means. Knows nothing of proofs.
#![allow(dead_code)]

mod claims;
mod equation;
mod notation;
mod scan;
mod trailer;

pub use claims::latex;
