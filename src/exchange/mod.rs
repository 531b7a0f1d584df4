//! Exchange with other tools: PRISM, Storm's DRN, and SymPy.

mod chain;
mod drn;
mod import;
mod names;
mod prism;
mod rows;
mod sympy;
#[cfg(test)]
mod tests;

pub use drn::drn;
pub use import::import;
pub use prism::prism;
pub use sympy::sympy;

use crate::model::Model;

/// The first comment lines of an exported file. Titles hold no line ends, so they stay comments.
fn header(model: &Model, comment: &str) -> Vec<String> {
    let about = [("Title", &model.title), ("Source", &model.source)];
    let about =
        about.into_iter().filter_map(|(what, text)| Some(format!("{comment} {what}: {}", text.as_ref()?)));
    // Python would obey a `coding:` in its first two lines.
    [format!("{comment} Exported by regenpoint."), comment.to_owned()].into_iter().chain(about).collect()
}
