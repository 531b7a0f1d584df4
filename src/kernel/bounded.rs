//! Integrals over fixed and uniform times. Between two of their ends, each survival function is linear.

use std::cmp::Ordering;

use super::calculus::Calculus;
use super::function::{Function, Shape};
use crate::algebra::{Field, RatFn};
use crate::laws::Support;
use crate::model::ClockId;

impl Calculus<'_> {
    /// The chance that a bounded clock lasts beyond `at`. None if it is not known where that time lies.
    pub(super) fn bounded_survival(&self, clock: ClockId, at: &RatFn) -> Option<RatFn> {
        let is_before = |end: &RatFn| Some(self.atoms.compare(at, end)? == Ordering::Less);
        let Support::Even(low, high) = self.laws[clock].support() else {
            return Some(RatFn::whole(is_before(self.laws[clock].fixed_time()?)?.into()));
        };
        let share = high.minus(at).over(&high.minus(low))?;
        Some(match share.as_rational() {
            Some(share) => RatFn::from_rational(&share.clamp(Field::whole(0), Field::whole(1))),
            None if is_before(low)? => RatFn::whole(1),
            None if is_before(high)? => share,
            None => RatFn::whole(0),
        })
    }

    /// An iterated integral up to a time, or to infinity. None unless all its clocks are bounded, in a known order.
    pub(super) fn piecewise(&self, shapes: &[Shape], until: Option<&RatFn>) -> Option<RatFn> {
        let times = self.corners(shapes, until)?;
        let last =
            until.map_or(Some(times.len() - 1), |until| times.iter().position(|time| time == until))?;
        // The integral so far, as a function on each piece and as its value after the last.
        let (mut pieces, mut total) = (vec![Function::constant(RatFn::whole(1)); last], RatFn::whole(0));
        for shape in shapes {
            total = RatFn::whole(0);
            for (index, piece) in pieces.iter_mut().enumerate() {
                let (passed, end) = (&times[..=index], &times[index + 1]);
                let weighted = piece.times_shape(&Shape::exponential(shape.power, shape.rate.clone()));
                let mut survivors = shape.survivors.iter();
                let weighted = survivors.try_fold(weighted, |product, &clock| {
                    Some(product.times(&self.survival_after(clock, passed)?))
                })?;
                let (density, has_mass) = match shape.density.map(|clock| self.laws[clock].support()) {
                    Some(Support::Even(low, high)) if passed.contains(low) && !passed.contains(high) => {
                        (high.minus(low).power(-1)?, false)
                    }
                    Some(support) => {
                        (RatFn::whole(0), matches!(support, Support::Point(time) if time == end))
                    }
                    None => (RatFn::whole(1), false),
                };
                *piece = weighted.times(&Function::constant(density)).integral();
                let shift = total.minus(&self.value_at(piece, &times[index]));
                piece.add_scaled(&Function::constant(shift), &RatFn::whole(1));
                total = self.value_at(piece, end);
                if has_mass {
                    total = total.plus(&self.value_at(&weighted, end));
                }
            }
        }
        Some(total)
    }

    /// 0, and then the ends of the shapes' clocks and `until`, ascending.
    fn corners(&self, shapes: &[Shape], until: Option<&RatFn>) -> Option<Vec<RatFn>> {
        let clocks = shapes.iter().flat_map(|shape| shape.survivors.iter().chain(&shape.density));
        let ends: Vec<_> = clocks.map(|&clock| self.laws[clock].support().ends()).collect::<Option<_>>()?;
        let mut times = vec![RatFn::whole(0)];
        if until.is_some_and(|until| self.atoms.compare(until, &times[0]) == Some(Ordering::Less)) {
            return None;
        }
        for time in ends.into_iter().flatten().chain(until) {
            if !times.contains(time) {
                let orders = times[1..].iter().map(|other| self.atoms.compare(other, time));
                let earlier = orders.collect::<Option<Vec<_>>>()?.into_iter().filter(|order| order.is_lt());
                times.insert(1 + earlier.count(), time.clone());
            }
        }
        Some(times)
    }

    /// A bounded clock's survival function on the piece that begins at the last of `passed`.
    fn survival_after(&self, clock: ClockId, passed: &[RatFn]) -> Option<Function> {
        let [low, high] = self.laws[clock].support().ends()?;
        if passed.contains(high) || !passed.contains(low) {
            return Some(Function::constant(RatFn::whole((!passed.contains(high)).into())));
        }
        let slope = low.minus(high).power(-1)?;
        let mut survival = Function::term(Shape::exponential(1, RatFn::whole(0)), slope.clone());
        survival.add_scaled(&Function::constant(slope), &high.negative());
        Some(survival)
    }
}
