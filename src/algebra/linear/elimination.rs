//! Records a sparse Gaussian elimination: diagonal pivots, least fill-in first.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

use super::program::{ONE, Recorder, Step, Value, ZERO};
use super::system::{Entry, System};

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
    // For each unknown, the other rows that hold it.
    let mut users = vec![BTreeSet::new(); last];
    for (i, row) in rows.iter().enumerate() {
        row.keys().filter(|&&j| j < last && j != i).for_each(|&j| _ = users[j].insert(i));
    }
    let mut queue: BinaryHeap<_> = (0..last).map(|k| (Reverse(users[k].len() * rows[k].len()), k)).collect();
    let mut eliminated = vec![false; last];
    let mut factor = ONE;
    while let Some((Reverse(fill), k)) = queue.pop() {
        if fill != users[k].len() * rows[k].len() || std::mem::replace(&mut eliminated[k], true) {
            continue;
        }
        if recorder.step_count() + fill > MOST_STEPS {
            return None;
        }
        let (mut row, targets) = (std::mem::take(&mut rows[k]), std::mem::take(&mut users[k]));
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
                if *cell == ZERO && j < last && j != i {
                    users[j].insert(i);
                }
                *cell = recorder.record(if invert || *cell == ZERO {
                    Step::SubProduct([*cell, lead, value])
                } else {
                    Step::Cross([*cell, pivot, lead, value])
                });
            }
        }
        for &j in row.keys().chain(&targets).filter(|&&j| j < last) {
            users[j].remove(&k);
            queue.push((Reverse(users[j].len() * rows[j].len()), j));
        }
    }
    if divisor != ONE {
        let inverse = recorder.record(Step::Inverse([divisor]));
        factor = recorder.mul(factor, inverse);
    }
    let output = |column| recorder.mul(rows[last].get(&column).copied().unwrap_or(ZERO), factor);
    Some((last..last + system.outputs).map(output).collect())
}
