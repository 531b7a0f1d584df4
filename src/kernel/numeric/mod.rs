//! What happens between two regenerations, in floating point.
//!
//! Every quantity is an integral of non-negative terms, so nothing cancels, however close two rates are.

mod atom_values;
mod layer;
mod region;

use std::collections::HashMap;

use itertools::Itertools;
use petgraph::unionfind::UnionFind;

pub use atom_values::atom_value;
use region::Region;

use super::passage::{Flows, Integrator};
use super::process::Process;
use crate::error::{Error, Result};
use crate::model::{ClockId, Model};

/// Works out passages by quadrature, for laws that are not phase-type.
pub struct Numeric<'a> {
    pub model: &'a Model,
}

/// The error for a number that depends on a `general` clock.
pub fn needs_law(model: &Model, clock: ClockId) -> Error {
    let name = &model.clocks[clock].name;
    let hint = match model.cases.iter().map(|case| &case.name.text).join(", ") {
        cases if cases.is_empty() => {
            format!("add a line such as `case fixed : {} ~ det(2)` and pass --case fixed", name.text)
        }
        cases => format!("pass --case with a case that gives it a law; this model has {cases}"),
    };
    Error::new(format!("the clock {} is `general`, and a number needs its law", name.text))
        .at(name.span)
        .hint(hint)
}

impl Integrator<f64> for Numeric<'_> {
    fn passages(
        &self,
        process: &Process<f64>,
        starts: &[usize],
        highest_order: usize,
    ) -> Result<Vec<Vec<Flows<f64>>>> {
        let mut laws = HashMap::new();
        for clock in process.running_clocks() {
            laws.insert(
                clock,
                process.laws[clock].distribution().ok_or_else(|| needs_law(self.model, clock))?,
            );
        }
        let reachable = process.reachable();
        let mut linked = UnionFind::new(process.nodes.len());
        for &node in &reachable {
            for edge in process.nodes[node].edges.iter().filter(|edge| process.continues(edge)) {
                linked.union(node, edge.to);
            }
        }
        let mut members = reachable.into_iter().into_group_map_by(|&node| linked.find(node));
        let mut regions = HashMap::new();
        let mut passages = Vec::new();
        for &start in starts {
            let key = linked.find(start);
            if let Some(nodes) = members.remove(&key) {
                regions.insert(key, Region::new(process, &laws, nodes, highest_order)?);
            }
            passages.push(regions[&key].flows(start)?);
        }
        Ok(passages)
    }
}
