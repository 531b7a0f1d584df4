//! Determinants of a polynomial system by evaluation and interpolation modulo primes.
//!
//! There is one point for each monomial within the proved bounds, and there are enough primes for the
//! proved size of the coefficients, so the result needs no further check.

use std::collections::HashMap;

use itertools::Itertools;

use super::bounds::Bounds;
use super::elimination::record_determinants;
use super::lanes::{Block, LANES, Moduli, canonical};
use super::lattice::Lattice;
use super::lift::Lifter;
use super::program::{ONE, Program, Recorder, Step, Value, ZERO};
use super::system::System;
use crate::algebra::integer::Int;
use crate::algebra::layout::Layout;
use crate::algebra::modular::{Points, Prime};
use crate::algebra::{Poly, Var};
use crate::platform::parallel::*;
use crate::progress::Progress;

/// Points that one thread takes at a time.
const BATCH: usize = 32 * LANES;
/// Products in a lane that take as long as one product of terms in a direct expansion.
const LANE_SPEEDUP: f64 = 300.0;

pub(super) struct Grid<'a> {
    bounds: &'a Bounds,
    /// Its inputs are the axes, and then the constants.
    program: Program,
    constants: Vec<Int>,
    outputs: usize,
}

/// Records the evaluation of polynomials, sharing what they have in common.
#[derive(Default)]
struct Loader<'a> {
    axes: HashMap<Var, Value>,
    constants: Vec<Int>,
    inputs: HashMap<Int, Value>,
    steps: HashMap<Step, Value>,
    entries: HashMap<&'a Poly, Value>,
}

impl<'a> Loader<'a> {
    fn record(&mut self, recorder: &mut Recorder, step: Step) -> Value {
        *self.steps.entry(step).or_insert_with(|| recorder.record(step))
    }

    fn constant(&mut self, recorder: &mut Recorder, value: Int) -> Value {
        *self.inputs.entry(value).or_insert_with_key(|value| {
            self.constants.push(value.clone());
            recorder.record(Step::Input)
        })
    }

    fn power(&mut self, recorder: &mut Recorder, base: Value, exponent: u64) -> Value {
        if exponent < 2 {
            return if exponent == 0 { ONE } else { base };
        }
        let half = self.power(recorder, base, exponent / 2);
        let square = self.record(recorder, Step::Mul([half, half]));
        self.record(recorder, Step::Mul([square, if exponent % 2 == 1 { base } else { ONE }]))
    }

    /// The implied variable is 1.
    fn monomial(&mut self, recorder: &mut Recorder, powers: impl IntoIterator<Item = (Var, u64)>) -> Value {
        powers.into_iter().fold(ONE, |product, (var, exponent)| {
            let power = self.power(recorder, self.axes.get(&var).copied().unwrap_or(ONE), exponent);
            self.record(recorder, Step::Mul([product, power]))
        })
    }

    fn entry(&mut self, recorder: &mut Recorder, poly: &'a Poly) -> Value {
        if let Some(&value) = self.entries.get(poly) {
            return value;
        }
        let value = poly.powers().zip(&poly.coefficients).fold(ZERO, |sum, (powers, coefficient)| {
            let monomial = self.monomial(recorder, powers);
            let negated = self.constant(recorder, coefficient.negative());
            self.record(recorder, Step::SubProduct([sum, negated, monomial]))
        });
        self.entries.insert(poly, value);
        value
    }
}

impl<'a> Grid<'a> {
    /// `None` if the elimination is too long to record.
    pub fn new(system: &System<Poly>, bounds: &'a Bounds) -> Option<Grid<'a>> {
        let mut recorder = Recorder::new();
        let axes = bounds.axes.iter().map(|axis| (axis.var, recorder.record(Step::Input))).collect();
        let mut loader = Loader { axes, ..Loader::default() };
        let lows = loader.monomial(&mut recorder, bounds.axes.iter().map(|axis| (axis.var, axis.low)));
        let outputs = record_determinants(system, &mut recorder, |r, entry| loader.entry(r, entry), lows)?;
        Some(Grid {
            bounds,
            program: recorder.finish(&outputs),
            constants: loader.constants,
            outputs: outputs.len(),
        })
    }

    /// The time it will take, in products of terms.
    pub fn cost(&self) -> f64 {
        let interpolation: u64 = self.bounds.axes.iter().map(|axis| axis.span + 20).sum();
        let per_output = interpolation as usize + 10 * self.bounds.primes + 300;
        let per_point = self.program.cost() + self.outputs * per_output;
        self.bounds.points().max(LANES as f64) * (self.bounds.primes * per_point) as f64 / LANE_SPEEDUP
    }

    /// `None` if a pivot is zero as a polynomial.
    pub fn determinants(&self) -> Option<Vec<Poly>> {
        let needed = self.bounds.primes;
        let lattice = Lattice::new(self.bounds);
        let progress = Progress::new("solving", needed * lattice.len());
        let (mut images, mut points) = (Vec::new(), Points::default());
        let mut primes = Prime::all();
        let mut failures = 0;
        while images.len() < needed {
            let tasks = primes.by_ref().take(needed - images.len());
            let tasks = tasks.map(|prime| (prime, points.take(prime, self.bounds.axes.len()))).collect_vec();
            let solve = |(prime, origin): (Prime, Vec<u64>)| {
                let mut values = self.values(&lattice, prime, &origin, &progress)?;
                values.iter_mut().for_each(|values| lattice.interpolate(values, prime, &origin));
                Some((prime, values))
            };
            images.par_extend(tasks.into_par_iter().filter_map(solve));
            failures += needed - images.len();
            if failures > super::tolerated_failures(needed) {
                return None;
            }
        }
        let lifter = Lifter::new(images.iter().map(|image| image.0).collect());
        let determinant = |output: usize| {
            let coefficient = |point: usize| {
                let residues = images.iter().map(|(prime, values)| canonical(values[output][point], *prime));
                if residues.clone().all(|residue| residue == 0) {
                    Int::ZERO
                } else {
                    lifter.lift(residues.collect())
                }
            };
            self.polynomial(&lattice, output, (0..lattice.len()).into_par_iter().map(coefficient).collect())
        };
        Some((0..self.outputs).into_par_iter().map(determinant).collect())
    }

    /// Each output at `origin` plus each point of the lattice; `None` if a pivot vanishes at one of them.
    fn values(
        &self,
        lattice: &Lattice,
        prime: Prime,
        origin: &[u64],
        progress: &Progress,
    ) -> Option<Vec<Vec<f64>>> {
        let machine = || {
            let mut machine = self.program.machine(Moduli::new(|_| prime));
            for (register, constant) in machine.inputs()[origin.len()..].iter_mut().zip(&self.constants) {
                *register = Block::splat(prime.residue(constant));
            }
            machine
        };
        let mut values = vec![vec![0.0; lattice.len()]; self.outputs];
        let mut batches = (0..lattice.len()).step_by(BATCH).map(|start| (start, Vec::new())).collect_vec();
        for output in &mut values {
            batches.iter_mut().zip(output.chunks_mut(BATCH)).for_each(|(batch, chunk)| batch.1.push(chunk));
        }
        batches.into_par_iter().try_for_each_init(machine, |machine, (start, mut outputs)| {
            let count = outputs[0].len();
            for offset in (0..count).step_by(LANES) {
                let width = LANES.min(count - offset);
                for (axis, (register, &origin)) in machine.inputs().iter_mut().zip(origin).enumerate() {
                    for (lane, step) in register.0.iter_mut().zip(lattice.coordinates(axis, start + offset)) {
                        *lane = prime.add(origin, step) as i64 as f64;
                    }
                }
                machine.run()[..width].iter().all(|&valid| valid).then_some(())?;
                for (output, block) in outputs.iter_mut().zip(machine.outputs()) {
                    output[offset..offset + width].copy_from_slice(&block.0[..width]);
                }
            }
            progress.advance(count);
            Some(())
        })?;
        Some(values)
    }

    /// Puts back the lowest exponents and the implied variable.
    fn polynomial(&self, lattice: &Lattice, output: usize, mut coefficients: Vec<Int>) -> Poly {
        let Bounds { axes, implied, .. } = self.bounds;
        let implied = implied.as_ref().map(|(var, degrees)| (*var, degrees[output].max(0) as u64));
        let degrees = axes.iter().map(|axis| (axis.var, axis.low + axis.span)).merge(implied);
        let layout = Layout::new(degrees.collect());
        let field = |var| layout.field(layout.position(var).expect("it was just listed"));
        let fields = axes.iter().map(|axis| field(axis.var)).collect_vec();
        let implied = implied.map(|(var, degree)| (field(var), degree));
        let mut exponents = Vec::new();
        for point in coefficients.iter().positions(|coefficient| !coefficient.is_zero()) {
            let start = exponents.len();
            exponents.resize(start + layout.words, 0);
            let mut balanced = 0;
            for ((axis, field), step) in axes.iter().zip(&fields).zip(lattice.point(point)) {
                field.add(&mut exponents[start..], axis.low + step);
                balanced += if axis.balanced { axis.low + step } else { 0 };
            }
            if let Some((field, degree)) = implied {
                field.add(&mut exponents[start..], degree - balanced);
            }
        }
        coefficients.retain(|coefficient| !coefficient.is_zero());
        Poly::from_unsorted(layout, &exponents, coefficients)
    }
}
