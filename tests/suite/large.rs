//! Sparse floating point agrees with exact arithmetic and with known formulas, within the error that it states.

use std::io::Write;

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::Value;

use crate::common::{Table, run_on, words};

const TWO_SITES: &str = include_str!("../../examples/two-sites.rgp");

fn measures(model: &str, options: &str) -> Value {
    run_on(model, &words(&format!("eval - --format json {options}"))).json()["measures"].take()
}

/// `found` is right in the digits that it states, and states at least `least`.
#[track_caller]
fn assert_digits(found: &Value, truth: f64, least: u64, context: &str) {
    let (value, digits) =
        (found["approx"].as_f64().unwrap_or(f64::NAN), found["digits"].as_u64().unwrap_or(15));
    assert!(
        digits >= least && (value - truth).abs() <= 0.1f64.powi(digits as i32) * truth.abs(),
        "{found} is not {truth}\n{context}"
    );
}

fn random_rules(random: &mut ChaCha8Rng) -> String {
    let is_discrete = random.random_bool(0.3);
    let mut pick = |choices: &[&'static str]| *choices.choose(random).unwrap();
    let mut model =
        format!("time {}\n", if is_discrete { pick(&["discrete", "discrete from 1"]) } else { "continuous" });
    model +=
        &format!("size n = {}\nparam a = {}, b = 0.03\n", pick(&["1", "2", "2"]), pick(&["0.02", "1e-7"]));
    model += "var x = 0 in 0..n, y = 0 in 0..1, m = p in p, q\n";
    model += &format!(
        "down when {}\n",
        pick(&["x == n", "x + y >= n", "x > 1 and m != p", "x == n or y == 1 and m == q"])
    );
    model += &format!("tag t when {}\n", pick(&["y == 1", "not (m == p or x == 0)", "x*y > 1"]));
    let mut rules = vec!["x < n -> x = x + 1 : (n - x)*a count c".to_owned()];
    for _ in 0..4 {
        let test = pick(&["true", "up", "x > 0", "x != 1 and y == 0", "m == q", "t or x == n", "y == 1"]);
        let change = pick(&[
            "y = 1 - y",
            "m = q",
            "m = p, y = 0",
            "x = max(x - 1, 0)",
            "x = y, y = min(x, 1)",
            "x = x",
        ]);
        rules.push(format!(
            "{test} -> {change} : {}{}",
            pick(&["a", "b", "(x + 1)*b", "b^(y + 1)", "binomial(n, x)*a", "x*b"]),
            pick(&["", "", " restart", " count c"])
        ));
    }
    if is_discrete {
        rules.push("x > 0 -> x = x - 1 : 1/3".to_owned());
    } else {
        let phased = pick(&["exp(2)", "erlang(2, 3)", "hyperexp(1/3, 1, 4) resume", "lindley(2)"]);
        model += &format!(
            "clock G ~ {}\nclock H ~ {phased}\n",
            pick(&["erlang(2, 1) resume", "det(2)", "uniform(1, 3)", "weibull(2, 3)", "gamma(1/2, 1)"])
        );
        let test = pick(&["x > 0", "x > 0 and m == p", "up and x > 0"]);
        rules.extend([
            format!("{test} -> x = x - 1 on G with 3/4 count c"),
            format!("{test} -> y = 1 on G with 1/4"),
        ]);
        rules.push(format!("{} -> y = 0, m = p on H", pick(&["y == 1", "m == q and x < 2", "false"])));
    }
    model.extend(rules.iter().map(|rule| format!("when {rule}\n")));
    model
        + "measure U = 1 - A, F = frequency(c), L = average(b*x - 2*y), V = variance_to(down), P = reach(t), T = time_to(t)"
}

#[test]
fn random_rules_agree_with_their_expansion_and_floating_point_with_exact_arithmetic() {
    let mut approximate = 0;
    for seed in 0..std::env::var("SEEDS").map_or(12, |seeds| seeds.parse().unwrap()) {
        let model = random_rules(&mut ChaCha8Rng::seed_from_u64(seed));
        let (exact, float) = (measures(&model, "--exact"), measures(&model, "--float"));
        assert_eq!(measures(&run_on(&model, &["expand", "-"]).success(), "--exact"), exact, "{model}");
        for (name, truth) in exact.as_object().unwrap() {
            let (found, context) = (&float[name], format!("{name} of seed {seed}\n{model}"));
            match truth["approx"].as_f64() {
                None => assert_eq!(found["exact"], truth["exact"], "{context}"),
                Some(0.0) if found["digits"] == 0 => {}
                Some(truth) => assert_digits(found, truth, 8, &context),
            }
            approximate += usize::from(found["exact"].is_null());
        }
    }
    assert!(approximate > 40);
}

#[test]
fn the_method_is_chosen_by_size_and_stiff_values_keep_their_digits() {
    let sizes = "--set n=12 --set switches=3 --set spare=20 --set lambda=1e-6 --set sigma=3e-7";
    let found = measures(TWO_SITES, sizes);
    assert!(measures(TWO_SITES, "")["U"]["exact"].is_string() && found["U"]["exact"].is_null());
    // So many units never fail together, and three independent switches are left.
    let (fail, repair) = (3e-7, 0.5);
    let off: f64 = fail / (fail + repair);
    assert_digits(&found["U"], 3.0 * off * off * (1.0 - off) + off.powi(3), 10, "");
    assert_digits(&found["MTSF"], (5.0 * fail + repair) / (6.0 * fail * fail), 10, "");
    // The same states in a file long enough to be read by the quick way.
    let listed = run_on(TWO_SITES, &words("expand - --set n=40")).success();
    assert!(listed.len() > 1 << 20);
    let (theirs, ours) = (measures(&listed, ""), measures(TWO_SITES, "--set n=40"));
    for name in ["MTSF", "U", "Failures", "Capacity"] {
        assert_digits(&theirs[name], ours[name]["approx"].as_f64().unwrap(), 9, name);
    }
}

#[test]
fn a_long_queue_with_general_service_has_the_length_of_pollaczek_and_khinchine() {
    for (law, square) in [
        ("det(1)", 1.0),
        ("uniform(0, 2)", 4.0 / 3.0),
        ("gamma(3/2, 3/2)", 5.0 / 3.0),
        ("erlang(4, 4)", 1.25),
    ] {
        let model = format!(
            "time continuous\nclock G ~ {law}\nvar jobs = 0 in 0..1500\ndown when jobs == 1500\n\
             when jobs < 1500 -> jobs = jobs + 1 : 0.5\nwhen jobs > 0 -> jobs = jobs - 1 on G\nmeasure L = average(jobs)"
        );
        let found = measures(&model, "--float --measure L");
        assert_digits(&found["L"], 0.5 + 0.25 * square, 10, law);
    }
}

#[test]
fn counting_the_events_of_a_passage_gives_what_listing_its_ends_does() {
    let model = "time continuous\nclock G ~ uniform(0.5, 1)\nvar x[1..3] = 0 in 0..8\ndown when sum(x) > 14\n\
        for i in 1..3 when x[i] < 8 -> x[i] = x[i] + 1 : i/9\nwhen x[1] > 0 -> x[1] = x[1] - 1 on G count done\n\
        for i in 2..3 when x[i] > 0 -> x[i] = x[i] - 1 : 1/2\nmeasure U = 1 - A, F = frequency(done)";
    // The ends of the passages are over 160,000 arcs, and the counted events are fewer.
    let (listed, counted) = (
        measures(model, "--float --measure U,F"),
        measures(model, "--float --measure U,F --max-arcs 160000"),
    );
    assert_ne!(listed, counted);
    for name in ["U", "F"] {
        assert_digits(&counted[name], listed[name]["approx"].as_f64().unwrap(), 9, name);
    }
}

#[test]
fn what_floating_point_cannot_hold_is_not_given_as_a_number() {
    let model = "time continuous\nvar x = 0 in 0..20000\ndown when x == 20000\ntag empty when x == 0\n\
        when x < 20000 -> x = x + 1 : 0.001\nwhen x > 0 -> x = x - 1 : 1\nmeasure U = fraction(down), E = fraction(empty)";
    let found = measures(model, "--float");
    assert!(
        found["MTSF"]["approx"].is_null()
            && found["MTSF"]["exact"].is_null()
            && found["U"]["approx"].is_null(),
        "{found}"
    );
    assert_digits(&found["E"], 0.999, 12, "");
}

#[test]
fn values_in_time_and_sweeps_agree_between_the_methods() {
    let k_of_n = include_str!("../../examples/k-out-of-n.rgp");
    let geometric = include_str!("../../benches/rules/geometric.rgp");
    for (model, line) in [
        (TWO_SITES, "transient - --at 0,0.5,40,1e5,1e9 --set lambda=1e-5 --set sigma=1e-6"),
        (k_of_n, "transient - --case erlang --at 0,3,300"),
        (geometric, "transient - --set n=5 --at 0,1,7,5000"),
        (k_of_n, "sweep - --case fixed --vary n=2..4 --vary lambda=0.1,1e-5"),
    ] {
        let [usual, sparse] = ["", "--float"]
            .map(|method| Table::new(&run_on(model, &words(&format!("{line} {method}"))).success()));
        for name in &usual.header {
            for (usual, sparse) in usual.column(name).into_iter().zip(sparse.column(name)) {
                assert!(
                    (usual - sparse).abs() <= 1e-8 * usual.abs() + 1e-30,
                    "{name} of `{line}`: {usual} and {sparse}"
                );
            }
        }
    }
}

#[test]
fn each_limit_names_its_option() {
    let flat = "time continuous\nvar x = 0 in 0..90, y = 0 in 0..90\ndown when x == 9\nwhen x < 90 -> x = x + 1 : 1\nwhen x > 0 -> x = x - 1 : 1\n\
        when y < 90 -> y = y + 1 : 1\nwhen y > 0 -> y = y - 1 : 1";
    for option in ["--max-states", "--max-arcs", "--max-fill"] {
        assert!(run_on(flat, &words(&format!("eval - --float {option} 1000"))).refusal().contains(option));
    }
}

#[test]
fn a_large_gzipped_chain_is_imported_with_a_negated_label() {
    const STATES: usize = 20_000;
    let mut drn = format!("@type: CTMC\n@parameters\n\n@reward_models\nodd \n@nr_states\n{STATES}\n@model\n");
    for state in 0..STATES {
        let marks = [" init fine", " fine", ""][state.min(2)];
        drn += &format!("state {state} [{}]{marks}\n\taction 0 [0]\n", state % 2);
        drn.extend((state > 0).then(|| format!("\t\t{} : 1\n", state - 1)));
        drn.extend((state + 1 < STATES).then(|| format!("\t\t{} : 0.25\n", state + 1)));
    }
    let mut packed = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packed.write_all(drn.as_bytes()).unwrap();
    let packed = packed.finish().unwrap();
    let found = measures(&run_on(&packed, &words("import - --down !fine")).success(), "");
    for (name, truth) in [("A", 15.0 / 16.0), ("MTSF", 24.0), ("odd", 0.2)] {
        assert_digits(&found[name], truth, 9, name);
    }
    assert!(run_on(&packed[..packed.len() / 2], &words("import - --down !fine")).refusal().contains("gzip"));
}

#[test]
fn choices_made_at_once_and_weibull_races_are_solved_sparsely() {
    let choices = "clock C ~ det(0)\nvar x = 0 in 0..4, w = 0 in 0..1\ndown when x > 2\ntag t when w == 1\n\
        when w == 0 and x < 4 -> w = 1 : 0.01\nwhen w == 1 -> w = 0, x = min(x + 1, 4) on C with 0.9 count c\n\
        when w == 1 -> x = 4 on C with 0.1\nwhen w == 1 -> w = 0 : 3 count c\nwhen w == 0 and x > 0 -> x = x - 1 : 1\n\
        measure W = variance_to(down), T = time_to(t)";
    let races = "restart always\nclock F ~ weibull_rate(1.5, 0.02)\nclock G ~ weibull(1.5, 2)\nvar x = 0 in 0..4\n\
        down when x > 2\nwhen x < 4 -> x = x + 1 on F count c\nwhen x > 0 -> x = x - 1 on G with 0.7\n\
        when x > 0 -> x = 0 on G with 0.3";
    for rules in [choices, races] {
        let model = format!("time continuous\n{rules}\nmeasure V = frequency(c), L = average(x)\n");
        let [exact, float] = ["--exact", "--float"].map(|option| measures(&model, option));
        for (name, truth) in exact.as_object().unwrap() {
            let [found, truth] = [&float[name], truth].map(|value| value["approx"].as_f64().unwrap());
            assert!((found - truth).abs() <= 1e-11 * truth, "{name}: {found} is not {truth}\n{model}");
        }
    }
    let endless = "time continuous\nclock C ~ det(0)\nvar x = 0 in 0..2\ndown when x > 2\n\
        when x == 0 -> x = 1 : 1\nwhen x > 0 -> x = 3 - x on C\n";
    assert!(run_on(endless, &words("eval - --float")).refusal().contains("never left"));
}
