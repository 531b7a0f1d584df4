//! Turns printed equations into claims, each with all of its readings.

use itertools::Itertools;

use super::equation::{Equation, printed_number};
use super::notation::{Context, Reading, Written, abbreviation_name};
use super::trailer::Trailer;
use crate::error::{Error, Result, Span};
use crate::limits::Limits;
use crate::model::{Claim, ClaimKind, Model, Notation};
use crate::syntax::{Expr, Mark, Name, Side};

impl Model {
    /// Reads and checks the text of a model file.
    pub fn parse(text: &str, limits: &Limits) -> Result<Model> {
        Model::read(text, limits, latex)
    }

    /// Reads one formula of a derivation from LaTeX, without dollar signs.
    #[cfg(test)]
    pub fn read_latex(&self, text: &str) -> Result<Expr> {
        Ok(self.latex_readings(text)?.remove(0))
    }

    #[cfg(test)]
    pub fn latex_readings(&self, text: &str) -> Result<Vec<Expr>> {
        let side = Side::Latex(text.to_owned(), Span { start: 0, end: text.len() });
        Ok(Latex::default().formulas(self, side)?.into_iter().map(|(formula, _)| formula).collect())
    }
}

/// The notation of the claims in a model file.
pub fn latex() -> Box<dyn Notation> {
    Box::<Latex>::default()
}

#[derive(Default)]
struct Latex {
    /// Made at the first formula, when every abbreviation has its name.
    context: Option<Context>,
}

fn equation_of(sides: Vec<Side>) -> (Equation, Trailer) {
    let (mut all, mut trailer) = (Vec::new(), Trailer::default());
    for side in sides {
        match side {
            Side::Plain(formula) => all.push((Mark::Equals, Ok(Written::Plain(formula)))),
            Side::Latex(text, span) => {
                let (body, own) = Trailer::cut(&text);
                // What seems to be all trailer, as `(3)` does, is a formula.
                all.extend(
                    Equation::parse(if body.trim().is_empty() { &text } else { &body }, span.start).sides,
                );
                trailer.ranges.extend(own.ranges);
            }
        }
    }
    (Equation { sides: all }, trailer)
}

/// What the sides claim, if one relation stands between them all.
pub fn kind_of(relation: Mark, mut sides: Vec<Expr>, last: &Written) -> Option<ClaimKind> {
    let number = if let Written::Printed(tokens, _) = last { printed_number(tokens) } else { None };
    Some(match (relation, number) {
        (Mark::Equals, _) => ClaimKind::Equal(sides),
        (_, _) if sides.len() != 2 => return None,
        (Mark::About, Some(printed)) => ClaimKind::About { of: sides.remove(0), printed },
        (Mark::About, None) => ClaimKind::Near(sides),
        (Mark::Less, _) => ClaimKind::Bound(sides),
        _ => ClaimKind::Bound(sides.into_iter().rev().collect()),
    })
}

/// The first of the claims, with the others as its further readings.
pub fn united(mut claims: Vec<Claim>) -> Claim {
    let first = claims.remove(0);
    Claim { others: claims, ..first }
}

pub fn as_read(blank: &Claim, reading: &Reading, kind: ClaimKind) -> Claim {
    Claim {
        kind,
        reading: reading.words.clone(),
        doubt: reading.is_doubtful.then_some("the print is too damaged or too unclear to blame the authors"),
        ..blank.clone()
    }
}

impl Latex {
    fn readings(&mut self, model: &Model, sides: &[Written]) -> Result<Vec<Reading>> {
        let context = self.context.get_or_insert_with(|| Context::new(model));
        let readings = context.readings(model, sides)?;
        // A definition of a symbol of the kernel cannot prove itself, so a claim about it is about the diagram's.
        let Some(Expr::Name(name)) = readings[0].sides.first().filter(|_| sides.len() > 1) else {
            return Ok(readings);
        };
        let is_of_diagram = |part: &Expr| {
            matches!(part, Expr::Entry(_))
                || matches!(part, Expr::Name(name) if model.measure(&name.text).is_some())
        };
        if model.abbreviation(&name.text).is_none_or(|definition| definition.body.has_part(&is_of_diagram)) {
            return Ok(readings);
        }
        context.renamed.insert(name.text.clone(), String::new());
        let own = context.readings(model, sides);
        context.renamed.clear();
        let is_kernel = |own: &Vec<Reading>| match (&own[0].sides[0], &sides[0]) {
            (Expr::Entry(entry), Written::Printed(tokens, _)) => {
                let is_mu = matches!(&tokens[0].kind, crate::syntax::Kind::Letter(letter) if letter == "mu");
                ["p", "q", "Q", "Z", "psi"].contains(&entry.letter.text.as_str()) && !is_mu
            }
            _ => false,
        };
        Ok(own.ok().filter(is_kernel).unwrap_or(readings))
    }
}

fn written(equation: &Equation) -> Result<Vec<Written>> {
    equation.sides.iter().map(|(_, side)| side.clone()).try_collect()
}

impl Notation for Latex {
    fn name(&self, latex: &str, span: Span) -> Result<Name> {
        abbreviation_name(latex, span)
    }

    fn formulas(&mut self, model: &Model, side: Side) -> Result<Vec<(Expr, Vec<String>)>> {
        let span = side.span();
        let sides = written(&equation_of(vec![side]).0)?;
        if sides.len() > 1 {
            return Err(Error::new("expected one formula, but found an equation")
                .at(span)
                .hint("keep one of its sides"));
        }
        Ok(self
            .readings(model, &sides)?
            .into_iter()
            .map(|mut reading| (reading.sides.remove(0), reading.words))
            .collect())
    }

    fn claims(&mut self, model: &Model, sides: Vec<Side>, blank: &Claim) -> Result<Vec<Claim>> {
        let (equation, trailer) = equation_of(sides);
        let mut claims = Vec::new();
        for (indices, equation) in equation.instances(&trailer.ranges) {
            let sides = written(&equation)?;
            let readings = self.readings(model, &sides)?;
            let refusal = |message: &str, hint: &str| Error::new(message).at(blank.span).hint(hint);
            let mixed =
                || refusal("only `=` can stand in a chain of sides", "make one claim of each `≈` or `≤`");
            let relation =
                match equation.sides[1..].iter().map(|(relation, _)| *relation).dedup().collect_vec()[..] {
                    [] => {
                        return Err(refusal(
                            "this claim says nothing about its formula",
                            "go on with `= …` or `~= number`",
                        ));
                    }
                    [relation] => relation,
                    _ => return Err(mixed()),
                };
            let label = if indices.is_empty() {
                blank.label.clone()
            } else {
                format!("{}, {}", blank.label, indices.join(", "))
            };
            let blank = Claim { label, ..blank.clone() };
            let claim = |reading: &Reading| {
                Some(as_read(
                    &blank,
                    reading,
                    kind_of(relation, reading.sides.clone(), &sides[sides.len() - 1])?,
                ))
            };
            claims.push(united(readings.iter().map(claim).collect::<Option<_>>().ok_or_else(mixed)?));
        }
        Ok(claims)
    }
}
