//! Reads the sides of an equation, and leaves out those that have no meaning.

use itertools::Itertools;

use super::damage::Version;
use super::glossary::Glossary;
use crate::error::Error;
use crate::paper::equation::Equation;
use crate::paper::notation::{Reading, Written};
use crate::syntax::{Mark, Name};

/// The sides that can be read, in every way that they can.
pub struct Sides {
    pub written: Vec<Written>,
    /// The relation between each side and the next.
    pub relations: Vec<Mark>,
    pub readings: Vec<Reading>,
    /// Why each of the other sides is left out.
    pub faults: Vec<Error>,
}

/// One version of an equation, with values for its running indices.
#[derive(Clone)]
pub struct Instance {
    pub equation: Equation,
    pub changes: Vec<String>,
}

impl Instance {
    pub fn of(version: &Version) -> Instance {
        Instance { equation: Equation::parse(&version.latex, 1), changes: version.changes.clone() }
    }
}

impl Sides {
    /// With `drops_strangers`, a side with a symbol that has no meaning is left out too.
    pub fn read(glossary: &Glossary, instance: &Instance, drops_strangers: bool) -> Sides {
        let Glossary { model, context, .. } = glossary;
        let read = |sides: &[Written]| {
            let readings = context.readings(model, sides)?;
            let fewest = readings.iter().map(|reading| reading.strangers.len()).min().unwrap_or(0);
            match readings
                .iter()
                .find_map(|reading| reading.strangers.first())
                .filter(|_| drops_strangers && fewest > 0)
            {
                Some(name) => Err(Sides::stranger(name)),
                None => {
                    Ok(readings.into_iter().filter(|reading| reading.strangers.len() == fewest).collect_vec())
                }
            }
        };
        let all = &instance.equation.sides;
        let whole =
            all.iter().map(|(_, side)| side.clone()).try_collect().and_then(|sides: Vec<_>| read(&sides));
        let check =
            |side: &Written| if whole.is_ok() { Ok(()) } else { read(std::slice::from_ref(side)).map(drop) };
        let (mut written, mut relations, mut faults, mut relation) =
            (Vec::new(), Vec::new(), Vec::new(), Mark::Equals);
        for (own, side) in all {
            relation = if *own == Mark::Equals { relation } else { *own };
            match side.clone().and_then(|side| check(&side).map(|()| side)) {
                Ok(side) => {
                    relations.extend((!written.is_empty()).then_some(relation));
                    written.push(side);
                    relation = Mark::Equals;
                }
                Err(error) => faults.push(error),
            }
        }
        let mut readings =
            whole.or_else(|_| read(&written)).map_err(|error| faults.push(error)).unwrap_or_default();
        readings.iter_mut().for_each(|reading| reading.words.extend(instance.changes.iter().cloned()));
        Sides { written, relations, readings, faults }
    }

    fn stranger(name: &Name) -> Error {
        Error::new(format!("`{name}` has no meaning in the model or in the paper"))
            .hint(format!("define {name} = …"))
    }

    pub fn strangers(&self) -> &[Name] {
        self.readings.first().map_or(&[], |reading| &reading.strangers)
    }

    pub fn is_equation(&self) -> bool {
        self.written.len() >= 2 && !self.readings.is_empty()
    }
}
