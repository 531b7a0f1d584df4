//! Exponentials, logarithms and the gamma function of rationals, to any number of bits.
//!
//! Each result is within 2^-bits of the truth, relative to its size. Its last bit is set, so a rounded value never
//! passes for a short exact one.

use num_bigint::BigInt;
use num_traits::{One, Signed, ToPrimitive, Zero};

use crate::algebra::{Field, Rational};

/// A result beyond `e` to this power, or below its reciprocal, is not worked out.
const LARGEST_EXPONENT: i64 = 100_000;
const LARGEST_GAMMA: i64 = 10_000;
/// Carried through a series, to absorb its roundings and the size of an exponent.
const GUARD: u64 = 48;

/// The value in units of 2^-bits.
fn fixed(value: &Rational, bits: u64) -> BigInt {
    (value.numer() << bits) / value.denom()
}

pub fn two_to(power: i64) -> Rational {
    let size = BigInt::one() << power.unsigned_abs();
    if power < 0 { Rational::new_raw(BigInt::one(), size) } else { size.into() }
}

fn scaled(units: BigInt, power: i64) -> Rational {
    Rational::from(units).times(&two_to(power))
}

/// About the logarithm to the base 2.
pub fn magnitude(value: &Rational) -> i64 {
    value.numer().bits() as i64 - value.denom().bits() as i64
}

fn rounded(value: &Rational, bits: u64) -> Rational {
    let shift = bits as i64 + 4 - magnitude(value);
    let units = match shift {
        0.. => fixed(value, shift as u64),
        _ => value.numer() / (value.denom() << -shift),
    };
    scaled(units | BigInt::one(), -shift)
}

/// `ln((1 + z)/(1 - z))`, for z up to 1/3 in size.
fn double_atanh(z: &Rational, bits: u64) -> Rational {
    let square = fixed(z, bits).pow(2) >> bits;
    let powers = std::iter::successors(Some(BigInt::one() << bits), |power| Some((power * &square) >> bits));
    let series =
        powers.take_while(|power| !power.is_zero()).zip(0u64..).map(|(power, k)| power / (2 * k + 1));
    scaled(series.sum(), 1 - bits as i64).times(z)
}

fn log_of_two(bits: u64) -> Rational {
    double_atanh(&Rational::new(1.into(), 3.into()), bits)
}

/// None unless `x` is positive.
pub fn log(x: &Rational, bits: u64) -> Option<Rational> {
    let (fine, one) = (bits + GUARD, Rational::one());
    if !x.is_positive() || x.is_one() {
        return x.is_one().then(Rational::zero);
    }
    // Near 1 no power of 2 is split off, since it would cancel.
    let doublings = Some(magnitude(x)).filter(|_| *x > two_to(1) || *x < two_to(-1)).unwrap_or(0);
    let rest = x.times(&two_to(-doublings));
    let z = rest.minus(&one).over(&rest.plus(&one))?;
    let small = if z.is_zero() { z } else { double_atanh(&rounded(&z, fine), fine) };
    Some(rounded(&small.plus(&log_of_two(fine).times(&Rational::whole(doublings))), bits))
}

/// None beyond [`LARGEST_EXPONENT`].
pub fn exp(x: &Rational, bits: u64) -> Option<Rational> {
    let fine = bits + GUARD;
    let doublings =
        (x.to_f64().filter(|x| x.abs() <= LARGEST_EXPONENT as f64)? / std::f64::consts::LN_2) as i64;
    let rest = fixed(x, fine) - fixed(&log_of_two(fine), fine) * doublings;
    let next = |(term, count): &(BigInt, u64)| Some((((term * &rest) >> fine) / (count + 1), count + 1));
    let terms = std::iter::successors(Some((BigInt::one() << fine, 0)), next).map(|(term, _)| term);
    let sum = terms.take_while(|term| term.bits() > 1).sum();
    Some(rounded(&scaled(sum, doublings - fine as i64), bits))
}

/// None unless `base` is positive and the result is in range.
pub fn power(base: &Rational, exponent: &Rational, bits: u64) -> Option<Rational> {
    exp(&log(base, bits + GUARD)?.times(exponent), bits)
}

/// None at a pole, and for a huge argument.
pub fn gamma(x: &Rational, bits: u64) -> Option<Rational> {
    let fine = bits + GUARD;
    let steps = x.floor().to_integer().to_i64().filter(|whole| whole.abs() <= LARGEST_GAMMA)? - 1;
    let first = x.minus(&Rational::whole(steps));
    // Γ(a) is N^a·e^-N·Σ N^k/(a(a + 1)…(a + k)), but for a tail of about N·e^-N.
    let (cut, own) = (fine * 7 / 10 + 10, fixed(&first, fine));
    let next = |(term, k): &(BigInt, u64)| {
        Some((((term * cut) << fine) / (&own + (BigInt::from(*k) << fine)), k + 1))
    };
    let terms = std::iter::successors(Some((fixed(&first.recip(), fine), 1)), next).map(|(term, _)| term);
    let series = scaled(terms.take_while(|term| !term.is_zero()).sum(), -(fine as i64));
    let cut = Rational::whole(cut as i64);
    let mut value = exp(&log(&cut, fine + 16)?.times(&first).minus(&cut), fine)?.times(&series);
    for step in steps.min(0)..steps.max(0) {
        let factor = first.plus(&Rational::whole(step));
        value = rounded(&if step < 0 { value.over(&factor)? } else { value.times(&factor) }, fine);
    }
    Some(rounded(&value, bits))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// `digits·10^power`.
    fn number(digits: &str, power: i64) -> Rational {
        Rational::from(digits.parse::<BigInt>().unwrap()).times(&Rational::whole(10).power(power).unwrap())
    }

    /// The references are mpmath's, to 70 digits.
    #[test]
    fn each_function_has_the_bits_that_it_promises() {
        const BITS: u64 = 200;
        for (index, (found, truth)) in [
            (
                exp(&number("1", 0), BITS),
                number("2718281828459045235360287471352662497757247093699959574966967627724077", -69),
            ),
            (
                exp(&number("-987654", -1), BITS),
                number("5392337080554009147266127101805381048731455589977526378324877123944949", -42963),
            ),
            (
                exp(&number("-1", -40), BITS),
                number("9999999999999999999999999999999999999999000000000000000000000000000000", -70),
            ),
            (
                log(&number("2", 0), BITS),
                number("6931471805599453094172321214581765680755001343602552541206800094933936", -70),
            ),
            (
                log(&number("9999999999999999999999999999999999999999", -40), BITS),
                number("-1000000000000000000000000000000000000000050000000000000000000000000000", -109),
            ),
            (
                log(&number("37", -300), BITS),
                number("-6871646099855694807610293407342778151164303690014642566463534576090788", -67),
            ),
            (
                log(&number("201", -2), BITS),
                number("6981347220709843830293343239175200400122204837870988368058226624776176", -70),
            ),
            (
                power(&number("2", 0), &number("5", -1), BITS),
                number("1414213562373095048801688724209698078569671875376948073176679737990732", -69),
            ),
            (
                power(&number("3", -5), &number("-12345", -1), BITS),
                number("3117532922958014414506004875167440859591683309252986480546492054275001", 5514),
            ),
            (
                gamma(&number("5", -1), BITS),
                number("1772453850905516027298167483341145182797549456122387128213807789852911", -69),
            ),
            (
                gamma(&number("1", -30), BITS),
                number("9999999999999999999999999999994227843350984671393934879099185866249532", -40),
            ),
            (
                gamma(&number("-27", -1), BITS),
                number("-9310827848389637809874000983208583227864320027767554039041766731890410", -70),
            ),
            (
                gamma(&number("4321", -1), BITS),
                number("1814251121632849969894886727625914996831751996032433793300392033811255", 881),
            ),
        ]
        .into_iter()
        .enumerate()
        {
            assert!(
                (found.unwrap() / truth - Rational::one()).abs() < two_to(-(BITS as i64)),
                "case {index}"
            );
        }
        assert_eq!([gamma(&number("-2", 0), BITS), log(&number("0", 0), BITS)], [None, None]);
    }
}
