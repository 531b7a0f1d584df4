//! Measures as papers print them: `A_0`, `A_1^f(t)`, `R^*(s)`, `\phi_0^{**}(s)`, `V_0(t)`, `P_2(t)`, `E(T_0)`.

use itertools::Itertools;

use super::entry::is_of_kernel;
use super::symbol::{Symbol, bracket, lone_argument};
use super::words::{as_word, continues};
use super::{Reader, call};
use crate::error::Result;
use crate::model::{EMBEDDED, StateId, Time, UNTIL_FAILURE};
use crate::syntax::{Entry, Expr, Token, Via};

/// The letters for the distribution function of the time to failure.
const FAILURE_LAWS: [&str; 5] = ["phi", "Phi", "pi", "Pi", "F"];

/// What a symbol's letter and index stand for.
#[derive(Clone, PartialEq)]
enum Subject {
    /// A measure's name, `R` or `phi`, from a state.
    From(String, StateId),
    ChanceOf(StateId),
}

/// The formula with each chance of a state in time taken until the first failure.
pub(super) fn until_failure(formula: &Expr) -> Expr {
    formula.rewrite(&mut |part| match part.as_call()? {
        (function @ ("transform" | "value_at"), [chance, time @ ..])
            if matches!(chance.as_call(), Some(("fraction", _))) =>
        {
            let stopped = Expr::call(UNTIL_FAILURE, chance.parts().into_iter().cloned().collect());
            Some(Expr::call(function, [&[stopped], time].concat()))
        }
        _ => None,
    })
}

fn letter_key(symbol: &Symbol) -> String {
    format!("{}{}[]", symbol.base, symbol.label().unwrap_or_default())
}

/// `B[]` for `B_0(t)`, and `Br[]` for `B_1^{r*}(s)`, unless the letter is one of the kernel's.
pub fn indexed_letter(side: &[Token]) -> Option<String> {
    let run = side.chunk_by(continues).next()?;
    let (head, rest) = (as_word(run).or_else(|| run.first().cloned())?, &side[run.len()..]);
    let symbol = Symbol::of(&head).filter(|symbol| symbol.primes == 0)?;
    let is_timed = lone_argument(rest).is_some_and(|time| time == "t");
    let is_indexed = symbol.sub.as_ref().is_some_and(|index| index.parse::<usize>().is_ok());
    let is_of_kernel = ["q", "Q", "Z", "M", "W", "p", "m", "psi", "mu"].contains(&symbol.base);
    (is_indexed && !is_of_kernel && rest.len() <= 1 && (is_timed || symbol.is_transform()))
        .then(|| letter_key(&symbol))
}

impl Reader<'_> {
    /// A letter whose renewal equations have shown it to be some measure of the model.
    pub(super) fn lent_letter(&mut self, symbol: &Symbol, rest: &mut &[Token]) -> Result<Option<Expr>> {
        let Some(name) = self.context.renamed.get(&letter_key(symbol)) else { return Ok(None) };
        let Some(from) = self.origin(symbol).filter(|_| !symbol.token.sub.is_empty()) else {
            return Ok(None);
        };
        let is_function =
            symbol.is_transform() || bracket(rest).is_some_and(|(_, inside)| self.mentions_time(inside));
        let is_limit = from == self.model.start
            && lone_argument(rest).is_none_or(|argument| argument == "inf")
            && symbol
                .stems()
                .iter()
                .all(|stem| self.model.measure(stem).is_some() || !self.model.declares(stem));
        if !is_function && !is_limit {
            return Ok(None);
        }
        self.choices.assume(&format!("{} as the measure {name}", letter_key(symbol).trim_end_matches("[]")));
        let bare = Symbol { list: None, power: Vec::new(), ..symbol.clone() };
        self.of_subject(Subject::From(name.clone(), from), &bare, rest)
    }

    /// The function that a measure's name stands for, if its body is one call.
    pub(super) fn primitive(&self, name: &str) -> Option<(&str, &str)> {
        match &self.model.measure(name)?.body {
            Expr::Name(other) => self.primitive(&other.text),
            Expr::Call(call) => match &call.args[..] {
                [Expr::Name(tag)] => Some((&call.name.text, &tag.text)),
                _ => None,
            },
            _ => None,
        }
    }

    /// The measures that call `function`, other than A. That of the equation before comes first, so that
    /// one choice means one measure throughout a formula.
    pub(super) fn measures_of(&self, function: &str) -> Vec<String> {
        let is_wanted =
            |name: &&String| self.primitive(name).is_some_and(|(own, tag)| own == function && tag != "up");
        let names = self.model.measures.iter().map(|measure| &measure.name.text).filter(is_wanted);
        names.cloned().sorted_by_key(|name| Some(name) != self.context.measure.as_ref()).collect()
    }

    /// The measure that a `define` gives another letter to.
    pub(super) fn aliased(&self, name: &str) -> Option<String> {
        let Expr::Name(measure) = &self.model.abbreviation(name)?.body else { return None };
        self.model.measure(&measure.text).map(|_| measure.text.clone())
    }

    fn measure_named(&self, name: &str) -> Option<String> {
        self.model.measure(name).map(|_| name.to_owned()).or_else(|| self.aliased(name))
    }

    /// The state that a subscript names; the start if there is none.
    fn origin(&self, symbol: &Symbol) -> Option<StateId> {
        match symbol.sub.as_deref()? {
            "" | "inf" | "ss" => Some(self.model.start),
            "o" | "O" if self.model.state("0").is_some() => self.model.state("0"),
            index => self.model.state(index),
        }
    }

    /// `T_0` and the inside of `E(T_0)`.
    pub(super) fn time_to_failure(&self, symbol: &Symbol) -> Option<Expr> {
        let is_named = ["T", "MTSF", "MTTF", "MTFF"].contains(&symbol.base)
            && !symbol.is_transform()
            && symbol.primes == 0;
        let from = self.origin(symbol).filter(|_| is_named)?;
        if from == self.model.start {
            return Some(Expr::Name(symbol.name("MTSF")));
        }
        let point = Expr::integer(u8::from(self.model.time != Time::Continuous));
        let args = vec![self.in_state(symbol, "R", from, None), Expr::name(self.model.variable()), point];
        let first_step = Expr::integer(u8::from(self.model.time.counts_from_zero()));
        Some(call("limit", symbol.token.span, args).minus(first_step))
    }

    /// `B_0^a` or `A_1^{2*}(s)`, where the model has the measure `Ba` or `A2`.
    pub(super) fn labelled_measure(&mut self, symbol: &Symbol, rest: &mut &[Token]) -> Result<Option<Expr>> {
        let Some(label) = symbol.label() else { return Ok(None) };
        let names = [format!("{}{label}", symbol.base), format!("{}_{label}", symbol.base)];
        // `B_0^e` may also be the measure BE or Bexpert.
        let is_alike = |name: &&String| {
            label.starts_with(char::is_alphabetic)
                && !self.model.declares(&label)
                && !self.is_time(&label)
                && name.starts_with(symbol.base)
                && name.to_lowercase().replace('_', "").starts_with(&names[0].to_lowercase())
        };
        let alike =
            self.model.measures.iter().map(|measure| &measure.name.text).filter(is_alike).exactly_one();
        let name = names.iter().find_map(|name| self.measure_named(name)).or(alike.ok().cloned());
        let (Some(name), Some(from)) = (name, self.origin(symbol)) else {
            return Ok(None);
        };
        self.of_subject(
            Subject::From(name, from),
            &Symbol { list: None, power: Vec::new(), ..symbol.clone() },
            rest,
        )
    }

    pub(super) fn measure(&mut self, symbol: &Symbol, rest: &mut &[Token]) -> Result<Option<Expr>> {
        let is_function =
            symbol.is_transform() || bracket(rest).is_some_and(|(_, inside)| self.mentions_time(inside));
        let has_argument = is_function || lone_argument(rest).is_some();
        if let Some(mean) = self.time_to_failure(symbol).filter(|_| !has_argument && symbol.stems() != ["T"])
        {
            return self.raise(mean, &symbol.power).map(Some);
        }
        // In a manuscript N_1 and N_1(s) are numerators, even where the model has a measure N.
        let is_numerator =
            symbol.base == "N" && !is_function && self.origin(symbol) != Some(self.model.start);
        if is_numerator && self.context.strangers != super::Strangers::Refused {
            return Ok(None);
        }
        if self.is_left_to_kernel(symbol, is_function) {
            return Ok(None);
        }
        let whole = symbol.stems().iter().find_map(|stem| self.measure_named(stem));
        let mut subjects = Vec::from_iter(whole.map(|name| Subject::From(name, self.model.start)));
        // With measures A and A1, `A_1(t)` may also be A from state 1, as it is in A's own equations.
        let by_index = self
            .measure_named(symbol.base)
            .or((symbol.base == "R").then(|| "R".to_owned()))
            .zip(symbol.sub.as_deref().and_then(|index| self.model.state(index)));
        if let Some((name, from)) = by_index.filter(|_| !subjects.is_empty() && is_function) {
            let is_first = name == "R" || self.context.measure.as_ref() == Some(&name);
            subjects.insert(usize::from(!is_first), Subject::From(name, from));
        }
        if let Some(from) = self.origin(symbol).filter(|_| subjects.is_empty() && symbol.list.is_none()) {
            let is_indexed = symbol.sub.as_deref().is_some_and(|index| self.model.state(index).is_some());
            let is_labelled = is_function && !symbol.power.is_empty();
            let names = match (self.measure_named(symbol.base), symbol.base) {
                (Some(_), _) if is_labelled && self.context.strangers != super::Strangers::Refused => {
                    Vec::new()
                }
                (Some(name), _) => vec![name],
                (None, "AV" | "Av") => vec!["A".to_owned()],
                // Many papers count replacements or repairs with this letter.
                (None, "R")
                    if is_indexed && (!is_function && from == self.model.start || symbol.is_stieltjes()) =>
                {
                    let mut counts = self.measures_of("frequency");
                    counts.sort_by_key(|name| !name.starts_with('R'));
                    let is_rate =
                        !is_function && self.context.measure.as_deref() != Some("R") && !self.is_convolved;
                    counts.insert(if is_rate { counts.len() } else { 0 }, "R".to_owned());
                    counts
                }
                (None, "R") if is_indexed || !self.model.declares("R") => vec!["R".to_owned()],
                _ if is_labelled => Vec::new(),
                (None, letter)
                    if FAILURE_LAWS.contains(&letter)
                        && is_function
                        && (letter != "F" || self.model.clocks.is_empty())
                        && (is_indexed || letter != "F") =>
                {
                    vec!["phi".to_owned()]
                }
                (None, "V" | "N") if is_indexed && is_function => self.measures_of("frequency"),
                (None, "V") if is_indexed && from == self.model.start => self.measures_of("frequency"),
                (None, "B") if is_indexed && (is_function || from == self.model.start) => {
                    self.measures_of("fraction")
                }
                _ => Vec::new(),
            };
            subjects.extend(names.into_iter().map(|name| Subject::From(name, from)));
            if is_indexed && (["P", "pi"].contains(&symbol.base) || symbol.base == "p" && has_argument) {
                let position =
                    if from == self.model.start || symbol.base == "pi" { subjects.len() } else { 0 };
                subjects.insert(position, Subject::ChanceOf(from));
            }
        }
        let words = |subject: &Subject| match subject {
            Subject::From(name, _) if name == "phi" => {
                format!("{} as the law of the time to failure", symbol.base)
            }
            Subject::From(name, _) => format!("{} as the measure {name}", symbol.base),
            Subject::ChanceOf(_) => format!("{} as the chance of being in a state", symbol.base),
        };
        if subjects.is_empty() {
            return Ok(None);
        }
        if !has_argument
            && matches!(subjects[..], [Subject::ChanceOf(_)])
            && let Some(chance) = self.embedded(symbol)
        {
            return self.raise(chance, &symbol.power).map(Some);
        }
        // `P_0` is likelier a profit and `P_1` a chance, so their options differ in order and need a question each.
        let is_elsewhere = symbol.base == "P" && self.origin(symbol) != Some(self.model.start);
        let question = if is_elsewhere { "subject elsewhere" } else { "subject" };
        let position = self.choices.choose(question, &subjects.iter().map(words).collect_vec());
        self.of_subject(subjects.swap_remove(position), symbol, rest)
    }

    /// With a measure Z, `Z_1(t)` is still the kernel's, and `Z_0` may be either.
    fn is_left_to_kernel(&mut self, symbol: &Symbol, is_function: bool) -> bool {
        let is_whole = symbol.stems().iter().any(|stem| self.model.measure(stem).is_some());
        let is_named = is_whole || self.model.measure(symbol.base).is_some();
        if !(is_named && is_of_kernel(&symbol.name(symbol.base)) && self.is_entry(symbol)) {
            return false;
        }
        let mut options =
            ["measure", "symbol of the kernel"].map(|what| format!("{} as the {what}", symbol.base));
        options.rotate_left(is_function.into());
        let question = if is_function { "shared function" } else { "shared letter" };
        let may_be_measure =
            symbol.list.is_none() && (is_whole || self.origin(symbol) == Some(self.model.start));
        !may_be_measure || (self.choices.choose(question, &options) == 0) == is_function
    }

    /// `\pi_1` may also be the stationary law of the chain of regenerations.
    fn embedded(&mut self, symbol: &Symbol) -> Option<Expr> {
        let state = self.origin(symbol).filter(|_| symbol.base == "pi" && symbol.accent.is_none())?;
        let options =
            ["pi as the share of time in a state", "pi as the stationary law of the embedded chain"];
        let name = Expr::Name(symbol.name(&self.model.states[state].name.text));
        (self.choices.choose("embedded", &options) == 1)
            .then(|| call(EMBEDDED, symbol.token.span, vec![name]))
    }

    fn in_state(&self, symbol: &Symbol, letter: &str, from: StateId, time: Option<Expr>) -> Expr {
        let states = vec![symbol.name(self.model.state_index(from))];
        Expr::Entry(Box::new(Entry { letter: symbol.name(letter), states, via: Via::Path(Vec::new()), time }))
    }

    fn of_subject(&mut self, subject: Subject, symbol: &Symbol, rest: &mut &[Token]) -> Result<Option<Expr>> {
        let (span, argument) = (symbol.token.span, lone_argument(rest));
        let (whole, is_count) = match &subject {
            Subject::From(name, from) => {
                (self.measure, self.origin) = (Some(name.clone()), self.origin.or(Some(*from)));
                let is_total = self
                    .primitive(name)
                    .map_or(self.model.measure(name).is_some(), |(function, _)| function == "frequency");
                (Expr::Name(symbol.name(name)), is_total)
            }
            Subject::ChanceOf(state) => (
                call("fraction", span, vec![Expr::Name(symbol.name(&self.model.states[*state].name.text))]),
                false,
            ),
        };
        if matches!(subject, Subject::ChanceOf(_)) && self.model.states.iter().any(|state| !state.up) {
            let mut options = ["the chances as those of the whole diagram", "the down states as never left"];
            options.rotate_left(self.context.is_about_reliability.into());
            self.is_absorbing =
                (self.choices.choose("absorbing", &options) == 1) != self.context.is_about_reliability;
        }
        let is_function = matches!(&subject, Subject::From(name, _) if name == "phi" || name == "R" && self.model.measure("R").is_none());
        let transform = match &subject {
            Subject::From(name, from) if *from != self.model.start => {
                self.in_state(symbol, name, *from, None)
            }
            _ => call("transform", span, vec![whole.clone()]),
        };
        if symbol.is_transform() || argument.as_deref() == Some(self.model.variable()) {
            let transform = self.as_marked(transform, is_count || whole == Expr::name("phi"), symbol);
            return self.transform_at(transform, symbol, rest);
        }
        let time = match bracket(rest) {
            Some(_) if argument.as_deref() == Some("inf") && !is_function && symbol.accent.is_none() => {
                return self.applied(whole, &symbol.power, rest);
            }
            Some((place, inside)) if argument.is_some() || self.mentions_time(inside) => {
                Some(self.formula(inside, place.span)?)
            }
            _ => None,
        };
        let complemented = |meaning: Expr| match symbol.accent {
            None => Ok(meaning),
            Some("bar") if !is_count => Ok(Expr::Sum(vec![Expr::integer(1), meaning.negated()])),
            _ => Err(symbol.unclear()),
        };
        let Some(time) = time else {
            let options = [
                "a measure without its star as a transform",
                "a measure from any state as its long-run value",
            ];
            let is_transform = is_function
                || matches!(transform, Expr::Entry(_)) && self.choices.choose("bare", &options) == 0;
            let meaning = complemented(if is_transform { transform } else { whole })?;
            return if symbol.primes > 0 { Ok(None) } else { self.raise(meaning, &symbol.power).map(Some) };
        };
        let at = |time: Expr| match &subject {
            Subject::From(name, from) if !is_of_kernel(&symbol.name(name)) => {
                self.in_state(symbol, name, *from, Some(time))
            }
            _ => call("value_at", span, vec![whole.clone(), time]),
        };
        let (now, before) = (at(time.clone()), at(time.clone().minus(Expr::integer(1))));
        let options = [
            format!("{whole}(t) as a total up to t"),
            format!("{whole}(t) as a rate"),
            format!("{whole}(t) as a total up to t − 1"),
        ];
        let options = &options[..if self.model.time == Time::Continuous { 2 } else { 3 }];
        let meaning = match is_count.then(|| self.choices.choose("total", options)) {
            Some(0) => call("accumulated", span, vec![now]),
            Some(2) => call("accumulated", span, vec![before]),
            _ => now,
        };
        let derived =
            (0..symbol.primes.min(8)).fold(meaning, |of, _| call("diff", span, vec![of, time.clone()]));
        self.applied(complemented(derived)?, &symbol.power, rest)
    }

    /// The transform that the marks call for. That of a total or of φ is Stieltjes', and that of any other Laplace's.
    fn as_marked(&mut self, transform: Expr, is_total: bool, symbol: &Symbol) -> Expr {
        let variable = Expr::name(self.model.variable());
        let step =
            if self.model.time == Time::Continuous { variable } else { Expr::integer(1).minus(variable) };
        let [laplace, stieltjes] = ["Laplace", "Laplace-Stieltjes"]
            .map(|kind| format!("the transform of {} as {kind}", symbol.base));
        match (is_total, symbol.is_stieltjes()) {
            (true, false) if self.choices.choose("of a total", &[&stieltjes, &laplace]) == 1 => {
                transform.over(step)
            }
            (false, true) if self.choices.choose("of a chance", &[&laplace, &stieltjes]) == 1 => {
                Expr::product([step, transform])
            }
            _ => transform,
        }
    }
}
