//! Follows a paper from its first equation to its last, as a reader does.

use std::collections::{BTreeSet, HashMap};
use std::rc::Rc;

use itertools::Itertools;

use super::damage::{is_damaged, versions};
use super::entry::{Aside, Entry, Obstacle, Source};
use super::functions::Function;
use super::general::{describes_states, has_free_index, implied_range, is_in_words};
use super::glossary::Glossary;
use super::ratios::{Ratio, Stem};
use super::sides::{Instance, Sides};
use super::situation::{Oracle, Situation};
use super::stream::Found;
use crate::model::{Claim, ClaimKind};
use crate::paper::notation::{Reading, Strangers};
use crate::syntax::Expr;

/// How far back a "where" reaches, and how far on a formula for a renamed N may stand, in equations.
pub const REACH: usize = 5;
/// An equation that lacks more names than this is not read again yet.
const FEW_MISSING: usize = 3;
const MOST_FUNCTIONS: usize = 16;

/// One equation, for one value of each running index.
#[derive(Clone)]
pub struct Task {
    pub found: Rc<Found>,
    pub versions: Vec<Instance>,
    pub indices: Vec<String>,
    pub situation: Rc<Situation>,
    /// The measure in hand and the abbreviations in force where it stands.
    pub measure: Option<String>,
    pub renamed: HashMap<String, String>,
    /// The names that it is the first to give a meaning.
    pub introduces: Vec<String>,
    /// Whether it comes before the first equation about the kernel.
    pub is_early: bool,
    /// Whether its sentence has set a condition that is not understood.
    pub follows_condition: bool,
    /// How many names it still waits for.
    pub missing: usize,
}

pub struct Understanding<'a> {
    pub glossary: Glossary,
    pub situation: Situation,
    pub same: Oracle<'a>,
    pub tasks: Vec<Option<Task>>,
    /// What has become of each task, and of each table.
    pub entries: Vec<Vec<Entry>>,
    /// The tasks that wait for a name to be defined.
    waiting: HashMap<String, Vec<usize>>,
    unfinished: BTreeSet<usize>,
    /// The left sides of the equations that come next.
    pub upcoming: Vec<Stem>,
    /// The tasks of this sentence, whose numbers may be for values that follow them.
    pub sentence: Vec<usize>,
    functions: Vec<Function>,
    /// The names that the paper has printed as functions of a parameter, as in `A(T)`.
    pub of_parameters: BTreeSet<String>,
    /// Whether there has been an equation about the kernel.
    pub has_begun: bool,
}

pub fn is_kernel_symbol(formula: &Expr) -> bool {
    matches!(formula, Expr::Entry(entry) if entry.states.len() == 2 || entry.letter.is_stay())
}

fn is_transform(part: &Expr) -> bool {
    matches!(part, Expr::Entry(_)) || matches!(part.as_call(), Some(("transform", _)))
}

fn source_of(found: &Found) -> Source {
    let (number, place) = (found.trailer.number.clone(), found.place.clone());
    Source { number, place, printed: found.latex(), is_table: false, obstacle: None }
}

impl Task {
    pub fn source(&self) -> Source {
        source_of(&self.found)
    }

    pub fn aside(&self, kind: Aside) -> Vec<Entry> {
        vec![Entry::Aside(kind, self.source())]
    }

    /// A claim whose label is, for now, the values of the running indices.
    pub fn blank(&self, kind: ClaimKind) -> Claim {
        Claim::new(self.indices.join(", "), kind)
    }

    pub fn unread(&self, obstacle: Obstacle, reason: String, hint: String) -> Vec<Entry> {
        let source = Source { obstacle: Some((obstacle, hint)), ..self.source() };
        vec![Entry::Claim(Box::new(self.blank(ClaimKind::Unreadable(reason))), source)]
    }
}

impl<'a> Understanding<'a> {
    pub fn new(glossary: Glossary, same: Oracle<'a>) -> Self {
        let (situation, tasks, entries, waiting, unfinished, upcoming, sentence) = Default::default();
        Understanding {
            glossary,
            situation,
            same,
            tasks,
            entries,
            waiting,
            unfinished,
            upcoming,
            sentence,
            functions: Vec::new(),
            of_parameters: BTreeSet::new(),
            has_begun: false,
        }
    }

    pub fn equation(&mut self, found: Found) {
        let (found, model) = (Rc::new(found), &self.glossary.model);
        let function = found.left_function().filter(|(_, argument)| model.param(argument).is_some());
        self.of_parameters.extend(function.map(|(name, _)| name));
        let mut all = versions(&found, self.glossary.context.is_extracted);
        for (version, function) in (0..all.len()).cartesian_product(&self.functions) {
            all[version].latex = function.written_out(&all[version].latex);
        }
        let function =
            Function::defined_by(model, &all[0].latex).filter(|_| self.functions.len() < MOST_FUNCTIONS);
        if let Some(function) = function {
            self.functions.push(function);
            self.entries.push(vec![Entry::Aside(Aside::Function, source_of(&found))]);
            return self.tasks.push(None);
        }
        let all = all.iter().map(Instance::of).collect_vec();
        let mut ranges = found.trailer.ranges.clone();
        ranges.extend(
            implied_range(model, &all[0].equation)
                .filter(|(letter, _)| ranges.iter().all(|(known, _)| known != letter)),
        );
        let mut instances = all
            .into_iter()
            .map(|own| (own.changes, own.equation.instances(&ranges).into_iter()))
            .collect_vec();
        loop {
            let next = |(changes, each): &mut (Vec<String>, std::vec::IntoIter<_>)| {
                each.next()
                    .map(|(indices, equation)| (indices, Instance { equation, changes: changes.clone() }))
            };
            let (mut indices, versions): (Vec<Vec<String>>, Vec<_>) =
                instances.iter_mut().filter_map(next).unzip();
            let Some(indices) = indices.drain(..).next() else { return };
            let context = &self.glossary.context;
            let (measure, renamed, situation) =
                (context.measure.clone(), context.renamed.clone(), Rc::new(self.situation.clone()));
            self.tasks.push(Some(Task {
                found: found.clone(),
                versions,
                indices,
                situation,
                measure,
                renamed,
                introduces: Vec::new(),
                is_early: !self.has_begun,
                missing: 0,
                follows_condition: self.sentence.iter().rev().take(REACH).any(|at| self.is_condition(*at)),
            }));
            self.entries.push(Vec::new());
            self.sentence.push(self.tasks.len() - 1);
            self.attempt(self.tasks.len() - 1, Strangers::Awaited);
        }
    }

    fn is_condition(&self, position: usize) -> bool {
        matches!(self.entries[position][..], [Entry::Aside(Aside::General, _)])
            && self.tasks[position].as_ref().is_some_and(|task| task.found.sentence.sets_condition())
    }

    /// Gives the symbols that are still undefined their usual meaning, or lists their equations as unread.
    pub fn finish(&mut self) {
        // Definitions go first, so that the equations that use them can follow.
        let defines = |position: &usize| {
            let left = self.tasks[*position].as_ref().map(|task| self.sides(task, false));
            left.is_some_and(|sides| matches!(sides.readings.first().and_then(|reading| reading.sides.first()), Some(Expr::Name(name)) if sides.strangers() == [name.clone()]))
        };
        for position in self.unfinished.iter().copied().filter(defines).collect_vec() {
            if self.unfinished.remove(&position) {
                self.again(position, Strangers::Listed, true);
            }
        }
        while let Some(position) = self.unfinished.pop_first() {
            self.again(position, Strangers::Listed, true);
        }
    }

    /// Reads an earlier equation once more, with the measure that was then in hand.
    pub fn again(&mut self, position: usize, strangers: Strangers, as_then: bool) {
        let Some(task) = &self.tasks[position] else { return };
        let context = &mut self.glossary.context;
        let measure = std::mem::replace(&mut context.measure, task.measure.clone());
        let renamed = as_then.then(|| std::mem::replace(&mut context.renamed, task.renamed.clone()));
        self.attempt(position, strangers);
        self.glossary.context.measure = measure;
        renamed.into_iter().for_each(|renamed| self.glossary.context.renamed = renamed);
    }

    /// The tasks that wait for the name.
    pub fn awaiting(&self, name: &str) -> &[usize] {
        self.waiting.get(name).map_or(&[], Vec::as_slice)
    }

    /// Lets the equations that wait for `name` go on.
    pub fn wake(&mut self, name: &str) {
        for position in self.waiting.remove(&Stem::of(name).text).unwrap_or_default().into_iter().unique() {
            let Some(task) = &mut self.tasks[position] else { continue };
            task.missing = task.missing.saturating_sub(1);
            if task.missing <= FEW_MISSING && self.unfinished.remove(&position) {
                self.again(position, Strangers::Awaited, false);
            }
        }
    }

    /// The first version that can be read at all, with the readings of those after it.
    pub fn sides(&self, task: &Task, drops_strangers: bool) -> Sides {
        let mut all = task
            .versions
            .iter()
            .map(|version| Sides::read(&self.glossary, version, drops_strangers))
            .collect_vec();
        let best = all.iter().position(|sides| sides.faults.is_empty()).unwrap_or(0);
        let mut sides = all.remove(best);
        let (count, strangers) = (sides.written.len(), sides.strangers().len());
        let is_alike = |other: &Sides| {
            other.faults.is_empty()
                && other.strangers().len() == strangers
                && (other.written.len() == count || sides.relations.iter().all_equal())
        };
        let others =
            all.into_iter().skip(best).filter(is_alike).flat_map(|other| other.readings).collect_vec();
        sides.readings.extend(others);
        let is_damaged = is_damaged(&task.found, self.glossary.context.is_extracted);
        sides.readings.iter_mut().for_each(|reading| reading.is_doubtful |= is_damaged);
        sides
    }

    fn attempt(&mut self, position: usize, strangers: Strangers) {
        let Some(mut task) = self.tasks[position].take() else { return };
        self.glossary.context.strangers = strangers;
        self.glossary.context.is_general = task.situation.case.is_none() && !task.situation.is_particular;
        let mut new = Vec::new();
        match self.interpret(&mut task, position, &mut new) {
            Ok(entries) => self.entries[position] = entries,
            Err(names) => {
                self.unfinished.insert(position);
                task.missing = names.iter().unique().count();
                // `W_1^*(0)` waits for `W_1(t)` too.
                let stems = names
                    .iter()
                    .map(|name| Stem::of(name).text)
                    .flat_map(|stem| [stem.replace("_star", "").replace("_tilde", ""), stem]);
                stems.unique().for_each(|stem| self.waiting.entry(stem).or_default().push(position));
            }
        }
        self.glossary.context.is_general = false;
        self.tasks[position] = Some(task);
        new.iter().for_each(|name| self.wake(name));
    }

    /// The entries of an equation, or the names that it waits for. `new` gains the names that it defines.
    fn interpret(
        &mut self,
        task: &mut Task,
        position: usize,
        new: &mut Vec<String>,
    ) -> Result<Vec<Entry>, Vec<String>> {
        let (latex, is_last) = (task.found.latex(), self.glossary.context.strangers == Strangers::Listed);
        if describes_states(&latex) {
            return Ok(task.aside(Aside::Notation));
        }
        if has_free_index(&self.glossary.model, &task.versions[0].equation) {
            return Ok(task.aside(Aside::General));
        }
        if let Some(entries) = self.values(task, position) {
            return Ok(entries);
        }
        let mut sides = self.sides(task, false);
        if self.switched(task, &sides) {
            sides = self.sides(task, false);
        }
        if let Some(reading) = sides.readings.first() {
            let context = &mut self.glossary.context;
            self.has_begun |= reading.sides.iter().any(is_kernel_symbol);
            context.paths.extend(reading.paths.iter().cloned());
            context.first_terms.extend(reading.first_terms.iter().cloned());
            context.measure.clone_from(&reading.measure);
            let is_candidate = |name: &str| {
                reading.strangers.iter().any(|stranger| stranger.text == name) || self.glossary.is_piece(name)
            };
            let ratios = |reading: &Reading| Ratio::all(&self.glossary.model, &reading.sides, &is_candidate);
            let measures = sides.readings.iter().flat_map(ratios).map(|ratio| ratio.measure).unique();
            // A bare letter that may be several measures does not say whose N this is.
            let is_unclear =
                measures.count() > 1 && !reading.sides.iter().any(|side| side.has_part(&is_transform));
            for ratio in ratios(reading) {
                let names = self.glossary.bind(&ratio, &|stem| self.upcoming.contains(stem));
                self.glossary
                    .doubtful
                    .extend(names.iter().filter(|name| is_unclear && name.starts_with('N')).cloned());
                new.extend(names);
            }
        }
        if !new.is_empty() {
            task.introduces.extend(new.iter().cloned());
            task.renamed.clone_from(&self.glossary.context.renamed);
            sides = self.sides(task, false);
        }
        if let Some(entries) = self.law(task, &sides).or_else(|| self.definition(task, position, &sides, new))
        {
            return Ok(entries);
        }
        if !sides.strangers().is_empty() && !is_last {
            return Err(sides.strangers().iter().map(|name| name.text.clone()).collect());
        }
        let sides = if sides.strangers().is_empty() { sides } else { self.sides(task, true) };
        Ok(match sides.is_equation() {
            true => {
                let entries = self.claims(task, &sides);
                if let [Entry::Aside(Aside::Assumption | Aside::Value, _)] = entries[..] {
                    self.revalue(position);
                }
                entries
            }
            false if is_in_words(&latex) => task.aside(Aside::General),
            false => self.unread(task, &sides),
        })
    }

    /// A switch δ in an equation for several measures is 1 for some of them and 0 for the others.
    fn switched(&self, task: &mut Task, sides: &Sides) -> bool {
        let is_switch = !task.indices.is_empty()
            && sides.strangers().iter().any(|name| Expr::Name(name.clone()) == Expr::name("delta"));
        if is_switch {
            let set = |(version, value): (&Instance, &str)| Instance {
                equation: version.equation.with_index("delta", value),
                changes: [&version.changes[..], &[format!("δ as {value}")]].concat(),
            };
            task.versions = task.versions.iter().cartesian_product(["1", "0"]).map(set).collect();
        }
        is_switch
    }
}
