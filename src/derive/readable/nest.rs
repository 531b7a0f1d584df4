//! Nests a polynomial as `F·Q + R`, again and again, so that it has few symbols.
//!
//! The divisors F are the kernels of logic synthesis: what is left of the terms that share a monomial.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use itertools::Itertools;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive, Zero};

use super::dag::{Dag, Id};
use crate::algebra::{Poly, Var};

/// While this much work is left, several divisors are tried at each step; afterwards only the best.
const SEARCH_BUDGET: usize = 6000;
/// After this much work on all formulas together, nobody will read them through, and speed matters more.
const MOST_EFFORT: usize = 50_000;
const SEARCH_WIDTH: usize = 3;
const MOST_KERNELS: usize = 48;

type Monomial = Vec<(Var, u64)>;
type Terms = BTreeMap<Monomial, BigInt>;

pub struct Nester<'a> {
    pub dag: Dag,
    /// A typical value of each variable. Brackets are signed so that they are positive there.
    sample: Box<dyn Fn(Var) -> f64 + 'a>,
    known: HashMap<Terms, (Id, usize)>,
    budget: usize,
    pub effort: usize,
}

fn exponent(monomial: &Monomial, var: Var) -> u64 {
    monomial.iter().find(|(own, _)| *own == var).map_or(0, |(_, exponent)| *exponent)
}

fn divided(monomial: &Monomial, divisor: &Monomial) -> Option<Monomial> {
    let lower =
        |&(var, own): &(Var, u64)| Some((var, own - exponent(divisor, var))).filter(|(_, left)| *left > 0);
    let divides = divisor.iter().all(|&(var, needed)| exponent(monomial, var) >= needed);
    divides.then(|| monomial.iter().filter_map(lower).collect())
}

fn multiplied(left: &Monomial, right: &Monomial) -> Monomial {
    let join = |a: (Var, u64), b: (Var, u64)| if a.0 == b.0 { Ok((a.0, a.1 + b.1)) } else { Err((a, b)) };
    left.iter().merge(right).copied().coalesce(join).collect()
}

/// Symbols weigh more than numbers.
fn weight(monomial: &Monomial, coefficient: &BigInt) -> usize {
    4 * monomial.len() + usize::from(coefficient.magnitude().bits() > 1)
}

fn total_weight(terms: &Terms) -> usize {
    terms.iter().map(|(monomial, coefficient)| weight(monomial, coefficient)).sum()
}

/// The terms that one term divides, each divided by it.
fn quotient_by_term(terms: &Terms, monomial: &Monomial, coefficient: &BigInt) -> Terms {
    let divide = |(own, value): (&Monomial, &BigInt)| {
        Some((divided(own, monomial)?, value.is_multiple_of(coefficient).then(|| value / coefficient)?))
    };
    terms.iter().filter_map(divide).collect()
}

/// The largest Q such that every term of `divisor` times every term of Q is among `terms`.
fn quotient(terms: &Terms, divisor: &Terms) -> Terms {
    let Some((monomial, coefficient)) = divisor.last_key_value() else { return Terms::new() };
    let mut result = quotient_by_term(terms, monomial, coefficient);
    result.retain(|own, value| {
        divisor.iter().all(|(m, c)| terms.get(&multiplied(own, m)) == Some(&(c * &*value)))
    });
    result
}

/// The common monomial and number, and what is left.
fn split_content(terms: &Terms) -> (Monomial, BigInt, Terms) {
    let lowest = |&(var, _): &(Var, u64)| {
        Some((var, terms.keys().map(|m| exponent(m, var)).min().filter(|e| *e > 0)?))
    };
    let monomial = terms.keys().next().into_iter().flatten().filter_map(lowest).collect();
    let number = terms.values().fold(BigInt::zero(), |gcd, value| gcd.gcd(value));
    let rest = quotient_by_term(terms, &monomial, &number);
    (monomial, number, rest)
}

fn kernels(terms: &Terms) -> BTreeSet<Terms> {
    let (mut found, mut pending) = (BTreeSet::new(), std::collections::VecDeque::from([terms.clone()]));
    while let Some(terms) = pending.pop_front().filter(|_| found.len() < MOST_KERNELS) {
        for var in terms.keys().flatten().map(|(var, _)| *var).sorted().dedup() {
            let kernel = split_content(&quotient_by_term(&terms, &vec![(var, 1)], &1.into())).2;
            if kernel.len() > 1 && found.insert(kernel.clone()) {
                pending.push_back(kernel);
            }
        }
    }
    found
}

/// `[F, Q, R]` with `terms = F·Q + R`, where F holds `kernel`.
fn division(terms: &Terms, kernel: &Terms) -> Option<[Terms; 3]> {
    let mut right = quotient(terms, kernel);
    if right.len() > 1 {
        right = split_content(&right).2;
    } else {
        right = right.into_keys().map(|monomial| (monomial, 1.into())).collect();
    }
    let left = quotient(terms, &right);
    let mut rest = terms.clone();
    for (a, b) in left.keys().cartesian_product(right.keys()) {
        rest.remove(&multiplied(a, b))?;
    }
    let parts = [left, right, rest];
    (!parts[0].is_empty() && parts.iter().all(|part| total_weight(part) < total_weight(terms)))
        .then_some(parts)
}

impl<'a> Nester<'a> {
    pub fn new(sample: impl Fn(Var) -> f64 + 'a) -> Nester<'a> {
        Nester { dag: Dag::default(), sample: Box::new(sample), known: HashMap::new(), budget: 0, effort: 0 }
    }

    pub fn is_tired(&self) -> bool {
        self.effort > MOST_EFFORT
    }

    pub fn nest(&mut self, poly: &Poly) -> Id {
        self.budget = if self.is_tired() { 0 } else { SEARCH_BUDGET };
        self.best(&poly.terms().map(|(coefficient, monomial)| (monomial, coefficient)).collect()).0
    }

    /// Whether the polynomial is better written with the opposite sign.
    pub fn looks_negative(&self, poly: &Poly) -> bool {
        self.is_negative(&poly.terms().map(|(coefficient, monomial)| (monomial, coefficient)).collect())
    }

    fn is_negative(&self, terms: &Terms) -> bool {
        let value = |(monomial, coefficient): (&Monomial, &BigInt)| {
            let powers = monomial.iter().map(|&(var, exponent)| (self.sample)(var).powf(exponent as f64));
            coefficient.to_f64().unwrap_or(0.0) * powers.product::<f64>()
        };
        let sum: f64 = terms.iter().map(value).sum();
        if sum.is_normal() { sum < 0.0 } else { terms.values().next().is_some_and(Signed::is_negative) }
    }

    fn term(&mut self, monomial: &Monomial, coefficient: &BigInt) -> (Id, usize) {
        let mut factors = monomial.iter().map(|&(var, exponent)| self.dag.power(var, exponent)).collect_vec();
        factors.push(self.dag.number(coefficient.clone()));
        (self.dag.product(factors), weight(monomial, coefficient))
    }

    /// As `best`, with any minus sign outside the bracket.
    fn factor(&mut self, terms: &Terms) -> (Id, usize) {
        if !self.is_negative(terms) {
            return self.best(terms);
        }
        let (positive, cost) = self.best(&terms.iter().map(|(m, c)| (m.clone(), -c)).collect());
        let sign = self.dag.number(-1);
        (self.dag.product([sign, positive]), cost)
    }

    fn best(&mut self, terms: &Terms) -> (Id, usize) {
        if let Some(known) = self.known.get(terms) {
            return *known;
        }
        let best = self.search(terms);
        self.known.insert(terms.clone(), best);
        best
    }

    fn search(&mut self, terms: &Terms) -> (Id, usize) {
        self.budget = self.budget.saturating_sub(terms.len());
        self.effort += terms.len();
        let (monomial, number, rest) = split_content(terms);
        if terms.len() > 1 && rest != *terms {
            let (content, inner) = (self.term(&monomial, &number), self.factor(&rest));
            return (self.dag.product([content.0, inner.0]), content.1 + inner.1);
        }
        let divisions = kernels(terms).iter().filter_map(|kernel| division(terms, kernel)).collect_vec();
        let promise =
            |parts: &[Terms; 3]| (!parts[2].is_empty(), parts.iter().map(total_weight).sum::<usize>());
        let width = if self.budget > 0 { SEARCH_WIDTH } else { 1 };
        let mut options = Vec::new();
        for [left, right, rest] in
            divisions.into_iter().sorted_by_key(promise).unique_by(|parts| parts[2].clone()).take(width)
        {
            let (left, right, rest) = (self.factor(&left), self.factor(&right), self.best(&rest));
            let product = self.dag.product([left.0, right.0]);
            options.push((self.dag.flat_sum([product, rest.0]), left.1 + right.1 + rest.1));
        }
        options.into_iter().min_by_key(|(_, cost)| *cost).unwrap_or_else(|| {
            let plain =
                terms.iter().map(|(monomial, coefficient)| self.term(monomial, coefficient).0).collect_vec();
            (self.dag.sum(plain), total_weight(terms))
        })
    }
}
