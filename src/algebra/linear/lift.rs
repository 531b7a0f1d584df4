//! Garner's form of the Chinese remainder theorem, for many integers over the same primes.

use num_bigint::BigInt;

use crate::algebra::integer::{Int, from_words};
use crate::algebra::modular::Prime;

pub(super) struct Lifter {
    primes: Vec<Prime>,
    /// For each prime, the inverse of the product of those before it.
    inverses: Vec<u64>,
    product: BigInt,
}

impl Lifter {
    pub fn new(primes: Vec<Prime>) -> Lifter {
        let mut products = vec![1; primes.len()];
        for (index, earlier) in primes.iter().enumerate() {
            for (product, prime) in products.iter_mut().zip(&primes).skip(index + 1) {
                *product = prime.mul(*product, earlier.modulus);
            }
        }
        let invert = |(prime, product): (&Prime, u64)| prime.inverse(product).expect("the primes differ");
        let inverses = primes.iter().zip(products).map(invert).collect();
        Lifter { product: primes.iter().map(|prime| prime.modulus).product(), primes, inverses }
    }

    /// The integer nearest to zero that has these residues.
    pub fn lift(&self, mut digits: Vec<u64>) -> Int {
        // Each residue becomes a digit; the later ones lose that digit and are divided by its prime. The
        // division is put off: `weights[i]` is the product of the primes so far, modulo prime i.
        let mut weights = vec![1; digits.len()];
        for (index, prime) in self.primes.iter().enumerate() {
            let digit = prime.mul(digits[index], self.inverses[index]);
            digits[index] = digit;
            for ((rest, weight), later) in
                digits.iter_mut().zip(&mut weights).zip(&self.primes).skip(index + 1)
            {
                *rest = later.sub(*rest, later.mul(digit, *weight));
                *weight = later.mul(*weight, prime.modulus);
            }
        }
        let mut words: Vec<u64> = Vec::with_capacity(digits.len());
        for (&digit, prime) in digits.iter().zip(&self.primes).rev() {
            let mut carry = digit;
            for word in &mut words {
                let sum = u128::from(*word) * u128::from(prime.modulus) + u128::from(carry);
                (*word, carry) = (sum as u64, (sum >> 64) as u64);
            }
            words.extend((carry > 0).then_some(carry));
        }
        let value = BigInt::from(from_words(&words));
        if value.bits() + 1 >= self.product.bits() && &value * 2 > self.product {
            value - &self.product
        } else {
            value
        }
        .into()
    }
}
