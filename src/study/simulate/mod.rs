//! Runs the diagram itself, as a check that shares no code with the kernel.
//!
//! The work is cut into independent batches. A measure's interval comes from leaving out one batch at a time.

mod long_run;
mod passage;
mod path;
mod reach;

use std::collections::HashMap;

use itertools::Itertools;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use crate::algebra::{Field, Rational};
use crate::error::Result;
use crate::model::{Floating, Instance, Model, Scope, Setting};
use crate::platform::parallel::*;
use crate::solve::combine::Combiner;
use crate::solve::question::{Primitive, Question};
use crate::syntax::{Expr, Name};
use path::{Diagram, Path};
use reach::Arrows;

const BATCHES: usize = 100;
/// The 97.5% point of Student's t with `BATCHES - 1` degrees of freedom, which gives 95% intervals.
const QUANTILE: f64 = 1.984217;
/// An interval that rests on fewer occurrences of its event than this would not hold its level.
const FEWEST_SIGHTINGS: f64 = 50.0;

#[derive(Clone, Copy, Debug)]
pub struct Effort {
    pub seed: u64,
    /// Roughly how many arcs are taken for the long run, and for each first passage.
    pub events: u64,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Estimate {
    /// With a 95% confidence interval.
    Interval {
        estimate: f64,
        low: f64,
        high: f64,
    },
    Infinite,
    /// With the reason.
    Missing(String),
}

#[derive(Clone, Debug)]
pub struct Simulation {
    pub estimates: Vec<Estimate>,
    pub remark: Option<String>,
}

/// What the histories say about one primitive.
enum Finding {
    Sampled(Sample),
    /// It follows from the arcs alone.
    Certain(f64),
    Infinite,
    Unknown(String),
}

/// An estimate without each batch in turn, and last the one from all of them.
struct Sample(Vec<f64>);

impl Sample {
    /// `sums` gives a batch's number of histories, their sum, and their sum of squares.
    fn of<B>(batches: &[B], sums: impl Fn(&B) -> [f64; 3], is_variance: bool) -> Sample {
        let estimate = |without: usize| {
            let kept =
                batches.iter().enumerate().filter(|(id, _)| *id != without).map(|(_, batch)| sums(batch));
            let [count, sum, square] =
                kept.fold([0.0; 3], |all, one| [0, 1, 2].map(|part| all[part] + one[part]));
            if is_variance { ((square - sum * sum / count) / (count - 1.0)).max(0.0) } else { sum / count }
        };
        Sample((0..=BATCHES).map(estimate).collect())
    }
}

struct Simulator<'m> {
    diagram: Diagram<'m>,
    instance: Instance<Rational>,
    arrows: Arrows,
    effort: Effort,
}

impl Simulator<'_> {
    fn batch_events(&self) -> u64 {
        (self.effort.events / BATCHES as u64).max(1)
    }

    /// A history that needs more events than this is given up.
    fn longest_history(&self) -> u64 {
        self.batch_events().saturating_mul(20)
    }

    /// Each batch has its own random stream, so neither the cores nor the other measures change a result.
    fn batches<B: Send>(&self, purpose: &str, run: impl Fn(&mut Path) -> Option<B> + Sync) -> Option<Vec<B>> {
        let mut key = [0; 32];
        key[..8].copy_from_slice(&self.effort.seed.to_le_bytes());
        purpose.bytes().enumerate().for_each(|(at, byte)| key[8 + at % 24] ^= byte);
        let progress = crate::progress::Progress::new("simulating", BATCHES);
        let batch = |stream: usize| {
            let mut random = ChaCha8Rng::from_seed(key);
            random.set_stream(stream as u64);
            run(&mut Path::new(&self.diagram, random)).inspect(|_| progress.advance(1))
        };
        (0..BATCHES).into_par_iter().map(batch).collect()
    }
}

/// An estimate of each formula in parameters and measures.
pub fn simulate(model: &Model, setting: &Setting, formulas: &[Expr], effort: Effort) -> Result<Simulation> {
    let scope = Scope::at_values(model, setting);
    let instance = Instance::new(model, setting, &scope)?;
    let arrows = Arrows::new(&instance);
    let diagram = Diagram::new(model, &instance, &arrows.reachable(model.start, |_| false))?;
    let simulator = Simulator { diagram, instance, arrows, effort };
    let (mut findings, mut remark) = (HashMap::new(), None);
    for Question { target, primitives } in Question::all(model, formulas) {
        let found = match target {
            Some(tag) => simulator.first_passage(&tag, &primitives),
            None => {
                let found;
                (found, remark) = simulator.long_run(&primitives);
                found
            }
        };
        findings.extend(primitives.into_iter().zip(found));
    }
    let remark =
        remark.into_iter().chain(simulator.diagram.remark_on_ties()).reduce(|one, two| one + " " + &two);
    let estimates =
        formulas.iter().map(|formula| estimate(model, &scope, &findings, formula)).try_collect()?;
    Ok(Simulation { estimates, remark })
}

fn estimate(
    model: &Model,
    scope: &Scope<Rational>,
    findings: &HashMap<Primitive, Finding>,
    formula: &Expr,
) -> Result<Estimate> {
    let mut samples = Vec::new();
    for primitive in Primitive::used_by(model, std::slice::from_ref(formula)) {
        let name = primitive.expr();
        let values = match &findings[&primitive] {
            Finding::Sampled(Sample(values)) if values.iter().all(|value| value.is_finite()) => {
                values.clone()
            }
            Finding::Sampled(_) => {
                return Ok(Estimate::Missing(format!("{name} is too large for floating point")));
            }
            Finding::Certain(value) => vec![*value; BATCHES + 1],
            Finding::Infinite if *model.body_of(formula) == name => return Ok(Estimate::Infinite),
            Finding::Infinite => {
                return Ok(Estimate::Missing(format!("it depends on {name}, which is infinite")));
            }
            Finding::Unknown(reason) => return Ok(Estimate::Missing(format!("{name}: {reason}"))),
        };
        samples.push((primitive, values));
    }
    let parameter = |name: &Name| scope.name(name).map(|value| f64::from_rational(&value));
    let value = |without: usize| {
        let primitives =
            samples.iter().map(|(primitive, values)| (primitive.clone(), values[without])).collect();
        Combiner::new(model, &parameter, primitives).with(&Floating).value(formula)
    };
    let (estimate, partial): (f64, Vec<f64>) = (value(BATCHES)?, (0..BATCHES).map(value).try_collect()?);
    let count = BATCHES as f64;
    let shift = partial.iter().map(|value| value - estimate).sum::<f64>() / count;
    let squares: f64 = partial.iter().map(|value| (value - estimate - shift).powi(2)).sum();
    let margin = QUANTILE * (squares * (count - 1.0) / count).sqrt();
    if !margin.is_finite() {
        return Ok(Estimate::Missing("it is too large for floating point".to_owned()));
    }
    Ok(Estimate::Interval { estimate, low: estimate - margin, high: estimate + margin })
}
