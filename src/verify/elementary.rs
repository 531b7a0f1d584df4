//! The true value of each symbol that has no definition in other symbols.

use num_traits::{Signed, ToPrimitive};

use super::analysis::{Analysis, geometric_sum};
use super::library::subject;
use super::world::{World, diverges, unsupported};
use super::{integral, stretched};
use crate::algebra::{Field, RatFn, Rational};
use crate::error::Result;
use crate::kernel::Atom;
use crate::model::{Real, StateId, Time, UNTIL_FAILURE};
use crate::solve::{Kind, Primitive, Symbols};
use crate::syntax::{Call, Entry, Expr};

fn half() -> RatFn {
    RatFn::from_rational(&Rational::new(1.into(), 2.into()))
}

impl World<'_> {
    pub fn elementary(&self, symbol: &Expr) -> Result<RatFn> {
        if let Some(known) = self.values.borrow().get(symbol) {
            return Ok(known.clone());
        }
        let value =
            self.symbols.atoms.canonical(&self.work_out(symbol).map_err(|error| error.at(symbol.span()))?);
        self.values.borrow_mut().insert(symbol.clone(), value.clone());
        Ok(value)
    }

    fn work_out(&self, symbol: &Expr) -> Result<RatFn> {
        let Symbols { model, scope, atoms, .. } = self.symbols;
        match symbol {
            Expr::Name(name) if model.declares(&name.text) => scope.name(name),
            Expr::Name(name) if name.text == model.variable() => Ok(self.kernel.variable()),
            Expr::Name(name) if name.text == "pi" => Ok(atoms.gamma(&half()).times(&atoms.gamma(&half()))),
            Expr::Name(name) if name.text != "inf" => Ok(atoms.symbol(Atom::Named(Expr::name(&name.text)))),
            Expr::Entry(entry) => match &entry.time {
                Some(time) => self.in_time(symbol, entry, &self.value(time)?),
                None => self.kernel.value(entry),
            },
            _ if Primitive::of(symbol).is_some() => {
                let form = self.symbols.closed_forms(std::slice::from_ref(symbol))?.remove(0);
                form.ok_or_else(|| unsupported(symbol, "it is infinite, so claim `= inf`"))
            }
            Expr::Call(call) => self.call(symbol, call),
            _ => {
                Err(unsupported(symbol, "`inf` can stand alone on one side, or as the limit of an integral"))
            }
        }
    }

    fn call(&self, symbol: &Expr, call: &Call) -> Result<RatFn> {
        let (atoms, calculus) = (&self.symbols.atoms, self.kernel.calculus());
        let transform = |clock, order: usize, at: &RatFn| {
            self.transform(clock, order, at)
                .ok_or_else(|| unsupported(symbol, "it is infinite, or its order is above 200"))
        };
        let moment = |clock, order: usize| {
            transform(clock, order, &RatFn::whole(0))
                .map(|slope| if order % 2 == 1 { slope.negative() } else { slope })
        };
        if let (Some(clock), [at]) = (self.symbols.model.clock(&call.name.text), &call.args[..]) {
            return transform(clock, call.primes, &self.value(at)?);
        }
        match (call.name.text.as_str(), self.clock(&call.args[0]), &call.args[..]) {
            ("mean", Some(clock), _) => moment(clock, 1),
            ("moment", Some(clock), [_, order]) => {
                let order = self
                    .value(order)?
                    .as_rational()
                    .filter(Rational::is_integer)
                    .and_then(|order| order.to_usize());
                moment(clock, order.ok_or_else(|| unsupported(symbol, "the order is a whole number"))?)
            }
            ("survival", Some(clock), [_, at]) => Ok(calculus.survival_at(clock, &self.value(at)?)),
            ("cdf", Some(clock), [_, at]) => {
                Ok(RatFn::whole(1).minus(&calculus.survival_at(clock, &self.value(at)?)))
            }
            ("pdf", Some(clock), [_, at]) => {
                Ok(calculus.value_at(&calculus.density(clock), &self.value(at)?))
            }
            ("exp", _, [exponent]) => Ok(atoms.exp(&self.value(exponent)?)),
            ("Gamma", _, [argument]) => Ok(atoms.gamma(&self.value(argument)?)),
            ("log", _, [argument]) => Ok(atoms.real(Real::Log(self.value(argument)?))),
            ("sqrt", _, [argument]) => self.power(&self.value(argument)?, &half()),
            ("power", _, [base, exponent]) => self.power(&self.value(base)?, &self.value(exponent)?),
            ("integral", ..) => integral::value(self, symbol, &call.args)
                .or_else(|error| stretched::value(self, &call.args).ok_or(error)),
            ("sum", ..) => geometric_sum(self, symbol, &call.args),
            ("diff", _, [of, by]) => Analysis::new(self, by)?.derivative(&self.value(of)?),
            ("limit", _, [of, variable, point]) => {
                let (analysis, form) = (Analysis::new(self, variable)?, self.value(of)?);
                let limit = match *point == Expr::name("inf") {
                    true => analysis.limit_at_infinity(&form)?,
                    false => analysis.limit(&form, &self.value(point)?)?,
                };
                limit.ok_or_else(|| diverges(symbol))
            }
            ("value_at", _, [measure, time]) => {
                self.measure_at(symbol, measure, self.symbols.model.start, &self.value(time)?)
            }
            ("accumulated", _, [Expr::Entry(entry)]) => {
                match entry.time.as_ref().map(|time| self.value(time)).transpose()? {
                    Some(time) if time.vanishes() && self.symbols.model.time == Time::Continuous => Ok(time),
                    time => self.at_some_time(symbol, time.as_ref()),
                }
            }
            _ => Err(unsupported(symbol, "claim the transform, or a value with `~=`")),
        }
    }

    /// A measure has no closed form in time. At a given time it stands for itself, and a witness can work it out.
    fn at_some_time(&self, symbol: &Expr, time: Option<&RatFn>) -> Result<RatFn> {
        match time.and_then(RatFn::as_rational) {
            Some(time) if !time.is_negative() => Ok(self.symbols.atoms.symbol(Atom::Named(symbol.clone()))),
            _ => Err(unsupported(symbol, "a measure has no closed form in time: claim its transform")),
        }
    }

    fn measure_at(&self, symbol: &Expr, measure: &Expr, from: StateId, time: &RatFn) -> Result<RatFn> {
        let model = self.symbols.model;
        let is_law = *measure == Expr::name("phi") && model.measure("phi").is_none();
        let initial = match Primitive::of(subject(model, measure)) {
            _ if is_law => Some(!model.states[from].up),
            _ if let Some((UNTIL_FAILURE, [state])) = measure.as_call() => {
                Some(model.state(&state.to_string()) == Some(from))
            }
            Some(Primitive { kind: Kind::Fraction, tag }) => Some(model.states_with(&tag)[from]),
            Some(Primitive { kind: Kind::TimeTo, tag }) => Some(!model.states_with(&tag)[from]),
            _ => None,
        };
        match initial.filter(|_| time.vanishes()) {
            Some(is_so) => Ok(RatFn::whole(is_so.into())),
            None => self.at_some_time(symbol, Some(time)),
        }
    }

    fn in_time(&self, symbol: &Expr, entry: &Entry, time: &RatFn) -> Result<RatFn> {
        let letter = entry.letter.text.as_str();
        if !["q", "Q", "Z", "C"].contains(&letter) {
            let from = self.symbols.model.state(&entry.states[0].text).unwrap_or_default();
            return self.measure_at(symbol, &Expr::Name(entry.letter.clone()), from, time);
        }
        if super::paths::passes_a_regeneration(self.symbols.model, entry) {
            return Err(unsupported(symbol, "a path through a regenerative entry is known by its transform"));
        }
        if self.symbols.model.time == Time::Continuous {
            let function = self.kernel.in_time(entry)?;
            return Ok(self
                .kernel
                .calculus()
                .value_at(&if letter == "Q" { function.integral() } else { function }, time));
        }
        let (one, (weight, exit)) = (RatFn::whole(1), self.kernel.step_chances(entry)?);
        let stay = one.minus(&exit);
        let still_there = self.power(&stay, time)?;
        Ok(match weight {
            Some(weight) if letter == "Q" => {
                weight.over(&exit).unwrap_or(weight).times(&one.minus(&still_there.times(&stay)))
            }
            weight => weight.unwrap_or(one).times(&still_there),
        })
    }
}
