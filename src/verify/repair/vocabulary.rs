//! What a repair may put into a formula, indexed by fingerprint.

use std::collections::HashSet;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::tree::{Node, Operator, Tree};
use crate::algebra::Field;
use crate::derive::{symbol, with_letter};
use crate::kernel::{KERNEL_LETTERS, Routes, entry};
use crate::model::Model;
use crate::syntax::{Entry, Expr, Name, Via};
use crate::verify::abbreviations::has_part;
use crate::verify::fingerprint::Fingerprint;
use crate::verify::library::Piece;
use crate::verify::view::View;

/// A longer phrase is no small repair.
const LONGEST_PHRASE: usize = 8;
const MOST_STATES: usize = 60;
const MOST_PAIRED: usize = 60;

pub type Table = FxHashMap<Fingerprint, Vec<Tree>>;

pub struct Vocabulary {
    /// Those of the true formula come first.
    pub symbols: Vec<Tree>,
    /// The symbols of the true formula that the claim lacks, and the transform variable.
    pub missing: Vec<Tree>,
    /// Symbols, small numbers, and brackets that stand elsewhere in the paper or in the true formula.
    pub phrases: Table,
    pub factors: Table,
    pub terms: Table,
}

/// Symbols of one family can stand for one another.
fn family(model: &Model, symbol: &Expr) -> Option<String> {
    match symbol {
        Expr::Entry(entry) => {
            Some(format!("{}{}", entry.letter.text, if entry.time.is_some() { "(t)" } else { "" }))
        }
        Expr::Name(name) if name.text == model.variable() => None,
        Expr::Name(name) if model.measure(&name.text).is_some() => Some("measure".to_owned()),
        Expr::Name(name) => {
            Some(model.abbreviation(&name.text).map_or("parameter", |_| "abbreviation").to_owned())
        }
        Expr::Number(..) => None,
        _ => Some("parameter".to_owned()),
    }
}

/// Whether one slip of the pen turns one symbol into the other.
pub fn is_near(left: &Expr, right: &Expr) -> bool {
    fn path(entry: &Entry) -> &[Name] {
        if let Via::Path(path) = &entry.via { path } else { &[] }
    }
    match (left, right) {
        (Expr::Entry(left), Expr::Entry(right)) => {
            let changed = left
                .states
                .iter()
                .zip_longest(&right.states)
                .filter(|pair| pair.both().is_none_or(|(a, b)| a != b))
                .count();
            let is_turned = left.states.iter().rev().eq(&right.states);
            let states = if is_turned { changed.min(1) } else { changed };
            states + usize::from(path(left) != path(right)) + usize::from(left.letter != right.letter) == 1
                && left.time == right.time
        }
        (Expr::Name(left), Expr::Name(right)) => strsim::damerau_levenshtein(&left.text, &right.text) == 1,
        _ => false,
    }
}

/// Every symbol of the kernel, and every measure from a state, with one of these letters.
fn kernel_symbols(view: &View<Fingerprint>, families: &HashSet<String>) -> Vec<Expr> {
    let (model, process) = (view.world.symbols.model, &view.world.kernel.process);
    let mut symbols = Vec::new();
    for routes in (0..model.states.len().min(MOST_STATES)).map(|state| Routes::new(model, process, state)) {
        let steps = routes.exits.iter().chain(&routes.steps).cartesian_product(["q", "p", "m"]);
        let entries = steps
            .chain(routes.stays.iter().cartesian_product(["Z", "psi"]))
            .chain(routes.stays.first().map(|stay| (stay, "n")));
        symbols.extend(
            entries
                .filter(|(_, letter)| families.contains(*letter))
                .map(|((_, entry), letter)| symbol(with_letter(entry, letter))),
        );
    }
    let measures = families
        .iter()
        .filter(|letter| ["R", "phi"].contains(&letter.as_str()) || model.measure(letter).is_some())
        .sorted();
    let from_states = measures.cartesian_product(0..model.states.len().min(MOST_STATES));
    symbols.extend(from_states.map(|(letter, state)| symbol(entry(model, letter, &[state], &[]))));
    symbols
}

fn table(trees: impl IntoIterator<Item = Tree>) -> Table {
    let mut table = Table::default();
    for tree in trees {
        let same = table.entry(tree.value).or_default();
        if same.len() < 4 {
            same.push(tree);
        }
    }
    table
}

impl Vocabulary {
    /// For the formula `claimed`, which should equal `subject`. `elsewhere` holds the paper's other formulas.
    pub fn new(
        view: &View<Fingerprint>,
        claimed: &Tree,
        subject: &Expr,
        truth: Option<&Tree>,
        elsewhere: &[Tree],
    ) -> Vocabulary {
        let model = view.world.symbols.model;
        let leaves = |tree: &Tree| {
            tree.parts().into_iter().filter(|part| part.size == 1 && part.symbol().is_some()).collect_vec()
        };
        let (own, right) = (leaves(claimed), truth.map(leaves).unwrap_or_default());
        let families = |trees: &[Tree]| {
            trees.iter().filter_map(|tree| family(model, tree.symbol()?)).collect::<HashSet<_>>()
        };
        let (mut allowed, of_truth) = (families(&own), families(&right));
        // The other side of a relation such as `p01 + p02 = 1` shows which symbols it is about.
        if allowed.is_empty() && !subject.operands().is_empty() {
            allowed = families(&Node::read(subject, view).as_ref().map(leaves).unwrap_or_default());
        }
        if allowed.is_empty() || !allowed.is_disjoint(&of_truth) {
            allowed.extend(of_truth);
        }
        // Only a renewal equation may have its subject on both sides.
        let is_renewal =
            matches!(subject, Expr::Entry(entry) if !KERNEL_LETTERS.contains(&entry.letter.text.as_str()));
        let is_allowed = |tree: &Tree| {
            let is_word = |symbol: &Expr| {
                (symbol != subject || is_renewal && claimed.size > 2)
                    && family(model, symbol).is_none_or(|family| allowed.contains(&family))
            };
            tree.size <= LONGEST_PHRASE && tree.parts().iter().filter_map(|part| part.symbol()).all(is_word)
        };
        let names = model.names().map(|name| Expr::Name(name.clone()));
        let others = names.chain([Expr::name(model.variable())]).chain(kernel_symbols(view, &allowed));
        let others = others
            .filter(|name| family(model, name).is_none_or(|family| allowed.contains(&family)))
            .filter(|name| !has_part(model, name, &|part| Piece::family(model, part).is_some()))
            .filter_map(|symbol| Node::read(&symbol, view));
        let symbols = right
            .iter()
            .chain(&own)
            .cloned()
            .chain(others)
            .filter(is_allowed)
            .unique_by(|tree| tree.formula())
            .collect_vec();
        let variable = Node::read(&Expr::name(model.variable()), view);
        let is_missing =
            |tree: &&Tree| own.iter().all(|known| known.symbol() != tree.symbol()) && is_allowed(tree);
        let missing = right
            .iter()
            .filter(is_missing)
            .cloned()
            .chain(variable.clone())
            .unique_by(|tree| tree.formula())
            .collect();

        let brackets = truth.into_iter().chain([claimed]).chain(elsewhere).flat_map(Node::parts);
        let brackets = brackets
            .filter(|part| part.operator != Operator::Neg && is_allowed(part))
            .sorted_by_key(|part| part.size)
            .unique_by(|part| part.value);
        let powers =
            (2..5).filter_map(|exponent| Node::new(Operator::Power(exponent), vec![variable.clone()?]));
        let phrases = symbols
            .iter()
            .cloned()
            .chain((1..=12).map(Node::integer))
            .chain(powers)
            .chain(brackets)
            .collect_vec();
        let beside_one = symbols.iter().flat_map(|symbol| [Some(symbol.clone()), symbol.negated()]).flatten();
        let beside_one = beside_one.filter_map(|term| Node::new(Operator::Sum, vec![Node::integer(1), term]));
        let factors = phrases.iter().cloned().chain(beside_one).collect_vec();
        let paired = symbols.iter().take(MOST_PAIRED).cloned().array_combinations();
        let pairs = paired.filter_map(|pair: [Tree; 2]| Node::new(Operator::Product, pair.to_vec()));
        let terms =
            phrases.iter().cloned().chain(pairs).flat_map(|term| [term.negated(), Some(term)]).flatten();
        let divisors = factors
            .iter()
            .filter_map(|factor| Node::new(Operator::Quotient, vec![Node::integer(1), factor.clone()]));
        let factors = table(
            factors.iter().cloned().chain(divisors).filter(|factor| factor.value != Fingerprint::whole(1)),
        );
        Vocabulary { terms: table(terms), phrases: table(phrases), symbols, missing, factors }
    }
}
