//! Writes a scene as a `tikzpicture`, which needs no TikZ library.

use kurbo::Point;

use super::caption::{FONT_SIZE, LINE_HEIGHT};
use super::scene::{MARK_RADIUS, Scene};

/// TeX has no lengths beyond 16383 points, so a larger scene is drawn smaller.
const LARGEST: f64 = 8000.0;

pub fn tikz(scene: &Scene) -> String {
    let (corner, scale) = (scene.bounds.origin(), (LARGEST / scene.bounds.size().max_side()).min(1.0));
    let at =
        |point: Point| format!("({:.1},{:.1})", scale * (point.x - corner.x), scale * (point.y - corner.y));
    let mut lines = vec![format!(
        "\\begin{{tikzpicture}}[x=1pt, y=-1pt, line width=0.6pt,\n  every node/.style={{anchor=base, inner sep=0pt, scale={scale:.3}, font=\\fontsize{{{FONT_SIZE}}}{{{LINE_HEIGHT}}}\\selectfont}}]"
    )];
    for state in &scene.states {
        let (area, radii) = (state.bounds, state.bounds.size() * scale / 2.0);
        lines.push(match state.is_round {
            true => format!(
                "\\draw {} ellipse ({:.1}pt and {:.1}pt);",
                at(area.center()),
                radii.width,
                radii.height
            ),
            false => format!(
                "\\draw[fill=black!10] {} rectangle {};",
                at(area.origin()),
                at(Point::new(area.x1, area.y1))
            ),
        });
    }
    for arrow in &scene.arrows {
        let (shaft, dashes) = (arrow.shaft(), if arrow.is_dashed { "[densely dashed]" } else { "" });
        let [start, first, second, end] = [shaft.p0, shaft.p1, shaft.p2, shaft.p3].map(at);
        lines.push(format!("\\draw{dashes} {start} .. controls {first} and {second} .. {end};"));
        lines.push(format!("\\fill {} -- cycle;", arrow.head().map(at).join(" -- ")));
    }
    for mark in &scene.marks {
        lines.push(match mark.is_regenerative {
            true => format!("\\fill {} circle ({:.1}pt);", at(mark.at), scale * MARK_RADIUS),
            false => format!(
                "\\draw[line width=1pt] {};",
                mark.cross().map(|arm| arm.map(at).join(" -- ")).join(" ")
            ),
        });
    }
    lines.extend(scene.lines().map(|(point, line)| format!("\\node at {} {{{}}};", at(point), line.latex)));
    lines.join("\n") + "\n\\end{tikzpicture}\n"
}
