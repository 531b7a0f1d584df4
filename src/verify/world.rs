//! The true value of each elementary symbol that a claim can use, under one setting.

use std::cell::RefCell;
use std::collections::HashMap;

use num_traits::{Signed, ToPrimitive};

use super::library::{Library, Piece};
use super::view::{Level, View};
use crate::algebra::{Field, Poly, RatFn, Rational};
use crate::error::{Error, Result};
use crate::kernel::{Atom, Kernel};
use crate::model::{ClockId, Time};
use crate::solve::{Primitive, Symbols};
use crate::syntax::{Call, Entry, Expr, Via};

const HIGHEST_ORDER: usize = 200;

pub struct World<'a> {
    pub symbols: &'a Symbols<'a>,
    pub kernel: Kernel<'a>,
    library: RefCell<Library<'a>>,
    pieces: RefCell<HashMap<Piece, Expr>>,
    values: RefCell<HashMap<Expr, RatFn>>,
}

pub fn unsupported(expr: &Expr, hint: &str) -> Error {
    Error::new(format!("`{expr}` cannot be checked")).at(expr.span()).hint(hint)
}

impl<'a> World<'a> {
    pub fn new(symbols: &'a Symbols<'a>) -> World<'a> {
        let kernel = Kernel::new(symbols.model, &symbols.instance, &symbols.atoms, symbols.limits);
        let (pieces, values) = Default::default();
        World { symbols, kernel, library: RefCell::new(Library::new(symbols.model, false)), pieces, values }
    }

    pub fn piece(&self, piece: &Piece) -> Result<Expr> {
        if let Some(known) = self.pieces.borrow().get(piece) {
            return Ok(known.clone());
        }
        let formula = self.library.borrow_mut().formula(&self.kernel, piece)?.expr;
        self.pieces.borrow_mut().insert(piece.clone(), formula.clone());
        Ok(formula)
    }

    /// The definition of a name that [`World::piece`] has introduced.
    pub fn part(&self, name: &Expr) -> Option<Expr> {
        self.library.borrow().parts.get(name).cloned()
    }

    /// Any formula in the parameters.
    pub fn value(&self, formula: &Expr) -> Result<RatFn> {
        View::new(self, Level::Parameters).value(formula)
    }

    /// Whether a measure, or the mean time in a state, is infinite.
    pub fn is_infinite(&self, formula: &Expr) -> Result<bool> {
        let Expr::Entry(entry) = formula else {
            return Ok(self.symbols.closed_forms(std::slice::from_ref(formula))?[0].is_none());
        };
        let state = self.symbols.model.state(&entry.states[0].text);
        let is_mean =
            ["psi", "n"].contains(&entry.letter.text.as_str()) && entry.via == Via::Path(Vec::new());
        Ok(is_mean && state.is_some_and(|state| self.kernel.process.nodes[state].edges.is_empty()))
    }

    /// A symbol that has no definition in other symbols.
    pub fn elementary(&self, symbol: &Expr) -> Result<RatFn> {
        if let Some(known) = self.values.borrow().get(symbol) {
            return Ok(known.clone());
        }
        let value =
            self.with_canonical_powers(self.work_out(symbol).map_err(|error| error.at(symbol.span()))?);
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

    pub fn clock(&self, name: &Expr) -> Option<ClockId> {
        if let Expr::Name(name) = name { self.symbols.model.clock(&name.text) } else { None }
    }

    fn call(&self, symbol: &Expr, call: &Call) -> Result<RatFn> {
        let (atoms, calculus) = (&self.symbols.atoms, self.kernel.calculus());
        let weighted = |clock: ClockId, order: usize, rate: &RatFn| {
            let total = (order <= HIGHEST_ORDER)
                .then(|| calculus.total(&calculus.density(clock), order, rate))
                .flatten();
            total.ok_or_else(|| unsupported(symbol, "it is infinite, or its order is above 200"))
        };
        if let Some(clock) = self.symbols.model.clock(&call.name.text) {
            let value = weighted(clock, call.primes, &self.value(&call.args[0])?)?;
            return Ok(if call.primes % 2 == 1 { value.negative() } else { value });
        }
        match (call.name.text.as_str(), self.clock(&call.args[0]), &call.args[..]) {
            ("mean", Some(clock), _) => weighted(clock, 1, &RatFn::whole(0)),
            ("moment", Some(clock), [_, order]) => {
                let order = self
                    .value(order)?
                    .as_rational()
                    .filter(Rational::is_integer)
                    .and_then(|order| order.to_usize());
                weighted(
                    clock,
                    order.ok_or_else(|| unsupported(symbol, "the order is a whole number"))?,
                    &RatFn::whole(0),
                )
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
            ("sqrt", _, [argument]) => self.power(&self.value(argument)?, &half()),
            ("power", _, [base, exponent]) => self.power(&self.value(base)?, &self.value(exponent)?),
            ("integral", ..) => super::integral::value(self, symbol, &call.args),
            _ => Err(unsupported(symbol, "claim the transform, or a value with `~=`")),
        }
    }

    fn in_time(&self, symbol: &Expr, entry: &Entry, time: &RatFn) -> Result<RatFn> {
        let letter = entry.letter.text.as_str();
        if !["q", "Q", "Z", "C"].contains(&letter) {
            return Err(unsupported(symbol, "a measure has no closed form in time: claim its transform"));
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

    /// A power split by the base's factors and the exponent's terms, so that `(c·d)^(t+1)` is `c^t·d^t·c·d`.
    fn power(&self, base: &RatFn, exponent: &RatFn) -> Result<RatFn> {
        let atoms = &self.symbols.atoms;
        let is_time = |var| matches!(atoms.get(var), Atom::Named(_));
        let mut factors = Vec::new();
        for (poly, side) in
            [(base.numerator(), 1), (base.denominator(), -1)].into_iter().filter(|_| !base.vanishes())
        {
            let (mut number, parts) = poly.factors();
            for (part, times) in parts {
                let is_flipped =
                    part.terms().last().is_some_and(|(coefficient, _)| coefficient.is_negative());
                number = if is_flipped && times % 2 == 1 { -number } else { number };
                factors.push((if is_flipped { -&part } else { part }, side * times as i64));
            }
            factors.push((Poly::constant(number), side));
        }
        // Splitting is sound for whole exponents, as times in steps are, and for positive factors.
        let is_positive = factors
            .iter()
            .all(|(factor, _)| factor.terms().all(|(coefficient, _)| coefficient.is_positive()));
        if factors.is_empty() || !is_positive && !exponent.vars().into_iter().any(is_time) {
            return Ok(atoms.power(base, exponent));
        }
        let mut product = RatFn::whole(1);
        for (unit, count) in crate::kernel::multiples(exponent) {
            for (factor, times) in &factors {
                let power = atoms.power(&factor.clone().into(), &unit).power(count * times);
                product = product.times(&power.ok_or_else(|| Error::new("division by zero"))?);
            }
        }
        Ok(product)
    }

    fn with_canonical_powers(&self, value: RatFn) -> RatFn {
        let canonical = |var| match self.symbols.atoms.get(var) {
            Atom::Power { base, exponent } => Some((var, self.power(&base, &exponent).ok()?)),
            Atom::Exp(exponent) => Some((var, self.symbols.atoms.exp(&self.with_canonical_powers(exponent)))),
            _ => None,
        };
        let powers: HashMap<_, _> = value.vars().into_iter().filter_map(canonical).collect();
        let changed = (!powers.is_empty())
            .then(|| value.evaluate(&|var| powers.get(&var).cloned().unwrap_or_else(|| RatFn::var(var))));
        changed.flatten().unwrap_or(value)
    }
}

fn half() -> RatFn {
    RatFn::from_rational(&Rational::new(1.into(), 2.into()))
}
