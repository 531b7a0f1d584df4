//! Turns a formula at given values into a number, and says how many of its digits are right.

use std::collections::HashMap;

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};

use crate::algebra::{Field, RatFn, Rational, Var};
use crate::kernel::{Atom, atom_value};
use crate::solve::{Symbols, Value, approximate};
use crate::syntax::Expr;

/// Several times the rounding error of an atom that is computed in floating point.
const DISTURBANCE: f64 = 2e-14;
/// Exponentials and roots get this many bits, so that even a very close approximation is told from them.
const BITS: usize = 500;
const SPARE_BITS: usize = 100;
const LARGEST_EXPONENT: i64 = 700;

/// Values for the transform variable and for time.
pub struct Variables {
    pub transform: Rational,
    pub time: Rational,
}

/// An atom's value, and a bound on its relative error.
struct Estimate {
    value: Rational,
    error: Rational,
}

/// The value as a number; None if it has an unknown in it, or an integral that cannot be computed.
pub fn number(symbols: &Symbols, value: &RatFn, variables: Option<&Variables>) -> Option<Value> {
    let atoms = value.vars().into_iter().map(|var| Some((var, estimate(symbols, var, variables)?)));
    let atoms: HashMap<_, _> = atoms.collect::<Option<_>>()?;
    let central = value.evaluate(&|var| atoms[&var].value.clone())?;
    let mut spread = None;
    for (&shifted, Estimate { value: own, error }) in atoms.iter().filter(|(_, atom)| !atom.error.vanishes())
    {
        let own = own + own * error;
        let moved =
            value.evaluate(&|var| if var == shifted { own.clone() } else { atoms[&var].value.clone() })?;
        *spread.get_or_insert_with(Rational::default) += (moved - &central).abs();
    }
    match spread {
        Some(spread) => approximate(&central, &spread),
        None => Some(Value::Exact(central)),
    }
}

fn estimate(symbols: &Symbols, var: Var, variables: Option<&Variables>) -> Option<Estimate> {
    let (atom, argument) = (symbols.atoms.get(var), |value: &RatFn| number(symbols, value, variables));
    let exact = |value: &RatFn| if let Value::Exact(value) = argument(value)? { Some(value) } else { None };
    let known = |value: &Rational| Some(Estimate { value: value.clone(), error: Rational::default() });
    let precise = match &atom {
        Atom::TransformVariable => return known(&variables?.transform),
        Atom::Named(Expr::Name(_)) => return known(&variables?.time),
        Atom::Power { base, exponent } => exact(base).zip(exact(exponent)).and_then(|(base, exponent)| {
            let raised =
                base.power(exponent.numer().to_i64().filter(|times| times.abs() <= LARGEST_EXPONENT)?)?;
            if exponent.is_integer() { known(&raised) } else { root(&raised, exponent.denom().to_u8()?) }
        }),
        Atom::Exp(exponent) => exact(exponent).and_then(|exponent| exponential(&exponent)),
        _ => None,
    };
    precise.or_else(|| {
        let value = atom_value(&atom, &symbols.instance.laws, &|value| Some(argument(value)?.to_f64()))?;
        Some(Estimate { value: Rational::from_float(value)?, error: Rational::from_float(DISTURBANCE)? })
    })
}

/// A number of 1 or more, given in units of 2^-BITS, or its reciprocal.
fn fixed_point(units: BigInt, is_reciprocal: bool) -> Estimate {
    let one = BigInt::from(1);
    let value = Rational::new(units, &one << BITS);
    let error = Rational::new(one.clone(), one << (BITS - SPARE_BITS));
    Estimate { value: if is_reciprocal { value.recip() } else { value }, error }
}

fn root(value: &Rational, degree: u8) -> Option<Estimate> {
    let is_small = value.is_positive().then(|| *value < Rational::whole(1))?;
    let large = if is_small { value.recip() } else { value.clone() };
    let scaled = (large.numer() << (BITS * usize::from(degree))) / large.denom();
    Some(fixed_point(scaled.nth_root(degree.into()), is_small))
}

fn exponential(exponent: &Rational) -> Option<Estimate> {
    let size = Some(exponent.abs()).filter(|size| *size <= Rational::whole(LARGEST_EXPONENT))?;
    let next =
        |(term, count): &(BigInt, u32)| Some((term * size.numer() / (size.denom() * count), count + 1));
    let terms = std::iter::successors(Some((BigInt::from(1) << BITS, 1)), next).map(|(term, _)| term);
    Some(fixed_point(terms.take_while(Signed::is_positive).sum(), exponent.is_negative()))
}
