//! Finds the definition that is at fault, where equations fail only because they use it.

use std::collections::HashSet;

use itertools::Itertools;

use super::abbreviations::{behind, has_part, opened};
use super::equality::Examiner;
use super::finding::{Basis, Decision, Finding, Remedy, Verdict};
use super::witness::{POINTS_COMPARED, Search};
use crate::algebra::Field;
use crate::model::ClaimKind;
use crate::solve::Ball;
use crate::syntax::Expr;

const MOST_READINGS: usize = 4;

/// A false claim that uses a definition.
struct User<'f> {
    position: usize,
    finding: &'f Finding,
    /// For each of its readings, the difference of its sides, in terms of the defined name.
    gaps: Vec<Expr>,
}

impl<'f> User<'f> {
    fn of(examiner: &Examiner, position: usize, finding: &'f Finding, name: &Expr) -> Option<User<'f>> {
        let model = examiner.prover.world.symbols.model;
        let uses = |formula: &Expr| has_part(model, formula, &|part| part == name);
        let pair = finding.decision.pair.clone().filter(|pair| pair.iter().any(uses))?;
        let others = model.claims[position].readings().take(MOST_READINGS).filter_map(|reading| {
            let is_alike = reading.case == finding.claim.case && reading.values == finding.claim.values;
            let is_plain =
                matches!(reading.kind, ClaimKind::Equal(_)) && reading.formulas() != finding.claim.formulas();
            examiner
                .prepared(Some(reading.formulas()).filter(|_| is_alike && is_plain)?)
                .ok()?
                .try_into()
                .ok()
        });
        let gap = |[left, right]: [Expr; 2]| {
            opened(model, &left.minus(right), &|short| short != name && uses(short))
        };
        Some(User { position, finding, gaps: [pair].into_iter().chain(others).filter_map(gap).collect() })
    }
}

fn with(gap: &Expr, name: &Expr, body: &Expr) -> Expr {
    gap.rewrite(&mut |part| (part == name).then(|| body.clone()))
}

/// The values of `name` that close the gap, if that is linear in it, and if it is a quotient of two linear forms.
fn closing(gap: &Expr, name: &Expr) -> [Expr; 2] {
    let [y0, y1, y2, y3, y4] = [0, 1, 2, 3, 4].map(|value| with(gap, name, &Expr::integer(value)));
    // Such a quotient keeps the cross-ratio of four points.
    let ratio =
        Expr::product([y2.clone(), y3.clone().minus(y4.clone())]).over(Expr::product([y4, y3.minus(y2)]));
    let fractional = Expr::integer(4).minus(Expr::integer(2).over(Expr::sum([Expr::integer(1), ratio])));
    [y0.clone().over(y0.minus(y1)), fractional]
}

/// `judged` are the positions of the claims that `examiner` has judged.
pub fn blame_definitions(examiner: &Examiner, findings: &mut [Option<Finding>], judged: &[usize]) {
    let model = examiner.prover.world.symbols.model;
    let names = |findings: &[Option<Finding>], verdict: Verdict| {
        let with_verdict = judged
            .iter()
            .filter_map(|&at| findings[at].as_ref())
            .filter(|finding| finding.verdict == verdict);
        let mut names = HashSet::new();
        for formula in
            with_verdict.flat_map(|finding| finding.claim.formulas()).flat_map(|side| behind(model, side))
        {
            formula.for_each_name(&mut |name| _ = names.insert(name.text.clone()));
        }
        names
    };
    let (suspects, cleared) = (names(findings, Verdict::Differs), names(findings, Verdict::Holds));
    for (position, claim) in model.claims.iter().enumerate() {
        let ClaimKind::Definition(sides) = &claim.kind else { continue };
        if !matches!(&sides[0], Expr::Name(name) if suspects.contains(&name.text) && !cleared.contains(&name.text))
        {
            continue;
        }
        let user = |&at: &usize| {
            let finding = findings[at].as_ref().filter(|finding| finding.verdict == Verdict::Differs)?;
            User::of(examiner, at, finding, &sides[0])
        };
        let users = judged.iter().filter_map(user).collect_vec();
        let mut tries = users.iter().take(3).flat_map(|user| user.gaps.iter().map(move |gap| (user, gap)));
        let Some((decision, cured)) =
            tries.find_map(|(user, gap)| at_fault(examiner, sides, user.finding, gap, &users))
        else {
            continue;
        };
        findings[position] = Some(Finding::new(claim, decision, Vec::new()));
        for at in cured {
            findings[at].iter_mut().for_each(|finding| {
                finding.overrule(Decision {
                    pair: finding.decision.pair.clone(),
                    ..Decision::holds(Basis::Inherits(position))
                })
            });
        }
    }
}

/// The verdict on a definition, and the users that it cures, if the value that `user` needs of it is likelier than a slip in `user`.
fn at_fault(
    examiner: &Examiner,
    sides: &[Expr],
    user: &Finding,
    gap: &Expr,
    users: &[User],
) -> Option<(Decision, Vec<usize>)> {
    let (prover, [name, body]) = (examiner.prover, sides) else { return None };
    let seems_closed = |gap: &Expr| prover.fingerprints.value(gap).is_ok_and(|gap| gap.vanishes());
    let needed = closing(gap, name).into_iter().find(|value| seems_closed(&with(gap, name, value)))?;
    let repair = examiner.mender.mend(&needed, body, None, false);
    let truth = repair.as_ref().map_or(&needed, |repair| &repair.mended);
    let is_closed =
        |gap: Expr| seems_closed(&gap) && matches!(prover.equal(&gap, &Expr::integer(0)), Ok(Some(_)));
    let is_cured = |user: &&User| user.gaps.iter().any(|gap| is_closed(with(gap, name, truth)));
    let cured = users.iter().filter(is_cured).map(|user| user.position).collect_vec();
    let is_own_slip = |changes: usize| {
        user.decision.repair().is_some_and(|own| {
            let keeps_name = own.mended.has_part(&|part| part == name)
                && !own.changes.iter().any(|change| change.from == *name);
            own.changes.len() < changes || own.changes.len() == changes && keeps_name
        })
    };
    if cured.len() < 2
        && (cured.is_empty() || repair.as_ref().is_none_or(|repair| is_own_slip(repair.changes.len())))
    {
        return None;
    }
    let Search::Found(witness) = examiner.search([truth, body], POINTS_COMPARED, Ball::is_clearly_nonzero)
    else {
        return None;
    };
    let remedy = Some(repair.map_or(Remedy::Correct(None), Remedy::Right));
    Some((
        Decision { remedy, ..Decision::differs(Basis::Unequal(name.clone(), body.clone()), *witness) },
        cured,
    ))
}
