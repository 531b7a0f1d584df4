//! Simulation against the kernel, and against values known by hand where the kernel does not apply.

use crate::common::{run, run_on};
use serde_json::Value;

fn measures(model: &str, options: &[&str]) -> Value {
    let args = [&["simulate", "-", "--format", "json", "--events", "300000"], options].concat();
    run_on(model, &args).json()["measures"].clone()
}

/// Twice the interval is nearly four standard errors.
#[track_caller]
fn assert_near(measure: &Value, truth: f64) {
    let number = |key: &str| measure[key].as_f64().unwrap_or_else(|| panic!("{measure}"));
    let width = number("high") - number("low");
    assert!(
        (number("estimate") - truth).abs() <= width + 1e-9 && width <= 0.2 * truth,
        "{measure} for {truth}"
    );
}

#[test]
fn intervals_cover_the_solved_values_at_their_nominal_rate() {
    let (mut inside, mut all) = (0.0, 0.0);
    let files = ["papers", "examples"].into_iter().flat_map(|folder| std::fs::read_dir(folder).unwrap());
    for file in
        files.map(|file| file.unwrap().path()).filter(|path| path.extension().is_some_and(|end| end == "rgp"))
    {
        let text = std::fs::read_to_string(&file).unwrap();
        let model: String = text
            .split_inclusive('\n')
            .take_while(|line| !line.starts_with("claim") && !line.starts_with("define"))
            .collect();
        let cases: Vec<_> =
            model.lines().filter_map(|line| line.strip_prefix("case ")?.split([' ', ':']).next()).collect();
        let mut verdicts = Vec::new();
        for seed in 0..20 {
            let seed_text = seed.to_string();
            let case = cases.get(seed % cases.len().max(1)).into_iter().flat_map(|case| ["--case", case]);
            let options: Vec<_> = ["--seed", &seed_text].into_iter().chain(case).collect();
            let measures = measures(&model, &options);
            let sampled =
                measures.as_object().unwrap().values().filter(|measure| measure["low"] != measure["high"]);
            verdicts.extend(sampled.filter_map(|measure| measure["inside"].as_bool()));
        }
        let (hits, count) = (verdicts.iter().filter(|inside| **inside).count() as f64, verdicts.len() as f64);
        assert!(count >= 20.0 && hits >= 0.8 * count, "{}: {hits} of {count}", file.display());
        (inside, all) = (inside + hits, all + count);
    }
    assert!((0.92..0.98).contains(&(inside / all)), "{inside} of {all}");
}

#[test]
fn every_law_agrees_with_the_kernel() {
    let laws = "exp(2);erlang(3, 2);gamma(0.5, 2);hyperexp(0.3, 1, 5);lindley(1.5);det(0.7);uniform(0.2, 1);\
        weibull(1.5, 2);rayleigh(0.8);lognormal(-0.5, 0.6);invgauss(1, 3);bve(1, 2, 0.25)";
    for law in laws.split(';') {
        let model = format!(
            "time continuous\nclock G ~ {law}\nstate S0 up\nstate S1 up\nstate S2 down\n\
             S0 -> S1 : 1\nS1 -> S0 on G\nS1 -> S2 : 1\nS2 -> S1 on G count visit\n\
             measure V = frequency(visit), W = variance_to(down)"
        );
        for measure in measures(&model, &[]).as_object().unwrap().values() {
            assert_near(measure, measure["solved"].as_f64().unwrap());
        }
    }
}

#[test]
fn two_clocks_can_run_at_once() {
    // Two independent units, each down for a mean time of 1 after a mean time of 2 up.
    let model = "time continuous\nclock G ~ det(1)\nclock H ~ uniform(0, 2)\n\
        state S0 up\nstate S1 up\nstate S2 up\nstate S3 down\nS0 -> S1 : 1/2\nS0 -> S2 : 1/2\nS1 -> S3 : 1/2\nS2 -> S3 : 1/2\n\
        S1 -> S0 on G\nS3 -> S2 on G\nS2 -> S0 on H\nS3 -> S1 on H";
    assert_near(&measures(model, &[])["A"], 8.0 / 9.0);
}

#[test]
fn an_interrupted_clock_resumes_or_starts_afresh() {
    let model = |resume: &str, restart: &str| {
        format!(
            "time continuous\nclock G ~ det(1) {resume}\nstate S0 up\nstate S1 up\nstate S2 down\n\
             S0 -> S1 : 1\nS1 -> S0 : 1 {restart}\nS0 -> S2 on G"
        )
    };
    let afresh = 2.0 * (std::f64::consts::E - 1.0);
    assert_near(&measures(&model("resume", ""), &[])["MTSF"], 2.0);
    assert_near(&measures(&model("", ""), &[])["MTSF"], afresh);
    assert_near(&measures(&model("resume", "restart"), &[])["MTSF"], afresh);
}

#[test]
fn both_epoch_conventions_and_periodic_chains() {
    let model = |from: &str| {
        format!(
            "time discrete {from}\nstate S0 up\nstate S1 up\nstate S2 down\nS0 -> S1 : 1\nS1 -> S2 : 1\nS2 -> S0 : 1"
        )
    };
    assert_near(&measures(&model(""), &[])["MTSF"], 1.0);
    assert_near(&measures(&model("from 1"), &[])["MTSF"], 2.0);
    assert_near(&measures(&model(""), &[])["A"], 2.0 / 3.0);
}

#[test]
fn closed_classes_are_weighted() {
    let model = "time continuous\nstate S0 up\nstate S1 up\nstate S2 up\nstate S3 down\n\
        S0 -> S1 : 1\nS0 -> S2 : 3\nS2 -> S3 : 1\nS3 -> S2 : 1\nmeasure F = reach(down)";
    let measures = measures(model, &[]);
    assert_near(&measures["A"], 0.625);
    assert_near(&measures["F"], 0.75);
    assert_eq!(measures["MTSF"]["note"], "infinite");
}

#[test]
fn a_rare_failure_is_reported_as_not_estimated() {
    let model = "time continuous\nstate S0 up\nstate S1 up\nstate S2 down\nS0 -> S1 : 1\nS1 -> S0 : 1\nS1 -> S2 : 1e-15\nS2 -> S0 : 1";
    crate::common::snapshot(
        "simulate-rare",
        &run_on(model, &["simulate", "-", "--events", "100000"]).success(),
    );
}

#[test]
fn the_seed_decides_the_result() {
    let simulate = |seed| {
        run(&["simulate", "papers/series-standby-geometric.rgp", "--events", "100000", "--seed", seed])
            .success()
    };
    assert_eq!(simulate("1"), simulate("1"));
    assert_ne!(simulate("1").lines().nth(1), simulate("2").lines().nth(1));
}

#[test]
fn a_general_law_needs_a_case() {
    assert!(run(&["simulate", "papers/delayed-repair-general.rgp"]).refusal().contains("--case exponential"));
}
