//! Gives the formulas of rules their meaning as whole numbers.

use std::cell::Cell;
use std::collections::{HashMap, HashSet};
use std::ops::Range;

use itertools::Itertools;
use num_traits::ToPrimitive;

use super::variables::{Declared, Variables};
use super::whole::{LARGEST, Operation, Whole};
use crate::error::{Error, Result};
use crate::limits;
use crate::syntax::{Expr, Name, Test, Via, did_you_mean};

const FUNCTIONS: [(&str, Operation); 4] = [
    ("sum", Operation::Sum),
    ("min", Operation::Min),
    ("max", Operation::Max),
    ("binomial", Operation::Binomial),
];

/// What the names in rules can mean.
#[derive(Default)]
pub struct Reader<'f> {
    /// The sizes, and then the indices of the `for` that is being read.
    pub numbers: Vec<(&'f Name, i64)>,
    pub variables: Variables,
    pub lets: HashMap<&'f str, &'f Expr>,
    /// The shorthands that use variables, and so are written out wherever they stand.
    pub varying: HashSet<&'f str>,
    pub params: HashSet<&'f str>,
    pub marks: Vec<(&'f Name, &'f Test)>,
    depth: Cell<usize>,
    steps: Cell<usize>,
}

/// `x[i]`, or `x[1..i]`, as its name and its one or two indices.
pub fn element(formula: &Expr) -> Option<(Name, Vec<Expr>)> {
    match formula {
        Expr::Call(call) => {
            let text = call.name.text.strip_suffix("[]")?.to_owned();
            Some((Name { text, span: call.name.span }, call.args.clone()))
        }
        Expr::Entry(entry) if entry.time.is_none() && entry.via == Via::Path(Vec::new()) => {
            let [index] = &entry.states[..] else { return None };
            let number = index.text.parse::<i64>().map(Expr::integer);
            Some((entry.letter.clone(), vec![number.unwrap_or_else(|_| Expr::Name(index.clone()))]))
        }
        _ => None,
    }
}

/// The operation of `min(…)` or one of its kind.
pub fn function(name: &Name) -> Option<Operation> {
    FUNCTIONS.iter().find(|(word, _)| word.eq_ignore_ascii_case(&name.text)).map(|(_, operation)| *operation)
}

impl Reader<'_> {
    /// Counts the work of writing out shorthands, tags and `for`, which could otherwise have no end.
    pub fn nested<T>(&self, name: &Name, read: impl FnOnce() -> Result<T>) -> Result<T> {
        const DEEPEST: usize = 32;
        if self.depth.get() >= DEEPEST {
            return Err(Error::new(format!(
                "`{name}` is defined in terms of itself, or through more than {DEEPEST} others"
            ))
            .at(name.span)
            .hint("break the circle"));
        }
        self.spend(1).map_err(|error| error.at(name.span))?;
        self.depth.set(self.depth.get() + 1);
        let outcome = read();
        self.depth.set(self.depth.get() - 1);
        outcome
    }

    pub fn spend(&self, steps: usize) -> Result<()> {
        self.steps.set(self.steps.get().saturating_add(steps));
        if self.steps.get() <= limits::RULE_PARTS {
            return Ok(());
        }
        Err(Error::limit(format!("written out, the rules pass the limit of {} parts", limits::RULE_PARTS))
            .hint("count units that are alike in one variable, in place of one variable for each"))
    }

    pub fn number(&self, name: &str) -> Option<i64> {
        self.numbers.iter().rev().find(|(known, _)| known.text == name).map(|(_, number)| *number)
    }

    /// A whole number that must be the same in all states.
    pub fn constant(&self, formula: &Expr) -> Result<i64> {
        self.whole(formula)?.number().ok_or_else(|| {
            Error::new(format!("`{formula}` depends on the state, and cannot stand here"))
                .at(formula.span())
                .hint("use numbers, sizes and the index of a `for`, as in `for i in 1..n when x[i] == 0`")
        })
    }

    pub fn bounds(&self, whole: &Whole) -> [f64; 2] {
        whole.bounds(&|var| self.variables.of(var).range)
    }

    pub fn whole(&self, formula: &Expr) -> Result<Whole> {
        let whole = self.unchecked(formula).map_err(|error| error.at(formula.span()))?;
        if !self.bounds(&whole).iter().all(|bound| bound.abs() <= LARGEST) {
            return Err(Error::limit(format!("this whole number can pass the limit of {LARGEST:e}"))
                .at(formula.span())
                .hint("look for a misplaced `*`, or narrow the ranges"));
        }
        Ok(match &whole {
            Whole::Of(_, parts) if parts.iter().all(|part| part.number().is_some()) => {
                Whole::Number(whole.at(&[]))
            }
            _ => whole,
        })
    }

    fn unchecked(&self, formula: &Expr) -> Result<Whole> {
        self.spend(1)?;
        let each = |parts: &[Expr]| parts.iter().map(|part| self.whole(part)).collect::<Result<Vec<_>>>();
        if let Some(var) = self.variable(formula)? {
            return self.numeric(var);
        } else if let Some((name, _)) = element(formula) {
            return Err(self.not_whole(&name));
        }
        match formula {
            Expr::Number(value, _) if value.is_integer() => {
                Ok(Whole::Number(value.to_i64().unwrap_or(i64::MAX)))
            }
            Expr::Name(name) => match (self.number(&name.text), self.lets.get(name.text.as_str())) {
                (Some(number), _) => Ok(Whole::Number(number)),
                (_, Some(body)) => self.nested(name, || self.whole(body)),
                _ => Err(self.not_whole(name)),
            },
            Expr::Neg(size) => Ok(Whole::Of(Operation::Product, vec![Whole::Number(-1), self.whole(size)?])),
            Expr::Sum(terms) => Ok(Whole::Of(Operation::Sum, each(terms)?)),
            Expr::Product(factors) => Ok(Whole::Of(Operation::Product, each(factors)?)),
            Expr::Call(call) if let Some(operation) = function(&call.name) => {
                let mut parts = Vec::new();
                for arg in &call.args {
                    match self.row(arg)?.filter(|_| operation != Operation::Binomial) {
                        Some(vars) => {
                            parts.extend(vars.map(|var| self.numeric(var)).collect::<Result<Vec<_>>>()?)
                        }
                        None => parts.push(self.whole(arg)?),
                    }
                }
                self.spend(parts.len())?;
                match operation {
                    Operation::Binomial if parts.len() != 2 => {
                        Err(Error::new("`binomial` takes 2 arguments").hint("write binomial(n, k)"))
                    }
                    Operation::Min | Operation::Max if parts.is_empty() => {
                        Err(Error::new(format!("`{}` of no variables has no value", call.name))
                            .hint("add a number to compare with, as in max(0, x[1..i - 1])"))
                    }
                    _ => Ok(Whole::Of(operation, parts)),
                }
            }
            _ => Err(Error::new(format!("`{formula}` is not a whole number")).hint(
                "conditions, changes and ranges have sizes, variables, + - *, min, max, sum and binomial",
            )),
        }
    }

    fn numeric(&self, var: usize) -> Result<Whole> {
        let Declared { name, names, .. } = self.variables.of(var);
        match names.first() {
            None => Ok(Whole::Var(var)),
            Some(value) => Err(Error::new(format!("`{name}` has named values, and is no number")).hint(
                format!("compare it with one of them, as in `{} == {value}`", self.variables.name(var)),
            )),
        }
    }

    /// The one variable that a formula is, if it is one.
    pub fn variable(&self, formula: &Expr) -> Result<Option<usize>> {
        let (name, indices) = match (formula, element(formula)) {
            (Expr::Name(name), _) => (name.clone(), Vec::new()),
            (_, Some(parts)) => parts,
            _ => return Ok(None),
        };
        let Some(declared) = self.variables.find(&name.text) else { return Ok(None) };
        let error = match (declared.first_index, &indices[..]) {
            (None, []) => return Ok(Some(declared.vars.start)),
            (Some(_), [index]) => return self.place(declared, index).map(Some),
            (None, _) => Error::new(format!("`{name}` is one variable, and takes no index"))
                .hint(format!("a row of variables is declared as `var {name}[1..n] = 0 in 0..1`")),
            _ => Error::new(format!("`{name}` is a row of variables"))
                .hint(format!("take one, as in `{name}[i]`, or all, as in `sum({name})`")),
        };
        Err(error.at(name.span))
    }

    fn place(&self, declared: &Declared, index: &Expr) -> Result<usize> {
        let (value, first) = (self.constant(index)?, declared.first_index.unwrap_or(0));
        let offset = usize::try_from(value - first).ok().filter(|offset| *offset < declared.vars.len());
        offset.map(|offset| declared.vars.start + offset).ok_or_else(|| {
            Error::new(format!("there is no variable {}[{value}]", declared.name))
                .at(index.span())
                .hint(format!("its indices are {first}..{}", first + declared.vars.len() as i64 - 1))
        })
    }

    /// The variables of `x` or `x[1..i]`, if `x` is a row.
    fn row(&self, formula: &Expr) -> Result<Option<Range<usize>>> {
        let is_row =
            |name: &Name| self.variables.find(&name.text).filter(|declared| declared.first_index.is_some());
        if let Expr::Name(name) = formula {
            return Ok(is_row(name).map(|declared| declared.vars.clone()));
        }
        let Some((name, indices)) = element(formula) else { return Ok(None) };
        let (Some(declared), [low, high]) = (is_row(&name), &indices[..]) else { return Ok(None) };
        if self.constant(low)? > self.constant(high)? {
            return Ok(Some(0..0));
        }
        Ok(Some(self.place(declared, low)?..self.place(declared, high)? + 1))
    }

    fn not_whole(&self, name: &Name) -> Error {
        let owner = self.variables.declared.iter().find(|declared| declared.names.contains(&name.text));
        let error = if self.params.contains(name.text.as_str()) {
            Error::new(format!("the parameter `{name}` cannot stand where a whole number is needed")).hint(
                format!("if it is a whole number that shapes the model, declare it with `size {name} = …`"),
            )
        } else if let Some(Declared { name: owner, .. }) = owner {
            Error::new(format!("`{name}` is a value of `{owner}`, and is no number"))
                .hint(format!("write `{owner} == {name}`"))
        } else {
            let numbers = self.numbers.iter().map(|(name, _)| &name.text);
            let known = numbers
                .chain(self.variables.declared.iter().map(|declared| &declared.name.text))
                .collect_vec();
            let otherwise = format!("declare it: `size {name} = 3` or `var {name} = 0 in 0..3`");
            Error::new(format!("unknown size or variable `{name}`"))
                .hint(did_you_mean(&name.text, known, otherwise))
        };
        error.at(name.span)
    }
}
