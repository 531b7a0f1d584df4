//! The laws of clocks.

use std::fmt;

use itertools::Itertools;
use num_traits::{One, Signed};

use super::evaluate::short;
use crate::algebra::{Field, Rational};
use crate::error::{Error, Result};
use crate::syntax::{Expr, LawCall, did_you_mean};

/// A law whose parameters are formulas, numbers or rational functions.
#[derive(Clone, Debug, PartialEq)]
pub enum Law<T> {
    General,
    Exp { rate: T },
    Erlang { stages: T, rate: T },
    Gamma { shape: T, rate: T },
    HyperExp { p: T, rate1: T, rate2: T },
    Lindley { theta: T },
    Det { time: T },
    Uniform { low: T, high: T },
    Weibull { shape: T, scale: T },
    Rayleigh { sigma: T },
    LogNormal { mu: T, sigma: T },
    InvGauss { mean: T, shape: T },
    Bve { alpha: T, beta: T, r: T },
}

/// Every law, holding the names of its arguments.
const LAWS: [Law<&str>; 13] = [
    Law::General,
    Law::Exp { rate: "rate" },
    Law::Erlang { stages: "k", rate: "rate" },
    Law::Gamma { shape: "shape", rate: "rate" },
    Law::HyperExp { p: "p", rate1: "rate1", rate2: "rate2" },
    Law::Lindley { theta: "theta" },
    Law::Det { time: "time" },
    Law::Uniform { low: "low", high: "high" },
    Law::Weibull { shape: "shape", scale: "scale" },
    Law::Rayleigh { sigma: "sigma" },
    Law::LogNormal { mu: "mu", sigma: "sigma" },
    Law::InvGauss { mean: "mean", shape: "shape" },
    Law::Bve { alpha: "alpha", beta: "beta", r: "r" },
];

impl<T> Law<T> {
    /// The law's name in the model language.
    pub fn name(&self) -> &'static str {
        match self {
            Law::General => "general",
            Law::Exp { .. } => "exp",
            Law::Erlang { .. } => "erlang",
            Law::Gamma { .. } => "gamma",
            Law::HyperExp { .. } => "hyperexp",
            Law::Lindley { .. } => "lindley",
            Law::Det { .. } => "det",
            Law::Uniform { .. } => "uniform",
            Law::Weibull { .. } => "weibull",
            Law::Rayleigh { .. } => "rayleigh",
            Law::LogNormal { .. } => "lognormal",
            Law::InvGauss { .. } => "invgauss",
            Law::Bve { .. } => "bve",
        }
    }

    /// The arguments in the order in which they are written.
    pub fn arguments(&self) -> Vec<&T> {
        let mut arguments = Vec::new();
        self.map(|argument| arguments.push(argument));
        arguments
    }

    pub fn map<'a, U>(&'a self, mut change: impl FnMut(&'a T) -> U) -> Law<U> {
        let Ok(law) = self.try_map(|argument| Ok::<_, std::convert::Infallible>(change(argument)));
        law
    }

    pub fn try_map<'a, U, E>(
        &'a self,
        mut f: impl FnMut(&'a T) -> std::result::Result<U, E>,
    ) -> std::result::Result<Law<U>, E> {
        Ok(match self {
            Law::General => Law::General,
            Law::Exp { rate } => Law::Exp { rate: f(rate)? },
            Law::Erlang { stages, rate } => Law::Erlang { stages: f(stages)?, rate: f(rate)? },
            Law::Gamma { shape, rate } => Law::Gamma { shape: f(shape)?, rate: f(rate)? },
            Law::HyperExp { p, rate1, rate2 } => {
                Law::HyperExp { p: f(p)?, rate1: f(rate1)?, rate2: f(rate2)? }
            }
            Law::Lindley { theta } => Law::Lindley { theta: f(theta)? },
            Law::Det { time } => Law::Det { time: f(time)? },
            Law::Uniform { low, high } => Law::Uniform { low: f(low)?, high: f(high)? },
            Law::Weibull { shape, scale } => Law::Weibull { shape: f(shape)?, scale: f(scale)? },
            Law::Rayleigh { sigma } => Law::Rayleigh { sigma: f(sigma)? },
            Law::LogNormal { mu, sigma } => Law::LogNormal { mu: f(mu)?, sigma: f(sigma)? },
            Law::InvGauss { mean, shape } => Law::InvGauss { mean: f(mean)?, shape: f(shape)? },
            Law::Bve { alpha, beta, r } => Law::Bve { alpha: f(alpha)?, beta: f(beta)?, r: f(r)? },
        })
    }
}

impl<T: fmt::Display> fmt::Display for Law<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Law::General => f.write_str(self.name()),
            _ => write!(f, "{}({})", self.name(), self.arguments().iter().format(", ")),
        }
    }
}

impl Law<Expr> {
    pub(super) fn read(call: &LawCall) -> Result<Law<Expr>> {
        let word = call.name.text.to_ascii_lowercase();
        let Some(pattern) = LAWS.iter().find(|law| law.name() == word) else {
            let names = LAWS.iter().map(Law::name);
            let hint = match names.clone().find(|name| word.starts_with(name)) {
                Some(name) => format!("did you mean `{name}`?"),
                None => did_you_mean(&word, names.clone(), format!("the laws are {}", names.format(", "))),
            };
            return Err(Error::new(format!("unknown law `{}`", call.name)).at(call.name.span).hint(hint));
        };
        let mut given = call.args.iter().cloned();
        if let (Ok(law), None) = (pattern.try_map(|_| given.next().ok_or(())), given.next()) {
            return Ok(law);
        }
        let (wanted, found) = (pattern.arguments().len(), call.args.len());
        let split_number = |(left, right): (&Expr, &Expr)| matches!((left, right), (Expr::Number(_, a), Expr::Number(_, b)) if a.end + 1 == b.start);
        let comma = found > wanted && call.args.iter().tuple_windows().any(split_number);
        let message =
            format!("`{word}` takes {wanted} argument{}, not {found}", if wanted == 1 { "" } else { "s" });
        let hint =
            format!("write {pattern}{}", if comma { ", with a decimal point and not a comma" } else { "" });
        Err(Error::new(message).at(call.name.span).hint(hint))
    }
}

impl<F: Field> Law<F> {
    /// Checks each argument that is a number.
    pub(super) fn check(&self, clock: &str) -> Result<()> {
        let Some(pattern) = LAWS.iter().find(|law| law.name() == self.name()) else { return Ok(()) };
        let values = self.arguments().into_iter().map(F::as_rational).collect_vec();
        let mut errors = Vec::new();
        for (role, value) in pattern.arguments().into_iter().zip(&values) {
            let Some(value) = value else { continue };
            let one = Rational::one();
            let (valid, range) = match *role {
                "k" => (value.is_integer() && value.is_positive(), "a whole number, at least 1"),
                "p" => (!value.is_negative() && *value <= one, "in [0, 1]"),
                "r" => (!value.is_negative() && *value < one, "at least 0 and below 1"),
                "low" => (!value.is_negative(), "at least 0"),
                "high" => {
                    (value.is_positive() && values[0].as_ref().is_none_or(|low| low < value), "above low")
                }
                "mu" => continue,
                _ => (value.is_positive(), "positive"),
            };
            if !valid {
                let message = format!("the clock {clock} has {role} = {} in {pattern}", short(value));
                errors.push(Error::new(message).hint(format!("{role} must be {range}")));
            }
        }
        Error::all(errors)
    }
}
