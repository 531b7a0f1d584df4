//! A paper may multiply a D and all its N by any factor. This finds that factor, and which formulas share it.

use std::collections::HashMap;

use itertools::Itertools;

use super::abbreviations::{behind, has_part, opened};
use super::equality::Examiner;
use super::fingerprint::Fingerprint;
use super::library::{Piece, applied};
use super::proof::is_in_symbols;
use super::view::SCALED;
use crate::algebra::Field;
use crate::model::{Model, constant};
use crate::syntax::Expr;

/// Where no two formulas agree on a factor, this many are tried as the right one.
const MOST_ANCHORS: usize = 4;
/// What a formula without a small repair counts as, in changes.
const UNMENDED: usize = 4;
/// A longer ratio of a printed to a true formula, in the symbols, is no common factor.
const LONGEST_FACTOR: usize = 12;

/// A printed formula for an N or a D.
pub struct Member {
    /// The claim's position and label.
    pub claim: (usize, String),
    subject: Expr,
    formula: Expr,
    family: Piece,
    is_top: bool,
    in_symbols: bool,
    truth: Fingerprint,
    /// Printed over true.
    ratio: Fingerprint,
}

#[derive(Clone, PartialEq)]
pub enum Scale {
    /// The formulas are as Cramer's rule gives them.
    Plain,
    Negated,
    /// The factor, and the label of the claim that shows it.
    Shared(Expr, String),
    /// The formula sets the factor itself. It is borne out if the partner with this label has a small repair.
    Own(Expr, Option<String>),
    /// The formula has no partner, so nothing says what its factor is.
    Unknown,
}

/// The families of the N and D in a formula.
pub fn families(model: &Model, formula: &Expr) -> Vec<Piece> {
    let mut found = Vec::new();
    for formula in behind(model, formula) {
        formula.rewrite(&mut |part| {
            found.extend(Piece::family(model, part));
            None
        });
    }
    found.into_iter().unique().collect()
}

/// The power of the family's factor that the formula gains. None if its terms gain different powers.
pub fn degree(model: &Model, formula: &Expr, family: &Piece) -> Option<i64> {
    let of = |part: &Expr| degree(model, part, family);
    match formula {
        _ if !has_part(model, formula, &|part| Piece::family(model, part).as_ref() == Some(family)) => {
            Some(0)
        }
        Expr::Name(name) => of(&model.abbreviation(&name.text)?.body),
        Expr::Neg(inner) => of(inner),
        Expr::Sum(terms) => terms.iter().map(of).all_equal_value().ok()?,
        Expr::Product(factors) => factors.iter().map(of).sum(),
        Expr::Quotient(top, bottom) => Some(of(top)? - of(bottom)?),
        Expr::Power(base, exponent) => {
            of(base)?.checked_mul(constant(exponent).ok()?.to_integer().try_into().ok()?)
        }
        _ => Piece::family(model, formula).map(|_| 1),
    }
}

impl Scale {
    /// The formula with each N and D of `family` as the paper scales it.
    pub fn applied(&self, model: &Model, formula: &Expr, family: &Piece) -> Expr {
        let factor = match self {
            Scale::Plain | Scale::Unknown => return formula.clone(),
            Scale::Negated => Expr::integer(1).negated(),
            Scale::Shared(factor, _) | Scale::Own(factor, _) => factor.clone(),
        };
        let formula = opened(model, formula, &|short| !matches!(degree(model, short, family), Some(0 | 1)))
            .unwrap_or(formula.clone());
        formula.rewrite(&mut |part| match (part, part.as_call()) {
            (_, Some((SCALED, _))) => Some(part.clone()),
            (Expr::Name(_) | Expr::Call(_), _) if degree(model, part, family) == Some(1) => {
                Some(Expr::call(SCALED, vec![part.clone(), factor.clone()]))
            }
            _ => None,
        })
    }
}

/// The position and the family of the side that is an N or a D, if no other side has one.
pub fn subject_of(model: &Model, sides: &[Expr]) -> Option<(usize, Piece)> {
    let mut found = sides
        .iter()
        .enumerate()
        .flat_map(|(position, side)| families(model, side).into_iter().map(move |family| (position, family)));
    let (position, family) = found.next()?;
    let is_linear =
        |(other, own): (usize, Piece)| own == family && degree(model, &sides[other], &family) == Some(1);
    (is_linear((position, family.clone())) && found.all(is_linear)).then_some((position, family))
}

impl Member {
    /// The formulas that the sides give for an N or a D.
    pub fn all(examiner: &Examiner, claim: &(usize, String), sides: &[Expr]) -> Vec<Member> {
        let (model, view) = (examiner.prover.world.symbols.model, &examiner.prover.fingerprints);
        let Some((position, family)) = subject_of(model, sides) else { return Vec::new() };
        let subject = &sides[position];
        let is_top = |part: &Expr| match part {
            Expr::Product(_) => true,
            _ => matches!(applied(part), Some(("num", _))),
        };
        let member = |formula: &Expr| {
            let truth = view.value(subject).ok()?;
            let ratio = view.value(formula).ok()?.over(&truth).filter(|ratio| !ratio.vanishes())?;
            let (is_top, in_symbols) = (has_part(model, subject, &is_top), is_in_symbols(model, formula));
            Some(Member {
                claim: claim.clone(),
                subject: subject.clone(),
                formula: formula.clone(),
                family: family.clone(),
                is_top,
                in_symbols,
                truth,
                ratio,
            })
        };
        sides.iter().filter(|side| families(model, side).is_empty()).filter_map(member).collect()
    }

    fn factor(&self) -> Expr {
        self.formula.clone().over(self.subject.clone())
    }

    fn is_partner(&self, other: &Member) -> bool {
        self.is_top != other.is_top || (self.truth != other.truth && self.truth != other.truth.negative())
    }

    /// The scale that this formula shows to the others.
    fn scale(&self) -> Scale {
        match self.ratio {
            ratio if ratio == Fingerprint::whole(1) => Scale::Plain,
            ratio if ratio == Fingerprint::whole(-1) => Scale::Negated,
            _ => Scale::Shared(self.factor(), self.claim.1.clone()),
        }
    }
}

/// The scale of each claim about an N or a D, and the scales that each family may have elsewhere.
#[derive(Default)]
pub struct Scales {
    pub of_claim: HashMap<usize, Scale>,
    of_family: HashMap<Piece, Vec<Scale>>,
}

impl Scales {
    /// With `mends`, repairs are sought where the formulas disagree.
    pub fn find(examiner: &Examiner, members: &[Member], mends: bool) -> Scales {
        let mut scales = Scales::default();
        for family in members.iter().map(|member| &member.family).unique() {
            let all = members.iter().filter(|member| member.family == *family).collect_vec();
            // A paper may print N and D in the symbols, and again in the parameters with another factor.
            let has_both = [true, false]
                .iter()
                .all(|style| all.iter().any(|member| !member.is_top && member.in_symbols == *style));
            let (first, second): (Vec<_>, Vec<_>) =
                all.into_iter().partition(|member| member.in_symbols || !has_both);
            for group in [first, second].iter().filter(|group| !group.is_empty()) {
                let found = scales_in(examiner, group, mends);
                let shown =
                    found.iter().map(
                        |(member, scale)| {
                            if *scale == Scale::Unknown { member.scale() } else { scale.clone() }
                        },
                    );
                let known = scales.of_family.entry(family.clone()).or_default();
                shown.for_each(|scale| known.extend((!known.contains(&scale)).then_some(scale)));
                scales.of_claim.extend(found.into_iter().map(|(member, scale)| (member.claim.0, scale)));
            }
        }
        scales
    }

    /// The scales under which a formula that merely uses the family may hold.
    pub fn options(&self, family: &Piece) -> Vec<Scale> {
        self.of_family
            .get(family)
            .map_or(vec![Scale::Plain], |known| known.iter().take(MOST_ANCHORS).cloned().collect())
    }
}

/// One member and one scale for each claim.
fn scales_in<'m>(examiner: &Examiner, group: &[&'m Member], mends: bool) -> Vec<(&'m Member, Scale)> {
    let partners = |own: &'m Member| {
        group.iter().copied().filter(move |other| other.ratio == own.ratio && other.is_partner(own))
    };
    let is_sound = |member: &&'m Member| partners(member).any(|other| other.is_top != member.is_top);
    let mut accepted = group.iter().copied().filter(is_sound).collect_vec();
    if accepted.is_empty() {
        let best = group
            .iter()
            .rev()
            .max_by_key(|member| partners(member).count())
            .filter(|best| partners(best).next().is_some());
        accepted = group
            .iter()
            .copied()
            .filter(|member| best.is_some_and(|best| best.ratio == member.ratio))
            .collect();
    }
    let claims = group.iter().copied().unique_by(|member| member.claim.0).collect_vec();
    if accepted.is_empty() {
        return without_agreement(examiner, group, &claims, mends);
    }
    let scale = |claim: &'m Member| match accepted.iter().find(|member| member.claim.0 == claim.claim.0) {
        Some(own) => partners(own).min_by_key(|other| other.is_top == own.is_top).unwrap_or(own).scale(),
        None => accepted
            .iter()
            .min_by_key(|member| (member.is_top, member.claim.0.abs_diff(claim.claim.0)))
            .map_or(Scale::Plain, |near| near.scale()),
    };
    claims.into_iter().map(|claim| (claim, scale(claim))).collect()
}

/// No two formulas share a factor. The likeliest scale is the one that needs the fewest changes.
fn without_agreement<'m>(
    examiner: &Examiner,
    group: &[&'m Member],
    claims: &[&'m Member],
    mends: bool,
) -> Vec<(&'m Member, Scale)> {
    let model = examiner.prover.world.symbols.model;
    let all = |scale: Scale| claims.iter().map(|&claim| (claim, scale.clone())).collect_vec();
    let is_alone = !group.iter().any(|member| member.is_partner(group[0]));
    if is_alone {
        let own = |claim: &Member| {
            group
                .iter()
                .filter(|member| member.claim.0 == claim.claim.0)
                .map(|member| member.scale())
                .collect_vec()
        };
        let signed =
            |claim: &Member| own(claim).into_iter().find(|scale| !matches!(scale, Scale::Shared(..)));
        return claims.iter().map(|&claim| (claim, signed(claim).unwrap_or(Scale::Unknown))).collect();
    }
    if let Some(sign) = [Scale::Plain, Scale::Negated]
        .into_iter()
        .find(|sign| group.iter().any(|member| member.scale() == *sign))
    {
        return all(sign);
    }
    if !mends {
        return all(Scale::Plain);
    }
    let changes = |member: &Member, scale: &Scale| {
        let remedy =
            examiner.remedy(&scale.applied(model, &member.subject, &member.family), &member.formula, true);
        remedy.repair().map_or(UNMENDED, |repair| repair.changes.len())
    };
    let plain: usize = claims.iter().map(|claim| changes(claim, &Scale::Plain)).sum();
    if plain <= claims.len() && claims[0].in_symbols {
        return all(Scale::Plain);
    }
    let anchors =
        claims.iter().copied().sorted_by_key(|anchor| anchor.is_top).take(MOST_ANCHORS).collect_vec();
    let others = |anchor: &'m Member| claims.iter().filter(move |claim| claim.claim.0 != anchor.claim.0);
    let mended = |anchor: &'m Member| others(anchor).find(|other| changes(other, &anchor.scale()) < UNMENDED);
    let cost =
        |anchor: &'m Member| others(anchor).map(|other| changes(other, &anchor.scale())).sum::<usize>();
    let by_repair = anchors
        .iter()
        .filter(|anchor| mended(anchor).is_some() && cost(anchor) < plain)
        .min_by_key(|anchor| cost(anchor));
    let length = |anchor: &Member| {
        examiner
            .prover
            .length(&anchor.factor(), anchor.in_symbols)
            .filter(|length| !anchor.in_symbols || *length <= LONGEST_FACTOR)
    };
    let by_length = || {
        anchors
            .iter()
            .filter(|anchor| plain >= UNMENDED * claims.len() && length(anchor).is_some())
            .min_by_key(|anchor| length(anchor))
    };
    let Some(&anchor) = by_repair.or_else(by_length) else { return all(Scale::Plain) };
    let own = Scale::Own(anchor.factor(), mended(anchor).map(|partner| partner.claim.1.clone()));
    claims
        .iter()
        .map(|&claim| (claim, if claim.claim.0 == anchor.claim.0 { own.clone() } else { anchor.scale() }))
        .collect()
}
