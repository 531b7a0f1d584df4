//! The parts that statements are made of.

use pest::Parser;
use pest::iterators::Pair;

use super::formula::Reader;
use super::grammar::{Grammar, Rule};
use super::{ArcLine, Expr, LawCall, Name, ParamLine, complaint};
use crate::error::{Error, Result};

/// The pairs of one rule, taken out by kind in the order of the text.
pub struct Parts<'t> {
    pub pairs: Vec<Pair<'t, Rule>>,
    pub reader: Reader,
}

impl<'t> Parts<'t> {
    pub fn parse(rule: Rule, text: &'t str, offset: usize, example: &str) -> Result<Parts<'t>> {
        let pairs = Grammar::parse(rule, text).map_err(|e| complaint::explain(e, text, offset, example))?;
        Ok(Parts { pairs: pairs.collect(), reader: Reader { offset } })
    }

    pub fn take(&mut self, rule: Rule) -> Option<Pair<'t, Rule>> {
        self.pairs.iter().position(|pair| pair.as_rule() == rule).map(|at| self.pairs.remove(at))
    }

    pub fn has(&self, rule: Rule) -> bool {
        self.pairs.iter().any(|pair| pair.as_rule() == rule)
    }

    pub fn inside(&mut self, rule: Rule) -> Option<Parts<'t>> {
        self.take(rule).map(|pair| Parts { pairs: pair.into_inner().collect(), reader: self.reader })
    }

    pub fn each<T>(&mut self, rule: Rule, mut read: impl FnMut(Parts<'t>) -> Result<T>) -> Result<Vec<T>> {
        let reader = self.reader;
        let taken = self.pairs.extract_if(.., |pair| pair.as_rule() == rule);
        taken.map(|pair| read(Parts { pairs: pair.into_inner().collect(), reader })).collect()
    }

    pub fn name(&mut self) -> Name {
        self.take(Rule::name).map_or_else(|| Name::from(""), |pair| self.reader.name(&pair))
    }

    pub fn names(&self) -> Vec<Name> {
        self.pairs
            .iter()
            .filter(|pair| pair.as_rule() == Rule::name)
            .map(|pair| self.reader.name(pair))
            .collect()
    }

    pub fn string(&mut self) -> Option<String> {
        let mut inside = self.take(Rule::string)?.as_str().chars();
        inside.next();
        inside.next_back();
        Some(inside.map(|c| if c.is_whitespace() || c.is_control() { ' ' } else { c }).collect())
    }

    pub fn optional_formula(&mut self) -> Result<Option<Expr>> {
        self.take(Rule::sum).map(|pair| self.reader.formula(pair)).transpose()
    }

    pub fn formula(&mut self) -> Result<Expr> {
        self.optional_formula()?.ok_or_else(|| Error::new("expected a formula"))
    }

    pub fn bindings(&mut self) -> Result<Vec<(Name, Expr)>> {
        self.each(Rule::binding, |mut binding| Ok((binding.name(), binding.formula()?)))
    }

    pub fn law(&mut self) -> Result<LawCall> {
        let mut law = self.inside(Rule::law).ok_or_else(|| Error::new("expected a law"))?;
        let args = law.take(Rule::arguments).map(|pair| self.reader.arguments(pair, 0)).transpose()?;
        Ok(LawCall { name: law.name(), args: args.unwrap_or_default() })
    }

    pub fn params(&mut self) -> Result<Vec<ParamLine>> {
        self.each(Rule::param, |mut param| {
            let default = param.optional_formula()?;
            Ok(ParamLine { name: param.name(), default, description: param.string() })
        })
    }

    pub fn arc_line(&mut self) -> Result<ArcLine> {
        let (from, to) = (self.name(), self.name());
        let (clock, weight) = match self.inside(Rule::branch) {
            Some(mut branch) => {
                (Some(branch.name()), branch.optional_formula()?.unwrap_or_else(|| Expr::integer(1)))
            }
            None => (None, self.formula()?),
        };
        let counts = self.inside(Rule::counts).map(|counts| counts.names()).unwrap_or_default();
        Ok(ArcLine { from, to, clock, weight, restart: self.has(Rule::restart), counts })
    }

    pub fn range(&mut self) -> Result<[Expr; 2]> {
        let mut range = self.inside(Rule::range).ok_or_else(|| Error::new("expected a range"))?;
        Ok([range.formula()?, range.formula()?])
    }
}
