//! A quantity at every whole value of a size: where it changes its sign, and where it is best.

use std::cmp::Ordering;

use itertools::Itertools;
use num_traits::ToPrimitive;

use super::curve::{Range, Trend};
use super::sweep::combinations;
use crate::algebra::{Field, Rational};
use crate::error::{Error, Result};
use crate::model::{Model, Setting};
use crate::progress::Progress;
use crate::solve::values::{Estimate, estimate};
use crate::syntax::Expr;

pub struct Scan {
    /// In ascending order.
    pub points: Vec<(i64, Estimate)>,
    size: String,
}

/// Neighbouring sizes at which the quantity has one sign.
pub struct Run {
    pub from: i64,
    pub to: i64,
    pub sign: Ordering,
}

impl Scan {
    pub fn new(model: &Model, setting: &Setting, formula: &Expr, range: &Range) -> Result<Scan> {
        let size = model.params[range.param].name.text.clone();
        let ends =
            range.low.ceil().to_i64().zip(range.high.floor().to_i64()).filter(|(low, high)| low <= high);
        let (low, high) = ends.ok_or_else(|| {
            Error::new(format!("the range has no whole value for the size `{size}`"))
                .hint("for example: 1..10")
        })?;
        let progress = Progress::new(
            "searching",
            combinations([(high.abs_diff(low) as usize).saturating_add(1)], &setting.limits)?,
        );
        let at = |value: i64| {
            let mut setting = setting.clone();
            setting.fix(range.param, Rational::whole(value));
            let found = estimate(model, &setting, std::slice::from_ref(formula)).map_err(|mut error| {
                error
                    .diagnostics
                    .iter_mut()
                    .for_each(|found| found.message.insert_str(0, &format!("with {size} = {value}: ")));
                error
            });
            progress.advance(1);
            Ok((value, found?.remove(0)))
        };
        Ok(Scan { points: (low..=high).map(at).collect::<Result<_>>()?, size })
    }

    pub fn is_exact(&self) -> bool {
        !self.points.iter().any(|(_, value)| matches!(value, Estimate::Near { .. }))
    }

    fn undecided(&self, what: String) -> Error {
        Error::new(format!("the error of the values hides {what}"))
            .hint(format!("narrow the range of {}, or add --exact", self.size))
    }

    pub fn runs(&self) -> Result<Vec<Run>> {
        let run = |(at, value): &(i64, Estimate)| {
            let sign = value
                .sign()
                .ok_or_else(|| self.undecided(format!("which side is greater with {} = {at}", self.size)))?;
            Ok(Run { from: *at, to: *at, sign })
        };
        let runs = self.points.iter().map(run).collect::<Result<Vec<_>>>()?.into_iter();
        Ok(runs
            .coalesce(
                |run, next| {
                    if run.sign == next.sign { Ok(Run { to: next.to, ..run }) } else { Err((run, next)) }
                },
            )
            .collect())
    }

    pub fn trend(&self, increases: bool) -> Trend {
        let claimed = if increases { Ordering::Greater } else { Ordering::Less };
        let steps = || {
            self.points
                .iter()
                .tuple_windows()
                .map(|((from, before), (to, after))| ([*from, *to], after.compare(before)))
        };
        match steps().find(|(_, order)| order.is_some_and(|order| order != claimed)) {
            Some((sizes, _)) => Trend::Against(sizes.map(Rational::whole)),
            None if steps().any(|(_, order)| order.is_none()) => Trend::Hidden,
            None => Trend::Holds,
        }
    }

    /// The least size with the best value, and the other sizes whose values cannot be told from it.
    pub fn best(&self, better: Ordering) -> Result<(&(i64, Estimate), Vec<i64>)> {
        let beats = |point: &Estimate, other: &Estimate| point.compare(other) == Some(better);
        let best = self
            .points
            .iter()
            .fold(&self.points[0], |best, point| if beats(&point.1, &best.1) { point } else { best });
        if best.1.sign().is_none() {
            return Err(self.undecided("the best value".to_owned()));
        }
        Ok((
            best,
            self.points
                .iter()
                .filter(|(at, value)| *at != best.0 && !beats(&best.1, value))
                .map(|(at, _)| *at)
                .collect(),
        ))
    }
}
