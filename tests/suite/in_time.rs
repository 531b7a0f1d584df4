//! `derive --in time`, against textbook formulas and against `transient`, which takes powers of the matrix.

use std::collections::HashMap;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use regenpoint::Model;

use crate::common::{Table, assert_close, run_on, words};

/// A printed formula in floating point.
struct Calculator<'a> {
    rest: &'a str,
    values: &'a HashMap<String, f64>,
}

impl Calculator<'_> {
    fn take(&mut self, sign: char) -> bool {
        self.rest.trim_start().strip_prefix(sign).inspect(|rest| self.rest = rest).is_some()
    }

    fn sum(&mut self) -> f64 {
        let mut sum = self.product();
        loop {
            sum += match (self.take('+'), self.take('-')) {
                (false, false) => return sum,
                (_, is_minus) => self.product() * if is_minus { -1.0 } else { 1.0 },
            }
        }
    }

    fn product(&mut self) -> f64 {
        let mut product = self.power();
        loop {
            product *= match (self.take('*'), self.take('/')) {
                (false, false) => return product,
                (_, is_divisor) => self.power().powi(if is_divisor { -1 } else { 1 }),
            }
        }
    }

    fn power(&mut self) -> f64 {
        if self.take('-') {
            return -self.power();
        }
        let is_end = |(at, c): &(usize, char)| {
            let is_exponent = *c == '-'
                && self.rest[..*at].ends_with('e')
                && self.rest.trim_start().starts_with(char::is_numeric);
            !(c.is_alphanumeric() || *c == '.' || is_exponent || *at == 0 && *c == ' ')
        };
        let (word, rest) =
            self.rest.split_at(self.rest.char_indices().find(is_end).map_or(self.rest.len(), |(at, _)| at));
        self.rest = rest;
        let inside = self.take('(').then(|| (self.sum(), assert!(self.take(')'))).0);
        let base = match (word.trim(), inside) {
            ("", Some(inside)) => inside,
            ("exp", Some(x)) => x.exp(),
            ("sqrt", Some(x)) => x.sqrt(),
            ("cos", Some(x)) => x.cos(),
            ("sin", Some(x)) => x.sin(),
            ("acos", Some(x)) => x.acos(),
            (word, _) => word.parse().unwrap_or_else(|_| self.values[word]),
        };
        if self.take('^') { base.powf(self.power()) } else { base }
    }
}

/// Gives how many of the functions have a formula in the parameters.
fn check(text: &str) -> usize {
    let model: Model = text.parse().unwrap();
    let valued = model
        .parameters()
        .into_iter()
        .map(|param| (param.name, regenpoint::Value::Exact(param.value.unwrap()).to_f64()));
    let mut values: HashMap<_, _> = valued.collect();
    let table = Table::new(&run_on(text, &words("transient - --at 0..4:5,9")).success());
    let found = model.formulas_in_time(&["R", "A", "V", "X"], &Default::default()).unwrap();
    assert!(found.measures.contains_key("total(V)"));
    for (name, function) in &found.measures {
        for formula in function.exact.iter().chain([function.at_values.as_ref().unwrap()]) {
            for (time, truth) in table.column("t").into_iter().zip(table.column(name)).skip(function.from) {
                values.insert("t".to_owned(), time);
                let mut calculator = Calculator { rest: formula, values: &values };
                let value = calculator.sum();
                assert!(
                    calculator.rest.is_empty() && (value - truth).abs() < 1e-7,
                    "{name}({time}) = {truth}, not {value}: {formula}\n{text}"
                );
            }
        }
    }
    found.measures.values().filter(|function| function.exact.is_some()).count()
}

fn chain(time: &str, size: usize, arcs: &str) -> String {
    let states =
        (0..size).map(|state| format!("state S{state} {}\n", if state + 1 == size { "down" } else { "up" }));
    format!(
        "time {time}\nparam a = 0.13, b = 0.29, c = 0.41\n{}{arcs} count v\nmeasure V = frequency(v)\nmeasure X = 1 - fraction(S0) + a*reach(down)",
        states.collect::<String>()
    )
}

#[test]
fn repeated_and_complex_roots_keep_their_parameters() {
    for time in ["continuous", "discrete"] {
        // A ring of equal rates has a repeated root while it is up, and complex roots in the long run.
        assert_eq!(check(&chain(time, 3, "S0 -> S1 : a\nS1 -> S2 : a\nS2 -> S0 : a")), 5);
        assert_eq!(check(&chain(time, 4, "S0 -> S1 : a\nS1 -> S2 : a\nS2 -> S3 : a\nS3 -> S0 : a")), 5);
        // Two like stages, each with a quadratic: it is squared.
        assert_eq!(
            check(&chain(
                time,
                5,
                "S0 -> S1 : a\nS1 -> S0 : b\nS1 -> S2 : a\nS2 -> S3 : a\nS3 -> S2 : b\nS3 -> S4 : a"
            )),
            5
        );
        // Two different quadratics in the same parameters, which only lifting tells apart.
        assert_eq!(
            check(&chain(
                time,
                5,
                "S0 -> S1 : a\nS1 -> S0 : b\nS1 -> S2 : a\nS2 -> S3 : 2*a\nS3 -> S2 : b\nS3 -> S4 : a"
            )),
            5
        );
    }
    assert_eq!(check(&chain("discrete", 4, "S0 -> S1 : 1\nS1 -> S2 : 1\nS2 -> S3 : a")), 5);
}

#[test]
fn random_chains_agree_with_powers_of_the_matrix() {
    let mut random = ChaCha8Rng::seed_from_u64(7);
    for round in 0..6 {
        let size = random.random_range(3..7);
        let mut arcs = Vec::new();
        for from in 0..size {
            for to in [(from + 1) % size, (from + random.random_range(1..size)) % size] {
                arcs.push(format!("S{from} -> S{to} : {}", ["a", "b", "c"][random.random_range(0..3)]));
            }
        }
        check(&chain(["continuous", "discrete"][round % 2], size, &arcs.join("\n")));
    }
}

const PARALLEL: &str = "time continuous\nparam lambda = 0.1, mu = 1\nstate S0 up\nstate S1 up\nstate S2 down
    S0 -> S1 : 2*lambda\nS1 -> S0 : mu\nS1 -> S2 : lambda\nS2 -> S1 : 2*mu\n";

#[test]
fn the_parallel_pair_reads_as_in_the_textbooks() {
    crate::common::snapshot(
        "derive-in-time",
        &run_on(PARALLEL, &words("derive - --in time --measure R,A,S2")).success(),
    );
    let series = "time continuous\nparam a = 1, b = 1\nstate S0 up\nstate S1 up\nstate S2 down\nS0 -> S1 : a\nS1 -> S2 : b";
    let text = run_on(series, &words("derive - --in time --measure R")).success();
    assert!(text.contains("two rates coincide") && text.contains("R(t) = (1 + t)*exp(-t)"), "{text}");
    let fixed = "time continuous\nclock G ~ det(1)\nstate U up\nstate D down\nU -> D : 1\nD -> U on G";
    assert!(run_on(fixed, &words("derive - --in time --measure A")).refusal().contains("not phase-type"));
}

#[test]
fn a_stiff_model_keeps_its_slow_root() {
    let found =
        run_on(PARALLEL, &words("derive - --in time --measure R --set lambda=1e-9 --format json")).json();
    let values = HashMap::from([("t".to_owned(), 5e17)]);
    let formula = found["measures"]["R"]["at_values"].as_str().unwrap();
    assert_close(Calculator { rest: formula, values: &values }.sum(), (-1.0f64 + 3e-9).exp(), 1e-11);
}

fn verdicts(model: &str, claims: &[&str]) -> Vec<String> {
    let lines = claims.iter().enumerate().map(|(number, claim)| format!("\nclaim \"{number}\" : {claim}"));
    let found =
        run_on(model.to_owned() + &lines.collect::<String>(), &words("verify - --format json")).json();
    found["claims"]
        .as_array()
        .unwrap()
        .iter()
        .map(|claim| claim["verdict"].as_str().unwrap().to_owned())
        .collect()
}

#[test]
fn a_claim_in_time_is_judged_by_its_transform() {
    let model = format!(
        "{PARALLEL}define d = sqrt(lambda^2 + 6*lambda*mu + mu^2)
        define u = (-(3*lambda + mu) + d)/2\ndefine v = (-(3*lambda + mu) - d)/2"
    );
    let claims = [
        r"$R(t) = \frac{u e^{vt} - v e^{ut}}{u - v}$",
        "R(t) = (u*exp(v*t) - v*exp(u*t))/(u - v)",
        r"$R(t) = e^{-(3\lambda + \mu)t/2}[\cosh(dt/2) + \frac{3\lambda + \mu}{d}\sinh(dt/2)]$",
        r"$R(t) = \frac{u e^{ut} - v e^{vt}}{u - v}$",
    ];
    assert_eq!(verdicts(&model, &claims), ["holds", "holds", "holds", "differs"]);
    let ring = chain("continuous", 3, "S0 -> S1 : a\nS1 -> S2 : a\nS2 -> S0 : a");
    let claims = [
        r"$P_0(t) = \frac{1}{3} + \frac{2}{3}e^{-3at/2}\cos(\sqrt{3}at/2)$",
        "R[0](t) = (1 + a*t)*exp(-a*t)",
        "Pr(S0, t) + Pr(S1, t) = A(t)",
        r"$P_0(t) = \frac{1}{3} + \frac{2}{3}e^{-3at/2}\sin(\sqrt{3}at/2)$",
    ];
    assert_eq!(verdicts(&ring, &claims), ["holds", "holds", "holds", "differs"]);
}

#[test]
fn what_is_derived_in_time_is_proved() {
    for time in ["continuous", "discrete"] {
        for arcs in ["S0 -> S1 : a\nS1 -> S2 : a\nS2 -> S0 : a", "S0 -> S1 : a\nS1 -> S0 : b\nS1 -> S2 : c"] {
            let text = chain(time, 3, arcs);
            let found =
                text.parse::<Model>().unwrap().formulas_in_time(&["R", "A"], &Default::default()).unwrap();
            for (name, function) in &found.measures {
                let formula = function.exact.as_ref().filter(|formula| !formula.contains("acos"));
                if let Some(claim) = formula.map(|formula| format!("{name}(t) = {formula}")) {
                    assert_eq!(
                        verdicts(&text, &[&claim, &format!("{claim} + a")]),
                        ["holds", "differs"],
                        "{claim}"
                    );
                }
            }
        }
    }
}

#[test]
fn the_words_of_formulas_in_time_stay_free_as_names() {
    for name in ["cos", "sin", "cosh", "sinh", "total", "Pr"] {
        let pair = "time continuous\nstate U up\nstate D down\nU -> D : 1";
        let models = [
            format!("param {name} = 2\nD -> U : {name}\nclaim \"A\" : A = {name}/(1 + {name})"),
            format!("clock {name} ~ exp(2)\nD -> U on {name}\nclaim \"A\" : A = 1/(1 + mean({name}))"),
            format!("D -> U : 2\nmeasure {name} = fraction(U)\nclaim \"A\" : {name} = 2/3"),
            format!(
                "state {name} up\nD -> {name} : 2\n{name} -> U : 2\nclaim \"A\" : fraction({name}) = 1/4"
            ),
        ];
        for model in models {
            assert_eq!(verdicts(&format!("{pair}\n{model}"), &[]), ["holds"], "{model}");
        }
    }
}
