//! The values that one parameter, or the time, runs through.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::ToPrimitive;

use super::wide::Wide;
use crate::algebra::{Field, Rational};
use crate::error::{Error, Result};
use crate::limits::Limits;

#[derive(Clone, Debug)]
pub enum Points {
    Listed(Vec<Rational>),
    /// Point `i` is `(first + i·step)/scale`.
    Even {
        first: BigInt,
        step: BigInt,
        scale: BigInt,
        count: usize,
    },
}

impl Points {
    /// `count` points from `low` to `high`, both included.
    pub fn even(low: &Rational, high: &Rational, count: usize) -> Points {
        let gaps = Rational::from_integer(count.saturating_sub(1).into());
        let step = high.minus(low).over(&gaps).unwrap_or_default();
        let scale = low.denom().lcm(step.denom());
        let [first, step] = [low, &step].map(|value| value.numer() * (&scale / value.denom()));
        Points::Even { first, step, scale, count }
    }

    /// Every whole number from `low` to `high`, or else `low`, so that its row says what is wrong.
    pub fn whole(low: &Rational, high: &Rational) -> Points {
        match high.floor().minus(&low.ceil()).to_usize() {
            Some(gaps) => Points::even(&low.ceil(), &high.floor(), gaps.saturating_add(1)),
            None if high.floor() < *low => Points::Listed(vec![low.clone()]),
            None => Points::even(low, high, usize::MAX),
        }
    }

    pub fn count(&self) -> usize {
        match self {
            Points::Listed(values) => values.len(),
            Points::Even { count, .. } => *count,
        }
    }

    pub fn at(&self, index: usize) -> Rational {
        match self {
            Points::Listed(values) => values[index].clone(),
            Points::Even { first, step, scale, .. } => Rational::new(first + step * index, scale.clone()),
        }
    }

    pub fn to_vec(&self) -> Vec<Rational> {
        (0..self.count()).map(|index| self.at(index)).collect()
    }

    /// Takes no big arithmetic where the point is a ratio of short integers.
    pub(super) fn wide(&self, index: usize) -> Wide {
        let short = || match self {
            Points::Listed(values) => {
                Wide::ratio(values[index].numer().to_i64()?, values[index].denom().to_i64()?)
            }
            Points::Even { first, step, scale, .. } => {
                let top = step.to_i64()?.checked_mul(index as i64)?.checked_add(first.to_i64()?)?;
                Wide::ratio(top, scale.to_i64()?)
            }
        };
        short().unwrap_or_else(|| Wide::near(&self.at(index)))
    }
}

/// The number of combinations of lists with these lengths, if the limit allows it.
pub fn combinations(counts: impl IntoIterator<Item = usize>, limits: &Limits) -> Result<usize> {
    let total = counts.into_iter().try_fold(1, usize::checked_mul);
    total.filter(|total| *total <= limits.points).ok_or_else(|| {
        Error::limit(format!("this asks for more than the limit of {} points", limits.points))
            .hint("use fewer points, or raise --max-points")
    })
}
