//! A [`Space`] as named states and arcs: for the builder, or as the lines of a file.

use std::fmt::Write;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::{Numbering, Space};
use crate::model::{Arc, State, StateId};
use crate::progress::Progress;
use crate::syntax::{Expr, Name};

pub struct Listing<'a> {
    pub space: &'a Space,
    label: Box<dyn Fn(StateId) -> Option<String> + 'a>,
    /// Further tags, each list with the one that each state has.
    groups: Vec<(Vec<Option<String>>, Vec<u32>)>,
}

impl<'a> Listing<'a> {
    pub fn new(space: &'a Space, label: impl Fn(StateId) -> Option<String> + 'a) -> Listing<'a> {
        Listing { space, label: Box::new(label), groups: Vec::new() }
    }

    /// The long-run mean of `formulas`, one for each state, as a sum of fractions. The states that share a
    /// value get a tag, which `name` makes from a word for that value.
    pub fn average(&mut self, formulas: &[u32], mut name: impl FnMut(&str) -> String) -> Expr {
        let (mut values, mut known) = (Numbering::default(), FxHashMap::default());
        let mut group = |formula: &u32| {
            *known.entry(*formula).or_insert_with(|| values.number(self.space.formulas.formula(*formula)))
        };
        let groups = formulas.iter().map(&mut group).collect();
        let values = values.things().collect_vec();
        let are_whole =
            values.iter().all(|value| matches!(value, Expr::Number(number, _) if number.is_integer()));
        let tag = |(index, value): (usize, &Expr)| {
            (!value.is_zero())
                .then(|| name(&if are_whole { value.to_string() } else { (index + 1).to_string() }))
        };
        let tags = values.iter().enumerate().map(tag).collect_vec();
        let share = |(value, tag): (Expr, &Option<String>)| {
            Some(Expr::product([value, Expr::call("fraction", vec![Expr::name(tag.as_ref()?)])]))
        };
        let sum = Expr::sum(values.into_iter().zip(&tags).filter_map(share));
        self.groups.push((tags, groups));
        sum
    }

    fn tags(&self, state: StateId) -> impl Iterator<Item = &String> {
        let further =
            self.groups.iter().filter_map(move |(tags, groups)| tags[groups[state] as usize].as_ref());
        self.space.class(state).tags.iter().chain(further)
    }

    /// Without their clocks, which come with the arcs.
    pub fn states(&self) -> impl Iterator<Item = State> {
        (0..self.space.states()).map(|state| {
            State::new(
                Name::from(format!("S{state}")),
                (self.label)(state),
                self.space.class(state).up,
                self.tags(state).cloned().collect(),
            )
        })
    }

    pub fn arcs(&self) -> impl Iterator<Item = Arc> {
        let space = self.space;
        (0..space.states())
            .flat_map(move |from| space.links_from(from).iter().map(move |&link| space.arc(from, link)))
    }

    pub fn write_states(&self, text: &mut String) {
        for state in 0..self.space.states() {
            let label = (self.label)(state).map(|label| format!(" \"{label}\"")).unwrap_or_default();
            let side = if self.space.class(state).up { "up" } else { "down" };
            let _ = write!(text, "state S{state}{label} {side}");
            self.tags(state).for_each(|tag| text.extend([" ", tag]));
            text.push('\n');
        }
    }

    pub fn write_arcs(&self, clocks: &[&str], text: &mut String) {
        let space = self.space;
        let ending = |link: super::Link| {
            let (kind, weight) = (space.move_of(link), space.formulas.formula(link.formula));
            let mut ending = match kind.clock {
                None => format!(": {weight}"),
                Some(clock) if weight.is_one() => format!("on {}", clocks[clock]),
                Some(clock) => format!("on {} with {weight}", clocks[clock]),
            };
            ending.extend(kind.restart.then_some(" restart"));
            ending.extend((!kind.counts.is_empty()).then(|| format!(" count {}", kind.counts.join(", "))));
            ending
        };
        let mut endings = vec![None; space.formulas.count()];
        let progress = Progress::new("listing", space.states());
        for states in (0..space.states()).chunks(4096).into_iter() {
            for from in states {
                for &link in space.links_from(from) {
                    let ending = endings[link.formula as usize].get_or_insert_with(|| ending(link));
                    let _ = writeln!(text, "S{from} -> S{} {ending}", link.to);
                }
            }
            progress.advance(4096);
        }
    }
}
