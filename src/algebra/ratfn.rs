//! Quotients of polynomials, always in lowest terms.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::integer::Int;
use super::substitute::substitute;
use super::{Field, Poly, Rational, Var};

/// The denominator's leading coefficient is positive, so equal functions are equal field by field.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct RatFn {
    numerator: Poly,
    denominator: Poly,
}

impl From<Poly> for RatFn {
    fn from(numerator: Poly) -> RatFn {
        RatFn { numerator, denominator: Poly::one() }
    }
}

/// Divides both by their gcd.
fn cancel(a: Poly, b: Poly) -> (Poly, Poly) {
    let common = a.gcd(&b);
    if common.is_one() { (a, b) } else { (a.without(&common), b.without(&common)) }
}

impl RatFn {
    /// `None` for a zero denominator.
    pub fn new(numerator: Poly, denominator: Poly) -> Option<RatFn> {
        (!denominator.is_zero()).then(|| {
            let (numerator, denominator) = cancel(numerator, denominator);
            RatFn::from_coprime(numerator, denominator)
        })
    }

    fn from_coprime(numerator: Poly, denominator: Poly) -> RatFn {
        if denominator.leads_negative() {
            RatFn { numerator: -&numerator, denominator: -&denominator }
        } else {
            RatFn { numerator, denominator }
        }
    }

    pub fn var(var: Var) -> RatFn {
        Poly::var(var).into()
    }

    pub fn numerator(&self) -> &Poly {
        &self.numerator
    }

    pub fn denominator(&self) -> &Poly {
        &self.denominator
    }

    /// The variables that occur, ascending.
    pub fn vars(&self) -> Vec<Var> {
        self.numerator.vars().into_iter().merge(self.denominator.vars()).dedup().collect()
    }

    pub fn term_count(&self) -> usize {
        self.numerator.term_count() + self.denominator.term_count()
    }

    pub fn derivative(&self, var: Var) -> RatFn {
        let (rest, slope) = cancel(self.denominator.clone(), self.denominator.derivative(var));
        let top = &(&self.numerator.derivative(var) * &rest) - &(&self.numerator * &slope);
        // Only factors free of `var` can cancel, and `rest` has none of those.
        let (top, bottom) = cancel(top, self.denominator.clone());
        RatFn::from_coprime(top, &bottom * &rest)
    }

    /// `None` at a pole. With rational functions for values, this is substitution.
    pub fn evaluate<F: Field>(&self, value: &impl Fn(Var) -> F) -> Option<F> {
        F::quotient_at(&self.numerator, &self.denominator, value)
    }

    fn reciprocal(&self) -> Option<RatFn> {
        (!self.vanishes()).then(|| RatFn::from_coprime(self.denominator.clone(), self.numerator.clone()))
    }
}

impl Field for RatFn {
    fn from_rational(value: &Rational) -> RatFn {
        RatFn::from_coprime(Poly::constant(value.numer().clone()), Poly::constant(value.denom().clone()))
    }

    fn whole(value: i64) -> RatFn {
        Poly::term(Int::Small(value), Vec::new()).into()
    }

    fn vanishes(&self) -> bool {
        self.numerator.is_zero()
    }

    /// Henrici's sum: only the gcd of the denominators can cancel.
    fn plus(&self, other: &RatFn) -> RatFn {
        if self.denominator == other.denominator {
            let (numerator, denominator) =
                cancel(&self.numerator + &other.numerator, self.denominator.clone());
            return RatFn { numerator, denominator };
        }
        let common = self.denominator.gcd(&other.denominator);
        let (left, right) = (self.denominator.without(&common), other.denominator.without(&common));
        let (numerator, common) = cancel(&(&self.numerator * &right) + &(&other.numerator * &left), common);
        RatFn { numerator, denominator: &(&left * &right) * &common }
    }

    fn times(&self, other: &RatFn) -> RatFn {
        if self.denominator.is_one() && other.denominator.is_one() {
            return (&self.numerator * &other.numerator).into();
        }
        let (a, d) = cancel(self.numerator.clone(), other.denominator.clone());
        let (c, b) = cancel(other.numerator.clone(), self.denominator.clone());
        RatFn { numerator: &a * &c, denominator: &b * &d }
    }

    fn negative(&self) -> RatFn {
        RatFn { numerator: -&self.numerator, denominator: self.denominator.clone() }
    }

    fn over(&self, other: &RatFn) -> Option<RatFn> {
        Some(self.times(&other.reciprocal()?))
    }

    fn power(&self, exponent: i64) -> Option<RatFn> {
        let size = exponent.unsigned_abs();
        let raised = RatFn { numerator: self.numerator.pow(size), denominator: self.denominator.pow(size) };
        if exponent < 0 { raised.reciprocal() } else { Some(raised) }
    }

    fn as_rational(&self) -> Option<Rational> {
        Some(Rational::new_raw(self.numerator.as_constant()?, self.denominator.as_constant()?))
    }

    /// Parts over one denominator are added with no gcd between them.
    fn total(parts: impl IntoIterator<Item = RatFn>) -> RatFn {
        let mut groups = BTreeMap::<Poly, Vec<Poly>>::new();
        parts.into_iter().for_each(|part| groups.entry(part.denominator).or_default().push(part.numerator));
        let sums = groups.into_iter().map(|(denominator, numerators)| {
            let reduced = numerators.len() == 1;
            let sum = Poly::sum(numerators);
            let (numerator, denominator) =
                if reduced { (sum, denominator) } else { cancel(sum, denominator) };
            RatFn { numerator, denominator }
        });
        sums.tree_reduce(|a, b| a.plus(&b)).unwrap_or_else(|| RatFn::whole(0))
    }

    fn size(&self) -> usize {
        self.term_count()
    }

    fn coefficient_bits(&self) -> u64 {
        [self.numerator(), self.denominator()]
            .into_iter()
            .flat_map(|poly| &poly.coefficients)
            .map(|coefficient| coefficient.bits())
            .max()
            .unwrap_or(0)
    }

    fn quotient_at(numerator: &Poly, denominator: &Poly, value: &impl Fn(Var) -> RatFn) -> Option<RatFn> {
        let parts = |var| {
            let RatFn { numerator, denominator } = value(var);
            (numerator, denominator)
        };
        let (numerator, denominator) = substitute(numerator, denominator, parts);
        RatFn::new(numerator, denominator)
    }
}
