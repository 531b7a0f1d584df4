//! `verify`: a verdict for each claim.

use indexmap::IndexMap;
use serde::Serialize;

use super::document::Document;
use super::model::Model;
use crate::error::{Error, ErrorKind, Result};
use crate::manuscript;
use crate::present::verdicts::Verdicts;
use crate::present::verdicts::data::{Cause, Cost, Judgement, Remarks};
use crate::present::verdicts::lines::claim_lines;
use crate::present::verdicts::review::Referee;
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
    /// For a manuscript: what it has beside its claims.
    #[serde(flatten)]
    pub remarks: Option<Remarks>,
    /// For a manuscript: its equations as `define` and `claim` lines, to be added to the model and edited.
    #[serde(skip)]
    pub claim_lines: String,
    #[serde(skip)]
    pub document: Document,
}

impl Verification {
    fn new(verdicts: &Verdicts, document: Document) -> Verification {
        let (claims, causes, costs) =
            (verdicts.judgements(), verdicts.causes(), verdicts.costs(&verdicts.report.costs));
        Verification {
            claims,
            causes,
            costs,
            summary: verdicts.counts(),
            remarks: None,
            claim_lines: String::new(),
            document,
        }
    }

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
            let verdicts = Verdicts { model, report: &report, paper: None };
            let mut document = render::Document { title: model.title.clone(), blocks: Vec::new() };
            if model.claims.is_empty() {
                document.say("The file has no claims. Add lines such as `claim \"MTSF\" : MTSF = 1/a`.", &[]);
            } else {
                verdicts.add_to(&mut document);
            }
            Ok(Verification::new(&verdicts, self.document(document)))
        })
    }

    /// Judges every equation of a manuscript in LaTeX, Word, Markdown or plain text. The file's own claims are left aside.
    ///
    /// `name` is the manuscript's file name. `include` gives the files that `\input` names, by their paths from its folder.
    ///
    /// ```
    /// # let model = regenpoint::Example::find("cold-standby")?.model()?;
    /// let paper = r"The system leaves $S_0$ for certain, so $$p_{01} = 1 \tag{3}$$";
    /// let verification = model.verify_paper("paper.md", paper.as_bytes(), |_| None)?;
    /// assert_eq!(verification.claims[0].label, "(3)");
    /// assert_eq!(verification.claims[0].verdict, regenpoint::Verdict::Holds);
    /// # Ok::<(), regenpoint::Error>(())
    /// ```
    pub fn verify_paper(
        &self,
        name: &str,
        bytes: &[u8],
        include: impl Fn(&str) -> Option<Vec<u8>>,
    ) -> Result<Verification> {
        let manuscript =
            manuscript::read(name, bytes, &include).map_err(|error| error.of_kind(ErrorKind::Input))?;
        self.job_with_claims(|model, setting| {
            let review = Verifier { model, case: setting.case, values: &self.values, limits: setting.limits }
                .review(&manuscript)?;
            if review.paper.sources.is_empty() {
                let (why, hint) = match manuscript.notes.first() {
                    Some(note) => (format!(": {}", note.message), note.hint.clone()),
                    None => (
                        String::new(),
                        "in Markdown and plain text, mathematics stands between $ signs".to_owned(),
                    ),
                };
                return Err(Error::new(format!("no equation about the diagram was found in {name}{why}"))
                    .hint(hint)
                    .of_kind(ErrorKind::Input));
            }
            let referee = Referee { review: &review, notes: &manuscript.notes };
            let verification = Verification::new(
                &referee.verdicts(),
                Model::document_of(&review.paper.model, referee.document()),
            );
            Ok(Verification {
                remarks: Some(referee.remarks()),
                claim_lines: claim_lines(model, &review),
                ..verification
            })
        })
    }
}
