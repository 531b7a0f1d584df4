//! The times at which fixed times make a solution jump or bend.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use super::passage::Passage;
use crate::algebra::{Field, Rational};
use crate::kernel::Process;
use crate::solve::values::to_f64;

/// A jump below this is not looked for.
const SMALLEST_JUMP: f64 = 1e-13;
/// A kink is smoother after each passage that has a density. Kinks are followed through this many passages,
/// while there are few of them; the lengths of the panels take care of the others.
const DEEPEST: usize = 10;
const FEW_KINKS: usize = 150;

/// Ascending times below the horizon. None if there are more than `most`.
pub fn corners(
    process: &Process<Rational>,
    passages: &[Passage],
    horizon: f64,
    most: usize,
) -> Option<Vec<f64>> {
    let ends =
        |clock: usize| process.laws[clock].support().ends().into_iter().flatten().cloned().collect_vec();
    // For each time, the chance that each passage is followed by fixed times alone that add up to it.
    let mut pending = BTreeMap::from([(Rational::whole(0), vec![1.0; passages.len()])]);
    let mut found = BTreeSet::new();
    while let Some((time, chances)) = pending.pop_first().filter(|(time, _)| to_f64(time) < horizon) {
        for (own, passage) in passages.iter().enumerate() {
            for (clock, _, masses) in &passage.atoms {
                let chance: f64 =
                    passage.targets.iter().zip(masses).map(|(&target, mass)| mass * chances[target]).sum();
                if chance > SMALLEST_JUMP {
                    pending
                        .entry(time.plus(&ends(*clock)[0]))
                        .or_insert_with(|| vec![0.0; passages.len()])[own] += chance;
                }
            }
        }
        found.insert(time);
        if found.len() > most {
            return None;
        }
    }
    let lengths = process.running_clocks().into_iter().flat_map(ends).unique().collect_vec();
    for depth in 0..DEEPEST {
        if depth > 0 && found.len() > FEW_KINKS {
            break;
        }
        let later = found.iter().cartesian_product(&lengths).map(|(time, length)| time.plus(length));
        found.extend(later.filter(|time| to_f64(time) < horizon).collect_vec());
    }
    Some(found.iter().map(to_f64).collect())
}
