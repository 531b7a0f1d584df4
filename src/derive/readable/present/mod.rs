//! Writes rational functions of the parameters briefly, in the user's own shorthands.

mod atoms;
mod expanded;

use std::cell::RefCell;
use std::collections::{BTreeMap, HashMap};

use itertools::Itertools;

use super::dag::Parts;
use super::names::unused_names;
use super::nest::Nester;
use super::tidy::tidy;
use crate::algebra::{Field, Poly, RatFn, Var};
use crate::kernel::Atom;
use crate::model::Condition;
use crate::solve::closed_form::Symbols;
use crate::solve::values::to_f64;
use crate::syntax::Expr;

/// Longer polynomials are written out term by term.
const MOST_NESTED_TERMS: usize = 400;
const MOST_REWRITTEN_TERMS: usize = 40;

pub struct Presenter<'a> {
    symbols: &'a Symbols<'a>,
    nester: RefCell<Nester<'a>>,
    /// Values for which the user wrote a formula, or for which a good one has been found.
    known: RefCell<HashMap<RatFn, Expr>>,
    /// The polynomials written since the last lesson. A row of the kernel shares its denominator.
    written: RefCell<HashMap<Poly, Expr>>,
    /// Each parameter whose complement has a shorthand, with that shorthand as a variable.
    complements: Vec<(Var, Var)>,
    /// The names of integrals, unless they are written in place.
    integrals: Option<RefCell<Parts>>,
    definitions: RefCell<Vec<Vec<Expr>>>,
}

/// Symbols and coefficients first, then everything else that is printed.
fn length(expr: &Expr) -> (usize, usize) {
    fn nodes(expr: &Expr) -> usize {
        1 + expr.operands().into_iter().map(nodes).sum::<usize>()
    }
    fn coefficients(expr: &Expr) -> usize {
        let own = matches!(expr, Expr::Product(factors) if matches!(factors[0], Expr::Number(..)));
        usize::from(own) + expr.operands().into_iter().map(coefficients).sum::<usize>()
    }
    (expr.symbol_count() + coefficients(expr), nodes(expr))
}

fn shortest(options: impl IntoIterator<Item = Expr>) -> Expr {
    options.into_iter().min_by_key(length).expect("there is always one way to write a value")
}

impl<'a> Presenter<'a> {
    /// A presenter whose formulas need no definitions.
    pub fn without_shorthands(symbols: &'a Symbols<'a>) -> Presenter<'a> {
        let Symbols { model, atoms, .. } = symbols;
        let sample = move |var: Var| match atoms.get(var) {
            Atom::Param(param) => model.params[param].default.as_ref().map_or(0.3, to_f64),
            _ => 0.1,
        };
        Presenter {
            symbols,
            nester: RefCell::new(Nester::new(sample)),
            known: RefCell::default(),
            written: RefCell::default(),
            complements: Vec::new(),
            integrals: None,
            definitions: RefCell::default(),
        }
    }

    /// A presenter that knows the shorthands, and names each integral once if `names_integrals`.
    pub fn new(symbols: &'a Symbols<'a>, names_integrals: bool) -> Presenter<'a> {
        let Symbols { model, atoms, .. } = symbols;
        let prefix = unused_names(model, &["I", "J", "L"]).next().unwrap_or_default();
        let integrals = names_integrals.then(|| RefCell::new(Parts::new(prefix)));
        let mut presenter = Presenter { integrals, ..Presenter::without_shorthands(symbols) };
        for shorthand in model.lets.iter().map(|shorthand| Expr::Name(shorthand.name.clone())) {
            let Ok(value) = symbols.scope.value(&shorthand) else { continue };
            presenter.learn(&value, shorthand.clone());
            if let [var] = value.vars()[..]
                && RatFn::whole(1).minus(&value) == RatFn::var(var)
            {
                presenter.complements.push((var, atoms.var(Atom::Named(shorthand))));
            }
        }
        presenter
    }

    /// Offers `formula` as a way to write `value`.
    pub fn learn(&self, value: &RatFn, formula: Expr) {
        let mut known = self.known.borrow_mut();
        if !value.vars().is_empty() && known.get(value).is_none_or(|old| length(&formula) < length(old)) {
            known.insert(value.clone(), formula);
            self.written.take();
        }
    }

    /// Learns a formula of the model, and its brackets, unless a name in it has been given a number.
    pub fn learn_written(&self, formula: &Expr) {
        let mut is_symbolic = true;
        formula.for_each_leaf(&mut |symbol| {
            is_symbolic &= self.symbols.scope.value(symbol).is_ok_and(|value| !value.vars().is_empty());
        });
        if let (true, Ok(value)) = (is_symbolic, self.symbols.scope.value(formula)) {
            self.learn(&value, formula.clone());
        }
        formula
            .operands()
            .into_iter()
            .filter(|part| !part.operands().is_empty())
            .for_each(|part| self.learn_written(part));
    }

    /// A closed form: nested if it is short, and otherwise term by term, which is quick.
    pub fn closed_form(&self, value: &RatFn) -> Expr {
        if value.term_count() <= MOST_NESTED_TERMS {
            return self.present(value);
        }
        self.expanded(value.numerator()).over(self.expanded(value.denominator()))
    }

    /// The order of fixed and uniform times that the closed forms assume.
    pub fn conditions(&self) -> Vec<Condition<Expr>> {
        let written = |Condition { below, above, is_strict }: &Condition<RatFn>| Condition {
            below: self.present(below),
            above: self.present(above),
            is_strict: *is_strict,
        };
        self.symbols.conditions().into_iter().map(written).collect()
    }

    /// The integrals that have been named since the last call, each as the equation that defines it.
    pub fn new_definitions(&self) -> Vec<Vec<Expr>> {
        self.definitions.take()
    }

    pub fn present(&self, value: &RatFn) -> Expr {
        let options = [Some(self.fraction(value)), self.by_atoms(value), self.recall(value)];
        tidy(&shortest(options.into_iter().flatten()), self.symbols.model.variable())
    }

    fn recall(&self, value: &RatFn) -> Option<Expr> {
        let known = self.known.borrow();
        known.get(value).cloned().or_else(|| Some(known.get(&value.negative())?.clone().negated()))
    }

    fn fraction(&self, value: &RatFn) -> Expr {
        match self.factored(value.denominator()) {
            Expr::Neg(bottom) => self.factored(value.numerator()).over(*bottom).negated(),
            bottom => self.factored(value.numerator()).over(bottom),
        }
    }

    /// A sum over the transforms, each with its own coefficient.
    fn by_atoms(&self, value: &RatFn) -> Option<Expr> {
        let is_plain = |var: Var| self.symbols.atoms.is_plain(var);
        if value.vars().into_iter().all(is_plain) || !value.denominator().vars().into_iter().all(is_plain) {
            return None;
        }
        let mut groups: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for (coefficient, powers) in value.numerator().terms() {
            let (plain, atoms): (Vec<_>, Vec<_>) = powers.into_iter().partition(|(var, _)| is_plain(*var));
            groups.entry(atoms).or_default().push((coefficient, plain));
        }
        let terms = groups.into_iter().map(|(atoms, terms)| {
            let coefficient = RatFn::new(Poly::from_terms(terms), value.denominator().clone())?;
            let atoms = self.expanded(&Poly::from_terms([(1.into(), atoms)]));
            Some(Expr::product([self.fraction(&coefficient), atoms]))
        });
        let terms: Vec<_> = terms.collect::<Option<_>>()?;
        Some(Expr::sum(terms.into_iter().sorted_by_key(|term| matches!(term, Expr::Neg(_)))))
    }

    fn factored(&self, poly: &Poly) -> Expr {
        if poly.term_count() > 50 * MOST_NESTED_TERMS || poly.is_zero() {
            return self.expanded(poly);
        }
        if let Some(written) = self.written.borrow().get(poly) {
            return written.clone();
        }
        let written =
            shortest([self.product(poly, true)].into_iter().chain(self.recall(&poly.clone().into())));
        self.written.borrow_mut().insert(poly.clone(), written.clone());
        written
    }

    fn product(&self, poly: &Poly, may_complement: bool) -> Expr {
        let (mut number, factors) = poly.factors();
        let mut written = Vec::new();
        for (mut factor, exponent) in factors {
            if self.nester.borrow().looks_negative(&factor) && factor.term_count() > 1 {
                factor = -&factor;
                number = if exponent % 2 == 1 { -number } else { number };
            }
            written.push((factor.vars().into_iter().min(), self.bracket(&factor, may_complement), exponent));
        }
        written.sort_by_key(|(first, factor, _)| {
            (matches!(factor, Expr::Call(_)), !factor.operands().is_empty(), *first)
        });
        let powers =
            written.into_iter().map(|(_, factor, exponent)| factor.raised_to(Expr::integer(exponent)));
        Expr::product([Expr::integer(number)].into_iter().chain(powers))
    }

    /// A polynomial with no evident factor.
    fn bracket(&self, poly: &Poly, may_complement: bool) -> Expr {
        if poly.term_count() > MOST_NESTED_TERMS || self.nester.borrow().is_tired() {
            return self.recall(&poly.clone().into()).unwrap_or_else(|| self.expanded(poly));
        }
        let mut options = vec![self.nested(poly)];
        options.extend(self.recall(&poly.clone().into()));
        if !self.complements.is_empty() && (2..=MOST_REWRITTEN_TERMS).contains(&poly.term_count()) {
            if may_complement {
                options.push(Expr::integer(1).minus(self.product(&(&Poly::one() - poly), false)));
            }
            options.push(self.in_complements(poly));
        }
        shortest(options)
    }

    /// Writes `1 - c` for `a` wherever that shortens the polynomial.
    fn in_complements(&self, poly: &Poly) -> Expr {
        let (mut best, mut written) = (poly.clone(), self.nested(poly));
        for &(param, shorthand) in self.complements.iter().filter(|(param, _)| poly.degree(*param) > 0) {
            let complement = &Poly::one() - &Poly::var(shorthand);
            let parts = best.coefficients_in(param).into_iter();
            let changed =
                parts.fold(Poly::zero(), |sum, (degree, part)| &sum + &(&part * &complement.pow(degree)));
            if changed.term_count() <= best.term_count() && length(&self.nested(&changed)) < length(&written)
            {
                (written, best) = (self.nested(&changed), changed);
            }
        }
        written
    }

    fn nested(&self, poly: &Poly) -> Expr {
        let leaves = self.leaves(poly);
        let root = self.nester.borrow_mut().nest(poly);
        let nested = self.nester.borrow().dag.expr(root, &|var| leaves[&var].clone());
        if self.complements.is_empty() { nested } else { self.with_shorthands(&nested) }
    }

    /// Replaces each bracket that a shorthand equals.
    fn with_shorthands(&self, expr: &Expr) -> Expr {
        let inner = expr.map_operands(|operand| self.with_shorthands(operand));
        let is_short_sum = matches!(expr, Expr::Sum(_)) && expr.symbol_count() <= 3;
        let value = is_short_sum.then(|| self.symbols.scope.value(expr).ok()).flatten();
        shortest([inner].into_iter().chain(value.and_then(|value| self.recall(&value))))
    }
}
