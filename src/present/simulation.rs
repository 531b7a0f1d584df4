//! Estimates from a simulation, each beside the exact value.

use crate::model::{Model, Time};
use crate::render::{Block, Document, Inline};
use crate::solve::Value;
use crate::study::simulate::{Effort, Estimate, Simulation};
use crate::syntax::Expr;

pub struct Comparison<'a> {
    pub model: &'a Model,
    pub names: &'a [String],
    pub effort: Effort,
    pub simulation: Simulation,
    /// For each measure, the value of `eval` if there is one.
    pub exact: Vec<Option<Value>>,
    /// Whether the model's `restart always` was set aside, and then the values that it gives.
    pub without_restart: bool,
    pub with_restart: Option<Vec<Option<Value>>>,
}

impl Comparison<'_> {
    pub fn rows(&self) -> impl Iterator<Item = (&String, &Estimate, Option<f64>)> {
        itertools::izip!(
            self.names,
            &self.simulation.estimates,
            self.exact.iter().map(|value| value.as_ref().map(Value::to_f64))
        )
    }

    pub fn restarting(&self, row: usize) -> Option<f64> {
        self.with_restart.as_ref()?[row].as_ref().map(Value::to_f64)
    }

    fn assumption(&self) -> Option<String> {
        let words = match (self.model.restarts_always, self.without_restart) {
            (true, _) => {
                "Every clock starts afresh at each change of state. --without-restart lets clocks keep their ages."
            }
            (_, true) => "The estimates are without `restart always`: a clock that runs on keeps its age.",
            _ => return None,
        };
        Some(words.to_owned())
    }

    pub fn document(&self) -> Document {
        let cell = |text: String| vec![Inline::Text(text)];
        let mut header = vec!["measure", "estimate", "95% interval"];
        if self.exact.iter().any(Option::is_some) {
            header.extend(["solved", ""]);
        }
        let shared = header.len();
        header.extend(self.with_restart.as_ref().map(|_| "with restart always"));
        let (mut rows, mut remarks) = (Vec::new(), Vec::new());
        for (row, (name, estimate, exact)) in self.rows().enumerate() {
            let (shown, interval, margin) = match *estimate {
                Estimate::Interval { estimate, low, high } => {
                    let margin = high - estimate;
                    (
                        rounded(estimate, margin),
                        format!("{} to {}", rounded(low, margin), rounded(high, margin)),
                        margin,
                    )
                }
                Estimate::Infinite => ("inf".to_owned(), String::new(), 0.0),
                Estimate::Missing(ref reason) => {
                    remarks.push(format!("{name} was not estimated: {reason}."));
                    ("none".to_owned(), String::new(), 0.0)
                }
            };
            let solved = exact.map(|value| rounded(value, margin / 10.0)).unwrap_or_default();
            let verdict =
                covers(estimate, exact).map_or("", |inside| if inside { "inside" } else { "outside" });
            let cells = [shown, interval, solved, verdict.to_owned()].map(cell);
            let restarting =
                self.restarting(row).map(|value| rounded(value, margin / 10.0)).unwrap_or_default();
            rows.push(
                [vec![Inline::Math(Expr::name(name))]]
                    .into_iter()
                    .chain(cells)
                    .take(shared)
                    .chain([cell(restarting)])
                    .take(header.len())
                    .collect(),
            );
        }
        if !remarks.is_empty() {
            remarks.push(
                "More --events may help where an event is rare; `eval` does not need to see it.".to_owned(),
            );
        }
        let convention = match self.model.time {
            Time::Continuous => String::new(),
            Time::Discrete { first_step } => format!(" The first step is epoch {first_step}."),
        };
        let Effort { seed, events } = self.effort;
        let summary = format!(
            "Seed {seed}, {events} events. About one interval in twenty misses the true value.{convention}"
        );
        let table =
            Block::Table { header: header.into_iter().map(|text| cell(text.to_owned())).collect(), rows };
        let remarks = remarks
            .into_iter()
            .chain(self.simulation.remark.clone())
            .chain(self.assumption())
            .map(|remark| Block::Paragraph(cell(remark)));
        Document {
            title: None,
            blocks: [table, Block::Paragraph(cell(summary))].into_iter().chain(remarks).collect(),
        }
    }
}

/// Whether the interval holds the solved value.
pub fn covers(estimate: &Estimate, exact: Option<f64>) -> Option<bool> {
    match (estimate, exact?) {
        (Estimate::Missing(_), _) => None,
        (Estimate::Infinite, exact) => Some(exact.is_infinite()),
        // With fixed times an interval can be a single point, which is right up to rounding.
        (Estimate::Interval { estimate, low, high }, exact) => {
            let rounding = 1e-11 * estimate.abs();
            Some((low - rounding..=high + rounding).contains(&exact))
        }
    }
}

/// Down to the second digit of `margin`, so that no digit of noise is shown.
fn rounded(value: f64, margin: f64) -> String {
    if value == 0.0 || !value.is_finite() {
        return value.to_string();
    }
    let magnitude = |x: f64| x.abs().log10().floor();
    let decimals =
        if margin > 0.0 { (magnitude(value) - magnitude(margin) + 1.0).clamp(0.0, 11.0) } else { 5.0 };
    match magnitude(value) {
        size @ -5.0..=8.0 => format!("{value:.*}", (decimals - size).max(0.0) as usize),
        _ => format!("{value:.*e}", decimals as usize),
    }
}
