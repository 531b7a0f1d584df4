//! Races of Weibull clocks of one shape. The first of such times is again such a time.

use itertools::Itertools;

use super::atoms::Atom;
use super::calculus::Calculus;
use super::function::Shape;
use crate::algebra::{Field, RatFn};
use crate::model::ClockId;

/// The first time has the survival function `e^(-hazard·t^shape)`.
struct Race {
    shape: RatFn,
    hazard: RatFn,
    /// The chance that the clock with the density wins.
    share: Option<RatFn>,
}

impl Calculus<'_> {
    fn race(&self, integrand: &Shape) -> Option<Race> {
        let clocks = integrand.density.iter().chain(&integrand.survivors);
        let laws: Vec<_> =
            clocks.map(|&clock| self.laws[clock].power_hazard(self.atoms)).collect::<Option<_>>()?;
        let shape =
            laws.iter().map(|(k, _)| k).all_equal_value().ok().filter(|_| integrand.rate.vanishes())?.clone();
        let hazard = RatFn::total(laws.iter().map(|(_, c)| c.clone()));
        Some(Race { share: integrand.density.and_then(|_| laws[0].1.over(&hazard)), shape, hazard })
    }

    pub(super) fn weibull_survival(&self, shape: &RatFn, hazard: &RatFn, at: &RatFn) -> RatFn {
        self.atoms.exp(&hazard.times(&self.atoms.power(at, shape)).negative())
    }

    /// The density of a clock that has no phases.
    pub(super) fn density_at(&self, clock: ClockId, at: &RatFn) -> RatFn {
        let written = self.laws[clock].power_hazard(self.atoms).and_then(|(shape, hazard)| {
            let rate = shape.times(&hazard).times(&self.atoms.power(at, &shape)).over(at)?;
            Some(rate.times(&self.weibull_survival(&shape, &hazard, at)))
        });
        written.unwrap_or_else(|| self.atoms.symbol(Atom::Density { clock, at: at.clone() }))
    }

    /// The integral over all times.
    pub(super) fn weibulls(&self, integrand: &Shape) -> Option<RatFn> {
        let Race { shape, hazard, share } = self.race(integrand)?;
        let alone = integrand.density.iter().chain(&integrand.survivors).exactly_one().ok();
        let moment = |order: usize| {
            alone.and_then(|&clock| self.laws[clock].moment(order, self.atoms)).or_else(|| {
                let ratio = RatFn::whole(order as i64).over(&shape)?;
                // The base is written so that it is no fraction, where that can be.
                let scale = match hazard.denominator().is_constant() && !hazard.numerator().is_constant() {
                    true => self.atoms.power(&hazard, &ratio).power(-1)?,
                    false => self.atoms.power(&hazard.power(-1)?, &ratio),
                };
                Some(scale.times(&self.atoms.gamma(&ratio.plus(&RatFn::whole(1)))))
            })
        };
        match share {
            Some(share) => Some(share.times(&moment(integrand.power)?)),
            None => moment(integrand.power + 1)?.over(&RatFn::whole(integrand.power as i64 + 1)),
        }
    }

    /// The chance that one clock wins the race by a time.
    pub(super) fn weibulls_until(&self, integrands: &[Shape], until: &RatFn) -> Option<RatFn> {
        let [integrand @ Shape { power: 0, .. }] = integrands else { return None };
        let Race { shape, hazard, share } = self.race(integrand)?;
        Some(share?.times(&RatFn::whole(1).minus(&self.weibull_survival(&shape, &hazard, until))))
    }
}
