//! Regenerative entries, and what happens between them: q, p, Z, ψ and m. Knows nothing of measures.

mod atoms;
mod bounded;
mod calculus;
mod canonical;
mod chain;
mod entries;
mod function;
pub mod graph;
mod group;
mod instants;
mod looped;
mod numeric;
mod passage;
mod passed;
mod phases;
mod process;
mod routes;
mod selection;
mod spectrum;
mod walk;
mod weibulls;

pub use atoms::{Atom, Atoms};
pub use calculus::Calculus;
pub use chain::{Chain, Row};
pub use entries::Kernel;
pub use function::{Function, Shape};
pub use numeric::{Numeric, atom_value, needs_law};
pub use passage::{NoClocks, Symbolic};
pub use process::{Edge, Node, Process};
pub use routes::{KERNEL_LETTERS, Renewal, Routes, entry, renewal};
pub use walk::{Solver, Walk};
