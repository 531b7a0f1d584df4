//! A path through a regenerative entry is the product of its passages.

use crate::derive::{symbol, with_letter};
use crate::model::{Model, Time};
use crate::syntax::{Entry, Expr, Via};

/// The entry up to the first regeneration on its path, and the entry from there on.
fn cut(model: &Model, entry: &Entry) -> Option<(Entry, Entry)> {
    let Via::Path(path) = &entry.via else { return None };
    if path.is_empty() || entry.letter.counts_arcs() {
        return None;
    }
    let regenerates = |at: &usize| {
        let before = if *at == 0 { &entry.states[0] } else { &path[at - 1] };
        let (from, to) = (model.state(&before.text), model.state(&path[*at].text));
        let mut arcs =
            model.arcs.iter().filter(|arc| Some(arc.from) == from && Some(arc.to) == to).peekable();
        arcs.peek().is_some()
            && arcs.all(|arc| model.states[arc.from].clocks.iter().all(|&clock| !model.keeps_age(arc, clock)))
    };
    let at = (0..path.len()).find(regenerates)?;
    let first = Entry {
        states: vec![entry.states[0].clone(), path[at].clone()],
        via: Via::Path(path[..at].to_vec()),
        ..entry.clone()
    };
    let states = [&path[at..=at], &entry.states[1..]].concat();
    Some((first, Entry { states, via: Via::Path(path[at + 1..].to_vec()), ..entry.clone() }))
}

pub fn passes_a_regeneration(model: &Model, entry: &Entry) -> bool {
    cut(model, entry).is_some()
}

/// An entry that is no function of time, in those of its passages.
pub fn composed(model: &Model, entry: &Entry) -> Option<Expr> {
    let (first, rest) = cut(model, entry).filter(|_| entry.time.is_none())?;
    let (of, is_discrete) =
        (|entry: &Entry, letter: &str| symbol(with_letter(entry, letter)), model.time != Time::Continuous);
    let letter = entry.letter.text.as_str();
    Some(match letter {
        // In discrete time the move between two passages takes a step.
        "q" | "Z" => Expr::product(
            is_discrete.then(|| Expr::name("h")).into_iter().chain([of(&first, "q"), of(&rest, letter)]),
        ),
        "m" => {
            let later = Expr::sum([of(&rest, "m")].into_iter().chain(is_discrete.then(|| of(&rest, "p"))));
            Expr::sum([
                Expr::product([of(&first, "m"), of(&rest, "p")]),
                Expr::product([of(&first, "p"), later]),
            ])
        }
        _ => {
            let first_epoch = u8::from(
                letter == "psi" && model.time.counts_from_zero() && rest.via == Via::Path(Vec::new()),
            );
            Expr::product([of(&first, "p"), Expr::sum([Expr::integer(first_epoch), of(&rest, letter)])])
        }
    })
}
