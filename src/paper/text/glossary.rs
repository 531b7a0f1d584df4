//! The symbols that a paper has defined so far, as abbreviations of its model.

use std::collections::{HashMap, HashSet};

use super::ratios::{Ratio, Stem};
use crate::model::Model;
use crate::paper::notation::Context;
use crate::syntax::Expr;

pub struct Glossary {
    pub model: Model,
    pub context: Context,
    /// For each N and D, the measure or the family of measures that it belongs to.
    owners: HashMap<Stem, String>,
    /// For each abbreviation that the paper has defined, its name as printed.
    printed: HashMap<String, String>,
    /// The abbreviations whose definition could be read in several ways, or is damaged.
    pub doubtful: HashSet<String>,
    /// For an abbreviation that the paper has defined otherwise, its usual meaning.
    pub usual: HashMap<Expr, Expr>,
    /// For an abbreviation that is printed like a name of the model, that name.
    pub shadowed: HashMap<Expr, Expr>,
}

impl Glossary {
    pub fn new(model: Model, is_extracted: bool) -> Glossary {
        let mut context = Context::new(&model);
        context.is_extracted = is_extracted;
        let (owners, printed, doubtful, usual, shadowed) = Default::default();
        Glossary { model, context, owners, printed, doubtful, usual, shadowed }
    }

    pub fn printed<'a>(&'a self, name: &'a str) -> &'a str {
        self.printed.get(name).map_or(name, String::as_str)
    }

    /// Whether the paper has given the name a meaning, other than as an N or a D.
    pub fn is_plain_definition(&self, name: &str) -> bool {
        self.printed.get(name).is_some_and(|printed| !self.owners.contains_key(&Stem::of(printed)))
    }

    pub fn is_piece(&self, name: &str) -> bool {
        self.owners.contains_key(&Stem::of(self.printed(name)))
    }

    /// Gives a printed name its meaning from here on. Earlier formulas keep the meaning that they had.
    pub fn define(&mut self, printed: &str, body: Expr) -> Expr {
        let cut = printed.find(['\'', '(']).unwrap_or(printed.len());
        let others = (2..).map(|count| format!("{}_v{count}{}", &printed[..cut], &printed[cut..]));
        let is_free = |name: &String| !self.model.declares(name) && self.model.clock(name).is_none();
        let name = [printed.to_owned()].into_iter().chain(others).find(is_free).unwrap_or_default();
        if name != printed {
            self.context.renamed.insert(printed.to_owned(), name.clone());
        }
        self.context.learn(printed);
        self.printed.insert(name.clone(), printed.to_owned());
        // A name for one of the diagram's own measures can take a state and a time.
        match body.as_call().is_some_and(|(function, _)| crate::model::MEASURE_FUNCTIONS.contains(&function))
        {
            true => self.model.add_measure(name.as_str().into(), body),
            false => self.model.define(name.as_str().into(), body),
        }
        Expr::name(name)
    }

    /// Gives N and D their meaning, and returns the printed names that are new.
    /// One that has a meaning keeps it, unless the paper is about to print another formula for it.
    pub fn bind(&mut self, ratio: &Ratio, is_restated: &dyn Fn(&Stem) -> bool) -> Vec<String> {
        let mut new = Vec::new();
        for (name, is_top) in [(&ratio.top, true), (&ratio.bottom, false)] {
            let stem = Stem::of(self.printed(name));
            let owner = if is_top { ratio.measure.clone() } else { ratio.family(&self.model) };
            if self.owners.get(&stem).is_some_and(|known| *known == owner || !is_restated(&stem)) {
                continue;
            }
            let is_rebound = self.owners.insert(stem.clone(), owner).is_some();
            for (printed, body) in ratio.meanings(&self.model, &stem, is_top) {
                let is_lent = self.model.declares(&printed) && self.model.abbreviation(&printed).is_none();
                if is_rebound || is_lent || !self.model.declares(&printed) {
                    let name = self.define(&printed, body);
                    self.shadowed.extend(is_lent.then(|| (name, Expr::name(&printed))));
                    new.push(printed);
                }
            }
        }
        new
    }

    /// For the `D_2(0)` of a long-run D, which vanishes, the name of its derivative there.
    pub fn derivative_for(&self, formula: &Expr) -> Option<Expr> {
        let Some(("limit", [Expr::Name(name), _, point])) = formula.as_call() else { return None };
        let printed = format!("{}'({point})", Stem::of(self.printed(&name.text)).text);
        let name = self.context.renamed.get(&printed).unwrap_or(&printed);
        self.model.abbreviation(name).map(|_| Expr::name(name))
    }
}
