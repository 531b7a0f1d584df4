//! Turns a closed form at given values into a number with a bound on its error.

use std::collections::HashMap;

use num_traits::{Signed, ToPrimitive};

use super::ball::Ball;
use super::closed_form::Symbols;
use crate::algebra::{Field, RatFn, Rational, Var};
use crate::kernel::{Atom, Calculus, atom_value};
use crate::syntax::Expr;

/// Several times the rounding error of an atom that is computed in floating point.
const DISTURBANCE: f64 = 2e-14;

/// Values for what a closed form leaves free.
#[derive(Clone, Default)]
pub struct Point {
    pub params: Vec<Option<Rational>>,
    pub transform: Option<Rational>,
    pub time: Option<Rational>,
}

/// None if the form has an unknown in it, or an integral that cannot be computed.
pub fn enclose(symbols: &Symbols, form: &RatFn, point: &Point) -> Option<Ball> {
    enclose_under(Calculus { atoms: &symbols.atoms, laws: &symbols.instance.laws }, form, point)
}

pub(super) fn enclose_under(calculus: Calculus, form: &RatFn, point: &Point) -> Option<Ball> {
    let atoms = form.vars().into_iter().map(|var| Some((var, atom(calculus, var, point)?)));
    let atoms: HashMap<_, _> = atoms.collect::<Option<_>>()?;
    let central = form.evaluate(&|var| atoms[&var].middle.clone())?;
    // Each atom is moved by itself: its occurrences cancel, which arithmetic on balls would not see.
    let mut spread = Rational::default();
    for (&shifted, own) in atoms.iter().filter(|(_, atom)| !atom.radius.vanishes()) {
        let own = own.middle.plus(&own.radius);
        let moved =
            form.evaluate(&|var| if var == shifted { own.clone() } else { atoms[&var].middle.clone() })?;
        spread = spread.plus(&Ball::new(Rational::default(), moved.minus(&central).abs()).radius);
    }
    Some(Ball::new(central, spread))
}

fn atom(calculus: Calculus, var: Var, point: &Point) -> Option<Ball> {
    let (atom, argument) = (calculus.atoms.get(var), |value: &RatFn| enclose_under(calculus, value, point));
    let given = |value: &Option<Rational>| value.as_ref().map(Ball::from_rational);
    match &atom {
        Atom::Param(id) => return given(point.params.get(*id)?),
        Atom::TransformVariable => return given(&point.transform),
        Atom::Named(Expr::Name(_)) => return given(&point.time),
        Atom::Power { base, exponent } => return argument(base)?.raised(&argument(exponent)?),
        Atom::Exp(exponent) => return argument(exponent)?.exp(),
        Atom::Log(of) => return argument(of)?.log(),
        Atom::Gamma(of) => return argument(of)?.gamma(),
        Atom::Survival { clock, at } if at.as_rational().is_none() => {
            if let Some(at) = argument(at)?.as_rational() {
                return argument(&calculus.survival_at(*clock, &RatFn::from_rational(&at)));
            }
        }
        _ => {}
    }
    let float = |value: &RatFn| {
        argument(value).filter(|ball| ball.share().is_some_and(|share| share < 1e-16))?.middle.to_f64()
    };
    Ball::near(atom_value(&atom, calculus.laws, &float)?, DISTURBANCE)
}
