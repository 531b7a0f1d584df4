//! Modular arithmetic on many residues at once.
//!
//! A residue is a whole number in an `f64`, smaller in size than its prime, which is below 2^50. A fused
//! multiply-add gives the low half of a product, so every step is exact and every processor computes the
//! same bits. The loops are plain; [`vectorised`] has them compiled for several instruction sets.

use std::array::from_fn;

use crate::algebra::modular::Prime;

pub(super) const LANES: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(align(64))]
pub(super) struct Block(pub [f64; LANES]);

impl Block {
    pub const ZERO: Block = Block([0.0; LANES]);
    pub const ONE: Block = Block([1.0; LANES]);

    #[inline(always)]
    pub fn splat(residue: u64) -> Block {
        Block([residue as f64; LANES])
    }

    #[inline(always)]
    fn by_lane(value: impl Fn(usize) -> f64) -> Block {
        let mut block = Block::ZERO;
        for lane in 0..LANES {
            block.0[lane] = value(lane);
        }
        block
    }
}

/// The residue in the range from 0 to the prime.
#[inline(always)]
pub(super) fn canonical(value: f64, prime: Prime) -> u64 {
    prime.fold((value as i64 + prime.modulus as i64) as u64)
}

/// A prime for each lane.
pub(super) struct Moduli {
    primes: Block,
    reciprocals: Block,
}

impl Moduli {
    pub fn new(prime: impl Fn(usize) -> Prime) -> Moduli {
        let primes = Block(from_fn(|lane| prime(lane).modulus as f64));
        Moduli { primes, reciprocals: Block(primes.0.map(f64::recip)) }
    }

    /// Subtracts the nearest multiple of the prime from a value of at most 2^100.
    #[inline(always)]
    fn reduce(&self, lane: usize, value: f64) -> f64 {
        // A sum with this has no bits left for a fraction, so it rounds.
        const ROUNDER: f64 = (3u64 << 51) as f64;
        let quotient = value.mul_add(self.reciprocals.0[lane], ROUNDER) - ROUNDER;
        (-quotient).mul_add(self.primes.0[lane], value)
    }

    /// The result is within 0.7 of the prime: 1/2 from rounding the quotient, 1/8 from the error of the
    /// reciprocal, and 1/16 from the low half.
    #[inline(always)]
    fn product(&self, lane: usize, a: &Block, b: &Block) -> f64 {
        let high = a.0[lane] * b.0[lane];
        self.reduce(lane, high) + a.0[lane].mul_add(b.0[lane], -high)
    }

    #[inline(always)]
    pub fn mul(&self, a: &Block, b: &Block) -> Block {
        Block::by_lane(|lane| self.product(lane, a, b))
    }

    #[inline(always)]
    pub fn sub(&self, a: &Block, b: &Block) -> Block {
        Block::by_lane(|lane| self.reduce(lane, a.0[lane] - b.0[lane]))
    }

    /// a − b c
    #[inline(always)]
    pub fn sub_product(&self, a: &Block, b: &Block, c: &Block) -> Block {
        Block::by_lane(|lane| self.reduce(lane, a.0[lane] - self.product(lane, b, c)))
    }

    /// a b − c d
    #[inline(always)]
    pub fn cross(&self, a: &Block, b: &Block, c: &Block, d: &Block) -> Block {
        Block::by_lane(|lane| self.reduce(lane, self.product(lane, a, b) - self.product(lane, c, d)))
    }

    /// By Fermat's little theorem, which takes zero to zero.
    #[inline(always)]
    pub fn inverse(&self, value: &Block) -> Block {
        let exponents = self.primes.0.map(|prime| prime as u64 - 2);
        let (mut result, mut square) = (Block::ONE, *value);
        for bit in 0..50 {
            let factor =
                Block::by_lane(|lane| if exponents[lane] >> bit & 1 == 1 { square.0[lane] } else { 1.0 });
            (result, square) = (self.mul(&result, &factor), self.mul(&square, &square));
        }
        result
    }
}

/// Runs `work` with the widest instructions that this processor has. Only code inlined into `work` gains,
/// so mark the closure `#[inline(always)]`. Setting `REGENPOINT_PORTABLE` turns them off.
pub fn vectorised<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    {
        #[target_feature(enable = "avx512f,avx512dq,fma")]
        fn with_avx512<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        #[target_feature(enable = "avx2,fma")]
        fn with_avx2<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        if !crate::platform::is_portable()
            && is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("fma")
        {
            let wide = is_x86_feature_detected!("avx512f") && is_x86_feature_detected!("avx512dq");
            // SAFETY: the processor was just found to have the features that each function enables.
            return unsafe { if wide { with_avx512(work) } else { with_avx2(work) } };
        }
    }
    work()
}
