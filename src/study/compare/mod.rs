//! One measure of two designs: its values, its closed forms, and where each design has the greater.

mod joint;

use std::sync::Arc;

use itertools::Itertools;

pub use joint::{Joint, Written};

use super::curve::{Curve, Cuts, Form, Measured, Quantity, Range, Roots};
use super::plot::{Line, Plot};
use super::sweep::{Axis, Points};
use crate::algebra::{Field, RatFn, Rational, Var};
use crate::error::{Result, Source};
use crate::model::{Model, ParamId, Setting};
use crate::solve::values::{Estimate, to_f64};
use crate::syntax::Expr;

const PLOTTED_POINTS: usize = 101;

/// A model under one setting.
pub struct Design<'a> {
    pub model: &'a Model,
    pub setting: Setting,
    pub name: String,
    pub source: &'a Arc<Source>,
}

impl Design<'_> {
    fn placed<T>(&self, outcome: Result<T>) -> Result<T> {
        outcome.map_err(|error| error.within(self.source))
    }

    pub fn estimate(&self, measure: &Expr) -> Result<Estimate> {
        self.placed(Measured { model: self.model, formula: measure }.estimate(&self.setting))
    }
}

/// The first design's measure less the second's, as a parameter of either or both varies.
pub struct Difference<'a> {
    pub designs: &'a [Design<'a>; 2],
    pub measure: &'a Expr,
    /// The parameter in each design that has it. At least one has.
    pub params: [Option<ParamId>; 2],
    pub ends: &'a [Rational; 2],
}

pub struct Ranges {
    /// Those of the difference.
    pub roots: Roots,
    pub is_proved: bool,
}

impl Difference<'_> {
    fn varied(&self) -> impl Iterator<Item = (&Design<'_>, ParamId)> {
        self.designs.iter().zip(self.params).filter_map(|(design, param)| Some((design, param?)))
    }

    /// The parameter as the curve knows it.
    fn leading(&self) -> ParamId {
        self.params[0].or(self.params[1]).unwrap_or_default()
    }

    fn range(&self, param: ParamId) -> Range {
        Range { param, low: self.ends[0].clone(), high: self.ends[1].clone() }
    }

    /// Each design's own setting, with the parameter as it is in the curve's.
    fn sides<T>(&self, curve: &Setting, find: impl Fn(&Design, Measured, &Setting) -> T) -> [T; 2] {
        [0, 1].map(|side| {
            let design = &self.designs[side];
            let mut setting = design.setting.keeping([]);
            if let Some(param) = self.params[side] {
                setting.values[param] = curve.values[self.leading()].clone();
                setting.fixed[param] = curve.fixed[self.leading()];
            }
            find(design, Measured { model: design.model, formula: self.measure }, &setting)
        })
    }

    pub fn ranges(&self) -> Result<Ranges> {
        let cuts = self.varied().map(|(design, param)| {
            design.placed(Cuts::checked(design.model, &design.setting, &self.range(param)))
        });
        let setting = self.varied().next().map_or(&self.designs[0].setting, |(design, _)| &design.setting);
        let curve = Curve::between(cuts.try_collect()?, setting, self, self.leading());
        Ok(Ranges { roots: curve.roots()?, is_proved: curve.is_rational() })
    }

    /// Both curves, with a ring wherever they cross.
    pub fn plot(&self, abscissa: Expr, ranges: &Ranges) -> Result<Plot> {
        let mut plot = Plot {
            abscissa,
            ordinates: vec![self.measure.clone()],
            lines: Vec::new(),
            omissions: Vec::new(),
        };
        for (design, param) in self.designs.iter().zip(self.params) {
            let stretches = match param {
                Some(param) => {
                    let axis =
                        Axis { param, points: Points::even(&self.ends[0], &self.ends[1], PLOTTED_POINTS) };
                    let measures = std::slice::from_ref(self.measure);
                    Plot::against_parameter(design.model, &design.setting, measures, &[axis]).map(
                        |mut own| {
                            plot.omissions.append(&mut own.omissions);
                            own.lines.remove(0).stretches
                        },
                    )
                }
                None => design.estimate(self.measure).map(|level| {
                    let places = Points::even(&self.ends[0], &self.ends[1], PLOTTED_POINTS).to_vec();
                    let height =
                        level.value().map(|value| value.to_f64()).filter(|height| height.is_finite());
                    height
                        .map(|height| places.iter().map(|place| (to_f64(place), height)).collect())
                        .into_iter()
                        .collect()
                }),
            };
            let stretches = stretches.unwrap_or_else(|error| {
                plot.omissions.push(error.message().to_owned());
                Vec::new()
            });
            plot.lines.push(Line {
                ordinate: 0,
                title: Some(design.name.clone()),
                values: Vec::new(),
                stretches,
                rings: Vec::new(),
            });
        }
        let ring = |place: f64| {
            let (design, param) = self.varied().next()?;
            let mut setting = design.setting.clone();
            setting.fix(param, Rational::from_float(place)?);
            let height = Measured { model: design.model, formula: self.measure }
                .estimate(&setting)
                .ok()?
                .value()?
                .to_f64();
            height.is_finite().then_some((place, height))
        };
        plot.lines[0].rings = ranges.roots.roots.iter().filter_map(|(root, _)| ring(root.to_f64())).collect();
        Ok(plot)
    }
}

/// Only the sign is asked for, so an infinite measure counts as 1 and a finite one beside it as 0.
impl Quantity for Difference<'_> {
    fn closed_form(&self, setting: &Setting) -> Option<Form> {
        let forms = self.sides(setting, |_, measured, setting| measured.closed_form(setting));
        let in_curve = |form: &RatFn, param: Option<ParamId>| {
            let is_own = form.vars().iter().all(|var| Some(var.0 as usize) == param);
            is_own.then(|| form.evaluate(&|_| RatFn::var(Var(self.leading() as u32))))?
        };
        Some(Form::Finite(match forms {
            [Some(Form::Finite(first)), Some(Form::Finite(second))] => {
                in_curve(&first, self.params[0])?.minus(&in_curve(&second, self.params[1])?)
            }
            [first, second] => {
                RatFn::whole(i64::from(first? == Form::Infinite) - i64::from(second? == Form::Infinite))
            }
        }))
    }

    fn estimate(&self, setting: &Setting) -> Result<Estimate> {
        let [first, second] =
            self.sides(setting, |design, measured, setting| design.placed(measured.estimate(setting)));
        let (first, second) = (first?, second?);
        let sign =
            || Estimate::Exact(Rational::whole(first.compare(&second).map_or(0, |order| order as i64)));
        Ok(first.minus(&second).unwrap_or_else(sign))
    }
}
