//! A manuscript's equations as lines of a model file, for a user to edit.

use itertools::Itertools;

use super::place_words;
use crate::algebra::Rational;
use crate::model::{Claim, ClaimKind, Model, Printed};
use crate::verify::{Basis, Review};

/// The number with the same digits, without a percent sign or commas.
fn plain_number(printed: &Printed) -> String {
    let is_plain = printed.text.chars().all(|c| c.is_ascii_digit() || ".-eE".contains(c))
        && !printed.text.trim_start_matches('-').starts_with('e');
    let exponent = |part: &num_bigint::BigInt| part.to_string().len() as i64 - 1;
    match is_plain {
        true => printed.text.clone(),
        false => format!(
            "{}e{}",
            &printed.value / &printed.unit,
            exponent(printed.unit.numer()) - exponent(printed.unit.denom())
        ),
    }
}

fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace(['"', '“', '”', '„'], "'").replace(char::is_control, " "))
}

fn conditions(model: &Model, claim: &Claim) -> String {
    let case = claim.case.map(|case| format!(" in {}", model.cases[case].name)).unwrap_or_default();
    let value = |(param, value): &(usize, Rational)| format!("{} = {value}", model.params[*param].name);
    let values = claim.values.iter().map(value).join(", ");
    if values.is_empty() { case } else { format!("{case} at {values}") }
}

/// What must be added to `model`, the file's own, so that `verify` judges the paper's equations without the paper.
pub fn claim_lines(model: &Model, review: &Review) -> String {
    let (own, mut lines) = (&review.paper.model, Vec::new());
    lines.extend(own.params[model.params.len()..].iter().map(|param| format!("param {}", param.name)));
    for case in &own.cases[model.cases.len()..] {
        let mut laws = case.laws.iter().map(|(clock, law)| {
            format!("{} ~ {}({})", own.clocks[*clock].name, law.name(), law.arguments().iter().join(", "))
        });
        lines.push(format!("case {} : {}", case.name, laws.join(", ")));
    }
    lines.extend(
        own.abbreviations[model.abbreviations.len()..]
            .iter()
            .map(|short| format!("define {} = {}", short.name, short.body)),
    );
    for (finding, source) in review.report.findings.iter().zip(&review.paper.sources) {
        let claim = &finding.claim;
        let printed = source.printed.split_whitespace().join(" ").replace(char::is_control, " ");
        let assertion = match (&claim.kind, &finding.decision.basis) {
            (ClaimKind::Definition(_), _) => continue,
            (_, Basis::Withheld(reason)) => format!("unreadable {}", quoted(reason)),
            // Plain syntax would print its decimals as exact ratios.
            (ClaimKind::Equal(_), Basis::WithinRounding) => {
                format!("unreadable {}", quoted("it has rounded decimals; paste its LaTeX between $ signs"))
            }
            (ClaimKind::About { of, printed }, _) => format!(": {of} ~= {}", plain_number(printed)),
            (ClaimKind::Equal(sides), _) => format!(": {}", sides.iter().join(" = ")),
            _ => format!(
                "unreadable {}",
                quoted("an approximation or a bound; paste its LaTeX between $ signs")
            ),
        };
        lines.push(format!("# {}: {printed}", place_words(&source.place).replace(char::is_control, " ")));
        lines.push(format!("claim {}{} {assertion}", quoted(&claim.label), conditions(own, claim)));
    }
    lines.into_iter().map(|line| line + "\n").collect()
}
