//! Chooses where the lines of a long formula end.

use std::ops::Range;

/// Divides pieces, each given as its width and the cost of a break before it, into lines.
///
/// A line ends at the cheapest break in its last two thirds. Lines after the first have `indent` less room.
pub fn lines(pieces: &[(f64, usize)], room: f64, indent: f64) -> Vec<Range<usize>> {
    let (mut lines, mut start) = (Vec::new(), 0);
    while start < pieces.len() {
        let room = if start == 0 { room } else { room - indent };
        let (mut used, mut end) = (pieces[start].0, start + 1);
        let mut best: Option<(usize, usize)> = None;
        while let Some(&(width, cost)) = pieces.get(end) {
            if used >= room / 3.0 && best.is_none_or(|(least, _)| cost <= least) {
                best = Some((cost, end));
            }
            used += width;
            if used > room {
                end = best.map_or(end, |(_, at)| at);
                break;
            }
            end += 1;
        }
        lines.push(start..end);
        start = end;
    }
    lines
}
