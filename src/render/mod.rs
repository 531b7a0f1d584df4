//! Results as text, LaTeX, HTML, JSON, pictures and other tools' formats.

mod breaking;
pub mod curve;
pub mod derivation;
pub mod diagram;
mod document;
pub mod exchange;
mod html;
mod label;
mod latex;
mod latex_math;
mod layout;
mod math;
mod mathml;
mod notation;
pub mod plot;
pub mod report;
mod runs;
pub mod sensitivity;
pub mod simulation;
pub mod structure;
pub mod table;
mod text;
pub mod values;
pub mod verdicts;

pub use document::{Block, Document, Extent, Inline};
pub use html::{escape_xml, html};
pub use latex::{latex, latex_label, latex_picture};
pub use latex_math::latex_formula;
pub use notation::{Notation, Style};
pub use text::text;

#[cfg(test)]
mod read_back;
#[cfg(test)]
mod tests;
