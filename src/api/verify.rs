//! `verify`: a verdict for each claim.

use indexmap::IndexMap;
use serde::Serialize;

use super::document::Document;
use super::model::Model;
use crate::error::Result;
use crate::present::verdicts::Verdicts;
use crate::present::verdicts::data::{Cause, Cost, Judgement};
use crate::render;
use crate::verify::Verifier;

/// The result of [`Model::verify`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Verification {
    pub claims: Vec<Judgement>,
    pub causes: Vec<Cause>,
    /// The measures from all the formulas as printed.
    pub costs: Vec<Cost>,
    /// How many claims have each verdict.
    pub summary: IndexMap<&'static str, usize>,
    #[serde(skip)]
    pub document: Document,
}

impl Verification {
    /// Whether some claim is false as printed.
    pub fn is_refuted(&self) -> bool {
        self.claims.iter().any(|claim| claim.verdict.is_refuted())
    }
}

impl Model {
    /// Checks each claim of the file against its diagram, and mends those that are wrong.
    ///
    /// ```
    /// # let model = regenpoint::Example::find("series-standby-geometric")?.model()?;
    /// let verification = model.verify()?;
    /// assert!(verification.is_refuted());
    /// for claim in verification.claims.iter().filter(|claim| claim.verdict.is_refuted()) {
    ///     println!("{}: {:?}", claim.label, claim.repair);
    /// }
    /// # Ok::<(), regenpoint::Error>(())
    /// ```
    pub fn verify(&self) -> Result<Verification> {
        self.at_each_claimed_size(Model::verify_one_diagram)
    }

    fn verify_one_diagram(&self) -> Result<Verification> {
        self.job_with_claims(|model, setting| {
            let report =
                Verifier { model, case: setting.case, values: &self.values, limits: setting.limits }.run()?;
            let verdicts = Verdicts { model, report: &report };
            let mut document = render::Document { title: model.title.clone(), blocks: Vec::new() };
            if model.claims.is_empty() {
                document.say("The file has no claims. Add lines such as `claim \"MTSF\" : MTSF = 1/a`.", &[]);
            } else {
                verdicts.add_to(&mut document);
            }
            Ok(Verification {
                claims: verdicts.judgements(),
                causes: verdicts.causes(),
                costs: verdicts.costs(&report.costs),
                summary: verdicts.counts(),
                document: self.document(document),
            })
        })
    }
}
