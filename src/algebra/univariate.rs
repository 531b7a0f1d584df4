//! Polynomials in one variable modulo a prime. Dense ones list their coefficients from the constant up.

use std::collections::BTreeMap;

use super::integer::power;
use super::modular::Prime;

/// Non-zero coefficients by exponent, for degrees too high to list.
pub(super) type Sparse = BTreeMap<u64, u64>;

fn trim(poly: &mut Vec<u64>) {
    while poly.pop_if(|last| *last == 0).is_some() {}
}

fn dense(poly: &Sparse) -> Vec<u64> {
    let mut listed = vec![0; poly.last_key_value().map_or(0, |(&degree, _)| degree as usize + 1)];
    poly.iter().for_each(|(&exponent, &value)| listed[exponent as usize] = value);
    listed
}

impl Prime {
    /// Returns the quotient and leaves the remainder. The divisor's last coefficient is not zero.
    pub fn divide(self, dividend: &mut Vec<u64>, divisor: &[u64]) -> Vec<u64> {
        let (&lead, rest) = divisor.split_last().expect("the divisor is not zero");
        let inverse = self.inverse(lead).expect("the divisor is trimmed");
        let mut quotient = vec![0; dividend.len().saturating_sub(rest.len())];
        for shift in (0..quotient.len()).rev() {
            quotient[shift] = self.mul(dividend[shift + rest.len()], inverse);
            let factor = self.sub(0, quotient[shift]);
            if factor != 0 {
                dividend[shift..].iter_mut().zip(rest).for_each(|(a, &b)| *a = self.mul_add(factor, b, *a));
            }
        }
        dividend.truncate(rest.len());
        trim(dividend);
        quotient
    }

    pub fn product(self, a: &[u64], b: &[u64]) -> Vec<u64> {
        let mut product = vec![0; (a.len() + b.len()).saturating_sub(1)];
        for (shift, &factor) in a.iter().enumerate() {
            product[shift..].iter_mut().zip(b).for_each(|(sum, &b)| *sum = self.mul_add(factor, b, *sum));
        }
        product
    }

    /// `base` to the power `exponent`, modulo the polynomial `modulus`.
    pub fn power_modulo(self, base: &[u64], exponent: u64, modulus: &[u64]) -> Vec<u64> {
        let reduced = |mut poly| {
            self.divide(&mut poly, modulus);
            poly
        };
        reduced(power(&base.to_vec(), exponent, vec![1], |a, b| reduced(self.product(a, b))))
    }

    /// The monic gcd.
    pub fn gcd(self, mut a: Vec<u64>, mut b: Vec<u64>) -> Vec<u64> {
        trim(&mut a);
        trim(&mut b);
        while !b.is_empty() {
            self.divide(&mut a, &b);
            std::mem::swap(&mut a, &mut b);
        }
        let inverse = a.last().and_then(|&lead| self.inverse(lead)).unwrap_or(0);
        a.into_iter().map(|value| self.mul(value, inverse)).collect()
    }

    /// The degree of the gcd, without listing the coefficients of a huge degree.
    pub fn gcd_degree(self, mut a: Sparse, mut b: Sparse) -> u64 {
        let degree = |poly: &Sparse| poly.last_key_value().map_or(0, |(&degree, _)| degree);
        while !b.is_empty() {
            if degree(&a).max(degree(&b)) < 1 << 14 {
                return self.gcd(dense(&a), dense(&b)).len() as u64 - 1;
            }
            let by_powering = (degree(&b) as f64).powi(2) * 64.0 * a.len() as f64;
            let by_steps = degree(&a).saturating_sub(degree(&b)) as f64 * b.len() as f64 * 16.0;
            let remainder = if by_powering < by_steps {
                self.remainder_by_powering(&a, &b)
            } else {
                self.remainder_by_steps(a, &b)
            };
            (a, b) = (b, remainder);
        }
        degree(&a)
    }

    fn remainder_by_powering(self, dividend: &Sparse, divisor: &Sparse) -> Sparse {
        let (modulus, mut remainder) = (dense(divisor), Sparse::new());
        for (&exponent, &factor) in dividend {
            for (position, value) in (0..).zip(self.power_modulo(&[0, 1], exponent, &modulus)) {
                self.add_term(&mut remainder, position, self.mul(factor, value));
            }
        }
        remainder
    }

    fn remainder_by_steps(self, mut dividend: Sparse, divisor: &Sparse) -> Sparse {
        let (&degree, &lead) = divisor.last_key_value().expect("the divisor is not zero");
        let scale = self.sub(0, self.inverse(lead).expect("no stored coefficient is zero"));
        while let Some((&top, &value)) = dividend.last_key_value().filter(|&(&top, _)| top >= degree) {
            let factor = self.mul(value, scale);
            for (exponent, &value) in divisor {
                self.add_term(&mut dividend, top - degree + exponent, self.mul(factor, value));
            }
        }
        dividend
    }

    pub fn add_term(self, poly: &mut Sparse, exponent: u64, value: u64) {
        let sum = poly.entry(exponent).or_default();
        *sum = self.add(*sum, value);
        if *sum == 0 {
            poly.remove(&exponent);
        }
    }

    pub fn value_at(self, poly: &[u64], point: u64) -> u64 {
        poly.iter().rev().fold(0, |value, &coefficient| self.mul_add(value, point, coefficient))
    }

    /// Multiplies by x − root.
    pub fn include_root(self, poly: &mut Vec<u64>, root: u64) {
        let negated = self.sub(0, root);
        poly.insert(0, 0);
        (1..poly.len()).for_each(|i| poly[i - 1] = self.mul_add(poly[i], negated, poly[i - 1]));
    }
}
