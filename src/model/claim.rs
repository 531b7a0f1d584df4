//! What a paper prints, and the abbreviations in which it prints it.

use std::collections::HashSet;

use super::build::Builder;
use super::derived::Checker;
use super::formulas::{Marks, check_degrees, dependency_order};
use super::{Definition, Model, ParamId, Printed, constant, latex};
use crate::algebra::Rational;
use crate::error::{Error, Result, Span};
use crate::syntax::{Assertion, ClaimLine, Expr, Name, Side, Statement};

#[derive(Clone, Debug)]
pub struct Claim {
    pub label: String,
    pub case: Option<usize>,
    /// The values after `at`.
    pub values: Vec<(ParamId, Rational)>,
    pub kind: ClaimKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum ClaimKind {
    /// `a = b = c`: two or more sides.
    Equal(Vec<Expr>),
    /// `of ~= printed`
    About { of: Expr, printed: Printed },
    /// `root(of, param, low..high) ~= printed`
    Root { of: Expr, param: ParamId, low: Rational, high: Rational, printed: Printed },
    /// `of increases in param over low..high`, or `decreases`.
    Trend { of: Expr, increases: bool, param: ParamId, low: Rational, high: Rational },
    /// With the reason given in the file.
    Unreadable(String),
}

impl Claim {
    pub fn formulas(&self) -> &[Expr] {
        match &self.kind {
            ClaimKind::Equal(sides) => sides,
            ClaimKind::About { of, .. } | ClaimKind::Root { of, .. } | ClaimKind::Trend { of, .. } => {
                std::slice::from_ref(of)
            }
            ClaimKind::Unreadable(_) => &[],
        }
    }
}

#[cfg(test)]
impl Model {
    /// Reads one formula of a derivation from LaTeX, without dollar signs.
    pub fn read_latex(&self, text: &str) -> Result<Expr> {
        let side = Side::Latex(text.to_owned(), Span { start: 0, end: text.len() });
        Vocabulary::of(self).read_one(self, side)
    }
}

/// What is gathered from a model once, to read all of its claims.
struct Vocabulary {
    stems: HashSet<String>,
    marks: Marks,
}

impl Vocabulary {
    fn of(model: &Model) -> Vocabulary {
        Vocabulary { stems: latex::stems(model), marks: Marks::of(model) }
    }

    /// LaTeX may hold several sides, with `=` between them.
    fn read(&self, model: &Model, side: Side) -> Result<Vec<Expr>> {
        let sides = match side {
            Side::Plain(formula) => vec![formula],
            Side::Latex(text, span) => latex::Reader::new(model, &self.stems).sides(&text, span.start)?,
        };
        sides.into_iter().map(|side| Checker::check(model, &self.marks, side)).collect()
    }

    fn read_one(&self, model: &Model, side: Side) -> Result<Expr> {
        let span = side.span();
        let [formula] = self.read(model, side)?.try_into().map_err(|_| {
            Error::new("expected one formula, but found an equation").at(span).hint("keep one of its sides")
        })?;
        Ok(formula)
    }
}

impl Builder {
    pub(super) fn read_claims(&mut self, lines: Vec<(Statement, Span)>) {
        let (mut bodies, mut claims) = (Vec::new(), Vec::new());
        for (statement, span) in lines {
            match statement {
                Statement::Claim(line) => claims.push((*line, span)),
                Statement::Defines(defines) => {
                    for (symbol, body) in defines {
                        let declared = self.declare_abbreviation(symbol);
                        bodies.extend(self.keep(declared).map(|()| body));
                    }
                }
                Statement::Exhibit(line) => self.read_exhibit(line, span),
                _ => {}
            }
        }
        if bodies.is_empty() && claims.is_empty() {
            return;
        }
        let vocabulary = Vocabulary::of(&self.model);
        for (id, body) in bodies.into_iter().enumerate() {
            if let Some(body) = self.side(&vocabulary, body) {
                self.model.abbreviations[id].body = body;
            }
        }
        self.order_abbreviations();
        for (line, span) in claims {
            let claim = self.read_claim(&vocabulary, line, span);
            self.model.claims.extend(claim);
        }
    }

    fn declare_abbreviation(&mut self, symbol: Side) -> Result<()> {
        let name = match symbol {
            Side::Latex(text, span) => latex::abbreviation_name(&text, span)?,
            Side::Plain(Expr::Name(name)) => name,
            Side::Plain(Expr::Call(call)) if matches!(call.args[..], [Expr::Name(_) | Expr::Number(..)]) => {
                Name { text: call.to_string(), span: call.name.span }
            }
            Side::Plain(other) => {
                let error = Error::new("an abbreviation is one symbol").at(other.span());
                return Err(error.hint("for example: n1, N1(s) or $\\beta'_1$"));
            }
        };
        let model = &mut self.model;
        if model.declares(&name.text)
            || model.clock(&name.text).is_some()
            || [model.variable(), "t", "R"].contains(&&*name.text)
        {
            let error = Error::new(format!("`{name}` already has a meaning")).at(name.span);
            return Err(error.hint("rename one of the two"));
        }
        model.index.abbreviations.insert(name.text.clone(), model.abbreviations.len());
        model.abbreviations.push(Definition { name, body: Expr::integer(0) });
        Ok(())
    }

    fn order_abbreviations(&mut self) {
        let order = dependency_order(&self.model.abbreviations);
        let Some(order) = self.keep(order) else { return };
        let model = &mut self.model;
        model.abbreviations = order.into_iter().map(|id| model.abbreviations[id].clone()).collect();
        model.index.abbreviations =
            model.abbreviations.iter().enumerate().map(|(id, d)| (d.name.text.clone(), id)).collect();
        if self.errors.is_empty() {
            let degrees = check_degrees(model.lets.iter().chain(&model.abbreviations), std::iter::empty());
            self.keep(degrees);
        }
    }

    fn read_claim(&mut self, words: &Vocabulary, line: ClaimLine, span: Span) -> Option<Claim> {
        let case = line.case.and_then(|name| self.find_case(&name));
        let values = self.values(&line.values);
        let kind = match line.assertion {
            Assertion::Equal(sides) => {
                let sides: Vec<_> =
                    sides.into_iter().map(|side| self.excusing(words.read(&self.model, side))).collect();
                let sides = sides.into_iter().collect::<Option<Vec<_>>>()?.concat();
                if sides.len() < 2 {
                    self.fail(
                        span,
                        "this claim says nothing about its formula",
                        "go on with `= …` or `~= number`",
                    );
                }
                ClaimKind::Equal(sides)
            }
            Assertion::About(of, printed) => ClaimKind::About { of: self.side(words, of)?, printed },
            Assertion::Root { of, param, range, printed } => {
                let (of, param, (low, high)) =
                    (self.side(words, of), self.find_param(&param), self.range(&range)?);
                ClaimKind::Root { of: of?, param: param?, low, high, printed }
            }
            Assertion::Trend { of, increases, param, range } => {
                let (of, param, (low, high)) =
                    (self.side(words, of), self.find_param(&param), self.range(&range)?);
                ClaimKind::Trend { of: of?, increases, param: param?, low, high }
            }
            Assertion::Unreadable(reason) => ClaimKind::Unreadable(reason),
        };
        Some(Claim { label: line.label, case, values, kind, span })
    }

    pub(super) fn find_case(&mut self, name: &Name) -> Option<usize> {
        self.model.find_case(&name.text).map_err(|error| self.missing(name, |_| error)).ok()
    }

    pub(super) fn range(&mut self, [from, to]: &[Expr; 2]) -> Option<(Rational, Rational)> {
        let (low, high) = self.keep(constant(from)).zip(self.keep(constant(to)))?;
        if low >= high {
            self.fail(from.span().join(to.span()), "this range is empty", "write the lower end first");
        }
        Some((low, high))
    }

    fn side(&mut self, words: &Vocabulary, side: Side) -> Option<Expr> {
        self.excusing(words.read_one(&self.model, side))
    }
}
