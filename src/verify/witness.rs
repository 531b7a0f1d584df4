//! Finds valid values at which two formulas differ.

use std::cell::OnceCell;
use std::collections::{BTreeSet, HashMap};

use itertools::Itertools;
use num_traits::Signed;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::finding::Witness;
use super::limits::has_transform;
use super::proof::is_infinity;
use super::renewal::time_in;
use super::view::{Level, Spot, View};
use super::world::{World, is_divergence};
use crate::algebra::{Field, RatFn, Rational};
use crate::model::{Condition, Law, Model, ParamId, Setting, Time};
use crate::solve::{Ball, Point, Symbols, Value, enclose};
use crate::syntax::Expr;

const POINTS_TRIED: usize = 400;
/// After this many valid points with no difference, the search ends.
pub const POINTS_COMPARED: usize = 12;
/// Times that are tried at each point, beside the usual one.
const MOST_TIMES: usize = 24;

pub enum Search {
    Found(Box<Witness>),
    /// The two sides agreed, to within rounding, at this many points.
    Agreed(usize),
    /// A side has no finite value at the file's own values.
    Diverges,
}

/// Values at which every arc is positive, and a law for each general clock.
pub struct Sample<'a> {
    setting: Setting,
    symbols: Symbols<'a>,
    laws: Vec<(String, Law<Rational>)>,
    /// Whether no parameter is left as a symbol.
    is_numeric: bool,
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

/// Whether fixed and uniform times lie in the order that the closed forms of `generic` assume.
fn is_in_order(generic: &Symbols, setting: &Setting) -> bool {
    let point = Point { params: setting.values.clone(), ..Point::default() };
    generic.conditions().into_iter().all(|Condition { below, above, is_strict }| {
        enclose(generic, &above.minus(below), &point)
            .is_none_or(|gap| gap.middle.is_positive() || !is_strict && gap.middle.vanishes())
    })
}

/// Points at which `generic` has all its arcs and its order. The parameters in `free` stay symbols until the end.
pub fn samples<'a>(generic: &Symbols<'a>, setting: &Setting, free: &[ParamId]) -> Vec<Sample<'a>> {
    let model = generic.model;
    let arcs = |symbols: &Symbols| symbols.instance.arcs.iter().map(Vec::len).sum::<usize>();
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let valid = (0..POINTS_TRIED).filter_map(|attempt| {
        let setting =
            Some(point(setting, attempt, &mut random)).filter(|point| is_in_order(generic, point))?;
        let symbols = Symbols::new(model, &setting).ok().filter(|symbols| arcs(symbols) == arcs(generic))?;
        let symbols = if free.is_empty() {
            symbols
        } else {
            Symbols::new(model, &setting.keeping(free.iter().copied())).ok()?
        };
        Some((setting, symbols))
    });
    let sample = |(count, (setting, mut symbols)): (usize, (Setting, Symbols<'a>))| {
        let mut laws = Vec::new();
        for (clock, law) in
            symbols.instance.laws.iter_mut().enumerate().filter(|(_, law)| **law == Law::General)
        {
            laws.push((model.clocks[clock].name.text.clone(), some_law(clock, count)));
            *law = some_law(clock, count).map(RatFn::from_rational);
        }
        Sample { setting, symbols, laws, is_numeric: free.is_empty() }
    };
    valid.take(POINTS_COMPARED).enumerate().map(sample).collect()
}

impl Sample<'_> {
    /// Times on both sides of each argument of a law, and on the scale of the fastest and the slowest rate.
    fn times(&self) -> Vec<Rational> {
        let instance = &self.symbols.instance;
        let arguments =
            instance.laws.iter().flat_map(|law| law.arguments()).filter_map(RatFn::as_rational).collect_vec();
        let rates = instance
            .weights()
            .filter_map(RatFn::as_rational)
            .minmax()
            .into_option()
            .into_iter()
            .flat_map(<[_; 2]>::from);
        let means = rates.chain(arguments.clone()).filter(Signed::is_positive).map(|rate| rate.recip());
        let near = arguments
            .iter()
            .filter(|time| time.is_positive())
            .flat_map(|time| [7, 9].map(|eighths| time * fraction(eighths, 8)));
        near.chain(means.map(|mean| mean * fraction(5, 7)))
            .filter(|time| !arguments.contains(time))
            .unique()
            .take(MOST_TIMES)
            .collect()
    }
}

pub struct Searcher<'s, 'a> {
    samples: &'s [Sample<'a>],
    worlds: Vec<OnceCell<World<'s>>>,
}

/// What is wrong with a gap, which is the left side minus the right.
pub type Fault = fn(&Ball) -> bool;

impl<'s, 'a> Searcher<'s, 'a> {
    pub fn new(samples: &'s [Sample<'a>]) -> Self {
        Searcher { samples, worlds: samples.iter().map(|_| OnceCell::new()).collect() }
    }

    /// Tries the first `most` points.
    pub fn search(&self, [left, right]: [&Expr; 2], most: usize, is_wrong: Fault) -> Search {
        let mut agreed = 0;
        for (count, (sample, world)) in self.samples.iter().zip(&self.worlds).take(most).enumerate() {
            let (model, world) = (sample.symbols.model, world.get_or_init(|| World::new(&sample.symbols)));
            let time = time_in(model, left).or_else(|| time_in(model, right));
            let has_variable = has_transform(model, left) || has_transform(model, right);
            let others = if time.is_some() && model.time == Time::Continuous && most > 1 {
                sample.times()
            } else {
                Vec::new()
            };
            let mut has_agreed = false;
            for now in [fraction(2 + count as i64 % 4, 1)].into_iter().chain(others) {
                let variable = fraction(1, 2 + count as i64);
                let point = Point {
                    params: sample.setting.values.clone(),
                    transform: Some(variable.clone()),
                    time: Some(now.clone()),
                };
                let setting = (sample.laws.is_empty() && sample.is_numeric).then(|| sample.setting.clone());
                match compare(
                    &View::new(world, Level::Parameters).at(Spot { point, setting }),
                    [left, right],
                    is_wrong,
                ) {
                    Search::Found(witness) => {
                        let mut values = relevant_values(model, &sample.setting, &[left, right]);
                        values.extend(has_variable.then(|| (model.variable().to_owned(), variable)));
                        values.extend(time.map(|time| (time.to_owned(), now)));
                        return Search::Found(Box::new(Witness {
                            values,
                            laws: sample.laws.clone(),
                            ..*witness
                        }));
                    }
                    Search::Diverges if count == 0 && sample.laws.is_empty() && !has_variable => {
                        return Search::Diverges;
                    }
                    outcome => has_agreed |= matches!(outcome, Search::Agreed(1)),
                }
            }
            agreed += usize::from(has_agreed);
        }
        Search::Agreed(agreed)
    }
}

fn compare(view: &View<Ball>, sides: [&Expr; 2], is_wrong: Fault) -> Search {
    let (world, mut values) = (view.world, Vec::new());
    for side in sides {
        values.push(match view.value(side) {
            Ok(value) => Some(value),
            Err(error) if is_divergence(&error) => return Search::Diverges,
            Err(_) if is_infinity(world.symbols.model, side) || world.is_infinite(side).unwrap_or(false) => {
                None
            }
            Err(_) => return Search::Agreed(0),
        });
    }
    // Only the sign of an infinite gap matters.
    let gap = match &values[..] {
        [Some(left), Some(right)] => left.minus(right),
        _ => Ball::whole(i64::from(values[0].is_none()) - i64::from(values[1].is_none())),
    };
    let shown = |side: &Option<Ball>| side.as_ref().map_or(Some(Value::Infinite), Ball::value);
    match (shown(&values[0]), shown(&values[1])) {
        (Some(left), Some(right)) if is_wrong(&gap) => {
            let gap = values.iter().all(Option::is_some).then(|| gap.value()).flatten();
            Search::Found(Box::new(Witness { values: Vec::new(), laws: Vec::new(), left, right, gap }))
        }
        _ => Search::Agreed(usize::from(!is_wrong(&gap))),
    }
}
