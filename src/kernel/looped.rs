//! Passages with loops whose clocks are all phase-type: rational, whatever the eigenvalues are.

use itertools::Itertools;

use super::atoms::Atom;
use super::passage::{Flows, NodeFlow, Symbolic};
use super::process::{Node, Process};
use super::selection::Quantity;
use super::walk::{Solver, Walk};
use crate::algebra::{Field, RatFn};
use crate::error::Result;

pub fn has_phases(process: &Process<RatFn>, start: usize) -> bool {
    process.nodes[start].clocks.iter().all(|&clock| process.laws[clock].phases().is_some())
        && !process.passes_a_choice(start)
}

/// The flows of a passage in a process with one node for each state, or None if a clock has no phases.
pub fn flows_by_phases(
    symbolic: &Symbolic,
    process: &Process<RatFn>,
    start: usize,
    quantity: Quantity,
) -> Result<Option<Flows<RatFn>>> {
    if !has_phases(process, start) {
        return Ok(None);
    }
    let mut passage = process.clone();
    for edge in
        passage.nodes.iter_mut().flat_map(|node| &mut node.edges).filter(|edge| !process.continues(edge))
    {
        edge.to = process.nodes.len();
    }
    passage.nodes.push(Node::end(start));
    let phases = passage.expanded(symbolic.model, &symbolic.limits)?;
    let variable = symbolic.atoms.var(Atom::TransformVariable);
    let discount = if quantity == Quantity::Total { RatFn::whole(0) } else { RatFn::var(variable) };

    // Row 0 draws the first phase. A stopped node only leaks.
    let mut walk = Walk::default();
    walk.push(phases.start.iter().map(|(to, weight)| (to + 1, weight.clone())), RatFn::whole(0));
    for node in &phases.nodes {
        let leak = if node.stopped { RatFn::whole(1) } else { discount.clone() };
        walk.push(node.edges.iter().map(|edge| (edge.to + 1, edge.weight.clone())), leak);
    }
    let side = |reward: &dyn Fn(&Node<RatFn>) -> RatFn| {
        [RatFn::whole(0)].into_iter().chain(phases.nodes.iter().map(reward)).collect()
    };
    let region = process.region(start);
    for &state in &region {
        walk.sides.push(side(&|node| RatFn::whole((node.state == state && !node.stopped).into())));
        for edge in &process.nodes[state].edges {
            walk.sides.push(side(&|node| {
                RatFn::total(node.edges.iter().filter(|e| e.arc == edge.arc).map(|e| e.weight.clone()))
            }));
        }
    }
    let at_zero = |var| if var == variable { RatFn::whole(0) } else { RatFn::var(var) };
    let mut values = symbolic.limits.values(&walk)?.into_iter().map(|value: RatFn| match quantity {
        Quantity::Moment => value.derivative(variable).evaluate(&at_zero).expect("a passage ends").negative(),
        _ => value,
    });
    let flow = |&node: &usize| {
        let time = values.next().expect("one value for each side");
        NodeFlow { node, time, edges: values.by_ref().take(process.nodes[node].edges.len()).collect_vec() }
    };
    Ok(Some(Flows { nodes: region.iter().map(flow).collect() }))
}
