//! Roots, optima and trends of a rational function, by exact isolation of real roots.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use itertools::Itertools;

use super::{Curve, Optimum, Roots, unbounded};
use crate::algebra::{Field, Poly, RatFn, Rational, RealRoot, real_roots};
use crate::error::{Error, Result};
use crate::solve::values::{DIGITS, Value, to_f64};

/// Roots of different polynomials are told apart to this many bits.
const BITS: u32 = 256;

#[derive(Clone, Default)]
struct Mark {
    is_irrational: bool,
    /// The multiplicity as a root of the polynomial in question.
    root: Option<u64>,
    is_pole: bool,
}

pub fn middle(left: &Rational, right: &Rational) -> Rational {
    left.plus(right).times(&Rational::new(1.into(), 2.into()))
}

/// The root, or a number very close to it.
pub fn near(mut root: RealRoot) -> Rational {
    root.refine(BITS);
    root.exact().cloned().unwrap_or_else(|| root.bounds().0)
}

fn reported(value: &Rational, is_irrational: bool) -> Value {
    if is_irrational {
        Value::Approximate { value: to_f64(value), digits: DIGITS }
    } else {
        Value::Exact(value.clone())
    }
}

/// The special points, the poles of `form` and the roots of `poly`, which has no root at a pole.
fn marks(curve: &Curve, form: &RatFn, poly: &Poly) -> BTreeMap<Rational, Mark> {
    let mut marks: BTreeMap<_, _> = curve.special.iter().map(|at| (at.clone(), Mark::default())).collect();
    for (poly, is_pole) in [(poly, false), (form.denominator(), true)] {
        for root in real_roots(poly, &curve.range.low, &curve.range.high) {
            let mark = Mark {
                is_irrational: root.exact().is_none(),
                root: (!is_pole).then_some(root.multiplicity),
                is_pole,
            };
            marks.insert(near(root), mark);
        }
    }
    marks
}

fn at(form: &RatFn, point: &Rational) -> Option<Rational> {
    form.evaluate(&|_| point.clone())
}

fn sign_between(form: &RatFn, left: &Rational, right: &Rational) -> Ordering {
    at(form, &middle(left, right)).map_or(Ordering::Equal, |value| value.cmp(&Rational::whole(0)))
}

pub fn roots(curve: &Curve, form: &RatFn) -> Roots {
    let mut marks = marks(curve, form, form.numerator());
    let mut found = Roots { roots: Vec::new(), poles: Vec::new(), stretches: Vec::new() };
    marks.retain(|point, mark| {
        let is_zero = || curve.value(point).is_ok_and(|value| value == Value::Exact(Rational::whole(0)));
        let is_root =
            !form.vanishes() && if curve.special.contains(point) { is_zero() } else { mark.root.is_some() };
        found.roots.extend(is_root.then(|| (reported(point, mark.is_irrational), mark.root)));
        found.poles.extend((mark.is_pole && !is_root).then(|| reported(point, mark.is_irrational)));
        is_root
            || mark.is_pole
            || mark.root.is_some()
            || [&curve.range.low, &curve.range.high].contains(&point)
    });
    let stretch = |((left, from), (right, to)): ((&Rational, &Mark), (&Rational, &Mark))| {
        (
            reported(left, from.is_irrational),
            reported(right, to.is_irrational),
            sign_between(form, left, right),
        )
    };
    Roots { stretches: marks.iter().tuple_windows().map(stretch).collect(), ..found }
}

pub fn optimum(curve: &Curve, form: &RatFn, better: Ordering) -> Result<Optimum> {
    let derivative = form.derivative(curve.var());
    let marks = marks(curve, form, derivative.numerator());
    let is_constant = derivative.vanishes();
    let mut candidates = Vec::new();

    for (point, mark) in &marks {
        let actual = curve.special.contains(point).then(|| curve.value(point).ok());
        if actual == Some(Some(Value::Infinite)) && better == Ordering::Greater {
            return unbounded(reported(point, false), better, true);
        }
        if mark.is_pole {
            let rises_to = marks
                .range(..point)
                .next_back()
                .is_some_and(|(left, _)| sign_between(&derivative, left, point) == better);
            let falls_from = marks
                .range(point..)
                .nth(1)
                .is_some_and(|(right, _)| sign_between(&derivative, point, right) == better.reverse());
            if rises_to || falls_from {
                return unbounded(reported(point, mark.is_irrational), better, false);
            }
        }
        if let Some(Some(Value::Exact(value))) = &actual {
            candidates.push((value.clone(), point, false, true));
        }
        let limit = at(form, point).filter(|_| !mark.is_pole);
        candidates.extend(limit.map(|value| (value, point, mark.is_irrational, actual.is_none())));
    }
    let best = candidates.into_iter().reduce(|best, next| {
        let wins = next.0.cmp(&best.0) == better || next.0 == best.0 && next.3 && !best.3;
        if wins { next } else { best }
    });
    let (value, point, is_irrational, is_attained) = best.ok_or_else(|| {
        Error::new("the quantity has no finite value in the range").hint("`sweep` shows its values")
    })?;
    Ok(Optimum {
        at: reported(point, is_irrational),
        value: reported(&value, is_irrational),
        is_attained,
        is_constant,
    })
}

pub fn against_trend(curve: &Curve, form: &RatFn, claimed: Ordering) -> Option<[Rational; 2]> {
    let derivative = form.derivative(curve.var());
    let marks = marks(curve, form, derivative.numerator());
    // Between two marks the function is monotone, so two points inside each stretch decide.
    let inside = marks.keys().tuple_windows().flat_map(|(left, right)| {
        let centre = middle(left, right);
        [simplest(left, &centre), simplest(&centre, right)]
    });
    let is_regular = |point: &&Rational| {
        !marks[*point].is_pole && curve.value(point).ok() == at(form, point).map(Value::Exact)
    };
    let points =
        inside.chain(curve.special.iter().filter(is_regular).cloned()).sorted().dedup().collect_vec();
    let wrong = |pair: &[&Rational; 2]| at(form, pair[1]).cmp(&at(form, pair[0])) != claimed;
    let beside_poles = marks
        .iter()
        .filter(|(point, mark)| mark.is_pole && curve.range.low < **point && **point < curve.range.high);
    // A function that rises on both sides of a pole falls across it.
    let across = beside_poles.flat_map(|(pole, _)| {
        (4..BITS / 2).map(move |bits| {
            let step = curve.range.high.minus(&curve.range.low)
                / Rational::from_integer(num_bigint::BigInt::from(1) << bits);
            [pole.minus(&step), pole.plus(&step)]
        })
    });
    let neighbours = points.iter().cloned().tuple_windows().map(|(left, right)| [left, right]);
    neighbours.chain(across).find(|[left, right]| wrong(&[left, right]))
}

/// The decimal with the fewest digits strictly between two numbers.
fn simplest(left: &Rational, right: &Rational) -> Rational {
    let scales = std::iter::successors(Some(Rational::whole(1)), |scale| Some(scale * Rational::whole(10)));
    let mut decimals = scales.map(|scale| (middle(left, right) * &scale).round() / scale);
    decimals.find(|decimal| left < decimal && decimal < right).unwrap_or_else(|| middle(left, right))
}
