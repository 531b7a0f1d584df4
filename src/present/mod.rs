//! Results as documents and as data for programs. Knows nothing of how a document is written out.

pub mod comparison;
pub mod conditions;
pub mod curve;
pub mod derivation;
pub mod in_time;
pub mod report;
pub mod sensitivity;
pub mod simulation;
pub mod structure;
pub mod table;
pub mod values;
pub mod verdicts;

#[cfg(test)]
mod read_back;
