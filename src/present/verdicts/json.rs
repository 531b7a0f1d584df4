//! Verdicts for programs.

use itertools::Itertools;
use serde_json::json;

use super::{Verdicts, change_words, law_text, verdict_name};
use crate::algebra::Rational;
use crate::model::Claim;
use crate::present::values::value_json;
use crate::render::Inline;
use crate::syntax::Expr;
use crate::verify::{Basis, Cause, Cost, Finding, Remedy, Witness, unabbreviated};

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
