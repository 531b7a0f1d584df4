//! Claims that invite a false verdict, from `tests/faults`.

use regenpoint::{Model, Verdict};

use crate::common::{assert_close, run};

/// Checks the verdicts of a file in order, and gives its JSON.
#[track_caller]
fn verdicts(name: &str, expected: &str) -> serde_json::Value {
    let run = run(&["verify", &format!("tests/faults/{name}.rgp"), "--format", "json"]);
    let json = run.json();
    let found: Vec<_> =
        json["claims"].as_array().unwrap().iter().map(|claim| claim["verdict"].as_str().unwrap()).collect();
    assert_eq!(
        (found.join(" "), run.status),
        (expected.trim().to_owned(), Some(expected.contains("differs").into())),
        "{json:#}"
    );
    json
}

/// Checks a file in which the label of each claim is its verdict, and gives its JSON.
#[track_caller]
fn labelled(name: &str) -> serde_json::Value {
    let json = run(&["verify", &format!("tests/faults/{name}.rgp"), "--format", "json"]).json();
    for (position, claim) in json["claims"].as_array().unwrap().iter().enumerate() {
        assert_eq!(claim["verdict"], claim["label"], "claim {position} of {name}: {}", claim["basis"]);
    }
    json
}

fn as_printed(json: &serde_json::Value) -> f64 {
    json["costs"][0]["printed"]["approx"].as_f64().unwrap()
}

#[test]
fn numerators_and_denominators_are_judged_as_a_group() {
    verdicts("nd-chain-and-profit", "holds holds holds holds");
    verdicts("nd-scaled", "holds holds holds");
    assert_close(as_printed(&verdicts("nd-cost", "holds holds differs")), 0.07 / 0.31, 1e-12);
    assert_close(as_printed(&verdicts("nd-sign", "holds differs")), -70.0, 1e-12);
    assert_close(as_printed(&verdicts("nd-unshared-factor", "holds holds differs")), 2.0 / 0.31, 1e-12);
    assert_eq!(verdicts("nd-typo-condemns-partner", "differs holds")["claims"][0]["repair"], "2*lambda + mu");
}

#[test]
fn reading_never_guesses() {
    let json = verdicts("reading-guesses", &"holds ".repeat(6));
    assert!(json["claims"][4]["basis"].as_str().unwrap().contains("as a path"));
    verdicts("reading-integrals-and-arguments", &"holds ".repeat(4));
    verdicts("reading-path", "holds holds");
    verdicts("reading-refused", &"holds ".repeat(16));
}

#[test]
fn a_divergent_integral_a_definition_and_trailing_zeros() {
    let json = verdicts("other-verdicts", "differs differs holds");
    assert_eq!(json["claims"][1]["repair"], "G(lambda)");
}

#[test]
fn every_claim_ends() {
    verdicts("witness-too-weak", &"differs ".repeat(4));
    assert_eq!(verdicts("verify-never-ends", "differs")["claims"][0]["repair"], "1/(20*lambda)");
    verdicts("verify-roots-never-end", "differs");
}

/// Thirty states with three arcs each have no short N and D, and their closed forms have millions of terms.
#[test]
fn renewal_equations_of_a_large_diagram_are_judged() {
    let mut text = "time continuous\nparam a = 0.1, b = 0.2, c = 0.3, d = 0.4\n".to_owned();
    for state in 0..30 {
        text += &format!("state S{state} {}\n", if state < 28 { "up" } else { "down" });
        for (step, rate) in [(1, "a"), (7, "b"), (18, ["c", "d"][state % 2])] {
            text += &format!("S{state} -> S{} : {rate}\n", (state + step) % 30);
        }
    }
    let start = r"A_0^*(s) = Z_0^* + q_{0,7}^* A_7^* + q_{0,18}^* A_{18}^* + q_{0,1}^*";
    let through = r"(Z_1^* + q_{1,2}^* A_2^* + q_{1,8}^* A_8^* + q_{1,19}^* A_{19}^*)";
    for end in ["A_1^*", through, "A_2^*"] {
        text += &format!("claim \"\" : ${start} {end}$\n");
    }
    let found = (text + "claim \"\" : num(A) = psi[0]").parse::<Model>().unwrap().verify().unwrap().claims;
    let verdicts: Vec<_> = found.iter().map(|claim| claim.verdict).collect();
    assert_eq!(verdicts, [Verdict::Holds, Verdict::Holds, Verdict::Differs, Verdict::Undecided]);
}

#[test]
fn the_spellings_of_the_field_get_their_verdicts() {
    for name in ["papers", "textbooks"] {
        assert!(labelled(&format!("spellings-of-{name}"))["claims"].as_array().unwrap().len() > 30);
    }
}

#[test]
fn functions_differentials_and_remarks_are_read_every_way() {
    let json = labelled("reading-functions");
    assert_eq!(json["claims"][10]["repair"], "a^(-1/2)");
    labelled("reading-weibull-transforms");
}

#[test]
fn what_has_no_value_in_a_manuscript_is_not_refuted() {
    let model = regenpoint::Example::find("cold-standby").unwrap().model().unwrap();
    let paper = r"$$p_{01} = 1$$ $$MTSF = \lim_{s \to 0} \frac{1 - \phi_0^{**}(s)}{s} = \frac{0}{0}$$
        $$MTBF = 2 MTSF$$ $$p_{10|x} = 1$$";
    let found = model.verify_paper("paper.md", paper.as_bytes(), |_| None).unwrap().claims;
    let verdicts: Vec<_> = found.iter().map(|claim| claim.verdict).collect();
    assert_eq!(verdicts, [Verdict::Holds, Verdict::Holds, Verdict::Unreadable]);
    assert!(format!("{:?}", found[2]).contains("conditional"));
}

#[test]
fn chances_of_states_hold_beside_a_profit_and_as_claim_lines() {
    let text = "time continuous\nparam a = 0.1, b = 2\nstate S0 up\nstate S1 up\nstate S2 down\n\
        S0 -> S1 : a\nS1 -> S0 : b\nS1 -> S2 : a\nS2 -> S1 : b\nmeasure P = 10*A\n";
    let paper =
        r"$$\frac{dP_1(t)}{dt} = -(a + b) P_1(t) + a P_0(t)$$ $$P_0 + P_1 + P_2 = 1$$ $$\pi_1 = 1/2$$";
    let found = text.parse::<Model>().unwrap().verify_paper("paper.md", paper.as_bytes(), |_| None).unwrap();
    let again = format!("{text}{}", found.claim_lines).parse::<Model>().unwrap().verify().unwrap();
    for claims in [found.claims, again.claims] {
        assert_eq!(claims.iter().map(|claim| claim.verdict).collect::<Vec<_>>(), [Verdict::Holds; 3]);
    }
}
