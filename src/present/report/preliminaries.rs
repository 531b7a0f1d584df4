//! The sections before the working: the notation, the states and the diagram.

use itertools::Itertools;

use super::Report;
use super::numbers::number;
use crate::error::Result;
use crate::model::{State, Time};
use crate::present::derivation::Length;
use crate::present::structure::add_kept;
use crate::render::diagram::Diagram;
use crate::render::{Block, Document, Inline};
use crate::syntax::Expr;

/// The diagram of a larger model cannot be read on a page.
const MOST_DRAWN: usize = 40;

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
        let params = model.params.iter().zip(&self.setting.values).map(param).collect();
        self.add_terms(document, "The parameters", &["parameter", "value", "meaning"], params);
        let working = self.derivation.working.iter().filter(|working| !working.tables.stays.is_empty());
        let symbols = working.flat_map(|working| self.glossary(working)).collect();
        self.add_terms(document, "The symbols of the derivation", &["symbol", "meaning"], symbols);
    }

    /// A table of symbols, each with perhaps a value and then a meaning. In a brief report they run on as text.
    fn add_terms(&self, document: &mut Document, title: &str, header: &[&str], rows: Vec<Vec<Vec<Inline>>>) {
        if self.length == Length::Full && !rows.is_empty() {
            document.blocks.push(Block::Caption(vec![Inline::text(format!("{title}."))]));
            document.blocks.push(table(header, rows));
        } else if !rows.is_empty() {
            let term = |row: Vec<Vec<Inline>>| {
                let (symbol, meaning, value) = (&row[0], &row[row.len() - 1], row[1..row.len() - 1].concat());
                let meaning = (!meaning.is_empty()).then(|| [&[Inline::text(", ")], &meaning[..]].concat());
                let value =
                    (!value.is_empty()).then(|| [vec![Inline::text("\u{A0}=\u{A0}")], value].concat());
                [Some(symbol.clone()), value, meaning].into_iter().flatten().concat()
            };
            let terms = Itertools::intersperse(rows.into_iter().map(term), vec![Inline::text("; ")]).concat();
            document.blocks.push(Block::Paragraph(
                [vec![Inline::text(format!("{title} are "))], terms, vec![Inline::text(".")]].concat(),
            ));
        }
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
        add_kept(document, model);
        if self.length == Length::Full || model.states.len() > MOST_DRAWN {
            document.blocks.push(Block::Caption(vec![Inline::text("The states.")]));
            document.blocks.push(table(
                &["state", "units", "system", "tags", "clocks", "entry"],
                model.states.iter().zip(&entries).map(row).collect(),
            ));
        }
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
