//! Numbers as decimals.

use std::fmt::Write;
use std::sync::{LazyLock, OnceLock};

use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use crate::algebra::{Field, Rational};
use crate::solve::Value;
use crate::syntax::Expr;

/// The value rounded to `digits` significant digits, however large or small it is.
pub fn decimal(value: &Rational, digits: u32) -> String {
    if value.is_zero() {
        return "0".to_owned();
    }
    let scaled = |exponent: i64| {
        let shift = i64::from(digits) - 1 - exponent;
        let power = BigInt::from(10).pow(shift.unsigned_abs() as u32);
        let (top, bottom) = (value.numer().abs(), value.denom().clone());
        let (top, bottom) = if shift < 0 { (top, bottom * power) } else { (top * power, bottom) };
        ((top * 2u8 + &bottom) / (bottom * 2u8)).to_string()
    };
    let estimate = ((value.numer().bits() as f64 - value.denom().bits() as f64 - 1.0)
        * std::f64::consts::LOG10_2)
        .floor();
    let mut candidates = (estimate as i64 - 1..).map(|exponent| (exponent, scaled(exponent)));
    let (exponent, mantissa) =
        candidates.find(|(_, mantissa)| mantissa.len() <= digits as usize).unwrap_or_default();
    let mut out = String::new();
    push_digits(&mut out, value.is_negative(), &mantissa, exponent);
    out
}

/// Writes the digits of `mantissa`, the first of which counts `10^exponent`.
fn push_digits(out: &mut String, is_negative: bool, mantissa: &str, exponent: i64) {
    out.push_str(if is_negative { "-" } else { "" });
    let is_plain = (-5..mantissa.len().max(6) as i64).contains(&exponent);
    let (mantissa, whole) = (mantissa.trim_end_matches('0'), if is_plain { exponent + 1 } else { 1 });
    let (before, after) = mantissa.split_at(whole.clamp(0, mantissa.len() as i64) as usize);
    out.push_str(before);
    (before.len() as i64..whole.max(1)).for_each(|_| out.push('0'));
    if !after.is_empty() {
        out.push('.');
        (whole..0).for_each(|_| out.push('0'));
        out.push_str(after);
    }
    if !is_plain {
        let _ = write!(out, "e{exponent}");
    }
}

/// A finite number rounded to `digits` significant digits.
pub fn float_decimal(value: f64, digits: u32) -> String {
    rounded(&Value::Approximate { value, digits }, digits)
}

/// The value to at most `digits` digits, and to no more than can be trusted.
pub fn rounded(value: &Value, digits: u32) -> String {
    let mut out = String::new();
    push_rounded(&mut out, value, digits);
    out
}

/// Adds [`rounded`] to a text. A sweep does this millions of times, so nothing is allocated for a float.
pub fn push_rounded(out: &mut String, value: &Value, digits: u32) {
    match value {
        Value::Exact(value) => out.push_str(&decimal(value, digits)),
        Value::Approximate { value: bound, digits: 0 } => {
            out.push_str("unknown");
            if (f64::MIN_POSITIVE..0.1).contains(bound) {
                let _ = write!(out, " (size below 1e{})", bound.log10().floor() + 1.0);
            }
        }
        Value::Approximate { value: 0.0, .. } => out.push('0'),
        Value::Approximate { value, digits: known } => {
            let (mut mantissa, digits) = (itoa::Buffer::new(), digits.min(*known));
            match leading_digits(value.abs(), digits) {
                Some((leading, exponent)) => {
                    push_digits(out, *value < 0.0, mantissa.format(leading), exponent)
                }
                None => out.push_str(&decimal(&Rational::from_float(*value).unwrap_or_default(), digits)),
            }
        }
        Value::Infinite => out.push_str("inf"),
    }
}

/// The first `digits` digits, rounded, and the power of ten of the first. None beyond the normal range.
fn leading_digits(size: f64, digits: u32) -> Option<(u64, i64)> {
    /// Each power of ten from `10^-REACH` up, as the sum of two floats.
    static POWERS: LazyLock<Vec<OnceLock<(f64, f64)>>> =
        LazyLock::new(|| vec![OnceLock::new(); 2 * REACH as usize]);
    const REACH: i64 = 280;
    let scaled = |shift: i64| {
        let (high, low) = *POWERS.get(usize::try_from(shift + REACH).ok()?)?.get_or_init(|| {
            let power = Rational::whole(10).power(shift).unwrap_or_default();
            let high = f64::from_rational(&power);
            (high, f64::from_rational(&power.minus(&Rational::from_float(high).unwrap_or_default())))
        });
        let product = size * high;
        let whole = product as u64;
        let rest = (product - whole as f64) + (size.mul_add(high, -product) + size * low);
        Some(whole + u64::from(rest >= 0.5))
    };
    let estimate = (((size.to_bits() >> 52) as i64 - 1023) * 78913) >> 18;
    let (shift, most) =
        (i64::from(digits) - 1 - estimate, 10u64.pow(Some(digits).filter(|digits| *digits <= 15)?));
    match scaled(shift)? {
        leading if leading < most => Some((leading, estimate)),
        _ => Some((scaled(shift - 1)?, estimate + 1)),
    }
}

/// A short fraction or decimal, and always the exact value.
pub fn exactly(value: &Rational) -> String {
    let short = decimal(value, 12);
    if crate::syntax::parse_expr(&short).is_ok_and(|read| read == Expr::number(value.clone())) {
        short
    } else {
        value.to_string()
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;

    #[test]
    fn floats_are_rounded_as_exact_numbers_are() {
        let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(1);
        let edges = [1.0, 0.1, 999_999.999_999_999_9, 1e15, 1e-5, 9.999_999_999_999_999e-6, 5e-324, 1.7e308];
        let drawn =
            (0..3000).map(|_| random.random_range(-1.0..1.0) * 10f64.powi(random.random_range(-40..40)));
        for (value, digits) in itertools::iproduct!(drawn.chain(edges), [1, 6, 12, 15]) {
            assert_eq!(float_decimal(value, digits), decimal(&Rational::from_float(value).unwrap(), digits));
        }
        assert_eq!(
            [-1250.0, 0.00125, 1.25e-7].map(|value| float_decimal(value, 3)),
            ["-1250", "0.00125", "1.25e-7"]
        );
    }
}
