//! What was written for release 0.1.0 keeps working: programs, flags, JSON fields and model files.
//!
//! `tests/v1` holds that release's models, its flags, and what it printed. None of them may be brought up to date.

use std::fs;

use regenpoint::{ClosedForm, Error, Model, Rational, Value};
use serde_json::Value as Json;

use crate::common::{assert_close, run, words};

/// Fields that hold prose, an estimate or one choice among many right ones. They keep their type, not their value.
const FREE: [&str; 13] = [
    "notes", "warnings", "basis", "witness", "changes", "change", "error", "digits", "remark", "estimate",
    "low", "high", "causes",
];

#[test]
fn a_program_for_the_released_library_works() -> Result<(), Box<dyn std::error::Error + Send + Sync>> {
    let fraction = |top: i32, bottom: i32| Rational::new(top.into(), bottom.into());
    let model: Model =
        "time continuous\nparam lambda = 0.1, mu = 2\nclock G ~ general\nstate Up up\nstate Down down\n\
        Up -> Down : lambda\nDown -> Up on G\ncase fast : G ~ exp(mu)\ncase worn : G ~ weibull(2, 1)\n\
        state Never up\nmeasure X = time_to(Never)"
            .parse()?;
    assert_eq!(model.measures().collect::<Vec<&str>>(), ["MTSF", "A", "X"]);

    let fast: Model = model.clone().with_case("fast")?.with_value("mu", fraction(2, 5))?;
    assert_eq!(fast.eval("A")?, Value::Exact(fraction(4, 5)));
    assert_eq!(fast.eval("X")?, Value::Infinite);
    let Value::Approximate { value, digits: 12 } = model.clone().with_case("worn")?.eval("A")? else {
        panic!()
    };
    assert_close(value, 1.0 / (1.0 + 0.05 * std::f64::consts::PI.sqrt()), 1e-12);

    let form: ClosedForm = fast.closed_form("MTSF")?;
    let ClosedForm { numerator, denominator, latex, .. } = form.clone();
    assert_eq!(
        [numerator, denominator, latex, form.to_string()],
        ["1", "lambda", r"\frac{1}{\lambda}", "(1)/(lambda)"]
    );
    assert!(form == form.clone());

    let error: Error = model.eval("mtsf").unwrap_err();
    assert!(
        error.clone().to_string().starts_with("unknown measure `mtsf` (did you mean `MTSF`?"),
        "{error:?}"
    );
    fn can_cross_threads_and_panics(
        _: impl Send + Sync + std::panic::UnwindSafe + std::panic::RefUnwindSafe,
    ) {
    }
    can_cross_threads_and_panics((model, form, error));
    let _: fn() -> std::process::ExitCode = regenpoint::run_command_line;
    Ok(())
}

#[test]
fn every_flag_and_format_is_still_there() {
    for line in fs::read_to_string("tests/v1/flags.txt").unwrap().lines() {
        let flags = words(line);
        let help = run(&[flags[0], "--help"]).success();
        let offered: Vec<_> = help.split(|c: char| !c.is_alphanumeric() && c != '-').collect();
        assert_eq!(flags.iter().find(|flag| !offered.contains(flag)), None, "{help}");
    }
}

/// New fields may come. All that was there must be there still.
#[track_caller]
fn assert_kept(old: &Json, new: &Json, path: &str) {
    match (old, new) {
        (Json::Object(old), Json::Object(new)) => {
            for (field, old) in old {
                let path = format!("{path}.{field}");
                let new = new.get(field).unwrap_or_else(|| panic!("{path} is gone"));
                match FREE.contains(&field.as_str()) {
                    true => assert_eq!(std::mem::discriminant(old), std::mem::discriminant(new), "{path}"),
                    false => assert_kept(old, new, &path),
                }
            }
        }
        (Json::Array(old), Json::Array(new)) => {
            assert_eq!(old.len(), new.len(), "{path}");
            old.iter()
                .zip(new)
                .enumerate()
                .for_each(|(at, (old, new))| assert_kept(old, new, &format!("{path}[{at}]")));
        }
        (Json::Number(old), Json::Number(new)) => {
            let [old, new] = [old, new].map(|number| number.as_f64().unwrap());
            assert!((old - new).abs() <= 1e-10 * old.abs(), "{path}: {old} became {new}");
        }
        _ => assert_eq!(old, new, "{path}"),
    }
}

#[test]
fn released_models_mean_the_same_and_json_keeps_its_fields() {
    for line in fs::read_to_string("tests/v1/outputs.jsonl").unwrap().lines() {
        let old: Json = serde_json::from_str(line).unwrap();
        let command = old["command"].as_str().unwrap();
        let new = run(&words(&format!("{command} --format json")));
        assert_eq!(new.status.map(i64::from), old["status"].as_i64(), "{command}: {}", new.stderr);
        assert_kept(&old["output"], &new.json(), command);
    }
}
