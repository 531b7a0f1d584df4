//! Verdicts for programs. Formulas are expressions of the model language.

use indexmap::IndexMap;
use itertools::Itertools;
use serde::{Serialize, Serializer};

use super::{Verdicts, change_words, law_text, verdict_name};
use crate::algebra::Rational;
use crate::model::Claim;
use crate::render::Inline;
use crate::solve::Value;
use crate::syntax::Expr;
use crate::verify::{self, Basis, Finding, Remedy, Verdict, unabbreviated};

/// The verdict on one claim, and what it rests on.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Judgement {
    pub label: String,
    pub verdict: Verdict,
    /// Why, in one line.
    pub basis: String,
    pub witness: Option<Witness>,
    /// The right side, mended.
    pub repair: Option<String>,
    /// The left side, mended.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub repair_of_left: Option<String>,
    /// Where no small repair exists: the correct formula, or `Some(None)` if that is too long.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub correct: Option<Option<String>>,
    /// The changes of the repair, in words.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub changes: Option<Vec<String>>,
    /// For a claim about numbers: the true value, or the true roots.
    #[serde(rename = "true", skip_serializing_if = "Option::is_none")]
    pub truth: Option<Vec<Value>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub from_printed: Option<FromPrinted>,
}

/// Values at which the two sides of a claim differ.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Witness {
    #[serde(flatten)]
    pub sides: Option<Sides>,
    /// For a trend: two values of its parameter between which it fails.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub points: Option<Vec<String>>,
}

/// The two sides of a claim at some values and laws.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Sides {
    /// Each parameter's value, as a fraction.
    pub values: IndexMap<String, String>,
    pub laws: IndexMap<String, String>,
    pub left: Value,
    pub right: Value,
}

/// What the printed formulas give for a printed number.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct FromPrinted {
    pub values: Vec<Value>,
    /// Whether the printed number follows from them: `yes`, `nearly` or `no`.
    pub follows: &'static str,
}

/// One slip, and the claims that it spoils.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Cause {
    pub change: Option<String>,
    /// The labels of the formulas that have the slip.
    pub claims: Vec<String>,
    /// The labels of the formulas and numbers that were computed from them.
    pub inherited_by: Vec<String>,
    pub costs: Vec<Cost>,
}

/// A measure from the formulas as printed, beside its true value.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Cost {
    pub measure: String,
    pub case: Option<String>,
    pub printed: Value,
    #[serde(rename = "true")]
    pub truth: Value,
}

impl Serialize for Verdict {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(verdict_name(*self))
    }
}

fn plain(change: &verify::Change) -> String {
    let words = |inline: &Inline| match inline {
        Inline::Reference(_) => String::new(),
        Inline::Math(formula) => formula.to_string(),
        Inline::Text(words) | Inline::Strong(words) | Inline::Code(words) | Inline::Label(words) => {
            words.clone()
        }
    };
    change_words(change).iter().map(words).join("")
}

impl Verdicts<'_> {
    pub fn judgements(&self) -> Vec<Judgement> {
        self.claims().map(|(claim, finding)| self.judgement(claim, finding)).collect()
    }

    pub fn causes(&self) -> Vec<Cause> {
        let owned = |labels: Vec<&str>| labels.into_iter().map(str::to_owned).collect();
        let cause = |cause: &verify::Cause| Cause {
            change: cause.change.as_ref().map(plain),
            claims: owned(self.labels(cause.formulas.keys())),
            inherited_by: owned(self.labels(&cause.heirs)),
            costs: self.costs(&cause.costs),
        };
        self.report.causes.iter().map(cause).collect()
    }

    pub fn costs(&self, costs: &[verify::Cost]) -> Vec<Cost> {
        let cost = |cost: &verify::Cost| Cost {
            measure: cost.measure.clone(),
            case: self.case_name(cost.case).map(str::to_owned),
            printed: cost.printed.clone(),
            truth: cost.truth.clone(),
        };
        costs.iter().map(cost).collect()
    }

    pub fn counts(&self) -> IndexMap<&'static str, usize> {
        self.summary().collect()
    }

    fn judgement(&self, claim: &Claim, finding: &Finding) -> Judgement {
        let written =
            |formula: &Expr| unabbreviated(self.model, formula).as_ref().unwrap_or(formula).to_string();
        let sides = |witness: &verify::Witness| Sides {
            values: witness.values.iter().map(|(name, value)| (name.clone(), value.to_string())).collect(),
            laws: witness.laws.iter().map(|(name, law)| (name.clone(), law_text(law))).collect(),
            left: witness.left.clone(),
            right: witness.right.clone(),
        };
        let (decision, remedy) = (&finding.decision, finding.decision.remedy.as_ref());
        let mut entry = Judgement {
            label: claim.label.clone(),
            verdict: finding.verdict,
            basis: self.reason(finding),
            witness: decision
                .witness
                .as_ref()
                .map(|witness| Witness { sides: Some(sides(witness)), points: None }),
            repair: None,
            repair_of_left: None,
            correct: None,
            changes: remedy.and_then(Remedy::repair).map(|repair| repair.changes.iter().map(plain).collect()),
            truth: None,
            from_printed: finding.from_printed.as_ref().map(|printed| FromPrinted {
                values: printed.values.clone(),
                follows: ["yes", "nearly", "no"][printed.agreement as usize],
            }),
        };
        match remedy {
            Some(Remedy::Right(repair)) => entry.repair = Some(written(&repair.mended)),
            Some(Remedy::Left(repair)) => entry.repair_of_left = Some(written(&repair.mended)),
            Some(Remedy::Correct(Some(correct))) => {
                entry.correct = Some(correct.inlined(100_000).map(|formula| formula.to_string()))
            }
            _ => {}
        }
        match if let Basis::Rounded(numbers, _) = &decision.basis { numbers } else { &decision.basis } {
            Basis::Numbers { values, .. } => entry.truth = Some(values.clone()),
            Basis::Against { points, .. } => {
                entry.witness.get_or_insert_default().points =
                    Some(points.iter().map(Rational::to_string).collect())
            }
            _ => {}
        }
        entry
    }
}
