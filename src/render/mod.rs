//! Results as text, LaTeX, HTML, JSON, pictures and other tools' formats.

mod document;

pub use document::{Block, Document, Inline};
