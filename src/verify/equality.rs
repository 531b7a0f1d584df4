//! Claims that two formulas are equal.

use std::cell::RefCell;

use itertools::Itertools;

use super::abbreviations::{MOST_INLINED_SYMBOLS, unabbreviated};
use super::library::{Library, Piece};
use super::proof::{Prover, is_infinity};
use super::repair::{Mender, Repair};
use super::view::Level;
use super::witness::{Search, search};
use super::{Basis, Decision, Remedy};
use crate::algebra::Field;
use crate::derive::{Formula, Presenter};
use crate::error::Result;
use crate::model::{Claim, ClaimKind, Model, Setting};
use crate::syntax::Expr;

/// A longer correct formula is not printed.
const MOST_TERMS: usize = 200;

/// A claim about an N or a D, with that piece first.
fn as_piece<'c>(model: &Model, sides: &'c [Expr]) -> Option<(Piece, &'c Expr, &'c Expr)> {
    let [left, right] = sides else { return None };
    [(left, right), (right, left)]
        .into_iter()
        .find_map(|(piece, formula)| Some((Piece::of(model, piece)?, piece, formula)))
}

/// How the sides are equal, or else the first pair of them that is not proved so.
pub fn prove<'c>(
    prover: &Prover,
    claim: &'c Claim,
) -> Result<std::result::Result<Basis, (&'c Expr, &'c Expr)>> {
    let (model, sides) = (prover.world.symbols.model, claim.formulas());
    let mut level = Level::Symbols;
    for (left, right) in sides.iter().tuple_windows() {
        match prover.equal(left, right)? {
            Some(needed) => level = level.max(needed),
            None => {
                return Ok(up_to_factor(prover, claim)?.ok_or(
                    as_piece(model, sides).map_or((left, right), |(_, piece, formula)| (piece, formula)),
                ));
            }
        }
    }
    Ok(Ok(Basis::Proved(level)))
}

/// An N or a D may differ by its sign, or by a factor that its claimed partner shares.
fn up_to_factor(prover: &Prover, claim: &Claim) -> Result<Option<Basis>> {
    let model = prover.world.symbols.model;
    let Some((piece, symbol, formula)) = as_piece(model, claim.formulas()) else { return Ok(None) };
    if let Some(level) = prover.equal(&symbol.clone().negated(), formula)? {
        return Ok(Some(Basis::Negated(level)));
    }
    let is_zero = |formula: &Expr| prover.fingerprints.value(formula).map_or(true, |value| value.vanishes());
    for other in model.claims.iter().filter(|other| other.case == claim.case && other.values == claim.values)
    {
        let ClaimKind::Equal(sides) = &other.kind else { continue };
        let Some((partner, partner_symbol, partner_formula)) = as_piece(model, sides) else { continue };
        if partner.is_top == piece.is_top
            || partner.denominator() != piece.denominator()
            || is_zero(formula)
            || is_zero(partner_formula)
        {
            continue;
        }
        let crossed = [(formula, partner_symbol), (symbol, partner_formula)]
            .map(|(a, b)| Expr::product([a.clone(), b.clone()]));
        if let Ok(Some(level)) = prover.equal(&crossed[0], &crossed[1]) {
            return Ok(Some(Basis::SharedFactor(level, other.label.clone())));
        }
    }
    Ok(None)
}

pub struct Examiner<'p, 'w, 'a> {
    prover: &'p Prover<'w, 'a>,
    setting: &'p Setting,
    mender: Mender<'p, 'w, 'a>,
    library: RefCell<Library<'a>>,
}

impl<'p, 'w, 'a> Examiner<'p, 'w, 'a> {
    pub fn new(prover: &'p Prover<'w, 'a>, setting: &'p Setting) -> Self {
        let library = RefCell::new(Library::new(prover.world.symbols.model, true));
        Examiner { prover, setting, mender: Mender::new(prover), library }
    }

    pub fn decide(&self, claim: &Claim) -> Result<Decision> {
        let (left, right) = match prove(self.prover, claim)? {
            Ok(basis) => return Ok(Decision::holds(basis)),
            Err(pair) => pair,
        };
        Ok(match search(self.prover.world.symbols, self.setting, left, right) {
            Search::Found(witness) => {
                let remedy = Some(self.remedy(left, right));
                Decision {
                    remedy,
                    ..Decision::differs(Basis::Unequal(left.clone(), right.clone()), *witness)
                }
            }
            Search::Agreed(points) => Decision::undecided(Basis::Agrees(points)),
        })
    }

    fn remedy(&self, left: &Expr, right: &Expr) -> Remedy {
        let model = self.prover.world.symbols.model;
        let correct = self.correct_formula(left);
        let truth = correct.as_ref().and_then(|formula| formula.inlined(MOST_INLINED_SYMBOLS));
        let mend = |subject: &Expr, claimed: &Expr, truth: Option<&Expr>| -> Option<Repair> {
            let forms = [claimed.clone()].into_iter().chain(unabbreviated(model, claimed)).dedup();
            let mut forms = forms.filter(|_| !is_infinity(model, claimed));
            forms.find_map(|claimed| {
                self.mender.mend(subject, &claimed, truth, Piece::of(model, subject).is_some())
            })
        };
        // In a relation such as `p01 + p12 = 1`, the slip may be on the left.
        let of_left = (!left.operands().is_empty()).then(|| mend(right, left, None)).flatten();
        let repairs =
            mend(left, right, truth.as_ref()).map(Remedy::Right).into_iter().chain(of_left.map(Remedy::Left));
        let smallest = repairs.min_by_key(|remedy| remedy.repair().map(|repair| repair.changes.len()));
        smallest.unwrap_or(Remedy::Correct(correct))
    }

    fn correct_formula(&self, symbol: &Expr) -> Option<Formula> {
        let world = self.prover.world;
        if let Some(piece) = Piece::of(world.symbols.model, symbol) {
            return self.library.borrow_mut().formula(&world.kernel, &piece).ok();
        }
        let value = world.value(symbol).ok().filter(|value| value.term_count() <= MOST_TERMS)?;
        let presenter = Presenter::new(world.symbols, false);
        world.symbols.model.arcs.iter().take(MOST_TERMS).for_each(|arc| presenter.learn_written(&arc.weight));
        Some(Formula { expr: presenter.present(&value), parts: Vec::new() })
    }
}
