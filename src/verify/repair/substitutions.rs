//! One substitution made wherever it applies.

use std::rc::Rc;

use itertools::Itertools;

use super::Slip;
use super::edits::{Edit, Editor, Undo};
use super::tree::{Node, Tree};
use super::vocabulary::is_near;
use crate::derive::{symbol, with_letter};
use crate::syntax::{Entry, Expr};

/// The letters that are written for one another.
const CONFUSED: [[&str; 2]; 3] = [["q", "p"], ["Z", "psi"], ["psi", "n"]];

/// Replaces the outermost parts for which `change` gives one. None if the formula then has no value.
fn replaced(node: &Tree, change: &dyn Fn(&Tree) -> Option<Option<Tree>>) -> Option<Tree> {
    match change(node) {
        Some(changed) => changed,
        None if node.children.is_empty() => Some(node.clone()),
        None => Node::new(
            node.operator.clone(),
            node.children.iter().map(|child| replaced(child, change)).collect::<Option<_>>()?,
        ),
    }
}

fn shifted(leaf: &Expr, step: i64) -> Expr {
    Expr::sum(if step > 0 {
        [Expr::integer(step), leaf.clone()]
    } else {
        [leaf.clone(), Expr::integer(step)]
    })
}

impl Editor<'_, '_, '_> {
    /// The entry that a symbol is, or that it abbreviates.
    fn entry<'s>(&'s self, leaf: &'s Expr) -> Option<&'s Entry> {
        match leaf {
            Expr::Name(name) => self.entry(&self.view.world.symbols.model.abbreviation(&name.text)?.body),
            Expr::Entry(entry) => Some(entry),
            _ => None,
        }
    }

    /// The formula with `change` made to each symbol for which it gives one.
    fn substituted(&self, tree: &Tree, change: &dyn Fn(&Expr) -> Option<Expr>) -> Option<Tree> {
        replaced(tree, &|part| Some(Node::read(&change(part.symbol()?)?, self.view).map(|new| new.marked())))
    }

    fn has_letter(&self, leaf: &Expr, letter: &str) -> bool {
        self.entry(leaf).is_some_and(|entry| entry.letter.text == letter)
    }

    pub fn throughout(&self, tree: &Tree) -> Vec<Edit> {
        let variable = Expr::name(self.view.world.symbols.model.variable());
        let leaves =
            tree.parts().into_iter().filter(|part| part.size == 1 && part.symbol().is_some()).collect_vec();
        let mut edits = Vec::new();
        let mut substitute = |slip, example: &Tree, undo, change: &dyn Fn(&Expr) -> Option<Expr>| {
            let cost = if slip == Slip::Throughout { 3 } else { 2 };
            let changed = self.substituted(tree, change).zip(self.substituted(example, change));
            edits.extend(changed.map(|(result, to)| Edit {
                result,
                slip,
                from: example.clone(),
                to,
                cost,
                undo,
            }));
        };
        let examples =
            leaves.iter().filter_map(|leaf| Some((&self.entry(leaf.symbol()?)?.letter.text, leaf)));
        for (letter, example) in examples.unique_by(|(letter, _)| *letter) {
            let mut everywhere = |undo, change: &dyn Fn(&Expr) -> Option<Expr>| {
                substitute(Slip::EveryIndex, example, undo, &|leaf| {
                    change(leaf).filter(|_| self.has_letter(leaf, letter))
                });
            };
            for step in [1, -1] {
                everywhere(Undo::Shift(letter.clone(), step), &|leaf| Some(shifted(leaf, step)));
            }
            everywhere(Undo::Unknown, &|leaf| Some(Expr::product([variable.clone(), leaf.clone()])));
            let others = CONFUSED.iter().filter(|pair| pair.contains(&letter.as_str())).flatten();
            for other in others.filter(|other| **other != letter) {
                everywhere(Undo::Unknown, &|leaf| Some(symbol(with_letter(self.entry(leaf)?, other))));
            }
        }
        for repeated in leaves.iter().duplicates_by(|leaf| leaf.formula()) {
            let old = repeated.formula();
            let others = self.words.symbols.iter().map(|other| other.formula());
            let others = others.filter(|other| is_near(&old, other) || matches!(other, Expr::Name(_)));
            for other in others.chain(self.within_symbol(&old)) {
                substitute(Slip::Throughout, repeated, Undo::Unknown, &|leaf| {
                    (*leaf == old).then(|| other.clone())
                });
            }
        }
        edits
    }

    /// `mended` with the slip of `edit` put back, unless a later change has covered its place.
    pub fn undone(&self, mended: &Tree, edit: &Edit) -> Option<Tree> {
        let undone = match &edit.undo {
            Undo::Part(new, old) => {
                replaced(mended, &|part| Rc::ptr_eq(part, new).then(|| Some(old.clone())))
            }
            Undo::Shift(letter, step) => {
                self.substituted(mended, &|leaf| self.has_letter(leaf, letter).then(|| shifted(leaf, -step)))
            }
            Undo::Unknown => None,
        };
        undone.filter(|undone| undone.value != mended.value)
    }
}
