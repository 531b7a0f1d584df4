//! What is found on one piece of a curve, whether exactly or by a search.

use std::cmp::Ordering;

use crate::algebra::Rational;
use crate::error::Error;
use crate::solve::values::{Estimate, Value};

/// What separates two stretches.
#[derive(Clone, Debug, PartialEq)]
pub enum Feature {
    /// With its multiplicity, where that is known.
    Root(Option<u64>),
    Pole,
    Jump(Option<Value>),
    /// Rounding hides the sign on one side.
    Fading,
}

/// The features inside a piece, and the signs before, between and after them.
pub struct Course {
    pub features: Vec<(Value, Feature)>,
    pub signs: Vec<Option<Ordering>>,
}

pub fn infinite_throughout() -> Error {
    Error::new("the quantity is infinite throughout the range").hint("`eval` shows each measure")
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reach {
    Attained,
    /// Attained, on a plateau.
    Tied,
    Approached,
    /// The quantity gets better without bound.
    Unbounded,
}

pub struct Candidate {
    pub at: Value,
    pub value: Estimate,
    /// The value to the digits that its place leaves, if that is not exact.
    pub shown: Option<Value>,
    pub reach: Reach,
}

impl Candidate {
    pub fn attained(at: &Rational, value: Estimate) -> Candidate {
        Candidate { at: Value::Exact(at.clone()), value, shown: None, reach: Reach::Attained }
    }

    pub fn unbounded(at: Value) -> Candidate {
        Candidate { at, value: Estimate::Infinite, shown: None, reach: Reach::Unbounded }
    }
}

#[derive(Clone)]
pub struct Sample {
    pub at: Rational,
    pub value: Estimate,
}
