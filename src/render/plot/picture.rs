//! A plot as SVG, drawn by plotters.

use std::f64::consts::TAU;

use itertools::Itertools;
use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::axis::Axis;
use super::{COLOURS, MARKS, Pen, Scale, crosses_zero, legend, pens, points};
use crate::study::plot::Plot;
use crate::syntax::{Expr, GREEK};

/// Plotters rounds to whole units, so a unit is this fraction of a pixel.
const UNIT: i32 = 10;
const WIDTH: i32 = 600 * UNIT;
const HEIGHT: i32 = 430 * UNIT;
const ROW: i32 = 16 * UNIT;
const FONT: &str = "DejaVu Sans, Verdana, sans-serif";
/// The width of a character, in units.
const LETTER: i32 = 7 * UNIT;
/// The lengths of a dash and of a gap, in pixels.
const DASHES: [Option<(f64, f64)>; 4] = [None, Some((7.0, 4.0)), Some((1.6, 2.6)), Some((13.0, 6.0))];
/// The corners of each mark, its radius in pixels, and its turn.
const SHAPES: [(u32, f64, f64); 6] =
    [(16, 3.4, 0.0), (4, 4.3, 0.125), (3, 4.8, 0.0), (4, 4.5, 0.0), (3, 4.8, 0.5), (5, 4.2, 0.0)];

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;
type Spot = (i32, i32);

pub fn svg(plot: &Plot, scale: Scale) -> String {
    let mut entries = plot
        .lines
        .iter()
        .map(|line| line.title.clone().unwrap_or_default() + &legend(plot, line, name, ", "))
        .collect_vec();
    entries.extend(plot.lines.iter().any(|line| !line.rings.is_empty()).then(|| "break-even".to_owned()));
    let longest = entries.iter().map(|entry| entry.chars().count() as i32).max().unwrap_or(0);
    let width = WIDTH + if longest > 0 { 50 * UNIT + longest * LETTER } else { 0 };
    let mut text = String::new();
    let area = SVGBackend::with_string(&mut text, (width as u32, HEIGHT as u32)).into_drawing_area();
    draw(&area, plot, scale, &entries).expect("a string can be written");
    drop(area);
    let size = |unit: i32| format!("width=\"{}\" height=\"{}\"", width / unit, HEIGHT / unit);
    text.replacen(&size(1), &format!("{} stroke-linejoin=\"round\"", size(UNIT)), 1)
}

/// `alpha1` is α₁.
fn name(symbol: &Expr) -> String {
    let Expr::Name(name) = symbol else { return symbol.to_string() };
    let stem = name.text.trim_end_matches(|c: char| c.is_ascii_digit());
    let (word, rest) = stem.split_at(stem.find('_').unwrap_or(stem.len()));
    let word = GREEK
        .iter()
        .find(|(greek, _)| *greek == word)
        .map_or(word.to_owned(), |(_, letter)| letter.to_string());
    let digits =
        name.text[stem.len()..].chars().filter_map(|digit| char::from_u32('₀' as u32 + digit.to_digit(10)?));
    word.chars().chain(rest.chars()).chain(digits).collect()
}

fn font(pixels: i32) -> TextStyle<'static> {
    (FONT, pixels * UNIT).into_font().color(&BLACK)
}

/// A decimal with a true minus sign.
fn typeset(decimal: &str) -> String {
    decimal.strip_prefix('-').map_or(decimal.to_owned(), |size| format!("−{size}"))
}

/// The axes of a plot, and the corners between which it is drawn.
struct Frame {
    across: Axis,
    up: Axis,
    origin: Spot,
    far: Spot,
}

impl Frame {
    fn new(plot: &Plot, scale: Scale) -> Frame {
        let longest = |axis: &Axis| axis.ticks.iter().map(|(_, label)| label.len() as i32).max().unwrap_or(0);
        let up = Axis::vertical(points(plot).map(|(_, y)| y), scale);
        let left = 46 * UNIT + longest(&up) * LETTER;
        let across =
            Axis::horizontal(points(plot).map(|(x, _)| x), ((WIDTH - left) / LETTER * 7 / 8) as usize);
        let right = WIDTH - (24 * UNIT).max((longest(&across) + 2) * LETTER / 2);
        Frame { across, up, origin: (left, HEIGHT - 56 * UNIT), far: (right, 12 * UNIT) }
    }

    /// The place of a point whose coordinates are already less the offsets.
    fn spot(&self, x: f64, y: f64) -> Spot {
        let between = |from: i32, to: i32, share: f64| from + (f64::from(to - from) * share).round() as i32;
        (
            between(self.origin.0, self.far.0, self.across.share(x)),
            between(self.origin.1, self.far.1, self.up.share(y)),
        )
    }

    fn draw(&self, area: &Area, plot: &Plot) -> Drawn {
        let Frame { across, up, origin: (left, bottom), far: (right, top) } = self;
        let (left, bottom, right, top, tick) = (*left, *bottom, *right, *top, 4 * UNIT);
        let line = |ends: [Spot; 2], colour: RGBColor| {
            area.draw(&PathElement::new(ends, colour.stroke_width(UNIT as u32)))
        };
        let (grid, anchored) =
            (RGBColor(228, 228, 228), |size, across, up| font(size).pos(Pos::new(across, up)));
        for (place, label) in &across.ticks {
            let (x, _) = self.spot(*place, up.low);
            line([(x, bottom), (x, top)], grid)
                .and_then(|()| line([(x, bottom), (x, bottom + tick)], BLACK))?;
            area.draw_text(&typeset(label), &anchored(15, HPos::Center, VPos::Top), (x, bottom + 2 * tick))?;
        }
        for (place, label) in &up.ticks {
            let (_, y) = self.spot(across.low, *place);
            line([(left, y), (right, y)], grid).and_then(|()| line([(left - tick, y), (left, y)], BLACK))?;
            area.draw_text(&typeset(label), &anchored(15, HPos::Right, VPos::Center), (left - 2 * tick, y))?;
        }
        line([(left, top), (left, bottom)], BLACK)
            .and_then(|()| line([(left, bottom), (right, bottom)], BLACK))?;
        if crosses_zero(plot) {
            line([across.low, across.high].map(|end| self.spot(end, 0.0)), BLACK)?;
        }
        let below = (left.midpoint(right), HEIGHT - 12 * UNIT);
        area.draw_text(
            &across.title(name(&plot.abscissa), typeset),
            &anchored(19, HPos::Center, VPos::Bottom),
            below,
        )?;
        let title = plot.ordinates.iter().map(|ordinate| up.title(name(ordinate), typeset)).join(", ");
        let upright = anchored(19, HPos::Center, VPos::Top).transform(FontTransform::Rotate270);
        area.draw_text(&title, &upright, (12 * UNIT, top.midpoint(bottom)))
    }
}

fn draw(area: &Area, plot: &Plot, scale: Scale, entries: &[String]) -> Drawn {
    let frame = Frame::new(plot, scale);
    area.fill(&WHITE)?;
    frame.draw(area, plot)?;
    let spot = |(x, y): (f64, f64)| frame.spot(x - frame.across.offset, y - frame.up.offset);
    let pens = pens(plot);
    for (line, &pen) in plot.lines.iter().zip(&pens) {
        for stretch in &line.stretches {
            let spots = stretch.iter().copied().map(spot).dedup().collect_vec();
            let gap = (spots.len() / MARKS).max(1);
            stroke(area, &spots, pen)?;
            spots
                .iter()
                .skip(pen.first_mark(gap))
                .step_by(gap)
                .try_for_each(|&spot| mark(area, spot, pen))?;
        }
    }
    plot.lines.iter().flat_map(|line| &line.rings).try_for_each(|&point| ring(area, spot(point)))?;
    draw_legend(area, entries, &pens)
}

/// An entry beyond the pens is that of the break-even points.
fn draw_legend(area: &Area, entries: &[String], pens: &[Pen]) -> Drawn {
    let step = (HEIGHT / (entries.len() as i32 + 2)).clamp(ROW, 3 * ROW / 2);
    for (row, (index, entry)) in (1..).zip(entries.iter().enumerate().filter(|(_, entry)| !entry.is_empty()))
    {
        let at = |pixels: i32| (WIDTH + pixels * UNIT, row * step);
        match pens.get(index) {
            Some(&pen) => stroke(area, &[at(-6), at(34)], pen).and_then(|()| mark(area, at(14), pen))?,
            None => ring(area, at(14))?,
        }
        area.draw_text(entry, &font(15).pos(Pos::new(HPos::Left, VPos::Center)), at(42))?;
    }
    Ok(())
}

fn ink(pen: Pen) -> ShapeStyle {
    let [red, green, blue] = COLOURS[pen.mark];
    RGBColor(red, green, blue).stroke_width(3 * UNIT as u32 / 2)
}

fn stroke(area: &Area, spots: &[Spot], pen: Pen) -> Drawn {
    let spots = spots.iter().copied();
    match DASHES[pen.dashes].map(|(dash, gap)| [dash, gap].map(|pixels| (pixels * f64::from(UNIT)) as i32)) {
        Some([dash, gap]) => {
            area.draw(&plotters::element::DashedPathElement::new(spots, dash, gap, ink(pen)))
        }
        None => area.draw(&PathElement::new(spots.collect_vec(), ink(pen))),
    }
}

fn mark(area: &Area, (x, y): Spot, pen: Pen) -> Drawn {
    let (corners, radius, turn) = SHAPES[pen.mark];
    let corner = |index: u32| {
        let (across, up) = (TAU * (f64::from(index) / f64::from(corners) + turn)).sin_cos();
        let [across, up] = [across, up].map(|share| (share * radius * f64::from(UNIT)).round() as i32);
        (x + across, y - up)
    };
    let outline = (0..corners + 2).map(corner).collect_vec();
    area.draw(&Polygon::new(
        outline.clone(),
        if pen.is_hollow() { WHITE.filled() } else { ink(pen).filled() },
    ))?;
    area.draw(&PathElement::new(outline, ink(pen).stroke_width(UNIT as u32)))
}

fn ring(area: &Area, spot: Spot) -> Drawn {
    area.draw(&Circle::new(spot, 6 * UNIT, BLACK.stroke_width(3 * UNIT as u32 / 2)))
}
