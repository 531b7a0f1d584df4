//! Real functions, the Weibull school, states with no stay and ties: each against a route that shares nothing with it.

use std::fmt::Write;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::Value;

use crate::common::{Table, assert_close, run, run_on, words};

const COPULA: &str = include_str!("../../examples/copula-repair.rgp");
const WEIBULL: &str = include_str!("../../examples/weibull-standby.rgp");
const SWITCH: &str = include_str!("../../examples/instant-switch.rgp");

#[track_caller]
fn json(model: &str, line: &str) -> Value {
    run_on(model, &words(&format!("{line} - --format json"))).json()
}

#[track_caller]
fn refusal(model: &str, line: &str) -> String {
    words(&run_on(model, &words(&format!("{line} -"))).refusal()).join(" ")
}

fn number(measure: &Value) -> f64 {
    measure["approx"].as_f64().unwrap_or(f64::INFINITY)
}

#[track_caller]
fn assert_relative(found: f64, truth: f64, share: f64) {
    assert_close(found, truth, if truth.is_finite() { share * truth.abs() } else { 0.0 });
}

/// The verdict on each of `claims`, which take the place of the model's own.
#[track_caller]
fn verdicts(model: &str, claims: &[String]) -> Vec<String> {
    let lines = model.lines().filter(|line| !line.starts_with("claim")).map(str::to_owned);
    let claims = claims.iter().enumerate().map(|(index, claim)| format!("claim \"{index}\" : {claim}"));
    let found = json(&lines.chain(claims).collect::<Vec<_>>().join("\n"), "verify");
    let claims = found["claims"].as_array().unwrap_or_else(|| panic!("{found}"));
    claims.iter().map(|claim| claim["verdict"].as_str().unwrap().to_owned()).collect()
}

#[track_caller]
fn assert_verdicts(model: &str, expected: &[(&str, &str)]) {
    let claims: Vec<_> = expected.iter().map(|(_, claim)| claim.to_string()).collect();
    for (found, (verdict, claim)) in verdicts(model, &claims).iter().zip(expected) {
        assert_eq!(found, verdict, "{claim}");
    }
}

/// Each estimate is within five standard errors of the solved value.
#[track_caller]
fn assert_simulation_agrees(model: &str, options: &str) {
    let simulated = json(model, &format!("simulate --events 100000 {options}"));
    for (name, measure) in simulated["measures"].as_object().unwrap() {
        let [Some(estimate), Some(high), Some(solved)] =
            ["estimate", "high", "solved"].map(|key| measure[key].as_f64())
        else {
            assert!(measure["note"].is_string(), "{name} is not solved in\n{model}");
            continue;
        };
        assert!((estimate - solved).abs() <= 2.5 * (high - estimate) + 1e-9, "{name}: {measure} in\n{model}");
    }
}

/// `measure X = formula` beside a single unit.
fn measuring(formula: &str) -> String {
    format!(
        "time continuous\nparam a = 0.3\nstate U up\nstate D down\nU -> D : a\nD -> U : 2\nmeasure X = {formula}\n"
    )
}

/// The references are mpmath's.
#[test]
fn real_functions_have_true_digits() {
    for (formula, truth) in [
        ("exp(a) + LOG(a)*sqrt(a)", 0.6904157440239345),
        ("Γ(1 + 1/a)/ln(7)^a", 7.584010521278169),
        ("gamma(-a)*a^-a", -6.209198938135194),
        ("exp(-100/MTSF)*A^1.5", 7.587850793168229e-14),
        ("(exp(a*1e-70) - 1)*1e70", 0.3),
        ("sqrt(1e60 + a) - 1e30", 1.5e-31),
    ] {
        let found = &json(&measuring(formula), "eval --measure X")["measures"]["X"];
        assert!(found["exact"].is_null() && found["digits"] == 12, "{formula}: {found}");
        assert_relative(number(found), truth, 1e-14);
    }
    for (formula, exact) in
        [("sqrt(9/4) + 8^(2/3) + gamma(5)", "59/2"), ("log(1)^a + exp(0)", "1"), ("MTSF + 0*log(a)", "10/3")]
    {
        assert_eq!(json(&measuring(formula), "eval")["measures"]["X"]["exact"], exact);
    }
    // It is 0, but rounded roots cannot show that.
    let unknown = &json(&measuring("sqrt(2)*sqrt(3) - sqrt(6)"), "eval --measure X")["measures"]["X"];
    assert!(unknown["exact"].is_null() && unknown["approx"].is_null(), "{unknown}");
}

#[test]
fn real_functions_of_infinite_times_are_limits() {
    let never = |formula: &str| measuring(formula).replace("a = 0.3", "a = 0");
    assert_eq!(json(&never("exp(-10/MTSF) + exp(-MTSF)"), "eval")["measures"]["X"]["exact"], "1");
    assert_eq!(number(&json(&never("sqrt(variance_to(down))"), "eval")["measures"]["X"]), f64::INFINITY);
    assert!(refusal(&never("sqrt(variance_to(down))/MTSF"), "eval").contains("has no value"));
}

#[test]
fn real_functions_refuse_what_has_no_value() {
    for (formula, words) in [
        ("log(a - 1)", "a logarithm needs a positive number"),
        ("(a - 1)^(1/3)", "only whole powers"),
        ("gamma(-2)", "has poles"),
        ("exp(10^9)", "too large"),
        ("log(a, 10)", "natural logarithm"),
        ("e^a", "write exp(x)"),
    ] {
        assert!(refusal(&measuring(formula), "eval").contains(words), "{formula}");
    }
    let branches = |other: &str| {
        format!(
            "{}param b = 1\nclock G ~ det(1)\nU -> D on G with 1/sqrt(1 + b)\nU -> U on G with {other}",
            measuring("A")
        )
    };
    for command in ["eval", "derive"] {
        assert!(json(&branches("1 - sqrt(1/(1 + b))"), command)["measures"]["A"].is_object());
        assert!(refusal(&branches("1 - 1/sqrt(1 + a)"), command).contains("not 1"));
    }
    assert!(refusal(COPULA, "export --to prism").contains("rational rates"));
}

#[test]
fn copula_repair_in_every_study() {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    for _ in 0..4 {
        let [phi, x, theta] = [(); 3].map(|()| f64::from(random.random_range(110..300)) / 100.0);
        let availability = |theta: f64| {
            let (mtsf, repair) =
                ((0.06 + phi) / 0.0008, (x.powf(theta) + phi.ln().powf(theta)).powf(1.0 / theta).exp());
            mtsf / (mtsf + 1.0 / repair)
        };
        let set = format!("--set phi={phi} --set x={x} --set theta={theta}");
        let values = json(COPULA, &format!("eval {set}"));
        assert!(
            values["measures"]["MTSF"]["exact"].is_string() && values["measures"]["A"]["exact"].is_null()
        );
        assert_relative(number(&values["measures"]["A"]), availability(theta), 1e-14);
        assert_simulation_agrees(COPULA, &format!("{set} --set lambda=0.5"));
        let table = |line: String| {
            Table::new(&run_on(COPULA, &words(&format!("{line} {set} --measure A"))).success())
        };
        assert_relative(table("transient - --at 1000".to_owned()).column("A")[0], availability(theta), 1e-11);
    }
    let swept = Table::new(&run_on(COPULA, &words("sweep - --vary theta=1,2.5 --measure A")).success());
    let availability =
        |theta: f64| 1950.0 / (1950.0 + (-(1.0 + 1.5f64.ln().powf(theta)).powf(1.0 / theta)).exp());
    assert_relative(swept.column("A")[1], availability(2.5), 1e-11);
    let in_time = Table::new(&run_on(measuring("log(A)"), &words("transient - --at 1")).success());
    assert_relative(in_time.column("X")[0], ((2.0 + 0.3 * (-2.3f64).exp()) / 2.3).ln(), 1e-10);
}

/// A birth and death chain that is too long to be listed, against its product form.
#[test]
fn real_functions_in_rules() {
    let model = "time continuous\nsize n = 3000\nparam k = 0.5\nvar f = 0 in 0..n\ndown when f > 2\n\
        when f < n -> f = f + 1 : ln(2 + f)*gamma(k)\nwhen f > 0 -> f = f - 1 : 2*f^k\n";
    let weights = (1..3000).scan(1.0, |weight, f| {
        *weight *= f64::from(1 + f).ln() * std::f64::consts::PI.sqrt() / (2.0 * f64::from(f).sqrt());
        Some(*weight)
    });
    let weights: Vec<f64> = [1.0].into_iter().chain(weights).collect();
    let truth = weights[..3].iter().sum::<f64>() / weights.iter().sum::<f64>();
    assert_relative(number(&json(model, "eval --measure A")["measures"]["A"]), truth, 1e-10);
}

#[test]
fn related_symbols_refute_nothing() {
    assert_verdicts(
        COPULA,
        &[
            ("holds", "psi[2] = 1/mu0"),
            ("holds", r"$\mu_2$ = $\exp[-\{x^\theta + (\log\phi)^\theta\}^{1/\theta}]$"),
            ("holds", "log(psi[2]) = -(x^theta + ln(phi)^theta)^(1/theta)"),
            ("holds", "sqrt(lambda)*sqrt(8*lambda*phi) = 2*lambda*sqrt(2)*exp(log(phi)/2)"),
            ("holds", "(sqrt(x) - sqrt(phi))^2 = x + phi - 2*sqrt(x*phi)"),
            ("holds", "Gamma(x + 2) = x*(x + 1)*Gamma(x)"),
            // Legendre's duplication formula is true, but no rule proves it.
            ("undecided", "Gamma(x)*Gamma(x + 1/2) = 2^(1 - 2*x)*sqrt(pi)*Gamma(2*x)"),
            ("differs", "psi[2] = exp(-x - log(phi))"),
            ("differs", "sqrt((x - phi)^2) = x - phi"),
            ("differs", "sqrt(log(lambda)^2) = log(lambda)"),
        ],
    );
}

/// Random states with races of Weibull clocks, in both spellings.
fn weibull_races(random: &mut ChaCha8Rng) -> String {
    let mut model =
        format!("time continuous\nrestart always\nparam eta = {}/10\n", random.random_range(4..35));
    for clock in 0..3 {
        let law = ["weibull_rate", "weibull"][random.random_range(0..2)];
        writeln!(
            model,
            "param a{clock} = {}/10\nclock G{clock} ~ {law}(eta, a{clock})",
            random.random_range(7..15)
        )
        .unwrap();
    }
    for state in 0..4 {
        writeln!(model, "state S{state} {}", if state < 3 { "up" } else { "down" }).unwrap();
        writeln!(model, "S{state} -> S{} on G{}", (state + 1) % 4, state % 3).unwrap();
        for clock in (0..3).filter(|clock| *clock != state % 3).take(random.random_range(0..3)) {
            writeln!(model, "S{state} -> S{} on G{clock}", random.random_range(0..4)).unwrap();
        }
    }
    model + "measure V = variance_to(down)\n"
}

/// Each closed form and each step of the working, as a claim.
fn derived_claims(model: &str, options: &str) -> Vec<String> {
    let derived = json(model, &format!("derive {options}"));
    let measures = derived["measures"].as_object().unwrap().iter().filter_map(|(name, form)| {
        Some(format!(
            "{name} = ({})/({})",
            form["numerator"].as_str().filter(|top| *top != "inf")?,
            form["denominator"].as_str()?
        ))
    });
    let kernel = derived["kernel"].as_object().into_iter().flatten();
    measures.chain(kernel.map(|(symbol, value)| format!("{symbol} = {}", value.as_str().unwrap()))).collect()
}

#[test]
fn weibull_races_against_simulation_and_quadrature() {
    let mut random = ChaCha8Rng::seed_from_u64(2);
    for _ in 0..4 {
        let model = weibull_races(&mut random);
        assert_simulation_agrees(&model, "");
        // `eval` integrates numerically; the closed form, written as a measure, goes through the gamma function.
        let forms = derived_claims(&model, "--in parameters --measure MTSF,A");
        let measures: String = forms.iter().map(|form| format!("measure closed_{form}\n")).collect();
        assert!(measures.contains("Gamma(") && !measures.contains("integral"), "{measures}");
        let values = &json(&(model + &measures), "eval")["measures"];
        for name in ["MTSF", "A"] {
            assert_relative(number(&values[name]), number(&values[format!("closed_{name}")]), 1e-12);
        }
    }
}

#[test]
fn claims_of_the_weibull_school() {
    assert_verdicts(
        WEIBULL,
        &[
            ("holds", r"$\mu_1$ = $\frac{\Gamma(1 + \frac{1}{\eta})}{(a+b)^{\frac{1}{\eta}}}$"),
            ("holds", r"$\mu_1$ = $\int_0^\infty e^{-(a+b)t^\eta} dt$"),
            ("holds", r"$p_{12}$ = $\int_0^\infty a \eta t^{\eta-1} e^{-(a+b)t^\eta} dt$"),
            ("holds", r"$\mu_1$ = $\frac{\Gamma(1 + 1/\eta)}{\sqrt[\eta]{a+b}}$"),
            ("holds", "q[1,2](t) = a*eta*t^(eta - 1)*exp(-(a + b)*t^eta)"),
            ("holds", "Q[1,0](t) = b/(a + b)*(1 - exp(-(a + b)*t^eta))"),
            ("holds", "m[1,0] = b*Gamma(1/eta)/(eta*(a + b)^(1 + 1/eta))"),
            ("differs", "psi[1] = Gamma(1 + 1/eta)/(a + b)"),
            ("differs", "psi[1] = Gamma(1/eta)/(a + b)^(1/eta)"),
            ("differs", r"$\mu_1$ = $\int_0^\infty e^{-a t^\eta} dt$"),
            ("differs", "p[1,0] = a/(a + b)"),
        ],
    );
    assert_verdicts(
        &WEIBULL.replace("weibull_rate", "weibull"),
        &[
            ("holds", "p[1,0] = a^eta/(a^eta + b^eta)"),
            ("holds", "psi[1] = a*b*Gamma(1 + 1/eta)/(a^eta + b^eta)^(1/eta)"),
            ("holds", "psi[1] = Gamma(1 + 1/eta)*((1/a)^eta + (1/b)^eta)^(-1/eta)"),
        ],
    );
    assert_verdicts(
        &WEIBULL.replace("weibull_rate(eta, a)", "rayleigh(a)").replace("(eta, b)", "(2, b/2)"),
        &[
            ("holds", "psi[0] = a*sqrt(pi/2)"),
            ("holds", "psi[1] = sqrt(pi/(2*(b + 1/a^2)))"),
            ("differs", "psi[2] = sqrt(pi/b)"),
        ],
    );
}

#[test]
fn restarting_is_stated_and_can_be_set_aside() {
    let report = run(&words("report examples/weibull-standby.rgp --format html")).success();
    assert!(report.contains("Every clock starts afresh at each change of state"));
    let ageing = &json(WEIBULL, "simulate --events 100000 --without-restart")["measures"]["A"];
    let plain = json(&WEIBULL.replace("restart always", ""), "simulate --events 100000");
    assert_eq!(ageing["estimate"], plain["measures"]["A"]["estimate"]);
    assert_eq!(ageing["with_restart"], json(WEIBULL, "eval")["measures"]["A"]["approx"]);
    assert!(ageing["with_restart"].as_f64() < ageing["low"].as_f64());
    assert!(refusal(SWITCH, "simulate --without-restart").contains("does not say"));
}

/// States S0 to S3 have a stay, and S4 and S5 make a choice. A repair G runs through some of both kinds.
fn with_choices(random: &mut ChaCha8Rng, repair: &str) -> String {
    let mut model =
        format!("time continuous\nclock C ~ det(0)\nclock G ~ {repair}\nmeasure N = frequency(x)\n");
    writeln!(model, "start S{}", [0, 0, 4][random.random_range(0..3)]).unwrap();
    for state in 0..6 {
        let side = if state == 3 || state == 5 && random.random_bool(0.5) { "down" } else { "up" };
        let [to, rate, other] = [0..6, 1..9, 0..6].map(|range| random.random_range(range));
        writeln!(model, "state S{state} {side}").unwrap();
        if state < 4 {
            writeln!(model, "S{state} -> S{} : {rate}/5\nS{state} -> S{} : 1", (state + 1) % 4, 4 + to % 2)
                .unwrap();
        } else {
            writeln!(model, "S{state} -> S{} on C with {rate}/10", to % 4).unwrap();
            writeln!(model, "S{state} -> S{other} on C with 1 - {rate}/10 count x").unwrap();
        }
        if random.random_bool(0.7) {
            writeln!(model, "S{state} -> S{} on G count x", random.random_range(0..6)).unwrap();
        }
    }
    model
}

/// A very quick exponential time in place of `det(0)` is an ordinary state, which needs none of this machinery.
#[test]
fn choices_are_the_limit_of_short_stays() {
    let mut random = ChaCha8Rng::seed_from_u64(3);
    for repair in ["erlang(2, 3)", "det(0.7)", "erlang(2, 3) resume", "uniform(0, 1)"].repeat(3) {
        let model = with_choices(&mut random, repair) + "measure V = variance_to(down)\n";
        let quick = model.replace("det(0)", "exp(1e14)");
        let (found, limit) = (json(&model, "eval"), json(&quick, "eval"));
        for name in ["MTSF", "A", "N", "V"] {
            let limit = number(&limit["measures"][name]);
            assert_close(number(&found["measures"][name]), limit, 1e-10 * (1.0 + limit));
        }
        assert_simulation_agrees(&model, "");
        if repair.starts_with("erlang") {
            let in_time = |model: &str| Table::new(&run_on(model, &words("transient - --at 1.5")).success());
            let (found, limit) = (in_time(&model), in_time(&model.replace("det(0)", "exp(1e8)")));
            for name in ["R", "A", "N", "total(N)"] {
                assert_close(found.column(name)[0], limit.column(name)[0], 1e-6);
            }
        }
    }
}

/// The working keeps the states with no stay, which values and closed forms lead round.
#[test]
fn the_working_passes_through_choices() {
    let model = "time continuous\nparam a = 1, c = 0.8, d = 0.5\nclock G ~ general\nclock C ~ det(0)\n\
        state S0 up\nstate S1 up\nstate S2 up\nstate S3 up\nstate S4 down\n\
        S0 -> S1 : a\nS1 -> S0 on G\nS1 -> S2 : a\nS2 -> S2 on G\nS2 -> S3 on C with c count x\nS2 -> S4 on C with 1 - c\n\
        S3 -> S4 : a\nS3 -> S1 on G\nS4 -> S2 on G\nmeasure N = frequency(x)\n";
    let looping = model.replace(
        "S2 -> S4 on C with 1 - c",
        "S2 -> S4 on C with (1 - c)*d\nS2 -> S1 on C with (1 - c)*(1 - d)",
    );
    for model in [model, &looping, SWITCH] {
        let claims = derived_claims(model, "--in symbols");
        assert!(claims.iter().filter(|claim| claim.starts_with(['M', 'A', 'N'])).count() == 3, "{claims:?}");
        for (verdict, claim) in verdicts(model, &claims).iter().zip(&claims) {
            assert_eq!(verdict, "holds", "{claim}");
        }
    }
    assert_verdicts(model, &[("holds", "p[1,3|2] = c*(1 - G(a))"), ("differs", "p[1,3|2] = c")]);
}

#[test]
fn choices_must_end_and_say_what_they_restart() {
    let endless = SWITCH.replace("S1 -> S3 on C", "S1 -> S1 on C");
    for command in ["eval", "simulate", "check", "derive"] {
        assert!(refusal(&endless, &format!("{command} --set c=0")).contains("is never left"), "{command}");
    }
    let two = format!("{SWITCH}clock D ~ det(0)\nS1 -> S0 on D\n");
    assert!(refusal(&two, "eval").contains("`order C before D`"));
    assert_eq!(json(&format!("{two}order C before D"), "eval")["measures"], json(SWITCH, "eval")["measures"]);
    let interrupted = format!("{SWITCH}clock G ~ det(5)\nS0 -> S0 on G\nS2 -> S0 on G\n");
    assert!(json(&interrupted, "check")["warnings"].to_string().contains("so it starts afresh"));
}

/// The clock that goes second ends at once if it still runs, so a tie is the limit of a very short lead.
#[test]
fn ties_follow_their_stated_order() {
    let model = |first: &str, second: &str, third: &str| {
        format!(
            "time continuous\nparam a = 0.3\nclock F ~ det({first})\nclock G ~ det({second})\nclock H ~ {third}\n\
             state S0 up\nstate S1 up\nstate S2 down\nstate S3 up\nstate S4 down\n\
             S0 -> S1 on F count x\nS0 -> S2 on G\nS0 -> S4 on H\nS0 -> S1 : a\nS1 -> S3 on G count x\nS1 -> S2 : a\n\
             S2 -> S0 : 1\nS3 -> S0 : 2\nS4 -> S0 : 3\nmeasure N = frequency(x)\n"
        )
    };
    assert!(refusal(&model("2", "2", "exp(1)"), "eval").contains("`order F before G` or `order G before F`"));
    assert!(
        json(&model("2", "2", "exp(1)"), "simulate --events 100000")["remark"]
            .to_string()
            .contains("no stated order")
    );
    assert!(
        refusal(&(model("2", "2", "exp(1)") + "order F before G before F"), "check")
            .contains("before itself")
    );
    for third in ["exp(0.1)", "uniform(1, 5)", "weibull(2, 4)"] {
        for (order, first, second) in [("F before G", "2", "2.000000001"), ("G before F", "2.000000001", "2")]
        {
            let (tied, apart) =
                (model("2", "2", third) + "order " + order + "\n", model(first, second, third));
            let (found, limit) = (json(&tied, "eval"), json(&apart, "eval"));
            for name in ["MTSF", "A", "N"] {
                assert_relative(number(&found["measures"][name]), number(&limit["measures"][name]), 1e-7);
            }
            assert_simulation_agrees(&tied, "");
            if third.starts_with("weibull") {
                continue;
            }
            let forms: String = derived_claims(&tied, "--in parameters")
                .iter()
                .map(|form| format!("measure closed_{form}\n"))
                .collect();
            let closed = json(&(tied + &forms), "eval");
            for name in ["MTSF", "A", "N"] {
                assert_relative(
                    number(&closed["measures"][format!("closed_{name}")]),
                    number(&found["measures"][name]),
                    1e-11,
                );
            }
        }
    }
    let in_time = |model: String| {
        Table::new(&run_on(model, &words("transient - --at 3")).success()).column("total(N)")[0]
    };
    let swapped = |model: String| model.replace("clock F ~ det(2)\n", "") + "clock F ~ det(2)\n";
    assert_close(
        in_time(swapped(model("2", "2", "exp(0.1)")) + "order F before G"),
        in_time(model("2", "2.0001", "exp(0.1)")),
        1e-3,
    );
}

/// Files of format version 1 may use every newer word as a name of any kind.
#[test]
fn new_words_remain_names() {
    let model = |[param, shorthand, state, clock, measure, case, tag]: [&str; 7]| {
        format!(
            "time continuous\nparam {param} = 0.1, k = 2\nlet {shorthand} = (1 +\n{param} *\n{param})\nclock {clock} ~ general\n\
             state {state} up {tag}\nstate S1 up\nstate S2 down\n{state} -> S1 : {param}*{shorthand}\nS1 -> {state} on {clock}\n\
             S1 -> S2 : {param}^k\nS2 -> S1 on {clock}\nmeasure {measure} = {param}*fraction({tag})\n\
             case {case} : {clock} ~ erlang(2, 1), k = 2\nclaim \"p\" at k = 2 : p[1,{state}] = {clock}({param}^2)\n"
        )
    };
    let plain = ["a", "b", "S0", "G", "M", "fast", "good"];
    let value = |names: [&str; 7]| {
        json(&model(names), &format!("eval --case {}", names[5]))["measures"][names[4]].clone()
    };
    let expected = value(plain);
    assert!(expected["exact"].is_string());
    for word in
        ["exp", "log", "ln", "sqrt", "gamma", "Gamma", "weibull_rate", "restart", "always", "order", "before"]
    {
        // Version 1 already barred clocks with the names of the functions that claims had.
        for place in (0..plain.len()).filter(|place| *place != 3 || !["exp", "sqrt"].contains(&word)) {
            let mut names = plain;
            names[place] = word;
            assert_eq!(value(names), expected, "{word} in place {place}");
            if place == 0 || place == 3 {
                assert_eq!(
                    json(&model(names), "verify")["claims"][0]["verdict"],
                    "holds",
                    "{word} in place {place}"
                );
            }
        }
    }
    // A forgotten `*` after a parameter called gamma is still an error, and not the gamma function.
    let slip = measuring("gamma(1 + a)") + "param gamma = 2\n";
    assert!(
        refusal(&slip, "eval").contains("write `gamma*(…)` for a product, or `Gamma(…)` for the function")
    );
}
