//! What the library promises beyond the command: kinds of errors, progress and cancelling.

use std::sync::{Arc, Mutex, OnceLock};

use regenpoint::{ErrorKind, Example, Limits, Model, Monitor, Result, SimulateOptions};

fn paper() -> Model {
    Example::find("series-standby-geometric").unwrap().model().unwrap()
}

#[test]
fn errors_have_kinds() {
    let mut small = Limits::default();
    small.points = 3;
    let text = Example::find("series-standby-geometric").unwrap().text;
    let limited = |limits| Model::read("paper.rgp", text.as_bytes(), limits);
    let too_likely = paper().with_settings(None, &["a=2"]).unwrap();
    let failures = [
        (Model::read("paper.pdf", b"%PDF", small).err(), ErrorKind::Input),
        (paper().eval("B9").err(), ErrorKind::Argument),
        (paper().with_case("none").err(), ErrorKind::Argument),
        (paper().sweep(&["a=1..0"]).err(), ErrorKind::Argument),
        (paper().sweep(&["a=0.1..0.2:100000000"]).err(), ErrorKind::Limit),
        (too_likely.eval("A").err(), ErrorKind::Unsolvable),
        (
            limited(small).and_then(|model| model.transient("0..9", &Default::default())).err(),
            ErrorKind::Limit,
        ),
    ];
    for (error, kind) in failures {
        let error = error.expect("a failure");
        assert_eq!(error.kind(), kind, "{error}");
    }
    let place = too_likely.eval("A").unwrap_err().problems().find_map(|problem| problem.place).unwrap();
    assert_eq!(text.lines().nth(place.line - 1), Some(place.excerpt.as_str()));
}

#[test]
fn a_place_counts_characters() {
    let error =
        "time continuous\nparam λ = 1\nstate Ü up\nstate D down\nÜ -> D : λ*ξξ".parse::<Model>().unwrap_err();
    let place = error.problems().next().unwrap().place.unwrap();
    assert_eq!(
        (place.line, place.column, place.length, &place.excerpt[place.marked.clone()]),
        (5, 12, 2, "ξξ")
    );
}

#[test]
fn a_stage_runs_from_nothing_to_all() {
    let seen = Arc::new(Mutex::new(Vec::new()));
    let heard = seen.clone();
    Monitor::new(move |stage| heard.lock().unwrap().push(stage))
        .run(|| paper().sweep(&["a=0.01..0.1:500"]))
        .unwrap();
    let seen = seen.lock().unwrap();
    let done: Vec<_> =
        seen.iter().filter(|stage| stage.label == "sweeping").map(|stage| stage.done).collect();
    assert!(done.len() > 3 && done[0] == 0 && done.last() == Some(&500), "{done:?}");
}

/// Cancels at the first sign of this stage.
fn cancelled_while<T: Send>(
    label: &'static str,
    work: impl FnOnce() -> Result<T> + Send,
) -> Option<ErrorKind> {
    let own = Arc::new(OnceLock::<Monitor>::new());
    let shared = Arc::downgrade(&own);
    let stop = move || shared.upgrade().unwrap().get().unwrap().cancel();
    let monitor = own.get_or_init(|| {
        Monitor::new(move |stage| {
            if stage.label == label {
                stop()
            }
        })
    });
    monitor.run(work).err().map(|error| error.kind())
}

#[test]
fn work_that_would_take_hours_can_be_cancelled_and_the_model_still_serves() {
    let (model, hours) = (paper(), SimulateOptions::default().events(1_000_000_000_000));
    assert_eq!(cancelled_while("simulating", || model.simulate(&hours)), Some(ErrorKind::Cancelled));
    assert_eq!(
        cancelled_while("sweeping", || model.sweep_csv(&["a=0.01..0.1:9000000"])),
        Some(ErrorKind::Cancelled)
    );
    assert_eq!(model.eval("A").unwrap().decimal(6), "0.630048");
}

#[test]
fn a_diagram_becomes_a_png_with_its_states_and_writing() {
    let picture = tiny_skia::Pixmap::decode_png(&paper().diagram().unwrap().png().unwrap()).unwrap();
    let share = |grey| {
        picture.pixels().iter().filter(|pixel| pixel.red() == grey).count() as f64
            / picture.pixels().len() as f64
    };
    assert!(share(255) > 0.6 && share(0xe6) > 0.01 && share(0) > 0.003, "{} {}", share(0xe6), share(0));
}
