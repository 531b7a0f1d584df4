//! Reads a clock's law, and checks its arguments.

use itertools::Itertools;

use super::evaluate::short;
use crate::algebra::Field;
use crate::error::{Error, Result};
use crate::laws::Law;
use crate::syntax::{Expr, LawCall, did_you_mean};

impl Law<Expr> {
    pub(super) fn read(call: &LawCall) -> Result<Law<Expr>> {
        let word = call.name.text.to_ascii_lowercase();
        let Some(pattern) = Law::ALL.iter().find(|law| law.name() == word) else {
            let names = Law::ALL.iter().map(Law::name);
            let hint = match names.clone().filter(|name| word.starts_with(name)).max() {
                Some(name) => format!("did you mean `{name}`?"),
                None => did_you_mean(&word, names.clone(), format!("the laws are {}", names.format(", "))),
            };
            return Err(Error::new(format!("unknown law `{}`", call.name)).at(call.name.span).hint(hint));
        };
        let mut given = call.args.iter().cloned();
        if let (Ok(law), None) = (pattern.try_map(|_| given.next().ok_or(())), given.next()) {
            return Ok(law);
        }
        let (wanted, found) = (pattern.arguments().len(), call.args.len());
        let split_number = |(left, right): (&Expr, &Expr)| matches!((left, right), (Expr::Number(_, a), Expr::Number(_, b)) if a.span().end + 1 == b.span().start);
        let comma = found > wanted && call.args.iter().tuple_windows().any(split_number);
        let message =
            format!("`{word}` takes {wanted} argument{}, not {found}", if wanted == 1 { "" } else { "s" });
        let hint = format!(
            "write {}{}",
            pattern.pattern(),
            if comma { ", with a decimal point and not a comma" } else { "" }
        );
        Err(Error::new(message).at(call.name.span).hint(hint))
    }
}

impl<F: Field> Law<F> {
    /// Checks each argument that is a number.
    pub(super) fn check(&self, clock: &str) -> Result<()> {
        let values = self.arguments().into_iter().map(F::as_rational).collect_vec();
        let mut errors = Vec::new();
        for ((role, range), value) in self.roles().iter().zip(&values) {
            if let Some(value) = value.as_ref().filter(|value| !range.contains(value, values[0].as_ref())) {
                let message =
                    format!("the clock {clock} has {role} = {} in {}", short(value), self.pattern());
                errors.push(Error::new(message).hint(format!("{role} must be {}", range.words())));
            }
        }
        Error::all(errors)
    }
}
