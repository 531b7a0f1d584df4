//! Runs the rules: finds the states that can be reached, breadth first.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::program::{Program, Rule, Varying};
use crate::error::Error;
use crate::limits;
use crate::model::ClockId;
use crate::model::space::{Class, Formulas, Link, Move, Space};
use crate::progress::Progress;

/// States of at most this many bits are their own places in a table.
const DIRECT_BITS: usize = 23;
const STRIDE: usize = 4096;
/// Stands for a state that has not been met, and for a formula that is 0.
const NONE: u32 = u32::MAX;

/// The number of each state found so far.
enum Seen {
    Direct(Vec<u32>),
    Hashed(HashTable<u32>),
}

impl Seen {
    /// A new state is added to `packed`.
    #[inline]
    fn number(&mut self, packed: &mut Vec<u64>, state: &[u64]) -> u32 {
        let words = state.len();
        let add = |packed: &mut Vec<u64>| {
            packed.extend(state);
            (packed.len() / words - 1) as u32
        };
        match self {
            // The table holds each number plus 1, so that it starts as untouched pages of zeros.
            Seen::Direct(table) => {
                let entry = &mut table[state[0] as usize];
                if *entry == 0 {
                    *entry = add(packed) + 1;
                }
                *entry - 1
            }
            Seen::Hashed(table) => {
                let hash = FxBuildHasher.hash_one(state);
                if let Some(known) =
                    table.find(hash, |&other| &packed[other as usize * words..][..words] == state)
                {
                    return *known;
                }
                let number = add(packed);
                table.insert_unique(hash, number, |&other| {
                    FxBuildHasher.hash_one(&packed[other as usize * words..][..words])
                });
                number
            }
        }
    }
}

/// The number of each formula that a template has given so far.
#[derive(Default)]
struct Filled {
    holes: Vec<i64>,
    /// Neighbouring states often share a formula, and most templates have only one.
    last: Option<u32>,
    scratch: Vec<i64>,
    known: HashTable<u32>,
}

impl Filled {
    #[inline]
    fn number(&mut self, varying: &Varying, template: usize, values: &[i64], formulas: &mut Formulas) -> u32 {
        match self.last {
            Some(last) if varying.holes.is_empty() => last,
            _ => self.look_up(varying, template, values, formulas),
        }
    }

    fn look_up(
        &mut self,
        varying: &Varying,
        template: usize,
        values: &[i64],
        formulas: &mut Formulas,
    ) -> u32 {
        self.scratch.clear();
        self.scratch.extend(varying.holes.iter().map(|hole| hole.at(values)));
        if let Some(last) = self.last.filter(|_| self.scratch == self.holes) {
            return last;
        }
        std::mem::swap(&mut self.holes, &mut self.scratch);
        let (holes, count) = (&self.holes[..], self.holes.len());
        let hash = FxBuildHasher.hash_one(holes);
        let number = match self.known.find(hash, |&other| &formulas.holes(other)[..count] == holes) {
            Some(known) => *known,
            None if varying.template.vanishes(holes) => NONE,
            None => {
                let number = formulas.add(template, holes);
                self.known.insert_unique(hash, number, |&other| {
                    FxBuildHasher.hash_one(&formulas.holes(other)[..count])
                });
                number
            }
        };
        *self.last.insert(number)
    }
}

/// How far the search may go.
#[derive(Clone, Copy)]
pub struct Room {
    pub states: usize,
    pub arcs: usize,
}

/// Why the search gave no diagram.
pub enum Stop {
    Wrong(Error),
    Limit(Error),
}

impl Program {
    /// `clocks` gives the clock of each rule. The states that have the mark `stop` get no arcs.
    pub fn explore(
        &self,
        clocks: &[Option<ClockId>],
        stop: Option<usize>,
        room: Room,
    ) -> Result<Space, Stop> {
        let (variables, words) = (&self.variables, self.variables.words());
        let each = self.rules.iter().map(|rule| &rule.weight).chain(&self.averages);
        let mut filled = each.clone().map(|_| Filled::default()).collect_vec();
        let to_move = |(rule, clock): (&Rule, &Option<ClockId>)| Move {
            clock: *clock,
            restart: rule.restart,
            counts: rule.counts.clone(),
            span: rule.span,
        };
        let mut space = Space {
            first: vec![0],
            formulas: Formulas::new(each.map(|varying| varying.template.clone()).collect()),
            moves: self.rules.iter().zip(clocks).map(to_move).collect(),
            averages: (0..self.averages.len())
                .map(|number| (super::average_tag(number), Vec::new()))
                .collect(),
            ..Space::default()
        };
        let mut seen = match variables.bits <= DIRECT_BITS && room.states >= STRIDE {
            true => Seen::Direct(vec![0; 1 << variables.bits]),
            false => Seen::Hashed(HashTable::new()),
        };
        let (mut values, mut next) = (variables.start.clone(), vec![0; words]);
        values.iter().enumerate().for_each(|(var, value)| variables.set(&mut next, var, *value));
        seen.number(&mut space.packed, &next);
        let mut classes = Classes::default();
        let progress =
            Progress::new("finding the states", variables.combinations().min(room.states as f64) as usize);
        // Wide states and many rules take the room of arcs, so that neither memory nor time runs out.
        let effort = (words - 1) + self.rules.len() / 64;
        while space.states() * words < space.packed.len() {
            let state = space.states();
            variables.unpack(&space.packed[state * words..], &mut values);
            let rules = if stop.is_some_and(|mark| self.marks[mark].1.holds(&values)) {
                &[]
            } else {
                &self.rules[..]
            };
            for (number, rule) in rules.iter().enumerate().filter(|(_, rule)| rule.condition.holds(&values)) {
                next.iter_mut().zip(&space.packed[state * words..]).for_each(|(next, word)| *next = *word);
                for (var, change) in &rule.changes {
                    let (value, [low, high]) = (change.at(&values), variables.of(*var).range);
                    if value < low || value > high {
                        return Err(Stop::Wrong(self.out_of_range(rule, *var, value, &values)));
                    }
                    variables.set(&mut next, *var, value);
                }
                let formula = filled[number].number(&rule.weight, number, &values, &mut space.formulas);
                classes.running.extend(clocks[number]);
                if formula != NONE {
                    space.links.push(Link { to: seen.number(&mut space.packed, &next), formula });
                }
            }
            for (number, (average, (_, formulas))) in
                (self.rules.len()..).zip(self.averages.iter().zip(&mut space.averages))
            {
                formulas.push(filled[number].number(average, number, &values, &mut space.formulas));
            }
            space.class_of.push(classes.number(self, &values, &mut space.classes));
            space.first.push(space.links.len() as u32);
            if space.packed.len() > room.states.saturating_mul(words) {
                return Err(Stop::Limit(limits::too_many_states("the rules give", room.states)));
            } else if space.links.len() + space.packed.len() / words.max(1) * effort
                > room.arcs.min(NONE as usize / 2)
            {
                return Err(Stop::Limit(limits::too_many_arcs("the rules give", room.arcs)));
            } else if state % STRIDE == STRIDE - 1 {
                progress.advance(STRIDE);
            }
        }
        // An average is 0 in some states, and needs a formula there too.
        let zero = space.formulas.add_fixed(crate::syntax::Expr::integer(0));
        space
            .averages
            .iter_mut()
            .flat_map(|(_, formulas)| formulas)
            .filter(|formula| **formula == NONE)
            .for_each(|formula| *formula = zero);
        space.links.shrink_to_fit();
        Ok(space)
    }

    fn out_of_range(&self, rule: &Rule, var: usize, value: i64, values: &[i64]) -> Error {
        let (declared, name, state) =
            (self.variables.of(var), self.variables.name(var), self.variables.label(values));
        let with = if rule.indices.is_empty() { String::new() } else { format!(" with {}", rule.indices) };
        let [low, high] = declared.range;
        let fault = match declared.names.is_empty() {
            true => format!("sets {name} to {value}, outside its range {low}..{high}"),
            false => format!("gives {name} a value that is none of {}", declared.names.iter().format(", ")),
        };
        Error::new(format!("in the state ({state}), this rule{with} {fault}"))
            .at(rule.span)
            .hint("narrow the rule's condition, or widen the range")
    }

    /// The values of the variables in a state, in words.
    pub fn label(&self, space: &Space, state: usize) -> String {
        let mut values = self.variables.start.clone();
        self.variables.unpack(&space.packed[state * self.variables.words()..], &mut values);
        self.variables.label(&values)
    }
}

/// Numbers the combinations of marks and clocks.
#[derive(Default)]
struct Classes {
    /// The clocks of the state at hand, as its rules are met.
    running: Vec<ClockId>,
    key: Vec<usize>,
    known: FxHashMap<Vec<usize>, u32>,
}

impl Classes {
    fn number(&mut self, program: &Program, values: &[i64], classes: &mut Vec<Class>) -> u32 {
        self.running.sort_unstable();
        self.running.dedup();
        self.key.clear();
        self.key.extend(program.marks.iter().map(|(_, condition)| usize::from(condition.holds(values))));
        self.key.append(&mut self.running);
        if let Some(known) = self.known.get(&self.key) {
            return *known;
        }
        let (marks, clocks) = self.key.split_at(program.marks.len());
        let tags = program
            .marks
            .iter()
            .zip(marks)
            .skip(1)
            .filter(|(_, has)| **has == 1)
            .map(|((tag, _), _)| tag.clone());
        classes.push(Class { up: marks[0] == 0, tags: tags.collect(), clocks: clocks.to_vec() });
        *self.known.entry(self.key.clone()).or_insert(classes.len() as u32 - 1)
    }
}
