//! Seeded random diagrams against a dense solver of their expansion into phases.
//!
//! `SEEDS=2000 cargo test --test random` runs more of them.

use crate::common::{Run, run_on};
use crate::oracle::{Diagram, MEASURES, Shape};
use itertools::Itertools;

const ONE_CLOCK: Shape = Shape { time: "continuous", clocks: 2, clocks_at_once: 1, may_resume: false };
const RACING: Shape = Shape { clocks_at_once: 2, ..ONE_CLOCK };
const VALUES: &str = "a = 1/7, b = 1/5, c = 3/50";

fn diagrams(shape: Shape, count: u64) -> impl Iterator<Item = Diagram> {
    let count = std::env::var("SEEDS").map_or(count, |seeds| seeds.parse().expect("a number of seeds"));
    (0..count).map(move |seed| Diagram::random(seed, shape))
}

fn assert_evaluates(diagram: &Diagram, options: &[&str]) {
    let (text, values) = (diagram.text(), diagram.values());
    let found =
        run_on(&text, &[&["eval", "-", "--case", "phases", "--format", "json"], options].concat()).json();
    for name in MEASURES {
        assert_eq!(found["measures"][name]["exact"], values[name], "{name} of\n{text}");
    }
}

/// Puts the values and the laws into the formulas that `derive` gives with `options`. Returns how many there were.
fn assert_derives(diagram: &Diagram, options: &[&str]) -> usize {
    let (text, values) = (diagram.text(), diagram.values());
    let derive =
        |more: &[&str]| run_on(&text, &[&["derive", "-", "--format", "json"], options, more].concat());
    let is_unsplit = |run: &Run| options.contains(&"--set") && run.stderr.contains("does not split");
    let derived = Some(derive(&[]))
        .filter(|run| !is_unsplit(run))
        .unwrap_or_else(|| derive(&["--measure", "A", "--measure", "N"]));
    if derived.stderr.contains("no regeneration") || is_unsplit(&derived) {
        return 0;
    }
    let derived = derived.json();
    let claim = |name: &str| {
        let part = |key: &str| derived["measures"][name][key].as_str();
        let formula = match (part("numerator")?, part("denominator")?) {
            ("inf", "1") => {
                assert_eq!(values[name], "inf", "{name} of\n{text}");
                return None;
            }
            (top, bottom) => format!("({top})/({bottom})"),
        };
        Some(format!("claim \"{name}\" in phases at {VALUES} : {formula} = {}\n", values[name]))
    };
    let claims = MEASURES.into_iter().filter_map(claim).collect_vec();
    let text = text + &claims.concat();
    let run = run_on(&text, &["verify", "-", "--format", "json"]);
    assert_eq!(run.status, Some(0), "{text}{}{}", run.stdout, run.stderr);
    assert_eq!(run.json()["summary"]["holds"], claims.len(), "{text}{}", run.stdout);
    claims.len()
}

#[test]
fn chains_without_clocks() {
    for time in ["continuous", "discrete", "discrete from 1"] {
        let mut kinds = Vec::new();
        for diagram in diagrams(Shape { time, ..Shape::default() }, 30) {
            assert_evaluates(&diagram, &[]);
            assert!(assert_derives(&diagram, &["--in", "parameters"]) >= 4);
            assert!(assert_derives(&diagram, &["--in", "symbols"]) >= 3);
            let values = diagram.values();
            kinds.push((values["MTSF"] == "inf", values["A"].contains('/')));
        }
        assert!(kinds.into_iter().unique().count() >= 3, "failure certain or not, absorbing or not");
    }
}

#[test]
fn one_clock_at_a_time() {
    let mut checked = 0;
    for diagram in diagrams(ONE_CLOCK, 30) {
        assert_evaluates(&diagram, &[]);
        checked += assert_derives(&diagram, &["--in", "symbols"]);
        checked += assert_derives(&diagram, &["--in", "parameters", "--case", "phases"]);
    }
    assert!(checked > 200, "{checked}");
}

/// The closed forms with the laws left general, which no expansion into phases has touched.
#[test]
fn general_laws() {
    let options = ["--in", "parameters", "--set", "a=1/7", "--set", "b=1/5", "--set", "c=3/50"];
    for shape in [ONE_CLOCK, RACING] {
        let checked: usize = diagrams(shape, 30).map(|diagram| assert_derives(&diagram, &options)).sum();
        assert!(checked > 60, "{checked}");
    }
}

#[test]
fn racing_and_resumed_clocks() {
    let mut checked = 0;
    for diagram in diagrams(RACING, 25).chain(diagrams(Shape { may_resume: true, ..RACING }, 25)) {
        assert_evaluates(&diagram, &[]);
        checked += assert_derives(&diagram, &["--in", "symbols"]);
    }
    assert!(checked > 60, "{checked}");
}

/// A gamma law with a shape that is nearly whole is integrated numerically, and is nearly the Erlang law.
#[test]
fn numerical_integration() {
    let mut checked = 0;
    for diagram in diagrams(ONE_CLOCK, 25).chain(diagrams(RACING, 25)) {
        let (text, values) = (diagram.text().replace("erlang(", "gamma(1e-16 + "), diagram.values());
        let run = run_on(&text, &["eval", "-", "--case", "phases", "--format", "json"]);
        for name in MEASURES.into_iter().filter(|_| !run.stderr.contains("no regeneration")) {
            let found = &run.json()["measures"][name];
            let Ok(exact) = values[name].parse::<num_rational::BigRational>() else {
                assert_eq!(found["exact"], "inf", "{name} of\n{text}");
                continue;
            };
            let (exact, approx) =
                (num_traits::ToPrimitive::to_f64(&exact).unwrap(), found["approx"].as_f64().unwrap());
            assert!((approx - exact).abs() <= 1e-12 * exact, "{name} is {approx}, not {exact}, in\n{text}");
            checked += usize::from(found["exact"].is_null());
        }
    }
    assert!(checked > 40, "{checked}");
}

#[test]
fn arcs_that_vanish() {
    for shape in [Shape { time: "discrete", ..Shape::default() }, ONE_CLOCK, RACING] {
        diagrams(shape, 20).for_each(|diagram| assert_evaluates(&diagram.without("a"), &["--set", "a=0"]));
    }
}

/// Twice the interval is nearly four standard errors.
#[test]
fn weibull_uniform_and_fixed_laws_agree_with_simulation() {
    let (laws, mut checked) = (["weibull(1.7, 2)", "uniform(0.5, 4)", "det(1.9)"], 0);
    for (round, diagram) in diagrams(ONE_CLOCK, 15).chain(diagrams(RACING, 45)).enumerate() {
        let (first, second) = (laws[round % 3], laws[(round + 1 + round / 3 % 2) % 3]);
        let text = format!("{}case other : G0 ~ {first}, G1 ~ {second}", diagram.text());
        let options = ["-", "--case", "other", "--format", "json"];
        let solved = run_on(&text, &[&["eval"], &options[..]].concat());
        if solved.stderr.contains("no regeneration") {
            continue;
        }
        let simulated = run_on(&text, &[&["simulate", "--events", "200000"], &options[..]].concat()).json();
        for name in MEASURES {
            let number = |key: &str| simulated["measures"][name][key].as_f64();
            let numbers = [
                solved.json()["measures"][name]["approx"].as_f64(),
                number("estimate"),
                number("low"),
                number("high"),
            ];
            let [Some(value), Some(estimate), Some(low), Some(high)] = numbers else { continue };
            assert!(
                (estimate - value).abs() <= high - low + 1e-9,
                "{name} is {value}, not {estimate}, in\n{text}"
            );
            checked += usize::from(high > low);
        }
    }
    assert!(checked > 60, "{checked}");
}
