//! The kernel and the stays as functions of continuous time, also under general clocks.

use super::readable::{Presenter, time_variable};
use super::{Equation, Tables, symbol, with_letter};
use crate::algebra::{Field, RatFn};
use crate::kernel::{Atom, Function, Kernel, Shape};
use crate::model::{ClockId, Time};
use crate::solve::Symbols;
use crate::syntax::{Entry, Expr};

/// A longer function is of no use to a reader.
const MOST_TERMS: usize = 12;

#[derive(Default)]
pub struct InTime {
    /// q(t); or Q(t), where a fixed time leaves no density.
    pub densities: Vec<Equation>,
    pub survivals: Vec<Equation>,
}

impl InTime {
    pub fn new(symbols: &Symbols, presenter: &Presenter, tables: &Tables) -> InTime {
        if symbols.model.time != Time::Continuous || tables.is_abridged {
            return InTime::default();
        }
        let kernel = Kernel::new(symbols.model, &symbols.instance, &symbols.atoms, symbols.limits);
        let equation = |transform: &Equation| {
            let Expr::Entry(entry) = &transform[0] else { return None };
            let function =
                kernel.in_time(entry).ok().filter(|function| function.terms().count() <= MOST_TERMS)?;
            let is_fixed = |clock: ClockId| symbols.instance.laws[clock].fixed_time().is_some();
            let has_jump = function.terms().any(|(shape, ..)| shape.density.is_some_and(is_fixed));
            let entry = match (entry.letter.text.as_str(), has_jump) {
                ("C", _) => return None,
                (_, true) => with_letter(entry, "Q"),
                _ => (**entry).clone(),
            };
            let value = if has_jump {
                integrated(symbols, &function)
            } else {
                written(symbols, presenter, &function)
            };
            Some(vec![
                symbol(Entry { time: Some(time_variable(symbols.model)), ..entry }),
                presenter.present(&value),
            ])
        };
        let all = |transforms: &[Equation]| transforms.iter().filter_map(equation).collect();
        InTime { densities: all(&tables.transforms), survivals: all(&tables.stays) }
    }
}

fn up_to_now(symbols: &Symbols, shapes: Vec<Shape>) -> RatFn {
    let now = symbols.atoms.symbol(Atom::Named(time_variable(symbols.model)));
    if shapes.is_empty() { RatFn::whole(1) } else { symbols.atoms.symbol(Atom::Integral(shapes, Some(now))) }
}

fn integrated(symbols: &Symbols, function: &Function) -> RatFn {
    let whole =
        |shape: &Shape, inner: &[Shape]| up_to_now(symbols, [inner, std::slice::from_ref(shape)].concat());
    RatFn::total(function.terms().map(|(shape, inner, coefficient)| coefficient.times(&whole(shape, inner))))
}

/// With each factor that depends on the time as one symbol, for the presenter to gather.
pub fn written(symbols: &Symbols, presenter: &Presenter, function: &Function) -> RatFn {
    let (model, now) = (symbols.model, time_variable(symbols.model));
    let of_clock = |function: &str, clock: ClockId| {
        Expr::call(function, vec![Expr::Name(model.clocks[clock].name.clone()), now.clone()])
    };
    RatFn::total(function.terms().map(|(shape, inner, coefficient)| {
        let decay = Expr::product([presenter.present(&shape.rate), now.clone()]);
        let factors = std::iter::repeat_n(now.clone(), shape.power)
            .chain((!decay.is_zero()).then(|| Expr::call("exp", vec![decay.negated()])))
            .chain(shape.survivors.iter().map(|&clock| of_clock("survival", clock)))
            .chain(shape.density.map(|clock| of_clock("pdf", clock)));
        let start = coefficient.times(&up_to_now(symbols, inner.clone()));
        factors.fold(start, |product, factor| product.times(&symbols.atoms.symbol(Atom::Named(factor))))
    }))
}
