//! LaTeX as papers print it, and seeded damage to good input.

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::error::Error;
use crate::limits::Limits;
use crate::syntax::decode;

const CONTINUOUS: &str = r#"title "Every statement"
time continuous
param a = 0.1 "rate", d = 2, p = 1/3, alpha1 = 1e-2, theta = .5, beta1 = 1
let c = 1 - p
clock G1 ~ general
clock G2 ~ hyperexp(p, a, d) resume "repair"
state S0 "(N_o, N_s)" up
state S1 up busy
state S2 up
state S3 up
state S4 up
state S5 down
start S0
S0 -> S1 : alpha1*(a + theta)^2 count visit
S1 -> S0 on G1 with p
S1 -> S2 on G1 with c restart
S2 -> S3 on G2
measure Ba = fraction(busy), P = a*A - Ba/frequency(visit)
case fast : G1 ~ erlang(2, d), a = 3
define $\beta'_1$ = $\beta_1 p$, $\beta''_1$ = beta1'^2, $Z^*$ = Z[2], $\psi$ = psi[2]
define $W_1^*(s)$ = Z[1], N1(0) = n1, $D_2'(0)$ = 1, n1 = 2, $A_0^{f}$ = A
claim "a" in fast at d = 1 : p[0,1] = $\frac{a}{1 - c d} = 1$
claim "b" : root(P, a, 0.01..0.2) ~= 0.069
claim "c" : MTSF decreases in a over 1..2
claim "d" unreadable "lost"
pin S1 at (1, -0.5)
table "t" in fast at d = 1 : MTSF, P for a = 0.1..1:10 for p = 0.1, 1/2
figure : R, A for t = 0..10
"#;

const DISCRETE: &str = "time discrete\nparam a, d, p, r\nlet c = 1 - a, s = 1 - r, q = 1 - p\nstate S0 up\nstate S1 down\n\
    S0 -> S1 : a*d\nstay S0 : 1 - a*d\n";

const READINGS: &[(&str, &str, &str)] = &[
    (DISCRETE, r"1 - hq_{11}^{*} - h^{2}q_{01}^*q^*_{10}", "1 - h*q[1,1] - h^2*q[0,1]*q[1,0]"),
    (DISCRETE, r"\frac{adp}{(1-cdq)} \Big\{ 1 - (cd)^{t+1} \Big\},", "a*d*p/(1 - c*d*q)*(1 - (c*d)^(t + 1))"),
    (
        DISCRETE,
        r"\mathbf{p}_{01} + \mathbf{p_{10}}.\Psi_0 \times \mu_1 + \mathbf{1}",
        "p[0,1] + p[1,0]*psi[0]*psi[1] + 1",
    ),
    (
        DISCRETE,
        r"q_{01}^*(h) q_{01}(h) q_{01} (1 - q_{11}) q_{01}^*(1)",
        "q[0,1]*q[0,1]*q[0,1]*(1 - q[1,1])*p[0,1]",
    ),
    (DISCRETE, r"Z_0^*(1) + q_{01}^{*\prime}(1) + Q_{01}(\infty)", "(1 + psi[0]) + m[0,1] + p[0,1]"),
    (DISCRETE, r"Z_0(t) + q_{01}(t-1) \odot R_1(t-1)", "Z[0](t) + conv(q[0,1](t - 1), R[1](t - 1))"),
    (
        DISCRETE,
        r"\begin{aligned} & s/r \\[2pt] &+ \frac12 \left[a + \mathrm{cd}\right]^2 \end{aligned}",
        "s/r + 1/2*(a + c*d)^2",
    ),
    (DISCRETE, r"R_0^*(h) + A_0 + MTSF", "transform(R) + A + MTSF"),
    (CONTINUOUS, r"\alpha_1(\alpha_1+\theta) α₁²", "alpha1*(alpha1 + theta)*alpha1^2"),
    (
        CONTINUOUS,
        r"\tilde G_1(\alpha_1) g_2^*(a) \widetilde{G_1}'(a) G_1^{**}(a)^2",
        "G1(alpha1)*G2(a)*G1'(a)*G1(a)^2",
    ),
    (
        CONTINUOUS,
        r"p_{35}^{(4)} p_{35.4} q^{(4)*}_{35} q_{35}^{*(4)} p_{11.23} p_{1,1}^{(2,3)}",
        "p[3,5|4]*p[3,5|4]*q[3,5|4]*q[3,5|4]*p[1,1|2,3]*p[1,1|2,3]",
    ),
    (CONTINUOUS, r"{q_{01}^*}^2 p_{35}^{(4)2}", "q[0,1]^2*p[3,5|4]^2"),
    (CONTINUOUS, r"\int e^{-a t}\bar G_1(t)dt", "integral(exp(-a*t)*survival(G1, t), t, 0, inf)"),
    (
        CONTINUOUS,
        r"\int t\,dG_2 \left(t \right) + \int_0^t d\,u du",
        "integral(t, t, 0, inf, G2) + integral(d*u, u, 0, t)",
    ),
    (CONTINUOUS, r"\overline{G}_1^*(a)", "(1 - G1(a))/a"),
    (
        CONTINUOUS,
        r"\beta_1' \beta''_1 \beta_1^{\prime 2} \psi \psi_1 n_1",
        "beta1'*beta1''*beta1'^2*psi*psi[1]*n1",
    ),
    (
        CONTINUOUS,
        r"Z^* Z^*(s) W_1^* W_1^*(s) N_1(0) D'_2(0) A_0^f",
        "Z_star*Z_star*W1_star(s)*W1_star(s)*N1(0)*D2'(0)*A0_f",
    ),
];

fn parse(text: &str) -> Result<Model, Error> {
    Model::parse(text, &Limits::default())
}

#[test]
fn latex_reads_as_papers_print_it() {
    for (model, latex, plain) in READINGS {
        let read = parse(model).unwrap().read_latex(latex).unwrap_or_else(|error| panic!("{latex}: {error}"));
        assert_eq!(read.to_string(), *plain);
    }
}

#[test]
fn claims_keep_their_conditions_and_printed_digits() {
    let model = parse(CONTINUOUS).unwrap();
    let [equal, root, trend, unreadable] = &model.claims[..] else { panic!("four claims") };
    assert_eq!((equal.case, equal.values.len(), equal.formulas().len()), (Some(0), 1, 3));
    assert!(matches!(&root.kind, ClaimKind::Root { printed, .. } if printed.unit.to_string() == "1/1000"));
    assert!(matches!(trend.kind, ClaimKind::Trend { increases: false, param: 0, .. }));
    assert!(matches!(&unreadable.kind, ClaimKind::Unreadable(reason) if reason == "lost"));
    let place = |name: &str| model.abbreviations.iter().position(|known| known.name.text == name);
    assert!(place("n1") < place("N1(0)"));
}

const SCRAPS: &str = "( ) [ ] { } $ \" “ # \\ ^ _ ' , . .. = ~ : -> - / * | ! 0 1e9 t s ² ₁ α é \u{301} 😀 \n \r \t \u{A0} \0 \
    on in let \\frac \\int \\left \\tilde \\mathrm{ \\\\ \\{ dt q_{01} ^{(4)} \\dots \\boxed \\sqrt";

pub fn damaged(text: &str, scraps: &str, random: &mut ChaCha8Rng) -> String {
    let (mut letters, scraps): (Vec<_>, Vec<_>) = (text.chars().collect(), scraps.split(' ').collect());
    for _ in 0..random.random_range(1..4) {
        let at = random.random_range(0..=letters.len());
        let end = letters.len().min(at + random.random_range(0..4));
        let scrap = if random.random_bool(0.7) { scraps.choose(random).unwrap() } else { "" };
        letters.splice(at..end, scrap.chars());
    }
    letters.into_iter().collect()
}

pub fn rounds() -> usize {
    std::env::var("FUZZ_ROUNDS").map_or(4000, |rounds| rounds.parse().expect("a number of rounds"))
}

#[track_caller]
pub fn assert_helpful(error: &Error, text: &str) {
    for diagnostic in &error.diagnostics {
        let place = diagnostic.span.start..diagnostic.span.end.min(text.len());
        assert!(text.get(place).is_some(), "{error} has no place in\n{text}");
        assert!(diagnostic.hint.is_some() && !diagnostic.message.contains(" ,"), "{error}\n{text}");
    }
}

#[test]
fn a_damaged_model_is_read_or_refused_with_a_hint() {
    let mut random = ChaCha8Rng::seed_from_u64(2);
    for round in 0..rounds() {
        let text = damaged([CONTINUOUS, DISCRETE][round % 2], SCRAPS, &mut random);
        let instance = parse(&text).and_then(|model| {
            let setting = model.case_setting(None, Limits::default());
            Instance::new(&model, &setting, &Scope::symbolic(&model, &setting))
        });
        instance.err().inspect(|error| assert_helpful(error, &text));
    }
}

#[test]
fn damaged_latex_is_refused_with_a_hint_or_read_as_a_valid_formula() {
    let mut random = ChaCha8Rng::seed_from_u64(3);
    let models = READINGS.iter().map(|(model, ..)| parse(model).unwrap()).collect::<Vec<_>>();
    for (model, (_, latex, _)) in models.iter().zip(READINGS).cycle().take(5 * rounds()) {
        let text = damaged(latex, SCRAPS, &mut random);
        match model.read_latex(&text) {
            Ok(formula) => {
                assert!(crate::syntax::parse_expr(&formula.to_string()).is_ok(), "{text}\n{formula}")
            }
            Err(error) => assert_helpful(&error, &text),
        }
    }
}

#[test]
fn random_bytes_are_refused() {
    let mut random = ChaCha8Rng::seed_from_u64(4);
    for _ in 0..rounds() {
        let bytes: Vec<u8> = (0..random.random_range(0..40)).map(|_| random.random()).collect();
        assert!(decode(&bytes).and_then(|text| parse(&text)).is_err());
    }
}
