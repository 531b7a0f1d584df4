//! Searches for the smallest change that makes a wrong formula right.
//!
//! One change is found by asking, at each part of the formula, what value it would need. Two are found by
//! asking that again after each change that can be listed. Fingerprints guide the search; a proof ends it.

mod brackets;
mod edits;
mod substitutions;
mod tree;
mod vocabulary;

use std::cell::OnceCell;

use edits::{Edit, Editor};
use itertools::Itertools;
use tree::{Node, Operator, Tree};
use vocabulary::Vocabulary;

use super::fingerprint::Fingerprint;
use super::proof::Prover;
use crate::algebra::Field;
use crate::syntax::Expr;

/// No pair of changes is more plausible than one change of this cost.
const CHEAPEST_PAIR: usize = 4;
/// Longer formulas are searched for one change only.
const MOST_SYMBOLS_FOR_PAIRS: usize = 150;
const MOST_SYMBOLS: usize = 1500;
/// Changes inside transforms, exponents and integrals that one search tries.
const MOST_INNER_CHANGES: usize = 800;
/// Formulas of the paper that a repair may borrow from.
const MOST_CONSULTED: usize = 300;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Slip {
    Symbol,
    Sign,
    Power,
    MissingFactor,
    ExtraFactor,
    MissingTerm,
    ExtraTerm,
    Bracket,
    /// A short part in place of another.
    Phrase,
    /// One symbol for another, everywhere.
    Throughout,
    /// The same change to a letter, whatever its index.
    EveryIndex,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Change {
    pub slip: Slip,
    pub from: Expr,
    pub to: Expr,
    /// The printed formula with this slip and no other, where they can be told apart.
    pub alone: Option<Expr>,
}

#[derive(Clone, Debug)]
pub struct Repair {
    pub mended: Expr,
    /// The same, with `mark(…)` around what changed.
    pub marked: Expr,
    pub changes: Vec<Change>,
    /// Whether the mended formula is minus the true one, as an N or a D may be.
    pub is_negated: bool,
}

impl Repair {
    /// The same repair with each of its formulas changed.
    pub fn map(self, change: fn(&Expr) -> Expr) -> Repair {
        let each = |own: Change| Change {
            from: change(&own.from),
            to: change(&own.to),
            alone: own.alone.as_ref().map(change),
            ..own
        };
        let changes = self.changes.into_iter().map(each).collect();
        Repair { mended: change(&self.mended), marked: change(&self.marked), changes, ..self }
    }
}

pub struct Mender<'p, 'w, 'a> {
    prover: &'p Prover<'w, 'a>,
    elsewhere: OnceCell<Vec<Tree>>,
}

impl<'p, 'w, 'a> Mender<'p, 'w, 'a> {
    pub fn new(prover: &'p Prover<'w, 'a>) -> Self {
        Mender { prover, elsewhere: OnceCell::new() }
    }

    /// The right sides of all the paper's claims.
    fn elsewhere(&self) -> &[Tree] {
        self.elsewhere.get_or_init(|| {
            let model = self.prover.world.symbols.model;
            let is_measure =
                |part: &Expr| matches!(part, Expr::Name(name) if model.measure(&name.text).is_some());
            let is_costly =
                |part: &Expr| is_measure(part) || matches!(part.as_call(), Some(("limit" | "transform", _)));
            let formulas = model.claims.iter().flat_map(|claim| claim.formulas().iter().skip(1));
            let formulas = formulas.filter(|formula| !formula.has_part(&is_costly)).take(MOST_CONSULTED);
            formulas.filter_map(|formula| Node::read(formula, &self.prover.fingerprints)).collect()
        })
    }

    /// Mends `claimed` so that it equals `subject`, or its negative if `may_negate`. `truth` is a right formula.
    pub fn mend(
        &self,
        subject: &Expr,
        claimed: &Expr,
        truth: Option<&Expr>,
        may_negate: bool,
    ) -> Option<Repair> {
        let Prover { world, fingerprints, .. } = self.prover;
        // A fingerprint tells 1/√a from √a/a, so both are aimed at.
        let atoms = &world.symbols.atoms;
        let rationalised = || Fingerprint::of(&atoms.rationalised(&world.value(subject).ok()?)?);
        let values = [fingerprints.value(subject).ok(), atoms.has_roots().then(rationalised).flatten()];
        let repairs = values.into_iter().flatten().dedup();
        repairs
            .filter_map(|value| self.mend_towards(value, subject, claimed, truth, may_negate))
            .min_by_key(|repair| repair.changes.len())
    }

    fn mend_towards(
        &self,
        value: Fingerprint,
        subject: &Expr,
        claimed: &Expr,
        truth: Option<&Expr>,
        may_negate: bool,
    ) -> Option<Repair> {
        let view = &self.prover.fingerprints;
        let tree = Node::read(claimed, view).filter(|tree| tree.size <= MOST_SYMBOLS)?;
        let words = Vocabulary::new(
            view,
            &tree,
            subject,
            truth.and_then(|truth| Node::read(truth, view)).as_ref(),
            self.elsewhere(),
        );
        let editor = Editor { view, words: &words, room: MOST_INNER_CHANGES.into() };
        let targets = [value].into_iter().chain(may_negate.then(|| value.negative())).collect_vec();
        let closing = |tree: &Tree, target: &Fingerprint| {
            (tree.value != *target).then(|| editor.closing(tree, *target, true)).flatten()
        };
        let cost = |edits: &Vec<Edit>| {
            let is_negated = edits.last().is_some_and(|edit| edit.result.value != value);
            edits.iter().map(|edit| edit.cost).sum::<usize>() + usize::from(is_negated)
        };

        let mut firsts = editor.throughout(&tree);
        firsts.extend(editor.listed(&tree, None));
        // Where only the sign of the whole is wrong, that is the repair.
        let targets = if tree.value == value.negative() { vec![value] } else { targets };
        let singles = firsts.iter().filter(|edit| targets.contains(&edit.result.value)).cloned();
        let singles = singles.chain(targets.iter().filter_map(|target| closing(&tree, target)));
        let mut best = singles.map(|edit| vec![edit]).min_by_key(cost);
        if best.as_ref().is_none_or(|best| cost(best) > CHEAPEST_PAIR) && tree.size <= MOST_SYMBOLS_FOR_PAIRS
        {
            for first in firsts
                .iter()
                .filter(|edit| edit.result.value != tree.value)
                .sorted_by_key(|edit| edit.cost)
                .unique_by(|edit| edit.result.value)
            {
                if best.as_ref().is_some_and(|best| cost(best) <= first.cost + 2) {
                    break;
                }
                // What is inside a symbol, or a bracket's place, is found only by listing.
                let is_broad = first.slip == Slip::EveryIndex || tree.size <= 16;
                let listed = is_broad.then(|| editor.listed(&first.result, None)).into_iter().flatten();
                let seconds = listed.filter(|edit| targets.contains(&edit.result.value));
                let seconds =
                    seconds.chain(targets.iter().filter_map(|target| closing(&first.result, target)));
                best = best
                    .into_iter()
                    .chain(
                        seconds
                            .filter(|second| is_small(&tree, first, second))
                            .map(|second| vec![first.clone(), second]),
                    )
                    .min_by_key(cost);
            }
        }
        let edits = best?;
        let result = &edits.last()?.result;
        let (mended, is_negated) = (result.formula(), result.value != value);
        (result.value != tree.value).then_some(())?;
        self.prover
            .equal(&if is_negated { subject.clone().negated() } else { subject.clone() }, &mended)
            .ok()??;
        let alone = match &edits[..] {
            [first, _] => vec![editor.undone(result, first), Some(first.result.clone())],
            _ => vec![Some(tree)],
        };
        let change = |(edit, alone): (&Edit, Option<Tree>)| {
            let (from, to) = where_they_differ(edit);
            Change { slip: edit.slip, from, to, alone: alone.map(|tree| tree.formula()) }
        };
        let changes = edits.iter().zip(alone).map(change).collect();
        Some(Repair { mended, marked: result.written(true), changes, is_negated })
    }
}

/// Two changes can turn a short formula into any other. That is no repair: half of its symbols must stay.
fn is_small(printed: &Tree, first: &Edit, second: &Edit) -> bool {
    let symbols = |tree: &Tree| {
        tree.parts()
            .into_iter()
            .filter(|part| part.size == 1 && part.symbol().is_some())
            .counts_by(|part| part.value)
    };
    let (before, after) = (symbols(printed), symbols(&second.result));
    let kept: usize =
        before.iter().map(|(symbol, count)| after.get(symbol).map_or(0, |left| *count.min(left))).sum();
    let cancels = |part: &Tree| {
        let mut pairs = part.children.iter().array_combinations();
        part.operator == Operator::Sum && pairs.any(|[a, b]| a.size > 0 && a.value.plus(&b.value).vanishes())
    };
    let is_rewritten = first.slip == Slip::Throughout && second.slip == Slip::Phrase
        || second.result.parts().iter().any(cancels);
    !is_rewritten && (2 * kept >= printed.size || matches!(first.slip, Slip::EveryIndex | Slip::Throughout))
}

/// What an edit changes, without the terms around a moved bracket that stay as they are.
fn where_they_differ(edit: &Edit) -> (Expr, Expr) {
    match (edit.slip, edit.from.formula(), edit.to.formula()) {
        (Slip::Bracket, Expr::Sum(old), Expr::Sum(new)) => {
            let only = |own: &[Expr], other: &[Expr]| {
                Expr::sum(own.iter().filter(|term| !other.contains(term)).cloned())
            };
            (only(&old, &new), only(&new, &old))
        }
        (_, from, to) => (from, to),
    }
}
