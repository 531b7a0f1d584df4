//! Verdicts as a referee's report, and as JSON.

use itertools::Itertools;
use serde_json::json;

use super::values::{exactly, rounded, value_json};
use super::{Block, Document, Inline};
use crate::algebra::Rational;
use crate::analysis::Value;
use crate::model::{Claim, ClaimKind, Law, Model};
use crate::syntax::Expr;
use crate::verify::{
    Agreement, Basis, Cause, Change, Cost, Finding, Level, Remedy, Report, Slip, Verdict, Witness,
    unabbreviated,
};

const VERDICTS: [(Verdict, &str); 5] = [
    (Verdict::Holds, "holds"),
    (Verdict::HoldsInCase, "holds-in-case"),
    (Verdict::Differs, "differs"),
    (Verdict::Undecided, "undecided"),
    (Verdict::Unreadable, "unreadable"),
];
const DIGITS: u32 = 6;
/// The measures named for each cause. JSON has them all.
const MOST_COSTS: usize = 3;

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

/// Both values, with enough digits to show that they differ.
fn apart(left: &Value, right: &Value) -> (String, String) {
    let most = if matches!((left, right), (Value::Exact(_), Value::Exact(_))) { u32::MAX } else { 12 };
let shown = [DIGITS, 12, 24, 48, 200].map(|digits| digits.min(most)).map(|digits| (rounded(left, digits), rounded(right, digits)));
    shown.iter().find(|(left, right)| left != right).unwrap_or(&shown[1]).clone()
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

fn plain(inlines: &[Inline]) -> String {
    let words = |inline: &Inline| match inline {
        Inline::Math(formula) => formula.to_string(),
        Inline::Text(words) | Inline::Strong(words) | Inline::Code(words) | Inline::Label(words) => {
            words.clone()
        }
    };
    inlines.iter().map(words).join("")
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

    fn add_faults(&self, document: &mut Document, level: u8) {
        if self.claims().any(|(_, finding)| finding.verdict.is_refuted()) {
            document.heading(level, "What is wrong");
            self.claims()
                .filter(|(_, finding)| finding.verdict.is_refuted())
                .for_each(|(claim, finding)| self.add_fault(document, level + 1, claim, finding));
        }
        if !self.report.causes.is_empty() {
            document.heading(level, "Causes and costs");
            document
                .blocks
                .push(Block::List(self.report.causes.iter().map(|cause| self.cause_words(cause)).collect()));
        }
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

    fn add_fault(&self, document: &mut Document, level: u8, claim: &Claim, finding: &Finding) {
        document.blocks.push(Block::Heading(level, vec![Inline::text(&claim.label)]));
        if let (Basis::Unequal(left, right), Some(remedy)) =
            (&finding.decision.basis, &finding.decision.remedy)
        {
            document.show("Printed:", &[vec![left.clone(), right.clone()]]);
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
                    self.reason(claim, &Finding { true_in: Vec::new(), ..finding.clone() })
                        .replace("root at", "a root at")
                )
            }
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

    fn labels<'i>(&self, indices: impl IntoIterator<Item = &'i usize>) -> Vec<&str> {
        indices.into_iter().map(|&index| self.model.claims[index].label.as_str()).collect()
    }

    fn cause_words(&self, cause: &Cause) -> Vec<Inline> {
        let mut words = vec![Inline::text(format!("In {}: ", self.labels(cause.formulas.keys()).join("; ")))];
        words.extend(cause.change.as_ref().map_or(vec![Inline::text("no small repair")], change_words));
        words.push(Inline::text("."));
        if !cause.numbers.is_empty() {
            words.push(Inline::text(format!(" Inherited by {}.", self.labels(&cause.numbers).join("; "))));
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

    pub fn json(&self) -> serde_json::Value {
        let cost = |cost: &Cost| json!({ "measure": cost.measure, "case": self.case_name(cost.case), "printed": value_json(&cost.printed), "true": value_json(&cost.truth) });
        let cause = |cause: &Cause| {
            json!({
                "change": cause.change.as_ref().map(|change| plain(&change_words(change))),
                "claims": self.labels(cause.formulas.keys()),
                "inherited_by": self.labels(&cause.numbers),
                "costs": cause.costs.iter().map(cost).collect_vec(),
            })
        };
        json!({
            "claims": self.claims().map(|(claim, finding)| self.claim_json(claim, finding)).collect_vec(),
            "causes": self.report.causes.iter().map(cause).collect_vec(),
            "costs": self.report.costs.iter().map(cost).collect_vec(),
            "summary": self.summary().map(|(name, count)| (name.to_owned(), json!(count))).collect::<serde_json::Map<_, _>>(),
        })
    }

    fn claim_json(&self, claim: &Claim, finding: &Finding) -> serde_json::Value {
        let written =
            |formula: &Expr| unabbreviated(self.model, formula).as_ref().unwrap_or(formula).to_string();
        let witness = |witness: &Witness| {
            json!({
                "values": witness.values.iter().map(|(name, value)| (name.clone(), json!(value.to_string()))).collect::<serde_json::Map<_, _>>(),
                "laws": witness.laws.iter().map(|(name, law)| (name.clone(), json!(law_text(law)))).collect::<serde_json::Map<_, _>>(),
                "left": value_json(&witness.left),
                "right": value_json(&witness.right),
            })
        };
        let mut entry = json!({
            "label": claim.label,
            "verdict": verdict_name(finding.verdict),
            "basis": self.reason(claim, finding),
            "witness": finding.decision.witness.as_ref().map(witness),
            "repair": null,
        });
        match &finding.decision.remedy {
            Some(Remedy::Right(repair)) => entry["repair"] = json!(written(&repair.mended)),
            Some(Remedy::Left(repair)) => entry["repair_of_left"] = json!(written(&repair.mended)),
            Some(Remedy::Correct(Some(correct))) => {
                entry["correct"] = json!(correct.inlined(100_000).map(|formula| formula.to_string()))
            }
            _ => {}
        }
        if let Some(repair) = finding.decision.remedy.as_ref().and_then(Remedy::repair) {
            entry["changes"] = repair.changes.iter().map(|change| plain(&change_words(change))).collect();
        }
        match &finding.decision.basis {
            Basis::Numbers { values, .. } => entry["true"] = values.iter().map(value_json).collect(),
            Basis::Against { points, .. } => {
                entry["witness"]["points"] = points.iter().map(Rational::to_string).collect()
            }
            _ => {}
        }
        if let Some(from_printed) = &finding.from_printed {
            let follows = ["yes", "nearly", "no"][from_printed.agreement as usize];
            entry["from_printed"] = json!({ "values": from_printed.values.iter().map(value_json).collect_vec(), "follows": follows });
        }
        entry
    }
}
