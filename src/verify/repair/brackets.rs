//! The readings of a sum in which one bracket is moved, added or lost.

use super::tree::{Node, Operator, Tree};

/// A longer row has too many readings to try.
const MOST_FACTORS: usize = 48;

/// What stands before a factor.
#[derive(Clone, Copy, PartialEq)]
enum Sign {
    Plus,
    Minus,
    Times,
    Over,
}

type Token = (Sign, Tree);

impl Sign {
    fn starts_a_term(self) -> bool {
        matches!(self, Sign::Plus | Sign::Minus)
    }
}

/// The factors of a term, the first of them after `sign`.
fn factors(sign: Sign, node: &Tree) -> Vec<Token> {
    let (first, others) = match (&node.operator, &node.children[..]) {
        (Operator::Product, [first, others @ ..]) => {
            (first, others.iter().flat_map(|other| factors(Sign::Times, other)).collect())
        }
        (Operator::Quotient, [top, bottom]) => (top, vec![(Sign::Over, bottom.clone())]),
        _ => return vec![(sign, node.clone())],
    };
    [factors(sign, first), others].concat()
}

fn tokens(node: &Tree) -> Vec<Token> {
    let terms = if node.operator == Operator::Sum { &node.children[..] } else { std::slice::from_ref(node) };
    let term = |term: &Tree| match term.operator {
        Operator::Neg => factors(Sign::Minus, &term.children[0]),
        _ => factors(Sign::Plus, term),
    };
    terms.iter().flat_map(term).collect()
}

fn built(tokens: &[Token]) -> Option<Tree> {
    let term = |term: &[Token]| {
        let mut factors = Vec::new();
        for (sign, factor) in term {
            factors = match sign {
                Sign::Over => vec![Node::new(
                    Operator::Quotient,
                    vec![Node::new(Operator::Product, factors)?, factor.clone()],
                )?],
                _ => [factors, vec![factor.clone()]].concat(),
            };
        }
        let product = Node::new(Operator::Product, factors)?;
        if term[0].0 == Sign::Minus { product.negated() } else { Some(product) }
    };
    Node::new(
        Operator::Sum,
        tokens.chunk_by(|_, next| !next.0.starts_a_term()).map(term).collect::<Option<_>>()?,
    )
}

/// The row with a bracket around `from..to`, if that changes anything.
fn wrapped(row: &[Token], from: usize, to: usize) -> Option<Tree> {
    let is_idle = row[from].0 == Sign::Plus && row.get(to).is_none_or(|(sign, _)| sign.starts_a_term());
    let is_product = row[from + 1..to].iter().all(|(sign, _)| !sign.starts_a_term());
    if is_idle || is_product && row[from].0 != Sign::Over {
        return None;
    }
    let mut inside = row[from..to].to_vec();
    let sign = std::mem::replace(&mut inside[0].0, Sign::Plus);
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
        if inside.len() < 2 || inside[0].0 == Sign::Minus {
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
