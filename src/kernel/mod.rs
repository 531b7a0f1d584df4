//! Regenerative entries, and what happens between them: q, p, Z, ψ and m. Knows nothing of measures.

mod atoms;
mod calculus;
mod chain;
mod entries;
mod function;
pub mod graph;
mod looped;
mod numeric;
mod passage;
mod phases;
mod process;
mod routes;
mod selection;
mod spectrum;
mod walk;

pub use atoms::{Atom, Atoms};
pub use calculus::Calculus;
pub use chain::{Chain, Row};
pub use entries::Kernel;
pub use function::{Function, Iterated, Shape};
pub use numeric::{Distribution, NEGLIGIBLE, Numeric, integrate, needs_law};
pub use passage::{Integrator, NoClocks, Symbolic};
pub use phases::erlang_branches;
pub use process::Process;
pub use routes::{Renewal, Routes, entry, renewal};
pub use walk::{Solver, Walk};
