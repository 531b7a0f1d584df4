//! The closed forms of two designs in one set of symbols.
//!
//! A name that both use is one symbol if it has the same value, or the same law, in both. Otherwise the second
//! design's gets a name of its own.

use std::collections::{BTreeMap, HashMap};

use itertools::Itertools;

use super::Design;
use crate::algebra::{Field, RatFn};
use crate::derive::Presenter;
use crate::error::{Error, Result};
use crate::kernel::Atom;
use crate::model::{Condition, Model};
use crate::solve::Symbols;
use crate::syntax::Expr;

/// Longer closed forms are not worked out, unless the limit on terms has been raised.
const SHARE_OF_LIMIT: usize = 100;
/// Nor are they made ready for reading.
const MOST_READ_TERMS: usize = 400;

pub struct Joint<'a> {
    symbols: [Symbols<'a>; 2],
    /// The second design's names that mean something else in the first, and what they are called instead.
    pub renamed: BTreeMap<String, String>,
}

/// A finite closed form.
pub struct Written {
    /// None if it would fill pages.
    pub readable: Option<Expr>,
    pub numerator: String,
    pub denominator: String,
    pub terms: usize,
}

fn is_taken(model: &Model, name: &str) -> bool {
    model.declares(name) || model.clock(name).is_some()
}

impl<'a> Joint<'a> {
    /// `shared` is a parameter that is one symbol whatever its values are.
    pub fn new(designs: &[Design<'a>; 2], shared: Option<&str>) -> Result<Joint<'a>> {
        let [first, second] = designs.each_ref().map(|design| {
            let mut setting = design.setting.clone();
            setting.limits.terms =
                setting.limits.terms.div_ceil(SHARE_OF_LIMIT).max(setting.limits.terms.min(1000));
            shared
                .and_then(|name| design.model.param(name))
                .into_iter()
                .for_each(|param| setting.fixed[param] = false);
            design.placed(Symbols::new(design.model, &setting))
        });
        let mut joint = Joint { symbols: [first?, second?], renamed: BTreeMap::new() };
        let [first, second] = designs;
        for (id, param) in second.model.params.iter().enumerate().filter(|(id, _)| !second.setting.fixed[*id])
        {
            let is_same = |own: usize| match (&first.setting.values[own], &second.setting.values[id]) {
                (Some(left), Some(right)) => left == right || first.setting.fixed[own],
                _ => true,
            };
            if shared != Some(&param.name.text) && !first.model.param(&param.name.text).is_some_and(is_same) {
                joint.rename(&param.name.text);
            }
        }
        let laws = |joint: &Joint, side: usize, clock: usize| {
            let presenter = Presenter::without_shorthands(&joint.symbols[side]);
            joint.symbols[side].instance.laws[clock]
                .map(|argument| joint.spelt(side, &presenter.present(argument)))
        };
        for (id, clock) in second.model.clocks.iter().enumerate() {
            if first
                .model
                .clock(&clock.name.text)
                .is_none_or(|own| laws(&joint, 0, own) != laws(&joint, 1, id))
            {
                joint.rename(&clock.name.text);
            }
        }
        Ok(joint)
    }

    /// Gives the second design's name another spelling, if the first design uses it.
    fn rename(&mut self, name: &str) {
        let is_free = |new: &String| {
            !self.symbols.iter().any(|side| is_taken(side.model, new)) && !self.renamed.values().contains(new)
        };
        let new = (2..).map(|number| format!("{name}_{number}")).find(is_free);
        self.renamed
            .extend(new.filter(|_| is_taken(self.symbols[0].model, name)).map(|new| (name.to_owned(), new)));
    }

    /// A formula of one design in the joint names.
    fn spelt(&self, side: usize, formula: &Expr) -> Expr {
        let renamed = |name: &mut String| {
            self.renamed.get(name).filter(|_| side == 1).into_iter().for_each(|new| name.clone_from(new))
        };
        let mut formula = formula.clone();
        formula.for_each_symbol_mut(&mut |symbol| match symbol {
            Expr::Name(name) => renamed(&mut name.text),
            Expr::Call(call) => {
                renamed(&mut call.name.text);
                call.args.iter_mut().for_each(|argument| *argument = self.spelt(side, argument));
            }
            _ => {}
        });
        formula
    }

    /// The order of fixed and uniform times that the forms assume.
    pub fn conditions(&self) -> Vec<Condition<Expr>> {
        let of_side = |side: usize| {
            Presenter::without_shorthands(&self.symbols[side]).conditions().into_iter().map(
                move |condition| Condition {
                    below: self.spelt(side, &condition.below),
                    above: self.spelt(side, &condition.above),
                    ..condition
                },
            )
        };
        of_side(0).chain(of_side(1)).unique().collect()
    }

    /// The measure of each design, and their difference.
    pub fn forms(&self, measure: &Expr) -> Result<[Written; 3]> {
        let (own, atoms) = (Presenter::without_shorthands(&self.symbols[0]), &self.symbols[0].atoms);
        // Two variables are the same if they are written the same.
        let mut known = HashMap::new();
        let mut form = |side: usize| {
            let (symbols, presenter) =
                (&self.symbols[side], Presenter::without_shorthands(&self.symbols[side]));
            let form = symbols.closed_forms(std::slice::from_ref(measure))?.remove(0);
            let form = form.ok_or_else(|| Error::new("the measure is infinite in one design"))?;
            let mut joint = HashMap::new();
            for var in form.vars() {
                let symbol = self.spelt(side, &presenter.atom(var));
                if matches!(symbol, Expr::Entry(_)) {
                    return Err(Error::new(
                        "a loop of rates under a clock has no closed form in the parameters",
                    ));
                }
                let new = |symbol: &Expr| {
                    if side == 0 { RatFn::var(var) } else { atoms.symbol(Atom::Named(symbol.clone())) }
                };
                joint.insert(var, known.entry(symbol).or_insert_with_key(new).clone());
            }
            form.evaluate(&|var| joint[&var].clone()).ok_or_else(|| Error::new("division by zero"))
        };
        let (first, second) = (form(0)?, form(1)?);
        if first.term_count().saturating_mul(second.term_count())
            > self.symbols[0].limits.terms.saturating_mul(SHARE_OF_LIMIT)
        {
            return Err(Error::limit("the difference is too long for the limit on terms"));
        }
        let written = |form: &RatFn| Written {
            readable: (form.term_count() <= MOST_READ_TERMS).then(|| own.closed_form(form)),
            numerator: own.expanded_text(form.numerator()),
            denominator: own.expanded_text(form.denominator()),
            terms: form.term_count(),
        };
        Ok([&first, &second, &first.minus(&second)].map(written))
    }
}
