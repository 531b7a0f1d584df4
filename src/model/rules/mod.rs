//! Models that give variables and rules in place of states and arcs.
//!
//! Such a model has two forms. Its *outline* has all but the states and arcs, which stay in a [`Space`].
//! *Listed*, it is a model like any other. Both are built for one choice of the sizes.

mod claims;
mod expand;
mod explore;
mod forms;
mod meaning;
mod program;
mod read;
mod reader;
mod variables;
mod whole;

use std::sync::{Arc as Shared, OnceLock};

use itertools::Itertools;

use explore::{Room, Stop};
use program::Program;
use read::{Parted, Sizes, part};

use super::Marks;
use super::Outline;
use super::space::{Listing, Space};
use crate::error::Result;
use crate::syntax::{self, Expr, File, Statement};

#[derive(Debug)]
pub struct Rules {
    text: Shared<str>,
    sizes: Sizes,
    program: Program,
    /// The formula of each rule and each average, in some state.
    formulas: Vec<Expr>,
    /// The mark, by its place in the program, whose states get no arcs.
    stop: Option<usize>,
    /// If given, the only claims are those that choose just these sizes.
    claims_of: Option<Sizes>,
    space: OnceLock<Shared<Space>>,
}

/// No file can spell it, so it is no tag of the file's own.
fn average_tag(number: usize) -> String {
    format!("average {}", number + 1)
}

impl Rules {
    /// Also gives the other statements of the file.
    fn new(text: Shared<str>, file: File, sizes: &[(String, i64)], stop: Option<usize>) -> (Rules, File) {
        let Parted { program, sizes, file, .. } = part(file, sizes);
        let formulas = program
            .rules
            .iter()
            .map(|rule| &rule.weight)
            .chain(&program.averages)
            .map(program::Varying::sample);
        (
            Rules {
                text,
                sizes,
                formulas: formulas.unique().collect(),
                program,
                stop,
                claims_of: None,
                space: OnceLock::new(),
            },
            file,
        )
    }

    fn marks(&self) -> Marks {
        let tags = self.program.marks.iter().skip(1).map(|(tag, _)| tag.clone());
        Marks { tags: tags.collect(), counts: self.program.counts.clone() }
    }

    fn outline(self: &Shared<Rules>) -> Outline {
        let mut marks = self.marks();
        marks.tags.extend((0..self.program.averages.len()).map(average_tag));
        let clocks = self.program.rules.iter().filter_map(|rule| rule.clock.clone()).unique().collect();
        Outline { marks, clocks, formulas: self.formulas.clone(), rules: Some(self.clone()), long: None }
    }

    /// `model` has the clocks.
    fn explore(&self, model: &super::Model, room: Room) -> std::result::Result<Shared<Space>, Stop> {
        if let Some(space) =
            self.space.get().filter(|space| space.states() <= room.states && space.links.len() <= room.arcs)
        {
            return Ok(space.clone());
        }
        let clocks =
            self.program.rules.iter().map(|rule| model.clock(&rule.clock.as_ref()?.text)).collect_vec();
        let space = self.program.explore(&clocks, self.stop, room)?;
        Ok(self.space.get_or_init(|| space.into()).clone())
    }

    fn explore_or_fail(&self, model: &super::Model, room: Room) -> Result<Shared<Space>> {
        self.explore(model, room).map_err(|(Stop::Wrong(error) | Stop::Limit(error))| error)
    }

    /// The file without its rules, each `average` a sum of fractions; and the states and arcs.
    fn listing<'a>(&'a self, space: &'a Space) -> (File, Listing<'a>) {
        let Parted { mut file, stems, .. } = part(syntax::parse_statements(&self.text), &self.sizes);
        let mut listing = Listing::new(space, |state| Some(self.program.label(space, state)));
        let mut taken = self.marks().tags;
        for ((tag, formulas), stem) in space.averages.iter().zip(stems) {
            let sum = listing.average(formulas, |value| {
                let mut name = format!("{stem}_{value}");
                while !taken.insert(name.clone()) {
                    name.push('x');
                }
                name
            });
            let call = Expr::call("fraction", vec![Expr::name(tag)]);
            replace_in_measures(&mut file, &|symbol| (*symbol == call).then(|| sum.clone()));
        }
        // A drawing made for other sizes keeps the places of the states that are left.
        let is_gone =
            |name: &syntax::Name| Space::state_named(&name.text).is_some_and(|id| id >= space.states());
        file.statements
            .retain(|(statement, _)| !matches!(statement, Statement::Pin(name, _) if is_gone(name)));
        (file, listing)
    }
}

fn replace_in_measures(file: &mut File, replacement: &dyn Fn(&Expr) -> Option<Expr>) {
    fn replace(formula: &mut Expr, replacement: &dyn Fn(&Expr) -> Option<Expr>) {
        formula.for_each_symbol_mut(&mut |symbol| match (replacement(symbol), symbol) {
            (Some(new), symbol) => *symbol = new,
            (None, Expr::Call(call)) => call.args.iter_mut().for_each(|arg| replace(arg, replacement)),
            _ => {}
        });
    }
    for (statement, _) in &mut file.statements {
        if let Statement::Measures(measures) = statement {
            measures.iter_mut().for_each(|(_, body)| replace(body, replacement));
        }
    }
}
