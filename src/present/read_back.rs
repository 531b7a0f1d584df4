//! Every formula that `derive` prints is read back as a claim, and holds.

use std::collections::HashSet;

use itertools::Itertools;

use super::derivation::Derivation;
use crate::derive::Presenter;
use crate::derive::{ClosedForms, Working};
use crate::limits::Limits;
use crate::model::Model;
use crate::model::samples::{parsed, texts};
use crate::render::{Block, Notation, Style, latex_formula};
use crate::solve::{Primitive, Symbols};
use crate::syntax::Expr;
use crate::verify::{Verdict, Verifier};

/// A loop that does not split, a state that is never left, two closed classes, and names that the notation uses.
const AWKWARD: [&str; 3] = [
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
    let equations = |block| if let Block::Equations(chains) = block { chains } else { Vec::new() };
    document.blocks.into_iter().flat_map(equations).collect()
}

fn assert_reads_back(text: &str, case: Option<usize>, notation: Option<Notation>) -> usize {
    let model = parsed(text);
    let mut known = HashSet::new();
    let is_new = |chain: &Vec<Expr>| matches!(&chain[0], Expr::Name(name) if !model.declares(&name.text) && known.insert(name.clone()));
    let (names, claims): (Vec<_>, Vec<_>) = printed(&model, case).into_iter().partition(is_new);
    let keyword = |chain: &[Expr]| if Primitive::of(&chain[1]).is_some() { "measure" } else { "define" };
    let text = format!(
        "{text}\n{}",
        names.iter().map(|chain| format!("{} {} = {}\n", keyword(chain), chain[0], chain[1])).join("")
    );
    let model = parsed(&text);
    let write = |side: &Expr| match notation {
        Some(notation) => format!("${}$", latex_formula(side, Style::new(&model, notation))),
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

#[test]
fn derivations_hold_as_printed() {
    for text in texts().iter().map(String::as_str).chain(AWKWARD) {
        let text = text
            .lines()
            .take_while(|line| !line.starts_with("claim") && !line.starts_with("define"))
            .join("\n");
        let cases = (0..parsed(&text).cases.len()).map(Some);
        assert!(assert_reads_back(&text, None, None) > 1);
        for (round, case) in [None].into_iter().chain(cases).enumerate() {
            assert!(assert_reads_back(&text, case, Some(Notation { mu: false, dotted: round % 2 == 1 })) > 1);
        }
    }
}
