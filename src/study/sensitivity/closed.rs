//! The derivative of a closed form, through the transforms and exponentials in it.

use crate::algebra::{Field, RatFn, Var};
use crate::kernel::Atom;
use crate::model::{ClockId, ParamId, Real};
use crate::solve::closed_form::Symbols;

/// None if the parameter acts inside an integral that has no derivative among the symbols.
pub fn derivative(symbols: &Symbols, form: &RatFn, param: ParamId) -> Option<RatFn> {
    let part = |var: Var| {
        let inner = of_atom(symbols, var, param)?;
        Some(if inner.vanishes() { inner } else { form.derivative(var).times(&inner) })
    };
    form.vars().into_iter().map(part).collect::<Option<Vec<_>>>().map(RatFn::total)
}

fn of_atom(symbols: &Symbols, var: Var, param: ParamId) -> Option<RatFn> {
    let slope = |form: &RatFn| derivative(symbols, form, param);
    let is_still = |form: &RatFn| slope(form).is_some_and(|slope| slope.vanishes());
    let has_still_law = |clock: ClockId| symbols.instance.laws[clock].arguments().into_iter().all(is_still);
    let (atoms, zero) = (&symbols.atoms, RatFn::whole(0));
    match atoms.get(var) {
        Atom::Param(own) => Some(RatFn::whole((own == param).into())),
        Atom::Exp(exponent) => Some(RatFn::var(var).times(&slope(&exponent)?)),
        Atom::Log(argument) => slope(&argument)?.over(&argument),
        Atom::Power { base, exponent } => {
            let by_base = exponent.times(&slope(&base)?).over(&base)?;
            let by_exponent = match slope(&exponent)? {
                still if still.vanishes() => still,
                moving => moving.times(&atoms.real(Real::Log(base))),
            };
            Some(RatFn::var(var).times(&by_base.plus(&by_exponent)))
        }
        Atom::Transform { clock, order, at } if has_still_law(clock) => {
            Some(slope(&at)?.times(&atoms.symbol(Atom::Transform { clock, order: order + 1, at })))
        }
        Atom::Survival { clock, at } if has_still_law(clock) => {
            Some(slope(&at)?.negative().times(&atoms.symbol(Atom::Density { clock, at })))
        }
        Atom::Moment { clock, .. } => has_still_law(clock).then_some(zero),
        Atom::Gamma(argument) => is_still(&argument).then_some(zero),
        Atom::Integral(shapes, until) => {
            let mut clocks = shapes.iter().flat_map(|shape| shape.survivors.iter().chain(&shape.density));
            let mut numbers = shapes.iter().map(|shape| &shape.rate).chain(&until);
            (clocks.all(|&clock| has_still_law(clock)) && numbers.all(is_still)).then_some(zero)
        }
        Atom::Named(_) => (symbols.instance.weights().all(is_still)
            && (0..symbols.instance.laws.len()).all(has_still_law))
        .then_some(zero),
        Atom::Transform { .. } | Atom::Survival { .. } | Atom::Density { .. } | Atom::TransformVariable => {
            None
        }
    }
}
