//! Verdicts for programs. Formulas are expressions of the model language.

use indexmap::IndexMap;
use itertools::Itertools;
use serde::{Serialize, Serializer};

use super::review::{Referee, aside_name, obstacle_name};
use super::{Verdicts, change_words, law_text, place_words, verdict_name};
use crate::algebra::Rational;
use crate::paper::{Obstacle, Source};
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
    /// The label of the formula whose slip this claim merely inherits.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub inherits: Option<String>,
    /// For an equation of a manuscript.
    #[serde(flatten)]
    pub origin: Option<Origin>,
}

/// Where an equation stands in a manuscript.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Origin {
    /// The paper's own number, without its brackets.
    pub number: Option<String>,
    pub file: String,
    /// In a Word file, the paragraph.
    pub line: usize,
    /// As LaTeX.
    pub printed: String,
    /// For an equation that is not read: `damage`, `symbol` or `form`. Also `damage` where a fault may be a recogniser's.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cause: Option<&'static str>,
    /// What would settle it, such as a `define` line.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub hint: Option<String>,
}

/// What a manuscript has beside its claims.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Remarks {
    /// How the paper's kernel differs from the diagram, if it does.
    pub mismatch: Option<String>,
    /// What could not be opened, such as equations that are pictures.
    pub notes: Vec<String>,
    /// The equations that get no verdict, each with what it is.
    pub skipped: Vec<Skipped>,
}

/// An equation that claims nothing about the diagram.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Skipped {
    /// Such as `definition` or `general statement`.
    pub kind: &'static str,
    #[serde(flatten)]
    pub origin: Origin,
}

impl Origin {
    fn of(source: &Source) -> Origin {
        let (cause, hint) =
            source.obstacle.clone().map(|(obstacle, hint)| (obstacle_name(obstacle), hint)).unzip();
        let (number, printed) = (source.number.clone(), source.printed.clone());
        Origin { number, file: source.place.file.to_string(), line: source.place.line, printed, cause, hint }
    }
}

impl Referee<'_> {
    pub fn remarks(&self) -> Remarks {
        let paper = &self.review.paper;
        let asides = paper.asides.iter().map(|(before, kind, source)| (*before, aside_name(*kind), source));
        let definitions = self
            .review
            .report
            .findings
            .iter()
            .positions(|finding| !finding.is_judged())
            .map(|at| (at, "definition", &paper.sources[at]));
        let skipped = asides
            .chain(definitions)
            .sorted_by_key(|(at, ..)| *at)
            .map(|(_, kind, source)| Skipped { kind, origin: Origin::of(source) });
        let notes = self
            .notes
            .iter()
            .map(|note| format!("{}: {} ({})", place_words(&note.place), note.message, note.hint));
        Remarks {
            mismatch: self.mismatch_words(),
            notes: notes.unique().collect(),
            skipped: skipped.collect(),
        }
    }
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
        self.report
            .findings
            .iter()
            .positions(Finding::is_judged)
            .map(|position| self.judgement(position))
            .collect()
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

    fn judgement(&self, position: usize) -> Judgement {
        let finding = &self.report.findings[position];
        let origin = self.source(position).map(Origin::of);
        let cause = self.may_be_damage(finding).then_some(obstacle_name(Obstacle::Damage));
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
            label: finding.claim.label.clone(),
            inherits: self.origin(position).map(|from| self.labels([&from])[0].to_owned()),
            origin: origin.map(|origin| Origin { cause: origin.cause.or(cause), ..origin }),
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
