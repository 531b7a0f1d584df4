//! Verdicts as a referee's report, and as data.

pub mod data;
mod faults;
pub mod lines;
mod reasons;
pub mod review;

use itertools::Itertools;

use crate::algebra::Rational;
use crate::manuscript::Place;
use crate::model::{Claim, Law, Model};
use crate::paper::{Paper, Source};
use crate::render::decimal::{exactly, rounded};
use crate::render::{Block, Document, Inline};
use crate::solve::Value;
use crate::verify::{Change, Finding, Report, Slip, Verdict};

const VERDICTS: [(Verdict, &str); 5] = [
    (Verdict::Holds, "holds"),
    (Verdict::HoldsInCase, "holds-in-case"),
    (Verdict::Differs, "differs"),
    (Verdict::Undecided, "undecided"),
    (Verdict::Unreadable, "unreadable"),
];
const DIGITS: u32 = 6;

pub struct Verdicts<'a> {
    pub model: &'a Model,
    pub report: &'a Report,
    /// Where the claims stand, if they come from a manuscript.
    pub paper: Option<&'a Paper>,
}

fn verdict_name(verdict: Verdict) -> &'static str {
    VERDICTS.iter().find(|(known, _)| *known == verdict).map_or("", |(_, name)| name)
}

fn place_words(place: &Place) -> String {
    let unit = if place.file.to_lowercase().ends_with(".docx") { "paragraph" } else { "line" };
    format!("{}, {unit} {}", place.file, place.line)
}

fn cell(words: &str) -> Vec<Inline> {
    vec![Inline::text(words)]
}

fn law_text(law: &Law<Rational>) -> String {
    law.map(exactly).to_string()
}

fn numbers(values: &[Value]) -> String {
    values.iter().map(|value| rounded(value, DIGITS)).join(", ")
}

fn change_words(change: &Change) -> Vec<Inline> {
    let pair = [change.from.clone(), change.to.clone()];
    let is_long = change.from.symbol_count() + change.to.symbol_count() > 24;
    let template = match change.slip {
        Slip::Symbol | Slip::Phrase | Slip::Power => "{} should be {}",
        Slip::Throughout => "{} should be {} throughout",
        Slip::EveryIndex => "{} should be {}, and so for every index",
        Slip::Sign => "the sign of {} is wrong",
        Slip::ExtraFactor => "the factor {} does not belong",
        Slip::ExtraTerm => "the term {} does not belong",
        Slip::MissingFactor if is_long => "a factor is missing",
        Slip::MissingTerm if is_long => "a term is missing",
        Slip::Bracket if is_long => "a bracket is misplaced",
        Slip::MissingFactor => "a factor is missing: {} should be {}",
        Slip::MissingTerm => "a term is missing: {} should be {}",
        Slip::Bracket => "a bracket is misplaced: {} should be {}",
    };
    Inline::sentence(template, &pair)
}

impl Verdicts<'_> {
    fn claims(&self) -> impl Iterator<Item = (&Claim, &Finding)> {
        self.report
            .findings
            .iter()
            .filter(|finding| finding.is_judged())
            .map(|finding| (&finding.claim, finding))
    }

    fn source(&self, position: usize) -> Option<&Source> {
        self.paper?.sources.get(position)
    }

    /// The first formula with the slip from which a claim inherits.
    fn origin(&self, position: usize) -> Option<usize> {
        self.report
            .causes
            .iter()
            .find(|cause| cause.heirs.contains(&position))?
            .formulas
            .keys()
            .next()
            .copied()
    }

    fn case_name(&self, case: Option<usize>) -> Option<&str> {
        case.map(|case| self.model.cases[case].name.text.as_str())
    }

    fn summary(&self) -> impl Iterator<Item = (&'static str, usize)> {
        VERDICTS.into_iter().map(|(verdict, name)| {
            (name, self.claims().filter(|(_, finding)| finding.verdict == verdict).count())
        })
    }

    /// For a terminal, on which the last lines stay in view.
    pub fn add_to(&self, document: &mut Document) {
        document.heading(1, "Verdicts");
        self.add_table(document);
        self.add_faults(document, 1);
        document.heading(1, "Summary");
        self.add_summary(document);
    }

    /// As one section of a report, with what matters most at its head.
    pub fn add_as_section(&self, document: &mut Document) {
        document.heading(1, "Verdicts");
        self.add_summary(document);
        self.add_faults(document, 2);
        document.heading(2, "All claims");
        self.add_table(document);
    }

    fn add_table(&self, document: &mut Document) {
        let row = |(claim, finding): (&Claim, &Finding)| {
            let name = verdict_name(finding.verdict).to_owned();
            let verdict =
                if finding.verdict.is_refuted() { Inline::Strong(name) } else { Inline::Text(name) };
            vec![cell(&claim.label), vec![verdict], cell(&self.reason(finding))]
        };
        document.blocks.push(Block::Table {
            header: ["claim", "verdict", "basis"].map(cell).to_vec(),
            rows: self.claims().map(row).collect(),
        });
    }

    fn add_summary(&self, document: &mut Document) {
        let counts = self
            .summary()
            .filter(|(_, count)| *count > 0)
            .map(|(name, count)| format!("{count} {name}"))
            .join(", ");
        let causes = Some(self.report.causes.len())
            .filter(|count| *count > 0)
            .map(|count| format!(" Distinct causes among the formulas: {count}."));
        document.say(
            &format!("Claims: {}. Verdicts: {counts}.{}", self.claims().count(), causes.unwrap_or_default()),
            &[],
        );
    }

    fn labels<'i>(&self, indices: impl IntoIterator<Item = &'i usize>) -> Vec<&str> {
        indices.into_iter().map(|&index| self.report.findings[index].claim.label.as_str()).collect()
    }
}
