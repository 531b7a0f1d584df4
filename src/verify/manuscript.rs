//! Judges every equation of a manuscript. None of them can stop the run.

use super::equality::Examiner;
use super::finding::{Basis, Decision, Finding, Verdict};
use super::mismatch::{Mismatch, find_mismatch};
use super::proof::Prover;
use super::verifier::{Report, Verifier};
use super::world::World;
use crate::error::Result;
use crate::manuscript::Manuscript;
use crate::model::Model;
use crate::paper::{Obstacle, Paper, understand};
use crate::solve::Symbols;
use crate::syntax::Expr;

pub struct Review {
    pub paper: Paper,
    pub report: Report,
    pub mismatch: Option<Mismatch>,
}

impl Verifier<'_> {
    fn proves(&self, model: &Model, case: Option<usize>, sides: [&Expr; 2]) -> Option<bool> {
        let setting = Verifier { model, values: &[], ..*self }.setting(case, &[]).ok()?;
        let symbols = Symbols::new(model, &setting).ok()?;
        let world = World::new(&symbols);
        let prover = Prover::new(&world);
        let sides = Examiner::new(&prover, &setting, &[]).prepared(&sides.map(Expr::clone)).ok()?;
        Some(prover.equal(&sides[0], &sides[1]).ok()?.is_some())
    }

    /// The model's own claims are left aside, and its definitions are used.
    pub fn review(&self, manuscript: &Manuscript) -> Result<Review> {
        Symbols::new(self.model, &self.setting(None, &[])?)?;
        let same = |model: &Model, case, left: &Expr, right: &Expr| {
            self.proves(model, case, [left, right]) == Some(true)
        };
        let mut paper = understand(self.model, manuscript, self.case, &same);
        let verifier = Verifier { model: &paper.model, ..*self };
        let mut findings = Vec::new();
        for ((found, claim), source) in
            verifier.findings(true).into_iter().zip(&paper.model.claims).zip(&mut paper.sources)
        {
            findings.push(found.unwrap_or_else(|error| {
                let hint = error.diagnostics[0].hint.clone().unwrap_or_default();
                source.obstacle = Some((Obstacle::Form, hint));
                Finding::new(
                    claim,
                    Decision::new(Verdict::Unreadable, Basis::Withheld(error.message().to_owned())),
                    Vec::new(),
                )
            }));
        }
        let mismatch = find_mismatch(&verifier, &mut findings, &paper.sources);
        let report = verifier.report(findings)?;
        Ok(Review { paper, report, mismatch })
    }
}
