//! One form for powers, exponentials, logarithms and gamma functions, so that equal terms are equal polynomials.
//!
//! Parameters are taken to be positive. Each rule is an identity, so what vanishes here is 0; the converse can fail.

use std::collections::HashMap;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive};

use super::atoms::{Atom, Atoms, multiples};
use super::function::Shape;
use crate::algebra::{Field, Poly, RatFn, Rational, Var};

/// Whole numbers are split by the primes below this.
const SMALL_PRIMES: u32 = 1000;
/// The most factors that a rule multiplies out.
const MOST_FACTORS: i64 = 64;

/// Factors with their exponents.
type Factors = Vec<(RatFn, i64)>;

fn product(factors: impl IntoIterator<Item = Option<RatFn>>) -> Option<RatFn> {
    factors.into_iter().try_fold(RatFn::whole(1), |product, factor| Some(product.times(&factor?)))
}

fn prime_factors(mut number: BigInt) -> Vec<(BigInt, i64)> {
    let mut factors = Vec::new();
    for prime in (2..SMALL_PRIMES).map(BigInt::from) {
        let mut times = 0;
        while number.is_multiple_of(&prime) {
            (number, times) = (number / &prime, times + 1);
        }
        factors.extend((times > 0).then_some((prime, times)));
    }
    factors.extend((!number.is_one()).then_some((number, 1)));
    factors
}

/// The evident factors of a value that is not 0, each with its last term positive, and its numbers.
fn factors(value: &RatFn) -> Factors {
    let mut factors = Vec::new();
    for (poly, side) in [(value.numerator(), 1), (value.denominator(), -1)] {
        let (mut number, parts) = poly.factors();
        for (part, times) in parts {
            let is_flipped = part.terms().last().is_some_and(|(coefficient, _)| coefficient.is_negative());
            number = if is_flipped && times % 2 == 1 { -number } else { number };
            factors.push((if is_flipped { -&part } else { part }.into(), side * times as i64));
        }
        factors.push((Poly::constant(number).into(), side));
    }
    factors
}

/// The term of a sum that is a number.
fn constant_term(value: &RatFn) -> Rational {
    let numbers = multiples(value)
        .into_iter()
        .filter_map(|(unit, count)| Some(unit.as_rational()?.times(&Rational::whole(count))));
    Rational::total(numbers)
}

impl Atoms {
    /// The same value with each function in its one form.
    pub fn canonical(&self, value: &RatFn) -> RatFn {
        let changed = value.vars().into_iter().filter_map(|var| Some((var, self.canonical_atom(var)?)));
        let changed: HashMap<_, _> = changed.filter(|(var, form)| *form != RatFn::var(*var)).collect();
        let at = |var| changed.get(&var).cloned().unwrap_or_else(|| RatFn::var(var));
        self.reduced(
            (!changed.is_empty()).then(|| value.evaluate(&at)).flatten().unwrap_or_else(|| value.clone()),
        )
    }

    fn canonical_atom(&self, var: Var) -> Option<RatFn> {
        let inner = |value: &RatFn| self.canonical(value);
        Some(match self.get(var) {
            Atom::Power { base, exponent } => self.split_power(&inner(&base), &inner(&exponent))?,
            Atom::Exp(exponent) => self.split_exp(&inner(&exponent))?,
            Atom::Log(argument) => self.split_log(&inner(&argument))?,
            Atom::Gamma(argument) => self.shifted_gamma(&inner(&argument))?,
            Atom::Transform { clock, order, at } => {
                self.symbol(Atom::Transform { clock, order, at: inner(&at) })
            }
            Atom::Survival { clock, at } => self.symbol(Atom::Survival { clock, at: inner(&at) }),
            Atom::Density { clock, at } => self.symbol(Atom::Density { clock, at: inner(&at) }),
            Atom::Integral(shapes, until) => {
                let shapes = shapes.into_iter().map(|shape| Shape { rate: inner(&shape.rate), ..shape });
                self.symbol(Atom::Integral(shapes.collect(), until.as_ref().map(inner)))
            }
            _ => return None,
        })
    }

    /// The base and the degree, if the variable is a root.
    fn as_root(&self, var: Var) -> Option<(RatFn, u64)> {
        let Atom::Power { base, exponent } = self.get(var) else { return None };
        Some((base, exponent.as_rational().filter(|exponent| exponent.numer().is_one())?.denom().to_u64()?))
    }

    /// Whether some variable is a root, so that a polynomial can be 0 without looking so.
    pub fn has_roots(&self) -> bool {
        self.vars().any(|var| self.as_root(var).is_some())
    }

    /// The same value with each d-th root to powers below d.
    pub fn reduced(&self, mut value: RatFn) -> RatFn {
        // A root's base holds only earlier variables.
        let mut done = Var(u32::MAX);
        while let Some(var) = value.vars().into_iter().filter(|var| *var < done).max() {
            done = var;
            let Some((base, degree)) = self.as_root(var) else { continue };
            let lowered = |poly: &Poly| {
                let term = |(power, coefficient): (u64, Poly)| {
                    let left = RatFn::from(&coefficient * &Poly::var(var).pow(power % degree));
                    Some(left.times(&base.power((power / degree) as i64)?))
                };
                poly.coefficients_in(var).into_iter().map(term).collect::<Option<Vec<_>>>().map(RatFn::total)
            };
            if value.numerator().degree(var).max(value.denominator().degree(var)) >= degree {
                let sides = lowered(value.numerator()).zip(lowered(value.denominator()));
                value = sides.and_then(|(top, bottom)| top.over(&bottom)).unwrap_or(value);
            }
        }
        value
    }

    /// The same value with no root as a factor of its denominator, as a negative power has it.
    pub fn rationalised(&self, value: &RatFn) -> Option<RatFn> {
        let below = factors(&value.denominator().clone().into());
        below.into_iter().try_fold(value.clone(), |value, (factor, times)| {
            let root = factor
                .vars()
                .first()
                .filter(|var| factor == RatFn::var(**var))
                .and_then(|var| self.as_root(*var));
            let Some((base, degree)) = root.filter(|(_, degree)| times < *degree as i64) else {
                return Some(value);
            };
            value.times(&factor.power(degree as i64)?).over(&base)
        })
    }

    /// Whether the value is surely positive.
    pub fn is_positive(&self, value: &RatFn) -> bool {
        let is_plus = |poly: &Poly| poly.terms().all(|(coefficient, _)| coefficient.is_positive());
        let has_sign = |var| match self.get(var) {
            Atom::Log(_) => false,
            Atom::Gamma(argument) => self.is_positive(&argument),
            Atom::Power { base, .. } => self.is_positive(&base) || self.as_root(var).is_some(),
            Atom::Transform { order, .. } => order % 2 == 0,
            _ => true,
        };
        is_plus(value.numerator()) && is_plus(value.denominator()) && value.vars().into_iter().all(has_sign)
    }

    /// The factors that are surely positive, with numbers split into primes, and then all that is left as one.
    fn positive_factors(&self, value: &RatFn) -> Option<Factors> {
        let (mut split, mut rest) = (Factors::new(), RatFn::whole(1));
        for (factor, times) in factors(value) {
            if let Some(number) = factor.as_rational() {
                let primes = prime_factors(number.numer().abs()).into_iter();
                split.extend(primes.map(|(prime, count)| (Poly::constant(prime).into(), count * times)));
                rest = if number.is_negative() { rest.negative() } else { rest };
            } else if self.is_positive(&factor) {
                split.push((factor, times));
            } else {
                rest = rest.times(&factor.power(times)?);
            }
        }
        split.extend((rest != RatFn::whole(1)).then_some((rest, 1)));
        Some(split)
    }

    pub fn as_atom(&self, value: &RatFn) -> Option<Atom> {
        let [var] = value.vars()[..] else { return None };
        (*value == RatFn::var(var)).then(|| self.get(var))
    }

    /// A power split by the base's factors and the exponent's terms, so that `(c·d)^(t+1)` is `c^t·d^t·c·d`.
    /// None for a negative power of 0.
    pub fn split_power(&self, base: &RatFn, exponent: &RatFn) -> Option<RatFn> {
        if base.vanishes() {
            return Some(self.power(base, exponent));
        }
        // A time in steps is whole, so any factor can be split off.
        let is_in_steps = exponent.vars().into_iter().any(|var| matches!(self.get(var), Atom::Named(_)))
            && exponent.denominator().is_one()
            && self.is_discrete();
        let factors = if is_in_steps { factors(base) } else { self.positive_factors(base)? };
        product(
            factors
                .iter()
                .map(|(factor, times)| self.factor_power(factor, &exponent.times(&RatFn::whole(*times)))),
        )
    }

    fn factor_power(&self, factor: &RatFn, exponent: &RatFn) -> Option<RatFn> {
        match self.as_atom(factor).filter(|_| self.is_positive(factor)) {
            Some(Atom::Exp(inner)) => return self.split_exp(&inner.times(exponent)),
            Some(Atom::Power { base, exponent: inner }) => {
                return self.factor_power(&base, &inner.times(exponent));
            }
            _ => {}
        }
        let number = constant_term(exponent);
        let (whole, part) = (number.floor(), number.minus(&number.floor()));
        let by_number = match part.numer().to_i64().filter(|times| *times <= MOST_FACTORS) {
            Some(times) => {
                let degree = RatFn::from_rational(&Rational::new(1.into(), part.denom().clone()));
                [
                    Some(self.power(factor, &RatFn::from_rational(&whole))),
                    self.power(factor, &degree).power(times),
                ]
            }
            None => [whole, part].map(|piece| Some(self.power(factor, &RatFn::from_rational(&piece)))),
        };
        let terms = multiples(&exponent.minus(&RatFn::from_rational(&number)));
        product(
            terms.into_iter().map(|(unit, count)| self.power(factor, &unit).power(count)).chain(by_number),
        )
    }

    /// `e^(c·log x)` is `x^c`.
    fn split_exp(&self, exponent: &RatFn) -> Option<RatFn> {
        for var in exponent.vars() {
            if let Atom::Log(base) = self.get(var)
                && let times = exponent.derivative(var)
                && !times.vars().into_iter().any(|other| matches!(self.get(other), Atom::Log(_)))
            {
                let rest = exponent.minus(&times.times(&RatFn::var(var)));
                return product([self.split_power(&base, &times), self.split_exp(&rest)]);
            }
        }
        Some(self.exp(exponent))
    }

    fn split_log(&self, argument: &RatFn) -> Option<RatFn> {
        let of_factor = |(factor, times): (RatFn, i64)| {
            let log = match self.as_atom(&factor).filter(|_| self.is_positive(&factor)) {
                Some(Atom::Exp(exponent)) => exponent,
                Some(Atom::Power { base, exponent }) => exponent.times(&self.split_log(&base)?),
                _ => self.symbol(Atom::Log(factor)),
            };
            Some(log.times(&RatFn::whole(times)))
        };
        let factors = self.positive_factors(Some(argument).filter(|argument| !argument.vanishes())?)?;
        factors.into_iter().map(of_factor).collect::<Option<Vec<_>>>().map(RatFn::total)
    }

    /// By `Γ(x + 1) = x·Γ(x)`, until the argument's number is in (0, 1].
    fn shifted_gamma(&self, argument: &RatFn) -> Option<RatFn> {
        let steps = constant_term(argument).ceil().to_i64().filter(|steps| steps.abs() <= MOST_FACTORS)? - 1;
        let first = argument.minus(&RatFn::whole(steps));
        let factor = |step: i64| first.plus(&RatFn::whole(step)).power(if step < 0 { -1 } else { 1 });
        product((steps.min(0)..steps.max(0)).map(factor).chain([Some(self.gamma(&first))]))
    }
}
