//! A derivation for programs.

use itertools::Itertools;
use serde_json::{Map, Value, json};

use super::{ABRIDGED, Derivation, UNSPLIT};
use crate::derive::{ClosedForm, Equation, Tables, Working};
use crate::present::structure::{convention, time_name};
use crate::syntax::Expr;

impl Derivation<'_, '_> {
    pub fn json(&self) -> Value {
        let measure = |(index, name): (usize, &Expr)| {
            let in_symbols = self.working.as_ref().and_then(|working| working.fractions[index].as_ref());
            let fraction = |top: &dyn ToString, bottom: &dyn ToString, level: &str| json!({ "numerator": top.to_string(), "denominator": bottom.to_string(), "in": level });
            let form = self.closed.as_ref().map(|closed| &closed.forms[index]);
            let mut entry = match (form, in_symbols) {
                (Some(ClosedForm::Finite(value)), _) => fraction(
                    &self.presenter.expanded_text(value.numerator()),
                    &self.presenter.expanded_text(value.denominator()),
                    "parameters",
                ),
                (Some(ClosedForm::Infinite), _) => {
                    fraction(&Expr::name("inf"), &Expr::integer(1), "parameters")
                }
                (_, Some((top, bottom))) => fraction(top, bottom, "symbols"),
                _ => json!({ "numerator": null, "denominator": null, "in": null }),
            };
            if let Some(ClosedForm::Long { terms, .. }) = form {
                entry["terms_in_parameters"] = json!(terms.round());
            }
            (name.to_string(), entry)
        };
        let measures: Map<_, _> = self.measures.iter().enumerate().map(measure).collect();
        let mut notes = vec![convention(self.model().time).to_owned(), self.assumption().to_owned()];
        notes.extend(self.closed.iter().flat_map(|closed| self.notes(closed)));
        let mut result = json!({ "time": time_name(self.model().time), "measures": measures });
        if let Some(working) = &self.working {
            notes.extend(working.systems.iter().filter_map(|system| {
                Some(format!("Solved by expansion into phases: {}.", system.obstacle.as_ref()?))
            }));
            notes.extend((!working.tables.unsolved.is_empty()).then(|| UNSPLIT.to_owned()));
            notes.extend(working.tables.is_abridged.then(|| ABRIDGED.to_owned()));
            add_working(&mut result, working);
        }
        result["notes"] = json!(notes.into_iter().unique().collect_vec());
        result
    }
}

fn add_working(result: &mut Value, working: &Working) {
    let Tables {
        distributions,
        transforms,
        probabilities,
        relations,
        survivals,
        stays,
        sojourns,
        passages,
        means,
        ..
    } = &working.tables;
    let solutions = || working.systems.iter().flat_map(|system| &system.solutions);
    let sides =
        |equation: &Equation| (equation[0].to_string(), json!(equation[equation.len() - 1].to_string()));
    let chain = |equation: &Equation| equation.iter().join(" = ");
    let kernel = [distributions, transforms, probabilities, survivals, stays, sojourns, passages, means];
    result["kernel"] = kernel.into_iter().flatten().map(sides).collect::<Map<_, _>>().into();
    result["relations"] = relations
        .iter()
        .chain(solutions().flat_map(|solution| &solution.equalities))
        .map(chain)
        .unique()
        .collect();
    result["equations"] = solutions()
        .flat_map(|solution| solution.equations.iter().chain(&solution.transformed))
        .map(chain)
        .collect();
    result["formulas"] = solutions()
        .flat_map(|solution| solution.definition.iter().chain(&solution.transform).chain(&solution.limit))
        .map(sides)
        .collect::<Map<_, _>>()
        .into();
}
