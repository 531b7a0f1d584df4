//! Builds a formula from the parser's pairs. Brackets keep their structure.

use pest::iterators::Pair;

use super::build::{chain, quotient, raised, signed};
use super::grammar::Rule;
use super::lines::too_deep;
use super::spelling::{canonical, decimal, prime_count};
use super::{Call, Entry, Expr, Name, Via};
use crate::error::{Error, Result, Span};
use crate::limits;

/// Reads the pairs of a text that begins at byte `offset` of the file.
#[derive(Clone, Copy)]
pub struct Reader {
    pub offset: usize,
}

impl Reader {
    pub fn span(self, pair: &Pair<Rule>) -> Span {
        let span = pair.as_span();
        Span { start: self.offset + span.start(), end: self.offset + span.end() }
    }

    pub fn name(self, pair: &Pair<Rule>) -> Name {
        Name { text: canonical(pair.as_str()), span: self.span(pair) }
    }

    pub fn formula(self, pair: Pair<Rule>) -> Result<Expr> {
        self.operand(pair, 0)
    }

    fn operand(self, pair: Pair<Rule>, depth: usize) -> Result<Expr> {
        let span = self.span(&pair);
        match pair.as_rule() {
            Rule::number => Ok(Expr::Number(decimal(pair.as_str()).map_err(|e| e.at(span))?.0, span.into())),
            Rule::superscript => {
                let text = canonical(pair.as_str());
                let size = decimal(text.trim_start_matches(['-', '+'])).map_err(|e| e.at(span))?.0;
                Ok(signed(Expr::Number(size, span.into()), text.starts_with('-')))
            }
            Rule::symbol => self.symbol(pair, depth),
            Rule::product => self.product(pair, depth),
            _ => self.sum(pair, depth),
        }
    }

    fn sum(self, pair: Pair<Rule>, depth: usize) -> Result<Expr> {
        let (mut terms, mut negative) = (Vec::new(), false);
        for part in pair.into_inner() {
            match part.as_rule() {
                Rule::plus => {}
                Rule::minus => negative = !negative,
                _ => terms.push(signed(self.operand(part, depth)?, std::mem::take(&mut negative))),
            }
        }
        Ok(chain(terms, Expr::Sum))
    }

    fn product(self, pair: Pair<Rule>, depth: usize) -> Result<Expr> {
        let span = self.span(&pair);
        let parts = pair.into_inner();
        let nests = |part: &Pair<Rule>| matches!(part.as_rule(), Rule::divide);
        let depth = depth + parts.clone().filter(nests).count();
        // Each factor is a tower `a^-b^c`, kept as its signed storeys until it is complete.
        let mut factors: Vec<(bool, Vec<(bool, Expr)>)> = vec![(false, Vec::new())];
        let mut negative = false;
        for part in parts {
            match (part.as_rule(), factors.last_mut()) {
                (Rule::times | Rule::divide, _) => factors.push((part.as_rule() == Rule::divide, Vec::new())),
                (Rule::minus, _) => negative = !negative,
                (Rule::plus | Rule::caret | Rule::open | Rule::close | Rule::close_square, _) | (_, None) => {
                }
                (_, Some((_, tower))) if depth + tower.len() > limits::NESTING => {
                    return Err(too_deep().at(span));
                }
                (_, Some((_, tower))) => {
                    let storey = self.operand(part, depth + tower.len())?;
                    tower.push((std::mem::take(&mut negative), storey));
                }
            }
        }
        let mut product = Vec::new();
        for (divides, tower) in factors {
            let factor = tower
                .into_iter()
                .rev()
                .fold(None, |exponent, (negative, base)| Some(signed(raised(base, exponent), negative)));
            match factor {
                Some(divisor) if divides => product = vec![quotient(chain(product, Expr::Product), divisor)],
                factor => product.extend(factor),
            }
        }
        Ok(chain(product, Expr::Product))
    }

    fn symbol(self, pair: Pair<Rule>, depth: usize) -> Result<Expr> {
        let span = self.span(&pair);
        let (mut name, mut primes, mut index, mut args) = (Name::from(""), 0, None, Vec::new());
        for part in pair.into_inner() {
            match part.as_rule() {
                Rule::name => name = self.name(&part),
                Rule::primes => primes = prime_count(part.as_str()),
                Rule::index => index = Some(part),
                // `x[i + 1]`, which only rules can use, is held as a call of `x[]`.
                Rule::element => {
                    name.text.push_str("[]");
                    args = self.arguments(part, depth)?;
                }
                _ => args.extend(self.arguments(part, depth)?),
            }
        }
        let Some(index) = index else {
            if args.is_empty() {
                name.text.push_str(&"'".repeat(primes));
                return Ok(Expr::Name(name));
            }
            return Ok(Expr::Call(Box::new(Call { name, primes, args })));
        };
        if primes > 0 || args.len() > 1 {
            let error = Error::new("a symbol with an index takes no primes, and at most one argument");
            return Err(error.at(span).hint("for example: q[0,1] or Q[0,1](t)"));
        }
        let mut entry =
            Entry { letter: name, states: Vec::new(), via: Via::Path(Vec::new()), time: args.pop() };
        for part in index.into_inner() {
            let rule = part.as_rule();
            let mut names = part.into_inner().filter(|p| p.as_rule() != Rule::comma).map(|p| self.name(&p));
            match rule {
                Rule::states if entry.states.is_empty() => entry.states = names.collect(),
                Rule::states => entry.via = Via::Path(names.collect()),
                Rule::any => entry.via = Via::Any { avoiding: names.next() },
                _ => {}
            }
        }
        Ok(Expr::Entry(Box::new(entry)))
    }

    pub fn arguments(self, pair: Pair<Rule>, depth: usize) -> Result<Vec<Expr>> {
        let mut previous: Option<Pair<Rule>> = None;
        let mut args = Vec::new();
        for part in pair.into_inner().filter(|part| part.as_rule() == Rule::sum) {
            if let Some(whole) = previous.filter(|whole| splits_a_decimal(whole, &part)) {
                let error = super::complaint::comma_in_number(whole.as_str(), part.as_str());
                return Err(error.at(self.span(&whole).join(self.span(&part))));
            }
            previous = Some(part.clone());
            args.push(self.operand(part, depth)?);
        }
        Ok(args)
    }
}

/// `uniform(0,5)` has two arguments, but the comma of `uniform(0,05)` can only be a decimal one.
fn splits_a_decimal(whole: &Pair<Rule>, fraction: &Pair<Rule>) -> bool {
    let digits = |pair: &Pair<Rule>| pair.as_str().bytes().all(|byte| byte.is_ascii_digit());
    let adjacent = whole.as_span().end() + 1 == fraction.as_span().start();
    adjacent
        && digits(whole)
        && digits(fraction)
        && fraction.as_str().len() > 1
        && fraction.as_str().starts_with('0')
}
