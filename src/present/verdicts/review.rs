//! A referee's report on a whole manuscript: the summary first, then the findings, then every equation in order.

use itertools::Itertools;

use super::{Verdicts, cell, place_words};
use crate::manuscript::Note;
use crate::model::StateId;
use crate::paper::{Aside, Obstacle, Source};
use crate::render::{Block, Document, Inline, Judged};
use crate::verify::{Basis, Finding, Mismatch, Review, Verdict};

pub fn obstacle_name(obstacle: Obstacle) -> &'static str {
    match obstacle {
        Obstacle::Damage => "damage",
        Obstacle::Symbol => "symbol",
        Obstacle::Form => "form",
    }
}

pub fn aside_name(aside: Aside) -> &'static str {
    match aside {
        Aside::General => "general statement",
        Aside::Notation => "notation",
        Aside::Value => "value",
        Aside::Assumption => "assumption",
        Aside::Function => "definition",
        Aside::Law => "law of a particular case",
    }
}

pub struct Referee<'a> {
    pub review: &'a Review,
    pub notes: &'a [Note],
}

impl<'a> Referee<'a> {
    pub fn verdicts(&self) -> Verdicts<'a> {
        Verdicts {
            model: &self.review.paper.model,
            report: &self.review.report,
            paper: Some(&self.review.paper),
        }
    }

    fn all(&self) -> impl Iterator<Item = (&'a Finding, &'a Source)> {
        self.review.report.findings.iter().zip(&self.review.paper.sources)
    }

    pub fn document(&self) -> Document {
        let (verdicts, mut document) =
            (self.verdicts(), Document { title: self.review.paper.model.title.clone(), blocks: Vec::new() });
        document.heading(1, "Summary");
        self.mismatch_words()
            .iter()
            .for_each(|words| document.blocks.push(Block::Paragraph(vec![Inline::Strong(words.clone())])));
        self.add_counts(&mut document);
        for note in self.notes.iter().unique_by(|note| (&note.message, note.place.line)) {
            document.blocks.push(Block::Paragraph(cell(&format!(
                "At {}: {}. To go on, {}.",
                place_words(&note.place),
                note.message,
                note.hint
            ))));
        }
        verdicts.add_costs(&mut document);
        verdicts.add_findings(&mut document, 1);
        self.add_open(&mut document, "Not read", Verdict::Unreadable);
        self.add_open(&mut document, "Undecided", Verdict::Undecided);
        document.heading(1, "The equations in order");
        self.add_equations(&mut document);
        document
    }

    pub fn mismatch_words(&self) -> Option<String> {
        let (Mismatch { renumbered, only_in_paper, only_in_diagram, lost, withheld }, model) =
            (self.review.mismatch.as_ref()?, &self.review.paper.model);
        let name = |state: &StateId| &model.states[*state].name;
        let moves = |steps: &[(StateId, StateId)]| {
            steps.iter().map(|(from, to)| format!("{} -> {}", name(from), name(to))).join(", ")
        };
        let numbers = renumbered
            .iter()
            .map(|(printed, own)| format!("its {} is the diagram's {}", name(printed), name(own)))
            .join(", ");
        let parts = [
            (renumbered.len(), format!("It numbers the states otherwise: {numbers}.")),
            (
                only_in_paper.len(),
                format!("It has the move {}, for which the diagram has no arc.", moves(only_in_paper)),
            ),
            (
                only_in_diagram.len(),
                format!("It never mentions the diagram's arc {}.", moves(only_in_diagram)),
            ),
            (lost.len(), format!("It has {}, for which the diagram has no state.", lost.join(", "))),
        ];
        let parts = parts.into_iter().filter(|(count, _)| *count > 0).map(|(_, words)| words).join(" ");
        Some(format!(
            "The paper's kernel does not match the diagram. {parts} Settle that first: {withheld} more equations fail on this diagram, and are left undecided."
        ))
    }

    fn add_counts(&self, document: &mut Document) {
        let judged = || self.all().filter(|(finding, _)| finding.is_judged());
        let count = |is_wanted: fn(Verdict) -> bool| {
            judged().filter(|(finding, _)| is_wanted(finding.verdict)).count()
        };
        let tabled = Some(judged().filter(|(_, source)| source.is_table).count()).filter(|count| *count > 0);
        let mut words = format!(
            "Equations found: {}{}. Holding: {}. Refuted: {}. Undecided: {}. Not read: {}.",
            judged().count(),
            tabled.map(|count| format!(", of which {count} are numbers in tables")).unwrap_or_default(),
            count(|verdict| verdict == Verdict::Holds),
            count(Verdict::is_refuted),
            count(|verdict| verdict == Verdict::Undecided),
            count(|verdict| verdict == Verdict::Unreadable),
        );
        if !self.review.report.causes.is_empty() {
            words += &format!(" Distinct slips in the formulas: {}.", self.review.report.causes.len());
        }
        let others = self.review.paper.asides.len() + self.all().count() - judged().count();
        if others > 0 {
            words += &format!(" Definitions, values and general statements, which get no verdict: {others}.");
        }
        document.say(&words, &[]);
    }

    fn add_open(&self, document: &mut Document, heading: &str, verdict: Verdict) {
        let verdicts = self.verdicts();
        let is_withheld = |finding: &Finding| {
            self.review.mismatch.is_some()
                && matches!(&finding.decision.basis, Basis::Withheld(_))
                && verdict == Verdict::Undecided
        };
        let item = |(finding, source): (&Finding, &Source)| {
            let mut words = vec![
                Inline::Strong(finding.claim.label.clone()),
                Inline::text(format!(" ({}): {}.", place_words(&source.place), verdicts.reason(finding))),
            ];
            words.extend(match &source.obstacle {
                Some((_, line)) if line.starts_with("define ") => vec![
                    Inline::text(" To settle it, add "),
                    Inline::Code(line.clone()),
                    Inline::text(" to the model."),
                ],
                Some((Obstacle::Damage, hint)) if self.review.paper.is_extracted => {
                    cell(&format!(" This is likely damage from the extraction: {hint}."))
                }
                Some((_, hint)) if !hint.is_empty() => cell(&format!(" Hint: {hint}.")),
                _ => Vec::new(),
            });
            words
        };
        let items = self
            .all()
            .filter(|(finding, _)| finding.is_judged() && finding.verdict == verdict && !is_withheld(finding))
            .map(item)
            .collect_vec();
        if !items.is_empty() {
            document.heading(1, heading);
            document.blocks.push(Block::List(items));
        }
    }

    fn add_equations(&self, document: &mut Document) {
        let (verdicts, mut asides) = (self.verdicts(), self.review.paper.asides.iter().peekable());
        let mut all = Vec::new();
        let mut add = |label: String, source: &Source, verdict: &'static str, basis: String| {
            all.push(Judged { label, latex: source.printed.clone(), verdict, basis })
        };
        for (position, next) in self.all().map(Some).chain([None]).enumerate() {
            while let Some((_, kind, source)) = asides.next_if(|(before, ..)| *before <= position) {
                let label = source
                    .number
                    .as_ref()
                    .map_or(format!("line {}", source.place.line), |number| format!("({number})"));
                add(label, source, "skipped", aside_name(*kind).to_owned());
            }
            if let Some((finding, source)) = next {
                let mark = if finding.is_judged() { super::verdict_name(finding.verdict) } else { "skipped" };
                add(finding.claim.label.clone(), source, mark, verdicts.reason(finding));
            }
        }
        document.blocks.push(Block::Judged(all));
    }
}
