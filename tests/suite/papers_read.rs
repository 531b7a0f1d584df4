//! `verify --paper` on manuscripts that were written for the examples, in several schools of notation.

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use regenpoint::{Example, Model, Verdict, Verification};

use crate::common::{run, run_on, snapshot};

const NAMES: [&str; 3] = ["warm-standby", "inspection", "series-standby-geometric"];

fn model(name: &str) -> Model {
    Example::find(name).unwrap().model().unwrap()
}

fn bytes(name: &str, ending: &str) -> Vec<u8> {
    std::fs::read(format!("{}/tests/manuscripts/{name}.{ending}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn latex(name: &str) -> String {
    String::from_utf8(bytes(name, "tex")).unwrap()
}

fn verified(model: &Model, latex: &str) -> Verification {
    model.verify_paper("paper.tex", latex.as_bytes(), |_| None).unwrap()
}

fn not_holding(found: &Verification) -> Vec<String> {
    let others = found.claims.iter().filter(|claim| claim.verdict != Verdict::Holds);
    others.map(|claim| format!("{}: {:?}, {}", claim.label, claim.verdict, claim.basis)).collect()
}

fn refuted(found: &Verification) -> Vec<&str> {
    found.claims.iter().filter(|claim| claim.verdict.is_refuted()).map(|claim| claim.label.as_str()).collect()
}

#[test]
fn every_equation_holds_in_every_format() {
    for (name, count) in NAMES.into_iter().zip([44, 57, 22]) {
        for ending in ["tex", "md", "docx"] {
            let found = model(name)
                .verify_paper(&format!("{name}.{ending}"), &bytes(name, ending), |_| None)
                .unwrap();
            assert_eq!((not_holding(&found), found.claims.len()), (Vec::new(), count), "{name}.{ending}");
        }
    }
}

/// The places in displays where a sign or a term begins.
fn sites(text: &str) -> Vec<usize> {
    let is_displayed = |at: usize| {
        let last = |word: &str| {
            ["equation", "align", "gather"]
                .iter()
                .filter_map(|kind| text[..at].rfind(&format!("\\{word}{{{kind}")))
                .max()
        };
        last("begin") > last("end")
    };
    let is_in_script = |at: usize| {
        text[..at]
            .rfind(['_', '^'])
            .is_some_and(|script| text[script + 1..].starts_with('{') && !text[script..at].contains('}'))
    };
    text.match_indices(" + ").map(|(at, _)| at).filter(|at| is_displayed(*at) && !is_in_script(*at)).collect()
}

#[test]
fn a_planted_slip_is_found_once() {
    let rounds = std::env::var("SEEDS").map_or(8, |rounds| rounds.parse().unwrap());
    let mut random = ChaCha8Rng::seed_from_u64(14);
    for name in NAMES {
        let (model, text) = (model(name), latex(name));
        for &at in sites(&text).sample(&mut random, rounds) {
            let is_number = text[at + 3..].starts_with(|c: char| c.is_ascii_digit());
            let slip = if is_number || random.random_bool(0.5) { " - " } else { " + 2 " };
            let planted = format!("{}{slip}{}", &text[..at], &text[at + 3..]);
            let (found, line) = (verified(&model, &planted), text[..at].lines().count());
            assert!(
                (1..=3).contains(&refuted(&found).len()),
                "{slip} in line {line} of {name}: {:?}",
                not_holding(&found)
            );
        }
    }
}

#[test]
fn a_slip_in_a_definition_is_reported_there() {
    let found = verified(&model(NAMES[0]), &latex(NAMES[0]).replace("U = p_{10}", "U = p_{12}"));
    assert_eq!(refuted(&found), ["(21) U"]);
    assert_eq!(found.causes[0].inherited_by, ["(20) N2(0)", "(20) D2'(0)"]);
}

#[test]
fn another_diagram_is_named_first() {
    let text = latex(NAMES[1]);
    let swapped = |text: &str, [a, b]: [&str; 2]| text.replace(a, "\0").replace(b, a).replace('\0', b);
    let source = Example::find(NAMES[1]).unwrap().text;
    let renumbered: Model = swapped(source, ["S2", "S3"]).parse().unwrap();
    let lacking: Model = source.replace("S2 -> S5 : lambda", "").parse().unwrap();
    for (model, words) in [(renumbered, "its S2 is the diagram's S3"), (lacking, "the move S2 -> S5")] {
        let found = verified(&model, &text);
        let mismatch = found.remarks.clone().unwrap().mismatch.unwrap_or_default();
        assert!(mismatch.contains(words) && refuted(&found).len() == 1, "{mismatch}");
    }
}

#[test]
fn what_is_not_understood_is_listed_and_never_refuted() {
    let paper = r"$$p_{01} = 1$$ so $$p_{10} = (1 - \zeta \tag{2}$$ and $$\psi_0 = \xi/\lambda \tag{3}$$";
    let found = model(NAMES[0]).verify_paper("paper.md", paper.as_bytes(), |_| None).unwrap();
    let listed: Vec<_> = found.claims[1..]
        .iter()
        .map(|claim| (claim.verdict, claim.origin.clone().unwrap().cause.unwrap()))
        .collect();
    assert_eq!(listed, [(Verdict::Unreadable, "damage"), (Verdict::Unreadable, "symbol")]);
    assert_eq!(found.claims[2].origin.clone().unwrap().hint.unwrap(), "define xi = …");
}

#[test]
fn the_claim_lines_give_the_same_verdicts() {
    for name in NAMES {
        let source = Example::find(name).unwrap().text;
        let diagram: String = source
            .lines()
            .take_while(|line| !line.starts_with("claim"))
            .map(|line| format!("{line}\n"))
            .collect();
        let path = format!("tests/manuscripts/{name}.tex");
        let lines = run_on(&diagram, &["verify", "-", "--paper", &path, "--as-claims"]).success();
        let found = (diagram + &lines).parse::<Model>().unwrap().verify().unwrap();
        assert!(refuted(&found).is_empty() && found.summary["holds"] >= 20, "{:?}", not_holding(&found));
    }
}

#[test]
fn the_report_on_the_example() {
    let args = ["verify", "examples/warm-standby.rgp", "--paper", "examples/warm-standby.tex"];
    let found = run(&args);
    assert_eq!(found.status, Some(1));
    snapshot("verify-manuscript", &found.stdout);
    let page = run(&[&args[..], &["--format", "html"]].concat()).stdout;
    assert_eq!(page.matches("class=\"judged differs\"").count(), 1);
}

#[test]
fn damaged_manuscripts_never_panic() {
    const SCRAPS: [&str; 20] = [
        "(", ")", "]", "{", "}", "$", "=", "\\\\", "&", "_", "^", ",", "'", "é", "\\lim", "\\sum", "\\int",
        "0", "i", "\\frac",
    ];
    let rounds = std::env::var("FUZZ_ROUNDS").map_or(12, |rounds| rounds.parse().unwrap());
    let mut random = ChaCha8Rng::seed_from_u64(15);
    for name in NAMES.into_iter().cycle().take(rounds) {
        let mut letters: Vec<char> = String::from_utf8(bytes(name, "md")).unwrap().chars().collect();
        for _ in 0..30 {
            let at = random.random_range(0..letters.len() - 3);
            letters.splice(at..at + random.random_range(0..3), SCRAPS.choose(&mut random).unwrap().chars());
        }
        let found =
            model(name).verify_paper("paper.md", String::from_iter(letters).as_bytes(), |_| None).unwrap();
        assert!(found.summary["holds"] > 0 && found.document.html(&Default::default()).contains("judged"));
    }
}

/// These were model-written without a look at the reader, and their formulas were checked against a solver of their own.
#[test]
fn manuscripts_of_other_schools_hold() {
    for (model, paper, holding, undecided) in [
        ("inspection", "inspection.tex", 105, 0),
        ("two-repairmen", "two-repairmen.md", 93, 0),
        ("weibull", "weibull.tex", 82, 0),
        ("geometric", "geometric.tex", 75, 0),
        ("markov", "markov.tex", 58, 1),
        ("word", "native.docx", 65, 0),
        ("word", "typed.docx", 65, 0),
    ] {
        let [model, paper] =
            [&format!("{model}.rgp"), paper].map(|name| format!("tests/manuscripts/schools/{name}"));
        let json = run(&["verify", &model, "--paper", &paper, "--format", "json"]).json();
        let counts = [&json["summary"]["holds"], &json["summary"]["undecided"]];
        assert_eq!(counts, [holding, undecided], "{paper}");
        assert_eq!(json["claims"].as_array().unwrap().len(), holding + undecided, "{paper}");
    }
}

#[test]
fn matrices_and_determinants_are_written_out() {
    let matrix = |kind: &str, rows: &str| format!(r"\begin{{{kind}matrix}}{rows}\end{{{kind}matrix}}");
    for (corner, expected) in [("q_{10}^*", vec![]), ("q_{01}^*", vec!["(1)", "(3)"])] {
        let rows = format!(r"1 & -q_{{01}}^* \\ -{corner} & 1");
        let (unknowns, stays) = (matrix("b", r"R_0^* \\ R_1^*"), matrix("b", r"Z_0^* \\ Z_1^*"));
        let equations = [
            format!("{unknowns} = {}^{{-1}} {stays}", matrix("b", &rows)),
            r"R_0^*(s) = N_1(s)/D_1(s)".to_owned(),
            format!("D_1(s) = {}", matrix("v", &rows)),
            format!("N_1(s) = {}", matrix("v", r"Z_0^* & -q_{01}^* \\ Z_1^* & 1")),
        ];
        let text =
            equations.map(|equation| format!(r"\begin{{equation}}{equation}\end{{equation}}")).concat();
        let found = verified(&model(NAMES[0]), &text);
        assert_eq!(refuted(&found).iter().map(|label| &label[..3]).collect::<Vec<_>>(), expected);
        assert_eq!(found.summary["holds"], 5 - expected.len());
    }
}
