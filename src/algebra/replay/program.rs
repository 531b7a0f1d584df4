//! A straight-line program, and the machine that runs it.

/// The result of a step: its position while recording, and a register afterwards.
pub type Slot = u32;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// Set from outside, and never overwritten.
    Input,
    /// Left out if nothing reads its result.
    Value,
    /// Always run, since it can show that the outputs are not valid.
    Check,
}

pub trait Instruction: Copy {
    fn operands(&mut self) -> &mut [Slot];
    fn role(&self) -> Role;
}

pub struct Program<I> {
    steps: Vec<(Slot, I)>,
    outputs: Vec<Slot>,
    registers: usize,
}

impl<I: Instruction> Program<I> {
    /// Gives registers to the results, reusing each after its last reading so that they stay in the cache.
    /// The inputs take the first registers, in the order in which they were recorded.
    pub fn new(recorded: Vec<I>, outputs: &[Slot]) -> Program<I> {
        let mut registers: Vec<Option<Slot>> = vec![None; recorded.len()];
        let inputs = registers.iter_mut().zip(&recorded).filter(|(_, step)| step.role() == Role::Input);
        let mut count = inputs.zip(0..).map(|((register, _), index)| *register = Some(index)).count() as Slot;
        let mut free = Vec::new();
        let mut assign = |slot: Slot, registers: &mut [Option<Slot>], free: &mut Vec<Slot>| {
            *registers[slot as usize].get_or_insert_with(|| {
                free.pop().unwrap_or_else(|| {
                    count += 1;
                    count - 1
                })
            })
        };
        let outputs = outputs.iter().map(|&slot| assign(slot, &mut registers, &mut free)).collect();
        let mut steps = Vec::new();
        for (slot, mut step) in recorded.into_iter().enumerate().rev() {
            if step.role() == Role::Check || step.role() == Role::Value && registers[slot].is_some() {
                let target = assign(slot as Slot, &mut registers, &mut free);
                free.push(target);
                step.operands()
                    .iter_mut()
                    .for_each(|operand| *operand = assign(*operand, &mut registers, &mut free));
                steps.push((target, step));
            }
        }
        steps.reverse();
        Program { steps, outputs, registers: count as usize }
    }

    pub fn steps(&self) -> impl Iterator<Item = &I> {
        self.steps.iter().map(|(_, step)| step)
    }

    pub fn machine<R: Clone>(&self, blank: R) -> Machine<'_, I, R> {
        Machine { program: self, registers: vec![blank; self.registers] }
    }
}

pub struct Machine<'a, I, R> {
    program: &'a Program<I>,
    /// The inputs come first.
    pub registers: Vec<R>,
}

impl<I: Instruction, R> Machine<'_, I, R> {
    /// `execute` takes one step, given the registers and the one for its result.
    #[inline(always)]
    pub fn run(&mut self, mut execute: impl FnMut(I, &mut [R], usize)) {
        let registers = &mut self.registers[..];
        for &(target, step) in &self.program.steps {
            execute(step, registers, target as usize);
        }
    }

    pub fn output(&self, number: usize) -> &R {
        &self.registers[self.program.outputs[number] as usize]
    }

    pub fn outputs(&self) -> impl Iterator<Item = &R> {
        (0..self.program.outputs.len()).map(|number| self.output(number))
    }
}
