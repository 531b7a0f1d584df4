//! Limits at s = 0 or h = 1, taken in the symbols as papers take them: q becomes p, and D'(0) stands in for a D that vanishes.

use super::abbreviations::{has_part, opened};
use super::library::{Piece, applied, of_failure_law, subject};
use super::paths::composed;
use super::proof::Prover;
use super::renewal::limit_point;
use super::world::diverges;
use crate::algebra::Field;
use crate::derive::{at_limit, symbol, with_letter};
use crate::error::Result;
use crate::kernel::KERNEL_LETTERS;
use crate::model::{Model, Time, UNTIL_FAILURE, constant};
use crate::solve::{Kind, Primitive};
use crate::syntax::Expr;

/// How often l'Hôpital's rule is applied.
const MOST_DERIVATIVES: usize = 3;

/// A formula near the limit point: `coefficient` times s, or 1 - h, to the power `order`.
struct Lead {
    order: i64,
    coefficient: Expr,
}

/// The order of a formula that is 0 throughout.
const NEVER: i64 = 1 << 20;

fn lead(order: i64, coefficient: Expr) -> Option<Lead> {
    Some(Lead { order, coefficient })
}

/// Whether the part itself changes with the transform variable.
fn is_transform(model: &Model, part: &Expr) -> bool {
    match part {
        Expr::Name(name) => name.text == model.variable(),
        Expr::Entry(entry) => entry.time.is_none() && !entry.letter.is_constant(),
        _ => matches!(applied(part), Some(("transform", _))),
    }
}

pub fn has_transform(model: &Model, formula: &Expr) -> bool {
    match formula.as_call() {
        Some(("limit", [_, Expr::Name(variable), point])) if variable.text == model.variable() => {
            has_transform(model, point)
        }
        _ if is_transform(model, formula) => true,
        _ => match formula {
            Expr::Name(name) if model.abbreviation(&name.text).is_some() => {
                has_part(model, formula, &|part| is_transform(model, part))
            }
            _ => formula.parts().into_iter().any(|part| has_transform(model, part)),
        },
    }
}

/// The formula with each such limit worked out. One that cannot be stays, and is then taken in the parameters.
pub fn with_limits_taken(prover: &Prover, formula: &Expr) -> Result<Expr> {
    let model = prover.world.symbols.model;
    let is_limit = |part: &Expr| matches!(part.as_call(), Some(("limit", [_, variable, point])) if *variable == Expr::name(model.variable()) && *point == limit_point(model));
    if !formula.has_part(&is_limit) {
        return Ok(formula.clone());
    }
    let formula = formula.try_map_parts(|part| with_limits_taken(prover, part))?;
    let body = is_limit(&formula)
        .then(|| opened(model, formula.parts()[0], &|short| has_transform(model, short)))
        .flatten();
    match body.and_then(|body| Expansion { prover, model }.lead(&body, 0)) {
        Some(Lead { order: 0, coefficient }) => Ok(coefficient),
        Some(Lead { order: 1.., .. }) => Ok(Expr::integer(0)),
        Some(_) => Err(diverges(&formula)),
        None => Ok(formula),
    }
}

struct Expansion<'p, 'w, 'a> {
    prover: &'p Prover<'w, 'a>,
    model: &'a Model,
}

impl Expansion<'_, '_, '_> {
    fn vanishes(&self, formula: &Expr) -> Option<bool> {
        match self.prover.fingerprints.value(formula).ok()?.vanishes() {
            true => self.prover.equal(formula, &Expr::integer(0)).ok()?.map(|_| true),
            false => Some(false),
        }
    }

    /// `value`, unless it vanishes and so says nothing of the order.
    fn unless_zero(&self, order: i64, value: Expr) -> Option<Lead> {
        lead(order, value).filter(|lead| self.vanishes(&lead.coefficient) == Some(false))
    }

    fn lead(&self, formula: &Expr, derivatives: usize) -> Option<Lead> {
        let of = |part: &Expr| self.lead(part, derivatives);
        match formula {
            _ if !has_transform(self.model, formula) => {
                lead(if self.vanishes(formula)? { NEVER } else { 0 }, formula.clone())
            }
            Expr::Neg(inner) => of(inner).and_then(|inner| lead(inner.order, inner.coefficient.negated())),
            Expr::Product(factors) => {
                let leads: Vec<_> = factors.iter().map(of).collect::<Option<_>>()?;
                lead(
                    leads.iter().map(|factor| factor.order).sum(),
                    Expr::product(leads.into_iter().map(|factor| factor.coefficient)),
                )
            }
            Expr::Quotient(top, bottom) => {
                let (top, bottom) = (of(top)?, of(bottom).filter(|bottom| bottom.order < NEVER / 2)?);
                lead(top.order - bottom.order, top.coefficient.over(bottom.coefficient))
            }
            Expr::Power(base, exponent) => {
                let times =
                    i8::try_from(constant(exponent).ok().filter(|times| times.is_integer())?.to_integer())
                        .ok()?;
                of(base).and_then(|base| {
                    lead(
                        base.order.min(NEVER) * i64::from(times),
                        base.coefficient.raised_to((**exponent).clone()),
                    )
                })
            }
            Expr::Sum(terms) => {
                let leads: Vec<_> = terms.iter().map(of).collect::<Option<_>>()?;
                let order = leads.iter().map(|term| term.order).min()?;
                let sum = Expr::sum(
                    leads.into_iter().filter(|term| term.order == order).map(|term| term.coefficient),
                );
                if order > NEVER / 2 || !self.vanishes(&sum)? {
                    return lead(order, sum);
                }
                let slope =
                    self.derivative(formula).filter(|_| order >= 0 && derivatives < MOST_DERIVATIVES)?;
                let Lead { order, coefficient } = self.lead(&slope, derivatives + 1)?;
                let coefficient =
                    if self.model.time == Time::Continuous { coefficient } else { coefficient.negated() };
                lead(order + 1, coefficient.over(Expr::integer(order + 1)))
            }
            _ => self.of_symbol(formula, derivatives),
        }
    }

    fn of_symbol(&self, formula: &Expr, derivatives: usize) -> Option<Lead> {
        let (model, is_continuous) = (self.model, self.model.time == Time::Continuous);
        let first_epoch = || Expr::integer(u8::from(model.time.counts_from_zero()));
        let part = |function: &str, of: &Expr| {
            Expr::call(function, vec![if *of == Expr::name("R") { Expr::name("MTSF") } else { of.clone() }])
        };
        let is_long_run = |of: &Expr| {
            Primitive::used_by(model, std::slice::from_ref(subject(model, of)))
                .iter()
                .all(|used| used.target().is_none())
        };
        let whole = |of: &Expr| match is_long_run(of) {
            true => self.unless_zero(-1, part("num", of).over(part("den", of))).and(lead(-1, of.clone())),
            false => lead(
                0,
                Expr::sum([
                    if *of == Expr::name("R") { Expr::name("MTSF") } else { of.clone() },
                    first_epoch(),
                ]),
            ),
        };
        if let Some(expanded) = of_failure_law(self.model, formula) {
            return self.lead(&expanded, derivatives);
        }
        match (formula, formula.as_call()) {
            (Expr::Name(_), _) => lead(i64::from(is_continuous), Expr::integer(1)),
            (Expr::Entry(entry), _) if KERNEL_LETTERS.contains(&entry.letter.text.as_str()) => {
                let total = Expr::sum([
                    if entry.letter.text == "Z" { first_epoch() } else { Expr::integer(0) },
                    symbol(at_limit(entry)),
                ]);
                self.lead(&composed(model, entry).unwrap_or(total), derivatives)
            }
            (Expr::Entry(entry), _) => {
                let of = Expr::Name(entry.letter.clone());
                let is_start = model.state(&entry.states[0].text) == Some(model.start);
                if is_start || is_long_run(&of) {
                    whole(&of)
                } else {
                    self.lead(&self.in_kernel(formula)?, derivatives)
                }
            }
            (_, Some(("transform", [of]))) if !matches!(applied(of), Some((UNTIL_FAILURE, _))) => whole(of),
            (_, Some((function @ ("num" | "den"), [transform]))) => {
                let (_, of) = applied(transform)?;
                let of = if *of == Expr::name("phi") { &Expr::name("R") } else { of };
                self.unless_zero(i64::from(function == "den" && is_long_run(of)), part(function, of))
            }
            (_, Some(("diff", [function, by]))) if *by == Expr::name(model.variable()) => match function {
                Expr::Entry(entry) if entry.letter.text == "q" && composed(model, entry).is_none() => {
                    let mean = symbol(with_letter(entry, "m"));
                    self.lead(&if is_continuous { mean.negated() } else { mean }, derivatives)
                }
                // A function that vanishes like a power has the derivative of that power.
                _ => match self.lead(function, derivatives) {
                    Some(Lead { order, coefficient }) if order != 0 => lead(
                        order - 1,
                        Expr::product([
                            Expr::integer(if is_continuous { order } else { -order }),
                            coefficient,
                        ]),
                    ),
                    _ => match self
                        .derivative(function)
                        .filter(|slope| slope != formula && derivatives < MOST_DERIVATIVES)
                    {
                        Some(slope) => self.lead(&slope, derivatives + 1),
                        None => self.at_point(formula),
                    },
                },
            },
            _ => self.at_point(formula),
        }
    }

    fn at_point(&self, formula: &Expr) -> Option<Lead> {
        self.unless_zero(
            0,
            Expr::call(
                "limit",
                vec![formula.clone(), Expr::name(self.model.variable()), limit_point(self.model)],
            ),
        )
    }

    /// A transform, an N or a D in the symbols of the kernel.
    fn in_kernel(&self, formula: &Expr) -> Option<Expr> {
        let (model, world) = (self.model, self.prover.world);
        let ratio = |of: &Expr, from| {
            let primitive = Primitive::of(subject(model, of))
                .filter(|of| !matches!(of.kind, Kind::Reach | Kind::VarianceTo))?;
            let top = Piece::new(true, from, primitive);
            Some(
                world
                    .inlined(&top)?
                    .over(world.inlined(&Piece { from: Some(model.start), ..top.denominator() })?),
            )
        };
        match (formula, applied(formula)) {
            (Expr::Entry(entry), _) if KERNEL_LETTERS.contains(&entry.letter.text.as_str()) => {
                composed(model, entry)
            }
            (Expr::Entry(entry), _) => {
                ratio(&Expr::Name(entry.letter.clone()), model.state(&entry.states[0].text))
            }
            (_, Some(("transform", of))) => ratio(of, Some(model.start)),
            _ => world.inlined(&Piece::of(model, formula)?),
        }
    }

    fn derivative(&self, formula: &Expr) -> Option<Expr> {
        let of = |part: &Expr| self.derivative(part);
        Some(match formula {
            _ if !has_transform(self.model, formula) => Expr::integer(0),
            Expr::Name(_) => Expr::integer(1),
            Expr::Neg(inner) => of(inner)?.negated(),
            Expr::Sum(terms) => Expr::sum(terms.iter().map(of).collect::<Option<Vec<_>>>()?),
            Expr::Product(factors) => {
                let term = |at: usize| {
                    Some(Expr::product([&factors[..at], &[of(&factors[at])?], &factors[at + 1..]].concat()))
                };
                Expr::sum((0..factors.len()).map(term).collect::<Option<Vec<_>>>()?)
            }
            Expr::Quotient(top, bottom) => {
                let (top, bottom) = (&**top, &**bottom);
                let crossed = Expr::product([of(top)?, bottom.clone()])
                    .minus(Expr::product([top.clone(), of(bottom)?]));
                crossed.over(bottom.clone().raised_to(Expr::integer(2)))
            }
            Expr::Power(base, exponent) => {
                let lower = Expr::number(constant(exponent).ok()? - crate::algebra::Rational::whole(1));
                Expr::product([(**exponent).clone(), (**base).clone().raised_to(lower), of(base)?])
            }
            _ => match of_failure_law(self.model, formula).or_else(|| self.in_kernel(formula)) {
                Some(expanded) => of(&expanded)?,
                None => Expr::call("diff", vec![formula.clone(), Expr::name(self.model.variable())]),
            },
        })
        .filter(|slope| slope.symbol_count() <= 50_000)
    }
}
