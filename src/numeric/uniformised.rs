//! A Markov chain that moves in steps, and after a Poisson number of them: uniformisation.
//!
//! Nothing is ever subtracted, so tiny chances keep their digits.

use super::NEGLIGIBLE;
use super::matrix::{add_scaled, dot, times};

/// Smaller chances are dropped: their products would be subnormal, and slow.
const DROPPED: f64 = 1e-10 * NEGLIGIBLE;

/// A state of the chain is the chance of each node, followed by what has been earned of each reward.
pub struct Uniformised {
    /// For each node, the chance of each node after one step.
    pub steps: Vec<Vec<(usize, f64)>>,
    /// For each reward, what each node earns in one step.
    pub earnings: Vec<Vec<f64>>,
}

impl Uniformised {
    pub fn size(&self) -> usize {
        self.steps.len()
    }

    /// The state of starting in a node.
    pub fn start_in(&self, node: usize) -> Vec<f64> {
        (0..self.size() + self.earnings.len()).map(|other| f64::from(other == node)).collect()
    }

    pub fn after_steps(&self, mut state: Vec<f64>, count: u32) -> Vec<f64> {
        let mut next = state.clone();
        for _ in 0..count {
            self.step(&state, 1.0, &mut next);
            std::mem::swap(&mut state, &mut next);
        }
        self.normalised(state)
    }

    /// After a Poisson number of steps. `e^mean` must be well within floating point.
    pub fn after_mean(&self, mut term: Vec<f64>, mean: f64) -> Vec<f64> {
        let (mut sum, mut next) = (term.clone(), term.clone());
        for order in 1..4000 {
            self.step(&term, mean / f64::from(order), &mut next);
            std::mem::swap(&mut term, &mut next);
            add_scaled(&mut sum, 1.0, &term);
            if sum.iter().zip(&term).all(|(sum, term)| *term <= 1e-18 * sum) {
                break;
            }
        }
        self.normalised(sum)
    }

    /// After the steps that `power` stands for: its rows are the states reached from each node.
    pub fn leap(&self, state: &[f64], power: &[Vec<f64>]) -> Vec<f64> {
        let mut next = times(state, power);
        add_scaled(&mut next[self.size()..], 1.0, &state[self.size()..]);
        self.normalised(next)
    }

    /// Makes `next` the state one step later, times `weight`.
    fn step(&self, state: &[f64], weight: f64, next: &mut [f64]) {
        let (chances, earned) = next.split_at_mut(self.size());
        chances.fill(0.0);
        for (row, chance) in self.steps.iter().zip(state).filter(|(_, chance)| **chance > DROPPED) {
            let chance = chance * weight;
            row.iter().for_each(|(to, step)| chances[*to] += chance * step);
        }
        for ((total, before), earnings) in earned.iter_mut().zip(&state[self.size()..]).zip(&self.earnings) {
            *total = weight * (before + dot(earnings, state));
        }
    }

    /// Chances must sum to 1; restoring that stops rounding errors from doubling at each squaring.
    fn normalised(&self, mut state: Vec<f64>) -> Vec<f64> {
        let total: f64 = state[..self.size()].iter().sum();
        state
            .iter_mut()
            .for_each(|entry| *entry = if *entry < DROPPED * total { 0.0 } else { *entry / total });
        state
    }
}
