//! `compare`, against formulas worked out on paper and against `eval` of each design alone.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use regenpoint::{CompareOptions, Greater, Model, Rational, Value};

use crate::common::{run, words};

const CASES: &str = "compare examples/standby-or-parallel.rgp --case standby --case parallel";

/// The standby has (μ + λ + cλ)/(λ(λ + (1 − c)μ)), and the parallel pair (μ + 3λ)/(2λ²) = 65.
#[test]
fn two_cases_cross_where_their_formulas_do() {
    let found = run(&words(&format!("{CASES} --measure MTSF --for c=0.5..1 --format json"))).json();
    let found = &found["measures"]["MTSF"];
    let exact = ["first", "second", "difference"].map(|side| found[side]["value"]["exact"].clone());
    assert_eq!(exact, ["239/3", "65", "44/3"]);
    assert_eq!([&found["crossings"][0]["exact"], &found["method"]], ["11/12", "exact"]);
    assert_eq!([&found["ranges"][0]["greater"], &found["ranges"][1]["greater"]], ["second", "first"]);
}

#[test]
fn the_plot_names_both_designs_and_rings_the_crossing() {
    let file = format!("{}/compare.svg", env!("CARGO_TARGET_TMPDIR"));
    let line = format!("{CASES} --measure MTSF --for c=0.5..1 -o");
    assert!(run(&[words(&line), vec![&file]].concat()).success().contains("At c = 11/12"));
    let svg = std::fs::read_to_string(file).unwrap();
    assert!(
        svg.contains("case standby") && svg.contains("case parallel") && svg.matches("<circle").count() == 2
    );
    for (line, complaint) in [
        ("compare examples/warm-standby.rgp", "two designs"),
        ("compare examples/warm-standby.rgp examples/cold-standby.rgp --set zeta=1", "unknown parameter"),
        (
            "compare examples/warm-standby.rgp examples/cold-standby.rgp --case erlang --for zeta=1..2",
            "unknown parameter",
        ),
        (
            "compare examples/warm-standby.rgp examples/standby-or-parallel.rgp --case erlang --for c=0..2",
            "standby-or-parallel.rgp:",
        ),
    ] {
        assert!(run(&words(line)).refusal().contains(complaint), "{line}");
    }
}

/// A ring of states with random shortcuts. The parameters are declared in a random order, and `b` has its own value.
fn design(random: &mut ChaCha8Rng) -> String {
    let mut params = ["x = 1".to_owned(), "a = 1/2".to_owned(), format!("b = {}", random.random_range(1..3))];
    params.rotate_left(random.random_range(0..3));
    let size = random.random_range(3..5);
    let mut text = format!("time continuous\nparam {}\n", params.join(", "));
    for state in 0..size {
        text += &format!("state S{state} {}\n", if state + 1 == size { "down" } else { "up" });
        for to in [(state + 1) % size, (state + random.random_range(1..size)) % size] {
            text += &format!(
                "S{state} -> S{to} : {}\n",
                ["x", "a", "b", "2*x", "a + b"][random.random_range(0..5)]
            );
        }
    }
    text
}

fn exact(model: &Model, measure: &str, x: &Rational) -> Rational {
    let Value::Exact(value) = model.clone().with_value("x", x.clone()).unwrap().eval(measure).unwrap() else {
        panic!()
    };
    value
}

#[test]
fn random_designs_agree_with_eval() {
    let (mut random, mut crossings) = (ChaCha8Rng::seed_from_u64(3), 0);
    for _ in 0..8 {
        let texts = [design(&mut random), design(&mut random)];
        let [first, second] = texts.each_ref().map(|text| text.parse::<Model>().unwrap());
        let found =
            first.compare(&second, &CompareOptions::default().range(Some("x=0.1..10".into()))).unwrap();
        let [b, other_b] = [&first, &second].map(|model| {
            model.parameters().into_iter().find(|param| param.name == "b").unwrap().value.unwrap()
        });
        assert_eq!(found.renamed.contains_key("b"), b != other_b);
        for (measure, compared) in &found.measures {
            let (form, leads) =
                (compared.difference.closed_form.as_ref().unwrap(), compared.over_range.as_ref().unwrap());
            let formula: Model = format!(
                "time continuous\nparam x, a = 1/2, b = {b}, b_2 = {other_b}\nstate S0 up\nmeasure X = ({})/({})",
                form.numerator, form.denominator
            )
            .parse()
            .unwrap();
            crossings += leads.crossings.len();
            for (lead, share) in itertools::iproduct!(&leads.ranges, [1e-9, 0.4, 1.0 - 1e-9]) {
                let x = Rational::from_float(lead.from.to_f64() * (1.0 - share) + lead.to.to_f64() * share)
                    .unwrap();
                let gap = exact(&first, measure, &x) - exact(&second, measure, &x);
                assert_eq!(exact(&formula, "X", &x), gap, "{texts:?}");
                let greater = [Greater::Second, Greater::Neither, Greater::First]
                    [(gap.cmp(&Rational::default()) as i8 + 1) as usize];
                assert_eq!(lead.greater, greater, "{texts:?}");
            }
        }
    }
    assert!(crossings >= 3);
}

#[test]
fn a_general_law_of_both_designs_is_one_symbol() {
    let model = |rate: &str| {
        format!(
            "time continuous\nparam a\nclock G ~ general\nstate S0 up\nstate S1 up\nstate S2 down\nS0 -> S1 : {rate}\nS1 -> S0 on G\nS1 -> S2 : a\nS2 -> S1 on G"
        )
    };
    let [cold, hot] = ["a", "2*a"].map(|rate| model(rate).parse::<Model>().unwrap());
    let found = cold.with_measures(&["MTSF"]).unwrap().compare(&hot, &Default::default()).unwrap();
    assert!(found.document.text().contains("MTSF_1 - MTSF_2 = 1/(2*a*(1 - G(a)))"), "{}", found.document);
}
