//! Derivatives, limits and sums of closed forms, with the chain rule through transforms, exponentials and integrals.

use std::collections::HashMap;

use itertools::Itertools;

use super::world::{World, diverges, unsupported};
use crate::algebra::{Field, RatFn, Rational, Var};
use crate::error::{Error, Result};
use crate::kernel::{Atom, Function, Shape};
use crate::model::Real;
use crate::syntax::Expr;

/// How often l'Hôpital's rule is applied.
const MOST_DERIVATIVES: usize = 6;

fn unknown() -> Error {
    Error::new("this derivative or limit cannot be taken").hint("write its result out")
}

/// What an atom is a function of.
fn arguments(world: &World, atom: &Atom) -> Vec<RatFn> {
    let laws = |clocks: &mut dyn Iterator<Item = usize>| {
        clocks
            .flat_map(|clock| world.kernel.calculus().laws[clock].arguments().into_iter().cloned())
            .collect_vec()
    };
    match atom {
        Atom::Param(_) | Atom::TransformVariable | Atom::Named(_) => Vec::new(),
        Atom::Exp(argument) | Atom::Log(argument) | Atom::Gamma(argument) => vec![argument.clone()],
        Atom::Power { base, exponent } => vec![base.clone(), exponent.clone()],
        Atom::Moment { clock, .. } => laws(&mut [*clock].into_iter()),
        Atom::Transform { clock, at, .. } | Atom::Survival { clock, at } | Atom::Density { clock, at } => {
            [vec![at.clone()], laws(&mut [*clock].into_iter())].concat()
        }
        Atom::Integral(shapes, until) => {
            let clocks =
                &mut shapes.iter().flat_map(|shape| shape.survivors.iter().chain(&shape.density).copied());
            shapes.iter().map(|shape| shape.rate.clone()).chain(until.clone()).chain(laws(clocks)).collect()
        }
    }
}

/// The calculus of closed forms in one variable.
pub struct Analysis<'w, 'a> {
    world: &'w World<'a>,
    variable: Var,
}

impl<'w, 'a> Analysis<'w, 'a> {
    pub fn new(world: &'w World<'a>, variable: &Expr) -> Result<Self> {
        let value = world.value(variable)?;
        match value.vars()[..] {
            [variable] if value == RatFn::var(variable) => Ok(Analysis { world, variable }),
            _ => Err(unsupported(
                variable,
                "a derivative or a limit is taken in a parameter that has no fixed value here",
            )),
        }
    }

    pub fn moves(&self, form: &RatFn) -> bool {
        form.vars().into_iter().any(|var| {
            var == self.variable
                || arguments(self.world, &self.world.symbols.atoms.get(var))
                    .iter()
                    .any(|form| self.moves(form))
        })
    }

    /// The atom behind `var`, if it moves with the variable only through its own arguments and not through a law.
    fn atom(&self, var: Var) -> Result<Atom> {
        let atom = self.world.symbols.atoms.get(var);
        let own = match &atom {
            Atom::Moment { .. } => 0,
            Atom::Transform { .. } | Atom::Survival { .. } | Atom::Density { .. } => 1,
            Atom::Integral(shapes, until) => shapes.len() + usize::from(until.is_some()),
            _ => usize::MAX,
        };
        let is_law_still = !arguments(self.world, &atom).iter().skip(own).any(|form| self.moves(form));
        is_law_still.then_some(atom).ok_or_else(unknown)
    }

    /// The iterated integral of `shapes` up to a time, or over all times.
    fn integral(&self, shapes: &[Shape], until: Option<&RatFn>) -> Result<RatFn> {
        let (calculus, one) = (self.world.kernel.calculus(), RatFn::whole(1));
        let (outer, inner) = shapes.split_last().ok_or_else(unknown)?;
        let inner =
            inner.iter().fold(Function::constant(one), |inner, shape| inner.times_shape(shape).integral());
        match until {
            Some(until) => Ok(calculus.value_at(&inner.times_shape(outer).integral(), until)),
            None => calculus.total(&inner.times_shape(outer), 0, &RatFn::whole(0)).ok_or_else(unknown),
        }
    }

    pub fn derivative(&self, form: &RatFn) -> Result<RatFn> {
        let moving = form.vars().into_iter().filter(|var| self.moves(&RatFn::var(*var)));
        moving
            .map(|var| Ok(form.derivative(var).times(&self.slope(var)?)))
            .collect::<Result<Vec<_>>>()
            .map(RatFn::total)
    }

    fn slope(&self, var: Var) -> Result<RatFn> {
        if var == self.variable {
            return Ok(RatFn::whole(1));
        }
        let (own, calculus) = (RatFn::var(var), self.world.kernel.calculus());
        Ok(match self.atom(var)? {
            Atom::Exp(exponent) => own.times(&self.derivative(&exponent)?),
            Atom::Log(argument) => self.derivative(&argument)?.over(&argument).ok_or_else(unknown)?,
            Atom::Power { base, exponent } => {
                let by_base = exponent.times(&self.derivative(&base)?).over(&base).ok_or_else(unknown)?;
                let log = self.moves(&exponent).then(|| self.world.symbols.atoms.real(Real::Log(base)));
                own.times(&by_base.plus(&self.derivative(&exponent)?.times(&log.unwrap_or(RatFn::whole(0)))))
            }
            Atom::Transform { clock, order, at } => {
                self.world.transform(clock, order + 1, &at).ok_or_else(unknown)?.times(&self.derivative(&at)?)
            }
            Atom::Survival { clock, at } => {
                calculus.value_at(&calculus.density(clock), &at).times(&self.derivative(&at)?).negative()
            }
            Atom::Integral(shapes, until) if until.as_ref().is_none_or(|until| !self.moves(until)) => {
                let term = |position: usize| {
                    let mut weighted = shapes.clone();
                    weighted[position].power += 1;
                    Ok(self
                        .integral(&weighted, until.as_ref())?
                        .times(&self.derivative(&shapes[position].rate)?))
                };
                RatFn::total((0..shapes.len()).map(term).collect::<Result<Vec<_>>>()?).negative()
            }
            Atom::Integral(shapes, Some(until)) if !shapes.iter().any(|shape| self.moves(&shape.rate)) => {
                let (outer, inner) = shapes.split_last().ok_or_else(unknown)?;
                let inner =
                    if inner.is_empty() { RatFn::whole(1) } else { self.integral(inner, Some(&until))? };
                calculus
                    .value_at(&Function::term(outer.clone(), inner), &until)
                    .times(&self.derivative(&until)?)
            }
            _ => return Err(unknown()),
        })
    }

    fn at(&self, var: Var, point: &RatFn) -> Result<RatFn> {
        if var == self.variable {
            return Ok(point.clone());
        }
        let (atoms, calculus) = (&self.world.symbols.atoms, self.world.kernel.calculus());
        let of = |form: &RatFn| self.limit(form, point)?.ok_or_else(unknown);
        let real =
            |real: Real<RatFn>| if real.fault().is_none() { Ok(atoms.real(real)) } else { Err(unknown()) };
        Ok(match self.atom(var)? {
            Atom::Exp(exponent) => atoms.exp(&of(&exponent)?),
            Atom::Gamma(argument) => real(Real::Gamma(of(&argument)?))?,
            Atom::Log(argument) => real(Real::Log(of(&argument)?))?,
            Atom::Power { base, exponent } => self.world.power(&of(&base)?, &of(&exponent)?)?,
            Atom::Transform { clock, order, at } => {
                self.world.transform(clock, order, &of(&at)?).ok_or_else(unknown)?
            }
            Atom::Survival { clock, at } => calculus.survival_at(clock, &of(&at)?),
            Atom::Density { clock, at } => calculus.value_at(&calculus.density(clock), &of(&at)?),
            Atom::Integral(shapes, until) => {
                let shapes: Vec<_> = shapes
                    .into_iter()
                    .map(|shape| of(&shape.rate).map(|rate| Shape { rate, ..shape }))
                    .try_collect()?;
                self.integral(&shapes, until.as_ref().map(of).transpose()?.as_ref())?
            }
            _ => return Err(unknown()),
        })
    }

    /// None at a pole.
    pub fn limit(&self, form: &RatFn, point: &RatFn) -> Result<Option<RatFn>> {
        let substituted = |form: &RatFn| {
            let moving = form.vars().into_iter().filter(|var| self.moves(&RatFn::var(*var)));
            let values: HashMap<_, _> =
                moving.map(|var| Ok::<_, Error>((var, self.at(var, point)?))).try_collect()?;
            form.evaluate(&|var| values.get(&var).cloned().unwrap_or_else(|| RatFn::var(var)))
                .ok_or_else(unknown)
        };
        let (mut top, mut bottom) =
            (RatFn::from(form.numerator().clone()), RatFn::from(form.denominator().clone()));
        for _ in 0..=MOST_DERIVATIVES {
            let (above, below) = (substituted(&top)?, substituted(&bottom)?);
            if !above.vanishes() || !below.vanishes() {
                return Ok(above.over(&below));
            }
            (top, bottom) = (self.derivative(&top)?, self.derivative(&bottom)?);
        }
        Err(unknown())
    }

    /// The limit of a rational function as the variable grows. None if it has none.
    pub fn limit_at_infinity(&self, form: &RatFn) -> Result<Option<RatFn>> {
        if form.vars().into_iter().any(|var| var != self.variable && self.moves(&RatFn::var(var))) {
            return Err(unknown());
        }
        let turned = RatFn::whole(1).over(&RatFn::var(self.variable)).ok_or_else(unknown)?;
        self.limit(&self.limit(form, &turned)?.ok_or_else(unknown)?, &RatFn::whole(0))
    }
}

/// `sum(body, u, low, high)`, where each term of the body is geometric in u, perhaps times u or u².
pub fn geometric_sum(world: &World, whole: &Expr, args: &[Expr]) -> Result<RatFn> {
    let refuse = || unsupported(whole, "only sums of powers such as c^u are worked out");
    let [body, Expr::Name(variable), low, high] = args else { return Err(refuse()) };
    let index = Expr::Name(variable.clone());
    let form = world.value(body)?;
    let analysis = Analysis::new(world, &index)?;
    let denominator = RatFn::from(form.denominator().clone());
    let (next, start) = (world.value(&index)?.plus(&RatFn::whole(1)), world.value(low)?);
    let at = |term: &RatFn, point: &RatFn| analysis.limit(term, point)?.ok_or_else(refuse);
    let mut terms = Vec::new();
    // Terms with the same powers of the moving atoms have the same ratio.
    let key = |(_, powers): &(_, Vec<(Var, u64)>)| {
        powers.iter().copied().filter(|(var, _)| analysis.moves(&RatFn::var(*var))).collect_vec()
    };
    for (_, group) in
        form.numerator().terms().into_group_map_by(key).into_iter().sorted_by_key(|(key, _)| key.clone())
    {
        let term =
            RatFn::from(crate::algebra::Poly::from_terms(group)).over(&denominator).ok_or_else(refuse)?;
        let degree = term.numerator().degree(analysis.variable);
        let power = RatFn::var(analysis.variable).power(degree as i64).ok_or_else(refuse)?;
        let plain = term.over(&power).ok_or_else(refuse)?;
        let ratio = at(&plain, &next)?
            .over(&plain)
            .filter(|ratio| !analysis.moves(ratio) && degree <= 2)
            .ok_or_else(refuse)?;
        let Some(gap) = RatFn::whole(1).over(&RatFn::whole(1).minus(&ratio)) else {
            return Err(if *high == Expr::name("inf") { diverges(whole) } else { refuse() });
        };
        // The tail from n is c·r^n times the mean of (n + k)^degree under the weights r^k.
        let tail = |from: &RatFn| {
            let first = ratio.times(&gap);
            let moments =
                [RatFn::whole(1), first.clone(), first.times(&gap).times(&ratio.plus(&RatFn::whole(1)))];
            let mean = match degree {
                0 => moments[0].clone(),
                1 => from.plus(&moments[1]),
                _ => from.times(&from.plus(&moments[1]).plus(&moments[1])).plus(&moments[2]),
            };
            Ok::<_, Error>(at(&plain, from)?.times(&gap).times(&mean))
        };
        terms.push(tail(&start)?);
        if *high != Expr::name("inf") {
            terms.push(tail(&world.value(high)?.plus(&RatFn::whole(1)))?.negative());
        } else if ratio.as_rational().is_some_and(|ratio| ratio.times(&ratio) >= Rational::whole(1)) {
            return Err(diverges(whole));
        }
    }
    Ok(RatFn::total(terms))
}
