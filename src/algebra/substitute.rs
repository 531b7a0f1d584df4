//! Puts fractions into polynomials without ever adding two fractions, so with no gcd on the way.

use std::collections::HashMap;

use itertools::Itertools;
use num_bigint::BigInt;

use super::integer::Int;
use super::{Poly, Var};

pub(super) trait Ring: Clone + PartialEq {
    fn integer(value: &Int) -> Self;
    fn product(&self, other: &Self) -> Self;
    fn raised(&self, exponent: u64) -> Self;
    fn sum_of(parts: Vec<Self>) -> Self;
}

impl Ring for Poly {
    fn integer(value: &Int) -> Poly {
        Poly::term(value.clone(), Vec::new())
    }

    fn product(&self, other: &Poly) -> Poly {
        self * other
    }

    fn raised(&self, exponent: u64) -> Poly {
        self.pow(exponent)
    }

    fn sum_of(parts: Vec<Poly>) -> Poly {
        Poly::sum(parts)
    }
}

impl Ring for BigInt {
    fn integer(value: &Int) -> BigInt {
        value.big().into_owned()
    }

    fn product(&self, other: &BigInt) -> BigInt {
        self * other
    }

    fn raised(&self, exponent: u64) -> BigInt {
        num_traits::Pow::pow(self, exponent)
    }

    fn sum_of(parts: Vec<BigInt>) -> BigInt {
        parts.into_iter().sum()
    }
}

/// A coefficient, and powers of numbered bases.
type Term<'a> = (Vec<(usize, u64)>, &'a Int);

/// The numerator and denominator of `top / bottom` where each variable has the fraction `value` gives.
pub(super) fn substitute<R: Ring>(top: &Poly, bottom: &Poly, value: impl Fn(Var) -> (R, R)) -> (R, R) {
    // Variables over one denominator form a group, which is cleared by a single power of it.
    let mut groups: Vec<(R, Vec<(Var, R)>)> = Vec::new();
    for var in top.vars().into_iter().merge(bottom.vars()).dedup() {
        let (numerator, denominator) = value(var);
        match groups.iter_mut().find(|group| group.0 == denominator) {
            Some(group) => group.1.push((var, numerator)),
            None => groups.push((denominator, vec![(var, numerator)])),
        }
    }
    let polys = [top, bottom];
    let mut terms =
        polys.map(|poly| poly.coefficients.iter().map(|c| (Vec::new(), c)).collect::<Vec<Term>>());
    let mut bases = Vec::new();
    let mut include = |base: R, exponents: &[Vec<u64>; 2]| {
        for (term, &exponent) in terms.iter_mut().flatten().zip(exponents.iter().flatten()) {
            term.0.extend((exponent > 0).then_some((bases.len(), exponent)));
        }
        bases.push(base);
    };
    for (denominator, members) in groups {
        let mut totals = polys.map(|poly| vec![0; poly.term_count()]);
        for (var, numerator) in members {
            let exponents = polys.map(|poly| poly.exponents_of(var).collect_vec());
            totals.iter_mut().flatten().zip(exponents.iter().flatten()).for_each(|(total, e)| *total += e);
            include(numerator, &exponents);
        }
        if denominator != R::integer(&Int::ONE) {
            let largest = totals.iter().flatten().copied().max().unwrap_or(0);
            totals.iter_mut().flatten().for_each(|total| *total = largest - *total);
            include(denominator, &totals);
        }
    }
    let mut powers = HashMap::new();
    let sums = terms.map(|mut terms| {
        terms.sort_unstable();
        nested_sum(&terms, 0, &bases, &mut powers)
    });
    sums.into()
}

/// Sums sorted terms that share their first `depth` powers, leaving those out and taking each further
/// shared power outside a bracket.
fn nested_sum<R: Ring>(
    terms: &[Term],
    depth: usize,
    bases: &[R],
    powers: &mut HashMap<(usize, u64), R>,
) -> R {
    let parts = terms.chunk_by(|a, b| a.0.get(depth) == b.0.get(depth)).map(|run| {
        let (first, last) = (&run[0].0, &run[run.len() - 1].0);
        let shared = first.iter().zip(last).take_while(|(a, b)| a == b).count();
        let inner = if let [(_, c)] = run { R::integer(c) } else { nested_sum(run, shared, bases, powers) };
        first[depth..shared].iter().fold(inner, |value, &(base, exponent)| {
            value.product(powers.entry((base, exponent)).or_insert_with(|| bases[base].raised(exponent)))
        })
    });
    R::sum_of(parts.collect())
}
