//! Works out the operators of a formula in any field, within the limits.

use num_traits::{Signed, ToPrimitive};

use super::real::{Real, Reals};
use crate::algebra::{Field, Rational};
use crate::error::{Error, Result};
use crate::limits::{self, Limits};
use crate::syntax::Expr;

/// The value of `expr`, where `leaf` gives the value of each name, call and entry.
pub fn evaluate<F: Field>(expr: &Expr, leaf: &mut dyn FnMut(&Expr) -> Result<F>) -> Result<F> {
    Budget::for_results(&Limits::default()).evaluate(expr, leaf)
}

/// The same with real functions and any powers, which `reals` works out.
pub fn evaluate_with<F: Field>(
    expr: &Expr,
    reals: Option<&dyn Reals<F>>,
    leaf: &mut dyn FnMut(&Expr) -> Result<F>,
) -> Result<F> {
    Budget::for_results(&Limits::default()).with(reals).evaluate(expr, leaf)
}

/// The same for a formula that comes from a file, which is stopped sooner if it grows.
pub fn evaluate_input<F: Field>(expr: &Expr, leaf: &mut dyn FnMut(&Expr) -> Result<F>) -> Result<F> {
    Budget::for_input(&Limits::default()).evaluate(expr, leaf)
}

/// The value of a formula that may hold only numbers.
pub fn constant(expr: &Expr) -> Result<Rational> {
    evaluate(expr, &mut |symbol| {
        let error = Error::new(format!("expected a number, but found `{symbol}`")).at(symbol.span());
        Err(error.hint("write a number such as 0.05, 1/3 or 1e-6; a formula belongs in a `let`"))
    })
}

/// A number as a message shows it: exactly, unless that is long.
pub(super) fn short(value: &Rational) -> String {
    match value.to_f64() {
        Some(near) if value.numer().bits() + value.denom().bits() > 128 => format!("about {near:e}"),
        _ => value.to_string(),
    }
}

pub(super) struct Budget<'r, F> {
    terms: usize,
    /// Pairs of terms that one product may multiply.
    pairs: usize,
    reals: Option<&'r dyn Reals<F>>,
}

impl<'r, F: Field> Budget<'r, F> {
    /// The formulas of a model are short unless they are absurd, so they are stopped early.
    pub fn for_input(limits: &Limits) -> Self {
        Budget { terms: limits.terms, pairs: limits.terms, reals: None }
    }

    /// Closed forms can be long, and a ratio of two of them often cancels.
    pub fn for_results(limits: &Limits) -> Self {
        Budget { terms: limits.terms, pairs: limits.terms.saturating_mul(1000), reals: None }
    }

    pub fn with(self, reals: Option<&'r dyn Reals<F>>) -> Self {
        Budget { reals, ..self }
    }

    pub fn evaluate(&self, expr: &Expr, leaf: &mut dyn FnMut(&Expr) -> Result<F>) -> Result<F> {
        let value = self.operate(expr, leaf).map_err(|error| placed(error, expr))?;
        Ok(match (self.reals, expr) {
            (Some(reals), Expr::Product(_) | Expr::Quotient(..) | Expr::Power(..)) => reals.simplified(value),
            _ => value,
        })
    }

    fn operate(&self, expr: &Expr, leaf: &mut dyn FnMut(&Expr) -> Result<F>) -> Result<F> {
        if let Some((reals, (function, argument))) = self.reals.zip(expr.as_real_call()) {
            let argument = self.evaluate(argument, leaf)?;
            let real = match function {
                "exp" => Real::Exp(argument),
                "log" => Real::Log(argument),
                "Gamma" => Real::Gamma(argument),
                _ => Real::Power(argument, F::from_rational(&Rational::new(1.into(), 2.into()))),
            };
            return applied(reals, &real, expr);
        }
        match expr {
            Expr::Number(value, _) => Ok(F::from_rational(value)),
            Expr::Name(_) | Expr::Call(_) | Expr::Entry(_) => leaf(expr),
            Expr::Neg(inner) => Ok(self.evaluate(inner, leaf)?.negative()),
            Expr::Sum(terms) => {
                let values =
                    terms.iter().map(|term| self.evaluate(term, leaf)).collect::<Result<Vec<F>>>()?;
                self.bounded(F::total(values))
            }
            Expr::Product(factors) => {
                let Some((first, others)) = factors.split_first() else { return Ok(F::whole(1)) };
                let first = self.evaluate(first, leaf)?;
                others
                    .iter()
                    .try_fold(first, |product, factor| self.times(&product, &self.evaluate(factor, leaf)?))
            }
            Expr::Quotient(dividend, divisor) => {
                let (top, bottom) = (self.evaluate(dividend, leaf)?, self.evaluate(divisor, leaf)?);
                self.affordable(&top, &bottom)?;
                self.bounded(top.over(&bottom).ok_or_else(|| division_by_zero(divisor))?)
            }
            Expr::Power(base, exponent) => {
                let (value, times) = (self.evaluate(base, leaf)?, self.evaluate(exponent, leaf)?);
                if let Some(reals) =
                    self.reals.filter(|_| !times.as_rational().is_some_and(|times| times.is_integer()))
                {
                    return applied(reals, &Real::Power(value, times), expr);
                }
                let times = whole_exponent(&times, exponent).map_err(|error| placed(error, exponent))?;
                let size = Budget { pairs: self.terms, ..*self }.raise(value, times.unsigned_abs())?;
                if times < 0 {
                    F::whole(1).over(&size).ok_or_else(|| division_by_zero(base))
                } else {
                    Ok(size)
                }
            }
        }
    }

    /// By squaring, so that a limit stops the work when it is passed.
    fn raise(&self, base: F, exponent: u64) -> Result<F> {
        let Some(top_bit) = exponent.checked_ilog2() else { return Ok(F::whole(1)) };
        (0..top_bit).rev().try_fold(base.clone(), |power, bit| {
            let square = self.times(&power, &power)?;
            if exponent >> bit & 1 == 1 { self.times(&square, &base) } else { Ok(square) }
        })
    }

    fn times(&self, left: &F, right: &F) -> Result<F> {
        self.affordable(left, right)?;
        self.bounded(left.times(right))
    }

    fn affordable(&self, left: &F, right: &F) -> Result<()> {
        let pairs = left.size().saturating_mul(right.size());
        let words = |value: &F| value.coefficient_bits().div_ceil(64) as usize;
        let weight = words(left) * words(right);
        // Few terms can be slow too, if their coefficients are long.
        let is_heavy = weight > 16 && pairs.saturating_mul(weight) / 400 > self.terms;
        if (pairs > self.pairs || is_heavy) && left.as_rational().is_none() && right.as_rational().is_none() {
            return Err(self.too_many_terms());
        }
        Ok(())
    }

    fn bounded(&self, value: F) -> Result<F> {
        const BITS: u64 = limits::DIGITS * 3322 / 1000;
        let number = value.as_rational();
        let bits = number.as_ref().map_or_else(
            || value.coefficient_bits(),
            |number| number.numer().bits().max(number.denom().bits()),
        );
        match number {
            _ if bits > BITS => Err(Error::limit(format!(
                "the value of this formula passes the limit of {} digits",
                limits::DIGITS
            ))
            .hint("look for a misplaced `^`")),
            None if value.size() > self.terms => Err(self.too_many_terms()),
            _ => Ok(value),
        }
    }

    fn too_many_terms(&self) -> Error {
        Error::limit(format!("multiplied out, this formula passes the limit of {} terms", self.terms))
            .hint("raise it with --max-terms")
    }
}

fn applied<F: Field>(reals: &dyn Reals<F>, real: &Real<F>, expr: &Expr) -> Result<F> {
    let name = || if expr.symbol_count() > 12 { "this term".to_owned() } else { format!("`{expr}`") };
    if let Some(fault) = real.fault() {
        let (Real::Exp(x) | Real::Log(x) | Real::Gamma(x) | Real::Power(x, _)) = real;
        let value =
            x.as_rational().map(|value| format!(", and here it gets {}", short(&value))).unwrap_or_default();
        return Err(Error::new(format!("{} has no real value", name())).hint(format!("{fault}{value}")));
    }
    reals.apply(real).ok_or_else(|| {
        Error::new(format!("{} is too large or too small to be worked out", name()))
            .hint("check the values of its parameters, and that no time in it is infinite")
    })
}

/// Finding a formula's place walks all of it, so this is done only for an error that has none.
fn placed(error: Error, expr: &Expr) -> Error {
    if error.diagnostics.iter().all(|d| d.span.is_known()) { error } else { error.at(expr.span()) }
}

fn division_by_zero(divisor: &Expr) -> Error {
    let hint = match divisor {
        Expr::Number(..) => "divide by something other than 0".to_owned(),
        _ if divisor.symbol_count() > 12 => "this divisor is 0".to_owned(),
        _ => format!("`{divisor}` is 0 here"),
    };
    Error::new("division by zero").at(divisor.span()).hint(hint)
}

fn whole_exponent<F: Field>(value: &F, exponent: &Expr) -> Result<i64> {
    let Some(value) = value.as_rational().or_else(|| constant(exponent).ok()) else {
        return Err(Error::new(format!("the exponent `{exponent}` is not a whole number"))
            .hint("a closed form needs its value: give it with --set, or declare it with `let`"));
    };
    if !value.is_integer() {
        let error = Error::new(format!("the exponent {} is not a whole number", short(&value)));
        return Err(
            error.hint("a value must be rational; a root can stand in a `let`, an arc, a law or a measure")
        );
    }
    let within = value.abs().to_u64().is_some_and(|size| size <= limits::EXPONENT);
    value.to_i64().filter(|_| within).ok_or_else(|| {
        Error::limit(format!("the exponent {} passes the limit of {}", short(&value), limits::EXPONENT))
            .hint("`^` groups to the right: `a^b^c` is `a^(b^c)`")
    })
}
