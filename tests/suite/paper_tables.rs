//! `verify --paper` on tables, as the field prints them.

use std::path::Path;

use regenpoint::{Model, Verdict};

use crate::common::run;

/// With exponential repair, MTSF = (2λ + β)/λ² and A = (β² + λβ)/(β² + λβ + λ²).
const STANDBY: &str = r#"time continuous
param lambda = 0.1 "failure rate", beta = 2, K0 = 100 "revenue per unit up time", K1 = 20
clock G ~ general
state S0 up
state S1 up busy
state S2 down busy
S0 -> S1 : lambda
S1 -> S0 on G
S1 -> S2 : lambda
S2 -> S1 on G
measure B = fraction(busy) "workload"
measure P = K0*A - K1*B
case markov : G ~ exp(beta)
case stages : G ~ erlang(2, beta)
case fixed : G ~ det(1/beta)
"#;

/// One letter for each verdict: holds, refuted, undecided, not read.
fn letter(verdict: Verdict) -> char {
    match verdict {
        Verdict::Holds => 'h',
        Verdict::Undecided => 'u',
        Verdict::Unreadable => 'n',
        _ => 'r',
    }
}

/// Each table is its caption, its rows with ` / ` between them, and its verdicts. The text `after` follows it.
fn assert_verdicts_before(after: &str, tables: &[(&str, &str, &str)]) {
    let (model, mut faults) = (STANDBY.parse::<Model>().unwrap(), Vec::new());
    for (caption, rows, expected) in tables {
        let rows = rows.replace(" / ", r" \\ ");
        let latex = format!(
            "Let $g(t)=\\beta e^{{-\\beta t}}$.\n\n\\begin{{table}}\\caption{{{caption}}}\
             \\begin{{tabular}}{{cccccc}}{rows}\\end{{tabular}}\\end{{table}}\n\n{after}"
        );
        let claims = model.verify_paper("paper.tex", latex.as_bytes(), |_| None).unwrap().claims;
        let found: String = claims.iter().map(|claim| letter(claim.verdict)).collect();
        if found != *expected {
            let bases: Vec<_> =
                claims.iter().map(|claim| format!("{}: {}", claim.label, claim.basis)).collect();
            faults.push(format!("{caption}: {rows}\n{found}, not {expected}: {bases:#?}"));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

fn assert_verdicts(tables: &[(&str, &str, &str)]) {
    assert_verdicts_before("", tables);
}

#[test]
fn a_heading_may_have_a_factor_or_a_unit() {
    assert_verdicts(&[
        ("MTSF", r"$\lambda\ (\times10^{-2})$ & MTSF / 20 & 60.00 / 10 & 230.00", "hr"),
        ("MTSF", r"$\lambda \times 10^2$ & MTSF / 20 & 60.00 / 10 & 230.00", "hr"),
        ("MTSF", r"$10^{2}\lambda$ & MTSF / 20 & 60.00 / 10 & 230.00", "hr"),
        ("MTSF", r"λ (×10⁻²) & MTSF / 20 & 60.00 / 10 & 230.00", "hr"),
        ("MTSF", r"$\lambda$ (per 1000 hours) & MTSF (hrs) / 200 & 60.00 / 100 & 230.00", "hr"),
        ("MTSF", r"$\lambda$ & MTSF / $(\times 10^{-2})$ & (hours) / 20 & 60.00 / 10 & 230.00", "hr"),
        (
            "Results",
            r"$\lambda$ & Availability (\%) & MTSF ($\times10^2$) / 0.1 & 99.76 & 2.20 / 0.2 & 99.50 & 0.70",
            "hhrr",
        ),
        ("Results", r"$\lambda$ & Availability / 0.1 & 99.76 / 0.2 & 99.10\%", "hh"),
        ("MTSF", r"$\lambda$ & $\beta=2\times10^{-1}$ / 0.1 & 40.00 / 0.2 & 16.00", "hr"),
        ("MTSF", r"$\lambda$ & MTSF (days) / 0.2 & 2.50 / 0.1 & 220.00 / 0.4 & 3.00", "hhu"),
        ("MTSF", r"Mean repair time $1/\beta$ & MTSF / 0.25 & 420.00 / 1 & 130.00", "hr"),
        ("MTSF", r"$\lambda$ & MTSF / 1/5 & 60.00$^*$ / $\frac{1}{10}$ & 230.00 h", "hr"),
        ("Profit", r"$\lambda$ & Profit (Rs.) / 0.1 & Rs. 98.76 / 0.2 & \$90.00", "hr"),
    ]);
}

#[test]
fn words_name_parameters_and_measures() {
    assert_verdicts(&[
        ("MTSF", r"Failure rate & MTSF / 0.2 & 60.00 / 0.4 & 18.50", "hr"),
        (
            "Results",
            r"Revenue per unit up time & Profit & Workload / 200 & 198.53 & 0.0499 / 100 & 1.00 & 0.0600",
            "hhrr",
        ),
        ("MTSF", r"Repair rate & MTSF / 1 & 120.00 / 4 & 420.00 / 5 & 500.00", "hhu"),
        ("MTSF for failure rate = 0.2", r"$\beta$ & MTSF / 2 & 60.00 / 1 & 36.00", "hr"),
        ("MTSF for repair rate = 1", r"$\lambda$ & MTSF / 0.1 & 120.00 / 0.2 & 36.00", "hu"),
        (r"MTSF for repair rate ($\beta$) = 1", r"$\lambda$ & MTSF / 0.1 & 120.00 / 0.2 & 36.00", "hr"),
        (
            r"Effect of $\lambda$ on the MTSF for fixed $\beta$",
            r"S. No. & $\lambda$ & MTSF / 1 & 0.1 & 220.00 / 2 & 0.2 & 61.00",
            "hr",
        ),
        ("Results", r"Cost per visit $K_1$ & Profit / 20 & 98.76 / 40 & 90.00", "hu"),
    ]);
}

#[test]
fn panels_keep_their_own_values() {
    assert_verdicts(&[
        (
            "MTSF",
            r"$\lambda$ & MTSF & $\beta$ & MTSF / 0.2 & 60.00 & 1 & 120.00 / 0.4 & 17.50 & 4 & 430.00",
            "hhhr",
        ),
        ("MTSF", r"$\beta$ & $\lambda$ & MTSF & & $\lambda$ & MTSF / 1 & 0.1 & 120.00 & & 0.2 & 35.00", "hh"),
        ("MTSF", r"$\lambda$ & MTSF / 0.2 & 60.00 / $\beta$ & MTSF / 1 & 120.00 / 4 & 430.00", "hhr"),
        (
            "MTSF",
            r"$\lambda$ & 0.2 & 0.4 / MTSF & 60.00 & 17.50 / $\beta$ & 1 & 4 / MTSF & 120.00 & 430.00",
            "hhhr",
        ),
        (
            "MTSF",
            r"$\lambda$ & MTSF / $\beta=1$ & / 0.1 & 120.00 / \multicolumn{2}{c}{$\beta=4$} / 0.1 & 420.00 / 0.2 & 1.00",
            "hhr",
        ),
        (
            "MTSF",
            r"$\lambda$ & \multicolumn{2}{c}{$\beta$} & \multicolumn{2}{c}{$K_0$} / & 1 & 4 & 10 & 20 / 0.1 & 120.0 & 420.0 & 220.0 & 1.0",
            "hhhr",
        ),
    ]);
}

#[test]
fn headings_and_labels_give_values() {
    assert_verdicts(&[
        (
            "MTSF",
            r"$\lambda$ & $\beta=1, K_0=100$ & $K_0=200$ & $\beta=4$ / 0.1 & 120.00 & 120.00 & 430.00",
            "hhr",
        ),
        ("MTSF", r"Parameters & MTSF / $\beta=1, \lambda=0.1$ & 120.00 / $\lambda=0.2$ & 35.00", "hh"),
        ("Results", r"& $\beta=1$ & $\lambda=0.2$ / MTSF & 120.00 & 60.00", "hh"),
        ("MTSF", r"$\lambda\backslash\beta$ & 1 & 4 / 0.1 & 120.00 & 420.00 / 0.2 & 35.00 & 111.00", "hhhr"),
        ("MTSF", r"$\beta\rightarrow$, $\lambda\downarrow$ & 1 & 4 / 0.1 & 120.00 & 420.00", "hh"),
        ("MTSF", r"$\lambda$ & 1 & 4 / 0.2 & 35.00 & 110.00", "hh"),
        (
            "Results",
            r"& \multicolumn{2}{c}{MTSF} & \multicolumn{2}{c}{$A_0$} / $\lambda\backslash\beta$ & 1 & 2 & 1 & 2 / 0.1 & 120.0 & 220.0 & 0.9910 & 0.9900",
            "hhhr",
        ),
        (
            "MTSF",
            r"$\beta$ & $\lambda$ & MTSF / 1 & 0.1 & 120.00 / & 0.2 & 35.00 / 4 & 0.1 & 420.00 / & 0.2 & 111.00",
            "hhhr",
        ),
        (
            "Results",
            r"Measure & $\lambda$ & $\beta=1$ / MTSF & 0.1 & 120.00 / & 0.2 & 35.00 / Availability & 0.1 & 0.9910 / & 0.2 & 0.9000",
            "hhhr",
        ),
        (
            "Results",
            r"$\lambda$ & 0.1 & 0.2 / MTSF & 220.00 & 61.00 / Availability (\%) & 99.76 & 99.10",
            "hrhh",
        ),
    ]);
}

#[test]
fn cells_need_not_be_merged_or_exact() {
    assert_verdicts(&[
        ("MTSF", r"$\lambda$ & MTSF / 0,1 & 220,000 / 0,2 & 61,00", "hr"),
        ("MTSF", r"$\lambda$ & MTSF / 0.333 & 24.00 / 0.167 & 85.00", "hr"),
        ("MTSF", r"$\lambda$ & $\beta=1$ & 2 & 4 / 0.1 & 120.00 & 220.00 & 421.00", "hhr"),
        ("MTSF", r"$\lambda$ & $\beta$ & & / & 1 & 2 & 4 / 0.1 & 120.00 & 220.00 & 421.00", "hhr"),
        (
            "",
            r"$\lambda$ & $\beta=1$ & & $\beta=4$ & / & MTSF & $A$ & MTSF & $A$ / 0.1 & 120 & 0.991 & 420 & 0.950",
            "hhhu",
        ),
        (
            "MTSF",
            r"& & $\beta=1$ & $\beta=4$ / $\lambda$ & 0.1 & 120.00 & 420.00 / & 0.2 & 35.00 & 111.00",
            "hhhr",
        ),
        ("MTSF", r"$\lambda$ & MTSF & Constants / 0.1 & 120.00 & $K_0=1$ / 0.2 & 36.00 & $\beta=1$", "hr"),
        ("MTSF", r"$\lambda$ & MTSF / 0.1 & 120.00 / \multicolumn{2}{l}{Note: $\beta=1$}", "h"),
        (r"MTSF for $\beta=1$ and $\beta=4$", r"$\lambda$ & MTSF / 0.1 & 120.00", "h"),
        ("MTSF", r"$\lambda$ & $\beta=1$ & $\beta=2$ & / 0.1 & 120.00 & 220.00 & 170.00", "hhu"),
        ("", r"$t$ & $A(t)$ & $A_0$ / 0 & 1.000 & 0.9976", "hh"),
        ("", r"Symbol & Value / $P_0$ & 0.9501 / $P_1$ & 0.0575", "hr"),
    ]);
}

#[test]
fn one_parameter_varies_at_a_time() {
    assert_verdicts(&[
        (
            "MTTF as a function of the rates",
            r"Variation in rate & $\lambda$ & $\beta$ / 0.5 & 12.000 & 70.000 / 1 & 4.000 & 121.000",
            "hhhr",
        ),
        ("MTTF", r"Variation in $\lambda$, $\beta$ & $\lambda$ & $\beta$ / 0.5 & 12.000 & 71.000", "hr"),
        ("MTTF", r"Failure rate & $\lambda$ & $\beta$ / 0.5 & 12.000 & 70.000", "hh"),
        ("Results", r"Value & MTTF w.r.t. $\lambda$ & MTTF w.r.t. $\beta$ / 0.5 & 12.000 & 71.000", "hr"),
        ("MTTF", r"Parameter & 0.5 & 1 / $\lambda$ & 12.000 & 4.000 / $\beta$ & 70.000 & 121.000", "hhhr"),
        (
            "Results",
            r"Parameter & Value & MTSF / $\lambda$ & 0.2 & 60.00 / & 0.4 & 17.50 / $\beta$ & 1 & 121.00",
            "hhr",
        ),
        ("Sensitivity of MTSF", r"$\lambda$ & $\beta=2$ / 0.1 & -4200.00 / 0.2 & -1.00", "hu"),
        ("Cut-off points for the profit", r"$\lambda$ & $K_1=20$ / 0.1 & 1.00 / 0.2 & 7.00", "hu"),
        ("Break-even points", r"$\lambda$ & $K_0$ / 0.1 & 1.00 / 0.2 & 7.00", "hu"),
    ]);
}

#[test]
fn a_column_of_times_makes_measures_functions_of_time() {
    assert_verdicts(&[
        ("", r"Time ($t$) & Availability $P_{up}(t)$ / 0 & 1.00000 / 1 & 0.90000", "hr"),
        ("", r"Time & Availability & Reliability / 0 & 1.00000 & 1.00000 / 100 & 0.99762 & 0.90000", "hhhr"),
        ("", r"$t$ & $P_{up}(t)$ & $P_{down}(t)$ / 0 & 1.00000 & 0.00000", "hh"),
        ("Reliability of the system", r"Time (hours) & $\beta=1$ / 0 & 1.00000 / 100 & 0.43512", "hh"),
        ("Expected profit", r"$t$ & $K_1=0$ / 1 & 1.00", "u"),
    ]);
}

#[test]
fn columns_may_be_cases_or_laws() {
    assert_verdicts(&[
        ("MTSF", r"$\lambda$ & Case 1 & Case II / 0.1 & 220.00 & 117.56 / 0.2 & 60.00 & 1.00", "hhhu"),
        (
            "MTSF",
            r"$\lambda$ & Exponential & Erlang & Weibull / 0.1 & 220.00 & 117.56 & 200.00 / 0.2 & 61.00 & 1.00 & 50.00",
            "hhurru",
        ),
        ("MTSF", r"Repair distribution & $\lambda=0.1$ / Exponential & 220.00 / Erlang & 117.56", "hh"),
    ]);
}

#[test]
fn what_is_not_understood_is_neither_refuted_nor_dropped() {
    assert_verdicts(&[
        ("MTSF of a single unit without repair", r"$\lambda$ & MTSF / 0.1 & 10.00", "u"),
        ("Percentage gain in MTSF", r"$\lambda$ & $\beta=4$ / 0.1 & 90.91", "u"),
        (
            "MTSF",
            r"$\lambda$ & MTSF & Increase in MTSF (\%) / 0.2 & 60.00 & -- / 0.1 & 220.00 & 266.67",
            "hhu",
        ),
        ("MTSF", r"$\lambda$ & Exact & Simulated / 0.1 & 221.00 & 219.30", "ru"),
        ("MTSF", r"$\lambda$ & Model I & Model II / 0.1 & 220.00 & 10.00", "hu"),
        ("MTSF", r"$\lambda$ & MTSF & MTSF / 0.1 & 220.00 & 120.00", "hu"),
        ("MTSF", r"$\lambda$ & Mean repair time / 0.1 & 0.50", "u"),
        ("MTSF", r"$\lambda/\beta$ & MTSF / 0.1 & 60.00", "u"),
        (
            "MTSF",
            r"$\beta$ & $\lambda$ & MTSF / & 0.1 & 120.00 / 1 & 0.2 & 35.00 / & 0.4 & 11.25 / & 0.1 & 420.00 / 4 & 0.2 & 110.00",
            "uhhuh",
        ),
        ("MTSF", r"$\lambda$ & $\beta$ & MTSF / 0.1 & 2 & 220.00 / 0.2 & & 60.00 / & 1 & 120.00", "hhu"),
        ("MTSF", r"$\lambda$ & MTSF & Entropy / 0.1 & 220.00 & 1.25", "hn"),
        ("MTSF", r"$\lambda$ & MTSF / 0.1 & $219.3 \pm 2.1$", "n"),
        ("MTSF and availability", r"$\lambda$ & $\beta=1$ & $\beta=1$ / 0.1 & 120.00 & 0.9910", "n"),
        ("Sensitivity analysis", r"Parameter & Value / $\lambda$ & -4200.0", "n"),
        ("Results", r"Parameter & Entropy / $\lambda$ & 1.25", "n"),
        ("Entropy", r"$\lambda$ & $\beta=1$ / 0.1 & 1.25", "n"),
        ("Results", r"$\lambda$ & 0.1 & 0.2 / Entropy & 1.25 & 1.50", "n"),
    ]);
    assert_verdicts_before(
        "$$MTSF=220.0$$",
        &[
            ("States", "State & Description / 0 & both available / 1 & server busy", "h"),
            ("Earlier work", r"Authors & Year & Units / Gaver & 1963 & 2 / Osaki & 1970 & 2", "h"),
        ],
    );
}

#[test]
fn a_table_of_inputs_gives_values_to_what_follows() {
    assert_verdicts_before(
        "$$MTSF=35.0$$ $$MTSF=36.0$$",
        &[
            (
                "Input values",
                r"Parameter & Symbol & Value / Failure rate & $\lambda$ & 0.2/hr / Repair rate & $\beta$ & 1 per hour",
                "hr",
            ),
            (
                "Data",
                r"Parameter & Value & Parameter & Value / $\lambda$ & $0.2\,\mathrm{h}^{-1}$ & $1/\beta$ & 1 h",
                "hr",
            ),
            (
                "Parameters for the MTSF",
                r"Symbol & Meaning & Value / $\lambda$ & rate when available & 0.2 / $\beta$ & repair & 1",
                "hr",
            ),
            ("Data", r"$\lambda$ & $\beta$ & $K_0$ / 0.2 & 1 & Rs. 500", "hr"),
            ("Data", r"Parameter & Value / Failure rate & 0.2 / Repair rate & 1", "uu"),
            ("Data", r"Parameter & Value / $\lambda$ & 0.2/hr / $\beta$ & 24/day", "uu"),
        ],
    );
}

#[test]
fn the_tables_of_our_own_reports_hold() {
    let declared = STANDBY.replace("general", "weibull_rate(2, beta)");
    let sized = "time continuous\nsize n = 2\nparam lambda = 0.1, mu = 1\nvar f = 0 in 0..n\ndown when f == n\n\
        when f < n -> f = f + 1 : lambda\nwhen f > 0 -> f = f - 1 : mu\n\
        table : R, A for t = 0..100:3 for n = 2, 3\ntable : MTSF, A for n = 2, 3\n";
    for (name, text) in [("declared-law", declared.as_str()), ("sized-table", sized)] {
        let file = |ending| {
            Path::new(env!("CARGO_TARGET_TMPDIR")).join(name).with_extension(ending).display().to_string()
        };
        let (model, report) = (file("rgp"), file("tex"));
        std::fs::write(&model, text).unwrap();
        run(&["report", &model, "-o", &report]).success();
        let found = run(&["verify", &model, "--paper", &report, "--format", "json"]).json();
        let faults: Vec<_> =
            found["claims"].as_array().unwrap().iter().filter(|claim| claim["verdict"] != "holds").collect();
        assert!(faults.is_empty(), "{faults:#?}");
    }
}
