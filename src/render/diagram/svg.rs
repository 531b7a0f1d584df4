//! Writes a scene as SVG.

use itertools::Itertools;
use kurbo::Point;

use super::caption::FONT_SIZE;
use super::scene::{MARK_RADIUS, Scene};
use crate::render::escape_xml;
use crate::render::runs::tspans;

/// Pixels to a point of the scene, so that its writing is as large as a web page's.
const SCALE: f64 = 1.6;
const FONTS: &str = "'Times New Roman', 'Liberation Serif', 'Latin Modern Roman', serif";

pub fn svg(scene: &Scene, title: &str) -> String {
    let (size, corner) = (scene.bounds.size(), scene.bounds.origin());
    let at = |point: Point| format!("{:.1},{:.1}", point.x - corner.x, point.y - corner.y);
    let named = |prefix: &str, point: Point| {
        format!("{prefix}x=\"{:.1}\" {prefix}y=\"{:.1}\"", point.x - corner.x, point.y - corner.y)
    };
    let mut lines = vec![
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" class=\"diagram\" role=\"img\" width=\"{:.0}\" height=\"{:.0}\" viewBox=\"0 0 {} {}\">",
            SCALE * size.width,
            SCALE * size.height,
            size.width,
            size.height
        ),
        format!("<title>{}</title>", escape_xml(title)),
        "<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>".to_owned(),
        "<g stroke=\"#000\" stroke-width=\"0.6\" fill=\"none\">".to_owned(),
    ];
    for state in &scene.states {
        let (area, (width, height)) = (state.bounds, state.bounds.size().into());
        lines.push(match state.is_round {
            true => format!(
                "<ellipse {} rx=\"{:.1}\" ry=\"{:.1}\"/>",
                named("c", area.center()),
                width / 2.0,
                height / 2.0
            ),
            false => format!(
                "<rect {} width=\"{width:.1}\" height=\"{height:.1}\" fill=\"#e6e6e6\"/>",
                named("", area.origin())
            ),
        });
    }
    for arrow in &scene.arrows {
        let (shaft, dashes) = (arrow.shaft(), if arrow.is_dashed { " stroke-dasharray=\"3 2\"" } else { "" });
        lines.push(format!(
            "<path d=\"M{} C{}\"{dashes}/>",
            at(shaft.p0),
            [shaft.p1, shaft.p2, shaft.p3].map(at).join(" ")
        ));
        lines.push(format!(
            "<polygon points=\"{}\" fill=\"#000\" stroke=\"none\"/>",
            arrow.head().map(at).join(" ")
        ));
    }
    for mark in &scene.marks {
        lines.push(match mark.is_regenerative {
            true => {
                format!("<circle {} r=\"{MARK_RADIUS}\" fill=\"#000\" stroke=\"none\"/>", named("c", mark.at))
            }
            false => format!(
                "<path d=\"{}\" stroke-width=\"1\"/>",
                mark.cross().iter().map(|arm| format!("M{}", arm.map(at).join(" L"))).format(" ")
            ),
        });
    }
    lines.push(format!(
        "</g>\n<g font-family=\"{FONTS}\" font-size=\"{FONT_SIZE}\" text-anchor=\"middle\" fill=\"#000\">"
    ));
    lines.extend(scene.lines().map(|(point, line)| {
        format!("<text {} xml:space=\"preserve\">{}</text>", named("", point), tspans(&line.runs, FONT_SIZE))
    }));
    lines.join("\n") + "\n</g>\n</svg>\n"
}
