//! `sweep`, held to `eval` at each point.

use crate::common::{Table, assert_close, run, run_on, words};

const SERIES: &str = include_str!("../../papers/series-standby-geometric.rgp");
const DELAYED: &str = include_str!("../../papers/delayed-repair-general.rgp");

/// Sweeps, and compares every cell with `eval`. Gives the table.
#[track_caller]
fn checked(model: &str, case: &str, vary: &str, tolerance: f64) -> Table {
    let table = Table::new(&run_on(model, &words(&format!("sweep - {case} {vary}"))).success());
    let axes = vary.matches("--vary").count();
    for (index, row) in table.rows.iter().enumerate() {
        let sets: String = table
            .header
            .iter()
            .zip(row)
            .take(axes)
            .map(|(name, value)| format!(" --set {name}={value}"))
            .collect();
        let json = run_on(model, &words(&format!("eval - --format json {case} {sets}"))).json();
        for name in &table.header[axes..] {
            let expected = json["measures"][name]["approx"].as_f64().unwrap_or(f64::INFINITY);
            assert_close(table.column(name)[index], expected, expected.abs().min(f64::MAX) * tolerance);
        }
    }
    table
}

#[test]
fn the_varied_parameters_come_first_and_the_last_runs_fastest() {
    let table = checked(SERIES, "", "--vary a=0..0.1:3 --vary p=0.05,0.07", 1e-14);
    assert_eq!(table.header, ["a", "p", "MTSF", "A", "Ba", "Bb", "P"]);
    assert_eq!(table.column("a"), [0.0, 0.0, 0.05, 0.05, 0.1, 0.1]);
    assert_eq!(table.rows[2][6], "0");
}

#[test]
fn a_profit_that_nearly_cancels_keeps_its_digits() {
    checked(SERIES, "", "--vary a=0.0500001,0.0500000000001,0.04999999999999", 1e-14);
    let csv = run_on(SERIES, &words("sweep - --measure P --vary a=0.05+1e-25,0.05+1e-40")).success();
    let slope = -936000.0 / 619.0;
    for (found, step) in Table::new(&csv).column("P").into_iter().zip([1e-25, 1e-40]) {
        assert_close(found / step, slope, 1e-11);
    }
}

#[test]
fn stiff_models_keep_their_digits_even_beyond_floating_point() {
    let mut model = "time continuous\nparam lambda, mu = 1\nstate S0 up\nmeasure U = 1 - A\n".to_owned();
    for state in 1..=20 {
        let (before, mode) = (state - 1, if state < 20 { "up" } else { "down" });
        model +=
            &format!("state S{state} {mode}\nS{before} -> S{state} : lambda\nS{state} -> S{before} : mu\n");
    }
    checked(&model, "", "--vary lambda=1e-12,1e-3,1,1e9", 1e-14);
    let csv = run_on(&model, &words("sweep - --vary lambda=1e-30")).success();
    assert_eq!(Table::new(&csv).rows, [["1e-30", "1e600", "1", "1e-600"]]);
}

#[test]
fn clocks_of_every_kind_are_swept() {
    checked(DELAYED, "--case erlang", "--vary beta1=0.02,0.3 --vary theta=0,1", 1e-14);
    // The closed form has a factor 1/(alpha1 - alpha2).
    checked(DELAYED, "--case fixed", "--vary alpha1=0.05,0.15,0.150000001", 1e-11);
    checked(include_str!("../../examples/patience-time.rgp"), "--case fixed", "--vary T=0.001,3,40", 1e-11);
    checked(include_str!("../../examples/age-replacement.rgp"), "--case weibull", "--vary T=50,300", 1e-11);
    checked(include_str!("../../examples/resumed-repair.rgp"), "", "--vary mu2=0.1,9", 1e-14);
}

#[test]
fn every_function_works_on_a_reducible_chain() {
    let states = "param a = 0.2, b = 0.3, n = 2\nstate S0 up\nstate S1 up x\nstate S2 down\nstate S3 up y\nstate S4 down y
        S0 -> S1 : a\nS1 -> S0 : b^n count back\nS1 -> S2 : a*b\nS0 -> S3 : b\nS3 -> S4 : a count back\nS4 -> S3 : 1
        measure V = variance_to(down)\nmeasure H = reach(y)\nmeasure F = frequency(back)
        measure T = time_to(y)\nmeasure I = 1/T";
    for time in ["discrete", "discrete from 1", "continuous"] {
        let model = format!("time {time}\n{states}");
        checked(&model, "", "--vary a=0,0.1,0.5 --vary b=0.25,0.5", 1e-14);
        checked(&model, "", "--vary n=1,3", 1e-14);
    }
}

#[test]
fn an_invalid_point_is_reported_in_its_row() {
    let model = "time discrete\nparam a = 0.5\nstate S0 up\nstate S1 down\nS0 -> S1 : a\nS0 -> S0 : 0.25\nS1 -> S0 : 0.5
        measure X = 1/(A - 1/2)";
    let outcome = run_on(model, &words("sweep - --vary a=-0.1,0.25,0.5,0.75,0.8"));
    crate::common::snapshot("sweep-invalid", &format!("{}{}", outcome.stdout, outcome.stderr));
    assert_eq!(outcome.status, Some(0));
}

#[test]
fn what_no_point_can_mend_is_an_error() {
    let refusal =
        |options: &str| run(&words(&format!("sweep papers/delayed-repair-general.rgp {options}"))).refusal();
    assert!(refusal("--vary theta=1,2").contains("G1 is `general`"));
    assert!(refusal("--vary theta=1..2:4000 --vary K0=1..2:4000").contains("--max-points"));
    assert!(refusal("--vary theta=1..2:1e30").contains("--max-points"));
    assert!(refusal("--vary theta=1..2:4 --max-points 3").contains("limit of 3 points"));
    assert!(refusal("--vary theta=1..2:0.1").contains("not a step"));
    assert!(refusal("--vary theta=1 --vary θ=2").contains("varied twice"));
    assert!(refusal("--vary teta=1").contains("did you mean"));
    assert!(refusal("--vary theta").contains("expected a parameter and its values"));
    let unset = "time continuous\nparam a, b\nstate S0 up\nstate S1 down\nS0 -> S1 : a*b";
    assert!(run_on(unset, &words("sweep - --vary a=1,2")).refusal().contains("`b` has no value"));
}

#[test]
fn many_points_come_out_in_order() {
    let model = "time continuous\nparam a, b\nstate S0 up\nstate S1 down\nS0 -> S1 : a\nS1 -> S0 : b";
    let table = Table::new(&run_on(model, &words("sweep - --vary a=1..211:211 --vary b=1..97:97")).success());
    let found = table.column("A");
    assert_eq!(found.len(), 211 * 97);
    for (index, found) in found.into_iter().enumerate() {
        let (a, b) = ((index / 97 + 1) as f64, (index % 97 + 1) as f64);
        assert_close(found, b / (a + b), 1e-15);
    }
}
