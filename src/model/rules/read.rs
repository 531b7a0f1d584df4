//! Parts a file into its rules, which become a program, and the statements that any model has.

use std::collections::HashSet;

use itertools::Itertools;
use num_traits::ToPrimitive;

use super::program::Program;
use super::reader::{Reader, element, function};
use crate::algebra::Rational;
use crate::error::{Error, Result, Span};
use crate::model::constant;
use crate::model::evaluate::short;
use crate::syntax::{Call, Expr, File, Name, ParamLine, RuleLine, Statement};

pub type Sizes = Vec<(String, i64)>;

pub struct Parted {
    pub program: Program,
    pub sizes: Sizes,
    /// Its sizes are parameters, and each `average` is a `fraction` of a tag that stands for it.
    pub file: File,
    /// For each `average`, a word to name its tags by.
    pub stems: Vec<String>,
}

pub fn whole_size(name: &str, value: &Rational) -> Result<i64> {
    value.to_i64().filter(|_| value.is_integer()).ok_or_else(|| {
        Error::new(format!("the size `{name}` is {}, which is not a whole number", short(value)))
            .hint("a size counts things; a rate or a probability is declared with `param`")
    })
}

/// `chosen` overrides the file's sizes. The errors are added to those of the file.
pub fn part(mut file: File, chosen: &[(String, i64)]) -> Parted {
    let (mut lines, mut sizes, mut size_names, mut errors) =
        (Vec::new(), Sizes::new(), Vec::new(), Vec::new());
    for (statement, span) in std::mem::take(&mut file.statements) {
        match statement {
            Statement::Rule(RuleLine::Sizes(mut declared)) => {
                for size in &mut declared {
                    let value = size_value(size, chosen).map_err(|error| errors.push(error)).unwrap_or(1);
                    size.default = Some(Expr::integer(value));
                    sizes.push((size.name.text.clone(), value));
                    size_names.push(size.name.clone());
                }
                file.statements.push((Statement::Params(declared), span));
            }
            Statement::Rule(line) => lines.push((line, span)),
            Statement::State { .. } | Statement::Arc(_) | Statement::Start(_) => {
                errors.extend(errors.is_empty().then(|| mixed(&statement, span)))
            }
            other => file.statements.push((other, span)),
        }
    }
    let mut reader = Reader::default();
    reader.numbers = size_names.iter().zip(sizes.iter().map(|(_, value)| *value)).collect();
    let taken = reader.learn(&file.statements, &lines);
    let is_sound = |errors: &[Error]| errors.is_empty() && file.errors.is_empty();
    if is_sound(&errors) {
        reader.declare_all(&lines, taken, &mut errors);
    }
    // What follows would only repeat an error in a declaration.
    if !is_sound(&errors) {
        file.errors.extend(errors);
        return Parted { program: Program::default(), sizes, file, stems: Vec::new() };
    }
    let mut program = reader.program(&lines, &mut errors);
    let mut settler =
        Settler { reader: &reader, program: &mut program, averaged: Vec::new(), errors: &mut errors };
    let settled = file.statements.iter().map(|(statement, _)| settler.statement(statement)).collect_vec();
    let stems = settler.averaged.into_iter().map(|(_, stem)| stem).collect();
    for ((statement, _), settled) in file.statements.iter_mut().zip(settled) {
        if let Some(settled) = settled {
            *statement = settled;
        }
    }
    file.errors.extend(errors.into_iter().unique_by(|error| error.to_string()));
    Parted { program, sizes, file, stems }
}

fn size_value(ParamLine { name, default, .. }: &ParamLine, chosen: &[(String, i64)]) -> Result<i64> {
    let default = default.as_ref().ok_or_else(|| {
        Error::new(format!("the size `{name}` has no value"))
            .at(name.span)
            .hint(format!("write `size {name} = 3`; --set changes it"))
    })?;
    let own = whole_size(&name.text, &constant(default)?).map_err(|error| error.at(default.span()))?;
    Ok(chosen.iter().find(|(size, _)| *size == name.text).map_or(own, |(_, value)| *value))
}

fn mixed(statement: &Statement, span: Span) -> Error {
    let hint = match statement {
        Statement::Start(_) => "the start is given by the first value of each `var`",
        _ => "remove one of the two kinds of line; `regenpoint expand` lists the states that rules give",
    };
    Error::new("a file lists its states and arcs, or gives variables and rules, never both")
        .at(span)
        .hint(hint)
}

impl<'f> Reader<'f> {
    /// Takes in the names of the file, and gives those that a variable cannot have.
    fn learn(
        &mut self,
        statements: &'f [(Statement, Span)],
        lines: &'f [(RuleLine, Span)],
    ) -> HashSet<&'f str> {
        let mut taken = HashSet::from(["MTSF", "A"]);
        for (statement, _) in statements {
            match statement {
                Statement::Params(params) => {
                    self.params.extend(params.iter().map(|param| param.name.text.as_str()))
                }
                Statement::Lets(lets) => {
                    self.lets.extend(lets.iter().map(|(name, body)| (name.text.as_str(), body)))
                }
                Statement::Measures(measures) => {
                    taken.extend(measures.iter().map(|(name, _)| name.text.as_str()))
                }
                _ => {}
            }
        }
        self.marks.extend(lines.iter().filter_map(|(line, _)| {
            if let RuleLine::Mark(name, test) = line { Some((name, test)) } else { None }
        }));
        taken.extend(self.params.iter().chain(self.lets.keys()));
        taken
    }

    fn declare_all(
        &mut self,
        lines: &'f [(RuleLine, Span)],
        mut taken: HashSet<&'f str>,
        errors: &mut Vec<Error>,
    ) {
        for var in
            lines.iter().flat_map(|(line, _)| if let RuleLine::Vars(vars) = line { &vars[..] } else { &[] })
        {
            if !taken.insert(&var.name.text) {
                let error =
                    Error::new(format!("the name `{}` is declared twice", var.name)).at(var.name.span);
                errors.push(error.hint("rename or remove one of the two"));
            }
            errors.extend(self.declare(var).err());
        }
        if self.variables.declared.is_empty() && errors.is_empty() {
            errors.push(
                Error::new("the model has no variables")
                    .hint("declare each one, as in `var failed = 0 in 0..2`"),
            );
        }
        while let Some(name) = self
            .lets
            .iter()
            .find(|(name, body)| !self.varying.contains(*name) && self.varies(body))
            .map(|(name, _)| *name)
        {
            self.varying.insert(name);
        }
    }
}

/// Takes out of shorthands and measures all that only a model with rules understands.
struct Settler<'a> {
    reader: &'a Reader<'a>,
    program: &'a mut Program,
    averaged: Vec<(Expr, String)>,
    errors: &'a mut Vec<Error>,
}

impl Settler<'_> {
    /// None if it stays as it is.
    fn statement(&mut self, statement: &Statement) -> Option<Statement> {
        let (Statement::Lets(definitions) | Statement::Measures(definitions)) = statement else {
            return None;
        };
        let is_measure = matches!(statement, Statement::Measures(_));
        let mut settled = definitions
            .iter()
            .filter(|(name, _)| is_measure || !self.reader.varying.contains(name.text.as_str()))
            .cloned()
            .collect_vec();
        for (name, body) in &mut settled {
            body.for_each_symbol_mut(&mut |symbol| self.symbol(symbol, name, is_measure));
        }
        Some(if is_measure { Statement::Measures(settled) } else { Statement::Lets(settled) })
    }

    fn symbol(&mut self, symbol: &mut Expr, owner: &Name, in_measure: bool) {
        let settled = match &mut *symbol {
            Expr::Call(call) if call.name.text.eq_ignore_ascii_case("average") && in_measure => {
                self.average(call, owner)
            }
            Expr::Call(call)
                if crate::syntax::MEASURE_FUNCTIONS
                    .iter()
                    .any(|name| name.eq_ignore_ascii_case(&call.name.text)) =>
            {
                return;
            }
            Expr::Call(call) if function(&call.name).is_none() && !call.name.text.ends_with("[]") => {
                return call.args.iter_mut().for_each(|arg| {
                    arg.for_each_symbol_mut(&mut |inner| self.symbol(inner, owner, in_measure))
                });
            }
            other if self.reader.varies(other) => {
                Err(Error::new(format!("`{other}` depends on the state, and a measure is one number"))
                    .at(other.span())
                    .hint(format!("its long-run mean is `average({other})`")))
            }
            other if matches!(other, Expr::Call(_)) || element(other).is_some() => self.reader.fixed(other),
            _ => return,
        };
        *symbol = settled.map_err(|error| self.errors.push(error)).unwrap_or_else(|()| Expr::integer(0));
    }

    fn average(&mut self, call: &Call, owner: &Name) -> Result<Expr> {
        let [formula] = &call.args[..] else {
            return Err(Error::new("`average` takes one formula")
                .at(call.name.span)
                .hint("for example: average(n - failed)"));
        };
        let known = self.averaged.iter().position(|(other, _)| other == formula);
        if known.is_none() {
            self.program.averages.push(self.reader.varying(formula)?);
            let stem = if let Expr::Name(name) = formula { name } else { owner };
            self.averaged.push((formula.clone(), stem.text.clone()));
        }
        let tag = super::average_tag(known.unwrap_or(self.averaged.len() - 1));
        Ok(Expr::Call(Box::new(Call {
            name: Name { text: "fraction".into(), span: call.name.span },
            primes: 0,
            args: vec![Expr::name(tag)],
        })))
    }
}
