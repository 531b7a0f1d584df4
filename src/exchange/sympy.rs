//! Writes the closed forms as a Python script for SymPy.

use std::cell::RefCell;
use std::collections::BTreeSet;

use itertools::Itertools;
use num_bigint::BigInt;

use super::names::Names;
use crate::algebra::{Field, RatFn, Rational};
use crate::derive::Presenter;
use crate::error::Result;
use crate::laws::{Law, Support};
use crate::model::{ClockId, Condition, Model};
use crate::solve::Symbols;
use crate::syntax::{Call, Expr};

/// Python's keywords, and the names that the script uses itself, its own and the built-in ones.
const RESERVED: &str = "False None True and as assert async await break class continue def del elif else except finally for from global \
    if import in is lambda nonlocal not or pass raise return try while with yield sp measures defaults clocks Clock Fixed General \
    Marks Quadrature integral ArithmeticError abs all dict int isinstance list max min object print range sorted str tuple zip";
/// Python's compiler recurses on the terms of a sum, and SymPy adds them in quadratic time.
const LONGEST_CHAIN: usize = 50;
const CLOCKS: &str = include_str!("clocks.py");
const MAIN: &str = r#"
if __name__ == "__main__":
    for _name, _form in measures.items():
        _value = _form.subs(defaults)
        print(_name, "=", _value if _value.is_Rational else _value.evalf())
"#;

struct Writer<'a> {
    symbols: &'a Symbols<'a>,
    names: Names,
    /// The clocks that the formulas so far mention.
    clocks: RefCell<BTreeSet<ClockId>>,
}

/// The text, and remarks on what had to change.
pub fn sympy(
    symbols: &Symbols,
    values: &[Option<Rational>],
    measures: &[String],
) -> Result<(String, Vec<String>)> {
    let (model, presenter) = (symbols.model, Presenter::without_shorthands(symbols));
    let forms = symbols.closed_forms(&measures.iter().map(Expr::name).collect_vec())?;
    let is_symbol = |id: &usize| {
        symbols.scope.name(&model.params[*id].name).is_ok_and(|value| value.as_rational().is_none())
    };
    let params = (0..model.params.len())
        .filter(is_symbol)
        .map(|id| (&model.params[id].name.text, &values[id]))
        .collect_vec();
    let names =
        Names::new(RESERVED, params.iter().map(|(name, _)| *name).chain(measures).map(String::as_str));
    let writer = Writer { symbols, names, clocks: RefCell::default() };
    let code = |value: &RatFn| writer.code(&presenter.closed_form(value));
    let definitions = forms.iter().map(|form| form.as_ref().map_or("sp.oo".to_owned(), code)).collect_vec();
    let mut lines = super::header(model, "#");
    lines.push("# The closed forms assume that every arc is positive, and that rates which differ as symbols differ in value.".to_owned());
    lines.extend(symbols.conditions().into_iter().map(|Condition { below, above, is_strict }| {
        let [below, above] = [below, above].map(|time| presenter.present(time));
        format!("# They hold where {below} {} {above}.", if *is_strict { "<" } else { "<=" })
    }));
    lines.push("import sympy as sp\n".to_owned());
    lines
        .extend(params.iter().map(|(name, _)| format!("{} = sp.Symbol(\"{name}\")", writer.names.get(name))));
    let known = params.iter().filter_map(|(name, value)| {
        Some(format!("{}: {}", writer.names.get(name), rational(value.as_ref()?)))
    });
    lines.push(format!("defaults = {{{}}}\n", known.format(", ")));
    let (stems, mut remarks) = (stems(model), writer.names.changes("name"));
    if !writer.clocks.borrow().is_empty() {
        for &id in writer.clocks.borrow().iter().filter(|&&id| symbols.instance.laws[id] == Law::General) {
            let (name, stem) = (&model.clocks[id].name.text, &stems[id]);
            remarks.extend((name != stem).then(|| {
                format!(
                    "The mean of {name} is called mean_{stem} here, and its survival function {stem}_bar."
                )
            }));
        }
        let clock = |id: ClockId| {
            let (name, law) = (&model.clocks[id].name, &symbols.instance.laws[id]);
            format!(
                "    \"{name}\": {},\n",
                definition(&name.text, &stems[id], &law.map(|argument| format!("({})", code(argument))))
            )
        };
        lines.push(format!(
            "{}\n\n\nclocks.update({{\n{}}})\n",
            CLOCKS.split_once("as sp").map_or("", |parts| parts.1).trim().lines().join("\n"),
            writer.clocks.take().into_iter().map(clock).join("")
        ));
    }
    lines.extend(
        measures.iter().zip(definitions).map(|(name, form)| format!("{} = {form}", writer.names.get(name))),
    );
    lines.push(format!(
        "\nmeasures = {{{}}}",
        measures.iter().map(|name| format!("\"{name}\": {}", writer.names.get(name))).format(", ")
    ));
    Ok((lines.join("\n") + "\n" + MAIN, remarks))
}

/// For each clock, the word in the names of its moments and its survival function: its name, unless those are taken.
fn stems(model: &Model) -> Vec<String> {
    let declared = || {
        model
            .params
            .iter()
            .map(|param| &param.name.text)
            .chain(model.clocks.iter().map(|clock| &clock.name.text))
    };
    let is_made_of = |name: &str, stem: &str| {
        let moment = name.strip_suffix(stem).and_then(|start| start.strip_suffix('_'));
        name.strip_suffix("_bar") == Some(stem)
            || moment
                .is_some_and(|word| ["mean", "moment"].contains(&word.trim_end_matches(char::is_numeric)))
    };
    let mut stems: Vec<String> = Vec::new();
    for clock in &model.clocks {
        let mut stem = clock.name.text.clone();
        while stems.contains(&stem) || declared().any(|name| is_made_of(name, &stem)) {
            stem.push('_');
        }
        stems.push(stem);
    }
    stems
}

/// A clock by its survival function, in the time `_t`.
fn definition(name: &str, stem: &str, law: &Law<String>) -> String {
    match (law.sympy(), law.support()) {
        (None, _) => format!("General(\"{name}\", \"{stem}\")"),
        (Some(survival), Support::Point(time)) => format!("Fixed({survival}, {time})"),
        (Some(survival), Support::Even(low, high)) => format!("Clock({survival}, {low}, {high})"),
        (Some(survival), Support::Unbounded) => format!("Clock({survival})"),
    }
}

/// Python refuses decimal literals of more than 4300 digits.
fn literal(number: &BigInt) -> String {
    if number.bits() < 12_000 { number.to_string() } else { format!("{number:#x}") }
}

fn rational(value: &Rational) -> String {
    match value.is_integer() {
        true => format!("sp.Integer({})", literal(value.numer())),
        false => format!("sp.Rational({}, {})", literal(value.numer()), literal(value.denom())),
    }
}

impl Writer<'_> {
    fn code(&self, formula: &Expr) -> String {
        self.python(formula, false).to_string().replace('^', "**")
    }

    /// The same formula with Python code for its leaves. Only beside a symbol may a number be Python's own.
    fn python(&self, formula: &Expr, is_beside_symbol: bool) -> Expr {
        let gathered = |function: &str, parts: &[Expr]| {
            Expr::name(format!(
                "sp.{function}(*[\n{}])",
                parts.iter().map(|part| format!("    {},\n", self.code(part))).format("")
            ))
        };
        match formula {
            Expr::Number(value, _) if value.is_integer() && is_beside_symbol => {
                Expr::name(literal(value.numer()))
            }
            Expr::Number(value, _) => Expr::name(rational(value)),
            Expr::Name(name) if self.symbols.model.declares(&name.text) => {
                Expr::name(self.names.get(&name.text))
            }
            Expr::Name(name) if name.text == "inf" => Expr::name("sp.oo"),
            Expr::Call(call) => {
                Expr::name(self.call(call).unwrap_or_else(|| format!("sp.Symbol(\"{formula}\")")))
            }
            Expr::Name(_) | Expr::Entry(_) => Expr::name(format!("sp.Symbol(\"{formula}\")")),
            Expr::Sum(terms) if terms.len() > LONGEST_CHAIN => gathered("Add", terms),
            Expr::Product(factors) if factors.len() > LONGEST_CHAIN => gathered("Mul", factors),
            _ => {
                let has_symbol =
                    formula.operands().iter().any(|operand| !matches!(operand, Expr::Number(..)));
                formula.map_operands(|operand| self.python(operand, has_symbol))
            }
        }
    }

    fn clock(&self, name: &str) -> Option<String> {
        self.clocks.borrow_mut().insert(self.symbols.model.clock(name)?);
        Some(format!("clocks[\"{name}\"]"))
    }

    fn call(&self, call: &Call) -> Option<String> {
        let clock = |name: &Expr| self.clock(&name.to_string());
        Some(match (call.name.text.as_str(), &call.args[..]) {
            (name, [at]) if self.symbols.model.clock(name).is_some() => {
                format!("{}.transform({}, {})", self.clock(name)?, self.code(at), call.primes)
            }
            (function @ ("exp" | "log" | "sqrt"), [x]) => format!("sp.{function}({})", self.code(x)),
            ("Gamma", [x]) => format!("sp.gamma({})", self.code(x)),
            ("mean", [law]) => format!("{}.moment(1)", clock(law)?),
            (method @ ("moment" | "survival" | "pdf"), [law, x]) => {
                format!("{}.{method}({})", clock(law)?, self.code(x))
            }
            ("integral", [body, variable, low, high, law @ ..]) => {
                // The clocks of the integrand are gathered apart, so that the integral can look where they end.
                let outer = self.clocks.take();
                let body = self.code(body);
                let inner = self
                    .clocks
                    .borrow()
                    .iter()
                    .map(|&id| self.symbols.model.clocks[id].name.text.clone())
                    .collect_vec();
                self.clocks.borrow_mut().extend(outer);
                let high = if *high == Expr::name("inf") { "sp.oo".to_owned() } else { self.code(high) };
                let function = law
                    .first()
                    .and_then(clock)
                    .map_or("integral".to_owned(), |law| format!("{law}.expectation"));
                let running = inner.iter().map(|name| format!(", clocks[\"{name}\"]")).join("");
                format!("{function}({body}, {}, {}, {high}{running})", self.code(variable), self.code(low))
            }
            _ => return None,
        })
    }
}
