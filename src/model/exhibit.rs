//! What a model says about its report: the tables, the figures, and the places of states in the diagram.

use itertools::Itertools;
use num_traits::ToPrimitive;

use super::builder::Builder;
use super::{ParamId, constant, unknown};
use crate::algebra::Rational;
use crate::error::{Error, Span};
use crate::syntax::{AxisValues, ExhibitLine, Expr, Name};

/// In steps of the diagram's grid.
const FARTHEST_PIN: f64 = 100.0;

/// A table or a figure.
#[derive(Clone, Debug)]
pub struct Exhibit {
    pub is_figure: bool,
    pub caption: Option<String>,
    pub case: Option<usize>,
    /// The values after `at`.
    pub values: Vec<(ParamId, Rational)>,
    pub measures: Vec<Name>,
    /// What is varied: a parameter, or else time. The first runs down a table, and across a figure.
    pub axes: Vec<(Option<ParamId>, Spread)>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Spread {
    Range { low: Rational, high: Rational, count: Option<usize> },
    List(Vec<Rational>),
}

impl Builder {
    pub(super) fn read_exhibit(&mut self, line: ExhibitLine, span: Span) {
        let (case, values) = (line.case.and_then(|name| self.find_case(&name)), self.values(&line.values));
        self.check_distinct(
            line.values.iter().map(|(name, _)| name).unique().chain(line.axes.iter().map(|(name, _)| name)),
        );
        let is_time = |name: &Name| name.text == "t" && self.model.param("t").is_none();
        let timed = line.axes.iter().map(|(name, _)| is_time(name)).collect_vec();
        for name in &line.measures {
            if name.text == "R" && !timed.contains(&true) {
                self.fail(name.span, "`R` is a function of time", "vary the time, as in `for t = 0..100`");
            } else if name.text != "R" && self.model.measure(&name.text).is_none() {
                self.missing(name, |model| {
                    unknown("measure", &name.text, model.measures.iter().map(|measure| &measure.name.text))
                });
            }
        }
        if let Some(later) = timed.iter().skip(1).position(|is_time| *is_time) {
            self.fail(
                line.axes[later + 1].0.span,
                "time is varied after a parameter",
                "put `for t = …` first",
            );
        }
        let mut axis = |((name, values), is_time): (&(Name, AxisValues), bool)| {
            let param = if is_time { None } else { Some(self.find_param(name)?) };
            Some((param, self.spread(values)?))
        };
        let axes = line.axes.iter().zip(timed).filter_map(&mut axis).collect();
        let ExhibitLine { is_figure, caption, measures, .. } = line;
        self.model.exhibits.push(Exhibit { is_figure, caption, case, values, measures, axes, span });
    }

    fn spread(&mut self, values: &AxisValues) -> Option<Spread> {
        Some(match values {
            AxisValues::List(values) => {
                Spread::List(values.iter().filter_map(|value| self.keep(constant(value))).collect())
            }
            AxisValues::Range(ends, count) => {
                let whole = |count: &Expr| {
                    let points = Some(constant(count)?)
                        .filter(Rational::is_integer)
                        .and_then(|count| count.to_usize());
                    points.filter(|&points| points >= 2).ok_or_else(|| {
                        Error::new("this is not a number of points")
                            .at(count.span())
                            .hint("write a whole number, at least 2")
                    })
                };
                let (low, high) = self.range(ends)?;
                Spread::Range { low, high, count: self.keep(count.as_ref().map(whole).transpose())? }
            }
        })
    }

    pub(super) fn pin(&mut self, name: &Name, place: &[Expr; 2], span: Span) {
        let [x, y] = place.each_ref().map(|part| self.keep(constant(part)).and_then(|part| part.to_f64()));
        let (Some(state), Some(x), Some(y)) = (self.find_state(name), x, y) else { return };
        let is_near = |(other_x, other_y): (f64, f64)| (x - other_x).abs().max((y - other_y).abs()) < 0.5;
        if x.abs().max(y.abs()) > FARTHEST_PIN {
            self.fail(
                span,
                format!("this place passes the limit of {FARTHEST_PIN} steps"),
                "neighbouring states are 1 apart, as (0, 0) and (1, 0) are",
            );
        } else if self.model.states[state].pin.is_some() {
            self.fail(span, format!("a second `pin` line for {name}"), "keep only one");
        } else if let Some(other) = self.model.states.iter().find(|other| other.pin.is_some_and(is_near)) {
            self.fail(
                span,
                format!("{name} is pinned on top of {}", other.name),
                "neighbouring states are 1 apart, as (0, 0) and (1, 0) are",
            );
        } else {
            self.model.states[state].pin = Some((x, y));
        }
    }
}
