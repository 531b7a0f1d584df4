//! Our own report, read as a manuscript, holds in every equation.

use std::path::{Path, PathBuf};

use crate::common::{run, words};

/// Together they use every choice of notation.
const STYLES: [&str; 5] = [
    "",
    "--notation phi,mu,dot",
    "--notation phi,mu,dot,M,count,dQ,odot,star,T0,A0",
    "--notation pi,K,tilde,ET --brief",
    "--notation prime,MTTF,M --no-verdicts",
];

fn assert_holds(model: &Path, style: &str, extension: &str) {
    let report =
        Path::new(env!("CARGO_TARGET_TMPDIR")).join(model.file_name().unwrap()).with_extension(extension);
    let (model, report) = (model.to_str().unwrap(), report.to_str().unwrap());
    run(&[&["report", model, "-o", report], &words(style)[..]].concat()).success();
    let verdicts = run(&["verify", model, "--paper", report, "--format", "json"]).json();
    let claims = verdicts["claims"].as_array().unwrap();
    let faults: Vec<_> = claims.iter().filter(|claim| claim["verdict"] != "holds").take(3).collect();
    assert!(faults.is_empty() && claims.len() > 1, "{model} as .{extension} {style}: {faults:#?}");
}

/// Each model takes two of the styles, one in each format. `EVERY_STYLE=1` tries them all in both.
fn assert_all_hold(folder: &str) {
    let files = std::fs::read_dir(folder).unwrap().map(|file| file.unwrap().path());
    let mut models: Vec<PathBuf> =
        files.filter(|path| path.extension().is_some_and(|end| end == "rgp")).collect();
    models.sort();
    let turns = if std::env::var_os("EVERY_STYLE").is_some() { STYLES.len() } else { 1 };
    // Its working takes longer than all the others' together.
    let is_quick = |(_, model): &(usize, &PathBuf)| turns > 1 || !model.ends_with("two-sites.rgp");
    for (position, model) in models.iter().enumerate().filter(is_quick) {
        for turn in position..position + turns {
            assert_holds(model, STYLES[turn % STYLES.len()], "tex");
            assert_holds(model, STYLES[(turn + 2) % STYLES.len()], "docx");
        }
    }
}

#[test]
fn the_reports_of_the_papers_hold() {
    assert_all_hold("papers");
}

#[test]
fn the_reports_of_the_examples_hold() {
    assert_all_hold("examples");
}
