//! Records the solution of a walk without any subtraction, after Grassmann, Taksar and Heyman.

use std::collections::BTreeMap;

use itertools::Itertools;
use num_traits::Signed;

use super::tape::{Step, Tape, Term};
use crate::algebra::Field;
use crate::algebra::replay::Pivots;
use crate::error::{Error, Result};
use crate::kernel::{Solver, Walk};

/// A longer tape would fill gigabytes.
const MOST_STEPS: usize = 20_000_000;

pub struct Elimination;

/// A term of a row's equation.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Key {
    Next(usize),
    Leak,
    Feed(usize),
    /// The rewards of one side and one sign.
    Side {
        side: usize,
        is_negative: bool,
    },
}

type Row = BTreeMap<Key, Term>;

impl Key {
    fn row(self) -> Option<usize> {
        if let Key::Next(row) | Key::Feed(row) = self { Some(row) } else { None }
    }
}

fn row_of(walk: &Walk<Term>, index: usize) -> Row {
    let rewards = walk.sides.iter().enumerate().map(|(side, rewards)| {
        let is_negative = rewards[index].as_rational().is_some_and(|value| value.is_negative());
        let size = if is_negative { rewards[index].negative() } else { rewards[index].clone() };
        (Key::Side { side, is_negative }, size)
    });
    let next = walk.next[index].iter().map(|(to, weight)| (Key::Next(*to), weight.clone()));
    let feeds = walk.feeds[index].iter().map(|(to, weight)| (Key::Feed(*to), weight.clone()));
    let terms = next.chain([(Key::Leak, walk.leak[index].clone())]).chain(feeds).chain(rewards);
    terms
        .filter(|(_, term)| !term.vanishes())
        .inspect(|(_, term)| _ = Term::of(Step::Weight([term.slot()])))
        .collect()
}

/// The reciprocal of the weight with which the walk leaves a row.
fn scale(row: &Row) -> Result<Term> {
    let leaving = Term::total(row.range(..=Key::Leak).map(|(_, weight)| weight.clone()));
    Term::whole(1).over(&leaving).ok_or_else(|| Error::new("the walk never ends"))
}

/// Row 0 after all others are eliminated, least fill-in first.
fn reduced(mut rows: Vec<Row>) -> Result<Row> {
    let mut pivots = Pivots::new(&rows, 0, |key| key.row());
    while let Some((pivot, targets, fill)) = pivots.next(&rows) {
        if Tape::length() + 2 * fill > MOST_STEPS {
            return Err(Error::new("the elimination is too long to record"));
        }
        let row = std::mem::take(&mut rows[pivot]);
        let scale = scale(&row)?;
        for (&user, way) in targets.iter().cartesian_product([Key::Next(pivot), Key::Feed(pivot)]) {
            let Some(share) = rows[user].remove(&way).map(|weight| weight.times(&scale)) else { continue };
            for (&key, term) in &row {
                let key = match (way, key) {
                    (Key::Feed(_), Key::Next(to)) => Key::Feed(to),
                    (Key::Feed(_), Key::Leak) => continue,
                    _ if key == Key::Next(user) => continue,
                    _ => key,
                };
                let part = share.times(term);
                rows[user].entry(key).and_modify(|sum| *sum = sum.plus(&part)).or_insert(part);
                key.row().into_iter().for_each(|to| pivots.note(user, to));
            }
        }
        pivots.update(pivot, row.keys().filter_map(|key| key.row()).chain(targets), &rows);
    }
    Ok(rows.swap_remove(0))
}

impl Solver<Term> for Elimination {
    fn values(&self, walk: &Walk<Term>) -> Result<Vec<Term>> {
        let size = walk.next.len();
        let row = reduced((0..size).map(|index| row_of(walk, index)).collect())?;
        let scale = scale(&row)?;
        let part = |side, is_negative| match row.get(&Key::Side { side, is_negative }) {
            Some(reward) => Term::of(Step::Solved([reward.times(&scale).slot()], size as u32)),
            None => Term::whole(0),
        };
        Ok((0..walk.sides.len()).map(|side| part(side, false).minus(&part(side, true))).collect())
    }
}
