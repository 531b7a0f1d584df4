//! What the diagram alone says: which entries regenerate, and where the process can end up.

use itertools::Itertools;

use super::readable::Presenter;
use crate::algebra::{Field, RatFn};
use crate::kernel::Process;
use crate::kernel::graph::closed_classes;
use crate::model::{ArcId, StateId, Time};
use crate::solve::closed_form::Symbols;
use crate::syntax::Expr;

pub struct Structure {
    /// The states that can be entered with every clock new.
    pub regenerative: Vec<StateId>,
    /// The arcs across which some clock keeps its age.
    pub carrying: Vec<ArcId>,
    pub closed_classes: Vec<Vec<StateId>>,
    /// Why the entries above are not enough for renewal equations, if they are not.
    pub obstacle: Option<String>,
}

impl Structure {
    pub fn new(symbols: &Symbols) -> Structure {
        let process = Some(Process::new(symbols.model, &symbols.instance))
            .filter(|process| process.obstacle(symbols.model).is_none())
            .unwrap_or_else(|| Process::as_drawn(symbols.model, &symbols.instance));
        let reachable = process.reachable();
        let edges = reachable.iter().flat_map(|&state| &process.nodes[state].edges);
        Structure {
            regenerative: process.regenerative(),
            carrying: edges
                .filter(|edge| process.continues(edge))
                .filter_map(|edge| edge.arc)
                .sorted()
                .collect(),
            closed_classes: closed_classes(&reachable, |state| {
                process.nodes[state].edges.iter().map(|edge| edge.to)
            }),
            obstacle: process.obstacle(symbols.model).map(|obstacle| obstacle.describe(symbols.model)),
        }
    }

    /// Each state's probability of staying. Only discrete time has them.
    pub fn stays(symbols: &Symbols) -> Vec<Expr> {
        let presenter = Presenter::new(symbols, false);
        let stay = |arcs: &Vec<crate::model::WeightedArc<RatFn>>| {
            presenter
                .present(&RatFn::whole(1).minus(&RatFn::total(arcs.iter().map(|arc| arc.weight.clone()))))
        };
        symbols.instance.arcs.iter().filter(|_| symbols.model.time != Time::Continuous).map(stay).collect()
    }
}
