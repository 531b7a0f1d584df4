//! Checks the names in a model's formulas, and orders definitions so that each follows what it uses.

use std::collections::HashMap;

use itertools::Itertools;
use num_traits::{Signed, ToPrimitive};

use super::builder::Builder;
use super::lookup::Meaning;
use super::{Definition, MEASURE_FUNCTIONS, Marks, Model, constant, did_you_mean, unknown};
use crate::error::Error;
use crate::limits;
use crate::syntax::{Call, Expr, Name};

impl Builder {
    /// Returns whether the shorthands can be worked out safely.
    pub(super) fn check_formulas(&mut self) -> bool {
        self.read_all_functions();
        let marks = Marks::of(&self.model);
        for id in 0..self.model.measures.len() {
            let mut body = std::mem::replace(&mut self.model.measures[id].body, Expr::integer(0));
            body.for_each_leaf_mut(&mut |symbol| self.check_in_measure(symbol, &marks));
            self.model.measures[id].body = body;
        }
        let mut strangers = Vec::new();
        for formula in self.model.inputs() {
            formula.for_each_leaf(&mut |symbol| {
                if !self.model.is_input(symbol) {
                    strangers.push(symbol.clone());
                }
            });
        }
        strangers.iter().for_each(|symbol| self.reject(symbol));
        let (measures, lets) = (dependency_order(&self.model.measures), dependency_order(&self.model.lets));
        let (measures, lets) = (self.keep(measures), self.keep(lets));
        let Some(order) = lets else { return false };
        self.model.lets = order.into_iter().map(|id| self.model.lets[id].clone()).collect();
        for (id, shorthand) in self.model.lets.iter().enumerate() {
            self.model.index.values.insert(shorthand.name.text.clone(), Meaning::Let(id));
        }
        let model = &self.model;
        let measures = measures.iter().flatten().map(|&id| &model.measures[id]);
        let degrees = check_degrees(model.lets.iter().chain(measures), model.inputs());
        self.keep(degrees).is_some()
    }

    /// Checks the formula of an arc that did not make it into the model.
    pub(super) fn check_detached(&mut self, formula: &Expr) {
        let mut formula = formula.clone();
        self.model.read_functions(&mut formula, &mut self.errors);
        formula.for_each_leaf(&mut |symbol| {
            if !self.model.is_input(symbol) {
                self.reject(symbol);
            }
        });
    }

    fn check_in_measure(&mut self, symbol: &mut Expr, marks: &Marks) {
        match symbol {
            Expr::Name(name) if self.model.meaning(&name.text).is_some() => {}
            Expr::Call(call) if self.model.is_measure_function(&call.name) => {
                if self.errors.len() <= limits::ERRORS {
                    self.excusing(self.model.check_measure_call(call, marks));
                }
            }
            _ => self.reject(symbol),
        }
    }

    /// Explains why a symbol cannot stand in an arc, a law, a shorthand or a measure.
    fn reject(&mut self, symbol: &Expr) {
        match symbol {
            Expr::Name(name) => self.missing(name, |model| model.misplaced_name(name)),
            Expr::Call(call) => self.missing(&call.name, |model| model.misplaced_call(&call.name)),
            _ => self.fail(
                symbol.span(),
                format!("`{symbol}` can stand only in a claim"),
                "use parameters here",
            ),
        }
    }
}

impl Marks {
    pub fn of(model: &Model) -> Marks {
        Marks {
            tags: model
                .states
                .iter()
                .flat_map(|state| &state.tags)
                .chain(&model.index.marks.tags)
                .cloned()
                .collect(),
            counts: model
                .arcs
                .iter()
                .flat_map(|arc| &arc.counts)
                .chain(&model.index.marks.counts)
                .cloned()
                .collect(),
        }
    }
}

impl Model {
    /// Reads a formula that could be a measure's. Its names have no place in the model's file.
    pub fn read_measure(&self, text: &str) -> Result<Expr, Error> {
        let (mut formula, marks, mut errors) =
            (crate::syntax::parse_expr(text)?, Marks::of(self), Vec::new());
        self.read_functions(&mut formula, &mut errors);
        formula.for_each_leaf_mut(&mut |symbol| match symbol {
            Expr::Name(name) if self.meaning(&name.text).is_some() => name.span = Default::default(),
            Expr::Name(name) => errors.push(self.misplaced_name(name)),
            Expr::Call(call) if self.is_measure_function(&call.name) => {
                errors.extend(self.check_measure_call(call, &marks).err())
            }
            Expr::Call(call) => errors.push(self.misplaced_call(&call.name)),
            _ => errors.push(Error::new(format!("`{symbol}` can stand only in a claim"))),
        });
        Error::all(errors).map(|()| formula)
    }

    /// The formulas that may hold only parameters and shorthands.
    pub(super) fn inputs(&self) -> impl Iterator<Item = &Expr> {
        let case_laws = self.cases.iter().flat_map(|case| &case.laws).map(|(_, law)| law);
        let laws = self.clocks.iter().map(|clock| &clock.law).chain(case_laws);
        (self.lets.iter().map(|shorthand| &shorthand.body))
            .chain(self.arcs.iter().map(|arc| &arc.weight))
            .chain(self.states.iter().flat_map(|state| &state.stay))
            .chain(laws.flat_map(|law| law.arguments()))
    }

    fn is_input(&self, symbol: &Expr) -> bool {
        matches!(symbol, Expr::Name(name) if matches!(self.meaning(&name.text), Some(Meaning::Param(_) | Meaning::Let(_))))
    }

    pub(super) fn is_measure_function(&self, name: &Name) -> bool {
        MEASURE_FUNCTIONS.iter().any(|function| function.eq_ignore_ascii_case(&name.text))
    }

    /// Checks `fraction(x)` or one of its kind, and brings its keywords into lower case.
    pub(super) fn check_measure_call(&self, call: &mut Call, marks: &Marks) -> Result<(), Error> {
        call.name.text.make_ascii_lowercase();
        let function = &call.name;
        let ([Expr::Name(mark)], 0) = (&mut call.args[..], call.primes) else {
            let error = Error::new(format!("`{function}` takes one name")).at(function.span);
            return Err(error.hint("to join several states or arcs, give them one tag"));
        };
        let (is_count, is_tag) = (marks.counts.contains(&mark.text), marks.tags.contains(&mark.text));
        let state = self.index.states.get(&mark.text).map(|&state| &self.states[state]);
        let lower = mark.text.to_ascii_lowercase();
        let error = match state {
            _ if function.text == "frequency" && is_count => return Ok(()),
            _ if function.text == "frequency" => {
                let otherwise = format!("end each arc to be counted with `count {mark}`");
                Error::new(format!("no arc is counted as `{mark}`")).hint(did_you_mean(
                    &mark.text,
                    &marks.counts,
                    otherwise,
                ))
            }
            Some(state) if is_tag && !state.tags.contains(&mark.text) => {
                Error::new(format!("`{mark}` is both a state and a tag of others"))
                    .hint("rename one of the two")
            }
            _ if is_tag || self.state_named(&mark.text).is_some() => return Ok(()),
            _ if lower == "up" || lower == "down" => {
                mark.text = lower;
                return Ok(());
            }
            _ if is_count => Error::new(format!("`{mark}` counts arcs, but `{function}` takes states"))
                .hint(format!("did you mean `frequency({mark})`?")),
            _ => {
                let sides = ["up".to_owned(), "down".to_owned()];
                let states = self.states.iter().map(|state| &state.name.text);
                unknown("tag or state", &mark.text, sides.iter().chain(&marks.tags).chain(states))
            }
        };
        Err(error.at(mark.span))
    }

    fn misplaced_name(&self, name: &Name) -> Error {
        if name.text == "R" {
            Error::new("`R` is a function of time, and cannot stand in this formula")
                .hint("`regenpoint transient` gives its values")
        } else if self.measure(&name.text).is_some() {
            Error::new(format!("the measure `{name}` can stand only in a measure or a claim"))
                .hint("arcs, laws and shorthands are formulas in the parameters")
        } else if self.clock(&name.text).is_some() {
            Error::new(format!("the clock `{name}` cannot stand in a formula"))
                .hint(format!("an arc that is taken when it ends is written `S1 -> S0 on {name}`"))
        } else {
            self.unknown_name(name)
        }
    }

    fn unknown_name(&self, name: &Name) -> Error {
        let names = self.names();
        let hint = match self.as_product(&name.text) {
            Some(product) => format!("a product needs its `*`: write `{product}`"),
            None if name.text == "e" => {
                "write exp(x) for e to the power x, or declare it: `param e`".to_owned()
            }
            None => {
                did_you_mean(&name.text, names.map(|name| &name.text), format!("declare it: `param {name}`"))
            }
        };
        Error::new(format!("unknown name `{name}`")).hint(hint)
    }

    /// `a*d` for `ad`, if the word is known names run together.
    pub(super) fn as_product(&self, word: &str) -> Option<String> {
        const LONGEST: usize = 64;
        let mut products = HashMap::from([(0, Vec::new())]);
        for (start, _) in word.char_indices().take(LONGEST) {
            let Some(before) = products.get(&start).cloned() else { continue };
            for end in (start + 1..=word.len().min(LONGEST)).filter(|&end| word.is_char_boundary(end)) {
                if self.meaning(&word[start..end]).is_some() {
                    products.entry(end).or_insert_with(|| [&before[..], &[&word[start..end]]].concat());
                }
            }
        }
        products.get(&word.len()).map(|factors| factors.join("*"))
    }

    pub(super) fn misplaced_call(&self, name: &Name) -> Error {
        if self.is_measure_function(name) {
            Error::new(format!("`{name}` can stand only in a measure or a claim"))
                .hint("write `measure` in place of `let`")
        } else if name.text.eq_ignore_ascii_case("average") && self.meaning(&name.text).is_none() {
            Error::new("`average` can stand only in a `measure` line of a model with variables").hint(
                "name it there, as in `measure L = average(failed)`; with listed states, add up fractions",
            )
        } else if let Some(row) = name.text.strip_suffix("[]") {
            Error::new(format!("`{row}` takes no index"))
                .hint(format!("a product needs its `*`: write `{row}*[…]`"))
        } else if self.meaning(&name.text).is_some() || self.as_product(&name.text).is_some() {
            let product = self.as_product(&name.text).unwrap_or_else(|| name.text.clone());
            Error::new(format!("`{name}` is not a function"))
                .hint(format!("a product needs its `*`: write `{product}*(…)`"))
        } else {
            let functions = MEASURE_FUNCTIONS.iter().format(", ");
            let otherwise = format!(
                "formulas have + - * / ^, exp, log, sqrt and gamma, and measures also have {functions}"
            );
            Error::new(format!("unknown function `{name}`")).hint(did_you_mean(
                &name.text,
                MEASURE_FUNCTIONS,
                otherwise,
            ))
        }
    }
}

/// The file's order, except that each definition comes after those that it uses.
pub(super) fn dependency_order(definitions: &[Definition]) -> Result<Vec<usize>, Error> {
    let ids: HashMap<_, _> = definitions.iter().enumerate().map(|(id, d)| (&d.name.text, id)).collect();
    let uses = |id: usize| {
        let mut used = Vec::new();
        definitions[id].body.for_each_name(&mut |name| used.extend(ids.get(&name.text).copied()));
        used.into_iter()
    };
    let (mut order, mut errors) = (Vec::new(), Vec::new());
    let (mut seen, mut on_path) = (vec![false; definitions.len()], vec![false; definitions.len()]);
    let mut path = vec![(None::<usize>, (0..definitions.len()).collect_vec().into_iter())];
    while let Some((current, remaining)) = path.last_mut() {
        match remaining.next() {
            Some(next) if on_path[next] && errors.len() < limits::ERRORS => {
                let circle = path.iter().filter_map(|(id, _)| *id).skip_while(|&id| id != next);
                let (name, circle) =
                    (&definitions[next].name, circle.map(|id| &definitions[id].name).take(20));
                let hint = format!("break the circle {} -> {name}", circle.format(" -> "));
                errors.push(
                    Error::new(format!("`{name}` is defined in terms of itself")).at(name.span).hint(hint),
                );
            }
            Some(next) if seen[next] => {}
            Some(next) => {
                (seen[next], on_path[next]) = (true, true);
                path.push((Some(next), uses(next)));
            }
            None => {
                current.iter().for_each(|&id| on_path[id] = false);
                order.extend(*current);
                path.pop();
            }
        }
    }
    errors.dedup_by_key(|error| error.to_string());
    Error::all(errors).map(|()| order)
}

/// Refuses a chain of definitions that squares at each step, before any of it is multiplied out.
pub(super) fn check_degrees<'a>(
    in_order: impl Iterator<Item = &'a Definition>,
    formulas: impl Iterator<Item = &'a Expr>,
) -> Result<(), Error> {
    let mut degrees = HashMap::new();
    let named = in_order.map(|definition| (Some(&definition.name), &definition.body));
    for (name, formula) in named.chain(formulas.map(|formula| (None, formula))) {
        let degree = degree(formula, &degrees);
        if degree > limits::EXPONENT {
            let message =
                format!("the degree of this formula passes the limit of {} on exponents", limits::EXPONENT);
            let hint = "the degrees of the definitions in it count too";
            return Err(Error::new(message).at(formula.span()).hint(hint));
        }
        degrees.extend(name.map(|name| (name.text.as_str(), degree)));
    }
    Ok(())
}

fn degree(formula: &Expr, known: &HashMap<&str, u64>) -> u64 {
    let parts = || formula.operands().into_iter().map(|part| degree(part, known));
    match formula {
        Expr::Number(..) => 0,
        Expr::Name(name) => known.get(name.text.as_str()).copied().unwrap_or(1),
        Expr::Call(_) | Expr::Entry(_) => 1,
        Expr::Neg(_) | Expr::Sum(_) => parts().max().unwrap_or(0),
        Expr::Product(_) | Expr::Quotient(..) => parts().fold(0, u64::saturating_add),
        Expr::Power(base, exponent) => {
            let times = constant(exponent).map_or(1, |times| times.abs().to_u64().unwrap_or(u64::MAX));
            degree(base, known).saturating_mul(times)
        }
    }
}
