//! Roots that are rational numbers, or rational functions of the other variables.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::integer::fraction;
use super::modular::{Points, Prime};
use super::{Field, Poly, RatFn, Rational, Var};

impl Poly {
    /// Every root in `var` with its multiplicity, if all of them are rational functions of the other
    /// variables.
    pub fn rational_roots_in(&self, var: Var) -> Option<Vec<(RatFn, u64)>> {
        if self.is_zero() {
            return None;
        }
        let mut roots = Vec::new();
        for (factor, multiplicity) in self.factors().1.iter().filter(|(factor, _)| factor.degree(var) > 0) {
            // Scaled by the leading coefficient, the roots are polynomials.
            let (lead, degree) = (factor.leading_in(var), factor.degree(var));
            let scaled = factor.coefficients_in(var).into_iter().skip(1).map(|(exponent, coefficient)| {
                &(&coefficient * &lead.pow(degree - 1 - exponent)) * &Poly::var(var).pow(exponent)
            });
            for root in polynomial_roots(&Poly::sum(scaled) + &Poly::var(var).pow(degree), var)? {
                roots.push((RatFn::new(root, lead.clone())?, *multiplicity));
            }
        }
        roots.sort();
        Some(roots)
    }

    fn replacing(&self, var: Var, value: &Poly) -> Poly {
        let parts = self.coefficients_in(var).into_iter();
        let horner = parts.reduce(|(high, sum), (low, part)| (low, &(&sum * &value.pow(high - low)) + &part));
        horner.map_or_else(Poly::zero, |(exponent, sum)| &sum * &value.pow(exponent))
    }

    /// The coefficients of a polynomial in at most one variable, from the constant up.
    pub(super) fn listed(&self) -> Vec<BigInt> {
        let mut listed = vec![BigInt::zero(); self.total_degree() as usize + 1];
        self.terms().for_each(|(value, powers)| listed[powers.first().map_or(0, |p| p.1 as usize)] = value);
        listed
    }
}

/// The roots of a monic square-free polynomial, if it splits: found with one more variable fixed, and
/// then lifted by Hensel's method.
fn polynomial_roots(mut monic: Poly, var: Var) -> Option<Vec<Poly>> {
    if monic.degree(var) == 1 {
        return Some(vec![&Poly::var(var) - &monic]);
    }
    let Some(other) = monic.vars().into_iter().rfind(|&other| other != var) else {
        let roots = rational_roots(&monic.listed());
        let constants = roots.iter().map(|root| Poly::constant(root.to_integer()));
        return (roots.len() as u64 == monic.degree(var)).then(|| constants.collect());
    };
    let mut points = Points::default();
    let (value, fixed) = (6..).find_map(|size: u64| {
        let value = Poly::constant((points.next(Prime::nth(0)) % size.pow(3)).into());
        let fixed = monic.replacing(other, &value);
        fixed.gcd(&fixed.derivative(var)).is_one().then_some((value, fixed))
    })?;
    let step = &Poly::var(other) - &value;
    let mut roots = polynomial_roots(fixed, var)?;
    for root in &mut roots {
        let slope = monic.replacing(other, &value).derivative(var).replacing(var, root);
        let parts = monic.coefficients_in(var);
        let largest = parts[1..].iter().map(|(e, part)| part.degree(other) / (parts[0].0 - e)).max();
        for order in 1..=largest.unwrap_or(0) {
            let (residual, scale) = (monic.replacing(var, root), step.pow(order));
            let correction =
                residual.divide_exactly(&scale)?.replacing(other, &value).divide_exactly(&slope)?;
            *root = &*root - &(&correction * &scale);
        }
        monic = monic.divide_exactly(&(&Poly::var(var) - root))?;
    }
    Some(roots)
}

/// The value at `point`, times a positive power of the point's denominator.
pub(super) fn cleared_value(coefficients: &[BigInt], point: &Rational) -> BigInt {
    let mut scale = BigInt::one();
    coefficients.iter().rev().fold(BigInt::zero(), |sum, coefficient| {
        let sum = sum * point.numer() + coefficient * &scale;
        scale *= point.denom();
        sum
    })
}

/// Every rational root of a square-free polynomial. Each is a root modulo a small prime, from which
/// Newton's method recovers it.
pub(super) fn rational_roots(coefficients: &[BigInt]) -> Vec<Rational> {
    let [constant, .., lead] = coefficients else { return Vec::new() };
    let slope: Vec<BigInt> = coefficients.iter().zip(0u64..).skip(1).map(|(c, power)| c * power).collect();
    let is_prime = |n: &u64| (2..=n.isqrt()).all(|divisor| !n.is_multiple_of(&divisor));
    let primes = (4..).filter_map(|size: u64| (size.pow(3)..).find(is_prime));
    let (prime, seeds) = primes
        .filter(|&prime| !(lead % prime).is_zero())
        .find_map(|prime| Some((prime, simple_roots_modulo(coefficients, &slope, prime)?)))
        .expect("only finitely many primes merge two roots");
    // A root times the leading coefficient is an integer, and Cauchy's bound limits its size.
    let bits = coefficients.iter().map(BigInt::bits).max().unwrap_or(0) + 3;
    let lifted = seeds.into_iter().filter_map(|(root, inverse)| {
        let [mut root, mut inverse, mut modulus] = [root, inverse, prime].map(BigInt::from);
        while modulus.bits() <= bits {
            modulus = &modulus * &modulus;
            let at = |poly: &[BigInt], x: &BigInt| {
                poly.iter().rfold(BigInt::zero(), |v, c| (v * x + c) % &modulus)
            };
            root = (&root - at(coefficients, &root) * &inverse) % &modulus;
            inverse = (2 - at(&slope, &root) * &inverse) * &inverse % &modulus;
        }
        let half = &modulus >> 1;
        fraction(&(BigInt::mod_floor(&(root * lead + &half), &modulus) - half), lead)
    });
    let plausible = |root: &Rational| root.vanishes() || constant.is_multiple_of(&root.numer().abs());
    lifted.filter(|root| plausible(root) && cleared_value(coefficients, root).is_zero()).collect()
}

/// Each root with the inverse of the slope there; `None` if a slope vanishes.
fn simple_roots_modulo(coefficients: &[BigInt], slope: &[BigInt], prime: u64) -> Option<Vec<(u64, u64)>> {
    let modulus = BigInt::from(prime);
    let [values, slopes] = [coefficients, slope]
        .map(|poly| poly.iter().filter_map(|c| c.mod_floor(&modulus).to_u64()).collect::<Vec<_>>());
    let at = |poly: &[u64], x: u64| poly.iter().rfold(0, |value, c| (value * x + c) % prime);
    let with_inverse = |x| Some((x, BigInt::from(at(&slopes, x)).modinv(&modulus)?.to_u64()?));
    (0..prime).filter(|&x| at(&values, x) == 0).map(with_inverse).collect()
}
