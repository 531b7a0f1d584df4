//! Greatest common divisors of polynomials.
//!
//! Images modulo a prime bound the gcd's degree in each variable from above, which usually proves it
//! trivial. Otherwise it is interpolated from images, and proved by division.

use itertools::Itertools;

use super::integer::Int;
use super::modular::{Points, Prime};
use super::poly::Powers;
use super::univariate::Sparse;
use super::zippel::{BlackBox, interpolate};
use super::{Poly, Var};

impl Poly {
    /// The gcd over the integers, with a positive leading coefficient.
    pub fn gcd(&self, other: &Poly) -> Poly {
        if self.is_zero() || other.is_zero() || self == other {
            return if self.is_zero() { other } else { self }.clone().with_positive_lead();
        }
        if self.is_one() || other.is_one() {
            return Poly::one();
        }
        let (short, long) =
            if self.term_count() <= other.term_count() { (self, other) } else { (other, self) };
        let short_term = short.common_term();
        let shared =
            long.common_term_with(short_term.coefficients[0].clone(), short_term.layout.degrees.clone());
        if short.term_count() == 1 || short.layout.degrees.iter().all(|&(var, _)| long.degree(var) == 0) {
            return shared;
        }
        let long_monomial = long.common_term_with(Int::ONE, long.layout.degrees.clone());
        &shared * &primitive_gcd(&short.without(&short_term), &long.without(&long_monomial))
    }

    /// The largest term with a positive coefficient that divides this non-zero polynomial.
    pub(super) fn common_term(&self) -> Poly {
        self.common_term_with(Int::ZERO, self.layout.degrees.clone())
    }

    fn common_term_with(&self, mut content: Int, mut powers: Powers) -> Poly {
        for coefficient in
            self.coefficients.iter().rev().interleave(&self.coefficients).take(self.term_count())
        {
            if content == Int::ONE {
                break;
            }
            content = content.gcd(coefficient);
        }
        for (var, exponent) in &mut powers {
            let field = self.layout.position(*var).map(|position| self.layout.field(position));
            let lowest = |field: super::layout::Slot| {
                self.monomials()
                    .rev()
                    .try_fold(*exponent, |low, m| Some(low.min(field.get(m))).filter(|&e| e > 0))
            };
            *exponent = field.and_then(lowest).unwrap_or(0);
        }
        Poly::term(content, powers)
    }

    /// The gcd of the coefficients of the powers of `var`.
    pub(super) fn content_in(&self, var: Var) -> Poly {
        gcd_of_all(self.coefficients_in_all(&[var]).into_values())
    }

    pub(super) fn primitive_in(&self, var: Var) -> Poly {
        self.without(&self.content_in(var)).with_positive_lead()
    }

    pub(super) fn leading_in(&self, var: Var) -> Poly {
        self.coefficients_in(var).swap_remove(0).1
    }

    pub fn lcm(&self, other: &Poly) -> Poly {
        other.divide_exactly(&self.gcd(other)).map_or_else(Poly::zero, |rest| self * &rest)
    }
}

fn gcd_of_all(polys: impl Iterator<Item = Poly>) -> Poly {
    polys.sorted_by_key(Poly::term_count).fold(Poly::zero(), |common, poly| common.gcd(&poly))
}

/// Neither has a monomial factor, and `a` has no integer factor.
fn primitive_gcd(a: &Poly, b: &Poly) -> Poly {
    if a == b {
        return a.clone().with_positive_lead();
    }
    let (mut primes, mut points) = (Prime::all(), Points::default());
    for attempt in 1.. {
        let prime = primes.next().expect("the primes do not run out");
        let Some(bounds) = degree_bounds(a, b, prime, &mut points) else { continue };
        if bounds.is_empty() {
            break;
        }
        for (divisor, other) in [(a, b), (b, a)] {
            if divisor.layout.degrees == bounds {
                let divisor = divisor.without(&divisor.common_term());
                if other.divide_exactly(&divisor).is_some() {
                    return divisor.with_positive_lead();
                }
            }
        }
        let absent =
            |poly: &Poly| poly.vars().into_iter().filter(|&v| bounds.iter().all(|b| b.0 != v)).collect_vec();
        if a.layout.degrees.len().max(b.layout.degrees.len()) > bounds.len() {
            return gcd_of_all(
                [a, b].into_iter().flat_map(|p| p.coefficients_in_all(&absent(p)).into_values()),
            );
        }
        if let Some(common) = interpolated_gcd(a, b, &bounds, &mut primes, &mut points, 12 * attempt) {
            return common;
        }
    }
    Poly::one()
}

/// The variables that the gcd may have, each with a proved bound on its degree.
/// `None` if both leading coefficients in some variable vanish at the point.
fn degree_bounds(a: &Poly, b: &Poly, prime: Prime, points: &mut Points) -> Option<Powers> {
    let all = a.layout.merge(&b.layout, u64::max);
    let point = points.take(prime, all.degrees.len());
    let terms = [a, b].map(|poly| {
        let own = poly.layout.degrees.iter().filter_map(|&(var, _)| Some(point[all.position(var)?]));
        prime.terms_at(poly, &own.collect_vec())
    });
    let mut bounds = Vec::new();
    for &(var, _) in &all.degrees {
        let (Some(in_a), Some(in_b)) = (a.layout.position(var), b.layout.position(var)) else { continue };
        // The variable keeps its value as a scale, which does not change the degree of the gcd.
        let (first, second) = (image(prime, a, in_a, &terms[0]), image(prime, b, in_b, &terms[1]));
        if !first.contains_key(&a.degree(var)) && !second.contains_key(&b.degree(var)) {
            return None;
        }
        bounds.extend(Some((var, prime.gcd_degree(first, second))).filter(|&(_, degree)| degree > 0));
    }
    Some(bounds)
}

/// Sums the values of the terms by their exponent of one variable.
fn image(prime: Prime, poly: &Poly, position: usize, terms: &[u64]) -> Sparse {
    let (field, degree) = (poly.layout.field(position), poly.layout.degrees[position].1);
    let terms = poly.monomials().map(|monomial| field.get(monomial)).zip(terms);
    if degree as usize > poly.term_count() {
        let mut image = Sparse::new();
        terms.for_each(|(exponent, &value)| prime.add_term(&mut image, exponent, value));
        return image;
    }
    let mut sums = vec![0; degree as usize + 1];
    terms.for_each(|(exponent, &value)| sums[exponent as usize] = prime.add(sums[exponent as usize], value));
    (0..).zip(sums).filter(|&(_, sum)| sum != 0).collect()
}

/// Both have exactly the variables of `bounds`. `None` after bad luck.
fn interpolated_gcd(
    a: &Poly,
    b: &Poly,
    bounds: &Powers,
    primes: &mut impl Iterator<Item = Prime>,
    points: &mut Points,
    spare_bits: u64,
) -> Option<Poly> {
    let stride = |var| a.exponents_of(var).chain(b.exponents_of(var)).fold(0, num_integer::gcd);
    let cost = |&&(var, _): &&(Var, u64)| {
        let leading = |poly: &Poly| poly.exponents_of(var).filter(|&e| e == poly.degree(var)).count();
        (a.degree(var).max(b.degree(var)) / stride(var) / 1024, leading(a).min(leading(b)))
    };
    let &(main, degree) = bounds.iter().min_by_key(cost)?;
    let others = bounds.iter().filter(|bound| bound.0 != main);

    // Interpolate whichever promises to be smallest: the gcd, or what it leaves of one polynomial.
    let (lead_a, lead_b) = (a.leading_in(main), b.leading_in(main));
    let lead = lead_a.gcd(&lead_b);
    let plans = [(None, &lead), (Some(0), &lead_a), (Some(1), &lead_b)].map(|(cofactor, scale)| {
        let own = |var, bound| cofactor.map_or(bound, |i: usize| [a, b][i].degree(var).saturating_sub(bound));
        let degrees = others.clone().map(|&(var, bound)| (var, own(var, bound) + scale.degree(var)));
        (cofactor, scale, degrees.collect_vec())
    });
    let (cofactor, scale, degrees) =
        plans.into_iter().min_by_key(|plan| plan.2.iter().map(|d| u128::from(d.1)).sum::<u128>())?;
    let stride = stride(main);
    let images = Images { polys: [a, b, scale], main, stride, degree, cofactor, others: &degrees };
    // Mignotte's bound on the coefficients ends an attempt that has gone wrong.
    let bits = [a, b].map(|poly| {
        let largest = poly.coefficients.iter().map(Int::bits).max().unwrap_or(0);
        poly.layout.degrees.iter().map(|d| d.1).fold(largest + 64, u64::saturating_add)
    });
    let enough = (bits[0].max(bits[1]) / 24 + spare_bits) as usize;
    let parts = interpolate(&images, &degrees, &mut primes.take(enough), points, spare_bits)?;
    let shifted = (0..).zip(parts).map(|(i, part)| &part * &Poly::term(Int::ONE, vec![(main, i * stride)]));
    let found = Some(Poly::sum(shifted)).filter(|found| !found.is_zero())?.primitive_in(main);
    let common = match cofactor {
        Some(index) => [a, b][index].divide_exactly(&found)?.primitive_in(main),
        None => found,
    };
    let rests = [a.divide_exactly(&common)?, b.divide_exactly(&common)?];
    if common.layout.degrees == *bounds {
        return Some(common);
    }
    (common.degree(main) == degree).then(|| &common * &rests[0].gcd(&rests[1]))
}

impl Poly {
    /// The exponent of `var` in each term.
    pub(super) fn exponents_of(&self, var: Var) -> impl Iterator<Item = u64> + '_ {
        let field = self.layout.position(var).map(|position| self.layout.field(position));
        self.monomials().map(move |monomial| field.map_or(0, |field| field.get(monomial)))
    }
}

/// The coefficients in `main` of the gcd of the first two polynomials, or of one's cofactor, scaled
/// so that the leading one is the third polynomial.
struct Images<'a> {
    polys: [&'a Poly; 3],
    main: Var,
    /// Divides every exponent of `main`.
    stride: u64,
    degree: u64,
    cofactor: Option<usize>,
    others: &'a [(Var, u64)],
}

impl BlackBox for Images<'_> {
    fn sample(&self, prime: Prime, start: &[u64], ratio: &[u64], count: usize) -> Option<Vec<Vec<u64>>> {
        let mut walks = self.polys.map(|poly| {
            let own = |point: &[u64]| {
                let value = |var| self.others.binary_search_by_key(&var, |d| d.0).map_or(1, |i| point[i]);
                poly.vars().into_iter().map(value).collect_vec()
            };
            let places = poly.exponents_of(self.main).map(|e| (e / self.stride) as usize).collect_vec();
            let length = (poly.degree(self.main) / self.stride) as usize + 1;
            (prime.terms_at(poly, &own(start)), prime.monomials_at(poly, &own(ratio)), places, length)
        });
        let mut samples: Vec<Vec<u64>> = Vec::new();
        for _ in 0..count {
            let mut images = walks.each_mut().map(|(terms, steps, places, length)| {
                let mut image = vec![0; *length];
                for ((term, &step), &place) in terms.iter_mut().zip(&*steps).zip(&*places) {
                    *term = prime.mul(*term, step);
                    image[place] = prime.add(image[place], *term);
                }
                image
            });
            let common = prime.gcd(images[0].clone(), images[1].clone());
            let scale = images[2][0];
            if scale == 0 || common.len() as u64 != self.degree / self.stride + 1 {
                return None;
            }
            let values = match self.cofactor {
                Some(index) => prime.divide(&mut images[index], &common),
                None => common.into_iter().map(|value| prime.mul(value, scale)).collect(),
            };
            samples.resize(values.len(), Vec::new());
            samples.iter_mut().zip(values).for_each(|(sample, value)| sample.push(value));
        }
        Some(samples)
    }
}
