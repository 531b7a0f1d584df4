//! Last touches to a formula, which change its look and not its length.

use itertools::Itertools;
use num_traits::Signed;

use crate::syntax::Expr;

/// `variable` is that of the transforms.
pub fn tidy(expr: &Expr, variable: &str) -> Expr {
    let expr = in_alphabetical_order(&merge_exponentials(expr), variable);
    if let Expr::Neg(inner) = &expr { turned(inner).unwrap_or(expr) } else { expr }
}

/// Orders the names of each product, with `variable` last.
fn in_alphabetical_order(expr: &Expr, variable: &str) -> Expr {
    let expr = expr.map_operands(|operand| in_alphabetical_order(operand, variable));
    let Expr::Product(factors) = &expr else { return expr };
    let place = |factor: &&Expr| match factor
        .operands()
        .first()
        .filter(|_| matches!(factor, Expr::Power(..)))
        .unwrap_or(factor)
    {
        Expr::Number(..) => (0, false, String::new()),
        Expr::Name(name) => (1, name.text == variable, name.text.clone()),
        _ => (2, false, String::new()),
    };
    Expr::product(factors.iter().sorted_by_key(place).cloned())
}

/// Minus the formula, by turning one of its differences round.
fn turned(expr: &Expr) -> Option<Expr> {
    match expr {
        Expr::Sum(terms) if terms.iter().any(|term| matches!(term, Expr::Neg(_))) => {
            let terms = terms.iter().map(|term| term.clone().negated());
            Some(Expr::sum(terms.sorted_by_key(|term| matches!(term, Expr::Neg(_)))))
        }
        Expr::Product(factors) => factors.iter().enumerate().rev().find_map(|(at, factor)| {
            Some(Expr::product([&factors[..at], &[turned(factor)?], &factors[at + 1..]].concat()))
        }),
        Expr::Quotient(top, bottom) => Some(turned(top)?.over((**bottom).clone())),
        _ => None,
    }
}

/// Writes each product of exponentials as one.
fn merge_exponentials(expr: &Expr) -> Expr {
    fn exponent(factor: &Expr) -> Option<Expr> {
        match factor {
            Expr::Call(call) if call.name.text == "exp" => call.args.first().cloned(),
            Expr::Power(base, times) => {
                let is_count = matches!(&**times, Expr::Number(times, _) if times.is_positive());
                Some(Expr::product([(**times).clone(), exponent(base).filter(|_| is_count)?]))
            }
            _ => None,
        }
    }
    let factors = if let Expr::Product(factors) = expr { &factors[..] } else { std::slice::from_ref(expr) };
    let exponents = factors.iter().filter_map(exponent).collect_vec();
    if exponents.is_empty() {
        return expr.map_operands(merge_exponentials);
    }
    let others = factors.iter().filter(|factor| exponent(factor).is_none()).map(merge_exponentials);
    Expr::product(others.chain([Expr::call("exp", vec![Expr::sum(exponents)])]))
}
