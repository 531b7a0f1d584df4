//! One line on why a verdict is what it is.

use itertools::Itertools;

use super::{DIGITS, Verdicts, numbers};
use crate::model::ClaimKind;
use crate::present::conditions::inequality;
use crate::render::decimal::rounded;
use crate::solve::Value;
use crate::verify::{Basis, Finding, Level, Verdict};

fn level_name(level: Level) -> &'static str {
    match level {
        Level::Symbols => "in the symbols",
        Level::Rows => "given that rows of p sum to 1",
        Level::Parameters => "in the parameters",
    }
}

fn agreement(points: usize) -> String {
    match points {
        0 => "the sides cannot be computed".to_owned(),
        _ => format!("a numerical check agrees at {points} points"),
    }
}

fn gap(left: &Value, right: &Value) -> String {
    let share = Some(100.0 * (right.to_f64() / left.to_f64() - 1.0)).filter(|share| share.is_finite());
    let share = share.map(|share| format!(", a gap of about {share:.2}%")).unwrap_or_default();
    format!(
        "an approximation: at the file's values the sides are {} and {}{share}",
        rounded(left, DIGITS),
        rounded(right, DIGITS)
    )
}

impl Verdicts<'_> {
    pub(super) fn reason(&self, finding: &Finding) -> String {
        let case = |case: &Option<usize>| {
            self.case_name(*case)
                .map_or("when every clock is exponential".to_owned(), |name| format!("in case {name}"))
        };
        let true_in = (!finding.true_in.is_empty())
            .then(|| format!("true {}", finding.true_in.iter().map(case).join(" and ")));
        let reading = &finding.claim.reading;
        let reading = (!reading.is_empty()).then(|| match finding.verdict.is_refuted() {
            true => format!("false under every reading, and shown with {}", reading.join(" and ")),
            false => format!("read with {}", reading.join(" and ")),
        });
        let conditions = &finding.decision.conditions;
        let conditions = (!conditions.is_empty())
            .then(|| format!("where {}", conditions.iter().map(inequality).join(" and ")));
        true_in
            .into_iter()
            .chain([self.basis_words(&finding.decision.basis, finding)])
            .chain(conditions)
            .chain(reading)
            .join("; ")
    }

    pub(super) fn basis_words(&self, basis: &Basis, finding: &Finding) -> String {
        match basis {
            Basis::Proved(level) => level_name(*level).to_owned(),
            Basis::Negated(level) => format!("up to its sign, {}", level_name(*level)),
            Basis::SharedFactor(level, partner) => {
                format!("up to a factor shared with {partner}, {}", level_name(*level))
            }
            Basis::Unequal(..) => match finding.decision.repair().map(|repair| repair.changes.len()) {
                Some(1) => "mended by one change".to_owned(),
                Some(_) => "mended by two changes".to_owned(),
                None => "no small repair".to_owned(),
            },
            Basis::Diverges => "an integral, a sum or a limit in it has no finite value".to_owned(),
            Basis::Agrees(0) => format!("not proved, and {}", agreement(0)),
            Basis::Agrees(points) => format!("not proved; {}", agreement(*points)),
            Basis::TooLong(bound, points) => format!("{bound}; {}", agreement(*points)),
            Basis::Exceeds => "the bound fails".to_owned(),
            Basis::Kept(0) => "a bound whose sides cannot be computed".to_owned(),
            Basis::Kept(points) => format!("not proved; the bound is kept at {points} points"),
            Basis::Gap(left, right, false) => gap(left, right),
            Basis::Gap(left, right, true) => format!("{}, as transforms at 1/2", gap(left, right)),
            Basis::WithinRounding => {
                "not exact, but at one point it agrees within the rounding of its decimals".to_owned()
            }
            Basis::Numbers { values, is_complete }
                if matches!(finding.claim.kind, ClaimKind::Root { .. }) =>
            {
                let found = if values.is_empty() {
                    "no root in the range".to_owned()
                } else {
                    format!("root at {}", numbers(values))
                };
                format!("{found}{}", if *is_complete { "" } else { ", by a numerical search" })
            }
            Basis::Numbers { values, .. } => {
                format!("the value is {}", values.iter().map(|value| rounded(value, 12)).join(", "))
            }
            Basis::Rounded(numbers, 1) => {
                format!("{}, which has one figure of the printed number", self.basis_words(numbers, finding))
            }
            Basis::Rounded(numbers, figures) => {
                format!(
                    "{}; the printed number is read as {figures} significant figures",
                    self.basis_words(numbers, finding)
                )
            }
            Basis::Trend { .. } if finding.verdict == Verdict::Undecided => {
                "rounding hides the trend".to_owned()
            }
            Basis::Trend { is_proved: true } => "proved over the whole range".to_owned(),
            Basis::Trend { .. } => "sampled, not proved".to_owned(),
            Basis::Against { .. } => "the trend fails".to_owned(),
            Basis::Inherits(from) => format!("once the definition in {} is mended", self.labels([from])[0]),
            Basis::Definition => "a definition".to_owned(),
            Basis::Withheld(reason) => reason.clone(),
        }
    }
}
