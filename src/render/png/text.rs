//! The outlines of the letters of an SVG `text` element.

use kurbo::{Affine, BezPath, Point};
use roxmltree::Node;
use ttf_parser::{Face, OutlineBuilder};

use super::inherited;

/// Diagrams are laid out for Times, whose letters are this much smaller than those of the font that stands in for it.
const TIMES_SIZE: f64 = 0.9;
/// The height of an x, in ems.
const EX: f64 = 0.547;

pub fn outline(text: Node, start: Point) -> Option<BezPath> {
    let face = |bytes| Face::parse(bytes, 0).ok();
    let sans = face(dejavu::sans::regular())?;
    let serif = [face(dejavu::serif_condensed::regular())?, face(dejavu::serif_condensed::italic())?];
    let is_sans = inherited(text, "font-family")?.contains("sans-serif");
    let (mut letters, mut pen) = (Letters { path: BezPath::new(), place: Affine::IDENTITY }, start);
    for node in text.descendants() {
        let size: f64 = inherited(node, "font-size")?.parse().ok()?;
        pen += (length(node, "dx", size)?, length(node, "dy", size)?);
        let (usual, size) = match is_sans {
            true => (&sans, size),
            false => {
                (&serif[usize::from(inherited(node, "font-style") == Some("italic"))], size * TIMES_SIZE)
            }
        };
        for letter in node.text().filter(|_| node.is_text()).unwrap_or_default().trim_matches('\n').chars() {
            let found = [usual, &sans].into_iter().find_map(|face| Some((face, face.glyph_index(letter)?)));
            let (face, glyph) = found.unwrap_or((&sans, Default::default()));
            let scale = size / f64::from(face.units_per_em());
            letters.place = Affine::translate(pen.to_vec2()).pre_scale_non_uniform(scale, -scale);
            face.outline_glyph(glyph, &mut letters);
            pen.x += scale * f64::from(face.glyph_hor_advance(glyph)?);
        }
    }
    let share = match inherited(text, "text-anchor") {
        Some("middle") => 0.5,
        Some("end") => 1.0,
        _ => 0.0,
    };
    Some(Affine::translate((share * (start.x - pen.x), 0.0)) * letters.path)
}

fn length(node: Node, name: &str, size: f64) -> Option<f64> {
    let text = node.attribute(name).unwrap_or("0");
    let mut units = [("em", size), ("ex", EX * size), ("", 1.0)].into_iter();
    units.find_map(|(unit, factor)| Some(text.strip_suffix(unit)?.parse::<f64>().ok()? * factor))
}

struct Letters {
    path: BezPath,
    /// From the font's units to the picture's, for the present letter.
    place: Affine,
}

impl Letters {
    fn at(&self, x: f32, y: f32) -> Point {
        self.place * Point::new(x.into(), y.into())
    }
}

impl OutlineBuilder for Letters {
    fn move_to(&mut self, x: f32, y: f32) {
        self.path.move_to(self.at(x, y));
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.path.line_to(self.at(x, y));
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.path.quad_to(self.at(x1, y1), self.at(x, y));
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.path.curve_to(self.at(x1, y1), self.at(x2, y2), self.at(x, y));
    }

    fn close(&mut self) {
        self.path.close_path();
    }
}
