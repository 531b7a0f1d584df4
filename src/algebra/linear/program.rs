//! The steps of an elimination modulo primes, and their replay on blocks of residues.

use super::lanes::{Block, LANES, Moduli, vectorised};
use crate::algebra::replay::{self, Instruction, Role, Slot};

pub(super) type Value = Slot;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Step {
    /// Set from outside, and never overwritten.
    Input,
    Mul([Value; 2]),
    /// a − b c
    SubProduct([Value; 3]),
    /// a b − c d
    Cross([Value; 4]),
    Inverse([Value; 1]),
}

impl Step {
    /// The cost of an inverse, in products.
    pub const INVERSE_COST: usize = 120;
}

impl Instruction for Step {
    fn role(&self) -> Role {
        if *self == Step::Input { Role::Input } else { Role::Value }
    }

    fn operands(&mut self) -> &mut [Value] {
        match self {
            Step::Input => &mut [],
            Step::Mul(operands) => operands,
            Step::SubProduct(operands) => operands,
            Step::Cross(operands) => operands,
            Step::Inverse(operands) => operands,
        }
    }
}

pub(super) const ZERO: Value = 0;
pub(super) const ONE: Value = 1;

pub(super) struct Recorder {
    steps: Vec<Step>,
}

impl Recorder {
    pub fn new() -> Recorder {
        Recorder { steps: vec![Step::Input; 2] }
    }

    pub fn step_count(&self) -> usize {
        self.steps.len()
    }

    pub fn record(&mut self, step: Step) -> Value {
        match step {
            Step::Mul([ONE, other] | [other, ONE]) => other,
            _ => {
                self.steps.push(step);
                self.steps.len() as Value - 1
            }
        }
    }

    pub fn mul(&mut self, a: Value, b: Value) -> Value {
        self.record(Step::Mul([a, b]))
    }

    pub fn finish(self, outputs: &[Value]) -> Program {
        Program(replay::Program::new(self.steps, outputs))
    }
}

pub(super) struct Program(replay::Program<Step>);

impl Program {
    /// In products.
    pub fn cost(&self) -> usize {
        let cost = |step: &Step| match step {
            Step::Inverse(_) => Step::INVERSE_COST,
            Step::Cross(_) => 2,
            _ => 1,
        };
        self.0.steps().map(cost).sum()
    }

    pub fn machine(&self, moduli: Moduli) -> Modular<'_> {
        let mut machine = self.0.machine(Block::ZERO);
        machine.registers[ONE as usize] = Block::ONE;
        Modular { machine, moduli }
    }
}

/// The machine with a prime for each lane.
pub(super) struct Modular<'a> {
    machine: replay::Machine<'a, Step, Block>,
    moduli: Moduli,
}

impl Modular<'_> {
    /// The inputs, in the order in which they were recorded.
    pub fn inputs(&mut self) -> &mut [Block] {
        &mut self.machine.registers[ONE as usize + 1..]
    }

    pub fn outputs(&self) -> impl Iterator<Item = &Block> {
        self.machine.outputs()
    }

    /// Returns for each lane whether its outputs are valid: whether it never inverted zero.
    pub fn run(&mut self) -> [bool; LANES] {
        vectorised(
            #[inline(always)]
            || self.run_portably(),
        )
    }

    #[inline(always)]
    pub fn run_portably(&mut self) -> [bool; LANES] {
        let (moduli, mut valid) = (&self.moduli, [true; LANES]);
        self.machine.run(
            #[inline(always)]
            |step, registers, target| {
                let at = |register: Value| &registers[register as usize];
                registers[target] = match step {
                    Step::Input => return,
                    Step::Mul([a, b]) => moduli.mul(at(a), at(b)),
                    Step::SubProduct([a, b, c]) => moduli.sub_product(at(a), at(b), at(c)),
                    Step::Cross([a, b, c, d]) => moduli.cross(at(a), at(b), at(c), at(d)),
                    Step::Inverse([a]) => {
                        valid.iter_mut().zip(&at(a).0).for_each(|(valid, &value)| *valid &= value != 0.0);
                        moduli.inverse(at(a))
                    }
                };
            },
        );
        valid
    }
}
