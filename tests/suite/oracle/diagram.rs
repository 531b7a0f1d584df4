//! Random diagrams, written as models and also expanded into exponential phases.

use std::collections::BTreeMap;

use itertools::Itertools;
use num_rational::BigRational as Q;
use num_traits::{One, Zero};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::dense::{Chain, indicator};

pub const MEASURES: [&str; 6] = ["MTSF", "A", "B", "N", "Var", "Reach"];
const PARAMETERS: [(&str, i64, i64); 3] = [("a", 1, 7), ("b", 1, 5), ("c", 3, 50)];

fn ratio(top: i64, bottom: i64) -> Q {
    Q::new(top.into(), bottom.into())
}

#[derive(Clone, Copy, Default)]
pub struct Shape {
    /// The line after `time`.
    pub time: &'static str,
    pub clocks: usize,
    pub clocks_at_once: usize,
    pub may_resume: bool,
}

struct Arc {
    from: usize,
    to: usize,
    clock: Option<usize>,
    /// As it is written, and its value.
    weight: (String, Q),
    restarts: bool,
    is_counted: bool,
}

/// The stages left, and their rate.
type Phase = (usize, Q);

struct Clock {
    law: String,
    branches: Vec<(Q, Phase)>,
    resumes: bool,
}

pub struct Diagram {
    time: &'static str,
    is_up: Vec<bool>,
    is_busy: Vec<bool>,
    clocks: Vec<Clock>,
    arcs: Vec<Arc>,
}

/// A state, and the phase of each clock that runs or is suspended.
type Node = (usize, Vec<Option<Phase>>);

fn clock(random: &mut ChaCha8Rng, may_resume: bool) -> Clock {
    let rate = ratio(random.random_range(1..6), 4);
    let (law, branches) = match random.random_range(0..4) {
        0 => (
            format!("hyperexp(1/3, {rate}, 2)"),
            vec![(ratio(1, 3), (1, rate)), (ratio(2, 3), (1, ratio(2, 1)))],
        ),
        1 => {
            let second = (&rate + Q::one()).recip();
            (format!("lindley({rate})"), vec![(Q::one() - &second, (1, rate.clone())), (second, (2, rate))])
        }
        stages => (format!("erlang({stages}, {rate})"), vec![(Q::one(), (stages, rate))]),
    };
    Clock { law, branches, resumes: may_resume && random.random_bool(0.4) }
}

impl Diagram {
    pub fn random(seed: u64, shape: Shape) -> Diagram {
        let random = &mut ChaCha8Rng::seed_from_u64(seed);
        let size = random.random_range(2..if shape.clocks == 0 { 8 } else { 6 });
        let mut arcs = Vec::new();
        for from in 0..size {
            let mut add = |random: &mut ChaCha8Rng, clock, weight| {
                let to =
                    if random.random_bool(0.4) { (from + 1) % size } else { random.random_range(0..size) };
                let restarts = shape.clocks > 0 && random.random_bool(0.15);
                arcs.push(Arc {
                    from,
                    to,
                    clock,
                    weight,
                    restarts,
                    is_counted: arcs.is_empty() || random.random_bool(0.3),
                });
            };
            // A step that is certain makes a discrete chain periodic.
            if shape.time != "continuous" && random.random_bool(0.3) {
                add(random, None, ("1".to_owned(), Q::one()));
                continue;
            }
            for _ in 0..*[0, 1, 1, 2, 2, 3][usize::from(from == 0)..].choose(random).unwrap() {
                let &(name, top, bottom) = PARAMETERS.choose(random).unwrap();
                add(random, None, (name.to_owned(), ratio(top, bottom)));
            }
            let running = (0..shape.clocks_at_once)
                .filter_map(|_| Some(random.random_range(0..=shape.clocks)).filter(|&c| c < shape.clocks));
            for clock in running.unique().collect_vec() {
                for share in
                    if random.random_bool(0.25) { vec![ratio(1, 4), ratio(3, 4)] } else { vec![Q::one()] }
                {
                    add(random, Some(clock), (share.to_string(), share));
                }
            }
        }
        let is_up = (0..size)
            .map(|state| state + 1 < size && random.random_bool(if state == 0 { 0.95 } else { 0.8 }))
            .collect();
        let is_busy = (0..size).map(|state| state == 1 || random.random_bool(0.4)).collect();
        let clocks = (0..shape.clocks).map(|_| clock(random, shape.may_resume)).collect();
        Diagram { time: shape.time, is_up, is_busy, clocks, arcs }
    }

    /// The same diagram, with the value 0 for a parameter.
    pub fn without(mut self, parameter: &str) -> Diagram {
        self.arcs.iter_mut().filter(|arc| arc.weight.0 == parameter).for_each(|arc| arc.weight.1 = Q::zero());
        self
    }

    /// The model. Its clocks are general, and the case `phases` gives their laws.
    pub fn text(&self) -> String {
        let word = |is_there: bool, word: &'static str| if is_there { word } else { "" };
        let mut lines = vec![format!("time {}", self.time)];
        lines.extend(PARAMETERS.map(|(name, top, bottom)| format!("param {name} = {top}/{bottom}")));
        for (state, (&is_up, &is_busy)) in self.is_up.iter().zip(&self.is_busy).enumerate() {
            lines.push(format!(
                "state S{state} {}{}",
                if is_up { "up" } else { "down" },
                word(is_busy, " busy")
            ));
        }
        for (id, clock) in self.clocks.iter().enumerate() {
            lines.push(format!("clock G{id} ~ general{}", word(clock.resumes, " resume")));
        }
        for Arc { from, to, clock, weight: (weight, _), restarts, is_counted } in &self.arcs {
            let cause = clock.map_or(format!(": {weight}"), |id| format!("on G{id} with {weight}"));
            lines.push(format!(
                "S{from} -> S{to} {cause}{}{}",
                word(*restarts, " restart"),
                word(*is_counted, " count visit")
            ));
        }
        let laws =
            self.clocks.iter().enumerate().map(|(id, clock)| format!(", G{id} ~ {}", clock.law)).join("");
        lines.push(format!("param unit\ncase phases : unit = 1{laws}"));
        lines.push("measure B = fraction(busy)\nmeasure N = frequency(visit)".to_owned());
        lines.push("measure Var = variance_to(down)\nmeasure Reach = reach(down)\n".to_owned());
        lines.join("\n")
    }

    fn runs(&self, clock: usize, state: usize) -> bool {
        self.arcs.iter().any(|arc| arc.from == state && arc.clock == Some(clock))
    }

    /// The nodes in which `state` is entered, each clock without a phase drawing one.
    fn entered(&self, state: usize, phases: Vec<Option<Phase>>) -> Vec<(Q, Node)> {
        let mut nodes = vec![(Q::one(), (state, phases.clone()))];
        for id in (0..phases.len()).filter(|&id| phases[id].is_none() && self.runs(id, state)) {
            let drawn = nodes.iter().cartesian_product(&self.clocks[id].branches).map(
                |((chance, node), (share, phase))| {
                    let mut node: Node = node.clone();
                    node.1[id] = Some(phase.clone());
                    (chance * share, node)
                },
            );
            nodes = drawn.collect();
        }
        nodes
    }

    /// Each rate out of a node, with its target and whether it is counted.
    fn moves(&self, (state, phases): &Node) -> Vec<(Q, Node, bool)> {
        let mut moves = Vec::new();
        for (id, phase) in phases.iter().enumerate().filter(|(id, _)| self.runs(*id, *state)) {
            if let Some((stages @ 2.., rate)) = phase {
                let mut phases = phases.clone();
                phases[id] = Some((stages - 1, rate.clone()));
                moves.push((rate.clone(), (*state, phases), false));
            }
        }
        for arc in self.arcs.iter().filter(|arc| arc.from == *state) {
            let rate = match arc.clock.map(|id| &phases[id]) {
                None => arc.weight.1.clone(),
                Some(Some((1, rate))) => rate * &arc.weight.1,
                Some(_) => continue,
            };
            let is_kept = |id: usize| {
                arc.clock != Some(id)
                    && if self.runs(id, arc.to) { !arc.restarts } else { self.clocks[id].resumes }
            };
            let kept = phases.iter().enumerate().map(|(id, phase)| phase.clone().filter(|_| is_kept(id)));
            moves.extend(
                self.entered(arc.to, kept.collect())
                    .into_iter()
                    .map(|(chance, node)| (chance * &rate, node, arc.is_counted)),
            );
        }
        moves
    }

    /// The exact value of each of [`MEASURES`], from the dense solver.
    pub fn values(&self) -> BTreeMap<&'static str, String> {
        let first = self.entered(0, vec![None; self.clocks.len()]);
        let mut nodes = first.iter().map(|(_, node)| node.clone()).unique().collect_vec();
        let mut moves = Vec::new();
        while let Some(node) = nodes.get(moves.len()) {
            moves.push(self.moves(node));
            nodes = nodes
                .iter()
                .chain(moves[moves.len() - 1].iter().map(|(_, node, _)| node))
                .unique()
                .cloned()
                .collect();
        }
        let into = |list: Vec<(&Q, &Node)>| {
            nodes
                .iter()
                .map(|node| list.iter().filter(|(_, to)| *to == node).map(|(weight, _)| *weight).sum())
                .collect_vec()
        };
        let chain = Chain {
            weights: moves
                .iter()
                .map(|moves| into(moves.iter().map(|(rate, node, _)| (rate, node)).collect()))
                .collect(),
            start: into(first.iter().map(|(chance, node)| (chance, node)).collect()),
            is_discrete: self.time != "continuous",
        };
        let among = |states: &[bool], wanted: bool| {
            nodes.iter().map(|(state, _)| states[*state] == wanted).collect_vec()
        };
        let counts = moves
            .iter()
            .map(|moves| moves.iter().filter(|(.., is_counted)| *is_counted).map(|(rate, ..)| rate).sum());
        let (shares, (reach, times)) = (chain.shares(), chain.passage(&among(&self.is_up, false)));
        let first_step = if self.time == "discrete" && self.is_up[0] { Q::one() } else { Q::zero() };
        let (mean, variance) = times.map(|(mean, variance)| (mean - first_step, variance)).unzip();
        let average = |reward: Vec<Q>| Some(Chain::average(&shares, &reward));
        let (up, busy) = (indicator(&among(&self.is_up, true)), indicator(&among(&self.is_busy, true)));
        let values = [mean, average(up), average(busy), average(counts.collect()), variance, Some(reach)];
        MEASURES
            .into_iter()
            .zip(values.map(|value| value.map_or("inf".to_owned(), |value| value.to_string())))
            .collect()
    }
}
