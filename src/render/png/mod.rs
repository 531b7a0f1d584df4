//! Turns our own SVG pictures into pixels. It knows the elements that diagrams and plots use, and refuses others.
//!
//! The fonts are built in, so that a picture looks the same on every machine.

mod text;

use itertools::Itertools;
use kurbo::{BezPath, Ellipse, PathEl, Point, Rect, Shape};
use roxmltree::Node;
use tiny_skia::{FillRule, LineJoin, Paint, Path, PathBuilder, Pixmap, Stroke, StrokeDash, Transform};

use crate::error::{Error, Result};

/// Pixels of the PNG to one of the SVG, unless that makes too many.
const ZOOM: f64 = 3.0;
const MOST_PIXELS: f64 = 3e7;

pub fn png(svg: &str) -> Result<Vec<u8>> {
    pixels(svg)
        .and_then(|pixmap| pixmap.encode_png().ok())
        .ok_or_else(|| Error::new("the picture cannot be turned into pixels").hint("write it as .svg"))
}

fn pixels(svg: &str) -> Option<Pixmap> {
    let tree = roxmltree::Document::parse(svg).ok()?;
    let root = tree.root_element();
    let (width, height) = (number(root, "width")?, number(root, "height")?);
    let zoom = ZOOM.min((MOST_PIXELS / (width * height)).sqrt());
    let mut pixmap = Pixmap::new((width * zoom).round() as u32, (height * zoom).round() as u32)?;
    pixmap.fill(tiny_skia::Color::WHITE);
    let scale = (width * zoom / numbers(root.attribute("viewBox")?).nth(2)?) as f32;
    draw(&mut pixmap, root, Transform::from_scale(scale, scale))?;
    Some(pixmap)
}

fn draw(pixmap: &mut Pixmap, node: Node, mut transform: Transform) -> Option<()> {
    if let Some(turn) = node.attribute("transform") {
        let (degrees, x, y) =
            numbers(turn.strip_prefix("rotate")?).map(|part| part as f32).collect_tuple()?;
        transform = transform.pre_concat(Transform::from_rotate_at(degrees, x, y));
    }
    let at = |x, y| Point::new(number(node, x).unwrap_or(0.0), number(node, y).unwrap_or(0.0));
    let points = || Some(numbers(node.attribute("points")?).tuples::<(f64, f64)>().map(Point::from));
    let outline = match node.tag_name().name() {
        "svg" | "g" => {
            return node
                .children()
                .filter(Node::is_element)
                .try_for_each(|child| draw(pixmap, child, transform));
        }
        "title" => return Some(()),
        // The background, which is white already.
        "rect" if node.attribute("width") == Some("100%") => return Some(()),
        "rect" => {
            Rect::from_origin_size(at("x", "y"), at("width", "height").to_vec2().to_size()).to_path(0.01)
        }
        "circle" => Ellipse::new(at("cx", "cy"), at("r", "r").to_vec2(), 0.0).to_path(0.01),
        "ellipse" => Ellipse::new(at("cx", "cy"), at("rx", "ry").to_vec2(), 0.0).to_path(0.01),
        "line" => joined([at("x1", "y1"), at("x2", "y2")].into_iter()).collect(),
        "polyline" => joined(points()?).collect(),
        "polygon" => joined(points()?).chain([PathEl::ClosePath]).collect(),
        "path" => BezPath::from_svg(node.attribute("d")?).ok()?,
        "text" => text::outline(node, at("x", "y"))?,
        _ => return None,
    };
    let Some(path) = path(&outline) else { return Some(()) };
    if let Some(paint) =
        paint(inherited(node, "fill").unwrap_or("#000")).filter(|_| !node.has_tag_name("line"))
    {
        pixmap.fill_path(&path, &paint, FillRule::Winding, transform, None);
    }
    if let Some(paint) = inherited(node, "stroke").and_then(paint) {
        let dashes =
            inherited(node, "stroke-dasharray").map(|lengths| numbers(lengths).map(|length| length as f32));
        let stroke = Stroke {
            width: inherited(node, "stroke-width").map_or(Some(1.0), |width| width.parse().ok())?,
            line_join: if inherited(node, "stroke-linejoin") == Some("round") {
                LineJoin::Round
            } else {
                LineJoin::Miter
            },
            dash: dashes.and_then(|lengths| StrokeDash::new(lengths.collect(), 0.0)),
            ..Stroke::default()
        };
        pixmap.stroke_path(&path, &paint, &stroke, transform, None);
    }
    Some(())
}

fn inherited<'a>(node: Node<'a, '_>, name: &str) -> Option<&'a str> {
    node.ancestors().find_map(|node| node.attribute(name))
}

fn number(node: Node, name: &str) -> Option<f64> {
    node.attribute(name)?.parse().ok()
}

fn numbers(list: &str) -> impl Iterator<Item = f64> {
    list.split([' ', ',', '(', ')']).filter_map(|part| part.parse().ok())
}

fn joined(points: impl Iterator<Item = Point>) -> impl Iterator<Item = PathEl> {
    points
        .enumerate()
        .map(|(index, point)| if index == 0 { PathEl::MoveTo(point) } else { PathEl::LineTo(point) })
}

/// `#e6e6e6` or `#000`. None for `none`.
fn paint(colour: &str) -> Option<Paint<'static>> {
    let digits = colour.strip_prefix('#')?;
    let digits: String =
        digits.chars().flat_map(|digit| std::iter::repeat_n(digit, 6 / digits.len())).collect();
    let [_, red, green, blue] = u32::from_str_radix(&digits, 16).ok()?.to_be_bytes();
    let mut paint = Paint::default();
    paint.set_color_rgba8(red, green, blue, u8::MAX);
    Some(paint)
}

/// None if there is nothing to draw.
fn path(outline: &BezPath) -> Option<Path> {
    let mut path = PathBuilder::new();
    for element in outline {
        match element {
            PathEl::MoveTo(to) => path.move_to(to.x as f32, to.y as f32),
            PathEl::LineTo(to) => path.line_to(to.x as f32, to.y as f32),
            PathEl::QuadTo(by, to) => path.quad_to(by.x as f32, by.y as f32, to.x as f32, to.y as f32),
            PathEl::CurveTo(a, b, to) => {
                path.cubic_to(a.x as f32, a.y as f32, b.x as f32, b.y as f32, to.x as f32, to.y as f32)
            }
            PathEl::ClosePath => path.close(),
        }
    }
    path.finish()
}
