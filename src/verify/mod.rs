//! Verdicts, witnesses and repairs for what a paper prints. Knows nothing of output formats.

mod abbreviations;
mod equality;
mod fingerprint;
mod integral;
mod library;
mod number;

mod printed;
mod proof;
mod relations;
mod renewal;
mod repair;
mod tabled;
#[cfg(test)]
mod tests;
mod view;
mod witness;
mod world;

use itertools::Itertools;

pub use abbreviations::unabbreviated;
use equality::{Examiner, prove};
pub use printed::{Agreement, Cause, Cost, FromPrinted};
use proof::Prover;
pub use repair::{Change, Repair, Slip};
use tabled::Claimed;
pub use view::Level;
pub use witness::Witness;
use world::World;

use crate::algebra::Rational;
use crate::derive::Formula;
use crate::error::{Error, Result};
use crate::kernel::Atom;
use crate::model::{Claim, ClaimKind, Law, Model, ParamId, Setting};
use crate::solve::{Symbols, Value};
use crate::syntax::Expr;

/// What `verify` finds of one claim.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Verdict {
    Holds,
    /// False as claimed, but true in a named case or when every clock is exponential.
    HoldsInCase,
    Differs,
    /// Neither proved nor refuted: the sides agree numerically, or cannot be computed.
    Undecided,
    /// Declared so in the file.
    Unreadable,
}

/// What a verdict rests on.
#[derive(Clone, Debug)]
pub enum Basis {
    Proved(Level),
    Negated(Level),
    /// Equal up to a factor that the claim with this label shares.
    SharedFactor(Level, String),
    /// These two sides of the claim differ.
    Unequal(Expr, Expr),
    /// No proof was found, and no difference at this many points.
    Agrees(usize),
    /// The true value, or the true roots; `is_complete` unless they were searched for.
    Numbers {
        values: Vec<Value>,
        is_complete: bool,
    },
    Trend {
        is_proved: bool,
    },
    /// Two values of the parameter between which the trend fails.
    Against {
        param: ParamId,
        points: [Rational; 2],
    },
    Unreadable,
}

#[derive(Clone, Debug)]
pub enum Remedy {
    Right(Repair),
    Left(Repair),
    /// There is no small repair. This is the left side's formula, unless it is too long.
    Correct(Option<Formula>),
}

#[derive(Clone, Debug)]
pub struct Decision {
    verdict: Verdict,
    pub basis: Basis,
    pub witness: Option<Witness>,
    pub remedy: Option<Remedy>,
}

#[derive(Clone, Debug)]
pub struct Finding {
    pub verdict: Verdict,
    pub decision: Decision,
    /// The cases in which a false claim is true. None stands for "every clock is exponential".
    pub true_in: Vec<Option<usize>>,
    pub from_printed: Option<FromPrinted>,
}

#[derive(Debug)]
pub struct Report {
    /// One for each claim, in order.
    pub findings: Vec<Finding>,
    pub causes: Vec<Cause>,
    /// The measures from all the formulas as printed.
    pub costs: Vec<Cost>,
}

impl Verdict {
    pub fn is_refuted(self) -> bool {
        matches!(self, Verdict::Differs | Verdict::HoldsInCase)
    }
}

impl Remedy {
    pub fn repair(&self) -> Option<&Repair> {
        if let Remedy::Right(repair) | Remedy::Left(repair) = self { Some(repair) } else { None }
    }
}

impl Decision {
    fn holds(basis: Basis) -> Decision {
        Decision { verdict: Verdict::Holds, basis, witness: None, remedy: None }
    }

    fn differs(basis: Basis, witness: Witness) -> Decision {
        Decision { verdict: Verdict::Differs, witness: Some(witness), ..Decision::holds(basis) }
    }

    fn undecided(basis: Basis) -> Decision {
        Decision { verdict: Verdict::Undecided, ..Decision::holds(basis) }
    }
}

impl Finding {
    fn new(decision: Decision, true_in: Vec<Option<usize>>) -> Finding {
        let verdict = if true_in.is_empty() { decision.verdict } else { Verdict::HoldsInCase };
        Finding { verdict, decision, true_in, from_printed: None }
    }
}

/// The options of a run: a case for the claims that name none, and values that a claim's own `at` overrules.
pub struct Verifier<'a> {
    pub model: &'a Model,
    pub case: Option<usize>,
    pub values: &'a [(String, Rational)],
    pub limits: crate::limits::Limits,
}

impl Verifier<'_> {
    fn setting(&self, case: Option<usize>, values: &[(ParamId, Rational)]) -> Result<Setting> {
        let mut setting = self.model.setting(
            case.map(|case| self.model.cases[case].name.text.as_str()),
            self.values,
            self.limits,
        )?;
        for (param, value) in values {
            setting.fix(*param, value.clone());
        }
        Ok(setting)
    }

    fn case_of(&self, claim: &Claim) -> Option<usize> {
        claim.case.or(self.case)
    }

    fn other_cases(&self, claim: &Claim) -> impl Iterator<Item = (usize, Setting)> {
        let others = (0..self.model.cases.len()).filter(|&case| Some(case) != self.case_of(claim));
        others.filter_map(|case| Some((case, self.setting(Some(case), &claim.values).ok()?)))
    }

    pub fn run(&self) -> Result<Report> {
        let model = self.model;
        let (claims, errors): (Vec<_>, Vec<_>) =
            model.claims.iter().map(|claim| renewal::transformed(model, claim)).partition_result();
        Error::all(errors)?;
        let settings: Vec<_> =
            claims.iter().map(|claim| self.setting(self.case_of(claim), &claim.values)).try_collect()?;
        let (equalities, others): (Vec<_>, Vec<_>) =
            (0..claims.len()).partition(|&index| matches!(claims[index].kind, ClaimKind::Equal(_)));
        let mut results = others
            .into_iter()
            .map(|index| (index, self.number(&claims[index], &settings[index])))
            .collect_vec();
        for group in equalities
            .into_iter()
            .into_group_map_by(|&index| (self.case_of(&claims[index]), &claims[index].values))
            .into_values()
        {
            let members = group.iter().map(|&index| &claims[index]).collect_vec();
            match self.equalities(&members, &settings[group[0]]) {
                Ok(found) => results.extend(group.into_iter().zip(found)),
                Err(error) => results.push((group[0], Err(error))),
            }
        }
        let results = results
            .into_iter()
            .sorted_by_key(|(index, _)| *index)
            .map(|(index, result)| result.map_err(|error| error.at(claims[index].span)));
        let (mut findings, errors): (Vec<_>, Vec<Error>) = results.partition_result();
        Error::all(
            errors
                .into_iter()
                .unique_by(|error| (error.to_string(), error.diagnostics[0].span.start))
                .collect(),
        )?;

        let mut causes = printed::causes(model, &findings);
        let own = self.setting(self.case, &[])?;
        let has_laws = (0..model.clocks.len()).all(|clock| *model.law(&own, clock) != Law::General);
        let priced = if has_laws {
            vec![own]
        } else {
            (0..model.cases.len()).map(|case| self.setting(Some(case), &[])).try_collect()?
        };
        let costs = printed::costs(model, &priced, &findings, &mut causes);
        printed::trace_numbers(model, &settings, &mut findings, &mut causes);
        Ok(Report { findings, causes, costs })
    }

    fn number(&self, claim: &Claim, setting: &Setting) -> Result<Finding> {
        let Some(formula) = claim.formulas().first() else {
            return Ok(Finding::new(
                Decision { verdict: Verdict::Unreadable, ..Decision::holds(Basis::Unreadable) },
                Vec::new(),
            ));
        };
        let claimed = Claimed { model: self.model, formula, overrides: &Default::default() };
        let decision = claimed.decide(&claim.kind, setting)?;
        let holds = |setting: &Setting| {
            claimed.decide(&claim.kind, setting).is_ok_and(|decision| decision.verdict == Verdict::Holds)
        };
        let cases = self
            .other_cases(claim)
            .filter(|(_, setting)| decision.verdict == Verdict::Differs && holds(setting));
        let true_in = cases.map(|(case, _)| Some(case)).collect();
        Ok(Finding::new(decision, true_in))
    }

    /// Claims that share a setting share the work of its kernel.
    fn equalities(&self, claims: &[&Claim], setting: &Setting) -> Result<Vec<Result<Finding>>> {
        let symbols = Symbols::new(self.model, setting)?;
        let world = World::new(&symbols);
        let prover = Prover::new(&world);
        let examiner = Examiner::new(&prover, setting);
        let mut decisions =
            claims.iter().map(|claim| Ok((examiner.decide(claim)?, Vec::new()))).collect_vec();
        let cases = self
            .other_cases(claims[0])
            .filter_map(|(case, setting)| Some((Some(case), Symbols::new(self.model, &setting).ok()?)));
        for (case, symbols) in cases.chain(self.exponential(setting).map(|symbols| (None, symbols))) {
            let world = World::new(&symbols);
            let prover = Prover::new(&world);
            for (claim, (decision, true_in)) in claims
                .iter()
                .zip(&mut decisions)
                .filter_map(|(claim, result)| Some((claim, result.as_mut().ok()?)))
            {
                if decision.verdict == Verdict::Differs && matches!(prove(&prover, claim), Ok(Ok(_))) {
                    true_in.push(case);
                }
            }
        }
        Ok(decisions.into_iter().map_ok(|(decision, true_in)| Finding::new(decision, true_in)).collect())
    }

    /// The model with a rate of its own for each clock that is not exponential, if there is one.
    fn exponential(&self, setting: &Setting) -> Option<Symbols<'_>> {
        let mut symbols = Symbols::new(self.model, setting).ok()?;
        let mut is_changed = false;
        for (law, clock) in symbols.instance.laws.iter_mut().zip(&self.model.clocks) {
            if !matches!(law, Law::Exp { .. } | Law::Bve { .. }) {
                *law = Law::Exp { rate: symbols.atoms.symbol(Atom::Named(Expr::Name(clock.name.clone()))) };
                is_changed = true;
            }
        }
        (is_changed && !symbols.instance.order.drops_arcs()).then_some(symbols)
    }
}
