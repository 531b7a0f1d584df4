//! Newton's interpolation in many variables, on a set of exponents that is closed downwards.
//!
//! On such a set it splits into passes along one axis at a time: differences along every axis, and then
//! the change from Newton's basis to powers along every axis. The lanes hold parallel lines.

use std::cmp::Reverse;

use itertools::Itertools;

use super::bounds::Bounds;
use super::lanes::{Block, LANES, Moduli, vectorised};
use crate::algebra::modular::Prime;

pub(super) struct Lattice {
    /// The coordinates of the points, one after another, in lex order.
    points: Vec<u16>,
    count: usize,
    axes: Vec<Lines>,
}

/// The lines along one axis.
struct Lines {
    /// The next point on each point's line.
    next: Vec<u32>,
    /// The length and first point of each line of two or more points, longest first.
    starts: Vec<(usize, u32)>,
}

const END: u32 = u32::MAX;

impl Lattice {
    pub fn new(bounds: &Bounds) -> Lattice {
        let (mut points, mut count) = (Vec::new(), 0);
        let (mut point, mut room) = (vec![0u16; bounds.axes.len()], bounds.totals);
        'points: loop {
            points.extend_from_slice(&point);
            count += 1;
            for (axis, step) in bounds.axes.iter().zip(&mut point).rev() {
                let room = &mut room[usize::from(axis.balanced)];
                if u64::from(*step) < axis.span && *room > 0 {
                    (*step, *room) = (*step + 1, *room - 1);
                    continue 'points;
                }
                *room += u64::from(std::mem::take(step));
            }
            break;
        }
        let axes = (0..point.len()).map(|axis| Lines::along(axis, &points, point.len())).collect();
        Lattice { points, count, axes }
    }

    pub fn len(&self) -> usize {
        self.count
    }

    pub fn point(&self, index: usize) -> impl Iterator<Item = u64> {
        self.points[index * self.axes.len()..][..self.axes.len()].iter().map(|&step| step.into())
    }

    /// One coordinate of the points from `first` on.
    pub fn coordinates(&self, axis: usize, first: usize) -> impl Iterator<Item = u64> {
        self.points[first * self.axes.len() + axis..].iter().step_by(self.axes.len()).map(|&step| step.into())
    }

    /// Turns the values at `origin` plus each point into the coefficients with the points as exponents.
    pub fn interpolate(&self, values: &mut [f64], prime: Prime, origin: &[u64]) {
        let moduli = Moduli::new(|_| prime);
        let longest = self.axes.iter().filter_map(|lines| lines.starts.first()).map(|line| line.0).max();
        let inverse_factorials = inverse_factorials(prime, longest.unwrap_or(1));
        for lines in &self.axes {
            lines.transform(values, |line| {
                vectorised(
                    #[inline(always)]
                    || divided_differences(line, &moduli, &inverse_factorials),
                );
            });
        }
        for (lines, &origin) in self.axes.iter().zip(origin) {
            lines.transform(values, |line| {
                vectorised(
                    #[inline(always)]
                    || expand_newton_basis(line, &moduli, prime, origin),
                );
            });
        }
    }
}

/// The nodes are one apart, so all the divisions of one order are by its factorial.
#[inline(always)]
fn divided_differences(line: &mut [Block], moduli: &Moduli, inverse_factorials: &[u64]) {
    for order in 0..line.len() {
        let mut previous = line[order];
        line[order] = moduli.mul(&previous, &Block::splat(inverse_factorials[order]));
        for value in &mut line[order + 1..] {
            let current = *value;
            *value = moduli.sub(&current, &previous);
            previous = current;
        }
    }
}

#[inline(always)]
fn expand_newton_basis(line: &mut [Block], moduli: &Moduli, prime: Prime, origin: u64) {
    for order in (0..line.len() - 1).rev() {
        let node = Block::splat(prime.add(origin, order as u64));
        for i in order..line.len() - 1 {
            line[i] = moduli.sub_product(&line[i], &node, &line[i + 1]);
        }
    }
}

fn inverse_factorials(prime: Prime, count: usize) -> Vec<u64> {
    let largest = (1..count as u64).fold(1, |product, factor| prime.mul(product, factor));
    let mut inverses = vec![prime.inverse(largest).expect("every factor is below the prime"); count];
    (1..count).rev().for_each(|n| inverses[n - 1] = prime.mul(inverses[n], n as u64));
    inverses
}

impl Lines {
    fn along(axis: usize, points: &[u16], dimension: usize) -> Lines {
        let points = || points.chunks_exact(dimension).zip(0..);
        let mut next = vec![END; points().count()];
        // A step back along the axis keeps lex order, so one pass finds every predecessor.
        let mut earlier = points();
        let mut wanted = vec![0; dimension];
        for (point, index) in points().filter(|(point, _)| point[axis] > 0) {
            wanted.copy_from_slice(point);
            wanted[axis] -= 1;
            let found = earlier.find(|(candidate, _)| candidate.iter().eq(&wanted));
            next[found.expect("the set is closed downwards").1 as usize] = index;
        }
        let length = |start| {
            std::iter::successors(Some(start), |&i| Some(next[i as usize]).filter(|&n| n != END)).count()
        };
        let starts = points().filter(|(point, _)| point[axis] == 0).map(|(_, start)| (length(start), start));
        Lines {
            starts: starts.filter(|line| line.0 > 1).sorted_by_key(|line| Reverse(line.0)).collect(),
            next,
        }
    }

    /// Applies `change` to the values on each line, padded with zeros to the longest of its block.
    fn transform(&self, values: &mut [f64], change: impl Fn(&mut [Block])) {
        let mut blocks = Vec::new();
        for starts in self.starts.chunks(LANES) {
            blocks.clear();
            blocks.resize(starts[0].0, Block::ZERO);
            self.visit(starts, |step, lane, point| blocks[step].0[lane] = values[point]);
            change(&mut blocks);
            self.visit(starts, |step, lane, point| values[point] = blocks[step].0[lane]);
        }
    }

    /// Walks the lines abreast, so that their loads overlap.
    fn visit(&self, starts: &[(usize, u32)], mut action: impl FnMut(usize, usize, usize)) {
        let mut cursors = [END; LANES];
        cursors.iter_mut().zip(starts).for_each(|(cursor, line)| *cursor = line.1);
        for step in 0..starts[0].0 {
            for (lane, cursor) in cursors.iter_mut().enumerate().take_while(|(_, cursor)| **cursor != END) {
                action(step, lane, *cursor as usize);
                *cursor = self.next[*cursor as usize];
            }
        }
    }
}
