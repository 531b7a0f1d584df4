//! Takes nodes out of a dense chain without subtraction, as Grassmann, Taksar and Heyman do.
//!
//! A pivot is the sum of what is left of its row, and never 1 minus something, so every entry keeps its digits.

use crate::platform::parallel::*;

/// Pivots that are taken together, so that most of the work is one product of matrices.
const PANEL: usize = 64;
/// Below this size the plain loops are quicker.
const BLOCKED_FROM: usize = 40;
const SHARED_FROM: usize = 384;

/// A square matrix by rows. Its diagonal means nothing.
pub struct Dense {
    pub size: usize,
    pub entries: Vec<f64>,
}

/// Some rows of a matrix from one column on.
#[derive(Clone, Copy)]
struct Rows<'a> {
    entries: &'a [f64],
    stride: usize,
}

/// Adds to `sum`, whose rows are `stride` apart, the product of `rows` by `inner` and `inner` by `columns` entries.
fn add_product(sum: &mut [f64], stride: usize, left: Rows, right: Rows, [rows, inner, columns]: [usize; 3]) {
    if rows == 0 || inner == 0 || columns == 0 {
        return;
    }
    let holds = |entries: &[f64], stride: usize, rows: usize, columns: usize| {
        columns <= stride && (rows - 1) * stride + columns <= entries.len()
    };
    assert!(
        holds(sum, stride, rows, columns)
            && holds(left.entries, left.stride, rows, inner)
            && holds(right.entries, right.stride, inner, columns)
    );
    let [sum_stride, left_stride, right_stride] =
        [stride, left.stride, right.stride].map(|stride| stride as isize);
    // SAFETY: each slice was just seen to hold its matrix, and the borrows keep `sum` apart from the others.
    unsafe {
        let (left, right, sum) = (left.entries.as_ptr(), right.entries.as_ptr(), sum.as_mut_ptr());
        matrixmultiply::dgemm(
            rows,
            inner,
            columns,
            1.0,
            left,
            left_stride,
            1,
            right,
            right_stride,
            1,
            1.0,
            sum,
            sum_stride,
            1,
        );
    }
}

#[inline]
fn add_scaled(sum: &mut [f64], factor: f64, row: &[f64]) {
    if factor != 0.0 {
        sum.iter_mut().zip(row).for_each(|(sum, entry)| *sum += factor * entry);
    }
}

impl Dense {
    pub fn zero(size: usize) -> Dense {
        Dense { size, entries: vec![0.0; size * size] }
    }

    /// Takes out the first `count` nodes, and gives their pivots. Their columns are left as they were when each was
    /// taken out, and the block after them is the chain on the other nodes. Fails at the first pivot below `least`.
    pub fn eliminate(&mut self, count: usize, least: f64) -> Result<Vec<f64>, usize> {
        let mut pivots = Vec::with_capacity(count);
        if self.size < BLOCKED_FROM {
            self.eliminate_plainly(count, least, &mut pivots)?;
        }
        while pivots.len() < count {
            self.eliminate_panel((count - pivots.len()).min(PANEL.min(self.size / 4)), least, &mut pivots)?;
        }
        Ok(pivots)
    }

    fn eliminate_plainly(&mut self, count: usize, least: f64, pivots: &mut Vec<f64>) -> Result<(), usize> {
        let size = self.size;
        for node in 0..count {
            let (above, below) = self.entries.split_at_mut((node + 1) * size);
            let row = &mut above[node * size + node + 1..];
            let pivot: f64 = row.iter().sum();
            if pivot < least {
                return Err(pivots.len());
            }
            pivots.push(pivot);
            row.iter_mut().for_each(|entry| *entry /= pivot);
            for other in below.chunks_exact_mut(size) {
                let factor = other[node];
                add_scaled(&mut other[node + 1..], factor, row);
            }
        }
        Ok(())
    }

    fn eliminate_panel(&mut self, width: usize, least: f64, pivots: &mut Vec<f64>) -> Result<(), usize> {
        let (size, begin) = (self.size, pivots.len());
        let (end, rest) = (begin + width, size - begin - width);
        let (panel, below) = self.entries[begin * size..].split_at_mut(width * size);
        // The panel's own block, with one more node that stands for all beyond it.
        let mut block = Dense::zero(width + 1);
        for (own, row) in block.entries.chunks_exact_mut(width + 1).zip(panel.chunks_exact(size)) {
            own[..width].copy_from_slice(&row[begin..end]);
            own[width] = row[end..].iter().sum();
        }
        block.eliminate_plainly(width, least, pivots)?;
        let at = |row: usize, column: usize| block.entries[row * (width + 1) + column];
        // `down` carries the rows of the panel through its steps, and `across` does so for its columns.
        let (mut down, mut across) = (vec![0.0; width * width], vec![0.0; width * width]);
        for node in 0..width {
            let (earlier, row) = down[..(node + 1) * width].split_at_mut(node * width);
            row[node] = 1.0;
            (0..node)
                .for_each(|other| add_scaled(&mut row[..=other], at(node, other), &earlier[other * width..]));
            row.iter_mut().for_each(|entry| *entry /= pivots[begin + node]);
            (0..node).for_each(|other| panel[node * size + begin + other] = at(node, other));
        }
        for node in (0..width).rev() {
            let (row, later) = across[node * width..].split_at_mut(width);
            row[node] = 1.0;
            (node + 1..width).for_each(|other| {
                add_scaled(&mut row[other..], at(node, other), &later[(other - node - 1) * width + other..])
            });
        }
        let mut exits = vec![0.0; width * rest];
        let rows = |entries, stride| Rows { entries, stride };
        add_product(&mut exits, rest, rows(&down, width), rows(&panel[end..], size), [width, width, rest]);
        let update = |others: &mut [f64]| {
            let count = others.len() / size;
            let mut entries = vec![0.0; count * width];
            add_product(
                &mut entries,
                width,
                Rows { entries: &others[begin..], stride: size },
                rows(&across, width),
                [count, width, width],
            );
            add_product(
                &mut others[end..],
                size,
                Rows { entries: &entries, stride: width },
                rows(&exits, rest),
                [count, width, rest],
            );
            others
                .chunks_exact_mut(size)
                .zip(entries.chunks_exact(width))
                .for_each(|(row, entries)| row[begin..end].copy_from_slice(entries));
        };
        if rest >= SHARED_FROM {
            crate::progress::poll();
            below.par_chunks_mut(rest.div_ceil(2 * rest.div_ceil(1024)) * size).for_each(update);
        } else if rest > 0 {
            update(below);
        }
        Ok(())
    }
}
