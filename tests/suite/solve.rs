//! `solve` and `optimize`.

use crate::common::{assert_close, run, run_on, words};
use serde_json::Value;

/// A = 1/(1 + x), and with a fixed time of 1 for the clock, MTSF = (2 - e^-x)/(x - x e^-x).
const UNIT: &str = "time continuous\nparam x\nstate S0 up\nstate S1 down\nS0 -> S1 : x\nS1 -> S0 : 1";
const STANDBY: &str = "time continuous\nparam x\nclock G ~ det(1)\nstate S0 up\nstate S1 up\nstate S2 down
    S0 -> S1 : x\nS1 -> S2 : x\nS1 -> S0 on G\nS2 -> S1 on G";

fn answer(model: &str, line: &str) -> Value {
    run_on(model, &words(&format!("{line} --format json"))).json()
}

fn field(list: &Value, name: &str) -> Vec<Value> {
    list.as_array().unwrap().iter().map(|item| item[name].clone()).collect()
}

fn approx(value: &Value) -> f64 {
    value["approx"].as_f64().unwrap()
}

#[test]
fn the_break_even_values_of_the_papers_are_exact() {
    let series = include_str!("../../papers/series-standby-geometric.rgp");
    for (b, roots) in [("0.005", ["1/20", "7/100", "9/100"]), ("0.01", ["11/240", "77/1200", "33/400"])] {
        for (p, root) in ["0.05", "0.07", "0.09"].into_iter().zip(roots) {
            let found = answer(series, &format!("solve - P=0 --for a=0.01..0.2 --set b={b} --set p={p}"));
            assert_eq!(field(&found["roots"], "exact"), [root]);
            assert_eq!(field(&found["signs"], "sign"), ["positive", "negative"]);
        }
    }
    let vanishing = include_str!("../../papers/vanishing-repairman-geometric.rgp");
    for (p, a) in itertools::iproduct!(["0.08", "0.1", "0.12"], ["0.5", "0.6"]) {
        let found = answer(vanishing, &format!("solve - P=0 --for c=0.001..1 --set p={p} --set a={a}"));
        assert_eq!((&found["roots"], &found["method"]), (&Value::Array(Vec::new()), &"exact".into()));
    }
}

#[test]
fn a_double_root_counts_and_a_pole_does_not() {
    let found = answer(UNIT, "solve - (A-1/2)^2*(x^2-2)/(A-1/4)=0 --for x=0..10");
    assert_eq!(field(&found["roots"], "exact"), ["1".into(), Value::Null]);
    assert_eq!(field(&found["roots"], "multiplicity"), [2, 1]);
    assert_close(approx(&found["roots"][1]), 2f64.sqrt(), 1e-15);
    assert_eq!(field(&found["poles"], "exact"), ["3"]);
    assert_eq!(field(&found["signs"], "sign"), ["negative", "negative", "positive", "negative"]);
}

#[test]
fn close_roots_and_roots_at_the_ends_are_found() {
    let found = answer(UNIT, "solve - x*(A-1/2)*(x-1-1e-30)*(x-2)=0 --for x=0..2");
    assert_eq!(field(&found["roots"], "approx"), [0.0, 1.0, 1.0, 2.0]);
}

#[test]
fn a_search_finds_crossings_and_touches_and_passes_over_poles() {
    let mtsf = |x: f64| (2.0 - (-x).exp()) / (x * (1.0 - (-x).exp()));
    for (equation, tolerance) in [("MTSF=10", 1e-10), ("(MTSF-10)^2", 1e-5)] {
        let found = answer(STANDBY, &format!("solve - {equation} --for x=0.1..1"));
        assert_eq!(
            (field(&found["roots"], "exact"), &found["method"]),
            (vec![Value::Null], &"numerical".into())
        );
        assert_close(mtsf(approx(&found["roots"][0])), 10.0, tolerance);
    }
    let found = answer(STANDBY, "solve - 1/(MTSF-10) --for x=0.1..1");
    assert_eq!([&found["roots"], &found["poles"]].map(|list| field(list, "approx").len()), [0, 1]);
    let best = answer(STANDBY, "optimize - --max 1/(MTSF-10) --for x=0.1..1");
    assert_eq!((&best["value"]["exact"], &best["attained"]), (&"inf".into(), &false.into()));
}

#[test]
fn a_rational_optimum_is_exact_inside_and_at_an_end() {
    let best = answer(UNIT, "optimize - --min 9*A+x --for x=0..10");
    assert_eq!([&best["at"]["exact"], &best["value"]["exact"]], ["2", "5"]);
    let best = answer(UNIT, "optimize - --max 9*A+x --for x=0..10");
    assert_eq!([&best["at"]["exact"], &best["value"]["exact"]], ["10", "119/11"]);
}

/// The textbook condition: hazard(T)·∫S − F(T) = cp/(cf − cp), and the cost is then (cf − cp)·hazard(T).
#[test]
fn the_optimal_age_of_replacement_meets_the_textbook_condition() {
    let survival = |t: f64| (-(t / 300.0).powf(2.5)).exp();
    let hazard = |t: f64| 2.5 / 300.0 * (t / 300.0).powf(1.5);
    let life = |age: f64| {
        (0..20_000).map(|step| survival(age * (f64::from(step) + 0.5) / 2e4) * age / 2e4).sum::<f64>()
    };
    let halve = |(low, high): (f64, f64), _| {
        let age = low.midpoint(high);
        if hazard(age) * life(age) - (1.0 - survival(age)) < 1.0 / 9.0 { (age, high) } else { (low, age) }
    };
    let (age, _) = (0..45).fold((1.0, 900.0), halve);
    let best = answer(
        include_str!("../../examples/age-replacement.rgp"),
        "optimize - --case weibull --min Cost --for T=1..900",
    );
    assert_close(approx(&best["at"]), age, 1e-4);
    assert_close(approx(&best["value"]), 900.0 * hazard(age), 1e-9);
}

#[test]
fn a_range_with_invalid_values_is_refused() {
    let refusal = run_on(UNIT, &words("solve - A=0.5 --for x=-1..2")).refusal();
    assert!(
        refusal.contains("not valid for x from -1 to 0: the arc S0 -> S1 has the negative rate"),
        "{refusal}"
    );
}

#[test]
fn a_plateau_gives_its_end() {
    let best = answer(
        include_str!("../../examples/patience-time.rgp"),
        "optimize - --case fixed --max P --for T=0.1..900",
    );
    assert_eq!(best["at"]["exact"], "900");
}

#[test]
fn the_answers_and_refusals_in_words() {
    let lines = [
        "solve P=0 --for a=0.01..0.2",
        "solve A==2 --for a=0..1",
        "solve 1/P --for a=0.01..0.2",
        "solve A-Ba --for p=0.01..0.2 --set a=0",
        "solve P>0 --for a=0..1",
        "solve P=0 --for c=0..1",
        "optimize --max P-300*p --for p=0..1",
        "optimize --max MTSF --for K0=1..2",
        "optimize --min 1/P --for a=0.01..0.2",
    ];
    let transcript = lines.map(|line| {
        let mut args = words(line);
        args.insert(1, "papers/series-standby-geometric.rgp");
        let outcome = run(&args);
        format!("$ {line}\n{}{}", outcome.stdout, outcome.stderr)
    });
    crate::common::snapshot("solve-words", &transcript.join("\n"));
}

#[test]
fn a_stretch_of_zeros_begins_where_it_does() {
    let found =
        run_on(STANDBY, &["solve", "-", "MTSF*(sqrt((x - 60)^2) - (x - 60)) = 0", "--for", "x=10..200"]);
    assert!(found.success().contains("between 60 and 200"));
}
