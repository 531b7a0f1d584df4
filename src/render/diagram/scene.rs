//! Everything that is drawn, each at its place. Lengths are points, and y grows downwards.

use itertools::Itertools;
use kurbo::{CubicBez, Point, Rect, Size, Vec2};

use super::caption::{Caption, FONT_SIZE, LINE_HEIGHT, Line};
use super::labels::OVERLAP;
use super::outline::{Outline, Track};
use super::{Diagram, labels, place, route};

pub const MARK_RADIUS: f64 = 2.2;
const HEAD: Size = Size::new(6.5, 4.4);
const MARGIN: f64 = 4.0;
/// The grid is widened by this factor to give the labels room, up to this many times.
const WIDENING: f64 = 1.08;
const MOST_WIDENINGS: usize = 14;
/// What each widening must save in the faults of labels.
const WIDENING_COST: f64 = 1.2;
/// With more arrows than this, a diagram gets one quick attempt.
const MOST_POLISHED: usize = 80;

#[derive(Default)]
pub struct Scene {
    pub states: Vec<Outline>,
    pub arrows: Vec<Stroke>,
    pub marks: Vec<Mark>,
    pub writing: Vec<(Rect, Caption)>,
    pub bounds: Rect,
    pub is_crowded: bool,
}

pub struct Stroke {
    pub track: Track,
    pub is_dashed: bool,
}

/// A dot at a regenerative entry, a cross at any other.
pub struct Mark {
    pub at: Point,
    pub is_regenerative: bool,
}

impl Mark {
    pub fn cross(&self) -> [[Point; 2]; 2] {
        [1.0, -1.0]
            .map(|slope| Vec2::new(1.0, slope) * (MARK_RADIUS + 0.2))
            .map(|arm| [self.at - arm, self.at + arm])
    }
}

impl Stroke {
    fn heading(&self) -> Vec2 {
        let points = &self.track.points;
        (self.track.curve.p3 - points[points.len() - 2]).normalize()
    }

    /// The line stops inside the head, which so keeps its point.
    pub fn shaft(&self) -> CubicBez {
        CubicBez { p3: self.track.curve.p3 - self.heading() * 2.0, ..self.track.curve }
    }

    pub fn head(&self) -> [Point; 4] {
        let (tip, back) = (self.track.curve.p3, self.heading() * -HEAD.width);
        let wing = self.heading().turn_90() * HEAD.height / 2.0;
        [tip, tip + back + wing, tip + back * 0.75, tip + back - wing]
    }
}

impl Scene {
    pub fn new(diagram: &Diagram) -> Scene {
        Scene::in_columns(diagram, (1.5 * diagram.states.len() as f64).sqrt().ceil() as usize)
    }

    /// With the states on a grid of so many columns.
    pub fn in_columns(diagram: &Diagram, columns: usize) -> Scene {
        let places = place::places(diagram.model, columns);
        let is_up = |state: usize| diagram.model.states[state].up;
        let writing = diagram.states.iter().fold(Size::ZERO, |size, caption| size.max(caption.size()));
        let size = |state: usize| Outline::size_for(writing, is_up(state));
        let largest = (0..places.len()).fold(Size::ZERO, |largest, state| largest.max(size(state)));
        let labels = diagram.arrows.iter().map(|arrow| arrow.caption.size()).collect_vec();
        let mean_label = labels.iter().map(|label| label.width).sum::<f64>() / labels.len().max(1) as f64;
        let is_small = diagram.arrows.len() <= MOST_POLISHED;
        let first_step = Vec2::new(largest.width + (mean_label + 30.0).max(58.0), largest.height + 52.0)
            * if is_small { 1.0 } else { 1.5 };
        let gap = if diagram.marks_entries() { 2.0 * MARK_RADIUS + 2.0 } else { 0.5 };
        let mut best: Option<(f64, Scene)> = None;
        for widenings in 0..=if is_small { MOST_WIDENINGS } else { 0 } {
            let step = first_step * WIDENING.powi(widenings as i32);
            let outline = |(state, place): (usize, &Point)| Outline {
                bounds: Rect::from_center_size((place.x * step.x, place.y * step.y), size(state)),
                is_round: is_up(state),
            };
            let states = places.iter().enumerate().map(outline).collect_vec();
            let tracks = route::tracks(
                &diagram.arrows,
                diagram.model.start,
                &states,
                gap,
                if is_small { 3 } else { 0 },
            );
            let (areas, faults) = labels::areas(&labels, &tracks, &states);
            let touch = |[a, b]: &[&Outline; 2]| a.bounds.inflate(gap + 6.0, gap + 6.0).overlaps(b.bounds);
            let faults = faults + OVERLAP * states.iter().array_combinations().filter(touch).count() as f64;
            let cost = faults + WIDENING_COST * widenings as f64;
            if best.as_ref().is_none_or(|(least, _)| cost < *least) {
                best = Some((
                    cost,
                    Scene {
                        is_crowded: faults >= OVERLAP,
                        ..Scene::assembled(diagram, states, tracks, areas)
                    },
                ));
            }
            if faults <= WIDENING_COST {
                break;
            }
        }
        let mut scene = best.map(|(_, scene)| scene).unwrap_or_default();
        scene.add_key(diagram);
        scene.bounds = scene.extent().inflate(MARGIN, MARGIN).expand();
        scene
    }

    fn assembled(diagram: &Diagram, states: Vec<Outline>, tracks: Vec<Track>, areas: Vec<Rect>) -> Scene {
        let inside = states.iter().zip(&diagram.states).map(|(state, caption)| {
            (Rect::from_center_size(state.bounds.center(), caption.size()), caption.clone())
        });
        let beside = areas.into_iter().zip(diagram.arrows.iter().map(|arrow| arrow.caption.clone()));
        let mut scene = Scene { writing: inside.chain(beside).collect(), states, ..Scene::default() };
        let entries =
            diagram.arrows.iter().map(|arrow| diagram.marks_entries().then_some(arrow.is_regenerative));
        tracks
            .into_iter()
            .zip(entries.chain([None]))
            .for_each(|(track, entry)| scene.add_arrow(track, entry));
        scene
    }

    fn add_arrow(&mut self, track: Track, is_regenerative: Option<bool>) {
        let stroke = Stroke { track, is_dashed: is_regenerative == Some(false) };
        let at = stroke.track.curve.p3 + stroke.heading() * (MARK_RADIUS + 1.0);
        self.marks.extend(is_regenerative.map(|is_regenerative| Mark { at, is_regenerative }));
        self.arrows.push(stroke);
    }

    fn extent(&self) -> Rect {
        let areas = self
            .states
            .iter()
            .map(|state| state.bounds)
            .chain(self.arrows.iter().map(|arrow| arrow.track.bounds));
        areas
            .chain(self.writing.iter().map(|(area, _)| *area))
            .reduce(|all, area| all.union(area))
            .unwrap_or_default()
    }

    /// Centred below the diagram: a row for the states, and one for the entries.
    fn add_key(&mut self, diagram: &Diagram) {
        const GAP: f64 = 14.0;
        let drawn = self.extent();
        let mut rows = vec![(12.0, [Caption::words("up state"), Caption::words("down state")])];
        rows.extend(diagram.marks_entries().then(|| {
            (30.0, [Caption::words("regenerative entry"), Caption::words("non-regenerative entry")])
        }));
        for (row, (sample, captions)) in rows.into_iter().enumerate() {
            let width = |caption: &Caption| sample + 4.0 + caption.size().width;
            let (mut x, y) = (
                drawn.center().x - (captions.iter().map(width).sum::<f64>() + GAP) / 2.0,
                drawn.y1 + 22.0 + 18.0 * row as f64,
            );
            for (caption, is_first) in captions.into_iter().zip([true, false]) {
                if row == 0 {
                    self.states.push(Outline {
                        bounds: Rect::new(x, y - 6.0, x + sample, y + 6.0),
                        is_round: is_first,
                    });
                } else {
                    let [a, b, c, d] = [0.0, 8.0, 16.0, 24.0].map(|along| Point::new(x + along, y));
                    self.add_arrow(Track::new(CubicBez::new(a, b, c, d)), Some(is_first));
                }
                let area = Rect::from_origin_size((x + sample + 4.0, y - LINE_HEIGHT / 2.0), caption.size());
                x += width(&caption) + GAP;
                self.writing.push((area, caption));
            }
        }
    }

    /// Each line of writing, with the middle of its baseline.
    pub fn lines(&self) -> impl Iterator<Item = (Point, &Line)> {
        self.writing.iter().flat_map(|(area, caption)| {
            let baseline = |index: usize| area.y0 + LINE_HEIGHT * (index as f64 + 0.5) + 0.26 * FONT_SIZE;
            caption
                .lines
                .iter()
                .enumerate()
                .map(move |(index, line)| (Point::new(area.center().x, baseline(index)), line))
        })
    }
}
