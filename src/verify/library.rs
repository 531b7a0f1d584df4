//! The true N, D and transform of each measure, as formulas in the symbols of the derivation.

use std::collections::HashMap;

use itertools::Itertools;

use super::equations::{Row, Rows};
use crate::derive::{Formula, Limit, System, Writer, at_limit, in_print, symbol, with_letter};
use crate::error::{Error, ErrorKind, Result};
use crate::kernel::Kernel;
use crate::model::{Model, StateId, Time};
use crate::solve::{Kind, Primitive};
use crate::syntax::Expr;

/// A numerator or a denominator: of a transform from some state, or of a limit.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Piece {
    pub is_top: bool,
    pub from: Option<StateId>,
    pub primitive: Primitive,
}

pub struct Library<'a> {
    writer: Writer<'a>,
    is_careful: bool,
    systems: HashMap<Option<String>, System<'a>>,
    /// The named parts of the formulas given so far.
    pub parts: HashMap<Expr, Expr>,
}

/// The function and the only argument of a call.
pub fn applied(expr: &Expr) -> Option<(&str, &Expr)> {
    let Expr::Call(call) = expr else { return None };
    let [argument] = &call.args[..] else { return None };
    Some((&call.name.text, argument))
}

/// What a measure's name stands for; `R` is the function behind MTSF.
pub fn subject<'e>(model: &'e Model, expr: &'e Expr) -> &'e Expr {
    let failure = model.measure("MTSF").filter(|_| matches!(expr, Expr::Name(name) if name.text == "R"));
    model.body_of(failure.map_or(expr, |measure| &measure.body))
}

/// `s`, or `1 - h`: what a transform is multiplied by to give that of the function's increments.
pub fn step(model: &Model) -> Expr {
    let variable = Expr::name(model.variable());
    if model.time == Time::Continuous { variable } else { Expr::integer(1).minus(variable) }
}

/// The transform of φ, its N or its D, in those of R. None for any other symbol.
pub fn of_failure_law(model: &Model, formula: &Expr) -> Option<Expr> {
    let of_reliability = || Expr::call("transform", vec![Expr::name("R")]);
    let is_law = |part: &Expr| {
        *part == Expr::call("transform", vec![Expr::name("phi")]) && model.measure("phi").is_none()
    };
    let (whole, part) = match (formula, applied(formula)) {
        (Expr::Entry(entry), _)
            if entry.letter.text == "phi" && entry.time.is_none() && model.measure("phi").is_none() =>
        {
            (Expr::integer(1), symbol(with_letter(entry, "R")))
        }
        _ if is_law(formula) => (Expr::integer(1), of_reliability()),
        (_, Some(("num", of))) if is_law(of) => {
            (Expr::call("den", vec![of_reliability()]), Expr::call("num", vec![of_reliability()]))
        }
        (_, Some(("den", of))) if is_law(of) => return Some(Expr::call("den", vec![of_reliability()])),
        _ => return None,
    };
    Some(whole.minus(Expr::product([step(model), part])))
}

impl Piece {
    /// All long-run measures share one denominator, which is kept under that of A.
    pub fn new(is_top: bool, from: Option<StateId>, primitive: Primitive) -> Piece {
        let shared = Primitive { kind: Kind::Fraction, tag: "up".to_owned() };
        Piece {
            is_top,
            from,
            primitive: if is_top || primitive.target().is_some() { primitive } else { shared },
        }
    }

    /// Reads `num(X)`, `den(transform(X))` and the like, also through an abbreviation, where X is one primitive.
    pub fn of(model: &Model, expr: &Expr) -> Option<Piece> {
        if let Expr::Name(name) = expr {
            return Piece::of(model, &model.abbreviation(&name.text)?.body);
        }
        let (function, argument) =
            applied(expr).filter(|(function, _)| matches!(*function, "num" | "den"))?;
        let inner =
            applied(argument).filter(|(function, _)| *function == "transform").map(|(_, inner)| inner);
        let primitive = Primitive::of(subject(model, inner.unwrap_or(argument)))?;
        Some(Piece::new(function == "num", inner.map(|_| model.start), primitive))
    }

    /// For `num(X)` or `den(X)` of any measure, the denominator whose scale it shares.
    pub fn family(model: &Model, expr: &Expr) -> Option<Piece> {
        let (_, argument) = applied(expr).filter(|(function, _)| matches!(*function, "num" | "den"))?;
        let inner =
            applied(argument).filter(|(function, _)| *function == "transform").map(|(_, inner)| inner);
        let reliability = Expr::name("R");
        let of =
            inner.map(|inner| if of_failure_law(model, argument).is_some() { &reliability } else { inner });
        let first = Primitive::used_by(model, std::slice::from_ref(subject(model, of.unwrap_or(argument))))
            .into_iter()
            .next()?;
        Some(Piece::new(false, inner.map(|_| model.start), first))
    }

    pub fn denominator(&self) -> Piece {
        Piece::new(false, self.from, self.primitive.clone())
    }
}

impl<'a> Library<'a> {
    /// A careful library gives short formulas, for print. The other gives the literal ones, quickly.
    pub fn new(model: &'a Model, is_careful: bool) -> Library<'a> {
        Library {
            writer: Writer::new(model, is_careful),
            is_careful,
            systems: HashMap::new(),
            parts: HashMap::new(),
        }
    }

    fn system(&mut self, kernel: &Kernel<'a>, of: &Primitive) -> Result<(&mut System<'a>, &mut Writer<'a>)> {
        let (writer, target) = (&mut self.writer, of.target());
        if !self.systems.contains_key(&target) {
            self.systems
                .insert(target.clone(), System::new(kernel, target.as_deref(), writer, self.is_careful)?);
        }
        Ok((self.systems.get_mut(&target).expect("it has just been added"), writer))
    }

    /// The renewal equations of a function of time.
    pub fn equations(&mut self, kernel: &Kernel<'a>, of: &Primitive) -> Result<Rows<Expr>> {
        let (system, _) = self.system(kernel, of)?;
        let term = |entry| in_print(&symbol(entry), kernel.model.time);
        let (tagged, sum) = (system.tagged(of), |entries: Vec<_>| Expr::sum(entries.into_iter().map(term)));
        let rows = system.renewal.iter().map(|(&state, routes)| {
            let exits = routes.exits.iter().filter(|(to, _)| system.renewal.contains_key(to)).cloned();
            let weights = exits.into_group_map().into_iter().map(|(to, entries)| (to, sum(entries)));
            (state, Row { reward: sum(system.reward(of, state, &tagged)), weights: weights.collect() })
        });
        Ok(rows.collect())
    }

    /// The equations for the chance of being in `state`, if the down states are never left.
    pub fn until_failure(&mut self, kernel: &Kernel<'a>, state: StateId) -> Result<Rows<Expr>> {
        let (model, reliability) = (kernel.model, Primitive { kind: Kind::TimeTo, tag: "down".to_owned() });
        let mut rows = self.equations(kernel, &reliability)?;
        for (from, routes) in &self.system(kernel, &reliability)?.0.renewal {
            let ways = if model.states[state].up { &routes.stays } else { &routes.exits };
            let ways = ways.iter().filter(|(at, _)| *at == state);
            let sum = Expr::sum(ways.map(|(_, entry)| in_print(&symbol(entry.clone()), model.time)));
            let reward = if model.states[state].up { sum } else { sum.over(step(model)) };
            rows.entry(*from).and_modify(|row| row.reward = reward);
        }
        Ok(rows)
    }

    /// The equations for the mean number of passages until the next regeneration in `state`. There are none if it has none.
    pub fn returns_to(&mut self, kernel: &Kernel<'a>, state: StateId) -> Result<Rows<Expr>> {
        let availability = Primitive { kind: Kind::Fraction, tag: "up".to_owned() };
        let renewal = &self.system(kernel, &availability)?.0.renewal;
        let rows = renewal.iter().filter(|_| renewal.contains_key(&state)).map(|(&from, routes)| {
            let onward = routes.exits.iter().filter(|(to, _)| *to != state);
            let chances = onward.map(|(to, way)| (*to, symbol(at_limit(way)))).into_group_map();
            let weights = chances.into_iter().map(|(to, chances)| (to, Expr::sum(chances)));
            (from, Row { reward: Expr::integer(1), weights: weights.collect() })
        });
        Ok(rows.collect())
    }

    pub fn formula(&mut self, kernel: &Kernel<'a>, piece: &Piece) -> Result<Formula> {
        let target = piece.primitive.target();
        let (system, writer) = self.system(kernel, &piece.primitive)?;
        let missing = |why: &str| {
            Error::new(format!("`{}` has no N and D: {why}", piece.primitive.expr()))
                .hint("claim the measure itself")
        };
        let is_stopped =
            |state: StateId| target.as_ref().is_some_and(|tag| kernel.model.states_with(tag)[state]);
        let root = match piece.from {
            Some(_) if matches!(piece.primitive.kind, Kind::Reach | Kind::VarianceTo) => {
                return Err(missing("it is no function of time"));
            }
            Some(from) if !is_stopped(from) && !system.states.contains(&from) => {
                let state = &kernel.model.states[from].name;
                return Err(Error::new(format!(
                    "there is no renewal equation from {state}: it has no regenerative entry"
                ))
                .hint("go through it instead, as in q[3,5|4]; `check` lists the regenerative entries"));
            }
            Some(from) if piece.is_top => system.numerator(writer, &piece.primitive, from),
            Some(_) => system.denominator(writer),
            None => match system.limit(writer, &piece.primitive) {
                Some(Limit::Ratio { top, bottom }) => Some(if piece.is_top { top } else { bottom }),
                Some(Limit::Mixture(_)) => return Err(missing("there are several closed classes")),
                Some(_) => return Err(missing("the diagram alone decides it")),
                None => None,
            },
        };
        let formula =
            writer.formula(root.ok_or_else(|| missing("they have no short form").of_kind(ErrorKind::Limit))?);
        self.parts.extend(formula.parts.iter().cloned());
        Ok(formula)
    }
}
