//! Each law's parts must describe one and the same law.

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::{Law, Range};

/// The law at valid arguments, none of them special.
fn sample(pattern: &Law<()>) -> Law<f64> {
    let mut values = pattern.roles().iter().zip([1.3, 1.9, 0.7]).map(|((_, range), value)| match range {
        Range::Count => 3.0,
        Range::Probability | Range::BelowOne => 0.3,
        _ => value,
    });
    pattern.map(|()| values.next().unwrap())
}

/// By each route that the law has.
fn survivals(law: &Law<f64>, time: f64) -> Vec<f64> {
    let by_phases = law.phases().map(|branches| {
        let terms = branches.iter().flat_map(|branch| {
            let mean = branch.rate * time;
            (0..branch.stages as i32)
                .map(move |k| branch.weight * (-mean).exp() * mean.powi(k) / libm::tgamma(f64::from(k + 1)))
        });
        terms.sum()
    });
    by_phases.into_iter().chain(law.distribution().map(|law| law.survival(time))).collect()
}

#[test]
fn draws_follow_the_survival_function() {
    const DRAWS: usize = 20_000;
    for law in Law::ALL[1..].iter().map(sample) {
        let mut random = ChaCha8Rng::seed_from_u64(1);
        let times: Vec<f64> = (0..DRAWS).map(|_| law.draw(&mut random)).collect();
        for time in [0.2, 0.8, 1.5, 4.0] {
            let share = times.iter().filter(|drawn| **drawn > time).count() as f64 / DRAWS as f64;
            let survivals = survivals(&law, time);
            assert!(!survivals.is_empty(), "{law} has neither phases nor a distribution");
            assert!(survivals.iter().all(|survival| (survival - share).abs() < 0.012), "{law} at {time}");
        }
    }
}

#[test]
fn densities_are_the_slopes_of_survival_functions() {
    for law in Law::ALL.iter().map(sample) {
        let Some(distribution) = law.distribution() else { continue };
        for time in [0.2, 0.8, 1.5, 4.0] {
            let slope = (distribution.survival(time - 1e-5) - distribution.survival(time + 1e-5)) / 2e-5;
            assert!((slope - distribution.density(time)).abs() < 1e-8, "{law} at {time}");
        }
    }
}
