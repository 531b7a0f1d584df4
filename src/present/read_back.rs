//! Every formula that `derive` prints is read back as a claim, and holds.

use std::collections::HashSet;

use itertools::Itertools;

use super::derivation::Derivation;
use crate::derive::Presenter;
use crate::derive::{ClosedForms, Working, symbol, with_letter};
use crate::kernel::{Process, Routes, renewal};
use crate::limits::Limits;
use crate::model::Model;
use crate::model::samples::{parsed, texts};
use crate::render::{Block, Style, latex_formula};
use crate::solve::{Primitive, Symbols};
use crate::syntax::Expr;
use crate::verify::{Verdict, Verifier};

/// A loop that does not split, a state that is never left, two closed classes, and names that the notation uses.
/// Then states that are passed through: by one path, by two kinds of entry, round a loop, and in discrete time.
const AWKWARD: [&str; 6] = [
    "time continuous\nparam a = 1, b = 2, c = 3\nclock G ~ general\nclock H ~ general\nstate S0 up\nstate S1 up\nstate S2 up\nstate S3 down\n\
     S0 -> S1 : a\nS0 -> S2 : b\nS1 -> S0 on G\nS1 -> S2 : c count worse\nS2 -> S1 on G\nS2 -> S3 : b\nS3 -> S1 on H count mended\n\
     regenerative S0, S1\nmeasure V = frequency(worse), W = frequency(mended)\ncase fast : G ~ exp(c), H ~ erlang(2, a)",
    "time continuous\nparam a = 1, b = 2, c = 3\nclock G ~ general\nstate S0 up\nstate S1 up busy\nstate S2 up\nstate S3 down\n\
     S0 -> S1 : a\nS1 -> S2 on G count back\nS1 -> S3 : a\nS2 -> S1 : b\nS2 -> S0 : c\nS3 -> S2 on G\n\
     regenerative S0\nmeasure V = frequency(back), B = fraction(busy)",
    "time discrete\nparam a = 0.1, b = 0.2, c = 0.3\nstate S0 up\nstate S1 up\nstate S2 up\nstate S3 down\nstate S4 up\nstate S5 up\n\
     S0 -> S1 : a\nS1 -> S2 : b\nS1 -> S0 : c\nS2 -> S3 : a count lost\nS3 -> S0 : b\nS2 -> S4 : c\nS4 -> S5 : a\nS5 -> S4 : b\nS5 -> S0 : c\n\
     regenerative S0, S2\nmeasure V = frequency(lost)",
    "time continuous\nparam a = 1, b = 2, c = 3\nclock G ~ general\nstate S0 up\nstate S1 up\nstate S2 up\nstate S3 down\n\
     S0 -> S1 : a\nS1 -> S2 : b\nS2 -> S1 : c count back\nS2 -> S3 : a\nS1 -> S0 on G\nS2 -> S0 on G\nS3 -> S0 : b\n\
     measure V = frequency(back)",
    "time discrete from 1\nparam p = 0.1, q = 0.2, t = 0.3\nstate New up\nstate Old up\nstate Worn down\nstate Dead down\n\
     New -> Old : p\nNew -> Dead : q\nOld -> Worn : t\nWorn -> Old : p\nmeasure X = reach(Dead)",
    "time continuous\nparam a = 1, T = 2\nclock G ~ det(T)\nclock H ~ gamma(1.5, a)\nstate S0 up\nstate S1 up\nstate S2 down\n\
     S0 -> S1 on H\nS1 -> S2 : a\nS1 -> S0 on G\nS2 -> S0 on G",
];

fn printed(model: &Model, case: Option<usize>) -> Vec<Vec<Expr>> {
    let symbols = Symbols::new(model, &model.case_setting(case, Limits::default())).unwrap();
    let presenter = Presenter::new(&symbols, true);
    let measures = model.measures.iter().map(|measure| Expr::Name(measure.name.clone())).collect_vec();
    let working = Some(Working::new(&symbols, &presenter, &measures).unwrap());
    let closed = Some(ClosedForms::short(&symbols, &measures).unwrap());
    let document =
        Derivation { symbols: &symbols, presenter: &presenter, measures: &measures, working, closed }
            .document();
    let equations = |block| {
        if let Block::Equations(chains) | Block::Numbered(_, chains) = block { chains } else { Vec::new() }
    };
    let is_limit = |side: &Expr| side.to_string().starts_with("lim(");
    let chains = document.blocks.into_iter().flat_map(equations);
    chains.map(|chain| chain.into_iter().filter(|side| !is_limit(side)).collect()).collect()
}

fn assert_reads_back(text: &str, case: Option<usize>, notation: Option<&str>) -> usize {
    let model = parsed(text);
    let mut known = HashSet::new();
    let is_new = |chain: &Vec<Expr>| matches!(&chain[0], Expr::Name(name) if !model.declares(&name.text) && known.insert(name.clone()));
    let (names, claims): (Vec<_>, Vec<_>) = printed(&model, case).into_iter().partition(is_new);
    let keyword = |chain: &[Expr]| if Primitive::of(&chain[1]).is_some() { "measure" } else { "define" };
    let text = format!(
        "{text}\n{}",
        names.iter().map(|chain| format!("{} {} = {}\n", keyword(chain), chain[0], chain[1])).join("")
    );
    let mut model = parsed(&text);
    notation.iter().for_each(|word| model.conventions.choose(word).unwrap());
    let write = |side: &Expr| match notation {
        Some(_) => format!("${}$", latex_formula(side, Style::new(&model))),
        None => side.to_string(),
    };
    let claims = claims.iter().map(|chain| chain.iter().map(write).join(" = ")).collect_vec();
    let text = text + &claims.iter().map(|claim| format!("claim \"\" : {claim}\n")).join("");
    let verifier = Verifier { model: &parsed(&text), case, values: &[], limits: Limits::default() };
    let report = verifier.run().unwrap_or_else(|error| panic!("{error}\n{text}"));
    for (claim, finding) in claims.iter().zip_eq(&report.findings) {
        assert_eq!(finding.verdict, Verdict::Holds, "{claim} in case {case:?} of {:?}", model.title);
    }
    claims.len()
}

/// The mean times of routes through regenerative states are worked out apart from their transforms and the stays.
#[test]
fn mean_times_of_passed_routes_add_up() {
    for text in &AWKWARD[..3] {
        let model = parsed(text);
        let is_discrete = model.time != crate::model::Time::Continuous;
        let symbols = Symbols::new(&model, &model.case_setting(None, Limits::default())).unwrap();
        let process = Process::new(&model, &symbols.instance).between_kept_states(&model);
        let claim = |(state, routes): (_, Routes)| {
            let times = routes.exits.iter().map(|(_, way)| symbol(with_letter(way, "m"))).join(" + ");
            format!("\nclaim \"\" : {times} + {} = n[{}]", u8::from(is_discrete), model.state_index(state))
        };
        let claims: String = renewal(&model, &process).into_iter().map(claim).collect();
        let model = parsed(&format!("{text}{claims}"));
        let report =
            Verifier { model: &model, case: None, values: &[], limits: Limits::default() }.run().unwrap();
        assert!(report.findings.iter().all(|finding| finding.verdict == Verdict::Holds), "{claims}");
    }
}

#[test]
fn derivations_hold_as_printed() {
    // A claim cannot be about the states of rules by their names.
    let stated = texts().into_iter().filter(|text| !text.contains("\nvar ")).collect_vec();
    for text in AWKWARD.into_iter().chain(stated.iter().map(String::as_str)) {
        let text = text
            .lines()
            .take_while(|line| !line.starts_with("claim") && !line.starts_with("define"))
            .join("\n");
        let cases = (0..parsed(&text).cases.len()).map(Some);
        assert!(assert_reads_back(&text, None, None) > 1);
        for (round, case) in [None].into_iter().chain(cases).enumerate() {
            assert!(assert_reads_back(&text, case, Some(["superscript", "dot"][round % 2])) > 1);
        }
    }
}
