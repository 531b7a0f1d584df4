//! `report`: the mathematical part of a paper.

use super::document::Document;
use super::model::Model;
use super::options::options;
use crate::derive::{ClosedForms, Presenter, Working};
use crate::error::Result;
use crate::present::derivation::{Derivation, Length};
use crate::present::report::Report;
use crate::present::verdicts::Verdicts;
use crate::render::Style;
use crate::solve::Symbols;
use crate::verify::Verifier;

options! {
    /// What [`Model::report`] holds.
    ReportOptions {
        /// Give the verdicts on the file's claims.
        verdicts: bool = true,
        /// Put them first, as suits a screen. In a paper they are an appendix.
        verdicts_first: bool = false,
        /// Keep what a journal prints: no transforms, no verdicts, and one particular case.
        brief: bool = false,
    }
}

impl Model {
    /// The mathematical part of a paper: notation, diagram, working, closed forms, tables, figures and verdicts.
    ///
    /// ```
    /// # let model = regenpoint::Example::find("warm-standby")?.model()?;
    /// let latex = model.report(&Default::default())?.latex(&Default::default());
    /// assert!(latex.contains(r"\begin{tikzpicture}"));
    /// # Ok::<(), regenpoint::Error>(())
    /// ```
    pub fn report(&self, options: &ReportOptions) -> Result<Document> {
        self.job_with_claims(|model, setting| {
            let measures = self.chosen_formulas()?;
            let symbols = Symbols::new(model, &setting)?;
            let presenter = Presenter::new(&symbols, true);
            let working = Some(Working::new(&symbols, &presenter, &measures)?);
            let verifier =
                Verifier { model, case: setting.case, values: &self.values, limits: setting.limits };
            let findings = (options.verdicts && !options.brief && !model.claims.is_empty())
                .then(|| verifier.run())
                .transpose()?;
            let report = Report {
                derivation: Derivation {
                    symbols: &symbols,
                    presenter: &presenter,
                    measures: &measures,
                    working,
                    closed: None,
                },
                closed: ClosedForms::short(&symbols, &measures)?,
                setting: &setting,
                sets: &self.values,
                verdicts: findings.as_ref().map(|report| Verdicts { model, report, paper: None }),
                style: Style::new(model),
                length: if options.brief { Length::Brief } else { Length::Full },
            };
            Ok(Model::document_of(model, report.document(options.verdicts_first)?))
        })
    }
}
