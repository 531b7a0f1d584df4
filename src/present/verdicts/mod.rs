//! Verdicts as a referee's report, and as data.

pub mod data;
mod faults;

use itertools::Itertools;

use crate::algebra::Rational;
use crate::model::{Claim, ClaimKind, Law, Model};
use crate::render::decimal::{exactly, rounded};
use crate::render::{Block, Document, Inline};
use crate::solve::Value;
use crate::verify::{Basis, Change, Finding, Level, Remedy, Report, Slip, Verdict};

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
}

fn verdict_name(verdict: Verdict) -> &'static str {
    VERDICTS.iter().find(|(known, _)| *known == verdict).map_or("", |(_, name)| name)
}

fn level_name(level: Level) -> &'static str {
    match level {
        Level::Symbols => "in the symbols",
        Level::Rows => "given that rows of p sum to 1",
        Level::Parameters => "in the parameters",
    }
}

fn cell(words: &str) -> Vec<Inline> {
    vec![Inline::text(words)]
}

fn law_text(law: &Law<Rational>) -> String {
    format!("{}({})", law.name(), law.arguments().into_iter().map(exactly).join(", "))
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
        self.model.claims.iter().zip(&self.report.findings)
    }

    fn case_name(&self, case: Option<usize>) -> Option<&str> {
        case.map(|case| self.model.cases[case].name.text.as_str())
    }

    /// One line on why the verdict is what it is.
    fn reason(&self, claim: &Claim, finding: &Finding) -> String {
        let truth = match (&finding.decision.basis, &claim.kind) {
            (Basis::Proved(level), _) => level_name(*level).to_owned(),
            (Basis::Negated(level), _) => format!("up to its sign, {}", level_name(*level)),
            (Basis::SharedFactor(level, partner), _) => {
                format!("up to a factor shared with {partner}, {}", level_name(*level))
            }
            (Basis::Unequal(..), _) => match finding
                .decision
                .remedy
                .as_ref()
                .and_then(Remedy::repair)
                .map(|repair| repair.changes.len())
            {
                Some(1) => "mended by one change".to_owned(),
                Some(_) => "mended by two changes".to_owned(),
                None => "no small repair".to_owned(),
            },
            (Basis::Agrees(0), _) => "not proved, and the sides cannot be computed".to_owned(),
            (Basis::Agrees(points), _) => format!("not proved; a numerical check agrees at {points} points"),
            (Basis::Numbers { values, is_complete }, ClaimKind::Root { .. }) => {
                let found = if values.is_empty() {
                    "no root in the range".to_owned()
                } else {
                    format!("root at {}", numbers(values))
                };
                format!("{found}{}", if *is_complete { "" } else { ", by a numerical search" })
            }
            (Basis::Numbers { values, .. }, _) => {
                format!("the value is {}", values.iter().map(|value| rounded(value, 12)).join(", "))
            }
            (Basis::Trend { is_proved: true }, _) => "proved over the whole range".to_owned(),
            (Basis::Trend { .. }, _) => "sampled, not proved".to_owned(),
            (Basis::Against { .. }, _) => "the trend fails".to_owned(),
            (_, ClaimKind::Unreadable(reason)) => reason.clone(),
            _ => String::new(),
        };
        let case = |case: &Option<usize>| {
            self.case_name(*case)
                .map_or("when every clock is exponential".to_owned(), |name| format!("in case {name}"))
        };
        if finding.true_in.is_empty() {
            truth
        } else {
            format!("true {}; {truth}", finding.true_in.iter().map(case).join(" and "))
        }
    }

    fn summary(&self) -> impl Iterator<Item = (&'static str, usize)> {
        VERDICTS.into_iter().map(|(verdict, name)| {
            (name, self.report.findings.iter().filter(|finding| finding.verdict == verdict).count())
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
            vec![cell(&claim.label), vec![verdict], cell(&self.reason(claim, finding))]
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
            &format!(
                "Claims: {}. Verdicts: {counts}.{}",
                self.report.findings.len(),
                causes.unwrap_or_default()
            ),
            &[],
        );
    }

    fn labels<'i>(&self, indices: impl IntoIterator<Item = &'i usize>) -> Vec<&str> {
        indices.into_iter().map(|&index| self.model.claims[index].label.as_str()).collect()
    }
}
