//! What is wrong: each false claim with its repair and its witness, then the causes and their costs.

use itertools::Itertools;

use super::{DIGITS, Verdicts, cell, change_words, law_text, numbers, place_words};
use crate::model::{Claim, ClaimKind};
use crate::render::decimal::{exactly, rounded};
use crate::render::{Block, Document, Inline};
use crate::solve::Value;
use crate::syntax::Expr;
use crate::verify::{Agreement, Basis, Cause, Change, Cost, Finding, Remedy, Slip, Witness};

/// The measures named for each cause. JSON has them all.
const MOST_COSTS: usize = 3;

/// Both values, with enough digits to show that they differ.
fn apart(left: &Value, right: &Value) -> (String, String) {
    let most = if matches!((left, right), (Value::Exact(_), Value::Exact(_))) { u32::MAX } else { 12 };
    let shown = [DIGITS, 12, 24, 48, 200]
        .map(|digits| digits.min(most))
        .map(|digits| (rounded(left, digits), rounded(right, digits)));
    shown.iter().find(|(left, right)| left != right).unwrap_or(&shown[1]).clone()
}

impl Verdicts<'_> {
    pub(super) fn add_faults(&self, document: &mut Document, level: u8) {
        self.add_findings(document, level);
        self.add_costs(document);
    }

    /// The numbers of a manuscript's tables are listed together, and what inherits a slip stands under its cause.
    pub(super) fn add_findings(&self, document: &mut Document, level: u8) {
        let findings = &self.report.findings;
        let refuted = findings.iter().positions(|finding| finding.verdict.is_refuted());
        let refuted = refuted.filter(|at| self.paper.is_none() || self.origin(*at).is_none());
        let (tabled, others): (Vec<_>, Vec<_>) =
            refuted.partition(|at| self.source(*at).is_some_and(|source| source.is_table));
        if tabled.len() + others.len() > 0 {
            document.heading(level, "What is wrong");
            others.into_iter().for_each(|at| self.add_fault(document, level + 1, at));
        }
        let row = |at: &usize| {
            let (source, witness) = (self.source(*at)?, findings[*at].decision.witness.as_ref()?);
            Some(
                [
                    &findings[*at].claim.label,
                    &place_words(&source.place),
                    &source.printed,
                    &rounded(&witness.left, 10),
                ]
                .map(|words| cell(words))
                .to_vec(),
            )
        };
        if !tabled.is_empty() {
            document.heading(level + 1, "Numbers in tables");
            document.blocks.push(Block::Table {
                header: ["number", "place", "printed", "true"].map(cell).to_vec(),
                rows: tabled.iter().filter_map(row).collect(),
            });
        }
        if !self.report.causes.is_empty() {
            document.heading(level, "Causes and costs");
            document
                .blocks
                .push(Block::List(self.report.causes.iter().map(|cause| self.cause_words(cause)).collect()));
        }
    }

    pub(super) fn add_costs(&self, document: &mut Document) {
        if !self.report.costs.is_empty() {
            document.say("With all the formulas as printed, and the true ones where none is printed:", &[]);
            let row = |cost: &Cost| {
                let (printed, truth) = apart(&cost.printed, &cost.truth);
                let case = self.case_name(cost.case).map(|name| Inline::text(format!(" ({name})")));
                vec![
                    [Inline::Math(Expr::name(&cost.measure))].into_iter().chain(case).collect(),
                    cell(&printed),
                    cell(&truth),
                ]
            };
            document.blocks.push(Block::Table {
                header: ["measure", "as printed", "true"].map(cell).to_vec(),
                rows: self.report.costs.iter().map(row).collect(),
            });
        }
    }

    fn add_fault(&self, document: &mut Document, level: u8, position: usize) {
        let (finding, source) = (&self.report.findings[position], self.source(position));
        let claim = &finding.claim;
        document.blocks.push(Block::Heading(level, vec![Inline::text(&claim.label)]));
        if let Some(source) = source {
            document.blocks.push(Block::Paragraph(vec![
                Inline::text(format!("Printed at {}: ", place_words(&source.place))),
                Inline::Code(source.printed.split_whitespace().join(" ")),
            ]));
        }
        if let (Basis::Unequal(left, right), Some(remedy)) =
            (&finding.decision.basis, &finding.decision.remedy)
        {
            document.show(
                if source.is_some() { "Read as:" } else { "Printed:" },
                &[vec![left.clone(), right.clone()]],
            );
            match remedy {
                Remedy::Right(repair) | Remedy::Left(repair) => {
                    let changes = Itertools::intersperse(
                        repair.changes.iter().map(change_words),
                        vec![Inline::text("; ")],
                    )
                    .flatten();
                    let end = if repair.is_negated { ". Proved, up to the sign:" } else { ". Proved:" };
                    document.blocks.push(Block::Paragraph(
                        [Inline::text("Repair: ")]
                            .into_iter()
                            .chain(changes)
                            .chain([Inline::text(end)])
                            .collect(),
                    ));
                    let marked = repair.marked.clone();
                    document.show(
                        "",
                        &[if matches!(remedy, Remedy::Left(_)) {
                            vec![marked, right.clone()]
                        } else {
                            vec![left.clone(), marked]
                        }],
                    );
                }
                Remedy::Correct(Some(correct)) => {
                    let parts = correct.parts.iter().map(|(name, body)| vec![name.clone(), body.clone()]);
                    document.show(
                        "No small repair was found. The correct formula is",
                        &[vec![left.clone(), correct.expr.clone()]].into_iter().chain(parts).collect_vec(),
                    );
                }
                Remedy::Correct(None) => document.say(
                    "No small repair was found, and the correct formula is long: `derive` prints it.",
                    &[],
                ),
            }
        }
        if let Some(witness) = &finding.decision.witness {
            document.blocks.push(Block::Paragraph(self.witness_words(claim, finding, witness)));
        }
        if self.may_be_damage(finding) {
            document.say("One wrong script can be a recogniser's error, so look at the published page.", &[]);
        }
        if let Some(from_printed) = &finding.from_printed {
            let given = if from_printed.values.is_empty() {
                "no root in the range".to_owned()
            } else {
                numbers(&from_printed.values)
            };
            let conclusion = match from_printed.agreement {
                Agreement::Follows => "the printed number follows from them",
                Agreement::Nearly => {
                    "the printed number follows from them to within one unit of its last digit"
                }
                Agreement::No => "the printed number does not follow from them",
            };
            document.say(&format!("The printed formulas give {given}: {conclusion}."), &[]);
        }
    }

    pub(super) fn may_be_damage(&self, finding: &Finding) -> bool {
        let is_script = |change: &Change| {
            change.slip == Slip::Symbol
                && matches!((&change.from, &change.to), (Expr::Entry(_), Expr::Entry(_)))
        };
        self.paper.is_some_and(|paper| paper.is_extracted)
            && finding
                .decision
                .repair()
                .is_some_and(|repair| matches!(&repair.changes[..], [only] if is_script(only)))
    }

    fn witness_words(&self, claim: &Claim, finding: &Finding, witness: &Witness) -> Vec<Inline> {
        let mut formulas = witness.values.iter().map(|(name, _)| Expr::name(name)).collect_vec();
        formulas.extend(witness.laws.iter().map(|(name, _)| Expr::name(name)));
        let values = witness.values.iter().map(|(_, value)| format!("{{}} = {}", exactly(value)));
        let place =
            values.chain(witness.laws.iter().map(|(_, law)| format!("{{}} ∼ {}", law_text(law)))).join(", ");
        let (left, right) = apart(&witness.left, &witness.right);
        let outcome = match (&finding.decision.basis, &claim.kind) {
            (Basis::Against { param, points }, _) => {
                formulas.extend([
                    claim.formulas()[0].clone(),
                    Expr::Name(self.model.params[*param].name.clone()),
                ]);
                format!("{{}} is {left}, and with {{}} = {} it is {right}", exactly(&points[1]))
            }
            (_, ClaimKind::Root { of, printed, .. }) => {
                formulas.push(of.clone());
                format!(
                    "{{}} is {left}, not 0. The paper has {}; there is {}",
                    printed.text,
                    self.basis_words(&finding.decision.basis, finding).replace("root at", "a root at")
                )
            }
            (Basis::Diverges, _) if witness.left == Value::Infinite => {
                format!("the left side has no finite value and the right side is {right}")
            }
            (Basis::Diverges, _) => format!("the left side is {left} and the right side has no finite value"),
            (_, ClaimKind::About { printed, .. }) => {
                format!("the value is {left}, and the paper has {}", printed.text)
            }
            _ => match witness.gap.as_ref().filter(|_| left == right) {
                Some(gap) => {
                    format!("both sides are about {left}, but left minus right is {}", rounded(gap, 2))
                }
                None => format!("the left side is {left} and the right side is {right}"),
            },
        };
        Inline::sentence(
            &if place.is_empty() {
                format!("Witness: {outcome}.")
            } else {
                format!("Witness: at {place}, {outcome}.")
            },
            &formulas,
        )
    }

    fn cause_words(&self, cause: &Cause) -> Vec<Inline> {
        let mut words = vec![Inline::text(format!("In {}: ", self.labels(cause.formulas.keys()).join("; ")))];
        words.extend(cause.change.as_ref().map_or(vec![Inline::text("no small repair")], change_words));
        words.push(Inline::text("."));
        if !cause.heirs.is_empty() {
            words.push(Inline::text(format!(" Inherited by {}.", self.labels(&cause.heirs).join("; "))));
        }
        for costs in cause.costs.chunk_by(|a, b| a.case == b.case) {
            let case =
                self.case_name(costs[0].case).map(|name| format!(", in case {name}")).unwrap_or_default();
            let costs = &costs[..costs.len().min(MOST_COSTS)];
            let mut shown = costs
                .iter()
                .map(|cost| apart(&cost.printed, &cost.truth))
                .map(|(printed, truth)| format!("{{}} is {printed} instead of {truth}"));
            let names = costs.iter().map(|cost| Expr::name(&cost.measure)).collect_vec();
            words.extend(Inline::sentence(
                &format!(" With this slip alone{case}, {}.", shown.join("; ")),
                &names,
            ));
        }
        words
    }
}
