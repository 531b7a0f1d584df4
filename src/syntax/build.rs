//! Puts formulas together as they are written, where the constructors of [`Expr`] would tidy them.

use num_traits::Zero;

use super::expr::Expr;

pub fn signed(size: Expr, negative: bool) -> Expr {
    if negative { Expr::Neg(Box::new(size)) } else { size }
}

pub fn raised(base: Expr, exponent: Option<Expr>) -> Expr {
    match exponent {
        Some(exponent) => Expr::Power(Box::new(base), Box::new(exponent)),
        None => base,
    }
}

/// A single part stands for itself.
pub fn chain(mut parts: Vec<Expr>, join: fn(Vec<Expr>) -> Expr) -> Expr {
    if parts.len() == 1 { parts.remove(0) } else { join(parts) }
}

/// A ratio of whole numbers is one number, as it is when printed.
pub fn quotient(dividend: Expr, divisor: Expr) -> Expr {
    match (dividend, divisor) {
        (Expr::Number(top, left), Expr::Number(bottom, right))
            if top.is_integer() && bottom.is_integer() && !bottom.is_zero() =>
        {
            Expr::Number(top / bottom, left.over(right))
        }
        (dividend, divisor) => Expr::Quotient(Box::new(dividend), Box::new(divisor)),
    }
}
