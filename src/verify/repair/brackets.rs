//! The readings of a sum in which one bracket is moved, added or lost.

use super::tree::{Node, Operator, Tree};

/// A longer row has too many readings to try.
const MOST_FACTORS: usize = 48;

/// A factor, with the sign before it (true for minus) if it starts a term.
type Token = (Option<bool>, Tree);

fn tokens(node: &Tree) -> Vec<Token> {
    fn factors(node: &Tree) -> Vec<Tree> {
        if node.operator == Operator::Product {
            node.children.iter().flat_map(factors).collect()
        } else {
            vec![node.clone()]
        }
    }
    let terms = if node.operator == Operator::Sum { &node.children[..] } else { std::slice::from_ref(node) };
    let term = |term: &Tree| {
        let is_negative = term.operator == Operator::Neg;
        let factors = factors(if is_negative { &term.children[0] } else { term });
        factors
            .into_iter()
            .enumerate()
            .map(move |(position, factor)| ((position == 0).then_some(is_negative), factor))
    };
    terms.iter().flat_map(term).collect()
}

fn built(tokens: &[Token]) -> Option<Tree> {
    let term = |term: &[Token]| {
        let product = Node::new(Operator::Product, term.iter().map(|(_, factor)| factor.clone()).collect())?;
        if term[0].0 == Some(true) { product.negated() } else { Some(product) }
    };
    Node::new(Operator::Sum, tokens.chunk_by(|_, next| next.0.is_none()).map(term).collect::<Option<_>>()?)
}

/// The row with a bracket around `from..to`, if that changes anything.
fn wrapped(row: &[Token], from: usize, to: usize) -> Option<Tree> {
    let is_idle = row[from].0 == Some(false) && row.get(to).is_none_or(|(sign, _)| sign.is_some());
    if is_idle || row[from + 1..to].iter().all(|(sign, _)| sign.is_none()) {
        return None;
    }
    let mut inside = row[from..to].to_vec();
    let sign = inside[0].0.replace(false);
    built(&[&row[..from], &[(sign, built(&inside)?.marked())], &row[to..]].concat())
}

pub fn readings(node: &Tree) -> Vec<Tree> {
    let (row, mut found) = (tokens(node), Vec::new());
    if row.len() > MOST_FACTORS {
        return found;
    }
    for from in 0..row.len() {
        found.extend((from + 2..=row.len()).filter_map(|to| wrapped(&row, from, to)));
        let mut inside = tokens(&row[from].1);
        if row[from].1.operator != Operator::Sum || inside[0].0 == Some(true) {
            continue;
        }
        inside[0].0 = row[from].0;
        let (end, opened) = (from + inside.len(), [&row[..from], &inside, &row[from + 1..]].concat());
        found.extend(built(&opened).map(|lost| lost.marked()));
        found.extend(
            (from + 2..=opened.len()).filter(|&to| to != end).filter_map(|to| wrapped(&opened, from, to)),
        );
        found.extend(
            (0..end - 1).filter(|&start| start != from).filter_map(|start| wrapped(&opened, start, end)),
        );
    }
    found
}
