//! A plain dense solver for Markov chains, which shares nothing with the product.

use num_rational::BigRational as Q;
use num_traits::{One, Zero};

pub struct Chain {
    /// Rates, or probabilities in one step, from state to state.
    pub weights: Vec<Vec<Q>>,
    pub start: Vec<Q>,
    pub is_discrete: bool,
}

/// One solution of a consistent system, each row ending in its right side.
fn solve(mut rows: Vec<Vec<Q>>) -> Vec<Q> {
    let (size, mut pivots) = (rows.len(), Vec::new());
    for column in 0..size {
        let Some(found) = (pivots.len()..size).find(|&row| !rows[row][column].is_zero()) else { continue };
        rows.swap(pivots.len(), found);
        let pivot: Vec<Q> = rows[pivots.len()].iter().map(|x| x / &rows[pivots.len()][column]).collect();
        for row in rows.iter_mut().filter(|row| !row[column].is_zero()) {
            let factor = row[column].clone();
            row.iter_mut().zip(&pivot).filter(|(_, p)| !p.is_zero()).for_each(|(x, p)| *x -= &factor * p);
        }
        rows[pivots.len()] = pivot;
        pivots.push(column);
    }
    assert!(rows[pivots.len()..].iter().all(|row| row[size].is_zero()), "the system is consistent");
    let mut solution = vec![Q::zero(); size];
    pivots.into_iter().zip(rows).for_each(|(column, row)| solution[column] = row[size].clone());
    solution
}

fn dot(left: &[Q], right: &[Q]) -> Q {
    left.iter().zip(right).map(|(a, b)| a * b).sum()
}

pub fn indicator(set: &[bool]) -> Vec<Q> {
    set.iter().map(|&is_in| if is_in { Q::one() } else { Q::zero() }).collect()
}

impl Chain {
    /// Row `state` of minus the generator, or of I - P.
    fn outflow(&self, state: usize) -> Vec<Q> {
        let mut row: Vec<Q> = self.weights[state].iter().map(|weight| -weight).collect();
        row[state] += self.weights[state].iter().sum::<Q>();
        row
    }

    /// The long-run share of each state: the x with xL = 0 and x + yL = start, for any graph.
    pub fn shares(&self) -> Vec<Q> {
        let size = self.start.len();
        let outflows: Vec<_> = (0..size).map(|state| self.outflow(state)).collect();
        let column = |state: usize| outflows.iter().map(|row| row[state].clone()).collect::<Vec<_>>();
        let unit = |state: usize| indicator(&(0..size).map(|other| other == state).collect::<Vec<_>>());
        let balance = (0..size).map(|state| [column(state), vec![Q::zero(); size + 1]].concat());
        let origin =
            (0..size).map(|state| [unit(state), column(state), vec![self.start[state].clone()]].concat());
        solve(balance.chain(origin).collect())[..size].to_vec()
    }

    pub fn average(shares: &[Q], reward: &[Q]) -> Q {
        dot(shares, reward)
    }

    /// The chance of entering `target`, and if that is 1 the mean and the variance of the time, counted from 1.
    pub fn passage(&self, target: &[bool]) -> (Q, Option<(Q, Q)>) {
        let size = target.len();
        let row =
            |(row, &is_target): (&Vec<Q>, _)| if is_target { vec![Q::zero(); size] } else { row.clone() };
        let stopped = Chain {
            weights: self.weights.iter().zip(target).map(row).collect(),
            start: self.start.clone(),
            ..*self
        };
        let reach = dot(&stopped.shares(), &indicator(target));
        if !reach.is_one() {
            return (reach, None);
        }
        let mut is_live: Vec<bool> = self.start.iter().map(|weight| !weight.is_zero()).collect();
        for _ in 0..size {
            is_live = (0..size)
                .map(|to| {
                    is_live[to] || (0..size).any(|from| is_live[from] && !stopped.weights[from][to].is_zero())
                })
                .collect();
        }
        let collected = |reward: &dyn Fn(usize) -> Q| {
            let row = |state: usize| match is_live[state] && !target[state] {
                true => [self.outflow(state), vec![reward(state)]].concat(),
                false => indicator(&(0..=size).map(|other| other == state).collect::<Vec<_>>()),
            };
            solve((0..size).map(row).collect())
        };
        let means = collected(&|_| Q::one());
        let squares = collected(&|state| &means[state] + &means[state] - &indicator(&[self.is_discrete])[0]);
        let mean = dot(&self.start, &means);
        let variance = dot(&self.start, &squares) - &mean * &mean;
        (reach, Some((mean, variance)))
    }
}
