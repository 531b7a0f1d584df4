//! Each method against a plain dense solver, on seeded random systems and on unlucky ones.

use itertools::Itertools;
use num_traits::Zero;
use rand::RngExt;

use super::lanes::{Block, LANES, Moduli, canonical};
use super::program::{Recorder, Step};
use super::*;
use crate::algebra::modular::{Points, Prime};
use crate::algebra::tests::{Random, Shape};
use crate::algebra::{Field, Var};

/// Gauss-Jordan elimination with the ordinary operators.
fn dense_solution(equations: &Equations<Rational>) -> Vec<Rational> {
    let size = equations.rows.len();
    let full = |(i, row): (usize, &Vec<(usize, Rational)>)| {
        let mut full = vec![Rational::zero(); size];
        row.iter().for_each(|(j, value)| full[*j] = value.clone());
        full.into_iter().chain(equations.sides.iter().map(|side| side[i].clone())).collect_vec()
    };
    let mut rows = equations.rows.iter().enumerate().map(full).collect_vec();
    for k in 0..size {
        let pivot = rows[k].iter().map(|value| value / &rows[k][k]).collect_vec();
        for row in &mut rows {
            let factor = row[k].clone();
            row.iter_mut().zip(&pivot).for_each(|(value, above)| *value -= &factor * above);
        }
        rows[k] = pivot;
    }
    rows[equations.wanted][size..].to_vec()
}

/// The equations of a chain that can leave from every state; `value` gives rates and right sides.
fn chain<F: Field>(
    random: &mut Random,
    size: usize,
    links: usize,
    value: impl Fn(&mut Random) -> F,
) -> Equations<F> {
    let mut rows = Vec::new();
    for i in 0..size {
        let targets =
            (0..links).map(|_| random.0.random_range(0..size)).filter(|&j| j != i).unique().collect_vec();
        let mut row = targets.into_iter().map(|j| (j, value(random).negative())).collect_vec();
        let outflow = row.iter().fold(value(random), |sum, entry| sum.minus(&entry.1));
        row.push((i, outflow));
        rows.push(row);
    }
    let mut side =
        |k| (0..size).map(|i| if (i + k) % 3 == 0 { F::whole(0) } else { value(random) }).collect();
    let sides = vec![side(0), side(1), vec![F::whole(1); size]];
    Equations { rows, sides, wanted: random.0.random_range(0..size) }
}

fn at(equations: &Equations<RatFn>, point: &impl Fn(Var) -> Rational) -> Equations<Rational> {
    let value = |function: &RatFn| function.evaluate(point).unwrap();
    Equations {
        rows: equations.rows.iter().map(|row| row.iter().map(|(j, f)| (*j, value(f))).collect()).collect(),
        sides: equations.sides.iter().map(|side| side.iter().map(value).collect()).collect(),
        wanted: equations.wanted,
    }
}

/// Checks the solution at a point, and that both methods give the same polynomials within the bounds.
fn check(equations: &Equations<RatFn>, random: &mut Random) {
    let point = random.point();
    let Solution { numerators, denominator } = solve_functions(equations, &Limits::default()).unwrap();
    let values = numerators.iter().map(|n| n.evaluate(&point) / denominator.evaluate(&point)).collect_vec();
    assert_eq!(values, dense_solution(&at(equations, &point)));
    assert!(estimate_terms(equations) >= (numerators[0].term_count() + denominator.term_count()) as f64);

    let (system, _) = System::cleared(equations, |value| (value.numerator(), value.denominator()));
    let bounds = Bounds::of(&system);
    let expanded = minors::determinants(&system, 1e9, usize::MAX).unwrap();
    let interpolated = Grid::new(&system, &bounds).unwrap().determinants().unwrap();
    assert!(interpolated == expanded || interpolated.iter().map(|poly| -poly).eq(expanded));
    assert!(interpolated.iter().all(|poly| poly.term_count() as f64 <= bounds.terms()));
}

fn positive(poly: Poly) -> Poly {
    Poly::from_terms(poly.terms().map(|(c, powers)| (c.into_parts().1.into(), powers)))
}

#[test]
fn rational_systems_agree_with_a_dense_solver() {
    let mut random = Random::new(1);
    for (size, links, bits) in [(1, 1, 5), (2, 2, 70), (5, 2, 3), (4, 3, 300), (9, 3, 9), (16, 30, 1)] {
        for _ in 0..4 {
            let equations = chain(&mut random, size, links, |random| random.rational(bits).power(2).unwrap());
            assert_eq!(solve_rational(&equations).unwrap(), dense_solution(&equations));
        }
    }
}

#[test]
fn polynomial_systems_agree_with_a_dense_solver() {
    let mut random = Random::new(2);
    let kinds: [fn(&mut Random) -> RatFn; 6] = [
        |random| positive(random.poly(Shape(0, 1, 0, 9))).into(),
        |random| positive(random.poly(Shape(2, 2, 2, 70))).into(),
        |random| (&positive(random.poly(Shape(3, 2, 1, 3))) * &Poly::var(Var(1))).into(),
        |random| RatFn::var(Var(random.0.random_range(0..4))),
        |random| {
            (&Poly::var(Var(random.0.random_range(1..3))) * &positive(random.poly(Shape(1, 2, 1, 3)))).into()
        },
        |random| {
            RatFn::new(positive(random.poly(Shape(2, 1, 1, 3))), positive(random.poly(Shape(1, 2, 1, 2))))
                .unwrap()
        },
    ];
    for (kind, (size, links)) in
        kinds.into_iter().cartesian_product([(1, 1), (2, 2), (3, 1), (4, 2), (5, 6), (7, 2)])
    {
        for _ in 0..2 {
            check(&chain(&mut random, size, links, kind), &mut random);
        }
    }
}

#[test]
fn a_dense_system_is_interpolated_through_inverted_pivots() {
    let mut random = Random::new(3);
    let equations = chain(&mut random, 24, 30, |random| RatFn::var(Var(random.0.random_range(0..2))));
    let solution = solve_functions(&equations, &Limits::default()).unwrap();
    let point = |var: Var| Rational::whole(2 + i64::from(var.0));
    let values =
        solution.numerators.iter().map(|n| n.evaluate(&point) / solution.denominator.evaluate(&point));
    assert_eq!(values.collect_vec(), dense_solution(&at(&equations, &point)));
}

/// Three unknowns that all depend on each other, so that the first pivot is divided by.
fn with_pivots(pivot: &Poly) -> Equations<RatFn> {
    let entry = |i, j| if i == j { pivot.clone().into() } else { RatFn::whole(-1 - i as i64) };
    let rows = (0..3).map(|i| (0..3).map(|j| (j, entry(i, j))).collect()).collect();
    Equations { rows, sides: vec![vec![RatFn::whole(1); 3]], wanted: 0 }
}

#[test]
fn unlucky_primes_and_points_are_passed_over() {
    let mut random = Random::new(4);
    let multiple = Poly::constant(Prime::all().take(5).map(|prime| prime.modulus).product());
    let x = Poly::var(Var(0));
    let second_node = Poly::constant((Points::default().next(Prime::nth(0)) + 1).into());
    for pivot in [&multiple * &x, &x - &second_node, multiple.clone()] {
        check(&with_pivots(&pivot), &mut random);
    }
    let numbers = at(&with_pivots(&multiple), &random.point());
    assert_eq!(solve_rational(&numbers).unwrap(), dense_solution(&numbers));
}

#[test]
fn singular_systems_are_errors() {
    let (x, minus) = (RatFn::var(Var(0)), RatFn::var(Var(0)).negative());
    let closed = vec![vec![(0, x.clone()), (1, minus.clone())], vec![(0, minus), (1, x.clone())]];
    for rows in [closed, vec![vec![(1, x.clone())], vec![]], vec![vec![], vec![]]] {
        let equations = Equations { rows, sides: vec![vec![x.clone(); 2]], wanted: 0 };
        assert!(solve_functions(&equations, &Limits::default()).is_err());
        assert!(solve_rational(&at(&equations, &|_| Rational::whole(3))).is_err());
    }
    let (system, _) = System::cleared(&with_pivots(&Poly::zero()), |f| (f.numerator(), f.denominator()));
    assert!(Grid::new(&system, &Bounds::of(&system)).unwrap().determinants().is_none());
}

#[test]
fn a_huge_closed_form_is_refused_with_the_ways_out() {
    let mut random = Random::new(5);
    let equations = chain(&mut random, 60, 4, |random| RatFn::var(Var(random.0.random_range(0..9))));
    let message = solve_functions(&equations, &Limits::default()).unwrap_err().to_string();
    for part in ["5000000", "--max-terms", "--in symbols", "eval", "--keep"] {
        assert!(message.contains(part), "{message}");
    }
}

#[test]
fn a_long_chain_with_a_symbol_for_every_rate_is_expanded() {
    let size = 40;
    let (up, down) = (|i| RatFn::var(Var(2 * i as u32)), |i| RatFn::var(Var(2 * i as u32 + 1)));
    let row = |i: usize| {
        let neighbours = [(i.wrapping_sub(1), down(i).negative()), (i + 1, up(i).negative())];
        let outflow = if i == 0 { up(i) } else { up(i).plus(&down(i)) };
        neighbours.into_iter().filter(|entry| entry.0 < size).chain([(i, outflow)]).collect()
    };
    let equations =
        Equations { rows: (0..size).map(row).collect(), sides: vec![vec![RatFn::whole(1); size]], wanted: 0 };
    let solution = solve_functions(&equations, &Limits::default()).unwrap();
    assert_eq!(solution.denominator.term_count(), 1);
    assert_eq!(solution.numerators[0].term_count(), size * (size + 1) / 2);
}

#[test]
fn vector_and_portable_lanes_give_the_same_exact_residues() {
    let mut recorder = Recorder::new();
    let [a, b, c, d] = [(); 4].map(|()| recorder.record(Step::Input));
    let steps =
        [Step::Mul([a, b]), Step::SubProduct([a, b, c]), Step::Cross([a, b, c, d]), Step::Inverse([a])];
    let outputs = steps.map(|step| recorder.record(step));
    let program = recorder.finish(&outputs);
    let mut machine = program.machine(Moduli::new(Prime::nth));
    let mut random = Random::new(6);
    for round in 0..200 {
        let mut residue = |lane| {
            let top = Prime::nth(lane).modulus as i64 - 1;
            let size = if round % 2 == 0 {
                top - random.0.random_range(0..9)
            } else {
                random.0.random_range(1..top)
            };
            (if random.0.random() { size } else { -size }) as f64
        };
        let inputs = [(); 4].map(|()| Block(std::array::from_fn(&mut residue)));
        machine.inputs()[..4].copy_from_slice(&inputs);
        machine.run_portably();
        let portable = machine.outputs().copied().collect_vec();
        assert_eq!(machine.run(), [true; LANES]);
        assert!(machine.outputs().eq(&portable));
        for (lane, prime) in Prime::all().take(LANES).enumerate() {
            let [a, b, c, d] = inputs.map(|block| canonical(block.0[lane], prime));
            let cross = prime.sub(prime.mul(a, b), prime.mul(c, d));
            let expected = [prime.mul(a, b), prime.sub(a, prime.mul(b, c)), cross, prime.inverse(a).unwrap()];
            assert_eq!(portable.iter().map(|block| canonical(block.0[lane], prime)).collect_vec(), expected);
        }
    }
}
