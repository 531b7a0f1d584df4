//! Equations that lay something down and claim nothing: values, laws and definitions.

use std::rc::Rc;

use itertools::Itertools;
use num_traits::Zero;

use super::entry::{Aside, Entry};
use super::sentence::law_in_words;
use super::sides::{Instance, Sides};
use super::situation::{Stated, law_function};
use super::understanding::{REACH, Task, Understanding};
use crate::algebra::Rational;
use crate::model::{Claim, ClaimKind, Law, Model, constant};
use crate::paper::claims::united;
use crate::paper::equation::printed_number;
use crate::paper::notation::{Reading, Strangers, Written};
use crate::syntax::{Expr, Mark, Token};

/// The further readings that a claim keeps when a later value changes it.
const MOST_KEPT: usize = 24;

/// The numbers in `0.05, 0.07, 0.09`.
fn numbers(tokens: &[Token]) -> Option<Vec<Rational>> {
    let each = || {
        tokens
            .split(|token| token.is(Mark::Comma))
            .map(|number| Some(printed_number(number)?.value))
            .collect()
    };
    printed_number(tokens).map(|one| vec![one.value]).or_else(each)
}

/// Whether a name is that of a symbol of the kernel, with an index that the diagram does not have.
pub fn is_lost_entry(name: &str) -> bool {
    let index = ["p", "q", "Q", "Z", "psi", "Psi"].iter().filter_map(|letter| name.strip_prefix(letter));
    index
        .chain(name.strip_prefix('m').filter(|index| index.len() > 1))
        .any(|index| index.starts_with(|c: char| c.is_ascii_digit()) && !index.contains('\''))
}

fn is_piece_name(name: &str) -> bool {
    name.strip_prefix(['N', 'D'])
        .is_some_and(|rest| !rest.starts_with(char::is_alphabetic) && !rest.ends_with("(t)"))
}

fn is_about_diagram(model: &Model, formula: &Expr) -> bool {
    formula.has_part(&|part| match part {
        Expr::Name(name) => model.measure(&name.text).is_some() || model.abbreviation(&name.text).is_some(),
        _ => matches!(part, Expr::Entry(_) | Expr::Call(_)),
    })
}

impl Understanding<'_> {
    /// `\beta = 0.5`, `r_2 = r_3 = 0.5` or `p = 0.05, 0.07`.
    pub fn values(&mut self, task: &Task, position: usize) -> Option<Vec<Entry>> {
        let equation = &task.versions[0].equation;
        let ((_, Ok(Written::Printed(last, _))), others) = equation.sides.split_last()? else { return None };
        let is_running = last.iter().any(|token| token.is(Mark::Ellipsis));
        let values = if is_running { Vec::new() } else { numbers(last)? };
        let (model, context) = (&self.glossary.model, &self.glossary.context);
        let is_param = |reading: &Reading| matches!(&reading.sides[0], Expr::Name(name) if model.param(&name.text).is_some());
        let name = |(_, side): &(Mark, crate::error::Result<Written>)| match context
            .readings(model, std::slice::from_ref(side.as_ref().ok()?))
            .ok()?
            .into_iter()
            .find_or_first(is_param)?
            .sides
            .remove(0)
        {
            Expr::Name(name)
                if !is_about_diagram(model, &Expr::Name(name.clone())) && !is_lost_entry(&name.text) =>
            {
                Some(name)
            }
            _ => None,
        };
        let names: Vec<_> = others.iter().map(name).collect::<Option<_>>()?;
        let is_condition =
            equation.sides.iter().any(|(relation, _)| [Mark::Less, Mark::Greater].contains(relation));
        if is_condition || is_running {
            return Some(task.aside(Aside::General));
        }
        // A symbol that earlier formulas wait for is defined by its number.
        if names.iter().any(|name| !self.awaiting(&name.text).is_empty()) {
            return None;
        }
        for name in &names {
            model.param(&name.text).into_iter().for_each(|param| self.situation.set(param, values.clone()));
        }
        let shorthands = names.iter().filter(|name| model.shorthand(&name.text).is_some());
        for (name, value) in shorthands.cartesian_product(values.first()) {
            self.situation.lacks_value |= !self.situation.gives(model, name, value);
        }
        self.revalue(position);
        Some(task.aside(Aside::Value))
    }

    /// In "the MTSF is 70 for λ = 0.1" the value follows the number that it is for.
    pub fn revalue(&mut self, position: usize) {
        for earlier in self.sentence.iter().copied().filter(|earlier| *earlier != position).rev().take(REACH)
        {
            for entry in &mut self.entries[earlier] {
                let Entry::Claim(claim, _) = entry else { continue };
                let is_number = matches!(claim.kind, ClaimKind::About { .. });
                if !is_number && !matches!(claim.kind, ClaimKind::Equal(_)) {
                    continue;
                }
                let old = claim
                    .readings()
                    .map(|reading| Claim { others: Vec::new(), ..reading.clone() })
                    .collect_vec();
                let new = self.situation.placed(&self.glossary.model, old[..1].to_vec());
                let [first, then] = if is_number { [new, old] } else { [old, new] };
                let is_new = |late: &&Claim| {
                    !first.iter().any(|own| {
                        (own.case, &own.values, own.formulas()) == (late.case, &late.values, late.formulas())
                    })
                };
                let then = then.iter().filter(is_new).take(MOST_KEPT).cloned().collect();
                **claim = united([first, then].concat());
            }
        }
    }

    /// `g(t) = \theta e^{-\theta t}`, whose parameters the model may lack.
    pub fn law(&mut self, task: &mut Task, sides: &Sides) -> Option<Vec<Entry>> {
        let model = &mut self.glossary.model;
        let is_other = |part: &Expr| {
            matches!(part, Expr::Entry(_))
                || matches!(part, Expr::Call(call) if model.clock(&call.name.text).is_some() || call.args.iter().any(|arg| matches!(arg, Expr::Name(name) if model.clock(&name.text).is_some())))
        };
        let is_law = |reading: &&Reading| {
            let [function, formula] = &reading.sides[..] else { return false };
            law_function(model, function).is_some_and(|(.., at)| formula.has_free(&at.to_string()))
                && !formula.has_part(&is_other)
                && sides.relations == [Mark::Equals]
        };
        let [function, formula] = &sides.readings.iter().find(is_law)?.sides[..] else { return None };
        if sides.strangers().iter().any(|name| name.text.contains('(')) {
            return None;
        }
        for name in sides.strangers().iter().unique() {
            model.add_param(name.text.as_str().into());
            self.glossary.context.learn(&name.text);
        }
        let stated = self.situation.state_law(model, self.same, function, formula);
        task.situation = Rc::new(self.situation.clone());
        Some(match stated {
            Stated::Case => task.aside(Aside::Law),
            Stated::Claim => self.claims(task, &self.sides(task, true)),
        })
    }

    /// "The repair time is exponential with rate β", where only one clock can be meant.
    pub fn law_in_words(&mut self, lead: &str, symbol: &str) {
        let model = &mut self.glossary.model;
        let Some((law, rate)) = law_in_words(lead, symbol) else { return };
        let declared = model.case_setting(None, Default::default());
        let general = (0..model.clocks.len()).filter(|clock| *model.law(&declared, *clock) == Law::General);
        // A rate that the diagram uses already is that of another time.
        let is_new = !model.declares(&rate.text)
            || model.cases.iter().any(|case| case.laws.iter().any(|(_, own)| *own == law));
        if let (Ok(clock), true) =
            (general.exactly_one().map_err(drop), is_new && (self.has_begun || self.situation.is_particular))
        {
            if !model.declares(&rate.text) {
                self.glossary.context.learn(&rate.text);
                model.add_param(rate);
            }
            self.situation.name_law(model, clock, law);
        }
    }

    /// The position of the side that the equation gives a meaning, and its name as printed.
    fn defined_side(&self, task: &Task, reading: &Reading) -> Option<(usize, String)> {
        let is_stranger = |side: &Expr| matches!(side, Expr::Name(name) if reading.strangers.contains(name) && !is_lost_entry(&name.text));
        let ends = [0, reading.sides.len() - 1];
        let is_definable = |at: &usize| {
            let name = reading.sides[*at].to_string();
            let argument = name.split_once('(').map_or("t", |(_, argument)| argument.trim_end_matches(')'));
            // In `N_3(0) = n_1` it is n_1 that waits for a definition.
            let is_named_last = task.found.trailer.is_naming
                || reading.sides.len() > 2
                || !reading.sides[0].operands().is_empty()
                || self.glossary.context.strangers == Strangers::Listed
                    && matches!(&reading.sides[0], Expr::Entry(entry) if entry.letter.text == "m");
            is_stranger(&reading.sides[*at])
                && ["t", "s", "h", "0", "1"].contains(&argument)
                && (*at == 0 || is_named_last)
        };
        if let Some(at) = ends.into_iter().find(is_definable) {
            return Some((at, reading.sides[at].to_string()));
        }
        // After "where", or before "say", a symbol that stood for something else is given a new meaning.
        let at = ends[usize::from(task.found.trailer.is_naming)];
        let (Expr::Name(name), true) =
            (&reading.sides[at], task.found.trailer.is_naming || task.found.is_explanation)
        else {
            return None;
        };
        let other = &reading.sides[usize::from(at == 0)];
        let is_new = self.glossary.is_plain_definition(&name.text)
            && !task.situation.is_particular
            && reading.strangers.is_empty()
            && !other.has_free(&name.text)
            && !(self.same)(&self.glossary.model, task.situation.case, &reading.sides[at], other);
        is_new.then(|| (at, self.glossary.printed(&name.text).to_owned()))
    }

    /// An equation with a new symbol at one end. What its other sides say of each other is a claim.
    pub fn definition(
        &mut self,
        task: &Task,
        position: usize,
        sides: &Sides,
        new: &mut Vec<String>,
    ) -> Option<Vec<Entry>> {
        let reading = sides.readings.first().filter(|_| {
            sides.is_equation() && sides.relations.iter().all(|relation| *relation == Mark::Equals)
        })?;
        let (at, printed) = self.defined_side(task, reading)?;
        // An N or a D waits for the line that says what it belongs to.
        if is_piece_name(&printed) && self.glossary.context.strangers == Strangers::Awaited {
            return None;
        }
        let is_known = |side: &&Expr| !reading.strangers.iter().any(|name| side.has_free(&name.text));
        let others = reading.sides.iter().enumerate().filter(|(other, _)| *other != at).map(|(_, side)| side);
        let checked = |side: &Expr| self.glossary.context.checked(&self.glossary.model, side.clone()).ok();
        let bodies = others.filter(is_known).map_while(checked).collect_vec();
        let body = bodies.first()?.clone();
        let mut usual = self.in_usual_sense(task, at);
        let is_so = |(reading, body): &(&Reading, &Expr)| {
            (self.same)(&self.glossary.model, task.situation.case, &reading.sides[at], body)
        };
        if let Some((reading, body)) = usual.readings.iter().cartesian_product(&bodies).find(is_so) {
            // What a symbol comes to in a particular case is not what it means.
            let meaning = if task.situation.is_particular { &reading.sides[at] } else { body };
            self.glossary.define(&printed, meaning.clone());
            new.push(printed);
            usual.readings = vec![Reading { is_doubtful: false, ..reading.clone() }];
            usual.readings[0].words.retain(|words| !words.contains("not defined"));
            return Some(self.claims(task, &usual));
        }
        let earlier = reading.sides[at].clone();
        let name = self.glossary.define(&printed, body.clone());
        self.glossary
            .usual
            .extend(usual.readings.first().map(|usual| (name.clone(), usual.sides[at].clone())));
        let is_general =
            |before: &usize| self.tasks[*before].as_ref().is_some_and(|task| !task.situation.is_particular);
        if reading.is_doubtful
            || task.situation.is_particular && self.awaiting(&printed).iter().any(is_general)
            || sides.readings.iter().any(|other| other.sides != reading.sides) && reading.sides.len() == 2
        {
            self.glossary.doubtful.insert(name.to_string());
        }
        if name != earlier && task.found.is_explanation {
            (position.saturating_sub(REACH)..position)
                .filter(|before| self.uses(*before, &earlier))
                .collect_vec()
                .into_iter()
                .for_each(|before| self.again(before, Strangers::Awaited, false));
        }
        new.push(printed);
        let mut entries =
            vec![Entry::Claim(Box::new(task.blank(ClaimKind::Definition(vec![name, body]))), task.source())];
        let without = |version: &Instance| {
            let mut version = version.clone();
            _ = version.equation.sides.remove(if at == 0 { 0 } else { version.equation.sides.len() - 1 });
            version
        };
        let others = Task { versions: task.versions.iter().map(without).collect(), ..task.clone() };
        let sides = self.sides(&others, true);
        entries.extend(sides.is_equation().then(|| self.claims(&others, &sides)).into_iter().flatten());
        Some(entries)
    }

    fn uses(&self, position: usize, name: &Expr) -> bool {
        let is_equation = |entry: &Entry| matches!(entry, Entry::Claim(claim, _) if matches!(claim.kind, ClaimKind::Equal(_)) && claim.formulas()[1..].iter().any(|side| side.has_part(&|part| part == name)));
        matches!(&self.entries[position][..], [only] if is_equation(only))
    }

    /// The readings in which the symbol that the equation defines has a usual meaning.
    fn in_usual_sense(&mut self, task: &Task, at: usize) -> Sides {
        let mode = std::mem::replace(&mut self.glossary.context.strangers, Strangers::Listed);
        let mut sides = self.sides(task, false);
        self.glossary.context.strangers = mode;
        sides.readings.truncate(8);
        sides.readings.retain(|reading| {
            reading.strangers.is_empty()
                && reading.sides.get(at).is_some_and(|side| !matches!(side, Expr::Name(_)))
        });
        sides
    }

    /// An equation between parameters alone is a claim only if it is about a shorthand. Otherwise it is assumed.
    pub fn assumption(&mut self, task: &Task, reading: &Reading, relation: Mark) -> Option<Vec<Entry>> {
        let model = &self.glossary.model;
        let is_variable = |part: &Expr| matches!(part, Expr::Name(name) if !model.declares(&name.text));
        if reading.sides.iter().any(|side| is_about_diagram(model, side)) {
            return None;
        }
        let holds = || {
            reading
                .sides
                .iter()
                .tuple_windows()
                .all(|(left, right)| (self.same)(model, task.situation.case, left, right))
        };
        if relation != Mark::Equals
            || reading.sides.iter().any(|side| side.has_part(&is_variable) && matches!(side, Expr::Name(_)))
        {
            return Some(task.aside(Aside::General));
        }
        if matches!(&reading.sides[0], Expr::Name(name) if model.shorthand(&name.text).is_some())
            && !task.situation.is_particular
            || holds()
        {
            return None;
        }
        let (last, others) = reading.sides.split_last()?;
        let param = |side: &Expr| if let Expr::Name(name) = side { model.param(&name.text) } else { None };
        let (value, mut kind) = (constant(last).ok().filter(|_| last.symbol_count() == 0), Aside::Value);
        for side in others {
            match (side, &value) {
                (_, Some(value)) if let Some(param) = param(side) => {
                    self.situation.set(param, vec![value.clone()])
                }
                (Expr::Quotient(one, rate), Some(mean))
                    if let Some(param) = param(rate).filter(|_| one.is_one() && !mean.is_zero()) =>
                {
                    self.situation.set(param, vec![mean.recip()])
                }
                _ => {
                    if let Expr::Name(name) = side
                        && param(side).is_some()
                        && !last.has_free(&name.text)
                    {
                        self.situation.ties.retain(|(other, _)| other != name);
                        self.situation.ties.push((name.clone(), last.clone()));
                    }
                    self.situation.lacks_value |= matches!(side, Expr::Name(_)) || value.is_some();
                    kind = Aside::Assumption;
                }
            }
        }
        Some(task.aside(kind))
    }
}
