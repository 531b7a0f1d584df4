//! A measure's renewal equations, in the school of notation that the author has chosen.

use itertools::Itertools;

use crate::derive::{Equation, Solution, Step, symbol, time_variable, with_letter};
use crate::kernel::entry;
use crate::model::{Model, StateId, Time};
use crate::render::is_free;
use crate::solve::Kind;
use crate::syntax::{Entry, Expr};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum School {
    /// Densities, ordinary convolutions and Laplace transforms.
    Plain,
    /// The same, with this letter for the first term.
    FirstTerm(&'static str),
    /// The distribution of the time to failure, under this letter.
    Distribution(&'static str),
    /// The expected count up to a time.
    Count,
}

pub struct Equations<'a> {
    model: &'a Model,
    solution: &'a Solution,
    pub school: School,
    letter: String,
}

fn at(entry: &Entry, time: &Expr) -> Expr {
    symbol(Entry { time: Some(time.clone()), ..entry.clone() })
}

fn stieltjes_transform(entry: Entry) -> Expr {
    Expr::call("lst", vec![symbol(entry)])
}

/// The school of a model's time to failure.
pub fn failure_letter(model: &Model) -> Option<&'static str> {
    model.conventions.among(&["phi", "pi"]).filter(|letter| is_free(model, letter))
}

impl<'a> Equations<'a> {
    /// None if the measure has no equations.
    pub fn new(model: &'a Model, solution: &'a Solution) -> Option<Equations<'a>> {
        let Some(Expr::Entry(function)) = &solution.function else { return None };
        let (conventions, tag) = (model.conventions, solution.primitive.tag.as_str());
        let first_term = if tag == "up" { "M" } else { "W" };
        let counts_steps =
            solution.steps.iter().flat_map(|step| &step.rewards).all(|reward| reward.letter.text == "q");
        let school = match (solution.primitive.kind, failure_letter(model)) {
            (Kind::TimeTo, Some(letter))
                if tag == "down" && solution.steps.iter().all(|step| step.is_whole) =>
            {
                School::Distribution(letter)
            }
            (Kind::Fraction, _) if conventions.has("M") && is_free(model, first_term) => {
                School::FirstTerm(first_term)
            }
            (Kind::Frequency, _) if conventions.has("count") && counts_steps => School::Count,
            _ => School::Plain,
        };
        let letter =
            if let School::Distribution(letter) = school { letter } else { &function.letter.text }.to_owned();
        Some(Equations { model, solution, school, letter })
    }

    pub fn is_stieltjes(&self) -> bool {
        matches!(self.school, School::Distribution(_) | School::Count)
    }

    pub fn meaning(&self) -> String {
        let tag = &self.solution.primitive.tag;
        match (self.solution.primitive.kind, self.school) {
            (_, School::Distribution(_)) => {
                "the distribution function of the time to system failure".to_owned()
            }
            (_, School::Count) => format!("the expected number of the arcs counted as `{tag}` so far"),
            (Kind::Fraction, _) if tag == "up" => "the probability that the system is up".to_owned(),
            (Kind::Fraction, _) => format!("the probability of being in a state that is `{tag}`"),
            (Kind::Frequency, _) => format!("the rate of the arcs counted as `{tag}`"),
            _ if tag == "down" => "the probability that the system has not failed yet".to_owned(),
            _ => format!("the probability that no state that is `{tag}` has been entered yet"),
        }
    }

    fn function(&self, state: StateId) -> Entry {
        entry(self.model, &self.letter, &[state], &[])
    }

    /// The function of time, from any state.
    pub fn subject(&self) -> Expr {
        at(&Entry { states: vec!["i".into()], ..self.function(self.model.start) }, &time_variable(self.model))
    }

    /// Its Laplace-Stieltjes transform from the start.
    pub fn start_transform(&self) -> Expr {
        Expr::call("lst", vec![at(&self.function(self.model.start), &Expr::name(self.model.variable()))])
    }

    /// In discrete time, the rest of the way begins one epoch after a step.
    fn times(&self) -> [Expr; 2] {
        let now = time_variable(self.model);
        let before = if self.model.time == Time::Continuous {
            now.clone()
        } else {
            now.clone().minus(Expr::integer(1))
        };
        [now, before]
    }

    fn delay(&self) -> Expr {
        if self.model.time == Time::Continuous { Expr::integer(1) } else { Expr::name(self.model.variable()) }
    }

    /// What a passage from each state brings by itself, where that is not 0.
    pub fn first_terms(&self) -> Vec<(StateId, Expr)> {
        let [now, before] = self.times();
        let term = |reward: &Entry| match self.school {
            School::Count => at(&with_letter(reward, "Q"), &before),
            _ => at(reward, if reward.letter.text == "Z" { &now } else { &before }),
        };
        let steps = self.solution.steps.iter().filter(|step| !step.rewards.is_empty());
        steps.map(|step| (step.state, Expr::sum(step.rewards.iter().map(term)))).collect()
    }

    /// What M or W stands for.
    pub fn definitions(&self) -> Vec<Equation> {
        let School::FirstTerm(letter) = self.school else { return Vec::new() };
        let define =
            |(state, term)| vec![at(&entry(self.model, letter, &[state], &[]), &self.times()[0]), term];
        self.first_terms().into_iter().map(define).collect()
    }

    /// The equations in time, and their transforms.
    pub fn both(&self) -> (Vec<Equation>, Vec<Equation>) {
        let Solution { equations, transformed, steps, .. } = self.solution;
        match self.school {
            School::Plain => (equations.clone(), transformed.clone()),
            School::FirstTerm(letter) => {
                let gathered = |(equation, step): (&Equation, &Step)| {
                    let (Expr::Entry(left), false) = (&equation[0], step.rewards.is_empty()) else {
                        return equation.clone();
                    };
                    let terms =
                        if let Expr::Sum(terms) = &equation[1] { &terms[step.rewards.len()..] } else { &[] };
                    let first = symbol(with_letter(left, letter));
                    vec![equation[0].clone(), Expr::sum([first].into_iter().chain(terms.iter().cloned()))]
                };
                [equations, transformed].map(|all| all.iter().zip(steps).map(gathered).collect_vec()).into()
            }
            _ => steps.iter().map(|step| self.stieltjes_equation(step)).unzip(),
        }
    }

    fn stieltjes_equation(&self, step: &Step) -> (Equation, Equation) {
        let [now, before] = self.times();
        let (mut terms, mut transforms) = (Vec::new(), Vec::new());
        let is_count = self.school == School::Count;
        for (to, way) in &step.onward {
            let (count, way) =
                (Expr::integer(u8::from(is_count && step.rewards.contains(way))), with_letter(way, "Q"));
            let later = Expr::sum([count.clone(), at(&self.function(*to), &before)]);
            terms.push(Expr::call("stieltjes", vec![at(&way, &before), later]));
            let later = Expr::sum([count, stieltjes_transform(self.function(*to))]);
            transforms.push(Expr::product([self.delay(), stieltjes_transform(way), later]));
        }
        let is_onward = |way: &Entry| step.onward.iter().any(|(_, onward)| onward == way);
        let last = if is_count {
            step.rewards.iter().filter(|way| !is_onward(way)).collect_vec()
        } else {
            step.ends.iter().collect()
        };
        for way in last.into_iter().map(|way| with_letter(way, "Q")) {
            terms.push(at(&way, &before));
            transforms.push(Expr::product([self.delay(), stieltjes_transform(way)]));
        }
        let own = self.function(step.state);
        (vec![at(&own, &now), Expr::sum(terms)], vec![stieltjes_transform(own), Expr::sum(transforms)])
    }

    /// A formula in q*, with the Q** that it equals.
    pub fn restyled(&self, formula: &Expr) -> Expr {
        formula.replace(&mut |part| match part {
            Expr::Entry(entry) if self.is_stieltjes() && entry.letter.text == "q" => {
                Some(stieltjes_transform(with_letter(entry, "Q")))
            }
            _ => None,
        })
    }

    /// The transform of the reliability, from that of the distribution.
    pub fn reliability(&self) -> Expr {
        let (one, variable) = (Expr::integer(1), Expr::name(self.model.variable()));
        let below = if self.model.time == Time::Continuous { variable } else { one.clone().minus(variable) };
        one.minus(self.start_transform()).over(below)
    }
}
