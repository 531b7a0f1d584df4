//! The table of the symbols that the working uses.

use super::Report;
use crate::derive::{Working, time_variable};
use crate::model::Time;
use crate::present::derivation::{Length, failure_letter};
use crate::render::Inline;
use crate::syntax::{Entry, Expr, Via};

/// A symbol such as `q[i,j|k]`, in which `indices` and `path` hold one letter for each state.
fn entry(letter: &str, indices: &str, path: &str, time: Option<&Expr>) -> Entry {
    let states = |letters: &str| letters.chars().map(Into::into).collect();
    Entry {
        letter: letter.into(),
        states: states(indices),
        via: Via::Path(states(path)),
        time: time.cloned(),
    }
}

fn symbol(letter: &str, indices: &str, path: &str, time: Option<&Expr>) -> Expr {
    Expr::Entry(Box::new(entry(letter, indices, path, time)))
}

impl Report<'_, '_> {
    pub(super) fn glossary(&self, Working { tables, .. }: &Working) -> Vec<Vec<Vec<Inline>>> {
        let model = self.derivation.symbols.model;
        let (t, [i, j, k]) = (time_variable(model), ["i", "j", "k"].map(Expr::name));
        let (is_continuous, is_full) = (model.time == Time::Continuous, self.length == Length::Full);
        let (passes, is_stieltjes) =
            (!tables.passages.is_empty(), failure_letter(model).is_some() || model.conventions.has("count"));
        let lists = |wanted: fn(&Entry) -> bool| {
            let mut equations = tables.transforms.iter().chain(&tables.stays);
            equations.any(|equation| matches!(&equation[0], Expr::Entry(entry) if wanted(entry)))
        };
        let (kernel, whole, stay) = (
            symbol("q", "ij", "", Some(&t)),
            symbol("Q", "ij", "", Some(&t)),
            symbol("Z", "i", "", Some(&t)),
        );
        let (density, transform) =
            if is_continuous { ("density", "Laplace") } else { ("probability", "geometric") };
        let passed = if model.regenerative.is_some() { "passed" } else { "non-regenerative" };
        let mut rows = Vec::new();
        let mut add = |is_used: bool, symbol: Expr, meaning: &str, formulas: &[&Expr]| {
            let formulas: Vec<Expr> = formulas.iter().copied().cloned().collect();
            rows.extend(
                is_used.then(|| vec![vec![Inline::Math(symbol)], Inline::sentence(meaning, &formulas)]),
            );
        };
        add(
            true,
            kernel.clone(),
            &format!("{density} of a transition from state {{}} to state {{}} at time {{}}"),
            &[&i, &j, &t],
        );
        let has_whole = is_stieltjes || !tables.distributions.is_empty() || model.conventions.has("dQ");
        add(has_whole, whole.clone(), "probability of that transition by time {}", &[&t]);
        let variable = Expr::name(model.variable());
        let meaning = format!(
            "{transform} transform of {{}}, in the variable {{}}; likewise for every function of time"
        );
        add(is_full, symbol("q", "ij", "", None), &meaning, &[&kernel, &variable]);
        let meaning = if is_continuous {
            "Laplace-Stieltjes transform of {}"
        } else {
            "geometric transform of the steps of {}"
        };
        add(
            is_full && is_stieltjes,
            Expr::call("lst", vec![symbol("Q", "ij", "", None)]),
            meaning,
            &[&whole],
        );
        add(true, symbol("p", "ij", "", None), "probability that state {} is left for state {}", &[&i, &j]);
        add(
            passes,
            symbol("p", "ij", "k", None),
            &format!("the same, through the {passed} state {{}}"),
            &[&k],
        );
        let any =
            Expr::Entry(Box::new(Entry { via: Via::Any { avoiding: None }, ..entry("p", "ij", "", None) }));
        add(
            lists(|entry| matches!(entry.via, Via::Any { .. })),
            any,
            &format!("the same, through any {passed} states"),
            &[],
        );
        add(is_full, symbol("m", "ij", "", None), "unconditional mean time of that transition", &[]);
        add(
            true,
            stay.clone(),
            "probability of being still in state {} at time {} after its entry",
            &[&i, &t],
        );
        add(true, symbol("psi", "i", "", None), "mean sojourn time in state {}", &[&i]);
        add(
            passes,
            symbol("psi", "i", "k", None),
            "mean time in state {} on the way from state {} to the next regeneration",
            &[&k, &i],
        );
        add(passes, symbol("n", "i", "", None), "mean time from state {} to the next regeneration", &[&i]);
        let meaning = "mean number of arcs counted as {} from state {} to the next regeneration";
        add(
            lists(|entry| entry.letter.counts_arcs()),
            symbol("c", "i", "x", None),
            meaning,
            &[&Expr::name("x"), &i],
        );
        let is_general = |law: &crate::model::Law<_>| law.phases().is_none();
        if let Some(clock) = self.derivation.symbols.instance.laws.iter().position(is_general) {
            let law = Expr::Name(model.clocks[clock].name.clone());
            let of_time = |function: &str| Expr::call(function, vec![law.clone(), t.clone()]);
            add(true, of_time("pdf"), "density of the law {}, and likewise for every clock", &[&law]);
            add(true, of_time("survival"), "its survival function", &[]);
            add(true, Expr::call("mean", vec![law.clone()]), "its mean", &[]);
        }
        add(true, Expr::call("conv", vec![kernel, stay.clone()]), "convolution", &[]);
        add(is_stieltjes, Expr::call("stieltjes", vec![whole, stay]), "Stieltjes convolution", &[]);
        let described = self
            .derivation
            .measures
            .iter()
            .filter_map(|name| Some((name, model.descriptions.get(&name.to_string())?)));
        rows.extend(
            described.map(|(name, words)| vec![vec![Inline::Math(name.clone())], vec![Inline::text(words)]]),
        );
        rows
    }
}
