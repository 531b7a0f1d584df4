//! A model as a plain Markov chain, for tools that know no clocks.

use itertools::Itertools;

use super::Symbols;
use crate::algebra::{Field, RatFn};
use crate::error::{Error, Result};
use crate::kernel::Process;
use crate::model::{Law, StateId, Time};

/// The states that can be reached, each once for every combination of its clocks' phases.
pub struct Markov {
    pub rows: Vec<Row>,
    pub start: usize,
    /// The names under which arcs are counted.
    pub counts: Vec<String>,
}

pub struct Row {
    /// None in an extra first row, which draws the first phases where there is a choice.
    pub state: Option<StateId>,
    /// Rates, or probabilities that include staying. Each target comes once.
    pub next: Vec<(usize, RatFn)>,
    /// For each count, the rate or probability of its arcs.
    pub counted: Vec<RatFn>,
}

fn by_target(edges: impl Iterator<Item = (usize, RatFn)>) -> Vec<(usize, RatFn)> {
    let groups = edges.into_group_map().into_iter().map(|(to, weights)| (to, RatFn::total(weights)));
    groups.filter(|(_, weight)| !weight.vanishes()).sorted_by_key(|(to, _)| *to).collect()
}

impl Markov {
    pub fn new(symbols: &Symbols) -> Result<Markov> {
        let model = symbols.model;
        let process =
            Process::new(model, &symbols.instance).expanded(model, &symbols.limits)?.without_instants(model);
        if let Some(&clock) = process.running_clocks().first() {
            let (name, law) = (&model.clocks[clock].name, &process.laws[clock]);
            let hint = match law {
                Law::Erlang { stages, .. } | Law::Gamma { shape: stages, .. }
                    if stages.as_rational().is_none() =>
                {
                    "give its number of stages a whole value with --set"
                }
                _ => "choose exp, erlang, hyperexp, lindley or bve with --case; `--to sympy` takes every law",
            };
            let message = format!(
                "the clock {name} has the law `{}`, which is not a chain of exponential phases, and PRISM and DRN have no other clocks",
                law.name()
            );
            return Err(Error::new(message).at(name.span).hint(hint));
        }
        let mut numbers = process.reachable().into_iter().flat_map(|node| &process.nodes[node].edges);
        let is_rational = |value: &RatFn| value.vars().into_iter().all(|var| symbols.atoms.is_plain(var));
        if !numbers
            .all(|edge| is_rational(&edge.weight) && edge.then.iter().all(|(_, count)| is_rational(count)))
            || !process.start.iter().all(|(_, chance)| is_rational(chance))
        {
            return Err(Error::new("an arc holds exp, log, gamma or a power that is not whole, and PRISM and DRN are written with rational rates")
                .hint("give an exponent its whole value with --set, or make the term a `param`; `--to sympy` takes every formula"));
        }
        let nodes = process
            .reachable()
            .into_iter()
            .sorted_by_key(|&node| (process.nodes[node].state, node))
            .collect_vec();
        let draws = process.start.len() > 1;
        let mut position = vec![0; process.nodes.len()];
        nodes.iter().zip(usize::from(draws)..).for_each(|(&node, row)| position[node] = row);
        let counts = model.arcs.iter().flat_map(|arc| &arc.counts).unique().cloned().collect_vec();
        let row = |&node: &usize| {
            let edges = &process.nodes[node].edges;
            let stay = (model.time != Time::Continuous)
                .then(|| (position[node], RatFn::whole(1).minus(&process.nodes[node].exit_rate())));
            let counted = |count: &String| {
                let arcs = edges.iter().flat_map(|edge| edge.arcs(&edge.weight));
                RatFn::total(
                    arcs.filter(|(arc, _)| model.arcs[*arc].counts.contains(count)).map(|(_, rate)| rate),
                )
            };
            let mut next =
                by_target(edges.iter().map(|edge| (position[edge.to], edge.weight.clone())).chain(stay));
            if next.is_empty() {
                next.push((position[node], RatFn::whole(1)));
            }
            Row {
                state: Some(process.nodes[node].state),
                next,
                counted: counts.iter().map(counted).collect(),
            }
        };
        let draw = draws.then(|| Row {
            state: None,
            next: by_target(process.start.iter().map(|(node, weight)| (position[*node], weight.clone()))),
            counted: vec![RatFn::whole(0); counts.len()],
        });
        let rows = draw.into_iter().chain(nodes.iter().map(row)).collect();
        Ok(Markov { rows, start: if draws { 0 } else { position[process.start[0].0] }, counts })
    }

    /// The parameters that the chain depends on, in the model's order.
    pub fn params(&self) -> Vec<usize> {
        let weights =
            self.rows.iter().flat_map(|row| row.next.iter().map(|(_, weight)| weight).chain(&row.counted));
        weights.flat_map(RatFn::vars).map(|var| var.0 as usize).unique().sorted().collect()
    }
}
