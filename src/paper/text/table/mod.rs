//! A table of results as one claim for each number, at the values that its row, its column and its caption give.

mod content;
mod facts;
mod grid;
mod inputs;
mod label;
mod readings;
mod words;

use std::collections::HashMap;

use itertools::Itertools;

use super::entry::{Entry, Obstacle, Source, UNCLEAR_CAPTION};
use super::glossary::Glossary;
use super::situation::Situation;
use super::stream::Table;
use crate::model::{Claim, ClaimKind};
use crate::paper::notation::measure_in_words;
use content::Content;
use facts::{Facts, Laws};
use grid::{Grid, Outcome};
use label::Reader;
use readings::Readings;

const MOST_NUMBERS: usize = 5000;

/// Two numbers for the same measure at the same values show that something which tells them apart was missed.
fn doubt_twins(outcomes: &mut [Outcome]) {
    let mut alike: HashMap<_, Vec<usize>> = HashMap::new();
    for (at, Outcome { facts, .. }) in outcomes.iter().enumerate().filter(|(_, own)| {
        own.facts.doubt.is_none_or(|doubt| doubt == UNCLEAR_CAPTION) && own.facts.laws != Some(Laws::Any)
    }) {
        let values = facts.values.iter().cloned().sorted().collect_vec();
        alike.entry((facts.measures.clone(), values, facts.laws, facts.scales.clone())).or_default().push(at);
    }
    for twins in alike.into_values() {
        let differ = !twins.iter().map(|at| &outcomes[*at].number.value).all_equal();
        let reason = "the table has another number for what seems the same quantity";
        twins.into_iter().for_each(|at| outcomes[at].facts.doubt_if(differ, reason));
    }
}

/// Whether a table that gives no claim looks like one of results, and not like a list of states or of references.
fn has_results(caption: &Facts, rows: &[Vec<Content>]) -> bool {
    let cells = || rows.iter().flatten();
    let decimals = cells().filter_map(Content::figure).filter(|number| !number.unit.is_integer()).count();
    let is_telling = |facts: &Facts| !facts.measures.is_empty() || facts.is_cut_off;

    is_telling(caption)
        || decimals >= 4
        || decimals > 0
            && cells().filter_map(Content::label).any(|facts| is_telling(facts) || facts.is_variable())
}

/// The claims of a table. One that only lists values gives them to the situation.
pub fn entries(glossary: &Glossary, situation: &mut Situation, name: &str, table: &Table) -> Vec<Entry> {
    let (model, reader) = (&glossary.model, Reader { glossary, case: situation.case });
    let (mut caption, rows) = (reader.caption(table.caption), content::rows(reader, table.rows));
    if inputs::take(situation, &caption, &rows) {
        return Vec::new();
    }
    let is_numeric = has_results(&caption, &rows);
    let labels = || rows.iter().flatten().filter_map(Content::label);
    if caption.measures.is_empty() && labels().all(|facts| facts.measures.is_empty()) && !caption.is_cut_off {
        caption.measures = reader
            .caption(table.introduction)
            .measures
            .into_iter()
            .filter(|_| is_numeric || labels().any(|facts| !facts.values.is_empty() || facts.is_variable()))
            .collect();
        caption.doubt_if(true, "only the text before the table names its measure");
    }
    let Grid { mut outcomes, mut unread, .. } = Grid::of(&caption, &rows);
    for Outcome { facts, column, .. } in &mut outcomes {
        readings::pair(facts);
        if facts.is_cut_off && facts.measures.is_empty() {
            facts.measures.extend(measure_in_words(model, "profit"));
        }
        unread.extend((facts.measures.len() != 1).then_some(*column));
    }
    // In a list of states or of references, a measure's word beside a whole number makes no result.
    let is_result = |facts: &Facts| is_numeric || facts.doubt.is_none() || !facts.values.is_empty();
    outcomes.retain(|Outcome { facts, .. }| facts.measures.len() == 1 && is_result(facts));
    doubt_twins(&mut outcomes);

    let source = |printed: String| Source {
        number: Some(name.to_owned()),
        place: table.place.clone(),
        printed,
        is_table: true,
        obstacle: None,
    };
    let not_read = |label: String, reason: &str, hint: &str| {
        let source =
            Source { obstacle: Some((Obstacle::Symbol, hint.into())), ..source(format!("\\text{{{name}}}")) };
        Entry::Claim(Box::new(Claim::new(label, ClaimKind::Unreadable(reason.into()))), source)
    };
    let as_claims = "type its numbers as `claim` lines";
    if outcomes.is_empty() {
        let (reason, hint) =
            match caption.measures.len() == 1 || labels().any(|facts| !facts.measures.is_empty()) {
                true => ("it is not clear which of its cells are results", as_claims),
                false => (
                    "it is not clear which measure its numbers are",
                    "name the measure in a heading or in the caption",
                ),
            };
        return Vec::from_iter(is_numeric.then(|| not_read(String::new(), reason, hint)));
    }
    let values = outcomes.iter().flat_map(|outcome| &outcome.facts.values).unique();
    let varied = values.map(|(variable, _)| *variable).duplicates().collect();
    let readings = Readings { model, situation, announced: caption.open(), varied };
    let entry = |outcome: &Outcome| {
        Entry::Claim(Box::new(readings.claim(outcome)), source(outcome.number.text.clone()))
    };
    let mut entries = outcomes.iter().take(MOST_NUMBERS).map(entry).collect_vec();
    for column in unread.into_iter().unique() {
        entries.push(not_read(
            format!("column {}", column + 1),
            "it is not clear what some of its cells are",
            as_claims,
        ));
    }
    if let Some(first) = outcomes.get(MOST_NUMBERS) {
        let reason = format!("only the first {MOST_NUMBERS} numbers of a table are read");
        entries.push(not_read(format!("from row {}", first.row + 1), &reason, "part the table"));
    }
    entries
}
