//! The statements of a model file, as written.

use std::collections::HashSet;

use num_rational::BigRational;

use super::{Expr, Name, RuleLine};
use crate::error::{Error, Span};

/// A file's statements, and the errors of the lines that did not parse.
#[derive(Debug, Default)]
pub struct File {
    pub statements: Vec<(Statement, Span)>,
    pub errors: Vec<Error>,
    /// The words of those lines. A broken line may have declared any of them.
    pub broken_words: HashSet<String>,
}

#[derive(Debug)]
pub enum Statement {
    Title(String),
    Source(String),
    /// In discrete time, the epoch of the first step.
    Time(Option<u8>),
    Params(Vec<ParamLine>),
    Lets(Vec<(Name, Expr)>),
    State {
        name: Name,
        labels: Vec<String>,
        tags: Vec<Name>,
    },
    Start(Name),
    RestartAlways,
    /// Clocks in the order in which they act when they end together.
    Order(Vec<Name>),
    Arc(ArcLine),
    Stay(Name, Expr),
    Clock {
        name: Name,
        law: LawCall,
        resume: bool,
        description: Option<String>,
    },
    Measures(Vec<(Name, Expr)>),
    /// The words after the measures of a `measure` line.
    Descriptions(Vec<(Name, String)>),
    Notation(Vec<Name>),
    Regenerative(Vec<Name>),
    Case {
        name: Name,
        laws: Vec<(Name, LawCall)>,
        values: Vec<(Name, Expr)>,
    },
    Claim(Box<ClaimLine>),
    Defines(Vec<(Side, Side)>),
    Pin(Name, [Expr; 2]),
    Exhibit(ExhibitLine),
    Rule(RuleLine),
}

#[derive(Debug)]
pub struct ParamLine {
    pub name: Name,
    pub default: Option<Expr>,
    pub description: Option<String>,
}

#[derive(Debug)]
pub struct ArcLine {
    pub from: Name,
    pub to: Name,
    pub clock: Option<Name>,
    pub weight: Expr,
    pub restart: bool,
    pub counts: Vec<Name>,
}

#[derive(Debug)]
pub struct LawCall {
    pub name: Name,
    pub args: Vec<Expr>,
}

#[derive(Debug)]
pub struct ClaimLine {
    pub label: String,
    pub case: Option<Name>,
    pub values: Vec<(Name, Expr)>,
    pub assertion: Assertion,
}

/// A `table` or a `figure` of the report.
#[derive(Debug)]
pub struct ExhibitLine {
    pub is_figure: bool,
    pub caption: Option<String>,
    pub case: Option<Name>,
    pub values: Vec<(Name, Expr)>,
    pub measures: Vec<Name>,
    pub axes: Vec<(Name, AxisValues)>,
}

/// What follows `for a =`.
#[derive(Debug)]
pub enum AxisValues {
    /// The ends, and the number of points if it is given.
    Range(Box<[Expr; 2]>, Option<Expr>),
    List(Vec<Expr>),
}

#[derive(Debug)]
pub enum Assertion {
    Equal(Vec<Side>),
    About(Side, Printed),
    Root { of: Side, param: Name, range: [Expr; 2], printed: Printed },
    Trend { of: Side, increases: bool, param: Name, range: [Expr; 2] },
    Unreadable(String),
}

/// One side of a claim or of an abbreviation.
#[derive(Debug)]
pub enum Side {
    Plain(Expr),
    /// The text between the dollar signs, which only the model can make sense of.
    Latex(String, Span),
}

impl Side {
    pub fn span(&self) -> Span {
        match self {
            Side::Plain(formula) => formula.span(),
            Side::Latex(_, span) => *span,
        }
    }
}

/// A number with the digits that a paper prints.
#[derive(Clone, Debug)]
pub struct Printed {
    pub value: BigRational,
    /// The worth of the last printed digit: 1/100 for `23.70`.
    pub unit: BigRational,
    pub text: String,
}
