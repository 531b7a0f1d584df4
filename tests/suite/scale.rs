//! Large closed forms: the same bytes on every processor, and the ways out of one that is too large.

use std::io::Write;

use crate::common::{command, run_on, words};

/// Different units in parallel, with one repairman for the first that has failed.
fn parallel(units: usize) -> String {
    let mut model = "time continuous\nparam mu = 1\n".to_owned();
    (0..units).for_each(|unit| model += &format!("param l{unit} = 1/{}\n", 10 + unit));
    for failed in 0..1usize << units {
        model += &format!("state S{failed} {}\n", if failed + 1 < 1 << units { "up" } else { "down" });
        for unit in (0..units).filter(|unit| failed >> unit & 1 == 0) {
            model += &format!("S{failed} -> S{} : l{unit}\n", failed | 1 << unit);
        }
        model.extend((failed > 0).then(|| format!("S{failed} -> S{} : mu\n", failed & (failed - 1))));
    }
    model
}

#[test]
fn the_portable_path_gives_the_same_bytes() {
    let model = parallel(4);
    for line in [
        "derive - --in parameters --format json",
        "eval -",
        "sweep - --vary mu=0.1..9:40",
        "transient - --at 3,1e6",
    ] {
        let mut child = command(&words(line)).env("REGENPOINT_PORTABLE", "1").spawn().unwrap();
        child.stdin.take().unwrap().write_all(model.as_bytes()).unwrap();
        assert_eq!(
            child.wait_with_output().unwrap().stdout,
            run_on(&model, &words(line)).success().as_bytes(),
            "{line}"
        );
    }
}

#[test]
fn a_closed_form_that_is_too_large_is_refused_and_keep_is_a_way_out() {
    let (model, derive) = (parallel(6), "derive - --measure MTSF --in parameters --format json");
    let refusal = run_on(&model, &words(&format!("{derive} --max-terms 100000"))).refusal();
    assert!(["--in symbols", "eval", "--keep"].iter().all(|way| refusal.contains(way)), "{refusal}");

    let form = run_on(&model, &words(&format!("{derive} --keep mu"))).json()["measures"]["MTSF"].take();
    let [top, bottom] = ["numerator", "denominator"].map(|part| form[part].as_str().unwrap());
    assert!(top.contains("mu") && !top.contains('l'));
    let values = run_on(
        format!("{model}measure Kept = ({top})/({bottom})"),
        &words("eval - --set mu=7/3 --format json"),
    )
    .json();
    assert_eq!(values["measures"]["Kept"], values["measures"]["MTSF"]);
}
