//! Verdicts, witnesses and repairs for what a paper prints. Knows nothing of output formats.

mod abbreviations;
mod analysis;
mod doubt;
mod elementary;
mod equality;
mod equations;
mod finding;
mod fingerprint;
mod inherited;
mod integral;
mod judge;
mod library;
mod limits;
mod manuscript;
mod mismatch;
mod numeric;
mod paths;
mod printed;
mod proof;
mod relations;
mod renewal;
mod repair;
mod rounding;
mod scales;
mod stretched;
mod tabled;
#[cfg(test)]
mod tests;
mod verifier;
mod view;
mod witness;
mod world;

pub use abbreviations::unabbreviated;
pub use finding::{Agreement, Basis, Finding, Remedy, Verdict, Witness};
pub use manuscript::Review;
pub use mismatch::Mismatch;
pub use printed::{Cause, Cost};
pub use repair::{Change, Slip};
pub use verifier::{Report, Verifier};
pub use view::Level;
