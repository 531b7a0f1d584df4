//! The functions that measures call, from stationary distributions alone.
//!
//! The time before a set of nodes is left is found by sending the process back to its start whenever it leaves.
//! A rare failure then costs nothing: the chain mixes as fast as it repairs, and the rare flow keeps its digits.

use itertools::Itertools;

use super::Failure;
use super::counting::Counting;
use super::embedded::{Embedded, reached};
use super::flat::Flat;
use super::near::{Near, Sum};
use super::passage::Passages;
use super::races;
use crate::algebra::{Field, Rational};
use crate::error::Error;
use crate::limits::Limits;
use crate::model::Time;
use crate::numeric::sparse::{Masses, NONE, closed_classes, stationary};
use crate::solve::question::{Kind, Primitive, Question};

/// The events of one passage that are told apart where they are counted in the nodes.
const MOST_COUNTED: usize = 4096;

/// A number that is at most `error` from the truth, or None if it is infinite.
pub type Answer = Option<Near>;

/// Also says whether anything was dropped, so that a lower `cutoff` could give more digits.
pub fn answer(
    flat: &Flat,
    question: &Question,
    cutoff: f64,
    limits: &Limits,
) -> Result<(Vec<Answer>, bool), Failure> {
    let stopped = flat.stopped(question.target.as_deref());
    if !question.needs_variance()
        && let Some(flat) = races::as_rates(flat, &stopped)
    {
        let mut chain = Embedded::new(&flat, &stopped, cutoff, false, limits)?;
        // The rates are rounded as the integrals of passages are.
        chain.passage_rate = 1.0;
        return answer_on(&chain, question, limits);
    }
    let refusal = match Embedded::new(flat, &stopped, cutoff, question.needs_variance(), limits) {
        Err(Failure::Unfit(refusal)) if !question.needs_variance() => refusal,
        chain => return answer_on(&chain?, question, limits),
    };
    let counting = Passages::new(flat, &stopped, &reached(flat, &stopped), cutoff, MOST_COUNTED, false)
        .ok()
        .and_then(|passages| Counting::new(flat, &stopped, &passages, limits));
    let Counting { flat, lost, passage_rate } = counting.ok_or(Failure::Unfit(refusal))?;
    let stopped = flat.stopped(question.target.as_deref());
    let mut chain = Embedded::new(&flat, &stopped, cutoff, false, limits)?;
    (chain.lost, chain.passage_rate) = (lost, passage_rate);
    answer_on(&chain, question, limits)
}

fn answer_on(chain: &Embedded, question: &Question, limits: &Limits) -> Result<(Vec<Answer>, bool), Failure> {
    let Embedded { flat, stopped, .. } = chain;
    let starts = || flat.start.iter().map(|(node, _)| *node);
    let classes = closed_classes(flat.nodes(), starts(), |node, edge| chain.target(node, edge));
    if chain.has_passages() {
        if classes.iter().any(|class| class.iter().all(|node| chain.duration(*node as usize) == 0.0)) {
            let error = Error::new("a loop of states with no stay is never left, so time would stand still");
            return Err(Failure::Unfit(
                error.hint("give one of them a branch that leaves the loop, or a time above 0"),
            ));
        }
        // What was dropped must not have cut the chain apart. Stopped nodes that are missed only show in the error.
        let whole = closed_classes(flat.nodes(), starts(), |node, edge| {
            flat.target(node as usize, edge).filter(|_| !stopped[node as usize])
        });
        let shape = |classes: &[Vec<u32>]| {
            let open = classes.iter().filter(|class| !stopped[class[0] as usize]).count();
            (open, open < classes.len())
        };
        if shape(&whole) != shape(&classes) {
            return Err(Failure::Range);
        }
    }
    let solver = Solver { chain, classes: &classes, limits };
    let answers = match question.target {
        None => solver.long_run(&question.primitives)?.into_iter().map(Some).collect(),
        Some(_) => solver.first_passage(&question.primitives)?,
    };
    Ok((answers, chain.lost > 0.0))
}

struct Solver<'a> {
    chain: &'a Embedded<'a>,
    classes: &'a [Vec<u32>],
    limits: &'a Limits,
}

/// The masses of the nodes before a closed class is entered, beside that of the outside. Their ratio is what one start brings.
struct Sojourn {
    masses: Masses,
    outside: Sum,
}

impl Solver<'_> {
    fn solve(&self, rates: crate::numeric::sparse::Rates, hub: Option<u32>) -> Result<Masses, Failure> {
        let mut masses = stationary(rates, hub, self.limits.fill)
            .map_err(|refusal| Failure::refused(refusal, self.limits))?;
        masses
            .error
            .iter_mut()
            .zip(&masses.value)
            .for_each(|(error, value)| *error += value * self.chain.rounding());
        Ok(masses)
    }

    fn none(&self) -> Masses {
        Masses { value: vec![0.0; self.chain.flat.nodes()], error: vec![0.0; self.chain.flat.nodes()] }
    }

    /// `source` gives the rate at which each node is entered from outside. Some must not lie in a closed class.
    fn sojourn(&self, source: &[(u32, f64)]) -> Result<Sojourn, Failure> {
        const CLOSED: u32 = NONE - 1;
        let mut place = vec![NONE; self.chain.flat.nodes()];
        self.classes.iter().flatten().for_each(|node| place[*node as usize] = CLOSED);
        let mut nodes = Vec::new();
        let mut meet = |node: u32, nodes: &mut Vec<u32>| {
            if place[node as usize] == NONE {
                place[node as usize] = nodes.len() as u32;
                nodes.push(node);
            }
        };
        self.chain.flat.start.iter().for_each(|(node, _)| meet(*node, &mut nodes));
        let mut next = 0;
        while let Some(&node) = nodes.get(next) {
            self.chain.for_each_edge(node as usize, |to, _| meet(to, &mut nodes));
            next += 1;
        }
        let hub = nodes.len() as u32;
        place.iter_mut().for_each(|place| *place = hub.min(*place));
        let mut rates = self.chain.among(&nodes, &place);
        source.iter().for_each(|(node, rate)| rates.push(place[*node as usize], *rate));
        rates.end_row();
        let (found, mut masses) = (self.solve(rates, Some(hub))?, self.none());
        for (place, node) in nodes.iter().enumerate() {
            (masses.value[*node as usize], masses.error[*node as usize]) =
                (found.value[place], found.error[place]);
        }
        Ok(Sojourn {
            masses,
            outside: Sum { value: found.value[hub as usize], error: found.error[hub as usize] },
        })
    }

    /// The chance of ending in each closed class, up to a factor.
    fn endings(&self) -> Result<Vec<Sum>, Failure> {
        let (flat, mut endings) = (self.chain.flat, vec![Sum::default(); self.classes.len()]);
        let mut class_of = vec![NONE; flat.nodes()];
        self.classes
            .iter()
            .zip(0..)
            .for_each(|(class, number)| class.iter().for_each(|node| class_of[*node as usize] = number));
        let is_open = |node: usize| class_of[node] == NONE;
        let Sojourn { masses, outside } = match flat.start.iter().any(|(node, _)| is_open(*node as usize)) {
            true => self.sojourn(&flat.start)?,
            false => Sojourn { masses: self.none(), outside: Sum { value: 1.0, error: 0.0 } },
        };
        let mut enter = |to: u32, weight: f64, from: Sum| {
            if let Some(ending) = endings.get_mut(class_of[to as usize] as usize) {
                *ending = ending
                    .plus(Sum { value: from.value * weight, error: from.error * weight + f64::MIN_POSITIVE });
            }
        };
        flat.start.iter().for_each(|(node, chance)| enter(*node, *chance, outside));
        for node in (0..flat.nodes()).filter(|node| masses.error[*node] > 0.0) {
            self.chain.for_each_edge(node, |to, weight| {
                enter(to, weight, Sum { value: masses.value[node], error: masses.error[node] })
            });
        }
        let lost = self.chain.lost * self.passages(&masses);
        Ok(endings
            .into_iter()
            .map(|ending| ending.widened(flat.nodes() as f64 * f64::EPSILON, lost))
            .collect())
    }

    /// How many passages the masses stand for.
    fn passages(&self, masses: &Masses) -> f64 {
        let each =
            |node: usize| if self.chain.flat.clocks(node).is_empty() { self.chain.passage_rate } else { 1.0 };
        masses.value.iter().enumerate().map(|(node, mass)| mass * each(node)).sum()
    }

    fn time(&self, masses: &Masses) -> Sum {
        Sum::of(masses, |node| self.chain.duration(node))
    }

    fn long_run(&self, primitives: &[Primitive]) -> Result<Vec<Near>, Failure> {
        let (flat, mut masses) = (self.chain.flat, self.none());
        let endings = if self.classes.len() > 1 { self.endings()? } else { Vec::new() };
        let mut place = vec![NONE; flat.nodes()];
        for (number, class) in self.classes.iter().enumerate() {
            class.iter().zip(0..).for_each(|(node, own)| place[*node as usize] = own);
            let found = self.solve(self.chain.among(class, &place), None)?;
            let time = Sum::of(&found, |own| self.chain.duration(class[own] as usize));
            let scale = endings.get(number).map_or(Ok(Near::whole(1)), |ending| ending.over(time))?;
            let factor = f64::from_rational(&scale.value);
            for (own, node) in class.iter().enumerate() {
                masses.value[*node as usize] = found.value[own] * factor;
                masses.error[*node as usize] =
                    found.error[own] * (factor + scale.error) + found.value[own] * scale.error;
            }
        }
        // What one passage drops might have kept the process elsewhere for about as many passages as there are states.
        let lost = self.chain.lost * flat.space.states() as f64;
        let [times, ends] = self.chain.times_and_ends(masses);
        let whole = Sum::of(&times, |_| 1.0);
        let earned = |masses: &Masses, rates: &[f64], sign: f64| {
            let rate = |node: usize| (sign * rates[node]).max(0.0);
            let highest = (0..masses.value.len()).map(rate).fold(0.0, f64::max);
            Sum::of(masses, rate).widened(0.0, lost * highest * masses.value.iter().sum::<f64>())
        };
        let answer = |Primitive { kind, tag }: &Primitive| {
            if *kind == Kind::Frequency {
                return earned(&times, &flat.counted(tag, false), 1.0)
                    .plus(earned(&ends, &flat.counted(tag, true), 1.0))
                    .over(whole);
            }
            let rates = flat.earnings(tag);
            match rates.iter().all(|rate| *rate == 0.0 || *rate == 1.0) {
                true => earned(&times, &rates, 1.0).beside(earned(
                    &times,
                    &rates.iter().map(|rate| 1.0 - rate).collect_vec(),
                    1.0,
                )),
                false => Ok(earned(&times, &rates, 1.0)
                    .over(whole)?
                    .minus(&earned(&times, &rates, -1.0).over(whole)?)),
            }
        };
        primitives.iter().map(answer).collect()
    }

    fn first_passage(&self, primitives: &[Primitive]) -> Result<Vec<Answer>, Failure> {
        let (flat, is_stopped) = (self.chain.flat, |node: u32| self.chain.stopped[node as usize]);
        let stops = self.classes.iter().map(|class| is_stopped(class[0])).collect_vec();
        let (is_certain, is_there) = (!stops.contains(&false), is_stopped(flat.start[0].0));
        let needs_time =
            is_certain && !is_there && primitives.iter().any(|primitive| primitive.kind != Kind::Reach);
        let sojourn = needs_time.then(|| self.sojourn(&flat.start)).transpose()?;
        let answer = |primitive: &Primitive| match (primitive.kind, &sojourn) {
            (Kind::Reach, _) if is_certain || !stops.contains(&true) => {
                Ok(Some(Near::whole(is_certain.into())))
            }
            (Kind::Reach, _) => {
                let endings = self.endings()?;
                let [hits, misses] = [true, false].map(|side| {
                    endings
                        .iter()
                        .zip(&stops)
                        .filter(|(_, stops)| **stops == side)
                        .fold(Sum::default(), |sum, (part, _)| sum.plus(*part))
                });
                hits.beside(misses).map(Some)
            }
            (_, None) => Ok(is_certain.then(|| Near::whole(0))),
            (Kind::VarianceTo, Some(sojourn)) => self.variance(sojourn).map(Some),
            (_, Some(sojourn)) => {
                let first_step = Near::whole(flat.model.time.counts_from_zero().into());
                Ok(Some(self.mean(sojourn)?.minus(&first_step)))
            }
        };
        primitives.iter().map(answer).collect()
    }

    /// What is dropped might have ended the sojourn.
    fn leaving(&self, sojourn: &Sojourn) -> Sum {
        sojourn.outside.widened(0.0, self.chain.lost * self.passages(&sojourn.masses))
    }

    fn mean(&self, sojourn: &Sojourn) -> Result<Near, Failure> {
        self.time(&sojourn.masses).over(self.leaving(sojourn))
    }

    /// Half the second moment is the time that is left, summed over all the time that is spent.
    fn variance(&self, sojourn: &Sojourn) -> Result<Near, Failure> {
        let (mean, time) = (self.mean(sojourn)?, self.time(&sojourn.masses));
        let (aged, own) = self.chain.aged(&sojourn.masses.value);
        // The trace of the start keeps every node within reach.
        let starts = self.chain.flat.start.iter().map(|(node, chance)| (*node, chance * 1e-30));
        let again =
            self.sojourn(&(0..).zip(aged.iter().map(|aged| aged / time.value)).chain(starts).collect_vec())?;
        let left = self.mean(&again)?;
        let (first, later) =
            (f64::from_rational(&mean.value), f64::from_rational(&left.value) + own / time.value);
        // In steps, T = 1 + T' makes the sum count each step half a step too long.
        let half_step =
            Rational::new(i32::from(self.chain.flat.model.time != Time::Continuous).into(), 2.into());
        let per_time =
            left.value.plus(&Rational::from_float(own / time.value).unwrap_or_default()).minus(&half_step);
        Ok(Near {
            value: per_time.times(&Rational::whole(2)).minus(&mean.value).times(&mean.value),
            error: 2.0 * first * left.error + (6.0 * later + 2.0 * first) * mean.error,
        })
    }
}
