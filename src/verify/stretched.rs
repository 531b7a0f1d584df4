//! Integrals of terms `c·t^α·e^(-r·t^k)`, which the Weibull school writes out, and their transforms.

use itertools::Itertools;
use num_traits::ToPrimitive;

use super::analysis::Analysis;
use super::world::World;
use crate::algebra::{Field, Poly, RatFn, Var};
use crate::kernel::{Atom, Atoms, Function, Shape};
use crate::syntax::Expr;

/// The clocks of one shape among which a race is sought.
const MOST_CLOCKS: usize = 12;

/// `factor · t^power · e^exponent`.
#[derive(Clone)]
struct Term {
    factor: RatFn,
    power: RatFn,
    exponent: RatFn,
}

struct InTime<'w, 'a> {
    atoms: &'w Atoms,
    time: RatFn,
    analysis: Analysis<'w, 'a>,
}

/// The value of `integral(body, t, 0, high)`, perhaps with a clock. None unless every term has that form and converges.
pub fn value(world: &World, args: &[Expr]) -> Option<RatFn> {
    let [body, time @ Expr::Name(name), low, high, clock @ ..] = args else { return None };
    (low.is_zero() && !world.symbols.model.declares(&name.text)).then_some(())?;
    let density = clock.iter().map(|clock| Expr::call("pdf", vec![clock.clone(), time.clone()]));
    let integrand = world.value(&Expr::product(density.chain([body.clone()]))).ok()?;
    let until = if *high == Expr::name("inf") { None } else { Some(world.value(high).ok()?) };
    let analysis = Analysis::new(world, time).ok()?;
    let in_time = InTime { atoms: &world.symbols.atoms, time: world.value(time).ok()?, analysis };
    let parts = in_time.terms(&integrand)?.into_iter().map(|term| {
        in_time.integral(term.clone(), until.as_ref()).or_else(|| {
            let (calculus, function) = (world.kernel.calculus(), in_time.of_clocks(world, &term)?);
            match &until {
                Some(until) => Some(calculus.value_at(&function.integral(), until)),
                None => calculus.total(&function, 0, &RatFn::whole(0)),
            }
        })
    });
    parts.collect::<Option<Vec<_>>>().map(RatFn::total)
}

impl InTime<'_, '_> {
    fn integral(&self, term: Term, until: Option<&RatFn>) -> Option<RatFn> {
        let (atoms, one, parts) = (self.atoms, RatFn::whole(1), self.terms(&term.exponent.negative())?);
        let shape = parts.first()?.power.clone();
        let is_alike = parts.iter().all(|part| part.power == shape && part.exponent.vanishes());
        let rate = RatFn::total(parts.into_iter().map(|part| part.factor));
        let order = term.power.plus(&one).over(&shape)?;
        let converges =
            [&rate, &shape, &order].iter().all(|value| !value.vanishes() && atoms.is_positive(value));
        (is_alike && converges).then_some(())?;
        let whole =
            term.factor.times(&atoms.gamma(&order)).over(&shape.times(&atoms.power(&rate, &order)))?;
        let Some(until) = until else { return Some(whole) };
        let beyond = atoms.exp(&rate.times(&atoms.power(until, &shape)).negative());
        (order == one).then(|| whole.times(&one.minus(&beyond)))
    }

    /// A term whose exponent has several powers of t has no closed integral, but may be a race of the model's clocks.
    fn of_clocks(&self, world: &World, term: &Term) -> Option<Function> {
        let (atoms, one) = (self.atoms, RatFn::whole(1));
        let laws = world.kernel.calculus().laws.iter().enumerate().filter(|(_, law)| law.phases().is_none());
        let laws = laws.filter_map(|(clock, law)| Some((clock, law.power_hazard(atoms)?))).collect_vec();
        let (mut rate, mut racing) = (RatFn::whole(0), Vec::new());
        let parts = self.terms(&term.exponent.negative())?;
        parts.iter().all(|part| part.exponent.vanishes()).then_some(())?;
        for (shape, factors) in parts.into_iter().map(|part| (part.power, part.factor)).into_group_map() {
            let hazard = RatFn::total(factors);
            if shape == one {
                rate = hazard;
                continue;
            }
            let alike = laws.iter().filter(|(_, (own, _))| *own == shape).take(MOST_CLOCKS);
            racing.extend(alike.powerset().find(|clocks| {
                let total = RatFn::total(clocks.iter().map(|(_, (_, hazard))| hazard.clone()));
                atoms.canonical(&total.minus(&hazard)).vanishes()
            })?);
        }
        racing.sort_by_key(|(clock, _)| *clock);
        let function = |density, power: RatFn, factor: RatFn| {
            let power = power.as_rational().filter(|power| power.is_integer())?.to_usize()?;
            let survivors = racing.iter().map(|(clock, _)| *clock).filter(|clock| Some(*clock) != density);
            let shape = Shape { power, rate: rate.clone(), survivors: survivors.collect(), density };
            Some(Function::term(shape, atoms.canonical(&factor)))
        };
        // The clock that ends is the one whose hazard the factor holds.
        let endings = racing.iter().filter_map(|(clock, (shape, hazard))| {
            function(
                Some(*clock),
                term.power.plus(&one).minus(shape),
                term.factor.over(&shape.times(hazard))?,
            )
        });
        let symbols =
            |function: &Function| function.terms().map(|(.., factor)| factor.vars().len()).sum::<usize>();
        let ending = endings.min_by_key(symbols);
        ending
            .or_else(|| function(None, term.power.clone(), term.factor.clone()))
            .filter(|_| !racing.is_empty())
    }

    /// None unless time enters each term through powers and exponentials alone.
    fn terms(&self, value: &RatFn) -> Option<Vec<Term>> {
        let (number, factors) = value.denominator().factors();
        let factor = RatFn::from(Poly::constant(number)).power(-1)?;
        let mut shared = Term { factor, power: RatFn::whole(0), exponent: RatFn::whole(0) };
        for (factor, times) in factors {
            self.multiply(&mut shared, factor.into(), -(times as i64))?;
        }
        let term = |(coefficient, powers): (_, Vec<(Var, u64)>)| {
            let mut term = shared.clone();
            self.multiply(&mut term, Poly::constant(coefficient).into(), 1)?;
            powers
                .into_iter()
                .try_for_each(|(var, times)| self.multiply(&mut term, RatFn::var(var), times as i64))?;
            Some(term)
        };
        value.numerator().terms().map(term).collect()
    }

    fn multiply(&self, term: &mut Term, factor: RatFn, times: i64) -> Option<()> {
        let count = RatFn::whole(times);
        match self.atoms.as_atom(&factor) {
            _ if factor == self.time => term.power = term.power.plus(&count),
            _ if !self.analysis.moves(&factor) => term.factor = term.factor.times(&factor.power(times)?),
            Some(Atom::Power { base, exponent }) if base == self.time && !self.analysis.moves(&exponent) => {
                term.power = term.power.plus(&exponent.times(&count));
            }
            Some(Atom::Exp(exponent)) => term.exponent = term.exponent.plus(&exponent.times(&count)),
            _ => return None,
        }
        Some(())
    }
}
