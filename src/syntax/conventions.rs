//! The choices of notation in which the field's papers differ.

use super::did_you_mean;
use crate::error::{Error, Result};

/// Each line is one matter, and its first word is the usual choice.
const MATTERS: [&[&str]; 11] = [
    &["psi", "mu"],
    &["superscript", "dot"],
    &["R", "phi", "pi"],
    &["auto", "n", "prime", "K", "k"],
    &["Z", "M"],
    &["rate", "count"],
    &["q", "dQ"],
    &["copyright", "odot"],
    &["mixed", "tilde", "star"],
    &["MTSF", "MTTF", "T0", "ET"],
    &["A", "A0"],
];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Conventions([u8; MATTERS.len()]);

fn find(word: &str) -> Option<(usize, u8)> {
    let position =
        |(matter, words): (usize, &&[&str])| Some((matter, words.iter().position(|own| *own == word)? as u8));
    MATTERS.iter().enumerate().find_map(position)
}

impl Conventions {
    /// Replaces the earlier choice in the same matter.
    pub fn choose(&mut self, word: &str) -> Result<()> {
        let (matter, choice) = find(word).ok_or_else(|| {
            let all = MATTERS.map(|words| words.join("|")).join(", ");
            Error::new(format!("`{word}` is not a choice of notation")).hint(did_you_mean(
                word,
                MATTERS.concat(),
                format!("the choices are {all}"),
            ))
        })?;
        self.0[matter] = choice;
        Ok(())
    }

    pub fn has(self, word: &str) -> bool {
        debug_assert!(find(word).is_some(), "{word}");
        find(word).is_some_and(|(matter, choice)| self.0[matter] == choice)
    }

    /// The one of `words` that is chosen.
    pub fn among<'w>(self, words: &[&'w str]) -> Option<&'w str> {
        words.iter().copied().find(|word| self.has(word))
    }
}
