//! The statements that refer to names: arcs, cases, and what is said of single states.

use std::collections::HashSet;

use itertools::Itertools;

use super::{Builder, Diagram, Line, enter};
use crate::algebra::Rational;
use crate::error::{Error, Span};
use crate::model::{Arc, Case, ClockId, Law, ParamId, StateId, Time, constant};
use crate::syntax::{ArcLine, Expr, LawCall, Name, Statement, did_you_mean};

impl Builder {
    /// Takes in a statement that refers to others. Gives back the claims and abbreviations.
    pub(super) fn connect(&mut self, (statement, span): Line) -> Option<Line> {
        match statement {
            Statement::Start(name) => {
                self.once("start", span);
                self.model.start = self.find_state(&name)?;
            }
            Statement::RestartAlways => {
                self.once("restart always", span);
                self.model.restarts_always = true;
            }
            Statement::Order(names) => self.connect_order(&names, span),
            Statement::Arc(arc) => self.connect_arc(arc, span),
            Statement::Stay(name, stay) => {
                let state = self.find_state(&name)?;
                if self.has_time() && self.model.time == Time::Continuous {
                    self.fail(
                        span,
                        "`stay` needs discrete time",
                        "remove the line: rates leave nothing over",
                    );
                } else if self.model.states[state].stay.replace(stay).is_some() {
                    self.fail(span, format!("a second `stay` line for {name}"), "keep only one");
                }
            }
            Statement::Case { name, laws, values } => self.connect_case(name, &laws, &values),
            Statement::Pin(name, place) => self.pin(&name, &place, span),
            other => return Some((other, span)),
        }
        None
    }

    pub fn find_state(&mut self, name: &Name) -> Option<StateId> {
        let state = self.model.state(&name.text);
        if state.is_none() && !self.model.states.is_empty() {
            self.missing(name, |model| {
                let names = model.states.iter().map(|state| &state.name.text);
                let declare = format!("declare it: `state {name} up` or `state {name} down`");
                Error::new(format!("unknown state `{name}`")).hint(did_you_mean(&name.text, names, declare))
            });
        }
        state
    }

    pub fn find_clock(&mut self, name: &Name) -> Option<ClockId> {
        let clock = self.model.clock(&name.text);
        if clock.is_none() {
            self.missing(name, |model| {
                let names = model.clocks.iter().map(|clock| &clock.name.text);
                let declare = format!("declare it: `clock {name} ~ general`");
                Error::new(format!("unknown clock `{name}`")).hint(did_you_mean(&name.text, names, declare))
            });
        }
        clock
    }

    fn connect_arc(&mut self, line: ArcLine, span: Span) {
        let (from, to) = (self.find_state(&line.from), self.find_state(&line.to));
        let clock = line.clock.as_ref().map(|name| self.find_clock(name));
        let (Some(from), Some(to), None | Some(Some(_))) = (from, to, clock) else {
            self.check_detached(&line.weight);
            self.excused.extend(line.counts.into_iter().map(|count| count.text));
            // The state has lost an arc, so its sums say nothing.
            self.excused.extend(from.map(|_| line.from.text));
            return;
        };
        let counts = line.counts.into_iter().map(|count| count.text).unique().collect();
        self.add_arc(Arc {
            from,
            to,
            clock: clock.flatten(),
            weight: line.weight,
            restart: line.restart,
            counts,
            span,
        });
    }

    fn add_arc(&mut self, arc: Arc) {
        let running = &mut self.model.states[arc.from].clocks;
        if let Some(clock) = arc.clock
            && let Err(place) = running.binary_search(&clock)
        {
            running.insert(place, clock);
        }
        self.model.arcs.push(arc);
    }

    /// Takes in states and arcs that no statement gives.
    pub(super) fn take(&mut self, diagram: Diagram) {
        let outline = match diagram {
            Diagram::Stated => return,
            Diagram::Outlined(outline) => {
                for clock in &outline.clocks {
                    self.find_clock(clock);
                }
                outline.formulas.iter().for_each(|formula| self.check_detached(formula));
                outline
            }
            Diagram::Listed(listing, outline) => {
                listing.states().for_each(|state| self.add_state(state));
                listing.arcs().for_each(|arc| self.add_arc(arc));
                outline
            }
        };
        (self.model.index.marks, self.model.rules, self.model.long) =
            (outline.marks, outline.rules, outline.long);
    }

    fn connect_case(&mut self, name: Name, laws: &[(Name, LawCall)], values: &[(Name, Expr)]) {
        let mut case = Case { name, laws: Vec::new(), values: self.values(values) };
        self.check_distinct(laws.iter().map(|(clock, _)| clock));
        for (clock, law) in laws {
            case.laws.extend(self.find_clock(clock).zip(self.keep(Law::read(law))));
        }
        let entered = enter(&mut self.model.index.cases, "case", &case.name, self.model.cases.len());
        if self.keep(entered).is_some() {
            self.model.cases.push(case);
        }
    }

    pub fn find_param(&mut self, name: &Name) -> Option<ParamId> {
        let param = self.model.param(&name.text);
        if param.is_none() {
            self.missing(name, |model| model.find_param(&name.text).err().unwrap_or_else(|| Error::new("")));
        }
        param
    }

    /// The `a = 0.1, b = 2` of a case or a claim.
    pub fn values(&mut self, values: &[(Name, Expr)]) -> Vec<(ParamId, Rational)> {
        self.check_distinct(values.iter().map(|(param, _)| param));
        values
            .iter()
            .filter_map(|(name, value)| self.find_param(name).zip(self.keep(constant(value))))
            .collect()
    }

    pub fn check_distinct<'a>(&mut self, names: impl Iterator<Item = &'a Name>) {
        let mut seen = HashSet::new();
        for name in names.filter(|name| !seen.insert(&name.text)) {
            self.fail(name.span, format!("`{name}` is given twice on this line"), "keep only one");
        }
    }
}
