//! `e^(Tt)` for a matrix of rates, without subtraction, so that tiny entries keep their digits.

/// Up to this many expected jumps the series is summed directly; beyond it, squaring takes over.
const DIRECT_JUMPS: f64 = 16.0;

pub struct Propagator {
    /// One step of the uniformised chain. An extra last state collects what leaves.
    steps: Vec<Vec<(usize, f64)>>,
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
        Propagator { steps: (0..outside).map(step).chain([vec![(outside, 1.0)]]).collect(), fastest }
    }

    /// Row `i` gives the chance of each state after `time`, and last the chance of having left.
    pub fn at(&self, time: f64) -> Vec<Vec<f64>> {
        let jumps = (self.fastest * time).min(1e300);
        let squarings = if jumps > DIRECT_JUMPS { (jumps / DIRECT_JUMPS).log2().ceil() } else { 0.0 };
        let mut matrix: Vec<_> =
            (0..self.steps.len()).map(|i| self.series(i, jumps / squarings.exp2())).collect();
        for _ in 0..squarings as u32 {
            let square: Vec<_> = matrix.iter().map(|row| normalised(times(row, &matrix))).collect();
            if square == matrix {
                break;
            }
            matrix = square;
        }
        matrix
    }

    fn series(&self, from: usize, jumps: f64) -> Vec<f64> {
        let mut term = vec![0.0; self.steps.len()];
        term[from] = 1.0;
        let (mut sum, mut next) = (term.clone(), term.clone());
        for order in 1..2000 {
            next.fill(0.0);
            for (steps, mass) in self.steps.iter().zip(&term).filter(|(_, mass)| **mass > 0.0) {
                let mass = mass * jumps / f64::from(order);
                steps.iter().for_each(|(to, chance)| next[*to] += mass * chance);
            }
            std::mem::swap(&mut term, &mut next);
            sum.iter_mut().zip(&term).for_each(|(sum, term)| *sum += term);
            if sum.iter().zip(&term).all(|(sum, term)| *term <= 1e-18 * sum) {
                break;
            }
        }
        normalised(sum)
    }
}

fn times(row: &[f64], matrix: &[Vec<f64>]) -> Vec<f64> {
    let mut product = vec![0.0; row.len()];
    for (factor, other) in row.iter().zip(matrix).filter(|(factor, _)| **factor > 0.0) {
        product.iter_mut().zip(other).for_each(|(sum, entry)| *sum += factor * entry);
    }
    product
}

/// Rows must sum to 1; restoring that stops rounding errors from doubling at each squaring.
fn normalised(mut row: Vec<f64>) -> Vec<f64> {
    let total: f64 = row.iter().sum();
    row.iter_mut().for_each(|entry| *entry /= total);
    row
}
