//! The chance of being in each of a group of nodes that lead to each other, as a function of time.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::atoms::Atoms;
use super::function::Function;
use super::spectrum::decay_rates;
use crate::algebra::{Field, RatFn};

/// A function of time, and a point mass at time 0.
#[derive(Clone, Debug)]
pub struct Flux {
    pub later: Function,
    pub at_once: RatFn,
}

impl Default for Flux {
    fn default() -> Flux {
        Flux { later: Function::default(), at_once: RatFn::whole(0) }
    }
}

impl Flux {
    fn add_scaled(&mut self, other: &Flux, factor: &RatFn) {
        self.later.add_scaled(&other.later, factor);
        self.at_once = self.at_once.plus(&other.at_once.times(factor));
    }
}

pub struct Member {
    /// None for a node with no stay.
    pub exit_rate: Option<RatFn>,
    /// The rate of moving to each member; without a stay, the chance.
    pub moves: BTreeMap<usize, RatFn>,
    /// What comes in from outside the group.
    pub inflow: Flux,
}

/// For each member, the chance of being there; or, if it has no stay, what passes through it.
/// None if the characteristic polynomial of the rates does not split.
pub fn solve(mut members: Vec<Member>, atoms: &Atoms) -> Option<Vec<Flux>> {
    let (timed, instant): (Vec<_>, Vec<_>) =
        (0..members.len()).partition(|&own| members[own].exit_rate.is_some());
    let feeders = instant.iter().map(|&own| bypass(&mut members, own)).collect::<Option<Vec<_>>>()?;
    let row = |(row, &own): (usize, &usize)| {
        let inside = members[own]
            .moves
            .iter()
            .filter_map(|(to, rate)| Some((timed.binary_search(to).ok()?, rate.clone())));
        inside.chain(members[own].exit_rate.iter().map(|exit| (row, exit.negative()))).collect_vec()
    };
    let generator = timed.iter().enumerate().map(row).collect_vec();
    let rates = if timed.is_empty() { Vec::new() } else { decay_rates(&generator, atoms)? };
    let mut solution = members.into_iter().map(|member| member.inflow).collect_vec();
    let inflows = timed.iter().map(|&own| std::mem::take(&mut solution[own]));
    let (inflow, initial) = inflows.map(|flux| (flux.later, flux.at_once)).unzip();
    for (&own, function) in timed.iter().zip(propagate(&generator, &rates, inflow, initial)) {
        solution[own].later = function;
    }
    for (&own, feeders) in instant.iter().zip(feeders).rev() {
        for (from, weight) in feeders {
            let source = solution[from].clone();
            solution[own].add_scaled(&source, &weight);
        }
    }
    Some(solution)
}

/// Leads all that enters a member with no stay on to the others. Gives how often each of them makes it be passed.
fn bypass(members: &mut [Member], own: usize) -> Option<Vec<(usize, RatFn)>> {
    let mut moves = std::mem::take(&mut members[own].moves);
    let visits = RatFn::whole(1).minus(&moves.remove(&own).unwrap_or(RatFn::whole(0))).power(-1)?;
    let mut passing = Flux::default();
    passing.add_scaled(&members[own].inflow, &visits);
    moves.iter().for_each(|(to, chance)| members[*to].inflow.add_scaled(&passing, chance));
    members[own].inflow = passing;
    let mut feeders = Vec::new();
    for (from, member) in members.iter_mut().enumerate() {
        let Some(weight) = member.moves.remove(&own).map(|weight| weight.times(&visits)) else { continue };
        for (to, chance) in &moves {
            let sum = member.moves.entry(*to).or_insert(RatFn::whole(0));
            *sum = sum.plus(&weight.times(chance));
        }
        feeders.push((from, weight));
    }
    Some(feeders)
}

/// Solves `x' = inflow + x·generator` by Putzer's method, given the generator's decay rates.
fn propagate(
    generator: &[Vec<(usize, RatFn)>],
    rates: &[RatFn],
    mut inflow: Vec<Function>,
    mut initial: Vec<RatFn>,
) -> Vec<Function> {
    let mut solution = vec![Function::default(); generator.len()];
    for (step, rate) in rates.iter().enumerate() {
        let part =
            inflow.iter().zip(&initial).map(|(inflow, initial)| inflow.decayed(rate, initial)).collect_vec();
        inflow.fill(Function::default());
        initial.fill(RatFn::whole(0));
        for (row, function) in part.iter().enumerate() {
            solution[row].add_scaled(function, &RatFn::whole(1));
            if step + 1 < rates.len() {
                inflow[row].add_scaled(function, rate);
                generator[row].iter().for_each(|(column, entry)| inflow[*column].add_scaled(function, entry));
            }
        }
    }
    solution
}
