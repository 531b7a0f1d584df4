//! Whatever is printed reads back equal.

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::latex_math::escape_latex;
use super::*;
use crate::limits::Limits;
use crate::model::Model;
use crate::syntax::{Expr, build, parse_expr};

/// A model with names that could be mistaken for each other, or for the field's notation.
fn model(params: &str) -> Model {
    let states: String = (0..13).map(|state| format!("state S{state} up\n")).collect();
    let text = format!(
        r"time continuous
        param a, d, ad, lam, alpha1, a_1, a1, lambda_a, repair_b, K10, p, q, m, p_bar, café, {params}
        {states}state Idle down busy
        clock G1 ~ general
        clock repair ~ general
        S0 -> Idle : a count visit
        measure A1 = fraction(busy), Af = A, N0 = frequency(visit)
        define $\beta'_1$ = a, $W_1^*(s)$ = a, $D_2'(1)$ = a, n1 = a"
    );
    Model::parse(&text, &Limits::default()).unwrap()
}

const SYMBOLS: &str = "a;d;ad;lam;alpha1;a_1;a1;lambda_a;repair_b;K10;p;q;m;p_bar;café;s;A;MTSF;A1;Af;N0;beta1';n1;\
    2;17;1/3;123456789012345678901234567890123456789012345678901234567890123456789012345678901234567890;\
    q[0,1];q[1,10];q[11,0];q[3,5|4];q[7,7|5,6];q[1,2|10];q[0,Idle];q[0,1|2,3,4,5,6,7,8,12];q[3,5|*];Z[3,4|*!down];\
    p[1,2];p[3,5|4];p[1,0];m[1,0];m[3,5|4];n[1];n[12];psi[1];psi[10];psi[Idle];Z[0];Z[3|4];C[0|visit];c[3|visit];\
    A[1];A1[3];Af[10];R[2];mean(G1);moment(repair, 2);fraction(busy);time_to(S3);transform(A);transform(A1);\
    num(MTSF);den(A1);num(transform(R));den(transform(Af));num(fraction(busy));\
    Q[0,1](t);Z[0](t);q[3,5|4](t - 1);Af[3](t);survival(G1, t);cdf(G1, t);pdf(G1, t);pdf(repair, t);\
    integral(1, t, 0, inf, G1);integral(t, t, 0, inf, Q[0,1]);integral(d*integral(u*a, u, 0, t), t, 0, inf)";

fn formula(symbols: &[Expr], depth: usize, random: &mut ChaCha8Rng) -> Expr {
    if depth == 0 || random.random_bool(0.2) {
        return symbols.choose(random).unwrap().clone();
    }
    let (kind, count) = (random.random_range(0..14), random.random_range(2..5));
    let mut part = || formula(symbols, depth - 1, random);
    match kind {
        0..=2 => Expr::Sum((0..count).map(|_| part()).collect()),
        3..=6 => Expr::Product((0..count).map(|_| part()).collect()),
        7 => build::signed(part(), true),
        8 | 9 => build::quotient(part(), part()),
        10 => build::raised(part(), parse_expr(["2", "12", "t + 1"][count - 2]).ok()),
        11 => Expr::call(["exp", "sqrt", "Gamma"][count - 2], vec![part()]),
        12 => Expr::call("conv", vec![part(), part()]),
        _ => Expr::Call(Box::new(crate::syntax::Call {
            name: "G1".into(),
            primes: 2 * count - 4,
            args: vec![part()],
        })),
    }
}

#[test]
fn every_writer_reads_back_equal() {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    for params in ["z", "e, Gamma, psi1, p12, q01, m3, g1, Z0, E"] {
        let mut model = model(params);
        model.conventions.choose("n").unwrap();
        let symbols =
            SYMBOLS.split(';').filter(|symbol| !symbol.starts_with("Z[3,4")).chain(params.split(", "));
        let symbols: Vec<_> = symbols.map(|symbol| parse_expr(symbol).unwrap()).collect();
        for round in 0..1500 {
            let expr = if round < symbols.len() {
                symbols[round].clone()
            } else {
                formula(&symbols, 3, &mut random)
            };
            model.conventions.choose(["psi", "mu"][usize::from(round % 3 == 1)]).unwrap();
            model.conventions.choose(["superscript", "dot"][round % 2]).unwrap();
            let style = Style::new(&model);
            let document = Document { title: None, blocks: vec![Block::Equations(vec![vec![expr.clone()]])] };
            assert_eq!(parse_expr(&format!("({})", text(&document))).unwrap(), expr, "{expr}");
            let displayed =
                latex(&document, style, Page { extent: Extent::Fragment, is_narrow: round % 5 == 0 });
            for printed in [
                &latex_formula(&expr, style),
                &displayed[displayed.find("\\begin{").unwrap()..displayed.find("\\par\\end").unwrap()],
            ] {
                let read = model
                    .latex_readings(printed)
                    .unwrap_or_else(|error| panic!("{expr}\n{printed}\n{error}"));
                // Beside a measure A1, `A_1^*` has two readings, and so has `©` after a Q.
                let is_ambiguous = printed.contains("A_") || printed.contains("copyright");
                assert!(
                    read[..if is_ambiguous { read.len() } else { 1 }].contains(&expr),
                    "{expr}\n{printed}\n{}",
                    read[0]
                );
            }
        }
    }
}

#[test]
fn abbreviations_print_as_they_were_defined() {
    let model = model("z");
    let style = Style::new(&model);
    for printed in [r"\beta_{1}'", r"W_{1}^{*}(s)", r"D_{2}'(1)", "n_{1}"] {
        assert_eq!(latex_formula(&model.read_latex(printed).unwrap(), style), printed);
    }
}

#[test]
fn marks_show_in_every_format() {
    let model = model("z");
    let style = Style::new(&model);
    let expr = parse_expr("a*mark(d + 1) + mark(-p)").unwrap();
    let document = Document { title: None, blocks: vec![Block::Paragraph(vec![Inline::Math(expr.clone())])] };
    assert_eq!(text(&document), "a*[[d + 1]] + [[-p]]\n");
    assert_eq!(latex_formula(&expr, style), r"a (\boxed{d + 1})\,\boxed{- p}");
    assert_eq!(html(&document, style, Extent::Fragment).matches("class=\"marked\"").count(), 2);
}

#[test]
fn users_text_stays_text() {
    assert_eq!(
        escape_latex(r"\input{x} 5% & α₁ 中"),
        r"\textbackslash{}input\{x\} 5\% \& \ensuremath{\alpha}\textsubscript{1} \mbox{[U+4E2D]}"
    );
    assert_eq!(
        latex_label(r"(P_{dr}, \alpha^2) \end"),
        r"(P\textsubscript{dr}, \ensuremath{\alpha}\textsuperscript{2}) \textbackslash{}end"
    );
    assert_eq!(escape_xml("<a b=\"&\">"), "&lt;a b=&quot;&amp;&quot;&gt;");
}
