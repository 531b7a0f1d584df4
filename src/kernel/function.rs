//! Functions of the time since a regeneration, closed under integration.
//!
//! Each term is a [`Shape`] times an iterated integral of shapes. Integration by parts brings every
//! integral to one of a fixed set of forms, so that identities such as "rows sum to 1" hold term by term.

use std::collections::BTreeMap;

use itertools::Itertools;

use crate::algebra::{Field, RatFn};
use crate::model::ClockId;

/// `t^power · e^(-rate·t)`, times each survivor's survival function, times at most one density.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Shape {
    pub power: usize,
    pub rate: RatFn,
    pub survivors: Vec<ClockId>,
    pub density: Option<ClockId>,
}

/// An integral of shapes over `0 < t1 < t2 < … < t`, innermost first. The empty one is 1.
pub type Iterated = Vec<Shape>;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Function(BTreeMap<(Shape, Iterated), RatFn>);

impl Shape {
    pub fn one() -> Shape {
        Shape::exponential(0, RatFn::whole(0))
    }

    pub fn exponential(power: usize, rate: RatFn) -> Shape {
        Shape { power, rate, survivors: Vec::new(), density: None }
    }

    fn times(&self, other: &Shape) -> Shape {
        Shape {
            power: self.power + other.power,
            rate: self.rate.plus(&other.rate),
            survivors: self.survivors.iter().merge(&other.survivors).copied().collect(),
            density: self.density.or(other.density),
        }
    }

    /// The derivative of a shape that has no density.
    fn derivative(&self) -> Function {
        let mut result = Function::term(self.clone(), self.rate.negative());
        if let Some(power) = self.power.checked_sub(1) {
            result.add(Shape { power, ..self.clone() }, Vec::new(), RatFn::whole(self.power as i64));
        }
        for index in 0..self.survivors.len() {
            let mut ending = self.clone();
            ending.density = Some(ending.survivors.remove(index));
            result.add(ending, Vec::new(), RatFn::whole(-1));
        }
        result
    }

    /// A shape whose derivative holds this one, unless this one's integral is kept as it is.
    fn primitive(&self) -> Option<Shape> {
        let flat = self.rate.vanishes();
        match (self.density, self.survivors.last()) {
            (None, _) if !flat => Some(self.clone()),
            (None, _) => (self.survivors.len() < 2).then(|| Shape { power: self.power + 1, ..self.clone() }),
            (Some(clock), last) => (flat && last.map_or(self.power == 0, |&last| clock >= last)).then(|| {
                let survivors = self.survivors.iter().copied().chain([clock]).collect();
                Shape { survivors, density: None, ..self.clone() }
            }),
        }
    }
}

impl Function {
    pub fn term(shape: Shape, coefficient: RatFn) -> Function {
        let mut function = Function::default();
        function.add(shape, Vec::new(), coefficient);
        function
    }

    pub fn constant(value: RatFn) -> Function {
        Function::term(Shape::one(), value)
    }

    pub fn terms(&self) -> impl Iterator<Item = (&Shape, &Iterated, &RatFn)> {
        self.0.iter().map(|((shape, inner), coefficient)| (shape, inner, coefficient))
    }

    /// The terms of all coefficients: the measure of work that limits apply to.
    pub fn size(&self) -> usize {
        self.0.values().map(RatFn::size).sum()
    }

    fn add(&mut self, shape: Shape, inner: Iterated, coefficient: RatFn) {
        let key = (shape, inner);
        let sum = self.0.remove(&key).map_or(coefficient.clone(), |old| old.plus(&coefficient));
        if !sum.vanishes() {
            self.0.insert(key, sum);
        }
    }

    pub fn add_scaled(&mut self, other: &Function, factor: &RatFn) {
        for (shape, inner, coefficient) in other.terms() {
            self.add(shape.clone(), inner.clone(), coefficient.times(factor));
        }
    }

    pub fn times_shape(&self, factor: &Shape) -> Function {
        Function(
            self.terms().map(|(shape, inner, c)| ((shape.times(factor), inner.clone()), c.clone())).collect(),
        )
    }

    /// The product. At most one side may hold integrals, and at most one densities.
    pub fn times(&self, other: &Function) -> Function {
        debug_assert!(self.can_multiply(other));
        let mut product = Function::default();
        for (left, right) in self.terms().cartesian_product(other.terms().collect_vec()) {
            product.add(left.0.times(right.0), [&left.1[..], right.1].concat(), left.2.times(right.2));
        }
        product
    }

    pub fn can_multiply(&self, other: &Function) -> bool {
        let integrals = |f: &Function| f.terms().any(|(_, inner, _)| !inner.is_empty());
        let densities = |f: &Function| f.terms().any(|(shape, ..)| shape.density.is_some());
        !(integrals(self) && integrals(other) || densities(self) && densities(other))
    }

    /// The integral from 0 to t.
    pub fn integral(&self) -> Function {
        let (mut result, mut pending) = (Function::default(), self.clone());
        // Highest powers go first, so that what they hand down is integrated once.
        while let Some(((shape, mut inner), coefficient)) = pending.0.pop_last() {
            let Some(primitive) = shape.primitive() else {
                inner.push(shape);
                result.add(Shape::one(), inner, coefficient);
                continue;
            };
            let mut others = primitive.derivative();
            let own = others.0.remove(&(shape, Vec::new()));
            let scale = own.and_then(|own| coefficient.over(&own)).expect("the derivative holds the shape");
            for (other, _, factor) in others.terms() {
                pending.add(other.clone(), inner.clone(), factor.times(&scale).negative());
            }
            result.add(primitive.clone(), inner.clone(), scale.clone());
            match inner.pop() {
                Some(outermost) => pending.add(primitive.times(&outermost), inner, scale.negative()),
                None if primitive.power == 0 => result.add(Shape::one(), inner, scale.negative()),
                None => {}
            }
        }
        result
    }

    /// The solution of `x' = self - rate·x` with `x(0) = initial`.
    pub fn decayed(&self, rate: &RatFn, initial: &RatFn) -> Function {
        let mut grown = self.times_shape(&Shape::exponential(0, rate.negative())).integral();
        grown.add(Shape::one(), Vec::new(), initial.clone());
        grown.times_shape(&Shape::exponential(0, rate.clone()))
    }
}
