//! Runs a tape on many points at once, one in each lane.

use super::tape::{Slot, Step, Tape};
use super::wide::{ROUNDING, Wide};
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
    steps: Vec<(Slot, Step)>,
    constants: Vec<Wide>,
    /// The register of each slot of the tape.
    places: Vec<Slot>,
    registers: usize,
}

impl Program {
    /// Reuses each register after its last reading, so that a long tape stays in the cache.
    pub fn new(tape: Tape, outputs: impl Iterator<Item = Slot>) -> Program {
        const NONE: Slot = Slot::MAX;
        let (mut places, mut free, mut registers) = (vec![NONE; tape.steps.len()], Vec::new(), 0);
        let mut place = |slot: Slot, free: &mut Vec<Slot>| {
            if places[slot as usize] == NONE {
                places[slot as usize] = free.pop().unwrap_or(registers);
                registers = registers.max(places[slot as usize] + 1);
            }
            places[slot as usize]
        };
        outputs.for_each(|slot| _ = place(slot, &mut free));
        let mut steps = Vec::new();
        for (slot, mut step) in tape.steps.into_iter().enumerate().rev() {
            let target = place(slot as Slot, &mut free);
            free.push(target);
            step.operands().iter_mut().for_each(|operand| *operand = place(*operand, &mut free));
            steps.push((target, step));
        }
        steps.reverse();
        let constants = tape.constants.iter().map(Wide::near).collect();
        Program { steps, constants, places, registers: registers as usize }
    }

    pub fn machine(&self) -> Machine<'_> {
        Machine { program: self, registers: vec![Lanes::default(); self.registers], valid: [false; LANES] }
    }
}

pub struct Machine<'a> {
    program: &'a Program,
    registers: Vec<Lanes>,
    valid: [bool; LANES],
}

impl Machine<'_> {
    pub fn run(&mut self, inputs: &[Lanes]) {
        self.valid = vectorised(
            #[inline(always)]
            || replay(self.program, &mut self.registers, inputs),
        );
    }

    /// Whether the program applies at the point of this lane.
    pub fn is_valid(&self, lane: usize) -> bool {
        self.valid[lane]
    }

    /// An output of the last run, if all the digits of an `f64` are sure.
    pub fn output(&self, slot: Slot, lane: usize) -> Option<f64> {
        let value = self.registers[self.program.places[slot as usize] as usize].at(lane);
        (self.valid[lane] && value.error <= value.high.abs() * TOLERANCE).then_some(value.high)
    }
}

#[inline(always)]
fn replay(program: &Program, registers: &mut [Lanes], inputs: &[Lanes]) -> [bool; LANES] {
    // Counts are kept as floats, which vectorise beside the numbers.
    let (mut faults, mut worst) = ([0.0; LANES], [0.0f64; LANES]);
    for &(target, step) in &program.steps {
        let at = |register: Slot, lane| registers[register as usize].at(lane);
        let result = match step {
            Step::Input(axis) => inputs[axis as usize],
            Step::Constant(number) => Lanes::new(|_| program.constants[number as usize]),
            Step::Negative([a]) => Lanes::new(|lane| at(a, lane).negative()),
            Step::Sum([a, b]) => Lanes::new(|lane| at(a, lane).plus(at(b, lane))),
            Step::Product([a, b]) => Lanes::new(|lane| at(a, lane).times(at(b, lane))),
            Step::Quotient([a, b]) => {
                require(&mut faults, |lane| at(b, lane).high.abs() > 0.0);
                Lanes::new(|lane| at(a, lane).over(at(b, lane)))
            }
            Step::Positive([a]) | Step::Weight([a]) => {
                require(&mut faults, |lane| at(a, lane).high > 2.0 * at(a, lane).error);
                if let Step::Weight(_) = step {
                    (0..LANES)
                        .for_each(|lane| worst[lane] = worst[lane].max(at(a, lane).error / at(a, lane).high));
                }
                continue;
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
            require(&mut faults, |lane| result.at(lane).is_in_range());
        }
        registers[target as usize] = result;
    }
    faults.map(|count| count == 0.0)
}

#[inline(always)]
fn require(faults: &mut [f64; LANES], holds: impl Fn(usize) -> bool) {
    for (lane, count) in faults.iter_mut().enumerate() {
        *count += if holds(lane) { 0.0 } else { 1.0 };
    }
}
