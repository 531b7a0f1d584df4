//! Conditions, changes and weights, built on the whole numbers of [`Reader`].

use itertools::Itertools;

use super::reader::{Reader, element, function};
use super::variables::Declared;
use super::whole::{Condition, Operation, Whole};
use crate::error::{Error, Result};
use crate::model::real::real_function;
use crate::model::space::Template;
use crate::syntax::{Expr, Name, Relation, Test, did_you_mean};

impl Reader<'_> {
    pub fn condition(&self, test: &Test) -> Result<Condition> {
        match test {
            Test::All(parts) => Condition::joined(true, parts.iter().map(|part| self.condition(part))),
            Test::Any(parts) => Condition::joined(false, parts.iter().map(|part| self.condition(part))),
            Test::Not(inner) => Ok(self.condition(inner)?.negated()),
            Test::Compare(left, relation, right) => self.comparison(left, *relation, right),
            Test::Word(word) => self.nested(word, || self.mark(word)),
        }
    }

    /// Where `up`, `down` or a tag holds.
    pub fn mark(&self, word: &Name) -> Result<Condition> {
        let lines = |tag: &str| self.marks.iter().filter(|(name, _)| name.text == tag).collect_vec();
        let any = |tag: &str| {
            Condition::joined(false, lines(tag).into_iter().map(|(_, test)| self.condition(test)))
        };
        let down = || if lines("up").is_empty() { any("down") } else { any("up").map(Condition::negated) };
        match word.text.to_ascii_lowercase().as_str() {
            "down" => down(),
            "up" => down().map(Condition::negated),
            _ if !lines(&word.text).is_empty() => any(&word.text),
            "true" => Ok(Condition::Always(true)),
            "false" => Ok(Condition::Always(false)),
            _ => {
                let tags = self.marks.iter().map(|(name, _)| &name.text);
                let hint =
                    did_you_mean(&word.text, tags, format!("compare it with something, as in `{word} > 0`"));
                Err(Error::new(format!("`{word}` is not a condition")).at(word.span).hint(hint))
            }
        }
    }

    /// The variable with named values that a formula is, if it is one.
    fn named(&self, formula: &Expr) -> Option<usize> {
        self.variable(formula).ok().flatten().filter(|&var| !self.variables.of(var).names.is_empty())
    }

    fn comparison(&self, left: &Expr, relation: Relation, right: &Expr) -> Result<Condition> {
        let beside = |var: usize, other: &Expr| {
            let value = self.value_for(self.variables.of(var), other)?;
            match value {
                Whole::Translated(..) if relation.is_order() => Err(Error::new(format!(
                    "`{left}` and `{right}` list different values, so neither comes first"
                ))
                .at(left.span().join(right.span()))
                .hint("compare them with `==` or `!=`")),
                value => Ok(value),
            }
        };
        Ok(match (self.named(left), self.named(right)) {
            (Some(var), _) => Condition::compare(Whole::Var(var), relation, beside(var, right)?),
            (_, Some(var)) => Condition::compare(beside(var, left)?, relation, Whole::Var(var)),
            _ => Condition::compare(self.whole(left)?, relation, self.whole(right)?),
        })
    }

    /// A formula as a value of a variable. A named value that the variable lacks is -1.
    pub fn value_for(&self, declared: &Declared, formula: &Expr) -> Result<Whole> {
        if declared.names.is_empty() {
            return self.whole(formula);
        }
        let place = |value: &String| declared.names.iter().position(|name| name == value).map(|at| at as i64);
        let listed = if let Expr::Name(name) = formula { place(&name.text) } else { None };
        let error =
            match (listed, self.named(formula)) {
                (Some(value), None) => return Ok(Whole::Number(value)),
                (None, Some(var)) if self.variables.of(var).names == declared.names => {
                    return Ok(Whole::Var(var));
                }
                (None, Some(var)) => {
                    let table = self.variables.of(var).names.iter().map(|name| place(name).unwrap_or(-1));
                    return Ok(Whole::Translated(var, table.collect()));
                }
                (Some(_), Some(_)) => {
                    Error::new(format!("`{formula}` is both a variable and a value of `{}`", declared.name))
                        .hint("rename one of the two")
                }
                (None, None) => {
                    self.variable(formula)?;
                    let otherwise = format!("its values are {}", declared.names.iter().format(", "));
                    Error::new(format!("`{formula}` is not a value of `{}`", declared.name))
                        .hint(did_you_mean(&formula.to_string(), &declared.names, otherwise))
                }
            };
        Err(error.at(formula.span()))
    }

    /// `failed = failed + 1`
    pub fn change(&self, target: &Expr, value: &Expr) -> Result<(usize, Whole)> {
        let Some(var) = self.variable(target)? else {
            let names = self.variables.declared.iter().map(|declared| &declared.name.text);
            let name = element(target).map_or_else(|| target.to_string(), |(name, _)| name.text);
            return Err(Error::new(format!("`{name}` is not a variable, so no rule can change it"))
                .at(target.span())
                .hint(did_you_mean(name.trim_end_matches('\''), names, "declare it with `var`")));
        };
        Ok((var, self.value_for(self.variables.of(var), value)?))
    }

    /// Whether a formula uses a variable, itself or through shorthands.
    pub fn varies(&self, formula: &Expr) -> bool {
        let mut varies = false;
        formula.for_each_symbol(&mut |symbol| {
            let is_varying = |name: &Name| {
                self.variables.find(&name.text).is_some() || self.varying.contains(name.text.as_str())
            };
            varies |= match (symbol, element(symbol)) {
                (Expr::Name(name), _) => is_varying(name),
                (_, Some((name, _))) => is_varying(&name),
                (Expr::Call(call), _) => call.args.iter().any(|arg| self.varies(arg)),
                _ => false,
            }
        });
        varies
    }

    /// Whether a formula is made of whole numbers alone, none of them hidden in a shorthand that is kept.
    fn is_plain_whole(&self, formula: &Expr) -> bool {
        if let Some((name, _)) = element(formula) {
            return self.variables.find(&name.text).is_some();
        }
        match formula {
            Expr::Number(value, _) => value.is_integer() && value.numer().bits() < 32,
            Expr::Name(name) => {
                self.number(&name.text).is_some() || self.variables.find(&name.text).is_some()
            }
            Expr::Neg(_) | Expr::Sum(_) | Expr::Product(_) => {
                formula.operands().into_iter().all(|part| self.is_plain_whole(part))
            }
            Expr::Call(call) => {
                function(&call.name).is_some_and(|operation| operation != Operation::Binomial)
            }
            _ => false,
        }
    }

    /// A rate, a probability or what is averaged. Its whole numbers that vary are added to `holes`.
    pub fn template(&self, formula: &Expr, holes: &mut Vec<Whole>) -> Result<Template> {
        self.spend(1).map_err(|error| error.at(formula.span()))?;
        if let Some((name, indices)) = element(formula).filter(|_| !self.is_plain_whole(formula)) {
            return Ok(Template::Fixed(Expr::Name(self.numbered(&name, &indices)?)));
        }
        let before = holes.len();
        let mut hole = |formula: &Expr| {
            holes.push(self.whole(formula)?);
            Ok::<_, Error>(holes.len() - 1)
        };
        let template = match formula {
            Expr::Number(..) => return Ok(Template::Fixed(formula.clone())),
            _ if self.is_plain_whole(formula) => Template::Hole(hole(formula)?),
            Expr::Name(name) if self.varying.contains(name.text.as_str()) => {
                return self.nested(name, || self.template(self.lets[name.text.as_str()], holes));
            }
            Expr::Name(_) | Expr::Entry(_) => Template::Fixed(formula.clone()),
            Expr::Call(call) if function(&call.name).is_some() => {
                let [n, k] = &call.args[..] else { return self.whole(formula).map(|_| Template::Hole(0)) };
                let (n, k) = (hole(n)?, hole(k)?);
                self.check_binomial(&holes[n], &holes[k]).map_err(|error| error.at(formula.span()))?;
                Template::Binomial(n, k)
            }
            Expr::Call(call) => {
                // A large model is never listed, so its functions get their one spelling here.
                let is_free = |name: &str| !self.params.contains(name) && !self.lets.contains_key(name);
                let spelt =
                    real_function(&call.name.text).filter(|spelt| is_free(spelt) && is_free(&call.name.text));
                let name = Name { text: spelt.unwrap_or(&call.name.text).to_owned(), span: call.name.span };
                Template::Call(name, self.templates(&call.args, holes)?)
            }
            Expr::Neg(size) => Template::Neg(Box::new(self.template(size, holes)?)),
            Expr::Sum(terms) => Template::Sum(self.templates(terms, holes)?),
            Expr::Product(factors) => Template::Product(self.templates(factors, holes)?),
            Expr::Quotient(top, bottom) => {
                Template::Quotient(Box::new([self.template(top, holes)?, self.template(bottom, holes)?]))
            }
            Expr::Power(base, exponent) => {
                Template::Power(Box::new([self.template(base, holes)?, self.template(exponent, holes)?]))
            }
        };
        if holes[before..].iter().any(|hole| hole.number().is_none()) {
            return Ok(template);
        }
        let values = holes.iter().map(|hole| hole.number().unwrap_or(0)).collect_vec();
        holes.truncate(before);
        Ok(Template::Fixed(template.filled(&values)))
    }

    fn templates(&self, formulas: &[Expr], holes: &mut Vec<Whole>) -> Result<Vec<Template>> {
        formulas.iter().map(|formula| self.template(formula, holes)).collect()
    }

    fn check_binomial(&self, n: &Whole, k: &Whole) -> Result<()> {
        const MOST_FACTORS: f64 = 10_000.0;
        if (self.bounds(n)[1] / 2.0).min(self.bounds(k)[1]) <= MOST_FACTORS {
            return Ok(());
        }
        Err(Error::limit(format!("this binomial can pass the limit of {MOST_FACTORS} factors"))
            .hint("narrow the ranges"))
    }

    /// `lambda[i]` is the parameter `lambda3` where `i` is 3.
    fn numbered(&self, name: &Name, indices: &[Expr]) -> Result<Name> {
        let [index] = indices else {
            return Err(Error::new(format!("`{name}` is not a row of variables"))
                .at(name.span)
                .hint("give it one index"));
        };
        Ok(Name { text: format!("{name}{}", self.constant(index)?), span: name.span })
    }
}
