//! How the exponents of a monomial are packed into words.

use itertools::{EitherOrBoth, Itertools};

/// A variable. What it stands for is the caller's business.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Var(pub u32);

/// Fields of equal width, the first variable highest, so that comparing words is lex order and adding
/// them multiplies. The top bit of each field stays clear, to catch a borrow.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Layout {
    /// Each variable, ascending, with its largest exponent.
    pub degrees: Vec<(Var, u64)>,
    pub words: usize,
    per_word: usize,
    bits: usize,
}

impl Layout {
    /// Uses the fewest words and then the widest fields, so that a growing degree rarely repacks.
    pub fn new(degrees: Vec<(Var, u64)>) -> Layout {
        let largest = degrees.iter().fold(1, |largest, &(_, degree)| degree.max(largest));
        assert!(largest < 1 << 63, "callers keep exponents below 2^63");
        let count = degrees.len().max(1);
        let words = count.div_ceil(64 / (largest.ilog2() as usize + 2));
        let per_word = count.div_ceil(words);
        Layout { degrees, words, per_word, bits: 64 / per_word }
    }

    /// The layout for the variables of both, each with its two degrees combined.
    pub fn merge(&self, other: &Layout, combine: impl Fn(u64, u64) -> u64) -> Layout {
        let pairs = self.degrees.iter().merge_join_by(&other.degrees, |a, b| a.0.cmp(&b.0));
        let merged = pairs.map(|pair| match pair {
            EitherOrBoth::Both(a, b) => (a.0, combine(a.1, b.1)),
            EitherOrBoth::Left(only) | EitherOrBoth::Right(only) => *only,
        });
        Layout::new(merged.collect())
    }

    pub fn position(&self, var: Var) -> Option<usize> {
        self.degrees.binary_search_by_key(&var, |&(var, _)| var).ok()
    }

    pub fn field(&self, position: usize) -> Slot {
        let shift = (self.per_word - 1 - position % self.per_word) * self.bits;
        Slot { word: position / self.per_word, shift, mask: u64::MAX >> (64 - self.bits) }
    }

    pub fn fields(&self) -> Vec<Slot> {
        (0..self.degrees.len()).map(|position| self.field(position)).collect()
    }

    /// The top bit of every field of a word.
    pub fn guards(&self) -> u64 {
        (1..=self.per_word).fold(0, |mask, field| mask | 1 << (field * self.bits - 1))
    }

    pub fn packs_like(&self, other: &Layout) -> bool {
        self.bits == other.bits
            && self.per_word == other.per_word
            && self.degrees.iter().map(|d| d.0).eq(other.degrees.iter().map(|d| d.0))
    }

    /// Rewrites monomials for `target`, dropping the variables that it lacks.
    pub fn repack(&self, monomials: &[u64], target: &Layout) -> Vec<u64> {
        let moves: Vec<_> = (self.degrees.iter().enumerate())
            .filter_map(|(from, &(var, _))| Some((self.field(from), target.field(target.position(var)?))))
            .collect();
        let mut packed = vec![0; monomials.len() / self.words * target.words];
        for (old, new) in monomials.chunks_exact(self.words).zip(packed.chunks_exact_mut(target.words)) {
            moves.iter().for_each(|(from, to)| to.add(new, from.get(old)));
        }
        packed
    }
}

/// The place of one variable's exponent.
#[derive(Clone, Copy)]
pub(super) struct Slot {
    word: usize,
    shift: usize,
    mask: u64,
}

impl Slot {
    #[inline]
    pub fn get(self, monomial: &[u64]) -> u64 {
        monomial[self.word] >> self.shift & self.mask
    }

    #[inline]
    pub fn add(self, monomial: &mut [u64], exponent: u64) {
        monomial[self.word] += exponent << self.shift;
    }

    #[inline]
    pub fn subtract(self, monomial: &mut [u64], exponent: u64) {
        monomial[self.word] -= exponent << self.shift;
    }
}
