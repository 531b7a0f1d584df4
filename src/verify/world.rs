//! The kernel, N and D of a model under one setting, each worked out once.

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

use super::abbreviations::MOST_INLINED_SYMBOLS;
use super::equations::Rows;
use super::library::{Library, Piece};
use crate::algebra::{Field, RatFn};
use crate::error::{Error, ErrorKind, Result};
use crate::kernel::Kernel;
use crate::model::ClockId;
use crate::solve::{Kind, Primitive, Symbols, Value};
use crate::syntax::{Expr, Via};

const HIGHEST_ORDER: usize = 200;

pub struct World<'a> {
    pub symbols: &'a Symbols<'a>,
    pub kernel: Kernel<'a>,
    library: RefCell<Library<'a>>,
    pieces: RefCell<HashMap<Piece, Expr>>,
    equations: RefCell<HashMap<Primitive, Rc<Rows<Expr>>>>,
    pub values: RefCell<HashMap<Expr, RatFn>>,
    /// The measures that have been worked out as numbers.
    pub numbers: RefCell<HashMap<Expr, Value>>,
}

pub fn unsupported(expr: &Expr, hint: &str) -> Error {
    Error::new(format!("`{expr}` cannot be checked")).at(expr.span()).hint(hint)
}

const DIVERGES: &str = "this has no finite value";

pub fn diverges(expr: &Expr) -> Error {
    Error::new(DIVERGES).at(expr.span()).hint("the integral, sum or limit diverges")
}

pub fn is_divergence(error: &Error) -> bool {
    error.diagnostics.iter().any(|problem| problem.message == DIVERGES)
}

pub fn is_limit_passed(error: &Error) -> bool {
    error.kind() == ErrorKind::Limit
}

/// The reason for giving a claim up, with the option that would allow more work.
pub fn bound_passed(error: &Error) -> String {
    let hints = error.diagnostics.iter().filter_map(|problem| problem.hint.as_deref());
    match hints.flat_map(|hint| hint.split([' ', ',', ';', '`'])).find(|word| word.starts_with("--max-")) {
        Some(option) => format!("the work passes its bound for one claim, which {option} raises"),
        None => error.message().to_owned(),
    }
}

impl<'a> World<'a> {
    pub fn new(symbols: &'a Symbols<'a>) -> World<'a> {
        let kernel = Kernel::new(symbols.model, &symbols.instance, &symbols.atoms, symbols.limits);
        let (pieces, equations, values, numbers) = Default::default();
        World {
            symbols,
            kernel,
            library: RefCell::new(Library::new(symbols.model, false)),
            pieces,
            equations,
            values,
            numbers,
        }
    }

    pub fn piece(&self, piece: &Piece) -> Result<Expr> {
        if let Some(known) = self.pieces.borrow().get(piece) {
            return Ok(known.clone());
        }
        let formula = self.library.borrow_mut().formula(&self.kernel, piece)?.expr;
        self.pieces.borrow_mut().insert(piece.clone(), formula.clone());
        Ok(formula)
    }

    /// The renewal equations of a measure, if `from` has one among them.
    pub fn equations(&self, of: &Primitive, from: usize) -> Option<Rc<Rows<Expr>>> {
        if matches!(of.kind, Kind::Reach | Kind::VarianceTo) {
            return None;
        }
        if !self.equations.borrow().contains_key(of) {
            let rows = self.library.borrow_mut().equations(&self.kernel, of).ok()?;
            self.equations.borrow_mut().insert(of.clone(), Rc::new(rows));
        }
        self.equations.borrow().get(of).filter(|rows| rows.contains_key(&from)).cloned()
    }

    pub fn until_failure(&self, state: usize) -> Result<Rows<Expr>> {
        self.library.borrow_mut().until_failure(&self.kernel, state)
    }

    pub fn returns_to(&self, state: usize) -> Result<Rows<Expr>> {
        self.library.borrow_mut().returns_to(&self.kernel, state)
    }

    /// The definition of a name that [`World::piece`] has introduced.
    pub fn part(&self, name: &Expr) -> Option<Expr> {
        self.library.borrow().parts.get(name).cloned()
    }

    /// A piece with its named parts written out, unless that is very long.
    pub fn inlined(&self, piece: &Piece) -> Option<Expr> {
        self.library.borrow_mut().formula(&self.kernel, piece).ok()?.inlined(MOST_INLINED_SYMBOLS)
    }

    /// Whether a measure, or the mean time in a state, is infinite.
    pub fn is_infinite(&self, formula: &Expr) -> Result<bool> {
        let Expr::Entry(entry) = formula else {
            return Ok(self.symbols.closed_forms(std::slice::from_ref(formula))?[0].is_none());
        };
        let state = self.symbols.model.state(&entry.states[0].text);
        let is_mean =
            ["psi", "n"].contains(&entry.letter.text.as_str()) && entry.via == Via::Path(Vec::new());
        Ok(is_mean && state.is_some_and(|state| self.kernel.process.nodes[state].edges.is_empty()))
    }

    pub fn clock(&self, name: &Expr) -> Option<ClockId> {
        if let Expr::Name(name) = name { self.symbols.model.clock(&name.text) } else { None }
    }

    /// A derivative of a clock's Laplace-Stieltjes transform. None if it is infinite, or of a very high order.
    pub fn transform(&self, clock: ClockId, order: usize, at: &RatFn) -> Option<RatFn> {
        let calculus = self.kernel.calculus();
        let size =
            (order <= HIGHEST_ORDER).then(|| calculus.total(&calculus.density(clock), order, at))??;
        Some(if order % 2 == 1 { size.negative() } else { size })
    }

    pub fn power(&self, base: &RatFn, exponent: &RatFn) -> Result<RatFn> {
        let atoms = &self.symbols.atoms;
        atoms
            .split_power(&atoms.reduced(base.clone()), exponent)
            .ok_or_else(|| Error::new("division by zero"))
    }
}
