//! Finds each arrow's label a free place beside it.

use itertools::Itertools;
use kurbo::{ParamCurve, ParamCurveDeriv, Rect, Size};

use super::outline::{Outline, Track};

/// How far along its arrow a label may stand.
const SHARES: [f64; 11] = [0.5, 0.42, 0.58, 0.34, 0.66, 0.26, 0.74, 0.19, 0.81, 0.12, 0.88];
const GAP: f64 = 2.0;
/// What touching anything costs. All lesser faults together cost less.
pub const OVERLAP: f64 = 1000.0;
/// A label nearer than this to another arrow might be read as that one's.
const CLEAR: f64 = 9.0;

/// The area of each label, and the cost of their faults.
pub fn areas(sizes: &[Size], tracks: &[Track], states: &[Outline]) -> (Vec<Rect>, f64) {
    let choices =
        sizes.iter().enumerate().map(|(arrow, size)| choices(arrow, *size, tracks, states)).collect_vec();
    let mut chosen = choices.iter().map(|choices| choices[0]).collect_vec();
    let cost = |chosen: &[(Rect, f64)], arrow: usize, (area, own): (Rect, f64)| {
        let others = chosen
            .iter()
            .enumerate()
            .filter(|(other, (near, _))| *other != arrow && near.inflate(8.0, 4.0).overlaps(area));
        own + others
            .map(|(_, (near, _))| if near.inflate(1.5, 0.0).overlaps(area) { OVERLAP } else { 2.0 })
            .sum::<f64>()
    };
    for arrow in (0..3).flat_map(|_| 0..sizes.len()) {
        let costs = choices[arrow].iter().map(|&choice| (cost(&chosen, arrow, choice), choice));
        chosen[arrow] = costs.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(chosen[arrow], |best| best.1);
    }
    let faults = (0..sizes.len()).map(|arrow| cost(&chosen, arrow, chosen[arrow]).floor()).sum();
    (chosen.into_iter().map(|(area, _)| area).collect(), faults)
}

/// The places for one label, the best first, with their costs whatever the other labels do.
fn choices(arrow: usize, size: Size, tracks: &[Track], states: &[Outline]) -> Vec<(Rect, f64)> {
    let curve = tracks[arrow].curve;
    let choice = |(share, side): (f64, f64)| {
        let away = curve.deriv().eval(share).to_vec2().normalize().turn_90() * side;
        let reach = (away.x.abs() * size.width + away.y.abs() * size.height) / 2.0 + GAP;
        let area = Rect::from_center_size(curve.eval(share) + away * reach, size);
        let by_track = |(other, track): (usize, &Track)| match track.touches(area, CLEAR) {
            true if track.touches(area, 1.0) => OVERLAP,
            true if other != arrow => 2.0 + if track.touches(area, CLEAR / 2.0) { 4.0 } else { 0.0 },
            _ => 0.0,
        };
        let covered = states.iter().filter(|state| state.touches(area, 2.0)).count() as f64;
        let taste = 3.0 * (share - 0.5).abs() + 0.05 * away.y + 0.02 * -away.x;
        (area, 0.1 + taste + OVERLAP * covered + tracks.iter().enumerate().map(by_track).sum::<f64>())
    };
    SHARES
        .into_iter()
        .cartesian_product([-1.0, 1.0])
        .map(choice)
        .sorted_by(|a, b| a.1.total_cmp(&b.1))
        .collect()
}
