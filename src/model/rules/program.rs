//! The rules of a file at given sizes, ready to be run.

use std::collections::{BTreeSet, HashSet};

use itertools::Itertools;

use super::reader::Reader;
use super::variables::{Declared, Variables};
use super::whole::{Condition, Whole};
use crate::error::{Error, Result, Span};
use crate::model::space::Template;
use crate::syntax::{Expr, MoveLine, Name, Relation, RuleLine, VarLine, VarValues};

#[derive(Debug, Default)]
pub struct Program {
    pub variables: Variables,
    /// Where a state is down, and then where it has each tag.
    pub marks: Vec<(String, Condition)>,
    /// In the file's order, each `for` written out.
    pub rules: Vec<Rule>,
    pub averages: Vec<Varying>,
    /// Also those of rules that never apply at these sizes.
    pub counts: BTreeSet<String>,
}

/// A formula, and what fills its holes in a state.
#[derive(Debug)]
pub struct Varying {
    pub template: Template,
    pub holes: Vec<Whole>,
}

#[derive(Debug)]
pub struct Rule {
    pub condition: Condition,
    pub changes: Vec<(usize, Whole)>,
    pub weight: Varying,
    pub clock: Option<Name>,
    pub restart: bool,
    pub counts: Vec<String>,
    /// `i = 3`, inside a `for`.
    pub indices: String,
    pub span: Span,
}

impl Varying {
    /// The formula in some state, with every name that it can have.
    pub fn sample(&self) -> Expr {
        self.template.filled(&vec![1; self.holes.len()])
    }
}

impl<'f> Reader<'f> {
    /// A formula that uses no variable, with its whole numbers worked out.
    pub fn fixed(&self, formula: &Expr) -> Result<Expr> {
        Ok(self.varying(formula)?.sample())
    }

    pub fn varying(&self, formula: &Expr) -> Result<Varying> {
        let mut holes = Vec::new();
        Ok(Varying { template: self.template(formula, &mut holes)?, holes })
    }

    pub fn declare(&mut self, line: &VarLine) -> Result<()> {
        let ends = |ends: &[Expr; 2]| Ok::<_, Error>([self.constant(&ends[0])?, self.constant(&ends[1])?]);
        let indices = line.indices.as_ref().map(ends).transpose()?;
        let count = indices.map_or(1, |[low, high]| (high - low + 1).max(0) as usize);
        self.spend(count.saturating_mul(100)).map_err(|error| error.at(line.name.span))?;
        let (range, names) = match &line.values {
            VarValues::Range(range) => (ends(range)?, Vec::new()),
            VarValues::Named(names) => match names.iter().duplicates().next() {
                Some(name) => {
                    return Err(Error::new(format!("`{name}` is given twice on this line"))
                        .at(name.span)
                        .hint("keep only one"));
                }
                None => ([0, names.len() as i64 - 1], names.iter().map(|name| name.text.clone()).collect()),
            },
        };
        let (name, first) = (line.name.clone(), self.variables.start.len());
        let declared = Declared {
            name,
            first_index: indices.map(|[low, _]| low),
            vars: first..first + count,
            range,
            names,
        };
        let start = match self.value_for(&declared, &line.start)?.number() {
            Some(start) => start,
            None => self.constant(&line.start)?,
        };
        if !(range[0]..=range[1]).contains(&start) {
            let [low, high] = range;
            return Err(Error::new(format!(
                "`{}` starts at {start}, outside its range {low}..{high}",
                line.name
            ))
            .at(line.start.span())
            .hint("the start value comes first, then the range with its lower end first"));
        }
        self.variables.add(declared, start);
        Ok(())
    }

    /// Adds a rule for each value of the indices of `line` from the one at `level` on.
    fn write_out(
        &mut self,
        line: &'f MoveLine,
        span: Span,
        level: usize,
        within: &[Condition],
        rules: &mut Vec<Rule>,
    ) -> Result<()> {
        let Some((index, [low, high])) = line.repeats.get(level) else {
            rules.extend(self.rule(line, span, within)?);
            return Ok(());
        };
        let text = index.text.as_str();
        if self.number(text).is_some()
            || self.variables.find(text).is_some()
            || self.params.contains(text)
            || self.lets.contains_key(text)
        {
            return Err(Error::new(format!("`{index}` already has a meaning"))
                .at(index.span)
                .hint("give the index another name"));
        }
        // Ends that depend on the state become conditions, over the widest range that they can span.
        let (low, high) = (self.whole(low)?, self.whole(high)?);
        for value in self.bounds(&low)[0] as i64..=self.bounds(&high)[1] as i64 {
            self.spend(10).map_err(|error| error.at(index.span))?;
            let ends = [(low.clone(), Whole::Number(value)), (Whole::Number(value), high.clone())];
            let ends = ends.map(|(left, right)| Condition::compare(left, Relation::AT_MOST, right));
            self.numbers.push((index, value));
            let outcome = self.write_out(line, span, level + 1, &[within, &ends].concat(), rules);
            self.numbers.pop();
            outcome?;
        }
        Ok(())
    }

    /// None if its condition can never hold.
    fn rule(&self, line: &MoveLine, span: Span, within: &[Condition]) -> Result<Option<Rule>> {
        let own = std::iter::once_with(|| self.condition(&line.test));
        let condition = Condition::joined(true, within.iter().cloned().map(Ok).chain(own))?;
        if matches!(condition, Condition::Always(false)) {
            return Ok(None);
        }
        let changes: Vec<_> =
            line.changes.iter().map(|(target, value)| self.change(target, value)).try_collect()?;
        let mut seen = HashSet::new();
        if let Some(again) = changes.iter().position(|(var, _)| !seen.insert(*var)) {
            return Err(Error::new(format!(
                "this rule changes `{}` twice",
                self.variables.name(changes[again].0)
            ))
            .at(line.changes[again].0.span())
            .hint("all changes read the old values, so keep only one"));
        }
        let indices = &self.numbers[self.numbers.len() - line.repeats.len()..];
        Ok(Some(Rule {
            condition,
            changes,
            weight: self.varying(&line.arc.weight)?,
            clock: line.arc.clock.clone(),
            restart: line.arc.restart,
            counts: line.arc.counts.iter().map(|count| count.text.clone()).unique().collect(),
            indices: indices.iter().map(|(index, value)| format!("{index} = {value}")).join(", "),
            span,
        }))
    }

    /// The marks and the rules, once the variables are declared.
    pub fn program(&mut self, lines: &'f [(RuleLine, Span)], errors: &mut Vec<Error>) -> Program {
        let mut program = Program { variables: self.variables.clone(), ..Program::default() };
        let is_side = |name: &&Name| ["up", "down"].contains(&name.text.to_ascii_lowercase().as_str());
        let (sides, tags): (Vec<_>, Vec<_>) =
            self.marks.iter().map(|(name, _)| *name).unique().partition(is_side);
        if let Some(second) =
            sides.get(1).or(sides.first().filter(|side| !["up", "down"].contains(&side.text.as_str())))
        {
            let error = Error::new("the states that are down are given in two ways").at(second.span);
            errors.push(error.hint("write `down when …` alone: every other state is up"));
        }
        for name in [&Name::from("down")].into_iter().chain(tags) {
            let condition = self.mark(name).map_err(|error| errors.push(error));
            program.marks.push((name.text.clone(), condition.unwrap_or(Condition::Always(false))));
        }
        for (line, span) in lines {
            if let RuleLine::Move(line) = line {
                program.counts.extend(line.arc.counts.iter().map(|count| count.text.clone()));
                errors.extend(
                    self.write_out(line, *span, 0, &[], &mut program.rules)
                        .err()
                        .map(|error| error.at(*span)),
                );
            }
        }
        program
    }
}
