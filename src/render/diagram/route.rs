//! Bends each arrow so that it keeps clear of the states and of the other arrows.

use std::collections::HashMap;
use std::f64::consts::{FRAC_PI_4, PI};

use itertools::Itertools;
use kurbo::{CubicBez, Line, ParamCurve, QuadBez, Vec2};

use super::Arrow;
use super::outline::{Outline, Track, cross, distance};
use crate::model::StateId;

/// How far the middle of an arrow swings out, in points.
const SWINGS: [f64; 8] = [0.0, 9.0, 17.0, 26.0, 38.0, 52.0, 70.0, 95.0];
/// Of a loop or of the start arrow, in eighths of a turn from the east; the first are preferred.
const DIRECTIONS: [f64; 8] = [6.0, 2.0, 0.0, 4.0, 7.0, 5.0, 1.0, 3.0];
const START_DIRECTIONS: [f64; 8] = [4.0, 6.0, 5.0, 3.0, 2.0, 7.0, 1.0, 0.0];
const LOOP_REACH: f64 = 30.0;
const START_LENGTH: f64 = 20.0;

/// What an arrow through a state costs; a crossing costs 1.
const BLOCKED: f64 = 100.0;
/// Arrows nearer than this run together.
const NEAR: f64 = 6.0;

/// The ways to draw one arrow, each with its cost whatever the other arrows do.
type Choices = Vec<(Track, f64)>;

/// A track for each arrow, and last for the arrow into the start. Each ends `gap` before its state.
pub fn tracks(arrows: &[Arrow], start: StateId, states: &[Outline], gap: f64, passes: usize) -> Vec<Track> {
    let pair = |arrow: &Arrow| (arrow.from.min(arrow.to), arrow.from.max(arrow.to));
    let company: HashMap<_, _> = arrows.iter().map(pair).counts();
    let ways = arrows.iter().map(|arrow| match arrow.from == arrow.to {
        true => loops(&states[arrow.from], gap),
        false => bows(&states[arrow.from], &states[arrow.to], gap, company[&pair(arrow)] > 1),
    });
    let ends = arrows.iter().map(|arrow| [arrow.from, arrow.to]).chain([[start; 2]]);
    let with_obstacles = |(mut choices, ends): (Choices, [StateId; 2])| {
        for (track, cost) in &mut choices {
            *cost += states
                .iter()
                .enumerate()
                .filter(|(id, _)| !ends.contains(id))
                .map(|(_, state)| obstruction(track, state))
                .sum::<f64>();
        }
        choices.sort_by(|a, b| a.1.total_cmp(&b.1));
        choices
    };
    let choices = ways.chain([entrances(&states[start])]).zip(ends).map(with_obstacles).collect_vec();
    let mut chosen = choices.iter().map(|choices| &choices[0].0).collect_vec();
    for arrow in (0..passes).flat_map(|_| 0..choices.len()) {
        let mut least = f64::INFINITY;
        for (track, own) in &choices[arrow] {
            if *own >= least {
                break;
            }
            let others = chosen.iter().enumerate().filter(|(other, _)| *other != arrow);
            let cost = own + others.map(|(_, other)| conflict(track, other)).sum::<f64>();
            if cost < least {
                (least, chosen[arrow]) = (cost, track);
            }
        }
    }
    chosen.into_iter().cloned().collect()
}

/// Arrows between the same two states keep to their left, so that they part.
fn bows(from: &Outline, to: &Outline, gap: f64, has_company: bool) -> Choices {
    let (start, end) = (from.bounds.center(), to.bounds.center());
    let left = -(end - start).normalize().turn_90();
    let bow = |swing: f64| {
        let curve = QuadBez::new(start, start.midpoint(end) + left * 2.0 * swing, end);
        let span = from.edge_on(&curve, 0.0, 0.5, 0.0)..to.edge_on(&curve, 1.0, 0.5, gap);
        let habit = if has_company && swing <= 0.0 {
            0.8
        } else if swing < 0.0 {
            0.01
        } else {
            0.0
        };
        (Track::new(curve.subsegment(span).raise()), swing.abs() / 40.0 + habit)
    };
    SWINGS.iter().flat_map(|&swing| [swing, -swing]).dedup().map(bow).collect()
}

fn loops(state: &Outline, gap: f64) -> Choices {
    let one = |(rank, eighths): (usize, &f64)| {
        let direction = eighths * FRAC_PI_4;
        let opening = 8.0 / state.rim(direction, 0.0).distance(state.bounds.center());
        let (start, end) = (state.rim(direction - opening, 0.0), state.rim(direction + opening, gap));
        let reach = |turn: f64| Vec2::from_angle(direction + turn) * LOOP_REACH;
        (
            Track::new(CubicBez::new(start, start + reach(-PI / 7.0), end + reach(PI / 7.0), end)),
            0.02 * rank as f64,
        )
    };
    DIRECTIONS.iter().enumerate().map(one).collect()
}

fn entrances(state: &Outline) -> Choices {
    let one = |(rank, eighths): (usize, &f64)| {
        let line =
            Line::new(state.rim(eighths * FRAC_PI_4, START_LENGTH), state.rim(eighths * FRAC_PI_4, 0.5));
        (Track::new(QuadBez::new(line.p0, line.midpoint(), line.p1).raise()), 0.05 * rank as f64)
    };
    START_DIRECTIONS.iter().enumerate().map(one).collect()
}

fn obstruction(track: &Track, state: &Outline) -> f64 {
    let is_within = |margin: f64| {
        track
            .segments_near(state.bounds, margin)
            .any(|line| state.covers(line.p0, margin) || state.covers(line.midpoint(), margin))
    };
    match is_within(10.0) {
        true if is_within(4.0) => BLOCKED,
        grazes => f64::from(u8::from(grazes)),
    }
}

fn conflict(track: &Track, other: &Track) -> f64 {
    let mut cost = 0.0;
    for line in track.segments_near(other.bounds, NEAR) {
        let near = || other.segments_near(kurbo::Rect::from_points(line.p0, line.p1), NEAR);
        cost += near().filter(|&other| cross(line, other)).count() as f64;
        cost += if near().any(|other| distance(line.p0, other) < NEAR) { 0.25 } else { 0.0 };
    }
    let spoils_head = |head: &Track, by: &Track| {
        let tip = head.curve.p3;
        by.segments_near(kurbo::Rect::from_points(tip, tip), 7.0).any(|line| distance(tip, line) < 7.0)
    };
    cost + if spoils_head(track, other) || spoils_head(other, track) { 2.0 } else { 0.0 }
}
