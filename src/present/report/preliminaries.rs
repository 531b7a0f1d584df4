//! The sections before the working: the notation, the states and the diagram.

use itertools::Itertools;

use super::Report;
use super::numbers::number;
use crate::derive::Tables;
use crate::derive::time_variable;
use crate::error::Result;
use crate::model::{State, Time};
use crate::render::diagram::Diagram;
use crate::render::{Block, Document, Inline};
use crate::syntax::{Entry, Expr, Via};

/// The diagram of a larger model cannot be read on a page.
const MOST_DRAWN: usize = 40;

/// A symbol such as `q[i,j|k]`, in which `indices` and `path` hold one letter for each state.
fn symbol(letter: &str, indices: &str, path: &str, time: Option<&Expr>) -> Expr {
    let states = |letters: &str| letters.chars().map(Into::into).collect();
    Expr::Entry(Box::new(Entry {
        letter: letter.into(),
        states: states(indices),
        via: Via::Path(states(path)),
        time: time.cloned(),
    }))
}

/// A table without the columns that are empty in every row.
fn table(header: &[&str], rows: Vec<Vec<Vec<Inline>>>) -> Block {
    let used =
        (0..header.len()).filter(|&column| rows.iter().any(|row| !row[column].is_empty())).collect_vec();
    Block::Table {
        header: used.iter().map(|&column| vec![Inline::text(header[column])]).collect(),
        rows: rows.iter().map(|row| used.iter().map(|&column| row[column].clone()).collect()).collect(),
    }
}

impl Report<'_, '_> {
    pub(super) fn add_notation(&self, document: &mut Document) {
        let model = self.derivation.symbols.model;
        document.heading(1, "Notation");
        self.derivation.add_assumptions(document, Inline::Math(Expr::name("R_star(1)")));
        let param = |(param, value): (&crate::model::Param, &Option<_>)| {
            vec![
                vec![Inline::Math(Expr::Name(param.name.clone()))],
                value.iter().map(number).map(Inline::Text).collect(),
                param.description.iter().map(Inline::text).collect(),
            ]
        };
        if !model.params.is_empty() {
            document.blocks.push(Block::Caption(vec![Inline::text("The parameters.")]));
            document.blocks.push(table(
                &["parameter", "value", "meaning"],
                model.params.iter().zip(&self.setting.values).map(param).collect(),
            ));
        }
        if let Some(working) =
            self.derivation.working.as_ref().filter(|working| !working.tables.stays.is_empty())
        {
            document.blocks.push(Block::Caption(vec![Inline::text("The symbols of the derivation.")]));
            document.blocks.push(table(&["symbol", "meaning"], self.glossary(&working.tables)));
        }
    }

    /// Only what the working uses.
    fn glossary(&self, tables: &Tables) -> Vec<Vec<Vec<Inline>>> {
        let model = self.derivation.symbols.model;
        let (t, [i, j, k]) = (time_variable(model), ["i", "j", "k"].map(Expr::name));
        let (is_continuous, passes) = (model.time == Time::Continuous, !tables.passages.is_empty());
        let listed = || {
            [&tables.transforms, &tables.stays]
                .into_iter()
                .flatten()
                .filter_map(|equation| if let Expr::Entry(entry) = &equation[0] { Some(entry) } else { None })
        };
        let density = format!(
            "{} of a transition from state {{}} to state {{}} at time {{}}",
            if is_continuous { "density" } else { "probability" }
        );
        let transform = format!(
            "{} transform of {{}}, in the variable {{}}; likewise for every function of time",
            if is_continuous { "Laplace" } else { "geometric" }
        );
        let (kernel, stay) = (symbol("q", "ij", "", Some(&t)), symbol("Z", "i", "", Some(&t)));
        let any = Entry {
            letter: "p".into(),
            states: vec!["i".into(), "j".into()],
            via: Via::Any { avoiding: None },
            time: None,
        };
        let rows = [
            (true, kernel.clone(), density.as_str(), vec![i.clone(), j.clone(), t.clone()]),
            (
                !tables.distributions.is_empty(),
                symbol("Q", "ij", "", Some(&t)),
                "probability of that transition by time {}",
                vec![t.clone()],
            ),
            (
                true,
                symbol("q", "ij", "", None),
                &transform,
                vec![kernel.clone(), Expr::name(model.variable())],
            ),
            (
                true,
                symbol("p", "ij", "", None),
                "probability that state {} is left for state {}",
                vec![i.clone(), j],
            ),
            (
                passes,
                symbol("p", "ij", "k", None),
                "the same, through a non-regenerative entry into state {}",
                vec![k.clone()],
            ),
            (
                listed().any(|entry| matches!(entry.via, Via::Any { .. })),
                Expr::Entry(Box::new(any)),
                "the same, through any non-regenerative entries",
                vec![],
            ),
            (true, symbol("m", "ij", "", None), "unconditional mean time of that transition", vec![]),
            (
                true,
                stay.clone(),
                "probability of being still in state {} at time {} after its entry",
                vec![i.clone(), t],
            ),
            (true, symbol("psi", "i", "", None), "mean sojourn time in state {}", vec![i.clone()]),
            (
                passes,
                symbol("psi", "i", "k", None),
                "mean time in state {} on the way from state {} to the next regeneration",
                vec![k, i.clone()],
            ),
            (
                passes,
                symbol("n", "i", "", None),
                "mean time from state {} to the next regeneration",
                vec![i.clone()],
            ),
            (
                listed().any(|entry| entry.letter.counts_arcs()),
                symbol("c", "i", "x", None),
                "mean number of arcs counted as {} from state {} to the next regeneration",
                vec![Expr::name("x"), i],
            ),
            (true, Expr::call("conv", vec![kernel, stay]), "convolution", vec![]),
        ];
        let used = rows.into_iter().filter(|(is_used, ..)| *is_used);
        used.map(|(_, symbol, meaning, formulas)| {
            vec![vec![Inline::Math(symbol)], Inline::sentence(meaning, &formulas)]
        })
        .collect()
    }

    pub(super) fn add_states(&self, document: &mut Document) -> Result<()> {
        let model = self.derivation.symbols.model;
        // Whether each state has a regenerative entry, and whether it has another.
        let mut entries = vec![[false; 2]; model.states.len()];
        entries[model.start][0] = true;
        model
            .arcs
            .iter()
            .zip(model.carrying_arcs())
            .for_each(|(arc, carries)| entries[arc.to][usize::from(carries)] = true);
        let has_both_kinds = entries.iter().any(|[_, carried]| *carried);
        let row = |(state, entries): (&State, &[bool; 2])| {
            let entry = match entries {
                [true, true] => "of both kinds",
                [false, true] => "non-regenerative",
                [true, false] => "regenerative",
                _ => "none",
            };
            let clocks =
                state.clocks.iter().map(|&clock| Inline::Math(Expr::Name(model.clocks[clock].name.clone())));
            vec![
                vec![Inline::Math(Expr::Name(state.name.clone()))],
                state.label.iter().cloned().map(Inline::Label).collect(),
                vec![Inline::text(if state.up { "up" } else { "down" })],
                (!state.tags.is_empty()).then(|| Inline::text(state.tags.join(", "))).into_iter().collect(),
                Itertools::intersperse(clocks, Inline::text(", ")).collect(),
                has_both_kinds.then(|| Inline::text(entry)).into_iter().collect(),
            ]
        };
        document.heading(1, "States");
        let entry = if has_both_kinds {
            "An entry into a state is regenerative if no clock keeps its age."
        } else {
            "Every entry into a state is regenerative."
        };
        document.say(
            &format!("The system starts in {{}}. {entry}"),
            &[Expr::Name(model.states[model.start].name.clone())],
        );
        document.blocks.push(Block::Caption(vec![Inline::text("The states.")]));
        document.blocks.push(table(
            &["state", "units", "system", "tags", "clocks", "entry"],
            model.states.iter().zip(&entries).map(row).collect(),
        ));
        if model.states.len() <= MOST_DRAWN {
            let picture = Diagram::new(model, self.style).picture()?;
            let meaning = match (model.time, model.clocks.is_empty()) {
                (Time::Continuous, true) => "its rate",
                (Time::Continuous, false) => "its rate, or the law of the clock that ends",
                _ => "its probability in one step",
            };
            let caption = vec![Inline::text(format!("The transition diagram. Each arc shows {meaning}."))];
            document.blocks.push(Block::Figure { svg: picture.svg, tikz: picture.tikz, caption });
        }
        Ok(())
    }
}
