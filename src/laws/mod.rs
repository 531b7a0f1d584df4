//! The laws of clocks, one file each. Knows nothing of diagrams.

mod distribution;
mod family;

use std::fmt;

use itertools::Itertools;
use rand_chacha::ChaCha8Rng;

pub use distribution::{Distribution, Lifetime};
use family::Family;
pub use family::{ErlangBranch, Functions, Range, Support};

use crate::algebra::{Field, RatFn};

/// Makes [`Law`] from the list below, and `with_family!`, which runs code on the [`Family`] of any law.
macro_rules! laws {
    ($($file:ident::$name:ident { $($field:ident),+ },)+) => {
        $(mod $file;)+

        /// A law whose arguments are formulas, numbers or rational functions.
        #[derive(Clone, Debug, PartialEq)]
        pub enum Law<T> {
            /// Any law.
            General,
            $($name { $($field: T),+ },)+
        }

        impl Law<()> {
            pub const ALL: &[Law<()>] = &[Law::General, $(Law::$name { $($field: ()),+ }),+];
        }

        impl<T> Law<T> {
            pub fn try_map<'a, U, E>(&'a self, mut change: impl FnMut(&'a T) -> Result<U, E>) -> Result<Law<U>, E> {
                Ok(match self {
                    Law::General => Law::General,
                    $(Law::$name { $($field),+ } => Law::$name { $($field: change($field)?),+ },)+
                })
            }
        }

        macro_rules! with_family {
            ($law:expr, $if_general:expr, |$family:ident, $arguments:pat_param| $body:expr) => {
                match $law {
                    Law::General => $if_general,
                    $(Law::$name { $($field),+ } => {
                        use $file::$name as $family;
                        let $arguments = [$($field),+];
                        $body
                    })+
                }
            };
        }
    };
}

laws! {
    exp::Exp { rate },
    erlang::Erlang { stages, rate },
    gamma::Gamma { shape, rate },
    hyperexp::HyperExp { p, rate1, rate2 },
    lindley::Lindley { theta },
    det::Det { time },
    uniform::Uniform { low, high },
    weibull::Weibull { shape, scale },
    weibull_rate::WeibullRate { eta, a },
    rayleigh::Rayleigh { sigma },
    lognormal::LogNormal { mu, sigma },
    invgauss::InvGauss { mean, shape },
    bve::Bve { alpha, beta, r },
}

impl<T> Law<T> {
    /// The law's name in the model language.
    pub fn name(&self) -> &'static str {
        with_family!(self, "general", |This, _| This::NAME)
    }

    /// The name and the range of each argument.
    pub fn roles(&self) -> &'static [(&'static str, Range)] {
        with_family!(self, &[], |This, _| &This::ARGUMENTS)
    }

    /// The law as the manual writes it, such as `erlang(k, rate)`.
    pub fn pattern(&self) -> String {
        let mut names = self.roles().iter().map(|(name, _)| *name);
        self.map(|_| names.next().unwrap_or_default()).to_string()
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

    pub fn support(&self) -> Support<'_, T> {
        with_family!(self, Support::Unbounded, |This, arguments| This::support(arguments))
    }

    pub fn fixed_time(&self) -> Option<&T> {
        if let Support::Point(time) = self.support() { Some(time) } else { None }
    }

    /// Whether closed forms write the transform out, and do not keep it as a symbol.
    pub fn has_closed_transform(&self) -> bool {
        with_family!(self, false, |This, _| This::HAS_CLOSED_TRANSFORM)
    }
}

impl<F: Field> Law<F> {
    /// The law as a mixture of Erlang laws, if it is one.
    pub fn phases(&self) -> Option<Vec<ErlangBranch<F>>> {
        let mut branches = with_family!(self, None, |This, arguments| This::phases(arguments))?;
        branches.retain(|branch| !branch.weight.vanishes());
        Some(branches)
    }

    /// Whether the clock ends as soon as it starts.
    pub fn is_instant(&self) -> bool {
        self.fixed_time().is_some_and(F::vanishes)
    }

    /// The arguments are valid wherever these are all positive.
    pub fn margins(&self) -> Vec<F> {
        let arguments = self.arguments();
        let ranges = self.roles().iter().zip(&arguments);
        let room = ranges.filter_map(|((_, range), value)| range.room(*value, arguments[0]));
        arguments.iter().copied().cloned().chain(room).collect()
    }
}

/// See [`Family`] for each of these.
impl Law<RatFn> {
    pub fn moment(&self, order: usize, functions: &dyn Functions) -> Option<RatFn> {
        with_family!(self, None, |This, arguments| This::moment(arguments, order, functions))
    }

    pub fn transform(&self, order: usize, at: &RatFn, functions: &dyn Functions) -> Option<RatFn> {
        with_family!(self, None, |This, arguments| This::transform(arguments, order, at, functions))
    }

    pub fn power_hazard(&self, functions: &dyn Functions) -> Option<(RatFn, RatFn)> {
        with_family!(self, None, |This, arguments| This::power_hazard(arguments, functions))
    }
}

impl Law<f64> {
    /// None for `general`, and for a law that always has phases.
    pub fn distribution(&self) -> Option<Distribution> {
        with_family!(self, None, |This, arguments| This::distribution(arguments.map(|value| *value)))
    }

    /// A random time. A `general` clock never ends.
    pub fn draw(&self, random: &mut ChaCha8Rng) -> f64 {
        with_family!(self, f64::INFINITY, |This, arguments| This::draw(arguments.map(|value| *value), random))
    }
}

impl Law<String> {
    /// The survival function of `_t` in SymPy, given the arguments' code in brackets. None for `general`.
    pub fn sympy(&self) -> Option<String> {
        with_family!(self, None, |This, arguments| Some(This::sympy(arguments.map(String::as_str))))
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

#[cfg(test)]
mod tests;
