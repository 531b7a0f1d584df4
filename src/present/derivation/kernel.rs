//! The sections on the transition probabilities and the mean sojourn times.

use itertools::Itertools;

use super::{ABRIDGED, Derivation, Length, UNSPLIT, list};
use crate::derive::{Equation, InTime, Tables, symbol, with_letter};
use crate::render::{Display, Document};
use crate::syntax::Expr;

/// The displays that the sections on the measures cite.
#[derive(Clone, Copy, Default)]
pub struct Cited {
    pub relations: Option<Display>,
}

/// `q(t) = f` as `dQ(t) = f dt`.
fn differential(equation: &Equation) -> Equation {
    let d = |of: Expr| Expr::call("differential", vec![of]);
    match &equation[0] {
        Expr::Entry(entry) if entry.letter.text == "q" => {
            let step = entry.time.iter().cloned().map(d);
            vec![
                d(symbol(with_letter(entry, "Q"))),
                Expr::product([equation[1].clone()].into_iter().chain(step)),
            ]
        }
        _ => equation.clone(),
    }
}

impl Derivation<'_, '_> {
    pub(super) fn add_tables(
        &self,
        document: &mut Document,
        tables: &Tables,
        integrals: &[Equation],
        length: Length,
    ) -> Cited {
        if tables.stays.is_empty() && !tables.is_abridged {
            return Cited::default();
        }
        let (model, is_full) = (self.model(), length == Length::Full);
        let as_differentials = model.conventions.has("dQ");
        let mut in_time = match tables.distributions.is_empty() || as_differentials {
            true => InTime::new(self.symbols, self.presenter, tables),
            false => InTime::default(),
        };
        if as_differentials {
            in_time.densities = in_time.densities.iter().map(differential).collect();
        }
        document.heading(1, "Transition probabilities");
        if tables.is_abridged {
            document.say(ABRIDGED, &[]);
        }
        let kernel = match &in_time.densities[..] {
            [] => document
                .number("The probability of each transition by a given time is", &tables.distributions),
            densities => document.number("The time to each transition is distributed as", densities),
        };
        let shown =
            [&tables.probabilities, &tables.sojourns, &tables.passages].into_iter().flatten().flatten();
        let mut used = Vec::new();
        shown.for_each(|side| side.for_each_name(&mut |name| used.push(Expr::Name(name.clone()))));
        let integrals =
            integrals.iter().filter(|sides| is_full || used.contains(&sides[0])).cloned().collect_vec();
        document.number("These integrals are used below:", &integrals);
        if !tables.unsolved.is_empty() {
            document.say(
                &format!("{UNSPLIT} The symbols are {}.", list(tables.unsolved.len())),
                &tables.unsolved,
            );
        }
        if is_full {
            document.number("The transforms of the kernel are", &tables.transforms);
        }
        match kernel {
            Some(_) => document.cite(
                "Over all time, {#} and the diagram give the transition probabilities",
                &[],
                &[kernel],
            ),
            None => document.say("The transition probabilities are", &[]),
        }
        document.number("", &tables.probabilities);
        let relations = document.number("They satisfy", &tables.relations);

        document.heading(1, "Mean sojourn times");
        let survivals = if in_time.survivals.is_empty() { &tables.survivals } else { &in_time.survivals };
        if is_full {
            document.number("The probability of still being in each state is", survivals);
            document.number("The transforms of the stays are", &tables.stays);
        }
        document.number("The mean sojourn times are", &tables.sojourns);
        document.number("The mean times to the next regeneration are", &tables.passages);
        if is_full {
            document.number("The unconditional mean times of the transitions are", &tables.means);
        }
        Cited { relations }
    }
}
