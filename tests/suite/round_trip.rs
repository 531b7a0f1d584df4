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
    for (position, model) in models.iter().enumerate() {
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

/// Names that the report has another use for, a loop of states that are passed, and a case of another size.
#[test]
fn the_reports_of_awkward_models_hold() {
    let repair = |clock: &str, more: &str| {
        format!(
            "param lambda = 0.05, d = 0.4\nclock {clock} ~ general\nstate S0 up\nstate S1 up busy\nstate S2 down busy\n\
             S0 -> S1 : lambda count visit\nS1 -> S0 on {clock}\nS1 -> S2 : d\nS2 -> S1 on {clock}\n{more}"
        )
    };
    let race = "restart always\nclock F ~ general\nclock PM ~ general\nstate S0 up\nstate S1 down\n\
                S0 -> S1 on F\nS0 -> S0 on PM\nS1 -> S0 : 1";
    let passed = "param a = 0.1, b = 1\nstate S0 up\nstate S1 up\nstate S2 up\nstate S3 down\n\
                  S0 -> S1 : a\nS1 -> S2 : a\nS2 -> S1 : b\nS2 -> S3 : a\nS3 -> S0 : b\nregenerative S0";
    let sized = "size n = 2\nparam a = 0.1\nvar f = 0 in 0..n\ndown when f == n\n\
                 when f < n -> f = f + 1 : a\nwhen f > 0 -> f = f - 1 : 1\ncase big : n = 5";
    let models = [
        repair("T", "measure C = fraction(busy), Z = 10*A - C"),
        repair("E", "measure Q = frequency(visit), R0 = 2*A"),
        repair("g", "measure Z = fraction(busy), p = frequency(visit)"),
        repair("e", "measure P = fraction(busy), phi = frequency(visit), Z0 = 2*A"),
        race.to_owned(),
        passed.to_owned(),
        sized.to_owned(),
    ];
    for (position, text) in models.iter().enumerate() {
        let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("awkward-{position}.rgp"));
        std::fs::write(&path, format!("time continuous\n{text}\n")).unwrap();
        assert_holds(&path, STYLES[0], "docx");
        assert_holds(&path, STYLES[2], "tex");
    }
}
