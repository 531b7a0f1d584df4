//! The working of a derivation, as a paper shows it.

mod closed;
mod cramer;
mod fractions;
mod in_time;
pub mod readable;
mod solution;
mod structure;
mod system;
mod tables;
mod writer;

use itertools::Itertools;

pub use closed::{ClosedForm, ClosedForms};
pub use in_time::{InTime, written};
pub use readable::{Formula, Presenter, time_variable};
pub use solution::{Outcome, Solution, Solved, Step};
pub use structure::Structure;
pub use system::{Limit, System};
pub use tables::Tables;
pub use writer::{Writer, at_limit, in_print, symbol, with_letter};

use crate::error::Result;
use crate::kernel::Kernel;
use crate::solve::closed_form::Symbols;
use crate::solve::question::Question;
use crate::syntax::Expr;

/// A chain `a = b = c`.
pub type Equation = Vec<Expr>;

/// Everything up to the limits in p and ψ.
pub struct Working {
    pub tables: Tables,
    /// The integrals that the tables name.
    pub integrals: Vec<Equation>,
    pub systems: Vec<Solved>,
}

impl Working {
    pub fn new(symbols: &Symbols, presenter: &Presenter, measures: &[Expr]) -> Result<Working> {
        let kernel = Kernel::new(symbols.model, &symbols.instance, &symbols.atoms, symbols.limits);
        let mut writer = Writer::new(symbols.model, true);
        let mut systems = Vec::new();
        for question in Question::all(symbols.model, measures) {
            question.process(symbols.model, &symbols.instance, &symbols.limits)?;
            let stopped = kernel.process.clone().stopped_at(symbols.model, question.target.as_deref());
            systems.push(match stopped.obstacle(symbols.model) {
                Some(obstacle) => (Err(obstacle.describe(symbols.model)), question),
                None => (Ok(System::new(&kernel, question.target.as_deref(), &mut writer, true)?), question),
            });
        }
        let regenerative =
            || systems.iter().filter_map(|(system, question)| Some((system.as_ref().ok()?, question)));
        let renewals = regenerative().map(|(system, _)| &system.renewal).collect_vec();
        let counts = regenerative()
            .flat_map(|(system, question)| system.count_symbols(&question.primitives))
            .collect_vec();
        let tables = Tables::new(&kernel, presenter, &renewals, &counts)?;
        let mut solver = solution::Solver::new(symbols.model, writer, &tables);
        let systems =
            systems.into_iter().map(|(system, question)| solver.solve(system, &question)).collect_vec();
        Ok(Working { tables, integrals: presenter.new_definitions(), systems })
    }

    /// A measure as a numerator and a denominator in p and ψ, where it has such a form.
    pub fn fraction(&self, symbols: &Symbols, presenter: &Presenter, measure: &Expr) -> Option<(Expr, Expr)> {
        fractions::in_symbols(symbols, presenter, &self.systems, measure)
    }
}
