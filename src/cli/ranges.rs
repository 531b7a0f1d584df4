//! The options that give lists of values: `--vary` and `--at`.

use itertools::Itertools;
use num_traits::{Signed, ToPrimitive};

use super::input::{in_option, interval, number};
use crate::algebra::{Field, Rational};
use crate::error::{Error, Result};
use crate::limits::Limits;
use crate::model::{Model, Time};
use crate::study::sweep::{Axis, Points, combinations};

pub fn is_range(text: &str) -> bool {
    text.contains("..") || text.contains('…')
}

/// `0.05,0.07`, `0.01..0.1:10`, or several of them between commas. `unstated` counts a range without `:N`.
fn points(text: &str, limits: &Limits, unstated: &dyn Fn(&Rational, &Rational) -> Points) -> Result<Points> {
    crate::syntax::check_list(text, 0)?;
    let part = |text: &str| {
        if !is_range(text) {
            return Ok(Points::Listed(vec![number(text)?]));
        }
        let (range, count) = text.split_once(':').map_or((text, None), |(range, count)| (range, Some(count)));
        let (low, high) = interval(range)?;
        let Some(count) = count else { return Ok(unstated(&low, &high)) };
        let count = number(count).ok().filter(|count| count.is_integer() && count.is_positive()).ok_or_else(
            || {
                Error::new(format!("`{count}` is not a number of points"))
                    .hint("`:10` asks for ten points, both ends included; it is not a step")
            },
        )?;
        Ok(Points::even(&low, &high, count.to_usize().unwrap_or(usize::MAX)))
    };
    let mut parts: Vec<Points> = text.split(',').map(part).collect::<Result<_>>()?;
    combinations([parts.iter().map(Points::count).fold(0, usize::saturating_add)], limits)?;
    Ok(if parts.len() == 1 {
        parts.remove(0)
    } else {
        Points::Listed(parts.iter().flat_map(Points::to_vec).collect())
    })
}

/// The `--vary` options. A range without `:N` has `unstated` points.
pub fn axes(model: &Model, options: &[String], limits: &Limits, unstated: usize) -> Result<Vec<Axis>> {
    let mut axes: Vec<Axis> = Vec::new();
    for option in options {
        let read = || {
            let (name, values) = option.split_once('=').ok_or_else(|| {
                Error::new("expected a parameter and its values")
                    .hint("for example: a=0.01..0.1:10 or p=0.05,0.07")
            })?;
            let param = model.find_param(name.trim())?;
            if axes.iter().map(|axis| axis.param).contains(&param) {
                return Err(Error::new(format!("`{}` is varied twice", name.trim()))
                    .hint("give all its values in one option, between commas"));
            }
            Ok(Axis {
                param,
                points: points(values, limits, &|low, high| Points::even(low, high, unstated))?,
            })
        };
        let axis = read().map_err(|error| in_option(error, &format!("--vary {option}")))?;
        axes.push(axis);
    }
    Ok(axes)
}

/// The `--at` option. Without `:N`, a range has `unstated` points; in discrete time, each step up to `most_steps`.
pub fn times(
    model: &Model,
    option: &str,
    limits: &Limits,
    unstated: usize,
    most_steps: usize,
) -> Result<Points> {
    let range = |low: &Rational, high: &Rational| {
        let steps = high.minus(low).to_usize().unwrap_or(usize::MAX);
        match model.time {
            Time::Continuous => Points::even(low, high, unstated),
            _ if steps <= most_steps => Points::even(low, high, steps.saturating_add(1)),
            _ => Points::Listed(
                Points::even(low, high, unstated).to_vec().iter().map(Rational::round).collect(),
            ),
        }
    };
    points(option, limits, &range).map_err(|error| in_option(error, &format!("--at {option}")))
}
