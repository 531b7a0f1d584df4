//! Puts the states on a grid by simulated annealing: arcs short, few crossing, none through a state.

use std::collections::VecDeque;

use itertools::Itertools;
use kurbo::{Line, Point};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::outline::{cross, distance};
use crate::model::{Model, StateId};

const CROSSING: f64 = 5.0;
const THROUGH_STATE: f64 = 5.0;
/// Tests of one line against another or against a state, over the whole search.
const EFFORT: usize = 40_000_000;
const RESTARTS: usize = 8;

struct Search<'m> {
    model: &'m Model,
    /// Each pair of states that an arc joins, and for each state the pairs that it is in.
    pairs: Vec<[StateId; 2]>,
    incident: Vec<Vec<usize>>,
    /// The points of the grid that are not near a pinned state.
    cells: Vec<Point>,
}

/// The place of each state, in steps of the grid. The same model always gets the same places.
pub fn places(model: &Model, columns: usize) -> Vec<Point> {
    let pairs = model
        .arcs
        .iter()
        .filter(|arc| arc.from != arc.to)
        .map(|arc| [arc.from.min(arc.to), arc.from.max(arc.to)]);
    let pairs = pairs.unique().collect_vec();
    let mut incident = vec![Vec::new(); model.states.len()];
    for (index, pair) in pairs.iter().enumerate() {
        pair.iter().for_each(|&state| incident[state].push(index));
    }
    let search = Search { model, pairs, incident, cells: cells(model, columns) };
    let (states, pairs) = (model.states.len(), search.pairs.len());
    let affordable = EFFORT / ((8 * pairs / states + 2) * (pairs + states));
    let moves = affordable.min(80 * states * states);
    let runs =
        (0..(affordable / moves.max(1)).clamp(1, RESTARTS)).map(|seed| search.anneal(seed as u64, moves));
    let cost = |places: &Vec<Point>| search.cost(places, &(0..states).collect_vec());
    runs.map(|places| (cost(&places), places))
        .min_by(|a, b| a.0.total_cmp(&b.0))
        .map(|best| best.1)
        .unwrap_or_default()
}

fn pin(model: &Model, state: StateId) -> Option<Point> {
    model.states[state].pin.map(Point::from)
}

/// Row by row, to and fro, so that a chain of states starts out without long arcs.
fn cells(model: &Model, columns: usize) -> Vec<Point> {
    let pins = (0..model.states.len()).filter_map(|state| pin(model, state)).collect_vec();
    let corner = |part: fn(&Point) -> f64| pins.iter().map(part).reduce(f64::min).unwrap_or(0.0).floor();
    let (left, top) = (corner(|pin| pin.x), corner(|pin| pin.y));
    let count = model.states.len();
    let cell = |index: usize| {
        let (row, column) = (index / columns, index % columns);
        Point::new(left + if row % 2 == 0 { column } else { columns - 1 - column } as f64, top + row as f64)
    };
    let is_free =
        |cell: &Point| pins.iter().all(|pin| (pin.x - cell.x).abs().max((pin.y - cell.y).abs()) >= 1.0);
    (0..).map(cell).filter(is_free).take((3 * count / 2).next_multiple_of(columns)).collect()
}

impl Search<'_> {
    /// The states that are not pinned, the nearest to the start first.
    fn movable(&self) -> Vec<StateId> {
        let (mut order, mut seen) = (Vec::new(), vec![false; self.incident.len()]);
        for root in [self.model.start].into_iter().chain(0..seen.len()) {
            let mut pending = VecDeque::from([root]);
            while let Some(state) = pending.pop_front() {
                if !std::mem::replace(&mut seen[state], true) {
                    order.push(state);
                    pending.extend(self.incident[state].iter().flat_map(|&pair| self.pairs[pair]));
                }
            }
        }
        order.retain(|&state| pin(self.model, state).is_none());
        order
    }

    fn anneal(&self, seed: u64, moves: usize) -> Vec<Point> {
        let (mut random, movable) = (ChaCha8Rng::seed_from_u64(seed), self.movable());
        let mut places =
            (0..self.incident.len()).map(|state| pin(self.model, state).unwrap_or_default()).collect_vec();
        movable.iter().zip(&self.cells).for_each(|(&state, &cell)| places[state] = cell);
        // With too few moves to cool down again, the first places are only improved.
        let heat = if moves >= 10 * places.len().pow(2) { 3.0 } else { 0.02 };
        for step in 0..if movable.is_empty() { 0 } else { moves } {
            let temperature = heat * (1.0 - step as f64 / moves as f64).powi(2);
            let (state, cell) = (
                movable[random.random_range(0..movable.len())],
                self.cells[random.random_range(0..self.cells.len())],
            );
            let moved = [state]
                .into_iter()
                .chain(places.iter().position(|place| *place == cell))
                .dedup()
                .collect_vec();
            let (before, old) = (self.cost(&places, &moved), places[state]);
            let put = |places: &mut [Point], targets: [Point; 2]| {
                moved.iter().zip(targets).for_each(|(&state, to)| places[state] = to)
            };
            put(&mut places, [cell, old]);
            if self.cost(&places, &moved) - before > -temperature * libm::log(random.random()) {
                put(&mut places, [old, cell]);
            }
        }
        places
    }

    /// The part of the cost that depends on where `states` are.
    fn cost(&self, places: &[Point], states: &[StateId]) -> f64 {
        let line = |[from, to]: [StateId; 2]| Line::new(places[from], places[to]);
        let is_through = |pair: [StateId; 2], state: StateId| {
            !pair.contains(&state) && distance(places[state], line(pair)) < 0.4
        };
        let own = states
            .iter()
            .flat_map(|&state| &self.incident[state])
            .copied()
            .sorted_unstable()
            .dedup()
            .collect_vec();
        let mut cost = 0.0;
        for (index, &pair) in self.pairs.iter().enumerate() {
            if own.binary_search(&index).is_err() {
                cost +=
                    THROUGH_STATE * states.iter().filter(|&&state| is_through(pair, state)).count() as f64;
                continue;
            }
            let is_new = |other: usize| other < index || own.binary_search(&other).is_err();
            let crossings = self
                .pairs
                .iter()
                .positions(|&other| cross(line(pair), line(other)))
                .filter(|&other| is_new(other));
            let length = line(pair).length();
            cost += length * length.sqrt() + CROSSING * crossings.count() as f64;
            cost += THROUGH_STATE * (0..places.len()).filter(|&state| is_through(pair, state)).count() as f64;
        }
        // The start goes to the top left, down states to the right, and a low picture beats a tall one.
        let pull = |&state: &StateId| {
            let Point { x, y } = places[state];
            let across = if self.model.states[state].up { 0.01 } else { -0.03 };
            across * x + 0.06 * y + if state == self.model.start { 0.8 * x + 0.1 * y } else { 0.0 }
        };
        cost + states.iter().map(pull).sum::<f64>()
    }
}
