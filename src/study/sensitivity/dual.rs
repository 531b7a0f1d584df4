//! Exact numbers that carry their derivative in one parameter.

use itertools::Itertools;

use crate::algebra::{Equations, Field, Rational, solve_rational};
use crate::error::Result;
use crate::kernel::{Solver, Walk};

#[derive(Clone, Debug, PartialEq)]
pub struct Dual {
    pub value: Rational,
    pub slope: Rational,
}

impl Field for Dual {
    fn from_rational(value: &Rational) -> Dual {
        Dual { value: value.clone(), slope: Rational::default() }
    }

    fn whole(value: i64) -> Dual {
        Dual::from_rational(&Rational::whole(value))
    }

    fn vanishes(&self) -> bool {
        self.value.vanishes() && self.slope.vanishes()
    }

    fn plus(&self, other: &Dual) -> Dual {
        Dual { value: self.value.plus(&other.value), slope: self.slope.plus(&other.slope) }
    }

    fn times(&self, other: &Dual) -> Dual {
        let slope = self.value.times(&other.slope).plus(&self.slope.times(&other.value));
        Dual { value: self.value.times(&other.value), slope }
    }

    fn negative(&self) -> Dual {
        Dual { value: -&self.value, slope: -&self.slope }
    }

    fn over(&self, other: &Dual) -> Option<Dual> {
        let value = self.value.over(&other.value)?;
        Some(Dual { slope: self.slope.minus(&value.times(&other.slope)).over(&other.value)?, value })
    }

    fn power(&self, exponent: i64) -> Option<Dual> {
        let outer = if exponent == 0 { Rational::default() } else { self.value.power(exponent - 1)? };
        Some(Dual {
            value: self.value.power(exponent)?,
            slope: outer.times(&Rational::whole(exponent)).times(&self.slope),
        })
    }

    fn as_rational(&self) -> Option<Rational> {
        self.slope.vanishes().then(|| self.value.clone())
    }

    fn size(&self) -> usize {
        1
    }
}

/// Solves `A x = b` together with `A x' + A' x = b'`.
pub struct Differentiating;

impl Solver<Dual> for Differentiating {
    fn values(&self, walk: &Walk<Dual>) -> Result<Vec<Dual>> {
        let Equations { rows, sides, wanted } = walk.equations();
        let size = rows.len();
        let part = |row: &[(usize, Dual)], shift: usize, of: fn(&Dual) -> &Rational| {
            row.iter().map(|(column, entry)| (column + shift, of(entry).clone())).collect_vec()
        };
        let for_slopes =
            rows.iter().map(|row| [part(row, 0, |x| &x.value), part(row, size, |x| &x.slope)].concat());
        let for_values = rows.iter().map(|row| part(row, size, |x| &x.value));
        let both = |side: &Vec<Dual>| {
            side.iter().map(|x| &x.slope).chain(side.iter().map(|x| &x.value)).cloned().collect()
        };
        let mut equations = Equations {
            rows: for_slopes.chain(for_values).collect(),
            sides: sides.iter().map(both).collect(),
            wanted,
        };
        let slopes = solve_rational(&equations)?;
        equations.wanted += size;
        Ok(solve_rational(&equations)?
            .into_iter()
            .zip(slopes)
            .map(|(value, slope)| Dual { value, slope })
            .collect())
    }
}
