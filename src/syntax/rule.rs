//! The statements of a model that gives variables and rules, read with `grammar/rules.pest`.

use std::cmp::Ordering;

use pest::iterators::Pair;

use super::formula::Reader;
use super::grammar::Rule;
use super::parts::Parts;
use super::{ArcLine, Expr, Name, ParamLine, Statement};
use crate::error::{Error, Result, Span};

/// The first words of these statements. They are no keywords anywhere else.
pub(super) const RULE_WORDS: [&str; 7] = ["size", "var", "when", "for", "down", "up", "tag"];

#[derive(Debug)]
pub enum RuleLine {
    Sizes(Vec<ParamLine>),
    Vars(Vec<VarLine>),
    /// `tag busy when …`; or `down when …` and `up when …`, with that word as the tag.
    Mark(Name, Test),
    Move(Box<MoveLine>),
}

#[derive(Debug)]
pub struct VarLine {
    pub name: Name,
    /// The `1..n` of `x[1..n]`.
    pub indices: Option<[Expr; 2]>,
    pub start: Expr,
    pub values: VarValues,
}

#[derive(Debug)]
pub enum VarValues {
    Range([Expr; 2]),
    Named(Vec<Name>),
}

#[derive(Debug)]
pub struct MoveLine {
    /// Each `for i in 1..n`, the outermost first.
    pub repeats: Vec<(Name, [Expr; 2])>,
    pub test: Test,
    pub changes: Vec<(Expr, Expr)>,
    /// Its two states have no names.
    pub arc: ArcLine,
}

/// A condition.
#[derive(Debug)]
pub enum Test {
    /// `true`, `up`, `down` or a tag.
    Word(Name),
    Compare(Expr, Relation, Expr),
    Not(Box<Test>),
    All(Vec<Test>),
    Any(Vec<Test>),
}

/// Whether a comparison holds when its left side is less, equal, and greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Relation([bool; 3]);

impl Relation {
    pub const AT_MOST: Relation = Relation([true, true, false]);

    fn read(mark: &str) -> Relation {
        Relation(match mark {
            "==" | "=" => [false, true, false],
            "<" => [true, false, false],
            ">" => [false, false, true],
            "<=" | "≤" | "⩽" => [true, true, false],
            ">=" | "≥" | "⩾" => [false, true, true],
            _ => [true, false, true],
        })
    }

    pub fn holds(self, order: Ordering) -> bool {
        self.0[(order as i8 + 1) as usize]
    }

    pub fn is_order(self) -> bool {
        self.0[0] != self.0[2]
    }
}

/// `word` is one of [`RULE_WORDS`], and `line` begins with it.
pub(super) fn statement(word: &str, line: &str, rest: &str, span: Span) -> Result<Statement> {
    let after = span.end - rest.len();
    let parts = |rule, example| Parts::parse(rule, rest, after, example);
    Ok(Statement::Rule(match word {
        "size" => RuleLine::Sizes(parts(Rule::param_line, "size n = 3, k = 2")?.params()?),
        "var" => RuleLine::Vars(
            parts(Rule::var_line, "var failed = 0 in 0..n, or var server = away in away, present")?
                .each(Rule::variable, variable)?,
        ),
        "tag" => {
            let mut parts = parts(Rule::tag_line, "tag busy when failed > 0")?;
            RuleLine::Mark(parts.name(), parts.test()?)
        }
        "down" | "up" => {
            let name = Name { text: word.to_owned(), span: Span { start: span.start, end: after } };
            RuleLine::Mark(name, parts(Rule::side_line, "down when failed == n")?.test()?)
        }
        _ => {
            let example = "when failed < n -> failed = failed + 1 : lambda";
            let mut parts = Parts::parse(Rule::rule_line, line, span.start, example)?;
            RuleLine::Move(Box::new(MoveLine {
                repeats: parts.each(Rule::repeat, |mut repeat| Ok((repeat.name(), repeat.range()?)))?,
                test: parts.test()?,
                changes: parts.each(Rule::change, |mut change| Ok((change.symbol()?, change.formula()?)))?,
                arc: parts.arc_line()?,
            }))
        }
    }))
}

fn variable(mut parts: Parts) -> Result<VarLine> {
    let ends = |mut indices: Parts| Ok::<_, Error>([indices.formula()?, indices.formula()?]);
    Ok(VarLine {
        name: parts.name(),
        indices: parts.inside(Rule::indices).map(ends).transpose()?,
        start: parts.formula()?,
        values: match parts.inside(Rule::choices) {
            Some(choices) => VarValues::Named(choices.names()),
            None => VarValues::Range(parts.range()?),
        },
    })
}

impl Parts<'_> {
    fn test(&mut self) -> Result<Test> {
        test(self.reader, self.take(Rule::test).ok_or_else(|| Error::new("expected a condition"))?)
    }

    fn symbol(&mut self) -> Result<Expr> {
        self.reader.formula(self.take(Rule::symbol).ok_or_else(|| Error::new("expected a variable"))?)
    }
}

fn test(reader: Reader, pair: Pair<Rule>) -> Result<Test> {
    let of_kind = |rule: Rule| pair.clone().into_inner().filter(move |part| part.as_rule() == rule);
    let tests = |rule: Rule| of_kind(rule).map(|part| test(reader, part)).collect::<Result<Vec<_>>>();
    Ok(match pair.as_rule() {
        Rule::test => Test::Any(tests(Rule::conjunction)?),
        Rule::conjunction => Test::All(tests(Rule::negation)?),
        Rule::negation => {
            let inner = Test::All([Rule::comparison, Rule::test, Rule::name].into_iter().try_fold(
                Vec::new(),
                |found, rule| if found.is_empty() { tests(rule) } else { Ok(found) },
            )?);
            if of_kind(Rule::not).count() % 2 == 1 { Test::Not(Box::new(inner)) } else { inner }
        }
        // `0 < x < n` is two comparisons.
        Rule::comparison => {
            let sides = of_kind(Rule::sum).map(|side| reader.formula(side)).collect::<Result<Vec<_>>>()?;
            let compare = |(sides, mark): (&[Expr], Pair<Rule>)| {
                Test::Compare(sides[0].clone(), Relation::read(mark.as_str()), sides[1].clone())
            };
            Test::All(sides.windows(2).zip(of_kind(Rule::relation)).map(compare).collect())
        }
        _ => Test::Word(reader.name(&pair)),
    })
}
