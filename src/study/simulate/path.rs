//! One random history of the diagram, event by event.

use std::sync::OnceLock;

use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use rand_distr::{Distribution, Exp1};

use crate::algebra::{Field, Rational};
use crate::error::{Error, Result};
use crate::model::{ArcId, ClockId, Instance, Law, Model, StateId, Time, WeightedArc};

/// Fixed times tie if they end within this share of their length, which allows for the rounding of sums.
const TIE: f64 = 1e-12;

/// A model in floating point, ready to be run.
pub struct Diagram<'m> {
    pub model: &'m Model,
    exits: Vec<Exits>,
    laws: Vec<Law<f64>>,
}

/// The ways out of one state.
struct Exits {
    free: Choice,
    /// The rate at which a free arc is taken. In discrete time, the rate whose wait, rounded up, is the stay.
    rate: f64,
    clocked: Vec<(ClockId, Choice)>,
    /// Whether a choice is made at once, or two fixed times run.
    may_tie: bool,
    /// Set when fixed times have ended together here in no stated order.
    tied: OnceLock<[ClockId; 2]>,
}

/// Arcs with their cumulative weights.
struct Choice(Vec<(f64, ArcId)>);

impl Choice {
    fn new<'a>(arcs: impl Iterator<Item = &'a WeightedArc<Rational>>) -> Choice {
        let cumulative = arcs.scan(0.0, |sum, arc| {
            *sum += f64::from_rational(&arc.weight);
            Some((*sum, arc.id))
        });
        Choice(cumulative.collect())
    }

    fn total(&self) -> f64 {
        self.0.last().map_or(0.0, |(sum, _)| *sum)
    }

    fn draw(&self, random: &mut ChaCha8Rng) -> Option<ArcId> {
        let point = if self.0.len() > 1 { random.random::<f64>() * self.total() } else { 0.0 };
        self.0.get(self.0.partition_point(|(sum, _)| *sum <= point)).or(self.0.last()).map(|(_, arc)| *arc)
    }
}

impl<'m> Diagram<'m> {
    /// `reachable` says which states can occur; only their clocks need a law.
    pub fn new(model: &'m Model, instance: &Instance<Rational>, reachable: &[bool]) -> Result<Diagram<'m>> {
        let weights = instance.arcs.iter().flatten().map(|arc| &arc.weight);
        let mut numbers = weights.chain(instance.laws.iter().flat_map(Law::arguments));
        if numbers
            .any(|number| !number.vanishes() && !(1e-100..1e100).contains(&f64::from_rational(number).abs()))
        {
            return Err(Error::new("a simulation needs rates and times between 1e-100 and 1e100")
                .hint("choose another unit of time, or use `eval`"));
        }
        let mut running =
            model.states.iter().zip(reachable).filter(|(_, on)| **on).flat_map(|(state, _)| &state.clocks);
        if let Some(&clock) = running.find(|&&clock| matches!(instance.laws[clock], Law::General)) {
            let name = &model.clocks[clock].name;
            let hint = match model.cases.first() {
                Some(case) => format!("choose a case that gives it one, such as --case {}", case.name),
                None => format!("give it one, as in `clock {name} ~ erlang(2, mu)`"),
            };
            return Err(Error::new(format!("the clock {name} has no law to draw times from"))
                .at(name.span)
                .hint(hint));
        }
        let exits = |(state, arcs): (&crate::model::State, &Vec<WeightedArc<Rational>>)| {
            let on = |clock| Choice::new(arcs.iter().filter(|arc| arc.clock == clock));
            let free = on(None);
            let rate =
                if model.time == Time::Continuous { free.total() } else { -(-free.total().min(1.0)).ln_1p() };
            let fixed = state
                .clocks
                .iter()
                .map(|&clock| &instance.laws[clock])
                .filter(|law| law.fixed_time().is_some());
            Exits {
                may_tie: fixed.clone().count() > 1 || fixed.clone().any(Law::is_instant),
                tied: OnceLock::new(),
                free,
                rate,
                clocked: state.clocks.iter().map(|&clock| (clock, on(Some(clock)))).collect(),
            }
        };
        let laws = instance.laws.iter().map(|law| law.map(f64::from_rational)).collect();
        Ok(Diagram { model, exits: model.states.iter().zip(&instance.arcs).map(exits).collect(), laws })
    }

    /// What the histories so far have assumed of fixed times that tie.
    pub fn remark_on_ties(&self) -> Option<String> {
        let (state, clocks) =
            self.exits.iter().enumerate().find_map(|(state, exits)| Some((state, exits.tied.get()?)))?;
        let [first, second] = clocks.map(|clock| &self.model.clocks[clock].name);
        Some(format!(
            "The fixed times {first} and {second} end together in {}, in no stated order, and {first} was taken first. \
             Say which goes first with a line such as `order {first} before {second}`.",
            self.model.states[state].name
        ))
    }
}

pub struct Path<'d> {
    diagram: &'d Diagram<'d>,
    pub random: ChaCha8Rng,
    pub state: StateId,
    /// For each clock that is running or interrupted, the time that it still needs.
    remaining: Vec<Option<f64>>,
    pub events: u64,
}

impl<'d> Path<'d> {
    pub fn new(diagram: &'d Diagram, random: ChaCha8Rng) -> Path<'d> {
        Path {
            diagram,
            random,
            state: diagram.model.start,
            remaining: vec![None; diagram.laws.len()],
            events: 0,
        }
    }

    pub fn start_again(&mut self) {
        self.state = self.diagram.model.start;
        self.remaining.fill(None);
    }

    /// Takes the next arc, and gives the time spent before it. `None` if the state is never left.
    pub fn step(&mut self) -> Option<(f64, ArcId)> {
        let (model, exits) = (self.diagram.model, &self.diagram.exits[self.state]);
        self.events += 1;
        if self.events.is_multiple_of(1 << 16) {
            crate::progress::poll();
        }
        let (mut wait, mut choice) = (f64::INFINITY, &exits.free);
        if exits.rate > 0.0 {
            wait = exponential(&mut self.random) / exits.rate;
            wait = if model.time == Time::Continuous { wait } else { wait.ceil().max(1.0) };
        }
        for (clock, branches) in &exits.clocked {
            let left = *self.remaining[*clock]
                .get_or_insert_with(|| self.diagram.laws[*clock].draw(&mut self.random));
            if left < wait {
                (wait, choice) = (left, branches);
            }
        }
        if let Some(first) = exits.may_tie.then(|| self.first_of_a_tie(wait)).flatten() {
            choice = &exits.clocked[first].1;
        }
        let id = choice.draw(&mut self.random)?;
        let (arc, next_clocks) = (&model.arcs[id], &model.states[model.arcs[id].to].clocks);
        for &(clock, _) in &exits.clocked {
            let goes_on =
                arc.clock != Some(clock) && (model.clocks[clock].resume || next_clocks.contains(&clock));
            self.remaining[clock] = self.remaining[clock].filter(|_| goes_on).map(|left| left - wait);
        }
        if model.restarts(arc) {
            next_clocks.iter().for_each(|&clock| self.remaining[clock] = None);
        }
        self.state = arc.to;
        Some((wait, id))
    }

    /// Of the fixed times that end after `wait`, the position of the one that goes first. A choice goes before all.
    fn first_of_a_tie(&mut self, wait: f64) -> Option<usize> {
        let Diagram { model, laws, exits } = self.diagram;
        let mut first: Option<(usize, ClockId)> = None;
        let mut due = Vec::new();
        for (position, &(clock, _)) in exits[self.state].clocked.iter().enumerate() {
            if laws[clock]
                .fixed_time()
                .zip(self.remaining[clock])
                .is_some_and(|(time, left)| left - wait <= TIE * time)
            {
                self.remaining[clock] = Some(wait);
                let key = |clock: ClockId| (!laws[clock].is_instant(), model.rank(clock));
                first = first.filter(|(_, other)| key(*other) <= key(clock)).or(Some((position, clock)));
                due.push(clock);
            }
        }
        let (position, clock) = first?;
        let is_rival =
            |&other: &ClockId| other != clock && !laws[clock].is_instant() && !model.precedes(clock, other);
        if let Some(rival) = due.into_iter().find(is_rival) {
            exits[self.state].tied.get_or_init(|| [clock, rival]);
        }
        Some(position)
    }
}

fn exponential(random: &mut ChaCha8Rng) -> f64 {
    Exp1.sample(random)
}
