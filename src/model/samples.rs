//! The papers and examples, for tests.

use itertools::Itertools;

use super::Model;
use crate::limits::Limits;

/// The text of each model.
pub fn texts() -> Vec<String> {
    let files = ["papers", "examples"].into_iter().flat_map(|folder| std::fs::read_dir(folder).unwrap());
    let paths = files
        .map(|file| file.unwrap().path())
        .filter(|path| path.extension().is_some_and(|end| end == "rgp"));
    paths.sorted().map(|path| std::fs::read_to_string(path).unwrap()).collect()
}

pub fn parsed(text: &str) -> Model {
    Model::parse(text, &Limits::default()).unwrap_or_else(|error| {
        let place = error.diagnostics[0].span;
        panic!("{error}: {}", &text[place.start..text.len().min(place.end + 200)])
    })
}
