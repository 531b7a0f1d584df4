//! The spellings of names and numbers, and the nearest name to a misspelt one.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::Pow;
use unicode_normalization::UnicodeNormalization;

use crate::error::{Error, Result};
use crate::limits;

/// The Greek letters that LaTeX has a command for.
#[rustfmt::skip]
pub const GREEK: [(&str, char); 34] = [
    ("alpha", 'α'), ("beta", 'β'), ("gamma", 'γ'), ("delta", 'δ'), ("epsilon", 'ε'), ("zeta", 'ζ'),
    ("eta", 'η'), ("theta", 'θ'), ("iota", 'ι'), ("kappa", 'κ'), ("lambda", 'λ'), ("mu", 'μ'),
    ("nu", 'ν'), ("xi", 'ξ'), ("pi", 'π'), ("rho", 'ρ'), ("sigma", 'σ'), ("tau", 'τ'),
    ("upsilon", 'υ'), ("phi", 'φ'), ("chi", 'χ'), ("psi", 'ψ'), ("omega", 'ω'),
    ("Gamma", 'Γ'), ("Delta", 'Δ'), ("Theta", 'Θ'), ("Lambda", 'Λ'), ("Xi", 'Ξ'), ("Pi", 'Π'),
    ("Sigma", 'Σ'), ("Upsilon", 'Υ'), ("Phi", 'Φ'), ("Psi", 'Ψ'), ("Omega", 'Ω'),
];

/// The one spelling of a name: `α₁`, `α1` and `alpha1` all give `alpha1`.
pub fn canonical(word: &str) -> String {
    if word.is_ascii() {
        return word.to_owned();
    }
    let mut spelt = String::new();
    for letter in word.nfkc() {
        match GREEK.iter().find(|(_, greek)| *greek == letter) {
            Some((name, _)) => spelt.push_str(name),
            None if letter == '−' => spelt.push('-'),
            None => spelt.push(letter),
        }
    }
    spelt
}

/// The exact value of a decimal such as `.5` or `5E-2`, and the power of ten of its last digit.
pub fn decimal(text: &str) -> Result<(BigRational, i64)> {
    let too_long = || {
        Error::limit(format!("this number passes the limit of {} digits", limits::DIGITS))
            .hint("choose units in which the number is nearer to 1")
    };
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let exponent = exponent.replace(|c: char| !c.is_ascii(), "-").parse::<i32>().map_err(|_| too_long())?;
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    if mantissa.len() as u64 + u64::from(exponent.unsigned_abs()) > limits::DIGITS {
        return Err(too_long());
    }
    let digits: BigInt = format!("{whole}{fraction}").parse().map_err(|_| Error::new("not a number"))?;
    let last = i64::from(exponent) - fraction.len() as i64;
    let scale = BigInt::from(10).pow(last.unsigned_abs());
    Ok((if last < 0 { BigRational::new(digits, scale) } else { (digits * scale).into() }, last))
}

/// How many derivatives a run of primes stands for.
pub(super) fn prime_count(primes: &str) -> usize {
    primes.nfkc().count()
}

/// The candidate that `word` is most likely a slip for.
pub fn suggest(word: &str, candidates: impl IntoIterator<Item = impl AsRef<str>>) -> Option<String> {
    const LONGEST: usize = 64;
    if word.len() > LONGEST {
        return None;
    }
    let lower = word.to_lowercase();
    let allowed = (word.chars().count() + 1) / 3;
    let distance = |other: &str| strsim::osa_distance(&lower, &other.to_lowercase());
    candidates
        .into_iter()
        .filter(|other| other.as_ref().len().abs_diff(word.len()) <= allowed)
        .map(|other| (distance(other.as_ref()), other))
        .filter(|(distance, _)| *distance <= allowed)
        .min_by_key(|(distance, _)| *distance)
        .map(|(_, other)| other.as_ref().to_owned())
}

/// A hint that names the nearest candidate, or else says `otherwise`.
pub fn did_you_mean(
    word: &str,
    candidates: impl IntoIterator<Item = impl AsRef<str>>,
    otherwise: impl Into<String>,
) -> String {
    match suggest(word, candidates) {
        Some(near) if near.eq_ignore_ascii_case(word) => {
            format!("did you mean `{near}`? Names are case-sensitive")
        }
        Some(near) => format!("did you mean `{near}`?"),
        None => otherwise.into(),
    }
}
