//! Checks the symbols of a derivation, which only claims and abbreviations can use.

use super::Marks;
use super::real::real_function;
use super::{MEASURE_FUNCTIONS, Model, did_you_mean, unknown};
use crate::error::{Error, Result};
use crate::limits;
use crate::syntax::{Call, Entry, Expr, Name, Via};

/// The functions of a derivation, each with its number of arguments and an example.
pub const FUNCTIONS: [(&str, std::ops::RangeInclusive<usize>, &str); 14] = [
    ("mean", 1..=1, "mean(G1)"),
    ("moment", 2..=2, "moment(G1, 2)"),
    ("exp", 1..=1, "exp(-a*t)"),
    ("sqrt", 1..=1, "sqrt(a)"),
    ("Gamma", 1..=1, "Gamma(1 + 1/k)"),
    ("Phi", 1..=1, "Phi(x)"),
    ("transform", 1..=1, "transform(R)"),
    ("num", 1..=1, "num(MTSF) or num(transform(R))"),
    ("den", 1..=1, "den(MTSF) or den(transform(R))"),
    ("conv", 2..=usize::MAX, "conv(q[0,1](t), R[1](t))"),
    ("survival", 2..=2, "survival(G1, t)"),
    ("cdf", 2..=2, "cdf(G1, t)"),
    ("pdf", 2..=2, "pdf(G1, t)"),
    ("integral", 4..=5, "integral(survival(G1, t), t, 0, inf) or integral(t, t, 0, inf, G1)"),
];

/// The functions that an inverted transform has beside exponentials.
pub const WAVES: [&str; 4] = ["cos", "sin", "cosh", "sinh"];

/// The chance of a state in the system whose down states are never left.
pub const UNTIL_FAILURE: &str = "until_failure";
/// The share of all regenerations that are in a state, in the long run.
pub const EMBEDDED: &str = "embedded";

/// Functions that give way to a clock of the same name, and that LaTeX has signs for.
const OPERATORS: [(&str, std::ops::RangeInclusive<usize>, &str); 12] = [
    ("log", 1..=1, "log(x)"),
    ("sconv", 2..=usize::MAX, "sconv(Q[0,1](t), phi[1](t))"),
    ("accumulated", 1..=1, "accumulated(V[0](t))"),
    ("laplace", 1..=1, "laplace(survival(G1, t))"),
    ("value_at", 2..=2, "value_at(fraction(S1), t)"),
    ("diff", 2..=2, "diff(q[0,1], s)"),
    ("limit", 3..=3, "limit(s*transform(A), s, 0)"),
    ("cos", 1..=1, "cos(a*t)"),
    ("sin", 1..=1, "sin(a*t)"),
    ("cosh", 1..=1, "cosh(a*t)"),
    ("sinh", 1..=1, "sinh(a*t)"),
    ("sum", 4..=4, "sum(c^u, u, 0, t)"),
];

/// Whether a clock of this name could not be told from a function.
pub(super) fn is_function(name: &str) -> bool {
    let lower_case = name.starts_with(|c: char| c.is_ascii_lowercase());
    MEASURE_FUNCTIONS.contains(&name)
        || (lower_case && FUNCTIONS.iter().any(|(function, ..)| *function == name))
}

impl Model {
    /// What `R(t)`, `total(V, t)` and `Pr(S1, t)` stand for, as `derive --in time` prints them.
    fn function_of_time(&self, call: &Call) -> Option<Expr> {
        let from_start = |letter: &Name, time: &Expr| {
            let is_function =
                self.measure(&letter.text).is_some() || letter.text == "R" && !self.declares("R");
            let states = (is_function && !self.states.is_empty())
                .then(|| vec![self.state_index(self.start).into()])?;
            let entry = Entry {
                letter: letter.clone(),
                states,
                via: Via::Path(Vec::new()),
                time: Some(time.clone()),
            };
            Some(Expr::Entry(Box::new(entry)))
        };
        match (call.name.text.as_str(), &call.args[..]) {
            (name, _) if call.primes > 0 || self.clock(name).is_some() => None,
            ("total", [Expr::Name(measure), time]) => {
                Some(Expr::call("accumulated", vec![from_start(measure, time)?]))
            }
            ("Pr", [state, time]) => {
                Some(Expr::call("value_at", vec![Expr::call("fraction", vec![state.clone()]), time.clone()]))
            }
            // `A(1 + x)` is more likely a product without its sign.
            (_, [time @ Expr::Name(name)]) if self.is_time(&name.text) => from_start(&call.name, time),
            _ => None,
        }
    }

    pub fn is_entry_letter(&self, letter: &Name) -> bool {
        letter.takes_two_states()
            || ["Z", "psi", "R", "phi"].contains(&letter.text.as_str())
            || self.measure(&letter.text).is_some()
    }

    /// Also writes each state as its index, and turns `N1(1)` into a name if that is an abbreviation.
    pub fn check_claimed(&self, marks: &Marks, mut formulas: Vec<Expr>) -> Result<Vec<Expr>> {
        let mut checker = Checker { model: self, marks, bound: Vec::new(), errors: Vec::new() };
        formulas.iter_mut().for_each(|formula| checker.formula(formula));
        Error::all(checker.errors).map(|()| formulas)
    }

    pub fn unknown_in_claim(&self, name: &Name) -> Error {
        let names = self.names().map(|name| &name.text);
        let hint = match self.as_product(&name.text) {
            Some(product) => format!("a product needs its `*`: write `{product}`"),
            None => {
                did_you_mean(&name.text, names, "if it is the paper's own symbol, declare it with `define`")
            }
        };
        Error::new(format!("unknown symbol `{name}`")).at(name.span).hint(hint)
    }
}

struct Checker<'m> {
    model: &'m Model,
    marks: &'m Marks,
    /// The variables of the integrals around the part that is being checked.
    bound: Vec<String>,
    errors: Vec<Error>,
}

impl Checker<'_> {
    fn formula(&mut self, formula: &mut Expr) {
        formula.for_each_symbol_mut(&mut |symbol| {
            if self.errors.len() <= limits::ERRORS
                && let Err(error) = self.symbol(symbol)
            {
                self.errors.push(error);
            }
        });
    }

    fn symbol(&mut self, symbol: &mut Expr) -> Result<()> {
        let model = self.model;
        match symbol {
            Expr::Name(name) => {
                let text = name.text.as_str();
                if model.declares(text)
                    || model.is_time(text)
                    || [model.variable(), "inf", "pi"].contains(&text)
                    || self.bound.contains(&name.text)
                {
                    return Ok(());
                }
                let error = match text {
                    "R" => Error::new("`R` is a function of time").hint("write transform(R), or R[0](t)"),
                    _ if model.clock(text).is_some() => {
                        Error::new(format!("the clock `{name}` is not a number"))
                            .hint(format!("write {name}(x) or mean({name})"))
                    }
                    _ => model.unknown_in_claim(name),
                };
                Err(error.at(name.span))
            }
            Expr::Call(call) => match &call.args[..] {
                [Expr::Name(_) | Expr::Number(..)] if model.abbreviation(&call.to_string()).is_some() => {
                    *symbol = Expr::Name(Name { text: call.to_string(), span: call.name.span });
                    Ok(())
                }
                _ if let Some(meaning) = model.function_of_time(call) => {
                    *symbol = meaning;
                    self.symbol(symbol)
                }
                _ => self.call(call).map_err(|error| error.at(call.name.span)),
            },
            Expr::Entry(entry) if entry.letter.text == "Q" && entry.time.is_none() => {
                Err(Error::new("`Q` is a function of time")
                    .at(entry.letter.span)
                    .hint("write Q[0,1](t), or q[0,1] for the transform"))
            }
            Expr::Entry(entry) => self.entry(entry),
            _ => Ok(()),
        }
    }

    fn call(&mut self, call: &mut Call) -> Result<()> {
        let model = self.model;
        let is_operator = call.args.len() > 1 && OPERATORS.iter().any(|(name, ..)| *name == call.name.text);
        if model.clock(&call.name.text).is_some() && !is_operator {
            let [at] = &mut call.args[..] else {
                return Err(Error::new("a transform takes one argument")
                    .hint(format!("for example: {}(a)", call.name)));
            };
            self.formula(at);
            return Ok(());
        }
        if model.is_measure_function(&call.name) {
            return model.check_measure_call(call, self.marks);
        }
        if let ([Expr::Name(state)], UNTIL_FAILURE | EMBEDDED) = (&call.args[..], call.name.text.as_str()) {
            let names = model.states.iter().map(|state| &state.name.text);
            return model.state(&state.text).map(drop).ok_or_else(|| unknown("state", &state.text, names));
        }
        // These came after version 1 of the format, so a file's own names come first.
        match real_function(&call.name.text)
            .filter(|function| *function == "log" || *function != call.name.text)
        {
            Some(_) if model.declares(&call.name.text) => return Err(model.misplaced_call(&call.name)),
            Some(function) if model.clock(function).is_none() => call.name.text = function.to_owned(),
            _ => {}
        }
        let Some((name, count, example)) =
            FUNCTIONS.iter().chain(&OPERATORS).find(|(name, ..)| *name == call.name.text)
        else {
            if model.declares(&call.name.text) {
                return Err(model.misplaced_call(&call.name));
            }
            let known = FUNCTIONS.iter().map(|(name, ..)| *name).chain(MEASURE_FUNCTIONS);
            let known = known.chain(model.clocks.iter().map(|clock| clock.name.text.as_str()));
            let hint = did_you_mean(
                &call.name.text,
                known,
                "if it is the paper's own symbol, declare it with `define`",
            );
            return Err(Error::new(format!("unknown function `{}`", call.name)).hint(hint));
        };
        let misuse = || {
            Error::new(format!("`{name}` cannot take these arguments"))
                .hint(format!("for example: {example}"))
        };
        if call.primes > 0 || !count.contains(&call.args.len()) {
            return Err(misuse());
        }
        match (*name, &mut call.args[..]) {
            ("mean" | "moment" | "survival" | "cdf" | "pdf", [Expr::Name(clock), others @ ..]) => {
                others.iter_mut().for_each(|arg| self.formula(arg));
                self.clock(clock)
            }
            ("transform" | "num" | "den", [Expr::Name(measure)])
                if ["R", "phi"].contains(&measure.text.as_str())
                    || model.measure(&measure.text).is_some() =>
            {
                Ok(())
            }
            ("transform" | "num" | "den", [Expr::Name(measure)]) => {
                Err(unknown("measure", &measure.text, model.measures.iter().map(|m| &m.name.text))
                    .at(measure.span))
            }
            ("transform" | "num" | "den", [Expr::Call(of)]) => self.call(of),
            ("limit", [body, Expr::Name(variable), point]) => {
                self.formula(point);
                self.bound.push(variable.text.clone());
                self.formula(body);
                self.bound.pop();
                Ok(())
            }
            ("integral" | "sum", [body, Expr::Name(variable), low, high, law @ ..]) => {
                self.formula(low);
                self.formula(high);
                self.bound.push(variable.text.clone());
                self.formula(body);
                self.bound.pop();
                match law {
                    [] => Ok(()),
                    [Expr::Name(clock)] => self.clock(clock),
                    [Expr::Entry(entry)] if entry.letter.text == "Q" && entry.time.is_none() => {
                        self.entry(entry)
                    }
                    _ => Err(misuse()),
                }
            }
            (
                "exp" | "log" | "sqrt" | "Gamma" | "Phi" | "conv" | "sconv" | "accumulated" | "laplace"
                | "value_at",
                args,
            )
            | ("cos" | "sin" | "cosh" | "sinh", args)
            | ("diff", args @ [_, Expr::Name(_)]) => {
                args.iter_mut().for_each(|arg| self.formula(arg));
                Ok(())
            }
            _ => Err(misuse()),
        }
    }

    fn clock(&self, name: &Name) -> Result<()> {
        let names = self.model.clocks.iter().map(|clock| &clock.name.text);
        self.model
            .clock(&name.text)
            .map(drop)
            .ok_or_else(|| unknown("clock", &name.text, names).at(name.span))
    }

    fn entry(&mut self, entry: &mut Entry) -> Result<()> {
        let (model, letter) = (self.model, &entry.letter);
        let fault = |message: String, hint: &str| Err(Error::new(message).at(letter.span).hint(hint));
        if !model.is_entry_letter(letter) {
            let hint =
                "the indexed symbols are q, Q, p, m, Z, psi, R and the measures; a product needs its `*`";
            return fault(format!("unknown symbol `{letter}[…]`"), hint);
        }
        match entry.states.len() {
            1 if !letter.needs_two_states() => {}
            2 if letter.takes_two_states() || letter.is_stay() && matches!(entry.via, Via::Any { .. }) => {}
            _ if letter.takes_two_states() => {
                return fault(format!("`{letter}` takes two states"), "for example: p[0,1], or p[3,5|4]");
            }
            _ => return fault(format!("`{letter}` takes one state"), "for example: psi[0]"),
        }
        if entry.time.is_some() && letter.is_constant() {
            return fault(format!("`{letter}` does not depend on time"), "a product needs its `*`");
        }
        entry.time.iter_mut().for_each(|time| self.formula(time));
        let path = match &mut entry.via {
            Via::Path(path) if !letter.counts_arcs() => &mut path[..],
            _ => &mut [],
        };
        for state in entry.states.iter_mut().chain(path) {
            let names = model.states.iter().map(|state| &state.name.text);
            let id = model
                .state(&state.text)
                .ok_or_else(|| unknown("state", &state.text, names).at(state.span))?;
            state.text = model.state_index(id);
        }
        Ok(())
    }
}
