//! Sparse polynomials in many variables over the integers.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::fmt;
use std::ops::{Add, Neg, Sub};
use std::slice::ChunksExact;

use itertools::Itertools;
use num_bigint::BigInt;

use super::integer::{Int, power};
use super::layout::{Layout, Var};

/// Variables, ascending, with their non-zero exponents.
pub type Powers = Vec<(Var, u64)>;

/// Terms in descending lex order, none zero, in the layout that their degrees dictate: equal
/// polynomials are equal field by field.
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Poly {
    pub(super) layout: Layout,
    pub(super) exponents: Vec<u64>,
    pub(super) coefficients: Vec<Int>,
}

impl Poly {
    pub fn zero() -> Poly {
        Poly { layout: Layout::new(Vec::new()), exponents: Vec::new(), coefficients: Vec::new() }
    }

    pub fn one() -> Poly {
        Poly::term(Int::ONE, Vec::new())
    }

    pub fn constant(value: BigInt) -> Poly {
        Poly::term(value.into(), Vec::new())
    }

    pub fn var(var: Var) -> Poly {
        Poly::term(Int::ONE, vec![(var, 1)])
    }

    pub(super) fn term(coefficient: Int, mut powers: Powers) -> Poly {
        if coefficient.is_zero() {
            return Poly::zero();
        }
        powers.retain(|&(_, exponent)| exponent > 0);
        let layout = Layout::new(powers);
        let mut exponents = vec![0; layout.words];
        for (position, &(_, exponent)) in layout.degrees.iter().enumerate() {
            layout.field(position).add(&mut exponents, exponent);
        }
        Poly { layout, exponents, coefficients: vec![coefficient] }
    }

    /// The sum of terms, given in any order.
    pub fn from_terms(terms: impl IntoIterator<Item = (BigInt, Powers)>) -> Poly {
        let (coefficients, monomials): (Vec<Int>, Vec<Powers>) =
            terms.into_iter().map(|(coefficient, powers)| (Int::from(coefficient), powers)).unzip();
        let mut degrees = BTreeMap::new();
        for powers in &monomials {
            for &(var, _) in powers {
                let exponent = powers.iter().filter(|power| power.0 == var).map(|power| power.1).sum();
                let degree: &mut u64 = degrees.entry(var).or_default();
                *degree = (*degree).max(exponent);
            }
        }
        let layout = Layout::new(degrees.into_iter().collect());
        let mut exponents = vec![0; monomials.len() * layout.words];
        for (powers, packed) in monomials.iter().zip(exponents.chunks_exact_mut(layout.words)) {
            for &(var, exponent) in powers {
                layout.field(layout.position(var).expect("it was just listed")).add(packed, exponent);
            }
        }
        Poly::from_unsorted(layout, &exponents, coefficients)
    }

    pub(super) fn from_unsorted(layout: Layout, exponents: &[u64], coefficients: Vec<Int>) -> Poly {
        let mut terms: Vec<_> = exponents.chunks_exact(layout.words).zip(coefficients).collect();
        terms.sort_by(|a, b| b.0.cmp(a.0));
        let merged = terms
            .into_iter()
            .coalesce(|a, b| if a.0 == b.0 { Ok((a.0, a.1.plus(&b.1))) } else { Err((a, b)) });
        let (mut exponents, mut coefficients) = (Vec::new(), Vec::new());
        for (monomial, coefficient) in merged.filter(|term| !term.1.is_zero()) {
            exponents.extend_from_slice(monomial);
            coefficients.push(coefficient);
        }
        Poly { layout, exponents, coefficients }.tightened()
    }

    /// Restores the canonical layout after degrees may have dropped.
    pub(super) fn tightened(self) -> Poly {
        let degrees = (self.layout.degrees.iter().zip(self.layout.fields()))
            .map(|(&(var, _), field)| (var, self.monomials().map(|m| field.get(m)).max().unwrap_or(0)))
            .filter(|&(_, degree)| degree > 0);
        let layout = Layout::new(degrees.collect());
        self.in_layout(layout)
    }

    pub(super) fn in_layout(mut self, layout: Layout) -> Poly {
        if !self.layout.packs_like(&layout) {
            self.exponents = self.layout.repack(&self.exponents, &layout);
        }
        Poly { layout, ..self }
    }

    pub(super) fn packed_for(&self, layout: &Layout) -> Cow<'_, [u64]> {
        if self.layout.packs_like(layout) {
            Cow::Borrowed(&self.exponents)
        } else {
            Cow::Owned(self.layout.repack(&self.exponents, layout))
        }
    }

    pub(super) fn monomials(&self) -> ChunksExact<'_, u64> {
        self.exponents.chunks_exact(self.layout.words)
    }

    pub fn is_zero(&self) -> bool {
        self.coefficients.is_empty()
    }

    pub fn is_one(&self) -> bool {
        self.is_constant() && self.coefficients == [Int::ONE]
    }

    pub fn is_constant(&self) -> bool {
        self.layout.degrees.is_empty()
    }

    pub fn as_constant(&self) -> Option<BigInt> {
        self.is_constant().then(|| self.coefficients.first().unwrap_or(&Int::ZERO).big().into_owned())
    }

    /// Whether the first term has a minus sign.
    pub fn leads_negative(&self) -> bool {
        self.coefficients.first().is_some_and(Int::is_negative)
    }

    pub(super) fn with_positive_lead(self) -> Poly {
        if self.leads_negative() { -&self } else { self }
    }

    pub fn term_count(&self) -> usize {
        self.coefficients.len()
    }

    /// The variables that occur, ascending.
    pub fn vars(&self) -> Vec<Var> {
        self.layout.degrees.iter().map(|&(var, _)| var).collect()
    }

    pub fn degree(&self, var: Var) -> u64 {
        self.layout.position(var).map_or(0, |position| self.layout.degrees[position].1)
    }

    pub fn total_degree(&self) -> u64 {
        let fields = self.layout.fields();
        let total = |monomial| fields.iter().map(|field| field.get(monomial)).fold(0, u64::saturating_add);
        self.monomials().map(total).max().unwrap_or(0)
    }

    /// The terms in descending lex order, the lowest variable being the most significant.
    pub fn terms(&self) -> impl Iterator<Item = (BigInt, Powers)> + '_ {
        self.coefficients.iter().map(|coefficient| coefficient.big().into_owned()).zip(self.powers())
    }

    pub(super) fn powers(&self) -> impl Iterator<Item = Powers> + '_ {
        let fields = self.layout.fields();
        self.monomials().map(move |monomial| {
            let all = self.layout.degrees.iter().zip(&fields).map(|(d, field)| (d.0, field.get(monomial)));
            all.filter(|&(_, exponent)| exponent > 0).collect()
        })
    }

    pub fn pow(&self, exponent: u64) -> Poly {
        // Squaring costs more than repeated products once a power is sparse.
        if self.term_count() > 2 && self.layout.degrees.len() > 1 && exponent > 0 {
            return (1..exponent).fold(self.clone(), |result, _| &result * self);
        }
        power(self, exponent, Poly::one(), |a, b| a * b)
    }

    pub fn derivative(&self, var: Var) -> Poly {
        let Some(position) = self.layout.position(var) else { return Poly::zero() };
        let field = self.layout.field(position);
        let mut result = Poly { layout: self.layout.clone(), ..Poly::zero() };
        for (monomial, coefficient) in self.monomials().zip(&self.coefficients) {
            let exponent = field.get(monomial);
            if exponent > 0 {
                field.subtract(result.push(monomial, coefficient.times(&i128::from(exponent).into())), 1);
            }
        }
        result.tightened()
    }

    /// Appends a term, and returns its exponents.
    fn push(&mut self, monomial: &[u64], coefficient: Int) -> &mut [u64] {
        let start = self.exponents.len();
        self.exponents.extend_from_slice(monomial);
        self.coefficients.push(coefficient);
        &mut self.exponents[start..]
    }

    /// The non-zero coefficients of the powers of `var`, highest power first.
    pub fn coefficients_in(&self, var: Var) -> Vec<(u64, Poly)> {
        self.coefficients_in_all(&[var]).into_iter().rev().map(|(powers, part)| (powers[0], part)).collect()
    }

    /// The non-zero coefficients of the monomials in `vars`, by their exponents.
    pub(super) fn coefficients_in_all(&self, vars: &[Var]) -> BTreeMap<Vec<u64>, Poly> {
        let fields: Vec<_> =
            vars.iter().map(|&v| Some(self.layout.field(self.layout.position(v)?))).collect();
        let mut parts = BTreeMap::new();
        for (monomial, coefficient) in self.monomials().zip(&self.coefficients) {
            let key: Vec<u64> = fields.iter().map(|field| field.map_or(0, |f| f.get(monomial))).collect();
            let part =
                parts.entry(key).or_insert_with(|| Poly { layout: self.layout.clone(), ..Poly::zero() });
            let rest = part.push(monomial, coefficient.clone());
            fields.iter().flatten().for_each(|field| field.subtract(rest, field.get(monomial)));
        }
        parts.into_iter().map(|(key, part)| (key, part.tightened())).collect()
    }

    /// Adds in pairs, so that many small parts do not each copy a long sum.
    pub fn sum(parts: impl IntoIterator<Item = Poly>) -> Poly {
        parts.into_iter().tree_reduce(|a, b| &a + &b).unwrap_or_else(Poly::zero)
    }

    fn merged(&self, other: &Poly, signed: impl Fn(&Int) -> Int) -> Poly {
        let layout = self.layout.merge(&other.layout, u64::max);
        let (left, right, words) = (self.packed_for(&layout), other.packed_for(&layout), layout.words);
        let mut left = left.chunks_exact(words).zip(&self.coefficients).peekable();
        let mut right = right.chunks_exact(words).zip(&other.coefficients).peekable();
        let mut sum = Poly { layout, ..Poly::zero() };
        sum.coefficients.reserve(self.term_count().max(other.term_count()));
        let mut cancelled = false;
        while let (Some(&(a, x)), Some(&(b, y))) = (left.peek(), right.peek()) {
            let order = a.cmp(b);
            let (monomial, coefficient) = match order {
                Ordering::Greater => (a, x.clone()),
                Ordering::Less => (b, signed(y)),
                Ordering::Equal => (a, x.plus(&signed(y))),
            };
            left.next_if(|_| order.is_ge());
            right.next_if(|_| order.is_le());
            if coefficient.is_zero() {
                cancelled = true;
            } else {
                sum.push(monomial, coefficient);
            }
        }
        for (monomial, coefficient) in
            left.map(|(a, x)| (a, x.clone())).chain(right.map(|(b, y)| (b, signed(y))))
        {
            sum.push(monomial, coefficient);
        }
        if cancelled { sum.tightened() } else { sum }
    }

    pub(super) fn with_coefficients(&self, coefficients: Vec<Int>) -> Poly {
        Poly { layout: self.layout.clone(), exponents: self.exponents.clone(), coefficients }
    }
}

impl Add for &Poly {
    type Output = Poly;

    fn add(self, other: &Poly) -> Poly {
        self.merged(other, Int::clone)
    }
}

impl Sub for &Poly {
    type Output = Poly;

    fn sub(self, other: &Poly) -> Poly {
        self.merged(other, Int::negative)
    }
}

impl Neg for &Poly {
    type Output = Poly;

    fn neg(self) -> Poly {
        self.with_coefficients(self.coefficients.iter().map(Int::negative).collect())
    }
}

impl fmt::Debug for Poly {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let terms = self.terms().map(|(coefficient, powers)| {
            format!("{coefficient}{}", powers.iter().map(|(var, e)| format!("*x{}^{e}", var.0)).join(""))
        });
        write!(f, "({})", terms.format(" + "))
    }
}
