//! The factors of a polynomial that have the degree one or two in one variable.
//!
//! They are found among the roots with the other variables fixed, lifted by Hensel's method, and proved by division.

use itertools::Itertools;
use num_bigint::BigInt;

use super::complex::complex_roots;
use super::split::rational_roots;
use super::{Field, Poly, RatFn, Rational, Var};

/// With other variables, a longer polynomial is not worth lifting.
const HIGHEST_LIFTED: u64 = 16;

impl Poly {
    /// The factors with `var` in them and their multiplicities. Those of a degree above two have no such factor,
    /// unless the polynomial has other variables: then it may be left whole if it does not split altogether.
    pub fn low_factors(&self, var: Var) -> Vec<(Poly, u64)> {
        let parts = self.factors().1.into_iter().filter(|(part, _)| part.degree(var) > 0);
        parts
            .flat_map(|(part, times)| split(&part, var).into_iter().map(move |factor| (factor, times)))
            .collect()
    }
}

/// `poly` is square-free.
fn split(poly: &Poly, var: Var) -> Vec<Poly> {
    if poly.vars() == [var] {
        return split_numbers(poly.clone(), var);
    }
    let linear = |roots: Vec<(RatFn, u64)>| {
        roots.iter().map(|(root, _)| RatFn::var(var).minus(root).numerator().clone()).collect()
    };
    let lifted = || (3..=HIGHEST_LIFTED).contains(&poly.degree(var)).then(|| split_by_lifting(poly, var))?;
    poly.rational_roots_in(var).map(linear).or_else(lifted).unwrap_or_else(|| vec![poly.clone()])
}

/// The polynomial with these coefficients, from the constant up, cleared of denominators.
fn cleared(coefficients: &[Rational], var: Var) -> Poly {
    let horner = |sum: RatFn, next: &Rational| sum.times(&RatFn::var(var)).plus(&RatFn::from_rational(next));
    coefficients.iter().rev().fold(RatFn::whole(0), horner).numerator().clone()
}

fn split_numbers(mut rest: Poly, var: Var) -> Vec<Poly> {
    let mut found = rational_roots(&rest.listed())
        .iter()
        .map(|root| cleared(&[-root, Rational::whole(1)], var))
        .collect_vec();
    found.iter().for_each(|factor| rest = rest.without(factor));
    let roots = (rest.degree(var) > 3).then(|| complex_roots(&rest)).flatten().unwrap_or_default();
    let (real, complex): (Vec<_>, Vec<_>) = roots.iter().partition(|root| root.imaginary.vanishes());
    let pairs = real.iter().array_combinations().map(|[a, b]| (a.real.plus(&b.real), a.real.times(&b.real)));
    let norm = |real: &Rational, imaginary: &Rational| real.times(real).plus(&imaginary.times(imaginary));
    let conjugates =
        complex.iter().map(|root| (root.real.plus(&root.real), norm(&root.real, &root.imaginary)));
    // Times the leading coefficient, the sum and the product of a factor's roots are whole numbers.
    let lead = Rational::from(rest.listed().pop().unwrap_or_default());
    let whole = |value: Rational| {
        let scaled = value.times(&lead);
        Some(scaled.round())
            .filter(|near| f64::from_rational(&near.minus(&scaled)).abs() < 1e-20)?
            .over(&lead)
    };
    for (sum, product) in conjugates.chain(pairs).filter_map(|(sum, product)| whole(sum).zip(whole(product)))
    {
        let factor = cleared(&[product, -sum, Rational::whole(1)], var);
        if let Some(quotient) = rest.divide_exactly(&factor) {
            found.push(factor);
            rest = quotient;
        }
    }
    found.into_iter().chain((rest.degree(var) > 0).then_some(rest)).collect()
}

/// `poly` modulo a polynomial that is monic in `var`.
fn remainder(poly: &RatFn, modulus: &RatFn, var: Var) -> Option<RatFn> {
    let (mut rest, degree) = (poly.clone(), modulus.numerator().degree(var));
    while rest.numerator().degree(var) >= degree {
        let (power, lead) = rest.numerator().coefficients_in(var).remove(0);
        let term = RatFn::new(&lead * &Poly::var(var).pow(power - degree), rest.denominator().clone())?;
        rest = rest.minus(&term.times(modulus));
    }
    Some(rest)
}

/// The reciprocal of `value` modulo a monic polynomial in `var` alone, of degree one or two.
fn reciprocal(value: &RatFn, modulus: &RatFn, var: Var) -> Option<RatFn> {
    let (value, x) = (remainder(value, modulus, var)?, RatFn::var(var));
    // The other root of x² + px + q is −p − x, and a value times its conjugate is a number.
    let other = x.minus(&modulus.derivative(var));
    let conjugate = value.evaluate(&|_| other.clone())?;
    conjugate.over(&remainder(&value.times(&conjugate), modulus, var)?)
}

fn split_by_lifting(poly: &Poly, var: Var) -> Option<Vec<Poly>> {
    // Scaled by the leading coefficient, the polynomial is monic and its monic factors have no denominators.
    let (lead, degree) = (RatFn::from(poly.leading_in(var)), poly.degree(var));
    let with = |form: &RatFn, value: &RatFn, shift: &dyn Fn(Var) -> RatFn| {
        form.evaluate(&|other| if other == var { value.clone() } else { shift(other) })
    };
    let (x, offset) =
        (RatFn::var(var), |other: Var| RatFn::whole(1009 + 7919 * (i64::from(other.0) + 1).pow(3) % 10_007));
    let monic =
        with(&poly.clone().into(), &x.over(&lead)?, &RatFn::var)?.times(&lead.power(degree as i64 - 1)?);
    let fixed = with(&monic, &x, &offset)?;
    let seeds = fixed.numerator().low_factors(var);
    if seeds.iter().any(|(seed, times)| seed.degree(var) > 2 || *times > 1) {
        return None;
    }
    let parts = monic.numerator().coefficients_in(var);
    let weight = parts[1..].iter().map(|(power, part)| part.total_degree().div_ceil(degree - power)).max()?;
    let shifted = with(&monic, &x, &|other| RatFn::var(other).plus(&offset(other)))?;
    let lift = |(seed, _): &(Poly, u64)| {
        let seed = RatFn::new(seed.clone(), seed.leading_in(var))?;
        let (inverse, mut factor) = (reciprocal(&fixed.over(&seed)?, &seed, var)?, seed.clone());
        for order in 1..=weight * seed.numerator().degree(var) {
            let error = remainder(&shifted, &factor, var)?;
            let is_next = |(_, powers): &(BigInt, Vec<(Var, u64)>)| {
                powers.iter().filter(|(other, _)| *other != var).map(|(_, power)| power).sum::<u64>() == order
            };
            let next = RatFn::new(
                Poly::from_terms(error.numerator().terms().filter(is_next)),
                error.denominator().clone(),
            )?;
            factor = factor.plus(&remainder(&next.times(&inverse), &seed, var)?);
        }
        let factor = with(
            &with(&factor, &x, &|other| RatFn::var(other).minus(&offset(other)))?,
            &x.times(&lead),
            &RatFn::var,
        )?;
        Some(factor.numerator().gcd(poly)).filter(|common| common.degree(var) == seed.numerator().degree(var))
    };
    seeds.iter().map(lift).collect()
}
