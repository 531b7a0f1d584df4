//! `verify`: a verdict for each claim.

use std::path::{Path, PathBuf};

use super::printing::Printing;
use super::shared::Shared;
use super::{Status, input, output};
use crate::{Result, Verification};

/// Check a manuscript, or the claims of a file, against the diagram, and mend what is wrong
#[derive(clap::Args)]
#[command(
    after_help = "Exit status 1 means that some claim is false as printed.\n\nExamples:\n  regenpoint verify model.rgp --paper manuscript.tex\n  regenpoint verify paper.rgp"
)]
pub struct Args {
    #[command(flatten)]
    shared: Shared,
    /// Judge every equation of this manuscript (.tex, .docx, .md or .txt), in place of the file's claims
    #[arg(long, value_name = "FILE")]
    paper: Option<PathBuf>,
    /// Write the manuscript's equations out as `claim` lines, to be added to the model and edited
    #[arg(long, requires = "paper", conflicts_with = "format")]
    as_claims: bool,
    #[command(flatten)]
    printing: Printing,
}

/// A file that the manuscript includes. A link must not lead out of its folder either.
fn included(folder: &Path, name: &str) -> Option<Vec<u8>> {
    let path =
        folder.join(name).canonicalize().ok().filter(|path| path.starts_with(folder) && path.is_file())?;
    input::read(&path).ok().map(|(_, bytes)| bytes)
}

fn verify_paper(args: &Args, paper: &Path) -> Result<Verification> {
    output::check_target(args.shared.output.as_deref(), paper)?;
    let (model, (name, bytes)) = (args.printing.typesetting.load(&args.shared)?, input::read(paper)?);
    let folder = paper
        .parent()
        .filter(|folder| !folder.as_os_str().is_empty())
        .unwrap_or(Path::new("."))
        .canonicalize()
        .ok();
    model.verify_paper(&name, &bytes, |name| included(folder.as_ref()?, name))
}

pub fn run(args: &Args) -> Result<Status> {
    let verification = match &args.paper {
        Some(paper) => verify_paper(args, paper)?,
        None => args.printing.typesetting.load(&args.shared)?.verify()?,
    };
    if args.as_claims {
        return args.shared.write(&verification.claim_lines);
    }
    args.printing.write(&args.shared, &verification, &verification.document)?;
    Ok(if verification.is_refuted() { Status::Refuted } else { Status::Success })
}
