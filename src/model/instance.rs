//! A model with its formulas worked out: as numbers, or as rational functions of the parameters.

use super::{ArcId, ClockId, Law, StateId};

/// The arcs and laws of a model under one setting. Arcs that vanish are left out.
#[derive(Clone, Debug)]
pub struct Instance<F> {
    /// For each state, the arcs that leave it.
    pub arcs: Vec<Vec<WeightedArc<F>>>,
    /// For each clock, its law under the chosen case.
    pub laws: Vec<Law<F>>,
}

#[derive(Clone, Debug)]
pub struct WeightedArc<F> {
    pub id: ArcId,
    pub to: StateId,
    pub clock: Option<ClockId>,
    /// A rate, a probability in one step, or the probability of this branch when the clock ends.
    pub weight: F,
}
