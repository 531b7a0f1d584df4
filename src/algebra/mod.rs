//! Polynomials, rational functions, linear systems and roots. Knows nothing of states or printing.

mod complex;
mod factor;
mod field;
mod gcd;
mod integer;
mod layout;
mod linear;
mod low_factors;
mod modular;
mod poly;
mod product;
mod ratfn;
pub mod replay;
mod roots;
mod split;
mod substitute;
#[cfg(test)]
mod tests;
mod univariate;
mod zippel;

pub use complex::{ComplexRoot, complex_roots};
pub use field::Field;
pub use integer::power;
pub use layout::Var;
pub use linear::{Equations, estimate_terms, solve_functions, solve_proportions, solve_rational, vectorised};
pub use poly::Poly;
pub use ratfn::RatFn;
pub use roots::{RealRoot, midpoint, real_roots};

pub type Rational = num_rational::BigRational;
