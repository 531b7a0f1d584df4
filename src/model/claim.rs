//! What a paper prints, and the abbreviations in which it prints it.

use super::builder::Builder;
use super::formulas::{check_degrees, dependency_order};
use super::lookup::Meaning;
use super::{Case, Definition, Model, Param, ParamId, Printed, constant};
use crate::algebra::Rational;
use crate::error::{Diagnostic, Error, Result, Span};
use crate::syntax::{Assertion, ClaimLine, Expr, Name, Side, Statement};

#[derive(Clone, Debug)]
pub struct Claim {
    pub label: String,
    pub case: Option<usize>,
    /// The values after `at`.
    pub values: Vec<(ParamId, Rational)>,
    pub kind: ClaimKind,
    pub span: Span,
    /// What sets this reading of the print apart from the others, and what it takes for granted.
    pub reading: Vec<String>,
    /// The other readings. The claim is refuted only if it fails under every one.
    pub others: Vec<Claim>,
    /// Why a difference would say nothing about the paper, such as damaged print.
    pub doubt: Option<&'static str>,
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
    /// `a ≈ b`, between two formulas.
    Near(Vec<Expr>),
    /// `a ≤ b`
    Bound(Vec<Expr>),
    /// A symbol of a manuscript and its meaning, which is judged by the equations that use it.
    Definition(Vec<Expr>),
    /// With the reason given in the file.
    Unreadable(String),
}

impl Claim {
    pub fn new(label: String, kind: ClaimKind) -> Claim {
        let (case, values, span, reading, others, doubt) = Default::default();
        Claim { label, case, values, kind, span, reading, others, doubt }
    }

    /// This reading and the others.
    pub fn readings(&self) -> impl Iterator<Item = &Claim> {
        std::iter::once(self).chain(&self.others)
    }

    pub fn formulas(&self) -> &[Expr] {
        match &self.kind {
            ClaimKind::Equal(sides)
            | ClaimKind::Near(sides)
            | ClaimKind::Bound(sides)
            | ClaimKind::Definition(sides) => sides,
            ClaimKind::About { of, .. } | ClaimKind::Root { of, .. } | ClaimKind::Trend { of, .. } => {
                std::slice::from_ref(of)
            }
            ClaimKind::Unreadable(_) => &[],
        }
    }
}

pub type NewNotation = fn() -> Box<dyn Notation>;

/// Gives LaTeX its meaning, which takes a whole model.
pub trait Notation {
    /// The name that `define` declares for a printed symbol.
    fn name(&self, latex: &str, span: Span) -> Result<Name>;
    /// The readings of one formula, the likeliest first, each with what sets it apart.
    fn formulas(&mut self, model: &Model, side: Side) -> Result<Vec<(Expr, Vec<String>)>>;
    /// The claims that a chain of sides makes: one, or one for each value of a running index.
    fn claims(&mut self, model: &Model, sides: Vec<Side>, blank: &Claim) -> Result<Vec<Claim>>;
}

impl Model {
    /// Adds an abbreviation, whose body uses only earlier ones.
    pub fn define(&mut self, name: Name, body: Expr) {
        self.index.abbreviations.insert(name.text.clone(), self.abbreviations.len());
        self.abbreviations.push(Definition { name, body });
    }

    /// Adds a parameter that only a manuscript has.
    pub fn add_param(&mut self, name: Name) {
        self.index.values.insert(name.text.clone(), Meaning::Param(self.params.len()));
        self.params.push(Param { name, default: None, description: None });
    }

    /// Adds a measure that only a manuscript names.
    pub fn add_measure(&mut self, name: Name, body: Expr) {
        self.index.values.insert(name.text.clone(), Meaning::Measure(self.measures.len()));
        self.measures.push(Definition { name, body });
    }

    pub fn add_case(&mut self, case: Case) -> usize {
        self.index.cases.insert(case.name.text.clone(), self.cases.len());
        self.cases.push(case);
        self.cases.len() - 1
    }

    pub fn remove_last_case(&mut self) {
        self.cases.pop().into_iter().for_each(|case| _ = self.index.cases.remove(&case.name.text));
    }
}

impl Builder {
    pub(super) fn read_claims(&mut self, lines: Vec<(Statement, Span)>, notation: &mut dyn Notation) {
        let (mut bodies, mut claims) = (Vec::new(), Vec::new());
        for (statement, span) in lines {
            match statement {
                Statement::Claim(line) => claims.push((*line, span)),
                Statement::Defines(defines) => {
                    for (symbol, body) in defines {
                        let declared = self.declare_abbreviation(symbol, notation);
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
        for (id, body) in bodies.into_iter().enumerate() {
            let span = body.span();
            let Some(mut readings) = self.excusing(notation.formulas(&self.model, body)) else { continue };
            let (body, words) = readings.remove(0);
            self.model.abbreviations[id].body = body;
            if !readings.is_empty() {
                let message =
                    format!("this definition has several readings, and takes {}", words.join(", and "));
                let hint = Some("write it in plain syntax to settle that".to_owned());
                self.model.warnings.push(Diagnostic { message, span, hint });
            }
        }
        self.order_abbreviations();
        for (line, span) in claims {
            let claims = self.read_claim(notation, line, span);
            self.model.claims.extend(claims.into_iter().flatten());
        }
    }

    fn declare_abbreviation(&mut self, symbol: Side, notation: &dyn Notation) -> Result<()> {
        let name = match symbol {
            Side::Latex(text, span) => notation.name(&text, span)?,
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
        model.define(name, Expr::integer(0));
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

    fn read_claim(&mut self, notation: &mut dyn Notation, line: ClaimLine, span: Span) -> Option<Vec<Claim>> {
        let case = line.case.and_then(|name| self.find_case(&name));
        let values = self.values(&line.values);
        let blank = Claim { case, values, span, ..Claim::new(line.label, ClaimKind::Equal(Vec::new())) };
        let mut read =
            |builder: &mut Builder, of: Side| builder.excusing(notation.formulas(&builder.model, of));
        let (readings, kind): (_, Box<dyn Fn(Expr) -> ClaimKind>) = match line.assertion {
            Assertion::Equal(sides) => return self.excusing(notation.claims(&self.model, sides, &blank)),
            Assertion::Unreadable(reason) => {
                return Some(vec![Claim { kind: ClaimKind::Unreadable(reason), ..blank }]);
            }
            Assertion::About(of, printed) => {
                (read(self, of)?, Box::new(move |of| ClaimKind::About { of, printed: printed.clone() }))
            }
            Assertion::Root { of, param, range, printed } => {
                let (of, param, (low, high)) = (read(self, of), self.find_param(&param), self.range(&range)?);
                let param = param?;
                (
                    of?,
                    Box::new(move |of| ClaimKind::Root {
                        of,
                        param,
                        low: low.clone(),
                        high: high.clone(),
                        printed: printed.clone(),
                    }),
                )
            }
            Assertion::Trend { of, increases, param, range } => {
                let (of, param, (low, high)) = (read(self, of), self.find_param(&param), self.range(&range)?);
                let param = param?;
                (
                    of?,
                    Box::new(move |of| ClaimKind::Trend {
                        of,
                        increases,
                        param,
                        low: low.clone(),
                        high: high.clone(),
                    }),
                )
            }
        };
        let mut claims =
            readings.into_iter().map(|(of, reading)| Claim { kind: kind(of), reading, ..blank.clone() });
        let first = claims.next()?;
        Some(vec![Claim { others: claims.collect(), ..first }])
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
}
