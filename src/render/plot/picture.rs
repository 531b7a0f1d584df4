//! A plot as SVG, drawn by plotters.

use std::f64::consts::TAU;

use itertools::Itertools;
use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::{COLOURS, MARKS, Pen, Scale, crosses_zero, legend, pens, points, span};
use crate::render::decimal::float_decimal;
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
    let mut entries = plot.lines.iter().map(|line| legend(plot, line, name, ", ")).collect_vec();
    entries.extend(plot.lines.iter().any(|line| !line.roots.is_empty()).then(|| "break-even".to_owned()));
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

fn draw(area: &Area, plot: &Plot, scale: Scale, entries: &[String]) -> Drawn {
    let height = |y: f64| if scale == Scale::Logarithmic { y.log10() } else { y };
    let (left, right) = span(points(plot).map(|(x, _)| x));
    let (low, high) = span(points(plot).map(|(_, y)| height(y)));
    let (low, high, ticks) = match scale {
        Scale::Linear => (low - (high - low) * 0.04, high + (high - low) * 0.04, 10),
        Scale::Logarithmic => {
            (low.floor(), high.ceil(), (high.ceil() - low.floor() + 1.0).min(10.0) as usize)
        }
    };
    // Ticks are sums of a step, so what is zero may come out as a rounding error.
    let tick = |value: f64, range: f64| {
        float_decimal(if value.abs() < range * 1e-9 { 0.0 } else { value }, 13).replacen('-', "−", 1)
    };
    let y_tick =
        |y: &f64| if scale == Scale::Logarithmic { tick(10f64.powf(*y), 0.0) } else { tick(*y, high - low) };
    let ticked = plotters::coord::types::RangedCoordf64::from(low..high).key_points(ticks);
    let longest = ticked.iter().map(|y| y_tick(y).chars().count() as i32).max().unwrap_or(0);
    area.fill(&WHITE)?;
    let mut chart = ChartBuilder::on(&area.split_horizontally(WIDTH).0)
        .margin(12 * UNIT)
        .margin_right(24 * UNIT)
        .x_label_area_size(44 * UNIT)
        .y_label_area_size(34 * UNIT + longest * LETTER)
        .build_cartesian_2d(left..right, low..high)?;
    chart
        .configure_mesh()
        .max_light_lines(0)
        .bold_line_style(RGBColor(228, 228, 228).stroke_width(UNIT as u32))
        .axis_style(BLACK.stroke_width(UNIT as u32))
        .set_all_tick_mark_size(4 * UNIT)
        .x_labels(10)
        .y_labels(ticks)
        .x_label_formatter(&|x| tick(*x, right - left))
        .y_label_formatter(&y_tick)
        .label_style(font(15))
        .axis_desc_style(font(19))
        .x_desc(name(&plot.abscissa))
        .y_desc(plot.ordinates.iter().map(name).join(", "))
        .draw()?;
    let spot = |(x, y): (f64, f64)| chart.backend_coord(&(x, height(y)));
    if crosses_zero(plot) {
        area.draw(&PathElement::new(
            [spot((left, 0.0)), spot((right, 0.0))],
            BLACK.stroke_width(UNIT as u32),
        ))?;
    }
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
    plot.lines.iter().flat_map(|line| &line.roots).try_for_each(|&root| ring(area, spot((root, 0.0))))?;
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
