//! One document tree and its writers; diagrams and plots.

mod breaking;
pub mod decimal;
pub mod diagram;
mod document;
mod html;
mod label;
mod latex;
mod latex_math;
mod layout;
mod math;
mod mathml;
mod notation;
pub mod plot;
#[cfg(feature = "png")]
pub mod png;
mod runs;
mod text;

pub use document::{Block, Document, Extent, Inline};
pub use html::{escape_xml, html};
pub use latex::{latex, latex_label, latex_picture};
pub use latex_math::latex_formula;
pub use notation::{Notation, Style};
pub use text::text;

#[cfg(test)]
mod tests;
