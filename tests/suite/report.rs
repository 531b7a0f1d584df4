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

const STANDBY: &str = "time continuous\nparam a = 0.1, b = 2\nclock G ~ general\n\
    state S0 up\nstate S1 up busy\nstate S2 down busy\nstate S3 down busy\nstate S4 down busy\n\
    S0 -> S1 : a count visit\nS1 -> S0 on G\nS1 -> S2 : a\nS2 -> S3 on G\nS3 -> S4 : b\nS4 -> S1 : b\n\
    measure B = fraction(busy) \"busy period of the repairman\", V = frequency(visit)\ncase quick : G ~ exp(b)\n";

#[test]
fn a_file_holds_its_notation_and_its_regenerative_states() {
    let model =
        format!("{STANDBY}notation phi, mu, dot, M, count, dQ, odot, star, T0, A0\nregenerative S0, S1\n");
    let report =
        |options: &[&str]| run_on(&model, &[&["report", "-", "--fragment"], options].concat()).success();
    let chosen = report(&[]);
    let working = chosen.find("\\section{Transition").unwrap()..chosen.find("\\section{Numerical").unwrap();
    snapshot("report-notation", &chosen[working]);
    let overridden = report(&["--notation", "R,psi,K"]);
    assert!(
        overridden.contains("R_{1}(t)")
            && overridden.contains("K_{1} &")
            && overridden.contains("p_{11.234}")
    );
    assert!(!overridden.contains("\\phi") && !overridden.contains("\\mu"));
    // The choice changes the equations, and not the measures.
    let values = |model: &str| run_on(model, &["eval", "-", "--case", "quick"]).success();
    assert_eq!(values(&model), values(STANDBY));
}

#[test]
fn choices_that_are_not_valid_say_why() {
    let lines = [
        "regenerative S1",
        "regenerative S0, S2",
        "regenerative S0, S0, S9",
        "regenerative S0\nstate End down\nS4 -> End : a",
        "regenerative S0\nregenerative S0, S1",
        "notation phy",
    ];
    let mut messages =
        lines.map(|line| run_on(format!("{STANDBY}{line}"), &["derive", "-"]).refusal()).concat();
    for options in [["--notation", "greek"], ["--columns", "2"]] {
        messages += &run_on(STANDBY, &[&["derive", "-"], &options[..]].concat()).refusal();
    }
    snapshot("messages-notation", &messages);
}

#[test]
fn the_new_keywords_are_still_names() {
    let model = "time continuous\nparam notation = 1, regenerative = 3\nclock phi ~ exp(\nregenerative)\n\
        state notation up\nstate regenerative down\nnotation -> regenerative : (\nnotation * 1)\n\
        regenerative -> notation on phi\nmeasure lim = fraction(regenerative)\ncase notation : regenerative = 4\n";
    assert_eq!(
        run_on(model, &["eval", "-", "--case", "notation", "--format", "json"]).json()["measures"]["lim"]["exact"],
        "1/5"
    );
    run_on(model, &["report", "-", "--notation", "phi"]).success();
}

#[test]
fn mathml_gives_an_integral_its_integrand() {
    let mathml = run_on(STANDBY, &["derive", "-", "--format", "mathml"]).success();
    let integral = mathml.split("<mrow><msubsup><mo>∫</mo>").nth(1).unwrap();
    let integrand = integral.split_once("</msubsup>").unwrap().1.split("</math>").next().unwrap();
    assert!(
        integrand.starts_with("<mrow><msup><mi>e</mi>") && integrand.ends_with(")</mo></mrow></mrow>"),
        "{integrand}"
    );
}
