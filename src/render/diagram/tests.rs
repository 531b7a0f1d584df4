//! The geometry of the built-in models' diagrams, checked point by point.

use std::fs;

use itertools::Itertools;
use kurbo::{ParamCurve, Point, Rect};

use super::Diagram;
use super::scene::Scene;
use crate::limits::Limits;
use crate::model::Model;
use crate::render::Style;

fn scene(text: &str) -> (Model, Scene) {
    let model = Model::parse(text, &Limits::default()).unwrap();
    let scene = Scene::new(&Diagram::new(&model, Style::new(&model)));
    (model, scene)
}

fn edge_points(area: Rect) -> impl Iterator<Item = Point> {
    let grid = (0..=20).cartesian_product(0..=4);
    grid.map(move |(x, y)| {
        Point::new(area.x0 + area.width() * f64::from(x) / 20.0, area.y0 + area.height() * f64::from(y) / 4.0)
    })
}

#[track_caller]
fn assert_clear(name: &str, text: &str) {
    let (model, scene) = scene(text);
    assert!(!scene.is_crowded, "{name}");
    let (inside, outside) = scene.writing.split_at(model.states.len());
    for ((area, _), state) in inside.iter().zip(&scene.states) {
        assert!(edge_points(*area).all(|point| state.covers(point, 0.0)), "{name}: writing leaves its state");
    }
    for [(first, _), (second, _)] in scene.writing.iter().array_combinations() {
        assert!(first.intersect(*second).is_zero_area(), "{name}: labels overlap");
    }
    let strokes = scene.arrows.iter().flat_map(|arrow| {
        (1..400).map(|step| arrow.track.curve.eval(f64::from(step) / 400.0)).chain(arrow.head())
    });
    let ink = strokes.chain(scene.marks.iter().map(|mark| mark.at)).collect_vec();
    for (area, _) in outside {
        assert!(!ink.iter().any(|point| area.contains(*point)), "{name}: an arrow runs through a label");
        assert!(
            !edge_points(*area).any(|point| scene.states.iter().any(|state| state.covers(point, 0.0))),
            "{name}: a label is on a state"
        );
        assert!(scene.bounds.contains_rect(*area), "{name}: a label is cut off");
    }
    assert!(
        !ink.iter().any(|point| scene.states.iter().any(|state| state.covers(*point, -0.1))),
        "{name}: an arrow runs through a state"
    );
}

#[test]
fn nothing_overlaps_in_the_papers_and_examples() {
    let files = ["papers", "examples"]
        .iter()
        .flat_map(|folder| fs::read_dir(format!("{}/{folder}", env!("CARGO_MANIFEST_DIR"))).unwrap());
    let files = files
        .map(|file| file.unwrap().path())
        .filter(|path| path.extension().is_some_and(|ending| ending == "rgp"))
        .collect_vec();
    assert!(files.len() > 10);
    files.iter().for_each(|path| assert_clear(&path.to_string_lossy(), &fs::read_to_string(path).unwrap()));
}

#[test]
fn pinned_states_keep_their_places_and_arrows_go_round() {
    let text = "time continuous\nparam a\nstate S0 up\nstate S1 up\nstate S2 down\nstate S3 down\n\
        S0 -> S2 : a\nS2 -> S0 : a\nS0 -> S1 : a\nS1 -> S3 : a\npin S0 at (2, 1)\npin S1 at (1, 1)\npin S2 at (0, 1)";
    assert_clear("a row", text);
    let [first, second, third] = [0, 1, 2].map(|state| scene(text).1.states[state].bounds.center());
    assert!(first.x > second.x && second.distance(first.midpoint(third)) < 1e-9 && first.y == third.y);
}
