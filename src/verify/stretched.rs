//! Integrals of terms `c·t^α·e^(-r·t^k)`, which the Weibull school writes out.

use super::analysis::Analysis;
use super::world::World;
use crate::algebra::{Field, Poly, RatFn, Var};
use crate::kernel::{Atom, Atoms};
use crate::syntax::Expr;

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
    let parts = in_time.terms(&integrand)?.into_iter().map(|term| in_time.integral(term, until.as_ref()));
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
