//! A long file that lists its states is held as a [`Space`], and listed only for the jobs that need it.

use std::sync::Arc as Shared;

use itertools::Itertools;

use super::{Class, Link, Move, Numbering, Space};
use crate::error::Result;
use crate::limits::{self, Limits};
use crate::model::{Diagram, Marks, Model, Outline};
use crate::syntax::{Long, Name, Statement};

/// Below this many bytes a file is simply listed.
const LONG_FROM: usize = 1 << 20;

#[derive(Debug)]
pub struct Unlisted {
    /// None if the file is too long to be listed.
    pub text: Option<String>,
    pub space: Shared<Space>,
}

impl Model {
    /// None if the ordinary reading must serve.
    pub(in crate::model) fn from_long(text: &str, limits: &Limits) -> Result<Option<Model>> {
        let Some(long) = (text.len() >= LONG_FROM).then(|| Long::read(text)).flatten() else {
            return Ok(None);
        };
        if long.states.len() > limits.most_states() {
            return Err(limits::states_pass(long.states.len(), limits.most_states()));
        } else if long.arcs.len() > limits.arcs {
            return Err(limits::too_many_arcs("the file has", limits.arcs));
        }
        let Some(space) = space(&long) else { return Ok(None) };
        let tags = space.classes.iter().flat_map(|class| &class.tags).cloned().collect();
        let outline = Outline {
            marks: Marks {
                tags,
                counts: space.moves.iter().flat_map(|kind| &kind.counts).cloned().collect(),
            },
            clocks: long.kinds.iter().filter_map(|(arc, _)| arc.clock.clone()).unique().collect(),
            formulas: long.kinds.into_iter().map(|(arc, _)| arc.weight).collect(),
            long: Some(
                Unlisted {
                    text: (text.len() <= limits::FILE_SIZE).then(|| text.to_owned()),
                    space: space.into(),
                }
                .into(),
            ),
            rules: None,
        };
        Model::build(long.others, Diagram::Outlined(outline), limits, None).map(Some)
    }
}

/// None for whatever the ordinary reading would refuse.
fn space(long: &Long) -> Option<Space> {
    let statements = || long.others.statements.iter().map(|(statement, _)| statement);
    let clocks = statements()
        .filter_map(|statement| if let Statement::Clock { name, .. } = statement { Some(name) } else { None })
        .collect_vec();
    let mut space = Space::default();
    if let Some(name) = statements()
        .find_map(|statement| if let Statement::Start(name) = statement { Some(name) } else { None })
    {
        space.start = Space::state_named(&name.text).filter(|start| *start < long.states.len())?;
    }
    for (arc, span) in &long.kinds {
        let clock = arc.clock.as_ref().and_then(|name| clocks.iter().position(|clock| *clock == name));
        space.formulas.add_fixed(arc.weight.clone());
        space.moves.push(Move {
            clock,
            restart: arc.restart,
            counts: arc.counts.iter().map(|count| count.text.clone()).unique().collect(),
            span: *span,
        });
    }
    let in_order = long.arcs.is_sorted_by_key(|[from, ..]| *from);
    let sorted =
        (!in_order).then(|| long.arcs.iter().copied().sorted_by_key(|[from, ..]| *from).collect_vec());
    let arcs = sorted.as_ref().unwrap_or(&long.arcs);
    space.links = arcs.iter().map(|&[_, to, formula]| Link { to, formula }).collect();
    let (mut classes, mut done) = (Numbering::default(), 0);
    space.first.push(0);
    for (state, tags) in (0..).zip(&long.states) {
        let count = arcs[done..].iter().take_while(|[from, ..]| *from == state).count();
        let running = space.links[done..done + count].iter().filter_map(|link| space.move_of(*link).clock);
        space.class_of.push(classes.number((*tags, running.sorted().dedup().collect_vec())));
        done += count;
        space.first.push(done as u32);
    }
    let class = |(tags, clocks): (u32, _)| {
        let is = |tag: &Name, word: &str| tag.text.eq_ignore_ascii_case(word);
        let (sides, tags): (Vec<_>, Vec<_>) =
            long.tags[tags as usize].iter().partition(|tag| is(tag, "up") || is(tag, "down"));
        let [side] = sides[..] else { return None };
        Some(Class {
            up: is(side, "up"),
            tags: tags.into_iter().map(|tag| tag.text.clone()).collect(),
            clocks,
        })
    };
    space.classes = classes.things().map(class).collect::<Option<_>>()?;
    Some(space)
}
