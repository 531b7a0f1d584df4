//! The number that an atom stands for.

use itertools::Itertools;

use crate::algebra::RatFn;
use crate::kernel::atoms::Atom;
use crate::kernel::function::Shape;
use crate::laws::{Distribution, Law};
use crate::model::ClockId;
use crate::numeric::{Age, integrate, unsettled};

/// Each level of an iterated integral costs a thousand times more.
const DEEPEST: usize = 2;

/// The atom's value, given `number` for its arguments. None if it has none that can be computed.
pub fn atom_value(atom: &Atom, laws: &[Law<RatFn>], number: &dyn Fn(&RatFn) -> Option<f64>) -> Option<f64> {
    let law =
        |clock: ClockId| laws[clock].try_map(|argument| number(argument).ok_or(())).ok()?.distribution();
    let integral = |shapes: &[Shape], until: f64| {
        // Quadrature does not know the order of fixed times that tie.
        let clocks = shapes.iter().flat_map(|shape| shape.survivors.iter().chain(&shape.density)).unique();
        clocks.filter_map(|&clock| Some(law(clock)?.fixed_time()?.to_bits())).all_unique().then_some(())?;
        let factor = |shape: &Shape| {
            let survivors = shape.survivors.iter().map(|&clock| law(clock)).collect::<Option<_>>()?;
            let density = if let Some(clock) = shape.density { Some(law(clock)?) } else { None };
            Some(Factor { power: shape.power as i32, rate: number(&shape.rate)?, survivors, density })
        };
        iterated(
            &shapes
                .iter()
                .map(factor)
                .collect::<Option<Vec<_>>>()
                .filter(|factors| factors.len() <= DEEPEST)?,
            Age::at(until),
        )
    };
    let weighted = |clock, order, rate: RatFn| {
        integral(&[Shape { density: Some(clock), ..Shape::exponential(order, rate) }], f64::MAX)
    };
    let value = match atom {
        Atom::Exp(exponent) => number(exponent)?.exp(),
        Atom::Log(argument) => number(argument)?.ln(),
        Atom::Power { base, exponent } => number(base)?.powf(number(exponent)?),
        Atom::Gamma(argument) => libm::tgamma(number(argument)?),
        Atom::Survival { clock, at } => law(*clock)?.survival(number(at)?),
        Atom::Density { clock, at } => law(*clock)?.density(number(at)?),
        Atom::Moment { clock, order } => weighted(*clock, *order, Shape::one().rate)?,
        Atom::Transform { clock, order, at } => {
            weighted(*clock, *order, at.clone())? * (-1f64).powi(*order as i32)
        }
        Atom::Integral(shapes, until) => integral(shapes, until.as_ref().map_or(Some(f64::MAX), number)?)?,
        Atom::Param(_) | Atom::TransformVariable | Atom::Named(_) => return None,
    };
    value.is_normal().then_some(value).or((value == 0.0 && matches!(atom, Atom::Integral(..))).then_some(0.0))
}

struct Factor {
    power: i32,
    rate: f64,
    survivors: Vec<Distribution>,
    density: Option<Distribution>,
}

fn iterated(factors: &[Factor], until: Age) -> Option<f64> {
    let Some((outer, inner)) = factors.split_last() else { return Some(1.0) };
    let at = |age: Age, density: f64| {
        let laws = density * outer.survivors.iter().map(|law| law.survival_at(age)).product::<f64>();
        let weight = if laws > 0.0 { laws * (-outer.rate * age.time()).exp() } else { 0.0 };
        let weight = (0..outer.power).fold(weight, |weight, _| weight * age.time());
        if weight > 0.0 { Some(weight * iterated(inner, age)?) } else { Some(0.0) }
    };
    if let Some(time) = outer.density.as_ref().and_then(|law| law.fixed_time()).map(Age::at) {
        return if time <= until { at(time, 1.0) } else { Some(0.0) };
    }
    let laws = |factor: &Factor| factor.survivors.iter().chain(&factor.density).cloned().collect_vec();
    let last = laws(outer).iter().filter_map(|law| law.features().last().copied()).fold(until, Age::min);
    let mut marks = factors.iter().flat_map(laws).flat_map(|law| law.features()).collect_vec();
    marks.push(Age::at(1.0 / outer.rate.abs()));
    let early = marks.iter().copied().fold(last, Age::min);
    let order = laws(outer).iter().map(|law| law.order_at_zero()).fold(1.0, f64::min);
    marks.extend([4.0, 16.0, 42.0 / order].map(|depth| early.scaled(-depth)));
    let breaks = marks.into_iter().filter(|mark| *mark < last).chain([last]).sorted().collect_vec();
    let value = |age: Age| at(age, outer.density.as_ref().map_or(age.time(), |law| law.density_in_log(age)));
    let mut integrand = |age, _| value(age).map(|value| vec![value]).ok_or_else(unsettled);
    let total = integrate(&breaks, vec![0.0], &mut integrand).ok()?[0];
    let is_cut_short =
        (last < until || last == Age::OLDEST) && !laws(outer).iter().any(|law| law.is_bounded());
    (!is_cut_short || super::layer::is_spent(value(last)?, total)).then_some(total)
}
