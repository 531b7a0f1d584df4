//! Equations in time are checked through their transforms, which determine them.

use itertools::Itertools;

use super::abbreviations::{has_free, has_part, opened};
use super::library::step;
use super::paths::passes_a_regeneration;
use super::world::unsupported;
use crate::algebra::{Field, Rational};
use crate::derive::{symbol, with_letter};
use crate::error::{Error, Result};
use crate::kernel::KERNEL_LETTERS;
use crate::model::{Model, Time, constant, evaluate};
use crate::syntax::{Entry, Expr};

const FORMS: &str = "each term of a renewal equation is a weight times a function of t or a convolution";

pub fn limit_point(model: &Model) -> Expr {
    Expr::integer(u8::from(model.time != Time::Continuous))
}

/// The letter that stands for time in the formula, if one does.
pub fn time_in(model: &Model, formula: &Expr) -> Option<&'static str> {
    ["t", "u", "v", "w", "x", "y"]
        .into_iter()
        .find(|letter| model.is_time(letter) && has_free(model, formula, letter))
}

/// Whether the part is a function of `time` that is known only by its transform.
fn needs_transform(model: &Model, part: &Expr, time: &str) -> bool {
    let is_implicit = match part {
        Expr::Entry(entry) => {
            !KERNEL_LETTERS.contains(&entry.letter.text.as_str()) || passes_a_regeneration(model, entry)
        }
        _ => matches!(part.as_call(), Some(("conv" | "sconv" | "accumulated" | "value_at", _))),
    };
    let is_convolution = matches!(part.as_call(), Some(("integral" | "sum", [body, Expr::Name(variable), ..]))
        if body.has_part(&|part| matches!(part, Expr::Entry(entry) if entry.time.is_some() && variable.text != time && !KERNEL_LETTERS.contains(&&*entry.letter.text))));
    (is_implicit || is_convolution) && part.has_free(time)
}

/// The sides without time, if they have a convolution or a measure at time t, and with no transform left to take.
pub fn transformed(model: &Model, sides: &[Expr]) -> Result<Vec<Expr>> {
    let is_timed = |part: &Expr| {
        time_in(model, part).is_some()
            || has_part(model, part, &|part| matches!(part.as_call(), Some(("laplace", _))))
    };
    let is_involved =
        |part: &Expr| matches!(part.as_call(), Some(("laplace" | "limit" | "integral" | "sum", _)));
    let in_full =
        |side: &Expr| opened(model, side, &is_timed).ok_or_else(|| unsupported(side, "it is too long"));
    let settle = |side: &Expr| {
        if has_part(model, side, &is_involved) { settled(model, &in_full(side)?) } else { Ok(side.clone()) }
    };
    let sides: Vec<_> = sides.iter().map(settle).try_collect()?;
    let time = sides.iter().find_map(|side| time_in(model, side));
    let Some(time) = time.filter(|time| {
        sides.iter().any(|side| has_part(model, side, &|part| needs_transform(model, part, time)))
    }) else {
        return Ok(sides);
    };
    let sides: Vec<_> = sides.iter().map(in_full).try_collect()?;
    let transformer = Transformer { model, time };
    sides.iter().map(|side| transformer.image(side, is_total(&sides[0]), 0)).collect()
}

/// Whether the function is a distribution function or a count, whose natural transform is Stieltjes'.
fn is_total(formula: &Expr) -> bool {
    match formula {
        Expr::Entry(entry) => ["Q", "phi"].contains(&entry.letter.text.as_str()),
        _ => matches!(formula.as_call(), Some(("accumulated" | "sconv", _))),
    }
}

/// The formula with each transform, each total over all time and each long-run limit written in the transform variable.
fn settled(model: &Model, formula: &Expr) -> Result<Expr> {
    if !formula
        .has_part(&|part| matches!(part.as_call(), Some(("laplace" | "limit" | "integral" | "sum", _))))
    {
        return Ok(formula.clone());
    }
    let formula = formula.try_map_parts(|part| settled(model, part))?;
    let at_limit = |of: Expr| Expr::call("limit", vec![of, Expr::name(model.variable()), limit_point(model)]);
    let is_endless = |end: &Expr| *end == Expr::name("inf");
    Ok(match formula.as_call() {
        Some(("laplace", [function])) => {
            Transformer { model, time: time_in(model, function).unwrap_or("t") }.image(function, false, 0)?
        }
        Some(("limit", [function, Expr::Name(time), end])) if model.is_time(&time.text) => {
            let transformer = Transformer { model, time: &time.text };
            match function {
                _ if !is_endless(end) => function.substituted(&time.text, end),
                Expr::Quotient(total, by) if matches!(&**by, Expr::Name(by) if by == time) => {
                    at_limit(Expr::product([step(model), transformer.image(total, true, 0)?]))
                }
                _ => at_limit(transformer.image(function, true, 0)?),
            }
        }
        Some(("integral" | "sum", [body, Expr::Name(time), low, high]))
            if is_endless(high)
                && (low.is_zero() || low.is_one() && model.time != Time::Continuous)
                && body.has_part(&|part| needs_transform(model, part, &time.text)) =>
        {
            let transformer = Transformer { model, time: &time.text };
            let (weights, others): (Vec<_>, Vec<_>) =
                factors(body).into_iter().partition(|factor| transformer.is_weight(factor));
            let is_time = |factor: &Expr| model.time == Time::Continuous && *factor == Expr::name(&time.text);
            let (times, others): (Vec<_>, Vec<_>) = others.into_iter().partition(is_time);
            let function = Expr::product(others);
            let first = if low.is_one() {
                function.substituted(&time.text, &Expr::integer(0))
            } else {
                Expr::integer(0)
            };
            let by_time =
                |transform, _| Expr::call("diff", vec![transform, transformer.variable()]).negated();
            let transform = times.into_iter().fold(transformer.image(&function, false, 0)?, by_time);
            (if weights.is_empty() { at_limit(transform) } else { transform }).minus(first)
        }
        _ => formula,
    })
}

fn factors(formula: &Expr) -> Vec<Expr> {
    if let Expr::Product(factors) = formula {
        factors.iter().flat_map(self::factors).collect()
    } else {
        vec![formula.clone()]
    }
}

/// The times at which the entries of a sum of products are taken.
fn entry_times(formula: &Expr) -> Vec<Expr> {
    match formula {
        Expr::Entry(entry) => entry.time.iter().cloned().collect(),
        Expr::Sum(_) | Expr::Product(_) | Expr::Neg(_) => {
            formula.operands().into_iter().flat_map(entry_times).collect()
        }
        _ => Vec::new(),
    }
}

/// The value of a formula in a few named numbers.
fn value_with(formula: &Expr, values: &[(&str, i64)]) -> Option<Rational> {
    let known = |symbol: &Expr| {
        values.iter().find(|(name, _)| *symbol == Expr::name(*name)).map(|(_, value)| Rational::whole(*value))
    };
    evaluate(formula, &mut |symbol| known(symbol).ok_or_else(|| Error::new("not a number"))).ok()
}

struct Transformer<'a> {
    model: &'a Model,
    time: &'a str,
}

impl Transformer<'_> {
    fn variable(&self) -> Expr {
        Expr::name(self.model.variable())
    }

    /// `e^{-st}` or `h^t`.
    fn weight(&self) -> Expr {
        let time = Expr::name(self.time);
        match self.model.time {
            Time::Continuous => Expr::call("exp", vec![Expr::product([self.variable(), time]).negated()]),
            Time::Discrete { .. } => self.variable().raised_to(time),
        }
    }

    fn is_weight(&self, factor: &Expr) -> bool {
        let exponent_at =
            |exponent: &Expr, s, t| value_with(exponent, &[(self.model.variable(), s), (self.time, t)]);
        match factor.as_call() {
            Some(("exp", [exponent])) => [(3, 5), (7, 11)]
                .into_iter()
                .all(|(s, t)| exponent_at(exponent, s, t) == Some(Rational::whole(-s * t))),
            _ => *factor == self.weight(),
        }
    }

    /// The k of a time `t - k`. Only steps can be delayed.
    fn delay(&self, time: &Expr) -> Option<i64> {
        let lag = |t: i64| {
            constant(&Expr::integer(t).minus(Expr::number(value_with(time, &[(self.time, t)])?))).ok()
        };
        let steps = lag(3).filter(|steps| Some(steps) == lag(10).as_ref() && steps.is_integer())?;
        i64::try_from(steps.to_integer())
            .ok()
            .filter(|steps| *steps == 0 || *steps > 0 && self.model.time != Time::Continuous)
    }

    /// `transform`, which is Stieltjes' if `is_total`, as the kind that is wanted and delayed by `steps`.
    fn adjusted(&self, transform: Expr, is_total: bool, wants_total: bool, steps: i64) -> Expr {
        let delayed = Expr::product([self.variable().raised_to(Expr::integer(steps)), transform]);
        match (is_total, wants_total) {
            (true, false) => delayed.over(step(self.model)),
            (false, true) => Expr::product([step(self.model), delayed]),
            _ => delayed,
        }
    }

    /// The Laplace or geometric transform; with `total`, that of the increments. `lag` is a delay that is accounted for.
    fn image(&self, formula: &Expr, total: bool, lag: i64) -> Result<Expr> {
        let is_timed = |part: &Expr| part.has_free(self.time);
        let own_delay = |time: &Expr| {
            let steps = self.delay(time).ok_or_else(|| unsupported(formula, FORMS))?;
            (lag == 0 || steps == lag)
                .then_some(steps - lag)
                .ok_or_else(|| unsupported(formula, "give both sides of a convolution the same time"))
        };
        Ok(match (formula, formula.as_call()) {
            _ if !is_timed(formula) => self.adjusted(formula.clone(), true, total, 0),
            (Expr::Neg(_) | Expr::Sum(_), _) => formula.try_map_parts(|term| self.image(term, total, lag))?,
            (Expr::Product(factors), _) if factors.iter().filter(|factor| is_timed(factor)).count() == 1 => {
                formula.try_map_parts(|factor| {
                    if is_timed(factor) { self.image(factor, total, lag) } else { Ok(factor.clone()) }
                })?
            }
            (Expr::Quotient(top, bottom), _) if !is_timed(bottom) => {
                self.image(top, total, lag)?.over((**bottom).clone())
            }
            (Expr::Entry(entry), _) => {
                let steps = entry.time.as_ref().map_or(Ok(0), own_delay)?;
                let letter = if entry.letter.text == "Q" { "q" } else { &entry.letter.text };
                self.adjusted(
                    symbol(Entry { time: None, ..with_letter(entry, letter) }),
                    is_total(formula),
                    total,
                    steps,
                )
            }
            (_, Some(("value_at", [measure, time]))) => {
                self.adjusted(Expr::call("transform", vec![measure.clone()]), false, total, own_delay(time)?)
            }
            (_, Some(("accumulated", [rate]))) => {
                self.adjusted(self.image(rate, false, lag)?, true, total, 0)
            }
            (_, Some(("diff", [function, by])))
                if *by == Expr::name(self.time) && self.model.time == Time::Continuous =>
            {
                let change =
                    self.image(function, true, 0)?.minus(function.substituted(self.time, &Expr::integer(0)));
                self.adjusted(change, false, total, 0)
            }
            // The papers write f(t - 1) © g(t - 1) for the convolution of f and g at t - 1.
            (_, Some((sign @ ("conv" | "sconv"), parts))) => {
                let steps = entry_times(&parts[0]).first().map_or(Ok(0), own_delay)?;
                let kind =
                    |position: usize| if position + 1 == parts.len() { total } else { sign == "sconv" };
                let images = parts.iter().enumerate().map(|(position, part)| {
                    match entry_times(part).iter().any(|time| self.delay(time) != Some(lag + steps)) {
                        true => Err(unsupported(formula, "give both sides of a convolution the same time")),
                        false => self.image(part, kind(position), lag + steps),
                    }
                });
                self.adjusted(Expr::product(images.collect::<Result<Vec<_>>>()?), total, total, steps)
            }
            (_, Some(("integral" | "sum", [body, Expr::Name(inner), low, high, law @ ..])))
                if low.is_zero()
                    && self.delay(high).is_some()
                    && let Some(parts) = self.convolved(body, &inner.text, high, law.first()) =>
            {
                let (early, late) = (self.image(&parts.0, false, 0)?, self.image(&parts.1, total, 0)?);
                self.adjusted(Expr::product([early, late]), total, total, own_delay(high)?)
            }
            _ => self.adjusted(self.integrated(formula)?, false, total, 0),
        })
    }

    /// The two functions of t whose convolution at `end` has this integrand in `inner`. The second may be 1.
    fn convolved(&self, body: &Expr, inner: &str, end: &Expr, law: Option<&Expr>) -> Option<(Expr, Expr)> {
        let now = Expr::name(self.time);
        let is_remaining = |time: &Expr| {
            [(9, 2), (17, 5)].into_iter().all(|(t, u)| {
                let at = |formula: &Expr| value_with(formula, &[(self.time, t), (inner, u)]);
                at(time).is_some() && at(time) == at(end).map(|end| end.minus(&Rational::whole(u)))
            })
        };
        let (late, early): (Vec<_>, Vec<_>) =
            factors(body).into_iter().partition(|factor| inner != self.time && factor.has_free(self.time));
        let marker = Expr::name("remaining time");
        let late = Expr::product(late).rewrite(&mut |part| is_remaining(part).then(|| marker.clone()));
        let density = law.map(|law| match law {
            Expr::Entry(entry) => symbol(Entry { time: Some(now.clone()), ..with_letter(entry, "q") }),
            clock => Expr::call("pdf", vec![clock.clone(), now.clone()]),
        });
        let early = Expr::product([Expr::product(early).substituted(inner, &now)].into_iter().chain(density));
        (!late.has_free(self.time) && !late.has_free(inner))
            .then(|| (early, late.substituted("remaining time", &now)))
    }

    /// The transform of a function that the kernel knows in time.
    fn integrated(&self, formula: &Expr) -> Result<Expr> {
        if formula
            .has_part(&|part| matches!(part, Expr::Entry(_)) && needs_transform(self.model, part, self.time))
        {
            return Err(unsupported(formula, FORMS));
        }
        let function = if self.model.time == Time::Continuous { "integral" } else { "sum" };
        let body = Expr::product([self.weight(), formula.clone()]);
        Ok(Expr::call(function, vec![body, Expr::name(self.time), Expr::integer(0), Expr::name("inf")]))
    }
}
