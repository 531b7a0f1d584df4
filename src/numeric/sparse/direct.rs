//! The stationary distribution by elimination, one dense front at a time.

use libm::{ilogb, scalbn};

use super::dense::Dense;
use super::dissection::{Front, Part, Plan};
use super::rates::{Rates, starts};
use super::{Masses, Refusal};
use crate::platform::parallel::*;
use crate::progress::Progress;

/// A smaller pivot means that its node holds far more than all after it, so it should have come last.
const LEAST_PIVOT: f64 = 1e-60;
const LEAST_LAST_PIVOT: f64 = 1e-220;
const MOST_LAST: usize = 8;
/// What an entry may have lost to underflow.
const UNDERFLOW: f64 = 1e-305;
/// In products: work that is worth a thread, and a step of the progress.
const TASK: f64 = 1e5;

/// An edge between two places in the order.
#[derive(Clone, Copy, Default)]
struct Edge {
    from: u32,
    to: u32,
    chance: f64,
}

/// What a part keeps for the way back.
struct Factor {
    children: Vec<Factor>,
    /// For each pivot in turn, the flow into it from each later row of its front, over the pivot.
    columns: Vec<f64>,
    smallest_pivot: f64,
}

struct Elimination<'a> {
    /// The edges by the earlier of their ends.
    first: Vec<usize>,
    edges: Vec<Edge>,
    progress: &'a Progress,
}

/// `chances` are those of one jump. The nodes of `last` end the order, and the very last should be often visited.
pub fn stationary(chances: &Rates, mut last: Vec<u32>, most_fill: usize) -> Result<Masses, Refusal> {
    while last.len() <= MOST_LAST {
        let plan = Plan::new(chances, &last, most_fill).map_err(|fill| Refusal::Fill(fill.0))?;
        let progress = Progress::new("eliminating", (plan.root.work / TASK) as usize);
        let outcome = Elimination::new(chances, &plan, &progress).part(&plan.root);
        match outcome {
            Ok((factor, _)) => return Ok(way_back(&plan, &factor)),
            Err(place) => match plan.place.iter().position(|other| *other == place).map(|node| node as u32) {
                Some(node) if !last.contains(&node) => last.push(node),
                _ => break,
            },
        }
    }
    Err(Refusal::Range)
}

impl<'a> Elimination<'a> {
    fn new(chances: &Rates, plan: &Plan, progress: &'a Progress) -> Elimination<'a> {
        let placed = |from: usize| {
            chances.row(from).map(move |(to, chance)| Edge {
                from: plan.place[from],
                to: plan.place[to as usize],
                chance,
            })
        };
        let all = || (0..chances.nodes()).flat_map(placed);
        let mut first = starts(chances.nodes(), all().map(|edge| edge.from.min(edge.to)));
        let mut edges = vec![Edge::default(); chances.edges()];
        all().for_each(|edge| {
            let place = &mut first[edge.from.min(edge.to) as usize + 1];
            edges[*place] = edge;
            *place += 1;
        });
        Elimination { first, edges, progress }
    }

    /// Also gives the matrix of the part's last front. Fails with the place of a pivot that is too small.
    fn part(&self, part: &Part) -> Result<(Factor, Dense), u32> {
        let solved: Vec<_> = match part.work > TASK && part.children.len() > 1 {
            true => part.children.par_iter().map(|child| self.part(child)).collect(),
            false => part.children.iter().map(|child| self.part(child)).collect(),
        };
        let (children, matrices): (Vec<_>, Vec<_>) =
            solved.into_iter().collect::<Result<Vec<_>, _>>()?.into_iter().unzip();
        let mut before: Vec<_> =
            part.children.iter().filter_map(|child| child.fronts.last()).zip(matrices).collect();
        let smallest_pivot = children.iter().map(|child| child.smallest_pivot).fold(1.0, f64::min);
        let kept = part
            .fronts
            .iter()
            .map(|front| front.pivots.len() * (front.size() + front.border.len() - 1) / 2)
            .sum();
        let mut factor = Factor { children, columns: Vec::with_capacity(kept), smallest_pivot };
        let mut work = 0.0;
        for front in &part.fronts {
            let mut matrix = self.assembled(front, &mut before);
            // The very last node is not taken out: all others are measured against it.
            let is_last = front.pivots.end as usize + 1 == self.first.len();
            let least = if is_last { LEAST_LAST_PIVOT } else { LEAST_PIVOT };
            let pivots = matrix
                .eliminate(front.pivots.len() - usize::from(is_last), least)
                .map_err(|row| front.pivots.start + row as u32)?;
            for (node, pivot) in pivots.iter().enumerate() {
                let column = matrix.entries[(node + 1) * matrix.size + node..].iter().step_by(matrix.size);
                factor.columns.extend(column.map(|entry| entry / pivot));
                factor.smallest_pivot = factor.smallest_pivot.min(*pivot);
            }
            before.push((front, matrix));
            work += front.work();
            if work >= TASK {
                self.progress.advance((std::mem::take(&mut work) / TASK) as usize);
            }
        }
        Ok((factor, before.pop().map_or(Dense::zero(0), |(_, matrix)| matrix)))
    }

    fn assembled(&self, front: &Front, before: &mut Vec<(&Front, Dense)>) -> Dense {
        let (mut matrix, size) = (Dense::zero(front.size()), front.size());
        for edge in
            &self.edges[self.first[front.pivots.start as usize]..self.first[front.pivots.end as usize]]
        {
            matrix.entries[front.row(edge.from) * size + front.row(edge.to)] += edge.chance;
        }
        for (earlier, left) in before.drain(..) {
            let (rows, done): (Vec<_>, _) =
                (earlier.border.iter().map(|&place| front.row(place)).collect(), earlier.pivots.len());
            for (row, entries) in rows.iter().zip(left.entries.chunks_exact(left.size).skip(done)) {
                let sums = &mut matrix.entries[row * size..][..size];
                rows.iter().zip(&entries[done..]).for_each(|(column, entry)| sums[*column] += entry);
            }
        }
        matrix
    }
}

/// `value` times 2 to the `exponent`. Along a chain the masses can span far more than floating point does.
#[derive(Clone, Copy, Default)]
struct Scaled {
    value: f64,
    /// What underflow may have taken from the value.
    lost: f64,
    exponent: i64,
}

impl Scaled {
    fn size(self) -> i64 {
        self.exponent + i64::from(ilogb((self.value + self.lost).max(f64::MIN_POSITIVE)))
    }

    fn in_units(self, exponent: i64) -> [f64; 2] {
        let shift = (self.exponent - exponent).clamp(-4000, 4000) as i32;
        [self.value, self.lost].map(|part| scalbn(part, shift))
    }
}

fn way_back(plan: &Plan, factor: &Factor) -> Masses {
    let mut masses = vec![Scaled::default(); plan.place.len()];
    fill_in(&plan.root, factor, UNDERFLOW / factor.smallest_pivot, &mut masses, &mut Vec::new());
    let unit = masses.iter().map(|mass| mass.size()).max().unwrap_or(0);
    // Each rounding moves a mass by a relative amount, and no path has more roundings than this.
    let rounding = (2 * masses.len() + 16) as f64 * f64::EPSILON;
    let mass = |&place: &u32| {
        let [value, lost] = masses[place as usize].in_units(unit);
        (value, value * rounding + lost + UNDERFLOW)
    };
    let (value, error) = plan.place.iter().map(mass).unzip();
    Masses { value, error }
}

fn fill_in(part: &Part, factor: &Factor, underflow: f64, masses: &mut [Scaled], local: &mut Vec<[f64; 2]>) {
    const RESCALE_ABOVE: f64 = 1e20;
    let mut columns = &factor.columns[..];
    for front in part.fronts.iter().rev() {
        let border = front.border.iter().map(|&place| masses[place as usize]);
        let (mut exponent, mut count) =
            (border.clone().map(Scaled::size).max().unwrap_or(0), front.pivots.len());
        local.clear();
        local.resize(count, [0.0; 2]);
        local.extend(border.map(|mass| mass.in_units(exponent)));
        if front.pivots.end as usize == masses.len() {
            count -= 1;
            local[count] = [1.0, 0.0];
        }
        let mut largest: f64 = 2.0;
        for node in (0..count).rev() {
            let column;
            (columns, column) = columns.split_at(columns.len() - (local.len() - node - 1));
            let add = |[value, lost]: [f64; 2], (share, from): (&f64, &[f64; 2])| {
                [value + share * from[0], lost + share * from[1]]
            };
            local[node] = column.iter().zip(&local[node + 1..]).fold([0.0, underflow * largest], add);
            largest = largest.max(local[node][0] + local[node][1]);
            if largest > RESCALE_ABOVE {
                let shift = ilogb(largest);
                local[node..].iter_mut().for_each(|mass| *mass = mass.map(|part| scalbn(part, -shift)));
                (exponent, largest) = (exponent + i64::from(shift), 2.0);
            }
        }
        for (place, &[value, lost]) in front.pivots.clone().zip(local.iter()) {
            masses[place as usize] = Scaled { value, lost, exponent };
        }
    }
    part.children
        .iter()
        .zip(&factor.children)
        .for_each(|(child, factor)| fill_in(child, factor, underflow, masses, local));
}
