//! What becomes of one equation of a manuscript.

use crate::manuscript::Place;
use crate::model::Claim;

/// Doubts about a number that other numbers can settle.
pub const UNCLEAR_CAPTION: &str = "the table has a caption that is not understood";
pub const OTHER_UNIT: &str = "its unit of time may not be that of the rates";

/// Where an equation stands, and how it is printed.
#[derive(Clone, Debug)]
pub struct Source {
    /// The paper's own number, without its brackets.
    pub number: Option<String>,
    pub place: Place,
    /// As LaTeX.
    pub printed: String,
    pub is_table: bool,
    /// For an equation without a verdict: what keeps it from one, and the line that would settle it.
    pub obstacle: Option<(Obstacle, String)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Obstacle {
    /// Brackets that do not balance, a lost side, a picture: most often the work of a recogniser.
    Damage,
    /// A symbol that neither the paper nor the model gives a meaning.
    Symbol,
    /// A form of mathematics that is not checked.
    Form,
}

/// Why an equation is no claim about the diagram.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Aside {
    General,
    Notation,
    Value,
    Assumption,
    Law,
    /// The definition of a function, which is written out where it is used.
    Function,
}

pub enum Entry {
    Claim(Box<Claim>, Source),
    Aside(Aside, Source),
}
