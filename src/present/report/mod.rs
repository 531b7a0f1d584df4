//! The mathematical part of a paper, as one document.

mod cases;
mod glossary;
mod numbers;
mod preliminaries;

use super::derivation::{Derivation, Length};
use super::verdicts::Verdicts;
use crate::algebra::Rational;
use crate::derive::{ClosedForm, ClosedForms};
use crate::error::Result;
use crate::model::Setting;
use crate::render::{Block, Document, Inline, Style};

/// A closed form with more symbols than this would not be printed in a paper.
const LONGEST_FORM: usize = 50;

pub struct Report<'a, 'm> {
    /// The working, without closed forms.
    pub derivation: Derivation<'a, 'm>,
    pub closed: ClosedForms,
    pub setting: &'a Setting,
    /// The values given on the command line.
    pub sets: &'a [(String, Rational)],
    pub verdicts: Option<Verdicts<'a>>,
    pub style: Style<'a>,
    pub length: Length,
}

impl Report<'_, '_> {
    /// On a screen the verdicts come first; in a paper they are an appendix.
    pub fn document(&self, verdicts_first: bool) -> Result<Document> {
        let model = self.derivation.symbols.model;
        let source = model.source.iter().map(|source| Block::Paragraph(vec![Inline::text(source)]));
        let mut document = Document { title: model.title.clone(), blocks: source.collect() };
        let add_verdicts = |document: &mut Document, now: bool| {
            self.verdicts.iter().filter(|_| now).for_each(|verdicts| verdicts.add_as_section(document))
        };
        add_verdicts(&mut document, verdicts_first);
        self.add_notation(&mut document);
        self.add_states(&mut document)?;
        self.derivation.add_working(&mut document, self.length);
        self.add_closed_forms(&mut document);
        self.add_cases(&mut document);
        self.add_numbers(&mut document)?;
        add_verdicts(&mut document, !verdicts_first);
        Ok(document)
    }

    fn add_closed_forms(&self, document: &mut Document) {
        let Derivation { presenter, measures, .. } = &self.derivation;
        let (mut equations, mut left_out) = (Vec::new(), Vec::new());
        for (name, form) in measures.iter().zip(&self.closed.forms) {
            let formula =
                if let ClosedForm::Finite(value) = form { Some(presenter.closed_form(value)) } else { None };
            match formula.filter(|formula| formula.symbol_count() <= LONGEST_FORM) {
                Some(formula) => equations.push(vec![name.clone(), formula]),
                None if matches!(form, ClosedForm::Infinite) => {}
                None => left_out.push(name.clone()),
            }
        }
        if equations.is_empty() {
            return;
        }
        document.heading(1, "Closed forms in the parameters");
        document.number("In the parameters of the model, the measures are", &equations);
        document.number("where", &presenter.new_definitions());
        if !left_out.is_empty() {
            document.say(
                &format!("No short form is given for {}.", vec!["{}"; left_out.len()].join(", ")),
                &left_out,
            );
        }
    }
}
