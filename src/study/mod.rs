//! Sweeps, roots, optima, sensitivity, transients and simulation. Knows nothing of output formats.

pub mod compare;
pub mod curve;
pub mod exhibit;
pub mod inversion;
pub mod plot;
pub mod sensitivity;
pub mod simulate;
pub mod sizes;
pub mod sweep;
pub mod transient;
