//! The lines that a paper prints for each measure: equations, N and D, and the limit.

use std::collections::{HashMap, HashSet};

use itertools::Itertools;

use super::Equation;
use super::system::{Limit, System};
use super::tables::Tables;
use super::writer::{Writer, in_print, symbol};
use crate::derive::readable::{Formula, Id, time_variable, unused_names};
use crate::kernel::{KERNEL_LETTERS, entry};
use crate::model::{Model, StateId, Time};
use crate::solve::question::{Kind, Primitive, Question};
use crate::syntax::{Entry, Expr};

/// A longer formula is left to Cramer's rule.
const MOST_SYMBOLS: usize = 3000;

pub struct Solved {
    /// The tag at which the process stops; None for the long run.
    pub target: Option<String>,
    /// Why the diagram has no regeneration, if it has none. Its clocks are then phase-type.
    pub obstacle: Option<String>,
    pub solutions: Vec<Solution>,
}

pub struct Solution {
    pub primitive: Primitive,
    /// The measure's name, or a new one if it has none that can carry an index.
    pub name: Expr,
    /// What a new name stands for.
    pub definition: Option<Equation>,
    /// The function of time that the equations are about, from the start state. None if no equations are shown.
    pub function: Option<Expr>,
    /// What each of the equations is made of.
    pub steps: Vec<Step>,
    pub equations: Vec<Equation>,
    pub transformed: Vec<Equation>,
    /// The transform as N/D, then N, D and their new parts. Empty if they are too long.
    pub transform: Vec<Equation>,
    pub outcome: Outcome,
    /// The limit, then its N, D and their new parts.
    pub limit: Vec<Equation>,
    /// The equal mean times that the limit uses.
    pub equalities: Vec<Equation>,
    /// The limit as one formula.
    pub value: Option<Formula>,
}

/// The passages from one state.
pub struct Step {
    pub state: StateId,
    pub rewards: Vec<Entry>,
    /// The `q` of each way to a state that has an equation, and of each way to one where the process stops.
    pub onward: Vec<(StateId, Entry)>,
    pub ends: Vec<Entry>,
    /// Whether those are all the ways out.
    pub is_whole: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Outcome {
    /// The diagram alone decides the value.
    Constant,
    Infinite,
    Ratio,
    /// One term for each of these closed classes.
    Mixture(Vec<Vec<StateId>>),
    NotInSymbols,
}

pub struct Solver<'a> {
    model: &'a Model,
    writer: Writer<'a>,
    aliases: HashMap<Entry, Entry>,
    /// The name under which each denominator has been printed, by whether it is a transform's.
    printed: HashMap<(bool, Expr), Expr>,
    defined: HashSet<Expr>,
    unnamed: usize,
}

fn call(name: &str, argument: &Expr) -> Expr {
    Expr::call(name, vec![argument.clone()])
}

/// The name of the function of time behind a measure.
fn in_time(name: &Expr) -> Expr {
    if *name == Expr::name("MTSF") { Expr::name("R") } else { name.clone() }
}

impl<'a> Solver<'a> {
    pub fn new(model: &'a Model, writer: Writer<'a>, tables: &Tables) -> Solver<'a> {
        let mut firsts = HashMap::new();
        let first = |(entry, value): &(Entry, _)| {
            (entry.clone(), firsts.entry(Clone::clone(value)).or_insert(entry.clone()).clone())
        };
        let aliases = tables.mean_times.iter().map(first).filter(|(entry, first)| entry != first).collect();
        Solver { model, writer, aliases, printed: HashMap::new(), defined: HashSet::new(), unnamed: 0 }
    }

    pub fn solve(&mut self, system: Result<System, String>, question: &Question) -> Solved {
        let target = question.target.clone();
        self.printed.clear();
        let mut system = match system {
            Ok(system) => system,
            Err(obstacle) => return Solved { target, obstacle: Some(obstacle), solutions: Vec::new() },
        };
        let primitives =
            question.primitives.iter().sorted_by_key(|primitive| primitive.kind.min(Kind::Fraction));
        Solved {
            target,
            obstacle: None,
            solutions: primitives.map(|primitive| self.solution(&mut system, primitive)).collect(),
        }
    }

    fn solution(&mut self, system: &mut System, primitive: &Primitive) -> Solution {
        let measure = self
            .model
            .measures
            .iter()
            .find(|measure| Primitive::of(&measure.body).as_ref() == Some(primitive));
        let (name, definition) = match measure.map(|measure| measure.name.text.as_str()) {
            Some(name) if !KERNEL_LETTERS.contains(&name) && name != "phi" => (Expr::name(name), None),
            own => {
                self.unnamed += 1;
                let letter = unused_names(self.model, &["X", "W"]).next().unwrap_or_default();
                let name = Expr::name(format!("{letter}{}", self.unnamed));
                (
                    name.clone(),
                    Some([name, primitive.expr()].into_iter().chain(own.map(Expr::name)).collect()),
                )
            }
        };
        let (equations, transformed, transform, limit, equalities) = Default::default();
        let outcome = Outcome::NotInSymbols;
        let primitive = primitive.clone();
        let mut solution = Solution {
            primitive,
            name,
            definition,
            function: None,
            steps: Vec::new(),
            equations,
            transformed,
            transform,
            outcome,
            limit,
            equalities,
            value: None,
        };
        if !matches!(solution.primitive.kind, Kind::Reach | Kind::VarianceTo) && !system.states.is_empty() {
            self.add_equations(system, &mut solution);
            solution.transform = self.transform(system, &solution).unwrap_or_default();
        }
        self.add_limit(system, &mut solution);
        solution
    }

    fn add_equations(&self, system: &System, solution: &mut Solution) {
        let (model, letter) = (self.model, in_time(&solution.name).to_string());
        let now = time_variable(model);
        let before =
            if model.time == Time::Continuous { now.clone() } else { now.clone().minus(Expr::integer(1)) };
        let at = |entry: &Entry, time: &Expr| symbol(Entry { time: Some(time.clone()), ..entry.clone() });
        let function = |state: StateId| entry(model, &letter, &[state], &[]);
        let tagged = system.tagged(&solution.primitive);
        for (&state, routes) in &system.renewal {
            let rewards = system.reward(&solution.primitive, state, &tagged);
            let exits = || routes.exits.iter().filter(|(to, _)| system.renewal.contains_key(to));
            let ends = routes.exits.iter().filter(|(to, _)| !system.renewal.contains_key(to));
            solution.steps.push(Step {
                state,
                rewards: rewards.clone(),
                onward: exits().cloned().collect(),
                ends: ends.map(|(_, way)| way.clone()).collect(),
                is_whole: !routes.misses_an_exit,
            });
            let own = rewards
                .iter()
                .map(|reward| at(reward, if reward.letter.text == "Z" { &now } else { &before }));
            let later = exits()
                .map(|(to, step)| Expr::call("conv", vec![at(step, &before), at(&function(*to), &before)]));
            solution.equations.push(vec![at(&function(state), &now), Expr::sum(own.chain(later))]);
            let later =
                exits().map(|(to, step)| Expr::product([symbol(step.clone()), symbol(function(*to))]));
            let sum = Expr::sum(rewards.into_iter().map(symbol).chain(later));
            solution.transformed.push(vec![symbol(function(state)), in_print(&sum, model.time)]);
        }
        solution.function = Some(at(&function(model.start), &now));
    }

    fn formula(&mut self, root: Id) -> Option<Formula> {
        (self.writer.dag().length(root) <= MOST_SYMBOLS).then(|| self.writer.formula(root))
    }

    fn define_parts(&mut self, formula: &Formula, lines: &mut Vec<Equation>) {
        let fresh = formula.parts.iter().filter(|(name, _)| self.defined.insert(name.clone()));
        lines.extend(fresh.map(|(name, body)| vec![name.clone(), body.clone()]));
    }

    /// `[subject = N/D, N = …, D = …, parts]`. A denominator that has been printed keeps its first name.
    fn ratio_lines(&mut self, subject: &Expr, top: &Formula, bottom: &Formula) -> Vec<Equation> {
        let key = (matches!(subject, Expr::Call(_)), bottom.expr.clone());
        let is_new = !self.printed.contains_key(&key);
        let denominator = self.printed.entry(key).or_insert_with(|| call("den", subject)).clone();
        let mut lines = vec![
            vec![subject.clone(), call("num", subject).over(denominator.clone())],
            vec![call("num", subject), top.expr.clone()],
        ];
        lines.extend(is_new.then(|| vec![denominator, bottom.expr.clone()]));
        [top, bottom].into_iter().for_each(|formula| self.define_parts(formula, &mut lines));
        lines
    }

    fn transform(&mut self, system: &mut System, solution: &Solution) -> Option<Vec<Equation>> {
        let bottom = system.denominator(&mut self.writer)?;
        let top = system.numerator(&mut self.writer, &solution.primitive, self.model.start)?;
        let (top, bottom) = (self.formula(top)?, self.formula(bottom)?);
        Some(self.ratio_lines(&call("transform", &in_time(&solution.name)), &top, &bottom))
    }

    fn add_limit(&mut self, system: &mut System, solution: &mut Solution) -> Option<()> {
        let mut limit = system.limit(&mut self.writer, &solution.primitive)?;
        if let Limit::Ratio { top, bottom } = &mut limit {
            solution.equalities = self.use_equal_times(system, &solution.primitive, [top, bottom]);
        }
        let is_one_less = solution.primitive.kind == Kind::TimeTo && self.model.time.counts_from_zero();
        let mut value = self.limit_formula(&limit)?;
        solution.limit = vec![vec![solution.name.clone(), value.expr.clone()]];
        solution.outcome = match limit {
            Limit::Constant(_) => Outcome::Constant,
            Limit::Infinite => Outcome::Infinite,
            Limit::Mixture(parts) => {
                self.define_parts(&value, &mut solution.limit);
                Outcome::Mixture(parts.into_iter().map(|(class, ..)| class).collect())
            }
            Limit::Ratio { top, bottom } => {
                let (top, bottom) = (self.formula(top)?, self.formula(bottom)?);
                solution.limit = self.ratio_lines(&solution.name, &top, &bottom);
                for ratio in [&mut solution.limit[0][1], &mut value.expr].into_iter().filter(|_| is_one_less)
                {
                    *ratio = ratio.clone().minus(Expr::integer(1));
                }
                Outcome::Ratio
            }
        };
        solution.value = Some(value);
        Some(())
    }

    /// Writes equal mean times as one where that shortens a formula, and gives the equalities used.
    fn use_equal_times(
        &mut self,
        system: &mut System,
        primitive: &Primitive,
        formulas: [&mut Id; 2],
    ) -> Vec<Equation> {
        system.aliases = self.aliases.clone();
        let merged = (!self.aliases.is_empty()).then(|| system.limit(&mut self.writer, primitive)).flatten();
        system.aliases.clear();
        let Some(Limit::Ratio { top, bottom }) = merged else { return Vec::new() };
        let mut used = Vec::new();
        for (formula, merged) in formulas.into_iter().zip([top, bottom]) {
            // The equalities have to be read too, so a saving of one symbol is none.
            if self.writer.dag().length(merged) + 1 < self.writer.dag().length(*formula) {
                used.extend(
                    self.writer
                        .entries_in(*formula)
                        .into_iter()
                        .filter_map(|entry| Some((self.aliases.get(&entry)?, entry))),
                );
                *formula = merged;
            }
        }
        let groups = used.into_iter().unique().into_group_map().into_iter().sorted();
        groups
            .map(|(first, others)| [first.clone()].into_iter().chain(others).map(symbol).collect())
            .collect()
    }

    fn limit_formula(&mut self, limit: &Limit) -> Option<Formula> {
        let joined = |formulas: Vec<Formula>, join: &dyn Fn(Vec<Expr>) -> Expr| Formula {
            parts: formulas.iter().flat_map(|formula| formula.parts.clone()).unique().collect(),
            expr: join(formulas.into_iter().map(|formula| formula.expr).collect()),
        };
        Some(match limit {
            Limit::Constant(value) => Formula { expr: Expr::integer(u8::from(*value)), parts: Vec::new() },
            Limit::Infinite => Formula { expr: Expr::name("inf"), parts: Vec::new() },
            Limit::Ratio { top, bottom } => {
                joined(vec![self.formula(*top)?, self.formula(*bottom)?], &|pair| {
                    pair[0].clone().over(pair[1].clone())
                })
            }
            Limit::Mixture(parts) => {
                let term = |(_, chance, within): &(_, Limit, Limit)| {
                    Some(joined(
                        vec![self.limit_formula(chance)?, self.limit_formula(within)?],
                        &Expr::product,
                    ))
                };
                joined(parts.iter().map(term).collect::<Option<_>>()?, &Expr::sum)
            }
        })
    }
}
