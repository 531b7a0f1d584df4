//! Names that another language accepts. A name changes only if it must.

use std::collections::{HashMap, HashSet};

use itertools::Itertools;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

pub struct Names {
    taken: HashSet<String>,
    given: HashMap<String, String>,
}

fn ascii(name: &str) -> String {
    let letters = name.nfkd().filter(|&c| !is_combining_mark(c));
    let word: String = letters.map(|c| if c.is_ascii_alphanumeric() { c } else { '_' }).collect();
    // Python keeps names with a leading underscore for itself and for the script.
    if word.starts_with(|c: char| c.is_ascii_alphabetic()) { word } else { format!("x{word}") }
}

impl Names {
    /// `reserved` holds words between spaces.
    pub fn new<'a>(reserved: &str, wanted: impl IntoIterator<Item = &'a str>) -> Names {
        let mut names =
            Names { taken: reserved.split_whitespace().map(str::to_owned).collect(), given: HashMap::new() };
        let (kept, changed): (Vec<_>, Vec<_>) = wanted
            .into_iter()
            .unique()
            .partition(|name| ascii(name) == *name && !names.taken.contains(*name));
        for name in kept.into_iter().chain(changed) {
            let given = names.fresh(name);
            names.given.insert(name.to_owned(), given);
        }
        names
    }

    /// A name like `wanted` that is not in use: `lambda_`, then `lambda_2`.
    pub fn fresh(&mut self, wanted: &str) -> String {
        let stem = ascii(wanted);
        let mut name = stem.clone();
        for attempt in 1.. {
            if self.taken.insert(name.clone()) {
                break;
            }
            name = if attempt == 1 { format!("{stem}_") } else { format!("{stem}_{attempt}") };
        }
        name
    }

    pub fn get<'a>(&'a self, name: &'a str) -> &'a str {
        self.given.get(name).map_or(name, String::as_str)
    }

    /// A sentence for each name that has changed.
    pub fn changes(&self, kind: &str) -> Vec<String> {
        let changed = self.given.iter().filter(|(old, new)| old != new).sorted();
        changed.map(|(old, new)| format!("The {kind} {old} is called {new} here.")).collect()
    }
}
