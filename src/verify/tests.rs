//! Plants one typo at a time in correct formulas.

use itertools::Itertools;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::equality::Examiner;
use super::finding::{Basis, Remedy};
use super::judge::Judge;
use super::proof::Prover;
use super::witness::{POINTS_COMPARED, Search, samples};
use super::world::World;
use crate::algebra::{Field, Rational};
use crate::derive::Presenter;
use crate::derive::{Working, symbol};
use crate::limits::Limits;
use crate::model::samples::{parsed, texts};
use crate::model::{Claim, ClaimKind, Model};
use crate::solve::{Ball, Symbols};
use crate::syntax::{Expr, Name};

fn claim(left: &Expr, right: &Expr) -> Claim {
    Claim::new(String::new(), ClaimKind::Equal(vec![left.clone(), right.clone()]))
}

/// The formulas that the file claims and that `derive` prints, where they hold and are more than one symbol.
fn correct_formulas(prover: &Prover, claims: &[Claim]) -> Vec<(Expr, Expr)> {
    let (symbols, model) = (prover.world.symbols, prover.world.symbols.model);
    let measures = model.measures.iter().map(|measure| Expr::Name(measure.name.clone())).collect_vec();
    let working = Working::new(symbols, &Presenter::new(symbols, false), &measures).unwrap();
    let solutions = working.systems.iter().flat_map(|system| &system.solutions);
    let derived = solutions.flat_map(|solution| {
        solution
            .transform
            .iter()
            .chain(&solution.limit)
            .filter(|line| matches!(line[0], Expr::Call(_)) && !matches!(line[1], Expr::Quotient(..)))
    });
    let derived = derived.chain(&working.tables.probabilities).map(|line| &line[..]);
    let claimed = claims
        .iter()
        .map(Claim::formulas)
        .filter(|sides| !sides.iter().any(|side| side.to_string().contains("conv(")));
    let pairs =
        claimed.chain(derived).filter_map(|sides| sides.iter().cloned().collect_tuple::<(Expr, Expr)>());
    let holds = |(left, right): &(Expr, Expr)| matches!(prover.equal(left, right), Ok(Some(_)));
    pairs
        .filter(|(_, right)| right.symbol_count() > 1 && !right.operands().is_empty())
        .filter(holds)
        .collect()
}

fn parts(expr: &Expr) -> Vec<&Expr> {
    let below = if let Expr::Power(base, _) = expr { vec![&**base] } else { expr.operands() };
    [expr].into_iter().chain(below.into_iter().flat_map(parts)).collect()
}

/// `part` with one slip, if the slip that is drawn can be made there.
fn slipped(model: &Model, part: &Expr, symbols: &[&Expr], random: &mut ChaCha8Rng) -> Option<Expr> {
    let other = (*symbols.choose(random)?).clone();
    let at = random.random_range(0..part.operands().len().max(1));
    let without = |list: &[Expr]| [&list[..at], &list[at + 1..]].concat();
    Some(match (random.random_range(0..8), part) {
        (0, Expr::Entry(entry)) => {
            let mut entry = (**entry).clone();
            let position = random.random_range(0..entry.states.len());
            entry.states[position] =
                Name::from(model.state_index(random.random_range(0..model.states.len())));
            symbol(entry)
        }
        (1, Expr::Entry(_) | Expr::Name(_) | Expr::Call(_)) => other,
        (2, Expr::Sum(terms)) => {
            Expr::sum([&terms[..at], &[terms[at].clone().negated()], &terms[at + 1..]].concat())
        }
        (3, Expr::Sum(terms)) => Expr::sum(without(terms)),
        (3, Expr::Product(factors)) => Expr::product(without(factors)),
        (4, Expr::Sum(_)) => Expr::sum([part.clone(), other]),
        (4, Expr::Product(_)) => Expr::product([part.clone(), other]),
        (5, Expr::Power(base, exponent)) if matches!(**exponent, Expr::Number(..)) => {
            (**base).clone().raised_to(Expr::number(
                crate::model::constant(exponent).ok()? + Rational::whole(*[-1, 1].choose(random)?),
            ))
        }
        (5, Expr::Name(name)) if name.text == "h" => part.clone().raised_to(Expr::integer(2)),
        // The last bracket of a product closes one term early.
        (6, Expr::Product(factors)) => {
            let (Expr::Sum(terms), front) = factors.split_last()? else { return None };
            let (last, inside) = terms.split_last()?;
            Expr::sum([Expr::product([front, &[Expr::sum(inside.to_vec())]].concat()), last.clone()])
        }
        _ => return None,
    })
}

fn with_typo(model: &Model, formula: &Expr, random: &mut ChaCha8Rng) -> Option<Expr> {
    let all = parts(formula);
    let symbols = all
        .iter()
        .copied()
        .filter(|part| part.symbol_count() == 1 && part.operands().is_empty())
        .collect_vec();
    (0..100).find_map(|_| {
        let place = *all.choose(random)?;
        let typo = slipped(model, place, &symbols, random).filter(|typo| typo != place)?;
        Some(formula.replace(&mut |part| std::ptr::eq(part, place).then(|| typo.clone())))
    })
}

#[test]
fn planted_typos_are_caught_and_repaired() {
    let rounds = std::env::var("SEEDS").map_or(25, |rounds| rounds.parse().unwrap());
    let (mut random, mut caught, mut unrepaired) = (ChaCha8Rng::seed_from_u64(4), 0, Vec::new());
    for mut model in texts().iter().map(|text| parsed(text)) {
        // The search must not find the right formula among the file's claims.
        let (claims, setting) =
            (std::mem::take(&mut model.claims), model.case_setting(None, Limits::default()));
        let symbols = Symbols::new(&model, &setting).unwrap();
        let world = World::new(&symbols);
        let prover = Prover::new(&world);
        let points = samples(&symbols, &setting, &[]);
        let (formulas, examiner) =
            (correct_formulas(&prover, &claims), &Examiner::new(&prover, &setting, &points));
        for _ in 0..rounds {
            let Some((left, right)) = formulas.choose(&mut random) else { break };
            let Some(wrong) = with_typo(&model, right, &mut random) else { continue };
            let differ = |a: &Expr, b: &Expr| {
                matches!(examiner.search([a, b], POINTS_COMPARED, Ball::is_clearly_nonzero), Search::Found(_))
            };
            let changes_value = |formula: &Expr| {
                differ(right, formula)
                    && (differ(right, &formula.clone().negated())
                        || super::library::Piece::of(&model, left).is_none())
            };
            let (claim, judge) = (claim(left, &wrong), Judge { examiner, is_manuscript: false, mends: true });
            let Ok((_, found)) = judge.all(&[(0, vec![&claim])]).remove(0) else {
                assert!(!differ(right, &wrong), "only a division by zero is refused: {wrong}");
                continue;
            };
            // An N or a D alone may have any factor.
            if matches!(found.basis, Basis::Withheld(_)) && super::library::Piece::of(&model, left).is_some()
            {
                continue;
            }
            assert_eq!(found.verdict.is_refuted(), changes_value(&wrong), "{left} = {wrong}");
            match found.remedy.as_ref() {
                Some(Remedy::Right(repair)) => {
                    let mended = if repair.is_negated {
                        repair.mended.clone().negated()
                    } else {
                        repair.mended.clone()
                    };
                    assert!(
                        prover.fingerprints.value(&mended.minus(right.clone())).unwrap().vanishes(),
                        "{}",
                        repair.mended
                    )
                }
                Some(_) => unrepaired.push(format!("{left} = {wrong}, for {right}")),
                None => continue,
            }
            caught += 1;
        }
    }
    println!("{} of {caught} unrepaired\n{}", unrepaired.len(), unrepaired.join("\n"));
    assert!(caught >= 8 * rounds && 20 * unrepaired.len() <= caught);
}
