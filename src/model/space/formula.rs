//! Formulas that differ from state to state only in some whole numbers.

use num_bigint::BigInt;
use num_traits::{ToPrimitive, Zero};

use crate::algebra::{Field, Rational};
use crate::error::Result;
use crate::model::Scope;
use crate::syntax::{Call, Expr, Name};

/// A formula with holes for whole numbers. `T` stands for each part that has none.
#[derive(Clone, Debug)]
pub enum Template<T = Expr> {
    Fixed(T),
    Hole(usize),
    /// Apart from the holes, because its value may pass 64 bits.
    Binomial(usize, usize),
    Neg(Box<Template<T>>),
    Sum(Vec<Template<T>>),
    Product(Vec<Template<T>>),
    Quotient(Box<[Template<T>; 2]>),
    Power(Box<[Template<T>; 2]>),
    Call(Name, Vec<Template<T>>),
}

/// The ways to choose `k` of `n`, which are none unless `0 <= k <= n`.
pub fn binomial(n: i64, k: i64) -> BigInt {
    match (0..=n).contains(&k) {
        true => (0..k.min(n - k)).fold(BigInt::from(1), |ways, taken| ways * (n - taken) / (taken + 1)),
        false => BigInt::zero(),
    }
}

impl Template {
    pub fn filled(&self, holes: &[i64]) -> Expr {
        let fill = |part: &Template| part.filled(holes);
        match self {
            Template::Fixed(formula) => formula.clone(),
            Template::Hole(hole) => Expr::integer(holes[*hole]),
            Template::Binomial(n, k) => Expr::integer(binomial(holes[*n], holes[*k])),
            Template::Neg(size) => fill(size).negated(),
            Template::Sum(terms) => Expr::sum(terms.iter().map(fill)),
            Template::Product(factors) => Expr::product(factors.iter().map(fill)),
            Template::Quotient(parts) => match parts.each_ref().map(fill) {
                // 0/0 is left for the evaluation to report.
                [top, bottom] if bottom.is_zero() => Expr::Quotient(Box::new(top), Box::new(bottom)),
                [Expr::Number(top, _), Expr::Number(bottom, _)] => Expr::number(top / bottom),
                [top, bottom] => top.over(bottom),
            },
            Template::Power(parts) => fill(&parts[0]).raised_to(fill(&parts[1])),
            Template::Call(name, args) => Expr::Call(Box::new(Call {
                name: name.clone(),
                primes: 0,
                args: args.iter().map(fill).collect(),
            })),
        }
    }

    /// Whether it is 0 whatever the parameters are, as far as its form shows.
    pub fn vanishes(&self, holes: &[i64]) -> bool {
        match self {
            Template::Fixed(formula) => formula.is_zero(),
            Template::Hole(hole) => holes[*hole] == 0,
            Template::Binomial(n, k) => !(0..=holes[*n]).contains(&holes[*k]),
            Template::Neg(size) => size.vanishes(holes),
            Template::Sum(terms) => terms.iter().all(|term| term.vanishes(holes)),
            Template::Product(factors) => factors.iter().any(|factor| factor.vanishes(holes)),
            Template::Quotient(parts) => parts[0].vanishes(holes) && !parts[1].vanishes(holes),
            Template::Power(..) | Template::Call(..) => false,
        }
    }

    /// Each part that has no holes, as a number. One that has no value, or no normal one, is NaN.
    fn at(&self, scope: &Scope<Rational>) -> Template<f64> {
        let at = |part: &Template| part.at(scope);
        match self {
            Template::Fixed(formula) => Template::Fixed(match scope.value(formula) {
                Ok(value) if value.is_zero() => 0.0,
                Ok(value) => value.to_f64().filter(|near| near.is_normal()).unwrap_or(f64::NAN),
                Err(_) => f64::NAN,
            }),
            Template::Hole(hole) => Template::Hole(*hole),
            Template::Binomial(n, k) => Template::Binomial(*n, *k),
            Template::Neg(size) => Template::Neg(Box::new(at(size))),
            Template::Sum(terms) => Template::Sum(terms.iter().map(at).collect()),
            Template::Product(factors) => Template::Product(factors.iter().map(at).collect()),
            Template::Quotient(parts) => Template::Quotient(Box::new(parts.each_ref().map(at))),
            Template::Power(parts) => Template::Power(Box::new(parts.each_ref().map(at))),
            Template::Call(..) => Template::Fixed(f64::NAN),
        }
    }
}

impl Template<f64> {
    /// The value to a few roundings; None where floating point would lose more than that.
    fn quickly(&self, holes: &[i64]) -> Option<f64> {
        const HIGHEST_POWER: f64 = 8.0;
        let normal = |value: f64| value.is_normal().then_some(value);
        match self {
            Template::Fixed(value) => Some(*value).filter(|value| !value.is_nan()),
            Template::Hole(hole) => Some(holes[*hole] as f64),
            Template::Binomial(n, k) => normal(binomial(holes[*n], holes[*k]).to_f64()?),
            Template::Neg(size) => Some(-size.quickly(holes)?),
            Template::Sum(terms) => {
                let add = |(sum, size): (f64, f64), term: &Self| {
                    term.quickly(holes).map(|x| (sum + x, size + x.abs()))
                };
                let (sum, size) = terms.iter().try_fold((0.0, 0.0), add)?;
                (4.0 * sum.abs() >= size).then_some(sum)
            }
            Template::Product(factors) => {
                factors.iter().try_fold(1.0, |product: f64, factor| match factor.quickly(holes)? {
                    factor if factor == 0.0 || product == 0.0 => Some(0.0),
                    factor => normal(product * factor),
                })
            }
            Template::Quotient(parts) => normal(parts[0].quickly(holes)? / parts[1].quickly(holes)?),
            Template::Power(parts) => match parts[1] {
                Template::Hole(hole) if (holes[hole] as f64).abs() <= HIGHEST_POWER => {
                    normal(parts[0].quickly(holes)?.powi(holes[hole] as i32))
                }
                _ => None,
            },
            Template::Call(..) => None,
        }
    }
}

/// Numbered formulas, each a template and the values of its holes.
#[derive(Clone, Debug, Default)]
pub struct Formulas {
    templates: Vec<Template>,
    /// The template, and where the values of its holes begin.
    entries: Vec<(u32, u32)>,
    holes: Vec<i64>,
}

impl Formulas {
    pub fn new(templates: Vec<Template>) -> Formulas {
        Formulas { templates, ..Formulas::default() }
    }

    pub fn count(&self) -> usize {
        self.entries.len()
    }

    pub fn add(&mut self, template: usize, holes: &[i64]) -> u32 {
        self.entries.push((template as u32, self.holes.len() as u32));
        self.holes.extend(holes);
        self.entries.len() as u32 - 1
    }

    pub fn add_fixed(&mut self, formula: Expr) -> u32 {
        self.templates.push(Template::Fixed(formula));
        self.add(self.templates.len() - 1, &[])
    }

    pub fn template(&self, formula: u32) -> usize {
        self.entries[formula as usize].0 as usize
    }

    /// The values of its holes, followed by those of later formulas.
    pub fn holes(&self, formula: u32) -> &[i64] {
        &self.holes[self.entries[formula as usize].1 as usize..]
    }

    pub fn formula(&self, formula: u32) -> Expr {
        self.templates[self.template(formula)].filled(self.holes(formula))
    }

    /// Gives the value of a formula. One that underflows stays positive.
    pub fn values<'a>(&'a self, scope: &'a Scope<Rational>) -> impl Fn(u32) -> Result<f64> + 'a {
        let templates: Vec<_> = self.templates.iter().map(|template| template.at(scope)).collect();
        move |formula| match templates[self.template(formula)].quickly(self.holes(formula)) {
            Some(value) => Ok(value),
            None => scope.value(&self.formula(formula)).map(|value| match f64::from_rational(&value) {
                near if near.abs() < f64::MIN_POSITIVE && !value.is_zero() => {
                    f64::MIN_POSITIVE.copysign(near)
                }
                near => near,
            }),
        }
    }
}
