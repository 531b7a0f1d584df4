//! Races of Weibull clocks of one shape, each begun afresh, as rates that give the same chances and mean times.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::flat::{Flat, Kind};
use crate::model::Link;

/// None unless clocks race somewhere, and every node with a clock is such a race. Higher moments are not kept.
pub fn as_rates<'a>(flat: &Flat<'a>, stopped: &[bool]) -> Option<Flat<'a>> {
    (flat.has_clocks() && (0..flat.nodes()).any(|node| flat.clocks(node).len() > 1)).then_some(())?;
    let laws = flat.laws.iter().map(|law| law.distribution()?.power_hazard()).collect_vec();
    let (mut first, mut links, mut kinds, mut known) =
        (vec![0], Vec::new(), Vec::new(), FxHashMap::default());
    for (node, is_stopped) in stopped.iter().enumerate() {
        let clocks = if *is_stopped { &[] } else { flat.clocks(node) };
        let racing: Vec<_> = clocks.iter().map(|&clock| laws[clock]).collect::<Option<_>>()?;
        let hazard: f64 = racing.iter().map(|(_, hazard)| hazard).sum();
        for (to, kind) in flat.edges(node).filter(|_| !is_stopped) {
            let mut weight = kind.weight;
            if !clocks.is_empty() {
                let winner = flat.space.moves.get(kind.action as usize)?.clock.filter(|_| kind.is_ending)?;
                let ages = |clock: &usize| {
                    *clock != winner
                        && (flat.model.clocks[*clock].resume
                            || !kind.restart && flat.clocks(to as usize).contains(clock))
                };
                let (shape, own) = laws[winner].filter(|_| !clocks.iter().any(ages))?;
                racing.iter().all(|(other, _)| *other == shape).then_some(())?;
                weight *= own / hazard * hazard.powf(1.0 / shape) / libm::tgamma(1.0 + 1.0 / shape);
                weight.is_normal().then_some(())?;
            }
            let formula = *known.entry((weight.to_bits(), kind.action)).or_insert_with(|| {
                kinds.push(Kind { weight, is_ending: false, ..kind });
                kinds.len() as u32 - 1
            });
            links.push(Link { to, formula });
        }
        first.push(links.len() as u32);
    }
    let origin = (0..flat.nodes()).map(|node| flat.state(node) as u32).collect();
    Some(flat.without_clocks(first, links, kinds, origin, flat.start.clone()))
}
