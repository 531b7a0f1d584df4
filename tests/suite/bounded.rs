//! Random diagrams in which fixed and uniform times race: closed forms, `solve` and `optimize` against `eval`,
//! at each value where two ends meet and on both sides of it.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use regenpoint::{Goal, Model, Rational, Sign, Value};

use crate::common::{Table, assert_close, run_on, words};

const RANGE: &str = "T=1..9";

/// The whole numbers are all the boundaries that there can be.
fn probes() -> impl Iterator<Item = Rational> {
    (100..=900).filter(|at| [0, 1, 99].contains(&(at % 100))).map(|at| Rational::new(at.into(), 100.into()))
}

/// Three clocks start in S0, and in S1 the two that are left go on. The other states have only rates, or no way out.
/// With `has_rates`, a rate also races with the clocks, and the measures are not rational.
fn diagram(seed: u64, has_rates: bool) -> String {
    let random = &mut ChaCha8Rng::seed_from_u64(seed);
    let (low, width) = (random.random_range(0..6), random.random_range(1..4));
    let other = [
        format!("uniform({}, 8)", random.random_range(1..8)),
        "det(9.5)".to_owned(),
        "uniform(T, T + 2)".to_owned(),
    ];
    let mut laws = [
        "det(T)".to_owned(),
        format!("uniform({low}, {})", low + width),
        other[random.random_range(0..3)].clone(),
    ];
    laws.rotate_left(random.random_range(0..3));
    let mut text = format!(
        "time continuous\nparam T = 1\nclock F ~ {}\nclock G ~ {}\nclock H ~ {}
        state S0 up\nstate S1 up\nstate S2 down\nstate S3 up\nstate S4 down\nS0 -> S1 on F\nS2 -> S0 : 2\nS3 -> S0 : 1\n",
        laws[0], laws[1], laws[2]
    );
    for (from, clock) in [("S0", "G"), ("S0", "H"), ("S1", "G"), ("S1", "H")] {
        text += &format!("{from} -> S{} on {clock}\n", [2, 2, 3, 3, 4][random.random_range(0..5)]);
    }
    text += if random.random_bool(0.5) { "S4 -> S3 : 1/3\n" } else { "" };
    text + if has_rates { "S0 -> S3 : 1/2\nS1 -> S2 : 1/3\n" } else { "" }
}

fn at(text: &str, measure: &str, time: &Rational) -> Value {
    text.parse::<Model>().unwrap().with_value("T", time.clone()).unwrap().eval(measure).unwrap()
}

fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..std::env::var("SEEDS").map_or(usual, |count| count.parse().unwrap())
}

/// `eval` integrates numerically, and calls a value exact only if its closed form agrees.
#[test]
fn a_closed_form_holds_wherever_its_conditions_do() {
    for text in seeds(4).map(|seed| diagram(seed, false)) {
        let truths: Vec<_> = probes().map(|time| [at(&text, "A", &time), at(&text, "MTSF", &time)]).collect();
        assert!(truths.iter().flatten().all(|truth| !matches!(truth, Value::Approximate { .. })), "{text}");
        for (default, (index, measure)) in
            itertools::iproduct!(probes().step_by(2), ["A", "MTSF"].into_iter().enumerate())
        {
            let model: Model = text.replace("T = 1", &format!("T = {default}")).parse().unwrap();
            let form = model.closed_form(measure).unwrap();
            let number = |formula: &str, time: &Rational| {
                at(&format!("time continuous\nparam T\nstate S0 up\nmeasure X = {formula}"), "X", time)
            };
            let holds = |time: &Rational| {
                form.conditions.iter().all(|condition| {
                    let (below, above) = condition.split_once('<').unwrap();
                    let gap =
                        number(&format!("{} - ({below})", above.trim_start_matches('=')), time).to_f64();
                    gap > 0.0 || gap == 0.0 && above.starts_with('=')
                })
            };
            assert!(holds(&default), "{text}{form:?}");
            for (time, truth) in probes().zip(&truths).filter(|(time, _)| holds(time)) {
                let value =
                    if form.numerator == "inf" { Value::Infinite } else { number(&form.to_string(), &time) };
                assert_eq!(value, truth[index], "{measure} at {time}: {form:?}\n{text}");
            }
        }
    }
}

fn check_curve(text: &str) {
    let model: Model = text.parse().unwrap();
    let points: Vec<_> =
        probes().map(|time| (Value::Exact(time.clone()).to_f64(), at(text, "A", &time).to_f64())).collect();
    for (goal, sign) in [(Goal::Greatest, 1.0), (Goal::Least, -1.0)] {
        let best = model.optimize(goal, "A", RANGE).unwrap();
        assert!(
            points.iter().all(|(_, value)| sign * (best.value.to_f64() - value) > -1e-6),
            "{best:?}\n{text}"
        );
        let place = Rational::from_float(best.at.to_f64()).unwrap();
        let beside = [-1, 0, 1].map(|side| &place + Rational::new(side.into(), 1_000_000_000.into()));
        let is_met = beside.map(|time| (at(text, "A", &time).to_f64() - best.value.to_f64()).abs() < 1e-6);
        assert!(
            if best.attained { is_met[1] } else { !is_met[1] && is_met.contains(&true) },
            "{best:?}\n{text}"
        );
    }
    let target = (points[7].1 * 1000.0).round() / 1000.0;
    let found = model.solve(&format!("A = {target}"), RANGE).unwrap();
    for root in &found.roots {
        assert_close(
            at(text, "A", &Rational::from_float(root.value.to_f64()).unwrap()).to_f64(),
            target,
            1e-9,
        );
    }
    for (time, value) in points {
        let is_marked =
            found.roots.iter().map(|root| &root.value).chain(&found.jumps).any(|mark| mark.to_f64() == time);
        let sign =
            [Sign::Negative, Sign::Zero, Sign::Positive][(value.total_cmp(&target) as i8 + 1) as usize];
        let mut around = found.signs.iter().filter(|stretch| (stretch.from..=stretch.to).contains(&time));
        assert!(is_marked || around.any(|stretch| stretch.sign == sign), "at {time}: {found:?}\n{text}");
    }
}

#[test]
fn roots_and_optima_agree_with_eval() {
    seeds(6).for_each(|seed| check_curve(&diagram(seed, false)));
}

#[test]
fn searched_roots_and_optima_agree_with_eval() {
    seeds(1).for_each(|seed| check_curve(&diagram(seed, true)));
}

/// A sweep replays the closed form of one order, with its exponentials.
#[test]
fn a_sweep_agrees_with_eval_in_every_order() {
    for text in seeds(4).map(|seed| diagram(seed, true)) {
        let table = Table::new(&run_on(&text, &words("sweep - --measure A --vary T=1..9:33")).success());
        for (time, found) in table.column("T").into_iter().zip(table.column("A")) {
            assert_close(found, at(&text, "A", &Rational::from_float(time).unwrap()).to_f64(), 1e-11);
        }
    }
}

/// The right formula is wrong in every other order, and the wrong one is right where T < a.
#[test]
fn a_witness_lies_in_the_stated_order() {
    for params in ["a, b, T", "a = 2, b = 3, T = 2.1"] {
        let text = format!(
            "time continuous\nparam {params}\nclock L ~ uniform(a, b)\nclock M ~ det(T)
            state S0 up\nstate S1 down\nS0 -> S1 on M\nS0 -> S1 on L\nS1 -> S0 : 1
            claim \"right\" : MTSF = T - (T - a)^2/(2*(b - a))
            claim \"right, with a root\" : MTSF = T - sqrt((T - a)^2)*(T - a)/(2*(b - a))
            claim \"wrong\" : MTSF = T"
        );
        let found = run_on(&text, &words("verify - --format json")).json();
        let is_refuted = [0, 1, 2].map(|claim| found["claims"][claim]["verdict"] == "differs");
        assert_eq!(is_refuted, [false, false, true], "{found}");
    }
}
