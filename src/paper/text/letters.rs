//! Works out which measure a letter stands for, from the renewal equations that it heads.
//! `R_i(t)` is the reliability in one paper, and the number of replacements in another.

use std::collections::HashSet;

use itertools::Itertools;

use super::glossary::Glossary;
use super::sides::{Instance, Sides};
use super::situation::Oracle;
use super::stream::Found;
use crate::paper::equation::Equation;
use crate::paper::notation::{Strangers, indexed_letter};
use crate::syntax::Expr;

/// The equations of one system that are tried, and the readings of each.
const MOST_EQUATIONS: usize = 16;
const MOST_READINGS: usize = 6;

#[derive(Default)]
pub struct Letters {
    /// The letter of the system in hand.
    current: Option<String>,
    /// The letters that have had a system, and the measures that they stood for.
    used: HashSet<String>,
}

/// The equation, and its letter if it may be a renewal equation.
pub fn headed(found: &Found) -> Option<(String, Instance)> {
    let latex = Some(found.latex()).filter(|latex| latex.contains(['q', 'Q']))?;
    let equation = Equation::parse(&latex, 1);
    let letter = indexed_letter(equation.tokens().next()?)?;
    (equation.sides.len() > 1).then(|| (letter, Instance { equation, changes: Vec::new() }))
}

fn misses(glossary: &Glossary, same: Oracle, system: &[&Instance]) -> usize {
    let holds = |instance: &&&Instance| {
        let sides = Sides::read(glossary, instance, true);
        let mut readings = sides.readings.iter().take(MOST_READINGS).filter(|_| sides.is_equation());
        readings.any(|reading| {
            same(&glossary.model, None, &reading.sides[0], &reading.sides[reading.sides.len() - 1])
        })
    };
    system.len() - system.iter().filter(holds).count()
}

impl Letters {
    /// `ahead` begins with the equation that is about to be read.
    pub fn settle(&mut self, glossary: &mut Glossary, same: Oracle, ahead: &[Option<(String, Instance)>]) {
        let Some((letter, _)) = ahead[0].as_ref().filter(|(letter, _)| Some(letter) != self.current.as_ref())
        else {
            return;
        };
        self.current = Some(letter.clone());
        let name = letter.trim_end_matches("[]");
        let is_first = self.used.insert(letter.clone()) & self.used.insert(name.to_owned());
        let is_own = is_first && glossary.model.measure(name).is_some();
        if is_own {
            return;
        }
        let system = ahead.iter().flatten().take_while(|(other, _)| other == letter).take(MOST_EQUATIONS);
        let system = system.map(|(_, instance)| instance).collect_vec();
        let mode = std::mem::replace(&mut glossary.context.strangers, Strangers::Listed);
        let (earlier, usual) =
            (glossary.context.renamed.get(letter).cloned(), misses(glossary, same, &system));
        let is_function = |body: &Expr| matches!(body.as_call(), Some(("fraction" | "frequency", _)));
        let measures = glossary.model.measures.iter().filter(|measure| is_function(&measure.body));
        let measures =
            measures.map(|measure| measure.name.text.clone()).sorted_by_key(|name| self.used.contains(name));
        // Where the reader tries several measures for the letter, the system says which one it is.
        let is_open = earlier.is_none()
            && glossary.model.measure(name).is_none()
            && name.starts_with(['R', 'B', 'V', 'N']);
        let mut best = (usual + usize::from(is_open), earlier);
        for measure in ["R".to_owned()].into_iter().chain(measures).chain(["phi".to_owned()]) {
            if best.0 == 0 {
                break;
            }
            glossary.context.renamed.insert(letter.clone(), measure.clone());
            let missed = misses(glossary, same, &system);
            if missed < best.0 && 2 * missed <= system.len() {
                best = (missed, Some(measure));
            }
        }
        best.1.take_if(|measure| measure == name);
        glossary.context.strangers = mode;
        glossary.context.renamed.remove(letter);
        self.used.extend(best.1.clone());
        glossary.context.renamed.extend(best.1.map(|measure| (letter.clone(), measure)));
    }
}
