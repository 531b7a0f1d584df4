//! The factors that gcds alone can find.

use std::collections::BTreeMap;

use num_bigint::BigInt;

use super::{Poly, Var};

impl Poly {
    /// A signed integer and powers of polynomials, each with a positive leading coefficient, whose product
    /// is `self`: variables first, then by size. The factors are square-free but may be reducible.
    pub fn factors(&self) -> (BigInt, Vec<(Poly, u64)>) {
        if let Some(constant) = self.as_constant() {
            return (constant, Vec::new());
        }
        let term = if self.leads_negative() { -&self.common_term() } else { self.common_term() };
        let mut found = BTreeMap::new();
        let mut pending = vec![(self.without(&term), 1)];
        while let Some((poly, times)) = pending.pop() {
            let Some(&(simplest, _)) = poly.layout.degrees.iter().min_by_key(|d| d.1) else { continue };
            if let Some(content) = poly.vars().into_iter().map(|v| poly.content_in(v)).find(|c| !c.is_one()) {
                pending.extend([(poly.without(&content), times), (content, times)]);
                continue;
            }
            match &poly.square_free_parts(simplest)[..] {
                [(_, 1)] => *found.entry((poly.term_count(), poly)).or_default() += times,
                parts => pending.extend(parts.iter().map(|(part, power)| (part.clone(), times * power))),
            }
        }
        let variables = term.layout.degrees.iter().map(|&(var, exponent)| (Poly::var(var), exponent));
        let factors = variables.chain(found.into_iter().map(|((_, poly), times)| (poly, times)));
        (term.coefficients[0].big().into_owned(), factors.collect())
    }

    /// Yun's decomposition: the product of the factors with `var` that occur once, twice, and so on.
    pub(super) fn square_free_parts(&self, var: Var) -> Vec<(Poly, u64)> {
        let mut parts = Vec::new();
        let (mut rest, mut slope) = (self.clone(), self.derivative(var));
        let mut multiplicity = 0;
        while rest.degree(var) > 0 {
            let part = rest.gcd(&slope);
            rest = rest.without(&part);
            slope = &slope.without(&part) - &rest.derivative(var);
            if multiplicity > 0 && part.degree(var) > 0 {
                parts.push((part, multiplicity));
            }
            multiplicity += 1;
        }
        parts
    }
}
