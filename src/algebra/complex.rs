//! All the complex roots of a polynomial with whole coefficients, by Aberth's method in fixed point.

use itertools::Itertools;
use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use super::{Field, Poly, Rational};

/// Each root is wanted to this many bits, beyond those of the coefficients.
const BITS: u64 = 400;
const MOST_ROUNDS: usize = 400;

/// A disc that holds one root. A real root has no imaginary part; of two conjugate roots, this is the upper.
#[derive(Clone, Debug)]
pub struct ComplexRoot {
    pub real: Rational,
    pub imaginary: Rational,
    pub radius: Rational,
}

/// A complex number in units of 2^-bits.
type Fixed = [BigInt; 2];

fn times([a, b]: &Fixed, [c, d]: &Fixed, bits: u64) -> Fixed {
    [(a * c - b * d) >> bits, (a * d + b * c) >> bits]
}

fn over([a, b]: &Fixed, [c, d]: &Fixed, bits: u64) -> Option<Fixed> {
    let norm = Some(c * c + d * d).filter(|norm| !norm.is_zero())?;
    Some([((a * c + b * d) << bits) / &norm, ((b * c - a * d) << bits) / norm])
}

fn plus([a, b]: &Fixed, [c, d]: &Fixed) -> Fixed {
    [a + c, b + d]
}

fn minus([a, b]: &Fixed, [c, d]: &Fixed) -> Fixed {
    [a - c, b - d]
}

fn size([a, b]: &Fixed) -> BigInt {
    a.abs() + b.abs()
}

/// The polynomial over its derivative.
fn newton_step(coefficients: &[BigInt], at: &Fixed, bits: u64) -> Option<Fixed> {
    let (mut value, mut slope) = (Fixed::default(), Fixed::default());
    for coefficient in coefficients.iter().rev() {
        slope = plus(&times(&slope, at, bits), &value);
        value = times(&value, at, bits);
        value[0] += coefficient << bits;
    }
    over(&value, &slope, bits)
}

/// The roots of a square-free polynomial in one variable. None if they do not settle.
pub fn complex_roots(poly: &Poly) -> Option<Vec<ComplexRoot>> {
    let coefficients = poly.listed();
    let wanted = BITS + coefficients.iter().map(BigInt::bits).max()?;
    let (bits, degree) = (2 * wanted, coefficients.len() - 1);
    let one = [BigInt::one() << bits, BigInt::zero()];
    // Where the roots differ widely in size, each is near the ratio of two neighbouring coefficients.
    let guess = |(number, (lower, upper)): (usize, (&BigInt, &BigInt))| {
        let length = (lower.abs().max(BigInt::one()) << (bits - 20)) / upper.abs().max(BigInt::one());
        let (sine, cosine) = (2.0 + 2.399_963 * number as f64).sin_cos();
        [cosine, sine].map(|share| &length * (share * 1e6) as i64)
    };
    let mut roots: Vec<Fixed> = coefficients.iter().tuple_windows().enumerate().map(guess).collect();
    let mut radii = vec![None; degree];
    for _ in 0..MOST_ROUNDS {
        if radii.iter().all(Option::is_some) {
            break;
        }
        crate::progress::poll();
        for index in (0..degree).filter(|&index| radii[index].is_none()).collect_vec() {
            let step = newton_step(&coefficients, &roots[index], bits)?;
            if size(&step).bits() < bits - wanted {
                // Some root lies within the degree times Newton's step.
                radii[index] = Some(BigInt::from(2 * degree) << (bits - wanted));
                continue;
            }
            let pulls = roots.iter().filter_map(|other| over(&step, &minus(&roots[index], other), bits));
            let damping = pulls.fold(one.clone(), |damping, pull| minus(&damping, &pull));
            roots[index] = minus(&roots[index], &over(&step, &damping, bits)?);
        }
    }
    let discs = roots.iter().zip(radii.into_iter().collect::<Option<Vec<BigInt>>>()?).collect_vec();
    let are_apart =
        discs.iter().array_combinations().all(|[a, b]| size(&minus(a.0, b.0)) > 8 * (&a.1 + &b.1));
    let number =
        |units: &BigInt| Rational::from(units.clone()).over(&one[0].clone().into()).unwrap_or_default();
    // A disc that meets the real line would also hold the conjugate root, so its one root is real.
    let root = |([real, imaginary], radius): &(&Fixed, BigInt)| ComplexRoot {
        real: number(real),
        imaginary: if imaginary > radius { number(imaginary) } else { Rational::zero() },
        radius: number(radius),
    };
    are_apart
        .then(|| discs.iter().filter(|([_, imaginary], radius)| *imaginary >= -radius).map(root).collect())
}
