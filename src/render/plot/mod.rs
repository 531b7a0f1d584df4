//! Plots as SVG and pgfplots. Every curve differs from the others in dashes or marks, not only in colour.

mod axis;
mod pgf;
mod picture;

use itertools::Itertools;

pub use pgf::pgfplots;
pub use picture::svg;

use super::{Block, Inline, Style};
use crate::render::decimal::{decimal, exactly};
use crate::study::plot::{Line, Plot};
use crate::syntax::Expr;

/// Marks on one curve.
const MARKS: usize = 8;
/// Okabe and Ito's colours, which the colour-blind can tell apart.
const COLOURS: [[u8; 3]; 6] =
    [[0, 114, 178], [213, 94, 0], [0, 158, 115], [204, 121, 167], [230, 159, 0], [0, 0, 0]];

/// The scale of the vertical axis.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scale {
    Linear,
    /// For plots whose values are all positive.
    Logarithmic,
}

/// A plot as a part of a document.
pub fn figure(plot: &Plot, style: Style, caption: Vec<Inline>) -> Block {
    Block::Figure { svg: svg(plot, Scale::Linear), tikz: pgfplots(plot, style, Scale::Linear), caption }
}

#[derive(Clone, Copy)]
struct Pen {
    /// One of six colours, each with a mark of its own.
    mark: usize,
    /// One of four patterns; 0 is solid.
    dashes: usize,
}

impl Pen {
    /// Each curve's marks start at another point, so that curves which coincide all show.
    fn first_mark(self, gap: usize) -> usize {
        gap * (2 * self.mark + self.dashes + 1) / 8 % gap
    }

    fn is_hollow(self) -> bool {
        self.dashes % 2 == 1
    }
}

/// As in the papers, the last parameter picks the dashes, and the others pick the mark.
fn pens(plot: &Plot) -> Vec<Pen> {
    let count = plot.lines.len();
    let last = plot.lines.iter().filter_map(|line| line.values.last()).unique().count();
    let is_grid = (2..=4).contains(&last) && count > last && count.is_multiple_of(last) && count / last <= 6;
    let pen = |index: usize| match is_grid {
        true => Pen { mark: index / last, dashes: index % last },
        false => Pen { mark: index % 6, dashes: (index % 6 + index / 6) % 4 },
    };
    (0..count).map(pen).collect()
}

/// What the legend says of a line, where `name` spells a symbol. A title is for the caller to add.
fn legend(plot: &Plot, line: &Line, name: impl Fn(&Expr) -> String, joint: &str) -> String {
    let measure = (plot.ordinates.len() > 1).then(|| name(&plot.ordinates[line.ordinate]));
    let short =
        |value| Some(exactly(value)).filter(|text| !text.contains('/')).unwrap_or_else(|| decimal(value, 6));
    let values = line.values.iter().map(|(symbol, value)| format!("{} = {}", name(symbol), short(value)));
    measure.into_iter().chain(values).join(joint)
}

fn points(plot: &Plot) -> impl Iterator<Item = (f64, f64)> {
    plot.lines.iter().flat_map(|line| &line.stretches).flatten().copied()
}

fn crosses_zero(plot: &Plot) -> bool {
    points(plot).any(|(_, y)| y < 0.0) && points(plot).any(|(_, y)| y >= 0.0)
}

/// Whether a logarithmic scale can show every point.
pub fn is_positive(plot: &Plot) -> bool {
    points(plot).all(|(_, y)| y > 0.0)
}
