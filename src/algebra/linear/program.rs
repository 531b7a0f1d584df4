//! Straight-line programs: arithmetic recorded once and replayed on block after block of residues.

use super::lanes::{Block, LANES, Moduli, vectorised};

/// The result of a step while recording, and a register afterwards.
pub(super) type Value = u32;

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

    /// Gives registers to the values, reusing each after its last reading so that they stay in the cache.
    /// The inputs take the first registers, in the order in which they were recorded.
    pub fn finish(self, outputs: &[Value]) -> Program {
        let mut registers: Vec<Option<Value>> = vec![None; self.steps.len()];
        let inputs = registers.iter_mut().zip(&self.steps).filter(|(_, step)| matches!(step, Step::Input));
        let mut count =
            inputs.zip(0..).map(|((register, _), index)| *register = Some(index)).count() as Value;
        let mut free = Vec::new();
        let mut assign = |register: &mut Option<Value>, free: &mut Vec<Value>| {
            *register.get_or_insert_with(|| {
                free.pop().unwrap_or_else(|| {
                    count += 1;
                    count - 1
                })
            })
        };
        let outputs =
            outputs.iter().map(|&value| assign(&mut registers[value as usize], &mut free)).collect();
        let mut steps = Vec::new();
        for (index, mut step) in self.steps.into_iter().enumerate().rev() {
            if let Some(target) = registers[index].filter(|_| !matches!(step, Step::Input)) {
                free.push(target);
                for operand in step.operands() {
                    *operand = assign(&mut registers[*operand as usize], &mut free);
                }
                steps.push((target, step));
            }
        }
        steps.reverse();
        Program { steps, outputs, registers: count as usize }
    }
}

pub(super) struct Program {
    steps: Vec<(Value, Step)>,
    outputs: Vec<Value>,
    registers: usize,
}

impl Program {
    /// In products.
    pub fn cost(&self) -> usize {
        let cost = |(_, step): &(Value, Step)| match step {
            Step::Inverse(_) => Step::INVERSE_COST,
            Step::Cross(_) => 2,
            _ => 1,
        };
        self.steps.iter().map(cost).sum()
    }

    pub fn machine(&self, moduli: Moduli) -> Machine<'_> {
        let mut registers = vec![Block::ZERO; self.registers];
        registers[ONE as usize] = Block::ONE;
        Machine { program: self, moduli, registers }
    }
}

pub(super) struct Machine<'a> {
    program: &'a Program,
    moduli: Moduli,
    registers: Vec<Block>,
}

impl Machine<'_> {
    /// The inputs, in the order in which they were recorded.
    pub fn inputs(&mut self) -> &mut [Block] {
        &mut self.registers[ONE as usize + 1..]
    }

    pub fn outputs(&self) -> impl Iterator<Item = &Block> {
        self.program.outputs.iter().map(|&register| &self.registers[register as usize])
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
        let (moduli, registers) = (&self.moduli, &mut self.registers[..]);
        let mut valid = [true; LANES];
        for &(target, step) in &self.program.steps {
            let at = |register: Value| &registers[register as usize];
            registers[target as usize] = match step {
                Step::Input => continue,
                Step::Mul([a, b]) => moduli.mul(at(a), at(b)),
                Step::SubProduct([a, b, c]) => moduli.sub_product(at(a), at(b), at(c)),
                Step::Cross([a, b, c, d]) => moduli.cross(at(a), at(b), at(c), at(d)),
                Step::Inverse([a]) => {
                    valid.iter_mut().zip(&at(a).0).for_each(|(valid, &value)| *valid &= value != 0.0);
                    moduli.inverse(at(a))
                }
            };
        }
        valid
    }
}
