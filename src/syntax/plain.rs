//! Writes a formula in the plain syntax that the parser reads back.

use std::fmt::{self, Display, Formatter};

use itertools::Itertools;

use super::{Call, Entry, Expr, Name, Via};

/// How tightly a formula holds together when it is written on one line.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Precedence {
    Sum,
    Product,
    Quotient,
    Power,
    Atom,
}

impl Expr {
    pub fn precedence(&self) -> Precedence {
        match self {
            Expr::Sum(_) | Expr::Neg(_) => Precedence::Sum,
            Expr::Product(_) => Precedence::Product,
            Expr::Quotient(..) => Precedence::Quotient,
            Expr::Number(value, _) if !value.is_integer() => Precedence::Quotient,
            Expr::Power(..) => Precedence::Power,
            Expr::Number(..) | Expr::Name(_) | Expr::Call(_) | Expr::Entry(_) => Precedence::Atom,
        }
    }
}

fn operand(f: &mut Formatter<'_>, before: &str, expr: &Expr, least: Precedence) -> fmt::Result {
    f.write_str(before)?;
    if expr.precedence() < least { write!(f, "({expr})") } else { write!(f, "{expr}") }
}

impl Display for Expr {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Expr::Number(value, _) => write!(f, "{value}"),
            Expr::Name(name) => write!(f, "{name}"),
            Expr::Call(call) => write!(f, "{call}"),
            Expr::Entry(entry) => write!(f, "{entry}"),
            Expr::Neg(inner) => operand(f, "-", inner, Precedence::Product),
            Expr::Sum(terms) => terms.iter().enumerate().try_for_each(|(index, term)| match term {
                Expr::Neg(size) => {
                    operand(f, if index == 0 { "-" } else { " - " }, size, Precedence::Product)
                }
                term => operand(f, if index == 0 { "" } else { " + " }, term, Precedence::Product),
            }),
            Expr::Product(factors) => {
                factors.iter().enumerate().try_for_each(|(index, factor)| match index {
                    0 => operand(f, "", factor, Precedence::Quotient),
                    _ => operand(f, "*", factor, Precedence::Power),
                })
            }
            Expr::Quotient(dividend, divisor) => {
                let is_product = matches!(**dividend, Expr::Product(_));
                operand(f, "", dividend, if is_product { Precedence::Product } else { Precedence::Power })?;
                operand(f, "/", divisor, Precedence::Power)
            }
            Expr::Power(base, exponent) => {
                operand(f, "", base, Precedence::Atom)?;
                operand(f, "^", exponent, Precedence::Atom)
            }
        }
    }
}

impl Display for Name {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.pad(&self.text)
    }
}

impl Display for Call {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if let Some(row) = self.name.text.strip_suffix("[]") {
            return write!(f, "{row}[{}]", self.args.iter().format(".."));
        }
        write!(f, "{}{}({})", self.name, "'".repeat(self.primes), self.args.iter().format(", "))
    }
}

impl Display for Entry {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{}[{}", self.letter, self.states.iter().format(","))?;
        match &self.via {
            Via::Path(path) if path.is_empty() => f.write_str("]")?,
            Via::Path(path) => write!(f, "|{}]", path.iter().format(","))?,
            Via::Any { avoiding: None } => f.write_str("|*]")?,
            Via::Any { avoiding: Some(tag) } => write!(f, "|*!{tag}]")?,
        }
        self.time.iter().try_for_each(|time| write!(f, "({time})"))
    }
}
