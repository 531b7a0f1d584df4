//! A path through a regenerative entry is the product of its passages.

use itertools::Itertools;

use crate::derive::{symbol, with_letter};
use crate::kernel::graph::reachable;
use crate::model::{Model, Time};
use crate::syntax::{Entry, Expr, Name, Via};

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
    cut(model, entry).is_some() || model.regenerative.is_some() && enters_a_passed_state(model, entry)
}

/// Whether one of the entry's routes regenerates in a state that the equations leave out.
fn enters_a_passed_state(model: &Model, entry: &Entry) -> bool {
    let (state, carrying) = (|name: &Name| model.state(&name.text), model.carrying_arcs());
    let arcs = || model.arcs.iter().zip(&carrying);
    let mut fresh = arcs().filter(|(arc, carries)| !**carries && model.is_passed(arc.to)).map(|(arc, _)| arc);
    if let (Via::Path(path), false) = (&entry.via, entry.letter.counts_arcs()) {
        let steps = entry.states[..1].iter().chain(path).filter_map(state).tuple_windows().collect_vec();
        return fresh.any(|arc| steps.contains(&(arc.from, arc.to)));
    }
    let region = reachable(state(&entry.states[0]), |from| {
        arcs().filter(|(arc, carries)| arc.from == from && **carries).map(|(arc, _)| arc.to).collect_vec()
    });
    fresh.any(|arc| region.contains(&arc.from))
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
