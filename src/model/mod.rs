//! The checked diagram: states, arcs, clocks, laws, measures and claims. Knows nothing of solving.

mod build;
mod builder;
mod claim;
mod consistency;
mod derived;
mod evaluate;
mod exhibit;
mod formulas;
mod functions;
mod instance;
mod law;
mod lookup;
mod races;
mod real;
mod rules;
#[cfg(test)]
pub mod samples;
mod scope;
mod setting;
mod space;
mod ties;
mod warnings;

pub use crate::laws::Law;
pub use crate::syntax::{MEASURE_FUNCTIONS, Printed, did_you_mean};
pub use claim::{Claim, ClaimKind, NewNotation, Notation};
pub use derived::{EMBEDDED, FUNCTIONS, UNTIL_FAILURE, WAVES};
pub use evaluate::{constant, evaluate, evaluate_input, evaluate_with};
pub use exhibit::{Exhibit, Spread};
pub use instance::{Instance, WeightedArc};
pub use races::{Condition, Order};
pub use real::{Floating, Real, Reals, Rounding};
pub use scope::Scope;
pub use setting::{Setting, unknown};
pub use space::{Class, Link, Listing, Move, Numbering, Space};

use std::collections::BTreeSet;

use crate::algebra::Rational;
use crate::error::{Diagnostic, Span};
use crate::syntax::{Expr, Name};

pub type StateId = usize;
pub type ArcId = usize;
pub type ClockId = usize;
pub type ParamId = usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Time {
    Continuous,
    /// `first_step` is the epoch of the first step: 0, or 1 with `from 1`.
    Discrete {
        first_step: u8,
    },
}

impl Time {
    /// Whether the first step is at the epoch 0, so that a time in steps is 1 less than their number.
    pub fn counts_from_zero(self) -> bool {
        self == Time::Discrete { first_step: 0 }
    }
}

#[derive(Clone, Debug)]
pub struct Model {
    pub title: Option<String>,
    pub source: Option<String>,
    pub time: Time,
    pub params: Vec<Param>,
    /// Each shorthand comes after those that it uses.
    pub lets: Vec<Definition>,
    pub states: Vec<State>,
    pub start: StateId,
    pub arcs: Vec<Arc>,
    pub clocks: Vec<Clock>,
    pub conventions: crate::syntax::Conventions,
    /// The states that renewal equations are written for, if not all that are regenerative.
    pub regenerative: Option<Vec<StateId>>,
    /// The author's words for a measure, by its name.
    pub descriptions: std::collections::HashMap<String, String>,
    /// The file says `restart always`. See [`Model::restarts`].
    pub restarts_always: bool,
    /// Each pair of clocks of which the first goes first when both end together.
    pub precedence: BTreeSet<(ClockId, ClockId)>,
    /// `MTSF` and `A`, then the file's own in the file's order.
    pub measures: Vec<Definition>,
    pub cases: Vec<Case>,
    /// A paper's own symbols, which only claims can use. Each comes after those that it uses.
    pub abbreviations: Vec<Definition>,
    pub claims: Vec<Claim>,
    /// The tables and figures of a report.
    pub exhibits: Vec<Exhibit>,
    pub warnings: Vec<Diagnostic>,
    index: lookup::Index,
    /// If the states come from rules. A large model then lists none until [`Model::listed`] is called.
    rules: Option<std::sync::Arc<rules::Rules>>,
    /// The same for a long file that lists its states.
    long: Option<std::sync::Arc<space::Unlisted>>,
}

#[derive(Clone, Debug)]
pub struct Param {
    pub name: Name,
    pub default: Option<Rational>,
    pub description: Option<String>,
}

#[derive(Clone, Debug)]
pub struct Definition {
    pub name: Name,
    pub body: Expr,
}

#[derive(Clone, Debug)]
pub struct State {
    pub name: Name,
    pub label: Option<String>,
    pub up: bool,
    /// Tags other than `up` and `down`.
    pub tags: Vec<String>,
    /// The clocks that run here, in ascending order.
    pub clocks: Vec<ClockId>,
    /// The formula of a `stay` line.
    pub stay: Option<Expr>,
    /// Its place in the diagram, in steps of the grid to the right and down.
    pub pin: Option<(f64, f64)>,
}

impl State {
    fn new(name: Name, label: Option<String>, up: bool, tags: Vec<String>) -> State {
        State { name, label, up, tags, clocks: Vec::new(), stay: None, pin: None }
    }
}

#[derive(Clone, Debug)]
pub struct Arc {
    pub from: StateId,
    pub to: StateId,
    pub clock: Option<ClockId>,
    /// The rate or probability; on a clock, the `with` probability or 1.
    pub weight: Expr,
    pub restart: bool,
    pub counts: Vec<String>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Clock {
    pub name: Name,
    pub law: Law<Expr>,
    /// When interrupted, the clock keeps the work done.
    pub resume: bool,
    pub description: Option<String>,
}

#[derive(Clone, Debug)]
pub struct Case {
    pub name: Name,
    pub laws: Vec<(ClockId, Law<Expr>)>,
    pub values: Vec<(ParamId, Rational)>,
}

/// Where the states and arcs come from.
pub enum Diagram<'a> {
    /// From the `state` lines and the arcs among the statements.
    Stated,
    /// From rules or an import, and too many to list.
    Outlined(Outline),
    Listed(&'a Listing<'a>, Outline),
}

/// What is known of states and arcs without listing them.
#[derive(Default)]
pub struct Outline {
    /// Measures may use these even if nothing has them.
    pub marks: Marks,
    /// The clocks and the formulas that the arcs use.
    pub clocks: Vec<Name>,
    pub formulas: Vec<Expr>,
    pub rules: Option<std::sync::Arc<rules::Rules>>,
    pub long: Option<std::sync::Arc<space::Unlisted>>,
}

/// The tags of states, and the names under which arcs are counted.
#[derive(Clone, Debug, Default)]
pub struct Marks {
    pub tags: BTreeSet<String>,
    pub counts: BTreeSet<String>,
}

#[cfg(test)]
pub mod tests;
