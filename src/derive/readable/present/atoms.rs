//! Writes the variables of the algebra: parameters, transforms, exponentials and integrals.

use itertools::Itertools;

use super::Presenter;
use crate::algebra::{Field, RatFn, Var};
use crate::derive::readable::names::{TIME_VARIABLES, unused_names};
use crate::kernel::{Atom, Shape};
use crate::model::Law;
use crate::solve::closed_form::Symbols;
use crate::syntax::{Call, Expr};

impl Presenter<'_> {
    pub fn atom(&self, var: Var) -> Expr {
        let model = self.symbols.model;
        let clock = |clock: usize| Expr::name(&model.clocks[clock].name.text);
        if let Some(shorthand @ Expr::Name(_)) =
            self.recall(&RatFn::var(var)).filter(|_| !self.symbols.atoms.is_plain(var))
        {
            return shorthand;
        }
        match self.symbols.atoms.get(var) {
            Atom::Param(param) => Expr::name(&model.params[param].name.text),
            Atom::TransformVariable => Expr::name(model.variable()),
            Atom::Transform { clock, order, at } => {
                let name = model.clocks[clock].name.text.as_str().into();
                Expr::Call(Box::new(Call { name, primes: order, args: vec![self.present(&at)] }))
            }
            Atom::Moment { clock: id, order: 1 } => Expr::call("mean", vec![clock(id)]),
            Atom::Moment { clock: id, order } => Expr::call("moment", vec![clock(id), Expr::integer(order)]),
            Atom::Survival { clock: id, at } => Expr::call("survival", vec![clock(id), self.present(&at)]),
            Atom::Exp(exponent) => Expr::call("exp", vec![self.present(&exponent)]),
            Atom::Log(argument) => Expr::call("log", vec![self.present(&argument)]),
            Atom::Power { base, exponent } if exponent.plus(&exponent) == RatFn::whole(1) => {
                Expr::call("sqrt", vec![self.present(&base)])
            }
            Atom::Power { base, exponent } => self.present(&base).raised_to(self.present(&exponent)),
            Atom::Gamma(argument) => {
                // Papers write Γ(1 + 1/η).
                let rest = argument.minus(&RatFn::whole(1));
                let is_shorter = rest.numerator().term_count() < argument.numerator().term_count();
                let split = is_shorter.then(|| Expr::sum([Expr::integer(1), self.present(&rest)]));
                Expr::call("Gamma", vec![split.unwrap_or_else(|| self.present(&argument))])
            }
            Atom::Named(symbol) => symbol,
            Atom::Integral(shapes, None) => self.named(self.integral(&shapes, None)),
            Atom::Integral(shapes, Some(until)) => self.integral(&shapes, Some(self.present(&until))),
            Atom::Density { clock: id, at } => Expr::call("pdf", vec![clock(id), self.present(&at)]),
        }
    }

    fn named(&self, integral: Expr) -> Expr {
        let Some(names) = &self.integrals else { return integral };
        let known = names.borrow().count();
        let name = names.borrow_mut().name(&integral);
        if names.borrow().count() > known {
            self.definitions.borrow_mut().push(vec![name.clone(), integral]);
        }
        name
    }

    fn integral(&self, shapes: &[Shape], until: Option<Expr>) -> Expr {
        let Symbols { model, instance, .. } = self.symbols;
        let clock = |clock: usize| Expr::name(&model.clocks[clock].name.text);
        let times = unused_names(model, &TIME_VARIABLES)
            .skip(until.iter().count())
            .take(shapes.len())
            .map(Expr::name)
            .collect_vec();
        shapes.iter().zip((0..shapes.len()).rev()).fold(Expr::integer(1), |inner, (shape, depth)| {
            let time = &times[depth];
            let mut survivors = shape.survivors.clone();
            let mut high = if depth == 0 {
                until.clone().unwrap_or(Expr::name("inf"))
            } else {
                times[depth - 1].clone()
            };
            // A fixed time that must survive is the upper limit.
            let fixed = |(at, &id): (usize, &usize)| {
                if let Law::Det { time } = &instance.laws[id] { Some((at, time)) } else { None }
            };
            if let Some((position, end)) =
                shape.survivors.iter().enumerate().find_map(fixed).filter(|_| depth == 0 && until.is_none())
            {
                survivors.remove(position);
                high = self.present(end);
            }
            let decay =
                (!shape.rate.vanishes()).then(|| Expr::product([self.present(&shape.rate), time.clone()]));
            let factors = [time.clone().raised_to(Expr::integer(shape.power))]
                .into_iter()
                .chain(decay.map(|decay| Expr::call("exp", vec![decay.negated()])))
                .chain(survivors.into_iter().map(|id| Expr::call("survival", vec![clock(id), time.clone()])));
            let args = [Expr::product(factors.chain([inner])), time.clone(), Expr::integer(0), high];
            Expr::call("integral", args.into_iter().chain(shape.density.map(clock)).collect())
        })
    }
}
