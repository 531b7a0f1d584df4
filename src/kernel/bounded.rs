//! Integrals over fixed and uniform times. Between two of their ends, each survival function is linear.

use std::cmp::Ordering;

use super::calculus::Calculus;
use super::function::{Function, Shape};
use crate::algebra::{Field, RatFn};
use crate::laws::Support;
use crate::model::ClockId;

/// A time, and a rank that puts fixed times which tie in their stated order, with an empty piece between them.
type Corner = (RatFn, usize);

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
            until.map_or(Some(times.len() - 1), |until| times.iter().rposition(|(time, _)| time == until))?;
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
                let (density, has_mass) = match shape.density.and_then(|clock| self.ends(clock)) {
                    Some([low, high]) if passed.contains(&low) && !passed.contains(&high) => {
                        (high.0.minus(&low.0).power(-1)?, false)
                    }
                    Some([low, high]) => (RatFn::whole(0), low == high && high == *end),
                    None => (RatFn::whole(1), false),
                };
                *piece = weighted.times(&Function::constant(density)).integral();
                let shift = total.minus(&self.value_at(piece, &times[index].0));
                piece.add_scaled(&Function::constant(shift), &RatFn::whole(1));
                total = self.value_at(piece, &end.0);
                if has_mass {
                    total = total.plus(&self.value_at(&weighted, &end.0));
                }
            }
        }
        Some(total)
    }

    fn ends(&self, clock: ClockId) -> Option<[Corner; 2]> {
        let rank = if self.laws[clock].fixed_time().is_some() { self.atoms.rank(clock) } else { 0 };
        Some(self.laws[clock].support().ends()?.map(|time| (time.clone(), rank)))
    }

    /// 0, and then the ends of the shapes' clocks and `until`, ascending.
    fn corners(&self, shapes: &[Shape], until: Option<&RatFn>) -> Option<Vec<Corner>> {
        let clocks = shapes.iter().flat_map(|shape| shape.survivors.iter().chain(&shape.density));
        let ends: Vec<_> = clocks.map(|&clock| self.ends(clock)).collect::<Option<_>>()?;
        let mut times = vec![(RatFn::whole(0), 0)];
        if until.is_some_and(|until| self.atoms.compare(until, &times[0].0) == Some(Ordering::Less)) {
            return None;
        }
        for time in ends.into_iter().flatten().chain(until.map(|until| (until.clone(), 0))) {
            if !times.contains(&time) {
                let orders = times[1..]
                    .iter()
                    .map(|other| Some(self.atoms.compare(&other.0, &time.0)?.then(other.1.cmp(&time.1))));
                let earlier = orders.collect::<Option<Vec<_>>>()?.into_iter().filter(|order| order.is_lt());
                times.insert(1 + earlier.count(), time);
            }
        }
        Some(times)
    }

    /// A bounded clock's survival function on the piece that begins at the last of `passed`.
    fn survival_after(&self, clock: ClockId, passed: &[Corner]) -> Option<Function> {
        let [low, high] = self.ends(clock)?;
        if passed.contains(&high) || !passed.contains(&low) {
            return Some(Function::constant(RatFn::whole((!passed.contains(&high)).into())));
        }
        let (low, high) = (&low.0, &high.0);
        let slope = low.minus(high).power(-1)?;
        let mut survival = Function::term(Shape::exponential(1, RatFn::whole(0)), slope.clone());
        survival.add_scaled(&Function::constant(slope), &high.negative());
        Some(survival)
    }
}
