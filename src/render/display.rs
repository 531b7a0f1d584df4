//! Sets a display's equations in lines of a given width, and numbers them.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use itertools::Itertools;

use super::layout::Layout;
use super::math::{self, Glyph, Joint, Math, Row};
use super::{Display, Style, breaking};
use crate::syntax::Expr;

pub struct Line {
    /// What stands left of the equals signs that line up.
    pub left: Row,
    pub is_indented: bool,
    pub row: Row,
}

/// The lines that share each number. As in the papers, short values in the parameters stand side by side.
pub fn lines(chains: &[Vec<Expr>], style: Style, room: f64) -> Vec<Vec<Line>> {
    const GAP: f64 = 2.5;
    let left_sides = chains.iter().filter(|chain| chain.len() > 1);
    let left_sides =
        left_sides.map(|chain| math::width(&Layout { style, widest: room / 2.0 }.row(&chain[0])));
    // The equals signs line up only if every left side is short.
    let lead = Some(left_sides.fold(0.0, f64::max)).filter(|&width| width <= room / 4.0 - 1.0).unwrap_or(0.0);
    let layout = Layout { style, widest: room - lead - if room < 25.0 { 3.5 } else { 5.0 } };
    let (mut all, mut left): (Vec<Vec<Line>>, f64) = (Vec::new(), 0.0);
    for chain in chains {
        let (row, mut is_value) = (layout.chain(chain), chains.len() > 2);
        chain[1..].iter().for_each(|side| side.for_each_symbol(&mut |symbol| is_value &= is_plain(symbol)));
        let width = if is_value { math::width(&row) + GAP } else { f64::INFINITY };
        match all.last_mut().and_then(|lines| lines.last_mut()) {
            Some(line) if width <= left => {
                line.row.extend([Math::Joint(Joint::Apart)].into_iter().chain(row));
                left -= width;
            }
            _ => {
                all.push(broken(&row, room, lead));
                left = room - lead - width + GAP;
            }
        }
    }
    all
}

/// Whether a symbol is no part of the working.
fn is_plain(symbol: &Expr) -> bool {
    match symbol {
        Expr::Call(call) => {
            !["conv", "stieltjes", "lst", "lim", "num", "den"].contains(&call.name.text.as_str())
        }
        other => !matches!(other, Expr::Entry(_)),
    }
}

fn broken(row: &[Math], room: f64, lead: f64) -> Vec<Line> {
    // The indent, and the sign of a product or a number that goes on.
    const INDENT: f64 = 3.5;
    let equals = row.iter().position(|item| matches!(item, Math::Joint(Joint::Equals)));
    let (left, right) = row.split_at(equals.filter(|&end| math::width(&row[..end]) <= lead).unwrap_or(0));
    let pieces = math::pieces(right);
    let sizes = pieces.iter().map(|piece| (math::width(piece.items), piece.cost)).collect_vec();
    let line = |range: std::ops::Range<usize>| {
        let (is_first, next) = (range.start == 0, pieces.get(range.end).map(|next| &next.items[0]));
        let mut row = pieces[range].iter().flat_map(|piece| piece.items).cloned().collect_vec();
        if let (false, Math::Joint(joint @ (Joint::Tight | Joint::Thin))) = (is_first, &mut row[0]) {
            *joint = Joint::Times;
        }
        row.extend(matches!(next, Some(Math::Joint(Joint::Digits))).then_some(Math::Glyph(Glyph::GoesOn)));
        let is_indented = !is_first && !matches!(row[0], Math::Joint(Joint::Equals));
        Line { left: if is_first { left.to_vec() } else { Row::new() }, is_indented, row }
    };
    breaking::lines(&sizes, room - lead, INDENT).into_iter().map(line).collect()
}

/// The numbers that a writer has given out so far.
#[derive(Default)]
pub struct Numbers {
    last: Cell<usize>,
    /// For each display, the number of each equation.
    given: RefCell<BTreeMap<usize, Vec<usize>>>,
}

impl Numbers {
    /// The next numbers, one for each equation.
    pub fn give(&self, display: Display, equations: usize) -> RangeInclusive<usize> {
        self.share(display, vec![1; equations])
    }

    /// The next numbers, one for each group of lines.
    pub fn give_to_lines(&self, display: Display, all: &[Vec<Line>]) -> RangeInclusive<usize> {
        let is_apart = |item: &&Math| matches!(item, Math::Joint(Joint::Apart));
        self.share(
            display,
            all.iter()
                .map(|lines| 1 + lines.iter().flat_map(|line| &line.row).filter(is_apart).count())
                .collect(),
        )
    }

    fn share(&self, display: Display, sharers: Vec<usize>) -> RangeInclusive<usize> {
        let numbers = self.last.replace(self.last.get() + sharers.len()) + 1..=self.last.get();
        let each =
            numbers.clone().zip(sharers).flat_map(|(number, count)| std::iter::repeat_n(number, count));
        self.given.borrow_mut().insert(display.block, each.collect());
        numbers
    }

    /// `(3)`, or `(3)–(9)`, with each number and the dash spelt by the writer.
    pub fn cite(&self, display: Display, spell: impl Fn(usize) -> String, dash: &str) -> String {
        let given = self.given.borrow();
        let numbers = given.get(&display.block).map_or(&[][..], Vec::as_slice);
        let ends = display.only.map_or([numbers.first(), numbers.last()], |only| [numbers.get(only); 2]);
        ends.into_iter().flatten().copied().dedup().map(spell).join(dash)
    }
}
