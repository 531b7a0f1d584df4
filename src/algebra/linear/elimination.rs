//! Records a sparse Gaussian elimination: diagonal pivots, least fill-in first.

use std::collections::BTreeMap;

use super::program::{ONE, Recorder, Step, Value, ZERO};
use super::system::{Entry, System};
use crate::algebra::replay::Pivots;

/// A longer program would fill gigabytes.
const MOST_STEPS: usize = 40_000_000;

/// Records the determinant for each output of the system, divided by `divisor`. `load` records an entry.
/// `None` if the fill-in is too great.
pub(super) fn record_determinants<'a, T: Entry>(
    system: &'a System<T>,
    recorder: &mut Recorder,
    mut load: impl FnMut(&mut Recorder, &'a T) -> Value,
    mut divisor: Value,
) -> Option<Vec<Value>> {
    let last = system.last();
    let mut rows: Vec<BTreeMap<usize, Value>> = system
        .rows
        .iter()
        .map(|row| row.iter().map(|(j, entry)| (*j, load(recorder, entry))).collect())
        .collect();
    let mut pivots = Pivots::new(&rows, last, |&column| Some(column));
    let mut factor = ONE;
    while let Some((k, targets, fill)) = pivots.next(&rows) {
        if recorder.step_count() + fill > MOST_STEPS {
            return None;
        }
        let mut row = std::mem::take(&mut rows[k]);
        let pivot = row.remove(&k).unwrap_or(ZERO);
        // Short rows are multiplied by the pivot, which is cheaper than inverting it.
        let invert = targets.iter().map(|&i| rows[i].len()).sum::<usize>() > Step::INVERSE_COST;
        let inverse = invert.then(|| recorder.record(Step::Inverse([pivot])));
        if invert || targets.is_empty() {
            factor = recorder.mul(factor, pivot);
        } else {
            (1..targets.len()).for_each(|_| divisor = recorder.mul(divisor, pivot));
        }
        for &i in &targets {
            let mut lead = rows[i].remove(&k).unwrap_or(ZERO);
            match inverse {
                Some(inverse) => lead = recorder.mul(lead, inverse),
                None => (rows[i].iter_mut().filter(|(j, _)| !row.contains_key(j)))
                    .for_each(|(_, value)| *value = recorder.mul(*value, pivot)),
            }
            for (&j, &value) in &row {
                let cell = rows[i].entry(j).or_insert(ZERO);
                if *cell == ZERO {
                    pivots.note(i, j);
                }
                *cell = recorder.record(if invert || *cell == ZERO {
                    Step::SubProduct([*cell, lead, value])
                } else {
                    Step::Cross([*cell, pivot, lead, value])
                });
            }
        }
        pivots.update(k, row.into_keys().chain(targets), &rows);
    }
    if divisor != ONE {
        let inverse = recorder.record(Step::Inverse([divisor]));
        factor = recorder.mul(factor, inverse);
    }
    let output = |column| recorder.mul(rows[last].get(&column).copied().unwrap_or(ZERO), factor);
    Some((last..last + system.outputs).map(output).collect())
}
