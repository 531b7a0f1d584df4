//! Finds what belongs together in a flat row, for the formats that are trees.

use super::math::{Glyph, Math};

pub enum Nested<'a> {
    Item(&'a Math),
    /// The closing bracket may have scripts.
    Fenced {
        open: &'a Math,
        inside: &'a [Math],
        close: &'a Math,
    },
    /// The sign with its limits, and what follows it up to the end of its differential.
    Integral {
        sign: &'a Math,
        integrand: &'a [Math],
    },
}

fn bare(item: &Math) -> &Math {
    if let Math::Scripts { base, .. } = item { base } else { item }
}

/// Where the first item's partner is.
fn partner(row: &[Math], opens: fn(&Math) -> bool, closes: fn(&Math) -> bool) -> Option<usize> {
    let mut depth = 0;
    row.first().filter(|first| opens(bare(first)))?;
    row.iter().map(bare).position(|item| {
        depth += i32::from(opens(item)) - i32::from(closes(item));
        depth == 0
    })
}

fn closing_bracket(row: &[Math]) -> Option<usize> {
    partner(row, |item| matches!(item, Math::Open(_)), |item| matches!(item, Math::Close(_)))
}

/// A bracket whose partner is on another line stays an item.
pub fn nested(mut row: &[Math]) -> Vec<Nested<'_>> {
    let is_integral = |item: &Math| matches!(item, Math::Glyph(Glyph::Integral));
    let mut all = Vec::new();
    while let Some(first) = row.first() {
        let (part, length) = if is_integral(bare(first)) {
            let differential =
                partner(row, is_integral, |item| matches!(item, Math::Glyph(Glyph::Differential)));
            let end = differential.map_or(row.len(), |at| (at + 2).min(row.len()));
            // The `(t)` of dG(t).
            let end = end + closing_bracket(&row[end..]).map_or(0, |close| close + 1);
            (Nested::Integral { sign: first, integrand: &row[1..end] }, end)
        } else if let Some(end) = closing_bracket(row) {
            (Nested::Fenced { open: first, inside: &row[1..end], close: &row[end] }, end + 1)
        } else {
            (Nested::Item(first), 1)
        };
        all.push(part);
        row = &row[length..];
    }
    all
}
