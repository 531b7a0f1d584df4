//! Claims that two formulas are equal, near each other, or in order.

use std::cell::RefCell;
use std::collections::HashMap;

use itertools::Itertools;
use num_traits::Signed;

use super::abbreviations::{MOST_INLINED_SYMBOLS, unabbreviated};
use super::finding::{Basis, Decision, Remedy, Witness};
use super::library::{Library, Piece};
use super::limits::with_limits_taken;
use super::numeric::moving_params;
use super::proof::{Prover, is_infinity};
use super::renewal::transformed;
use super::repair::{Mender, Repair};
use super::rounding::with_last_digit_moved;
use super::view::{Level, SCALED};
use super::witness::{Fault, POINTS_COMPARED, Sample, Search, Searcher, samples};
use super::world::{bound_passed, is_divergence, is_limit_passed};
use crate::derive::{Formula, Presenter};
use crate::error::Result;
use crate::kernel::KERNEL_LETTERS;
use crate::model::Setting;
use crate::solve::{Ball, Value};
use crate::syntax::Expr;

/// A longer correct formula is not printed.
const MOST_TERMS: usize = 200;

/// The formula as the paper prints it, without the factor of its N and D.
pub fn unscaled(formula: &Expr) -> Expr {
    formula.rewrite(&mut |part| {
        if let Some((SCALED, [own, _])) = part.as_call() { Some(own.clone()) } else { None }
    })
}

pub struct Examiner<'p, 'w, 'a> {
    pub prover: &'p Prover<'w, 'a>,
    setting: &'p Setting,
    searcher: Searcher<'p, 'a>,
    pub mender: Mender<'p, 'w, 'a>,
    library: RefCell<Library<'a>>,
    remedies: RefCell<HashMap<(Expr, Expr), Remedy>>,
}

impl<'p, 'w, 'a> Examiner<'p, 'w, 'a> {
    pub fn new(prover: &'p Prover<'w, 'a>, setting: &'p Setting, samples: &'p [Sample<'a>]) -> Self {
        let library = RefCell::new(Library::new(prover.world.symbols.model, true));
        Examiner {
            prover,
            setting,
            searcher: Searcher::new(samples),
            mender: Mender::new(prover),
            library,
            remedies: RefCell::default(),
        }
    }

    /// The sides as they are compared: transformed if they are in time, and with their limits taken.
    pub fn prepared(&self, sides: &[Expr]) -> Result<Vec<Expr>> {
        transformed(self.prover.world.symbols.model, sides)?
            .iter()
            .map(|side| with_limits_taken(self.prover, side))
            .collect()
    }

    pub fn search(&self, sides: [&Expr; 2], most: usize, is_wrong: Fault) -> Search {
        let generic = self.prover.world.symbols;
        match &moving_params(generic.model, &sides)[..] {
            [] => self.searcher.search(sides, most, is_wrong),
            free => Searcher::new(&samples(generic, self.setting, free)).search(sides, most, is_wrong),
        }
    }

    /// Decides a chain of equal sides, and leaves the search for a repair to [`Self::remedy`].
    pub fn equal(&self, sides: &[Expr]) -> Result<Decision> {
        let (mut level, mut open) = (Level::Symbols, None);
        for (left, right) in sides.iter().tuple_windows() {
            let decision = Decision { pair: Some([left.clone(), right.clone()]), ..self.pair(left, right)? };
            match decision.basis {
                Basis::Proved(needed) => level = level.max(needed),
                _ if decision.witness.is_some() => return Ok(decision),
                _ => open = open.or(Some(decision)),
            }
        }
        let pair = sides.iter().cloned().next_array();
        let symbols = self.prover.world.symbols;
        let is_racing = level == Level::Parameters && !symbols.conditions().is_empty();
        let conditions = if is_racing { Presenter::new(symbols, false).conditions() } else { Vec::new() };
        Ok(open.unwrap_or(Decision { pair, conditions, ..Decision::holds(Basis::Proved(level)) }))
    }

    /// A number costs far less than a proof, so one point is tried first.
    fn pair(&self, left: &Expr, right: &Expr) -> Result<Decision> {
        let refuted = |witness: Box<Witness>| {
            Decision::differs(Basis::Unequal(unscaled(left), unscaled(right)), *witness)
        };
        if let Some(level) = self.prover.as_renewal_equation(left, right) {
            return Ok(Decision::holds(Basis::Proved(level)));
        }
        match self.search([left, right], 1, Ball::is_clearly_nonzero) {
            Search::Found(witness) if self.is_rounding(left, right, &witness) => {
                return Ok(Decision::undecided(Basis::WithinRounding));
            }
            Search::Found(witness) => return Ok(refuted(witness)),
            Search::Diverges => return Ok(self.divergent(&[left.clone(), right.clone()])),
            Search::Agreed(_) => {}
        }
        let bound = match self.prover.equal(left, right) {
            Ok(Some(level)) => return Ok(Decision::holds(Basis::Proved(level))),
            Ok(None) => None,
            Err(error) if is_divergence(&error) => return Ok(self.divergent(&[left.clone(), right.clone()])),
            Err(error) if is_limit_passed(&error) => Some(bound_passed(&error)),
            Err(error) => return Err(error),
        };
        Ok(match self.search([left, right], POINTS_COMPARED, Ball::is_clearly_nonzero) {
            Search::Found(witness) => refuted(witness),
            Search::Agreed(points) if let Some(bound) = bound => {
                Decision::undecided(Basis::TooLong(bound, points))
            }
            Search::Agreed(points) => Decision::undecided(Basis::Agrees(points)),
            Search::Diverges => Decision::undecided(Basis::Diverges),
        })
    }

    /// Whether the last digits of the decimals in the sides can account for the gap at the first point.
    fn is_rounding(&self, left: &Expr, right: &Expr, witness: &Witness) -> bool {
        let difference = left.clone().minus(right.clone());
        let effect = |moved: Expr| match self.search([&moved, &difference], 1, |_| true) {
            Search::Found(found) => found.gap.map_or(0.0, |gap| gap.to_f64().abs()),
            _ => 0.0,
        };
        let slack: f64 = with_last_digit_moved(&difference).into_iter().map(effect).sum();
        slack > 0.0 && witness.gap.as_ref().is_some_and(|gap| gap.to_f64().abs() <= slack)
    }

    /// What has no value is not equal to a number. Beside anything else it is undecided.
    pub fn divergent(&self, sides: &[Expr]) -> Decision {
        let number = |(position, side): (usize, &Expr)| {
            let side = &self.prepared(std::slice::from_ref(side)).ok()?[0];
            let Search::Found(found) = self.search([side, side], 1, |_| true) else { return None };
            let value = Some(found.left.clone()).filter(|value| *value != Value::Infinite)?;
            let [left, right] =
                if position == 0 { [value, Value::Infinite] } else { [Value::Infinite, value] };
            Some(Witness { left, right, gap: None, ..*found })
        };
        match sides.iter().enumerate().find_map(number) {
            Some(witness) => Decision::differs(Basis::Diverges, witness),
            None => Decision::undecided(Basis::Diverges),
        }
    }

    /// `lower ≤ upper` is refuted by a witness, and proved only if the two are equal.
    pub fn bound(&self, lower: &Expr, upper: &Expr) -> Decision {
        match self.search([lower, upper], POINTS_COMPARED, |gap| {
            gap.is_clearly_nonzero() && gap.middle.is_positive()
        }) {
            Search::Found(witness) => Decision::differs(Basis::Exceeds, *witness),
            Search::Agreed(points) => Decision::undecided(Basis::Kept(points)),
            Search::Diverges => Decision::undecided(Basis::Diverges),
        }
    }

    /// `left ≈ right` does not say how near, so the gap is shown and not judged.
    pub fn near(&self, left: &Expr, right: &Expr) -> Decision {
        match self.search([left, right], 1, |_| true) {
            Search::Found(witness) if self.is_rounding(left, right, &witness) => {
                Decision::undecided(Basis::WithinRounding)
            }
            Search::Found(witness) if witness.laws.is_empty() => {
                let variable = self.prover.world.symbols.model.variable();
                let is_transformed = witness.values.iter().any(|(name, _)| name == variable);
                Decision::undecided(Basis::Gap(witness.left, witness.right, is_transformed))
            }
            _ => Decision::withheld("an approximation, whose sides have no values in this case"),
        }
    }

    /// `may_negate` allows a repair that also changes the sign of the whole.
    pub fn remedy(&self, left: &Expr, right: &Expr, may_negate: bool) -> Remedy {
        let key = (left.clone(), right.clone());
        if let Some(known) = self.remedies.borrow().get(&key) {
            return known.clone();
        }
        let model = self.prover.world.symbols.model;
        let correct = self.correct_formula(left);
        // Each change tried in a measure's formula in time would need a transform of its own, roots and all.
        let is_transform = |part: &Expr| matches!(part.as_call(), Some(("integral" | "sum", [body, ..])) if body.has_free(model.variable()));
        let is_measure = |part: &Expr| match part {
            Expr::Entry(entry) => !KERNEL_LETTERS.contains(&entry.letter.text.as_str()),
            _ => matches!(part.as_call(), Some(("transform", _))),
        };
        if left.has_part(&is_measure) && right.has_part(&is_transform) && !right.has_part(&is_measure) {
            return Remedy::Correct(correct);
        }
        let truth = correct.as_ref().and_then(|formula| formula.inlined(MOST_INLINED_SYMBOLS));
        let mend =
            |subject: &Expr, claimed: &Expr, truth: Option<&Expr>, may_negate: bool| -> Option<Repair> {
                let forms = [claimed.clone()].into_iter().chain(unabbreviated(model, claimed)).dedup();
                let mut forms = forms.filter(|_| !is_infinity(model, claimed));
                let repair =
                    forms.find_map(|claimed| self.mender.mend(subject, &claimed, truth, may_negate))?;
                Some(repair.map(unscaled))
            };
        let of_right = mend(left, right, truth.as_ref(), may_negate);
        // In a relation such as `p01 + p12 = 1` the slip may be on the left, and so may a wrong index.
        let is_relation = !left.operands().is_empty() || matches!(left, Expr::Entry(_));
        let is_small = of_right.as_ref().is_some_and(|repair| repair.changes.len() == 1);
        let of_left = (is_relation && !is_small).then(|| mend(right, left, None, false)).flatten();
        let of_left =
            of_left.filter(|repair| !left.operands().is_empty() || matches!(repair.mended, Expr::Entry(_)));
        let repairs = of_right.map(Remedy::Right).into_iter().chain(of_left.map(Remedy::Left));
        let remedy = repairs
            .min_by_key(|remedy| remedy.repair().map(|repair| repair.changes.len()))
            .unwrap_or(Remedy::Correct(correct));
        self.remedies.borrow_mut().insert(key, remedy.clone());
        remedy
    }

    fn correct_formula(&self, symbol: &Expr) -> Option<Formula> {
        let world = self.prover.world;
        let signed = |formula: Formula| Formula { expr: formula.expr.negated(), ..formula };
        match (symbol, symbol.as_call()) {
            _ if let Some(piece) = Piece::of(world.symbols.model, symbol) => {
                return self.library.borrow_mut().formula(&world.kernel, &piece).ok();
            }
            (_, Some((SCALED, [part, sign]))) if sign.clone().negated().is_one() => {
                return self.correct_formula(part).map(signed);
            }
            (Expr::Name(name), _)
                if let Some(Expr::Neg(part)) =
                    world.symbols.model.abbreviation(&name.text).map(|short| &short.body) =>
            {
                return self.correct_formula(part).map(signed);
            }
            _ => {}
        }
        let value = world.value(symbol).ok().filter(|value| value.term_count() <= MOST_TERMS)?;
        let presenter = Presenter::new(world.symbols, false);
        world.symbols.model.arcs.iter().take(MOST_TERMS).for_each(|arc| presenter.learn_written(&arc.weight));
        Some(Formula { expr: presenter.present(&value), parts: Vec::new() })
    }
}
