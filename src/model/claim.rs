//! What a paper prints, and the abbreviations in which it prints it.

use super::build::Builder;
use super::{MEASURE_FUNCTIONS, ParamId, Printed, constant};
use crate::algebra::Rational;
use crate::error::{Error, Span};
use crate::syntax::{Assertion, ClaimLine, Expr, Side, Statement};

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

/// The functions of a derivation, with the fewest and the most arguments of each.
#[rustfmt::skip]
pub(super) const FUNCTIONS: [(&str, usize, usize); 14] = [
    ("mean", 1, 1), ("moment", 2, 2), ("exp", 1, 1), ("sqrt", 1, 1), ("Gamma", 1, 1), ("Phi", 1, 1),
    ("transform", 1, 1), ("num", 1, 1), ("den", 1, 1), ("conv", 2, usize::MAX),
    ("survival", 2, 2), ("cdf", 2, 2), ("pdf", 2, 2), ("integral", 4, 5),
];

/// Whether a clock of this name could not be told from a function.
pub(super) fn is_function(name: &str) -> bool {
    let lower_case = name.starts_with(|c: char| c.is_ascii_lowercase());
    MEASURE_FUNCTIONS.contains(&name)
        || (lower_case && FUNCTIONS.iter().any(|(function, ..)| *function == name))
}

impl Builder {
    pub(super) fn read_claims(&mut self, lines: Vec<(Statement, Span)>) {
        for (statement, span) in lines {
            if let Statement::Claim(line) = statement {
                let claim = self.read_claim(*line, span);
                self.model.claims.extend(claim);
            }
        }
    }

    fn read_claim(&mut self, line: ClaimLine, span: Span) -> Option<Claim> {
        let case = line.case.and_then(|name| match self.model.find_case(&name.text) {
            Ok(case) => Some(case),
            Err(error) => {
                self.missing(&name, |_| error);
                None
            }
        });
        let values = self.values(&line.values);
        let kind = match line.assertion {
            Assertion::Equal(sides) => {
                let sides: Vec<_> = sides.into_iter().map(|side| self.side(side)).collect();
                ClaimKind::Equal(sides.into_iter().collect::<Option<_>>()?)
            }
            Assertion::About(of, printed) => ClaimKind::About { of: self.side(of)?, printed },
            Assertion::Root { of, param, range, printed } => {
                let (of, param, (low, high)) = (self.side(of), self.find_param(&param), self.range(&range)?);
                ClaimKind::Root { of: of?, param: param?, low, high, printed }
            }
            Assertion::Trend { of, increases, param, range } => {
                let (of, param, (low, high)) = (self.side(of), self.find_param(&param), self.range(&range)?);
                ClaimKind::Trend { of: of?, increases, param: param?, low, high }
            }
            Assertion::Unreadable(reason) => ClaimKind::Unreadable(reason),
        };
        Some(Claim { label: line.label, case, values, kind, span })
    }

    fn range(&mut self, [from, to]: &[Expr; 2]) -> Option<(Rational, Rational)> {
        let (low, high) = self.keep(constant(from)).zip(self.keep(constant(to)))?;
        if low >= high {
            self.fail(from.span().join(to.span()), "this range is empty", "write the lower end first");
        }
        Some((low, high))
    }

    fn side(&mut self, side: Side) -> Option<Expr> {
        match side {
            Side::Plain(formula) => Some(formula),
            Side::Latex(_, span) => self.keep(Err(Error::new("LaTeX cannot be read here").at(span))),
        }
    }
}
