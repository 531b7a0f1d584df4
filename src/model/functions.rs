//! Reads the real functions of a model's formulas, whose names a file may also use for its own things.

use std::mem::take;

use super::Model;
use super::builder::Builder;
use super::real::real_function;
use crate::error::Error;
use crate::syntax::{Call, Expr};

impl Builder {
    pub(super) fn read_all_functions(&mut self) {
        // The formulas are taken out, since reading one looks up the model's names.
        let model = &mut self.model;
        let (mut lets, mut measures, mut arcs) =
            (take(&mut model.lets), take(&mut model.measures), take(&mut model.arcs));
        let (mut states, mut clocks, mut cases) =
            (take(&mut model.states), take(&mut model.clocks), take(&mut model.cases));
        let mut read = |formula: &mut Expr| model.read_functions(formula, &mut self.errors);
        lets.iter_mut().chain(&mut measures).for_each(|definition| read(&mut definition.body));
        arcs.iter_mut().for_each(|arc| read(&mut arc.weight));
        states.iter_mut().flat_map(|state| &mut state.stay).for_each(&mut read);
        let chosen = cases.iter_mut().flat_map(|case| &mut case.laws).map(|(_, law)| law);
        for law in clocks.iter_mut().map(|clock| &mut clock.law).chain(chosen) {
            *law = law.map(|argument| {
                let mut argument = argument.clone();
                read(&mut argument);
                argument
            });
        }
        (model.lets, model.measures, model.arcs) = (lets, measures, arcs);
        (model.states, model.clocks, model.cases) = (states, clocks, cases);
    }
}

impl Model {
    /// Gives each real function in `formula` its one spelling, and reports those that are misused.
    pub(super) fn read_functions(&self, formula: &mut Expr, errors: &mut Vec<Error>) {
        formula.for_each_symbol_mut(&mut |symbol| {
            let Expr::Call(call) = symbol else { return };
            let Some(function) = real_function(&call.name.text) else { return };
            errors.extend(self.misuse(call, function).map(|error| error.at(call.name.span)));
            // After an error it still counts as the function, so that nothing more is said of it.
            (call.name.text, call.primes) = (function.to_owned(), 0);
            call.args.truncate(1);
            self.read_functions(&mut call.args[0], errors);
        });
    }

    fn misuse(&self, call: &Call, function: &str) -> Option<Error> {
        let name = &call.name.text;
        if self.meaning(name).is_some() {
            let spellings = [function.to_owned(), function.to_uppercase(), function.to_lowercase()];
            let free = spellings.iter().find(|spelling| self.meaning(spelling).is_none());
            let or =
                free.map(|spelling| format!(", or `{spelling}(…)` for the function")).unwrap_or_default();
            let error =
                Error::new(format!("`{name}` is one of this model's names, and so is not a function here"));
            return Some(error.hint(format!("write `{name}*(…)` for a product{or}")));
        }
        if self.clock(function).is_some() {
            let error = Error::new(format!("the clock `{function}` has the name of this function"));
            return Some(error.hint("rename the clock, so that closed forms can tell the two apart"));
        }
        (call.primes > 0 || call.args.len() != 1).then(|| {
            Error::new(format!("`{name}` takes one argument, and no primes")).hint(match function {
                "log" => "it is the natural logarithm; for the base b, write log(x)/log(b)".to_owned(),
                _ => format!("write {name}(x); a decimal number has a point and not a comma"),
            })
        })
    }
}
