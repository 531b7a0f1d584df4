//! `sensitivity`, held to derivatives that are worked out by other means.

use crate::common::{assert_close, run_on, words};
use serde_json::Value;

const UNIT: &str = "time continuous\nparam lambda = 0.1, mu = 2, K = 7\nstate S0 up\nstate S1 down
    S0 -> S1 : lambda\nS1 -> S0 : mu\nmeasure P = K*A";

fn standby(law: &str) -> String {
    format!(
        "time continuous\nparam x = 0.3, T = 2\nclock G ~ {law}\nstate S0 up\nstate S1 up\nstate S2 down
        S0 -> S1 : x\nS1 -> S2 : x\nS1 -> S0 on G\nS2 -> S1 on G"
    )
}

fn effects(model: &str, measure: &str, options: &str) -> Value {
    let line = format!("sensitivity - --format json --measure {measure} {options}");
    run_on(model, &words(&line)).json()["measures"][measure]["parameters"].take()
}

#[test]
fn derivatives_are_exact_and_ranked() {
    let found = effects(UNIT, "P", "");
    assert_eq!(found.as_object().unwrap().keys().collect::<Vec<_>>(), ["K", "lambda", "mu"]);
    assert_eq!(
        [&found["lambda"]["derivative"]["exact"], &found["lambda"]["elasticity"]["exact"]],
        ["-200/63", "-1/21"]
    );
    crate::common::snapshot("sensitivity-unit", &run_on(UNIT, &["sensitivity", "-"]).success());
}

#[test]
fn the_closed_form_gives_the_same_numbers() {
    let papers = [
        (include_str!("../../papers/vanishing-repairman-geometric.rgp"), "", "c"),
        (include_str!("../../examples/patience-time.rgp"), "--case erlang", "mu"),
    ];
    for ((model, case, param), measure) in itertools::iproduct!(papers, ["MTSF", "P"]) {
        let form = effects(model, measure, &format!("{case} --for {param} --closed-form"))[param].take();
        let [top, bottom] = ["numerator", "denominator"].map(|part| form[part].as_str().unwrap());
        let extended = format!("{model}\nmeasure Slope = ({top})/({bottom})");
        let value = run_on(extended, &words(&format!("eval - {case} --measure Slope --format json"))).json();
        assert_eq!(value["measures"]["Slope"], effects(model, measure, case)[param]["derivative"]);
    }
}

#[test]
fn a_general_law_is_differentiated_through_its_transform() {
    // MTSF = 1/x + 1/(x (1 - G(x))).
    let form = effects(&standby("general"), "MTSF", "--for x --closed-form")["x"].take();
    let number = |part: &str| form[part].as_str().unwrap().replace("G'(x)", "(-5)").replace("G(x)", "(3/4)");
    let model = format!(
        "{}\nmeasure Slope = ({})/({})",
        standby("exp(1)"),
        number("numerator"),
        number("denominator")
    );
    let value = run_on(model, &words("eval - --measure Slope --set x=1 --format json")).json();
    assert_eq!(value["measures"]["Slope"]["exact"], (-1 - 4 - 5 * 16).to_string());
}

#[test]
fn other_laws_have_differences_with_honest_digits() {
    let found = effects(&standby("det(T)"), "MTSF", "")["T"]["derivative"].take();
    let (decay, digits) = ((-0.6f64).exp(), found["digits"].as_i64().unwrap() as i32);
    let expected = -decay / (1.0 - decay).powi(2);
    assert!(digits >= 8 && found["exact"].is_null());
    assert_close(found["approx"].as_f64().unwrap(), expected, expected.abs() * 0.1f64.powi(digits));
}

#[test]
fn an_end_is_one_sided_and_a_jump_or_a_whole_number_has_none() {
    assert_eq!(effects(UNIT, "A", "--set lambda=0")["lambda"]["derivative"]["exact"], "-1/2");
    for rate in ["a", "a^2"] {
        let absorbing =
            format!("time continuous\nparam a = 0\nstate S0 up\nstate S1 down\nS0 -> S1 : {rate}");
        assert!(effects(&absorbing, "A", "")["a"]["derivative"].is_null());
    }
    let found = effects(&standby("erlang(T, 1)"), "MTSF", "");
    assert!(found["T"]["derivative"].is_null() && found["x"]["derivative"]["exact"].is_string());
}
