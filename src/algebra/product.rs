//! Products and exact quotients of polynomials, merged through a heap so that terms come out in order.

use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;
use std::ops::Mul;

use super::Poly;
use super::integer::{Accumulator, Int};
use super::layout::Layout;

/// A packed monomial: a machine integer where it fits.
trait Key: Ord + Clone {
    fn read(words: &[u64]) -> Self;
    fn write(&self, words: &mut Vec<u64>);
    fn times(&self, other: &Self) -> Self;
    /// The quotient, unless a field borrows.
    fn over(&self, other: &Self, guards: u64) -> Option<Self>;
}

impl<const N: usize> Key for [u64; N] {
    fn read(words: &[u64]) -> Self {
        std::array::from_fn(|i| words[i])
    }

    fn write(&self, words: &mut Vec<u64>) {
        words.extend_from_slice(self);
    }

    fn times(&self, other: &Self) -> Self {
        std::array::from_fn(|i| self[i] + other[i])
    }

    fn over(&self, other: &Self, guards: u64) -> Option<Self> {
        let difference: Self = std::array::from_fn(|i| self[i].wrapping_sub(other[i]));
        difference.iter().all(|word| word & guards == 0).then_some(difference)
    }
}

impl Key for Vec<u64> {
    fn read(words: &[u64]) -> Self {
        words.to_vec()
    }

    fn write(&self, words: &mut Vec<u64>) {
        words.extend_from_slice(self);
    }

    fn times(&self, other: &Self) -> Self {
        self.iter().zip(other).map(|(a, b)| a + b).collect()
    }

    fn over(&self, other: &Self, guards: u64) -> Option<Self> {
        self.iter().zip(other).map(|(a, b)| Some(a.wrapping_sub(*b)).filter(|d| d & guards == 0)).collect()
    }
}

fn keys<K: Key>(poly: &Poly, layout: &Layout) -> Vec<K> {
    poly.packed_for(layout).chunks_exact(layout.words).map(K::read).collect()
}

/// The products of term `row` of one factor with the other factor, from term `column` on.
struct Stream<K> {
    key: K,
    row: usize,
    column: usize,
}

impl<K: Key> PartialEq for Stream<K> {
    fn eq(&self, other: &Self) -> bool {
        self.key == other.key
    }
}

impl<K: Key> Eq for Stream<K> {}

impl<K: Key> PartialOrd for Stream<K> {
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

impl<K: Key> Ord for Stream<K> {
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        self.key.cmp(&other.key)
    }
}

/// Takes every product with monomial `key` off the heap, and sums their coefficients.
fn drain<K: Key>(
    heap: &mut BinaryHeap<Stream<K>>,
    key: &K,
    (row_keys, rows): (&[K], &[Int]),
    (column_keys, columns): (&[K], &[Int]),
) -> Accumulator {
    let mut sum = Accumulator::default();
    while let Some(mut top) = heap.peek_mut().filter(|top| top.key == *key) {
        sum.add_product(&rows[top.row], &columns[top.column]);
        match column_keys.get(top.column + 1) {
            Some(next) => {
                *top = Stream { key: row_keys[top.row].times(next), row: top.row, column: top.column + 1 }
            }
            None => drop(PeekMut::pop(top)),
        }
    }
    sum
}

fn multiply<K: Key>(short: &Poly, long: &Poly, layout: Layout) -> Poly {
    let (rows, columns) = (keys::<K>(short, &layout), keys::<K>(long, &layout));
    let start = |(row, key): (usize, &K)| Stream { key: key.times(&columns[0]), row, column: 0 };
    let mut heap: BinaryHeap<_> = rows.iter().enumerate().map(start).collect();
    let (mut exponents, mut coefficients) = (Vec::new(), Vec::with_capacity(columns.len()));
    while let Some(key) = heap.peek().map(|top| top.key.clone()) {
        let sum =
            drain(&mut heap, &key, (&rows, &short.coefficients), (&columns, &long.coefficients)).finish();
        if !sum.is_zero() {
            key.write(&mut exponents);
            coefficients.push(sum);
        }
    }
    Poly { layout, exponents, coefficients }
}

/// Sums the products in an array with a cell for every monomial within the degrees.
fn multiply_dense(short: &Poly, long: &Poly, layout: Layout, cells: usize) -> Poly {
    let fields = layout.fields();
    let sizes: Vec<usize> = layout.degrees.iter().map(|&(_, degree)| degree as usize + 1).collect();
    let indices = |poly: &Poly| -> Vec<usize> {
        let index =
            |m| fields.iter().zip(&sizes).fold(0, |index, (f, size)| index * size + f.get(m) as usize);
        let packed = poly.packed_for(&layout);
        packed.chunks_exact(layout.words).map(index).collect()
    };
    let columns = indices(long);
    let mut sums = vec![Accumulator::default(); cells];
    for (row, a) in indices(short).into_iter().zip(&short.coefficients) {
        columns.iter().zip(&long.coefficients).for_each(|(column, b)| sums[row + column].add_product(a, b));
    }
    let (mut exponents, mut coefficients) = (Vec::new(), Vec::new());
    for (mut index, sum) in sums.into_iter().map(Accumulator::finish).enumerate().rev() {
        if !sum.is_zero() {
            let start = exponents.len();
            exponents.resize(start + layout.words, 0);
            for (field, size) in fields.iter().zip(&sizes).rev() {
                field.add(&mut exponents[start..], (index % size) as u64);
                index /= size;
            }
            coefficients.push(sum);
        }
    }
    Poly { layout, exponents, coefficients }
}

impl Mul for &Poly {
    type Output = Poly;

    fn mul(self, other: &Poly) -> Poly {
        let size = |poly: &Poly| (poly.term_count(), poly.layout.degrees.len());
        let (short, long) = if size(self) <= size(other) { (self, other) } else { (other, self) };
        if short.is_constant() {
            return short.coefficients.first().map_or_else(Poly::zero, |factor| long.scaled(factor));
        }
        crate::progress::poll();
        let layout = short.layout.merge(&long.layout, u64::saturating_add);
        let cells = layout.degrees.iter().fold(1, |cells: u64, d| cells.saturating_mul(d.1 + 1));
        if cells <= (short.term_count() * long.term_count() / 2).min(1 << 22) as u64 {
            return multiply_dense(short, long, layout, cells as usize);
        }
        match layout.words {
            1 => multiply::<[u64; 1]>(short, long, layout),
            2 => multiply::<[u64; 2]>(short, long, layout),
            _ => multiply::<Vec<u64>>(short, long, layout),
        }
    }
}

/// `target` holds the degrees that an exact quotient must have; a term beyond them ends the attempt.
fn divide<K: Key>(dividend: &Poly, divisor: &Poly, target: Layout) -> Option<Poly> {
    let layout = &dividend.layout;
    let guards = layout.guards();
    let (wanted, columns) = (keys::<K>(dividend, layout), keys::<K>(divisor, layout));
    let ceiling = keys::<K>(&Poly::term(Int::ONE, target.degrees.clone()), layout).pop()?;
    let floor = wanted.last()?.over(columns.last()?, guards)?;
    dividend.coefficients.last()?.divide_exactly(divisor.coefficients.last()?)?;
    let negated: Vec<Int> = divisor.coefficients.iter().map(Int::negative).collect();
    let mut pending = wanted.iter().zip(&dividend.coefficients).peekable();
    let mut heap = BinaryHeap::<Stream<K>>::new();
    let (mut rows, mut coefficients) = (Vec::new(), Vec::new());
    while let Some(key) = heap.peek().map(|top| &top.key).max(pending.peek().map(|term| term.0)).cloned() {
        let mut sum = drain(&mut heap, &key, (&rows, &coefficients), (&columns, &negated));
        if let Some((_, coefficient)) = pending.next_if(|term| *term.0 == key) {
            sum.add_product(coefficient, &Int::ONE);
        }
        let sum = sum.finish();
        if !sum.is_zero() {
            let monomial = key.over(&columns[0], guards).filter(|monomial| *monomial >= floor)?;
            ceiling.over(&monomial, guards)?;
            coefficients.push(sum.divide_exactly(&divisor.coefficients[0])?);
            heap.extend(columns.get(1).map(|k| Stream {
                key: monomial.times(k),
                row: rows.len(),
                column: 1,
            }));
            rows.push(monomial);
        }
    }
    let mut exponents = Vec::new();
    rows.iter().for_each(|key| key.write(&mut exponents));
    Some(Poly { layout: layout.clone(), exponents, coefficients }.in_layout(target))
}

impl Poly {
    pub(super) fn scaled(&self, factor: &Int) -> Poly {
        match factor {
            Int::Small(0) => Poly::zero(),
            Int::Small(1) => self.clone(),
            _ => self.with_coefficients(self.coefficients.iter().map(|c| c.times(factor)).collect()),
        }
    }

    /// The quotient over the integers, if there is no remainder.
    pub fn divide_exactly(&self, divisor: &Poly) -> Option<Poly> {
        let lead = divisor.coefficients.first()?;
        if self.is_zero() || divisor.is_one() {
            return Some(self.clone());
        }
        if divisor.is_constant() {
            let quotients = self.coefficients.iter().map(|coefficient| coefficient.divide_exactly(lead));
            return Some(self.with_coefficients(quotients.collect::<Option<_>>()?));
        }
        if divisor.layout.degrees.iter().any(|&(var, degree)| degree > self.degree(var)) {
            return None;
        }
        let degrees = self.layout.degrees.iter().map(|&(var, degree)| (var, degree - divisor.degree(var)));
        let target = Layout::new(degrees.filter(|&(_, degree)| degree > 0).collect());
        match self.layout.words {
            1 => divide::<[u64; 1]>(self, divisor, target),
            2 => divide::<[u64; 2]>(self, divisor, target),
            _ => divide::<Vec<u64>>(self, divisor, target),
        }
    }

    /// The quotient by a known factor.
    pub(super) fn without(&self, factor: &Poly) -> Poly {
        self.divide_exactly(factor).expect("a known factor divides")
    }
}
