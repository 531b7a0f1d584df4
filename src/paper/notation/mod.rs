//! Gives the marks of a LaTeX formula their meaning in one model, in every way that they can be read.

mod analysis;
mod choices;
mod clock;
mod entry;
mod functions;
mod index;
mod measure;
mod names;
mod nested;
mod operators;
mod passage;
mod prose;
mod remarks;
mod symbol;
mod words;

use std::collections::{BTreeSet, HashMap, HashSet};

use itertools::Itertools;

use crate::error::{Result, Span};
use crate::model::{Marks, Model, StateId};
use crate::syntax::{Call, Expr, Mark, Name, Token};
use choices::{Choices, each_way};
pub use index::{has_letter, with_index};
pub use measure::indexed_letter;
pub use prose::measure_in_words;
pub use remarks::remark;
pub use words::abbreviation_name;

/// What a paper has said so far, which decides how its next formula is read.
pub struct Context {
    stems: HashSet<String>,
    marks: Marks,
    /// For each state, where its arcs lead, and whether a clock keeps its age there.
    steps: Vec<Vec<(StateId, bool)>>,
    /// The paths that the paper prints, each from its first state to its last but one.
    pub paths: BTreeSet<Vec<StateId>>,
    /// The M and W that have stood first in a renewal equation from their own state.
    pub first_terms: BTreeSet<(String, StateId)>,
    /// The measure that the paper is deriving.
    pub measure: Option<String>,
    /// For a symbol that the paper has defined more than once, the abbreviation that is in force.
    /// For an [`indexed_letter`], the measure that it stands for.
    pub renamed: HashMap<String, String>,
    pub strangers: Strangers,
    /// Whether the section is about the time to the first failure.
    pub is_about_reliability: bool,
    /// Whether a manuscript has yet to give the general clocks their laws.
    pub is_general: bool,
    /// Whether a recogniser made the text from a picture of the page.
    pub is_extracted: bool,
}

/// What becomes of a symbol that the model lacks.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Strangers {
    Refused,
    /// It is read as a name and listed.
    Listed,
    /// So is one that has a usual meaning, such as `\mu_1'`, since the paper may yet define it.
    Awaited,
}

/// A formula as it is written: in plain syntax, or as the marks of LaTeX.
#[derive(Clone)]
pub enum Written {
    Plain(Expr),
    Printed(Vec<Token>, Span),
}

/// One way to read the sides of an equation.
#[derive(Clone, Debug)]
pub struct Reading {
    pub sides: Vec<Expr>,
    /// How this reading differs from the others, and what it takes for granted.
    pub words: Vec<String>,
    pub is_doubtful: bool,
    pub strangers: Vec<Name>,
    pub paths: BTreeSet<Vec<StateId>>,
    pub first_terms: BTreeSet<(String, StateId)>,
    pub measure: Option<String>,
}

struct Reader<'m> {
    model: &'m Model,
    context: &'m Context,
    choices: &'m mut Choices,
    /// The variables of the integrals and sums around the part that is being read.
    bound: Vec<String>,
    /// Whether the equation is between differentials, as `dQ(t) = … dt` is.
    is_differential: bool,
    /// Where the differential of the term in hand begins, if `dt` could also be a product.
    differential_at: Option<usize>,
    is_in_exponent: bool,
    /// Whether the equation has a convolution, so that its functions are of time even where `(t)` is left out.
    is_convolved: bool,
    /// Whether the chances of the states are taken until the first failure.
    is_absorbing: bool,
    strangers: Vec<Name>,
    paths: BTreeSet<Vec<StateId>>,
    first_terms: BTreeSet<(String, StateId)>,
    measure: Option<String>,
    /// The state of the equation's first measure.
    origin: Option<StateId>,
}

impl Context {
    pub fn new(model: &Model) -> Context {
        let mut steps = vec![Vec::new(); model.states.len()];
        for (arc, is_carrying) in model.arcs.iter().zip(model.carrying_arcs()) {
            steps[arc.from].push((arc.to, is_carrying));
        }
        Context {
            stems: words::stems(model),
            marks: Marks::of(model),
            steps,
            paths: BTreeSet::new(),
            first_terms: BTreeSet::new(),
            measure: None,
            renamed: HashMap::new(),
            strangers: Strangers::Refused,
            is_about_reliability: false,
            is_general: false,
            is_extracted: false,
        }
    }

    /// Takes note of a name that the model has gained.
    pub fn learn(&mut self, name: &str) {
        words::add_stems(&mut self.stems, name);
    }

    /// A formula from a reading that has strangers elsewhere, checked as a claim's formulas are.
    pub fn checked(&self, model: &Model, formula: Expr) -> Result<Expr> {
        Ok(model.check_claimed(&self.marks, vec![formula])?.remove(0))
    }

    /// The distinct readings of `sides`, the likeliest first. There is one at least.
    pub fn readings(&self, model: &Model, sides: &[Written]) -> Result<Vec<Reading>> {
        let ways = each_way(|choices| {
            let mut reader = Reader {
                model,
                context: self,
                choices,
                bound: Vec::new(),
                is_differential: false,
                differential_at: None,
                is_in_exponent: false,
                is_absorbing: false,
                is_convolved: sides.iter().any(
                    |side| matches!(side, Written::Printed(tokens, _) if operators::has_convolution(tokens)),
                ),
                strangers: Vec::new(),
                paths: BTreeSet::new(),
                first_terms: BTreeSet::new(),
                origin: None,
                measure: self.measure.clone(),
            };
            let mut sides = reader.sides(sides)?;
            let Reader { strangers, paths, first_terms, measure, is_absorbing, .. } = reader;
            if strangers.is_empty() {
                sides = model.check_claimed(&self.marks, sides)?;
            }
            if is_absorbing {
                sides = sides.iter().map(measure::until_failure).collect();
            }
            Ok(Reading {
                sides,
                words: Vec::new(),
                is_doubtful: false,
                strangers,
                paths,
                first_terms,
                measure,
            })
        })?;
        let ways = ways.into_iter().unique_by(|(reading, _)| reading.sides.clone()).collect_vec();
        let is_shared = |words: &String| ways.iter().all(|(_, choices)| choices.chosen.contains(words));
        let described = ways.iter().map(|(reading, choices)| Reading {
            words: choices
                .chosen
                .iter()
                .filter(|words| !is_shared(words))
                .chain(&choices.assumed)
                .cloned()
                .collect(),
            is_doubtful: choices.is_doubtful,
            ..reading.clone()
        });
        Ok(described.collect())
    }
}

impl Reader<'_> {
    fn sides(&mut self, sides: &[Written]) -> Result<Vec<Expr>> {
        let mut read = Vec::new();
        for (position, side) in sides.iter().enumerate() {
            read.push(match side {
                Written::Plain(formula) => formula.clone(),
                Written::Printed(tokens, span) => {
                    let tokens = if position + 1 == sides.len() { self.unnumbered(tokens) } else { tokens };
                    if position == 0 {
                        let regrouped = self.regroup(tokens);
                        self.is_differential = self.begins_with_differential(&regrouped);
                    }
                    let tokens = self.as_remarked(tokens);
                    remarks::determinate(self.side(&tokens, *span)?)?
                }
            });
        }
        Ok(read)
    }
}

fn take<'t>(rest: &mut &'t [Token], wanted: impl Fn(&Token) -> bool) -> Option<&'t Token> {
    let (first, others) = rest.split_first().filter(|(first, _)| wanted(first))?;
    *rest = others;
    Some(first)
}

fn is_sign(token: &Token) -> bool {
    token.is_any(&[Mark::Plus, Mark::Minus])
}

fn is_times(token: &Token) -> bool {
    token.is_any(&[Mark::Times, Mark::Stop, Mark::Star]) && !token.has_scripts()
}

fn call(name: &str, span: Span, args: Vec<Expr>) -> Expr {
    Expr::Call(Box::new(Call { name: Name { text: name.into(), span }, primes: 0, args }))
}
