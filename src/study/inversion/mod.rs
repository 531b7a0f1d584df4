//! Measures as formulas in time, by inverting their transforms.
//!
//! With phase-type laws a transform is rational in s. In steps, the same equations give `Σ f(t)/(1 + s)^(t + 1)`,
//! so a pole at r brings `(1 + r)^t` where continuous time has `e^(rt)`.

mod modes;
mod transform;

use std::collections::HashMap;

use itertools::Itertools;

use modes::{Pair, Surds};
pub use transform::Function;
use transform::transform;

use crate::algebra::{ComplexRoot, Field, Poly, RatFn, Rational, Var, complex_roots};
use crate::error::{Error, Result};
use crate::kernel::Atom;
use crate::limits::Limits;
use crate::model::{Setting, Time};
use crate::solve::{Ball, Point, Symbols, enclose};

/// More roots would take minutes, and their sum would fill pages.
const MOST_ROOTS: u64 = 60;
/// A transform in the parameters is given up at this share of the limit on terms: a long one does not split.
const SHARE_OF_LIMIT: usize = 1000;

/// The terms that one real pole brings, or two conjugate ones.
pub struct Mode<F> {
    pub centre: F,
    /// The poles are `centre ± w`, and this is w². None for a single pole.
    pub square: Option<F>,
    /// For each power of t, its coefficient at the pole `centre + w`.
    pub polynomial: Vec<Pair<F>>,
}

pub struct Inverse<F> {
    pub modes: Vec<Mode<F>>,
    /// In steps: what is to be added at t = 0, 1 and so on, for poles whose base is 0.
    pub early: Vec<F>,
}

/// A transform, with the factors of its denominator.
struct Factored {
    sides: [Vec<RatFn>; 2],
    factors: Vec<(Poly, u64)>,
    variable: Var,
    is_discrete: bool,
}

/// From the constant up.
fn listed(poly: &Poly, var: Var) -> Vec<RatFn> {
    let mut listed = vec![RatFn::whole(0); poly.degree(var) as usize + 1];
    poly.coefficients_in(var).into_iter().for_each(|(power, part)| listed[power as usize] = part.into());
    listed
}

impl<F: Field> Inverse<F> {
    /// Adds the pole `centre + w`, where w² is `square`.
    fn add(
        &mut self,
        sides: &[Vec<F>; 2],
        centre: F,
        square: Option<F>,
        times: u64,
        is_discrete: bool,
    ) -> Option<()> {
        let surds = Surds { square: square.clone().unwrap_or(F::whole(0)) };
        let pole = [centre.clone(), F::whole(square.is_some().into())];
        let parts = surds.principal_part([&sides[0], &sides[1]], &pole, times as usize)?;
        match surds.in_time(&parts, &pole, is_discrete) {
            Some(polynomial) => self.modes.push(Mode { centre, square, polynomial }),
            None if square.is_none() && centre == F::whole(-1) => {
                self.early = parts.into_iter().map(|[part, _]| part).collect()
            }
            None => return None,
        }
        Some(())
    }
}

impl Factored {
    fn new(transform: &RatFn, variable: Var, is_discrete: bool) -> Result<Factored> {
        let poles = transform
            .denominator()
            .factors()
            .1
            .iter()
            .map(|(factor, _)| factor.degree(variable))
            .sum::<u64>();
        if poles > MOST_ROOTS {
            return Err(Error::limit(format!(
                "this formula has {poles} terms, which passes the limit of {MOST_ROOTS}"
            ))
            .hint("`transient` gives its values"));
        }
        let sides = [transform.numerator(), transform.denominator()].map(|side| listed(side, variable));
        Ok(Factored { sides, factors: transform.denominator().low_factors(variable), variable, is_discrete })
    }

    /// None unless each factor has the degree one or two.
    fn exact(&self) -> Option<Inverse<RatFn>> {
        let mut inverse = Inverse { modes: Vec::new(), early: Vec::new() };
        self.factors.iter().all(|(factor, _)| factor.degree(self.variable) <= 2).then_some(())?;
        for (factor, times) in &self.factors {
            let (centre, square) = match &listed(factor, self.variable)[..] {
                [constant, linear, square] => {
                    let centre = linear.over(&square.times(&RatFn::whole(-2)))?;
                    (centre.clone(), Some(centre.times(&centre).minus(&constant.over(square)?)))
                }
                linear => (linear[0].negative().over(&linear[1])?, None),
            };
            inverse.add(&self.sides, centre, square, *times, self.is_discrete)?;
        }
        Some(inverse)
    }

    /// For a transform in numbers. Each pair of poles is complex, with a negative square.
    fn numerical(&self) -> Option<Inverse<Ball>> {
        let numbers = |side: &Vec<RatFn>| {
            side.iter().map(|value| Some(Ball::from_rational(&value.as_rational()?))).collect()
        };
        let [top, bottom]: [Option<Vec<Ball>>; 2] = self.sides.each_ref().map(numbers);
        let (sides, mut inverse) = ([top?, bottom?], Inverse { modes: Vec::new(), early: Vec::new() });
        for (factor, times) in &self.factors {
            let poles = match &listed(factor, self.variable)[..] {
                [constant, linear] => {
                    vec![(Ball::from_rational(&constant.negative().over(linear)?.as_rational()?), None)]
                }
                _ => {
                    let pole = |root: ComplexRoot| {
                        let ball = |middle: &Rational| Ball::new(middle.clone(), root.radius.clone());
                        let square = ball(&root.imaginary).times(&ball(&root.imaginary)).negative();
                        (ball(&root.real), (!root.imaginary.vanishes()).then_some(square))
                    };
                    complex_roots(factor)?.into_iter().map(pole).collect_vec()
                }
            };
            for (centre, square) in poles {
                inverse.add(&sides, centre, square, *times, self.is_discrete)?;
            }
        }
        inverse.modes.sort_by(|a, b| b.centre.middle.cmp(&a.centre.middle));
        Some(inverse)
    }
}

/// A function of time, in the parameters and at their values, as far as each can be had.
pub struct Inverted<'a> {
    symbols: &'a Symbols<'a>,
    point: Point,
    pub exact: Option<Inverse<RatFn>>,
    pub numerical: Option<Inverse<Ball>>,
}

impl<'a> Inverted<'a> {
    pub fn new(symbols: &'a Symbols<'a>, setting: &Setting, function: &Function) -> Result<Inverted<'a>> {
        let (model, point) = (symbols.model, Point { params: setting.values.clone(), ..Point::default() });
        let (is_discrete, variable) =
            (model.time != Time::Continuous, symbols.atoms.var(Atom::TransformVariable));
        let limits = Limits { terms: setting.limits.terms.div_ceil(SHARE_OF_LIMIT), ..setting.limits };
        let generic = transform(symbols, function, &limits)
            .and_then(|form| Factored::new(&form, variable, is_discrete));
        let exact = generic.as_ref().ok().and_then(Factored::exact);
        // Solved anew, since at the values an arc may vanish and poles may coincide.
        let valued = Symbols::new(model, &setting.keeping([])).and_then(|valued| {
            let form = transform(&valued, function, &setting.limits)?;
            let number = |var| match var == variable {
                true => Some(RatFn::var(var)),
                false => {
                    Some(RatFn::from_rational(&short(&enclose(&valued, &RatFn::var(var), &point)?.middle)))
                }
            };
            let numbers: Option<HashMap<_, _>> =
                form.vars().into_iter().map(|var| Some((var, number(var)?))).collect();
            let form =
                numbers.and_then(|numbers| form.evaluate(&|var| numbers[&var].clone())).ok_or_else(|| {
                    Error::new("no formula in the parameters was found, and some parameter has no value")
                        .hint("give each parameter a value with --set, and the roots are found to 12 digits")
                })?;
            Factored::new(&form, variable, is_discrete)
        });
        let numerical =
            if exact.is_some() { valued.ok() } else { Some(valued?) }.and_then(|valued| valued.numerical());
        Ok(Inverted { symbols, point, exact, numerical })
    }

    pub fn at_values(&self, form: &RatFn) -> Option<Rational> {
        Some(enclose(self.symbols, form, &self.point)?.middle)
    }

    /// Whether the exact formula has no value at the parameters' values, although the function has.
    pub fn is_degenerate(&self) -> bool {
        let modes = || self.exact.iter().flat_map(|exact| &exact.modes);
        let mut squares = modes().filter_map(|mode| self.at_values(mode.square.as_ref()?));
        self.numerical.is_some()
            && (squares.any(|square| square.vanishes())
                || modes()
                    .flat_map(|mode| mode.polynomial.as_flattened())
                    .any(|part| self.at_values(part).is_none()))
    }
}

/// A value that is not rational, to 40 digits.
fn short(value: &Rational) -> Rational {
    let scale = Rational::whole(2)
        .power(134 + value.denom().bits() as i64 - value.numer().bits() as i64)
        .unwrap_or_default();
    value.times(&scale).round().over(&scale).unwrap_or_default()
}
