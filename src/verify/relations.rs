//! The symbols of the kernel as independent variables, or tied only by the rule that rows sum to 1.

use super::world::World;
use crate::algebra::{Field, RatFn};
use crate::derive::{at_limit, symbol, with_letter};
use crate::error::Result;
use crate::kernel::{Atom, Routes, entry};
use crate::model::Time;
use crate::syntax::{Entry, Name, Via};

fn path(entry: &Entry) -> Option<&[Name]> {
    if let Via::Path(path) = &entry.via { Some(path) } else { None }
}

/// The entry in independent variables. With `by_rows`, the last p and the last m of a row follow from the others.
pub fn in_symbols(world: &World, given: &Entry, by_rows: bool) -> Result<RatFn> {
    let (model, letter) = (world.symbols.model, given.letter.text.as_str());
    let variable = || Ok(world.symbols.atoms.symbol(Atom::Named(symbol(given.clone()))));
    let state = |position: usize| given.states.get(position).and_then(|name| model.state(&name.text));
    let Some(from) = state(0) else { return variable() };
    if world.elementary(&symbol(at_limit(given))).is_ok_and(|value| value.vanishes()) {
        return world.elementary(&symbol(given.clone()));
    }
    let routes = Routes::new(model, &world.kernel.process, from);
    let sum = |keep: &dyn Fn(usize, &Entry) -> bool| {
        let exits = routes.exits.iter().filter(|(to, exit)| keep(*to, exit));
        exits
            .map(|(_, exit)| in_symbols(world, &with_letter(exit, letter), by_rows))
            .collect::<Result<Vec<_>>>()
            .map(RatFn::total)
    };
    let step = with_letter(given, "q");
    let is_among = |list: &[(usize, Entry)]| list.iter().any(|(_, entry)| *entry == step);
    match letter {
        "n" => {
            let stays = routes.stays.iter().map(|(_, stay)| in_symbols(world, &at_limit(stay), by_rows));
            let first_step = RatFn::whole(model.time.counts_from_zero().into());
            Ok(RatFn::total(stays.collect::<Result<Vec<_>>>()?).plus(&first_step))
        }
        "q" | "p" | "m"
            if path(given) == Some(&[]) && !is_among(&routes.exits) && !is_among(&routes.steps) =>
        {
            sum(&|to, _| Some(to) == state(1))
        }
        "p" if by_rows
            && is_among(&routes.steps)
            && routes.exits.iter().all(|(_, exit)| path(exit).is_some()) =>
        {
            let prefix = [path(given).unwrap_or_default(), &given.states[1..]].concat();
            sum(&|_, exit| path(exit).is_some_and(|path| path.starts_with(&prefix)))
        }
        "p" | "m" if by_rows && routes.exits.last().is_some_and(|(_, last)| *last == step) => {
            let row = match letter {
                "p" => RatFn::whole(1),
                _ => in_symbols(world, &entry(model, "n", &[from], &[]), by_rows)?
                    .minus(&RatFn::whole((model.time != Time::Continuous).into())),
            };
            Ok(row.minus(&sum(&|_, exit| *exit != step)?))
        }
        _ => variable(),
    }
}
