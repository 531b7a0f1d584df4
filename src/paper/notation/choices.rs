//! Where print has two readings, the reader is run once for each.

use std::collections::{BTreeMap, HashSet, VecDeque};

use crate::error::Result;

/// A formula with more readings than this is never refuted.
const MOST_READINGS: usize = 64;

/// The option to take for each question. The first is taken for all others.
type Script = BTreeMap<&'static str, usize>;

#[derive(Default)]
pub struct Choices {
    script: Script,
    asked: Vec<(&'static str, usize)>,
    /// What was chosen, in words.
    pub chosen: Vec<String>,
    /// What was taken for granted to read a damaged symbol.
    pub assumed: Vec<String>,
    /// Whether the print is so damaged that a difference says nothing about the paper.
    pub is_doubtful: bool,
}

impl Choices {
    /// The position of the option that this run takes. One question has one answer throughout a formula.
    pub fn choose(&mut self, question: &'static str, options: &[impl AsRef<str>]) -> usize {
        let position = self.script.get(question).copied().filter(|at| *at < options.len()).unwrap_or(0);
        match self.asked.iter_mut().find(|(known, _)| *known == question) {
            Some((_, count)) => *count = options.len().max(*count),
            None if options.len() > 1 => {
                self.asked.push((question, options.len()));
                self.chosen.push(options[position].as_ref().to_owned());
            }
            None => {}
        }
        position
    }

    pub fn assume(&mut self, words: &str) {
        if !self.assumed.iter().any(|known| known == words) {
            self.assumed.push(words.to_owned());
        }
    }
}

/// Every run of `read` that succeeds, those with the fewest unusual choices first. Otherwise the first error.
pub fn each_way<T>(mut read: impl FnMut(&mut Choices) -> Result<T>) -> Result<Vec<(T, Choices)>> {
    let (mut pending, mut seen) = (VecDeque::from([Script::new()]), HashSet::new());
    let (mut found, mut first_error) = (Vec::new(), None);
    for _ in 0..MOST_READINGS {
        let Some(script) = pending.pop_front() else { break };
        let mut choices = Choices { script, ..Choices::default() };
        let result = read(&mut choices);
        for &(question, count) in
            choices.asked.iter().filter(|(asked, _)| !choices.script.contains_key(asked))
        {
            let other =
                |option| choices.script.clone().into_iter().chain([(question, option)]).collect::<Script>();
            pending.extend((1..count).map(other).filter(|script| seen.insert(script.clone())));
        }
        match result {
            Ok(value) => found.push((value, choices)),
            Err(error) => first_error = first_error.or(Some(error)),
        }
    }
    found.iter_mut().for_each(|(_, choices)| choices.is_doubtful |= !pending.is_empty());
    first_error.filter(|_| found.is_empty()).map_or(Ok(found), Err)
}
