//! Every job as a call with an owned result. Knows nothing of flags, files or terminals.
//!
//! Each file holds one job: its options, its result, and its call on [`Model`]. All that is named here is public.

mod check;
mod compare;
mod derive;
mod document;
mod eval;
mod examples;
mod exchange;
mod in_time;
mod model;
mod options;
mod picture;
mod ranges;
mod report;
mod sensitivity;
mod simulate;
mod sizes;
mod solve;
mod table;
mod verify;

pub use check::{Check, State};
pub use compare::{CompareOptions, Compared, Comparison, Greater, Lead, Leads, Side};
pub use derive::{ClosedForm, DeriveOptions};
pub use document::{Document, Typesetting};
pub use eval::Evaluation;
pub use examples::Example;
pub use exchange::{Converted, ExportFormat, import};
pub use in_time::{TimeFormula, TimeFormulas};
pub use model::{Model, Parameter, decode};
pub use picture::{Picture, PlotOptions};
pub use ranges::number;
pub use report::ReportOptions;
pub use sensitivity::{Derivatives, Effect, Fraction, Sensitivities, Sensitivity, Slopes};
pub use simulate::{Estimate, SimulateOptions, Simulation};
pub use solve::{Goal, Method, Optimum, Root, Roots, Sign, Stretch};
pub use table::{Csv, Table, TransientOptions};
pub use verify::Verification;

pub use crate::algebra::Rational;
pub use crate::error::{Error, ErrorKind, Place, Problem, Result};
pub use crate::limits::{Arithmetic, Limits};
pub use crate::present::derivation::data::{Derivation, Derived, Level, Working};
pub use crate::present::verdicts::data::{
    Cause, Cost, FromPrinted, Judgement, Origin, Remarks, Sides, Skipped, Witness,
};
pub use crate::progress::{Monitor, Stage};
pub use crate::solve::Value;
pub use crate::verify::Verdict;
