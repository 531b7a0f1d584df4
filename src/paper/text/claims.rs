//! The claims that an equation of a manuscript makes, or why it makes none.

use std::collections::HashMap;

use itertools::Itertools;

use super::entry::{Aside, Entry, OTHER_UNIT, Obstacle};
use super::general::has_indexed_symbol;
use super::sides::Sides;
use super::situation::Situation;
use super::statements::is_lost_entry;
use super::stream::Found;
use super::understanding::{Task, Understanding, is_kernel_symbol};
use crate::error::Diagnostic;
use crate::model::{Claim, ClaimKind};
use crate::paper::claims::{as_read, kind_of, united};
use crate::paper::equation::printed_number;
use crate::paper::notation::{Reading, Written};
use crate::paper::scan::unclosed;
use crate::syntax::{Expr, Mark, Printed};

/// What one reading of an equation claims about one of its parts.
type Part<'a> = Box<dyn Fn(&Reading) -> Option<ClaimKind> + 'a>;

fn number_of(side: &Written) -> Option<Printed> {
    if let Written::Printed(tokens, _) = side { printed_number(tokens) } else { None }
}

fn has_kernel_symbol(side: &Expr) -> bool {
    side.has_part(&is_kernel_symbol)
}

/// Whether the equation sets a level for something, as in "the roots of D(s) = 0" or "needs A ≥ 0.999".
fn is_condition(task: &Task, reading: &Reading, relation: Mark) -> bool {
    let [subject, level] = &reading.sides[..] else { return false };
    let is_of_diagram =
        |part: &Expr| matches!(part, Expr::Entry(_)) || matches!(part.as_call(), Some(("fraction", _)));
    let is_bound = ![Mark::Equals, Mark::About].contains(&relation);
    let sentence = &task.found.sentence;
    let is_announced = sentence.sets_condition() && (is_bound || level.symbol_count() == 0)
        || sentence.asks_for_roots() && level.is_zero();
    (is_announced || level.is_zero() && !task.found.is_display && !subject.has_part(&is_at_a_point))
        && (is_bound || !subject.has_part(&is_of_diagram))
}

/// `D_2(0)`, which is a number and cannot be solved for.
fn is_at_a_point(part: &Expr) -> bool {
    matches!(part.as_call(), Some(("limit", _)))
        || matches!(part, Expr::Name(name) if name.text.ends_with("(0)") || name.text.ends_with("(1)"))
}

impl Understanding<'_> {
    /// One claim for the sides that are equal, and one for each number, approximation and bound.
    pub fn claims(&mut self, task: &Task, sides: &Sides) -> Vec<Entry> {
        let Some(first) = sides.readings.first().filter(|_| sides.is_equation()) else {
            return self.unread(task, sides);
        };
        if first.sides[0] == Expr::name(self.glossary.model.variable()) && first.sides[1].symbol_count() > 1 {
            let hint = "put its name back, or type it as a `claim`".to_owned();
            return task.unread(Obstacle::Damage, "its left side is lost".to_owned(), hint);
        }
        let relation = sides
            .relations
            .iter()
            .copied()
            .find(|relation| *relation != Mark::Equals)
            .unwrap_or(Mark::Equals);
        let is_param =
            |side: &Expr| matches!(side, Expr::Name(name) if self.glossary.model.param(&name.text).is_some());
        let tie = sides.readings.iter().find(|reading| reading.sides.iter().all(is_param));
        if let Some(entries) = self.assumption(task, tie.unwrap_or(first), relation) {
            return entries;
        }
        let holds = || {
            first
                .sides
                .iter()
                .tuple_windows()
                .all(|(left, right)| (self.same)(&self.glossary.model, None, left, right))
        };
        let is_generic = !first.sides.iter().any(has_kernel_symbol);
        let is_notation = is_generic && task.situation.is_notation;
        let is_background = is_generic && task.situation.is_background && task.is_early;
        if (is_notation || is_background || is_condition(task, first, relation)) && !holds() {
            return task.aside(if is_notation { Aside::Notation } else { Aside::General });
        }
        let (count, last) = (sides.written.len(), &sides.written[sides.written.len() - 1]);
        let equal = 1 + sides.relations.iter().take_while(|relation| **relation == Mark::Equals).count();
        let is_measure =
            matches!(&first.sides[0], Expr::Name(name) if self.glossary.model.measure(&name.text).is_some());
        let is_decimal = |number: &Printed| {
            !number.unit.is_integer() || is_measure && !["0", "1"].contains(&number.text.as_str())
        };
        let number = number_of(last).filter(|number| equal == count && is_decimal(number));
        let mut parts: Vec<Part> = Vec::new();
        let chain = equal - usize::from(number.is_some());
        if chain >= 2 {
            parts.push(Box::new(move |reading| {
                Some(ClaimKind::Equal(
                    reading.sides.get(..(reading.sides.len() + chain).checked_sub(count)?)?.to_vec(),
                ))
            }));
        }
        if let Some(printed) = number {
            parts.push(Box::new(move |reading| {
                Some(ClaimKind::About { of: reading.sides[0].clone(), printed: printed.clone() })
            }));
        }
        for at in equal..count {
            let (relation, written) = (sides.relations[at - 1], &sides.written[at]);
            let is_decimal = relation == Mark::Equals
                && number_of(written).is_some_and(|number| !number.unit.is_integer());
            let relation = if is_decimal { Mark::About } else { relation };
            parts.push(Box::new(move |reading| {
                kind_of(relation, reading.sides.get(at - 1..=at)?.to_vec(), written)
            }));
        }
        let claim = |part: &dyn Fn(&Reading) -> Option<ClaimKind>| {
            let read = |reading: &Reading| {
                Some(as_read(&task.blank(ClaimKind::Equal(Vec::new())), reading, part(reading)?))
            };
            let readings = sides
                .readings
                .iter()
                .filter_map(read)
                .filter(|claim| !matches!(&claim.kind, ClaimKind::Equal(sides) if sides.len() < 2));
            let readings = readings.flat_map(|claim| self.annotated(task, sides, claim)).collect_vec();
            let readings = Some(readings).filter(|readings| !readings.is_empty())?;
            Some(Entry::Claim(Box::new(united(self.placed(task, readings))), task.source()))
        };
        parts.iter().filter_map(|part| claim(part)).collect()
    }

    /// The readings under what the text has laid down. A number is also tried at the values that its sentence gives in words.
    fn placed(&self, task: &Task, mut readings: Vec<Claim>) -> Vec<Claim> {
        let (model, Found { sentence, trailer, is_display, .. }) = (&self.glossary.model, &*task.found);
        let is_number = match &readings[0].kind {
            ClaimKind::Bound(sides) => sides.iter().any(|side| side.symbol_count() == 0),
            kind => matches!(kind, ClaimKind::About { .. }),
        };
        let loose = if is_number { sentence.loose_values(model) } else { Vec::new() };
        let is_result = !readings[0].formulas().iter().any(has_kernel_symbol);
        let is_supposed = !is_number && sentence.approximates(model)
            || is_result && sentence.is_about_other_system()
            || !is_display && (task.follows_condition || is_result && sentence.supposes());
        let is_of_parameter = is_number
            && task.found.left_function().is_some_and(|(name, _)| self.of_parameters.contains(&name));
        let doubts = [
            (is_of_parameter, "its argument may be the value of a parameter"),
            (trailer.is_restricted, "it is stated only for some times or values"),
            (is_supposed, "its sentence may be about a special case or another system"),
            (
                is_number && (!loose.is_empty() || sentence.tells_of_change()),
                "the words around it may change the values",
            ),
            (is_number && trailer.has_other_unit, OTHER_UNIT),
            (
                is_number && !is_display && task.is_early && task.situation.is_preface,
                "its values may be given later",
            ),
        ];
        let doubt = doubts.into_iter().find_map(|(is_so, doubt)| is_so.then_some(doubt));
        readings.iter_mut().for_each(|reading| reading.doubt = reading.doubt.or(doubt));
        let mut all = task.situation.placed(model, readings.clone());
        for (param, value) in loose {
            let (mut situation, mut reading) = (Situation::clone(&task.situation), readings[0].clone());
            reading.reading.push(format!("{} as a number in the sentence", model.params[param].name));
            situation.set(param, vec![value]);
            all.extend(situation.placed(model, vec![reading]).into_iter().take(2));
        }
        all
    }

    /// The reading with what it rests on, and with the prime that a recogniser may have lost from D'(0).
    fn annotated(&self, task: &Task, sides: &Sides, mut claim: Claim) -> Vec<Claim> {
        let glossary = &self.glossary;
        let mut is_doubtful = false;
        claim.formulas().iter().for_each(|side| {
            side.for_each_name(&mut |name| is_doubtful |= glossary.doubtful.contains(&name.text))
        });
        claim.doubt =
            claim.doubt.or(is_doubtful.then_some("a definition that it uses is damaged or unclear"));
        let may_be_two = !sides.faults.is_empty() && super::split::has_separator(&task.found.latex());
        claim.doubt =
            claim.doubt.or(may_be_two.then_some("the part that is left out may begin another equation"));
        let stems =
            task.introduces.iter().map(|name| super::ratios::Stem::of(name).text).unique().join(" and ");
        claim.reading.extend((!stems.is_empty()).then(|| format!("{stems} as this line introduces them")));
        claim.reading.extend(match sides.faults.len() {
            0 => None,
            1 => Some("one side left out, which cannot be read".to_owned()),
            count => Some(format!("{count} sides left out, which cannot be read")),
        });
        let primed = claim
            .formulas()
            .iter()
            .map(|side| side.rewrite(&mut |part| glossary.derivative_for(part)))
            .collect_vec();
        let is_lost = glossary.context.is_extracted
            && matches!(claim.kind, ClaimKind::Equal(_))
            && primed != claim.formulas();
        let other = is_lost.then(|| Claim {
            kind: ClaimKind::Equal(primed),
            reading: [
                &claim.reading[..],
                &["a D that vanishes as its derivative, whose prime is lost".to_owned()],
            ]
            .concat(),
            ..claim.clone()
        });
        let in_other_sense = |is_left: bool, meanings: &HashMap<Expr, Expr>, words: &str| {
            let ClaimKind::Equal(own) = &claim.kind else { return None };
            let side = |(at, side): (usize, &Expr)| match is_left {
                true => meanings.get(side).filter(|_| at == 0).unwrap_or(side).clone(),
                false => side.rewrite(&mut |part| meanings.get(part).cloned()),
            };
            let sides = Some(own.iter().enumerate().map(side).collect_vec()).filter(|sides| sides != own)?;
            let reading = [&claim.reading[..], &[words.to_owned()]].concat();
            Some(Claim { kind: ClaimKind::Equal(sides), reading, ..claim.clone() })
        };
        let others = [
            other,
            in_other_sense(
                true,
                &glossary.usual,
                "the left side in its usual sense, and not as it is defined",
            ),
            in_other_sense(false, &glossary.shadowed, "N as the model's own"),
        ];
        [claim].into_iter().chain(others.into_iter().flatten()).collect()
    }

    pub fn unread(&self, task: &Task, sides: &Sides) -> Vec<Entry> {
        let latex = task.found.latex();
        let is_about_name =
            |fault: &&Diagnostic| fault.hint.as_ref().is_some_and(|hint| hint.starts_with("define "));
        let fault = sides.faults.iter().flat_map(|error| &error.diagnostics).min_by_key(is_about_name);
        let reason = fault.map_or("a side is missing".to_owned(), |fault| fault.message.clone());
        let stranger = sides
            .faults
            .iter()
            .flat_map(|error| &error.diagnostics)
            .filter_map(|fault| fault.hint.as_ref())
            .find(|hint| hint.starts_with("define "));
        let is_damaged = unclosed(&latex) != 0
            || ["is missing", "closes", "closed", "does not match", "cannot read"]
                .iter()
                .any(|words| reason.contains(words));
        // What mentions nothing of the diagram belongs to the method, or to the list of notation.
        let context = &self.glossary.context;
        let is_specific = |written: &Written| {
            context.readings(&self.glossary.model, std::slice::from_ref(written)).is_ok_and(|readings| {
                readings[0].strangers.iter().any(|name| is_lost_entry(&name.text))
                    || readings[0].sides[0].has_part(&|part| match part {
                        Expr::Name(name) => {
                            self.glossary.model.measure(&name.text).is_some()
                                || self.glossary.is_piece(&name.text)
                        }
                        _ => {
                            matches!(part, Expr::Entry(_))
                                || matches!(part.as_call(), Some(("transform" | "fraction", _)))
                        }
                    })
            })
        };
        let mentions_diagram =
            task.versions[0].equation.sides.iter().any(|(_, side)| side.as_ref().is_ok_and(is_specific));
        let is_aside = match mentions_diagram {
            true => {
                task.is_early
                    && (!task.found.is_display || task.situation.is_notation || task.situation.is_background)
            }
            false => !task.found.is_display || task.situation.is_notation || task.is_early,
        };
        if is_aside && !has_indexed_symbol(&latex) && !latex.contains('\u{FFFD}') {
            return task.aside(if task.situation.is_notation { Aside::Notation } else { Aside::General });
        }
        let hint = fault.and_then(|fault| fault.hint.clone()).filter(|hint| !hint.contains("`unreadable`"));
        match stranger {
            _ if latex.contains('\u{FFFD}') => task.unread(
                Obstacle::Damage,
                "a part of it is a picture or an object".to_owned(),
                "convert it, or type it as a `claim`".to_owned(),
            ),
            Some(hint) if !is_damaged => task.unread(Obstacle::Symbol, reason, hint.clone()),
            _ if is_damaged => task.unread(
                Obstacle::Damage,
                reason,
                "mend it in the manuscript, or type it as a `claim`".to_owned(),
            ),
            _ => task.unread(
                Obstacle::Form,
                reason,
                hint.unwrap_or_else(|| "write it out as a `claim`".to_owned()),
            ),
        }
    }
}
