//! The shapes of states and arrows, and whether they touch.

use itertools::Itertools;
use kurbo::{CubicBez, Line, ParamCurve, Point, Rect, Size, Vec2};

/// The longest step between the points at which a curve is tested, and the most steps.
const STEP: f64 = 5.0;
const MOST_STEPS: f64 = 60.0;

/// An ellipse for an up state, a rectangle for a down state.
#[derive(Clone, Copy, Debug)]
pub struct Outline {
    pub bounds: Rect,
    pub is_round: bool,
}

impl Outline {
    /// The least size that holds writing of this size. A round outline is a circle where that wastes little.
    pub fn size_for(writing: Size, is_round: bool) -> Size {
        if !is_round {
            return Size::new((writing.width + 10.0).max(30.0), (writing.height + 8.0).max(28.0));
        }
        let diameter = (writing.to_vec2().hypot() + 4.0).max(32.0);
        if diameter <= 50.0 {
            return Size::new(diameter, diameter);
        }
        let height = 1.55 * writing.height + 6.0;
        Size::new(
            (writing.width / (1.0 - (writing.height / height).powi(2)).sqrt() + 2.0).max(height),
            height,
        )
    }

    /// Whether a point is inside, or within about `margin` of the edge.
    pub fn covers(&self, point: Point, margin: f64) -> bool {
        let (away, half) = (point - self.bounds.center(), self.bounds.inflate(margin, margin).size() / 2.0);
        let scaled = Vec2::new(away.x.abs() / half.width, away.y.abs() / half.height);
        if self.is_round { scaled.hypot2() < 1.0 } else { scaled.x.max(scaled.y) < 1.0 }
    }

    pub fn touches(&self, area: Rect, margin: f64) -> bool {
        self.covers(nearest(area, self.bounds.center()), margin)
    }

    /// Where a curve that is covered at `inside`, and not at `outside`, passes the edge.
    pub fn edge_on(&self, curve: &impl ParamCurve, mut inside: f64, mut outside: f64, margin: f64) -> f64 {
        for _ in 0..16 {
            let middle = (inside + outside) / 2.0;
            *(if self.covers(curve.eval(middle), margin) { &mut inside } else { &mut outside }) = middle;
        }
        outside
    }

    /// The point `margin` beyond the edge in a direction.
    pub fn rim(&self, angle: f64, margin: f64) -> Point {
        let centre = self.bounds.center();
        let ray =
            Line::new(centre, centre + Vec2::from_angle(angle) * (self.bounds.size().max_side() + margin));
        ray.eval(self.edge_on(&ray, 0.0, 1.0, margin))
    }
}

fn nearest(area: Rect, point: Point) -> Point {
    Point::new(point.x.clamp(area.x0, area.x1), point.y.clamp(area.y0, area.y1))
}

/// Whether two segments cross at a point inside both.
pub fn cross(first: Line, second: Line) -> bool {
    let separates = |line: Line, other: Line| {
        let side = |point: Point| (line.p1 - line.p0).cross(point - line.p0);
        side(other.p0) * side(other.p1) < -1e-9
    };
    separates(first, second) && separates(second, first)
}

pub fn distance(point: Point, line: Line) -> f64 {
    let along = line.p1 - line.p0;
    let share = ((point - line.p0).dot(along) / along.hypot2().max(1e-9)).clamp(0.0, 1.0);
    (point - line.eval(share)).hypot2().sqrt()
}

/// The curve of an arrow, with points along it.
#[derive(Clone, Debug)]
pub struct Track {
    pub curve: CubicBez,
    pub points: Vec<Point>,
    pub bounds: Rect,
}

impl Track {
    pub fn new(curve: CubicBez) -> Track {
        let length = curve.p0.distance(curve.p1) + curve.p1.distance(curve.p2) + curve.p2.distance(curve.p3);
        let steps = (length / STEP).ceil().clamp(2.0, MOST_STEPS);
        let points = (0..=steps as usize).map(|step| curve.eval(step as f64 / steps)).collect_vec();
        let bounds = points
            .iter()
            .fold(Rect::from_points(curve.p0, curve.p3), |bounds, point| bounds.union_pt(*point));
        Track { curve, points, bounds }
    }

    pub fn segments(&self) -> impl Iterator<Item = Line> + '_ {
        self.points.windows(2).map(|ends| Line::new(ends[0], ends[1]))
    }

    /// The segments whose bounds come within `margin` of an area.
    pub fn segments_near(&self, area: Rect, margin: f64) -> impl Iterator<Item = Line> + '_ {
        let area = area.inflate(margin, margin);
        let segments = self.bounds.overlaps(area).then(|| self.segments()).into_iter().flatten();
        segments.filter(move |line| Rect::from_points(line.p0, line.p1).overlaps(area))
    }

    /// Whether the curve comes within `margin` of an area. The head takes more room than the line.
    pub fn touches(&self, area: Rect, margin: f64) -> bool {
        let wide = area.inflate(margin, margin);
        let diagonals = [
            Line::new((wide.x0, wide.y0), (wide.x1, wide.y1)),
            Line::new((wide.x0, wide.y1), (wide.x1, wide.y0)),
        ];
        let back = (self.points[self.points.len() - 2] - self.curve.p3).normalize();
        [0.0, 3.5, 7.0].iter().any(|along| wide.inflate(2.5, 2.5).contains(self.curve.p3 + back * *along))
            || self
                .segments_near(wide, 0.0)
                .any(|line| wide.contains(line.p0) || diagonals.iter().any(|diagonal| cross(line, *diagonal)))
    }
}
