//! The integrals that papers print, brought to the normal form that the kernel uses.

use itertools::Itertools;
use num_traits::{Signed, ToPrimitive};

use super::abbreviations::has_free;
use super::world::{World, diverges, unsupported};
use crate::algebra::{Field, Poly, RatFn};
use crate::derive::with_letter;
use crate::error::Result;
use crate::kernel::{Atom, Function, Shape};
use crate::model::{Law, WAVES};
use crate::syntax::Expr;

const HIGHEST_POWER: usize = 64;
const FORMS: &str = "an integrand is built from powers of t, exp(-a*t), survival, cdf, one density, and integrals from 0 to t";

/// The value of `integral(body, t, low, high)` or `integral(body, t, low, high, G)`.
pub fn value(world: &World, whole: &Expr, args: &[Expr]) -> Result<RatFn> {
    let (calculus, integrand) = (world.kernel.calculus(), integrand(world, whole, args)?);
    let total = |function: &Function| {
        calculus
            .total(function, 0, &RatFn::whole(0))
            .filter(|_| !grows(world, function))
            .ok_or_else(|| diverges(whole))
    };
    let up_to = |limit: &Expr| {
        if *limit == Expr::name("inf") {
            return total(&integrand);
        }
        let limit = world.value(limit)?;
        // Up to a fixed time is the same as while that clock survives.
        match calculus.laws.iter().position(|law| *law == Law::Det { time: limit.clone() }) {
            _ if limit.vanishes() => Ok(limit),
            Some(clock) if integrand.terms().all(|(shape, ..)| shape.density != Some(clock)) => {
                total(&integrand.times(&calculus.survival(clock)))
            }
            _ => Ok(calculus.value_at(&integrand.integral(), &limit)),
        }
    };
    Ok(up_to(&args[3])?.minus(&up_to(&args[2])?))
}

/// Whether a term grows exponentially for all positive values of the parameters, with nothing to hold it down.
fn grows(world: &World, function: &Function) -> bool {
    let is_negative = |rate: &RatFn| {
        let signs = |poly: &Poly| {
            poly.terms().map(|(coefficient, _)| coefficient.is_negative()).all_equal_value().ok()
        };
        let is_plain =
            rate.vars().into_iter().all(|var| matches!(world.symbols.atoms.get(var), Atom::Param(_)));
        is_plain
            && signs(rate.numerator())
                .zip(signs(rate.denominator()))
                .is_some_and(|(top, bottom)| top != bottom)
    };
    let is_bare = |shape: &Shape| shape.survivors.is_empty() && shape.density.is_none();
    let may_cancel =
        |rate: &RatFn| function.terms().any(|(shape, inner, _)| shape.rate == *rate && !inner.is_empty());
    function.terms().any(|(shape, ..)| is_bare(shape) && is_negative(&shape.rate) && !may_cancel(&shape.rate))
}

/// The convolution with `sum`, if that is a sum of terms `c·t^k·e^(-rt)`.
fn convolved(function: &Function, sum: &Function) -> Option<Function> {
    let mut total = Function::default();
    for (shape, inner, coefficient) in sum.terms() {
        (inner.is_empty() && *shape == Shape::exponential(shape.power, shape.rate.clone())).then_some(())?;
        let folded = (0..=shape.power)
            .fold(function.clone(), |folded, _| folded.decayed(&shape.rate, &RatFn::whole(0)));
        total.add_scaled(
            &folded,
            &(1..=shape.power).fold(coefficient.clone(), |scale, k| scale.times(&RatFn::whole(k as i64))),
        );
    }
    Some(total)
}

fn integrand(world: &World, whole: &Expr, args: &[Expr]) -> Result<Function> {
    let body = function(world, &args[0], &args[1])?;
    let density = match args.get(4) {
        None => return Ok(body),
        Some(Expr::Entry(entry)) => world.kernel.in_time(&with_letter(entry, "q"))?,
        Some(clock) => {
            world.kernel.calculus().density(world.clock(clock).ok_or_else(|| unsupported(whole, FORMS))?)
        }
    };
    product(&body, &density, whole)
}

fn product(left: &Function, right: &Function, place: &Expr) -> Result<Function> {
    left.can_multiply(right).then(|| left.times(right)).ok_or_else(|| unsupported(place, FORMS))
}

/// Whether the formula depends on `time`, perhaps through an abbreviation.
fn mentions(world: &World, formula: &Expr, time: &Expr) -> bool {
    matches!(time, Expr::Name(time) if has_free(world.symbols.model, formula, &time.text))
}

fn function(world: &World, formula: &Expr, time: &Expr) -> Result<Function> {
    let (calculus, one) = (world.kernel.calculus(), RatFn::whole(1));
    let of = |part: &Expr| function(world, part, time);
    let scaled = |function: Function, factor: RatFn| function.times(&Function::constant(factor));
    let refuse = || unsupported(formula, FORMS);
    Ok(match formula {
        _ if formula == time => Function::term(Shape::exponential(1, RatFn::whole(0)), one),
        _ if !mentions(world, formula, time) => Function::constant(world.value(formula)?),
        Expr::Name(name) => of(&world.symbols.model.abbreviation(&name.text).ok_or_else(refuse)?.body)?,
        Expr::Neg(inner) => scaled(of(inner)?, one.negative()),
        Expr::Sum(terms) => terms.iter().try_fold(Function::default(), |mut sum, term| {
            of(term).map(|term| sum.add_scaled(&term, &one)).map(|()| sum)
        })?,
        Expr::Product(factors) => factors
            .iter()
            .try_fold(Function::constant(one), |all, factor| product(&all, &of(factor)?, formula))?,
        Expr::Quotient(top, bottom) if !mentions(world, bottom, time) => {
            scaled(of(top)?, world.value(&Expr::integer(1).over((**bottom).clone()))?)
        }
        Expr::Power(base, exponent) => {
            let times = world
                .value(exponent)?
                .as_rational()
                .filter(|times| times.is_integer())
                .and_then(|times| times.to_usize());
            let (base, times) =
                (of(base)?, times.filter(|times| *times <= HIGHEST_POWER).ok_or_else(refuse)?);
            (0..times).try_fold(Function::constant(one), |all, _| product(&all, &base, formula))?
        }
        Expr::Entry(entry) if entry.time.as_ref() == Some(time) && entry.letter.text == "Q" => {
            world.kernel.in_time(entry)?.integral()
        }
        Expr::Entry(entry) if entry.time.as_ref() == Some(time) => world.kernel.in_time(entry)?,
        Expr::Call(call) => match (call.name.text.as_str(), world.clock(&call.args[0]), &call.args[..]) {
            ("survival", Some(clock), [_, at]) if at == time => calculus.survival(clock),
            ("cdf", Some(clock), [_, at]) if at == time => calculus.density(clock).integral(),
            ("pdf", Some(clock), [_, at]) if at == time => calculus.density(clock),
            ("exp", _, [exponent]) => exponential(world, &of(exponent)?).ok_or_else(refuse)?,
            (name, _, [angle]) if WAVES.contains(&name) && world.symbols.model.clock(name).is_none() => {
                wave(world, name, &of(angle)?).ok_or_else(refuse)?
            }
            ("conv", _, [first, others @ ..]) => others.iter().try_fold(of(first)?, |all, next| {
                let next = of(next)?;
                convolved(&all, &next).or_else(|| convolved(&next, &all)).ok_or_else(refuse)
            })?,
            ("integral", _, [body, inner, low, high, ..])
                if low == time
                    && *high == Expr::name("inf")
                    && (inner == time || !mentions(world, body, time)) =>
            {
                let inside = integrand(world, formula, &call.args)?;
                let mut tail = Function::constant(
                    calculus.total(&inside, 0, &RatFn::whole(0)).ok_or_else(|| diverges(formula))?,
                );
                tail.add_scaled(&inside.integral(), &one.negative());
                tail
            }
            ("integral", _, [body, inner, low, high, ..])
                if low.is_zero() && high == time && (inner == time || !mentions(world, body, time)) =>
            {
                integrand(world, formula, &call.args)?.integral()
            }
            _ => return Err(refuse()),
        },
        _ => return Err(refuse()),
    })
}

/// A cosine, a sine or their hyperbolic kin as two exponentials. The root of −1 cancels from every transform.
fn wave(world: &World, name: &str, angle: &Function) -> Option<Function> {
    let half = RatFn::whole(2).power(-1)?;
    let unit = if name.ends_with('h') {
        RatFn::whole(1)
    } else {
        world.symbols.atoms.power(&RatFn::whole(-1), &half)
    };
    let mut sum = Function::default();
    for unit in [unit.clone(), unit.negative()] {
        let weight = if name.starts_with("sin") { half.over(&unit)? } else { half.clone() };
        sum.add_scaled(&exponential(world, &angle.times(&Function::constant(unit)))?, &weight);
    }
    Some(sum)
}

/// `e^(a + b·t)`.
fn exponential(world: &World, exponent: &Function) -> Option<Function> {
    let (mut factor, mut rate) = (RatFn::whole(1), RatFn::whole(0));
    for (shape, inner, coefficient) in exponent.terms() {
        match shape.power {
            _ if !inner.is_empty() || *shape != Shape::exponential(shape.power, RatFn::whole(0)) => {
                return None;
            }
            0 => factor = world.symbols.atoms.exp(coefficient),
            1 => rate = coefficient.negative(),
            _ => return None,
        }
    }
    Some(Function::term(Shape::exponential(0, rate), factor))
}
