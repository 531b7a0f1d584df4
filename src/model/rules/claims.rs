//! A claim that chooses a size is about another diagram, and is read and checked there.

use std::sync::Arc as Shared;

use itertools::Itertools;

use super::Rules;
use super::read::{Sizes, whole_size};
use crate::error::Result;
use crate::model::{Model, NewNotation, Setting, constant};
use crate::syntax::{self, Expr, File, Name, Statement};

impl Rules {
    /// For each statement, the sizes that it chooses if it is a claim. A value that is no size is left to be refused later.
    fn chosen_sizes(&self, file: &File) -> Vec<Option<Sizes>> {
        let of_case = |wanted: &Name| {
            file.statements.iter().find_map(|(statement, _)| match statement {
                Statement::Case { name, values, .. } if name == wanted => Some(values),
                _ => None,
            })
        };
        let chosen = |(statement, _): &(Statement, _)| {
            let Statement::Claim(line) = statement else { return None };
            let values =
                || line.values.iter().chain(line.case.as_ref().and_then(of_case).into_iter().flatten());
            let size = |(size, _): &(String, i64)| {
                let (_, value): &(Name, Expr) = values().find(|(name, _)| name.text == *size)?;
                Some((size.clone(), whole_size(size, &constant(value).ok()?).ok()?))
            };
            Some(self.sizes.iter().filter_map(size).collect())
        };
        file.statements.iter().map(chosen).collect()
    }

    fn has(&self, chosen: &Sizes) -> bool {
        chosen.iter().all(|size| self.sizes.contains(size))
    }

    /// Drops the claims that are about other diagrams.
    pub(super) fn keep_own_claims(&self, file: &mut File) {
        let is_own = |chosen: Sizes| self.claims_of.as_ref().map_or(self.has(&chosen), |own| *own == chosen);
        let mut kept = self.chosen_sizes(file).into_iter().map(|chosen| chosen.is_none_or(is_own));
        file.statements.retain(|_| kept.next().unwrap_or(true));
    }
}

impl Model {
    /// For each other choice of sizes that claims make: that choice, and the model with those claims alone.
    pub fn at_claimed_sizes(&self, setting: &Setting, notation: NewNotation) -> Result<Vec<(Sizes, Model)>> {
        let sized = self.sized(setting)?;
        let Some(rules) = &sized.rules else { return Ok(Vec::new()) };
        let choices = rules.chosen_sizes(&syntax::parse_statements(&rules.text)).into_iter().flatten();
        let model = |chosen: Sizes| {
            let sizes = [&chosen[..], &rules.sizes].concat();
            let (own, file) =
                Rules::new(rules.text.clone(), syntax::parse_statements(&rules.text), &sizes, None);
            let outline = Model::outline(
                &Shared::new(Rules { claims_of: Some(chosen.clone()), ..own }),
                file,
                &setting.limits,
            )?;
            Ok((
                chosen,
                outline.listed(&outline.case_setting(None, setting.limits), Some(notation))?.into_owned(),
            ))
        };
        choices.filter(|chosen| !rules.has(chosen)).unique().map(model).collect()
    }
}
