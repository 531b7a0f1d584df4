//! The laws of clocks.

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
