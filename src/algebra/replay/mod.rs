//! Arithmetic that is recorded once and replayed on block after block of numbers.
//!
//! Closed forms and exact values replay an elimination on residues, and sweeps replay one on numbers with error
//! bounds. Each brings its own steps; the order of the pivots, the registers and the machine are shared.

mod pivots;
mod program;

pub use pivots::Pivots;
pub use program::{Instruction, Machine, Program, Role, Slot};
