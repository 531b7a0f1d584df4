//! A formula with rounded decimals, such as `R(t) = 1.0078e^{-0.00536t} - …`, is not wrong for being rounded.

use itertools::Itertools;
use num_traits::{Pow, Signed};

use crate::algebra::Rational;
use crate::syntax::Expr;

const MOST_DECIMALS: usize = 24;
const MOST_PLACES: i32 = 30;

/// The unit of the last digit, if the number looks rounded: 0.33 and 0.008 may be, and 0.5 is not.
fn last_unit(number: &Rational) -> Option<Rational> {
    let power = |places: i32| Pow::pow(Rational::from_integer(10.into()), places);
    let places = (0..=MOST_PLACES).find(|places| (number * power(*places)).is_integer())?;
    (places >= 3 || places > 0 && number.abs() * power(places) > power(1)).then(|| power(-places))
}

/// The formula with one decimal moved by a unit of its last digit, for each decimal.
pub fn with_last_digit_moved(formula: &Expr) -> Vec<Expr> {
    let mut decimals = Vec::new();
    formula.rewrite(&mut |part| {
        if let Expr::Number(number, numeral) = part
            && !numeral.is_ratio
        {
            decimals.extend(last_unit(number).map(|unit| (part.clone(), Expr::number(number + unit))));
        }
        None
    });
    let moved = |(old, new): (Expr, Expr)| formula.rewrite(&mut |part| (*part == old).then(|| new.clone()));
    decimals.into_iter().unique().take(MOST_DECIMALS).map(moved).collect()
}
