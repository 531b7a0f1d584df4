//! The best value of a curve, among the candidates of its pieces and its cuts.

use std::cmp::Ordering;

use itertools::Itertools;

use super::findings::{Candidate, Reach, infinite_throughout};
use super::{Curve, Form, Piece};
use crate::error::{Error, Result};
use crate::solve::values::{Estimate, Value};

#[derive(Debug)]
pub struct Optimum {
    pub at: Value,
    pub value: Value,
    /// False if the value is only approached.
    pub is_attained: bool,
    /// Proved to be the same throughout the range.
    pub is_constant: bool,
    /// Whether other places are as good, to within rounding.
    pub is_tied: bool,
}

impl Curve<'_> {
    /// The greatest value, or the least.
    pub fn optimum(&self, greatest: bool) -> Result<Optimum> {
        let better = if greatest { Ordering::Greater } else { Ordering::Less };
        // The cuts come first: on a plateau they are as good as any point, and are known exactly.
        let cuts = self.cuts.iter().zip(self.at_cuts());
        let mut candidates =
            cuts.filter_map(|(cut, value)| Some(Candidate::attained(&cut.place.at, value?))).collect_vec();
        for piece in self.pieces() {
            candidates.extend(piece.candidates(better)?);
        }
        if let Some(pole) = candidates.iter().find(|next| next.reach == Reach::Unbounded && !greatest) {
            let near = pole.at.to_f64() as f32;
            return Err(Error::new(format!(
                "there is no least value: the quantity falls without bound near {near}"
            ))
            .hint("choose a range that leaves this pole out"));
        }
        if candidates.iter().all(|next| next.value == Estimate::Infinite) {
            return Err(infinite_throughout());
        }
        let wins = |next: &Candidate, best: &Candidate| match next.value.compare(&best.value) {
            Some(Ordering::Equal) | None => next.reach < best.reach && best.reach > Reach::Tied,
            order => order == Some(better),
        };
        let best = candidates.iter().reduce(|best, next| if wins(next, best) { next } else { best });
        let best = best.expect("some candidate is finite");
        let is_level = |other: &Candidate| other.value.compare(&best.value).is_none_or(Ordering::is_eq);
        let is_flat =
            |form: &Option<Form>| matches!(form, Some(Form::Finite(form)) if form.vars().is_empty());
        let value = best.shown.clone().or_else(|| best.value.value());
        Ok(Optimum {
            at: best.at.clone(),
            value: value.ok_or_else(|| {
                Error::new("the best value is beyond the range of floating point")
                    .hint("choose a narrower range")
            })?,
            is_attained: best.reach <= Reach::Tied,
            is_constant: self.is_rational()
                && self.forms.iter().all(is_flat)
                && candidates.iter().all(is_level),
            is_tied: candidates.iter().any(|other| other.reach == Reach::Tied && is_level(other)),
        })
    }
}

impl Piece<'_> {
    fn candidates(&self, better: Ordering) -> Result<Vec<Candidate>> {
        match self.form {
            Some(Form::Finite(form)) => Ok(self.exact_candidates(form, better)),
            Some(Form::Infinite) => Ok(vec![Candidate::attained(&self.inside(), Estimate::Infinite)]),
            None => self.searched_candidates(better),
        }
    }
}
