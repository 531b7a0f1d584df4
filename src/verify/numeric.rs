//! Works a claim's formulas out as numbers, apart from any proof.

use super::abbreviations::behind;
use super::view::{Codomain, Spot};
use super::world::{World, unsupported};
use crate::algebra::{Field, RatFn};
use crate::error::{Error, Result};
use crate::model::{Model, ParamId, Setting, constant};
use crate::solve::{Ball, Primitive, Value, enclose, evaluate};
use crate::study::transient::{Precision, Reading, Transient};
use crate::syntax::Expr;

impl Codomain for Ball {
    fn from_function(value: RatFn, world: &World, spot: &Spot) -> Result<Ball> {
        enclose(world.symbols, &value, &spot.point).ok_or_else(no_number)
    }

    fn directly(symbol: &Expr, world: &World, spot: &Spot) -> Option<Result<Ball>> {
        let (model, setting) = (world.symbols.model, spot.setting.as_ref()?);
        let known = world.numbers.borrow().get(symbol).cloned();
        let value = match known {
            Some(known) => Ok(known),
            None if Primitive::of(symbol).is_some() => {
                evaluate(model, setting, std::slice::from_ref(symbol)).map(|mut values| values.remove(0))
            }
            None => at_given_time(model, setting, symbol)?,
        };
        Some(value.and_then(|value| {
            world.numbers.borrow_mut().insert(symbol.clone(), value.clone());
            match value {
                Value::Infinite => Err(unsupported(symbol, "it is infinite, so claim `= inf`")),
                value => Ball::of_value(&value).ok_or_else(no_number),
            }
        }))
    }
}

fn no_number() -> Error {
    Error::new("this formula has no value here").hint("give every parameter a value, and every clock a law")
}

/// `R(10)` or `V(10)`, from the start state.
fn at_given_time(model: &Model, setting: &Setting, symbol: &Expr) -> Option<Result<Value>> {
    let (entry, is_total) = match (symbol, symbol.as_call()) {
        (Expr::Entry(entry), _) => (entry, false),
        (_, Some(("accumulated", [Expr::Entry(entry)]))) => (entry, true),
        _ => return None,
    };
    let times = [constant(entry.time.as_ref()?).ok().filter(|time| !time.vanishes())?];
    let (letter, is_start) =
        (entry.letter.text.as_str(), model.state(&entry.states[0].text) == Some(model.start));
    let reading = Reading { measure: letter.to_owned(), is_total };
    (is_start && (letter == "R" || model.measure(letter).is_some()))
        .then(|| Transient::new(model, setting, &[reading], &times, Precision::Decimal)?.value(0, 0))
}

/// The parameters in which the formulas take a derivative or a limit. They must stay symbols until then.
pub fn moving_params(model: &Model, formulas: &[&Expr]) -> Vec<ParamId> {
    let all = || formulas.iter().flat_map(|formula| behind(model, formula));
    let is_call = |part: &Expr| matches!(part.as_call(), Some(("diff" | "limit", _)));
    if !all().any(|formula| formula.has_part(&is_call)) {
        return Vec::new();
    }
    let moves = |param: &ParamId| {
        let name = Expr::Name(model.params[*param].name.clone());
        all().any(|formula| formula.has_part(&|part| is_call(part) && part.parts().get(1) == Some(&&name)))
    };
    (0..model.params.len()).filter(moves).collect()
}
