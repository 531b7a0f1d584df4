//! The order of a sparse elimination with diagonal pivots: least fill-in first.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

pub struct Pivots {
    /// For each unknown, the other rows that hold it.
    users: Vec<BTreeSet<usize>>,
    queue: BinaryHeap<(Reverse<usize>, usize)>,
    is_open: Vec<bool>,
}

impl Pivots {
    /// Every row but `kept` is to be eliminated. `unknown` gives the row that a key stands for, if any.
    pub fn new<K, V>(rows: &[BTreeMap<K, V>], kept: usize, unknown: impl Fn(&K) -> Option<usize>) -> Pivots {
        let is_open = (0..rows.len()).map(|row| row != kept).collect();
        let mut pivots =
            Pivots { users: vec![BTreeSet::new(); rows.len()], queue: BinaryHeap::new(), is_open };
        for (index, row) in rows.iter().enumerate() {
            row.keys().filter_map(&unknown).for_each(|column| pivots.note(index, column));
        }
        let fill = |row: usize| (Reverse(pivots.users[row].len() * rows[row].len()), row);
        pivots.queue = (0..rows.len()).filter(|&row| row != kept).map(fill).collect();
        pivots
    }

    /// Notes that `row` holds the unknown `column`.
    pub fn note(&mut self, row: usize, column: usize) {
        if row != column && self.is_open.get(column) == Some(&true) {
            self.users[column].insert(row);
        }
    }

    /// The next pivot, the rows that hold it, and the number of entries that it changes.
    pub fn next<K, V>(&mut self, rows: &[BTreeMap<K, V>]) -> Option<(usize, BTreeSet<usize>, usize)> {
        loop {
            let (Reverse(fill), pivot) = self.queue.pop()?;
            if fill == self.users[pivot].len() * rows[pivot].len() && std::mem::take(&mut self.is_open[pivot])
            {
                return Some((pivot, std::mem::take(&mut self.users[pivot]), fill));
            }
        }
    }

    /// After `pivot` is eliminated: `changed` are its row's unknowns and the rows that held it.
    pub fn update<K, V>(
        &mut self,
        pivot: usize,
        changed: impl Iterator<Item = usize>,
        rows: &[BTreeMap<K, V>],
    ) {
        for row in changed.filter(|&row| self.is_open.get(row) == Some(&true)) {
            self.users[row].remove(&pivot);
            self.queue.push((Reverse(self.users[row].len() * rows[row].len()), row));
        }
    }
}
