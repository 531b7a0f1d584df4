//! A diagram in eight bytes an arc, for chains that are too large to list.

mod formula;
mod listing;
mod long;
mod weights;

use std::hash::Hash;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

pub use formula::{Formulas, Template, binomial};
pub use listing::Listing;
pub use long::Unlisted;

use super::{Arc, ClockId, Model, StateId};
use crate::error::Span;

#[derive(Clone, Debug, Default)]
pub struct Space {
    pub start: StateId,
    /// Where the links of each state begin, and where the last ones end.
    pub first: Vec<u32>,
    pub links: Vec<Link>,
    /// The weights of links, and what is averaged. Template `i` is the weight of move `i`.
    pub formulas: Formulas,
    pub moves: Vec<Move>,
    pub class_of: Vec<u32>,
    pub classes: Vec<Class>,
    /// For each `average`: the tag that stands for it in measures, and its formula in each state.
    pub averages: Vec<(String, Vec<u32>)>,
    /// The values of the variables, packed, if the states come from rules.
    pub packed: Vec<u64>,
}

#[derive(Clone, Copy, Debug)]
pub struct Link {
    pub to: u32,
    pub formula: u32,
}

/// What many arcs have in common.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Move {
    pub clock: Option<ClockId>,
    pub restart: bool,
    pub counts: Vec<String>,
    pub span: Span,
}

/// What many states have in common.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Class {
    pub up: bool,
    pub tags: Vec<String>,
    /// In ascending order.
    pub clocks: Vec<ClockId>,
}

/// Gives equal things one number.
pub struct Numbering<T>(IndexSet<T, FxBuildHasher>);

impl<T> Default for Numbering<T> {
    fn default() -> Numbering<T> {
        Numbering(IndexSet::default())
    }
}

impl<T: Hash + Eq> Numbering<T> {
    pub fn number(&mut self, thing: T) -> u32 {
        self.0.insert_full(thing).0 as u32
    }

    pub fn things(self) -> impl Iterator<Item = T> {
        self.0.into_iter()
    }
}

impl Space {
    /// The states and arcs of a model that lists them.
    pub fn of(model: &Model) -> Space {
        let (mut classes, mut kinds) = (Numbering::default(), Numbering::default());
        let mut space = Space { start: model.start, first: vec![0], ..Space::default() };
        for (state, row) in model.states.iter().zip(model.rows()) {
            space.class_of.push(classes.number((state.up, &state.tags, &state.clocks)));
            for arc in row {
                let formula = kinds.number((&arc.weight, arc.clock, arc.restart, &arc.counts, arc.span));
                space.links.push(Link { to: arc.to as u32, formula });
            }
            space.first.push(space.links.len() as u32);
        }
        for (weight, clock, restart, counts, span) in kinds.things() {
            space.formulas.add_fixed(weight.clone());
            space.moves.push(Move { clock, restart, counts: counts.clone(), span });
        }
        space.classes = classes
            .things()
            .map(|(up, tags, clocks)| Class { up, tags: tags.clone(), clocks: clocks.clone() })
            .collect();
        space
    }

    /// 3 for `S3`.
    pub fn state_named(name: &str) -> Option<StateId> {
        name.strip_prefix('S')?.parse().ok().filter(|id| format!("S{id}") == name)
    }

    pub fn states(&self) -> usize {
        self.class_of.len()
    }

    pub fn links_from(&self, state: StateId) -> &[Link] {
        &self.links[self.first[state] as usize..self.first[state + 1] as usize]
    }

    pub fn class(&self, state: StateId) -> &Class {
        &self.classes[self.class_of[state] as usize]
    }

    pub fn move_of(&self, link: Link) -> &Move {
        &self.moves[self.formulas.template(link.formula)]
    }

    fn arc(&self, from: StateId, link: Link) -> Arc {
        let Move { clock, restart, counts, span } = self.move_of(link).clone();
        Arc {
            from,
            to: link.to as StateId,
            clock,
            weight: self.formulas.formula(link.formula),
            restart,
            counts,
            span,
        }
    }

    /// As [`Model::states_with`].
    pub fn states_with(&self, model: &Model, mark: &str) -> Vec<bool> {
        let has = |class: &Class| match mark {
            "up" => class.up,
            "down" => !class.up,
            _ => class.tags.iter().any(|tag| tag == mark),
        };
        let classes: Vec<_> = self.classes.iter().map(has).collect();
        let mut states: Vec<_> = self.class_of.iter().map(|&class| classes[class as usize]).collect();
        if let Some(state) = model.state_named(mark).and_then(|state| states.get_mut(state)) {
            *state = true;
        }
        states
    }
}
