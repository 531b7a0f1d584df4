//! Finds the definition that is at fault, where equations fail only because they use it.

use std::collections::HashSet;

use itertools::Itertools;

use super::abbreviations::{behind, has_part, opened};
use super::equality::Examiner;
use super::finding::{Basis, Decision, Finding, Remedy, Verdict};
use super::witness::{POINTS_COMPARED, Search};
use crate::algebra::Field;
use crate::model::{ClaimKind, Model};
use crate::solve::Ball;
use crate::syntax::Expr;

/// The gap of a false claim when the definition `name` is given another body.
fn gap_with(model: &Model, finding: &Finding, name: &Expr, body: &Expr) -> Option<Expr> {
    let [left, right] = finding.decision.pair.clone()?;
    let gap = opened(model, &left.minus(right), &|short| {
        short != name && has_part(model, short, &|part| part == name)
    })?;
    Some(gap.rewrite(&mut |part| (part == name).then(|| body.clone())))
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
        let uses = |finding: &Finding| {
            finding
                .decision
                .pair
                .iter()
                .flatten()
                .any(|side| has_part(model, side, &|part| *part == sides[0]))
        };
        let users = judged.iter().filter_map(|&at| Some((at, findings[at].as_ref()?)));
        let users =
            users.filter(|(_, finding)| finding.verdict == Verdict::Differs && uses(finding)).collect_vec();
        let Some((decision, cured)) =
            users.iter().take(3).find_map(|(_, user)| at_fault(examiner, sides, user, &users))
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
    users: &[(usize, &Finding)],
) -> Option<(Decision, Vec<usize>)> {
    let (prover, model) = (examiner.prover, examiner.prover.world.symbols.model);
    let [name, body] = sides else { return None };
    let [none, one] = [0, 1].map(|value| gap_with(model, user, name, &Expr::integer(value)));
    let needed = none.clone()?.over(none?.minus(one?));
    let repair = examiner.mender.mend(&needed, body, None, false);
    let truth = repair.as_ref().map_or(&needed, |repair| &repair.mended);
    let is_cured = |finding: &Finding| {
        gap_with(model, finding, name, truth).is_some_and(|gap| {
            prover.fingerprints.value(&gap).is_ok_and(|gap| gap.vanishes())
                && matches!(prover.equal(&gap, &Expr::integer(0)), Ok(Some(_)))
        })
    };
    let cured = users.iter().filter(|(_, finding)| is_cured(finding)).map(|(at, _)| *at).collect_vec();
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
