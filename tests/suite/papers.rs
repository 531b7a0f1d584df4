//! The four papers: reference values from a separate solver, and each printed expression beside ours.

use std::collections::HashMap;

use crate::common::{run, run_on, snapshot};
use itertools::Itertools;
use serde_json::Value;

const SERIES: &str = "papers/series-standby-geometric.rgp";
const VANISHING: &str = "papers/vanishing-repairman-geometric.rgp";
const DELAYED: &str = "papers/delayed-repair-general.rgp";
const DUPLICATE: &str = "papers/duplicate-unit-correlated.rgp";
const PAPERS: [&str; 4] = [SERIES, VANISHING, DELAYED, DUPLICATE];

fn name(paper: &str) -> &str {
    paper.trim_start_matches("papers/").trim_end_matches(".rgp")
}

fn verified(paper: &str) -> Value {
    run(&["verify", paper, "--format", "json"]).json()
}

fn claims(report: &Value) -> HashMap<&str, &Value> {
    report["claims"]
        .as_array()
        .unwrap()
        .iter()
        .map(|claim| (claim["label"].as_str().unwrap(), claim))
        .collect()
}

/// The paper's diagram, with `claims` in place of its own.
fn with_claims(paper: &str, claims: &str) -> String {
    let text = std::fs::read_to_string(paper).unwrap();
    text.lines().take_while(|line| !line.starts_with("claim")).join("\n") + "\n" + claims
}

#[test]
fn values_are_those_of_a_separate_solver() {
    let references = [
        (SERIES, "", "MTSF=46776741/991259 A=390/619 Ba=390/619 Bb=39/619 P=0"),
        (VANISHING, "", "MTSF=198273/3767 A=94685/101077 B=18937/101077 P=-94685/101077"),
        (
            DELAYED,
            "exponential",
            "MTSF=169280/1797 Af=35186/48963 Ar=8386/48963 Bp=20056/48963 Bf=4193/16321 \
            V=26/81605 P=5405060/16321",
        ),
        (
            DELAYED,
            "erlang",
            "MTSF=2305250/29469 Af=54230622/75920323 Ar=14365362/75920323 Bp=31577136/75920323 \
            Bf=21548043/75920323 V=108894/379601615 P=25033366140/75920323",
        ),
        (
            DUPLICATE,
            "",
            "MTSF=588514760/1200021 A1=197317375/229640899 A2=31342875/229640899 B1=38247260/229640899 \
            B2=5040035/918563596 B3=3024021/918563596 N0=15120105/3674254384 P=106643609725/918563596",
        ),
    ];
    for (paper, case, values) in references {
        let case = ["--case", case].into_iter().filter(|_| !case.is_empty()).collect_vec();
        let found = run(&[&["eval", paper, "--format", "json"], &case[..]].concat()).json();
        for (measure, value) in values.split(' ').filter_map(|pair| pair.split_once('=')) {
            assert_eq!(found["measures"][measure]["exact"], value, "{measure} of {paper} {case:?}");
        }
    }
}

/// `eval` expands the clocks into phases. The closed forms with general laws hold derivatives of their transforms.
#[test]
fn equal_rates_agree_between_phases_and_general_closed_forms() {
    let equal = ["--set", "alpha1=0.15", "--set", "alpha2=0.15", "--format", "json"];
    let forms = run(&[&["derive", DELAYED, "--in", "parameters"], &equal[..]].concat()).json();
    assert!(forms["measures"]["MTSF"]["numerator"].as_str().unwrap().contains("G1'(3/20)"));
    for case in ["exponential", "erlang"] {
        let values = run(&[&["eval", DELAYED, "--case", case], &equal[..]].concat()).json();
        let claim = |(measure, value): (&String, &Value)| {
            let part = |key: &str| forms["measures"][measure][key].as_str().unwrap();
            let digits = format!("{:.11e}", value["approx"].as_f64().unwrap());
            format!(
                "claim \"{measure}\" in {case} : ({})/({}) ~= {digits}\n",
                part("numerator"),
                part("denominator")
            )
        };
        let text = with_claims(DELAYED, &values["measures"].as_object().unwrap().iter().map(claim).join(""));
        assert_eq!(run_on(text, &["verify", "-", "--format", "json"]).json()["summary"]["holds"], 8);
    }
}

#[test]
fn printed_expressions_beside_ours() {
    for paper in PAPERS {
        let verdicts = run(&["verify", paper]);
        assert_eq!(verdicts.status, Some(1));
        snapshot(&format!("verify-{}", name(paper)), &verdicts.stdout);
    }
}

#[test]
fn derivations() {
    for paper in PAPERS {
        snapshot(&format!("derive-{}", name(paper)), &run(&["derive", paper]).success());
    }
}

#[test]
fn transforms_equal_the_printed_ones_as_polynomials() {
    let right = [
        (SERIES, "N1(h) D1(h) N2(h) D2(h) N3(h) N4(h)"),
        (DELAYED, "D1(s) N2(s) D2(s)"),
        (DUPLICATE, "N1(s) D1(s) N3(s)"),
    ];
    for (paper, labels) in right {
        let report = verified(paper);
        labels
            .split(' ')
            .for_each(|label| assert_eq!(claims(&report)[label]["basis"], "in the symbols", "{label}"));
    }
}

#[test]
fn slips_cost_what_was_worked_out_separately() {
    let costs = [
        (SERIES, "1 + psi", "MTSF", Value::Null, 43.792),
        (SERIES, "1 + psi", "A", Value::Null, 0.62280),
        (VANISHING, "1 + psi", "MTSF", Value::Null, 28.308),
        (DELAYED, "Z[3|4]", "MTSF", "erlang".into(), 78.841),
    ];
    for (paper, change, measure, case, value) in costs {
        let report = verified(paper);
        let mut causes = report["causes"].as_array().unwrap().iter();
        let cause = causes
            .find(|cause| cause["change"].as_str().is_some_and(|words| words.contains(change)))
            .unwrap();
        let cost = cause["costs"]
            .as_array()
            .unwrap()
            .iter()
            .find(|cost| cost["measure"] == measure && cost["case"] == case);
        assert!(
            (cost.unwrap()["printed"]["approx"].as_f64().unwrap() / value - 1.0).abs() < 1e-5,
            "{cost:?}"
        );
    }
}

/// Occurrences of q, p, Z, psi, n, h and named parts.
fn symbol_count(formula: &str) -> usize {
    let outside = formula.split('[').map(|piece| piece.rsplit(']').next().unwrap()).join(" ");
    outside.split(|c: char| !c.is_alphanumeric()).filter(|word| word.starts_with(char::is_alphabetic)).count()
}

/// Each N and D that the paper prints, as `verify` shows it: mended where it is wrong.
fn papers_forms(paper: &str) -> Vec<(String, String)> {
    let text = std::fs::read_to_string(paper).unwrap();
    let report = verified(paper);
    let form = |(line, claim): (&str, &Value)| {
        let (left, right) = line.split_once("\" : ")?.1.split_once(" = $")?;
        let symbols = right.split('$').next()?.replace("\\psi", "Z_").replace("\\Psi", "Z_");
        // The paper's W abbreviates two stays.
        let symbols = symbols.replace("\\mathbf{Z}", "Z").replace("W_", "Z_ Z_");
        let printed = ["q_", "p_", "Z_", "Z^", "\\beta", "r_"].map(|symbol| symbols.matches(symbol).count());
        let count = printed.iter().sum::<usize>() + symbols.replace("\\right", "").matches('h').count();
        let form = match claim["verdict"].as_str()? {
            "holds" => "x ".repeat(count),
            _ => claim["repair"].as_str()?.to_owned(),
        };
        (left.starts_with("num(") || left.starts_with("den("))
            .then(|| (left.replace("den(transform(Af))", "den(transform(A))"), form))
    };
    text.split("\nclaim ").skip(1).zip_eq(report["claims"].as_array().unwrap()).filter_map(form).collect()
}

#[test]
fn no_n_or_d_is_longer_than_the_papers_own() {
    let (mut compared, mut longer) = (0, Vec::new());
    for paper in PAPERS {
        let derived = run(&["derive", paper, "--in", "symbols", "--format", "json"]).json();
        let formulas = derived["formulas"].as_object().unwrap();
        for (left, form) in papers_forms(paper) {
            let mut used = vec![formulas[&left].as_str().unwrap()];
            let parts = formulas.iter().rev().filter(|(name, _)| name.starts_with('U'));
            for (name, body) in parts {
                if used
                    .iter()
                    .any(|formula| formula.split(|c: char| !c.is_alphanumeric()).contains(name.as_str()))
                {
                    used.extend([name, body.as_str().unwrap()]);
                }
            }
            let (ours, theirs) = (symbol_count(&used.join(" ")), symbol_count(&form));
            longer.extend(
                (ours > theirs).then(|| format!("{paper}: {left} has {ours} symbols for {theirs}: {used:?}")),
            );
            compared += 1;
        }
    }
    assert_eq!((compared, longer), (39, Vec::new()));
}

#[test]
fn the_errata_page_lists_what_verify_finds() {
    let page = std::fs::read_to_string("docs/errata.md").unwrap();
    for paper in PAPERS {
        let section = page.split("\n## ").find(|section| section.contains(paper)).unwrap();
        let rows = section.lines().filter(|line| line.starts_with("| `"));
        let report = verified(paper);
        let mut listed = Vec::new();
        for (labels, verdict, fault) in rows.map(|row| row.split(" | ").collect_tuple().unwrap()) {
            for label in labels.split('`').skip(1).step_by(2) {
                let claim = claims(&report)[label];
                assert_eq!(claim["verdict"], verdict, "{label}");
                listed.push(label);
                let changes = claim["changes"]
                    .as_array()
                    .into_iter()
                    .flatten()
                    .map(|change| change.as_str().unwrap())
                    .join(" ");
                for quoted in fault.split('`').skip(1).step_by(2).map(|quoted| quoted.replace("\\|", "|")) {
                    assert!(
                        changes.contains(&quoted) || labels.matches('`').count() > 2,
                        "{label}: {quoted} is not in {changes}"
                    );
                }
            }
        }
        let all = claims(&report);
        let found = all.iter().filter(|(_, claim)| claim["verdict"] != "holds").map(|(label, _)| *label);
        assert_eq!(listed.into_iter().sorted().dedup().collect_vec(), found.sorted().collect_vec());
    }
}
