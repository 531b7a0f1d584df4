//! Discrete time in exact fractions, step by step over one common denominator.

use itertools::Itertools;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{ToPrimitive, Zero};

use super::markov::step_matrix;
use super::{Reward, Series};
use crate::algebra::{Field, Rational};
use crate::error::{Error, Result};
use crate::kernel::Process;
use crate::limits;
use crate::progress::Progress;

pub fn solve(
    process: &Process<Rational>,
    rewards: &[Reward],
    times: &[Rational],
) -> Result<Series<Rational>> {
    let steps = step_matrix(process, &Rational::whole(1));
    let rates =
        rewards.iter().map(|reward| process.nodes.iter().map(|node| reward.rate_in(node)).collect_vec());
    let rates = rates.collect_vec();
    let numbers = steps.iter().flatten().map(|(_, chance)| chance).chain(rates.iter().flatten());
    let scale = numbers.fold(BigInt::from(1), |scale, number| scale.lcm(number.denom()));
    let scaled = |number: &Rational| number.numer() * (&scale / number.denom());
    let steps = steps
        .iter()
        .map(|row| row.iter().map(|(to, chance)| (*to, scaled(chance))).collect_vec())
        .collect_vec();
    let rates = rates.iter().map(|rates| rates.iter().map(scaled).collect_vec()).collect_vec();

    let wanted = times.iter().map(|time| time.to_u64().unwrap_or(u64::MAX)).zip(0..).into_group_map();
    let last = wanted.keys().copied().max().unwrap_or(0);
    if last as f64 * scale.to_f64().map_or(f64::MAX, f64::log10).max(1.0) > limits::DIGITS as f64 {
        return Err(Error::limit(format!(
            "the exact values at these times may pass the limit of {} digits",
            limits::DIGITS
        ))
        .hint("leave out --exact: decimals cover any time"));
    }
    // After t steps, the chances are over scale^t, and what is earned is over scale^(t + 1).
    let mut chances = vec![BigInt::zero(); steps.len()];
    chances[process.start[0].0] = 1.into();
    let (mut denominator, mut totals) = (scale.clone(), vec![BigInt::zero(); rewards.len()]);
    let mut series = vec![vec![Default::default(); times.len()]; rewards.len()];
    let progress = Progress::new("stepping", last as usize);
    for time in 0..=last {
        for ((rates, total), series) in rates.iter().zip(&mut totals).zip(&mut series) {
            let now: BigInt = rates.iter().zip(&chances).map(|(rate, chance)| rate * chance).sum();
            for &index in wanted.get(&time).into_iter().flatten() {
                let over = |top: &BigInt| Rational::from(top.clone()).over(&denominator.clone().into());
                series[index] = [&now, total].map(|top| over(top).unwrap_or_default());
            }
            *total = (&*total + now) * &scale;
        }
        let mut next = vec![BigInt::zero(); steps.len()];
        for (row, chance) in steps.iter().zip(&chances) {
            row.iter().for_each(|(to, step)| next[*to] += chance * step);
        }
        (chances, denominator) = (next, denominator * &scale);
        progress.advance(1);
    }
    Ok(series)
}
