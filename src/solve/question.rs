//! The functions that measures call, grouped by the chain that answers them.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use itertools::Itertools;

use crate::algebra::Field;
use crate::error::Result;
use crate::kernel::graph::{closed_classes, reachable};
use crate::kernel::{Chain, Process, Row, Solver, Walk};
use crate::limits::Limits;
use crate::model::{Instance, Model};
use crate::syntax::Expr;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Kind {
    TimeTo,
    VarianceTo,
    Reach,
    Fraction,
    Frequency,
}

const KINDS: [(&str, Kind); 5] = [
    ("time_to", Kind::TimeTo),
    ("variance_to", Kind::VarianceTo),
    ("reach", Kind::Reach),
    ("fraction", Kind::Fraction),
    ("frequency", Kind::Frequency),
];

/// A call such as `fraction(up)`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Primitive {
    pub kind: Kind,
    pub tag: String,
}

/// The value of each primitive; None is infinite.
pub type Answers<F> = HashMap<Primitive, Option<F>>;

/// The primitives of the process stopped at `target`, or of the long run if there is none.
#[derive(Clone, Debug)]
pub struct Question {
    pub target: Option<String>,
    pub primitives: Vec<Primitive>,
}

impl Primitive {
    pub fn of(expr: &Expr) -> Option<Primitive> {
        let Expr::Call(call) = expr else { return None };
        let (_, kind) = KINDS.iter().find(|(name, _)| *name == call.name.text)?;
        let [Expr::Name(tag)] = &call.args[..] else { return None };
        Some(Primitive { kind: *kind, tag: tag.text.clone() })
    }

    pub fn expr(&self) -> Expr {
        let name = KINDS.iter().find(|(_, kind)| *kind == self.kind).map_or("", |(name, _)| name);
        Expr::call(name, vec![Expr::name(&self.tag)])
    }

    /// The tag at which the process stops, unless this is a long-run measure.
    pub fn target(&self) -> Option<String> {
        (!matches!(self.kind, Kind::Fraction | Kind::Frequency)).then(|| self.tag.clone())
    }

    /// The primitives that `formulas` use, also through the measures that they name.
    pub fn used_by(model: &Model, formulas: &[Expr]) -> Vec<Primitive> {
        let (mut found, mut seen) = (Vec::new(), HashSet::new());
        let mut pending = formulas.iter().rev().collect_vec();
        while let Some(formula) = pending.pop() {
            formula.for_each_leaf(&mut |symbol| match symbol {
                Expr::Name(name) if seen.insert(&name.text) => {
                    pending.extend(model.measure(&name.text).map(|m| &m.body))
                }
                _ => found.extend(Primitive::of(symbol)),
            });
        }
        found.into_iter().unique().collect()
    }
}

impl Question {
    /// First passages come before the long run.
    pub fn all(model: &Model, formulas: &[Expr]) -> Vec<Question> {
        let mut groups: BTreeMap<_, Vec<Primitive>> = BTreeMap::new();
        for primitive in Primitive::used_by(model, formulas) {
            let target = primitive.target();
            groups
                .entry((target.is_none(), target.as_deref() != Some("down"), target))
                .or_default()
                .push(primitive);
        }
        groups.into_iter().map(|((.., target), primitives)| Question { target, primitives }).collect()
    }

    pub fn needs_variance(&self) -> bool {
        self.primitives.iter().any(|primitive| primitive.kind == Kind::VarianceTo)
    }

    /// The process to solve: stopped at the target, its phase-type clocks expanded.
    pub fn process<F: Field>(
        &self,
        model: &Model,
        instance: &Instance<F>,
        limits: &Limits,
    ) -> Result<Process<F>> {
        let process = Process::new(model, instance)
            .stopped_at(model, self.target.as_deref())
            .expanded(model, limits)?
            .without_instants(model);
        process.require_regeneration(model)?;
        Ok(process)
    }

    pub fn answer<F: Field>(
        &self,
        model: &Model,
        chain: &Chain<F>,
        solver: &dyn Solver<F>,
    ) -> Result<Answers<F>> {
        let rows = reachable([0], |row| chain.successors(row));
        let values = match self.target {
            None => long_run(model, chain, &rows, &self.primitives, solver)?.into_iter().map(Some).collect(),
            Some(_) => first_passage(model, chain, &rows, &self.primitives, solver)?,
        };
        Ok(self.primitives.iter().cloned().zip(values).collect())
    }
}

fn weight_where<F: Field>(weights: &[(usize, F)], keep: impl Fn(usize) -> bool) -> F {
    F::total(weights.iter().filter(|(key, _)| keep(*key)).map(|(_, weight)| weight.clone()))
}

/// The walk among `rows`, from the first of them, which leaks wherever `place` gives no position.
fn walk_among<F: Field>(chain: &Chain<F>, rows: &[usize], place: &HashMap<usize, usize>) -> Walk<F> {
    let mut walk = Walk::default();
    for row in rows.iter().map(|&row| &chain.rows[row]) {
        let inside = row.next.iter().filter_map(|(to, weight)| Some((*place.get(to)?, weight.clone())));
        walk.push(inside, weight_where(&row.next, |to| !place.contains_key(&to)));
    }
    walk
}

fn places(rows: &[usize]) -> HashMap<usize, usize> {
    rows.iter().copied().zip(0..).collect()
}

fn side<F: Field>(chain: &Chain<F>, rows: &[usize], reward: impl Fn(&Row<F>) -> F) -> Vec<F> {
    rows.iter().map(|&row| reward(&chain.rows[row])).collect()
}

fn duration<F: Field>(row: &Row<F>) -> F {
    weight_where(&row.time, |_| true)
}

/// Each closed class gives reward per cycle over time per cycle, weighted by the chance of ending in it.
fn long_run<F: Field>(
    model: &Model,
    chain: &Chain<F>,
    rows: &[usize],
    primitives: &[Primitive],
    solver: &dyn Solver<F>,
) -> Result<Vec<F>> {
    let classes = closed_classes(rows, |row| chain.successors(row));
    let mut weights = vec![F::whole(1)];
    if classes.len() > 1 {
        let closed: HashSet<usize> = classes.concat().into_iter().collect();
        let transient = rows.iter().copied().filter(|row| !closed.contains(row)).collect_vec();
        let mut walk = walk_among(chain, &transient, &places(&transient));
        let entering = |class: &Vec<usize>| {
            side(chain, &transient, |row| weight_where(&row.next, |to| class.binary_search(&to).is_ok()))
        };
        walk.sides = classes.iter().map(entering).collect();
        weights = solver.values(&walk)?;
    }
    let tagged = |primitive: &Primitive| match primitive.kind {
        Kind::Fraction => model.states_with(&primitive.tag),
        _ => model.arcs.iter().map(|arc| arc.counts.contains(&primitive.tag)).collect(),
    };
    let tagged = primitives.iter().map(tagged).collect_vec();
    let mut parts = vec![Vec::new(); primitives.len()];
    for (class, weight) in classes.iter().zip(weights) {
        let mut place = places(class);
        place.remove(&class[0]);
        let mut cycle = walk_among(chain, class, &place);
        if class.len() == 1 {
            cycle.leak[0] = F::whole(1);
        }
        cycle.sides.push(side(chain, class, duration));
        for (primitive, tagged) in primitives.iter().zip(&tagged) {
            let is_time = primitive.kind == Kind::Fraction;
            cycle.sides.push(side(chain, class, |row| {
                weight_where(if is_time { &row.time } else { &row.counts }, |key| tagged[key])
            }));
        }
        parts
            .iter_mut()
            .zip(solver.ratios(&cycle)?)
            .for_each(|(parts, ratio)| parts.push(ratio.times(&weight)));
    }
    Ok(parts.into_iter().map(F::total).collect())
}

fn first_passage<F: Field>(
    model: &Model,
    chain: &Chain<F>,
    rows: &[usize],
    primitives: &[Primitive],
    solver: &dyn Solver<F>,
) -> Result<Vec<Option<F>>> {
    let is_stopped = |row: usize| chain.rows[row].stopped;
    let predecessors =
        rows.iter().flat_map(|&row| chain.successors(row).map(move |to| (to, row))).into_group_map();
    let ends = rows.iter().copied().filter(|&row| is_stopped(row));
    let hopeful: BTreeSet<usize> =
        reachable(ends, |row| predecessors.get(&row).into_iter().flatten().copied()).into_iter().collect();
    let is_certain = hopeful.len() == rows.len();
    let live = hopeful.iter().copied().filter(|&row| !is_stopped(row)).collect_vec();
    let place = places(&live);
    let solve = |reward: &dyn Fn(&Row<F>) -> F| {
        solver
            .values(&Walk { sides: vec![side(chain, &live, reward)], ..walk_among(chain, &live, &place) })
            .map(|mut x| x.remove(0))
    };
    let mut mean = None;
    let mut values = Vec::new();
    for primitive in primitives {
        values.push(match primitive.kind {
            Kind::Reach if is_certain || live.is_empty() => Some(F::whole(is_certain.into())),
            Kind::Reach => Some(solve(&|row| weight_where(&row.next, is_stopped))?),
            _ if !is_certain => None,
            _ if is_stopped(0) => Some(F::whole(0)),
            kind => {
                let mean: &F = match &mean {
                    Some(mean) => mean,
                    None => mean.insert(solve(&duration)?),
                };
                Some(match kind {
                    Kind::VarianceTo => half_second_moment(chain, &live, &place, solver)?
                        .times(&F::whole(2))
                        .minus(&mean.times(mean)),
                    _ if model.time.counts_from_zero() => mean.minus(&F::whole(1)),
                    _ => mean.clone(),
                })
            }
        });
    }
    Ok(values)
}

/// Two copies of the walk: the second gives the mean times that the first collects.
fn half_second_moment<F: Field>(
    chain: &Chain<F>,
    live: &[usize],
    place: &HashMap<usize, usize>,
    solver: &dyn Solver<F>,
) -> Result<F> {
    let means = walk_among(chain, live, place);
    let mut walk = means.clone();
    for (index, &row) in live.iter().enumerate() {
        walk.push(
            means.next[index].iter().map(|(to, weight)| (to + live.len(), weight.clone())),
            means.leak[index].clone(),
        );
        let timed = chain.rows[row].timed.iter();
        walk.feeds[index] =
            timed.filter_map(|(to, weight)| Some((place.get(to)? + live.len(), weight.clone()))).collect();
    }
    walk.sides = vec![[side(chain, live, |row| row.square.clone()), side(chain, live, duration)].concat()];
    Ok(solver.values(&walk)?.remove(0))
}
