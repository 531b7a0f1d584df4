//! The equations and tables of a whole manuscript, as claims about one model.

mod cases;
mod cells;
mod claims;
mod damage;
mod entry;
mod functions;
mod general;
mod glossary;
mod letters;
mod matrix;
mod ratios;
mod results;
mod sentence;
mod sides;
mod situation;
mod split;
mod statements;
mod stream;
mod table;
mod understanding;

use std::collections::{HashMap, HashSet};

use itertools::Itertools;

use super::notation::{Strangers, abbreviation_name};
use super::scan::Plain;
use crate::manuscript::{Format, Manuscript};
use crate::model::{ClaimKind, Model};
use crate::syntax::Expr;
use entry::Entry;
pub use entry::{Aside, OTHER_UNIT, Obstacle, Source, UNCLEAR_CAPTION};
use glossary::Glossary;
use ratios::Stem;
pub use situation::Oracle;
use split::left_side;
pub use statements::is_lost_entry;
use stream::{Found, Item};
use understanding::{REACH, Understanding};

/// Characters of a left side that a label shows.
const LONGEST_NAME: usize = 28;

pub struct Paper {
    /// The model with the paper's definitions, cases and claims in place of the file's claims.
    pub model: Model,
    /// One for each claim.
    pub sources: Vec<Source>,
    /// The equations that claim nothing, each with the number of claims that come before it.
    pub asides: Vec<(usize, Aside, Source)>,
    pub is_extracted: bool,
}

/// `case` is the one in which the paper begins.
pub fn understand(model: &Model, manuscript: &Manuscript, case: Option<usize>, same: Oracle) -> Paper {
    let (mut own, is_extracted) = (model.clone(), manuscript.format == Format::Text);
    own.claims.clear();
    let mut reader = Understanding::new(Glossary::new(own, is_extracted), same);
    reader.situation.case = case;
    let items = stream::items(manuscript);
    reader.situation.is_preface = items.iter().any(|item| matches!(item, Item::Heading(_)));
    let stem = |found: &Found| {
        abbreviation_name(left_side(&found.latex()), Default::default()).ok().map(|name| Stem::of(&name.text))
    };
    let stems = items
        .iter()
        .filter_map(|item| if let Item::Equation(found) = item { Some(stem(found)) } else { None })
        .collect_vec();
    let heads = items
        .iter()
        .filter_map(|item| if let Item::Equation(found) = item { Some(letters::headed(found)) } else { None })
        .collect_vec();
    let (mut equations, mut tables, mut letters) = (0, 0, letters::Letters::default());
    for item in items {
        match item {
            Item::Heading(text) => {
                reader.situation.heading(&reader.glossary.model, text);
                reader.glossary.context.is_about_reliability = ["reliab", "mttf", "mtsf", "mean time"]
                    .iter()
                    .any(|word| text.to_lowercase().contains(word));
            }
            Item::Prose(text) => {
                reader.situation.prose(&text);
                if text.contains(". ") || text.trim_end().ends_with('.') {
                    reader.sentence.clear();
                }
            }
            Item::Formula { latex, lead } => reader.law_in_words(&lead, &latex),
            Item::Equation(found) => {
                letters.settle(&mut reader.glossary, same, &heads[equations..]);
                equations += 1;
                reader.upcoming = stems[equations..].iter().take(REACH).flatten().cloned().collect();
                reader.equation(found);
            }
            Item::Table(table) => {
                tables += 1;
                reader.glossary.context.strangers = Strangers::Listed;
                let name =
                    table_name(&cells::text(table.caption)).unwrap_or_else(|| format!("Table {tables}"));
                reader.entries.push(table::entries(&reader.glossary, &mut reader.situation, &name, &table));
                reader.tasks.push(None);
            }
        }
    }
    reader.finish();
    let mut paper =
        Paper { model: reader.glossary.model, sources: Vec::new(), asides: Vec::new(), is_extracted };
    for entry in reader.entries.into_iter().flatten() {
        match entry {
            Entry::Aside(kind, source) => paper.asides.push((paper.sources.len(), kind, source)),
            Entry::Claim(claim, source) => {
                paper.model.claims.push(*claim);
                paper.sources.push(source);
            }
        }
    }
    paper.list_unused_results();
    paper.label(if manuscript.format == Format::Word { "paragraph" } else { "line" });
    paper
}

fn table_name(caption: &str) -> Option<String> {
    let number =
        caption.strip_prefix("Table").or(caption.strip_prefix("TABLE"))?.split_whitespace().next()?;
    Some(format!("Table {}", number.trim_matches(['.', ':', '-'])))
        .filter(|_| number.contains(|c: char| c.is_ascii_digit()))
}

impl Paper {
    /// A formula in the kernel's symbols that nothing uses is a result whose meaning is not known, and no definition.
    fn list_unused_results(&mut self) {
        let model = &mut self.model;
        let mut used = HashSet::new();
        let is_judged = |kind: &ClaimKind| !matches!(kind, ClaimKind::Definition(_));
        for formula in
            model.claims.iter().filter(|claim| is_judged(&claim.kind)).flat_map(|claim| claim.formulas())
        {
            formula.for_each_name(&mut |name| _ = used.insert(name.text.clone()));
        }
        for definition in model.abbreviations.iter().rev() {
            if used.contains(&definition.name.text) {
                definition.body.for_each_name(&mut |name| _ = used.insert(name.text.clone()));
            }
        }
        let is_result = |part: &Expr| matches!(part, Expr::Entry(entry) if !entry.letter.is_stay() && entry.time.is_none() && entry.letter.text != "m");
        for (claim, source) in model.claims.iter_mut().zip(&mut self.sources) {
            let ClaimKind::Definition(sides) = &claim.kind else { continue };
            let name = sides[0].to_string();
            if !used.contains(&name)
                && (sides[1].has_part(&is_result)
                    || name.starts_with(['N', 'D'])
                    || matches!(sides[1], Expr::Quotient(..)) && name.contains("star"))
            {
                let meaning = match (name.chars().next(), name.ends_with("(s)") || name.ends_with("(h)")) {
                    (Some('N'), true) => "num(transform(…))",
                    (Some('D'), true) => "den(transform(…))",
                    (Some('N'), false) => "num(…)",
                    (Some('D'), false) => "den(…)",
                    _ => "…",
                };
                source.obstacle = Some((Obstacle::Symbol, format!("define {name} = {meaning}")));
                claim.kind = ClaimKind::Unreadable(format!("nothing says which measure `{name}` belongs to"));
            }
        }
    }

    /// The paper's number; with the left side where several equations share it, and with the line where there is none.
    fn label(&mut self, unit: &str) {
        let numbered = self
            .sources
            .iter()
            .filter_map(|source| Some((source.number.as_ref()?, &source.printed)))
            .unique();
        let sharing: HashMap<_, _> = numbered.counts_by(|(number, _)| number);
        for (claim, source) in self.model.claims.iter_mut().zip(&self.sources) {
            let plain = Plain::of(left_side(&source.printed)).text.replace(['\\', '_', ' ', '\t'], "");
            let name = if plain.chars().count() > LONGEST_NAME {
                plain.chars().take(LONGEST_NAME).chain(['…']).collect()
            } else {
                plain
            };
            let front = match &source.number {
                Some(table) if source.is_table => table.clone(),
                Some(number) if sharing[number] == 1 => format!("({number})"),
                Some(number) => format!("({number}) {name}"),
                None => format!("{unit} {}: {name}", source.place.line),
            };
            let label = if claim.label.is_empty() { front } else { format!("{front}, {}", claim.label) };
            claim.others.iter_mut().for_each(|other| other.label.clone_from(&label));
            claim.label = label;
        }
    }
}
