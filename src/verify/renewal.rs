//! Renewal equations in time are checked through their transforms, which determine them.

use super::abbreviations::{has_name, has_symbol, unabbreviated};
use super::world::unsupported;
use crate::error::Result;
use crate::kernel::KERNEL_LETTERS;
use crate::model::{Claim, ClaimKind, Model, Time, constant};
use crate::syntax::{Entry, Expr};

const FORMS: &str = "each term of a renewal equation is a weight times a function of t or a convolution";

/// The claim with both sides transformed, if it has a convolution or a measure at time t.
pub fn transformed(model: &Model, claim: &Claim) -> Result<Claim> {
    let is_renewal = |part: &Expr| match part {
        Expr::Call(call) => call.name.text == "conv",
        Expr::Entry(entry) => entry.time.is_some() && !KERNEL_LETTERS.contains(&entry.letter.text.as_str()),
        _ => false,
    };
    match &claim.kind {
        ClaimKind::Equal(sides) if sides.iter().any(|side| has_symbol(model, side, &is_renewal)) => {
            let in_full =
                |side: &Expr| unabbreviated(model, side).ok_or_else(|| unsupported(side, "it is too long"));
            let sides = sides.iter().map(|side| transform(model, &in_full(side)?)).collect::<Result<_>>()?;
            Ok(Claim { kind: ClaimKind::Equal(sides), ..claim.clone() })
        }
        _ => Ok(claim.clone()),
    }
}

fn is_timed(model: &Model, formula: &Expr) -> bool {
    has_name(model, formula, &|name| model.is_time(name))
}

fn at(model: &Model, formula: &Expr, time: u8) -> Expr {
    formula.replace(&mut |part| {
        matches!(part, Expr::Name(name) if model.is_time(&name.text)).then(|| Expr::integer(time))
    })
}

/// The k of a time `t - k`. Only steps can be delayed.
fn delay(model: &Model, time: &Expr) -> Option<Expr> {
    let is_t = |part: &Expr| matches!(part, Expr::Name(name) if model.is_time(&name.text));
    match time {
        Expr::Sum(terms) if model.time != Time::Continuous => match &terms[..] {
            [t, Expr::Neg(steps)] if is_t(t) && constant(steps).is_ok_and(|steps| steps.is_integer()) => {
                matches!(**steps, Expr::Number(..)).then(|| (**steps).clone())
            }
            _ => None,
        },
        _ => is_t(time).then(|| Expr::integer(0)),
    }
}

/// The delay of a symbol in time, and its transform without that delay.
fn delayed(model: &Model, formula: &Expr) -> Result<(Expr, Expr)> {
    let Expr::Entry(entry) = formula else {
        return Ok((Expr::integer(0), transform(model, formula)?));
    };
    let steps = entry.time.as_ref().and_then(|time| delay(model, time));
    let steps = steps.filter(|_| entry.letter.text != "Q").ok_or_else(|| unsupported(formula, FORMS))?;
    Ok((steps, Expr::Entry(Box::new(Entry { time: None, ..(**entry).clone() }))))
}

/// Whether the formula is a constant times a power with the exponent t.
fn is_geometric(model: &Model, formula: &Expr) -> bool {
    match formula {
        Expr::Product(factors) => factors.iter().all(|factor| is_geometric(model, factor)),
        Expr::Power(base, exponent) if !is_timed(model, base) && is_timed(model, exponent) => {
            delay(model, exponent).is_some()
        }
        _ => !is_timed(model, formula),
    }
}

fn transform(model: &Model, formula: &Expr) -> Result<Expr> {
    let variable = || Expr::name(model.variable());
    let shifted = |steps: Expr, factors: Vec<Expr>| {
        let shift = (!steps.is_zero()).then(|| variable().raised_to(steps));
        Expr::product(shift.into_iter().chain(factors))
    };
    let is_symbol = |part: &Expr| {
        matches!(part, Expr::Entry(entry) if entry.time.is_some())
            || matches!(part, Expr::Call(call) if call.name.text == "conv")
    };
    Ok(match formula {
        _ if formula.is_zero() => formula.clone(),
        Expr::Neg(inner) => transform(model, inner)?.negated(),
        Expr::Sum(terms) => {
            Expr::sum(terms.iter().map(|term| transform(model, term)).collect::<Result<Vec<_>>>()?)
        }
        Expr::Product(factors) if factors.iter().filter(|factor| is_timed(model, factor)).count() == 1 => {
            let factor = |factor: &Expr| {
                if is_timed(model, factor) { transform(model, factor) } else { Ok(factor.clone()) }
            };
            Expr::product(factors.iter().map(factor).collect::<Result<Vec<_>>>()?)
        }
        Expr::Entry(entry) if entry.time.is_some() => {
            let (steps, symbol) = delayed(model, formula)?;
            shifted(steps, vec![symbol])
        }
        // The papers write f(t - 1) © g(t - 1) for the convolution of f and g at t - 1.
        Expr::Call(call) if call.name.text == "conv" => {
            let (steps, factors): (Vec<_>, Vec<_>) =
                call.args.iter().map(|arg| delayed(model, arg)).collect::<Result<_>>()?;
            if steps.iter().any(|other| *other != steps[0]) {
                return Err(unsupported(formula, "give both sides of a convolution the same time"));
            }
            shifted(steps[0].clone(), factors)
        }
        _ if has_symbol(model, formula, &is_symbol) => return Err(unsupported(formula, FORMS)),
        _ if model.time == Time::Continuous && model.is_time("t") => {
            let time = Expr::name("t");
            let weight = Expr::call("exp", vec![Expr::product([variable(), time.clone()]).negated()]);
            Expr::call(
                "integral",
                vec![Expr::product([weight, formula.clone()]), time, Expr::integer(0), Expr::name("inf")],
            )
        }
        _ if model.time != Time::Continuous && is_geometric(model, formula) => {
            let [first, second] = [0, 1].map(|time| at(model, formula, time));
            first.clone().over(Expr::integer(1).minus(Expr::product([variable(), second.over(first)])))
        }
        _ => return Err(unsupported(formula, FORMS)),
    })
}
