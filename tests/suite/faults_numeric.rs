//! The models in `tests/faults` on which a number, a root or an export can go wrong, and others of their kinds.

use serde_json::{Value, json};

use crate::common::{Table, assert_close, run, run_on, words};

/// Runs a command line whose second word names a file in `tests/faults`.
fn outcome(line: &str) -> crate::common::Run {
    let mut args = words(line);
    let file = format!("tests/faults/{}.rgp", args[1]);
    args[1] = &file;
    run(&args)
}

fn text(line: &str) -> String {
    outcome(line).success().split_whitespace().collect::<Vec<_>>().join(" ")
}

fn answer(line: &str) -> Value {
    outcome(&format!("{line} --format json")).json()
}

fn approx(value: &Value) -> f64 {
    value["approx"].as_f64().unwrap_or_else(|| panic!("no number in {value}"))
}

fn verdicts(file: &str) -> Vec<Value> {
    answer(&format!("verify {file}"))["claims"]
        .as_array()
        .unwrap()
        .iter()
        .map(|claim| claim["verdict"].clone())
        .collect()
}

/// The stated digits are true, and there are at least `least` of them.
#[track_caller]
fn assert_digits(value: &Value, truth: f64, least: i64) {
    let digits = value["digits"].as_i64().unwrap();
    assert!(digits >= least, "{value}");
    assert_close(approx(value), truth, truth.abs() * 0.1f64.powi(digits as i32).max(2e-12));
}

#[test]
fn stated_digits_are_true_where_the_ends_of_a_race_nearly_meet() {
    assert_digits(&answer("eval digits-overstated --measure F")["measures"]["F"], 4.999_999_859_18e-9, 12);
    // The chance that the second clock ends first is the gap squared over 2·0.2·0.4, less what a rare failure takes.
    let model = "time continuous\nclock G ~ uniform(0.1, 0.3)\nclock M ~ uniform(0.2999999, 0.6999999)
        clock W ~ weibull(2, 1e9)\nstate S0 up\nstate S1 up\nstate S2 down\nS0 -> S1 on G\nS0 -> S2 on M\nS0 -> S1 on W
        measure X = reach(down)";
    let found = run_on(model, &words("eval - --measure X --format json")).json();
    assert_digits(&found["measures"]["X"], 1e-14 / 0.16, 6);
}

#[test]
fn a_high_availability_is_not_flat() {
    assert_eq!(verdicts("flat-within-rounding"), ["holds", "holds"]);
    assert_close(approx(&answer("optimize flat-within-rounding --max A --for k=2..10")["at"]), 4.3324, 1e-4);
    let best = answer("optimize flat-within-rounding --set lambda=1e-7 --max A --for mu=1..10");
    assert_eq!(best["at"]["exact"], "10");
    // To first order U = λ²·E[G²]/2, and E[G²] = 4.
    for lambda in [1e-6, 1e-12] {
        let found = answer(&format!(
            "sensitivity flat-within-rounding --measure A --for lambda --set lambda={lambda:e}"
        ));
        let slope = approx(&found["measures"]["A"]["parameters"]["lambda"]["derivative"]);
        assert_close(slope, -4.0 * lambda, 1e-4 * lambda);
    }
    let found = answer("solve flat-within-rounding A=1-2e-20 --for lambda=1e-11..1e-9");
    assert_close(approx(&found["roots"][0]), 1e-10, 1e-18);
}

#[test]
fn a_jump_at_the_edge_of_a_range_is_not_constant() {
    assert!(
        text("optimize optimize-not-constant --max A --for c=0.9..1")
            .contains("greatest at c = 1, where A = 10/11")
    );
    assert!(
        text("optimize optimize-not-constant --min A --for c=0.9..1")
            .contains("least at c = 9/10 = 0.9, where A = 0")
    );
    let words = text("solve optimize-not-constant A=0 --for c=0.9..1");
    assert!(
        words.contains(
            "between 0.9 and 1 is a root. At c = 1 the diagram changes shape, and there is no root"
        ),
        "{words}"
    );
    assert_eq!(answer("solve optimize-not-constant A=10/11 --for c=0.9..1")["roots"][0]["exact"], "1");
    assert!(text("optimize optimize-not-constant --max A --for mu=1..2").contains("does not depend on mu"));
}

#[test]
fn an_arc_that_cannot_be_taken_is_in_no_closed_form() {
    assert_eq!(verdicts("race-impossible-arc"), ["differs", "differs", "holds"]);
    let found = answer("solve race-impossible-arc A=0.98 --for T=10..150");
    assert_eq!((&found["roots"][0]["exact"], &found["jumps"][0]["exact"]), (&json!("49"), &json!("100")));
    let best = answer("optimize race-impossible-arc --max A --for T=10..150");
    assert_eq!([&best["at"]["exact"], &best["value"]["exact"], &best["method"]], ["100", "100/101", "exact"]);
    let forms = text("derive race-impossible-arc --in parameters");
    assert!(
        forms.contains("hold where T is at most 100") && forms.contains("A = T*mu/(1 + T*mu) Lost = 0"),
        "{forms}"
    );
    assert_eq!(answer("derive race-impossible-arc --in parameters")["conditions"], json!(["T <= 100"]));
    let slope = text("sensitivity race-impossible-arc --measure A --for T --closed-form");
    assert!(slope.contains("T is at most 100") && slope.contains("mu/(1 + T*mu)^2"), "{slope}");
    for (at, slope) in [("80", json!("1/6561")), ("100", Value::Null), ("101", json!("0"))] {
        let found = answer(&format!("sensitivity race-impossible-arc --measure A --for T --set T={at}"));
        assert_eq!(found["measures"]["A"]["parameters"]["T"]["derivative"]["exact"], slope);
    }
}

#[test]
fn a_chance_that_underflows_is_not_zero() {
    let found = answer("eval race-underflow --measure A --measure Fails");
    assert_eq!([&found["measures"]["A"]["exact"], &found["measures"]["Fails"]["exact"]], ["0", "1"]);
    assert!(
        outcome("eval race-underflow --measure MTSF")
            .refusal()
            .contains("beyond the range of floating point")
    );
    assert_eq!(
        Table::new(&outcome("sweep race-underflow --vary T=3,4,5 --measure A").success()).column("A"),
        [0.0; 3]
    );
    let unit = "time continuous\nstate U up\nstate D down\nU -> D : 1\nD -> U : 1";
    let table = Table::new(&run_on(unit, &words("transient - --at 200,1000 --measure R")).success());
    assert_close(table.rows[0][1].parse().unwrap(), (-200f64).exp(), 1e-95);
    assert!(table.rows[1][1].starts_with("unknown (size below 1e-2"), "{:?}", table.rows);
}

#[test]
fn rare_events_in_time_keep_their_digits() {
    let report = text("report unknown-as-zero --format text");
    assert!(report.contains("100 1.31891 3.38128"), "{report}");
    let table = Table::new(&outcome("transient unknown-as-zero --at 100").success());
    assert_close(table.column("U")[0], 2.381_276_030_85e-12, 1e-19);
    assert!(text("plot unknown-as-zero --measure Y --at 0..100 --format latex").contains("(100,3.381276"));
}

#[test]
fn an_unknown_value_is_never_shown_as_zero() {
    let model = "time continuous\nparam x = 1\nclock G ~ weibull(1.5, 2)\nclock H ~ weibull(1.5, 2 + 1e-30)
        state S0 up\nstate S1 down\nS0 -> S1 on G\nS0 -> S1 : x\nS1 -> S0 on H\nS1 -> S0 : x
        measure E = 1e20*(A - 1/2)\ntable : E for x = 1, 2";
    let outcome = |line: &str| run_on(model, &words(line));
    let value = &outcome("eval - --measure E --format json").json()["measures"]["E"];
    assert_eq!((&value["approx"], &value["digits"]), (&Value::Null, &json!(0)));
    for line in ["eval - --measure E", "sweep - --measure E --vary x=1,2", "report - --format text"] {
        assert!(outcome(line).success().contains("unknown"), "{line}");
    }
    assert!(outcome("plot - --measure E --vary x=1..2:3").refusal().contains("unknown"));
    assert_eq!(outcome("solve - E --for x=1..2 --format json").json()["signs"][0]["sign"], "unknown");
}

#[test]
fn a_value_that_only_tends_to_the_target_gives_no_roots() {
    let found = answer("solve other-verdicts --case fixed MTSF=20 --for T=1..1000");
    assert_eq!((&found["roots"], &found["signs"][0]["sign"]), (&json!([]), &json!("positive")));
}

#[test]
fn infinite_times_do_not_cancel() {
    let value = |formula: &str| {
        let model = format!(
            "time continuous\nstate S0 up\nstate S1 up\nstate S2 down\nS0 -> S1 : 1\nS0 -> S2 : 1\nmeasure X = {formula}"
        );
        run_on(model, &words("eval - --measure X --format json"))
    };
    for formula in [
        "MTSF - MTSF",
        "2*MTSF - time_to(down)",
        "(MTSF + 1) - MTSF",
        "MTSF/MTSF",
        "0*MTSF",
        "1/(MTSF^2 - MTSF)",
    ] {
        assert!(value(formula).refusal().contains("has no value"), "{formula}");
    }
    for (formula, exact) in [("1/MTSF", "0"), ("MTSF + 2*MTSF - 1", "inf"), ("MTSF/(MTSF + 1)", "1")] {
        assert_eq!(value(formula).json()["measures"]["X"]["exact"], exact);
    }
}

#[test]
fn exported_names_do_not_clash() {
    let script = outcome("export export-names --to sympy");
    assert!(script.stderr.contains("mean_G_") && script.stdout.contains("General(\"G\", \"G_\")"));
    for (name, to) in [("zip", "sympy"), ("dict", "sympy"), ("minmax", "prism"), ("Rmaxmin", "prism")] {
        let model = format!("time continuous\nparam {name} = 1\nstate U up\nstate D down\nU -> D : {name}");
        assert!(run_on(model, &["export", "-", "--to", to]).stderr.contains(&format!("called {name}_ here")));
    }
}

#[test]
fn a_reward_is_read_wherever_it_stands() {
    let file = std::fs::read_to_string("tests/faults/reward-after-label.drn").unwrap();
    for line in
        ["!3 down [100]", "!3 down[100]", "down [100] !3", "!3[100] \"down\"", "!3 [100] down \"a [1]\""]
    {
        let model = run_on(file.replace("!3 down [100]", line), &["import", "-"]).success();
        assert_eq!(
            run_on(model, &words("eval - --format json")).json()["measures"]["cost"]["exact"],
            "40",
            "{line}"
        );
    }
    assert!(
        run_on(file.replace("down", "[1] down"), &["import", "-"]).refusal().contains("two lists of rewards")
    );
    for down in ["down", "failed"] {
        let shown =
            run_on(file.replace("init", "init a\u{1b}]0;x\u{7}\u{9b}b"), &["import", "-", "--down", down]);
        let all = shown.stdout + &shown.stderr;
        assert!(all.contains("\\u{1b}") && !all.contains(['\u{1b}', '\u{7}', '\u{9b}']), "{all}");
    }
}

#[test]
fn narrow_axes_are_drawn_less_a_round_number() {
    let picture = |options: &str| text(&format!("plot plot-axes {options} --format latex"));
    assert!(picture("--measure P --vary mu=1000000..1000001").contains("xlabel={$\\mu - 1000000$}"));
    let logarithmic = picture("--measure A --log --vary mu=0.001..0.01");
    assert!(logarithmic.contains("ylabel={$A - 1$}") && !logarithmic.contains("ymode"), "{logarithmic}");
    let both = run_on(
        std::fs::read_to_string("tests/faults/plot-axes.rgp").unwrap() + "measure B = 1 - 2*U",
        &words("plot - --measure A,B --vary mu=0.001..0.01 --format latex"),
    );
    assert!(both.success().contains("ylabel={$A - 1,\\ B - 1$}"));
}
