//! A field whose operations are written down, to be replayed at many points.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use crate::algebra::replay::{Instruction, Role, Slot};
use crate::algebra::{Field, Rational};

/// Constants of more words are not worked out while recording.
const LONGEST_CONSTANT: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Step {
    /// The value of the axis with this number.
    Input(u32),
    /// The constant with this number.
    Constant(u32),
    Negative([Slot; 1]),
    Sum([Slot; 2]),
    Product([Slot; 2]),
    Quotient([Slot; 2]),
    /// A point is given up unless this is surely positive.
    Positive([Slot; 1]),
    /// The same, for a number that enters an elimination.
    Weight([Slot; 1]),
    /// A result of an elimination among this many rows, whose error follows from those of the weights.
    Solved([Slot; 1], u32),
}

impl Instruction for Step {
    fn role(&self) -> Role {
        if let Step::Quotient(_) | Step::Positive(_) | Step::Weight(_) = self {
            Role::Check
        } else {
            Role::Value
        }
    }

    fn operands(&mut self) -> &mut [Slot] {
        match self {
            Step::Input(_) | Step::Constant(_) => &mut [],
            Step::Negative(one) | Step::Positive(one) | Step::Weight(one) | Step::Solved(one, _) => one,
            Step::Sum(two) | Step::Product(two) | Step::Quotient(two) => two,
        }
    }
}

#[derive(Default)]
pub struct Tape {
    pub steps: Vec<Step>,
    pub constants: Vec<Rational>,
    slots: FxHashMap<Step, Slot>,
    numbers: FxHashMap<Rational, u32>,
}

thread_local! {
    /// `Field` makes numbers out of nothing, so they cannot carry their tape with them.
    static TAPE: RefCell<Tape> = RefCell::default();
}

impl Tape {
    /// Runs `work`, and gives the steps that it took with [`Term`]s.
    pub fn record<T>(work: impl FnOnce() -> T) -> (Tape, T) {
        let outer = TAPE.take();
        let result = work();
        (TAPE.replace(outer), result)
    }

    pub fn length() -> usize {
        TAPE.with_borrow(|tape| tape.steps.len())
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Term {
    Known(Rational),
    Recorded(Slot),
}

impl Term {
    /// A step that was taken before is not taken again.
    pub fn of(step: Step) -> Term {
        Term::Recorded(TAPE.with_borrow_mut(|Tape { steps, slots, .. }| {
            *slots.entry(step).or_insert_with(|| {
                steps.push(step);
                steps.len() as Slot - 1
            })
        }))
    }

    pub fn slot(&self) -> Slot {
        let number = |value: &Rational| {
            TAPE.with_borrow_mut(|Tape { constants, numbers, .. }| {
                *numbers.entry(value.clone()).or_insert_with(|| {
                    constants.push(value.clone());
                    constants.len() as u32 - 1
                })
            })
        };
        match self {
            Term::Known(value) => Term::of(Step::Constant(number(value))).slot(),
            Term::Recorded(slot) => *slot,
        }
    }

    pub fn require_positive(&self) {
        Term::of(Step::Positive([self.slot()]));
    }

    fn is_one(&self) -> bool {
        matches!(self, Term::Known(value) if num_traits::One::is_one(value))
    }

    fn both_short<'a>(&'a self, other: &'a Term) -> Option<(&'a Rational, &'a Rational)> {
        match (self, other) {
            (Term::Known(a), Term::Known(b)) if a.size() + b.size() <= LONGEST_CONSTANT => Some((a, b)),
            _ => None,
        }
    }

    fn sorted_slots(&self, other: &Term) -> [Slot; 2] {
        let (a, b) = (self.slot(), other.slot());
        [a.min(b), a.max(b)]
    }
}

impl Field for Term {
    fn from_rational(value: &Rational) -> Term {
        Term::Known(value.clone())
    }

    fn whole(value: i64) -> Term {
        Term::Known(Rational::whole(value))
    }

    fn vanishes(&self) -> bool {
        matches!(self, Term::Known(value) if value.vanishes())
    }

    fn plus(&self, other: &Term) -> Term {
        match self.both_short(other) {
            _ if self.vanishes() => other.clone(),
            _ if other.vanishes() => self.clone(),
            Some((a, b)) => Term::Known(a.plus(b)),
            None => Term::of(Step::Sum(self.sorted_slots(other))),
        }
    }

    fn times(&self, other: &Term) -> Term {
        match self.both_short(other) {
            _ if self.vanishes() || other.is_one() => self.clone(),
            _ if other.vanishes() || self.is_one() => other.clone(),
            Some((a, b)) => Term::Known(a.times(b)),
            None => Term::of(Step::Product(self.sorted_slots(other))),
        }
    }

    fn negative(&self) -> Term {
        match self {
            Term::Known(value) => Term::Known(-value),
            Term::Recorded(slot) => Term::of(Step::Negative([*slot])),
        }
    }

    fn over(&self, other: &Term) -> Option<Term> {
        match self.both_short(other) {
            _ if other.vanishes() => None,
            _ if other.is_one() => Some(self.clone()),
            Some((a, b)) => a.over(b).map(Term::Known),
            None => {
                let quotient = Term::of(Step::Quotient([self.slot(), other.slot()]));
                Some(if self.vanishes() { self.clone() } else { quotient })
            }
        }
    }

    fn power(&self, exponent: i64) -> Option<Term> {
        match exponent {
            ..0 => Term::whole(1).over(&self.power(-exponent)?),
            0 => Some(Term::whole(1)),
            _ => {
                let half = self.power(exponent / 2)?;
                Some(if exponent % 2 == 0 { half.times(&half) } else { half.times(&half).times(self) })
            }
        }
    }

    fn as_rational(&self) -> Option<Rational> {
        if let Term::Known(value) = self { Some(value.clone()) } else { None }
    }

    fn size(&self) -> usize {
        1
    }
}
