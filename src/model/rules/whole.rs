//! Whole numbers and conditions, as functions of the values of the variables.

use std::cmp::Ordering;

use num_traits::ToPrimitive;

use crate::model::space::binomial;
use crate::syntax::Relation;

/// No whole number may pass this in any state, so that none can overflow.
pub const LARGEST: f64 = 1e15;

#[derive(Clone, Debug)]
pub enum Whole {
    Number(i64),
    Var(usize),
    /// The entry of a table at a variable: one list of named values in the numbers of another.
    Translated(usize, Vec<i64>),
    Of(Operation, Vec<Whole>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    Sum,
    Product,
    Min,
    Max,
    Binomial,
}

impl Whole {
    pub fn at(&self, values: &[i64]) -> i64 {
        match self {
            Whole::Number(number) => *number,
            Whole::Var(var) => values[*var],
            Whole::Translated(var, table) => table[values[*var] as usize],
            Whole::Of(operation, parts) => {
                let each = parts
                    .iter()
                    .map(|part| if let Whole::Var(var) = part { values[*var] } else { part.at(values) });
                match operation {
                    Operation::Sum => each.sum(),
                    Operation::Product => each.fold(1, i64::wrapping_mul),
                    Operation::Min => each.min().unwrap_or(0),
                    Operation::Max => each.max().unwrap_or(0),
                    Operation::Binomial => {
                        binomial(parts[0].at(values), parts[1].at(values)).to_i64().unwrap_or(0)
                    }
                }
            }
        }
    }

    /// Bounds on the value, given those on the variables.
    pub fn bounds(&self, of: &impl Fn(usize) -> [i64; 2]) -> [f64; 2] {
        let (operation, parts) = match self {
            Whole::Number(number) => return [*number as f64; 2],
            Whole::Var(var) => return of(*var).map(|end| end as f64),
            Whole::Translated(_, table) => return [-1.0, table.iter().copied().max().unwrap_or(0) as f64],
            Whole::Of(operation, parts) => (operation, parts),
        };
        let join = |[low, high]: [f64; 2], [from, to]: [f64; 2]| match operation {
            Operation::Sum => [low + from, high + to],
            Operation::Min => [low.min(from), high.min(to)],
            Operation::Max => [low.max(from), high.max(to)],
            Operation::Product => {
                let corners = [low * from, low * to, high * from, high * to];
                [f64::min, f64::max].map(|pick| corners.into_iter().reduce(pick).unwrap_or(0.0))
            }
            Operation::Binomial => {
                let taken = to.min((high / 2.0).floor()).clamp(0.0, 64.0) as u32;
                [
                    0.0,
                    (0..taken)
                        .map(f64::from)
                        .fold(1.0, |ways, done| ways * (high - done) / (done + 1.0))
                        .ceil(),
                ]
            }
        };
        parts.iter().map(|part| part.bounds(of)).reduce(join).unwrap_or([0.0; 2])
    }

    pub fn number(&self) -> Option<i64> {
        if let Whole::Number(number) = self { Some(*number) } else { None }
    }
}

#[derive(Clone, Debug)]
pub enum Condition {
    Always(bool),
    /// The commonest comparison, which needs no recursion.
    VarTo(usize, Relation, i64),
    Compare(Whole, Relation, Whole),
    Not(Box<Condition>),
    All(Vec<Condition>),
    Any(Vec<Condition>),
}

impl Condition {
    pub fn compare(left: Whole, relation: Relation, right: Whole) -> Condition {
        match (left, right) {
            (Whole::Number(left), Whole::Number(right)) => {
                Condition::Always(relation.holds(left.cmp(&right)))
            }
            (Whole::Var(var), Whole::Number(number)) => Condition::VarTo(var, relation, number),
            (left, right) => Condition::Compare(left, relation, right),
        }
    }

    pub fn negated(self) -> Condition {
        match self {
            Condition::Always(truth) => Condition::Always(!truth),
            other => Condition::Not(Box::new(other)),
        }
    }

    /// All of the parts, or any. Those after one that decides are not asked for, so `i < n and x[i + 1] == 0` is sound.
    pub fn joined<E>(
        all: bool,
        parts: impl IntoIterator<Item = Result<Condition, E>>,
    ) -> Result<Condition, E> {
        let mut open = Vec::new();
        for part in parts {
            match part? {
                Condition::Always(truth) if truth == all => {}
                Condition::Always(truth) => return Ok(Condition::Always(truth)),
                part => open.push(part),
            }
        }
        Ok(match open.len().cmp(&1) {
            Ordering::Less => Condition::Always(all),
            Ordering::Equal => open.remove(0),
            Ordering::Greater if all => Condition::All(open),
            Ordering::Greater => Condition::Any(open),
        })
    }

    #[inline]
    pub fn holds(&self, values: &[i64]) -> bool {
        match self {
            Condition::VarTo(var, relation, number) => relation.holds(values[*var].cmp(number)),
            _ => self.holds_in_full(values),
        }
    }

    fn holds_in_full(&self, values: &[i64]) -> bool {
        match self {
            Condition::Always(truth) => *truth,
            Condition::VarTo(..) => self.holds(values),
            Condition::Compare(left, relation, right) => {
                relation.holds(left.at(values).cmp(&right.at(values)))
            }
            Condition::Not(inner) => !inner.holds(values),
            Condition::All(parts) => parts.iter().all(|part| part.holds(values)),
            Condition::Any(parts) => parts.iter().any(|part| part.holds(values)),
        }
    }
}
