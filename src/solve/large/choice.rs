//! Whether exact arithmetic would take only a moment. The estimate counts work, so it is the same on every machine.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use itertools::Itertools;
use num_integer::Integer;
use rustc_hash::FxHashSet;

use super::flat::Flat;
use crate::algebra::Rational;
use crate::error::{Error, Result};
use crate::model::{Instance, Model, Scope, Setting, Space};
use crate::solve::question::Primitive;
use crate::syntax::Expr;

/// Up to this many states and phases, nothing needs to be estimated.
const SMALL: usize = 40;
/// About a second, in products modulo a prime.
const MOMENT: f64 = 1.5e9;
/// How many moments the exact method may take where floating point has failed.
pub const LAST_RESORT: f64 = 15.0;

pub fn is_small(model: &Model, setting: &Setting) -> bool {
    let Ok(laws) = Instance::laws(model, setting, &Scope::at_values(model, setting)) else {
        return !model.states.is_empty();
    };
    let phases = laws
        .iter()
        .filter_map(|law| law.phases())
        .map(|branches| branches.iter().fold(0, |sum: usize, branch| sum.saturating_add(branch.stages)));
    (1..=SMALL).contains(&phases.fold(model.states.len(), usize::saturating_mul))
}

/// Whether the exact method takes at most `patience` moments.
pub fn is_quick(flat: &Flat, setting: &Setting, formulas: &[Expr], patience: f64) -> bool {
    let (nodes, arcs) = (flat.nodes() as f64, flat.arcs() as f64);
    let listing = 10_000.0 * (nodes + arcs);
    if listing > patience * MOMENT || flat.nodes() > setting.limits.states {
        return false;
    }
    // Listed, an average is one fraction for each of its values.
    let fractions = |primitive: &Primitive| {
        let average = flat.space.averages.iter().find(|(tag, _)| *tag == primitive.tag);
        average.map_or(1, |(_, formulas)| formulas.iter().unique().count())
    };
    let sides = Primitive::used_by(flat.model, formulas).iter().map(fractions).sum::<usize>() as f64 + 1.0;
    // Integrals enter as fractions of 53 bits and more, and are solved for several times over.
    let (bits, runs) = if flat.has_clocks() { (100.0, 4.0) } else { (row_bits(flat, setting), 1.0) };
    let words = nodes * bits / 50.0;
    let left = (patience * MOMENT - listing - integrating(flat)) / runs - 40.0 * sides * words * words;
    // A step is recorded once, and replayed for each prime.
    eliminates_within(flat, sides, (left / (words + 400.0)).min(most_steps(setting)))
}

/// A recorded step takes the memory of about ten floats.
fn most_steps(setting: &Setting) -> f64 {
    setting.limits.fill as f64 / 10.0
}

/// Fails early if the record of an exact elimination would pass the limit on fill. Any other fault is left to that method.
pub fn require_room(model: &Model, setting: &Setting) -> Result<()> {
    let fits = |space: &Space| {
        Flat::new(model, space, setting)
            .ok()
            .is_none_or(|flat| eliminates_within(&flat, 2.0, most_steps(setting)))
    };
    let is_listable = |space: &Space| space.states() <= setting.limits.states;
    if is_small(model, setting)
        || model.space(&setting.limits).ok().is_none_or(|space| !is_listable(&space) || fits(&space))
    {
        return Ok(());
    }
    Err(Error::limit(format!(
        "an exact elimination of this chain passes the limit of {} on fill",
        setting.limits.fill
    ))
    .hint("raise it with --max-fill; or use `eval` or `sweep` without --exact"))
}

/// Takes out the nodes of the bare graph, the cheapest first, until that has taken `steps`.
fn eliminates_within(flat: &Flat, sides: f64, mut steps: f64) -> bool {
    if steps < flat.arcs() as f64 {
        return false;
    }
    let others = |node: usize| flat.edges(node).map(|(to, _)| to as usize).filter(|to| *to != node).collect();
    let mut out: Vec<FxHashSet<usize>> = (0..flat.nodes()).map(others).collect();
    let mut into = vec![FxHashSet::default(); out.len()];
    out.iter().enumerate().for_each(|(from, row)| row.iter().for_each(|to| _ = into[*to].insert(from)));
    let mut cheapest: BinaryHeap<_> =
        (0..out.len()).map(|node| Reverse((out[node].len() * into[node].len(), node))).collect();
    while let Some(Reverse((cost, node))) = cheapest.pop().filter(|_| steps >= 0.0) {
        if cost != out[node].len() * into[node].len() {
            continue;
        }
        let (row, column) = (std::mem::take(&mut out[node]), std::mem::take(&mut into[node]));
        steps -= column.len() as f64 * (row.len() as f64 + sides);
        for (linked, own, added) in [(&mut out, &column, &row), (&mut into, &row, &column)] {
            for &other in own {
                linked[other].remove(&node);
                linked[other].extend(added.iter().filter(|end| **end != other));
            }
        }
        cheapest
            .extend(row.union(&column).map(|&other| Reverse((out[other].len() * into[other].len(), other))));
    }
    steps >= 0.0
}

/// The bits of a row once its denominators are cleared, from a few states.
fn row_bits(flat: &Flat, setting: &Setting) -> f64 {
    let (space, scope) = (flat.space, Scope::at_values(flat.model, setting));
    let laws = Instance::laws(flat.model, setting, &scope).unwrap_or_default();
    let of_laws = laws.iter().flat_map(|law| law.arguments()).cloned();
    let bits = |state: usize| {
        let weights = space
            .links_from(state)
            .iter()
            .filter_map(|link| scope.value(&space.formulas.formula(link.formula)).ok());
        let weights: Vec<Rational> = weights.chain(of_laws.clone()).collect();
        let common =
            weights.iter().fold(1.into(), |common: num_bigint::BigInt, weight| common.lcm(weight.denom()));
        weights.iter().map(|weight| (weight.numer() * &common / weight.denom()).bits()).max().unwrap_or(0)
            as f64
            + 1.0
    };
    let sample: Vec<_> = (0..space.states()).step_by((space.states() / 6).max(1)).map(bits).collect();
    sample.iter().sum::<f64>() / sample.len() as f64
}

/// The dense integrals grow with the cube of the states that one passage can link.
fn integrating(flat: &Flat) -> f64 {
    let mut linked = petgraph::unionfind::UnionFind::new(flat.nodes());
    let clocked = || (0..flat.nodes()).filter(|node| !flat.clocks(*node).is_empty());
    for node in clocked() {
        let carries =
            |to: u32| flat.clocks(to as usize).iter().any(|clock| flat.clocks(node).contains(clock));
        for (to, _) in flat.edges(node).filter(|(to, kind)| !kind.is_ending && !kind.restart && carries(*to))
        {
            linked.union(node, to as usize);
        }
    }
    let sizes = clocked().map(|node| linked.find(node)).counts();
    sizes.values().map(|&size| 1e6 + 5e3 * (size as f64).powi(3)).sum()
}
