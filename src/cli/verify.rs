//! `verify`: a verdict for each claim.

use super::Status;
use super::input::{Loaded, Shared};
use super::output::Printing;
use crate::error::Result;
use crate::present::verdicts::Verdicts;
use crate::render::Document;
use crate::verify::Verifier;

/// Check each claim of a file against its diagram, and mend those that are wrong
#[derive(clap::Args)]
#[command(
    after_help = "Exit status 1 means that some claim is false as printed.\n\nExample:\n  regenpoint verify paper.rgp"
)]
pub struct Args {
    #[command(flatten)]
    shared: Shared,
    #[command(flatten)]
    printing: Printing,
}

pub fn run(args: &Args) -> Result<Status> {
    let Loaded { model, setting, sets } = args.shared.load()?;
    let report =
        Verifier { model: &model, case: setting.case, values: &sets, limits: setting.limits }.run()?;
    let verdicts = Verdicts { model: &model, report: &report };
    let document = || {
        let mut document = Document { title: model.title.clone(), blocks: Vec::new() };
        if model.claims.is_empty() {
            document.say("The file has no claims. Add lines such as `claim \"MTSF\" : MTSF = 1/a`.", &[]);
        } else {
            verdicts.add_to(&mut document);
        }
        document
    };
    args.printing.write(&args.shared, &model, || verdicts.json(), document)?;
    Ok(if report.findings.iter().any(|finding| finding.verdict.is_refuted()) {
        Status::Refuted
    } else {
        Status::Success
    })
}
