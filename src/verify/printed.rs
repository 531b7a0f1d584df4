//! What the errors share and what they cost: the measures from the formulas as printed.

use std::cell::OnceCell;
use std::collections::{BTreeMap, HashMap};

use itertools::Itertools;
use num_traits::Signed;

use super::abbreviations::unabbreviated;
use super::finding::{Agreement, Basis, Finding, FromPrinted, Remedy, Verdict};
use super::library::Piece;
use super::repair::{Change, Slip};
use super::tabled::{Claimed, shows};
use super::view::{Key, Overrides, SCALED, Spot, TRULY, View};
use super::world::World;
use crate::algebra::{Field, Rational};
use crate::derive::{at_limit, symbol};
use crate::model::{Claim, ClaimKind, Definition, Law, Model, Printed, Setting, Time};
use crate::solve::{Ball, Symbols, Value};
use crate::syntax::Expr;

/// One slip, with the claims that carry it.
#[derive(Debug)]
pub struct Cause {
    /// None for a formula with no small repair.
    pub change: Option<Change>,
    /// Positions among the findings, each with its formula as it would be with this slip and no other.
    pub formulas: BTreeMap<usize, Option<Expr>>,
    /// The formulas that use a definition with this slip, and the printed numbers that it moves.
    pub heirs: Vec<usize>,
    /// The measures with this slip and no other.
    pub costs: Vec<Cost>,
}

#[derive(Clone, Debug)]
pub struct Cost {
    pub measure: String,
    pub case: Option<usize>,
    pub printed: Value,
    pub truth: Value,
}

/// The formula at s = 0 or h = 1.
fn at_limit_point(model: &Model, formula: &Expr) -> Expr {
    formula.replace(&mut |part| match part {
        Expr::Name(name) if name.text == model.variable() => {
            Some(Expr::integer(u8::from(model.time != Time::Continuous)))
        }
        Expr::Entry(entry) if entry.time.is_none() => {
            let is_one_more = entry.letter.text == "Z" && model.time.counts_from_zero();
            Some(Expr::sum([Expr::integer(u8::from(is_one_more)), symbol(at_limit(entry))]))
        }
        _ => None,
    })
}

/// Positions among the findings, each with the formula to use if that is not the printed one.
type Chosen = BTreeMap<usize, Option<Expr>>;

impl Cause {
    fn with_heirs(&self) -> Chosen {
        self.heirs.iter().map(|&heir| (heir, None)).chain(self.formulas.clone()).collect()
    }
}

fn everything(findings: &[Finding]) -> Chosen {
    (0..findings.len()).map(|index| (index, None)).collect()
}

/// What `left = formula` is a formula for, and that formula without the paper's factor or sign.
fn solved(model: &Model, left: &Expr, formula: Expr) -> Option<(Key, Expr)> {
    let body = if let Expr::Name(name) = left {
        model.abbreviation(&name.text).map(|short| &short.body)
    } else {
        None
    };
    match (left.as_call(), body) {
        (Some((SCALED, [part, factor])), _) => {
            solved(model, part, formula.over(Expr::call(TRULY, vec![factor.clone()])))
        }
        (_, Some(Expr::Neg(part))) => solved(model, part, formula.negated()),
        _ => Some((Key::of(model, left)?, formula)),
    }
}

/// The formulas of the claims at `chosen`, as they apply in `case`. A limit that is not printed comes from its transform.
fn overrides(model: &Model, findings: &[Finding], chosen: &Chosen, case: Option<usize>) -> Overrides {
    let (mut overrides, mut limits) = (Overrides::new(), Overrides::new());
    let applies = |claim: &Claim| claim.values.is_empty() && (claim.case.is_none() || claim.case == case);
    let chosen = chosen.iter().filter(|(index, _)| applies(&findings[**index].claim));
    for (&index, alone) in chosen.sorted_by_key(|(index, _)| findings[**index].claim.case) {
        let decision = &findings[index].decision;
        let Some([left, right]) = &decision.pair else { continue };
        let is_negated = matches!(&decision.remedy, Some(Remedy::Right(repair)) if repair.is_negated);
        let formula = alone.as_ref().unwrap_or(right).clone();
        let Some((key, formula)) = solved(model, left, if is_negated { formula.negated() } else { formula })
        else {
            continue;
        };
        if !is_wrong_formula(&findings[index]) && !matches!(key, Key::Piece(_)) {
            continue;
        }
        if let Key::Piece(piece @ Piece { from: Some(_), .. }) = &key
            && !matches!(left.as_call(), Some((SCALED, _)))
            && (piece.is_top || piece.primitive.target().is_some())
            && let Some(formula) = unabbreviated(model, &formula)
        {
            limits.insert(Key::Piece(Piece { from: None, ..piece.clone() }), at_limit_point(model, &formula));
        }
        overrides.insert(key, formula);
    }
    limits.into_iter().chain(overrides).collect()
}

fn is_wrong_formula(finding: &Finding) -> bool {
    matches!(finding.decision.basis, Basis::Unequal(..))
}

/// Two changes are one slip if they are the same at the limit point, or the same for every index.
fn signature(model: &Model, change: &Change) -> (Slip, Expr, Expr) {
    let common = |formula: &Expr| {
        let formula = unabbreviated(model, formula).unwrap_or(formula.clone());
        match change.slip {
            Slip::EveryIndex => formula.replace(&mut |part| {
                if let Expr::Entry(entry) = part { Some(Expr::name(&entry.letter.text)) } else { None }
            }),
            _ => at_limit_point(model, &formula),
        }
    };
    (
        if change.slip == Slip::Throughout { Slip::Symbol } else { change.slip },
        common(&change.from),
        common(&change.to),
    )
}

pub fn causes(model: &Model, findings: &[Finding]) -> Vec<Cause> {
    let (mut causes, mut known) = (Vec::<Cause>::new(), HashMap::new());
    for (index, finding) in findings.iter().enumerate().filter(|(_, finding)| is_wrong_formula(finding)) {
        let changes = finding
            .decision
            .remedy
            .as_ref()
            .and_then(Remedy::repair)
            .map(|repair| repair.changes.iter().map(Some).collect_vec());
        for change in changes.unwrap_or(vec![None]) {
            let position = change.map_or(causes.len(), |change| {
                *known.entry(signature(model, change)).or_insert(causes.len())
            });
            if position == causes.len() {
                causes.push(Cause {
                    change: change.cloned(),
                    formulas: Chosen::new(),
                    heirs: Vec::new(),
                    costs: Vec::new(),
                });
            }
            // A slip that is made twice in one formula is all that is wrong with it.
            let alone = change
                .filter(|_| matches!(finding.decision.remedy, Some(Remedy::Right(_))))
                .and_then(|change| change.alone.clone());
            causes[position].formulas.entry(index).and_modify(|alone| *alone = None).or_insert(alone);
            let inherits =
                |finding: &Finding| matches!(finding.decision.basis, Basis::Inherits(from) if from == index);
            causes[position].heirs.extend(findings.iter().positions(inherits));
        }
    }
    causes
}

/// The measures from all the printed formulas, where they are not the true ones. Fills in each cause's own costs.
pub fn costs(model: &Model, settings: &[Setting], findings: &[Finding], causes: &mut [Cause]) -> Vec<Cost> {
    let mut all = Vec::new();
    for setting in settings.iter().filter(|_| findings.iter().any(is_wrong_formula)) {
        let Ok(symbols) = Symbols::new(model, &setting.keeping([])) else {
            continue;
        };
        if symbols.instance.laws.contains(&Law::General) {
            continue;
        }
        let world = World::new(&symbols);
        let measures = |overrides: &Overrides| {
            let view = View::<Ball>::printed(&world, overrides)
                .at(Spot { setting: Some(setting.clone()), ..Spot::default() });
            model
                .measures
                .iter()
                .map(|measure| view.value(&Expr::Name(measure.name.clone())).ok())
                .collect_vec()
        };
        let truths = OnceCell::new();
        let changed = |chosen: &Chosen| {
            let overrides = overrides(model, findings, chosen, setting.case);
            if overrides.is_empty() {
                return Vec::new();
            }
            let cost = |(measure, printed, truth): (&Definition, Option<Ball>, &Option<Ball>)| {
                let (printed, truth) = printed
                    .zip(truth.as_ref())
                    .filter(|(printed, truth)| printed.minus(truth).is_clearly_nonzero())?;
                Some(Cost {
                    measure: measure.name.text.clone(),
                    case: setting.case,
                    printed: printed.value()?,
                    truth: truth.value()?,
                })
            };
            let truths = truths.get_or_init(|| measures(&Overrides::new()));
            itertools::izip!(&model.measures, measures(&overrides), truths).filter_map(cost).collect_vec()
        };
        all.extend(changed(&everything(findings)));
        causes.iter_mut().for_each(|cause| cause.costs.extend(changed(&cause.with_heirs())));
    }
    all
}

fn agreement(printed: &Printed, value: &Value) -> Agreement {
    let gap = Rational::from_float(value.to_f64()).map(|value| (value - &printed.value).abs());
    match shows(printed, value) {
        Some(true) => Agreement::Follows,
        _ if gap.is_some_and(|gap| gap <= printed.unit) => Agreement::Nearly,
        _ => Agreement::No,
    }
}

/// For each wrong number, what the printed formulas give; a number that follows from them joins their causes.
pub fn trace_numbers(
    model: &Model,
    setting_of: &dyn Fn(&Claim) -> Option<Setting>,
    findings: &mut [Finding],
    causes: &mut [Cause],
) {
    for index in 0..findings.len() {
        let claim = &findings[index].claim;
        let (ClaimKind::About { of, printed } | ClaimKind::Root { of, printed, .. }) = &claim.kind else {
            continue;
        };
        let (Verdict::Differs | Verdict::HoldsInCase, Basis::Numbers { values: truth, .. }) =
            (findings[index].verdict, &findings[index].decision.basis)
        else {
            continue;
        };
        let Some(setting) = &setting_of(claim) else { continue };
        let from = |chosen: &Chosen| {
            let overrides = overrides(model, findings, chosen, setting.case);
            let numbers = (!overrides.is_empty()).then(|| {
                Claimed { model, formula: of, overrides: &overrides }.numbers(&claim.kind, setting).ok()
            });
            numbers.flatten().map(|(values, _)| values)
        };
        let Some(values) = from(&everything(findings)) else { continue };
        let best = |values: &[Value]| {
            values.iter().map(|value| agreement(printed, value)).min().unwrap_or(Agreement::No)
        };
        let is_moved = |values: Vec<Value>| {
            values.len() != truth.len()
                || values.iter().zip(truth).any(|(a, b)| (a.to_f64() / b.to_f64() - 1.0).abs() > 1e-9)
        };
        for cause in causes.iter_mut().filter(|_| best(&values) != Agreement::No) {
            cause.heirs.extend(from(&cause.with_heirs()).is_some_and(is_moved).then_some(index));
        }
        findings[index].from_printed = Some(FromPrinted { agreement: best(&values), values });
    }
}
