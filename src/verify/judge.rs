//! Judges the claims that share a setting, each under all of its readings.

use itertools::Itertools;

use super::abbreviations::unabbreviated;
use super::equality::Examiner;
use super::finding::{Basis, Decision, Verdict};
use super::proof::is_in_symbols;
use super::repair::Slip;
use super::scales::{Member, Scale, Scales, degree, families, subject_of};
use super::view::Level;
use super::world::is_divergence;
use crate::algebra::Field;
use crate::error::{Error, Result};
use crate::model::{Claim, ClaimKind};
use crate::syntax::Expr;

/// Readings of a false claim for which a repair is sought.
const MOST_MENDED: usize = 4;

/// A claim's position, and those of its readings that are to be tried.
pub type Entry<'c> = (usize, Vec<&'c Claim>);

/// The reading that a verdict is about, and the decision.
pub type Outcome<'c> = Result<(&'c Claim, Decision)>;

pub struct Judge<'e, 'p, 'w, 'a> {
    pub examiner: &'e Examiner<'p, 'w, 'a>,
    /// A manuscript may state again what the model file defines, and that is then checked.
    pub is_manuscript: bool,
    /// Whether false claims need their repairs.
    pub mends: bool,
}

fn is_false(error: &Error) -> bool {
    error.diagnostics.iter().any(|problem| problem.message == "division by zero")
}

/// The outcome of a claim from those of its readings: it is refuted only if it fails under every one.
pub fn overall<'c>(outcomes: Vec<Outcome<'c>>) -> Outcome<'c> {
    let rank = |(position, outcome): &(usize, Outcome)| match outcome {
        Ok((_, decision)) if decision.verdict == Verdict::Holds => (0, 0),
        Err(_) if *position == 0 => (1, 0),
        Ok((_, decision)) if decision.verdict == Verdict::Undecided => (2, 0),
        Err(error) if !is_false(error) => (3, 0),
        Ok((_, decision)) => (4, decision.repair().map_or(usize::MAX, |repair| repair.changes.len())),
        Err(_) => (5, 0),
    };
    let first = outcomes.first().and_then(|outcome| Some(outcome.as_ref().ok()?.0));
    match (outcomes.into_iter().enumerate().min_by_key(rank), first) {
        (Some((_, Err(error))), Some(claim)) => Ok((
            claim,
            Decision::withheld(format!(
                "it fails as first read, and another reading cannot be checked: {error}"
            )),
        )),
        (best, _) => {
            best.map_or_else(|| Err(Error::new("this claim has no reading")), |(_, outcome)| outcome)
        }
    }
}

impl Judge<'_, '_, '_, '_> {
    pub fn all<'c>(&self, entries: &[Entry<'c>]) -> Vec<Outcome<'c>> {
        self.some(entries, &|_| true).into_iter().map(|(_, outcome)| outcome).collect()
    }

    /// The outcomes of the wanted claims. The others only show how N and D are scaled.
    pub fn some<'c>(
        &self,
        entries: &[Entry<'c>],
        is_wanted: &dyn Fn(usize) -> bool,
    ) -> Vec<(usize, Outcome<'c>)> {
        let prepared = |(_, readings): &Entry| {
            readings.iter().map(|reading| self.examiner.prepared(reading.formulas())).collect_vec()
        };
        let sides = entries.iter().map(prepared).collect_vec();
        let mut members = Vec::new();
        for ((position, readings), sides) in entries.iter().zip(&sides) {
            for (reading, sides) in readings.iter().zip(sides) {
                if let (ClaimKind::Equal(_), Ok(sides)) = (&reading.kind, sides) {
                    members.extend(Member::all(self.examiner, &(*position, reading.label.clone()), sides));
                }
            }
        }
        let scales = Scales::find(self.examiner, &members, self.mends);
        let wanted = entries.iter().zip(sides).filter(|((position, _), _)| is_wanted(*position));
        wanted.map(|(entry, sides)| (entry.0, self.claim(entry, sides, &scales))).collect()
    }

    fn claim<'c>(
        &self,
        (position, readings): &Entry<'c>,
        sides: Vec<Result<Vec<Expr>>>,
        scales: &Scales,
    ) -> Outcome<'c> {
        let (mut outcomes, scale) = (Vec::new(), scales.of_claim.get(position));
        for (&reading, sides) in readings.iter().zip(sides) {
            let decision = match (sides, &reading.kind) {
                (Err(error), _) if is_divergence(&error) => Ok(self.examiner.divergent(reading.formulas())),
                (Err(error), _) => Err(error),
                (Ok(sides), ClaimKind::Near(_)) => Ok(self.examiner.near(&sides[0], &sides[1])),
                (Ok(sides), ClaimKind::Bound(_)) => Ok(self.examiner.bound(&sides[0], &sides[1])),
                (Ok(_), _) if self.restates(reading.formulas()) => {
                    Ok(Decision::withheld("it restates a definition, which cannot prove itself"))
                }
                (Ok(sides), _) => self.equality(&sides, scale, scales),
            };
            if decision.as_ref().is_ok_and(|decision| decision.verdict == Verdict::Holds) {
                return decision.map(|decision| (reading, decision));
            }
            outcomes.push(decision.map(|decision| (reading, decision)));
        }
        let is_refuted = |outcome: &Outcome| {
            outcome.as_ref().map_or_else(is_false, |(_, decision)| decision.verdict == Verdict::Differs)
        };
        if self.mends && outcomes.iter().all(is_refuted) {
            // Print in doubt is refuted only for a slip that runs through its symbols.
            let is_worth = |reading: &Claim| {
                reading.doubt.is_none()
                    || reading
                        .formulas()
                        .last()
                        .is_some_and(|side| is_in_symbols(self.examiner.prover.world.symbols.model, side))
            };
            for (_, decision) in
                outcomes.iter_mut().flatten().filter(|(reading, _)| is_worth(reading)).take(MOST_MENDED)
            {
                self.mend(decision, scale);
                if decision.repair().is_some_and(|repair| repair.changes.len() == 1) {
                    break;
                }
            }
        }
        overall(outcomes)
    }

    fn restates(&self, sides: &[Expr]) -> bool {
        let model = self.examiner.prover.world.symbols.model;
        let is_defined =
            |side: &Expr| matches!(side, Expr::Name(name) if model.abbreviation(&name.text).is_some());
        matches!(sides, [left, right] if left != right && (is_defined(left) || is_defined(right))
            && unabbreviated(model, left).is_some_and(|left| Some(left) == unabbreviated(model, right)))
            && !self.is_manuscript
    }

    fn equality(&self, sides: &[Expr], scale: Option<&Scale>, scales: &Scales) -> Result<Decision> {
        let model = self.examiner.prover.world.symbols.model;
        if let Some((position, family)) = subject_of(model, sides) {
            let mut sides = sides.to_vec();
            sides[..=position].rotate_right(1);
            return self.of_piece(
                &sides
                    .iter()
                    .map(|side| scale.unwrap_or(&Scale::Plain).applied(model, side, &family))
                    .collect_vec(),
                scale,
            );
        }
        let mut forms = vec![sides.to_vec()];
        let all = sides.iter().flat_map(|side| families(model, side)).unique();
        for family in
            all.filter(|family| sides.iter().any(|side| degree(model, side, family) != Some(0))).take(2)
        {
            let scaled = |(sides, scale): (&Vec<Expr>, Scale)| {
                sides.iter().map(|side| scale.applied(model, side, &family)).collect()
            };
            forms = forms.iter().cartesian_product(scales.options(&family)).map(scaled).collect();
        }
        let first = self.examiner.equal(&forms[0])?;
        let mut others = forms[1..]
            .iter()
            .filter(|_| first.verdict != Verdict::Holds)
            .filter_map(|sides| self.examiner.equal(sides).ok());
        Ok(others.find(|decision| decision.verdict == Verdict::Holds).unwrap_or(first))
    }

    /// Each formula is compared with the N or the D itself, which is the first side.
    fn of_piece(&self, sides: &[Expr], scale: Option<&Scale>) -> Result<Decision> {
        let decisions: Vec<_> = sides[1..]
            .iter()
            .map(|side| self.examiner.equal(&[sides[0].clone(), side.clone()]))
            .try_collect()?;
        let rank = |decision: &Decision| match (decision.verdict, &decision.basis) {
            (Verdict::Differs, _) => (2, Level::Symbols),
            (_, Basis::Proved(level)) => (0, *level),
            _ => (1, Level::Symbols),
        };
        let worst = decisions
            .into_iter()
            .rev()
            .max_by_key(rank)
            .ok_or_else(|| Error::new("a claim has two sides"))?;
        let Basis::Proved(level) = worst.basis else { return Ok(worst) };
        Ok(match scale {
            Some(Scale::Negated) => Decision { basis: Basis::Negated(level), ..worst },
            Some(Scale::Shared(_, partner) | Scale::Own(_, Some(partner))) => {
                Decision { basis: Basis::SharedFactor(level, partner.clone()), ..worst }
            }
            Some(Scale::Own(_, None)) => Decision::withheld(
                "it is right up to a factor, which the N or D that goes with it does not share",
            ),
            _ => worst,
        })
    }

    fn mend(&self, decision: &mut Decision, scale: Option<&Scale>) {
        let (Some([left, right]), Basis::Unequal(..)) = (&decision.pair, &decision.basis) else { return };
        let model = self.examiner.prover.world.symbols.model;
        let remedy = self.examiner.remedy(left, right, scale.is_some());
        // Any formula is right up to some factor, so one without a partner is refuted only for a slip inside it.
        let is_inside = |slip: Slip| !matches!(slip, Slip::MissingFactor | Slip::ExtraFactor | Slip::Phrase);
        let has_slip =
            remedy.repair().is_some_and(|repair| repair.changes.iter().any(|change| is_inside(change.slip)));
        let in_symbols = is_in_symbols(model, right);
        let may_be_scaled = || {
            !in_symbols
                || self
                    .examiner
                    .prover
                    .length(&right.clone().over(left.clone()), true)
                    .is_some_and(|terms| terms <= 6)
        };
        let is_multiple = || self.has_spare_factor(left, right);
        match scale == Some(&Scale::Unknown) && (!has_slip && may_be_scaled() || is_multiple()) {
            true => {
                *decision =
                    Decision::withheld("an N or a D can have any factor, and no partner shows this one's")
            }
            false => decision.remedy = Some(remedy),
        }
    }

    /// Whether `printed` is written as `truth` times or over something.
    fn has_spare_factor(&self, truth: &Expr, printed: &Expr) -> bool {
        let value = |formula: &Expr| self.examiner.prover.fingerprints.value(formula).ok();
        let factors = match printed {
            Expr::Product(factors) => factors.iter().collect(),
            Expr::Quotient(top, _) | Expr::Neg(top) => vec![&**top],
            _ => Vec::new(),
        };
        factors.into_iter().any(|factor| {
            let is_truth = value(factor).zip(value(truth)).is_some_and(|(a, b)| a == b || a == b.negative());
            is_truth || self.has_spare_factor(truth, factor)
        })
    }
}
