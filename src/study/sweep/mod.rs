//! Measures at every combination of the values of some parameters.
//!
//! The model is solved once with its arithmetic recorded, and the record is replayed in 32 digits with error
//! bounds. A point at which the bounds do not prove the result is solved exactly.

mod compile;
mod elimination;
mod points;
mod replay;
mod tape;
mod wide;

use std::borrow::Cow;
use std::ops::Range;

use itertools::Itertools;

use compile::{Compiled, Output, compile};
pub use points::{Points, combinations};
use replay::{LANES, Lanes};

use crate::error::{Error, Result};
use crate::model::{Model, ParamId, Setting};
use crate::platform::parallel::*;
use crate::progress::Progress;
use crate::solve::large::is_large;
use crate::solve::values::{Value, evaluate};
use crate::syntax::Expr;

/// The digits of a replayed value.
pub const DIGITS: u32 = 15;

#[derive(Clone, Debug)]
pub struct Axis {
    pub param: ParamId,
    pub points: Points,
}

pub struct Sweep<'a> {
    model: Cow<'a, Model>,
    /// Points whose states are many, or not known beforehand, are solved one at a time: each may need all the memory.
    is_in_turn: bool,
    setting: &'a Setting,
    axes: &'a [Axis],
    formulas: &'a [Expr],
    compiled: Option<Compiled>,
    count: usize,
}

/// One point: its coordinates, and the value of each formula or the reason why it has none.
#[derive(Clone, Debug, Default)]
pub struct Row {
    pub point: Vec<Value>,
    pub values: Vec<Result<Value>>,
}

impl<'a> Sweep<'a> {
    /// Fails if there are too many points, or for a fault that no value of the axes can mend.
    pub fn new(
        model: &'a Model,
        setting: &'a Setting,
        axes: &'a [Axis],
        formulas: &'a [Expr],
    ) -> Result<Sweep<'a>> {
        let count = combinations(axes.iter().map(|axis| axis.points.count()), &setting.limits)?;
        let varies_size = axes.iter().any(|axis| model.is_size(axis.param));
        let model = if varies_size { Cow::Borrowed(model) } else { model.sized(setting)? };
        let mut sweep = Sweep { model, is_in_turn: true, setting, axes, formulas, compiled: None, count };
        let middle = sweep.setting_at(count / 2);
        if varies_size || is_large(&sweep.model, &middle, formulas) {
            return sweep.check_in_turn(varies_size).map(|()| sweep);
        } else if let Cow::Owned(listed) = sweep.model.listed(setting, None)? {
            sweep.model = Cow::Owned(listed);
        }
        sweep.is_in_turn = false;
        match compile(&sweep.model, &middle, axes, formulas) {
            Ok(compiled) => Ok(Sweep { compiled: Some(compiled), ..sweep }),
            Err(error) if sweep.is_everywhere(&error) => Err(error),
            Err(_) => Ok(sweep),
        }
    }

    /// Finds the faults that no point is free of, without solving the model.
    fn check_in_turn(&self, varies_size: bool) -> Result<()> {
        let first = self.setting_at(0);
        if !varies_size {
            self.model.space(&first.limits)?;
        }
        match evaluate(&self.model, &first, if varies_size { self.formulas } else { &[] }) {
            Err(error) if self.is_everywhere(&error) => Err(error),
            _ => Ok(()),
        }
    }

    /// Whether an error that arose with the axes left open is met at actual points too, and no value is.
    fn is_everywhere(&self, error: &Error) -> bool {
        let samples = [0, self.count / 2, self.count - 1].into_iter().dedup();
        let errors = samples.map(|index| evaluate(&self.model, &self.setting_at(index), self.formulas).err());
        errors.collect::<Option<Vec<_>>>().is_some_and(|errors| {
            errors
                .iter()
                .flat_map(|met| &met.diagnostics)
                .any(|met| met.message == error.diagnostics[0].message)
        })
    }

    /// The last axis runs fastest.
    fn position(&self, index: usize, axis: usize) -> usize {
        let stride: usize = self.axes[axis + 1..].iter().map(|later| later.points.count()).product();
        index / stride % self.axes[axis].points.count()
    }

    pub fn setting_at(&self, index: usize) -> Setting {
        let mut setting = self.setting.clone();
        for (number, axis) in self.axes.iter().enumerate() {
            setting.fix(axis.param, axis.points.at(self.position(index, number)));
        }
        setting
    }

    pub fn rows(&self) -> Vec<Row> {
        self.collect(|rows: &mut Vec<Row>, row| rows.push(row.clone())).concat()
    }

    /// Shares the points among all cores. Each run of consecutive rows is added to one part of the result.
    pub fn collect<T: Default + Send>(&self, add: impl Fn(&mut T, &Row) + Sync) -> Vec<T> {
        let length = if self.compiled.is_some() {
            (self.count / 256).clamp(1, 4096).next_multiple_of(LANES)
        } else {
            1
        };
        let progress = Progress::new("sweeping", self.count);
        let part = |number: usize| {
            let (mut part, indices) = (T::default(), number * length..self.count.min((number + 1) * length));
            self.run(indices.clone(), |row| add(&mut part, row));
            progress.advance(indices.len());
            part
        };
        let parts = 0..self.count.div_ceil(length);
        if self.is_in_turn { parts.map(part).collect() } else { parts.into_par_iter().map(part).collect() }
    }

    fn run(&self, indices: Range<usize>, mut visit: impl FnMut(&Row)) {
        let mut replay =
            self.compiled.as_ref().map(|compiled| (compiled.program.machine(), &compiled.outputs));
        let (mut row, mut inputs) = (Row::default(), Vec::new());
        for first in indices.clone().step_by(LANES) {
            crate::progress::poll();
            let filled = LANES.min(indices.end - first);
            inputs.clear();
            inputs.extend(self.axes.iter().enumerate().map(|(number, axis)| {
                Lanes::new(|lane| axis.points.wide(self.position(first + lane % filled, number)))
            }));
            replay.iter_mut().for_each(|(machine, _)| machine.run(&inputs));
            for lane in 0..filled {
                row.point.clear();
                row.point.extend(inputs.iter().enumerate().map(|(number, input)| match input.at(lane) {
                    value if value.is_in_range() => replayed(value.high),
                    _ => Value::Exact(self.axes[number].points.at(self.position(first + lane, number))),
                }));
                row.values.clear();
                if let Some((machine, outputs)) = &replay {
                    row.values.extend(outputs.iter().map_while(|output| match output {
                        Output::Recorded(number) => machine.output(*number, lane).map(replayed).map(Ok),
                        Output::Infinite => machine.is_valid(lane).then_some(Ok(Value::Infinite)),
                        Output::Missing => None,
                    }));
                }
                if row.values.len() < self.formulas.len() {
                    row.values.extend(self.solved(first + lane, &self.formulas[row.values.len()..]));
                }
                visit(&row);
            }
        }
    }

    /// A formula that has no value at a point leaves the others theirs.
    fn solved(&self, index: usize, formulas: &[Expr]) -> Vec<Result<Value>> {
        let setting = self.setting_at(index);
        let values = |formulas| evaluate(&self.model, &setting, formulas);
        match values(formulas) {
            Ok(values) => values.into_iter().map(Ok).collect(),
            Err(error) if formulas.len() == 1 || values(&[]).is_err() => vec![Err(error); formulas.len()],
            Err(_) => formulas.chunks(1).map(|one| Ok(values(one)?.remove(0))).collect(),
        }
    }
}

fn replayed(value: f64) -> Value {
    Value::Approximate { value, digits: DIGITS }
}
