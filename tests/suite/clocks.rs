//! Clocks whose laws are not phase-type, against textbook formulas and independent high-precision values.

use crate::common::{Table, assert_close, run, run_on};
use serde_json::Value;

fn cold_standby(law: &str, rate: &str) -> String {
    format!(
        "time continuous\nparam l = {rate}\nclock G ~ {law}\nstate S0 up\nstate S1 up\nstate S2 down\n\
         S0 -> S1 : l\nS1 -> S0 on G\nS1 -> S2 : l\nS2 -> S1 on G\n"
    )
}

#[track_caller]
fn assert_twelve_digits(measure: &Value, truth: f64) {
    assert!(measure["exact"].is_null(), "{measure}");
    assert!((measure["approx"].as_f64().unwrap() / truth - 1.0).abs() < 1e-12, "{measure} for {truth}");
}

fn evaluated(model: &str, options: &[&str]) -> Value {
    run_on(model, &[&["eval", "-", "--format", "json"], options].concat()).json()["measures"].clone()
}

/// MTSF = (2 - g)/(l(1 - g)) and A = 1/(g + l·mean), where g is the transform at l; by mpmath, to 60 digits.
#[test]
fn every_law_to_twelve_digits() {
    let references = [
        ("det(2)", "0.1", 65.16655566126995, 0.9816136373409864),
        ("uniform(1, 3)", "0.1", 65.58519690876813, 0.9802999060560801),
        ("gamma(0.3, 2)", "0.1", 698.210007973751, 0.999530668761834),
        ("weibull(0.4, 2)", "0.1", 52.69309454852676, 0.6990854607060067),
        ("weibull(12, 2)", "0.1", 67.38747805096389, 0.9828945924081166),
        ("rayleigh(2)", "0.1", 56.47079240428214, 0.9657413871099312),
        ("lognormal(0, 2)", "0.1", 54.075656391737375, 0.661365601367589),
        ("lognormal(-1, 0.01)", "0.1", 286.84574920562704, 0.9993318607057062),
        ("invgauss(2, 0.5)", "0.1", 80.43883298783608, 0.9451502333353763),
        ("uniform(1, 3)", "1e-9", 5.000000015416667e+17, 1.0),
        ("weibull(0.4, 2)", "1e-9", 1.5045056204522352e+17, 0.9999999999999998),
        ("rayleigh(2)", "1e-9", 3.989422820380525e+17, 1.0),
        ("lognormal(-1, 0.01)", "1e-9", 2.718145919265468e+18, 1.0),
        ("det(2)", "50", 0.04, 0.01),
        ("gamma(0.3, 2)", "50", 0.0520655306413012, 0.12696353422949141),
        ("weibull(12, 2)", "50", 0.04000000000000001, 0.010435301482670425),
        ("lognormal(0, 2)", "50", 0.04051296829536229, 0.0027065224692818884),
        ("invgauss(2, 0.5)", "50", 0.04002173856868456, 0.009999891426348485),
        // Densities that are singular, very narrow or very wide.
        ("gamma(1e-9, 1e-8)", "0.1", 620420699.5839988, 0.9900990257014958),
        ("gamma(1e-40, 1e-30)", "300", 4.457440244339585e+35, 0.9999999700000008),
        ("gamma(1e6, 5e5)", "0.1", 65.16656064463639, 0.9816136215629772),
        ("gamma(1e60, 5e59)", "0.1", 65.16655566126995, 0.9816136373409864),
        ("weibull(0.01, 2)", "0.1", 37.46631415588497, 5.3575514406273345e-158),
        ("weibull(1e15, 2)", "0.1", 65.16655566126998, 0.9816136373409864),
        ("lognormal(1, 1e-30)", "0.1", 52.014189126937886, 0.9672925923665523),
        ("lognormal(0, 20)", "0.1", 31.474109450608015, 1.3838965267367375e-86),
        ("invgauss(2, 1e-40)", "0.1", 2.2360679774997898e+21, 0.8333333333333334),
        ("invgauss(2, 1e8)", "0.1", 65.16655576093729, 0.9816136370254261),
        ("uniform(2, 2.00000000000000000001)", "0.1", 65.16655566126995, 0.9816136373409864),
    ];
    for (law, rate, mtsf, availability) in references {
        let measures = evaluated(&cold_standby(law, rate), &[]);
        assert_twelve_digits(&measures["MTSF"], mtsf);
        assert_twelve_digits(&measures["A"], availability);
    }
}

/// The values of the closed form, in which the transform is (rate/(rate + lambda))^shape.
#[test]
fn gamma_laws_with_small_shapes() {
    let model = include_str!("../faults/gamma-small-shape.rgp");
    assert_twelve_digits(&evaluated(model, &["--case", "a"])["MTSF"], 5731.255578003);
    assert_twelve_digits(&evaluated(model, &["--case", "b"])["MTSF"], 55961.07758645);
}

/// R(1) and R(1000), by Talbot's inversion of the transform in mpmath.
#[test]
fn gamma_laws_with_small_shapes_in_time() {
    for (case, truths) in
        [("a", [0.9999965657432327, 0.8465108213524413]), ("b", [0.9999996454398683, 0.9832133589616204])]
    {
        let line = ["transient", "tests/faults/gamma-small-shape.rgp", "--case", case, "--at", "1,1000"];
        for (found, truth) in Table::new(&run(&line).success()).column("R").into_iter().zip(truths) {
            assert_close(found, truth, 1e-8);
        }
    }
}

fn race(first: &str, second: &str) -> String {
    format!(
        "time continuous\nclock F ~ {first}\nclock G ~ {second}\nstate S0 up\nstate S1 down\nstate S2 up\n\
         S0 -> S1 on F\nS0 -> S2 on G\nmeasure W = reach(S1)\n"
    )
}

/// Most of each race is run below the smallest float. The references are incomplete beta functions, by mpmath.
#[test]
fn singular_laws_race() {
    let chance = |first, second| evaluated(&race(first, second), &["--measure", "W"])["W"].clone();
    assert_twelve_digits(&chance("gamma(0.001, 1)", "gamma(0.003, 5)"), 0.7487970060037461);
    assert_twelve_digits(&chance("gamma(1e-8, 7)", "gamma(0.5, 1)"), 0.9999999926100207);
}

#[test]
fn laws_beyond_floating_point_are_refused() {
    // Nearly all of the mass is within reach, but the mean is not.
    let wide = run_on(cold_standby("lognormal(0, 24)", "0.1"), &["eval", "-", "--measure", "A"]);
    assert!(wide.refusal().contains("cannot be evaluated"));
    let close = run_on(race("gamma(1e14, 1e15)", "det(0.10000001)"), &["eval", "-", "--measure", "W"]);
    assert!(close.refusal().contains("cannot tell their order"));
}

/// The references solve the embedded binomial chain by mpmath, to 200 digits.
#[test]
fn twenty_units_with_a_fixed_repair_time() {
    let states = (0..=20).map(|i| format!("state S{i} {}\n", if i < 20 { "up" } else { "down" }));
    let arcs = (0..20).map(|i| format!("S{i} -> S{0} : {1}*lam\nS{0} -> S{i} on G\n", i + 1, 20 - i));
    let model =
        "time continuous\nparam lam\nclock G ~ det(1)\n".to_owned() + &states.chain(arcs).collect::<String>();
    for (rate, mtsf, availability) in
        [("lam=0.1", 1958815.5161961885, 0.9999998392978436), ("lam=0.001", 1.0533195793270021e+55, 1.0)]
    {
        let measures = evaluated(&model, &["--set", rate]);
        assert_twelve_digits(&measures["MTSF"], mtsf);
        assert_twelve_digits(&measures["A"], availability);
    }
}

#[test]
fn rates_that_nearly_coincide() {
    let model = "time continuous\nparam a, b = 1\nclock G ~ det(1)\nstate S0 up\nstate S1 up\nstate S2 down\nstate S3 up\n\
                 S0 -> S1 : a\nS1 -> S2 : b\nS0 -> S3 on G\nS1 -> S3 on G\nmeasure F = reach(down)";
    // Two stages end within the time 1. The slope of that chance in a is 1/(2e).
    let at_one = 1.0 - 2.0 / std::f64::consts::E;
    for (rate, gap) in [("a=1", 0.0), ("a=1.000000000001", 1e-12), ("a=0.999999999", -1e-9)] {
        assert_twelve_digits(
            &evaluated(model, &["--set", rate])["F"],
            at_one + gap / 2.0 / std::f64::consts::E,
        );
    }
}

#[test]
fn a_value_that_is_rational_is_exact_whatever_the_law() {
    let model =
        "time continuous\nclock G ~ uniform(1, 4)\nstate S0 up\nstate S1 down\nS0 -> S1 : 1/3\nS1 -> S0 on G";
    assert_eq!(evaluated(model, &[])["A"]["exact"], "6/11");
    // A round of the race ends in failure with the chance 1/8 and lasts 47/24, or with 1/2 and 7/4.
    for (law, mtsf) in [("uniform(2, 4)", "68/3"), ("det(2)", "9/2")] {
        let race = format!(
            "time continuous\nclock G ~ uniform(1, 3)\nclock H ~ {law}\nstate S0 up\nstate S1 down\nstate S2 up\n\
             S0 -> S2 on G\nS0 -> S1 on H\nS2 -> S0 : 1"
        );
        assert_eq!(evaluated(&race, &[])["MTSF"]["exact"], mtsf);
    }
}

#[test]
fn the_examples_match_their_textbook_formulas() {
    let files = std::fs::read_dir("examples").unwrap().map(|file| file.unwrap().path());
    for file in files.filter(|file| file.extension().is_some_and(|ending| ending == "rgp")) {
        let (path, text) = (file.to_str().unwrap(), std::fs::read_to_string(&file).unwrap());
        let cases = text.lines().filter_map(|line| line.strip_prefix("case ")?.split(' ').next());
        for case in [vec![]].into_iter().chain(cases.map(|case| vec!["--case", case])) {
            let summary =
                &run(&[&["verify", path, "--format", "json"], &case[..]].concat()).json()["summary"];
            let claims = text.lines().filter(|line| line.starts_with("claim")).count();
            assert!(claims > 0 && summary["holds"] == claims, "{path} {case:?}: {summary}");
        }
    }
}

#[test]
fn what_has_no_answer_is_refused_with_a_way_out() {
    let racing = |first: &str, second: &str, arcs: &str| {
        format!(
            "time continuous\nclock F ~ {first}\nclock G ~ {second}\nstate S0 up\nstate S1 up\nstate S2 down\n{arcs}\nS2 -> S0 : 1"
        )
    };
    let together = "S0 -> S1 on F\nS0 -> S2 on G\nS1 -> S0 : 1";
    let staggered = "S0 -> S1 : 1\nS0 -> S2 on F\nS1 -> S2 on F\nS1 -> S0 on G";
    let interrupted = "S0 -> S1 : 1\nS0 -> S2 on F\nS1 -> S0 on G";
    let models = [
        cold_standby("general", "1"),
        cold_standby("uniform(3, 2)", "1"),
        cold_standby("erlang(2.5, 1)", "1"),
        racing("det(2)", "det(4/2)", together),
        racing("weibull(2, 1)", "det(1)", staggered),
        racing("det(2) resume", "exp(1)", interrupted),
    ];
    let messages = models.map(|model| run_on(model, &["eval", "-"]).refusal());
    crate::common::snapshot("messages-clocks", &messages.join(""));
}
