//! Works out a claim's formulas at one level: in the symbols, given that rows sum to 1, or in the parameters.

use std::cell::RefCell;
use std::collections::HashMap;

use super::equations::{Rows, solved};
use super::fingerprint::Fingerprint;
use super::library::{Piece, applied, of_failure_law, subject};
use super::paths::composed;
use super::world::{World, unsupported};
use crate::algebra::{Field, RatFn, Var};
use crate::error::{Error, Result};
use crate::kernel::{Atom, KERNEL_LETTERS};
use crate::model::{EMBEDDED, Model, Setting, StateId, UNTIL_FAILURE, constant};
use crate::solve::{Kind, Point, Primitive};
use crate::syntax::Expr;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    Symbols,
    Rows,
    Parameters,
}

/// The call that multiplies an N or a D by the paper's common factor. Reports leave it out.
pub const SCALED: &str = "as scaled";
/// The call inside which no printed formula is used.
pub const TRULY: &str = "truly so";

/// What a printed formula is a formula for.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Key {
    Piece(Piece),
    /// A symbol of the kernel, or a measure.
    Symbol(Expr),
}

/// Formulas that are used in place of the true ones.
pub type Overrides = HashMap<Key, Expr>;

/// Where a view works its formulas out as numbers.
#[derive(Clone, Default)]
pub struct Spot {
    pub point: Point,
    /// Given if `eval` can work the measures out, which needs no closed form.
    pub setting: Option<Setting>,
}

pub trait Codomain: Field {
    /// Whether values stay short, so that a system is best solved by elimination.
    const IS_NUMBER: bool = true;

    fn from_function(value: RatFn, world: &World, spot: &Spot) -> Result<Self>;

    /// The value of a symbol, where there is a better way to it than through its closed form.
    fn directly(_symbol: &Expr, _world: &World, _spot: &Spot) -> Option<Result<Self>> {
        None
    }
}

impl Codomain for RatFn {
    const IS_NUMBER: bool = false;

    fn from_function(value: RatFn, _: &World, _: &Spot) -> Result<RatFn> {
        Ok(value)
    }
}

impl Codomain for Fingerprint {
    fn from_function(value: RatFn, _: &World, _: &Spot) -> Result<Fingerprint> {
        Fingerprint::of(&value).ok_or_else(|| Error::new("division by zero"))
    }
}

impl World<'_> {
    /// Any formula in the parameters.
    pub fn value(&self, formula: &Expr) -> Result<RatFn> {
        View::new(self, Level::Parameters).value(formula)
    }
}

pub struct View<'w, 'a, F> {
    pub world: &'w World<'a>,
    level: Level,
    spot: Spot,
    /// Each is taken out while it is being worked out, so that inside it the symbol is the true one.
    overrides: RefCell<Overrides>,
    is_printed: bool,
    known: RefCell<HashMap<Expr, F>>,
    solutions: RefCell<HashMap<Primitive, HashMap<StateId, F>>>,
    /// If given, the transform of a measure from a state stays a variable, which is noted here.
    unknowns: Option<RefCell<HashMap<Var, (Primitive, StateId)>>>,
}

impl Key {
    pub fn of(model: &Model, symbol: &Expr) -> Option<Key> {
        match symbol {
            _ if Piece::of(model, symbol).is_some() => Piece::of(model, symbol).map(Key::Piece),
            Expr::Name(name) if model.measure(&name.text).is_none() => {
                Key::of(model, &model.abbreviation(&name.text)?.body)
            }
            Expr::Name(_) | Expr::Entry(_) => Some(Key::Symbol(symbol.clone())),
            _ => None,
        }
    }
}

/// Whether `^` here needs more than repeated multiplication.
pub fn is_general_power(expr: &Expr) -> bool {
    matches!(expr, Expr::Power(_, exponent) if !constant(exponent).is_ok_and(|exponent| exponent.is_integer()))
}

impl<'w, 'a, F: Codomain> View<'w, 'a, F> {
    pub fn new(world: &'w World<'a>, level: Level) -> Self {
        let (spot, overrides, known, solutions) = Default::default();
        View { world, level, spot, overrides, is_printed: false, known, solutions, unknowns: None }
    }

    pub fn at(self, spot: Spot) -> Self {
        View { spot, ..self }
    }

    /// The view in which measures come from N and D, and those from `overrides` where they are given.
    pub fn printed(world: &'w World<'a>, overrides: &Overrides) -> Self {
        View {
            overrides: RefCell::new(overrides.clone()),
            is_printed: !overrides.is_empty(),
            ..View::new(world, Level::Parameters)
        }
    }

    fn model(&self) -> &'a Model {
        self.world.symbols.model
    }

    pub fn value(&self, formula: &Expr) -> Result<F> {
        let as_call = |part: &Expr| {
            is_general_power(part)
                .then(|| Expr::call("power", part.operands().into_iter().cloned().collect()))
        };
        self.world.symbols.scope.evaluate(&formula.replace(&mut |part| as_call(part)), &mut |symbol| {
            if let Some(known) = self.known.borrow().get(symbol) {
                return Ok(known.clone());
            }
            let value = self.symbol(symbol).map_err(|error| error.at(symbol.span()))?;
            self.known.borrow_mut().insert(symbol.clone(), value.clone());
            Ok(value)
        })
    }

    fn overridden(&self, key: Key, otherwise: impl FnOnce() -> Result<F>) -> Result<F> {
        let Some(formula) = self.overrides.borrow_mut().remove(&key) else { return otherwise() };
        let value = self.value(&formula);
        self.overrides.borrow_mut().insert(key, formula);
        value
    }

    fn symbol(&self, symbol: &Expr) -> Result<F> {
        let model = self.model();
        let lifted = |value: Result<RatFn>| F::from_function(value?, self.world, &self.spot);
        let elementary = || {
            F::directly(symbol, self.world, &self.spot)
                .unwrap_or_else(|| lifted(self.world.elementary(symbol)))
        };
        let path = if let Expr::Entry(entry) = symbol { composed(model, entry) } else { None };
        self.overridden(Key::Symbol(symbol.clone()), || match (symbol, applied(symbol)) {
            (Expr::Name(name), _) => {
                let definition = model
                    .abbreviation(&name.text)
                    .or(model.measure(&name.text))
                    .map(|named| named.body.clone());
                definition.or(self.world.part(symbol)).map_or_else(elementary, |body| self.value(&body))
            }
            _ if let Some(meaning) = path.or_else(|| of_failure_law(model, symbol)) => self.value(&meaning),
            _ if let Some((SCALED, [part, factor])) = symbol.as_call() => {
                Ok(self.value(part)?.times(&self.value(factor)?))
            }
            (_, Some((TRULY, formula))) => {
                View::new(self.world, self.level).at(self.spot.clone()).value(formula)
            }
            (Expr::Entry(entry), _)
                if entry.time.is_none() && !KERNEL_LETTERS.contains(&entry.letter.text.as_str()) =>
            {
                let from = model.state(&entry.states[0].text);
                self.linear(&Expr::Name(entry.letter.clone()), &|primitive| self.ratio(from, primitive))
            }
            (Expr::Entry(entry), _) if entry.time.is_none() && self.level < Level::Parameters => {
                lifted(super::relations::in_symbols(self.world, entry, self.level == Level::Rows))
            }
            (_, Some(("transform", of))) if let Some((UNTIL_FAILURE, name)) = applied(of) => {
                let state = model.state(&name.to_string()).ok_or_else(|| unsupported(of, "name a state"))?;
                let mut solution = self.solution(&self.world.until_failure(state)?)?;
                solution.remove(&model.start).ok_or_else(|| unsupported(of, "the start is a down state"))
            }
            (_, Some((EMBEDDED, name))) => {
                let state =
                    model.state(&name.to_string()).ok_or_else(|| unsupported(symbol, "name a state"))?;
                let steps = self.solution(&self.world.returns_to(state)?)?.remove(&state);
                Ok(steps.and_then(|steps| steps.power(-1)).unwrap_or(F::whole(0)))
            }
            (_, Some(("transform", of))) => {
                self.linear(of, &|primitive| self.ratio(Some(model.start), primitive))
            }
            (_, Some((function @ ("num" | "den"), of))) => {
                self.numerator_or_denominator(function == "num", of)
            }
            _ => match Primitive::of(symbol) {
                Some(primitive) if self.level < Level::Parameters => self.limit(primitive),
                Some(primitive)
                    if self.is_printed
                        && self.world.piece(&Piece::new(true, None, primitive.clone())).is_ok() =>
                {
                    self.limit(primitive)
                }
                _ => elementary(),
            },
        })
    }

    fn piece(&self, piece: Piece) -> Result<F> {
        // The long-run limits are written with principal minors, which is right only because rows sum to 1.
        if self.level == Level::Symbols && piece.from.is_none() && piece.primitive.target().is_none() {
            return Err(Error::new("a long-run limit needs the rows to sum to 1"));
        }
        self.overridden(Key::Piece(piece.clone()), || self.value(&self.world.piece(&piece)?))
    }

    fn solution(&self, rows: &Rows<Expr>) -> Result<HashMap<StateId, F>> {
        let valued = rows.iter().map(|(&state, row)| Ok((state, row.valued(&|part| self.value(part))?)));
        solved(valued.collect::<Result<_>>()?)
    }

    fn unknown(&self, of: &Primitive, from: StateId) -> RatFn {
        let name = Expr::call("unknown", vec![of.expr(), Expr::integer(from)]);
        let unknown = self.world.symbols.atoms.symbol(Atom::Named(name));
        self.unknowns
            .iter()
            .for_each(|noted| _ = noted.borrow_mut().insert(unknown.vars()[0], (of.clone(), from)));
        unknown
    }

    fn ratio(&self, from: Option<usize>, primitive: Primitive) -> Result<F> {
        let needs_pieces = self.is_printed || !F::IS_NUMBER && self.unknowns.is_none();
        if let Some(from) = from.filter(|_| !needs_pieces)
            && let Some(rows) = self.world.equations(&primitive, from)
        {
            if self.unknowns.is_some() {
                return F::from_function(self.unknown(&primitive, from), self.world, &self.spot);
            }
            if !self.solutions.borrow().contains_key(&primitive) {
                let solution = self.solution(&rows)?;
                self.solutions.borrow_mut().insert(primitive.clone(), solution);
            }
            return Ok(self.solutions.borrow()[&primitive][&from].clone());
        }
        let top = Piece::new(true, from, primitive);
        let bottom = self.piece(Piece { from: from.map(|_| self.model().start), ..top.denominator() })?;
        self.piece(top)?.over(&bottom).ok_or_else(|| Error::new("division by zero").hint("D vanishes here"))
    }

    fn limit(&self, primitive: Primitive) -> Result<F> {
        let is_one_less = primitive.kind == Kind::TimeTo && self.model().time.counts_from_zero();
        Ok(self.ratio(None, primitive)?.minus(&F::whole(is_one_less.into())))
    }

    fn numerator_or_denominator(&self, is_top: bool, of: &Expr) -> Result<F> {
        let inner = applied(of).filter(|(function, _)| *function == "transform").map(|(_, inner)| inner);
        let (of, from) = (inner.unwrap_or(of), inner.map(|_| self.model().start));
        let used = Primitive::used_by(self.model(), std::slice::from_ref(subject(self.model(), of)));
        let first =
            used.first().filter(|first| used.iter().all(|other| other.target().is_none() || other == *first));
        let first = first.ok_or_else(|| unsupported(of, "its parts have different denominators"))?;
        match is_top {
            true => self.linear(of, &|primitive| self.piece(Piece::new(true, from, primitive))),
            false => self.piece(Piece::new(false, from, first.clone())),
        }
    }

    /// Applies something linear, such as the transform, to a measure that is a weighted sum of primitives.
    fn linear(&self, measure: &Expr, apply: &dyn Fn(Primitive) -> Result<F>) -> Result<F> {
        let measure = subject(self.model(), measure);
        let is_weight = |part: &Expr| Primitive::used_by(self.model(), std::slice::from_ref(part)).is_empty();
        match (measure, Primitive::of(measure)) {
            (_, Some(primitive)) => apply(primitive),
            (Expr::Neg(inner), _) => Ok(self.linear(inner, apply)?.negative()),
            (Expr::Sum(terms), _) => {
                terms.iter().map(|term| self.linear(term, apply)).collect::<Result<Vec<_>>>().map(F::total)
            }
            (Expr::Product(factors), _)
                if factors.iter().filter(|factor| !is_weight(factor)).count() == 1 =>
            {
                let factor =
                    |factor| if is_weight(factor) { self.value(factor) } else { self.linear(factor, apply) };
                factors.iter().try_fold(F::whole(1), |product, next| Ok(product.times(&factor(next)?)))
            }
            (Expr::Quotient(top, bottom), _) if is_weight(bottom) => {
                Ok(self.linear(top, apply)?.times(&self.value(&Expr::integer(1).over((**bottom).clone()))?))
            }
            _ => Err(Error::new(format!("`{measure}` has no transform, N or D"))
                .hint("only a weighted sum of fractions and frequencies has them")),
        }
    }
}

impl<'w, 'a> View<'w, 'a, RatFn> {
    /// The view in which the renewal equations are left unsolved.
    pub fn unsolved(world: &'w World<'a>, level: Level) -> Self {
        View { unknowns: Some(RefCell::default()), ..View::new(world, level) }
    }

    pub fn is_unknown(&self, var: Var) -> bool {
        self.unknowns.as_ref().is_some_and(|noted| noted.borrow().contains_key(&var))
    }

    /// The right side of the renewal equation for this variable, if it is an unknown.
    pub fn right_side(&self, var: Var) -> Option<RatFn> {
        let (of, from) = self.unknowns.as_ref()?.borrow().get(&var)?.clone();
        let row = self.world.equations(&of, from)?[&from].valued(&|part| self.value(part)).ok()?;
        let terms = row.weights.iter().map(|(&to, weight)| weight.times(&self.unknown(&of, to)));
        Some(RatFn::total(terms.chain([row.reward])))
    }
}
