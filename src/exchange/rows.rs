//! The edges and rewards of a DRN file, checked and put into a [`Space`].

use std::collections::HashMap;

use itertools::Itertools;
use num_traits::Signed;
use rustc_hash::FxHashMap;

use super::names::Names;
use crate::algebra::{Field, RatFn, Rational, Var};
use crate::error::{Error, Result};
use crate::model::{Link, Move, Space, evaluate_input, unknown};
use crate::progress::Progress;
use crate::syntax::Expr;
use crate::syntax::drn::{Drn, State};

/// Tools that work in floating point print as few as six digits.
const ROUNDING: i64 = 100_000;

pub struct Rows<'d> {
    drn: &'d Drn,
    variables: HashMap<&'d str, u32>,
    /// The values of the file with the model's names for parameters.
    renamed: Vec<Expr>,
    /// Those that have been looked at, and each as a float if it is a number.
    values: Vec<Option<(RatFn, Option<f64>)>>,
}

impl<'d> Rows<'d> {
    pub fn new(drn: &'d Drn, names: &Names) -> Rows<'d> {
        let rename = |formula: &Expr| {
            formula.replace(&mut |part| {
                if let Expr::Name(name) = part { Some(Expr::name(names.get(&name.text))) } else { None }
            })
        };
        Rows {
            drn,
            variables: drn.params.iter().map(|(name, _)| name.text.as_str()).zip(0..).collect(),
            renamed: drn.values.iter().map(rename).collect(),
            values: vec![None; drn.values.len()],
        }
    }

    fn value(&mut self, id: u32) -> Result<&(RatFn, Option<f64>)> {
        let (formula, known) = (&self.drn.values[id as usize], &mut self.values[id as usize]);
        if let Some(known) = known {
            return Ok(known);
        }
        let value = evaluate_input(formula, &mut |symbol| {
            let name = symbol.to_string();
            let variable = self.variables.get(name.as_str()).map(|&id| RatFn::var(Var(id)));
            variable.ok_or_else(|| {
                unknown("parameter", &name, self.drn.params.iter().map(|(name, _)| &name.text))
            })
        });
        let value = value.map_err(|error| error.at(formula.span()).hint("check this value"))?;
        let near = value.as_rational().map(|number| {
            f64::from_rational(&number).copysign(if number.is_negative() { -1.0 } else { 1.0 })
        });
        Ok(known.insert((value, near)))
    }

    /// The arcs. The classes of the states are left to the caller.
    pub fn space(&mut self, remarks: &mut Vec<String>) -> Result<Space> {
        let drn = self.drn;
        let mut space = Space { start: drn.start, first: vec![0], ..Space::default() };
        let add = |space: &mut Space, weight: Expr| {
            space.moves.push(Move {
                clock: None,
                restart: false,
                counts: Vec::new(),
                span: Default::default(),
            });
            space.formulas.add_fixed(weight)
        };
        for weight in &self.renamed {
            add(&mut space, weight.clone());
        }
        // Rows with the same values need the same mending.
        let (mut mendings, mut mended) = (FxHashMap::default(), 0);
        let progress = Progress::new("checking the states", drn.states.len());
        for (id, state) in drn.states.iter().enumerate() {
            let mut mending = None;
            if !self.is_plainly_sound(id, state)? {
                let key = (state.exit_rate, state.edges.iter().map(|(_, value)| *value).collect_vec());
                if !mendings.contains_key(&key) {
                    let found =
                        self.mending(id, state)?.map(|(edge, weight)| (edge, add(&mut space, weight)));
                    mendings.insert(key.clone(), found);
                }
                mending = mendings[&key];
            }
            mended += usize::from(mending.is_some());
            for (edge, &(to, value)) in state.edges.iter().enumerate() {
                // A step to the same state is staying, and in continuous time it changes nothing.
                if to as usize != id && !self.value(value)?.0.vanishes() {
                    space.links.push(Link {
                        to,
                        formula: mending.filter(|(own, _)| *own == edge).map_or(value, |(_, weight)| weight),
                    });
                }
            }
            space.first.push(space.links.len() as u32);
            progress.advance(1);
        }
        remarks.extend((mended > 0).then(|| format!("Rows that miss 1 by rounding: {mended}. The largest probability of each makes up the difference.")));
        Ok(space)
    }

    /// Fails for a negative edge. True if floating point shows that the rates add up.
    fn is_plainly_sound(&mut self, id: usize, state: &State) -> Result<bool> {
        let mut total = Some(0.0);
        for &(_, value) in &state.edges {
            let near = self.value(value)?.1;
            if near.is_some_and(f64::is_sign_negative) {
                return Err(Error::new(format!("state {id} has an edge with a negative value"))
                    .at(self.drn.values[value as usize].span())
                    .hint("check this value"));
            }
            total = total.zip(near).map(|(total, near)| total + near);
        }
        let Some(rate) = state.exit_rate.filter(|_| self.drn.is_continuous) else {
            return Ok(self.drn.is_continuous);
        };
        Ok(self
            .value(rate)?
            .1
            .zip(total)
            .is_some_and(|(rate, total)| (rate - total).abs() < 0.9 * rate / ROUNDING as f64))
    }

    /// Checks that a state's edges add up to its exit rate, or to 1, but for rounding. In a DTMC the largest edge then gets a new value.
    fn mending(&mut self, id: usize, state: &State) -> Result<Option<(usize, Expr)>> {
        let values: Vec<_> = state
            .edges
            .iter()
            .map(|(_, value)| Ok::<_, Error>(self.value(*value)?.0.clone()))
            .try_collect()?;
        let wanted = match state.exit_rate.filter(|_| self.drn.is_continuous) {
            Some(rate) => self.value(rate)?.0.clone(),
            None => RatFn::whole(1),
        };
        let allowed = wanted
            .as_rational()
            .map_or(Rational::whole(0), |wanted| wanted.abs() / Rational::whole(ROUNDING));
        let shortfall = wanted.minus(&RatFn::total(values.iter().cloned())).as_rational();
        let shortfall = shortfall.filter(|shortfall| shortfall.abs() <= allowed).ok_or_else(|| {
            let (what, hint) = match self.drn.is_continuous {
                true => {
                    ("its exit rate", "the edges of a CTMC are rates, and the value after `!` is their sum")
                }
                false => ("1", "list every edge, also the one to the state itself; nothing is rescaled"),
            };
            Error::new(format!("the edges of state {id} do not add up to {what}")).at(state.span).hint(hint)
        })?;
        let numbers = values.iter().map(RatFn::as_rational).collect_vec();
        let largest =
            numbers.iter().position_max().filter(|_| !self.drn.is_continuous && !shortfall.vanishes());
        Ok(largest.and_then(|edge| Some((edge, Expr::number(numbers[edge].as_ref()? + shortfall)))))
    }

    /// What each state earns of one reward in unit time, as formulas of the space.
    pub fn earnings(&mut self, reward: usize, space: &mut Space) -> Result<Vec<u32>> {
        let (drn, mut known) = (self.drn, FxHashMap::default());
        let mut earning = |state: &State| {
            let (own, per_step) =
                (state.rewards.get(reward).copied(), state.action_rewards.get(reward).copied());
            for value in own.iter().chain(&per_step) {
                self.value(*value)?;
            }
            let formula = |value: u32| self.renamed[value as usize].clone();
            let has_steps =
                drn.is_continuous && per_step.is_some_and(|value| !self.renamed[value as usize].is_zero());
            let rates = state.edges.iter().map(|(_, rate)| *rate).filter(|_| has_steps).collect_vec();
            Ok(*known.entry((own, per_step, rates)).or_insert_with_key(|(.., rates)| {
                let steps = if drn.is_continuous {
                    Expr::sum(rates.iter().map(|rate| formula(*rate)))
                } else {
                    Expr::integer(1)
                };
                let per_step = per_step.map(|value| Expr::product([formula(value), steps]));
                space.formulas.add_fixed(Expr::sum(own.map(formula).into_iter().chain(per_step)))
            }))
        };
        drn.states.iter().map(&mut earning).collect()
    }
}
