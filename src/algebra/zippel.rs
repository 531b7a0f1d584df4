//! Zippel's sparse interpolation: recovers integer polynomials from their values, a variable at a time.
//! It can be unlucky, so callers prove what it returns.

use super::modular::{Points, Prime, Remainders};
use super::{Poly, Var};

/// Polynomials that can be evaluated modulo a prime.
pub(super) trait BlackBox {
    /// Each polynomial's values at the points `start * ratio^j`, for j from 1 to `count`.
    /// `None` if the prime or a point is unlucky.
    fn sample(&self, prime: Prime, start: &[u64], ratio: &[u64], count: usize) -> Option<Vec<Vec<u64>>>;
}

/// The exponents of one polynomial's terms, in the variables recovered so far.
type Support = Vec<Vec<u64>>;

/// The transposed Vandermonde system that gives coefficients from values along a geometric sequence.
struct Vandermonde {
    nodes: Vec<u64>,
    /// The polynomial whose roots are the nodes.
    master: Vec<u64>,
    weights: Vec<u64>,
}

impl Vandermonde {
    fn new(prime: Prime, support: &Support, ratio: &[u64]) -> Option<Vandermonde> {
        let node = |exponents: &Vec<u64>| {
            exponents.iter().zip(ratio).fold(1, |node, (&e, &base)| prime.mul(node, prime.pow(base, e)))
        };
        let nodes: Vec<u64> = support.iter().map(node).collect();
        let mut master = vec![1];
        nodes.iter().for_each(|&node| prime.include_root(&mut master, node));
        let scaled: Vec<u64> = (0..).zip(&master).map(|(power, &c)| prime.mul(power, c)).collect();
        let weights = values_at(prime, &scaled, &nodes).into_iter().map(|value| prime.inverse(value));
        Some(Vandermonde { weights: weights.collect::<Option<_>>()?, nodes, master })
    }

    /// Takes one value more than there are nodes, and fails if that shows a term to be missing.
    fn solve(&self, prime: Prime, values: &[u64]) -> Option<Vec<u64>> {
        let shifted: Vec<u64> =
            (0..self.master.len()).map(|i| prime.dot(&self.master[i..], values)).collect();
        let sums = values_at(prime, &shifted[1..], &self.nodes);
        (shifted[0] == 0).then(|| sums.iter().zip(&self.weights).map(|(&s, &w)| prime.mul(s, w)).collect())
    }
}

/// Horner's rule at all points in step, so that the products do not wait for each other.
fn values_at(prime: Prime, poly: &[u64], points: &[u64]) -> Vec<u64> {
    let mut values = vec![0; points.len()];
    for &coefficient in poly.iter().rev() {
        values.iter_mut().zip(points).for_each(|(v, &x)| *v = prime.mul_add(*v, x, coefficient));
    }
    values
}

/// The coefficients of all polynomials in a row, given their supports.
fn coefficients(
    source: &impl BlackBox,
    prime: Prime,
    systems: &[Vandermonde],
    start: &[u64],
    ratio: &[u64],
) -> Option<Vec<u64>> {
    let count = systems.iter().map(|system| system.master.len()).max()?;
    let samples = source.sample(prime, start, ratio, count)?;
    let solved = systems.iter().zip(&samples).map(|(system, values)| system.solve(prime, values));
    Some(solved.collect::<Option<Vec<_>>>()?.concat())
}

fn systems(prime: Prime, supports: &[Support], ratio: &[u64]) -> Option<Vec<Vandermonde>> {
    supports.iter().map(|support| Vandermonde::new(prime, support, ratio)).collect()
}

/// The supports and the coefficients modulo one prime.
fn discover(
    source: &impl BlackBox,
    prime: Prime,
    degrees: &[(Var, u64)],
    points: &mut Points,
) -> Option<(Vec<Support>, Vec<u64>)> {
    let mut start = points.take(prime, degrees.len());
    let mut ratio = vec![1; degrees.len()];
    let mut known = source.sample(prime, &start, &ratio, 1)?.concat();
    let mut supports: Vec<Support> = known.iter().map(|&v| vec![Vec::new(); usize::from(v != 0)]).collect();
    known.retain(|&value| value != 0);
    for (stage, &(_, degree)) in degrees.iter().enumerate() {
        let systems = systems(prime, &supports, &ratio)?;
        // Newton's interpolation of each coefficient in the new variable, until a value adds nothing.
        let mut curves: Vec<Vec<u64>> = known.iter().map(|&value| vec![value]).collect();
        let mut basis = vec![1];
        for _ in 0..degree {
            prime.include_root(&mut basis, start[stage]);
            start[stage] = points.next(prime);
            let scale = prime.inverse(prime.value_at(&basis, start[stage]))?;
            let mut changed = false;
            for (curve, value) in
                curves.iter_mut().zip(coefficients(source, prime, &systems, &start, &ratio)?)
            {
                let step = prime.mul(prime.sub(value, prime.value_at(curve, start[stage])), scale);
                changed |= step != 0;
                curve.push(0);
                curve.iter_mut().zip(&basis).for_each(|(c, &b)| *c = prime.mul_add(step, b, *c));
            }
            if !changed {
                break;
            }
        }
        known.clear();
        let mut curves = curves.into_iter();
        for support in &mut supports {
            for (exponents, curve) in std::mem::take(support).into_iter().zip(&mut curves) {
                for (exponent, value) in (0..).zip(curve).filter(|&(_, value)| value != 0) {
                    support.push([&exponents[..], &[exponent]].concat());
                    known.push(value);
                }
            }
        }
        (start[stage], ratio[stage]) = (1, points.next(prime));
    }
    Some((supports, known))
}

/// One attempt to recover the polynomials, whose degrees are at most `degrees`.
pub(super) fn interpolate(
    source: &impl BlackBox,
    degrees: &[(Var, u64)],
    primes: &mut impl Iterator<Item = Prime>,
    points: &mut Points,
    spare_bits: u64,
) -> Option<Vec<Poly>> {
    let prime = primes.next()?;
    let (supports, known) = discover(source, prime, degrees, points)?;
    let mut lifted = Remainders::new(known.len());
    lifted.include(prime, known);
    while lifted.values.iter().any(|value| value.bits() + spare_bits > lifted.modulus.bits()) {
        let prime = primes.next()?;
        let (start, ratio) = (vec![1; degrees.len()], points.take(prime, degrees.len()));
        lifted.include(
            prime,
            coefficients(source, prime, &systems(prime, &supports, &ratio)?, &start, &ratio)?,
        );
    }
    let mut values = lifted.values.into_iter();
    let powers =
        |exponents: Vec<u64>| degrees.iter().map(|d| d.0).zip(exponents).filter(|p| p.1 > 0).collect();
    let build = |support: Support| {
        Poly::from_terms(support.into_iter().zip(&mut values).map(|(e, c)| (c, powers(e))))
    };
    Some(supports.into_iter().map(build).collect())
}
