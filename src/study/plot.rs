//! What a figure shows: curves of measures against a parameter or time, and where they cross zero.

use itertools::Itertools;

use super::curve::{Curve, Measured, Range};
use super::sweep::{Axis, Points, Sweep, combinations};
use super::transient::{Precision, Reading, Transient};
use crate::algebra::Rational;
use crate::derive::readable::time_variable;
use crate::error::{Error, Result};
use crate::limits;
use crate::model::{Model, Setting};
use crate::platform::parallel::*;
use crate::solve::values::{Value, to_f64};
use crate::syntax::Expr;

/// More curves cannot be told apart.
const MOST_CURVES: usize = 24;

#[derive(Clone, Debug)]
pub struct Plot {
    pub abscissa: Expr,
    /// The measures that are drawn.
    pub ordinates: Vec<Expr>,
    pub lines: Vec<Line>,
    /// Why some points are not drawn.
    pub omissions: Vec<String>,
}

#[derive(Clone, Debug)]
pub struct Line {
    /// The position of its measure among the ordinates.
    pub ordinate: usize,
    /// What the legend calls it, beside its measure and its values.
    pub title: Option<String>,
    /// The values of the other varied parameters.
    pub values: Vec<(Expr, Rational)>,
    /// A line is broken at a pole, and where there is no finite value.
    pub stretches: Vec<Vec<(f64, f64)>>,
    /// The break-even points: where the measure changes sign, or meets that of another design.
    pub rings: Vec<(f64, f64)>,
}

/// One combination of the values of the parameters that tell curves apart.
struct Variant {
    setting: Setting,
    values: Vec<(Expr, Rational)>,
}

/// The roots and the poles between two points of opposite sign, given the positions of those points.
type Crossings<'a> = dyn Fn(usize, usize) -> Option<[Vec<f64>; 2]> + 'a;

impl Plot {
    /// The formulas against the first axis, one curve for each combination of the other axes.
    pub fn against_parameter(
        model: &Model,
        setting: &Setting,
        formulas: &[Expr],
        axes: &[Axis],
    ) -> Result<Plot> {
        let (along, others) = axes.split_first().ok_or_else(|| Error::new("a plot needs a range"))?;
        let variants = variants(model, setting, others, formulas.len(), &along.points)?;
        let points = along.points.to_vec().into_iter().sorted().dedup().collect_vec();
        let sorted = [Axis { param: along.param, points: Points::Listed(points.clone()) }];
        let draw = |variant: &Variant| {
            let rows = Sweep::new(model, &variant.setting, &sorted, formulas)?.rows();
            let line = |(ordinate, formula): (usize, &Expr)| {
                let crossings = |left: usize, right: usize| {
                    let range =
                        Range { param: along.param, low: points[left].clone(), high: points[right].clone() };
                    let quantity = Measured { model, formula };
                    let found = Curve::new(model, &variant.setting, &quantity, range).ok()?.roots().ok()?;
                    let roots = found.roots.iter().map(|(root, _)| root.to_f64()).collect();
                    Some([roots, found.poles.iter().map(Value::to_f64).collect()])
                };
                let values = rows.iter().map(|row| &row.values[ordinate]);
                Line::new(ordinate, variant, &points, values, &crossings)
            };
            Ok(formulas.iter().enumerate().map(line).collect())
        };
        let drawn = variants.par_iter().map(draw).collect::<Result<_>>()?;
        Plot::new(Expr::name(&model.params[along.param].name.text), formulas.to_vec(), drawn)
    }

    /// The readings against time, one curve for each combination of the axes.
    pub fn against_time(
        model: &Model,
        setting: &Setting,
        readings: &[Reading],
        times: &Points,
        axes: &[Axis],
    ) -> Result<Plot> {
        let variants = variants(model, setting, axes, readings.len(), times)?;
        let times = times.to_vec().into_iter().sorted().dedup().collect_vec();
        let draw = |variant: &Variant| {
            let solved = Transient::new(model, &variant.setting, readings, &times, Precision::Decimal)?;
            let line = |ordinate: usize| {
                let values = (0..times.len()).map(|time| solved.value(ordinate, time)).collect_vec();
                let on_chord = |left: usize, right: usize| {
                    let value = |index: usize| Some(values[index].as_ref().ok()?.to_f64());
                    let (from, to) = (to_f64(&times[left]), to_f64(&times[right]));
                    Some([
                        vec![from + (to - from) * value(left)? / (value(left)? - value(right)?)],
                        Vec::new(),
                    ])
                };
                Line::new(ordinate, variant, &times, values.iter(), &on_chord)
            };
            Ok((0..readings.len()).map(line).collect())
        };
        let drawn = variants.par_iter().map(draw).collect::<Result<_>>()?;
        Plot::new(time_variable(model), readings.iter().map(Reading::label).collect(), drawn)
    }

    fn new(abscissa: Expr, ordinates: Vec<Expr>, drawn: Vec<Vec<(Line, Option<Error>)>>) -> Result<Plot> {
        let (mut lines, faults): (Vec<Line>, Vec<_>) = drawn.into_iter().flatten().unzip();
        lines.sort_by_key(|line| line.ordinate);
        let faults = faults.into_iter().flatten().collect_vec();
        if let Some(fault) = faults.first().filter(|_| lines.iter().all(|line| line.stretches.is_empty())) {
            return Err(fault.clone());
        }
        let omissions = faults.iter().map(|fault| fault.diagnostics[0].message.clone()).unique().collect();
        Ok(Plot { abscissa, ordinates, lines, omissions })
    }
}

fn variants(
    model: &Model,
    setting: &Setting,
    axes: &[Axis],
    measures: usize,
    along: &Points,
) -> Result<Vec<Variant>> {
    let counts = || axes.iter().map(|axis| axis.points.count()).chain([measures]);
    combinations(counts().chain([along.count()]), &setting.limits)?;
    if along.count() > limits::CURVE_POINTS {
        return Err(Error::limit(format!("this curve passes the limit of {} points", limits::CURVE_POINTS))
            .hint("a few hundred look smooth; `sweep` gives any number"));
    }
    if counts().product::<usize>() > MOST_CURVES {
        return Err(Error::new(format!("this plot has more than {MOST_CURVES} curves")).hint(
            "each further --vary takes a few values, as in --vary p=0.05,0.07; `sweep` gives any number",
        ));
    }
    let variant = |chosen: Vec<Rational>| {
        let mut variant = Variant { setting: setting.clone(), values: Vec::new() };
        for (axis, value) in axes.iter().zip(chosen) {
            variant.setting.fix(axis.param, value.clone());
            variant.values.push((Expr::name(&model.params[axis.param].name.text), value));
        }
        variant
    };
    Ok(axes.iter().map(|axis| axis.points.to_vec()).multi_cartesian_product().map(variant).collect())
}

impl Line {
    /// Also gives the first reason why a point is left out.
    fn new<'a>(
        ordinate: usize,
        variant: &Variant,
        places: &[Rational],
        values: impl Iterator<Item = &'a Result<Value>>,
        crossings: &Crossings,
    ) -> (Line, Option<Error>) {
        let mut line = Line {
            ordinate,
            title: None,
            values: variant.values.clone(),
            stretches: vec![Vec::new()],
            rings: Vec::new(),
        };
        // The last point of this stretch that is not zero.
        let (mut signed, mut fault) = (None::<(usize, f64)>, None);
        for (index, value) in values.enumerate() {
            let (x, y) = (to_f64(&places[index]), value.as_ref().map_or(f64::NAN, Value::to_f64));
            if !(x.abs() < 1e300 && y.abs() < 1e300) {
                fault.get_or_insert_with(|| {
                    value.clone().and_then(Value::known).err().unwrap_or_else(not_finite)
                });
                line.stretches.push(Vec::new());
                signed = None;
                continue;
            }
            if let Some((left, _)) = signed.filter(|(_, before)| y != 0.0 && (*before < 0.0) != (y < 0.0)) {
                let [roots, poles] = crossings(left, index).unwrap_or_default();
                line.rings.extend(roots.into_iter().map(|root| (root, 0.0)));
                line.stretches.extend(poles.first().map(|_| Vec::new()));
            }
            signed = (y != 0.0).then_some((index, y)).or(signed);
            line.stretches.last_mut().expect("there is a stretch").push((x, y));
        }
        line.stretches.retain(|stretch| !stretch.is_empty());
        (line, fault)
    }
}

fn not_finite() -> Error {
    Error::new("a value is infinite, or too large to draw").hint("`sweep` and `transient` list the values")
}
