//! The terms of an inverted transform as a formula in t.

use itertools::Itertools;
use num_traits::Signed;

use crate::algebra::{Field, RatFn, Rational};
use crate::derive::Presenter;
use crate::derive::readable::unused_names;
use crate::model::{Model, Time};
use crate::render::decimal::rounded;
use crate::render::{Block, Document, Inline};
use crate::solve::Ball;
use crate::solve::values::{DIGITS, Value, to_f64};
use crate::study::inversion::{Function, Inverse, Mode};
use crate::syntax::Expr;

/// A formula, and the names that it uses. Each name's definition uses only those before it.
pub struct InTime {
    pub formula: Expr,
    pub definitions: Vec<(Expr, Expr)>,
    /// In steps: what is to be added at t = 0, 1 and so on.
    pub early: Vec<Expr>,
}

struct Writer<'a> {
    model: &'a Model,
    time: &'a Expr,
    definitions: Vec<(Expr, Expr)>,
}

fn sqrt(square: Expr) -> Expr {
    Expr::call("sqrt", vec![square])
}

impl Writer<'_> {
    fn is_discrete(&self) -> bool {
        self.model.time != Time::Continuous
    }

    /// A name such as `r1` for a formula, unless that is short.
    fn named(&mut self, letters: &[&str], formula: Expr) -> Expr {
        if formula.symbol_count() <= 1
            && formula
                .operands()
                .iter()
                .all(|part| part.operands().is_empty() && !matches!(part, Expr::Call(_)))
            && !matches!(formula, Expr::Call(_))
        {
            return formula;
        }
        let stem = unused_names(self.model, letters).next().unwrap_or_default();
        let count = self
            .definitions
            .iter()
            .filter(|(name, _)| name.to_string().trim_end_matches(char::is_numeric) == stem)
            .count();
        self.definitions.push((Expr::name(format!("{stem}{}", count + 1)), formula));
        self.definitions[self.definitions.len() - 1].0.clone()
    }

    /// `e^(-rate·t)`, or in steps `rate^t`.
    fn decay(&self, rate: Expr) -> Expr {
        match self.is_discrete() {
            true => rate.raised_to(self.time.clone()),
            false if rate.is_zero() => Expr::integer(1),
            false => Expr::call("exp", vec![Expr::product([rate, self.time.clone()]).negated()]),
        }
    }

    fn polynomial(&self, coefficients: impl Iterator<Item = Expr>) -> Expr {
        let term = |(power, coefficient)| {
            Expr::product([coefficient, self.time.clone().raised_to(Expr::integer(power))])
        };
        Expr::sum(coefficients.enumerate().map(term))
    }

    fn waves(&self, frequency: &Expr, [cosines, sines]: [Vec<Expr>; 2]) -> Expr {
        let wave = |(name, coefficients): (&str, Vec<Expr>)| {
            let angle = Expr::product([frequency.clone(), self.time.clone()]);
            Expr::product([self.polynomial(coefficients.into_iter()), Expr::call(name, vec![angle])])
        };
        Expr::sum([("cos", cosines), ("sin", sines)].map(wave))
    }

    fn exact(&mut self, presenter: &Presenter, mode: &Mode<RatFn>, is_complex: bool) -> Expr {
        let (write, times) = (
            |value: &RatFn| presenter.closed_form(value),
            |value: &RatFn, factor: i64| value.times(&RatFn::whole(factor)),
        );
        // The rate of decay, or the base of a power, midway between the poles.
        let middle =
            if self.is_discrete() { mode.centre.plus(&RatFn::whole(1)) } else { mode.centre.negative() };
        let Some(square) = &mode.square else {
            let coefficients = mode.polynomial.iter().map(|[a, _]| write(a));
            return Expr::product([self.polynomial(coefficients), self.decay(write(&middle))]);
        };
        // The poles are d apart, and b·w is written as 2b·w²/d.
        let gap =
            self.named(&["d", "g", "delta"], sqrt(write(&times(square, if is_complex { -4 } else { 4 }))));
        let over_gap = |b: &RatFn, factor: i64| {
            let whole = times(&b.times(square), factor);
            let [top, bottom] =
                [whole.numerator(), whole.denominator()].map(|side| write(&side.clone().into()));
            top.over(Expr::product([bottom, gap.clone()]))
        };
        if is_complex {
            let cosines = mode.polynomial.iter().map(|[a, _]| write(&times(a, 2))).collect();
            let sines = mode
                .polynomial
                .iter()
                .map(|[_, b]| self.named(&["c", "k", "b", "z"], over_gap(b, 4)))
                .collect();
            let (size, frequency) = match self.is_discrete() {
                true => {
                    let size =
                        self.named(&["r", "u", "rho"], sqrt(write(&middle.times(&middle).minus(square))));
                    (size.clone(), Expr::call("acos", vec![write(&middle).over(size)]))
                }
                false => (write(&middle), gap.over(Expr::integer(2))),
            };
            let frequency = self.named(&["omega", "theta"], frequency);
            return Expr::product([self.decay(size), self.waves(&frequency, [cosines, sines])]);
        }
        Expr::sum([1, -1].map(|side| {
            let shift = if (side == 1) == self.is_discrete() { gap.clone() } else { gap.clone().negated() };
            let rate = self.named(
                &["r", "u", "rho"],
                Expr::sum([write(&times(&middle, 2)), shift]).over(Expr::integer(2)),
            );
            let coefficient = |[a, b]: &[RatFn; 2]| {
                self.named(&["c", "k", "b", "z"], Expr::sum([write(a), over_gap(b, 2 * side)]))
            };
            let coefficients = mode.polynomial.iter().map(coefficient).collect_vec();
            Expr::product([self.polynomial(coefficients.into_iter()), self.decay(rate)])
        }))
    }

    fn numerical(&self, mode: &Mode<Ball>) -> Option<Expr> {
        let middle =
            if self.is_discrete() { mode.centre.plus(&Ball::whole(1)) } else { mode.centre.negative() };
        let column = |of: &dyn Fn(&[Ball; 2]) -> Ball| {
            mode.polynomial.iter().map(|pair| decimal(&of(pair))).collect::<Option<Vec<_>>>()
        };
        let Some(square) = &mode.square else {
            return Some(Expr::product([
                self.polynomial(column(&|[a, _]| a.clone())?.into_iter()),
                self.decay(decimal(&middle)?),
            ]));
        };
        let root = |square: Ball| square.raised(&Ball::from_rational(&Rational::new(1.into(), 2.into())));
        let height = root(square.negative())?;
        let waves =
            [column(&|[a, _]| a.plus(a))?, column(&|[_, b]| b.times(&height).times(&Ball::whole(-2)))?];
        let (size, frequency) = match self.is_discrete() {
            true => {
                let angle = to_f64(&height.middle).atan2(to_f64(&middle.middle));
                (root(middle.times(&middle).minus(square))?, Ball::near(angle, 1e-15)?)
            }
            false => (middle, height),
        };
        Some(Expr::product([self.decay(decimal(&size)?), self.waves(&decimal(&frequency)?, waves)]))
    }
}

/// To 12 digits, and a number near 1 to 12 digits of its distance from 1. None if fewer are known.
fn decimal(number: &Ball) -> Option<Expr> {
    let is_sure = |size: &Rational| number.radius.times(&Rational::whole(10i64.pow(DIGITS + 1))) <= *size;
    if number.middle.abs() <= number.radius {
        // Terms that cancel exactly leave a ball around 0, far smaller than any true coefficient.
        return (to_f64(&number.radius) < 1e-60).then(|| Expr::integer(0));
    }
    let gap = number.middle.abs().minus(&Rational::whole(1)).abs();
    let zeros = if is_sure(&gap) { (-to_f64(&gap).log10()).clamp(0.0, 100.0) as u32 } else { 0 };
    let digits = DIGITS + if zeros < 3 || gap.vanishes() { 0 } else { zeros };
    let text = is_sure(&number.middle.abs()).then(|| rounded(&Value::Exact(number.middle.abs()), digits))?;
    let size = text.parse::<u64>().map_or(Expr::name(text), Expr::integer);
    Some(if number.middle.is_negative() { size.negated() } else { size })
}

impl InTime {
    /// `is_complex` says whether a square of a pair of poles is negative at the parameters' values.
    pub fn exact(
        model: &Model,
        presenter: &Presenter,
        time: &Expr,
        inverse: &Inverse<RatFn>,
        is_complex: &dyn Fn(&RatFn) -> bool,
    ) -> InTime {
        let mut writer = Writer { model, time, definitions: Vec::new() };
        let terms = inverse
            .modes
            .iter()
            .map(|mode| writer.exact(presenter, mode, mode.square.as_ref().is_some_and(is_complex)));
        let formula = Expr::sum(terms.collect_vec());
        InTime {
            formula,
            definitions: writer.definitions,
            early: inverse.early.iter().map(|part| presenter.closed_form(part)).collect(),
        }
    }

    /// None if some number is not known to 12 digits.
    pub fn numerical(model: &Model, time: &Expr, inverse: &Inverse<Ball>) -> Option<InTime> {
        let writer = Writer { model, time, definitions: Vec::new() };
        let terms: Option<Vec<_>> = inverse.modes.iter().map(|mode| writer.numerical(mode)).collect();
        Some(InTime {
            formula: Expr::sum(terms?),
            definitions: Vec::new(),
            early: inverse.early.iter().map(decimal).collect::<Option<_>>()?,
        })
    }

    /// The formula with its definitions written out.
    pub fn whole(&self) -> Expr {
        self.definitions
            .iter()
            .rev()
            .fold(self.formula.clone(), |formula, (name, body)| formula.substituted(&name.to_string(), body))
    }
}

/// The key under which programs find a function, and its name in a formula.
pub fn names(model: &Model, function: &Function, time: &Expr) -> (String, Expr) {
    match function {
        Function::Of(reading) if reading.is_total => (
            reading.label().to_string(),
            Expr::call("total", vec![Expr::name(&reading.measure), time.clone()]),
        ),
        Function::Of(reading) => (reading.measure.clone(), Expr::call(&reading.measure, vec![time.clone()])),
        Function::Chance(state) => {
            let name = &model.states[*state].name.text;
            (name.clone(), Expr::call("Pr", vec![Expr::name(name), time.clone()]))
        }
    }
}

pub fn add_introduction(document: &mut Document, model: &Model) {
    document.title.clone_from(&model.title);
    let when = if model.time == Time::Continuous { "at the time t" } else { "after t steps" };
    let words = format!(
        "Each formula gives its value {when}. A total is the expected amount until then, and Pr is the chance of being in a state. \
         The formulas in the parameters assume that every arc is positive, and that rates which differ as symbols differ in value."
    );
    document.say(&words, &[]);
}

/// `is_degenerate` if the exact formula divides by 0 at the parameters' values.
pub fn add_function(
    document: &mut Document,
    left: &Expr,
    [exact, numerical]: [&Option<InTime>; 2],
    is_degenerate: bool,
) {
    let show = |document: &mut Document, introduction: &str, found: &InTime| {
        document.show(introduction, &[vec![left.clone(), found.formula.clone()]]);
        document.show(
            "where",
            &found.definitions.iter().map(|(name, body)| vec![name.clone(), body.clone()]).collect_vec(),
        );
        let early = found.early.iter().enumerate().filter(|(_, part)| !part.is_zero());
        let words = early
            .clone()
            .map(|(step, _)| format!("{{}} after {step} step{}", if step == 1 { "" } else { "s" }))
            .join(", ");
        if !words.is_empty() {
            document
                .say(&format!("To this, add {words}."), &early.map(|(_, part)| part.clone()).collect_vec());
        }
    };
    document.blocks.push(Block::Heading(1, vec![Inline::Math(left.clone())]));
    exact.iter().for_each(|exact| show(document, "", exact));
    let introduction = match exact {
        None => {
            "No formula in the parameters was found: that needs phase-type laws at all their values, and a transform whose denominator splits into factors of degree one or two. At the parameters' values, with each number to 12 digits,"
        }
        Some(_) if is_degenerate => {
            "At the parameters' values two rates coincide, and the formula above does not apply. There, with each number to 12 digits,"
        }
        Some(_) => "At the parameters' values, with each number to 12 digits,",
    };
    let is_new = |found: &&InTime| exact.as_ref().is_none_or(|exact| exact.formula != found.formula);
    numerical.iter().filter(is_new).for_each(|found| show(document, introduction, found));
}
