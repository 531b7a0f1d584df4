//! What each law says about itself.

use num_traits::{One, Signed};
use rand_chacha::ChaCha8Rng;
use rand_distr::{Distribution as _, Exp1};

use super::Distribution;
use crate::algebra::{Field, RatFn, Rational};

/// A law with `N` arguments. It must have `phases` or a `distribution`; what it leaves out stays a symbol in closed forms.
pub trait Family<const N: usize> {
    /// Its name in the model language.
    const NAME: &str;
    const ARGUMENTS: [(&str, Range); N];
    /// False unless `phases`, `support` or `transform` gives the transform for all arguments.
    const HAS_CLOSED_TRANSFORM: bool = true;

    fn support<T>(_arguments: [&T; N]) -> Support<'_, T> {
        Support::Unbounded
    }

    /// The law as a mixture of Erlang laws, which keeps every value exact.
    fn phases<F: Field>(_arguments: [&F; N]) -> Option<Vec<ErlangBranch<F>>> {
        None
    }

    /// `E[X^order]`.
    fn moment(_arguments: [&RatFn; N], _order: usize, _functions: &dyn Functions) -> Option<RatFn> {
        None
    }

    /// `E[X^order · e^(-at·X)]`.
    fn transform(_arguments: [&RatFn; N], _order: usize, _at: &RatFn, _: &dyn Functions) -> Option<RatFn> {
        None
    }

    /// `(k, c)`, if the survival function is `e^(-c·t^k)`. A race of such laws with one k has closed forms.
    fn power_hazard(_arguments: [&RatFn; N], _functions: &dyn Functions) -> Option<(RatFn, RatFn)> {
        None
    }

    /// The law in floating point, for numerical integration.
    fn distribution(_arguments: [f64; N]) -> Option<Distribution> {
        None
    }

    /// A random time, for arguments within their ranges. It uses nothing above, so that simulation is a second route.
    fn draw(arguments: [f64; N], random: &mut ChaCha8Rng) -> f64;

    /// The survival function of `_t` in SymPy.
    fn sympy(arguments: [&str; N]) -> String;
}

/// The functions that are not rational, each as a symbol where it has no exact value.
pub trait Functions {
    fn exp(&self, exponent: &RatFn) -> RatFn;
    /// The same as one symbol, not split by the exponent's terms.
    fn whole_exp(&self, exponent: &RatFn) -> RatFn;
    fn power(&self, base: &RatFn, exponent: &RatFn) -> RatFn;
    fn gamma(&self, argument: &RatFn) -> RatFn;
}

/// Where a law's times lie.
#[derive(Clone, Copy, Debug)]
pub enum Support<'a, T> {
    Unbounded,
    Point(&'a T),
    /// Spread evenly between two ends.
    Even(&'a T, &'a T),
}

impl<'a, T> Support<'a, T> {
    /// The least and the greatest time of a bounded law.
    pub fn ends(self) -> Option<[&'a T; 2]> {
        match self {
            Support::Unbounded => None,
            Support::Point(time) => Some([time, time]),
            Support::Even(low, high) => Some([low, high]),
        }
    }
}

/// With probability `weight`, the time is the sum of `stages` exponential times of one rate.
#[derive(Clone, Debug)]
pub struct ErlangBranch<F> {
    pub weight: F,
    pub stages: usize,
    pub rate: F,
}

impl<F: Field> ErlangBranch<F> {
    /// The phases of a law that is no mixture.
    pub(super) fn only(stages: usize, rate: F) -> Vec<ErlangBranch<F>> {
        vec![ErlangBranch { weight: F::whole(1), stages, rate }]
    }
}

/// The values that an argument may have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Range {
    Any,
    Positive,
    NotNegative,
    Count,
    Probability,
    BelowOne,
    /// Above the first argument, which is called `low`.
    AboveLow,
}

impl Range {
    /// `first` is the law's first argument, if that is a number.
    pub fn contains(self, value: &Rational, first: Option<&Rational>) -> bool {
        match self {
            Range::Any => true,
            Range::Positive => value.is_positive(),
            Range::NotNegative => !value.is_negative(),
            Range::Count => value.is_integer() && value.is_positive(),
            Range::Probability => !value.is_negative() && *value <= Rational::one(),
            Range::BelowOne => !value.is_negative() && *value < Rational::one(),
            Range::AboveLow => value.is_positive() && first.is_none_or(|low| low < value),
        }
    }

    /// What follows "must be".
    pub fn words(self) -> &'static str {
        match self {
            Range::Any => "a number",
            Range::Positive => "positive",
            Range::NotNegative => "at least 0",
            Range::Count => "a whole number, at least 1",
            Range::Probability => "in [0, 1]",
            Range::BelowOne => "at least 0 and below 1",
            Range::AboveLow => "above low",
        }
    }

    /// The distance to the bound other than 0, if there is one.
    pub(super) fn room<F: Field>(self, value: &F, first: &F) -> Option<F> {
        match self {
            Range::Probability | Range::BelowOne => Some(F::whole(1).minus(value)),
            Range::AboveLow => Some(value.minus(first)),
            _ => None,
        }
    }
}

pub(super) fn whole(value: usize) -> RatFn {
    RatFn::whole(value as i64)
}

/// A random exponential time of rate 1.
pub(super) fn exponential(random: &mut ChaCha8Rng) -> f64 {
    Exp1.sample(random)
}
