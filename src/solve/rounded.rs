//! Values of a model with real functions: it is solved at two precisions, and the difference bounds the error.

use num_traits::Signed;

use super::value::Estimate;
use crate::algebra::{Field, Rational};
use crate::error::Result;
use crate::model::{Rounding, Setting};

/// The bits of each attempt. A later one is made only while terms cancel.
const PRECISIONS: [u64; 4] = [128, 192, 768, 3072];

/// The estimates of `solve`, whose error also covers the rounding of exp, log, gamma and powers.
pub fn refined(
    setting: &Setting,
    solve: impl Fn(&Setting) -> Result<Vec<Estimate>>,
) -> Result<Vec<Estimate>> {
    let at = |bits: u64| {
        let setting = Setting { rounding: Rounding::to(bits), ..setting.clone() };
        (solve(&setting), setting.rounding.is_used())
    };
    let (mut coarse, is_rounded) = at(PRECISIONS[0]);
    if !is_rounded {
        return coarse;
    }
    let mut best = coarse.clone();
    for bits in &PRECISIONS[1..] {
        let fine = at(*bits).0;
        best = match (&coarse, &fine) {
            (Ok(rough), Ok(found)) => {
                let (estimates, settled): (Vec<_>, Vec<_>) = rough.iter().zip(found).map(compared).unzip();
                if !settled.contains(&false) {
                    return Ok(estimates);
                }
                Ok(estimates)
            }
            (Err(_), Err(_)) => return fine,
            // Rounding decides whether the model is valid, as where a rate cancels to about 0.
            (Err(error), _) | (_, Err(error)) => Err(error.clone()),
        };
        coarse = fine;
    }
    best
}

/// The finer estimate with its whole error, and whether more bits would add nothing.
/// A value that the rounded terms do not move is exact.
fn compared((coarse, fine): (&Estimate, &Estimate)) -> (Estimate, bool) {
    let (Some(rough), Some(centre)) = (coarse.centre(), fine.centre()) else {
        return (fine.clone(), coarse == fine);
    };
    let gap = centre.minus(rough).abs();
    if gap.vanishes() {
        return (fine.clone(), true);
    }
    let is_settled = gap.times(&Rational::whole(1 << 60)) <= centre.abs() || gap <= fine.error();
    (Estimate::Near { centre: centre.clone(), error: gap.plus(&fine.error()) }, is_settled)
}
