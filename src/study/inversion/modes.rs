//! What one pole of a transform adds to the function in time, by partial fractions.
//!
//! A pole is `a + b·w`, where w² is given. That covers a rational pole, the two roots of a quadratic, and a pair of
//! complex poles, in symbols as well as in numbers.

use crate::algebra::Field;

/// `[a, b]` stands for `a + b·w`.
pub type Pair<F> = [F; 2];

/// Arithmetic with the square root w of a number.
pub struct Surds<F> {
    pub square: F,
}

fn plus<F: Field>([a, b]: &Pair<F>, [c, d]: &Pair<F>) -> Pair<F> {
    [a.plus(c), b.plus(d)]
}

fn plain<F: Field>(value: F) -> Pair<F> {
    [value, F::whole(0)]
}

impl<F: Field> Surds<F> {
    fn times(&self, [a, b]: &Pair<F>, [c, d]: &Pair<F>) -> Pair<F> {
        [a.times(c).plus(&b.times(d).times(&self.square)), a.times(d).plus(&b.times(c))]
    }

    fn reciprocal(&self, [a, b]: &Pair<F>) -> Option<Pair<F>> {
        if b.vanishes() {
            return a.power(-1).map(plain);
        }
        let norm = a.times(a).minus(&b.times(b).times(&self.square));
        Some([a.over(&norm)?, b.negative().over(&norm)?])
    }

    /// The first `count` coefficients of a polynomial around a point. Coefficients run from the constant up.
    fn around(&self, poly: &[F], point: &Pair<F>, count: usize) -> Vec<Pair<F>> {
        let mut taylor = vec![plain(F::whole(0)); count];
        for coefficient in poly.iter().rev() {
            let mut carried = plain(coefficient.clone());
            for entry in &mut taylor {
                let next = plus(&self.times(entry, point), &carried);
                carried = std::mem::replace(entry, next);
            }
        }
        taylor
    }

    /// The coefficients of `1/(s − pole)`, `1/(s − pole)²` and so on, where `bottom` has the pole `times` times.
    pub fn principal_part(
        &self,
        [top, bottom]: [&[F]; 2],
        pole: &Pair<F>,
        times: usize,
    ) -> Option<Vec<Pair<F>>> {
        let (top, bottom) =
            (self.around(top, pole, times), self.around(bottom, pole, 2 * times).split_off(times));
        let (scale, mut series) = (self.reciprocal(&bottom[0])?, Vec::<Pair<F>>::new());
        for own in top {
            let known = series.iter().rev().zip(&bottom[1..]).map(|(term, factor)| self.times(term, factor));
            let rest = known.fold(own, |rest, part| plus(&rest, &part.map(|value| value.negative())));
            series.push(self.times(&rest, &scale));
        }
        series.reverse();
        Some(series)
    }

    /// The polynomial in t by which `e^(pole·t)` is multiplied, or in steps `(1 + pole)^t`. None if that base is 0.
    pub fn in_time(&self, parts: &[Pair<F>], pole: &Pair<F>, is_discrete: bool) -> Option<Vec<Pair<F>>> {
        let one = plain(F::whole(1));
        let unit = if is_discrete { self.reciprocal(&plus(pole, &one))? } else { one.clone() };
        // The part of order k + 1 brings t^k/k!, or in steps the binomial coefficient of t and k over base^k.
        let (mut sum, mut basis) = (vec![plain(F::whole(0)); parts.len()], vec![one]);
        for (order, part) in (0..).zip(parts) {
            sum.iter_mut().zip(&basis).for_each(|(sum, term)| *sum = plus(sum, &self.times(part, term)));
            let scale = self.times(&unit, &plain(F::whole(order + 1).power(-1)?));
            let shift = plain(F::whole(if is_discrete { -order } else { 0 }));
            let lower = std::iter::once(plain(F::whole(0))).chain(basis.iter().cloned());
            let own = basis.iter().map(|term| self.times(term, &shift)).chain([plain(F::whole(0))]);
            basis = lower.zip(own).map(|(lower, own)| self.times(&plus(&lower, &own), &scale)).collect();
        }
        Some(sum)
    }
}
