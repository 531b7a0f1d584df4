//! Runs all the claims of a model, each in its own setting.

use itertools::Itertools;

use super::doubt::excuse;
use super::equality::Examiner;
use super::finding::{Basis, Decision, Finding, Verdict};
use super::inherited::blame_definitions;
use super::judge::{Entry, Judge, Outcome, overall};
use super::printed::{self, Cause, Cost};
use super::proof::Prover;
use super::renewal::transformed;
use super::tabled::Claimed;
use super::witness::samples;
use super::world::{World, bound_passed, is_limit_passed};
use crate::algebra::Rational;
use crate::error::{Error, Result};
use crate::kernel::Atom;
use crate::limits::Limits;
use crate::model::{Claim, ClaimKind, Law, Model, ParamId, Setting};
use crate::solve::Symbols;
use crate::syntax::Expr;

/// The share of the limit on terms that one claim may use, so that a paper is answered in seconds.
const CLAIMS_IN_LIMIT: usize = 250;

#[derive(Debug)]
pub struct Report {
    /// One for each claim, in order.
    pub findings: Vec<Finding>,
    pub causes: Vec<Cause>,
    /// The measures from all the formulas as printed.
    pub costs: Vec<Cost>,
}

/// The options of a run: a case for the claims that name none, and values that a claim's own `at` overrules.
pub struct Verifier<'a> {
    pub model: &'a Model,
    pub case: Option<usize>,
    pub values: &'a [(String, Rational)],
    pub limits: Limits,
}

fn is_formula(claim: &Claim) -> bool {
    matches!(claim.kind, ClaimKind::Equal(_) | ClaimKind::Near(_) | ClaimKind::Bound(_))
}

fn shares_setting(claim: &Claim, other: &Claim) -> bool {
    claim.case == other.case && claim.values == other.values
}

impl Verifier<'_> {
    pub(super) fn setting(&self, case: Option<usize>, values: &[(ParamId, Rational)]) -> Result<Setting> {
        let usual = Limits::default().terms / CLAIMS_IN_LIMIT;
        let limits = Limits {
            terms: (self.limits.terms / CLAIMS_IN_LIMIT).max(usual.min(self.limits.terms)),
            ..self.limits
        };
        let name = case.or(self.case).map(|case| self.model.cases[case].name.text.as_str());
        let mut setting = self.model.setting(name, self.values, limits)?;
        for (param, value) in values {
            setting.fix(*param, value.clone());
        }
        Ok(setting)
    }

    fn other_cases(&self, claim: &Claim) -> impl Iterator<Item = (usize, Setting)> {
        let others = (0..self.model.cases.len()).filter(|&case| Some(case) != claim.case.or(self.case));
        others.filter_map(|case| Some((case, self.setting(Some(case), &claim.values).ok()?)))
    }

    /// Fails if a claim cannot be checked at all.
    pub fn run(&self) -> Result<Report> {
        let placed = self
            .findings(false)
            .into_iter()
            .zip(&self.model.claims)
            .map(|(found, claim)| found.map_err(|error| error.at(claim.span)));
        let (findings, errors): (Vec<_>, Vec<Error>) = placed.partition_result();
        Error::all(
            errors
                .into_iter()
                .unique_by(|error| (error.to_string(), error.diagnostics[0].span.start))
                .collect(),
        )?;
        self.report(findings)
    }

    pub(super) fn report(&self, mut findings: Vec<Finding>) -> Result<Report> {
        let model = self.model;
        let mut causes = printed::causes(model, &findings);
        let own = self.setting(None, &[])?;
        let has_laws = (0..model.clocks.len()).all(|clock| *model.law(&own, clock) != Law::General);
        let priced = match has_laws {
            true => vec![own],
            false => (0..model.cases.len()).map(|case| self.setting(Some(case), &[])).try_collect()?,
        };
        let costs = printed::costs(model, &priced, &findings, &mut causes);
        printed::trace_numbers(
            model,
            &|claim| self.setting(claim.case, &claim.values).ok(),
            &mut findings,
            &mut causes,
        );
        Ok(Report { findings, causes, costs })
    }

    /// One for each claim, in order.
    pub(super) fn findings(&self, is_manuscript: bool) -> Vec<Result<Finding>> {
        let claims = &self.model.claims;
        let (mut findings, mut errors) = (vec![None; claims.len()], vec![None; claims.len()]);
        let first = claims.iter().enumerate().filter(|(_, claim)| is_formula(claim));
        let first = first.map(|(at, claim)| {
            (at, claim.readings().filter(|other| is_formula(other) && shares_setting(claim, other)).collect())
        });
        for group in by_setting(first) {
            let judged = self.examined(&group, None, |examiner| {
                let outcomes = Judge { examiner, is_manuscript, mends: true }.all(&group);
                for ((at, _), outcome) in group.iter().zip(outcomes) {
                    match outcome {
                        Ok((claim, decision)) => {
                            findings[*at] = Some(Finding::new(claim, decision, Vec::new()))
                        }
                        Err(error) => errors[*at] = Some(error),
                    }
                }
                blame_definitions(examiner, &mut findings, &group.iter().map(|(at, _)| *at).collect_vec());
            });
            if let Err(error) = judged {
                group.iter().for_each(|(at, _)| errors[*at] = Some(error.clone()));
            }
        }
        let found = claims.iter().zip(findings).zip(errors);
        let mut findings = found
            .map(|((claim, finding), error)| {
                error.map_or_else(|| finding.map_or_else(|| self.numbers(claim), Ok), Err)
            })
            .collect_vec();
        self.try_other_settings(&mut findings, is_manuscript);
        self.try_other_cases(&mut findings, is_manuscript);
        excuse(findings.iter_mut().flatten().collect());
        findings
    }

    /// Does `work` with an examiner for the setting of `group`, or for `symbols` if they are given.
    fn examined<T>(
        &self,
        group: &[Entry],
        case: Option<Option<usize>>,
        work: impl FnOnce(&Examiner) -> T,
    ) -> Result<T> {
        let claim = group[0].1[0];
        let setting = self.setting(case.flatten().or(claim.case), &claim.values)?;
        let mut symbols = Symbols::new(self.model, &setting)?;
        let points = if case == Some(None) { Vec::new() } else { samples(&symbols, &setting, &[]) };
        if case == Some(None) && !self.make_exponential(&mut symbols) {
            return Err(Error::new("every clock is exponential already"));
        }
        let world = World::new(&symbols);
        Ok(work(&Examiner::new(&Prover::new(&world), &setting, &points)))
    }

    /// Gives a rate of its own to each clock that is not exponential, and says whether there is one.
    fn make_exponential(&self, symbols: &mut Symbols) -> bool {
        let mut is_changed = false;
        for (law, clock) in symbols.instance.laws.iter_mut().zip(&self.model.clocks) {
            if !matches!(law, Law::Exp { .. } | Law::Bve { .. }) {
                *law = Law::Exp { rate: symbols.atoms.symbol(Atom::Named(Expr::Name(clock.name.clone()))) };
                is_changed = true;
            }
        }
        is_changed && !symbols.instance.order.drops_arcs()
    }

    /// The readings that differ from the first in their case, their values or their kind.
    fn try_other_settings(&self, findings: &mut [Result<Finding>], is_manuscript: bool) {
        let is_open = |finding: &Result<Finding>| {
            !finding.as_ref().is_ok_and(|finding| finding.verdict == Verdict::Holds)
        };
        let open = self
            .model
            .claims
            .iter()
            .enumerate()
            .filter(|(at, claim)| is_formula(claim) && is_open(&findings[*at]));
        let others = open.flat_map(|(at, claim)| {
            claim
                .others
                .iter()
                .filter(|other| !is_formula(other) || !shares_setting(claim, other))
                .map(move |other| (at, vec![other]))
        });
        let (formulas, numbers): (Vec<_>, Vec<_>) = others.partition(|(_, readings)| is_formula(readings[0]));
        let mut outcomes = numbers.iter().map(|(at, readings)| (*at, self.number(readings[0]))).collect_vec();
        for group in by_setting(formulas.into_iter()) {
            let found = self.examined(&group, None, |examiner| {
                Judge { examiner, is_manuscript, mends: false }.all(&group)
            });
            outcomes.extend(group.iter().map(|(at, _)| *at).zip(found.into_iter().flatten()));
        }
        for (at, outcome) in outcomes {
            if let Some((claim, decision)) = outcome
                .ok()
                .filter(|(_, decision)| {
                    decision.verdict == Verdict::Holds || matches!(decision.basis, Basis::WithinRounding)
                })
                .filter(|_| is_open(&findings[at]))
            {
                findings[at] = Ok(Finding::new(claim, decision, Vec::new()));
            }
        }
    }

    /// A false formula may be true in one of the file's cases, or when every clock is exponential.
    fn try_other_cases(&self, findings: &mut [Result<Finding>], is_manuscript: bool) {
        let claims = &self.model.claims;
        let is_false = |at: usize| {
            is_formula(&claims[at])
                && findings[at].as_ref().is_ok_and(|finding| finding.verdict == Verdict::Differs)
        };
        let is_piece = |at: usize| {
            claims[at].formulas().iter().any(|side| !super::scales::families(self.model, side).is_empty())
        };
        let wanted = (0..claims.len()).filter(|&at| is_false(at) || is_formula(&claims[at]) && is_piece(at));
        let wanted = wanted.map(|at| {
            (
                at,
                claims[at]
                    .readings()
                    .filter(|other| is_formula(other) && shares_setting(&claims[at], other))
                    .collect(),
            )
        });
        let mut true_in = Vec::new();
        for group in by_setting(wanted).into_iter().filter(|group| group.iter().any(|(at, _)| is_false(*at)))
        {
            for case in self.other_cases(group[0].1[0]).map(|(case, _)| Some(case)).chain([None]) {
                let found = self.examined(&group, Some(case), |examiner| {
                    Judge { examiner, is_manuscript, mends: false }.some(&group, &is_false)
                });
                let holding =
                    found.into_iter().flatten().filter_map(|(at, outcome)| Some((at, outcome.ok()?.1)));
                true_in.extend(
                    holding
                        .filter(|(_, decision)| decision.verdict == Verdict::Holds)
                        .map(|(at, _)| (at, case)),
                );
            }
        }
        for (at, case) in true_in {
            if let Ok(finding) = &mut findings[at] {
                finding.true_in.push(case);
                finding.verdict = Verdict::HoldsInCase;
            }
        }
    }

    fn number<'c>(&self, claim: &'c Claim) -> Outcome<'c> {
        Ok((claim, self.number_in(claim, &self.setting(claim.case, &claim.values)?)?))
    }

    fn number_in(&self, claim: &Claim, setting: &Setting) -> Result<Decision> {
        let formula = &transformed(self.model, claim.formulas())?[0];
        match (Claimed { model: self.model, formula, overrides: &Default::default() })
            .decide(&claim.kind, setting)
        {
            Err(error) if is_limit_passed(&error) => {
                Ok(Decision::undecided(Basis::TooLong(bound_passed(&error), 0)))
            }
            decision => decision,
        }
    }

    /// A claim that is no formula.
    fn numbers(&self, claim: &Claim) -> Result<Finding> {
        let decided = |verdict, basis| Ok(Finding::new(claim, Decision::new(verdict, basis), Vec::new()));
        match &claim.kind {
            ClaimKind::Unreadable(reason) => {
                return decided(Verdict::Unreadable, Basis::Withheld(reason.clone()));
            }
            ClaimKind::Definition(_) => return decided(Verdict::Undecided, Basis::Definition),
            _ => {}
        }
        let holds = |outcome: &Outcome| {
            outcome.as_ref().is_ok_and(|(_, decision)| decision.verdict == Verdict::Holds)
        };
        let outcomes = claim
            .readings()
            .map(|reading| self.number(reading))
            .take_while_inclusive(|outcome| !holds(outcome));
        let (claim, decision) = overall(outcomes.collect())?;
        let holds = |setting: &Setting| {
            self.number_in(claim, setting).is_ok_and(|decision| decision.verdict == Verdict::Holds)
        };
        let cases = self
            .other_cases(claim)
            .filter(|(_, setting)| decision.verdict == Verdict::Differs && holds(setting));
        let true_in = cases.map(|(case, _)| Some(case)).collect();
        Ok(Finding::new(claim, decision, true_in))
    }
}

/// Claims that share a setting share the work of its kernel.
fn by_setting<'c>(entries: impl Iterator<Item = Entry<'c>>) -> Vec<Vec<Entry<'c>>> {
    let groups = entries.into_group_map_by(|(_, readings)| (readings[0].case, &readings[0].values));
    groups.into_values().sorted_by_key(|group| group[0].0).collect()
}
