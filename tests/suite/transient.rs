//! `transient`, held to closed forms, to random histories and to the long run.

use crate::common::{Table, assert_close, run_on, words};
use rand::{RngExt, SeedableRng};

const SERIES: &str = include_str!("../../papers/series-standby-geometric.rgp");

/// A unit that fails and is repaired by these arcs.
fn unit(time: &str, lines: &str) -> String {
    format!("time {time}\nstate U up\nstate D down\n{lines} count repair\nmeasure V = frequency(repair)")
}

fn table(model: &str, options: &str) -> Table {
    Table::new(&run_on(model, &words(&format!("transient - {options}"))).success())
}

#[track_caller]
fn check(table: &Table, name: &str, tolerance: f64, expected: impl Fn(f64) -> f64) {
    for (time, found) in table.column("t").into_iter().zip(table.column(name)) {
        assert_close(found, expected(time), tolerance * expected(time).abs().max(1.0));
    }
}

fn poisson(count: i32, mean: f64) -> f64 {
    (1..=count).fold((-mean).exp(), |chance, k| chance * mean / f64::from(k))
}

#[test]
fn discrete_time_is_exact_on_request() {
    let model =
        unit("discrete", "measure P = 10*A - 2*V - 1\nmeasure Q = A/(1 + V)\nU -> D : 1/4\nD -> U : 1/2");
    let csv = run_on(&model, &words("transient - --at 0..2 --exact")).success();
    let expected = "t,R,A,P,Q,V,total(A),total(P),total(V)\n0,1,1,9,1,0,0,0,0\n1,3/4,3/4,25/4,2/3,1/8,1,9,0\n\
        2,9/16,11/16,89/16,22/37,5/32,7/4,61/4,1/8\n";
    assert_eq!(csv, expected);
    let decimals = table(&model, "--at 0..40,1e9");
    check(&decimals, "A", 1e-12, |t| (2.0 + 0.25f64.powf(t)) / 3.0);
    check(&decimals, "total(A)", 1e-11, |t| 2.0 * t / 3.0 + (1.0 - 0.25f64.powf(t)) * 4.0 / 9.0);
}

#[test]
fn a_billion_steps_keep_a_rare_failure_and_a_period() {
    check(&table(&unit("discrete", "U -> D : 1e-9\nD -> U : 0.5"), "--at 1e9"), "R", 1e-12, |t| {
        (t * (-1e-9f64).ln_1p()).exp()
    });
    assert_eq!(
        table(&unit("discrete", "U -> D : 1\nD -> U : 1"), "--at 1e9,1e9+1,1e30+1").column("A"),
        [1.0, 0.0, 0.0]
    );
}

#[test]
fn continuous_time_matches_the_closed_form_however_stiff() {
    for (lambda, mu) in [(0.1, 2.0), (1e-9, 1e6), (1e5, 1e-7)] {
        let found = table(
            &unit("continuous", &format!("U -> D : {lambda:e}\nD -> U : {mu:e}")),
            "--at 0,1e-6,0.3,7,1e9,1e15",
        );
        let down = |t: f64| -lambda / (lambda + mu) * (-(lambda + mu) * t).exp_m1();
        check(&found, "R", 1e-11, |t| (-lambda * t).exp());
        check(&found, "A", 1e-11, |t| 1.0 - down(t));
        check(&found, "total(V)", 1e-11, |t| mu * (lambda * t - down(t)) / (lambda + mu));
    }
}

#[test]
fn a_large_model_is_stepped() {
    let found = table(
        &unit("continuous", "clock F ~ erlang(3000, 10)\nU -> D on F\nD -> U : 1"),
        "--at 310,290 --measure R",
    );
    let term = |k: i32, mean: f64| (f64::from(k) * mean.ln() - mean - libm::lgamma(f64::from(k + 1))).exp();
    check(&found, "R", 1e-10, |t| (0..3000).map(|k| term(k, 10.0 * t)).sum());
}

#[test]
fn a_fixed_repair_time_keeps_its_kinks() {
    let found = table(
        &unit("continuous", "clock G ~ det(2)\nU -> D : 0.5\nD -> U on G"),
        "--at 0,1,2,2.0001,4,7.3,50",
    );
    let cycles = |t: f64| (0..=(t / 2.0) as i32).map(move |k| (k, 0.5 * (t - 2.0 * f64::from(k))));
    check(&found, "A", 1e-8, |t| cycles(t).map(|(k, mean)| poisson(k, mean)).sum());
    let at_least = |(k, mean): (i32, f64)| 1.0 - (0..k).map(|fewer| poisson(fewer, mean)).sum::<f64>();
    check(&found, "total(V)", 1e-8, |t| cycles(t).skip(1).map(at_least).sum());
}

#[test]
fn two_fixed_times_jump_for_ever() {
    let model = unit("continuous", "clock F ~ det(1/3)\nclock G ~ det(0.1)\nU -> D on F\nD -> U on G");
    let found = table(&model, "--at 0.3,1/3,13/30,1300/30-1e-9,1300/30");
    assert_eq!(found.column("A"), [1.0, 0.0, 1.0, 0.0, 1.0]);
    assert_eq!(found.column("total(V)"), [0.0, 0.0, 1.0, 99.0, 100.0]);
}

#[test]
fn a_density_that_is_infinite_at_zero_is_followed() {
    // A cycle is then Erlang with two stages.
    let model =
        unit("continuous", "clock F ~ gamma(1.5, 1)\nclock G ~ gamma(0.5, 1)\nU -> D on F\nD -> U on G");
    let found = table(&model, "--at 0.001,1,10,1000");
    check(&found, "V", 1e-7, |t| (1.0 - (-2.0 * t).exp()) / 2.0);
    check(&found, "total(V)", 1e-7, |t| t / 2.0 - (1.0 - (-2.0 * t).exp()) / 4.0);
}

#[test]
fn a_steep_density_after_a_fixed_time_has_not_begun_at_that_time() {
    let model = unit(
        "continuous",
        "measure X = 1/A\nclock F ~ det(0.3)\nclock G ~ weibull(0.4, 1)\nU -> D on F\nD -> U on G",
    );
    check(&table(&model, "--at 0.3,0.3001,0.5 --measure A"), "A", 1e-8, |t| {
        1.0 - (-(t - 0.3f64).powf(0.4)).exp()
    });
    assert!(table(&model, "--at 0.3 --measure X").rows[0][1].starts_with("invalid"));
}

#[test]
fn the_renewal_equations_agree_with_phases() {
    // A shape that is not quite whole keeps the clocks from being expanded.
    let model = format!(
        "{}\ncase near : G ~ gamma(2 + 1e-12, 2*mu), H ~ gamma(1 + 1e-12, 1/T)",
        include_str!("../../examples/patience-time.rgp")
    );
    let [phases, renewal] =
        ["erlang", "near"].map(|case| table(&model, &format!("--at 0.5,4,60 --case {case}")));
    for name in &phases.header {
        for (expected, found) in phases.column(name).into_iter().zip(renewal.column(name)) {
            assert_close(found, expected, 1e-7 * expected.max(1.0));
        }
    }
}

#[test]
fn clocks_that_outlive_each_other_agree_with_random_histories() {
    const HISTORIES: u32 = 400_000;
    let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(1);
    let (time, mut up, mut unfailed) = (25.0, 0, 0);
    for _ in 0..HISTORIES {
        let mut draw =
            || (10.0 * (-random.random::<f64>().ln()).powf(1.0 / 1.5), random.random_range(0.0..4.0));
        let (mut now, mut is_up, mut has_failed) = (draw().0, true, false);
        while now <= time {
            let (life, repair) = draw();
            has_failed |= life < repair && now + life <= time;
            is_up = !(now + life..now + repair).contains(&time);
            now += life.max(repair);
        }
        (up, unfailed) = (up + u32::from(is_up), unfailed + u32::from(!has_failed));
    }
    let found = table(include_str!("../../examples/cold-standby.rgp"), "--case mixed --at 25");
    for (name, count) in [("A", up), ("R", unfailed)] {
        let share = f64::from(count) / f64::from(HISTORIES);
        assert_close(
            found.column(name)[0],
            share,
            4.0 * (share * (1.0 - share) / f64::from(HISTORIES)).sqrt(),
        );
    }
}

#[test]
fn every_measure_tends_to_its_long_run_value() {
    let models = [
        (SERIES, ""),
        (include_str!("../../papers/vanishing-repairman-geometric.rgp"), ""),
        (include_str!("../../papers/duplicate-unit-correlated.rgp"), ""),
        (include_str!("../../papers/delayed-repair-general.rgp"), "--case erlang"),
        (include_str!("../../examples/cold-standby.rgp"), "--case fixed"),
        (include_str!("../../examples/patience-time.rgp"), "--case weibull"),
        (include_str!("../../examples/resumed-repair.rgp"), ""),
    ];
    for (model, case) in models {
        let found = table(model, &format!("{case} --at 1e9"));
        let json = run_on(model, &words(&format!("eval - {case} --format json"))).json();
        for (name, value) in json["measures"].as_object().unwrap().iter().filter(|(name, _)| *name != "MTSF")
        {
            let value = value["approx"].as_f64().unwrap();
            check(&found, name, 1e-8, |_| value);
            assert_close(
                found.column(&format!("total({name})"))[0] / 1e9,
                value,
                1e-5 * value.abs().max(1.0),
            );
        }
    }
}

#[test]
fn the_error_is_stated_and_bad_requests_are_refused() {
    let outcome = |model: &str, options: &str| run_on(model, &words(&format!("transient - {options}")));
    assert!(outcome(SERIES, "--at 5").stderr.contains("estimated error"));
    assert!(outcome(SERIES, "--at 5 --format json").json()["error"].as_f64().unwrap() < 1e-12);
    assert!(outcome(SERIES, "--at 0.5").refusal().contains("whole number of steps"));
    assert!(outcome(SERIES, "--at -1").refusal().contains("negative"));
    assert!(outcome(SERIES, "--at 1e9 --exact").refusal().contains("leave out --exact"));
    assert!(outcome(SERIES, "--at 0..1e9").refusal().contains("--max-points"));
    assert!(outcome(SERIES, "--at 1 --measure MTSF").refusal().contains("not a function of time"));
    let resumed = include_str!("../../examples/resumed-repair.rgp");
    assert!(outcome(resumed, "--at 1 --exact").refusal().contains("not rational"));
    assert!(
        outcome(&resumed.replace("erlang(3, 3*mu2)", "det(2)"), "--at 1")
            .refusal()
            .contains("no regeneration")
    );
}
