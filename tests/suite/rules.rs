//! Models that give variables and rules mean what their listed diagrams do.

use crate::common::{Table, run, run_on, snapshot, words};

const K_OF_N: &str = include_str!("../../examples/k-out-of-n.rgp");

fn on(model: &str, line: &str) -> String {
    run_on(model, &words(line)).success()
}

fn measures(model: &str, line: &str) -> serde_json::Value {
    run_on(model, &words(&format!("{line} --format json"))).json()["measures"].take()
}

#[test]
fn the_families_give_the_values_and_closed_forms_of_their_listed_diagrams() {
    for (family, n, case) in [
        ("warm-standby", 4, ""),
        ("geometric", 4, ""),
        ("three-mode", 3, ""),
        ("distinct", 3, ""),
        ("general-repair", 3, "--case erlang"),
    ] {
        let [rules, listed] = ["benches/rules", "tests/models/families"]
            .map(|folder| std::fs::read_to_string(format!("{folder}/{family}.rgp")).unwrap());
        assert!(rules.lines().count() <= 10);
        let values = measures(&rules, &format!("eval - {case} --set n={n}"));
        assert!(values["MTSF"]["exact"].is_string());
        assert_eq!(values, measures(&listed, &format!("eval - {case}")), "{family}");
        let (ours, theirs) = (
            measures(&rules, &format!("derive - --in parameters --set n={n}")),
            measures(&listed, "derive - --in parameters"),
        );
        for (measure, part) in itertools::iproduct!(["MTSF", "A"], ["numerator", "denominator"]) {
            assert_eq!(
                ours[measure][part].as_str().unwrap(),
                theirs[measure][part].as_str().unwrap(),
                "{family}"
            );
        }
    }
}

#[test]
fn states_are_named_breadth_first_and_labelled() {
    snapshot("rules-expanded", &on(K_OF_N, "expand - --set n=2 --set k=1 --set a=0.8"));
}

#[test]
fn every_command_works_on_rules_at_another_size() {
    let listed = on(K_OF_N, "expand - --set n=4");
    for command in [
        "check - --format json",
        "eval - --case fixed",
        "derive - --case exponential --measure Working --in parameters --format json",
        "sweep - --case erlang --vary lambda=0.1,0.2",
        "transient - --case erlang --at 1,5",
        "simulate - --case fixed --measure Working",
        "sensitivity - --case erlang --measure A",
        "solve - A=0.99 --case erlang --for lambda=0.01..0.2",
        "diagram - --format dot",
    ] {
        assert_eq!(on(K_OF_N, &format!("{command} --set n=4")), on(&listed, command), "{command}");
    }
    assert!(on(K_OF_N, "report - --case erlang --format html").contains("More units"));
}

#[test]
fn an_average_is_the_mean_of_the_binomial_law() {
    let model = "time continuous\nsize n = 5\nparam a = 1, b = 3, c = 7\nvar x = 0 in 0..n\nlet idle = n - x\n\
        when x < n -> x = x + 1 : idle*a\nwhen x > 0 -> x = x - 1 : x*b\n\
        measure M = average(x), V = average(x*x) - M^2, C = average(c*idle - 30) + min(n, 2)";
    let values = measures(model, "eval -");
    assert_eq!(["M", "V", "C"].map(|name| values[name]["exact"].as_str().unwrap()), ["5/4", "15/16", "-7/4"]);
}

#[test]
fn changes_read_the_old_values_and_named_values_compare_by_name() {
    let model = "time discrete\nvar a = on in on, off\nvar b = off in off, on\nvar x = 0 in -1..1, y = 1 in 0..1\n\
        tag same when a == b\nDOWN WHEN not (x ≥ 0 and (y + 1) ≠ 0) or same\n\
        when a != b and 0 <= x < 2 -> a = b, b = a, x = y, y = x : 1/2";
    assert!(
        on(model, "expand -")
            .contains("state S1 \"a = off, b = on, x = 1, y = 0\" up\n\nS0 -> S1 : 1/2\nS1 -> S0")
    );
}

#[test]
fn a_size_is_swept_and_searched() {
    let spares = "examples/spares.rgp";
    let table =
        Table::new(&run(&["sweep", spares, "--vary", "spares=0..6", "--measure", "A,Cost"]).success());
    assert_eq!(table.column("spares"), [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0]);
    // The masses of the birth-and-death chain are 1, 1/2, 1/8, 1/32, …
    for (spares, found) in (0..).zip(table.column("A")) {
        let masses: Vec<_> = (0..=spares + 1)
            .map(|failed| if failed == 0 { 1.0 } else { 2.0 * 0.25f64.powi(failed) })
            .collect();
        assert!((found - 1.0 + masses[masses.len() - 1] / masses.iter().sum::<f64>()).abs() < 1e-12);
    }
    for equation in ["A >= 0.999", "A = 0.999"] {
        assert_eq!(
            run(&["solve", spares, equation, "--for", "spares=0..10", "--format", "json"]).json()["roots"][0]
                ["exact"],
            "5"
        );
    }
    assert_eq!(
        run(&words("optimize examples/spares.rgp --min Cost --for spares=0..10 --format json")).json()["at"]
            ["exact"],
        "3"
    );
}

#[test]
fn claims_are_checked_at_their_own_sizes() {
    let claims = "claim \"two\" : MTSF = (3*lam + mu)/(2*lam^2)\nclaim \"one\" at n = 1 : MTSF = 1/lam\n\
        claim \"wrong\" at n = 3 : MTSF = 1/lam\ncase three : n = 3\nclaim \"p\" in three : p[2,3] = lam/(lam + mu)";
    let model = include_str!("../../benches/rules/warm-standby.rgp")
        .replace("lam + (n - 1 - failed)*nu", "(n - failed)*lam")
        + claims;
    let found = run_on(model, &words("verify - --format json")).json();
    let holds = found["claims"].as_array().unwrap().iter().map(|claim| claim["verdict"] == "holds");
    assert_eq!(holds.collect::<Vec<_>>(), [true, true, false, true], "{found}");
    assert_eq!(found["summary"]["holds"], 3);
}

#[test]
fn the_new_words_are_still_names() {
    for word in words("size var when tag for and or not average sum min max binomial true expand") {
        let model = format!(
            "time continuous\nparam {word} = 2\nstate {word} up\nstate S1 down\n{word} -> S1 : (1 +\n{word} - 1)\nS1 -> {word} : 3 count {word}\n\
             case {word} : {word} = 1\nmeasure F = frequency({word})*fraction({word})"
        );
        assert_eq!(measures(&model, &format!("eval - --case {word}"))["F"]["exact"], "9/16", "{word}");
        let clock = format!(
            "time continuous\nclock {word} ~ det(2)\nstate S0 up\nstate S1 down\nS0 -> S1 on {word}\nS1 -> S0 : 1"
        );
        assert_eq!(measures(&clock, "eval -")["MTSF"]["exact"], "2", "{word}");
        assert_eq!(
            measures(&format!("{}\nmeasure {word} = 3*A", clock.replace(word, "G")), "eval -")[word]["exact"],
            "2",
            "{word}"
        );
    }
}

#[test]
fn errors_name_the_rule_and_the_state() {
    let base = "time continuous\nsize n = 2\nparam a = 0.1\nclock G ~ exp(1)\nvar x = 0 in 0..n, mode = on in on, off, y[1..2] = 0 in 0..1\n\
        when x < n -> x = x + 1 : a\nwhen x > 9 -> x = 0 on G\n";
    let cases = "
        outside the range | when x > 0 -> x = x + 1 : a
        outside, in a for | for i in 1..2 when x == 1 -> y[i] = i : a
        negative rate | when x > 0 -> x = 0 : (1 - x)*a
        division by zero | when true -> mode = off : a/x
        branches | when x > 0 -> x = 0 on G with 1/2
        both kinds | state S0 up
        start line | start S0
        parameter in a condition | when x > a -> x = 0 : a
        fraction in a change | when x > 0 -> x = x/2 : a
        unknown variable | when xx > 0 -> x = 0 : a
        unknown value | when mode == of -> x = 0 : a
        named value as a number | when x > 0 -> x = 0 : mode*a
        unknown rate | when x > 0 -> x = 0 : mu
        unknown clock | when x > 0 -> x = 0 on H
        change of a size | when x > 0 -> n = 0 : a
        changed twice | when x > 0 -> x = 0, x = 1 : a
        no such index | for i in 1..3 when y[i] == 0 -> x = 0 : a
        index from the state | when y[x] == 0 -> x = 0 : a
        start outside | var z = 3 in 0..n
        declared twice | var a = 0 in 0..1
        size not whole | size m = 1.5
        variable in a measure | measure L = 2*x
        average in a rule | when x > 0 -> x = 0 : average(x)
        circle of tags | tag busy when not busy
        no comparison | down when x
        foreign and | down when x > 0 && x < 2
        no rate | when x > 0 -> x = 0
        no keyword | x > 0 -> x = 0 : a
        endless for | for i in 1..999999999 when x == i -> x = 0 : a
    ";
    let refusal = |case: &str| {
        let (name, line) = case.trim().split_once(" | ").unwrap();
        let messages = run_on(format!("{line}\n{base}"), &["eval", "-"]).refusal();
        format!(
            "== {name}\n{}",
            messages.split_once("check its condition\n").map_or(&*messages, |(_, error)| error)
        )
    };
    let mut messages: String = cases.trim().lines().map(refusal).collect();
    for line in [
        "eval - --set n=2.5",
        "derive - --in parameters --keep n",
        "expand - --set n=1000 --max-states 100",
        "eval - --set n=1000 --max-arcs 100",
    ] {
        messages += &format!("== {line}\n{}", run_on(K_OF_N, &words(line)).refusal());
    }
    snapshot("messages-rules", &messages);
}

#[test]
fn a_trend_in_a_size_is_judged_at_each_whole_value() {
    let model = "time continuous\nsize n = 2\nvar f = 0 in 0..n\ndown when f == n\n\
        when f < n -> f = f + 1 : 0.1\nwhen f > 0 -> f = f - 1 : 1\n\
        claim \"\" : A increases in n over 2..6\nclaim \"\" : MTSF decreases in n over 2..6\n";
    let json = run_on(model, &words("verify - --format json")).json();
    assert_eq!([0, 1].map(|at| json["claims"][at]["verdict"].clone()), ["holds", "differs"]);
}

#[test]
fn routes_through_too_many_passed_states_are_refused() {
    let model = "time continuous\nparam a, b, c, d\nvar x = 0 in 0..3, y = 0 in 0..3\ndown when x == 3 or y == 3\n\
        when x < 3 -> x = x + 1 : a\nwhen y < 3 -> y = y + 1 : b\nwhen x > 0 -> x = x - 1 : c\n\
        when y > 0 -> y = y - 1 : d\nregenerative S0, S1\n";
    assert!(run_on(model, &words("derive - --max-passages 300000")).refusal().contains("keep more states"));
}
