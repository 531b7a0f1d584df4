//! The transform of a function of time, from the chain in which every clock has become phases.

use std::collections::HashMap;

use itertools::Itertools;

use crate::algebra::{Field, RatFn, Var};
use crate::error::{Error, Result};
use crate::kernel::{Atom, Solver, Walk};
use crate::limits::Limits;
use crate::model::StateId;
use crate::solve::combine::Combiner;
use crate::solve::question::Question;
use crate::solve::{Kind, Primitive, Symbols};
use crate::study::transient::{Gauge, Reading};
use crate::syntax::{Expr, Name};

/// The variables of a formula's gauges, far from those of any model.
const FIRST_GAUGE: u32 = 1 << 30;

#[derive(Clone, Debug)]
pub enum Function {
    Of(Reading),
    /// The chance of being in a state.
    Chance(StateId),
}

pub fn transform(symbols: &Symbols, function: &Function, limits: &Limits) -> Result<RatFn> {
    let (model, variable) = (symbols.model, symbols.atoms.var(Atom::TransformVariable));
    let of = |gauge: &Gauge| of_gauge(symbols, gauge, variable, limits);
    let reading = match function {
        Function::Of(reading) => reading,
        Function::Chance(state) => {
            let tag = model.states[*state].name.text.clone();
            return of(&Gauge::Of(Primitive { kind: Kind::Fraction, tag }));
        }
    };
    let (gauges, step) = (reading.gauges(model)?, RatFn::var(variable).power(-1).unwrap_or(RatFn::whole(0)));
    let placeholders = gauges.iter().zip(FIRST_GAUGE..).filter_map(|(gauge, number)| match gauge {
        Gauge::Of(primitive) => Some((primitive.clone(), RatFn::var(Var(number)))),
        Gauge::Reliability => None,
    });
    let parameter = |name: &Name| symbols.scope.name(name);
    let mut rest = match gauges[..] {
        [Gauge::Reliability] => RatFn::var(Var(FIRST_GAUGE)),
        _ => Combiner::new(model, &parameter, placeholders.collect()).value(&Expr::name(&reading.measure))?,
    };
    let mut sum = RatFn::whole(0);
    for (gauge, var) in gauges.iter().zip((FIRST_GAUGE..).map(Var)) {
        let weight = rest.derivative(var);
        if weight.vars().iter().any(|var| var.0 >= FIRST_GAUGE) {
            return Err(Error::new(format!(
                "`{}` is not a weighted sum of chances and frequencies",
                reading.measure
            ))
            .hint("ask for its parts; `transient` gives its values"));
        }
        (sum, rest) = (sum.plus(&weight.times(&of(gauge)?)), rest.minus(&weight.times(&RatFn::var(var))));
    }
    let sum = sum.plus(&rest.times(&step));
    Ok(if reading.is_total { sum.times(&step) } else { sum })
}

fn of_gauge(symbols: &Symbols, gauge: &Gauge, variable: Var, limits: &Limits) -> Result<RatFn> {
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
    Ok(limits.values(&walk)?.remove(0))
}
