//! Finds valid values at which two formulas differ, and turns a formula at given values into a number.

use std::collections::{BTreeSet, HashMap};

use itertools::Itertools;
use num_traits::{Signed, ToPrimitive};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::world::World;
use crate::algebra::{Field, RatFn, Rational, Var};
use crate::analysis::{Symbols, Value, approximate, to_f64};
use crate::kernel::{Atom, atom_value};
use crate::model::{Law, Model, Setting};
use crate::syntax::Expr;

const POINTS_TRIED: usize = 400;
/// After this many valid points with no difference, the search ends.
const POINTS_COMPARED: usize = 12;
/// Several times the rounding error of an atom.
const DISTURBANCE: f64 = 2e-14;

#[derive(Clone, Debug)]
pub struct Witness {
    /// The parameters that matter, and `s`, `h` or `t` where they occur.
    pub values: Vec<(String, Rational)>,
    /// The law chosen for each general clock.
    pub laws: Vec<(String, Law<Rational>)>,
    pub left: Value,
    pub right: Value,
}

pub enum Search {
    Found(Witness),
    /// The two sides agreed, to within rounding, at this many points.
    Agreed(usize),
}

/// Values for the transform variable and for time.
pub struct Variables {
    transform: Rational,
    time: Rational,
}

fn fraction(top: i64, bottom: i64) -> Rational {
    Rational::new(top.into(), bottom.into())
}

/// The value as a number; None if it has an unknown in it, or an integral that cannot be computed.
pub fn number(symbols: &Symbols, value: &RatFn, variables: Option<&Variables>) -> Option<Value> {
    let atoms: HashMap<_, _> = value
        .vars()
        .into_iter()
        .map(|var| Some((var, atom_number(symbols, var, variables)?)))
        .collect::<Option<_>>()?;
    let central = value.evaluate(&|var| atoms[&var].0.clone())?;
    if atoms.values().all(|(_, is_exact)| *is_exact) {
        return Some(Value::Exact(central));
    }
    let mut spread = Rational::whole(0);
    for (&shifted, (own, _)) in atoms.iter().filter(|(_, (_, is_exact))| !is_exact) {
        let own = Rational::from_float(to_f64(own) * (1.0 + DISTURBANCE))?;
        spread += (value
            .evaluate(&|var| if var == shifted { own.clone() } else { atoms[&var].0.clone() })?
            - &central)
            .abs();
    }
    approximate(&central, &spread)
}

/// The atom's value, and whether that is exact.
fn atom_number(symbols: &Symbols, var: Var, variables: Option<&Variables>) -> Option<(Rational, bool)> {
    let (atom, argument) = (symbols.atoms.get(var), |value: &RatFn| number(symbols, value, variables));
    match &atom {
        Atom::TransformVariable => return Some((variables?.transform.clone(), true)),
        Atom::Named(Expr::Name(_)) => return Some((variables?.time.clone(), true)),
        Atom::Power { base, exponent } => {
            if let (Value::Exact(base), Value::Exact(exponent)) = (argument(base)?, argument(exponent)?)
                && let Some(times) =
                    exponent.to_i64().filter(|times| exponent.is_integer() && times.abs() < 1000)
            {
                return Some((base.power(times)?, true));
            }
        }
        _ => {}
    }
    Some((
        Rational::from_float(atom_value(&atom, &symbols.instance.laws, &|value| {
            Some(argument(value)?.to_f64())
        })?)?,
        false,
    ))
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
    Setting { fixed: vec![true; point.values.len()], ..point }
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
            Some(Some((extra, left_value, right_value))) => {
                let values = [relevant_values(model, &setting, &[left, right]), extra].concat();
                return Search::Found(Witness { values, laws, left: left_value, right: right_value });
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

type Difference = (Vec<(String, Rational)>, Value, Value);

/// None if a side has no value here. Otherwise the variables and both sides, if they differ beyond doubt.
fn compare(
    symbols: &Symbols,
    left: &Expr,
    right: &Expr,
    variables: &Variables,
) -> Option<Option<Difference>> {
    let (model, world) = (symbols.model, World::new(symbols));
    let side = |side: &Expr| match world.value(side) {
        Ok(value) => Some(Some(value)),
        Err(_) if super::proof::is_infinity(model, side) => Some(None),
        Err(_) => symbols.closed_forms(std::slice::from_ref(side)).ok()?.remove(0).is_none().then_some(None),
    };
    let sides = [side(left)?, side(right)?];
    let differs = match &sides {
        [Some(left), Some(right)] => match number(symbols, &left.minus(right), Some(variables))? {
            Value::Approximate { value, digits } => value != 0.0 && digits >= 2,
            gap => gap != Value::Exact(Rational::whole(0)),
        },
        [left, right] => left != right,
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
    Some(differs.then_some((extra, left?, right?)))
}
