//! `report`, without TeX or a browser. `tests/outside` runs those.

use crate::common::{run, run_on, snapshot};

const MODEL: &str =
    "time continuous\nparam a = 0.1, b = 2\nstate S0 up\nstate S1 down\nS0 -> S1 : a\nS1 -> S0 : b\n";

#[test]
fn tables_hold_the_values_at_their_points() {
    // MTSF = 1/a, A = b/(a + b) and R(t) = exp(-a*t).
    let exhibits = "table \"Both\" at b = 1 : MTSF, A for a = 0.25..1:4\ntable : A for a = 1, -1, 3 for b = 1, 9\n\
        table : R for t = 0..2:3 for a = 1, 1/2\nfigure : A for a = 0.1..1 for b = 1, 2\n";
    let report = run_on(format!("{MODEL}{exhibits}"), &["report", "-", "--format", "text"]).success();
    snapshot("report-numbers", &report[report.find("Numerical results").unwrap()..]);
}

#[test]
fn verdicts_open_the_page_and_close_the_paper() {
    let model = format!("{MODEL}claim \"A\" : A = a/(a + b)\n");
    let report = |options: &[&str]| run_on(&model, &[&["report", "-"], options].concat()).success();
    let (page, paper) = (report(&["--format", "html"]), report(&[]));
    assert!(
        page.find(">Verdicts<").unwrap() < page.find(">Notation<").unwrap()
            && page.contains("class=\"marked\"")
    );
    assert!(
        paper.find("{Verdicts}").unwrap() > paper.find("{Numerical results}").unwrap()
            && paper.contains("\\boxed")
    );
    assert!(!report(&["--no-verdicts"]).contains("Verdicts"));
}

#[test]
fn the_notation_and_the_extent_can_be_chosen() {
    let report =
        |options: &[&str]| run(&[&["report", "examples/priority-repair.rgp"], options].concat()).success();
    let (usual, chosen) = (report(&[]), report(&["--fragment", "--notation", "mu,dot"]));
    assert!(
        usual.contains("\\documentclass") && usual.contains("\\psi_{0}") && usual.contains("p_{12}^{(3)}")
    );
    // The model has parameters mu1 and mu2, so the sojourn times cannot take that letter.
    assert!(
        !chosen.contains("\\documentclass") && chosen.contains("\\psi_{0}") && chosen.contains("p_{12.3}")
    );
    assert!(run_on(MODEL, &["report", "-", "--notation", "mu"]).success().contains("\\mu_{0}"));
}

#[test]
fn each_equation_of_a_derivation_is_one_mathml_element() {
    let mathml = run_on(MODEL, &["derive", "-", "--in", "parameters", "--format", "mathml"]).success();
    assert_eq!(mathml.matches("<math xmlns=\"http://www.w3.org/1998/Math/MathML\"").count(), 2);
    assert!(mathml.contains("<mfrac><mn>1</mn><mi>a</mi></mfrac>"));
}

#[test]
fn faulty_statements_are_explained() {
    let lines = [
        "table : MTFS for a = 1, 2",
        "table : A for c = 1, 2",
        "table : A",
        "table : A for a = 0,05",
        "table : R for a = 1, 2",
        "figure : A for a = 1, 2 for t = 0..1",
        "figure : A for a = 1..2:1.5",
        "figure at a = 1 : A for a = 1..2",
        "table : A for a = 1..2:100000",
        "pin S0 at (0, 0)\npin S1 at (0.1, 0)",
        "pin S0 at (1e9, 0)",
    ];
    let mut messages =
        lines.map(|line| run_on(format!("{MODEL}{line}"), &["report", "-"]).refusal()).concat();
    messages += &run_on(MODEL, &["report", "-", "-o", "paper.pdf"]).refusal();
    snapshot("messages-report", &messages);
}
