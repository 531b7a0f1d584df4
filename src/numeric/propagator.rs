//! `e^(Tt)` for a matrix of rates, without subtraction, so that tiny entries keep their digits.

use super::Uniformised;

/// Up to this many expected jumps the series is summed directly; beyond it, squaring takes over.
const DIRECT_JUMPS: f64 = 16.0;

pub struct Propagator {
    /// An extra last state collects what leaves.
    chain: Uniformised,
    pub fastest: f64,
}

impl Propagator {
    /// `rates[i]` lists the rates from `i`, to another state or (None) out of the set.
    pub fn new(rates: &[Vec<(Option<usize>, f64)>]) -> Propagator {
        let outside = rates.len();
        let moves = |from: usize| rates[from].iter().filter(move |(to, _)| *to != Some(from));
        let exit = |from: usize| moves(from).map(|(_, rate)| rate).sum::<f64>();
        let fastest = (0..outside).map(exit).fold(0.0, f64::max);
        let unit = if fastest > 0.0 { fastest } else { 1.0 };
        let step = |from: usize| {
            let moving = moves(from).map(|(to, rate)| (to.unwrap_or(outside), rate / unit));
            moving.chain([(from, (unit - exit(from)) / unit)]).collect()
        };
        let steps = (0..outside).map(step).chain([vec![(outside, 1.0)]]).collect();
        Propagator { chain: Uniformised { steps, earnings: Vec::new() }, fastest }
    }

    /// Row `i` gives the chance of each state after `time`, and last the chance of having left.
    pub fn at(&self, time: f64) -> Vec<Vec<f64>> {
        let jumps = (self.fastest * time).min(1e300);
        let squarings = if jumps > DIRECT_JUMPS { (jumps / DIRECT_JUMPS).log2().ceil() } else { 0.0 };
        let mut matrix: Vec<_> = (0..self.chain.size())
            .map(|node| self.chain.after_mean(self.chain.start_in(node), jumps / squarings.exp2()))
            .collect();
        for _ in 0..squarings as u32 {
            let square: Vec<_> = matrix.iter().map(|row| self.chain.leap(row, &matrix)).collect();
            if square == matrix {
                break;
            }
            matrix = square;
        }
        matrix
    }
}
