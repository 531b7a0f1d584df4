//! The numbers of the tables and figures that a model asks for.

use itertools::Itertools;

use super::plot::Plot;
use super::sweep::{Axis, Points, Sweep};
use super::transient::{Precision, Reading, Transient};
use crate::algebra::Rational;
use crate::derive::readable::time_variable;
use crate::error::{Error, Result};
use crate::limits;
use crate::model::{Exhibit, Model, Setting, Spread, Time};
use crate::solve::values::Value;
use crate::syntax::Expr;

/// The points of a range that does not say how many it has.
const TABLE_POINTS: usize = 10;
const FIGURE_POINTS: usize = 61;

pub enum Numbers {
    Figure(Plot),
    Table(Grid),
}

pub struct Grid {
    /// What is varied, and its values. The first of them is [`Grid::columns`]' index.
    pub axes: Vec<(Expr, Vec<Rational>)>,
    /// For each combination of the later axes, the last running fastest: each measure at each value of the first.
    pub columns: Vec<Vec<Vec<Result<Value>>>>,
}

impl Numbers {
    pub fn new(model: &Model, setting: &Setting, exhibit: &Exhibit) -> Result<Numbers> {
        let usual = if exhibit.is_figure { FIGURE_POINTS } else { TABLE_POINTS };
        let points = exhibit.axes.iter().map(|(param, spread)| match spread {
            Spread::List(values) => Points::Listed(values.clone()),
            Spread::Range { low, high, count: None } if param.is_some_and(|param| model.is_size(param)) => {
                Points::whole(low, high)
            }
            Spread::Range { low, high, count } => Points::even(
                low,
                high,
                count.unwrap_or(usual + usize::from(param.is_none() && !exhibit.is_figure)),
            ),
        });
        let mut points = points.collect_vec();
        if points.iter().map(Points::count).fold(exhibit.measures.len(), usize::saturating_mul)
            > limits::EXHIBITED
        {
            return Err(Error::limit(format!(
                "this passes the limit of {} values in one table or figure",
                limits::EXHIBITED
            ))
            .hint("use fewer points; `sweep` gives any number"));
        }
        if let [(None, Spread::Range { .. }), ..] = exhibit.axes[..]
            && model.time != Time::Continuous
        {
            points[0] = Points::Listed(points[0].to_vec().iter().map(Rational::round).dedup().collect());
        }
        let axis = |((param, _), points): (&(Option<usize>, _), &Points)| {
            Some(Axis { param: (*param)?, points: points.clone() })
        };
        let axes = exhibit.axes.iter().zip(&points).filter_map(axis).collect_vec();
        let formulas = exhibit.measures.iter().map(|name| Expr::name(&name.text)).collect_vec();
        let readings = exhibit
            .measures
            .iter()
            .map(|name| Reading { measure: name.text.clone(), is_total: false })
            .collect_vec();
        let (is_timed, first) = (axes.len() < points.len(), points[0].to_vec());
        if exhibit.is_figure {
            return match is_timed {
                true => Plot::against_time(model, setting, &readings, &points[0], &axes),
                false => Plot::against_parameter(model, setting, &formulas, &axes),
            }
            .map(Numbers::Figure);
        }
        let (along, later) = axes.split_at(usize::from(!is_timed));
        let column = |values: Vec<Rational>| {
            let mut setting = setting.clone();
            later.iter().zip(values).for_each(|(axis, value)| setting.fix(axis.param, value));
            if !is_timed {
                return Ok(Sweep::new(model, &setting, along, &formulas)?
                    .rows()
                    .into_iter()
                    .map(|row| row.values)
                    .collect());
            }
            let solved = Transient::new(model, &setting, &readings, &first, Precision::Decimal)?;
            Ok((0..first.len())
                .map(|time| (0..readings.len()).map(|reading| solved.value(reading, time)).collect())
                .collect())
        };
        let columns = later
            .iter()
            .map(|axis| axis.points.to_vec())
            .multi_cartesian_product()
            .map(column)
            .collect::<Result<_>>()?;
        let name = |param: &Option<usize>| {
            param.map_or_else(|| time_variable(model), |param| Expr::name(&model.params[param].name.text))
        };
        let axes = exhibit
            .axes
            .iter()
            .zip(&points)
            .map(|((param, _), points)| (name(param), points.to_vec()))
            .collect();
        Ok(Numbers::Table(Grid { axes, columns }))
    }
}
