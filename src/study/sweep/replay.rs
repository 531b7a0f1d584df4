//! Runs a tape on many points at once, one in each lane.

use super::tape::{Step, Tape};
use super::wide::{ROUNDING, Wide};
use crate::algebra::replay::{self, Machine, Slot};
use crate::algebra::vectorised;

pub const LANES: usize = 16;
/// A result is given if its relative error is surely below this.
const TOLERANCE: f64 = 1e-16;

#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub struct Lanes {
    high: [f64; LANES],
    low: [f64; LANES],
    error: [f64; LANES],
}

impl Lanes {
    #[inline(always)]
    pub fn new(value: impl Fn(usize) -> Wide) -> Lanes {
        let mut lanes = Lanes::default();
        for lane in 0..LANES {
            Wide { high: lanes.high[lane], low: lanes.low[lane], error: lanes.error[lane] } = value(lane);
        }
        lanes
    }

    #[inline(always)]
    pub fn at(&self, lane: usize) -> Wide {
        Wide { high: self.high[lane], low: self.low[lane], error: self.error[lane] }
    }
}

pub struct Program {
    steps: replay::Program<Step>,
    constants: Vec<Wide>,
}

impl Program {
    pub fn new(tape: Tape, outputs: &[Slot]) -> Program {
        Program {
            constants: tape.constants.iter().map(Wide::near).collect(),
            steps: replay::Program::new(tape.steps, outputs),
        }
    }

    pub fn machine(&self) -> Bounded<'_> {
        Bounded {
            machine: self.steps.machine(Lanes::default()),
            constants: &self.constants,
            valid: [false; LANES],
        }
    }
}

/// The machine for numbers with error bounds.
pub struct Bounded<'a> {
    machine: Machine<'a, Step, Lanes>,
    constants: &'a [Wide],
    valid: [bool; LANES],
}

impl Bounded<'_> {
    pub fn run(&mut self, inputs: &[Lanes]) {
        self.valid = vectorised(
            #[inline(always)]
            || {
                let mut state =
                    State { inputs, constants: self.constants, faults: [0.0; LANES], worst: [0.0; LANES] };
                self.machine.run(
                    #[inline(always)]
                    |step, registers, target| state.execute(step, registers, target),
                );
                state.faults.map(|count| count == 0.0)
            },
        );
    }

    /// Whether the program applies at the point of this lane.
    pub fn is_valid(&self, lane: usize) -> bool {
        self.valid[lane]
    }

    /// An output of the last run, if all the digits of an `f64` are sure.
    pub fn output(&self, number: usize, lane: usize) -> Option<f64> {
        let value = self.machine.output(number).at(lane);
        (self.valid[lane] && value.error <= value.high.abs() * TOLERANCE).then_some(value.high)
    }
}

/// What one run reads and gathers.
struct State<'a> {
    inputs: &'a [Lanes],
    constants: &'a [Wide],
    /// Counts are kept as floats, which vectorise beside the numbers.
    faults: [f64; LANES],
    /// The largest relative error of a weight so far.
    worst: [f64; LANES],
}

impl State<'_> {
    #[inline(always)]
    fn execute(&mut self, step: Step, registers: &mut [Lanes], target: usize) {
        let State { inputs, constants, faults, worst } = self;
        let at = |register: Slot, lane| registers[register as usize].at(lane);
        let result = match step {
            Step::Input(axis) => inputs[axis as usize],
            Step::Constant(number) => Lanes::new(|_| constants[number as usize]),
            Step::Negative([a]) => Lanes::new(|lane| at(a, lane).negative()),
            Step::Sum([a, b]) => Lanes::new(|lane| at(a, lane).plus(at(b, lane))),
            Step::Product([a, b]) => Lanes::new(|lane| at(a, lane).times(at(b, lane))),
            Step::Quotient([a, b]) => {
                require(faults, |lane| at(b, lane).high.abs() > 0.0);
                Lanes::new(|lane| at(a, lane).over(at(b, lane)))
            }
            Step::Positive([a]) | Step::Weight([a]) => {
                require(faults, |lane| at(a, lane).high > 2.0 * at(a, lane).error);
                if let Step::Weight(_) = step {
                    (0..LANES)
                        .for_each(|lane| worst[lane] = worst[lane].max(at(a, lane).error / at(a, lane).high));
                }
                return;
            }
            // By the matrix-tree theorem the result is a ratio of polynomials with positive coefficients and of
            // degree at most `rows`. Each of the `rows` eliminations disturbs the weights by `rows` roundings.
            Step::Solved([a], rows) => Lanes::new(|lane| {
                let (value, rows) = (at(a, lane), f64::from(rows));
                let share = 2.0 * rows * (worst[lane] + 4.0 * rows * rows * ROUNDING);
                Wide { error: value.high * share, ..value }
            }),
        };
        if let Step::Product(_) | Step::Quotient(_) = step {
            require(faults, |lane| result.at(lane).is_in_range());
        }
        registers[target] = result;
    }
}

#[inline(always)]
fn require(faults: &mut [f64; LANES], holds: impl Fn(usize) -> bool) {
    for (lane, count) in faults.iter_mut().enumerate() {
        *count += if holds(lane) { 0.0 } else { 1.0 };
    }
}
