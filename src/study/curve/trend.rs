//! Whether a curve rises, or falls, throughout its range.

use std::cmp::Ordering;

use itertools::Itertools;

use super::exact::at;
use super::findings::Sample;
use super::{Curve, Form, Piece};
use crate::algebra::{Field, Rational, midpoint};
use crate::error::Result;
use crate::solve::values::Estimate;

pub enum Trend {
    Holds,
    /// Two points, the lower first, between which the quantity does not move as claimed.
    Against([Rational; 2]),
    /// Rounding hides any change between the ends.
    Hidden,
}

impl Curve<'_> {
    pub fn trend(&self, increases: bool) -> Result<Trend> {
        let claimed = if increases { Ordering::Greater } else { Ordering::Less };
        let (pieces, mut samples) = (self.pieces(), Vec::new());
        for piece in &pieces {
            samples.extend(piece.samples(claimed)?);
        }
        for (index, (cut, value)) in self.cuts.iter().zip(self.at_cuts()).enumerate() {
            let before = index.checked_sub(1).map(|last| (pieces[last], -1));
            let sides = before.into_iter().chain(pieces.get(index).map(|piece| (*piece, 1))).collect_vec();
            let own = value.map(|value| Sample { at: cut.place.at.clone(), value });
            samples.extend(across(&cut.place.at, own.as_ref(), &sides, claimed));
            samples.extend(own);
        }
        samples.sort_by(|a, b| a.at.cmp(&b.at));
        samples.dedup_by(|a, b| a.at == b.at);
        let order = |[left, right]: &[&Sample; 2]| right.value.compare(&left.value);
        let ends = [&samples[0], &samples[samples.len() - 1]];
        let mut pairs = samples.iter().tuple_windows().map(|(left, right)| [left, right]).chain([ends]);
        Ok(match pairs.find(|pair| order(pair).is_some_and(|order| order != claimed)) {
            Some(pair) => Trend::Against(pair.map(|sample| sample.at.clone())),
            None if order(&ends).is_none() => Trend::Hidden,
            None => Trend::Holds,
        })
    }
}

/// Points close enough beside a cut to show a jump the wrong way, if the closed forms on its sides make one.
fn across(cut: &Rational, own: Option<&Sample>, sides: &[(Piece, i64)], claimed: Ordering) -> Vec<Sample> {
    let beside = |depth: usize| {
        let sample = |(piece, side): &(Piece, i64)| {
            let Some(Form::Finite(form)) = piece.form else { return None };
            let point = cut.plus(&piece.steps().nth(depth)?.times(&Rational::whole(*side)));
            Some(Sample { value: Estimate::Exact(at(form, &point)?), at: point })
        };
        sides.iter().filter_map(sample).chain(own.cloned()).sorted_by(|a, b| a.at.cmp(&b.at)).collect_vec()
    };
    let is_wrong = |samples: &Vec<Sample>| {
        samples
            .iter()
            .tuple_windows()
            .any(|(left, right)| right.value.compare(&left.value) == Some(claimed.reverse()))
    };
    let is_continuous = |(piece, _): &(Piece, i64)| match piece.form {
        Some(Form::Finite(form)) => at(form, cut).map(Estimate::Exact).as_ref() == own.map(|own| &own.value),
        _ => true,
    };
    if own.is_some() && sides.iter().all(is_continuous) {
        return Vec::new();
    }
    [0, 1, 2, 4, 8, 16, 64, 256].into_iter().map(beside).find(is_wrong).unwrap_or_default()
}

impl Piece<'_> {
    fn samples(&self, claimed: Ordering) -> Result<Vec<Sample>> {
        match self.form {
            Some(Form::Finite(form)) => Ok(self.exact_samples(form, claimed)),
            Some(Form::Infinite) => {
                let points = [self.inside(), midpoint(&self.inside(), &self.to.place.at)];
                Ok(points.map(|at| Sample { at, value: Estimate::Infinite }).to_vec())
            }
            None => self.grid(),
        }
    }
}
