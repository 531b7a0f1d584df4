//! The functions that are not rational: exp, log, the gamma function, and powers that are not whole.

use std::fmt::Debug;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use num_bigint::BigInt;
use num_traits::{One, Signed, ToPrimitive, Zero};

use crate::algebra::{Field, RatFn, Rational};
use crate::numeric::precise;

/// Powers and factorials beyond this are not multiplied out.
const LARGEST_EXPANDED: i64 = 64;

/// Each spelling, in lower case, with the name that formulas hold.
const SPELLINGS: [(&str, &str); 5] =
    [("exp", "exp"), ("log", "log"), ("ln", "log"), ("sqrt", "sqrt"), ("gamma", "Gamma")];

/// The function that `name` spells, in any letter case.
pub fn real_function(name: &str) -> Option<&'static str> {
    SPELLINGS.iter().find(|(spelling, _)| spelling.eq_ignore_ascii_case(name)).map(|(_, function)| *function)
}

/// A function with its arguments.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Real<F> {
    Exp(F),
    Log(F),
    Gamma(F),
    Power(F, F),
}

/// How one field holds the values of these functions.
pub trait Reals<F>: Debug + Send + Sync {
    /// For arguments in the function's domain. None if the value is out of range.
    fn apply(&self, real: &Real<F>) -> Option<F>;

    /// The same value in its simplest form.
    fn simplified(&self, value: F) -> F {
        value
    }

    /// Whether some value has been rounded, so that a sum may miss 1 by a little.
    fn has_rounded(&self) -> bool {
        false
    }
}

impl<F> Real<F> {
    pub fn try_map<G>(&self, mut change: impl FnMut(&F) -> Option<G>) -> Option<Real<G>> {
        Some(match self {
            Real::Exp(x) => Real::Exp(change(x)?),
            Real::Log(x) => Real::Log(change(x)?),
            Real::Gamma(x) => Real::Gamma(change(x)?),
            Real::Power(base, exponent) => Real::Power(change(base)?, change(exponent)?),
        })
    }
}

impl<F: Field> Real<F> {
    /// What is wrong with the arguments, as far as they are numbers.
    pub fn fault(&self) -> Option<&'static str> {
        let is =
            |value: &F, test: fn(&Rational) -> bool| value.as_rational().is_some_and(|value| test(&value));
        match self {
            Real::Log(x) if is(x, |x| !x.is_positive()) => Some("a logarithm needs a positive number"),
            Real::Gamma(x) if is(x, |x| x.is_integer() && !x.is_positive()) => {
                Some("the gamma function has poles at 0, -1, -2 and so on")
            }
            Real::Power(base, exponent)
                if is(base, Signed::is_negative) && is(exponent, |x| !x.is_integer()) =>
            {
                Some("a negative number has only whole powers")
            }
            Real::Power(base, exponent) if base.vanishes() && is(exponent, Signed::is_negative) => {
                Some("a negative power of 0 divides by zero")
            }
            _ => None,
        }
    }

    /// The value, where it is evidently rational. A power of 0 is taken to have a positive exponent.
    pub fn exact(&self) -> Option<F> {
        let small = |whole: &BigInt| whole.to_i64().filter(|whole| whole.abs() <= LARGEST_EXPANDED);
        match self {
            Real::Exp(x) => x.vanishes().then(|| F::whole(1)),
            Real::Log(x) => (*x == F::whole(1)).then(|| F::whole(0)),
            Real::Gamma(x) => {
                let whole = small(x.as_rational().filter(|x| x.is_integer() && x.is_positive())?.numer())?;
                Some(F::from_rational(&(1..whole).map(BigInt::from).product::<BigInt>().into()))
            }
            Real::Power(base, _) if *base == F::whole(1) => Some(base.clone()),
            Real::Power(base, exponent) if base.vanishes() && !exponent.vanishes() => {
                exponent.as_rational().is_none_or(|exponent| exponent.is_positive()).then(|| base.clone())
            }
            Real::Power(base, exponent) => {
                let exponent = exponent.as_rational()?;
                let times = small(exponent.numer())?;
                if exponent.is_integer() {
                    return base.power(times);
                }
                let (base, degree) =
                    (base.as_rational().filter(Signed::is_positive)?, exponent.denom().to_u32()?);
                let root =
                    |value: &BigInt| Some(value.nth_root(degree)).filter(|root| root.pow(degree) == *value);
                F::from_rational(&Rational::new(root(base.numer())?, root(base.denom())?)).power(times)
            }
        }
    }
}

/// Rounds each value to a rational of some bits, and remembers whether it has had to. Its clones share that memory.
#[derive(Clone, Debug)]
pub struct Rounding {
    bits: u64,
    is_used: Arc<AtomicBool>,
}

impl Rounding {
    pub fn to(bits: u64) -> Rounding {
        Rounding { bits, is_used: Arc::default() }
    }

    pub fn is_used(&self) -> bool {
        self.is_used.load(Ordering::Relaxed)
    }

    /// Whether two sums near 1 differ by more than rounding explains.
    pub fn tells_apart(left: &Rational, right: &Rational) -> bool {
        left.minus(right).abs() > Rational::new(BigInt::one(), BigInt::one() << 80)
    }
}

impl Default for Rounding {
    fn default() -> Rounding {
        Rounding::to(320)
    }
}

impl Reals<Rational> for Rounding {
    fn apply(&self, real: &Real<Rational>) -> Option<Rational> {
        real.exact().or_else(|| {
            self.is_used.store(true, Ordering::Relaxed);
            match real {
                Real::Exp(x) => precise::exp(x, self.bits),
                Real::Log(x) => precise::log(x, self.bits),
                Real::Gamma(x) => precise::gamma(x, self.bits),
                Real::Power(base, exponent) => precise::power(base, exponent, self.bits),
            }
            .filter(|value| !value.is_zero())
        })
    }

    fn has_rounded(&self) -> bool {
        self.is_used()
    }
}

/// For arguments that are numbers.
impl Reals<RatFn> for Rounding {
    fn apply(&self, real: &Real<RatFn>) -> Option<RatFn> {
        let value: Rational = self.apply(&real.try_map(RatFn::as_rational)?)?;
        Some(RatFn::from_rational(&value))
    }

    fn has_rounded(&self) -> bool {
        self.is_used()
    }
}

/// In floating point.
#[derive(Debug)]
pub struct Floating;

impl Reals<f64> for Floating {
    fn apply(&self, real: &Real<f64>) -> Option<f64> {
        let value = match *real {
            Real::Exp(x) => x.exp(),
            Real::Log(x) => x.ln(),
            Real::Gamma(x) => libm::tgamma(x),
            Real::Power(base, exponent) => base.powf(exponent),
        };
        value.is_finite().then_some(value)
    }
}
