//! Seeded property tests of polynomials, rational functions and roots.

use itertools::Itertools;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Pow, Signed};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::modular::{Points, Prime};
use super::*;

pub struct Random(pub ChaCha8Rng);

/// The most variables, terms, degree and coefficient bits of a random polynomial.
#[derive(Clone, Copy)]
pub struct Shape(pub u32, pub usize, pub u64, pub u32);

const SHAPES: [Shape; 7] = [
    Shape(1, 8, 9, 4),
    Shape(2, 25, 4, 63),
    Shape(3, 6, 3, 3),
    Shape(4, 5, 2, 150),
    Shape(12, 6, 2, 8),
    Shape(3, 3, 40, 5),
    Shape(300, 12, 3, 64),
];

impl Random {
    pub fn new(seed: u64) -> Random {
        Random(ChaCha8Rng::seed_from_u64(seed))
    }

    pub fn integer(&mut self, bits: u32) -> BigInt {
        let size =
            (0..bits).fold(BigInt::ZERO, |value, _| value * 2 + u8::from(self.0.random::<bool>())) + 1u8;
        if self.0.random() { size } else { -size }
    }

    pub fn rational(&mut self, bits: u32) -> Rational {
        Rational::new(self.integer(bits), self.integer(bits))
    }

    /// Never zero.
    pub fn poly(&mut self, shape: Shape) -> Poly {
        let Shape(vars, terms, degree, bits) = shape;
        let poly = Poly::from_terms((0..self.0.random_range(1..=terms)).map(|_| {
            let power = |_| (Var(7 * self.0.random_range(0..vars)), self.0.random_range(0..=degree));
            let powers = (0..vars.min(4)).map(power).collect();
            (self.integer(bits), powers)
        }));
        if poly.is_zero() { Poly::one() } else { poly }
    }

    pub fn function(&mut self, shape: Shape) -> RatFn {
        RatFn::new(self.poly(shape), self.poly(shape)).unwrap()
    }

    pub fn point(&mut self) -> impl Fn(Var) -> Rational + use<> {
        let values = (0..101).map(|_| self.rational(12)).collect_vec();
        move |var| values[var.0 as usize % 101].clone()
    }
}

fn x(index: u32) -> Poly {
    Poly::var(Var(index))
}

fn number(value: impl Into<BigInt>) -> Poly {
    Poly::constant(value.into())
}

fn product(factors: impl IntoIterator<Item = Poly>) -> Poly {
    factors.into_iter().fold(Poly::one(), |product, factor| &product * &factor)
}

fn for_triples(seed: u64, rounds: usize, mut check: impl FnMut([Poly; 3], &mut Random)) {
    let mut random = Random::new(seed);
    for (shape, _) in SHAPES.into_iter().cartesian_product(0..rounds) {
        check([(); 3].map(|()| random.poly(shape)), &mut random);
    }
}

#[test]
fn polynomials_obey_the_ring_laws() {
    for_triples(1, 30, |[a, b, c], _| {
        assert_eq!(&a * &b, &b * &a);
        assert_eq!(&(&a * &b) * &c, &a * &(&b * &c));
        assert_eq!(&a * &(&b + &c), &(&a * &b) + &(&a * &c));
        assert_eq!(&(&a + &b) - &b, a);
        assert_eq!(&a + &-&a, Poly::zero());
        assert_eq!(a.pow(3), &a * &(&a * &a));
        assert_eq!(Poly::from_terms(a.terms()), a);
        assert_eq!((&a * &b).divide_exactly(&b).as_ref(), Some(&a));
        assert!(b.is_constant() || (&(&a * &b) + &Poly::one()).divide_exactly(&b).is_none());
        let slope = |poly: &Poly| poly.derivative(Var(0));
        assert_eq!(slope(&(&a * &b)), &(&slope(&a) * &b) + &(&a * &slope(&b)));
        assert_eq!(Poly::sum(a.coefficients_in(Var(7)).iter().map(|(e, part)| part * &x(7).pow(*e))), a);
    });
}

#[test]
fn evaluation_agrees_with_plain_arithmetic() {
    for_triples(2, 6, |[a, b, c], random| {
        let point = random.point();
        let plain = |poly: &Poly| -> Rational {
            let term = |(c, powers): (BigInt, Vec<(Var, u64)>)| {
                powers.into_iter().map(|(var, e)| Pow::pow(point(var), e)).product::<Rational>() * c
            };
            poly.terms().map(term).sum()
        };
        assert_eq!((&(&a * &b) - &c).evaluate(&point), plain(&a) * plain(&b) - plain(&c));
    });
}

#[test]
fn terms_come_in_descending_lex_order() {
    let poly = Poly::sum([number(4), x(9).pow(5), &x(2) * &x(9), x(2)]);
    let powers = poly.terms().map(|term| term.1).collect_vec();
    assert_eq!(powers, [vec![(Var(2), 1), (Var(9), 1)], vec![(Var(2), 1)], vec![(Var(9), 5)], vec![]]);
}

#[test]
fn coefficients_and_exponents_outgrow_their_words() {
    let edge = &(&x(0) + &x(1)) * &number(i64::MIN);
    assert_eq!((-&edge).evaluate(&|_| Rational::one()), Rational::from(BigInt::one() << 64));
    let long = &Poly::sum((0..9).map(|e| x(0).pow(e))) * &number(i64::MIN);
    assert_eq!((&long * &long).evaluate(&|_| Rational::one()), Rational::from(BigInt::from(81) << 126));
    for exponent in (1..60).flat_map(|bits| [(1 << bits) - 1, 1 << bits]) {
        let high = product((0..5).map(|i| x(i).pow(exponent)));
        let (sum, difference) = (&high + &x(2), &high - &x(2));
        assert_eq!(&sum * &difference, &high.pow(2) - &x(2).pow(2));
        assert_eq!((&sum * &difference).divide_exactly(&sum), Some(difference));
    }
}

#[test]
fn the_gcd_keeps_a_planted_factor_and_leaves_coprime_rests() {
    for_triples(3, 25, |[a, b, c], _| {
        let common = (&a * &c).gcd(&(&b * &c));
        assert_eq!(common, (&a.gcd(&b) * &c).with_positive_lead());
        // These two differ by 1, so they are coprime whatever the gcd routine says.
        let (first, second) = (&a * &b, &(&a * &b) + &Poly::one());
        assert_eq!((&first * &c).gcd(&(&second * &c)), c.with_positive_lead());
    });
}

#[test]
fn the_gcd_copes_with_many_variables_and_thousands_of_terms() {
    let mut random = Random::new(4);
    let [a, b, c] = [(); 3].map(|()| Poly::sum((0..30).map(|_| random.poly(Shape(24, 3, 2, 20)))));
    assert!((&a * &c).term_count() > 2000);
    assert_eq!((&a * &c).gcd(&(&b * &c)), c.with_positive_lead());
}

#[test]
fn the_gcd_copes_with_huge_exponents() {
    let (huge, common) = (&x(0).pow(1 << 40) + &x(1), &x(0) + &x(1));
    assert_eq!((&huge * &common).gcd(&(&common * &(&x(0) + &number(2)))), common);
    let less_one = |exponent| &x(0).pow(exponent) - &Poly::one();
    assert_eq!(less_one(6 << 30).gcd(&less_one(4 << 30)), less_one(2 << 30));
}

#[test]
fn the_gcd_survives_unlucky_primes_and_points() {
    let unlucky = product(Prime::all().take(3).map(|prime| number(prime.modulus)));
    let first_value = number(Points::default().next(Prime::nth(0)));
    for vanishing in [unlucky, &x(0) - &first_value] {
        let (a, b) = (&x(0) + &x(1), &(&x(0) + &x(1)) + &vanishing);
        assert!(a.gcd(&b).is_one());
        for common in [&(&vanishing * &x(1)) + &Poly::one(), Poly::sum([x(0).pow(2), x(1), vanishing])] {
            assert_eq!((&a * &common).gcd(&(&b * &common)), common);
        }
    }
}

#[test]
fn factors_multiply_back_and_show_powers() {
    for_triples(5, 4, |[a, b, _], _| {
        let poly = &a * &b.pow(2);
        let (constant, factors) = poly.factors();
        assert_eq!(&number(constant) * &product(factors.iter().map(|(f, e)| f.pow(*e))), poly);
        assert!(b.is_constant() || factors.iter().any(|factor| factor.1 >= 2));
    });
    let (sum, other) = (&x(0) + &x(1), &x(1) + &x(2));
    let poly = product([number(-6), x(1), sum.pow(2), other.clone()]);
    let (constant, factors) = poly.factors();
    assert_eq!(constant, BigInt::from(-6));
    assert_eq!(
        factors.into_iter().sorted().collect_vec(),
        [(x(1), 1), (sum, 2), (other, 1)].into_iter().sorted().collect_vec()
    );
}

#[test]
fn rational_arithmetic_agrees_with_the_plain_operators() {
    let mut random = Random::new(6);
    for bits in [1, 2, 30, 63, 64, 65, 128, 200, 1500].into_iter().cycle().take(180) {
        let (common, other_bits) = (random.integer(bits), random.0.random_range(1..2 * bits + 1));
        let (m, n) = (random.integer(bits) * &common, random.integer(other_bits) * &common);
        assert_eq!(integer::gcd(&m, &n), m.gcd(&n));
        let (a, b) = (random.rational(bits) / &common, random.rational(bits) / &common);
        let pairs = [(a.plus(&b), &a + &b), (a.minus(&a), &a - &a), (a.over(&b).unwrap(), &a / &b)];
        pairs.into_iter().for_each(|(ours, plain)| assert_eq!(ours.into_raw(), plain.into_raw()));
    }
}

#[test]
fn rational_functions_stay_in_lowest_terms() {
    let mut random = Random::new(7);
    for shape in [Shape(1, 3, 2, 2), Shape(2, 3, 1, 2), Shape(5, 3, 1, 70)].into_iter().cycle().take(90) {
        let [a, b, c] = [(); 3].map(|()| random.function(shape));
        assert_eq!(a.plus(&b).minus(&b), a);
        assert_eq!(a.minus(&a), RatFn::whole(0));
        assert_eq!(a.times(&b).over(&b).as_ref(), Some(&a));
        assert_eq!(a.times(&b.plus(&c)), RatFn::total([a.times(&b), c.clone(), a.times(&c), c.negative()]));
        assert_eq!(a.power(-2).unwrap().times(&a).times(&a), RatFn::whole(1));
        let slope = |f: &RatFn| f.derivative(Var(0));
        assert_eq!(slope(&a.times(&b)), slope(&a).times(&b).plus(&a.times(&slope(&b))));
        let point = random.point();
        let inner = |var: Var| [&b, &c, &b.plus(&RatFn::whole(1))][var.0 as usize % 3].clone();
        let composed = a.evaluate(&inner).and_then(|f| f.evaluate(&point));
        assert_eq!(composed, a.evaluate(&|var| inner(var).evaluate(&point).unwrap()));
    }
    let pole = RatFn::new(Poly::one(), &x(0) - &x(1)).unwrap();
    assert_eq!(pole.evaluate(&|_| RatFn::var(Var(5))), None);
    assert_eq!(pole.evaluate(&|var| f64::from(var.0) * 4.0), Some(-0.25));
}

#[test]
fn planted_rational_roots_are_found() {
    let mut random = Random::new(8);
    let var = Var(10);
    for round in 0..40 {
        let shape = Shape(round % 4, 3, 1, 4);
        let mut root = || {
            if round % 3 == 0 {
                random.function(Shape(round % 2, 2, 1, 3))
            } else {
                random.poly(shape).into()
            }
        };
        let roots = (0..4).map(|_| root()).sorted().dedup().zip([1, 2, 1, 1]).collect_vec();
        let poly = product(roots.iter().map(|(r, e)| (&(&x(10) * r.denominator()) - r.numerator()).pow(*e)));
        assert_eq!(poly.rational_roots_in(var), Some(roots));
        assert_eq!((&poly * &(&x(10).pow(2) - &x(0))).rational_roots_in(var), None);
    }
    assert_eq!((&x(10).pow(2) - &number(2)).rational_roots_in(var), None);
}

#[test]
fn real_roots_are_complete_exact_and_disjoint() {
    let ratio = |n: i64, d: i64| Rational::new(n.into(), d.into());
    let linear = |n: i64, d: i64| &(&x(3) * &number(d)) - &number(n);
    let square = |n| &x(3).pow(2) - &number(n);
    let close = (1_414_213_562_373_095, 1_000_000_000_000_000);
    let poly = product([
        x(3),
        linear(1, 3).pow(3),
        square(2).pow(2),
        square(3),
        linear(close.0, close.1),
        linear(2, 1),
        linear(9, 4),
        square(-1),
    ]);
    let mut roots = real_roots(&poly, &ratio(0, 1), &ratio(2, 1));
    let summary = roots.iter().map(|root| (root.exact().cloned(), root.multiplicity)).collect_vec();
    let exact = |n, d, multiplicity| (Some(ratio(n, d)), multiplicity);
    assert_eq!(
        summary,
        [exact(0, 1, 1), exact(1, 3, 3), exact(close.0, close.1, 1), (None, 2), (None, 1), exact(2, 1, 1)]
    );
    assert!(roots.iter().tuple_windows().all(|(a, b)| a.bounds().1 < b.bounds().0));
    assert_eq!(approx(&roots[4]), 3f64.sqrt());
    roots[3].refine(200);
    let (low, high) = roots[3].bounds();
    assert!(&low * &low < ratio(2, 1) && &high * &high > ratio(2, 1));
    assert!((high - low).abs() < Rational::new(2.into(), BigInt::one() << 200));
}

#[test]
fn all_roots_of_a_chebyshev_polynomial_are_found() {
    let twice = &x(0) * &number(2);
    let (_, poly) = (1..201).fold((Poly::one(), x(0)), |(a, b), _| (b.clone(), &(&twice * &b) - &a));
    let roots = real_roots(&poly, &Rational::whole(-1), &Rational::whole(1));
    assert_eq!(roots.len(), 201);
    for (k, root) in roots.iter().enumerate().step_by(20) {
        assert!((approx(root) + (std::f64::consts::PI * (k as f64 + 0.5) / 201.0).cos()).abs() < 1e-14);
    }
}

fn approx(root: &RealRoot) -> f64 {
    let mut narrow = root.clone();
    narrow.refine(64);
    f64::from_rational(&narrow.bounds().0)
}
