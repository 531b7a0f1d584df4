//! Decides which runs of letters are one name, as `MTSF` is, and which are products, as `adp` is.

use std::collections::HashSet;

use super::Reader;
use crate::error::{Error, Result};
use crate::model::{MEASURE_FUNCTIONS, Model, derived::FUNCTIONS};
use crate::syntax::{GREEK, Kind, Token};

/// Each name of the model, whole and without what is printed as its scripts.
pub fn stems(model: &Model) -> HashSet<String> {
    let names =
        model.names().chain(model.clocks.iter().map(|clock| &clock.name)).map(|name| name.text.clone());
    let densities = model.clocks.iter().filter_map(|clock| model.density_name(&clock.name.text));
    let functions = FUNCTIONS.iter().map(|(name, ..)| *name).chain(MEASURE_FUNCTIONS).map(str::to_owned);
    let mut stems = HashSet::new();
    for name in names.chain(densities).chain(functions) {
        stems.extend(name.match_indices(['_', '\'', '(']).map(|(at, _)| name[..at].to_owned()));
        let base = name.split(['_', '\'', '(']).next().unwrap_or_default();
        stems.insert(base.trim_end_matches(|c: char| c.is_ascii_digit()).to_owned());
        stems.insert(name);
    }
    stems
}

fn latin(token: &Token) -> Option<&str> {
    match &token.kind {
        Kind::Letter(letter) if letter.chars().count() == 1 => Some(letter),
        _ => None,
    }
}

/// Whether `right` goes on with the word that `left` is in.
pub fn continues(left: &Token, right: &Token) -> bool {
    latin(left).is_some() && latin(right).is_some() && right.joined && !left.has_scripts()
}

/// A run of letters as one word, with the scripts of the last.
pub fn as_word(run: &[Token]) -> Option<Token> {
    let [first, .., last] = run else { return None };
    let kind = Kind::Word(run.iter().filter_map(latin).collect());
    Some(Token { kind, span: first.span.join(last.span), ..last.clone() })
}

impl Reader<'_> {
    pub(super) fn regroup(&self, tokens: &[Token]) -> Result<Vec<Token>> {
        let mut regrouped = Vec::new();
        let is_known = |word: &str| self.stems.contains(word) || GREEK.iter().any(|(name, _)| *name == word);
        let is_product = |word: &str| word.chars().all(|c| self.stems.contains(&c.to_string()));
        for run in tokens.chunk_by(continues) {
            match (as_word(run), run) {
                (Some(ref token @ Token { kind: Kind::Word(ref word), .. }), _)
                    if self.stems.contains(word) =>
                {
                    if is_product(word) {
                        let error =
                            Error::new(format!("`{word}` could be one name or a product")).at(token.span);
                        return Err(error
                            .hint(format!("write \\mathrm{{{word}}}, or put spaces between the factors")));
                    }
                    regrouped.push(token.clone());
                }
                // A font says nothing: `\mathbf{adp}` is a product too.
                (_, [token @ Token { kind: Kind::Word(word), .. }])
                    if !is_known(word)
                        && word.chars().count() > 1
                        && word.chars().all(char::is_alphabetic) =>
                {
                    let bare = Token { sub: Vec::new(), sup: Vec::new(), ..token.clone() };
                    let letter = |(at, c): (usize, char)| {
                        let model = if at + c.len_utf8() == word.len() { token } else { &bare };
                        Token { kind: Kind::Letter(c.into()), joined: false, ..model.clone() }
                    };
                    regrouped.extend(word.char_indices().map(letter));
                }
                _ => regrouped.extend_from_slice(run),
            }
        }
        Ok(regrouped)
    }
}
