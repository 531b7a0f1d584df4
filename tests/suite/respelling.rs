//! Correct claims stay correct however they are spelt, and verdicts agree with plain arithmetic.

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use regenpoint::{Example, Model, Verdict};

fn rounds(usual: usize) -> usize {
    std::env::var("SEEDS").map_or(usual, |rounds| rounds.parse().unwrap())
}

/// The diagram of a file, and its claims with their continued lines joined.
fn parts(text: &str) -> (String, Vec<String>) {
    let (mut diagram, mut claims) = (String::new(), Vec::<String>::new());
    for line in text.lines().filter(|line| !line.starts_with('#')) {
        match claims.last_mut() {
            _ if line.starts_with("claim") => claims.push(line.to_owned()),
            Some(claim) if line.starts_with(' ') => claim.push_str(line),
            _ => diagram += &format!("{line}\n"),
        }
    }
    (diagram, claims)
}

/// `p_{35}^{(4)}` as `p_{35.4}` or as `p_{35}^{4}`.
fn with_other_paths(latex: &str, is_dotted: bool) -> String {
    let mut pieces = latex.split("}^{(");
    let first = pieces.next().unwrap().to_owned();
    pieces.fold(first, |text, piece| match piece.split_once(")}").filter(|(path, _)| path.len() <= 3) {
        Some((path, rest)) if is_dotted => format!("{text}.{path}}}{rest}"),
        Some((path, rest)) => format!("{text}}}^{{{path}}}{rest}"),
        None => format!("{text}}}^{{({piece}"),
    })
}

fn respelt(latex: &str, random: &mut ChaCha8Rng) -> String {
    let mut latex = latex.to_owned();
    for _ in 0..3 {
        latex = match random.random_range(0..8) {
            0 => with_other_paths(&latex, random.random()),
            1 => latex.replace(" + ", [" \\, + \\; ", " + \\\\ + ", " \\\\ & + "].choose(random).unwrap()),
            2 => latex.replace("\\frac", "\\dfrac").replace("\\tilde", "\\widetilde").replace("\\odot", "©"),
            3 => latex.replace("\\alpha", "α").replace("\\psi", "\\mu").replace(" - ", " − "),
            4 => latex.replace("q_{", "\\mathrm { q } _ { ").replace("p_{", "{\\rm p}_{"),
            5 => latex.rsplit(" = ").collect::<Vec<_>>().join(" = "),
            6 => latex.replace("(t)", "\\left( {t} \\right)"),
            _ => latex.replace("^*", "^{\\ast}"),
        };
    }
    let numbers = [
        "",
        " \\qquad (3)",
        " \\tag{12}",
        ", \\ldots (7-9)",
        " \\quad (5.12-5.14)",
        "#(8)",
        " \\eqno(4)",
        ".",
    ];
    latex + numbers.choose(random).unwrap()
}

#[test]
fn no_spelling_of_a_correct_claim_is_refuted() {
    let mut random = ChaCha8Rng::seed_from_u64(12);
    for example in Example::all().filter(|example| example.text.contains('$')) {
        let (diagram, claims) = parts(example.text);
        let claims: Vec<_> = claims.into_iter().filter(|claim| claim.ends_with('$')).collect();
        let verdicts = |claims: &[String]| {
            (diagram.clone() + &claims.join("\n")).parse::<Model>().unwrap().verify().unwrap().claims
        };
        let holding =
            claims.iter().zip(verdicts(&claims)).filter(|(_, found)| found.verdict == Verdict::Holds);
        let correct: Vec<_> = holding
            .map(|(claim, _)| claim.replace("\\begin{split}", "").replace("\\end{split}", ""))
            .collect();
        for _ in 0..rounds(2) {
            let factor = *["-", "2", "(1 + p_{01})", "\\frac{1}{p_{01}}"].choose(&mut random).unwrap();
            let respell = |claim: &String| {
                let (front, latex) = claim.trim_end_matches('$').split_once('$').unwrap();
                let is_piece = front.contains(": num(") || front.contains(": den(");
                format!(
                    "{front}${}$",
                    respelt(
                        &if is_piece { format!("{factor} [{latex}]") } else { latex.to_owned() },
                        &mut random
                    )
                )
            };
            let claims: Vec<_> = correct.iter().map(respell).collect();
            let found = verdicts(&claims);
            for (claim, found) in claims.iter().zip(&found) {
                assert!(!found.verdict.is_refuted(), "{claim}\n{}", found.basis);
            }
            assert!(found.iter().filter(|found| found.verdict != Verdict::Holds).count() <= 3);
        }
    }
}

const STATES: usize = 4;

/// For each two states, the multiples of a and b whose sum is the rate. The last state is down.
struct Diagram([[[u8; 2]; STATES]; STATES]);

/// A formula as text, and its value at a and b.
type Formula<'d> = (String, Box<dyn Fn([f64; 2]) -> f64 + 'd>);

impl Diagram {
    fn rate(&self, from: usize, to: usize, [a, b]: [f64; 2]) -> f64 {
        f64::from(self.0[from][to][0]) * a + f64::from(self.0[from][to][1]) * b
    }

    fn exit(&self, from: usize, at: [f64; 2]) -> f64 {
        (0..STATES).map(|to| self.rate(from, to, at)).sum()
    }

    fn rate_text(&self, from: usize, to: usize) -> String {
        format!("({}*a + {}*b)", self.0[from][to][0], self.0[from][to][1])
    }

    /// By iterating the equations of the first step.
    fn time_to_failure(&self, at: [f64; 2]) -> f64 {
        let mut times = [0.0; STATES];
        for from in (0..STATES - 1).cycle().take(30_000) {
            times[from] = (1.0 + (0..STATES).map(|to| self.rate(from, to, at) * times[to]).sum::<f64>())
                / self.exit(from, at);
        }
        times[0]
    }

    /// A true equation, and with `slip` another index or number in its right side.
    fn equation(&self, kind: u8, [from, to]: [usize; 2], slip: usize) -> [Formula<'_>; 2] {
        let (other, exit) = ((from + slip) % STATES, |state| {
            (0..STATES).map(|to| self.rate_text(state, to)).collect::<Vec<_>>().join(" + ")
        });
        let chance = move |from, to, at| self.rate(from, to, at) / self.exit(from, at);
        match kind {
            0 => [
                (format!("p[{from},{to}]"), Box::new(move |at| chance(from, to, at))),
                (
                    format!("{}/({})", self.rate_text(from, to), exit(other)),
                    Box::new(move |at| self.rate(from, to, at) / self.exit(other, at)),
                ),
            ],
            1 => [
                (format!("p[{from},{to}]"), Box::new(move |at| chance(from, to, at))),
                (
                    format!("{}*psi[{other}]", self.rate_text(from, to)),
                    Box::new(move |at| self.rate(from, to, at) / self.exit(other, at)),
                ),
            ],
            _ => {
                let text = format!(
                    "(psi[0]*(1 - p[1,2]*p[2,1]) + psi[1]*(p[0,1] + p[0,2]*p[2,1]) + psi[{}]*(p[0,2] + p[0,1]*p[1,2]))",
                    (2 + slip) % STATES
                );
                let bottom =
                    "(1 - p[1,2]*p[2,1] - p[1,0]*(p[0,1] + p[0,2]*p[2,1]) - p[2,0]*(p[0,2] + p[0,1]*p[1,2]))";
                let value = move |at| {
                    let (p, psi) = (|from, to| chance(from, to, at), |state| 1.0 / self.exit(state, at));
                    let visits =
                        [1.0 - p(1, 2) * p(2, 1), p(0, 1) + p(0, 2) * p(2, 1), p(0, 2) + p(0, 1) * p(1, 2)];
                    (psi(0) * visits[0] + psi(1) * visits[1] + psi((2 + slip) % STATES) * visits[2])
                        / (visits[0] - p(1, 0) * visits[1] - p(2, 0) * visits[2])
                };
                [
                    ("MTSF".to_owned(), Box::new(|at| self.time_to_failure(at))),
                    (format!("{text}/{bottom}"), Box::new(value)),
                ]
            }
        }
    }
}

#[test]
fn verdicts_on_random_models_agree_with_plain_arithmetic() {
    let (mut random, mut seen) = (ChaCha8Rng::seed_from_u64(13), [0, 0]);
    for _ in 0..rounds(12) {
        let mut rate = |from, to| {
            if from == to {
                [0, 0]
            } else {
                [random.random_range(0..3), random.random_range(u8::from(to == (from + 1) % STATES)..2)]
            }
        };
        let diagram = Diagram(std::array::from_fn(|from| std::array::from_fn(|to| rate(from, to))));
        let mut text =
            "time continuous\nparam a = 0.3, b = 2\nstate S0 up\nstate S1 up\nstate S2 up\nstate S3 down\n"
                .to_owned();
        for (from, to) in (0..STATES * STATES)
            .map(|pair| (pair / STATES, pair % STATES))
            .filter(|(from, to)| diagram.0[*from][*to] != [0, 0])
        {
            text += &format!("S{from} -> S{to} : {}\n", diagram.rate_text(from, to));
        }
        let mut draw = |count| random.random_range(0..count);
        let equations: Vec<_> =
            (0..9).map(|count| diagram.equation(count % 3, [draw(STATES), draw(STATES)], draw(2))).collect();
        equations
            .iter()
            .for_each(|[left, right]| text += &format!("claim \"\" : {} = {}\n", left.0, right.0));
        for (sides, found) in equations.iter().zip(text.parse::<Model>().unwrap().verify().unwrap().claims) {
            let agrees = |left: f64, right: f64| (left - right).abs() <= 1e-9 * left.abs().max(1.0);
            match found.witness.and_then(|witness| witness.sides) {
                Some(witness) => {
                    let value =
                        |name: &str| regenpoint::Value::Exact(witness.values[name].parse().unwrap()).to_f64();
                    let [left, right] = sides.each_ref().map(|side| side.1([value("a"), value("b")]));
                    assert!(
                        agrees(left, witness.left.to_f64())
                            && agrees(right, witness.right.to_f64())
                            && !agrees(left, right),
                        "{text}"
                    );
                }
                None => assert!(
                    found.verdict == Verdict::Holds
                        && [[0.7, 1.9], [5.0, 0.4]]
                            .into_iter()
                            .all(|at| agrees(sides[0].1(at), sides[1].1(at))),
                    "{text}"
                ),
            }
            seen[usize::from(found.verdict == Verdict::Holds)] += 1;
        }
    }
    assert!(seen[0] >= 10 && seen[1] >= 10);
}
