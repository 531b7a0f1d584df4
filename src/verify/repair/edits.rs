//! Small changes to a formula: those that can be listed, and the one that closes a known gap.

use std::cell::Cell;

use itertools::Itertools;

use super::Slip;
use super::brackets::readings;
use super::tree::{Node, Operator, Tree};
use super::vocabulary::{Table, Vocabulary, is_near};
use crate::algebra::Field;
use crate::syntax::{Call, Expr};
use crate::verify::fingerprint::Fingerprint;
use crate::verify::view::View;

/// A whole formula after one change.
#[derive(Clone)]
pub struct Edit {
    pub result: Tree,
    pub slip: Slip,
    pub from: Tree,
    pub to: Tree,
    /// Lower for the slips that are easier to make.
    pub cost: usize,
    /// Puts the slip back into a formula that a later change has been made to.
    pub undo: Undo,
}

#[derive(Clone)]
pub enum Undo {
    /// Puts the second part in place of the first.
    Part(Tree, Tree),
    /// Takes this number off every symbol with this letter.
    Shift(String, i64),
    Unknown,
}

pub struct Editor<'e, 'w, 'a> {
    pub view: &'e View<'w, 'a, Fingerprint>,
    pub words: &'e Vocabulary,
    /// How many more changes inside a symbol may be tried. Each needs a closed form of its own.
    pub room: Cell<usize>,
}

fn edit(slip: Slip, cost: usize, from: &Tree, to: Tree) -> Edit {
    Edit {
        result: to.clone(),
        slip,
        from: from.clone(),
        undo: Undo::Part(to.clone(), from.clone()),
        to,
        cost,
    }
}

impl Edit {
    fn inside(self, parent: &Tree, position: usize) -> Option<Edit> {
        Some(Edit { result: parent.with_child(position, self.result)?, ..self })
    }
}

fn swap(node: &Tree, other: &Tree) -> Edit {
    let cost = match node.symbol().zip(other.symbol()) {
        Some((old, new)) => {
            if is_near(old, new) {
                2
            } else {
                3
            }
        }
        None if node.size == 1
            && other.children.first().is_some_and(|base| base.symbol() == node.symbol()) =>
        {
            return edit(Slip::Power, 2, node, other.marked());
        }
        None => return edit(Slip::Phrase, 3 + (node.size + other.size).div_ceil(3), node, other.marked()),
    };
    edit(Slip::Symbol, cost, node, other.marked())
}

fn flip(node: &Tree) -> Option<Edit> {
    let flipped =
        if node.operator == Operator::Neg { node.negated()?.marked() } else { node.marked().negated()? };
    Some(edit(Slip::Sign, 2, node, flipped))
}

fn removal(node: &Tree, position: usize) -> Option<Edit> {
    let (slip, rest) = match node.operator {
        Operator::Sum => (Slip::ExtraTerm, node.without(position)?),
        Operator::Product => (Slip::ExtraFactor, node.without(position)?),
        Operator::Quotient if position == 1 => (Slip::ExtraFactor, node.children[0].clone()),
        _ => return None,
    };
    let extra = &node.children[position];
    Some(Edit { from: extra.clone(), ..edit(slip, 3 + extra.size / 3, node, rest.marked()) })
}

fn with_factor(node: &Tree, factor: &Tree) -> Option<Edit> {
    let result = match &factor.children[..] {
        [one, divisor] if factor.operator == Operator::Quotient && one.size == 0 => {
            Node::new(Operator::Quotient, vec![node.clone(), divisor.marked()])
        }
        _ if node.value == Fingerprint::whole(1) && node.size == 0 => Some(factor.marked()),
        _ if factor.parts().iter().any(|part| matches!(part.symbol(), Some(Expr::Entry(_)))) => {
            Node::new(Operator::Product, vec![node.clone(), factor.marked()])
        }
        _ => Node::new(Operator::Product, vec![factor.marked(), node.clone()]),
    };
    Some(edit(Slip::MissingFactor, 3 + factor.size / 2, node, result?))
}

fn exponents(node: &Tree) -> impl Iterator<Item = Edit> {
    let steps = if let Operator::Power(exponent) = node.operator {
        vec![exponent - 1, exponent + 1, exponent + 2, -exponent]
    } else {
        Vec::new()
    };
    steps.into_iter().filter_map(|exponent| {
        Some(edit(
            Slip::Power,
            2,
            node,
            Node::new(Operator::Power(exponent), node.children.clone())?.marked(),
        ))
    })
}

impl Editor<'_, '_, '_> {
    /// The changes of one place that are few enough to list.
    pub fn listed(&self, node: &Tree, parent: Option<&Operator>) -> Vec<Edit> {
        let mut edits = exponents(node)
            .chain((0..node.children.len()).filter_map(|position| removal(node, position)))
            .collect_vec();
        if let Some(symbol) = node.symbol() {
            let is_plausible = |other: &&Tree| {
                other.symbol().is_some_and(|other| {
                    is_near(symbol, other) || matches!((symbol, other), (Expr::Name(_), Expr::Name(_)))
                })
            };
            edits.extend(self.words.symbols.iter().filter(is_plausible).map(|other| swap(node, other)));
            edits.extend(self.within_symbol(symbol).iter().filter_map(|changed| {
                Some(edit(Slip::Symbol, 2, node, Node::read(changed, self.view)?.marked()))
            }));
        }
        if !matches!(parent, Some(Operator::Neg | Operator::Product)) {
            edits.extend(flip(node));
        }
        if parent != Some(&Operator::Product) && node.operator != Operator::Neg {
            edits.extend(self.words.missing.iter().filter_map(|factor| with_factor(node, factor)));
        }
        let is_row = node.operator == Operator::Sum
            || matches!(node.operator, Operator::Product | Operator::Quotient | Operator::Neg)
                && !matches!(parent, Some(Operator::Sum | Operator::Neg));
        edits.extend(
            is_row
                .then(|| readings(node))
                .into_iter()
                .flatten()
                .map(|reading| edit(Slip::Bracket, 3, node, reading)),
        );
        for (position, child) in node.children.iter().enumerate() {
            edits.extend(
                self.listed(child, Some(&node.operator))
                    .into_iter()
                    .filter_map(|edit| edit.inside(node, position)),
            );
        }
        edits
    }

    /// A transform, an exponential or a power of t with one slip in it.
    pub fn within_symbol(&self, symbol: &Expr) -> Vec<Expr> {
        if self.room.get() == 0 {
            return Vec::new();
        }
        let model = self.view.world.symbols.model;
        let mut changed = Vec::new();
        let clocks = || model.clocks.iter().map(|clock| clock.name.clone());
        let variants = |argument: &Expr| match argument {
            Expr::Name(name) if model.clock(&name.text).is_some() => clocks().map(Expr::Name).collect(),
            _ => self.argument_variants(argument),
        };
        match symbol {
            Expr::Power(base, exponent) => {
                changed.extend(variants(base).into_iter().map(|base| base.raised_to((**exponent).clone())));
                changed.extend(
                    variants(exponent).into_iter().map(|exponent| (**base).clone().raised_to(exponent)),
                );
            }
            Expr::Call(call)
                if !matches!(call.name.text.as_str(), "num" | "den" | "transform")
                    && crate::solve::Primitive::of(symbol).is_none() =>
            {
                let mut calls = Vec::new();
                for position in (0..call.args.len())
                    .filter(|position| call.name.text != "integral" || [0, 4].contains(position))
                {
                    let with = |argument| Call {
                        args: [&call.args[..position], &[argument], &call.args[position + 1..]].concat(),
                        ..(**call).clone()
                    };
                    calls.extend(variants(&call.args[position]).into_iter().map(with));
                }
                if model.clock(&call.name.text).is_some() {
                    calls.extend(clocks().map(|name| Call { name, ..(**call).clone() }));
                    calls.extend(
                        [call.primes.saturating_sub(1), call.primes + 1]
                            .map(|primes| Call { primes, ..(**call).clone() }),
                    );
                }
                changed.extend(calls.into_iter().map(|call| Expr::Call(Box::new(call))));
            }
            _ => {}
        }
        let changed =
            changed.into_iter().filter(|other| other != symbol).unique().take(self.room.get()).collect_vec();
        self.room.set(self.room.get() - changed.len());
        changed
    }

    fn argument_variants(&self, argument: &Expr) -> Vec<Expr> {
        let Some(tree) = Node::read(argument, self.view) else { return Vec::new() };
        let names = self
            .words
            .symbols
            .iter()
            .filter_map(|tree| tree.symbol())
            .filter(|symbol| matches!(symbol, Expr::Name(_)));
        let extended = names.cloned().chain([Expr::integer(1)]).flat_map(|name| {
            [Expr::product([argument.clone(), name.clone()]), Expr::sum([argument.clone(), name])]
        });
        self.listed(&tree, None).iter().map(|edit| edit.result.formula()).chain(extended).collect()
    }

    /// The cheapest change of one place after which the formula has the value `needed`.
    pub fn closing(&self, node: &Tree, needed: Fingerprint, is_root: bool) -> Option<Edit> {
        let (gap, ratio) = (needed.minus(&node.value), node.inverse().map(|inverse| needed.times(&inverse)));
        let mut best: Option<Edit> = None;
        let mut offer = |edit: Option<Edit>| {
            if edit.as_ref().is_some_and(|edit| best.as_ref().is_none_or(|best| edit.cost < best.cost)) {
                best = edit;
            }
        };
        let find = |table: &'_ Table, value: Option<Fingerprint>| {
            value.and_then(|value| table.get(&value)).cloned().unwrap_or_default()
        };
        if ratio == Some(Fingerprint::whole(-1)) {
            offer(flip(node));
        }
        for (position, child) in node.children.iter().enumerate() {
            let Some(wanted) = needed_of(node, position, needed, ratio) else { continue };
            if wanted == Fingerprint::whole((node.operator != Operator::Sum).into()) {
                offer(removal(node, position));
            }
            offer(self.closing(child, wanted, false).and_then(|edit| edit.inside(node, position)));
        }
        for other in find(&self.words.phrases, Some(needed))
            .iter()
            .filter(|other| !is_root && node.size <= 8 || node.size + other.size <= 2)
        {
            offer(Some(swap(node, other)));
        }
        find(&self.words.factors, ratio).iter().for_each(|factor| offer(with_factor(node, factor)));
        for term in find(&self.words.terms, Some(gap)) {
            let shown = if term.operator == Operator::Neg {
                term.negated()?.marked().negated()?
            } else {
                term.marked()
            };
            let sum = Node::new(
                Operator::Sum,
                if term.size == 0 && term.operator != Operator::Neg {
                    vec![shown, node.clone()]
                } else {
                    vec![node.clone(), shown]
                },
            );
            offer(sum.map(|sum| {
                edit(
                    Slip::MissingTerm,
                    3 + term.size / 2 + usize::from(node.operator != Operator::Sum),
                    node,
                    sum,
                )
            }));
        }
        exponents(node).filter(|edit| edit.result.value == needed).for_each(|edit| offer(Some(edit)));
        best
    }
}

/// The value that one child must take for the node to have the value `needed`, which is `ratio` times its own.
fn needed_of(
    node: &Node,
    position: usize,
    needed: Fingerprint,
    ratio: Option<Fingerprint>,
) -> Option<Fingerprint> {
    let own = node.children[position].value;
    match (&node.operator, ratio) {
        (Operator::Neg, _) => Some(needed.negative()),
        (Operator::Sum, _) => Some(own.plus(&needed).minus(&node.value)),
        (Operator::Product, Some(ratio)) => Some(own.times(&ratio)),
        (Operator::Product, None) => Some(needed.times(&node.without(position)?.inverse()?)),
        (Operator::Quotient, _) if position == 0 => Some(needed.times(&node.children[1].value)),
        (Operator::Quotient, _) => node.children[0].value.over(&needed),
        _ => None,
    }
}
