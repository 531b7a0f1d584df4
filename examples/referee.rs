//! Verifies a paper and writes its report, through the library alone.
//!
//!     cargo run --example referee -- papers/series-standby-geometric.rgp report.html

use std::{env, fs};

use regenpoint::{Limits, Model, ReportOptions, Typesetting};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (Some(paper), Some(report)) = (env::args().nth(1), env::args().nth(2)) else {
        return Err("give the paper's .rgp file, and a name for the report".into());
    };
    let (errata, page) = referee(&Model::read(&paper, &fs::read(&paper)?, Limits::default())?)?;
    errata.iter().for_each(|erratum| println!("{erratum}"));
    Ok(fs::write(report, page)?)
}

/// A line for each claim that is false as printed, and the report as a web page.
fn referee(model: &Model) -> regenpoint::Result<(Vec<String>, String)> {
    let mut errata = Vec::new();
    for claim in model.verify()?.claims.into_iter().filter(|claim| claim.verdict.is_refuted()) {
        errata.push(format!(
            "{}: {}",
            claim.label,
            claim.changes.map_or(claim.basis, |changes| changes.join("; "))
        ));
    }
    let report = model.report(&ReportOptions::default().verdicts_first(true))?;
    Ok((errata, report.html(&Typesetting::default())))
}

#[test]
fn a_published_slip_is_found_and_reported() -> regenpoint::Result<()> {
    let (errata, page) = referee(&regenpoint::Example::find("series-standby-geometric")?.model()?)?;
    assert!(errata.iter().any(|erratum| erratum.ends_with("p[1,0] should be p[0,1]")), "{errata:?}");
    assert!(page.contains("<h2>Verdicts</h2>") && page.contains("<svg"));
    Ok(())
}
