//! What each law makes of a survival function, a density or an integral up to infinity.

use itertools::Itertools;

use super::atoms::{Atom, Atoms};
use super::function::{Function, Iterated, Shape};
use crate::algebra::{Field, RatFn};
use crate::laws::Law;
use crate::model::ClockId;

#[derive(Clone, Copy)]
pub struct Calculus<'a> {
    pub atoms: &'a Atoms,
    pub laws: &'a [Law<RatFn>],
}

fn whole(value: usize) -> RatFn {
    RatFn::whole(value as i64)
}

impl Calculus<'_> {
    pub fn survival(&self, clock: ClockId) -> Function {
        let general = || Function::term(Shape { survivors: vec![clock], ..Shape::one() }, whole(1));
        self.erlang_terms(clock, false).unwrap_or_else(general)
    }

    pub fn density(&self, clock: ClockId) -> Function {
        let general = || Function::term(Shape { density: Some(clock), ..Shape::one() }, whole(1));
        self.erlang_terms(clock, true).unwrap_or_else(general)
    }

    fn erlang_terms(&self, clock: ClockId, density: bool) -> Option<Function> {
        let mut sum = Function::default();
        for branch in self.laws[clock].phases()? {
            let mut coefficient = branch.weight;
            for power in 0..branch.stages {
                let term =
                    Function::term(Shape::exponential(power, branch.rate.clone()), coefficient.clone());
                if !density {
                    sum.add_scaled(&term, &whole(1));
                } else if power + 1 == branch.stages {
                    sum.add_scaled(&term, &branch.rate);
                }
                coefficient = coefficient.times(&branch.rate).over(&whole(power + 1))?;
            }
        }
        Some(sum)
    }

    /// `∫ t^order · e^(-rate·t) · f(t) dt` over all times, or None if it diverges.
    pub fn total(&self, function: &Function, order: usize, rate: &RatFn) -> Option<RatFn> {
        let integral = function.times_shape(&Shape::exponential(order, rate.clone())).integral();
        let lasting =
            integral.terms().filter(|(shape, ..)| shape.rate.vanishes() && shape.survivors.is_empty());
        let limits =
            lasting.map(|(shape, inner, c)| (shape.power == 0).then(|| c.times(&self.iterated(inner))));
        Some(RatFn::total(limits.collect::<Option<Vec<_>>>()?))
    }

    fn iterated(&self, shapes: &Iterated) -> RatFn {
        let reduced = match &shapes[..] {
            [] => Some(whole(1)),
            _ => self.piecewise(shapes, None),
        };
        let reduced = reduced.or_else(|| {
            let [shape] = &shapes[..] else { return None };
            [Self::fixed_times, Self::weibulls, Self::one_clock].iter().find_map(|reduce| reduce(self, shape))
        });
        reduced.unwrap_or_else(|| self.atoms.symbol(Atom::Integral(shapes.clone(), None)))
    }

    fn fixed_times(&self, shape: &Shape) -> Option<RatFn> {
        let clock = shape.density?;
        let Some(time) = self.laws[clock].fixed_time() else {
            return self.ending_before_fixed_time(shape, clock);
        };
        // A fixed time that ties with this one, but comes after it, is still running.
        let outlasts = |&other: &ClockId| {
            self.laws[other] == self.laws[clock] && self.atoms.rank(other) > self.atoms.rank(clock)
        };
        let survivors = shape.survivors.iter().copied().filter(|other| !outlasts(other)).collect();
        Some(
            self.value_at(
                &Function::term(Shape { density: None, survivors, ..shape.clone() }, whole(1)),
                time,
            ),
        )
    }

    /// `∫ t^n dF` up to a fixed time, by parts: the form that it has when the fixed clock is declared first.
    fn ending_before_fixed_time(&self, shape: &Shape, clock: ClockId) -> Option<RatFn> {
        let [fixed] = shape.survivors[..] else { return None };
        let time = self.laws[fixed].fixed_time().filter(|_| shape.rate.vanishes())?;
        let boundary = time.power(shape.power as i64)?.times(&self.survival_at(clock, time));
        let Some(power) = shape.power.checked_sub(1) else { return Some(whole(1).minus(&boundary)) };
        let survivors = [clock, fixed].into_iter().sorted().collect();
        let lasting = self.iterated(&vec![Shape { power, survivors, ..Shape::one() }]);
        Some(lasting.times(&whole(shape.power)).minus(&boundary))
    }

    pub fn value_at(&self, function: &Function, time: &RatFn) -> RatFn {
        let term = |(shape, inner, coefficient): (&Shape, &Iterated, &RatFn)| {
            let factors = std::iter::repeat_n(time.clone(), shape.power)
                .chain([self.atoms.exp(&shape.rate.times(time).negative())])
                .chain(shape.survivors.iter().map(|&clock| self.survival_at(clock, time)))
                .chain(shape.density.map(|clock| self.density_at(clock, time)))
                .chain((!inner.is_empty()).then(|| {
                    let symbol = || self.atoms.symbol(Atom::Integral(inner.clone(), Some(time.clone())));
                    self.piecewise(inner, Some(time))
                        .or_else(|| self.weibulls_until(inner, time))
                        .unwrap_or_else(symbol)
                }));
            factors.fold(coefficient.clone(), |product, factor| product.times(&factor))
        };
        RatFn::total(function.terms().map(term))
    }

    /// The probability that a clock lasts beyond the time `at`.
    pub fn survival_at(&self, clock: ClockId, at: &RatFn) -> RatFn {
        let reduced = || {
            if let Some(terms) = self.erlang_terms(clock, false) {
                return Some(self.value_at(&terms, at));
            }
            if self.laws[clock].support().ends().is_some() {
                return self.bounded_survival(clock, at);
            }
            let (shape, hazard) = self.laws[clock].power_hazard(self.atoms)?;
            Some(self.weibull_survival(&shape, &hazard, at))
        };
        reduced().unwrap_or_else(|| self.atoms.symbol(Atom::Survival { clock, at: at.clone() }))
    }

    /// `E[X^n · e^(-xX)]` for the time X of one clock.
    fn one_clock(&self, shape: &Shape) -> Option<RatFn> {
        let clock = shape.density.filter(|_| shape.survivors.is_empty())?;
        let (law, order, at) = (&self.laws[clock], shape.power, &shape.rate);
        let moment = at.vanishes().then(|| law.moment(order, self.atoms)).flatten();
        moment.or_else(|| law.transform(order, at, self.atoms)).or_else(|| {
            if at.vanishes() {
                return Some(self.atoms.symbol(Atom::Moment { clock, order }));
            }
            let derivative = self.atoms.symbol(Atom::Transform { clock, order, at: at.clone() });
            Some(if order % 2 == 1 { derivative.negative() } else { derivative })
        })
    }
}
