//! A piece on which the quantity is a rational function, by exact isolation of real roots.

use std::cmp::Ordering;

use itertools::Itertools;

use super::Piece;
use super::cuts::Place;
use super::findings::{Candidate, Course, Feature, Reach, Sample};
use crate::algebra::{Field, Poly, RatFn, Rational, Var, midpoint, real_roots};
use crate::solve::values::Estimate;

pub fn at(form: &RatFn, point: &Rational) -> Option<Rational> {
    form.evaluate(&|_| point.clone())
}

fn sign_between(form: &RatFn, left: &Place, right: &Place) -> Ordering {
    at(form, &midpoint(&left.at, &right.at)).map_or(Ordering::Equal, |value| value.cmp(&Rational::whole(0)))
}

/// How often a form vanishes at a point.
pub fn multiplicity(form: &RatFn, point: &Rational) -> Option<u64> {
    real_roots(form.numerator(), point, point).first().map(|root| root.multiplicity)
}

impl Piece<'_> {
    /// The piece's ends, and between them the poles of `form` and the roots of `poly`, which has no root at a pole.
    fn marks(&self, form: &RatFn, poly: &Poly) -> Vec<(Place, Option<Feature>)> {
        let (from, to) = (&self.from.place, &self.to.place);
        let found = |poly| real_roots(poly, &from.at, &to.at).into_iter();
        let roots = found(poly).map(|root| (Some(Feature::Root(Some(root.multiplicity))), root));
        let poles = found(form.denominator()).map(|root| (Some(Feature::Pole), root));
        let inner = roots.chain(poles).map(|(feature, root)| (Place::of(root), feature));
        let inner = inner.filter(|(place, _)| from.at < place.at && place.at < to.at);
        let marks = inner.chain([(from.clone(), None), (to.clone(), None)]);
        marks.sorted_by(|a, b| a.0.cmp(&b.0)).collect()
    }

    fn slope(&self, form: &RatFn) -> RatFn {
        form.derivative(Var(self.curve.param as u32))
    }

    pub(super) fn exact_course(&self, form: &RatFn) -> Course {
        let marks = self.marks(form, form.numerator());
        let signs =
            marks.iter().tuple_windows().map(|(left, right)| Some(sign_between(form, &left.0, &right.0)));
        Course {
            signs: signs.collect(),
            features: marks
                .into_iter()
                .filter_map(|(place, feature)| Some((place.value(), feature?)))
                .collect(),
        }
    }

    /// The stationary points, the poles towards which the form gets better, and its limits at the ends.
    pub(super) fn exact_candidates(&self, form: &RatFn, better: Ordering) -> Vec<Candidate> {
        let slope = self.slope(form);
        let marks = self.marks(form, slope.numerator());
        let candidate = |(index, (place, feature)): (usize, &(Place, Option<Feature>))| {
            let Some(value) = at(form, &place.at).filter(|_| *feature != Some(Feature::Pole)) else {
                let rises_to = index > 0 && sign_between(&slope, &marks[index - 1].0, place) == better;
                let next = marks.get(index + 1);
                let falls_from =
                    next.is_some_and(|next| sign_between(&slope, place, &next.0) == better.reverse());
                return (rises_to || falls_from).then(|| Candidate::unbounded(place.value()));
            };
            let reach = if feature.is_some() { Reach::Attained } else { Reach::Approached };
            Some(Candidate {
                at: place.value(),
                shown: Some(place.reported(&value)),
                value: Estimate::Exact(value),
                reach,
            })
        };
        let constant =
            form.as_rational().map(|value| Candidate::attained(&self.inside(), Estimate::Exact(value)));
        marks.iter().enumerate().filter_map(candidate).chain(constant).collect()
    }

    /// A short decimal inside the piece.
    pub(super) fn inside(&self) -> Rational {
        simplest(&self.from.place.at, &self.to.place.at)
    }

    /// Points such that the form moves one way throughout if it does so from each to the next.
    pub(super) fn exact_samples(&self, form: &RatFn, claimed: Ordering) -> Vec<Sample> {
        let slope = self.slope(form);
        let marks = self.marks(form, slope.numerator());
        // Between two marks the form is monotone, so two points inside each stretch decide.
        let inside = marks.iter().tuple_windows().flat_map(|((left, _), (right, _))| {
            let centre = midpoint(&left.at, &right.at);
            [simplest(&left.at, &centre), simplest(&centre, &right.at)]
        });
        // A form that rises on both sides of a pole falls across it.
        let across =
            marks.iter().filter(|(_, feature)| *feature == Some(Feature::Pole)).filter_map(|(pole, _)| {
                let mut pairs = self.steps().map(|step| [pole.at.minus(&step), pole.at.plus(&step)]);
                pairs.find(|[left, right]| {
                    self.from.place.at < *left
                        && *right < self.to.place.at
                        && at(form, right).cmp(&at(form, left)) != claimed
                })
            });
        let sample = |point: Rational| Some(Sample { value: Estimate::Exact(at(form, &point)?), at: point });
        inside.chain(across.flatten()).sorted().dedup().filter_map(sample).collect()
    }

    /// Ever smaller shares of the piece's length.
    pub(super) fn steps(&self) -> impl Iterator<Item = Rational> {
        let length = self.to.place.at.minus(&self.from.place.at);
        (1..400).filter_map(move |places| length.over(&Rational::whole(10).power(places)?))
    }
}

/// The decimal with the fewest digits strictly between two numbers.
pub fn simplest(left: &Rational, right: &Rational) -> Rational {
    let scales = std::iter::successors(Some(Rational::whole(1)), |scale| Some(scale * Rational::whole(10)));
    let mut decimals = scales.map(|scale| (midpoint(left, right) * &scale).round() / scale);
    decimals.find(|decimal| left < decimal && decimal < right).unwrap_or_else(|| midpoint(left, right))
}
