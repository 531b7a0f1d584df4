//! The transform of a function of time, from the chain in which every clock has become phases.

use std::collections::HashMap;

use itertools::Itertools;

use crate::algebra::{Field, RatFn};
use crate::error::{Error, Result};
use crate::kernel::{Atom, Atoms, Solver, Walk};
use crate::limits::Limits;
use crate::model::StateId;
use crate::solve::combine::Combiner;
use crate::solve::question::Question;
use crate::solve::{Kind, Primitive, Symbols};
use crate::study::transient::{Gauge, Reading};
use crate::syntax::{Expr, Name};

#[derive(Clone, Debug)]
pub enum Function {
    Of(Reading),
    /// The chance of being in a state.
    Chance(StateId),
}

pub fn transform(symbols: &Symbols, function: &Function, limits: &Limits) -> Result<RatFn> {
    let (model, variable) = (symbols.model, symbols.atoms.var(Atom::TransformVariable));
    let of = |gauge: &Gauge, is_total| of_gauge(symbols, gauge, is_total, limits);
    let reading = match function {
        Function::Of(reading) => reading,
        Function::Chance(state) => {
            let tag = model.states[*state].name.text.clone();
            return of(&Gauge::Of(Primitive { kind: Kind::Fraction, tag }), false);
        }
    };
    let (atoms, gauges) = (&*symbols.atoms, reading.gauges(model)?);
    let primitive =
        |gauge: &Gauge| if let Gauge::Of(primitive) = gauge { Some(primitive.clone()) } else { None };
    let Some(primitives) = gauges.iter().map(primitive).collect::<Option<Vec<_>>>() else {
        return of(&Gauge::Reliability, false);
    };
    let vars = primitives.iter().map(|primitive| atoms.var(Atom::Named(primitive.expr()))).collect_vec();
    let placeholders = primitives.into_iter().zip(vars.iter().copied().map(RatFn::var)).collect();
    let parameter = |name: &Name| symbols.scope.name(name);
    let mut rest =
        Combiner::new(model, &parameter, placeholders).with(atoms).value(&Expr::name(&reading.measure))?;
    let weights = vars.iter().map(|&var| rest.derivative(var)).collect_vec();
    let mut sum = RatFn::whole(0);
    for (gauge, &var, weight) in itertools::izip!(&gauges, &vars, &weights) {
        sum = sum.plus(&weight.times(&of(gauge, reading.is_total)?));
        rest = rest.minus(&weight.times(&RatFn::var(var)));
    }
    if weights.iter().chain([&rest]).any(|form| has_gauge(atoms, form)) {
        return Err(Error::new(format!(
            "`{}` is not a weighted sum of chances and frequencies",
            reading.measure
        ))
        .hint("ask for its parts; `transient` gives its values"));
    }
    let step = RatFn::var(variable).power(-1).unwrap_or(RatFn::whole(0));
    let sum = sum.plus(&rest.times(&step));
    Ok(if reading.is_total { sum.times(&step) } else { sum })
}

fn has_gauge(atoms: &Atoms, form: &RatFn) -> bool {
    form.vars().into_iter().any(|var| match atoms.get(var) {
        Atom::Named(_) => true,
        Atom::Exp(inner) | Atom::Log(inner) | Atom::Gamma(inner) => has_gauge(atoms, &inner),
        Atom::Power { base, exponent } => has_gauge(atoms, &base) || has_gauge(atoms, &exponent),
        _ => false,
    })
}

/// What is counted at the time 0 itself belongs to a total, but not to a rate.
fn of_gauge(symbols: &Symbols, gauge: &Gauge, is_total: bool, limits: &Limits) -> Result<RatFn> {
    let variable = symbols.atoms.var(Atom::TransformVariable);
    let Symbols { model, instance, .. } = symbols;
    let process =
        Question { target: gauge.target(), primitives: Vec::new() }.process(model, instance, limits)?;
    if let Some(&clock) = process.running_clocks().first() {
        let name = &model.clocks[clock].name;
        return Err(Error::new(format!(
            "there is no formula in time, since the law of {name} is not phase-type"
        ))
        .at(name.span)
        .hint(
            "choose exp, erlang, hyperexp or lindley with --case; `transient` gives values for every law",
        ));
    }
    // Row 0 draws the first node. The transform's variable acts as a rate of leaking out.
    let (nodes, reward, mut walk) = (process.reachable(), gauge.reward(model), Walk::default());
    let row: HashMap<usize, usize> = nodes.iter().copied().zip(1..).collect();
    walk.push(process.start.iter().map(|(node, chance)| (row[node], chance.clone())), RatFn::whole(0));
    for node in nodes.iter().map(|&node| &process.nodes[node]) {
        walk.push(node.edges.iter().map(|edge| (row[&edge.to], edge.weight.clone())), RatFn::var(variable));
    }
    let rates = nodes.iter().map(|&node| reward.rate_in(&process.nodes[node]));
    walk.sides = vec![[RatFn::whole(0)].into_iter().chain(rates).collect_vec()];
    let opening = reward.count_among(process.opening.iter().filter(|_| is_total).cloned());
    Ok(opening.plus(&limits.values(&walk)?.remove(0)))
}
