//! Numbers, ranges and lists of values as users write them: `1/20`, `0.01..0.2` and `a=0.01..0.1:10`.

use itertools::Itertools;
use num_traits::{Signed, ToPrimitive};

use crate::algebra::{Field, Rational};
use crate::error::{Error, ErrorKind, Result, Span};
use crate::limits::Limits;
use crate::model::{self, Model, Time};
use crate::study::sweep::{Axis, Points, combinations};
use crate::syntax;

/// A number in any form that a model file takes, read exactly.
///
/// ```
/// assert_eq!(regenpoint::number("0.05")?, regenpoint::number("1/20")?);
/// # Ok::<(), regenpoint::Error>(())
/// ```
pub fn number(text: &str) -> Result<Rational> {
    syntax::parse_expr(text).and_then(|formula| model::constant(&formula)).map_err(without_place)
}

/// `a=1/20`
pub fn assignment(text: &str) -> Result<(String, Rational)> {
    let (name, value) = text.split_once('=').ok_or_else(|| {
        Error::new(format!("`--set {text}` gives no value"))
            .hint("write it without spaces, as in --set a=0.05")
    })?;
    Ok((name.trim().to_owned(), number(value).map_err(|error| in_option(error, &format!("--set {text}")))?))
}

/// `a=0.01..0.2`
pub fn named_interval(text: &str) -> Result<(&str, [Rational; 2])> {
    let misspelt = || Error::new("expected a parameter and its range").hint("for example: --for a=0.01..0.2");
    let (name, range) = text.split_once('=').ok_or_else(misspelt)?;
    Ok((name.trim(), interval(range)?.into()))
}

/// `0.01..0.2`
fn interval(text: &str) -> Result<(Rational, Rational)> {
    let ends = text.split_once("..").or(text.split_once('…'));
    let (low, high) = ends.ok_or_else(|| Error::new("expected a range").hint("for example: 0.01..0.2"))?;
    let (low, high) = (number(low)?, number(high)?);
    if low < high {
        Ok((low, high))
    } else {
        Err(Error::new("this range is empty").hint("write the lower end first"))
    }
}

/// Says which argument an error is about, as the command spells it. Its place is not one in the model's file.
pub fn in_option(error: Error, option: &str) -> Error {
    const LONGEST: usize = 200;
    let option = option
        .char_indices()
        .nth(LONGEST)
        .map_or(option.to_owned(), |(end, _)| format!("{}…", &option[..end]));
    let mut error = without_place(error);
    error.diagnostics.iter_mut().for_each(|d| d.message = format!("in `{option}`: {}", d.message));
    error
}

pub fn as_argument(error: Error) -> Error {
    error.of_kind(ErrorKind::Argument)
}

fn without_place(mut error: Error) -> Error {
    error.diagnostics.iter_mut().for_each(|diagnostic| diagnostic.span = Span::default());
    as_argument(error)
}

pub fn is_range(text: &str) -> bool {
    text.contains("..") || text.contains('…')
}

/// `0.05,0.07`, `0.01..0.1:10`, or several of them between commas. `unstated` counts a range without `:N`.
fn points(text: &str, limits: &Limits, unstated: &dyn Fn(&Rational, &Rational) -> Points) -> Result<Points> {
    syntax::check_list(text, 0)?;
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
pub fn axes(
    model: &Model,
    options: &[impl AsRef<str>],
    limits: &Limits,
    unstated: usize,
) -> Result<Vec<Axis>> {
    let mut axes: Vec<Axis> = Vec::new();
    for option in options.iter().map(AsRef::as_ref) {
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
                points: points(values, limits, &|low, high| {
                    if model.is_size(param) {
                        Points::whole(low, high)
                    } else {
                        Points::even(low, high, unstated)
                    }
                })?,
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
