//! Polynomials, rational functions, linear systems and roots. Knows nothing of states or printing.

pub type Rational = num_rational::BigRational;
