//! One document tree and its writers; diagrams and plots.

mod breaking;
mod columns;
pub mod decimal;
pub mod diagram;
mod display;
mod document;
mod html;
mod label;
mod latex;
mod latex_math;
mod layout;
mod math;
mod mathml;
mod nesting;
mod notation;
pub mod plot;
#[cfg(feature = "png")]
pub mod png;
mod printed;
mod runs;
mod text;
mod word;
mod xml;

pub use document::{Block, Display, Document, Extent, Inline, Judged};
pub use html::html;
pub use latex::{Page, latex, latex_picture};
pub use latex_math::{latex_formula, latex_label};
pub use notation::{Style, is_free};
pub use text::text;
pub use word::word;
pub use xml::escape_xml;

#[cfg(test)]
mod tests;
