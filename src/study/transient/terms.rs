//! Real functions of gauges, such as `log(A)`: each is one more variable of a reading's formula.

use std::sync::{Mutex, PoisonError};

use crate::algebra::{RatFn, Var};
use crate::model::{Real, Reals, Rounding};

#[derive(Debug)]
pub struct Terms<'a> {
    /// Works out the functions of numbers.
    rounding: &'a Rounding,
    first: u32,
    found: Mutex<Vec<Real<RatFn>>>,
}

impl<'a> Terms<'a> {
    /// Term `i` will be the variable `first + i`.
    pub fn new(rounding: &'a Rounding, first: u32) -> Terms<'a> {
        Terms { rounding, first, found: Mutex::default() }
    }

    /// Each comes after those in its arguments.
    pub fn into_list(self) -> Vec<Real<RatFn>> {
        self.found.into_inner().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Reals<RatFn> for Terms<'_> {
    fn apply(&self, real: &Real<RatFn>) -> Option<RatFn> {
        if real.try_map(|argument| argument.vars().is_empty().then_some(())).is_some() {
            return self.rounding.apply(real);
        }
        let mut found = self.found.lock().unwrap_or_else(PoisonError::into_inner);
        found.push(real.clone());
        Some(RatFn::var(Var(self.first + found.len() as u32 - 1)))
    }
}
