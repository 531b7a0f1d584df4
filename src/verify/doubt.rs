//! Withholds the refutation of what may have been misread.

use std::collections::HashMap;

use super::finding::{Decision, Finding, Verdict};
use super::repair::Slip;
use crate::paper::{OTHER_UNIT, UNCLEAR_CAPTION};

/// For a doubt that other numbers can settle, those numbers: one table, or all with a unit of time.
fn group(finding: &Finding) -> Option<String> {
    match finding.claim.doubt? {
        UNCLEAR_CAPTION => finding.claim.label.split(',').next().map(str::to_owned),
        OTHER_UNIT => Some(String::new()),
        _ => None,
    }
}

/// Damaged or unclear print is refuted only for a slip that the doubt cannot explain.
pub fn excuse(findings: Vec<&mut Finding>) {
    let mut counts: HashMap<String, [usize; 2]> = HashMap::new();
    for finding in &findings {
        if let Some(group) = group(finding) {
            counts.entry(group).or_default()[usize::from(finding.verdict != Verdict::Holds)] += 1;
        }
    }
    let is_own = |slip: Slip| matches!(slip, Slip::EveryIndex | Slip::Throughout);
    for finding in findings.into_iter().filter(|finding| finding.verdict == Verdict::Differs) {
        let has_own_slip = finding
            .decision
            .repair()
            .is_some_and(|repair| repair.changes.iter().any(|change| is_own(change.slip)));
        // Where most numbers hold, they were read rightly.
        let is_settled = group(finding).is_some_and(|group| counts[&group][0] >= 3 * counts[&group][1]);
        if let Some(doubt) = finding.claim.doubt.filter(|_| !has_own_slip && !is_settled) {
            finding.overrule(Decision::withheld(format!("it fails as read, but {doubt}")));
        }
    }
}
