//! Finds valid values at which two formulas differ, and turns a formula at given values into a number.

use std::collections::{BTreeSet, HashMap};

use itertools::Itertools;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::number::{Variables, number};
use super::world::World;
use crate::algebra::{Field, RatFn, Rational};
use crate::model::{Law, Model, Setting};
use crate::solve::{Symbols, Value};
use crate::syntax::Expr;

const POINTS_TRIED: usize = 400;
/// After this many valid points with no difference, the search ends.
const POINTS_COMPARED: usize = 12;

#[derive(Clone, Debug)]
pub struct Witness {
    /// The parameters that matter, and `s`, `h` or `t` where they occur.
    pub values: Vec<(String, Rational)>,
    /// The law chosen for each general clock.
    pub laws: Vec<(String, Law<Rational>)>,
    pub left: Value,
    pub right: Value,
    /// Left minus right, which is known to more places than either.
    pub gap: Option<Value>,
}

pub enum Search {
    Found(Box<Witness>),
    /// The two sides agreed, to within rounding, at this many points.
    Agreed(usize),
}

fn fraction(top: i64, bottom: i64) -> Rational {
    Rational::new(top.into(), bottom.into())
}

/// The parameters that the arcs, the laws or `formulas` use.
pub fn relevant_values(model: &Model, setting: &Setting, formulas: &[&Expr]) -> Vec<(String, Rational)> {
    let laws = (0..model.clocks.len()).flat_map(|clock| model.law(setting, clock).arguments());
    let mut pending =
        model.arcs.iter().map(|arc| &arc.weight).chain(laws).chain(formulas.iter().copied()).collect_vec();
    let bodies: HashMap<_, _> = model
        .lets
        .iter()
        .chain(&model.measures)
        .chain(&model.abbreviations)
        .map(|d| (&d.name.text, &d.body))
        .collect();
    let mut names = BTreeSet::new();
    while let Some(formula) = pending.pop() {
        formula.for_each_name(&mut |name| {
            if names.insert(&name.text) {
                pending.extend(bodies.get(&name.text));
            }
        });
    }
    let values =
        model.params.iter().zip(&setting.values).filter(|(param, _)| names.contains(&param.name.text));
    values.filter_map(|(param, value)| Some((param.name.text.clone(), value.clone()?))).collect()
}

/// The file's values first, then others near them. What the setting fixes stays.
fn point(setting: &Setting, attempt: usize, random: &mut ChaCha8Rng) -> Setting {
    let mut point = setting.clone();
    for (value, _) in point.values.iter_mut().zip(&setting.fixed).filter(|(_, is_fixed)| !**is_fixed) {
        let scale = [10, 10, 100, 1, 1000][attempt % 5];
        let unknown = fraction(
            random.random_range(1..10),
            if attempt < 100 { scale } else { [1, 10, 100][random.random_range(0..3)] },
        );
        *value = Some(match value.take().filter(|value| !value.vanishes()) {
            Some(value) if attempt == 0 || attempt > 20 && random.random_bool(0.5) => value,
            Some(value) if attempt < 300 => value * fraction(random.random_range(3..15), 10),
            _ => unknown,
        });
    }
    point.keeping([])
}

/// A phase-type law for a general clock, which keeps every value exact.
fn some_law(clock: usize, attempt: usize) -> Law<Rational> {
    let rate = fraction(clock as i64 + 1 + attempt as i64 % 7, 2);
    match attempt % 3 {
        2 => Law::HyperExp { p: fraction(1, 4), rate1: &rate * fraction(5, 1), rate2: rate },
        more => Law::Erlang { stages: fraction(2 + more as i64, 1), rate },
    }
}

/// Searches among the values at which every arc of `generic` is positive.
pub fn search(generic: &Symbols, setting: &Setting, left: &Expr, right: &Expr) -> Search {
    let model = generic.model;
    let arcs = |symbols: &Symbols| symbols.instance.arcs.iter().map(Vec::len).sum::<usize>();
    let (mut random, mut agreed, mut valid) = (ChaCha8Rng::seed_from_u64(1), 0, 0);
    for attempt in 0..POINTS_TRIED {
        let setting = point(setting, attempt, &mut random);
        let Some(mut symbols) =
            Symbols::new(model, &setting).ok().filter(|symbols| arcs(symbols) == arcs(generic))
        else {
            continue;
        };
        let mut laws = Vec::new();
        for (clock, law) in
            symbols.instance.laws.iter_mut().enumerate().filter(|(_, law)| **law == Law::General)
        {
            laws.push((model.clocks[clock].name.text.clone(), some_law(clock, valid)));
            *law = some_law(clock, valid).map(RatFn::from_rational);
        }
        let variables =
            Variables { transform: fraction(1, 2 + valid as i64), time: fraction(2 + valid as i64 % 4, 1) };
        match compare(&symbols, left, right, &variables) {
            Some(Some(witness)) => {
                let values = [relevant_values(model, &setting, &[left, right]), witness.values].concat();
                return Search::Found(Box::new(Witness { values, laws, ..witness }));
            }
            outcome => agreed += usize::from(outcome.is_some()),
        }
        valid += 1;
        if valid == POINTS_COMPARED {
            break;
        }
    }
    Search::Agreed(agreed)
}

/// None if a side has no value here. Otherwise the variables and both sides, if they differ beyond doubt.
fn compare(symbols: &Symbols, left: &Expr, right: &Expr, variables: &Variables) -> Option<Option<Witness>> {
    let (model, world) = (symbols.model, World::new(symbols));
    let side = |side: &Expr| match world.value(side) {
        Ok(value) => Some(Some(value)),
        Err(_) if super::proof::is_infinity(model, side) => Some(None),
        Err(_) => world.is_infinite(side).ok()?.then_some(None),
    };
    let sides = [side(left)?, side(right)?];
    let gap = match &sides {
        [Some(left), Some(right)] => Some(number(symbols, &left.minus(right), Some(variables))?),
        _ => None,
    };
    let differs = match &gap {
        Some(Value::Approximate { value, digits }) => *value != 0.0 && *digits >= 2,
        Some(gap) => *gap != Value::Exact(Rational::whole(0)),
        None => sides[0] != sides[1],
    };
    let [left, right] = sides.each_ref().map(|side| {
        side.as_ref().map_or(Some(Value::Infinite), |value| number(symbols, value, Some(variables)))
    });
    let mut extra = Vec::new();
    let depends = |change: Variables| {
        sides
            .iter()
            .flatten()
            .any(|side| number(symbols, side, Some(&change)) != number(symbols, side, Some(variables)))
    };
    if depends(Variables { transform: &variables.transform * fraction(5, 7), time: variables.time.clone() }) {
        extra.push((model.variable().to_owned(), variables.transform.clone()));
    }
    if depends(Variables { transform: variables.transform.clone(), time: &variables.time + fraction(1, 1) }) {
        extra.push(("t".to_owned(), variables.time.clone()));
    }
    Some(differs.then_some(Witness { values: extra, laws: Vec::new(), left: left?, right: right?, gap }))
}
