//! `export` and `import`, without the other tools. `tests/outside` runs those.

use crate::common::{run, run_on, snapshot};

fn exact(model: &str, options: &[&str], measure: &str) -> regenpoint::Rational {
    let values = run_on(model, &[&["eval", "-", "--format", "json"], options].concat()).json();
    values["measures"][measure]["exact"].as_str().unwrap().parse().unwrap()
}

#[test]
fn a_model_comes_back_from_drn_with_its_values() {
    let models: [(&str, &[&str], i32, [&str; 2]); 4] = [
        ("delayed-repair-general", &["--case", "erlang"], 0, ["V", "visit"]),
        ("duplicate-unit-correlated", &[], 0, ["N0", "replaced"]),
        ("imperfect-switch", &[], 1, ["N", "stuck"]),
        ("resumed-repair", &[], 0, ["A", "A"]),
    ];
    for (name, options, first_step, [frequency, reward]) in models {
        let model = run(&["examples", name]).success();
        let drn = run_on(&model, &[&["export", "-", "--to", "drn"], options].concat()).success();
        let back = run_on(&drn, &["import", "-"]).success();
        assert_eq!(
            exact(&back, &[], "MTSF"),
            exact(&model, options, "MTSF") + regenpoint::Rational::from_integer(first_step.into())
        );
        assert_eq!(exact(&back, &[], "A"), exact(&model, options, "A"));
        assert_eq!(exact(&back, &[], reward), exact(&model, options, frequency));
    }
}

#[test]
fn the_exports_read_as_expected() {
    let export = |file, to| run(&["export", file, "--to", to]).success();
    let exports = [
        export("examples/imperfect-switch.rgp", "prism"),
        export("tests/models/awkward-names.rgp", "drn"),
        export("examples/imperfect-switch.rgp", "sympy"),
    ];
    snapshot("exports", &exports.join("\n"));
}

const HEAD: &str = "@type: DTMC\n@parameters\np\n@reward_models\n\n@nr_states\n2\n@model\n";
const LAST: &str = "state 1 down\naction 0\n0 : 1\n";

#[test]
fn rounding_is_made_up_and_reserved_names_are_changed() {
    let drn = "@type: DTMC\n@parameters\nh\n@reward_models\ncost\n@nr_states\n2\n@model\nstate 0 [2] init down\naction 0 [1]\n0 : 0.333333\n1 : 0.666668\n\
        state 1 [0] \"has failed\"\naction 0 [h]\n0 : h\n1 : (-1)*h+1\n";
    snapshot("import", &run_on(drn, &["import", "-", "--down", "has failed"]).success());
}

#[test]
fn what_cannot_be_exchanged_is_refused() {
    let first = |edges: &str| format!("{HEAD}state 0 init\naction 0\n{edges}\n{LAST}");
    let files = [
        "time continuous\n".to_owned(),
        first("1 : 1").replace("DTMC", "MDP"),
        first("1 : 1").replace("down", "failed"),
        first("1 : 1").replace(" init", ""),
        first("1 : 1").replace("\n2\n", "\n99999999999\n"),
        first("1 : 1").replace(LAST, ""),
        first("1 : p"),
        first("1 : q\n0 : 1-q"),
        first("1 : -p^2+1\n0 : p^2"),
        first("2 : 1"),
        first("1 : 1\naction 1"),
        first("1 : 9^9^9^9"),
        first("1 : 3").replace("DTMC", "CTMC").replace("0 init", "0 !2 init"),
    ];
    let mut messages: Vec<_> = files.iter().map(|file| run_on(file, &["import", "-"]).refusal()).collect();
    messages.push(run(&["export", "examples/warm-standby.rgp", "--to", "prism"]).refusal());
    messages.push(run(&["export", "examples/warm-standby.rgp"]).refusal());
    snapshot("messages-exchange", &messages.concat());
}
